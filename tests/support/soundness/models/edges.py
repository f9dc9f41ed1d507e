"""Random claims at the edges of the language: ranges that reach zero, vectors that differ, and tiny numbers."""

from dataclasses import replace

from support.soundness.models import families
from support.soundness.models.case import Case
from support.soundness.models.claims import ORDERS, in_symbols, valued

# Each range of `@`, with values in it and beside it.
_DOWN_TO_ZERO = {
    "0 <= @ <= 1": [0, 0, "1/2", 1],
    "@ >= 0": [0, 0, "1/3", 7],
    "@ == 0 or @ == 1": [0, 1],
    "@ == 0 or @ > 2": [0, 0, 3, 2],
    "0 <= @ < 1/2 or @ > 3": [0, 0, "1/4", 4],
}
_BELOW_ZERO = {
    "-1 < @ < 1": ["-1/2", "-0.999", 0, "1/2"],
    "@ >= -2": [-2, -1, 0, 1, 5],
    "-3 <= @ <= -1": [-3, -2, -1],
    "-2 < @ < -1 or @ > 1": ["-3/2", "-1.001", 2],
    "@ == -1 or @ == 2": [-1, 2],
    "@ > -1/2 and @ < 3": ["-1/4", 0, 1, "5/2"],
}


def ranges(random):
    """A hypothesis that lets a symbol or a parameter be zero or negative."""
    system = families.noisy(random, families.open_host(random))
    if random.random() < 0.4:
        name = random.choice([p for p in ("gamma", "alpha", "r", "s1") if p in system.parameters])
        choices = _DOWN_TO_ZERO
        forms = ["R0() < subs(R0(), @, 0)", "R0() <= subs(R0(), @, 0)", f"R0() == {system.R0}", "@*R0() > 0"]
        forms += ["@*disease_free(S) >= 0"]
    else:
        name, choices = random.choice(["x", "x", "s1"]), _DOWN_TO_ZERO | _BELOW_ZERO
        state = next(iter(system.noise))
        forms = ["@^3 + @ > 0", "abs(@) == @", "sqrt(@^2) >= @", "@*R0() > 0", "@^2*R0() >= 0", "sign(@) == 1"]
        forms += ["max(@, 0) == @", "exp(@) > 1", f"L(log({state})) < ddt(log({state}))", "(1 + @)^2 >= 1 + 2*@"]
    text = random.choice(list(choices))
    says, given = (each.replace("@", name) for each in (random.choice(forms), text))
    case = Case(system, says, (given,), signed=(name,), spots={name: choices[text]})
    if random.random() < 0.25:
        return replace(case, values={p: value for p, value in valued(random, system)[0].values.items() if p != name})
    return case


def vectors(random):
    system = families.any_system(random)
    a, b = random.sample(system.states, 2)
    infected, p, q = next(iter(system.new)), random.randint(1, 3), random.randint(1, 3)
    differ = f"[{a}, {b}] != [{p}, {q}]"
    forms = [(f"[{a}, 0] != [{a}, {b}]", []), (f"[{a}, {b}] != [{b}, {a}]", []), (differ, [f"{a} > {p}"])]
    forms += [(f"disease_free([S, {infected}]) != [{system.disease_free['S']}, {random.choice('0x')}]", [])]
    forms += [(f"[R0(), {a}] != [{system.R0}, {a} + {random.choice('0x')}]", [])]
    forms += [(f"({a} - {p})^2 > 0", [differ]), (f"({a} - {p})^2 + ({b} - {q})^2 > 0", [differ])]
    forms += [(f"{b} {random.choice(['!=', '>'])} {q}", [differ, f"{a} == {p}"])]
    return replace(in_symbols(random, system, *random.choice(forms)), spots={a: [p, p, q, "1/4"], b: [q, q, p, "1/2"]})


def tiny_numbers(random):
    """min, max and sign of irrational numbers that differ only far behind the point."""
    system, n = families.open_host(random), random.choice([6, 10, 10, 17, 25, 40])
    forms = ["log(1 + @)", "(exp(@) - 1)", "(sqrt(1 + 2*@) - 1)", "(1 - exp(-@))", "(-log(1 - @))"]
    small = random.choice([*forms, "log(1 + @)", "log(1 + @*R0())/R0()"]).replace("@", f"1e-{n}")
    other = random.choice([f"1e-{n + 1}", f"1e-{n}", f"1e-{n - 1}", "0"])
    extreme = f"{random.choice(['min', 'max'])}({small}, {other})"
    says = [f"{extreme} == {random.choice([small, other])}", f"sign({small} - {other}) == {random.choice([1, -1, 0])}"]
    says += [f"x*{extreme} {random.choice(ORDERS)} x*{other}", f"abs({small} - {other}) == {small} - {other}"]
    return replace(valued(random, system)[0], says=random.choice(says))
