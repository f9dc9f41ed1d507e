"""A Lyapunov function for an endemic equilibrium x*: V = Σ cᵢ (xᵢ - xᵢ* - xᵢ* log(xᵢ/xᵢ*)).

In units of x*, dV/dt = Σ cᵢ (1 - 1/uᵢ) fᵢ is a sum of monomials, and the weights are chosen to make it minus a sum of
AM-GM gaps. No formula for x* is needed, only its equations. Where immunity wanes such weights seldom exist, so squares
(xᵢ - xᵢ*)² are tried as well, and so is the model on the level set to which a closed population tends.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from sympy import Add, Expr, Mul, S, Symbol, expand

from derive.candidates.balance import Monomials, balance, circuits, product
from derive.candidates.candidate import Candidate, Gap, Miss, Names, NotOfThisForm
from derive.candidates.cycles import gaps_of
from derive.candidates.flows import by_shape, conditions, signed_rates, upstream, volterra
from derive.candidates.points import TOLERANCE, NoPoint, Points, draw
from derive.candidates.regions import Group, bounds, disjoint, is_closed, on_levels, populations
from derive.candidates.units import Units, factors
from derive.forms import sides, tidy
from derive.infection import infected
from derive.model.model import Frozen, Model
from derive.model.printing import to_text
from derive.model.statements import Relation
from derive.model.trees import Substitution
from derive.rest.region import stated

_FORMS = {False: "a sum of Volterra terms", True: "a sum of Volterra terms and squares"}
_MOST_FOR_SQUARES = 6


@dataclass(frozen=True)
class _Piece:
    """A function that is zero at x* and positive where the sum of `states` differs, and its derivative."""

    is_square: bool
    states: Group
    function: Expr
    derivative: Monomials

    @property
    def stem(self) -> str:
        """The name of its weight."""
        return f"{'q' if self.is_square else 'c'}_{self.states[0] if len(self.states) == 1 else 'total'}"


def attempts(model: Model, taken: Iterable[str] = ()) -> Iterator[Candidate | Miss]:
    """Both forms for all positive states, and then on the level sets of closed populations."""
    core, names = upstream(model, infected(model)), Names(model, taken)
    stars = {x: names.symbol(f"{x}_star", positive=bool(x.is_nonnegative)) for x in model.states}
    taken = (*taken, *(star.name for star in stars.values()))
    for groups, removed in _settings(model, core):
        states = upstream(model, [*core, *(x for group in groups for x in group)])
        centre = {x: stars[x] for x in states}
        levels = {group: Add(*(centre[x] for x in group)) for group in groups}
        view, where = on_levels(model, levels, removed), " and ".join(map(to_text, bounds(levels, "==")))
        if groups and not removed and view.drift == model.drift:
            continue
        for squares in (False, True):
            form = _FORMS[squares] + (f" where {where}" if groups else "")
            form += f", without {', '.join(x.name for x in removed)}" if removed else ""
            try:
                found = _search(model, view, centre, squares, Names(model, taken))
                yield replace(found, form=form, region=bounds(levels, "=="))
            except NoPoint:
                yield Miss(form, "no positive equilibrium was found, at any values of the parameters")
                return
            except NotOfThisForm as error:
                yield Miss(form, str(error))


def _settings(model: Model, core: Group) -> Iterator[tuple[Sequence[Group], Group]]:
    """The populations that are held at their level, and the states that this removes."""
    yield (), ()
    ill = infected(model)
    groups = disjoint(g for g in populations(model) if set(g) & set(core) and set(g) - set(ill) and is_closed(model, g))
    if groups:
        yield groups, ()
        hosts = [[x for x in group if x not in ill] for group in groups]
        yield from ((groups, removed) for removed in dict.fromkeys(tuple(own[k] for own in hosts) for k in (-1, 0)))


def _search(model: Model, view: Model, centre: Mapping[Symbol, Symbol], squares: bool, names: Names) -> Candidate:
    core, at_rest = upstream(view, infected(model)), Substitution(centre)
    if signed := [x for x in core if not x.is_nonnegative]:
        raise NotOfThisForm(f"{signed[0]} may have either sign, so it has no Volterra term")
    if squares and len(core) > _MOST_FOR_SQUARES:
        raise NotOfThisForm(f"this form is tried for {_MOST_FOR_SQUARES} states at most")
    rates = dict(zip(model.states, model.drift, strict=True))
    equations = [
        sides(at_rest(rates[x]), "==") if rates[x].is_Add else Relation(at_rest(rates[x]), "==") for x in centre
    ]
    equations = [equation for equation in equations if equation.left != equation.right]
    facts = [fact for fact in stated(model) if fact.left.free_symbols <= {*centre, *model.parameters}]
    inherited = [sides(at_rest(fact.left), fact.op) for fact in facts if fact.left.has(*centre) and fact.op != "!="]
    needed = conditions(model, signed_rates(model, centre, ">"))
    known = [*(fact for fact in facts if not fact.left.has(*centre)), *inherited, *needed, *equations]
    points, units = draw([*model.parameters, *centre.values()], known), Units()
    pieces = list(_pieces(view, core, centre, squares, units))
    spare = [*_circuit_gaps(pieces), *_concavity_gaps(model, view, core, centre, units, known)]
    spare += [_square_gap(piece.states, centre, units) for piece in pieces if len(piece.states) > 1]
    solutions = (_weights(chosen, spare, core, points, model) for chosen in _choices(pieces, infected(model)))
    weights, gaps = next(filter(None, solutions), ([], []))
    if not weights:
        raise NotOfThisForm("no positive weights were found that make dV/dt minus a sum of gaps")
    named = {piece.function: names.short(piece.stem, weight) for piece, weight in weights}
    shown = [
        Gap(gap.weight, names.define(f"gap{k}", units.meant(gap.size), positive=False)) for k, gap in enumerate(gaps, 1)
    ]
    function = Add(*(weight * term for term, weight in named.items()))
    return Candidate(
        kind="endemic",
        form="",
        function=names.define("V_endemic", function, positive=False),
        definitions=Frozen(names.definitions),
        subject=infected(model),
        gaps=tuple(shown),
        positive=tuple(named.values()),
        conditions=needed,
        unknowns=tuple(centre.values()),
        equations=(*equations, *inherited),
        rest_point=Frozen(centre),
        zero_set=units.zero_set(gaps, centre),
        left_out=tuple(x for x in model.states if not function.has(x)),
    )


def _monomial(shape: Expr, centre: Mapping[Symbol, Symbol], units: Units) -> Expr:
    return Mul(*(units.of(base, Substitution(centre)(base)) ** power for base, power in factors(shape)))


def _centred(view: Model, group: Group, centre: Mapping[Symbol, Symbol], units: Units) -> Monomials:
    """The rate of a sum as Σ φ (u - b), as Σ φ = 0 at rest. This removes its inflow (b = 1) or else its own loss."""
    rates = dict(zip(view.states, view.drift, strict=True))
    shapes = {shape: tidy(rate, view) for shape, rate in by_shape((rates[x] for x in group), view).items()}
    base = _monomial(group[0] if group[0] in shapes and 1 not in shapes and len(group) == 1 else S.One, centre, units)
    fluxes = {_monomial(shape, centre, units): rate * Substitution(centre)(shape) for shape, rate in shapes.items()}
    fluxes = {u: flux for u, flux in fluxes.items() if u != base and flux != 0}
    return {**fluxes, base: Add(*(-flux for flux in fluxes.values()))}


def _excess(group: Group, centre: Mapping[Symbol, Symbol], units: Units) -> Monomials:
    return {S.One: -Add(*(centre[x] for x in group)), **{units.of(x, centre[x]): centre[x] for x in group}}


def _pieces(view: Model, core: Group, centre: Mapping[Symbol, Symbol], squares: bool, units: Units) -> Iterator[_Piece]:
    for slope, x in [({S.One: S.One, 1 / units.of(x, centre[x]): S.NegativeOne}, x) for x in core]:
        yield _Piece(False, (x,), volterra(x, centre[x]), product(slope, _centred(view, (x,), centre, units)))
    totals = disjoint(group for group in populations(view) if len(group) > 1 and set(group) <= set(core))
    for group in [*((x,) for x in core), *totals] if squares else ():
        function = Add(*(x - centre[x] for x in group)) ** 2 / 2
        derivative = product(_excess(group, centre, units), _centred(view, group, centre, units))
        yield _Piece(True, group, function, derivative)


def _choices(pieces: Sequence[_Piece], ill: Group) -> Iterator[Sequence[_Piece]]:
    """First squares in the hosts alone, with a total in place of one host. With less freedom the weights are plainer."""
    plain = [piece for piece in pieces if len(piece.states) == 1 and piece.is_square != (piece.states[0] in ill)]
    hosts, totals = [piece for piece in plain if piece.is_square], [p for p in pieces if len(p.states) > 1]
    if hosts:
        yield plain
        yield from ([*(piece for piece in plain if piece is not host), *totals] for host in hosts if totals)
    yield pieces


def _polynomial(size: Expr) -> Monomials:
    return {monomial: S(number) for monomial, number in expand(size).as_coefficients_dict().items()}


def _circuit_gaps(pieces: Sequence[_Piece]) -> Iterator[tuple[Gap, Monomials]]:
    for middle, legs in circuits([piece.derivative for piece in pieces]):
        ties = tuple(leg / middle for leg in legs)
        size = middle * Add(*ties, -len(ties))
        yield Gap(S.One, size, ties), _polynomial(size)


def _concavity_gaps(
    model: Model, view: Model, core: Group, centre: Mapping[Symbol, Symbol], units: Units, known: Sequence[Relation]
) -> Iterator[tuple[Gap, Monomials]]:
    """(f - 1)(u/f - 1), for a factor f in one state that lies between 1 and u, as one that saturates does."""
    rates = (rate for x, rate in zip(view.states, view.drift, strict=True) if x in core)
    own = (
        (x, Mul(*(part for part in Mul.make_args(shape) if part.free_symbols & set(core) == {x})))
        for shape in by_shape(rates, view)
        for x in core
    )
    for x, factor in dict.fromkeys(pair for pair in own if not pair[1].is_polynomial(pair[0])):
        f, u = _monomial(factor, centre, units), units.of(x, centre[x])
        size = (f - 1) * (u / f - 1)
        if (draw([*model.parameters, *centre.values(), x], known)(units.meant(size)) > -TOLERANCE).all():
            yield Gap(S.One, size, (u, f)), _polynomial(size)


def _square_gap(group: Group, centre: Mapping[Symbol, Symbol], units: Units) -> tuple[Gap, Monomials]:
    excess, level = _excess(group, centre, units), Add(*(centre[x] for x in group))
    return Gap(S.One, (Add(*group) - level) ** 2, (units.of(Add(*group), level),)), product(excess, excess)


def _weights(
    pieces: Sequence[_Piece], spare: Sequence[tuple[Gap, Monomials]], core: Group, points: Points, model: Model
) -> tuple[list[tuple[_Piece, Expr]], list[Gap]] | None:
    """Solutions are added until V is zero at x* alone: each state has a term, but for one in each total."""
    columns = [*(piece.derivative for piece in pieces), *(monomials for _, monomials in spare)]
    weights: dict[int, Expr] = {}
    rest: dict[Expr, Expr] = {}

    def missing() -> list[Symbol]:
        used = [pieces[k].states for k in weights if k < len(pieces)]
        left = [x for x in core if (x,) not in used]
        return [x for x in left if not any(set(group) & set(left) == {x} for group in used)]

    for unit, piece in enumerate(pieces):
        if set(piece.states) & set(missing()) and (found := balance(columns, len(pieces), unit, points, model)):
            weights |= {k: weights.get(k, 0) + weight for k, weight in found.weights.items()}
            rest |= {u: rest.get(u, 0) + weight for u, weight in found.rest.items()}
    if missing():
        return None
    gaps = [replace(spare[k - len(pieces)][0], weight=w) for k, w in sorted(weights.items()) if k >= len(pieces)]
    return [(pieces[k], w) for k, w in sorted(weights.items()) if k < len(pieces)], gaps_of(rest, points, model) + gaps
