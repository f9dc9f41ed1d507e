"""Time averages of polynomials, exactly, where the equations of the moments close.

With an affine drift and g gᵀ of degree 2 at most, L takes each monomial to a polynomial of no higher degree. The means
m of the monomials then solve m' = M m + b, and if M is stable they tend to −M⁻¹b.
"""

import numpy as np
from sympy import Add, Expr, Matrix, Mul, Poly, S

from derive import ito
from derive.algebra import cancel
from derive.model.model import TIME, Model

_MOST = 60  # monomials
Powers = tuple[int, ...]


def mean_by_moments(model: Model, observable: Expr) -> Expr | None:
    """None where the moments do not close or do not settle, or where paths can leave the domain."""
    wanted = _terms(observable, model)
    if wanted is None or not _is_affine(model):
        return None
    n, degree = len(model.states), max(map(sum, wanted))
    todo, rows = list(wanted), dict[Powers, dict[Powers, Expr]]()
    if not all(x.is_nonnegative for x in model.states):  # the mean of an odd power may settle while paths do not
        todo += [tuple((degree + degree % 2) * (i == j) for j in range(n)) for i in range(n)]
    while todo:
        if any(powers := todo.pop()) and powers not in rows:
            monomial = Mul(*(x**k for x, k in zip(model.states, powers, strict=True)))
            row = _terms(ito.generator(model, monomial), model)
            if row is None or len(rows) == _MOST:
                return None
            rows[powers] = row
            todo += row
    matrix = Matrix([[row.get(powers, 0) for powers in rows] for row in rows.values()])
    roots = np.linalg.eigvals(np.array(matrix, float)) if rows else np.array([-1.0])
    if roots.real.max() >= -1e-10 * np.abs(roots).max():
        return None
    solved = matrix.solve(Matrix([-row.get((0,) * n, S.Zero) for row in rows.values()])) if rows else []
    means = dict(zip(rows, solved, strict=True))
    return Add(*(coefficient * means.get(powers, S.One) for powers, coefficient in wanted.items()))


def _terms(expression: Expr, model: Model) -> dict[Powers, Expr] | None:
    if not expression.is_polynomial(*model.states) and expression.is_rational_function(*model.states):
        expression = cancel(expression)
    if expression.has(TIME) or not expression.is_polynomial(*model.states):
        return None
    return dict(Poly(expression, *model.states).terms())


def _is_affine(model: Model) -> bool:
    """Whether the degrees are low enough, and at the zero of a positive state its noise is off and its drift inward."""
    square, signed = ito.diffusion(model), [k for k, x in enumerate(model.states) if not x.is_nonnegative]
    for i, x in enumerate(model.states):
        drift, variance = _terms(model.drift[i], model), _terms(square[i, i], model)
        if drift is None or variance is None or max(map(sum, drift)) > 1 or max(map(sum, variance)) > 2:
            return False
        at_zero = [(powers, c) for powers, c in drift.items() if not powers[i] and c != 0]
        outward = any(c < 0 or any(powers[k] for k in signed) for powers, c in at_zero)
        if x.is_nonnegative and (outward or any(c != 0 for powers, c in variance.items() if not powers[i])):
            return False
    return True
