"""Equations for a positive rest point, in the form on which Newton's method converges from far away.

A rate is a sum of gains and losses. In the logarithms of the states, log(gains/losses) is close to linear, has no root
at the boundary, and is a residual that does not depend on the units.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from sympy import Abs, Add, Expr, Max, Mul, S, Symbol, log

from derive.codegen.program import Program
from derive.model.model import Model
from derive.model.trees import symbols_in
from derive.staging import Stages, subscript


def newton_system(model: Model, rates: Sequence[Expr]) -> Program:
    """[J | r]: a residual r for each state's rate, and its derivatives J by log x, or by x for a state of either sign.

    The residual is −∞ where a state has losses and no gains.
    """
    stages, results = Stages(tuple(model.names)), []
    for k, (own, rate) in enumerate(zip(model.states, rates, strict=True)):
        terms, label = _terms(rate, set(model.states)), subscript(k)
        if all(part.is_nonnegative for part in terms):
            sides = [{part: _positive_part(sign * c) for part, c in terms.items()} for sign in (1, -1)]
            gains, losses = (
                stages(f"{name}{label}", _total(side)) for name, side in zip(("gains", "losses"), sides, strict=True)
            )
            if gains != 0 and losses != 0:
                results += [_total(sides[0], x) / gains - _total(sides[1], x) / losses for x in model.states]
                results.append(log(gains / losses))
                continue
        if own.is_nonnegative:
            terms = {part / own: c for part, c in terms.items()}
        slopes = [stages(f"slope{subscript(k, j)}", _total(terms, x)) for j, x in enumerate(model.states)]
        sizes = (Abs(value, evaluate=False) for value in (*slopes, *(c * part for part, c in terms.items())))
        size = stages(f"size{label}", Add(*sizes))
        results += [value / size for value in (*slopes, _total(terms))]
    return Program(results, (len(rates), len(rates) + 1), stages.steps)


def _total(terms: dict[Expr, Expr], by: Symbol | None = None) -> Expr:
    """The sum of the terms, or its derivative by a coordinate."""
    if by is None:
        return Add(*(c * part for part, c in terms.items()))
    scale = by if by.is_nonnegative else S.One
    return Add(*(c * scale * slope for part, c in terms.items() for slope in Add.make_args(part.diff(by))))


def _positive_part(value: Expr) -> Expr:
    return value if value.is_nonnegative else S.Zero if value.is_nonpositive else Max(value, 0, evaluate=False)


def _terms(rate: Expr, states: set[Symbol]) -> dict[Expr, Expr]:
    """The coefficient, free of states, of each part that holds them."""
    found: dict[Expr, list[Expr]] = defaultdict(list)
    for term in _opened(rate, states):
        factors = Mul.make_args(term)
        varying = [factor for factor in factors if states.intersection(symbols_in(factor))]
        found[Mul(*varying)].append(Mul(*(factor for factor in factors if factor not in varying)))
    return {part: Add(*coefficients) for part, coefficients in found.items()}


def _opened(rate: Expr, states: set[Symbol]) -> Iterator[Expr]:
    """The terms, with each bracket opened that holds a state and may be negative."""
    for term in Add.make_args(rate):
        factors = Mul.make_args(term)
        mixed = [f for f in factors if f.is_Add and not f.is_nonnegative and states.intersection(symbols_in(f))]
        if mixed:
            rest = Mul(*(factor for factor in factors if factor is not mixed[0]))
            for part in mixed[0].args:
                yield from _opened(rest * part, states)
        else:
            yield term
