"""The sum over the cycles of infection, with given exit rates mᵢ.

yᵢ is the time that a new case spends in class i, and wᵢ the new cases that it goes on to cause from there. They make
the weights wᵢ aᵢⱼ yⱼ of the gains a circulation: as much enters each class as leaves it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sympy import Add, Expr, S, Symbol

from derive.algebra import is_zero
from derive.candidates.candidate import Names
from derive.forms import tidy, unproved
from derive.model.model import Model
from derive.routes import Transitions


@dataclass(frozen=True)
class Edge:
    """A gain rate·monomial·source of `target`. The monomial is 1 when the hosts are at their means."""

    target: Symbol
    source: Symbol
    rate: Expr
    monomial: Expr
    is_new: bool


@dataclass(frozen=True)
class Renewal:
    """y, w and the bound -k (R - 1), if the `tests` are positive. If `is_shared`, new infections weigh 1/R as much."""

    times: Mapping[Symbol, Expr]
    worths: Mapping[Symbol, Expr]
    threshold: Expr
    k: Expr
    tests: tuple[Expr, ...]
    is_shared: bool = False


def renewal(edges: Sequence[Edge], exits: Mapping[Symbol, Expr], model: Model, names: Names) -> Renewal:
    """Of the ways to cut the cycles, the one that asks least of the parameters."""
    roots = dict.fromkeys(edge.target for edge in edges if edge.is_new)
    options = [*_through_one_force(edges, exits, model), *(_through(root, edges, exits, model) for root in roots)]
    return min(options, key=lambda o: len(unproved(((names.expanded(test), ">", "") for test in o.tests), model)))


def _spent(
    edges: Sequence[Edge], exits: Mapping[Symbol, Expr], model: Model
) -> tuple[dict[Symbol, dict[Symbol, list[Expr]]], list[Expr]]:
    """The time that one who enters a class spends in each class, by route, and what has to be positive for that."""
    order = list(exits)
    rows = [{k: exits[x]} for k, x in enumerate(order)]
    for edge in edges:
        row, j = rows[order.index(edge.target)], order.index(edge.source)
        row[j] = row.get(j, S.Zero) - edge.rate
    moves = Transitions(rows, model)
    times = {x: {order[j]: routes for j, routes in moves.times(k).items()} for k, x in enumerate(order)}
    return times, [test for block in moves.blocks for test in moves.exit_tests(block)]


def _through(root: Symbol, edges: Sequence[Edge], exits: Mapping[Symbol, Expr], model: Model) -> Renewal:
    """Count the returns to one class. A share 1 - k of its cases come back to it without a new infection."""
    spent, tests = _spent([edge for edge in edges if edge.target != root], exits, model)

    def returns(start: Symbol, *kinds: bool) -> Expr:
        ends = (edge for edge in edges if edge.target == root and edge.is_new in kinds)
        return Add(*(edge.rate * route for edge in ends for route in spent[start].get(edge.source, ())))

    times = {x: Add(*spent[root][x]) for x in exits}
    worths = {x: S.One if x == root else returns(x, True, False) for x in exits}
    k = tidy(1 - returns(root, False), model)
    return Renewal(times, worths, returns(root, True) / k, k, (*tests, k))


def _through_one_force(edges: Sequence[Edge], exits: Mapping[Symbol, Expr], model: Model) -> Iterator[Renewal]:
    """If new cases are shared out among several classes in fixed proportions, F = b fᵀ and R = f·V⁻¹b."""
    new = {
        (i, j): Add(*(e.rate for e in edges if e.is_new and (e.target, e.source) == (i, j)))
        for i in exits
        for j in exits
    }
    first, source = next(pair for pair, rate in new.items() if rate != 0)
    if all(rate == 0 for (i, _), rate in new.items() if i != first):
        return
    shares = {x: new[x, source] for x in exits}
    force = {x: tidy(new[first, x] / new[first, source], model) for x in exits}
    if all(is_zero(rate - shares[i] * force[j]) for (i, j), rate in new.items()):
        spent, tests = _spent([edge for edge in edges if not edge.is_new], exits, model)
        times = {x: Add(*(shares[k] * route for k in exits for route in spent[k].get(x, ()))) for x in exits}
        worths = {x: Add(*(force[j] * route for j, routes in spent[x].items() for route in routes)) for x in exits}
        threshold = Add(*(force[x] * part for x in exits for part in Add.make_args(times[x])))
        yield Renewal(times, worths, threshold, S.One, tuple(tests), is_shared=True)
