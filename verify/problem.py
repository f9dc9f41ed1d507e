"""A claim, evaluated: a goal and its hypotheses, as statements about SymPy expressions."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from sympy import Expr, Piecewise, Symbol, log

from derive.disease_free import with_totals
from derive.errors import DerivationError, EpiproofError
from derive.model.functions import entries
from derive.model.model import Model, per_model
from derive.model.printing import to_text
from derive.model.statements import Need, Relation, Statement, conjuncts
from derive.model.syntax import Node
from derive.model.trees import parts, symbols_in
from derive.opaque import GrowthRate, Opaque, TimeAverage
from derive.scope import Scope, reached
from verify.claims import Claim, total_names
from verify.logic import sides, unknowns


@dataclass(frozen=True)
class Problem:
    """`goal` is claimed wherever the `hypotheses` hold: the model's assumptions, and what the claim gives.

    The model has the claim's values put in. `needs` are the goal's own. A divisor narrows the domain, a `domain` or
    `formula` need must be proved, and an `existence` need must hold at a counterexample and at a witness.
    `debts` are needs of hypotheses that may not be assumed with them; they must follow from the `firm` hypotheses.
    """

    claim: Claim
    model: Model
    goal: Statement
    hypotheses: tuple[Statement, ...]
    needs: tuple[Need, ...]
    firm: tuple[Statement, ...] = ()
    debts: tuple[Need, ...] = ()
    hints: tuple[Expr, ...] = ()
    totals: tuple[Symbol, ...] = ()  # the sizes of closed populations that neither the file nor the claim speaks of

    def needed(self, *kinds: str) -> tuple[Statement, ...]:
        return tuple(need.statement for need in self.needs if need.kind in kinds)

    @property
    def conditions(self) -> tuple[Statement, ...]:
        """All that a counterexample or a witness must meet."""
        return (*self.hypotheses, *(need.statement for need in (*self.needs, *self.debts)))

    @property
    def is_long_run(self) -> bool:
        return any(isinstance(part, GrowthRate | TimeAverage) for part in parts(sides(self.goal, *self.hypotheses)))


def pose(model: Model, claim: Claim) -> Problem:
    written = {part.value for node in (claim.says, *claim.given) for part in node.walk()}
    names = total_names(model) - written
    model = _with_values(_closed(_on_level(model, claim)) if _asks_for_totals(model, claim) else model, claim)
    scope = scope_of(model)
    firm, debts = list(model.assumptions), []
    doubtful: list[Statement] = []
    for node in (*model.derived_assumptions, *claim.given):
        with scope.collecting() as own:
            statement = scope.statement(node)
        own += _inherited(model, statement)
        # A hypothesis is met only where it is defined. But one branch of an `or` can be met where another is not.
        branching = any(part.kind == "or" for part in reached(node, model))
        owed = [need for need in own if branching or need.kind == "formula"]
        debts += owed
        (doubtful if owed else firm).extend([*(need.statement for need in own if need not in owed), statement])
    with scope.collecting() as needs:
        goal = scope.statement(claim.says)
    needs += _inherited(model, goal)
    with scope.collecting() as own:
        hints = tuple(entry for node in claim.hints for entry in entries(scope.value(node)))
    needs += [replace(need, kind="domain") for need in own if need not in needs]
    hypotheses = tuple(dict.fromkeys((*firm, *doubtful)))
    left = tuple(need for need in dict.fromkeys(needs) if need.statement not in hypotheses)
    totals = tuple(symbol for symbol in model.parameters if symbol.name in names)
    return Problem(claim, model, goal, hypotheses, left, tuple(firm), tuple(dict.fromkeys(debts)), hints, totals)


def _inherited(model: Model, statement: Statement) -> Iterator[Need]:
    """The needs of the denominators, roots and logarithms that the model's own equations have brought in."""
    bases = _unsigned_bases(model)
    for part in parts(sides(statement), whole=(Opaque, Piecewise)) if bases else ():
        if not (part.is_Pow or isinstance(part, log)) or (base := part.args[0]) not in bases:
            continue
        if isinstance(part, log):
            yield Need("domain", Relation(base, ">"), to_text(part))
            continue
        if not (part.exp.is_Integer or base.is_nonnegative):
            yield Need("domain", Relation(base, ">="), to_text(part))
        if part.exp.is_negative:
            yield Need("divisor", Relation(base, "!="), to_text(base))


@per_model
def _unsigned_bases(model: Model) -> frozenset[Expr]:
    inner = (p.args[0] for p in parts([*model.drift, *model.noise]) if p.is_Pow or isinstance(p, log))
    return frozenset(base for base in inner if not base.is_positive)


_closed = per_model(with_totals)


def _on_level(model: Model, claim: Claim) -> Model:
    """A hypothesis such as S + I + R == N gives a closed population its size, just as it does under `assume`."""
    if _closed(model) is model:
        return model
    scope, levels = scope_of(model), []
    for node in (node for node in claim.given if not _is_derived(node, model)):
        with suppress(EpiproofError), scope.collecting():  # it may name a total, which this model does not know yet
            equations = (link for link in conjuncts(scope.statement(node)) if getattr(link, "op", "") == "==")
            levels += [link for link in equations if len(set(model.states).intersection(unknowns(link))) > 1]
    return replace(model, assumptions=(*model.assumptions, *levels)) if levels else model


def _asks_for_totals(model: Model, claim: Claim) -> bool:
    """Whether the size of a closed population, such as S0, may enter: it is then a parameter like any other."""
    nodes = [part for node in (claim.says, *claim.given, *model.derived_assumptions) for part in reached(node, model)]
    wanted = {"disease_free", *total_names(model)}
    calls = any(node.kind == "call" and node.value in ("R0", "F", "V", "disease_free") for node in nodes)
    return calls or any(node.kind == "name" and node.value in wanted for node in nodes)


@per_model
def scope_of(model: Model) -> Scope:
    """One scope for each model, so that its claims share the values of its definitions."""
    return Scope(model)


def _with_values(model: Model, claim: Claim) -> Model:
    """The model with the value set put in, and with each hypothesis that gives a parameter a number."""
    stated = model.value_set(claim.at) if claim.at else {}
    plain = [node for node in claim.given if not _is_derived(node, model)]
    fixed: dict[str, Expr] = {}
    for base in (model, None):  # a value may be written in terms of the value set's
        while found := dict(_fixings(plain, (base or model.fix(stated)).fix(fixed))):
            fixed |= found
    return model.fix(stated | fixed)


def _fixings(nodes: Iterable[Node], model: Model) -> Iterator[tuple[str, Expr]]:
    free = {*model.parameters, *model.symbols}
    scope = scope_of(model)
    for node in nodes:
        try:
            with scope.collecting():
                links = list(conjuncts(scope.statement(node)))
        except DerivationError:  # it is evaluated again as a hypothesis, and reported then
            continue
        for link in links:
            if isinstance(link, Relation) and link.op == "==":
                for symbol, value in ((link.left, link.right), (link.right, link.left)):
                    if symbol in free and not symbols_in(value) and _may_be(symbol, value):
                        yield symbol.name, value


def _may_be(symbol: Symbol, value: Expr) -> bool:
    """A negative value for a positive symbol stays a hypothesis, which no point meets."""
    return bool(value.is_nonnegative or (value.is_real and not symbol.is_nonnegative))


_PLAIN = frozenset({"exp", "log", "ln", "sqrt", "abs", "min", "max", "pi", "transpose", "diag"})


def _is_derived(node: Node, model: Model) -> bool:
    return any(part.kind == "call" and part.value not in _PLAIN for part in reached(node, model))
