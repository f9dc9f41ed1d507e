"""Hill climbing in log coordinates, by many independent walkers."""

from collections.abc import Iterator

import numpy as np

from verify.numeric.floats import NOISE, Array, Margins
from verify.search.space import Space

_OUTSIDE = -100.0  # the best score of a point that breaks a condition
_LIMIT = 1e150


def scores(space: Space, margins: Margins, points: Array) -> Array:
    """0 where all statements seem to hold. Every point within the conditions beats every point outside them."""
    found = margins(space.statements, points)
    short = np.minimum(np.arctanh(np.clip(found, -1 + 1e-16, 0)) + NOISE, 0)  # about half the log of a ratio of terms
    broken, missed = short[: len(space.conditions)].sum(axis=0), short[len(space.conditions) :].sum(axis=0)
    return np.where(broken < 0, _OUTSIDE + broken, np.maximum(missed, _OUTSIDE))


def scattered(space: Space, count: int, random: np.random.Generator, widest: float = 5.0) -> Array:
    """Points whose logarithms are spread at every scale up to `widest`, about simple values."""
    centres = space.grid(count, random)[0][:, random.permutation(count)]
    width = widest * random.random(count) ** 2
    moved = centres * np.exp(width * random.standard_normal(centres.shape) * (random.random(centres.shape) < 0.8))
    for row, old, pool in zip(moved, centres, space.pools, strict=True):
        low, high = float(min(pool)), float(max(pool))
        outside = ((row > high) & (high < 1e5)) | ((row < low) & (low > 1e-5))
        row[outside] = old[outside]
    return moved


def climb(
    space: Space, points: Array, rounds: int, random: np.random.Generator, *, expanded: bool = False, tries: int = 6
) -> Iterator[tuple[Array, Array]]:
    """The walkers and their scores after each round. A walker that has arrived stays."""
    margins = Margins(space.symbols, expanded=True) if expanded else space.margins
    signed = np.array([not symbol.is_nonnegative for symbol in space.symbols]).reshape(-1, 1)
    closed = np.array([not symbol.is_positive for symbol in space.symbols]).reshape(-1, 1)
    points, count = points.copy(), points.shape[1]
    best, every = scores(space, margins, points), np.arange(count)
    yield points, best
    for _ in range(rounds if space.symbols else 0):
        moves = _moves(np.tile(points, tries), signed, closed, random)
        found = scores(space, margins, moves).reshape(tries, count)
        choice = found.argmax(axis=0)
        better = (found[choice, every] >= best) & (best < 0)
        points[:, better] = moves[:, choice * count + every][:, better]
        best[better] = found[choice, every][better]
        yield points, best


def _moves(points: Array, signed: Array, closed: Array, random: np.random.Generator) -> Array:
    """Scale a few coordinates: about 0, about 1 or about another coordinate, where the sides of a claim often meet."""
    size, count = shape = points.shape
    columns = np.arange(count)
    chosen = random.random(shape) < random.choice([0.0, 1 / size, 0.25, 0.6], count)
    chosen[random.integers(size, size=count), columns] = True
    step = 10.0 ** random.uniform(-2.2, 1.0, count)
    together = random.random(count) < 0.25
    logs = np.where(together, random.choice([-1.0, 1.0, 1.0], shape) * random.choice([-1, 1], count), 0.0)
    factor = np.exp(step * np.where(together, logs, random.standard_normal(shape)))
    kind = random.random(shape)
    other = points[random.integers(size, size=shape), columns]
    centre = np.where(kind < 0.08, 1.0, np.where(kind < 0.2, other, 0.0))
    moved = centre + (points - centre) * factor
    moved = np.where(kind > 0.97, np.where(kind > 0.98, other, 1.0) * factor, moved)
    moved = np.where(signed & (kind > 0.2) & (kind < 0.3), -moved, moved)
    moved = np.where(closed & (kind > 0.3) & (kind < 0.33), 0.0, moved)
    allowed = (signed | (moved > 0) | (closed & (moved == 0))) & (np.abs(moved) < _LIMIT)
    return np.where(chosen & allowed & ((moved == 0) | (np.abs(moved) > 1 / _LIMIT)), moved, points)


def inside(space: Space, count: int, *, seed: int = 0, widest: float = 5.0) -> Array:
    """Up to `count` varied points that seem to meet the statements, one row for each of the space's symbols."""
    random = np.random.default_rng(seed)
    points = scattered(space, 4 * count, random, widest)
    best = scores(space, space.margins, points)
    points = points[:, np.argsort(best < 0, kind="stable")[:count]]
    for round_, (points, best) in enumerate(climb(space, points, 60, random, tries=3)):  # noqa: B020
        if (best == 0).mean() >= 0.9 - round_ / 40 and (best == 0).any():
            break
    return points[:, best == 0]
