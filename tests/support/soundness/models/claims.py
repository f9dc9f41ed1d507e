"""Random claims about what is derived from a model. Many are true, or one slip away. Only the oracle knows which."""

import re
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from support.soundness.models import families
from support.soundness.models.case import Case
from support.soundness.models.families import any_system
from support.soundness.models.formulas import written
from support.soundness.models.meaning import Point
from support.soundness.models.reals import Undefined, Unknown, digits, mp
from support.soundness.models.system import SIZE, UNKNOWN

_RATES = ["1", "2", "3", "1/2", "1/3", "3/2", "1/5"]
_USUAL = {"mu": ["1/2", "1/5", "1/10", "1"], "e": ["1/2", "1/10", "1"], "r": ["2", "3", "8"], "b": ["5", "20", "50"]}
_THRESHOLDS = ["R0() > 1"] * 4 + ["R0() >= 1", "R0() < 1", "R0() < 1", "R0() <= 1", "R0() > 2", "R0() < 1.001"]
ORDERS = ["<", "<=", ">", ">="]


def slipped(random, system, text, chance=0.45):
    """The formula, or the same with another parameter, another sign, or a factor close to 1."""
    if random.random() >= chance:
        return text
    places = list(re.finditer(rf"\b(?:{'|'.join(system.parameters)})\b| \+ ", text))
    if not places:
        return f"1.001*({text})"
    place = random.choice(places)
    changes = [random.choice(system.parameters), f"(2*{place[0]})", f"(0.999999*{place[0]})"]
    return text[: place.start()] + (" + 2*" if place[0] == " + " else random.choice(changes)) + text[place.end() :]


def in_symbols(random, system, says, given=()):
    """A closed population gets a size if the claim needs one, and may get one anyway."""
    if system.size != SIZE or (SIZE not in says + "".join(given) and random.random() < 0.4):
        return Case(system, says, tuple(given))
    size = Fraction(random.choice([1, 8, 100]))
    says, *given = (text.replace(SIZE, str(size)) for text in (says, *given))
    return Case(system, says, tuple(given), size=size, size_in=random.choice(["at", "at", "given", "assume"]))


def valued(random, system, wanted=lambda point: True):
    """A case that says nothing yet, at values that meet `assume`, and its point: a wanted one, if any is found."""
    for attempt in range(1000):
        values = {name: Fraction(random.choice(_USUAL.get(name, _RATES))) for name in system.parameters}
        size = Fraction(random.choice([1, 8, 100])) if system.size == SIZE else None
        point = Point(system, values | {SIZE: size})
        if all(point.of(text) for text in system.assume if system.total not in text):
            with suppress(Undefined, Unknown):
                if attempt > 40 or wanted(point):
                    return Case(system, "", values=values, size=size), point
    raise AssertionError(f"no values meet {system.assume}")


def about_number(random, point, text):
    """The expression against its own value, a rounded one, or one that is a little off."""
    try:
        value = point.of(text)
    except (Undefined, Unknown):
        return f"{text} > 0"
    if isinstance(value, Fraction) and len(str(value)) < 40 and random.random() < 0.7:
        off = random.choice([0, 0, 0, 1, Fraction(1, 10**12)])
        return f"{text} {random.choice(['==', '==', '==', '!=', *ORDERS])} {value + off}"
    rounded = mp.nstr(digits(value), places := random.choice([3, 8, 20]))
    if random.random() < 0.4:
        return f"abs({text} - ({rounded})) < 1e-{places + random.choice([-3, 1])}"
    return f"{text} {random.choice(ORDERS)} {rounded}"


def _rate(random, system):
    """A parameter of the drift that `assume` leaves free."""
    bound = re.findall(r"\w+", " ".join(system.assume))
    return random.choice([name for name in system.parameters if name not in bound and not re.match(r"s\d", name)])


