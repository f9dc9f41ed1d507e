"""The kernels `endemic` and `quasi_endemic`: a formula if there is one, or else a root that is found for each row."""

from dataclasses import replace

from sympy import Add, Expr, Rational, S, Symbol

from derive import equilibria, ito
from derive.codegen.newton import newton_system
from derive.codegen.program import Program
from derive.codegen.section import NUMERIC, ROOTS, Section, absent, direct, formula, function, quoted, signed_states
from derive.codegen.text import bracketed, literal, names_argument
from derive.conservation import levels, totals
from derive.disease_free import disease_free
from derive.equilibrium import NoEquilibrium
from derive.errors import DerivationError, NoClosedForm
from derive.model.model import TIME, Model
from derive.model.printing import to_text
from derive.model.statements import Relation
from derive.model.trees import symbols_in
from derive.rest.faces import drained
from derive.rest.system import infected_in
from derive.simulation import has_noise

_ABOUT = {
    "endemic": "The endemic equilibrium, of shape (..., n), and NaN where there is none.",
    "quasi_endemic": "The positive rest point of the drift of log X, of shape (..., n), and NaN where there is none.",
}
_SEVERAL = "Where several are found the row is NaN, with a warning; `near` is a state that chooses the nearest."
# Starting points: what each state that is there without disease is multiplied by, and the others' share of the total.
_STARTS = ((S.One, Rational(1, 1000)), (Rational(1, 4), Rational(1, 10)), (Rational(1, 100), S.One))
_SIZES = tuple(S(1000) ** k for k in range(-1, 3))  # where nothing tells the size of the population


def closed_form(model: Model, name: str) -> Program:
    """A step for each state, under the conditions for the equilibrium to exist."""
    found = getattr(equilibria, name)(model)
    signs = [Relation(x, ">=") for x in model.states if x.is_nonnegative]
    steps = [(x, found.state[x]) for x in model.states]
    return Program(model.states, (len(steps),), steps, [*found.conditions, *signs])


def by_formula(model: Model, name: str, seeded: bool) -> Section:
    try:
        program = closed_form(model, name)
    except NoEquilibrium as error:
        return absent(name, (len(model.states),), str(error))
    about = _ABOUT[name], quoted((x.name, value) for x, value in program.steps)
    return direct(model, name, program, about, state=False, partial=True)


def by_polynomial(model: Model, name: str, seeded: bool) -> Section:
    """From every root of the one polynomial to which the equations reduce."""
    found = equilibria.reduction(model, logarithmic=name != "endemic")
    if found.coefficients is None:
        raise NoClosedForm("the equation that is left is no polynomial")
    unknown, degree = found.unknown, len(found.coefficients) - 1
    summary = f"The coefficients of the equation for {unknown} = {to_text(found.meaning)}, from the highest power down."
    section = formula(model, f"_{name}_polynomial", Program(found.coefficients, (degree + 1,)), summary)
    guards = [*found.conditions, *[Relation(unknown, ">")] * bool(unknown.is_nonnegative)]
    state = Program([found.state[x] for x in model.states], (len(model.states),), guards=guards)
    section += formula(model, f"_{name}_state", state, "The state at a root.", partial=True)
    candidates = f"_{name}_candidates = Candidates.of(_{name}_polynomial, {literal(unknown.name)}, _{name}_state)"
    section += Section(candidates, frozenset({(ROOTS, "Candidates")}))
    section = replace(section, reads=section.reads - {unknown.name})
    how = f"It comes from the roots of a polynomial of degree {degree}, refined by Newton's method."
    return section + _roots(model, name, seeded, how, f"_{name}_candidates")


def by_newton(model: Model, name: str, seeded: bool) -> Section:
    """From fixed starts. If they are `seeded`, the disease-free state has a formula and gives them their size."""
    how = "No closed form was found. Newton's method runs from a few starts, and may miss an equilibrium."
    return _roots(model, name, seeded, how)


def _roots(model: Model, name: str, seeded: bool, how: str, *first: str) -> Section:
    rates, empty = _rates(model, name)
    starts = _starts(model, rates, seeded)
    values = [S.Zero if x in empty else value for start in starts for x, value in zip(model.states, start, strict=True)]
    section = formula(model, f"_{name}_starts", Program(values, (len(starts), len(rates))), "Points to start from.")
    summary = "Each equation's derivatives by the logarithms of the states, and then its relative residual."
    section += formula(model, f"_{name}_system", newton_system(model, rates), summary)
    arguments = [f"_{name}_system", *first, f"_{name}_starts", *signed_states(model)]
    if name == "endemic":
        arguments += names_argument("infected", infected_in(model))
    section += Section(bracketed(f"_{name} = Roots.of(", arguments, ")"), frozenset({(ROOTS, "Roots")}))
    about = [_ABOUT[name], f"{how} Each root is checked by its residual. {_SEVERAL}"]
    public = function(name, about, f"return _{name}(None, p, compiled, threads, near)", near=True)
    return replace(section + public, method=NUMERIC)


def _rates(model: Model, name: str) -> tuple[list[Expr], frozenset[Symbol]]:
    """One equation for each state, with conserved totals for those that are redundant; and the empty states."""
    if TIME in symbols_in(*model.drift, *(() if name == "endemic" else model.noise)):
        raise DerivationError("the equations depend on time, so they have no equilibrium")
    if name != "endemic" and has_noise(model):
        return list(ito.log_sde(model)[0]), frozenset()
    rates = list(model.drift)
    empty = drained(model) if name == "endemic" else frozenset()
    for total, (expression, level) in zip(totals(model), levels(model).items(), strict=True):
        rates[total.pivot] = level - expression
    return rates, empty


def _starts(model: Model, rates: list[Expr], seeded: bool) -> list[list[Expr]]:
    if seeded:
        healthy = disease_free(model).state
        total = Add(*(healthy[x] for x in model.states if x.is_nonnegative))
        if total != 0 and set(symbols_in(*healthy.values())) <= set(symbols_in(*rates)):
            return [
                [
                    healthy[x] if not x.is_nonnegative else share * total if healthy[x] == 0 else scale * healthy[x]
                    for x in model.states
                ]
                for scale, share in _STARTS
            ]
    return [[size if x.is_nonnegative else S.Zero for x in model.states] for size in _SIZES]
