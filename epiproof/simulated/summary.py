"""A run in figures: the document that `--json` writes and the terminal shows."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from derive.codegen.runtime.paths.results import Run
from epiproof.simulated.request import Request

Json = dict[str, Any]
COLUMNS = ("mean", "sd", "5%", "median", "95%", "average")


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def document(asked: Request, run: Run, notes: list[str], output: Path | None) -> Json:
    paths, n = run.final.shape[-2:]
    finals, means = run.final.reshape(-1, paths, n), np.reshape(run.mean, (-1, paths, n))  # type: ignore[arg-type]
    left, overflowed = (mask.reshape(-1, paths).sum(axis=1).tolist() for mask in (run.left_domain, run.overflowed))
    sets = [
        {"swept": swept, "left_domain": left[k], "overflowed": overflowed[k]}
        | {"states": _states(run.states, finals[k], means[k])}
        for k, swept in enumerate(asked.grid)
    ]
    histograms = {
        name: {"edges": h.edges.tolist(), "counts": h.counts.tolist(), "below": h.below, "above": h.above}
        for name, h in run.histograms.items()
    }
    return {
        "format": 1,
        "name": asked.model.name,
        "at": asked.at,
        "paths": paths,
        **{key: getattr(run, key) for key in ("t_end", "dt", "seed", "scheme", "order")},
        "sets": sets,
        "histograms": histograms,
        "notes": [*asked.model.notes, *asked.unmet(), *notes],
        "output": None if output is None else str(output),
    }


def _states(names: tuple[str, ...], final: np.ndarray, mean: np.ndarray) -> Json:
    """Over the paths that reached the end: the law of each state there, and its average over time."""
    alive = np.isfinite(final).all(axis=1)
    if not alive.any():
        return {name: dict.fromkeys(COLUMNS) for name in names}
    x = final[alive]
    with np.errstate(all="ignore"):
        spread = x.std(axis=0, ddof=1) if len(x) > 1 else np.full(len(names), np.nan)
        table = np.array([x.mean(axis=0), spread, *np.quantile(x, [0.05, 0.5, 0.95], axis=0), mean[alive].mean(axis=0)])
    return {name: dict(zip(COLUMNS, map(finite, row), strict=True)) for name, row in zip(names, table.T, strict=True)}
