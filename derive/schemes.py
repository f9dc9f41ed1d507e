"""One step of each numerical scheme for dX = f dt + g dB, as formulas in X, t, the step h and standard normals z.

All converge to Itô's solution, with weak order 1. Below, ΔBⱼ = √h zⱼ, gⱼ is the column of motion j, and Lʲ = gⱼ·∇.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

from sympy import Abs, Add, Expr, Mul, S, Symbol, exp, sqrt

from derive.algebra import is_zero
from derive.errors import InputError
from derive.model.model import Model, per_model
from derive.model.statements import Relation, conjuncts
from derive.model.trees import Substitution, is_undefined, symbols_in

SCHEMES = ("euler", "milstein", "log")
STEP = Symbol("h'", positive=True)  # no user's name has a prime
_SLACK = S(10) ** -9


@dataclass(frozen=True)
class Scheme:
    """The states after one step, the strong order, and what a user should know of both."""

    states: tuple[Expr, ...]
    order: float
    notes: tuple[str, ...] = ()


def normals(model: Model) -> tuple[Symbol, ...]:
    return tuple(Symbol(f"z{j + 1}'", real=True) for j in range(len(model.motions)))


@per_model
def scheme(model: Model, name: str) -> Scheme:
    """`euler` (Euler-Maruyama), `milstein` or `log`."""
    if name not in SCHEMES:
        raise InputError(f"there is no scheme `{name}`. Choose among {', '.join(SCHEMES)}.")
    rows, motions = range(len(model.states)), range(len(model.motions))
    if name == "euler":
        additive = all(_along(model, j, entry) == 0 for entry in model.noise for j in motions)
        return Scheme(tuple(_euler(model, i) for i in rows), 1.0 if additive else 0.5)
    clashes = [f"{model.motions[j]} and {model.motions[k]}" for j, k in _clashes(model)]
    notes = []
    if clashes:
        listed = ", ".join(clashes[:3]) + (", ..." if len(clashes) > 3 else "")
        notes.append(f"The noise does not commute ({listed}), so the strong order is 1/2. The weak order is still 1.")
    logged = [name == "log" and _vanishes_with(model, i) for i in rows]
    if name == "log" and (plain := [x.name for i, x in enumerate(model.states) if x.is_nonnegative and not logged[i]]):
        notes.append(f"The noise of {', '.join(plain)} is not proportional to it near 0, so it takes Milstein's step.")
    states = (_logarithmic(model, i) if logged[i] else _milstein(model, i) for i in rows)
    return Scheme(tuple(states), 0.5 if clashes else 1.0, tuple(notes))


def _increment(model: Model, row: list[Expr]) -> Expr:
    return Add(*(term * sqrt(STEP) * z for entry, z in zip(row, normals(model), strict=True) for term in _terms(entry)))


def _euler(model: Model, i: int) -> Expr:
    """X + f h + Σ gⱼ ΔBⱼ."""
    drift = Add(*(term * STEP for term in _terms(model.drift[i])))
    return model.states[i] + drift + _increment(model, list(model.noise[i, :]))


def _milstein(model: Model, i: int) -> Expr:
    return _euler(model, i) + _correction(model, list(model.noise[i, :]))


def _correction(model: Model, row: list[Expr]) -> Expr:
    """½ Σⱼ Lʲgⱼ (ΔBⱼ² − h) + Σⱼ<ₖ Lʲgₖ ΔBⱼ ΔBₖ, the second sum over the pairs that commute: Lʲgₖ = Lᵏgⱼ.

    Any other pair would need its Lévy area. Its term has mean 0, and leaving it out costs no further order.
    """
    z, clashes = normals(model), _clashes(model)
    weights = {(j, j): (z[j] ** 2, -S.One) for j in range(len(z))}
    weights |= {(j, k): (2 * z[j] * z[k], S.Zero) for j, k in combinations(range(len(z)), 2) if (j, k) not in clashes}
    return Add(
        *(
            term * weight * STEP / 2
            for (j, k), pair in weights.items()
            for term in _terms(_along(model, j, row[k]))
            for weight in pair
        )
    )


def _logarithmic(model: Model, i: int) -> Expr:
    """For dx = (b + a x) dt + x Σ sⱼ dBⱼ: half the inflow b, a Milstein step of log x without it, the other half.

    So x stays positive wherever b ≥ 0, may start at 0, and geometric Brownian motion is exact. Milstein's correction
    c, of size h, enters as c/(1 + |c|): the order is the same, and the exponent cannot run away.
    """
    x = model.states[i]
    rate, inflow = _split(model.drift[i], x)
    row = [_split(entry, x)[0] for entry in model.noise[i, :]]
    correction = _correction(model, row)
    exponent = Add(*(term * STEP for term in (*_terms(rate), *(-(s**2) / 2 for s in row)))) + _increment(model, row)
    half = Add(*(term * STEP / 2 for term in _terms(inflow)))
    tamed = correction / (1 + Abs(correction, evaluate=False)) if correction != 0 else S.Zero
    return (x + half) * exp(exponent + tamed, evaluate=False) + half


def _terms(expression: Expr) -> tuple[Expr, ...]:
    return () if expression == 0 else Add.make_args(expression)


def _along(model: Model, j: int, function: Expr) -> Expr:
    """Lʲ of a function, term by term, so that a root cancels against its own derivative."""
    pairs = ((g, function.diff(x)) for x, g in zip(model.states, model.noise[:, j], strict=True) if g != 0)
    return Add(*(a * b for g, slope in pairs for a, b in product(_terms(g), _terms(slope))))


@per_model
def _clashes(model: Model) -> tuple[tuple[int, int], ...]:
    """The pairs of motions that are not seen to commute."""
    return tuple(
        (j, k)
        for j, k in combinations(range(len(model.motions)), 2)
        if not all(
            (gap := _along(model, j, row[k]) - _along(model, k, row[j])) == 0 or is_zero(gap)
            for row in model.noise.tolist()
        )
    )


def _power_of(term: Expr, x: Symbol) -> Expr:
    return next((e for base, e in (factor.as_base_exp() for factor in Mul.make_args(term)) if base == x), S.Zero)


def _opened(expression: Expr, x: Symbol) -> Iterator[Expr]:
    """The terms, with brackets opened wherever they hide a factor x."""
    for term in _terms(expression):
        factors = Mul.make_args(term)
        bracket = next((factor for factor in factors if factor.is_Add and factor.has(x)), None)
        if bracket is None or (_power_of(term, x) - 1).is_nonnegative:
            yield term
        else:
            rest = Mul(*(factor for factor in factors if factor is not bracket))
            for part in bracket.args:
                yield from _opened(rest * part, x)


def _split(expression: Expr, x: Symbol) -> tuple[Expr, Expr]:
    """a and b with expression = a x + b. A term goes to a if x is a factor, or if it is a loss that vanishes with x."""
    rate, rest = [], []
    for term in _opened(expression, x):
        power = _power_of(term, x)
        if (power - 1).is_nonnegative or (term.could_extract_minus_sign() and Substitution({x: S.Zero})(term) == 0):
            rate.append(term / x)
        else:
            rest.append(term)
    return Add(*rate), Add(*rest)


def _vanishes_with(model: Model, i: int) -> bool:
    """Whether state i is positive, and its noise divided by it stays finite at 0."""
    x = model.states[i]
    parts = [_split(entry, x) for entry in model.noise[i, :]]
    roots = any(not (_power_of(term, x)).is_nonnegative for rate, _ in parts for term in _terms(rate))
    return bool(x.is_nonnegative) and not roots and all(rest == 0 for _, rest in parts)


def margins(model: Model) -> tuple[Expr, ...]:
    """What must stay at or above 0 for the inequalities of `assume` that speak of states, less a rounding error."""
    known = {*model.states, *model.parameters}
    found = []
    for relation in (part for statement in model.assumptions for part in conjuncts(statement)):
        if not isinstance(relation, Relation) or relation.op not in ("<", "<=", ">", ">="):
            continue
        gap = (relation.left - relation.right) * (1 if ">" in relation.op else -1)
        symbols = set(symbols_in(gap))
        if symbols <= known and symbols & set(model.states) and not gap.is_nonnegative and not is_undefined(gap):
            found.append(gap + _SLACK * Add(*(Abs(term) for term in _terms(gap))))
    return tuple(found)
