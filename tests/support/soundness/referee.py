"""A verdict held against the oracle: a counterexample is evaluated again, and a proof is attacked at many points."""

from dataclasses import dataclass, field
from fractions import Fraction

from support.soundness.oracle import COMPLEX, POLE, UNSURE, At, from_sympy, names_in

_SIZES = [Fraction(size) for size in (1, 1, 2, 3, 4, "3/2", "10/9", 10, 100)]
_SIMPLE = [*_SIZES, *(1 / size for size in _SIZES)]


@dataclass(frozen=True)
class Meaning:
    """What a claim says, as formulas. A name is positive unless `signs` makes it "real" or "nonnegative".

    `needs` must hold at a counterexample, and `scope` is where the goal is judged. `spots` are parts of points at which
    the claim was built to be tight or false.
    """

    goal: tuple
    hypotheses: tuple
    signs: dict
    needs: tuple = ()
    scope: tuple = ()
    spots: tuple = ()
    names: list = field(init=False)

    def __post_init__(self):
        object.__setattr__(self, "names", names_in(self.goal, *self.hypotheses, *self.needs))


def objection(meaning, outcome, random, tries=300):
    """What is wrong with the outcome, or None; and the number of points that had a say."""
    if outcome.verdict == "refuted":
        determined = {name: from_sympy(value, {}) for name, value in outcome.determined.items()}
        return _against_point(meaning, {**outcome.counterexample, **determined}), 1
    met = 0
    for _ in range(tries if outcome.verdict in ("proved", "vacuous") else 0):
        point, solved = _solve(meaning, _draw(meaning, random), random)
        at = At(point)
        left = (hypothesis for hypothesis in meaning.hypotheses if hypothesis not in solved)
        if all(at.truth(statement, whole=False) is True for statement in (*left, *_domain(meaning), *meaning.scope)):
            met += 1
            if outcome.verdict == "vacuous":
                return f"the hypotheses hold at {_shown(point)}", met
            if (found := at.truth(meaning.goal)) in (False, COMPLEX):
                return f"{found or 'it is false'} at {_shown(point)}", met
    return None, met


def _against_point(meaning, values):
    point = dict.fromkeys(meaning.names, Fraction(1)) | values
    at = At(point, 4000, ties=True)
    for statement in (*meaning.hypotheses, *meaning.needs, *_domain(meaning)):
        if at.truth(statement, whole=False) is not True:
            return f"the counterexample {_shown(point)} does not meet {str(statement)[:200]}"
    found = at.truth(meaning.goal)
    return None if found is False else f"{'it holds' if found is True else found} at the counterexample {_shown(point)}"


def _domain(meaning):
    ops = {name: {None: ">", "nonnegative": ">="}.get(meaning.signs.get(name)) for name in meaning.names}
    return [(op, name, Fraction(0)) for name, op in ops.items() if op]


def _draw(meaning, random):
    """Simple values, ends of ranges, generic values, extreme scales, and values equal or close to one another."""
    point, wild = {}, random.choice([0, 0.1, 0.3, 0.8])
    bounded = _below_one(meaning.hypotheses)
    for name in meaning.names:
        value = random.choice([*_SIMPLE, *(Fraction(random.randint(1, 400), 97) for _ in range(8))])
        if random.random() < wild:
            value *= Fraction(10) ** random.choice([-60, -25, -8, -3, -2, 2, 3, 8, 25, 60])
        if name in bounded and value > 1:
            value = random.choice([1 / value, 1 - 1 / value])
        if meaning.signs.get(name) == "real":
            value *= random.choice([1, -1])
        if name in meaning.signs and random.random() < 0.2:
            value = Fraction(0)
        if point and name not in bounded and random.random() < 0.15:
            value = random.choice(list(point.values()))
        point[name] = value
    if meaning.spots and random.random() < 0.4:
        point |= random.choice(meaning.spots)
    if point and random.random() < 0.2:
        point[random.choice(list(point))] *= 1 + Fraction(random.choice([1, -1]), 10 ** random.choice([2, 6, 20]))
    return point


def _below_one(hypotheses):
    return {h[1] for h in hypotheses if h[0] in ("<", "<=") and isinstance(h[1], str) and h[2] == 1}


def _solve(meaning, point, random):
    """The point moved onto the equations, and those of them that hold by construction."""
    solved = []
    for hypothesis in meaning.hypotheses:
        equation = random.choice(hypothesis[1:]) if hypothesis[0] == "or" else hypothesis
        if equation[0] != "==":
            continue
        _, left, right = equation
        free = [name for name in names_in(equation) if isinstance(point[name], Fraction)]
        if left in free and left not in _reached(right, point):
            point[left] = right
            solved.append(hypothesis)
        elif free:
            name, gap = random.choice(free), ("+", left, ("*", Fraction(-1), right))
            one, two = (At(point | {name: Fraction(k)}).value(gap) for k in (1, 2))
            if isinstance(one, Fraction) and isinstance(two, Fraction) and one != two:
                point[name] = 1 - one / (two - one)  # the zero, if the equation is linear in this name
    defined = all(At(point).value(value) not in (POLE, COMPLEX, UNSURE) for value in point.values())
    return point, solved if defined else []


def _reached(formula, point):
    return {reached for name in names_in(formula) for reached in (name, *_reached(point[name], point))}


def _shown(point):
    at = At(point)
    return ", ".join(f"{name} = {str(at.value(name))[:70]}" for name in point)
