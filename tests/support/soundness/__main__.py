"""Judge many cases, and count the verdicts. The exit status is 1 if the referee objects to any."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from support.soundness.schedule import GROUPS, NAMES, numbers, run


def _options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, help="the number of the first case, which fixes its seed")
    parser.add_argument("--seconds", type=float, default=2.0, help="the CPU time for one claim")
    parser.add_argument("--jobs", type=int, default=1, help="the number of processes")
    kinds = {"nargs": "+", "choices": [*GROUPS, *NAMES], "default": NAMES, "metavar": "KIND"}
    parser.add_argument("--kinds", **kinds, help="only cases of these groups or kinds: %(choices)s")
    parser.add_argument("--list", action="store_true", help="show each case")
    return parser.parse_args()


def _trials(options):
    work = partial(run, seconds=options.seconds), numbers(options.cases, options.first, options.kinds)
    if options.jobs <= 1:
        yield from map(*work)
        return
    with ProcessPoolExecutor(options.jobs) as pool:
        yield from pool.map(*work)


def main():
    options, trials = _options(), []
    for last in _trials(options):
        trials.append(last)
        if last.fault:
            print(f"WRONG {last}", flush=True)
        elif options.list:
            print(last.number, last.kind, last.verdict, last.points, last.claim, flush=True)
    for kind in (*NAMES, *GROUPS, "all"):
        counts = Counter(each.verdict for each in trials if kind == "all" or each.kind in GROUPS.get(kind, [kind]))
        if counts:
            print(f"{kind:<22}{counts.total():>5}: {', '.join(f'{n} {word}' for word, n in counts.most_common())}")
    unchecked = sum(each.verdict in ("proved", "refuted") and not each.points for each in trials)
    wrong = sum(each.fault is not None for each in trials)
    print(f"{wrong} wrong. The referee had no point at which to test {unchecked} of the proved and refuted claims.")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
