# Written by `epiproof generate`. Do not edit: generating again replaces this file.
"""SEIQR with quarantine-adjusted incidence and imperfect vaccination.

F. Li, X. Meng, X. Wang, Analysis and Numerical Simulations of a Stochastic SEIQR Epidemic System with
Quarantine-Adjusted Incidence and Imperfect Vaccination, Computational and Mathematical Methods in Medicine 2018,
Article ID 7873902, doi:10.1155/2018/7873902

`p` maps each parameter's name to a number or an array; `x` has the shape (..., n), in the order of STATES.
Everything broadcasts, and a row is NaN where the thing does not exist. A large batch runs compiled, on every
core; `compiled` and `threads` override that.
"""

# fmt: off
# ruff: noqa: E501, RUF022, RUF100

import numpy as np

from ._runtime.inputs import Array, Parameters, States
from ._runtime.kernel import Result, Signature, Values
from ._runtime.paths.simulator import Formulas, Simulator

__all__ = [
    "STATES", "PARAMETERS", "MOTIONS", "VALUES", "drift", "noise", "jacobian", "simulate", "R1", "R_extinction",
    "R_stationary", "LV_existence", "LV_extinction", "LV_persistence", "LV_stationary",
]

STATES: tuple[str, ...] = ("S", "E", "I", "Q", "R")
PARAMETERS: tuple[str, ...] = (
    "Lambda", "delta", "beta", "p", "mu", "sigma1", "alpha", "sigma2", "lambda", "epsilon1", "gamma", "sigma3",
    "varphi", "epsilon2", "sigma4", "sigma5",
)
MOTIONS: tuple[str, ...] = ("B1", "B2", "B3", "B4", "B5")
VALUES: dict[str, dict[str, float]] = {
    "figure1": {
        "Lambda": 2.0, "mu": 0.55, "beta": 0.25, "gamma": 0.2, "alpha": 2.5, "delta": 0.5, "p": 0.5, "epsilon1": 0.1,
        "epsilon2": 0.1, "lambda": 0.18, "varphi": 0.15, "sigma1": 0.15, "sigma2": 1.0, "sigma3": 1.0, "sigma4": 0.5,
        "sigma5": 0.25, "S": 0.3, "E": 0.3, "I": 0.3, "Q": 0.3, "R": 0.3,
    },
    "figure2": {
        "Lambda": 0.3, "mu": 0.1, "beta": 1.5, "gamma": 0.2, "alpha": 0.3, "delta": 0.1, "p": 0.2, "epsilon1": 0.05,
        "epsilon2": 0.05, "lambda": 0.18, "varphi": 0.15, "sigma1": 0.03, "sigma2": 0.03, "sigma3": 0.03,
        "sigma4": 0.03, "sigma5": 0.03, "S": 0.5, "E": 0.5, "I": 0.5, "Q": 0.5, "R": 0.5,
    },
    "figure3a": {
        "Lambda": 0.2, "mu": 0.55, "beta": 2.65, "gamma": 0.2, "alpha": 2.5, "delta": 0.1, "p": 0.1, "epsilon1": 0.1,
        "epsilon2": 0.1, "lambda": 0.18, "varphi": 0.15, "sigma1": 0.0, "sigma2": 0.0, "sigma3": 0.0, "sigma4": 0.0,
        "sigma5": 0.0, "S": 0.1, "E": 0.1, "I": 0.1, "Q": 0.1, "R": 0.1,
    },
    "figure3b": {
        "Lambda": 0.2, "mu": 0.55, "beta": 2.65, "gamma": 0.2, "alpha": 2.5, "delta": 0.1, "p": 0.1, "epsilon1": 0.1,
        "epsilon2": 0.1, "lambda": 0.18, "varphi": 0.15, "sigma1": 0.15, "sigma2": 1.0, "sigma3": 1.0, "sigma4": 0.5,
        "sigma5": 0.25, "S": 0.1, "E": 0.1, "I": 0.1, "Q": 0.1, "R": 0.1,
    },
}

_model = Signature(STATES, PARAMETERS)


