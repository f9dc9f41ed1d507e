"""Long-run quantities by simulation, for many sets of parameters in one run.

Paths go on through rounds of doubling length. Each round is an estimate, and those before it are its burn-in. The step
follows each set's fastest rate, and is halved while its error outweighs the noise. The effort is counted in operations,
not in seconds, so the results repeat.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

import numpy as np
from scipy.special import stdtrit
from sympy import S, Symbol

from derive.codegen.runtime.paths import engine
from derive.errors import DerivationError
from derive.longrun.estimate import CONFIDENCE, Estimate, Sample
from derive.longrun.process import Process, rows_of
from derive.longrun.stepping import FLOOR, Stepper
from derive.model.trees import Substitution, is_undefined
from derive.simulation import formulas

TOO_SHORT = "the run was too short for the model's slowest rate"
_LOOKS = 10  # the rounds among which the chance of error is shared
_RELAXATIONS = 6.0  # a round, and the burn-in, must each last this many times the slowest relaxation
_FAILURES = 7


@dataclass(frozen=True)
class Effort:
    """Paths for each set, and the operations to spend before the first estimate and in all. 10¹⁰ take about 1 s."""

    paths: int = 64
    least: float = 2e9
    most: float = 8e10


def simulated(
    process: Process, values: Mapping[str, np.ndarray], sets: int, *, seed: int, effort: Effort
) -> Iterator[list[Estimate]]:
    """Better and better estimates, one for each set. `values` has an array of that length for each free parameter."""
    with np.errstate(all="ignore"):
        run = _Run(process, values, sets, seed, effort.paths if process.model.motions else engine.WIDTH)
    spent = 0
    for number in count():
        steps = 128 * 2**number
        with np.errstate(all="ignore"):
            estimates = run.round(number, steps)
        work = 2 * steps * run.paths * sets * run.stepper.cost
        spent += work
        last = spent + 2 * work > effort.most or run.failures.min() >= _FAILURES
        if last or spent >= effort.least:
            yield estimates
        if last:
            return


class _Run:
    """Arrays end in (sets, paths). `x` holds the states at half the step, then those at the whole step."""

    def __init__(self, process: Process, values: Mapping[str, np.ndarray], sets: int, seed: int, paths: int) -> None:
        self.process, self.stepper, self.seed, self.paths = process, Stepper(process), seed, paths
        self.values = {name: np.reshape(column, (sets, 1)) for name, column in values.items()}
        self.n = len(process.model.states)
        self.x = np.tile(self._start((self.n, sets, paths)), (2, 1, 1))
        self.t, self.h, self.share = np.zeros(sets), np.full(sets, np.inf), np.full(sets, 0.25)
        self.failures, self.scale, self.skewed = np.zeros(sets, int), np.zeros(sets), np.zeros(sets, bool)
        self.peak = np.abs(self.x[: self.n]).mean(axis=2)
        extremes = np.stack([self.x[: self.n].min(axis=2), self.x[: self.n].max(axis=2)], axis=2)
        self.fast = self.stepper.rates({**self.values, "t": 0.0}, extremes)[0]

    def _start(self, shape: tuple[int, int, int]) -> np.ndarray:
        process, random = self.process, np.random.default_rng([self.seed, 0])
        centre = np.empty(shape)
        for k, row in enumerate(formulas(process.model, [process.start[x] for x in process.model.states])(self.values)):
            centre[k] = row
        free = np.array([x not in process.pinned for x in process.model.states]).reshape(-1, 1, 1)
        signed = ~np.array(self.stepper.positive, bool).reshape(-1, 1, 1)
        x, outside = centre, np.ones(shape[1:], bool)
        for attempt in range(200 if self.n else 0):
            z = random.standard_normal(shape)
            factors = np.where(signed, (1 + attempt / 20) * z, np.exp((process.scatter + attempt / 20) * z))
            x = np.where(outside & free, centre * factors, x)
            if not (outside := ~self.stepper.inside(self.values, list(x))).any():
                break
        if self.n and outside.any(axis=1).all():
            raise DerivationError(
                "no start was found within the model's assumptions. Give initial states that meet them"
            )
        size = np.abs(x[self.stepper.linear]).sum(axis=0)
        x[self.stepper.linear] /= size
        return x

    def _rates(self) -> tuple[np.ndarray, np.ndarray]:
        probes = 16 if len(self.t) == 1 else 4
        return self.stepper.rates({**self.values, "t": self.t[:, None]}, self.x[: self.n, :, :probes])

    def _window(self, number: int, steps: int) -> tuple[np.ndarray, np.ndarray]:
        """Advance. Returns the averages over the window, and the sets that lost a path, which stay as they were."""
        n, shape = self.n, self.x.shape[1:]
        columns = (*(self.values[name] for name in self.stepper.names), self.h[:, None], self.t[:, None], steps)
        outcome = engine.run(
            self.stepper.program,
            [*self.x.reshape(2 * n, shape[0] * shape[1]), *[0.0] * (n + 2)],
            [np.broadcast_to(column, shape).ravel() for column in columns],
            streams=np.arange(shape[0] * shape[1]),
            stops=np.array([steps]),
            seed=int(np.random.SeedSequence([self.seed, 1, number]).generate_state(1, np.uint64)[0]),
            keep=0,
        )
        last, lost = outcome.last.T.reshape(-1, *shape), (outcome.ended > 0).reshape(shape).any(axis=1)
        self.x = np.where(lost[:, None], self.x, last[: 2 * n])
        self.t = np.where(lost, self.t, self.t + steps * self.h)
        return np.where(lost[:, None], np.nan, last[2 * n :]), lost

    def round(self, number: int, steps: int) -> list[Estimate]:
        self.h, burn_in = np.minimum(self.share / self.fast, 2 * self.h), self.t
        (early, lost), (late, lost_later) = (self._window(2 * number + k, steps) for k in (0, 1))
        lost, duration, (self.fast, slow) = lost | lost_later, 2 * steps * self.h, self._rates()
        fine, coarse = (early[:2] + late[:2]) / 2
        self.scale = np.fmax(self.scale, self.fast if self.stepper.linear else np.abs(fine).mean(axis=1))
        self.peak = np.fmax(self.peak, np.abs(late[2:]).mean(axis=2))
        floor, best, change = 1e-8 * self.scale, 2 * fine - coarse, late[0] - early[0]
        value, bias, drift = best.mean(axis=1), np.abs((fine - coarse).mean(axis=1)), np.abs(change.mean(axis=1))
        noise = stdtrit(self.paths - 1, 1 - (1 - CONFIDENCE) / (2 * _LOOKS)) * _error(best)
        width = noise + 2 * bias + drift + floor
        spread, rise = fine.std(axis=1), np.log(late[2:] / early[2:])[self.stepper.positive]
        size = np.abs(early[2:] + late[2:]).max(axis=2) / self.peak
        falling = np.log(late[2:] / early[2:]).mean(axis=2) < -0.5
        vanished = (self.peak == 0) | (size < 1e-30) | ((size < 1e-6) & falling)
        skewed = np.any([(_skew(w[0]) > 2) & (w[0].std(axis=1) > floor) for w in (early, late)], axis=0)
        rare = ((_skew(early[2:]) > 3) & (_skew(late[2:]) > 3) & ~vanished).any(axis=0)  # may bring back what vanished
        skewed |= rare & vanished[self.stepper.positive].any(axis=0)
        uneven, self.skewed = skewed | self.skewed, skewed
        doubts = {
            "paths left the domain or overflowed, even with a shorter step": lost,
            TOO_SHORT: np.minimum(burn_in, duration) * slow < _RELAXATIONS,
            "a state was still growing": (rise.mean(axis=2) > 0.1 + 4 * _error(rise)).any(axis=0),
            "the average was still changing": drift > 4 * _error(change) + floor,
            "paths settle at different values, by chance or by their start": spread > change.std(axis=1) + floor,
            "a few paths outweigh the rest": uneven,
        }
        self.failures += lost
        self.share /= np.where(lost | ((4 * bias > noise + drift + floor) & ~np.any([*doubts.values()], axis=0)), 2, 1)
        self.h = np.where(lost, self.h / 4, self.h)
        floored = ((self.x[: self.n] > 0) & (self.x[: self.n] < 1e20 * FLOOR)).any(axis=2)
        estimates = []
        for k, (centre, half) in enumerate(zip(value.tolist(), width.tolist(), strict=True)):
            doubt = next((text for text, mask in doubts.items() if mask[k]), "") or self._floor_doubt(floored[:, k])
            time, gone = float(duration[k]), frozenset(self._states(vanished[:, k]))
            whole, halved = float(coarse[k].mean()), float(fine[k].mean())
            sample = Sample(self.seed, self.paths, time, time / (2 * steps), whole, halved, gone)
            estimates.append(Estimate(centre, centre - half, centre + half, "simulation", sample=sample, doubt=doubt))
        return estimates

    def _states(self, mask: np.ndarray) -> list[Symbol]:
        return [x for x, chosen in zip(self.process.model.states, mask, strict=True) if chosen and x.is_nonnegative]

    def _floor_doubt(self, floored: np.ndarray) -> str:
        """Holding a state at the floor does no harm if all else is continuous where it is 0."""
        if not (gone := self._states(floored)):
            return ""
        others = (entry for x, row in rows_of(self.process.model).items() if x not in gone for entry in row)
        if is_undefined(*map(Substitution(dict.fromkeys(gone, S.Zero)), (self.process.observable, *others))):
            return f"{', '.join(x.name for x in gone)} fell to 0, where the quantity is not defined"
        return ""


def _error(samples: np.ndarray) -> np.ndarray:
    """The standard error of the mean over the paths."""
    return samples.std(axis=-1, ddof=1) / np.sqrt(samples.shape[-1])


def _skew(samples: np.ndarray) -> np.ndarray:
    """Its size, over the paths. A heavy tail makes the mean of a sample, and its standard error, both too small."""
    centred = (samples - samples.mean(axis=-1, keepdims=True)) / samples.std(axis=-1, keepdims=True)
    return np.abs((centred**3).mean(axis=-1))
