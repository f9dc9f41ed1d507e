"""The symbolic R0 of staged progression, each stage with its own rates, against pyr0compute.

Run `python benchmarks/reproduction.py`, with the extra `bench` installed. Times are CPU seconds from the text of the
equations to the formula. pyr0compute is told the infected classes; epiproof infers them. It exits with 1 if a target is
missed or a formula is wrong.
"""

import resource
import sys
import time

import sympy
from pyr0compute import R0Model
from sympy.core.cache import clear_cache

import derive


def equations(stages):
    force = " + ".join(f"beta{k}*I{k}" for k in range(1, stages + 1))
    lines = [f"dS/dt = Lambda - S*({force}) - mu*S", f"dI1/dt = S*({force}) - (nu1 + d1)*I1"]
    return "\n".join(lines + [f"dI{k}/dt = nu{k - 1}*I{k - 1} - (nu{k} + d{k})*I{k}" for k in range(2, stages + 1)])


def is_right(formula, stages):
    """Against the sum over stages, in exact rationals."""
    symbols = sorted(formula.free_symbols, key=str)
    values = {symbol.name: sympy.Rational(k + 2, 7) for k, symbol in enumerate(symbols)}
    total, reach = 0, values["Lambda"] / values["mu"]
    for k in range(1, stages + 1):
        reach /= values[f"nu{k}"] + values[f"d{k}"]
        total += values[f"beta{k}"] * reach
        reach *= values[f"nu{k}"]
    return formula.xreplace({symbol: values[symbol.name] for symbol in symbols}) == total


def timed(work, stages):
    clear_cache()
    start = time.process_time()
    formula = work(stages)
    seconds = time.process_time() - start
    if not is_right(formula, stages):
        sys.exit(f"{work.__name__} gives a wrong R0 at {stages} stages")
    return seconds


def epiproof(stages):
    return derive.next_generation(derive.parse(equations(stages))).R0


def pyr0compute(stages):
    return R0Model(equations(stages), infected=[f"I{k}" for k in range(1, stages + 1)]).R0


def main():
    for work in (epiproof, pyr0compute):
        work(1)  # imports and the grammar are not part of the comparison
    five, forty, hundred = (timed(epiproof, stages) for stages in (5, 40, 100))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    peer = timed(pyr0compute, 5)
    rows = [
        (f"5 stages: {five:.3f} s, pyr0compute {peer:.1f} s, {peer / five:.0f} times", "50 times", peer >= 50 * five),
        (f"40 stages: {forty:.2f} s", "2 s", forty < 2),
        (f"100 stages: {hundred:.2f} s", "10 s", hundred < 10),
        (f"peak memory up to 100 stages: {megabytes:.0f} MB", "1 GB", megabytes < 1024),
    ]
    for text, target, met in rows:
        print(f"{text:<60} target {target:<9} {'met' if met else 'MISSED'}")
    return 0 if all(met for *_, met in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
