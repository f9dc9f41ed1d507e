"""Which case has which number: the even ones are about formulas, and the odd ones about random models."""

import sys
from dataclasses import replace
from itertools import count, islice

from support.soundness import trials
from support.soundness.models import trials as model_trials


def _names(kinds):
    return tuple(dict.fromkeys(kind.__name__ if kind else "bundled" for kind in kinds))


GROUPS = {
    "formulas": _names(trials.KINDS),
    "models": _names(model_trials.CLAIMS),
    "changes": _names(model_trials.CHANGES),
}
NAMES = tuple(name for group in GROUPS.values() for name in group)


def _kind(number):
    kinds = model_trials.KINDS if number % 2 else trials.KINDS
    return kinds[number // 2 % len(kinds)]


def numbers(cases, first=0, kinds=NAMES):
    """So many numbers, from the first on, of cases of these kinds or groups."""
    wanted = {name for kind in kinds for name in GROUPS.get(kind, [kind])}
    return list(islice((number for number in count(first) if _names([_kind(number)])[0] in wanted), cases))


def run(number, seconds):
    sys.set_int_max_str_digits(0)
    if number % 2:
        return model_trials.trial(number, seconds, _kind(number))
    return replace(trials.trial(number // 2, seconds), number=number)
