"""Expressions over a model: the functions by which claims and exports ask for what is derived."""

from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from typing import Any

from sympy import Abs, Expr, ImmutableMatrix, Max, Min, Symbol

from derive import ito
from derive.algebra import determinant
from derive.errors import DerivationError, NoClosedForm, nearest
from derive.model.corners import off_corners
from derive.model.evaluator import Evaluator, Function, Undefined, Value
from derive.model.functions import FUNCTIONS, derivative, entries, entrywise
from derive.model.model import TIME, Model
from derive.model.statements import Compound, Need, Relation, Statement
from derive.model.syntax import Node, parse_expression
from derive.model.trees import Substitution, is_undefined, symbols_in
from derive.opaque import GrowthRate, Integral, TimeAverage


class Scope(Evaluator):
    """An evaluator that knows a model's names, its definitions, and what can be derived from it."""

    def __init__(self, model: Model) -> None:
        super().__init__(model.names, model.definitions, _FUNCTIONS)
        self.model: Model = model

    def put(
        self,
        node: Node,
        values: Mapping[Expr, Expr],
        where: str,
        change: Callable[["Scope", Value], Value] | None = None,
    ) -> Value:
        """The node's value with some symbols replaced, after `change`. What it needs is carried along.

        A parameter that has a value in this scope is set free first, so that it can still be varied or replaced.
        """
        kept = {symbol.name: value for symbol, value in self.model.fixed.items() if symbol not in values}
        scope = self if len(kept) == len(self.model.fixed) else Scope(self.model.general.fix(kept))
        with scope.collecting() as needs:
            value = scope.value(node)
            value = change(scope, value) if change else value
        substitute = Substitution(values)
        result = entrywise(substitute, value)
        if is_undefined(*entries(result)):
            raise Undefined(f"`{node.text.brief}` is not defined {where}")
        self.needs.extend(need.map(substitute) for need in needs)
        if any(part.kind == "call" and part.value in ("sign", "piecewise") for part in reached(node, self.model)):
            self._stay_positive(node, values, where)
        return result

    def _stay_positive(self, node: Node, values: Mapping[Expr, Expr], where: str) -> None:
        """What jumps was simplified for positive symbols, and may have another value where one of them is 0."""
        named = {part.value for part in reached(node, self.model) if part.kind == "name"}
        derived = any(part.kind == "call" and part.value not in FUNCTIONS for part in reached(node, self.model))
        for symbol, value in values.items():
            if symbol.is_positive and not value.is_positive and (derived or symbol.name in named):
                if value == 0:
                    raise DerivationError(f"`{node.text.brief}` may jump {where}, where {symbol} is 0")
                self.needs.append(Need("formula", Relation(value, ">"), f"`{node.text.brief}` {where}"))

    def symbol(self, node: Node) -> Symbol:
        """The symbol that a bare name stands for, even if a value has been put in for it."""
        found = self.model.general.names.get(node.value) if node.kind == "name" else None
        if found is None:
            self.value(node)
            raise node.text.error("the name of a state, a parameter or a symbol belongs here.")
        return found

    def equilibrium(self, name: str) -> Any:
        module = import_module("derive.disease_free" if name == "disease_free" else "derive.equilibria")
        found = getattr(module, name)(self.model)
        self.needs.extend(Need("existence", c, f"the {name.replace('_', '-')} equilibrium") for c in found.conditions)
        return found


def reached(node: Node, model: Model) -> Iterator[Node]:
    """The node's parts, and those of the definitions that it uses."""
    seen, stack = set(), [node]
    while stack:
        for part in stack.pop().walk():
            yield part
            if part.kind == "name" and part.value in model.definitions and part.value not in seen:
                seen.add(part.value)
                stack.append(model.definitions[part.value])


def evaluate(model: Model, expression: str | Node) -> Value | Statement:
    """The value of an expression in the file's language, such as `endemic(I)` or `covariance()`."""
    return Scope(model).evaluate(parse_expression(expression) if isinstance(expression, str) else expression)


def generator(model: Model, function: str | Expr) -> Expr:
    """The Itô generator: LV = V_t + f·∇V + ½ tr(g gᵀ ∇²V). The symbols of a SymPy function are matched by name."""
    scope, names = Scope(model), model.names
    if isinstance(function, str):
        return _applied(scope, ito.generator, scope.scalar(parse_expression(function)))
    return _applied(
        scope, ito.generator, Substitution({s: names.get(s.name, s) for s in symbols_in(function)})(function)
    )


def _applied(scope: Scope, operator: Callable[[Model, Expr], Expr], function: Expr) -> Expr:
    model = scope.model
    return off_corners(lambda smooth: operator(model, smooth), function, (TIME, *model.states), scope.needs)


