"""Real numbers: Fractions where they suffice, otherwise 400 digits, in which a sum that cancels 180 of them is zero."""

from fractions import Fraction
from functools import total_ordering
from math import isqrt

import mpmath

mp = mpmath.mp.clone()
mp.dps = 400
_CANCELLED = 600  # bits


class Undefined(Exception):
    """There is no such value at this point: a denominator is zero, or an equilibrium does not exist."""


class Unknown(Exception):
    """The oracle cannot tell."""


def digits(number):
    if isinstance(number, Near):
        return number.digits
    return mp.mpf(number.numerator) / number.denominator if isinstance(number, Fraction) else mp.mpf(number)


def _binary(operation):
    def apply(self, other):
        if not isinstance(other, Near | Fraction | int):
            return NotImplemented
        return near(operation(self.digits, digits(other)))

    return apply


def _sum(a, b):
    total = a + b
    return total if total and mp.mag(total) > mp.mag(a) - _CANCELLED else 0


@total_ordering
class Near:
    """A number that is not zero, and is known only by its digits."""

    def __init__(self, value):
        self.digits = value

    __add__ = __radd__ = _binary(_sum)
    __sub__ = _binary(lambda a, b: _sum(a, -b))
    __rsub__ = _binary(lambda a, b: _sum(b, -a))
    __mul__ = __rmul__ = _binary(lambda a, b: a * b)
    __truediv__ = _binary(lambda a, b: a / b)
    __rtruediv__ = _binary(lambda a, b: b / a)

    def __neg__(self):
        return Near(-self.digits)

    def __abs__(self):
        return Near(abs(self.digits))

    def __eq__(self, other):
        return not isinstance(self - other, Near)

    def __lt__(self, other):
        return digits(self - other) < 0

    def __str__(self):
        return mp.nstr(self.digits, 20)


def near(value):
    value = digits(value)
    return Near(value) if value else Fraction(0)


def sign(number):
    return Fraction((number > 0) - (number < 0))


def sqrt(number):
    if number < 0:
        raise Undefined("a root is not real")
    if isinstance(number, Fraction):
        root = Fraction(isqrt(number.numerator), isqrt(number.denominator))
        if root * root == number:
            return root
    return near(mp.sqrt(digits(number)))


def log(number):
    if number <= 0:
        raise Undefined("a logarithm is not real")
    return Fraction(0) if number == 1 else near(mp.log(digits(number)))


def exp(number):
    if abs(number) > 10**6:
        raise Unknown
    return near(mp.exp(digits(number)))


def power(base, exponent):
    if not isinstance(exponent, Fraction) or exponent.denominator != 1:
        return exp(exponent * log(base))
    product = Fraction(1)
    for _ in range(abs(exponent.numerator)):
        product = product * base
    return product if exponent >= 0 else 1 / product
