"""From findings to a verdict. Seeds are fixed and effort is counted in operations, so a verdict repeats."""

from collections.abc import Iterator
from fractions import Fraction

from derive.errors import DerivationError
from derive.longrun.sampling import Effort
from derive.model.printing import to_text
from verify.logic import unknowns
from verify.longrun.points import points_within, simpler, witness
from verify.longrun.trial import Finding, Trial, quantities_in
from verify.longrun.wording import details, method, place, summary
from verify.numeric.exact import holds
from verify.problem import Problem
from verify.result import Outcome
from verify.search.space import Space

SEED, FRESH_SEED = 1, 2
_SETS, _SECOND_LOOKS = 96, 4
_SCREENING, _CONFIRMING = Effort(paths=16, least=3e9, most=5e10), Effort(most=3e10)


def judge(problem: Problem) -> Outcome:
    """At the claim's own values if they leave nothing free, and otherwise by a search among parameters."""
    trial = Trial(problem)
    for hypothesis in problem.hypotheses:
        if not quantities_in(hypothesis) and not unknowns(hypothesis) and holds(hypothesis, {}) is False:
            return Outcome("vacuous", "evaluation", f"at these values the hypothesis {to_text(hypothesis)} fails")
    space = Space(trial.conditions, also=trial.symbols)
    try:
        return _by_search(trial, space) if trial.symbols else _at_values(trial, space)
    except DerivationError as error:
        return Outcome("undecided", "simulation", str(error))


def _at_values(trial: Trial, space: Space) -> Outcome:
    if witness(space) is None:
        return Outcome("undecided", "search", "the hypotheses, or what the claim needs, could not be confirmed here")
    finding = trial.examine({}, SEED, Effort())
    if finding.verdict == "contradicted":
        return _contradicted(trial, finding, summary(trial, finding))
    verdict = "supported" if finding.verdict == "supported" else "undecided"
    return Outcome(verdict, method(finding), summary(trial, finding), details(trial, finding))


def _by_search(trial: Trial, space: Space) -> Outcome:
    points = points_within(space, _SETS, list(trial.model.values.values()), SEED)
    if not points:
        return Outcome("undecided", "search", "no parameters were found that meet the hypotheses")
    second: dict[int, Finding] = {}
    for screened in trial.screen(points, SEED, _SCREENING):
        for k in _second_looks(screened, second, settled=True):
            second[k] = trial.examine(points[k], FRESH_SEED, _CONFIRMING)
            if second[k].verdict == "contradicted":
                return _found(trial, space, second[k], len(points))
        if sum(finding.verdict == "undecided" for finding in screened) <= len(points) // 10:
            break
    for k in _second_looks(screened, second, settled=False):
        second[k] = trial.examine(points[k], FRESH_SEED, _CONFIRMING)
        if second[k].verdict == "contradicted":
            return _found(trial, space, second[k], len(points))
    return _none_found(trial, [second.get(k, finding) for k, finding in enumerate(screened)])


def _second_looks(screened: list[Finding], done: dict[int, Finding], *, settled: bool) -> Iterator[int]:
    """The points at which the claim seems to fail, for as long as looks are left."""
    for k, finding in enumerate(screened):
        chosen = finding.verdict == "contradicted" if settled else finding.is_suspect
        if chosen and k not in done and len(done) < _SECOND_LOOKS + 2 * (not settled):
            yield k


def _found(trial: Trial, space: Space, finding: Finding, count: int) -> Outcome:
    if (point := simpler(space, finding.point)) is not None:
        short = trial.examine(point, FRESH_SEED, Effort(most=5e9))
        finding = short if short.verdict == "contradicted" else finding
    again = ", and confirmed with a fresh seed" if any(e.sample for e in finding.estimates.values()) else ""
    origin = f"found among {count} sets of parameters that meet the hypotheses (seed {SEED}){again}"
    return _contradicted(trial, finding, f"at {place(trial, finding)}: {summary(trial, finding)}", origin)


def _contradicted(trial: Trial, finding: Finding, reason: str, *more: str) -> Outcome:
    own = {*trial.symbols, *trial.model.parameters}
    values = {s.name: v for s, v in {**trial.problem.model.fixed, **finding.point}.items() if s in own}
    return Outcome(
        "contradicted",
        method(finding),
        reason,
        (*details(trial, finding), *more),
        counterexample={name: Fraction(v.p, v.q) for name, v in values.items() if v.is_Rational},
        determined={name: value for name, value in values.items() if not value.is_Rational},
    )


def _none_found(trial: Trial, findings: list[Finding]) -> Outcome:
    """Supported only if the claim held at most of the points, at enough of them, and seemed to fail at none."""
    held = [finding for finding in findings if finding.verdict == "supported"]
    open_ = [finding for finding in findings if finding.verdict == "undecided"]
    suspects = [finding for finding in findings if finding.is_suspect]
    count = f"it held at {len(held)} of {len(held) + len(open_) + sum(f.verdict == 'contradicted' for f in suspects)}"
    reason = f"{count} sets of parameters that meet the hypotheses (seed {SEED}), and was contradicted at none"
    supported = not suspects and len(held) >= max(len(open_), min(10, len(findings))) and len(findings) > 1
    shown = (held if supported else suspects or open_ or findings)[0]
    lead = "for example" if supported else "it may fail" if suspects else "not settled"
    example = f"{lead} at {place(trial, shown)}: {summary(trial, shown)}"
    return Outcome("supported" if supported else "undecided", method(shown), reason, (example, *details(trial, shown)))
