"""How fast and how slowly a model moves near some states. A step must resolve the one, a run outlast the other."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from sympy import Add, Derivative, Expr, S, Subs, Symbol

from derive import ito
from derive.conservation import totals
from derive.model.model import Model
from derive.simulation import formulas


class Rates:
    """The rates come from eigenvalues, and so do not depend on the units of the states.

    `waves` are angular frequencies of forcing. The `linear` states grow or decay for ever, and do not relax.
    """

    def __init__(self, model: Model, waves: Sequence[Expr] = (), linear: Sequence[Symbol] = ()) -> None:
        self._states, self._conserved = [x.name for x in model.states], len(totals(model))
        self._relaxing = [k for k, x in enumerate(model.states) if x not in linear]
        shaking = [Add(*(g.diff(x) ** 2 for g in row)) for row in model.noise.tolist() for x in model.states]
        slopes = (
            e.replace(lambda part: isinstance(part, Subs | Derivative), lambda _: S.Zero)
            for e in (*ito.jacobian(model), *shaking)
        )
        self._slopes = formulas(model, [*slopes, *waves])

    def __call__(self, values: Mapping[str, Any], x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For states of the shape (n, sets, paths): each set's fastest rate, and its slowest rate of relaxation."""
        n = len(x)
        with np.errstate(all="ignore"):
            entries = self._slopes({**values, **dict(zip(self._states, x, strict=True))})
        table = np.stack([np.broadcast_to(entry, x.shape[1:]) for entry in entries], axis=-1)
        table = np.nan_to_num(table.astype(float), posinf=0.0, neginf=0.0).clip(-1e150, 1e150)
        jacobian, shaking = (table[..., k * n * n : (k + 1) * n * n].reshape(*x.shape[1:], n, n) for k in (0, 1))
        waves = np.abs(table[:, 0, 2 * n * n :])
        each = sum(np.abs(np.linalg.eigvals(np.abs(m))).max(axis=-1, initial=0.0) for m in (jacobian, shaking))
        fast = np.maximum(np.quantile(each, 0.9, axis=1), waves.max(axis=1, initial=0.0))
        typical = jacobian.mean(axis=1)[:, self._relaxing][:, :, self._relaxing]
        decay = np.sort(np.abs(np.linalg.eigvals(typical).real), axis=1)[:, self._conserved :]
        slow = np.concatenate([decay, waves / (2 * math.pi)], axis=1)
        slow = np.where(slow > 1e-11 * fast[:, None], slow, np.inf).min(axis=1, initial=np.inf)
        return np.where(fast > 0, fast, 1.0), slow


def fastest_rate(model: Model, values: Mapping[str, Any], x: np.ndarray, t: float) -> float:
    """The largest over a sweep, for states of the shape (..., paths, n) and values that broadcast with (..., 1)."""
    sets = {name: np.broadcast_to(value, (*x.shape[:-2], 1)).reshape(-1, 1) for name, value in values.items()}
    states = np.moveaxis(x[..., :8, :].reshape(-1, *x[..., :8, :].shape[-2:]), -1, 0)
    some = np.unique(np.linspace(0, states.shape[1] - 1, 200).astype(int))
    return float(Rates(model)({name: v[some] for name, v in sets.items()} | {"t": t}, states[:, some])[0].max())
