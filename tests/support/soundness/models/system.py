"""A model as the oracle knows it: the equations, the split into new infections, and how to reach its rest points."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from support.soundness.models.formulas import ZERO, derivative, mapped, names_in, parsed, plus, times

UNKNOWN, SIZE = "_w", "N0"


@dataclass(frozen=True)
class System:
    """All formulas are texts.

    Every endemic equilibrium lies on `curve`, which gives the states one after another in terms of a positive UNKNOWN.
    On it all equations are at rest but perhaps that of `balance`. Without a curve, endemic equilibria are not isolated
    or never exist. `R0` serves to make claims, and the oracle does not read it.
    """

    terms: dict  # of the drift, by state
    new: dict  # the rate of new infections, by infected class
    disease_free: dict  # the states that are not 0 there
    R0: str
    curve: dict | None = None
    balance: str = "I"
    noise: dict = field(default_factory=dict)  # a coefficient and a motion, by state
    define: dict = field(default_factory=dict)
    assume: tuple = ()
    size: str | None = None  # the name of a closed population's size. The file knows it unless it is SIZE

    @property
    def states(self):
        return list(self.terms)

    @property
    def total(self):
        return " + ".join(self.terms)

    @cached_property
    def parameters(self):
        formulas = [*self.drift.values(), *(self.read(coefficient) for coefficient, _ in self.noise.values())]
        names = set().union(*map(names_in, formulas), {self.size} - {None, SIZE})
        return sorted(names - set(self.terms))

    def read(self, text):
        """The formula, with the definitions written out."""
        return mapped(parsed(text), lambda part: parsed(self.define[part]) if part in self.define else part)

    @cached_property
    def drift(self):
        return {state: plus(*map(self.read, terms)) for state, terms in self.terms.items()}

    @cached_property
    def jacobian(self):
        return [[derivative(rate, state) for state in self.terms] for rate in self.drift.values()]

    @cached_property
    def split(self):
        """F and V, at any state."""
        new = {state: self.read(rate) for state, rate in self.new.items()}
        rest = [("-", rate, self.drift[state]) for state, rate in new.items()]
        return [[[derivative(rate, state) for state in new] for rate in rates] for rates in (new.values(), rest)]

    def along_drift(self, function):
        return plus(*(times(rate, derivative(function, state)) for state, rate in self.drift.items()))

    def generator(self, function, *, shared=True):
        """Itô's formula. Unless `shared`, it makes the mistake of taking each state's motion for its own."""
        second = ZERO
        for x, (g, motion) in self.noise.items():
            for y, (h, other) in self.noise.items():
                if motion == other and (shared or x == y):
                    curvature = derivative(derivative(function, x), y)
                    second = plus(second, times(times(self.read(g), self.read(h)), curvature))
        return plus(self.along_drift(function), times(Fraction(1, 2), second))
