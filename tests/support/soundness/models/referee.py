"""A verdict on a case, held against the oracle."""

from fractions import Fraction

from support.soundness.models.case import SYMBOLS
from support.soundness.models.formulas import mapped, names_in
from support.soundness.models.meaning import Point
from support.soundness.models.reals import Undefined, Unknown
from support.soundness.models.system import SIZE

_SIMPLE = [Fraction(size) for size in (1, 1, 2, 2, 3, 5, 10, "1/2", "1/2", "1/3", "1/5", "1/10", "3/2")]
_ENOUGH = 16  # points that had a say


def objection(case, verdict, counterexample, random, tries=150):
    """What is wrong with the verdict, or None; and the number of points that had a say."""
    hypotheses = {text: case.system.read(text) for text in (*case.stated("assume"), *case.stated("given"))}
    if verdict == "refuted":
        try:
            return _against_counterexample(case, hypotheses, counterexample), 1
        except Unknown:
            return None, 0
    met, enough = 0, _ENOUGH if _varies(case) else 1
    for _ in range(tries):
        try:
            point = _onto(case, _drawn(case, random), hypotheses.values(), random)
            if _unmet(case, hypotheses, point):
                continue
            if verdict == "vacuous":
                return f"the hypotheses hold at {_shown(point)}", 1
            if failures := [found for found in _truths(case, point) if found is not True]:
                return f"{failures[0] or 'it is false'} at {_shown(point)}", met + 1
            if (met := met + 1) == enough:
                break
        except Undefined as reason:
            if enough == 1:  # a proof needs one point, and there is no other
                return f"{reason} at these values", 1
        except Unknown:
            continue
    return None, met


def _against_counterexample(case, hypotheses, values):
    if "S0" in values:  # the product's name for the size, where one class holds everybody
        values = {SIZE if name == "S0" else name: value for name, value in values.items()}
    point = Point(case.system, dict.fromkeys(_names(case), Fraction(1)) | _fixed(case) | values)
    where = f"the counterexample {_shown(point)}"
    try:
        if unmet := _unmet(case, hypotheses, point):
            return f"{where} does not meet {unmet}"
        found = _truths(case, point)
    except Undefined as reason:
        return f"{reason} at {where}"
    return None if False in found else f"{'it holds' if found[0] is True else found[0]} at {where}"


def _truths(case, point):
    """One for each endemic equilibrium, if the claim names it."""
    first = point.of(case.says)
    count = len(point.equilibria) if "endemic" in case.says.replace("endemic_count", "") else 0
    return [first, *(Point(case.system, point.values, branch).of(case.says) for branch in range(1, count))]


def _unmet(case, hypotheses, point):
    for name, value in _fixed(case).items():
        if point.values[name] != value:
            return f"{name} == {value}"
    for name in _names(case):
        closed = any(text.startswith(f"0 <= {name} ") for text in case.system.assume)  # that hypothesis bounds it
        if name not in case.signed and name not in case.values and not closed and point.values[name] <= 0:
            return f"{name} > 0"
    return next((text for text, formula in hypotheses.items() if point.value(formula) is not True), None)


def _names(case):
    return [*case.system.states, *case.system.parameters, *SYMBOLS, *[SIZE] * (case.system.size == SIZE)]


def _fixed(case):
    return case.values | ({} if case.size is None else {SIZE: case.size})


def _varies(case):
    """Whether the claim may have another truth at another point."""

    def at_rest(part):
        return Fraction(0) if isinstance(part, tuple) and part[0] in ("endemic", "disease_free") else part

    says = case.system.read(case.says)
    read = {*case.system.parameters, SIZE, *names_in(mapped(says, at_rest)), *(names_in(says) & set(SYMBOLS))}
    return bool(read & set(_names(case)) - set(_fixed(case)))


def _drawn(case, random):
    """Simple values, generic ones, small and large ones, and the ends of ranges."""
    values, wild = {}, random.choice([0, 0, 0.2, 0.6])
    for name in _names(case):
        values[name] = random.choice([random.choice(_SIMPLE), Fraction(random.randint(1, 60), 17)])
        if random.random() < wild:
            values[name] *= Fraction(10) ** random.choice([-6, -3, -2, -1, 1, 2, 3, 6])
    if case.system.size and random.random() < 0.6:  # leave room under an equation for the total
        values |= {state: values[state] / 20 for state in case.system.states}
    if "e" in values:
        values["e"] = random.choice([Fraction(0), Fraction(1), *[values["e"] / (1 + values["e"])] * 4])
    values |= {name: Fraction(random.choice(choices)) for name, choices in case.spots.items()}
    return Point(case.system, values | _fixed(case))


def _onto(case, point, hypotheses, random):
    """The point moved onto each equation, and now and then onto the edge of an inequality or just beside it."""
    held = set(_fixed(case))
    for kind, *sides in sorted(hypotheses, key=lambda hypothesis: len(names_in(hypothesis))):
        if kind not in ("==", "<", "<=", ">", ">=") or (kind != "==" and random.random() < 0.7):
            continue
        gap = ("-", *sides)
        names = sorted((names_in(gap) or set(case.system.parameters)) - held)
        held |= names_in(gap) if kind == "==" else set()
        if not names or point.value(gap) == 0:
            continue
        name = random.choice(names)
        one, two = (point.moved({name: Fraction(k)}).value(gap) for k in (1, 2))
        if isinstance(one, Fraction) and isinstance(two, Fraction) and one != two:
            beside = 0 if "=" in kind else Fraction(random.choice([1, -1]), 10**9)
            zero = (1 - one / (two - one)) * (1 + beside)  # if the gap is linear in this name
            point = point.moved({name: zero}) if zero > 0 or name in case.signed else point
    return point


def _shown(point):
    return ", ".join(f"{name} = {str(value)[:50]}" for name, value in point.values.items())
