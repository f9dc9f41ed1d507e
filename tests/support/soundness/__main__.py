"""Judge many cases, and count the verdicts. The exit status is 1 if the referee objects to any."""

import argparse
import sys
from collections import Counter

from support.soundness.trials import trial

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--cases", type=int, default=2000)
parser.add_argument("--first", type=int, default=0, help="the number of the first case, which is its seed")
parser.add_argument("--seconds", type=float, default=2.0, help="the CPU time for one claim")
parser.add_argument("--list", action="store_true", help="show each case")
options = parser.parse_args()

sys.set_int_max_str_digits(0)
trials = []
for number in range(options.first, options.first + options.cases):
    trials.append(last := trial(number, options.seconds))
    if last.fault or options.list:
        print(
            f"WRONG {last}" if last.fault else f"{number} {last.kind} {last.verdict} {last.points} {last.claim}",
            flush=True,
        )
for kind in (*dict.fromkeys(each.kind for each in trials), "all"):
    counts = Counter(each.verdict for each in trials if kind in (each.kind, "all"))
    print(f"{kind:<22}{counts.total():>5}: {', '.join(f'{n} {verdict}' for verdict, n in counts.most_common())}")
unchecked = sum(each.verdict in ("proved", "refuted") and not each.points for each in trials)
wrong = sum(each.fault is not None for each in trials)
print(f"{wrong} wrong. The referee had no point at which to test {unchecked} of the proved and refuted claims.")
sys.exit(1 if wrong else 0)
