"""Quantities that have no formula, as SymPy functions that never evaluate."""

from sympy import Function


class Opaque(Function):
    is_real = True


class GrowthRate(Opaque):
    """The top Lyapunov exponent of the infected classes. The arguments are the model's parameters, or their values."""


class TimeAverage(Opaque):
    """The long-run average of the first argument along a path. The others are the parameters, or their values."""


class OpaqueIntegral(Opaque):
    """∫ f dx, with the arguments (f, x) over 0 < x < ∞, or (f, x, a, b). No free symbol has the name of x."""


# SymPy's printers choose their method by the name of the class, and would take one called Integral for their own.
Integral = OpaqueIntegral
