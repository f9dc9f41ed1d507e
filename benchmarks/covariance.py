"""`covariance` of seiqr_vaccination for a million parameter sets against its peers, on one thread.

Run `python benchmarks/covariance.py`. The peers are handed A and G² ready made, and only their solving is timed; the
kernel starts from the parameters. It exits with 1 if a target is missed.
"""

import os

os.environ |= dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")

import sys
import time
import tracemalloc

import numpy as np
from scipy.linalg import solve_continuous_lyapunov

from generated import seiqr_vaccination as model

ROWS, BATCH, LOOP = 10**6, 10**4, 2000


def parameter_sets():
    """Every parameter varies from row to row, about the paper's figure 2, with a β that keeps R0 above 1."""
    random, centre = np.random.default_rng(1), model.VALUES["figure2"] | {"beta": 3.0}
    return {name: centre[name] * random.uniform(0.8, 1.25, ROWS) for name in model.PARAMETERS}


def matrices(p, rows):
    some = {name: column[rows] for name, column in p.items()}
    x = model.endemic(some, compiled=False)
    g = model.noise(x, some, compiled=False)
    return model.jacobian(x, some, compiled=False), g @ g.swapaxes(1, 2)


def kronecker(matrix, square):
    """The 15 equations for the entries of Σ on and above the diagonal."""
    i, j = np.triu_indices(5)
    every, place = np.arange(15), np.empty((5, 5), int)
    place[i, j] = place[j, i] = every
    system = np.zeros((len(matrix), 15, 15))
    for k in range(5):
        system[:, every, place[k, j]] += matrix[:, i, k]
        system[:, every, place[i, k]] += matrix[:, j, k]
    return system, -square[:, i, j, None], place


def timed(function, *arguments, repeats=1, **options):
    """The least CPU time of a call, and its result."""
    best = np.inf
    for _ in range(repeats):
        start = time.process_time()
        result = function(*arguments, **options)
        best = min(best, time.process_time() - start)
    return best, result


def difference(sigma, other):
    deviation = np.sqrt(np.diagonal(other, axis1=1, axis2=2))
    return np.max(np.abs(sigma - other) / (deviation[:, :, None] * deviation[:, None, :]))


def main():
    p = parameter_sets()
    first, _ = timed(model.covariance, p, threads=1)
    ours, sigma = timed(model.covariance, p, threads=1, repeats=7)
    plain, _ = timed(model.covariance, p, compiled=False)

    batched, errors = 0.0, []
    for start in range(0, ROWS, BATCH):
        rows = slice(start, start + BATCH)
        system, right, place = kronecker(*matrices(p, rows))
        seconds, solution = timed(np.linalg.solve, system, right)
        batched += seconds
        errors.append(difference(sigma[rows], solution[:, place, 0]))
    pairs = list(zip(*matrices(p, slice(LOOP)), strict=True))
    looped, solutions = timed(lambda: [solve_continuous_lyapunov(a, -q) for a, q in pairs], repeats=3)
    looped *= ROWS / LOOP
    error = np.max([*errors, difference(sigma[:LOOP], np.array(solutions))])

    tracemalloc.start()
    model.covariance(p, threads=1)
    inputs = sum(column.nbytes for column in p.values())
    memory = (inputs + tracemalloc.get_traced_memory()[1]) / (inputs + sigma.nbytes)
    tracemalloc.stop()

    print(f"{'':<44}{'ns a set':>10}{'ratio':>9}{'target':>8}")
    for name, seconds, target in (
        ("covariance, compiled", ours, ""),
        ("covariance, on NumPy", plain, ""),
        ("numpy.linalg.solve, symmetric Kronecker", batched, 15),
        (f"SciPy in a loop, from {LOOP:,} sets", looped, 200),
    ):
        print(f"{name:<44}{seconds / ROWS * 1e9:>10,.0f}{seconds / ours:>9.1f}{target:>8}")
    print(f"first call, with compiling or loading: {first:.1f} s")
    print(f"peak memory: {memory:.2f} times the inputs and the result (target: 2)")
    print(f"largest difference from the peers, scaled by sqrt(Σii Σjj): {error:.1e}")
    return 0 if batched >= 15 * ours and looped >= 200 * ours and memory <= 2 and error < 1e-9 else 1


if __name__ == "__main__":
    sys.exit(main())
