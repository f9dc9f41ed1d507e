"""A rest point of a model."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Expr, Symbol

from derive.model.statements import Relation


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """The value of each state, and the conditions on the parameters under which that point exists."""

    state: Mapping[Symbol, Expr]
    conditions: tuple[Relation, ...] = ()
