"""Equilibria that exact methods cannot reach: found in floating point, then each proved to exist by Krawczyk's test.

If K(X) = m − Y f(m) + (1 − Y Df(X))(X − m) lies inside the box X around m, then X holds exactly one root of f.
Nothing shows that all roots are found.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np
import sympy
from flint import arb, arb_mat, ctx
from sympy import Expr, S, Symbol

from derive.conservation import totals
from derive.errors import NoClosedForm
from derive.model.trees import Substitution, is_undefined, parts
from derive.rest.balls import Ball, ball_sign, enclose, refined
from derive.rest.system import Problem

_STARTS, _STEPS = 96, 150
_OPERATIONS = {sympy.Add: np.add, sympy.Mul: np.multiply, sympy.Pow: np.power}
_FUNCTIONS = {sympy.exp: np.exp, sympy.log: np.log}


@dataclass(frozen=True, eq=False)
class Box:
    """The one root of `rates` near `guess`, with the other `states` at 0."""

    states: tuple[Symbol, ...]
    rates: Mapping[Symbol, Expr]
    slopes: Sequence[Sequence[Expr]]
    guess: Sequence[float]
    _boxes: dict[int, list[Ball] | None] = field(default_factory=dict, init=False)

    def balls(self) -> dict[Expr, Ball]:
        found = dict(zip(self.rates, self.proved() or [arb.nan()] * len(self.rates), strict=True))
        return {x: found.get(x, arb(0)) for x in self.states}

    def sign(self, expression: Expr) -> int | None:
        return refined(lambda: ball_sign(enclose(expression, self.balls())))

    def exact(self) -> None:
        return None

    def proved(self) -> list[Ball] | None:
        if ctx.prec not in self._boxes:
            try:
                self._boxes[ctx.prec] = self._krawczyk()
            except ZeroDivisionError:
                self._boxes[ctx.prec] = None
        return self._boxes[ctx.prec]

    def _krawczyk(self) -> list[Ball] | None:
        middle = arb_mat([[value] for value in self.guess])
        for _ in range(ctx.prec.bit_length()):
            values, slopes = self._at(middle)
            middle = (middle - slopes.mid().solve(values.mid(), algorithm="approx")).mid()
        radius = arb(2) ** -(ctx.prec * 2 // 3)
        scales = (abs(m) + (not x.is_nonnegative) for x, m in zip(self.rates, middle.entries(), strict=True))
        offsets = arb_mat([[arb(0, radius * scale)] for scale in scales])
        size = middle.nrows()
        one = arb_mat([[int(i == j) for j in range(size)] for i in range(size)])
        values, slopes = self._at(middle)
        inverse = slopes.mid().solve(one, algorithm="approx").mid()
        image = (one - inverse * self._at(middle + offsets)[1]) * offsets - inverse * values
        inside = all(box.contains_interior(ball) for box, ball in zip(offsets.entries(), image.entries(), strict=True))
        return (middle + image).entries() if inside else None

    def _at(self, point: arb_mat) -> tuple[arb_mat, arb_mat]:
        known = dict(zip(self.rates, point.entries(), strict=True))
        rows = [[rate] for rate in self.rates.values()], self.slopes
        values, slopes = (arb_mat([[enclose(entry, known) for entry in row] for row in some]) for some in rows)
        return values, slopes


def searched(problem: Problem) -> list[Box]:
    """The solutions that a seeded search finds and that can be proved, each once."""
    model, put = problem.model, Substitution(dict.fromkeys(problem.zero, S.Zero))
    rates = dict(zip(model.states, map(put, problem.rates), strict=False))
    for total, excess in zip(totals(model), map(put, problem.rates[len(rates) :]), strict=False):
        if model.states[total.pivot] in problem.zero:
            return []
        rates[model.states[total.pivot]] = -excess
    inflows = [rates.pop(x) for x in problem.zero]
    if any(inflows) or not rates or is_undefined(*rates.values()):
        return []
    slopes = [[rate.diff(x) for x in rates] for rate in rates.values()]
    boxes: list[Box] = []
    with np.errstate(all="ignore"), ctx.workprec(128):
        for guess in _guesses(rates, slopes):
            if not any(np.allclose(guess, other.guess, rtol=1e-6, atol=0) for other in boxes):
                box = Box(model.states, rates, slopes, guess.tolist())
                if box.proved() and all(box.sign(x) == 1 for x in rates if x.is_nonnegative):
                    boxes.append(box)
    return boxes


def _guesses(rates: Mapping[Symbol, Expr], slopes: Sequence[Sequence[Expr]]) -> Any:
    """Newton's method on log X. Half of the starts first follow the flow, by implicit steps that grow longer."""
    size, logarithmic = len(rates), np.array([bool(x.is_nonnegative) for x in rates])
    random = np.random.default_rng(0)
    points = random.uniform(-2, 2, (_STARTS, size)) + logarithmic * random.uniform(-8, 14, (_STARTS, 1))
    damping = np.resize([0.0, 100.0], _STARTS)[:, None, None] * np.eye(size)
    wanted = [*rates.values(), *(slope for row in slopes for slope in row)]
    steps = list(parts(wanted))
    for step in range(_STEPS):
        states = np.where(logarithmic, np.exp(points), points)
        scale = np.where(logarithmic, states, 1)
        known = _evaluated(steps, dict(zip(rates, states.T, strict=True)))
        table = np.stack([np.broadcast_to(known[expression], _STARTS) for expression in wanted], axis=1)
        growth = table[:, :size] / scale
        matrix = table[:, size:].reshape(-1, size, size) * scale[:, None, :] / scale[:, :, None]
        matrix = damping * 0.8**step - matrix + (logarithmic * growth)[:, :, None] * np.eye(size)
        usable = np.isfinite(matrix).all(axis=(1, 2)) & (np.linalg.slogdet(np.nan_to_num(matrix))[0] != 0)
        change = np.full_like(points, np.nan)
        change[usable] = np.linalg.solve(matrix[usable], growth[usable, :, None])[:, :, 0]
        length = np.abs(change).max(axis=1, keepdims=True)
        points += change / np.maximum(1, length)
    return states[length[:, 0] < 1e-8]


def _evaluated(steps: Sequence[Expr], known: dict[Expr, Any]) -> dict[Expr, Any]:
    for part in (part for part in steps if part not in known):
        args = [known[arg] for arg in part.args]
        if not args:
            known[part] = float(part)
        elif part.func in _OPERATIONS:
            known[part] = reduce(_OPERATIONS[part.func], args)
        elif part.func in _FUNCTIONS:
            known[part] = _FUNCTIONS[part.func](args[0])
        else:
            raise NoClosedForm(f"{part} cannot be evaluated")
    return known