@_model.formula(
    inputs=(
        "S", "E", "I", "Q", "R", "Lambda", "delta", "beta", "p", "mu", "alpha", "lambda", "epsilon1", "gamma", "varphi",
        "epsilon2",
    ),
    shape=(5,),
)
def _drift(values: Values) -> Result:
    """The arithmetic of `drift`. 53 operations."""
    (S, E, I, Q, R, Lambda, delta, beta, p, mu, alpha, lambda_, epsilon1, gamma, varphi, epsilon2) = values
    t1 = 1 / (E + I + R + S)
    t2 = 1 - delta
    t3 = 1 - p
    result1 = Lambda - S * (mu + delta * p) - I * S * beta * t1 * t2 - delta * I * S * beta * t1 * t3
    result2 = I * S * beta * t1 * t2 + delta * I * S * beta * t1 * t3 - E * (alpha + mu)
    result3 = E * alpha - I * (epsilon1 + gamma + lambda_ + mu)
    result4 = I * lambda_ - Q * (epsilon2 + mu + varphi)
    result5 = I * gamma + Q * varphi + delta * p * S - R * mu
    return True, (result1, result2, result3, result4, result5)


def drift(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The drift f, of shape (..., n).

        S' = -I*S*beta*delta*(1 - p)/(E + I + R + S) - I*S*beta*(1 - delta)/(E + I + R + S) + Lambda - S*(delta*p
            + mu)
        E' = -E*(alpha + mu) + I*S*beta*delta*(1 - p)/(E + I + R + S) + I*S*beta*(1 - delta)/(E + I + R + S)
        I' = E*alpha - I*(epsilon1 + gamma + lambda + mu)
        Q' = I*lambda - Q*(epsilon2 + mu + varphi)
        R' = I*gamma + Q*varphi - R*mu + S*delta*p
    """
    return _drift(x, p, compiled, threads)


@_model.formula(inputs=("S", "E", "I", "Q", "R", "sigma1", "sigma2", "sigma3", "sigma4", "sigma5"), shape=(5, 5))
def _noise(values: Values) -> Result:
    """The arithmetic of `noise`. 5 operations."""
    (S, E, I, Q, R, sigma1, sigma2, sigma3, sigma4, sigma5) = values
    result1 = S * sigma1
    result7 = E * sigma2
    result13 = I * sigma3
    result19 = Q * sigma4
    result25 = R * sigma5
    return True, (
        result1, 0.0, 0.0, 0.0, 0.0, 0.0, result7, 0.0, 0.0, 0.0, 0.0, 0.0, result13, 0.0, 0.0, 0.0, 0.0, 0.0, result19,
        0.0, 0.0, 0.0, 0.0, 0.0, result25,
    )


def noise(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The noise matrix g, of shape (..., n, motions), with a column for each of MOTIONS.

        g[S, B1] = S*sigma1
        g[E, B2] = E*sigma2
        g[I, B3] = I*sigma3
        g[Q, B4] = Q*sigma4
        g[R, B5] = R*sigma5
    """
    return _noise(x, p, compiled, threads)


@_model.formula(
    inputs=(
        "S", "E", "I", "R", "delta", "beta", "p", "mu", "alpha", "lambda", "epsilon1", "gamma", "varphi", "epsilon2",
    ),
    shape=(5, 5),
)
def _jacobian(values: Values) -> Result:
    """The arithmetic of `jacobian`. 80 operations."""
    (S, E, I, R, delta, beta, p, mu, alpha, lambda_, epsilon1, gamma, varphi, epsilon2) = values
    t1 = E + I + R + S
    t2 = 1 / t1
    t3 = 1 - delta
    t4 = 1 / t1**2
    t5 = I * S * beta * t4 * t3
    t6 = 1 - p
    t7 = delta * I * S * beta * t4 * t6
    result1 = t5 + t7 - mu - delta * p - I * beta * t2 * t3 - delta * I * beta * t2 * t6
    result2 = t5 + t7
    result3 = t5 + t7 - S * beta * t2 * t3 - delta * S * beta * t2 * t6
    t8 = -I * S * beta * t4 * t3
    t9 = -delta * I * S * beta * t4 * t6
    result6 = I * beta * t2 * t3 + delta * I * beta * t2 * t6 + t8 + t9
    result7 = t8 + t9 - alpha - mu
    result8 = S * beta * t2 * t3 + delta * S * beta * t2 * t6 + t8 + t9
    result10 = t8 + t9
    result13 = -epsilon1 - gamma - lambda_ - mu
    result19 = -epsilon2 - mu - varphi
    result21 = delta * p
    result25 = -mu
    return True, (
        result1, result2, result3, 0.0, result2, result6, result7, result8, 0.0, result10, 0.0, alpha, result13, 0.0,
        0.0, 0.0, 0.0, lambda_, result19, 0.0, result21, 0.0, gamma, varphi, result25,
    )


