"""What a claim means at one point of a system: each function of the language, computed from its definition."""

import operator
from fractions import Fraction
from functools import cached_property

from support.soundness.models import matrices, polynomials, reals
from support.soundness.models.formulas import parsed
from support.soundness.models.matrices import MARGINAL
from support.soundness.models.polynomials import Ratio, positive_zeros
from support.soundness.models.reals import Undefined, Unknown, near
from support.soundness.models.system import UNKNOWN

_RELATIONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
_RELATIONS |= {">": operator.gt, ">=": operator.ge}
_PLAIN = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": reals.power}
_PLAIN |= {"sqrt": reals.sqrt, "log": reals.log, "exp": reals.exp, "sign": reals.sign}
_PLAIN |= {"abs": abs, "min": min, "max": max, "[]": lambda *entries: list(entries)}
_PLAIN |= {"trace": matrices.trace, "det": matrices.determinant}
_PLAIN |= {"charpoly": lambda matrix, x: polynomials.value(matrices.charpoly(matrix), x)}
_STEP = Fraction(1, 10**120)


class Point:
    """A value for each name. Of several endemic equilibria, `endemic` is the one with the index `branch`."""

    def __init__(self, system, values, branch=0):
        self.system, self.values, self.branch = system, values, branch

    def moved(self, values):
        return Point(self.system, self.values | values, self.branch)

    def of(self, text):
        return self.value(self.system.read(text))

    def value(self, formula):
        """A number, a list, or for a statement True, False or MARGINAL."""
        if not isinstance(formula, tuple):
            return self.values[formula] if isinstance(formula, str) else formula
        kind, *operands = formula
        if kind in ("and", "or"):
            found, decisive = [self.value(operand) for operand in operands], kind == "or"
            return decisive if decisive in found else MARGINAL if MARGINAL in found else not decisive
        try:
            if plain := _PLAIN.get(kind) or _RELATIONS.get(kind):
                return plain(*map(self.value, operands))
            return getattr(self, f"_{kind}")(*operands)
        except ZeroDivisionError:
            raise Undefined("a denominator is zero") from None

    def _matrix(self, formulas):
        return [[self.value(entry) for entry in row] for row in formulas]

    def _at_rest(self):
        assert all(self.value(rate) == 0 for rate in self.system.drift.values()), "the oracle's rest point is none"
        return self

    def _without_disease(self):
        return self.moved({state: self.of(self.system.disease_free.get(state, "0")) for state in self.system.terms})

    def _on_curve(self, unknown):
        point = self.moved({UNKNOWN: unknown})
        for state, text in self.system.curve.items():
            point = point.moved({state: point.value(parsed(text))})
        return point

    @cached_property
    def free(self):
        return self._without_disease()._at_rest()

    @cached_property
    def equilibria(self):
        """Those at which every state is positive."""
        system = self.system
        zeros = system.curve and positive_zeros(self._on_curve(Ratio()).value(system.drift[system.balance]))
        if zeros is None:
            raise Unknown
        points = []
        for zero in zeros:
            try:
                points.append(self._on_curve(zero))
            except Undefined:  # a pole of the curve, where the states are not all positive
                continue
        return [point._at_rest() for point in points if all(point.values[state] > 0 for state in system.terms)]

    @property
    def infected(self):
        if not self.equilibria:
            raise Undefined("there is no endemic equilibrium")
        return self.equilibria[self.branch % len(self.equilibria)]

    @cached_property
    def reproduction_number(self):
        f, v = map(self.free._matrix, self.system.split)
        return matrices.spectral_radius(matrices.product(f, matrices.inverse(v)))

    # The functions of the language that need the model.

    def _R0(self):
        return self.reproduction_number

    def _disease_free(self, formula):
        return self.free.value(formula)

    def _endemic(self, formula):
        return self.infected.value(formula)

    def _endemic_count(self):
        return Fraction(len(self.equilibria))

    def _jacobian(self):
        return self._matrix(self.system.jacobian)

    def _stable(self, subject):
        if subject not in ("disease_free", "endemic"):
            return matrices.stable(matrices.charpoly(self.value(subject)))
        polynomial = matrices.charpoly((self.infected if subject == "endemic" else self.free)._jacobian())
        return matrices.stable(polynomial[1:] if self.system.size else polynomial)  # less the total's zero eigenvalue

    def _L(self, formula):
        return self.value(self.system.generator(formula))

    def _ddt(self, formula):
        return self.value(self.system.along_drift(formula))

    def _subs(self, formula, *pairs):
        return self.moved(dict(zip(pairs[::2], map(self.value, pairs[1::2]), strict=True))).value(formula)

    def _critical(self, name):
        """Where R0 is 1, F − V is singular. Its determinant is a rational function of the parameter."""
        f, v = map(self.moved({name: Ratio()})._without_disease()._matrix, self.system.split)
        difference = [list(map(operator.sub, *rows)) for rows in zip(f, v, strict=True)]
        zeros = positive_zeros(matrices.determinant(difference))
        if zeros is None:
            raise Unknown
        found = [zero for zero in zeros if self.moved({name: zero}).reproduction_number == 1]
        if len(found) != 1:
            raise Undefined(f"R0 is 1 at {len(found)} values of {name}")
        return found[0]

    def _elasticity(self, formula, name):
        """By a central difference, which is good to 200 digits."""
        below, above = (self.moved({name: self.values[name] * (1 + k * _STEP)}).value(formula) for k in (-1, 1))
        middle = self.value(formula)
        left, right = (near(gap / (_STEP * middle)) for gap in (middle - below, above - middle))
        if abs(left - right) > Fraction(1, 10**40):
            raise Undefined("there is a corner")
        return (left + right) / 2
