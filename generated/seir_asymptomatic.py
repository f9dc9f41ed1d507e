# Written by `epiproof generate`. Do not edit: generating again replaces this file.
"""SEIR with symptomatic and asymptomatic infectives.

Xinghao Wang, Liang Zhang and Jiajun Guo, Dynamics of a Deterministic and Stochastic
Susceptible-exposed-infectious-recovered Epidemic Model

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
    "STATES", "PARAMETERS", "MOTIONS", "VALUES", "drift", "noise", "jacobian", "simulate", "extinction_threshold",
    "persistence_threshold", "L_log_P", "LV1", "LV2", "LV3",
]

STATES: tuple[str, ...] = ("S", "E", "I1", "I2", "R")
PARAMETERS: tuple[str, ...] = (
    "Lambda", "beta", "mu", "sigma1", "epsilon", "sigma2", "p", "alpha", "r1", "sigma3", "q", "r2", "sigma4", "sigma5",
)
MOTIONS: tuple[str, ...] = ("B1", "B2", "B3", "B4", "B5")
VALUES: dict[str, dict[str, float]] = {
    "figure2": {
        "Lambda": 100000.0, "beta": 2.65e-08, "mu": 0.00714, "epsilon": 0.2, "p": 0.6834, "q": 0.3166, "alpha": 0.0009,
        "r1": 0.1029, "r2": 0.2978, "sigma1": 0.006, "sigma2": 0.1, "sigma3": 0.08, "sigma4": 0.08, "sigma5": 0.008,
        "S": 11081000.0, "E": 600.0, "I1": 410.0, "I2": 30.0, "R": 2.0,
    },
    "figure3": {
        "Lambda": 100000.0, "beta": 9.13e-11, "mu": 0.00714, "epsilon": 0.2, "p": 0.6834, "q": 0.3166, "alpha": 0.0009,
        "r1": 0.1029, "r2": 0.2978, "sigma1": 0.006, "sigma2": 0.1, "sigma3": 0.08, "sigma4": 0.08, "sigma5": 0.008,
        "S": 11081000.0, "E": 600.0, "I1": 410.0, "I2": 30.0, "R": 2.0,
    },
}

_model = Signature(STATES, PARAMETERS)


@_model.formula(
    inputs=("S", "E", "I1", "I2", "R", "Lambda", "beta", "mu", "epsilon", "p", "alpha", "r1", "q", "r2"),
    shape=(5,),
)
def _drift(values: Values) -> Result:
    """The arithmetic of `drift`. 28 operations."""
    (S, E, I1, I2, R, Lambda, beta, mu, epsilon, p, alpha, r1, q, r2) = values
    t1 = I1 + I2
    result1 = Lambda - S * mu - S * beta * t1
    result2 = S * beta * t1 - E * (epsilon + mu)
    result3 = E * epsilon * p - I1 * (alpha + mu + r1)
    result4 = E * epsilon * q - I2 * (alpha + mu + r2)
    result5 = I1 * r1 + I2 * r2 - R * mu
    return True, (result1, result2, result3, result4, result5)


def drift(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The drift f, of shape (..., n).

        S' = Lambda - S*beta*(I1 + I2) - S*mu
        E' = -E*(epsilon + mu) + S*beta*(I1 + I2)
        I1' = E*epsilon*p - I1*(alpha + mu + r1)
        I2' = E*epsilon*q - I2*(alpha + mu + r2)
        R' = I1*r1 + I2*r2 - R*mu
    """
    return _drift(x, p, compiled, threads)


@_model.formula(inputs=("S", "E", "I1", "I2", "R", "sigma1", "sigma2", "sigma3", "sigma4", "sigma5"), shape=(5, 5))
def _noise(values: Values) -> Result:
    """The arithmetic of `noise`. 5 operations."""
    (S, E, I1, I2, R, sigma1, sigma2, sigma3, sigma4, sigma5) = values
    result1 = S * sigma1
    result7 = E * sigma2
    result13 = I1 * sigma3
    result19 = I2 * sigma4
    result25 = R * sigma5
    return True, (
        result1, 0.0, 0.0, 0.0, 0.0, 0.0, result7, 0.0, 0.0, 0.0, 0.0, 0.0, result13, 0.0, 0.0, 0.0, 0.0, 0.0, result19,
        0.0, 0.0, 0.0, 0.0, 0.0, result25,
    )