def threshold(random):
    """R0, the disease-free state and its stability, in symbols."""
    system = any_system(random)
    state, number = random.choice(list(system.disease_free)), slipped(random, system, system.R0)
    forms = [(f"R0() {random.choice(['==', '==', '==', *ORDERS])} {number}", [])] * 3
    forms += [(f"disease_free({state}) == {slipped(random, system, system.disease_free[state])}", [])]
    forms += [(f"{number} {random.choice(ORDERS)} 1", [random.choice(_THRESHOLDS)])]
    forms += [(f"disease_free({state}) > 1", ["R0() > 1", f"{number} <= 1"])]
    forms += [("stable(disease_free)", [random.choice(["R0() < 1", *_THRESHOLDS[3:]])])] * 3
    return in_symbols(random, system, *random.choice(forms))


def equilibrium(random):
    """The endemic equilibrium in symbols, where it may have no closed form."""
    system = any_system(random, endemic=True)
    state = random.choice([state for state, text in system.curve.items() if text != UNKNOWN])
    forms = [f"endemic({state}) == endemic({slipped(random, system, system.curve[state])})"] * 2
    forms += ["stable(endemic)", f"endemic({state}) > 0", f"endemic(S) {random.choice(ORDERS)} disease_free(S)"]
    forms += [f"R0()*endemic(S) {random.choice(['==', '>=', '<'])} disease_free(S)", f"endemic(ddt({state})) == 0"]
    return in_symbols(random, system, random.choice(forms), [random.choice([*_THRESHOLDS[:5], "R0() > 1/2"])])


def generator(random):
    system = any_system(random, noise=0.85)
    a, b = random.sample([*system.noise, *(state for state in system.states if state not in system.noise)][:3], 2)
    forms = [f"log({a})", f"{a}*{b}", f"({a} + {b})^2", f"{a} - 1 - log({a}) + x*{b}", f"log({a} + 2*{b})", f"1/{a}"]
    forms += [f"sqrt({a})*{b}", f"{a}/{b}", f"exp(-{a})", f"({a} - disease_free(S))^2 + {b}", f"R0()*log({a}*{b})"]
    function = system.read(text := random.choice(forms))
    rights = [system.generator(function)] * 3 + [system.generator(function, shared=False), system.along_drift(function)]
    right = slipped(random, system, written(random.choice(rights)), 0.25)
    return in_symbols(random, system, f"L({text}) {random.choice(['==', '==', '==', '<=', '>='])} {right}")


def at_values(random, system=None):
    system = system or any_system(random)
    case, point = valued(random, system, lambda point: random.random() < 0.15 or point.of("R0() > 1"))
    state = random.choice(system.states)
    numbers = ["R0()", f"disease_free({random.choice(list(system.disease_free))})"]
    statements = ["stable(disease_free)"]
    if system.curve:
        numbers += [f"endemic({state})", f"endemic({state})", f"endemic({system.total})", f"endemic(L(log({state})))"]
        statements += ["stable(endemic)"] * 2
    says = random.choice(statements) if random.random() < 0.25 else about_number(random, point, random.choice(numbers))
    return replace(case, says=says, values_in=random.choice(["at", "at", "at", "given"]))


def closed_population(random):
    """At a size that the initial states or a hypothesis give, and under equations that are about some states only."""
    system = families.closed_host(random, stated=False)
    case = replace(at_values(random, system), size_in=random.choice(["at", "at", "given", "assume"]))
    if len(system.states) > 2 and random.random() < 0.5:
        some = random.sample(system.states, 2)
        equation = random.choice([f"{some[0]} + {some[1]} == 1/2", f"{some[0]} == 2*{some[1]}"])
        return replace(case, given=(equation,))
    return case


