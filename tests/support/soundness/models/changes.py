"""Changes to a case that leave its meaning alone, and so must leave its verdict alone."""

from dataclasses import replace
from fractions import Fraction

from support.soundness.models.case import SYMBOLS
from support.soundness.models.formulas import mapped, names_in, parsed, written

_NAMES = "S E I R V N C H Q U Z S1 I_h Ia beta gamma mu lambda pi e nu rho tau xi zeta eta kappa c f g h n p q u v z"
_PLACES = ("at", "given", "assume")


def renamed(random, case):
    """The new names may be the old ones of other things."""
    old = [*case.system.states, *case.system.parameters, *case.system.define, *SYMBOLS]
    return replace(case, names=dict(zip(old, random.sample(_NAMES.split(), len(old)), strict=True)))


def reordered(random, case):
    def shuffled(things):
        return tuple(random.sample(list(things), len(things)))

    terms = {state: shuffled(case.system.terms[state]) for state in shuffled(case.system.terms)}
    system = replace(case.system, terms=terms, assume=shuffled(case.system.assume))
    return replace(case, system=system, given=shuffled(case.given))


def rescaled(random, case):
    """Time runs c² times as fast. The drift gains that factor, the noise c, and the claim divides its rates by c²."""
    c = Fraction(random.choice(["2", "3", "1/2", "10"]))

    def scaled(text, factor):
        return f"{'-' * text.startswith('-')}({factor})*{text.removeprefix('-')}"

    def slowed(part):
        return ("/", part, c * c) if isinstance(part, tuple) and part[0] in ("L", "ddt", "jacobian") else part

    terms = {state: [scaled(term, c * c) for term in terms] for state, terms in case.system.terms.items()}
    new = {state: scaled(rate, c * c) for state, rate in case.system.new.items()}
    noise = {state: (scaled(coefficient, c), motion) for state, (coefficient, motion) in case.system.noise.items()}
    says = mapped(parsed(case.says), slowed)
    system = replace(case.system, terms=terms, new=new, noise=noise)
    return replace(case, system=system, says=case.says if says == parsed(case.says) else written(says))


def conjoined(random, case):
    truth = random.choice(["R0() > 0", "R0() > 0", "disease_free(S) > 0", "L(S) == ddt(S)", "y^2 + 1 > y"])
    return replace(case, says=" and ".join(random.sample([f"({case.says})", truth], 2)))


def moved(random, case):
    """None if nothing can move. A bound on states stays: under `assume` it would bound the equilibria too."""
    system, options = case.system, []

    def movable(text):
        return names_in(system.read(text)).isdisjoint(system.states) or text.startswith(f"{system.total} == M")

    def without(texts, text):
        return tuple(other for other in texts if other != text)

    options += [replace(case, values_in=place) for place in _PLACES if case.values and place != case.values_in]
    options += [replace(case, size_in=place) for place in _PLACES if case.size and place != case.size_in]
    for text in filter(movable, case.given):
        assume = (*system.assume, text)
        options.append(replace(case, system=replace(system, assume=assume), given=without(case.given, text)))
    for text in filter(movable, system.assume):
        assume = without(system.assume, text)
        options.append(replace(case, system=replace(system, assume=assume), given=(*case.given, text)))
    return random.choice(options) if options else None
