"""The functions that know no model: elementary ones, those of matrices, and `diff`."""

from collections.abc import Callable, Iterable

import sympy
from sympy import Expr, ImmutableMatrix, S, Symbol

from derive.errors import DerivationError
from derive.model.evaluator import Evaluator, Function, Value
from derive.model.syntax import Node
from derive.model.trees import parts, symbols_in
from derive.opaque import Opaque


def entries(value: Value) -> list[Expr]:
    return list(value) if isinstance(value, ImmutableMatrix) else [value]


def entrywise(change: Callable[[Expr], Expr], value: Value) -> Value:
    if isinstance(value, ImmutableMatrix):
        return ImmutableMatrix(value.rows, value.cols, [change(entry) for entry in value])
    return change(value)


def require_smooth(value: Value, variables: Iterable[Symbol]) -> None:
    """Refuse to differentiate across the corner of an abs, min or max, or through a quantity without a formula."""
    variables = set(variables)
    for part in parts(entries(value)):
        if isinstance(part, sympy.Abs | sympy.Min | sympy.Max) and variables.intersection(symbols_in(part)):
            raise DerivationError(
                f"{type(part).__name__.lower()}(...) has no derivative at its corner; state each branch on its own"
            )
        if isinstance(part, Opaque) and variables.intersection(symbols_in(part)):
            raise DerivationError("an integral or a long-run quantity has no formula to differentiate")


def _log(scope: Evaluator, call: Node) -> Expr:
    argument = scope.scalar(call.args[0])
    scope.require(argument, ">", call)
    return sympy.log(argument)


def _extreme(kind: type) -> Callable[[Evaluator, Node], Expr]:
    return lambda scope, call: kind(*(entry for arg in call.args for entry in entries(scope.value(arg))))


def _det(scope: Evaluator, call: Node) -> Expr:
    from derive.algebra import determinant  # FLINT is loaded only for those who need it

    return determinant(scope.matrix(call.args[0], square=True))


def _diag(scope: Evaluator, call: Node) -> ImmutableMatrix:
    """A diagonal matrix from scalars or a column; the diagonal, as a column, of a square matrix."""
    if len(call.args) > 1:
        return ImmutableMatrix.diag(*(scope.scalar(arg) for arg in call.args))
    matrix = scope.matrix(call.args[0])
    if 1 in matrix.shape:
        return ImmutableMatrix.diag(*matrix)
    return scope.matrix(call.args[0], square=True).diagonal().T


def _diff(scope: Evaluator, call: Node) -> Value:
    variable = scope.value(call.args[1])
    if call.args[1].kind != "name" or not isinstance(variable, Symbol):
        raise call.args[1].text.error("`diff` needs the name of a state, a parameter or a symbol here.")
    value = scope.value(call.args[0])
    require_smooth(value, [variable])
    return entrywise(lambda entry: entry.diff(variable), value)


FUNCTIONS = {
    "exp": Function("exp(x)", lambda scope, call: sympy.exp(scope.scalar(call.args[0])), 1, 1),
    "log": Function("log(x)", _log, 1, 1),
    "ln": Function("ln(x)", _log, 1, 1),
    "sqrt": Function("sqrt(x)", lambda scope, call: scope.power(scope.scalar(call.args[0]), S.Half, call), 1, 1),
    "abs": Function("abs(x)", lambda scope, call: sympy.Abs(scope.scalar(call.args[0])), 1, 1),
    "min": Function("min(x, y, ...)", _extreme(sympy.Min), 1, None),
    "max": Function("max(x, y, ...)", _extreme(sympy.Max), 1, None),
    "pi": Function("pi()", lambda scope, call: sympy.pi, 0, 0),
    "transpose": Function("transpose(M)", lambda scope, call: scope.matrix(call.args[0]).T, 1, 1),
    "inv": Function("inv(M)", lambda scope, call: scope.inverse(scope.matrix(call.args[0], square=True), call), 1, 1),
    "det": Function("det(M)", _det, 1, 1),
    "trace": Function(
        "trace(M)", lambda scope, call: sympy.Add(*scope.matrix(call.args[0], square=True).diagonal()), 1, 1
    ),
    "diag": Function("diag(a, b, ...)", _diag, 1, None),
    "diff": Function("diff(expr, name)", _diff, 2, 2),
}
