"""The kernels of the equations themselves."""

from derive import ito
from derive.codegen.program import Program
from derive.codegen.section import Section, direct, quoted
from derive.model.model import Model


def drift(model: Model) -> Section:
    about = "The drift f, of shape (..., n).", quoted(zip((f"{x}'" for x in model.states), model.drift, strict=True))
    return direct(model, "drift", Program(list(model.drift), (len(model.states),)), about, state=True)


def noise(model: Model) -> Section:
    entries = [
        (f"g[{x}, {motion}]", model.noise[i, j])
        for i, x in enumerate(model.states)
        for j, motion in enumerate(model.motions)
        if model.noise[i, j] != 0
    ]
    about = "The noise matrix g, of shape (..., n, motions), with a column for each of MOTIONS.", quoted(entries)
    return direct(model, "noise", Program(list(model.noise), model.noise.shape), about, state=True)


def jacobian(model: Model) -> Section:
    matrix = ito.jacobian(model)
    about = ["The Jacobian Df, of shape (..., n, n): entry (i, j) is the derivative of fᵢ by the j-th state."]
    return direct(model, "jacobian", Program(list(matrix), matrix.shape), about, state=True)
