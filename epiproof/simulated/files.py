"""Paths as CSV or NPZ. A file is replaced only once its successor is complete."""

import csv
import io
import os
from pathlib import Path
from typing import IO, Any

import numpy as np

from derive.codegen.runtime.paths.results import Run
from derive.errors import InputError
from epiproof.simulated.request import Request


def check(path: Path, source: Path) -> None:
    """Refuse before the run what would fail after it."""
    if path.suffix.lower() not in (".csv", ".npz"):
        raise InputError(f"-o {path}: the name must end in .csv or .npz.")
    if os.path.isdir(path) or not os.path.isdir(path.parent) or not os.access(path.parent, os.W_OK):  # noqa: PTH112
        raise InputError(f"-o {path}: name a file in a folder that exists and can be written.")
    if path.resolve() == source.resolve():
        raise InputError(f"-o {path}: this is the model's own file. Choose another name.")


def write(path: Path, asked: Request, run: Run) -> None:
    target = path.resolve()
    draft = target.with_name(f".epiproof-{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            (_csv if path.suffix.lower() == ".csv" else _npz)(file, asked, run)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"-o {path}: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)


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