def noise(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The noise matrix g, of shape (..., n, motions), with a column for each of MOTIONS.

        g[S, B1] = S*sigma1
        g[E, B2] = E*sigma2
        g[I1, B3] = I1*sigma3
        g[I2, B4] = I2*sigma4
        g[R, B5] = R*sigma5
    """
    return _noise(x, p, compiled, threads)


@_model.formula(inputs=("S", "I1", "I2", "beta", "mu", "epsilon", "p", "alpha", "r1", "q", "r2"), shape=(5, 5))
def _jacobian(values: Values) -> Result:
    """The arithmetic of `jacobian`. 13 operations."""
    (S, I1, I2, beta, mu, epsilon, p, alpha, r1, q, r2) = values
    t1 = I1 + I2
    result1 = -mu - beta * t1
    result3 = -S * beta
    result6 = beta * t1
    result7 = -epsilon - mu
    result8 = S * beta
    result12 = epsilon * p
    result13 = -alpha - mu - r1
    result17 = epsilon * q
    result19 = -alpha - mu - r2
    result25 = -mu
    return True, (
        result1, 0.0, result3, result3, 0.0, result6, result7, result8, result8, 0.0, 0.0, result12, result13, 0.0, 0.0,
        0.0, result17, 0.0, result19, 0.0, 0.0, 0.0, r1, r2, result25,
    )


def jacobian(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The Jacobian Df, of shape (..., n, n): entry (i, j) is the derivative of fᵢ by the j-th state."""
    return _jacobian(x, p, compiled, threads)


def _euler(values: Values) -> Result:
    """One step of the scheme `euler`, of length h, with the standard normals z."""
    (
        S, E, I1, I2, R, Lambda, beta, mu, sigma1, epsilon, sigma2, p, alpha, r1, sigma3, q, r2, sigma4, sigma5, h_,
        z1_, z2_, z3_, z4_, z5_,
    ) = values
    c1 = 1 - h_ * mu
    t1 = np.sqrt(h_)
    c2 = sigma1 * t1
    c3 = -beta * h_
    c4 = Lambda * h_
    c5 = 1 - h_ * (epsilon + mu)
    c6 = sigma2 * t1
    c7 = beta * h_
    c8 = 1 - h_ * (alpha + mu + r1)
    c9 = sigma3 * t1
    c10 = epsilon * h_ * p
    c11 = 1 - h_ * (alpha + mu + r2)
    c12 = sigma4 * t1
    c13 = epsilon * h_ * q
    c14 = sigma5 * t1
    c15 = h_ * r1
    c16 = h_ * r2
    t2 = I1 + I2
    result1 = c4 + S * (c1 + c2 * z1_ + c3 * t2)
    result2 = E * (c5 + c6 * z2_) + c7 * S * t2
    result3 = c10 * E + I1 * (c8 + c9 * z3_)
    result4 = c13 * E + I2 * (c11 + c12 * z4_)
    result5 = c15 * I1 + c16 * I2 + R * (c1 + c14 * z5_)
    return True, (result1, result2, result3, result4, result5)


_euler_step = Formulas(
    (
        "S", "E", "I1", "I2", "R", "Lambda", "beta", "mu", "sigma1", "epsilon", "sigma2", "p", "alpha", "r1", "sigma3",
        "q", "r2", "sigma4", "sigma5", "h'", "z1'", "z2'", "z3'", "z4'", "z5'",
    ),
    _euler,
    order=0.5,
    notes=(),
)


def _milstein(values: Values) -> Result:
    """One step of the scheme `milstein`, of length h, with the standard normals z."""
    (
        S, E, I1, I2, R, Lambda, beta, mu, sigma1, epsilon, sigma2, p, alpha, r1, sigma3, q, r2, sigma4, sigma5, h_,
        z1_, z2_, z3_, z4_, z5_,
    ) = values
    t1 = np.sqrt(h_)
    c1 = sigma1 * t1
    t2 = sigma1**2
    c2 = h_ * t2 / 2
    t3 = -h_ * mu
    c3 = t3 + 1 - h_ * t2 / 2
    c4 = -beta * h_
    c5 = Lambda * h_
    c6 = sigma2 * t1
    t4 = sigma2**2
    c7 = h_ * t4 / 2
    c8 = 1 - h_ * (epsilon + mu) - h_ * t4 / 2
    c9 = beta * h_
    c10 = sigma3 * t1
    t5 = sigma3**2
    c11 = h_ * t5 / 2
    c12 = 1 - h_ * (alpha + mu + r1) - h_ * t5 / 2
    c13 = epsilon * h_ * p
    c14 = sigma4 * t1
    t6 = sigma4**2
    c15 = h_ * t6 / 2
    c16 = 1 - h_ * (alpha + mu + r2) - h_ * t6 / 2
    c17 = epsilon * h_ * q
    c18 = sigma5 * t1
    t7 = sigma5**2
    c19 = h_ * t7 / 2
    c20 = t3 + 1 - h_ * t7 / 2
    c21 = h_ * r1
    c22 = h_ * r2
    t8 = I1 + I2
    result1 = c5 + S * (c3 + c4 * t8 + z1_ * (c1 + c2 * z1_))
    result2 = E * (c8 + z2_ * (c6 + c7 * z2_)) + c9 * S * t8
    result3 = c13 * E + I1 * (c12 + z3_ * (c10 + c11 * z3_))
    result4 = c17 * E + I2 * (c16 + z4_ * (c14 + c15 * z4_))
    result5 = c21 * I1 + c22 * I2 + R * (c20 + z5_ * (c18 + c19 * z5_))
    return True, (result1, result2, result3, result4, result5)


_milstein_step = Formulas(
    (
        "S", "E", "I1", "I2", "R", "Lambda", "beta", "mu", "sigma1", "epsilon", "sigma2", "p", "alpha", "r1", "sigma3",
        "q", "r2", "sigma4", "sigma5", "h'", "z1'", "z2'", "z3'", "z4'", "z5'",
    ),
    _milstein,
    order=1.0,
    notes=(),
)


def _log(values: Values) -> Result:
    """One step of the scheme `log`, of length h, with the standard normals z."""
    (
        S, E, I1, I2, R, Lambda, beta, mu, sigma1, epsilon, sigma2, p, alpha, r1, sigma3, q, r2, sigma4, sigma5, h_,
        z1_, z2_, z3_, z4_, z5_,
    ) = values
    c1 = Lambda * h_ / 2
    t1 = -h_ * mu
    c2 = t1 - h_ * sigma1**2 / 2
    t2 = np.sqrt(h_)
    c3 = sigma1 * t2
    c4 = -beta * h_
    t3 = I1 + I2
    e1 = np.exp(c2 + c3 * z1_ + c4 * t3)
    c5 = beta * h_ / 2
    c6 = t1 - epsilon * h_ - h_ * sigma2**2 / 2
    c7 = sigma2 * t2
    e2 = np.exp(c6 + c7 * z2_)
    c8 = epsilon * h_ * p / 2
    t4 = -alpha * h_
    c9 = t4 + t1 - h_ * r1 - h_ * sigma3**2 / 2
    c10 = sigma3 * t2
    e3 = np.exp(c9 + c10 * z3_)
    c11 = epsilon * h_ * q / 2
    c12 = t4 + t1 - h_ * r2 - h_ * sigma4**2 / 2
    c13 = sigma4 * t2
    e4 = np.exp(c12 + c13 * z4_)
    c14 = h_ * r1 / 2
    c15 = h_ * r2 / 2
    c16 = t1 - h_ * sigma5**2 / 2
    c17 = sigma5 * t2
    e5 = np.exp(c16 + c17 * z5_)
    result1 = c1 + e1 * (c1 + S)
    t5 = c5 * S * t3
    result2 = e2 * (E + t5) + t5
    t6 = c8 * E
    result3 = t6 + e3 * (I1 + t6)
    t7 = c11 * E
    result4 = t7 + e4 * (I2 + t7)
    t8 = c14 * I1
    t9 = c15 * I2
    result5 = t8 + t9 + e5 * (R + t8 + t9)
    return True, (result1, result2, result3, result4, result5)


_log_step = Formulas(
    (
        "S", "E", "I1", "I2", "R", "Lambda", "beta", "mu", "sigma1", "epsilon", "sigma2", "p", "alpha", "r1", "sigma3",
        "q", "r2", "sigma4", "sigma5", "h'", "z1'", "z2'", "z3'", "z4'", "z5'",
    ),
    _log,
    order=1.0,
    notes=(),
)


_simulator = Simulator(
    states=STATES,
    parameters=(
        "Lambda", "beta", "mu", "sigma1", "epsilon", "sigma2", "p", "alpha", "r1", "sigma3", "q", "r2", "sigma4",
        "sigma5",
    ),
    real=(),
    motions=len(MOTIONS),
    schemes={"euler": _euler_step, "milstein": _milstein_step, "log": _log_step},
)
simulate = _simulator.simulate


@_model.formula(inputs=("Lambda", "beta", "mu", "epsilon", "sigma2", "alpha", "r1", "sigma3", "r2", "sigma4"), shape=())
def _extinction_threshold(values: Values) -> Result:
    """The arithmetic of `extinction_threshold`. 26 operations."""
    (Lambda, beta, mu, epsilon, sigma2, alpha, r1, sigma3, r2, sigma4) = values
    t1 = epsilon + mu
    t2 = t1**2
    m3 = alpha + mu + r1 + sigma3**2 / 2
    m4 = alpha + mu + r2 + sigma4**2 / 2
    result1 = (
        3 * Lambda * beta * epsilon * t1 / (mu * np.minimum(np.minimum(epsilon**2 * sigma2**2 / 2, t2 * m3), t2 * m4))
    )
    return True, (result1,)


def extinction_threshold(p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `extinction_threshold`.

        3*epsilon*beta*Lambda*(epsilon + mu)/(mu*min((epsilon + mu)^2*m3, (epsilon + mu)^2*m4,
            epsilon^2*sigma2^2/2))
    """
    return _extinction_threshold(None, p, compiled, threads)


@_model.formula(
    inputs=("Lambda", "beta", "mu", "sigma1", "epsilon", "sigma2", "p", "alpha", "r1", "sigma3", "q", "r2", "sigma4"),
    shape=(),
)
def _persistence_threshold(values: Values) -> Result:
    """The arithmetic of `persistence_threshold`. 32 operations."""
    (Lambda, beta, mu, sigma1, epsilon, sigma2, p, alpha, r1, sigma3, q, r2, sigma4) = values
    m1 = mu + sigma1**2 / 2
    m2 = epsilon + mu + sigma2**2 / 2
    m3 = alpha + mu + r1 + sigma3**2 / 2
    m4 = alpha + mu + r2 + sigma4**2 / 2
    result1 = 729 * p * q * Lambda**2 * beta**2 * epsilon**2 / (256 * m1**2 * m2**2 * m3 * m4)
    return True, (result1,)


def persistence_threshold(p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `persistence_threshold`.

        3^6*Lambda^2*beta^2*p*q*epsilon^2/(2^8*m1^2*m2^2*m3*m4)
    """
    return _persistence_threshold(None, p, compiled, threads)


@_model.formula(
    inputs=("S", "E", "I1", "I2", "beta", "mu", "epsilon", "sigma2", "p", "alpha", "r1", "sigma3", "q", "r2", "sigma4"),
    shape=(),
)
def _L_log_P(values: Values) -> Result:
    """The arithmetic of `L_log_P`. 57 operations."""
    (S, E, I1, I2, beta, mu, epsilon, sigma2, p, alpha, r1, sigma3, q, r2, sigma4) = values
    t1 = I1 + I2
    t2 = epsilon + mu
    P = E * epsilon + t1 * t2
    t3 = 1 / P
    t4 = 1 / P**2
    t5 = -epsilon - mu
    result1 = (
        epsilon * t3 * (S * beta * t1 - E * t2) + t3 * t2 * (E * epsilon * p - I1 * (alpha + mu + r1)) + t3 * t2 * (E
        * epsilon * q - I2 * (alpha + mu + r2)) + I1**2 * sigma3**2 * t4 * t2 * t5 / 2 + I2**2 * sigma4**2 * t4 * t2
        * t5 / 2 - E**2 * epsilon**2 * sigma2**2 * t4 / 2
    )
    return True, (result1,)


def L_log_P(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `L_log_P`.

        L(log(P))
    """
    return _L_log_P(x, p, compiled, threads)


@_model.formula(
    inputs=(
        "S", "E", "I1", "I2", "Lambda", "beta", "mu", "sigma1", "epsilon", "sigma2", "p", "alpha", "r1", "sigma3", "q",
        "r2", "sigma4",
    ),
    shape=(),
)
def _LV1(values: Values) -> Result:
    """The arithmetic of `LV1`. 75 operations."""
    (S, E, I1, I2, Lambda, beta, mu, sigma1, epsilon, sigma2, p, alpha, r1, sigma3, q, r2, sigma4) = values
    t1 = sigma1**2
    m1 = mu + t1 / 2
    t2 = 1 / m1
    t3 = sigma2**2
    m2 = epsilon + mu + t3 / 2
    t4 = 1 / m2
    t5 = sigma3**2
    m3 = alpha + mu + r1 + t5 / 2
    t6 = 1 / m3
    t7 = sigma4**2
    m4 = alpha + mu + r2 + t7 / 2
    t8 = 1 / m4
    t9 = I1 + I2
    result1 = (
        Lambda * t1 * t2 / 2 + Lambda * t3 * t4 / 2 + Lambda * t5 * t6 / 2 + Lambda * t7 * t8 / 2 - Lambda * t4 * (S
        * beta * t9 - E * (epsilon + mu)) / E - Lambda * t6 * (E * epsilon * p - I1 * (alpha + mu + r1)) / I1 - Lambda
        * t8 * (E * epsilon * q - I2 * (alpha + mu + r2)) / I2 - Lambda * t2 * (Lambda - S * mu - S * beta * t9) / S
    )
    return True, (result1,)


def LV1(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `LV1`.

        L(V1)
    """
    return _LV1(x, p, compiled, threads)


@_model.formula(
    inputs=(
        "S", "E", "I1", "I2", "R", "Lambda", "beta", "mu", "sigma1", "epsilon", "sigma2", "p", "alpha", "r1", "sigma3",
        "q", "r2", "sigma4", "sigma5", "theta",
    ),
    shape=(),
)
def _LV2(values: Values) -> Result:
    """The arithmetic of `LV2`. 85 operations."""
    (
        S, E, I1, I2, R, Lambda, beta, mu, sigma1, epsilon, sigma2, p, alpha, r1, sigma3, q, r2, sigma4, sigma5, theta,
    ) = values
    N = E + I1 + I2 + R + S
    t1 = 1 / N
    t2 = theta + 1
    t3 = N**t2
    t4 = I1 + I2
    t5 = 1 / N**2
    t6 = t5 * t3 * t2 - t5 * t3
    result1 = (
        t1 * t3 * (S * beta * t4 - E * (epsilon + mu)) + t1 * t3 * (E * epsilon * p - I1 * (alpha + mu + r1)) + t1 * t3
        * (E * epsilon * q - I2 * (alpha + mu + r2)) + t1 * t3 * (Lambda - S * mu - S * beta * t4) + t1 * t3 * (I1 * r1
        + I2 * r2 - R * mu) + E**2 * sigma2**2 * t6 / 2 + I1**2 * sigma3**2 * t6 / 2 + I2**2 * sigma4**2 * t6 / 2 + R**2
        * sigma5**2 * t6 / 2 + S**2 * sigma1**2 * t6 / 2
    )
    return True, (result1,)


def LV2(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `LV2`.

        L(V2)

    `p` must also hold `theta`.
    """
    return _LV2(x, p, compiled, threads)


@_model.formula(
    inputs=(
        "S", "E", "I1", "I2", "R", "Lambda", "beta", "mu", "sigma1", "epsilon", "sigma2", "p", "alpha", "r1", "sigma3",
        "r2", "sigma5",
    ),
    shape=(),
)
def _LV3(values: Values) -> Result:
    """The arithmetic of `LV3`. 41 operations."""
    (S, E, I1, I2, R, Lambda, beta, mu, sigma1, epsilon, sigma2, p, alpha, r1, sigma3, r2, sigma5) = values
    t1 = I1 + I2
    result1 = (
        sigma1**2 / 2 + sigma2**2 / 2 + sigma3**2 / 2 + sigma5**2 / 2 - (S * beta * t1 - E * (epsilon + mu)) / E - (E
        * epsilon * p - I1 * (alpha + mu + r1)) / I1 - (I1 * r1 + I2 * r2 - R * mu) / R - (Lambda - S * mu - S * beta
        * t1) / S
    )
    return True, (result1,)


def LV3(x: States, p: Parameters, *, compiled: bool | None = None, threads: int | None = None) -> Array:
    """The export `LV3`.

        L(V3)
    """
    return _LV3(x, p, compiled, threads)
