"""Points that meet some hypotheses. They tell the prover which steps cannot work; no proof rests on them."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from sympy import Symbol

from derive.model.statements import Statement
from derive.model.trees import symbols_in
from verify.logic import components
from verify.numeric.floats import Array, Margins
from verify.proof.system import System
from verify.search.climb import inside, scattered
from verify.search.space import Space

_COUNT = 480


def samples(system: System, hypotheses: Sequence[Statement]) -> Array:
    """The values of the system's variables, one column for each point; no column if no point was found."""
    random = np.random.default_rng(0)
    values = [system.value(symbol) for symbol in system.symbols]
    rows: dict[Symbol, Array] = {}
    for group in components(hypotheses):
        symbols, points = group_samples(group)
        if not points.shape[1]:
            return np.empty((len(system.signs), 0))
        rows |= zip(symbols, points[:, np.resize(random.permutation(points.shape[1]), _COUNT)], strict=True)
    free = Space((), also=[symbol for symbol in symbols_in(*values) if symbol not in rows and symbol.name[-1] != "'"])
    rows |= zip(free.symbols, scattered(free, _COUNT, random, 7.0), strict=True)
    found = Margins(list(rows)).values(values, np.array(list(rows.values())).reshape(len(rows), _COUNT))
    usable = np.isfinite(found) & (
        (np.abs(found) > 1e-280) | np.array([[s != ">"] for s in system.signs[: len(found)]]).reshape(-1, 1)
    )
    return found[:, usable.all(axis=0)] if len(found) else np.ones((1, 1))


@lru_cache(maxsize=512)
def group_samples(group: tuple[Statement, ...]) -> tuple[list[Symbol], Array]:
    space = Space(group)
    points = inside(space, 240, widest=7.0)
    return [*space.symbols, *space.values], np.vstack([points, space.floats(points, space.values)])