def jacobian(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The Jacobian Df, of shape (..., n, n): entry (i, j) is the derivative of fᵢ by the j-th state."""
    return _jacobian(x, p, compiled, threads)


def _euler(values: Values) -> Result:
    """One step of the scheme `euler`, of length h, with the standard normals z."""
    (
        S, E, I, Q, R, Lambda, delta, beta, p, mu, sigma1, alpha, sigma2, lambda_, epsilon1, gamma, sigma3, varphi,
        epsilon2, sigma4, sigma5, h_, z1_, z2_, z3_, z4_, z5_,
    ) = values
    c1 = 1 - h_ * (mu + delta * p)
    t1 = np.sqrt(h_)
    c2 = sigma1 * t1
    t2 = 1 - delta
    t3 = 1 - p
    c3 = -beta * h_ * t2 - delta * beta * h_ * t3
    r1 = 1 / (E + I + R + S)
    c4 = Lambda * h_
    c5 = 1 - h_ * (alpha + mu)
    c6 = sigma2 * t1
    c7 = beta * h_ * t2 + delta * beta * h_ * t3
    c8 = 1 - h_ * (epsilon1 + gamma + lambda_ + mu)
    c9 = sigma3 * t1
    c10 = alpha * h_
    c11 = 1 - h_ * (epsilon2 + mu + varphi)
    c12 = sigma4 * t1
    c13 = h_ * lambda_
    c14 = 1 - h_ * mu
    c15 = sigma5 * t1
    c16 = gamma * h_
    c17 = h_ * varphi
    c18 = delta * p * h_
    result1 = c4 + S * (c1 + c2 * z1_ + c3 * r1 * I)
    result2 = E * (c5 + c6 * z2_) + c7 * r1 * I * S
    result3 = c10 * E + I * (c8 + c9 * z3_)
    result4 = c13 * I + Q * (c11 + c12 * z4_)
    result5 = c16 * I + c17 * Q + c18 * S + R * (c14 + c15 * z5_)
    return True, (result1, result2, result3, result4, result5)


_euler_step = Formulas(
    (
        "S", "E", "I", "Q", "R", "Lambda", "delta", "beta", "p", "mu", "sigma1", "alpha", "sigma2", "lambda",
        "epsilon1", "gamma", "sigma3", "varphi", "epsilon2", "sigma4", "sigma5", "h'", "z1'", "z2'", "z3'", "z4'",
        "z5'",
    ),
    _euler,
    order=0.5,
    notes=(),
)


def _milstein(values: Values) -> Result:
    """One step of the scheme `milstein`, of length h, with the standard normals z."""
    (
        S, E, I, Q, R, Lambda, delta, beta, p, mu, sigma1, alpha, sigma2, lambda_, epsilon1, gamma, sigma3, varphi,
        epsilon2, sigma4, sigma5, h_, z1_, z2_, z3_, z4_, z5_,
    ) = values
    t1 = np.sqrt(h_)
    c1 = sigma1 * t1
    t2 = sigma1**2
    c2 = h_ * t2 / 2
    c3 = 1 - h_ * (mu + delta * p) - h_ * t2 / 2
    t3 = 1 - delta
    t4 = 1 - p
    c4 = -beta * h_ * t3 - delta * beta * h_ * t4
    r1 = 1 / (E + I + R + S)
    c5 = Lambda * h_
    c6 = sigma2 * t1
    t5 = sigma2**2
    c7 = h_ * t5 / 2
    c8 = 1 - h_ * (alpha + mu) - h_ * t5 / 2
    c9 = beta * h_ * t3 + delta * beta * h_ * t4
    c10 = sigma3 * t1
    t6 = sigma3**2
    c11 = h_ * t6 / 2
    c12 = 1 - h_ * (epsilon1 + gamma + lambda_ + mu) - h_ * t6 / 2
    c13 = alpha * h_
    c14 = sigma4 * t1
    t7 = sigma4**2
    c15 = h_ * t7 / 2
    c16 = 1 - h_ * (epsilon2 + mu + varphi) - h_ * t7 / 2
    c17 = h_ * lambda_
    c18 = sigma5 * t1
    t8 = sigma5**2
    c19 = h_ * t8 / 2
    c20 = 1 - h_ * mu - h_ * t8 / 2
    c21 = gamma * h_
    c22 = h_ * varphi
    c23 = delta * p * h_
    result1 = c5 + S * (c3 + z1_ * (c1 + c2 * z1_) + c4 * r1 * I)
    result2 = E * (c8 + z2_ * (c6 + c7 * z2_)) + c9 * r1 * I * S
    result3 = c13 * E + I * (c12 + z3_ * (c10 + c11 * z3_))
    result4 = c17 * I + Q * (c16 + z4_ * (c14 + c15 * z4_))
    result5 = c21 * I + c22 * Q + c23 * S + R * (c20 + z5_ * (c18 + c19 * z5_))
    return True, (result1, result2, result3, result4, result5)


_milstein_step = Formulas(
    (
        "S", "E", "I", "Q", "R", "Lambda", "delta", "beta", "p", "mu", "sigma1", "alpha", "sigma2", "lambda",
        "epsilon1", "gamma", "sigma3", "varphi", "epsilon2", "sigma4", "sigma5", "h'", "z1'", "z2'", "z3'", "z4'",
        "z5'",
    ),
    _milstein,
    order=1.0,
    notes=(),
)


def _log(values: Values) -> Result:
    """One step of the scheme `log`, of length h, with the standard normals z."""
    (
        S, E, I, Q, R, Lambda, delta, beta, p, mu, sigma1, alpha, sigma2, lambda_, epsilon1, gamma, sigma3, varphi,
        epsilon2, sigma4, sigma5, h_, z1_, z2_, z3_, z4_, z5_,
    ) = values
    c1 = Lambda * h_ / 2
    t1 = -h_ * mu
    c2 = t1 - h_ * sigma1**2 / 2 - delta * p * h_
    t2 = np.sqrt(h_)
    c3 = sigma1 * t2
    t3 = 1 - delta
    t4 = 1 - p
    c4 = -beta * h_ * t3 - delta * beta * h_ * t4
    r1 = 1 / (E + I + R + S)
    e1 = np.exp(c2 + c3 * z1_ + c4 * r1 * I)
    c5 = beta * h_ * t3 / 2 + delta * beta * h_ * t4 / 2
    c6 = t1 - alpha * h_ - h_ * sigma2**2 / 2
    c7 = sigma2 * t2
    e2 = np.exp(c6 + c7 * z2_)
    c8 = alpha * h_ / 2
    c9 = t1 - epsilon1 * h_ - gamma * h_ - h_ * lambda_ - h_ * sigma3**2 / 2
    c10 = sigma3 * t2
    e3 = np.exp(c9 + c10 * z3_)
    c11 = h_ * lambda_ / 2
    c12 = t1 - epsilon2 * h_ - h_ * varphi - h_ * sigma4**2 / 2
    c13 = sigma4 * t2
    e4 = np.exp(c12 + c13 * z4_)
    c14 = gamma * h_ / 2
    c15 = h_ * varphi / 2
    c16 = delta * p * h_ / 2
    c17 = t1 - h_ * sigma5**2 / 2
    c18 = sigma5 * t2
    e5 = np.exp(c17 + c18 * z5_)
    result1 = c1 + e1 * (c1 + S)
    t5 = c5 * r1 * I * S
    result2 = e2 * (E + t5) + t5
    t6 = c8 * E
    result3 = t6 + e3 * (I + t6)
    t7 = c11 * I
    result4 = t7 + e4 * (Q + t7)
    t8 = c14 * I
    t9 = c15 * Q
    t10 = c16 * S
    result5 = t8 + t9 + t10 + e5 * (R + t8 + t9 + t10)
    return True, (result1, result2, result3, result4, result5)


_log_step = Formulas(
    (
        "S", "E", "I", "Q", "R", "Lambda", "delta", "beta", "p", "mu", "sigma1", "alpha", "sigma2", "lambda",
        "epsilon1", "gamma", "sigma3", "varphi", "epsilon2", "sigma4", "sigma5", "h'", "z1'", "z2'", "z3'", "z4'",
        "z5'",
    ),
    _log,
    order=1.0,
    notes=(),
)


_simulator = Simulator(
    states=STATES,
    parameters=(
        "Lambda", "delta", "beta", "p", "mu", "sigma1", "alpha", "sigma2", "lambda", "epsilon1", "gamma", "sigma3",
        "varphi", "epsilon2", "sigma4", "sigma5",
    ),
    real=(),
    motions=len(MOTIONS),
    schemes={"euler": _euler_step, "milstein": _milstein_step, "log": _log_step},
)
simulate = _simulator.simulate


@_model.formula(inputs=("delta", "beta", "p", "mu", "alpha", "lambda", "epsilon1", "gamma"), shape=())
def _R1(values: Values) -> Result:
    """The arithmetic of `R1`. 14 operations."""
    (delta, beta, p, mu, alpha, lambda_, epsilon1, gamma) = values
    result1 = (
        alpha * beta * mu * (1 - delta * p) / ((alpha + mu) * (mu + delta * p) * (epsilon1 + gamma + lambda_ + mu))
    )
    return True, (result1,)


def R1(p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `R1`.

        mu*(1 - delta*p)*beta*alpha/((delta*p + mu)*(alpha + mu)*(lambda + epsilon1 + gamma + mu))
    """
    return _R1(None, p, compiled, threads)


@_model.formula(
    inputs=("delta", "beta", "p", "mu", "alpha", "sigma2", "lambda", "epsilon1", "gamma", "sigma3"),
    shape=(),
)
def _R_extinction(values: Values) -> Result:
    """The arithmetic of `R_extinction`. 21 operations."""
    (delta, beta, p, mu, alpha, sigma2, lambda_, epsilon1, gamma, sigma3) = values
    t1 = alpha + mu
    result1 = (
        2 * alpha * beta * (1 - delta * p) * t1 / np.minimum(alpha**2 * sigma2**2 / 2, t1**2 * (epsilon1 + gamma
        + lambda_ + mu + sigma3**2 / 2))
    )
    return True, (result1,)


def R_extinction(p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `R_extinction`.

        2*alpha*(1 - delta*p)*beta*(alpha + mu)/min((lambda + epsilon1 + gamma + mu + sigma3^2/2)*(alpha + mu)^2,
            alpha^2*sigma2^2/2)
    """
    return _R_extinction(None, p, compiled, threads)


@_model.formula(
    inputs=("delta", "beta", "p", "mu", "sigma1", "alpha", "sigma2", "lambda", "epsilon1", "gamma", "sigma3"),
    shape=(),
)
def _R_stationary(values: Values) -> Result:
    """The arithmetic of `R_stationary`. 23 operations."""
    (delta, beta, p, mu, sigma1, alpha, sigma2, lambda_, epsilon1, gamma, sigma3) = values
    result1 = (
        alpha * beta * mu * (1 - delta * p) / ((alpha + mu + sigma2**2 / 2) * (mu + sigma1**2 / 2 + delta * p)
        * (epsilon1 + gamma + lambda_ + mu + sigma3**2 / 2))
    )
    return True, (result1,)


def R_stationary(p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `R_stationary`.

        mu*(1 - delta*p)*beta*alpha/((delta*p + mu + sigma1^2/2)*(alpha + mu + sigma2^2/2)*(lambda + epsilon1 +
            gamma + mu + sigma3^2/2))
    """
    return _R_stationary(None, p, compiled, threads)


@_model.formula(
    inputs=(
        "S", "E", "I", "Q", "R", "Lambda", "delta", "beta", "p", "mu", "sigma1", "alpha", "sigma2", "lambda",
        "epsilon1", "gamma", "sigma3", "varphi", "epsilon2", "sigma4", "sigma5",
    ),
    shape=(),
)
def _LV_existence(values: Values) -> Result:
    """The arithmetic of `LV_existence`. 87 operations."""
    (
        S, E, I, Q, R, Lambda, delta, beta, p, mu, sigma1, alpha, sigma2, lambda_, epsilon1, gamma, sigma3, varphi,
        epsilon2, sigma4, sigma5,
    ) = values
    t1 = 1 / (E + I + R + S)
    t2 = 1 - delta
    t3 = 1 - p
    result1 = (
        sigma1**2 / 2 + sigma2**2 / 2 + sigma3**2 / 2 + sigma4**2 / 2 + sigma5**2 / 2 + (1 - 1 / E) * (I * S * beta * t1
        * t2 + delta * I * S * beta * t1 * t3 - E * (alpha + mu)) + (1 - 1 / I) * (E * alpha - I * (epsilon1 + gamma
        + lambda_ + mu)) + (1 - 1 / Q) * (I * lambda_ - Q * (epsilon2 + mu + varphi)) + (1 - 1 / R) * (I * gamma + Q
        * varphi + delta * p * S - R * mu) + (1 - 1 / S) * (Lambda - S * (mu + delta * p) - I * S * beta * t1 * t2
        - delta * I * S * beta * t1 * t3)
    )
    return True, (result1,)


def LV_existence(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `LV_existence`.

        L(Vhat)
    """
    return _LV_existence(x, p, compiled, threads)


@_model.formula(
    inputs=("S", "E", "I", "R", "delta", "beta", "p", "mu", "alpha", "sigma2", "lambda", "epsilon1", "gamma", "sigma3"),
    shape=(),
)
def _LV_extinction(values: Values) -> Result:
    """The arithmetic of `LV_extinction`. 52 operations."""
    (S, E, I, R, delta, beta, p, mu, alpha, sigma2, lambda_, epsilon1, gamma, sigma3) = values
    t1 = E * alpha
    t2 = alpha + mu
    t3 = t1 + I * t2
    t4 = 1 / t3
    t5 = 1 / (E + I + R + S)
    t6 = 1 / t3**2
    result1 = (
        alpha * t4 * (I * S * beta * t5 * (1 - delta) + delta * I * S * beta * t5 * (1 - p) - E * t2) + t4 * t2 * (t1
        - I * (epsilon1 + gamma + lambda_ + mu)) + I**2 * sigma3**2 * t6 * t2 * (-alpha - mu) / 2 - E**2 * alpha**2
        * sigma2**2 * t6 / 2
    )
    return True, (result1,)


def LV_extinction(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `LV_extinction`.

        L(V0)
    """
    return _LV_extinction(x, p, compiled, threads)


@_model.formula(
    inputs=(
        "S", "E", "I", "Q", "R", "Lambda", "delta", "beta", "p", "mu", "sigma1", "alpha", "sigma2", "lambda",
        "epsilon1", "gamma", "sigma3", "varphi", "epsilon2",
    ),
    shape=(),
)
def _LV_persistence(values: Values) -> Result:
    """The arithmetic of `LV_persistence`. 98 operations."""
    (
        S, E, I, Q, R, Lambda, delta, beta, p, mu, sigma1, alpha, sigma2, lambda_, epsilon1, gamma, sigma3, varphi,
        epsilon2,
    ) = values
    t1 = sigma2**2
    t2 = 1 / (alpha + mu + t1 / 2)
    t3 = 1 / (E + I + R + S)
    t4 = 1 - delta
    t5 = 1 - p
    t6 = sigma3**2
    t7 = 1 / (epsilon1 + gamma + lambda_ + mu + t6 / 2)
    t8 = sigma1**2
    t9 = delta * p
    t10 = 1 / (mu + t8 / 2 + t9)
    result1 = (
        I * gamma + I * lambda_ + Q * varphi + (1 - Lambda * t2 / E) * (I * S * beta * t3 * t4 + delta * I * S * beta
        * t3 * t5 - E * (alpha + mu)) + (1 - Lambda * t7 / I) * (E * alpha - I * (epsilon1 + gamma + lambda_ + mu)) + (1
        - Lambda * t10 / S) * (Lambda - S * (mu + t9) - I * S * beta * t3 * t4 - delta * I * S * beta * t3 * t5) + delta
        * p * S + Lambda * t8 * t10 / 2 + Lambda * t1 * t2 / 2 + Lambda * t6 * t7 / 2 - Q * (epsilon2 + mu + varphi) - R
        * mu
    )
    return True, (result1,)


def LV_persistence(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `LV_persistence`.

        L(V1)
    """
    return _LV_persistence(x, p, compiled, threads)


@_model.formula(
    inputs=(
        "S", "E", "I", "Q", "R", "Lambda", "delta", "beta", "p", "mu", "sigma1", "alpha", "sigma2", "lambda",
        "epsilon1", "gamma", "sigma3", "varphi", "epsilon2", "sigma4", "sigma5", "Upsilon", "varrho",
    ),
    shape=(),
)
def _LV_stationary(values: Values) -> Result:
    """The arithmetic of `LV_stationary`. 178 operations."""
    (
        S, E, I, Q, R, Lambda, delta, beta, p, mu, sigma1, alpha, sigma2, lambda_, epsilon1, gamma, sigma3, varphi,
        epsilon2, sigma4, sigma5, Upsilon, varrho,
    ) = values
    t1 = sigma3**2
    t2 = 1 / (epsilon1 + gamma + lambda_ + mu + t1 / 2)
    N = E + I + Q + R + S
    t3 = varrho + 1
    t4 = N**t3
    t5 = t4 / N
    t6 = 1 / (E + I + R + S)
    t7 = 1 - delta
    t8 = 1 - p
    t9 = 1 / E
    t10 = sigma2**2
    t11 = 1 / (alpha + mu + t10 / 2)
    t12 = 1 / S
    t13 = sigma1**2
    t14 = delta * p
    t15 = 1 / (mu + t13 / 2 + t14)
    t16 = 1 / E**2
    t17 = 1 / N**2
    t18 = -t17 * t4
    t19 = t17 * t4 * t3
    t20 = 1 / S**2
    result1 = (
        (E * alpha - I * (epsilon1 + gamma + lambda_ + mu)) * (Upsilon * (1 - Lambda * t2 / I) + t5 + 1) + (I * lambda_
        - Q * (epsilon2 + mu + varphi)) * (Upsilon + t5 + 1 - 1 / Q) + (I * S * beta * t6 * t7 + delta * I * S * beta
        * t6 * t8 - E * (alpha + mu)) * (Upsilon * (1 - Lambda * t9 * t11) + t5 + 1 - t9) + (Upsilon + t5 + 1 - 1 / R)
        * (I * gamma + Q * varphi + delta * p * S - R * mu) + (Upsilon * (1 - Lambda * t12 * t15) + t5 + 1 - t12)
        * (Lambda - S * (mu + t14) - I * S * beta * t6 * t7 - delta * I * S * beta * t6 * t8) + E**2 * t10 * (t16 + t18
        + t19 + Lambda * Upsilon * t16 * t11) / 2 + I**2 * t1 * (t18 + t19 + Lambda * Upsilon * t2 / I**2) / 2 + Q**2
        * sigma4**2 * (1 / Q**2 + t18 + t19) / 2 + R**2 * sigma5**2 * (1 / R**2 + t18 + t19) / 2 + S**2 * t13 * (t20
        + t18 + t19 + Lambda * Upsilon * t20 * t15) / 2
    )
    return True, (result1,)


def LV_stationary(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `LV_stationary`.

        L(Vbar)

    `p` must also hold `Upsilon`, `varrho`.
    """
    return _LV_stationary(x, p, compiled, threads)
