"""The kernels of the state without disease, and of R0."""

from dataclasses import replace

from derive.codegen.program import Program
from derive.codegen.section import KERNEL, LINEAR, NUMERIC, Section, direct, formula, function, quoted
from derive.disease_free import disease_free as derived_state
from derive.errors import NoClosedForm
from derive.model.model import Model
from derive.model.statements import Relation
from derive.reproduction import next_generation

_R0 = "The basic reproduction number: the spectral radius of F V⁻¹."


def disease_free(model: Model) -> Section:
    found = derived_state(model)
    values = [found.state[x] for x in model.states]
    signs = [Relation(found.state[x], ">=") for x in model.states if x.is_nonnegative and not found.state[x].is_number]
    about = "The disease-free equilibrium, of shape (..., n).", quoted((x.name, found.state[x]) for x in model.states)
    program = Program(values, (len(values),), guards=[*found.conditions, *signs])
    return direct(model, "disease_free", program, about, state=False, partial=True)


def by_formula(model: Model) -> Section:
    found = next_generation(model)
    if found.R0 is None:
        raise NoClosedForm("R0 has no closed form")
    program = Program([found.R0], (), guards=[*derived_state(model).conditions, *found.conditions])
    return direct(model, "R0", program, [_R0, quoted([("R0", found.R0)])], state=False, partial=True)


def by_eigenvalues(model: Model) -> Section:
    found = next_generation(model)
    program = Program([*found.F, *found.V], (2, *found.F.shape), guards=derived_state(model).conditions)
    joined = Section("_R0 = Then.of(_R0_matrices, spectral_radius, ())", frozenset({(KERNEL, "Then")}))
    about = [_R0, "It has no closed form here, and comes from the eigenvalues in each row."]
    public = function("R0", about, "return _R0(None, p, compiled, threads)", uses=[(LINEAR, "spectral_radius")])
    return replace(formula(model, "_R0_matrices", program, "F and V.", partial=True) + joined + public, method=NUMERIC)
