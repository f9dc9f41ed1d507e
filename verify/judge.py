"""A claim in, a verdict out. Attempts to refute and to prove alternate, from the cheapest to the dearest."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sympy import Expr, S, Symbol

from derive.errors import DerivationError, InternalError
from derive.model.model import Model
from derive.model.printing import to_text
from derive.model.statements import Compound, Need, Relation, Statement
from derive.model.trees import parts
from derive.opaque import Integral
from derive.workers import note
from verify import explain
from verify.centres import centres
from verify.claims import Claim
from verify.logic import connected, negation, sides, unknowns
from verify.numeric.exact import enclosure, holds
from verify.problem import Problem, pose
from verify.proof.entailment import LEVELS, Prover
from verify.proof.identities import evident
from verify.proof.variants import brief, is_brief
from verify.proof.wording import Proof
from verify.repair import repair
from verify.result import Outcome
from verify.search.find import Found, Search
from verify.witness import by_z3, witness

_SMALL = 6
_QUICK = 4  # the stages that are spent on the other links of a chain that is already refuted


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
        return undecided(f"{str(error)[:1].upper()}{str(error)[1:].rstrip('.')}.")


def undecided(reason: str, *details: str) -> Outcome:
    return Outcome("undecided", "none", reason, details)


def decide(problem: Problem) -> Outcome:
    point = witness(problem.conditions, 0)
    for level in range(len(LEVELS)) if point is None else ():
        if proof := _vacuity(problem, level):
            return Outcome("vacuous", proof.method, explain.why_vacuous(proof), steps=explain.outline(proof))
        if (point := witness(problem.conditions, min(level + 1, 2))) is not None:
            break
    if point is None:
        return undecided(_no_witness(problem))
    trial = _Trial(problem, point)
    links = list(_links(problem.goal))
    for number, (name, stage) in enumerate(trial.stages()):
        tried = ", ".join(dict.fromkeys(name for name, _ in trial.stages()[: number + 1]))
        note(undecided(f"Tried {tried}."))
        for link in links:
            if link.is_open:
                stage(link)
            if link.point is not None:
                return trial.refuted(link, links, name)
        if not any(link.is_open for link in links):
            return trial.proved(links)
    open_ = [link.label for link in links if link.is_open and link.label]
    return undecided(f"Neither a proof nor a counterexample was found. Tried {tried}.", *trial.advice(links, open_))


@dataclass
class _Link:
    """One part of the goal, and what has been found out about it."""

    label: str
    statement: Statement
    proof: Proof | None = None
    point: Found | None = None
    enough: Statement | None = None

    @property
    def is_open(self) -> bool:
        return self.proof is None and self.point is None


class _Trial:
    def __init__(self, problem: Problem, point: Found) -> None:
        self.problem, self.witness = problem, point
        self._searches: dict[Statement, Search] = {}
        self._shortcuts: dict[tuple[int, Statement], Proof | None] = {}

    def stages(self) -> list[tuple[str, Callable[[_Link], None]]]:
        return [
            ("sampling", self._sample),
            ("certificates", self._prover(0)),
            ("optimisation", self._refuter(lambda search: search.optimise(0))),
            ("certificates", self._prover(1)),
            ("optimisation", self._refuter(lambda search: search.optimise(1))),
            ("z3", self._small),
            ("boundaries", self._refuter(Search.boundaries)),
            ("optimisation", self._refuter(lambda search: search.optimise(2))),
            ("certificates", self._prover(2)),
            ("z3", self._refuter(by_z3)),
            ("z3", self._prover(3)),
        ]

    def _refuter(self, way: Callable[[Search], Found | None]) -> Callable[[_Link], None]:
        def attempt(link: _Link) -> None:
            if link.statement not in self._searches:
                related = connected(self.problem.conditions, unknowns(link.statement))
                self._searches[link.statement] = Search(related, [negation(link.statement)])
            found = way(self._searches[link.statement])
            if found is not None:
                # The hypotheses that have no symbol in common with this link are met as at the witness.
                link.point = {**self._simple_witness(set(found)), **found}

        return attempt

    def _simple_witness(self, known: set[Symbol]) -> Found:
        others = [statement for statement in self.problem.conditions if not known & set(unknowns(statement))]
        simple = Search(others).sample()
        return self.witness if simple is None else simple

    def _prover(self, level: int) -> Callable[[_Link], None]:
        def attempt(link: _Link) -> None:
            prover = Prover(level, self.problem.hints, self._centres if level else ())
            if link.enough is not None:
                if (level, link.enough) not in self._shortcuts:
                    self._shortcuts[level, link.enough] = Prover(level).entails(self._assumed, link.enough)
                if shortcut := self._shortcuts[level, link.enough]:
                    link.proof = Proof.joined([Proof.of("theorem", ("theorem", link.enough.label)), shortcut])
            if link.enough is None or (level > 1 and link.proof is None):
                link.proof = prover.entails(self._assumed, link.statement)

        return attempt

    def _sample(self, link: _Link) -> None:
        if isinstance(link.statement, Relation) and link.statement.op == "==":
            self._refuter(Search.generic)(link)
        if link.is_open:
            self._refuter(Search.sample)(link)

    def _small(self, link: _Link) -> None:
        """With few unknowns, z3 is quicker than a longer search."""
        if len(unknowns(link.statement, *connected(self._assumed, unknowns(link.statement)))) <= _SMALL:
            self._refuter(by_z3)(link)
            if link.is_open:
                self._prover(len(LEVELS) - 1)(link)

    @cached_property
    def _centres(self) -> list[dict[Symbol, Expr]]:
        return centres(self.problem)

    @cached_property
    def _assumed(self) -> tuple[Statement, ...]:
        """The goal's needs may be used in its proof, since no verdict is given before they are proved themselves."""
        return (*self.problem.hypotheses, *self.problem.needed("divisor", "domain", "formula"))

    def proved(self, links: Sequence[_Link]) -> Outcome:
        problem = self.problem
        proofs = [link.proof for link in links if link.proof]
        owed = [need for need in problem.needs if need.kind in ("domain", "formula")]
        for needs, hypotheses in (
            (problem.debts, problem.firm),
            (owed, (*problem.hypotheses, *problem.needed("divisor"))),
        ):
            settled, open_ = _settle(needs, hypotheses)
            if open_:
                return undecided(
                    f"It holds where {brief(open_.statement)}, which {_subject(open_)} needs, but that was not proved.",
                    "If it is meant to hold, add it to `given`.",
                )
            proofs += [Proof.of("z3") for proof in settled if proof.method == "z3"]
        point = {**dict.fromkeys(unknowns(problem.goal), S.One), **self.witness}
        if not all(enclosure(side, point) for side in sides(problem.goal)) and not _defined_somewhere(problem):
            return undecided("No point was found where the hypotheses hold and both sides have a value.")
        if holds(problem.goal, point) is False:
            raise InternalError("a proof was found for a claim that fails at a point")
        proof = Proof.joined(proofs)
        prover, short = Prover(0), [hypothesis for hypothesis in problem.hypotheses if is_brief(hypothesis)]
        divisor = next((d for d in problem.needed("divisor") if not (is_brief(d) and prover.entails(short, d))), None)
        details = [explain.proviso(divisor)] if divisor else []
        if any(isinstance(part, Integral) and unknowns(Relation(part, "==")) for part in parts(sides(problem.goal))):
            details.append("This is wherever its integrals converge.")
        return Outcome("proved", proof.method, explain.why_proved(proof), tuple(details), steps=explain.outline(proof))

    def refuted(self, link: _Link, links: Sequence[_Link], method: str) -> Outcome:
        problem, point = self.problem, link.point or {}
        values, determined = explain.whole_point(problem, {**dict.fromkeys(unknowns(problem.goal), S.One), **point})
        reason = explain.failure(problem, link.statement, point)
        reason = (
            f"{link.label} fails {reason}"
            if link.label
            else f"It fails {reason}"
            if reason.startswith("at ")
            else reason
        )
        method = method if unknowns(link.statement) else "intervals"
        outcome = Outcome("refuted", method, f"{reason[:1].upper()}{reason[1:]}.", (), values, determined)
        for change in self._remarks(link, links):
            note(outcome)
            outcome = change(outcome)
        return outcome

    def _remarks(self, link: _Link, links: Sequence[_Link]) -> Iterator[Callable[[Outcome], Outcome]]:
        """What more can be said of a refuted claim. The verdict stands if time runs out on any of it."""
        part = link.statement
        if len(links) > 1:
            yield lambda outcome: replace(outcome, details=self._other_links(link, links))
        if isinstance(part, Relation) and part.op == "==" and unknowns(part):
            yield lambda outcome: _with_residual(outcome, explain.residual(self.problem, part))
            yield lambda outcome: _with_repair(outcome, repair(self.problem, part, _is_proved))

    def _other_links(self, first: _Link, links: Sequence[_Link]) -> tuple[str, ...]:
        ends = self.problem.goal.ends if isinstance(self.problem.goal, Compound) else None
        ends_links = [] if ends is None else list(_links(ends))
        for link in (*links, *ends_links):
            for _, stage in self.stages()[: _QUICK if ends_links else 1]:
                if link.is_open:
                    stage(link)
        lines = []
        failing = [link for link in links if link.point is not None and link is not first]
        for link in failing[:8]:
            lines.append(
                f"{link.label[:1].upper()}{link.label[1:]} fails too, {explain.failure(self.problem, link.statement, link.point or {})}."
            )
        lines += [f"So do {len(failing) - 8} more."] if len(failing) > 8 else []
        if ends_links and not any(link.is_open for link in ends_links):
            holding = all(link.proof for link in ends_links)
            lines.append("From end to end the chain " + ("still holds." if holding else "fails too."))
        return tuple(lines)

    def advice(self, links: Sequence[_Link], labels: Sequence[str]) -> Iterator[str]:
        if labels:
            yield f"Open: {', '.join(labels[:6])}. The rest is proved."
        existence = [need for need in self.problem.needs if need.kind == "existence"]
        hypotheses = (*self._assumed, *(need.statement for need in existence))
        if existence and all(Prover(1).entails(hypotheses, link.statement) for link in links if link.is_open):
            yield f"It holds wherever {existence[0].subject} exists. Say so in `given`, as with R0() > 1."


