"""Equilibria that have no closed form, by Newton's method from several starts, each checked by its residual."""

import warnings
from dataclasses import dataclass

import numpy as np

from .inputs import Array
from .kernel import NEAR, Columns, Kernel
from .linear import solve

_STEPS, _STRIDE = 60, 4.0  # the most Newton steps; the most that one of them changes a logarithm
_SETTLED, _RESIDUAL, _SAME = 1e-7, 1e-11, 1e-6


class SeveralEquilibria(RuntimeWarning):
    """Some rows have more than one positive equilibrium, and nothing says which is meant."""


@dataclass(frozen=True)
class Roots(Kernel):
    """The one positive root of `system`. Among several, that nearest to the state given, or else NaN and a warning.

    `system` gives the matrix [J | r]: each equation's relative residual, such as log(gains/losses), and its derivatives
    by log x. `signed` states have no logarithm. `starts` gives the points to start from, as rows.
    """

    system: Kernel
    starts: Kernel
    signed: tuple[str, ...]

    @classmethod
    def of(cls, system: Kernel, starts: Kernel, signed: tuple[str, ...] = ()) -> "Roots":
        states = system.signature.states
        inputs = tuple(name for name in dict.fromkeys(system.inputs + starts.inputs) if name not in states)
        return cls(system.signature, inputs, (len(states),), system, starts, signed)

    def width(self) -> int:
        return self.starts.shape[0] * self.system.width()

    def fill(self, columns: Columns, out: Array, compiled: bool) -> None:
        states, rows = self.signature.states, np.arange(len(out))
        starts = self._coordinates(self.starts.chunk(columns, len(out), compiled))
        near = None
        if NEAR + states[0] in columns:
            given = np.stack([np.broadcast_to(columns[NEAR + name], len(out)) for name in states], axis=1)
            near = self._coordinates(np.maximum(given, np.where(self._logarithmic(), 1e-30, -np.inf)))[:, None]
            starts = np.concatenate([starts, near], axis=1)
        owners = np.repeat(rows, starts.shape[1])
        roots = self._newton(starts.reshape(-1, len(states)), owners, columns, compiled).reshape(starts.shape)
        found = np.isfinite(roots).all(axis=2)
        if near is not None:
            chosen = roots[rows, np.where(found, ((roots - near) ** 2).sum(axis=2), np.inf).argmin(axis=1)]
            chosen[~np.isfinite(near).all(axis=(1, 2))] = np.nan
        else:
            chosen = roots[rows, found.argmax(axis=1)]
            several = (np.abs(roots - chosen[:, None]) > _SAME * (1 + np.abs(roots))).any(axis=(1, 2))
            if several.any():
                chosen[several] = np.nan
                message = "There are several positive equilibria, so NaN is returned. Choose one with near=[a state]."
                warnings.warn(message, SeveralEquilibria, stacklevel=5)
        out[:] = self._states(chosen)

    def _logarithmic(self) -> np.ndarray:
        return np.array([name not in self.signed for name in self.signature.states])

    def _coordinates(self, states: Array) -> Array:
        return np.where(self._logarithmic(), np.log(states), states)

    def _states(self, points: Array) -> Array:
        return np.where(self._logarithmic(), np.exp(points), points) if self.signed else np.exp(points)

    def _newton(self, points: Array, owners: np.ndarray, columns: Columns, compiled: bool) -> Array:
        """The root that each point leads to, or NaN. `owners` holds each point's row of the parameters."""
        roots, logarithmic = np.full(points.shape, np.nan), self._logarithmic()
        active = np.flatnonzero(np.isfinite(points).all(axis=1))
        points = points[active]
        for _ in range(_STEPS):
            if not active.size:
                break
            given = {name: column[owners[active]] if column.ndim else column for name, column in columns.items()}
            given |= zip(self.signature.states, self._states(points).T, strict=True)
            system = self.system.chunk(given, len(active), compiled)
            residual, step = system[:, :, -1], -solve(system[:, :, :-1], system[:, :, -1:])[:, :, 0]
            length = np.abs(np.where(logarithmic, step, step / (1 + np.abs(points)))).max(axis=1)
            done = (length < _SETTLED) & (np.abs(residual).max(axis=1) < _RESIDUAL)
            points = points + step * np.minimum(1, _STRIDE / length)[:, None]
            roots[active[done]] = points[done]
            going = ~done & np.isfinite(length)
            active, points = active[going], points[going]
        return roots
