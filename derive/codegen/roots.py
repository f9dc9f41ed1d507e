"""A kernel that finds a rest point numerically: the parts that the runtime's `Roots` needs."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sympy import Expr, ImmutableMatrix, S, Symbol

from derive.codegen.newton import newton_system
from derive.codegen.program import Program
from derive.codegen.section import NUMERIC, ROOTS, Section, formula, signed_states
from derive.codegen.text import bracketed, names_argument
from derive.model.model import Model

_SIZES = tuple(S(1000) ** k for k in range(-1, 3))  # where nothing tells the size of the population


@dataclass(frozen=True)
class Search:
    """Where one rate for each state vanishes, the `empty` states are 0 and, of the `needed` ones, not all are.

    If none are needed, every population must be positive. The point is stable where `jacobian` is.
    """

    rates: Sequence[Expr]
    jacobian: ImmutableMatrix
    empty: Collection[Symbol] = ()
    needed: Sequence[Symbol] = ()


def root_finder(model: Model, name: str, search: Search, starts: Sequence[Sequence[Expr]] = (), *first: str) -> Section:
    """The private kernel `_name`. It starts from the points of the kernels `first`, and then from `starts`."""
    starts = starts or [[size if x.is_nonnegative else S.Zero for x in model.states] for size in _SIZES]
    values = [S.Zero if x in search.empty else v for start in starts for x, v in zip(model.states, start, strict=True)]
    parts = {
        "system": (newton_system(model, search.rates), "Each equation's derivatives by log x, then its residual."),
        "slopes": (Program(list(search.jacobian), search.jacobian.shape), "The Jacobian that decides stability."),
        "starts": (Program(values, (len(starts), len(model.states))), "Points to start from."),
    }
    section = sum((formula(model, f"_{name}_{key}", *part) for key, part in parts.items()), Section(""))
    arguments = [f"_{name}_system", f"_{name}_slopes", *first, f"_{name}_starts"]
    arguments += [*signed_states(model), *names_argument("needed", search.needed)]
    code = bracketed(f"_{name} = Roots.of(", arguments, ")")
    return section + Section(code, frozenset({(ROOTS, "Roots")}), method=NUMERIC)
