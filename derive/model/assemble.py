"""A draft in, a Model out: names are resolved, and equations are split into drift and noise."""

import re
from collections.abc import Mapping

from sympy import Dummy, Expr, ImmutableMatrix, S, Symbol

from derive.errors import DerivationError
from derive.model.draft import Bindings, Draft
from derive.model.equations import Equation
from derive.model.evaluator import Evaluator, unknown_name
from derive.model.functions import FUNCTIONS
from derive.model.model import TIME, Frozen, Model
from derive.model.names import Names, known_name, make_symbols, sort_names
from derive.model.statements import conjuncts
from derive.model.syntax import Node
from derive.model.trees import symbols_in


def assemble(draft: Draft) -> Model:
    names = sort_names(draft)
    symbols = make_symbols(draft, names)
    differentials = {name: Dummy(name, real=True) for name in names.differentials}
    scope = Evaluator({"t": TIME, **symbols, **differentials}, names.definitions, FUNCTIONS)
    rows = [_coefficients(equation, scope, differentials) for equation in draft.equations]
    motions = sorted((name for name in differentials if name != "dt"), key=_natural)
    for node in (*names.definitions.values(), *draft.assume, *(binding.node for binding in draft.export.values())):
        check_names(node, [*symbols, "t", *names.definitions, *differentials])

    def by_state(bindings: Bindings) -> Frozen[Symbol, Expr]:
        return Frozen(
            {symbols[known_name(b.name, names.states, "a state")]: _scalar(scope, b.node) for b in bindings.values()}
        )

    return Model(
        name=draft.name,
        title=draft.title,
        source=draft.source,
        states=tuple(symbols[name] for name in names.states),
        parameters=tuple(symbols[name] for name in names.parameters),
        symbols=tuple(symbols[name] for name in names.symbols),
        drift=ImmutableMatrix([row.get("dt", S.Zero) for row in rows]),
        noise=ImmutableMatrix(len(rows), len(motions), [row.get(name, S.Zero) for row in rows for name in motions]),
        motions=tuple(name[1:] for name in motions),
        assumptions=tuple(
            link for node in draft.assume if not names.is_derived(node) for link in conjuncts(scope.statement(node))
        ),
        derived_assumptions=tuple(node for node in draft.assume if names.is_derived(node)),
        infected=_infected(draft, names, symbols),
        new_infections=None if draft.new_infections is None else by_state(draft.new_infections),
        disease_free=by_state(draft.disease_free),
        definitions=Frozen(names.definitions),
        exports=Frozen({name: binding.node for name, binding in draft.export.items()}),
        values=Frozen({name: _value_set(bindings, symbols) for name, bindings in draft.values.items()}),
        notes=draft.notes,
    )


def check_names(node: Node, known: list[str]) -> None:
    """Refuse an unknown name, without evaluating anything."""
    labels = {
        id(part.args[-1]) for part in node.walk() if part.kind == "call" and part.value in _LABELLED and part.args
    }
    for part in node.walk():
        if part.kind == "name" and part.value not in known and id(part) not in labels:
            raise unknown_name(part, known, {*FUNCTIONS, "R0", "F", "V"})


_LABELLED = ("noise", "stable")  # their last argument names a motion or an equilibrium, not a value


def constant(node: Node) -> Expr:
    """The exact number that an expression without names stands for."""
    for part in node.walk():
        if part.kind == "name":
            raise part.text.error(f"a value is a number, and cannot use `{part.value}`.", 'Write 0.25, or "1/7".')
    return _scalar(Evaluator({}, {}, FUNCTIONS), node)


def _scalar(scope: Evaluator, node: Node) -> Expr:
    try:
        return scope.scalar(node)
    except DerivationError as error:
        raise node.text.error(f"{error}.") from None


def _coefficients(equation: Equation, scope: Evaluator, differentials: Mapping[str, Dummy]) -> dict[str, Expr]:
    """The coefficient of dt and of each dB."""
    right, state = _scalar(scope, equation.right), equation.state.value
    if not equation.differential:
        for node in equation.right.walk():
            if (
                node.kind == "name"
                and re.fullmatch(r"dt|d[BW]_?[0-9]+", node.value)
                and node.value[1:] not in scope.names
            ):
                raise node.text.error(
                    f"`{node.value}` is a differential, but this equation gives a rate.",
                    f"Write d{state} = (...) dt + ... dB1.",
                )
        return {"dt": right}
    found = {name: right.diff(symbol) for name, symbol in differentials.items()}
    rest = right.xreplace(dict.fromkeys(differentials.values(), S.Zero))
    if rest != 0 or set(differentials.values()).intersection(symbols_in(*found.values())):
        raise equation.right.text.error(
            f"each term of d{state} needs exactly one of dt, dB1, dB2, ... as a factor.",
            f"Write d{state} = (...) dt + ... dB1, or d{state}/dt = ... without noise. "
            "In this form a parameter's name cannot start with dB or dW.",
        )
    return found


def _infected(draft: Draft, names: Names, symbols: Mapping[str, Symbol]) -> tuple[Symbol, ...] | None:
    if draft.infected is None:
        return None
    found: list[str] = []
    for text in draft.infected:
        if text.value in found:
            raise text.error(f"`{text.value}` is listed twice.", "List each infected class once.")
        found.append(known_name(text, names.states, "a state"))
    return tuple(symbols[name] for name in found) or None


def _value_set(bindings: Bindings, symbols: Mapping[str, Symbol]) -> Frozen[str, Expr]:
    values = {}
    for binding in bindings.values():
        name = known_name(binding.name, symbols, "a parameter, a state or a symbol")
        values[name] = constant(binding.node)
        if values[name].is_negative and symbols[name].is_nonnegative:
            raise binding.name.error(f"`{name}` cannot be negative.", "List it under `real` to allow either sign.")
    return Frozen(values)


def _natural(name: str) -> list[str]:
    """A key that sorts B2 before B10."""
    return [piece.zfill(12) if piece.isdigit() else piece for piece in re.split(r"(\d+)", name)]
