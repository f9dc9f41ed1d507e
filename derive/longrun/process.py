"""The process behind a long-run quantity, cut down to the states that it depends on."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from sympy import Add, Expr, ImmutableMatrix, S, Symbol, cos, sin

from derive import ito
from derive.algebra import cancel, is_zero
from derive.conservation import totals
from derive.disease_free import disease_free, with_totals
from derive.errors import DerivationError
from derive.infection import infected
from derive.linearise import Point
from derive.model.model import TIME, Frozen, Model
from derive.model.printing import to_text
from derive.model.trees import Substitution, is_undefined, parts, symbols_in
from derive.opaque import GrowthRate, TimeAverage
from derive.simulation import has_noise
from derive.terms import blocks, reachable

Rows = Mapping[Symbol, list[Expr]]  # for each state its drift, then its coefficient of each motion
_FEW = 4  # symbols; with more, cancelling may be slow


@dataclass(frozen=True)
class Process:
    """Its quantity is the average of `observable`, or the growth rate of `linear`: states with linear equations.

    Paths begin at `start`, exactly for the states in `pinned`, and otherwise scattered about it, by `scatter` in
    the logarithm.
    """

    model: Model
    start: Mapping[Symbol, Expr]
    pinned: frozenset[Symbol]
    observable: Expr = S.Zero
    linear: tuple[Symbol, ...] = ()
    scatter: float = 2.0

    @property
    def expressions(self) -> tuple[Expr, ...]:
        return (*self.model.drift, *self.model.noise, self.observable)


def rows_of(model: Model) -> Rows:
    return {x: [model.drift[i], *model.noise[i, :]] for i, x in enumerate(model.states)}


def subsystem(model: Model, rows: Rows, wanted: Iterable[Symbol]) -> Model:
    """The equations of the wanted states and of all that they depend on, without the motions that miss them."""
    needed = reachable((x for x in wanted if x in rows), lambda x: (y for y in symbols_in(*rows[x]) if y in rows))
    states = tuple(x for x in rows if x in needed)
    used = [j for j in range(len(model.motions)) if any(rows[x][j + 1] != 0 for x in states)]
    return replace(
        model,
        states=states,
        drift=ImmutableMatrix(len(states), 1, [rows[x][0] for x in states]),
        noise=ImmutableMatrix(len(states), len(used), [rows[x][j + 1] for x in states for j in used]),
        motions=tuple(model.motions[j] for j in used),
    )


def averaged(model: Model, observable: Expr, start: Mapping[str, Expr]) -> Process:
    """The process of a time average. A state that `start` leaves out is scattered about its value in any set, or 1."""
    if any(isinstance(part, GrowthRate | TimeAverage) for part in parts([observable])):
        raise DerivationError(
            "a long-run quantity cannot stand inside time_average. "
            "For a variance, write time_average(x^2) - time_average(x)^2."
        )
    typical = {name: value for values in model.values.values() for name, value in values.items() if value != 0}
    system = subsystem(model, rows_of(model), symbols_in(observable))
    centre = {x: start.get(x.name, typical.get(x.name, S.One)) for x in system.states}
    return Process(system, centre, frozenset(x for x in system.states if x.name in start), observable)


def without_disease(model: Model, observable: Expr, start: Mapping[str, Expr]) -> Process:
    """The average of an expression along the disease-free process."""
    rows, known, centre, pinned = _hosts(model, start)
    observable = Substitution(known)(observable)
    if is_undefined(observable):
        raise DerivationError("the expression is not defined without the disease")
    return _process(model, rows, symbols_in(observable), centre, pinned, observable=observable)


def linearised(model: Model, start: Mapping[str, Expr]) -> list[Process]:
    """dy = A(x) y dt + Σ Bⱼ(x) y dBⱼ for the infected classes y, along the disease-free process x.

    There is one process for each group of classes that feed one another. The system is triangular in these groups, so
    its growth rate is the largest of theirs. That of a single class is the average of A − ½ Σ Bⱼ².
    """
    classes, original = infected(model), rows_of(model)
    rows, known, centre, pinned = _hosts(model, start)
    point, put = Point(dict.fromkeys(classes, S.Zero)), Substitution(known)
    slopes = {x: [point.gradient(entry, classes) for entry in original[x]] for x in classes}
    slopes = {x: [{y: put(slope) for y, slope in entry.items()} for entry in row] for x, row in slopes.items()}
    if is_undefined(*(slope for row in slopes.values() for entry in row for slope in entry.values())):
        raise DerivationError("the equations of the infected classes have no derivative without the disease")
    found = []
    for block in blocks(classes, lambda x: (y for entry in slopes[x] for y, slope in entry.items() if slope != 0)):
        free = {x: Symbol(x.name, real=True) for x in block}  # noise in the transmission can change their sign
        linear = {free[x]: [Add(*(e.get(y, 0) * free[y] for y in block)) for e in slopes[x]] for x in block}
        if len(block) == 1:
            rate, *noise = (entry.get(block[0], S.Zero) for entry in slopes[block[0]])
            rate -= Add(*(entry**2 for entry in noise)) / 2
            rate = cancel(rate) if len(symbols_in(rate)) <= _FEW else rate
            found.append(_process(model, rows, symbols_in(rate), centre, pinned, observable=rate))
        else:
            ones = dict.fromkeys(linear, S.One)
            found.append(_process(model, {**rows, **linear}, linear, centre | ones, pinned, linear=tuple(linear)))
    return found


def _process(
    model: Model,
    rows: Rows,
    wanted: Iterable[Symbol],
    centre: Mapping[Symbol, Expr],
    pinned: bool,
    observable: Expr = S.Zero,
    linear: tuple[Symbol, ...] = (),
) -> Process:
    system = subsystem(replace(model, assumptions=()), rows, wanted)
    start = {x: centre[x] for x in system.states}
    process = Process(system, start, frozenset(system.states if pinned else linear), observable, linear, 0.3)
    if unknown := set(disease_free(model).totals) & set(symbols_in(*process.expressions, *start.values())):
        raise DerivationError(
            f"it depends on the size {min(map(str, unknown))} of a closed population. Give initial states"
        )
    return process


def _hosts(model: Model, start: Mapping[str, Expr]) -> tuple[Rows, dict[Symbol, Expr], dict[Symbol, Expr], bool]:
    """Without the disease: the equations of the states that move, the values of those that do not, and the start.

    The start is the disease-free equilibrium. The last result says whether it singles out one of several outcomes.
    """
    original, classes, found = rows_of(model), infected(model), disease_free(model)
    put = Substitution(dict.fromkeys(classes, S.Zero))
    for x in classes:
        if any(is_undefined(value := put(entry)) or not is_zero(value) for entry in original[x]):
            raise DerivationError(f"{x} does not stay at 0 without the disease, so there is no disease-free process")
    sizes = with_totals(replace(model.general, values=Frozen({"": start}))).values[""] if found.totals else {}
    sized = Substitution({total: sizes[total.name] for total in found.totals if total.name in sizes})
    centre = {x: sized(value) for x, value in found.state.items()}
    known = dict.fromkeys(classes, S.Zero)
    for block in blocks((x for x in model.states if x not in classes), lambda x: symbols_in(*map(put, original[x]))):
        own = {x: list(map(Substitution(known), original[x])) for x in block}
        if _rests(subsystem(model, own, block), centre, [x for x in model.states if x not in (*known, *block)]):
            known |= {x: centre[x] for x in block}
    rest = Substitution(known)
    rows = {x: list(map(rest, row)) for x, row in original.items() if x not in known}
    conserved = bool(rows) and not is_undefined(*chain(*rows.values())) and totals(subsystem(model, rows, rows))
    return rows, known, centre, bool(conserved or model.disease_free)


def _rests(block: Model, centre: Mapping[Symbol, Expr], moving: Collection[Symbol]) -> bool:
    """Whether these states stay at the equilibrium: nothing shakes them there, and it does not repel."""
    put = Substitution(centre)
    if set(symbols_in(*block.drift, *block.noise)) & {TIME, *moving} or any(put(g) != 0 for g in block.noise):
        return False
    if all(centre[x] == 0 for x in block.states):
        return all(put(rate) == 0 for rate in block.drift)
    if not any(block.drift):
        return True
    jacobian = ito.jacobian(block).applyfunc(put)
    if has_noise(block) or jacobian.free_symbols or is_undefined(*jacobian):
        return False
    roots = np.linalg.eigvals(np.array(jacobian, float))
    return bool(roots.real.max() <= 1e-12 * np.abs(roots).max())


def frequencies(process: Process) -> list[Expr]:
    """Those of the sines and cosines of time. With time anywhere else, no finite run can tell the long run."""
    waves = [part for part in parts(process.expressions) if isinstance(part, sin | cos) and part.has(TIME)]
    found = [wave.args[0].diff(TIME) for wave in waves]
    hide = Substitution(dict.fromkeys(waves, Symbol("wave'")))
    if timed := [e for e in (*map(hide, process.expressions), *found) if e.has(TIME)]:
        raise DerivationError(
            f"{to_text(timed[0])} depends on time, and not periodically. State the model that holds in the end"
        )
    return found
