"""How well statements hold at many points at once, in floating point. This guides a search, and decides nothing."""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from itertools import chain
from math import log

import numpy as np
import sympy
from numpy.typing import NDArray
from sympy import CRootOf, Expr, Symbol

from derive.algebra import Field, Polynomial
from derive.errors import DerivationError
from derive.model.statements import Compound, Relation, Statement
from derive.model.trees import symbols_in
from derive.opaque import Integral
from verify.logic import gap
from verify.numeric.exact import enclosure

Array = NDArray[np.float64]
NOISE = 1e-11  # a margin this small may be rounding
_MAX_TERMS = 4000


class Terms:
    """A polynomial, evaluated through logarithms so that no scale overflows."""

    def __init__(self, polynomial: Polynomial) -> None:
        width = polynomial.context().nvars()
        self.exponents = np.fromiter(map(int, chain.from_iterable(polynomial.monoms())), float).reshape(-1, width)
        coefficients = polynomial.coeffs()
        self.signs = np.array([1.0 if c > 0 else -1.0 for c in coefficients])
        self._sizes = np.array([log(abs(int(c.p))) - log(int(c.q)) for c in coefficients])

    def values(self, points: Array) -> Array:
        """Each term over the largest, for points given as one row for each variable."""
        logs = self.exponents @ np.log(np.maximum(np.abs(points), 1e-300)) + self._sizes[:, None]
        terms = np.exp(logs - logs.max(axis=0, initial=-np.inf)) * self.signs[:, None]
        if (points < 0).any():
            terms *= 1 - 2 * ((self.exponents @ (points < 0)) % 2)
        if (points == 0).any():
            terms *= self.exponents @ (points == 0) == 0
        return terms

    def margin(self, points: Array) -> Array:
        """The value over the sum of the sizes of the terms."""
        terms = self.values(points)
        return terms.sum(axis=0) / np.maximum(np.abs(terms).sum(axis=0), 1e-300)


class Margins:
    """For each point a number in [−1, 1]: positive where a statement holds, relative to the size of its terms.

    With `expanded`, each relation is put over one denominator first, so that terms which cancel do not hide the rest.
    """

    def __init__(self, symbols: Sequence[Symbol], *, expanded: bool = False) -> None:
        self.symbols = tuple(symbols)
        self._expanded = expanded
        self._gaps: dict[Relation, tuple[Expr, str]] = {}
        self._fractions: dict[Expr, tuple[Field, Terms, list[Terms]] | None] = {}
        self._constants: dict[Expr, float] = {}

    def __call__(self, statements: Sequence[Statement], points: Array) -> Array:
        """One row for each statement; −1 where it is undefined."""
        known = {symbol: (row, np.abs(row)) for symbol, row in zip(self.symbols, points, strict=True)}
        with np.errstate(all="ignore"):
            rows = [self._statement(statement, known, points.shape[1]) for statement in statements]
        return np.array(rows).reshape(len(rows), points.shape[1])

    def values(self, expressions: Sequence[Expr], points: Array) -> Array:
        """One row for each expression; NaN where it is undefined."""
        known = {symbol: (row, np.abs(row)) for symbol, row in zip(self.symbols, points, strict=True)}
        with np.errstate(all="ignore"):
            rows = [np.broadcast_to(self._value(expression, known)[0], points.shape[1]) for expression in expressions]
        return np.array(rows).reshape(len(rows), points.shape[1])

    def _statement(self, statement: Statement, known: dict[Expr, tuple[Array, Array]], count: int) -> Array:
        if isinstance(statement, Compound):
            join, empty = (np.minimum, 1.0) if statement.kind == "and" else (np.maximum, -1.0)
            return reduce(
                join, (self._statement(part, known, count) for part in statement.parts), np.full(count, empty)
            )
        if statement not in self._gaps:
            self._gaps[statement] = gap(statement)
        expression, op = self._gaps[statement]
        margin = self._margin(expression, known, count)
        margin = np.abs(margin) if op == "!=" else -np.abs(margin) if op == "==" else margin
        return np.where(np.isfinite(margin), margin - 2 * NOISE * (op in (">", "!=")), -1.0)

    def _margin(self, expression: Expr, known: dict[Expr, tuple[Array, Array]], count: int) -> Array:
        if self._expanded and (fraction := self._fraction(expression)):
            field, above, below = fraction
            rows = np.array([np.broadcast_to(self._value(g, known)[0], count) for g in field.generators])
            return reduce(np.multiply, (np.sign(factor.margin(rows)) for factor in below), above.margin(rows))
        value, size = self._value(expression, known)
        return np.broadcast_to(np.where(size == 0, 0.0, value / size), count)

    def _fraction(self, expression: Expr) -> tuple[Field, Terms, list[Terms]] | None:
        if expression not in self._fractions:
            self._fractions[expression] = None
            field = Field.of([expression], 30 * _MAX_TERMS)
            with suppress(DerivationError):
                if field.generators and len((fraction := field(expression)).numerator) <= _MAX_TERMS:
                    below = [Terms(field.factors[number]) for number, power in fraction.below.items() if power % 2]
                    self._fractions[expression] = field, Terms(fraction.numerator), below
        return self._fractions[expression]

    def _value(self, expression: Expr, known: dict[Expr, tuple[Array, Array]]) -> tuple[Array, Array]:
        """The value, and a size to which its rounding error is proportional."""
        if expression not in known:
            if isinstance(expression, CRootOf) or not expression.args or _is_constant_call(expression):
                value = np.float64(self._constant(expression))
                known[expression] = value, abs(value)  # type: ignore[assignment]
            else:
                known[expression] = _apply(expression, [self._value(arg, known) for arg in expression.args])
        return known[expression]

    def _constant(self, expression: Expr) -> float:
        if expression not in self._constants:
            bounds = enclosure(expression, {})
            self._constants[expression] = np.nan if bounds is None else float(bounds[0])
        return self._constants[expression]


def _is_constant_call(expression: Expr) -> bool:
    return isinstance(expression, Integral) and all(s.name.endswith("'") for s in symbols_in(expression))


def _apply(expression: Expr, args: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    values, sizes = [value for value, _ in args], [size for _, size in args]
    if expression.is_Add:
        return reduce(np.add, values), reduce(np.add, sizes)
    if expression.is_Mul:
        return reduce(np.multiply, values), reduce(np.multiply, sizes)
    if expression.is_Pow:
        value = np.power(values[0], values[1])
        return value, np.where(value == 0, 0.0, np.abs(value) * sizes[0] / np.abs(values[0]))
    if isinstance(expression, sympy.exp):
        value = np.exp(values[0])
        return value, value * (1 + sizes[0])
    if isinstance(expression, sympy.log):
        value = np.log(values[0])
        return value, np.abs(value) + sizes[0] / values[0]
    if isinstance(expression, sympy.Abs):
        return np.abs(values[0]), sizes[0]
    if isinstance(expression, sympy.Max | sympy.Min):
        value = reduce(np.maximum if isinstance(expression, sympy.Max) else np.minimum, values)
        return value, reduce(np.maximum, (np.where(v == value, size, 0.0) for v, size in args))
    return values[0] * np.nan, sizes[0] * np.nan