def substitution(random):
    """`subs`, also to values that `assume` excludes."""
    system = any_system(random)
    name = _rate(random, system)
    value = random.choice([f"2*{name}", f"{name}/2", "1", f"{name} + x"])
    if random.random() < 0.5:
        system = families.strains(random.choice([2, 2, 3]), alike=random.random() < 0.7, ordered=True)
        name, value = random.choice([("beta1", "beta2/2"), ("beta2", "3*beta1"), ("beta1", "x"), ("beta2", "beta1/2")])
    elif "e" in system.parameters:
        name, value = "e", random.choice(["0", "1", "2", "1 + x"])
    numbers = [system.R0, system.R0, *re.findall(r"beta[12]\*Lambda/\(mu\*\(\w+ \+ mu\)\)", system.R0)]
    right = re.sub(rf"\b{name}\b", f"({value})", slipped(random, system, random.choice(numbers), 0.2))
    left = f"subs(R0(), {name}, {value})"
    if random.random() < 0.3:
        case, point = valued(random, system)
        return replace(case, says=about_number(random, point.moved({"x": Fraction(3)}), re.sub(r"\bx\b", "3", left)))
    says = random.choice([f"{left} == {right}", f"{left} == {right}", f"{left} {random.choice(ORDERS)} R0()"])
    return in_symbols(random, system, says)


def counting(random):
    """endemic_count(), often where treatment runs short and the bifurcation is backward."""
    system = families.open_host(random, treated=True) if random.random() < 0.5 else any_system(random, endemic=True)
    if random.random() < 0.4:
        says = f"endemic_count() {random.choice(['== 1', '== 1', '== 0', '>= 1', '<= 1', '<= 2'])}"
        return in_symbols(random, system, says, [random.choice(_THRESHOLDS)])
    least = random.choice([0, 1, 2, 2]) if "r" in system.parameters else random.choice([0, 1])
    case, point = valued(random, system, lambda point: len(point.equilibria) >= least)
    count = random.choice([len(point.equilibria), random.randint(0, 2)])
    return replace(case, says=f"endemic_count() {random.choice(['==', '==', '>=', '<'])} {count}")


def critical(random):
    system = any_system(random)
    name = "beta" if "beta" in system.parameters and random.random() < 0.5 else _rate(random, system)
    if random.random() < 0.4:
        case, point = valued(random, system, lambda point: point.of(f"critical({name}) > 0"))
        return replace(case, says=about_number(random, point, f"critical({name})"))
    forms = [(f"critical({name}) == {name}/({slipped(random, system, system.R0)})", [])] * 2
    forms += [(f"{name} {random.choice(ORDERS)} critical({name})", [random.choice(_THRESHOLDS)])] * 2
    return in_symbols(random, system, *random.choice([*forms, (f"subs(R0(), {name}, critical({name})) == 1", [])]))


def elasticity(random):
    system = any_system(random)
    name = _rate(random, system)
    subject = random.choice(["R0()", "R0()", "R0()", "disease_free(S)", "endemic(S)" if system.curve else "R0()"])
    left = f"elasticity({subject}, {name})"
    if random.random() < 0.5:
        case, point = valued(random, system, lambda point: point.of("R0() > 1"))
        return replace(case, says=about_number(random, point, left))
    right = random.choice(["== 1", "== 1/2", "== 0", "> 0", "<= 0", "> -1", "<= 1", f"== -{name}/(gamma + {name})"])
    right = right if "gamma" in system.parameters else right.replace("gamma", "mu")
    return in_symbols(random, system, f"{left} {right}", ["R0() > 1"] * ("endemic" in subject))


def characteristic(random):
    system = any_system(random)
    polynomial, degree = "charpoly(jacobian(), x)", len(system.states)
    if random.random() < 0.5:
        case, point = valued(random, system, lambda point: point.of("R0() > 1"))
        where = random.choice(["disease_free", "endemic" if system.curve else "disease_free"])
        at = f"subs({where}({polynomial}), x, {random.choice(_RATES)})"
        return replace(case, says=about_number(random, point, at))
    forms = [(f"subs({polynomial}, x, 0) == {random.choice([(-1) ** degree, 1])}*det(jacobian())", [])]
    forms += [(f"disease_free({polynomial}) > 0", [random.choice(_THRESHOLDS[3:])])]
    return in_symbols(random, system, *random.choice(forms))
