"""Equations among the variables: those of roots, and hypotheses that were not solved beforehand."""

from collections.abc import Iterator
from dataclasses import dataclass

from derive.algebra import Polynomial
from verify.proof.certificate import Fact, Sum
from verify.proof.goal import Context, Goal
from verify.proof.polynomials import by_powers, evident_sign, monomial_sign, variables


@dataclass(frozen=True)
class _Division:
    """multiplier · p = quotient · equation + remainder."""

    multiplier: Polynomial
    quotient: Polynomial
    remainder: Polynomial


def _divide(polynomial: Polynomial, equation: Polynomial, index: int, signs: list) -> _Division | None:
    """Lower the degree in a variable whose leading coefficient in the equation evidently has one sign."""
    rows = by_powers(equation, index)
    degree = max(rows)
    sign = evident_sign(rows[degree], signs)
    if sign is None or not 0 < degree <= polynomial.degrees()[index]:
        return None
    variable, side = equation.context().gen(index), 1 if sign[0] == ">" else -1
    lead, multiplier, quotient = side * rows[degree], variable**0, 0 * variable
    while not polynomial.is_zero() and (top := polynomial.degrees()[index]) >= degree:
        own = polynomial // variable**top
        common = lead if len(sign) > 1 else own.gcd(lead)
        if len(sign) > 1 and (lead_free := own % lead) != own:  # a coefficient that may vanish cannot be a multiplier
            step = side * (own - lead_free) / lead * variable ** (top - degree)
            polynomial, quotient = polynomial - step * equation, quotient + step
            continue
        if len(sign) > 1:
            break
        common = common if evident_sign(common, signs) == ">" and evident_sign(lead / common, signs) == ">" else own**0
        scale, step = lead / common, side * own / common * variable ** (top - degree)
        polynomial, multiplier, quotient = (
            scale * polynomial - step * equation,
            scale * multiplier,
            scale * quotient + step,
        )
    return None if quotient.is_zero() else _Division(multiplier, quotient, polynomial)


def _via(goal: Goal, division: _Division, equation: Fact, found: Fact | None) -> Fact | None:
    return found and goal.conclude([(found,)], goal.evident(division.multiplier), [(division.quotient, equation)])


def by_normal_form(goal: Goal) -> Fact | None:
    """Put the base for a full power of its root."""
    for index, equation in reversed(goal.context.system.roots):
        division = _divide(goal.polynomial, equation.polynomial, index, list(goal.context.signs))
        if division and equation not in goal.used:
            return _via(goal, division, equation, goal.prove(division.remainder, goal.strict))
    return None


def vanishes(goal: Goal) -> Fact | None:
    """The fact that the polynomial is zero, if the equations reduce it to that."""
    polynomial, context = goal.polynomial, goal.context
    if polynomial.is_zero():
        return Sum(polynomial, "==", goal.evident(1), ())
    context.effort.spend(1)
    roots = [(_divide(polynomial, e.polynomial, k, list(context.signs)), e, k) for k, e in context.system.roots[::-1]]
    steps = [step for step in roots if step[0] and step[1] not in goal.used]
    for division, equation, index in steps[:1] or list(_options(goal, every=True))[:1]:
        assert division is not None
        inner = context if steps else _rewritten(goal, equation, index)
        used = goal.used if steps else goal.used | {equation}
        if found := vanishes(Goal(division.remainder, False, inner, used)):
            zeros = ((division.quotient, equation), (polynomial**0, found))
            return Sum(polynomial, "==", goal.evident(division.multiplier), (), zeros)
    return None


def by_elimination(goal: Goal) -> Fact | None:
    """Eliminate the variable that leaves the fewest terms. A root's equation is used only if that shortens the goal."""
    atoms = goal.context.system.atoms
    symbols = [goal.context.system.symbols[index] for index in goal.variables]
    if any(s in atoms.logs or (s in atoms.powers and not atoms.powers[s].is_root) for s in symbols):
        return None
    for division, equation, index in list(_options(goal, every=False))[:1]:
        spent = [step for step in equation.steps() if step.op == "=="]
        found = goal.prove(division.remainder, goal.strict, spent, _rewritten(goal, equation, index))
        return _via(goal, division, equation, found)
    return None


def _options(goal: Goal, *, every: bool) -> Iterator[tuple[_Division, Fact, int]]:
    own, context, found = variables(goal.polynomial), goal.context, []
    defining = {*(equation for _, equation in context.system.roots), *context.system.coordinates}
    for equation in context.equations:
        optional = not every and any(step in defining for step in equation.steps())
        for index in sorted(variables(equation.polynomial) & own):
            context.effort.spend(0.1 + len(goal.polynomial) / 1000)
            division = _divide(goal.polynomial, equation.polynomial, index, list(context.signs))
            if division and (not optional or len(division.remainder) < len(goal.polynomial)):
                found.append((division, equation, index))
    yield from sorted(found, key=lambda option: len(option[0].remainder))


def _rewritten(goal: Goal, equation: Fact, index: int) -> Context:
    """The context with the equation used up on the other hypotheses. The variable's sign becomes a hypothesis."""
    context, signs = goal.context, list(goal.context.signs)

    def each(fact: Fact) -> Fact:
        division = _divide(fact.polynomial, equation.polynomial, index, signs)
        if division is None:
            return fact
        zero = (-division.quotient, equation)
        if fact.op == "==":
            return Sum(division.remainder, "==", goal.evident(1), (), (zero, (division.multiplier, fact)))
        return goal.sum(division.remainder, [(goal.evident(division.multiplier), fact)], zeros=[zero])

    power = equation.polynomial.context().gen(index) ** equation.polynomial.degrees()[index]
    own = [goal.evident(power)] if monomial_sign(power.monoms()[0], signs) else []
    facts = [
        fact for fact in map(each, (*context.facts, *own)) if evident_sign(fact.polynomial, signs) not in (">", ">=")
    ]
    equations = [each(other) for other in context.equations if other is not equation]
    return context.changed(facts=tuple(facts), equations=tuple(e for e in equations if not e.polynomial.is_zero()))


def by_conjugate(goal: Goal) -> Fact | None:
    """For a root r of order q: A − B, with A and B the two parts by powers of r, has the sign of A^q − B^q."""
    for index, equation in reversed(goal.context.system.roots):
        rows, order = by_powers(goal.polynomial, index), int(equation.polynomial.degrees()[index])
        key = ("conjugate", index)
        if len(rows) == 2 and key not in goal.used and len(goal.polynomial) ** order < 200_000:
            a = rows[max(rows)] * goal.polynomial.context().gen(index) ** max(rows)
            b = a - goal.polynomial
            for side in goal.sides(sum(a**k * b ** (order - 1 - k) for k in range(order))):
                multiplier = goal.prove(side, True, [key])
                division = _divide(side * goal.polynomial, equation.polynomial, index, list(goal.context.signs))
                found = multiplier and division and goal.prove(division.remainder, goal.strict, [key])
                if found and multiplier and division:
                    scale = goal.evident(division.multiplier)
                    both = goal.sum(scale.polynomial * side, [(scale, multiplier)])
                    return goal.conclude([(found,)], both, [(division.quotient, equation)])
    return None