def _links(statement: Statement, labels: tuple[str, ...] = (), enough: Statement | None = None) -> Iterator[_Link]:
    labels = (*labels, statement.label) if statement.label else labels
    if isinstance(statement, Compound) and statement.kind == "and":
        for part in statement.parts:
            yield from _links(part, labels, statement.enough or enough)
    else:
        yield _Link(", ".join(labels), statement, evident(statement, 1e6), enough=enough)


def _settle(needs: Sequence[Need], hypotheses: Sequence[Statement]) -> tuple[list[Proof], Need | None]:
    """Prove the needs in their order, inner ones first. The proofs, and the first need that has none."""
    known, proofs = list(hypotheses), []
    for need in needs:
        attempts = (Prover(level).entails(known, need.statement) for level in range(len(LEVELS)))
        proof = next((proof for proof in attempts if proof), None)
        if proof is None:
            return proofs, need
        known.append(need.statement)
        proofs.append(proof)
    return proofs, None


def _vacuity(problem: Problem, level: int) -> Proof | None:
    proof = Prover(level, problem.hints).contradiction(problem.firm)
    if proof is None and problem.debts and _settle(problem.debts, problem.firm)[1] is None:
        return Prover(level).contradiction(problem.hypotheses)
    return proof


def _no_witness(problem: Problem) -> str:
    if witness(problem.hypotheses, 2) is not None:
        for need in (*problem.needs, *problem.debts):
            if witness((*problem.hypotheses, need.statement), 0) is None:
                fact = brief(need.statement)
                return f"No point was found that meets the hypotheses and has {fact}, which {_subject(need)} needs."
    return "No point that meets the hypotheses was found, and no proof that there is none."


def _defined_somewhere(problem: Problem) -> bool:
    finite = [Relation(side**2, ">", S.NegativeOne) for side in sides(problem.goal)]
    return witness((*problem.conditions, *finite), 1) is not None


def _subject(need: Need) -> str:
    return need.subject if need.kind in ("existence", "formula") else f"`{need.subject}`"


def _is_proved(problem: Problem) -> bool:
    trial = _Trial(problem, {})
    links = list(_links(problem.goal))
    for link in links:
        if link.is_open:
            trial._prover(1)(link)
    point = None if any(link.is_open for link in links) else witness(problem.conditions, 0)
    return point is not None and _Trial(problem, point).proved(links).verdict == "proved"


def _with_residual(outcome: Outcome, residual: Expr | None) -> Outcome:
    if residual is None:
        return outcome
    return replace(outcome, residual=residual, details=(*outcome.details, f"right - left = {to_text(residual)}"))


def _with_repair(outcome: Outcome, edit: str | None) -> Outcome:
    if edit is None:
        return outcome
    return replace(outcome, repair=edit, details=(*outcome.details, f"It is proved after one edit: {edit}."))
