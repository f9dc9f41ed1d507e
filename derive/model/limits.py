"""The sizes past which input is refused at once, before it can use up time or memory."""

from collections.abc import Iterator
from contextlib import contextmanager

from sympy import Add, Expr, Mul

from derive.errors import InputError
from derive.model.text import Text

MAX_FILE = 10_000_000  # bytes
MAX_LENGTH = 500_000  # characters of one expression
MAX_NAME = 200  # characters
MAX_NESTING = 64  # brackets
MAX_DEPTH = 200  # operations inside one another
MAX_SIZE = 200_000  # numbers, names and operations of one equation, with its definitions written out
MAX_STATES = 1000
MAX_DIGITS = 100_000
MAX_SCALE = 1000  # the exponent in 1e1000
MAX_EXPONENT = 10_000
MAX_BITS = 1_000_000
MAX_ROOT_BITS = 4000  # SymPy looks for the factors of a number under a root
MAX_BRANCHES = 100  # arguments of min and max, and the degree of a polynomial in root


@contextmanager
def within_depth(name: object) -> Iterator[None]:
    """Refuse what is too deep for Python's stack, though each formula keeps to the limits."""
    try:
        yield
    except RecursionError:
        raise InputError(
            f"{name}: formulas or files refer to one another too many levels deep.\nWrite some of them out."
        ) from None


def check_power(base: Expr, exponent: Expr, place: Text) -> None:
    """Refuse a power before SymPy works it out. It multiplies nested exponents, and splits a sum in an exponent."""
    for factor in Mul.make_args(base):
        inner, power = factor.as_base_exp() if not factor.is_Rational else (factor, 1)
        for term in Add.make_args(power * exponent):
            if not term.is_number or inner in (0, 1):
                continue
            size = abs(term if term.is_Rational else term.evalf(5))
            bits = _bits(inner) if inner.is_Rational else 1
            if size.is_comparable and (size > MAX_EXPONENT or bits * size > MAX_BITS):
                raise _too_large(place)
            if not term.is_Integer and inner.is_Rational and bits > MAX_ROOT_BITS:
                raise place.error(f"`{place.brief}` is a root of a number of over {MAX_ROOT_BITS} bits.", "Round it.")


def check_numbers(operands: list[Expr], place: Text) -> None:
    """Refuse a product, or a sum of fractions, whose exact coefficient could be too large."""
    if sum(_bits(operand.as_coeff_Mul(rational=True)[0]) for operand in operands) > 4 * MAX_BITS:
        raise _too_large(place)


def _bits(number: Expr) -> int:
    return max(abs(number.p), number.q).bit_length()


def _too_large(place: Text) -> InputError:
    return place.error(
        f"`{place.brief}` is too large.", f"Exponents may reach {MAX_EXPONENT}, and exact numbers {MAX_BITS} bits."
    )
