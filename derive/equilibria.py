"""Equilibria in closed form, with the conditions under which they exist.

The endemic equilibrium is the rest point of the drift at which every population is positive, apart from any that
nothing feeds. The quasi-endemic equilibrium is that of the drift of log X. Conserved totals are held at the level that
`conservation.levels` gives. For every equilibrium at given values, with its stability, see `derive.census`.
"""

from collections.abc import Sequence

from sympy import Expr

from derive import ito
from derive.conservation import levels, totals
from derive.equilibrium import Equilibrium, NoEquilibrium, SeveralEquilibria
from derive.errors import DerivationError, NoClosedForm
from derive.model.functions import require_smooth
from derive.model.model import TIME, Frozen, Model, per_model
from derive.model.printing import to_text
from derive.model.statements import Relation
from derive.model.trees import symbols_in
from derive.rest.faces import drained
from derive.rest.formulas import Reduction, formulas, reduction_of, signs_of
from derive.rest.points import solve
from derive.rest.search import infected_in, reduce
from derive.rest.system import Problem


@per_model
def endemic(model: Model) -> Equilibrium:
    """The endemic equilibrium, which exists and is the only one exactly where its conditions hold.

    If every parameter has a value it is exact, in CRootOf where needed. Raises NoEquilibrium if there is none,
    SeveralEquilibria if there may be more than one, and NoClosedForm if no formula is found.
    """
    return _only(_interior(model, False), "endemic")


@per_model
def quasi_endemic(model: Model) -> Equilibrium:
    """The positive rest point of the drift of log X, fᵢ/xᵢ − ½ Σⱼ (gᵢⱼ/xᵢ)². Otherwise as `endemic`."""
    return _only(_interior(model, True), "quasi-endemic")


@per_model
def reduction(model: Model, *, logarithmic: bool = False) -> Reduction:
    """The endemic equilibria, or the quasi-endemic ones, as the roots of one equation. NoClosedForm if there is none."""
    reduced = reduce(_interior(model, logarithmic))
    cases = [(c, signs) for c in reduced.cases if not c.special and (signs := signs_of(reduced, c))] if reduced else []
    if not reduced or len(cases) != 1 or not len(cases[0][0].free) == len(cases[0][0].equations) == 1:
        raise NoClosedForm("the equilibrium equations do not reduce to one equation in one unknown")
    return reduction_of(reduced, *cases[0])


@per_model
def _interior(model: Model, logarithmic: bool) -> Problem:
    if model.drift.has(TIME):
        raise DerivationError("the drift depends on time, so there is no equilibrium to derive")
    if logarithmic and any(entry != 0 for entry in model.noise):
        return Problem(model, tuple(ito.log_sde(model)[0]))
    rates = (*model.drift, *(total - level for total, level in levels(model).items()))
    return Problem(model, rates, frozenset() if logarithmic else drained(model, rates))


def _only(problem: Problem, name: str) -> Equilibrium:
    model = problem.model
    if problem.zero and problem.zero >= set(infected_in(model) or problem.zero):
        raise NoEquilibrium(f"there is no {name} equilibrium: nothing keeps up the infected classes")
    if set(symbols_in(*problem.rates)) <= set(model.states):
        found = solve(problem)
        states = [point.exact() for point in found.points]
        if found.gaps or None in states or found.families:
            raise NoClosedForm(f"the {name} equilibrium has no exact value: {found.gaps}")
        candidates = [Equilibrium(Frozen(state)) for state in states]
    else:
        reduced = reduce(problem)
        cases = [(c, signs) for c in reduced.cases if (signs := signs_of(reduced, c))] if reduced else []
        candidates = [e for c, signs in cases if not c.special for e in formulas(reduced, c, signs)]
        special = tuple(Relation(reduced.writer(c)(c.special[0]), "!=") for c, _ in cases if c.special)
        candidates = [Equilibrium(e.state, e.conditions + special) for e in candidates]
    if not candidates:
        raise NoEquilibrium(f"there is no {name} equilibrium")
    if len(candidates) > 1:
        raise SeveralEquilibria(f"there may be {len(candidates)} {name} equilibria")
    return candidates[0]
