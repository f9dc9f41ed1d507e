"""One numbered case: drawn, judged within a limit on CPU time, and refereed."""

import signal
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from random import Random
from unittest.mock import patch

from derive.errors import InputError
from support.claims import judged
from support.soundness import bundled, drawn
from support.soundness.referee import objection

KINDS = (*[drawn.true] * 3, *[drawn.changed] * 5, drawn.combined, *[drawn.wild] * 3, *drawn.FALSE, *[None] * 4)


@dataclass(frozen=True)
class Trial:
    """`points` counts those that met the hypotheses, and so had a say."""

    number: int
    kind: str
    claim: dict
    verdict: str
    fault: str | None = None
    points: int = 0

    def __str__(self):
        return f"case {self.number} ({self.kind}): {self.claim} is {self.verdict}, but {self.fault}"


def trial(number, seconds):
    random, kind = Random(number), KINDS[number % len(KINDS)]
    model, texts, meaning = drawn.case(kind, random) if kind else bundled.case(random)
    name, outcomes = kind.__name__ if kind else "bundled", []
    try:
        with limited(seconds), patch("verify.judge.note", outcomes.append):
            outcomes.append(judged(model=model, **texts))
    except InputError:  # a change can spoil the form of a claim
        return Trial(number, name, texts, "malformed")
    except Exception as error:
        return Trial(number, name, texts, "stopped", f"that was {error!r}")
    if not outcomes or outcomes[-1].verdict == "undecided":
        return Trial(number, name, texts, "undecided")
    outcome = outcomes[-1]
    if kind in drawn.FALSE and outcome.verdict != "refuted":
        return Trial(number, name, texts, outcome.verdict, "it was built to be false")
    try:
        return Trial(number, name, texts, outcome.verdict, *objection(meaning(), outcome, random, 200 if kind else 60))
    except NotImplementedError:
        return Trial(number, name, texts, outcome.verdict)


class _TimeIsUp(BaseException):
    pass


@contextmanager
def limited(seconds):
    """Leave the block after so much CPU time. A worker would do it too, but takes seconds to start again."""
    rang = []

    def ring(*_):
        rang.append(True)
        raise _TimeIsUp

    before = signal.signal(signal.SIGPROF, ring)
    hook, sys.unraisablehook = sys.unraisablehook, lambda _: None  # z3 complains of objects left half built
    try:
        try:
            signal.setitimer(signal.ITIMER_PROF, seconds, 0.5)
            yield
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    except (_TimeIsUp, Exception):  # a library in C may wrap the interruption in an error of its own
        if not rang:
            raise
    finally:
        signal.signal(signal.SIGPROF, before)
        sys.unraisablehook = hook
