"""One numbered case: drawn, judged within a limit on CPU time, and refereed."""

from random import Random

from derive.errors import InputError
from support.claims import judged
from support.soundness import bundled, drawn
from support.soundness.limit import last_outcome, limited
from support.soundness.record import Trial
from support.soundness.referee import objection

__all__ = ["KINDS", "limited", "trial"]

KINDS = (*[drawn.true] * 3, *[drawn.changed] * 5, drawn.combined, *[drawn.wild] * 3, *drawn.FALSE, *[None] * 4)


def trial(number, seconds):
    random, kind = Random(number), KINDS[number % len(KINDS)]
    model, texts, meaning = drawn.case(kind, random) if kind else bundled.case(random)
    name = kind.__name__ if kind else "bundled"
    try:
        outcome = last_outcome(lambda: judged(model=model, **texts), seconds)
    except InputError:  # a change can spoil the form of a claim
        return Trial(number, name, texts, "malformed")
    except Exception as error:
        return Trial(number, name, texts, "stopped", f"that was {error!r}")
    if outcome is None or outcome.verdict == "undecided":
        return Trial(number, name, texts, "undecided")
    if kind in drawn.FALSE and outcome.verdict != "refuted":
        return Trial(number, name, texts, outcome.verdict, "it was built to be false")
    try:
        return Trial(number, name, texts, outcome.verdict, *objection(meaning(), outcome, random, 200 if kind else 60))
    except NotImplementedError:
        return Trial(number, name, texts, outcome.verdict)
