"""Local asymptotic stability without noise: every eigenvalue of the Jacobian has a negative real part."""

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Expr, ImmutableMatrix

from derive import ito
from derive.algebra import Field, ZeroDenominator
from derive.conservation import restricted
from derive.equilibrium import Equilibrium
from derive.errors import DerivationError
from derive.model.functions import entrywise, require_smooth
from derive.model.model import Model
from derive.model.trees import Substitution, is_undefined
from derive.rest.compact import Compact
from derive.rest.region import sign_where
from derive.routh import block_conditions, blocks

_SHORT = 400  # terms; a longer entry of a Jacobian is left as it is


@dataclass(frozen=True, eq=False)
class Stability:
    """The equilibrium is stable exactly when all `conditions` are positive. `matrix` is what they were taken from.

    `remaining` are those not proved positive wherever the equilibrium exists. `stable` is True if none remains, False
    if one is proved negative, and otherwise None.
    """

    matrix: ImmutableMatrix
    conditions: tuple[Expr, ...]
    remaining: tuple[Expr, ...]
    stable: bool | None


def hurwitz(matrix: ImmutableMatrix) -> list[Expr]:
    """Expressions that are all positive exactly when the matrix is stable, block by block.

    If one is negative, an eigenvalue has a positive real part. Symbols are taken to have the signs that they declare.
    """
    return _conditions(matrix, lambda entry: bool(entry.is_nonnegative))


def stability_conditions(model: Model, equilibrium: Equilibrium) -> list[Expr]:
    """Expressions that are all positive exactly when the equilibrium is stable, on the level set of conserved totals."""

    def never_negative(entry: Expr) -> bool:
        return bool(entry.is_nonnegative) or sign_where(model, (), entry, strict=False) in (0, 1)

    return _conditions(jacobian_at(model, equilibrium), never_negative)


def stability(model: Model, equilibrium: Equilibrium) -> Stability:
    """The conditions for stability, and those that are left once the model's assumptions and existence are used."""
    conditions = stability_conditions(model, equilibrium)
    signs = [sign_where(model, equilibrium.conditions, condition) for condition in conditions]
    remaining = tuple(condition for condition, sign in zip(conditions, signs, strict=True) if sign != 1)
    stable = False if -1 in signs else None if remaining else True
    return Stability(jacobian_at(model, equilibrium), tuple(conditions), remaining, stable)


def jacobian_at(model: Model, equilibrium: Equilibrium) -> ImmutableMatrix:
    """Df at the equilibrium, restricted to the level set of any conserved totals."""
    require_smooth(model.drift, model.states)
    matrix = entrywise(Substitution(equilibrium.state), restricted(model, ito.jacobian(model)))
    try:
        if not is_undefined(*matrix):
            return entrywise(_shortened, matrix)
    except ZeroDenominator:
        pass
    raise DerivationError("the drift has no derivative at this equilibrium, so its stability is not decided by one")


def _shortened(entry: Expr) -> Expr:
    field = Field.of([entry])
    if len(field.generators) > 20:
        return entry
    value = field(entry)
    return Compact(field).quotient((value.numerator, value.denominator)) if len(value.numerator) <= _SHORT else entry


def _conditions(matrix: ImmutableMatrix, never_negative: Callable[[Expr], bool]) -> list[Expr]:
    return list(dict.fromkeys(h for block in blocks(matrix) for h in block_conditions(block, never_negative)))
