"""Small matrices as lists of rows: characteristic polynomials, the spectral radius, and stability."""

from fractions import Fraction
from itertools import zip_longest

from support.soundness.models.polynomials import Ratio, positive_zeros, value

MARGINAL = "an eigenvalue is on the imaginary axis"


def product(a, b):
    return [[sum(x * y for x, y in zip(row, column, strict=True)) for column in zip(*b, strict=True)] for row in a]


def trace(matrix):
    return sum(row[k] for k, row in enumerate(matrix))


def _shifted(matrix, by):
    return [[entry + by if i == j else entry for j, entry in enumerate(row)] for i, row in enumerate(matrix)]


def _leverrier(matrix):
    """det(xI − M) from the constant term up, and the adjugate of −M."""
    coefficients, step = [Fraction(1)], [[Fraction(0)] * len(matrix) for _ in matrix]
    for k in range(1, len(matrix) + 1):
        adjugate = _shifted(step, coefficients[-1])
        step = product(matrix, adjugate)
        coefficients.append(-trace(step) / k)
    return coefficients[::-1], adjugate


def charpoly(matrix):
    return _leverrier(matrix)[0]


def determinant(matrix):
    return (-1) ** len(matrix) * charpoly(matrix)[0]


def inverse(matrix):
    coefficients, adjugate = _leverrier(matrix)
    return [[-entry / coefficients[0] for entry in row] for row in adjugate]


def spectral_radius(matrix):
    """Of a matrix with no negative entry, where it is itself an eigenvalue."""
    return max(positive_zeros(Ratio(charpoly(matrix))), default=Fraction(0))


def stable(polynomial):
    """True if every root has a negative real part, False if one has a positive real part, and otherwise MARGINAL."""
    if (found := _routh(polynomial)) is not None:
        return found
    moved = value(polynomial, Ratio() + Fraction(1, 10**50))
    return MARGINAL if _routh(moved.top) else False


def _routh(polynomial):
    """Whether the first column of Routh's table is positive. None if a zero comes before any negative entry."""
    upper, lower = polynomial[::-2], polynomial[-2::-2]
    while lower:
        if lower[0] <= 0:
            return None if lower[0] == 0 else False
        pairs = zip_longest(upper[1:], lower[1:], fillvalue=0)
        upper, lower = lower, [a - upper[0] * b / lower[0] for a, b in pairs]
    return True
