"""Paths as CSV or NPZ. A file is replaced only once its successor is complete."""

import csv
import io
from pathlib import Path
from typing import IO, Any

import numpy as np

from derive.codegen.runtime.paths.results import Run
from epiproof.saving import check_target, replacing
from epiproof.simulated.request import Request


def check(path: Path, source: Path) -> None:
    """Refuse before the run what would fail after it."""
    check_target(path, source, (".csv", ".npz"))


def write(path: Path, asked: Request, run: Run) -> None:
    with replacing(path) as file:
        (_csv if path.suffix.lower() == ".csv" else _npz)(file, asked, run)


def as_text(cell: str) -> str:
    """A cell that no spreadsheet takes for a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r")) else cell


def _csv(file: IO[bytes], asked: Request, run: Run) -> None:
    """One row for each path and time. A swept initial state is called `X(0)`."""
    swept = [f"{name}(0)" if name in run.states else name for name in asked.sweeps]
    number = "path number" if "path" in (*swept, *run.states) else "path"
    times = [f"{t:.15g}" for t in run.times]
    with io.TextIOWrapper(file, encoding="utf-8", newline="") as text:
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(as_text, (*swept, number, "t", *run.states)))
        for values, paths in zip(asked.grid, run.trajectories.reshape(-1, *run.trajectories.shape[-3:]), strict=True):
            for k, rows in enumerate(paths):
                writer.writerows((*values.values(), k, t, *x) for t, x in zip(times, rows.tolist(), strict=True))


def _npz(file: IO[bytes], asked: Request, run: Run) -> None:
    fields = ("states", "times", "trajectories", "final", "mean", "left_domain", "overflowed", "ended_at")
    arrays: dict[str, Any] = {name: getattr(run, name) for name in (*fields, "t_end", "dt", "seed", "scheme")}
    arrays |= {f"value_{name}": float(value) for name, value in asked.values.items() if name not in asked.sweeps}
    arrays |= {f"sweep_{name}": axis for name, axis in asked.sweeps.items()}
    for name, histogram in run.histograms.items():
        arrays |= {f"{part}_{name}": getattr(histogram, part) for part in ("edges", "counts", "below", "above")}
    np.savez(file, **arrays)