def _operator(operator: Callable[[Model, Expr], Expr]) -> Callable[[Scope, Node], Value]:
    return lambda scope, call: entrywise(lambda entry: _applied(scope, operator, entry), scope.value(call.args[0]))


def _noise(scope: Scope, call: Node) -> Value:
    label, motions = call.args[1], scope.model.motions
    motion = label.value.removeprefix("d")
    if label.kind != "name" or motion not in motions:
        known = f"The model has {', '.join(motions)}." if motions else "The model has no noise."
        raise label.text.error(
            f"`{label.text.brief}` is not a Brownian motion.", f"{nearest(motion, motions)} {known}".strip()
        )
    return _operator(lambda model, entry: ito.noise_coefficients(model, entry)[motion])(scope, call)


def _jacobian(scope: Scope, call: Node) -> Value:
    """Df, away from any corner of the drift."""
    model = scope.model
    if not model.drift.has(Abs, Max, Min):
        return ito.jacobian(model)
    return ImmutableMatrix.hstack(*(derivative(scope, model.drift, state) for state in model.states))


def _diff(scope: Scope, call: Node) -> Value:
    symbol = scope.symbol(call.args[1])
    values = {symbol: scope.model.fixed.get(symbol, symbol)}
    return scope.put(call.args[0], values, "at these values", lambda inner, value: derivative(inner, value, symbol))


def _subs(scope: Scope, call: Node) -> Value:
    if len(call.args) % 2 == 0:
        raise call.text.error("`subs` needs a value for each name.", "Write subs(expr, x, 0, y, 1).")
    values = {
        scope.symbol(name): scope.scalar(value) for name, value in zip(call.args[1::2], call.args[2::2], strict=True)
    }
    for (symbol, value), node in zip(values.items(), call.args[2::2], strict=True):
        if symbol.is_nonnegative and not value.is_nonnegative:  # the expression was simplified for that sign
            scope.needs.append(Need("domain", Relation(value, ">="), f"{symbol} = {node.text.brief}"))
    return scope.put(call.args[0], values, "at the values put in")


def _integral(scope: Scope, call: Node) -> Expr:
    """An integral over a positive symbol. What the integrand needs is checked when it is evaluated."""
    symbol = scope.symbol(call.args[1])
    if len(call.args) == 3 or not symbol.is_nonnegative or symbol in scope.model.fixed:
        raise call.text.error(
            "`integral` runs over a positive symbol.", "Write integral(expr, x) or integral(expr, x, a, b)."
        )
    limits = [scope.scalar(arg) for arg in call.args[2:]]
    with scope.collecting() as needs:
        integrand = scope.scalar(call.args[0])
    for need in needs:
        if need.kind != "divisor" or symbol not in symbols_in(*(r.left for r in need.statement.relations())):
            scope.needs.append(need)
    bound = Symbol(f"{symbol.name}'", positive=True)
    return Integral(Substitution({symbol: bound})(integrand), bound, *limits)


def _at(name: str) -> Callable[[Scope, Node], Value]:
    where = f"at the {name.replace('_', '-')} equilibrium"
    return lambda scope, call: scope.put(call.args[0], scope.equilibrium(name).state, where)


def _next_generation(part: str) -> Callable[[Scope, Node], Value]:
    def apply(scope: Scope, call: Node) -> Value:
        from derive.reproduction import next_generation

        found = next_generation(scope.model)
        if getattr(found, part) is None:
            raise NoClosedForm("R0 has no closed form for this model; give the parameters values with `at`")
        if part == "R0":
            scope.needs.extend(Need("formula", condition, "the formula for R0") for condition in found.conditions)
        return getattr(found, part)

    return apply


def _linearised(name: str, equilibrium: str) -> Callable[[Scope, Node], Value]:
    def apply(scope: Scope, call: Node) -> Value:
        from derive import covariance

        state = Substitution(scope.equilibrium(equilibrium).state)
        with scope.collecting() as corners:
            _jacobian(scope, call)
        scope.needs.extend(need.map(state) for need in corners)
        if name != "log_jacobian":
            from derive.stability import hurwitz

            matrix = (
                covariance.log_jacobian(scope.model) if "log" in name else entrywise(state, ito.jacobian(scope.model))
            )
            scope.needs.extend(Need("existence", Relation(h, ">"), "a stationary covariance") for h in hurwitz(matrix))
        return getattr(covariance, name)(scope.model)

    return apply


def _lyapunov(scope: Scope, call: Node) -> Value:
    from derive.covariance import lyapunov

    matrix, square = (scope.matrix(arg, square=True) for arg in call.args)
    if matrix.shape != square.shape:
        raise call.text.error("the two matrices differ in size.", "Write lyapunov(A, GG), both n×n.")
    return lyapunov(matrix, square)


