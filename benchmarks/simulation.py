"""The simulator against its peers: seiqr_vaccination in float64, 4,096 paths of 2,000 steps, on one thread.

Run `python benchmarks/simulation.py`. diffrax comes with the extra `bench`, and is left out if it is missing.
"""

import importlib.util
import os
import time

import numba
import numpy as np

from generated import seiqr_vaccination as model
from generated._runtime.paths import engine, tape

PATHS, STEPS, DT = 4096, 2000, 0.01
P = model.VALUES["figure2"]
X0 = np.array([P[name] for name in model.STATES], float)
SIGMA = np.array([P[f"sigma{k}"] for k in range(1, 6)], float)
RATES = (
    P["Lambda"],
    P["beta"] * (1 - P["delta"] * P["p"]),
    P["delta"] * P["p"],
    P["mu"],
    P["alpha"],
    P["lambda"],
    P["gamma"],
    P["varphi"],
    P["lambda"] + P["epsilon1"] + P["gamma"] + P["mu"],
    P["varphi"] + P["epsilon2"] + P["mu"],
)


def drift(S, E, I, Q, R, rates):
    birth, contact, vaccination, mu, alpha, isolation, gamma, release, exit_I, exit_Q = rates
    incidence = contact * S * I / (S + E + I + R)
    return (
        birth - incidence - (vaccination + mu) * S,
        incidence - (alpha + mu) * E,
        alpha * E - exit_I * I,
        isolation * I - exit_Q * Q,
        vaccination * S + gamma * I + release * Q - mu * R,
    )


compiled_drift = numba.njit(drift, inline="always")


@numba.njit(inline="always")
def milstein(x, rate, sigma, z):
    shock = sigma * np.sqrt(DT) * z
    return x + rate * DT + x * (shock + 0.5 * (shock * shock - sigma * sigma * DT))


@numba.njit
def plain_numba(generator, x0, rates, sigma):
    final = np.empty((PATHS, 5))
    for path in range(PATHS):
        S, E, I, Q, R = x0
        for _ in range(STEPS):
            f = compiled_drift(S, E, I, Q, R, rates)
            S = milstein(S, f[0], sigma[0], generator.standard_normal())
            E = milstein(E, f[1], sigma[1], generator.standard_normal())
            I = milstein(I, f[2], sigma[2], generator.standard_normal())
            Q = milstein(Q, f[3], sigma[3], generator.standard_normal())
            R = milstein(R, f[4], sigma[4], generator.standard_normal())
        final[path] = S, E, I, Q, R
    return final


def vectorised_numpy():
    generator, x = np.random.default_rng(1), [np.full(PATHS, start) for start in X0]
    for _ in range(STEPS):
        z = generator.standard_normal((5, PATHS))
        x = [milstein.py_func(*row) for row in zip(x, drift(*x, RATES), SIGMA, z, strict=True)]
    return np.stack(x, axis=1)


def diffrax_euler():
    import diffrax
    import jax
    import lineax

    jax.config.update("jax_enable_x64", True)

    def one(key):
        motion = diffrax.UnsafeBrownianPath((5,), key)  # the fastest of its Brownian motions
        terms = diffrax.MultiTerm(
            diffrax.ODETerm(lambda t, x, args: jax.numpy.stack(drift(*x, RATES))),
            diffrax.ControlTerm(lambda t, x, args: lineax.DiagonalLinearOperator(SIGMA * x), motion),
        )
        options = {"adjoint": diffrax.ForwardMode(), "max_steps": STEPS + 1}
        return diffrax.diffeqsolve(terms, diffrax.Euler(), 0.0, STEPS * DT, DT, X0, **options).ys[0]

    keys = jax.random.split(jax.random.key(1), PATHS)
    solve = jax.jit(jax.vmap(one)).lower(keys).compile()
    return lambda: np.asarray(solve(keys))


def floor():
    """The same step and the same check of the domain, with ±1 in turn for each normal."""
    simulator = model.simulate.__self__

    def step(x, p, k, z):
        values = dict(zip((*simulator.parameters, "h'"), p, strict=True)) | dict(zip(model.STATES, x, strict=False))
        after = simulator.schemes["milstein"](values | {f"z{j}'": x[5] for j in range(1, 6)})
        return [*after, -x[5]], tape.in_domain(after, [True] * 5), []

    p = [*(P[name] for name in simulator.parameters), DT]
    program = tape.record(step, states=6, parameters=len(p), normals=0)
    options = {"streams": np.arange(PATHS), "stops": np.array([STEPS]), "seed": 1, "keep": 5}
    return lambda: engine.run(program, [*X0, 1.0], p, **options).kept[:, 0]


def ours(scheme="milstein", threads=1, paths=PATHS):
    options = {"t_end": STEPS * DT, "dt": DT, "paths": paths, "seed": 1, "scheme": scheme, "threads": threads}
    return lambda: model.simulate(P, X0, **options).final


def best(methods, clock, rounds):
    """The least time of each method, taking turns so that a busy machine slows all alike; and each one's result."""
    times, results = dict.fromkeys(methods, np.inf), {}
    for _ in range(rounds):
        for name, method in methods.items():
            start = clock()
            results[name] = method()
            times[name] = min(times[name], clock() - start)
    return times, results


def main():
    scaling, _ = best({n: ours(threads=n, paths=8 * PATHS) for n in (1, 2)}, time.perf_counter, 6)
    if hasattr(os, "sched_setaffinity"):  # XLA would take every core
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    methods = {
        "epiproof, Milstein": ours(),
        "epiproof, Euler": ours("euler"),
        "epiproof, log": ours("log"),
        "floor: Milstein without random numbers": floor(),
        "plain numba loop, Milstein": lambda: plain_numba(np.random.default_rng(1), X0, RATES, SIGMA),
        "vectorised NumPy, Milstein": vectorised_numpy,
    }
    if importlib.util.find_spec("diffrax"):
        methods["diffrax, Euler"] = diffrax_euler()
    times, results = best(methods, time.process_time, 5)
    reference = results["epiproof, Milstein"]
    vectors = "AVX-512" if numba.core.codegen.get_host_cpu_features().count("+avx512f") else "no AVX-512"
    print(f"{PATHS} paths of {STEPS} steps, one thread, {vectors}")
    print(f"{'':40}{'ns a path-step':>15}{'× epiproof':>12}")
    for name, seconds in times.items():
        print(f"{name:40}{seconds / PATHS / STEPS * 1e9:15.2f}{seconds / times['epiproof, Milstein']:12.2f}")
        if not name.startswith("floor"):
            error = reference.std(axis=0) * np.sqrt(2 / PATHS)
            assert np.all(np.abs(results[name].mean(axis=0) - reference.mean(axis=0)) < 5 * error), f"{name} disagrees"
    print(f"two threads are {scaling[1] / scaling[2]:.2f} times as fast as one")


if __name__ == "__main__":
    main()
