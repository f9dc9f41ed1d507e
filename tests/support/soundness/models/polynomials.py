"""Rational functions of one unknown, and their positive zeros. A polynomial is a list, from the constant term up."""

from fractions import Fraction
from itertools import pairwise, zip_longest

from support.soundness.models.reals import Unknown, digits, mp, near, sqrt

_ZERO, _ONE = Fraction(0), Fraction(1)


def value(polynomial, x):
    total = 0
    for coefficient in reversed(polynomial):
        total = total * x + coefficient
    return total


def _trimmed(p):
    while p and p[-1] == 0:
        p = p[:-1]
    return p


def _sum(p, q):
    return _trimmed([a + b for a, b in zip_longest(p, q, fillvalue=_ZERO)])


def _product(p, q):
    product = [_ZERO] * (len(p) + len(q) - 1)
    for i, a in enumerate(p):
        for j, b in enumerate(q):
            product[i + j] += a * b
    return _trimmed(product)


def _divided(p, q):
    quotient, rest = [], list(p)
    while len(rest) >= len(q):
        quotient.append(factor := rest.pop() / q[-1])
        for k in range(1, len(q)):
            rest[-k] -= factor * q[-k - 1]
    return quotient[::-1], _trimmed(rest)


def _slope(p):
    return [k * coefficient for k, coefficient in enumerate(p)][1:]


class Ratio:
    """A quotient of polynomials in lowest terms. Without arguments, the unknown itself."""

    def __init__(self, top=(_ZERO, _ONE), bottom=(_ONE,)):
        if not bottom:
            raise ZeroDivisionError
        common, rest = bottom, top
        while rest and len(common) > 1:
            common, rest = rest, _divided(common, rest)[1]
        if len(common) > 1:
            common = [coefficient / common[-1] for coefficient in common]
            top, bottom = _divided(top, common)[0], _divided(bottom, common)[0]
        self.top, self.bottom = list(top), list(bottom)

    def __add__(self, other):
        other = _ratio(other)
        top = _sum(_product(self.top, other.bottom), _product(other.top, self.bottom))
        return Ratio(top, _product(self.bottom, other.bottom))

    def __mul__(self, other):
        other = _ratio(other)
        return Ratio(_product(self.top, other.top), _product(self.bottom, other.bottom))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __truediv__(self, other):
        other = _ratio(other)
        return self * Ratio(other.bottom, other.top)

    def __rtruediv__(self, other):
        return _ratio(other) / self


def _ratio(thing):
    return thing if isinstance(thing, Ratio) else Ratio(_trimmed([_ONE * thing]))


def positive_zeros(function):
    """The distinct positive zeros of a Ratio or a constant, from the least. None if it is zero everywhere."""
    top = _ratio(function).top
    return _roots(top) if top else None


def _roots(p):
    """Between two turning points there is one root if the signs differ, and none otherwise."""
    while p[0] == 0:
        p = p[1:]
    if len(p) <= 3:
        return sorted(root for root in _by_formula(*p) if root > 0)
    low, high = (1 + max(abs(coefficient / end) for coefficient in p) for end in (p[0], p[-1]))
    ends = [1 / low, *(turn for turn in _roots(_slope(p)) if 1 / low < turn < high), high]
    heights = [(x, value(p, x)) for x in ends]
    simple = [_refined(p, a, b, fa < 0) for (a, fa), (b, fb) in pairwise(heights) if fa * fb < 0]
    return sorted([*simple, *(x for x, height in heights if height == 0)])


def _by_formula(c, b=None, a=None):
    if a is None:
        return [] if b is None else [-c / b]
    if (discriminant := b * b - 4 * a * c) <= 0:
        return [-b / (2 * a)] if discriminant == 0 else []
    large = -(b + (1 if b > 0 else -1) * sqrt(discriminant)) / 2
    return [large / a, c / large]


def _refined(p, low, high, rising):
    """Newton's method, kept within the bracket by bisection."""
    p, low, high = [digits(coefficient) for coefficient in p], digits(low), digits(high)
    slope, x = _slope(p), mp.sqrt(low * high)
    for _ in range(2000):
        height = value(p, x)
        step = height / value(slope, x)
        if abs(step) <= mp.ldexp(x, -900):
            return near(x - step)
        low, high = (x, high) if (height < 0) == rising else (low, x)
        x = x - step if high < 2 * low and low < x - step < high else mp.sqrt(low * high)
    raise Unknown
