"""A claim in, a verdict out: first a point that meets its hypotheses, then a proof or a counterexample."""

from collections.abc import Iterator, Sequence

from derive.errors import DerivationError, InternalError
from derive.model.model import Model
from derive.model.statements import Relation
from derive.workers import note
from verify import explain
from verify.claims import Claim
from verify.conclude import proved, refuted, subject
from verify.problem import Problem, pose
from verify.proof.entailment import LEVELS, Prover
from verify.proof.identities import evident
from verify.proof.variants import brief
from verify.proof.wording import Proof
from verify.result import Outcome, undecided
from verify.trial import Link, Trial, links_of, settle
from verify.witness import witness


def judge(model: Model, claim: Claim) -> Outcome:
    """The verdict, with no limit on time. On the way, `note` gets the outcome that stands if time runs out."""
    try:
        problem = pose(model, claim)
        if problem.is_long_run:
            from verify import longrun

            return longrun.judge(problem)
        return decide(problem)
    except InternalError:
        raise
    except DerivationError as error:
        return undecided(explain.sentence(str(error)))


def decide(problem: Problem) -> Outcome:
    point = witness(problem.conditions, 0)
    for level in range(len(LEVELS)) if point is None else ():
        if proof := _vacuity(problem, level):
            return Outcome("vacuous", proof.method, explain.why_vacuous(proof), steps=explain.outline(proof))
        if (point := witness(problem.conditions, min(level + 1, 2))) is not None:
            break
    if point is None:
        return undecided(_no_witness(problem))
    trial = Trial(problem, point)
    links = list(links_of(problem.goal))
    for number, (name, stage) in enumerate(trial.stages()):
        tried = ", ".join(dict.fromkeys(name for name, _ in trial.stages()[: number + 1]))
        note(undecided(f"Tried {tried}."))
        for link in links:
            if link.is_open:
                stage(link)
            if link.point is not None:
                return refuted(trial, link, links, name)
        if not any(link.is_open for link in links):
            return proved(problem, point, links)
    return undecided(f"Neither a proof nor a counterexample was found. Tried {tried}.", *_advice(trial, links))


def _advice(trial: Trial, links: Sequence[Link]) -> Iterator[str]:
    labels = [link.label for link in links if link.is_open and link.label]
    if labels:
        yield f"Open: {', '.join(labels[:6])}. The rest is proved."
    for part in (link.statement for link in links if link.is_open):
        if isinstance(part, Relation) and not part.sharp and evident(Relation(part.left, "==", part.right), 1e6):
            yield f"{part.label} is exactly 0, so the linearisation does not decide stability."
    existence = [need for need in trial.problem.needs if need.kind == "existence"]
    hypotheses = (*trial.assumed, *(need.statement for need in existence))
    if existence and all(Prover(1).entails(hypotheses, link.statement) for link in links if link.is_open):
        yield f"It holds wherever {existence[0].subject} exists. Say so in `given`, as with R0() > 1."


def _vacuity(problem: Problem, level: int) -> Proof | None:
    proof = Prover(level, problem.hints).contradiction(problem.firm)
    if proof is None and problem.debts and settle(problem.debts, problem.firm)[1] is None:
        return Prover(level).contradiction(problem.hypotheses)
    return proof


def _no_witness(problem: Problem) -> str:
    if witness(problem.hypotheses, 2) is not None:
        for need in (*problem.needs, *problem.debts):
            if witness((*problem.hypotheses, need.statement), 0) is None:
                fact = brief(need.statement)
                return f"No point was found that meets the hypotheses and has {fact}, which {subject(need)} needs."
    return "No point that meets the hypotheses was found, and no proof that there is none."
