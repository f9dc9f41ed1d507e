"""One numbered case about a random model: drawn, judged by the product, and refereed by the oracle."""

from random import Random

from derive.errors import InputError
from support.claims import judged, loaded
from support.soundness.limit import last_outcome
from support.soundness.models import changes, claims, edges
from support.soundness.models.reals import near
from support.soundness.models.referee import objection
from support.soundness.record import Trial

CLAIMS = (
    *(claims.threshold, claims.equilibrium, claims.generator, claims.at_values, claims.closed_population),
    *(claims.substitution, edges.ranges, edges.vectors, edges.tiny_numbers),
    *(claims.counting, claims.critical, claims.elasticity, claims.characteristic),
)
CHANGES = (changes.renamed, changes.reordered, changes.rescaled, changes.conjoined, changes.moved)
KINDS = (*CLAIMS, *CHANGES, claims.at_values, changes.moved)
DECIDED = ("proved", "refuted", "vacuous")


def trial(number, seconds, kind):
    random = Random(number)
    if kind in CLAIMS:
        return refereed(kind(random), seconds, random, number, kind.__name__)
    changed = None
    while changed is None:
        changed = kind(random, case := random.choice([*CLAIMS, *CLAIMS[:6]])(random))
    return compared(case, changed, seconds, random, number, kind.__name__)


def refereed(case, seconds, random, number=0, kind="case"):
    verdict, found = _verdict(case, seconds)
    if verdict not in DECIDED:
        return Trial(number, kind, _shown(case), verdict, found if verdict == "stopped" else None)
    return Trial(number, kind, _shown(case), verdict, *objection(case, verdict, found, random))


def compared(case, changed, seconds, random, number=0, kind="change"):
    """The verdict is "half decided" if the change makes the difference between a verdict and none."""
    first = refereed(case, seconds, random, number, kind)
    verdict, found = _verdict(changed, seconds)
    both, fault = (first.verdict, verdict), first.fault
    if verdict == "stopped":
        fault = f"{found} for {_shown(changed)}"
    elif first.verdict != verdict and set(both) <= set(DECIDED):
        fault = f"it is {verdict} as {_shown(changed)}" + f"; and {fault}" * bool(fault)
    if fault or first.verdict == verdict:
        return Trial(number, kind, first.claim, first.verdict, fault, first.points)
    verdict = "malformed" if "malformed" in both else "half decided"
    return Trial(number, kind, f"{first.claim} is {both[0]}, and {_shown(changed)} is {both[1]}", verdict)


def _verdict(case, seconds):
    """The verdict, with its counterexample or with the error that took its place."""
    equations, rest, claim = case.texts()
    try:
        model = loaded.__wrapped__(equations, rest)  # uncached, since no model comes twice
        outcome = last_outcome(lambda: judged(model=model, **claim), seconds)
    except InputError as error:
        return "malformed", str(error)
    except Exception as error:
        return "stopped", f"that was {error!r}"
    if outcome is None or outcome.verdict != "refuted":
        return outcome.verdict if outcome else "undecided", None
    determined = {name: near(str(value.evalf(400))) for name, value in outcome.determined.items()}
    return "refuted", {**outcome.counterexample, **determined}


def _shown(case):
    equations, rest, claim = case.texts()
    return f"{claim} of <{'; '.join([*equations.splitlines(), *rest.splitlines()])}>"