def _stable(scope: Scope, call: Node) -> Statement:
    from derive.stability import hurwitz, stability_conditions

    subject = call.args[0]
    if subject.kind == "name" and subject.value in ("disease_free", "endemic"):
        conditions = stability_conditions(scope.model, scope.equilibrium(subject.value))
    else:
        conditions = hurwitz(scope.matrix(subject, square=True))
    label = "Routh-Hurwitz condition {}"
    return Compound(
        "and", tuple(Relation(h, ">", sharp=False, label=label.format(k + 1)) for k, h in enumerate(conditions))
    )


def _positive_definite(scope: Scope, call: Node) -> Statement:
    """xᵀMx > 0 for all x ≠ 0: by Sylvester's criterion, the leading minors of the symmetric part are positive."""
    minors = _minors(scope.matrix(call.args[0], square=True))
    return Compound("and", minors, enough=_by_lyapunov(scope, call.args[0]))


def _minors(matrix: ImmutableMatrix) -> tuple[Relation, ...]:
    symmetric = matrix if matrix == matrix.T else (matrix + matrix.T) / 2
    sizes = range(1, matrix.rows + 1)
    return tuple(Relation(determinant(symmetric[:k, :k]), ">", label=f"leading minor {k}") for k in sizes)


def _by_lyapunov(scope: Scope, node: Node) -> Statement | None:
    """The solution of a Lyapunov equation is positive definite if A is stable and G² is positive definite."""
    from derive.covariance import at_equilibrium
    from derive.stability import hurwitz

    while (node := node.ungrouped()).kind == "name" and node.value in scope.definitions:
        node = scope.definitions[node.value]
    if node.kind != "call" or node.value not in ("lyapunov", "covariance", "log_covariance"):
        return None
    if node.value == "lyapunov":
        matrix, square = (scope.matrix(arg) for arg in node.args)
    else:
        linear = at_equilibrium(scope.model, logarithmic=node.value == "log_covariance")
        matrix, square = linear.matrix, linear.noise * linear.noise.T
    label = "Lyapunov's theorem, since A is stable and G² is positive definite"
    return Compound("and", (*(Relation(h, ">") for h in hurwitz(matrix)), *_minors(square)), label=label)


def _long_run(kind: type) -> Callable[[Scope, Node], Value]:
    def apply(scope: Scope, call: Node) -> Value:
        parameters = (scope.names[symbol.name] for symbol in scope.model.general.parameters)
        with scope.collecting() as needs:
            value = kind(*(scope.scalar(arg) for arg in call.args), *parameters)
        for need in needs:  # what an expression needs of the states is checked along the paths
            sides = (side for relation in need.statement.relations() for side in (relation.left, relation.right))
            if {TIME, *scope.model.states}.isdisjoint(symbols_in(*sides)):
                scope.needs.append(need)
        return value

    return apply


def _table(*rows: tuple[str, Callable[[Scope, Node], Any], int, int | None]) -> dict[str, Function]:
    return {row[0].partition("(")[0]: Function(*row) for row in rows}


_FUNCTIONS = FUNCTIONS | _table(
    ("L(expr)", _operator(ito.generator), 1, 1),
    ("ddt(expr)", _operator(ito.along_drift), 1, 1),
    ("noise(expr, B1)", _noise, 2, 2),
    ("diff(expr, name)", _diff, 2, 2),
    ("subs(expr, name, value, ...)", _subs, 3, None),
    ("integral(expr, x) or integral(expr, x, a, b)", _integral, 2, 4),
    ("drift()", lambda scope, call: scope.model.drift, 0, 0),
    ("diffusion()", lambda scope, call: ito.diffusion(scope.model), 0, 0),
    ("jacobian()", _jacobian, 0, 0),
    ("F()", _next_generation("F"), 0, 0),
    ("V()", _next_generation("V"), 0, 0),
    ("R0()", _next_generation("R0"), 0, 0),
    ("disease_free(expr)", _at("disease_free"), 1, 1),
    ("endemic(expr)", _at("endemic"), 1, 1),
    ("quasi_endemic(expr)", _at("quasi_endemic"), 1, 1),
    ("covariance()", _linearised("covariance", "endemic"), 0, 0),
    ("log_jacobian()", _linearised("log_jacobian", "quasi_endemic"), 0, 0),
    ("log_covariance()", _linearised("log_covariance", "quasi_endemic"), 0, 0),
    ("lyapunov(A, GG)", _lyapunov, 2, 2),
    ("stable(endemic), stable(disease_free) or stable(M)", _stable, 1, 1),
    ("positive_definite(M)", _positive_definite, 1, 1),
    ("growth_rate()", _long_run(GrowthRate), 0, 0),
    ("time_average(expr)", _long_run(TimeAverage), 1, 1),
)
