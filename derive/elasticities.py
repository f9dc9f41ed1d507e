"""Elasticities (p/X) ∂X/∂p: the per cent by which X changes when p grows by one per cent and the others stay."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from sympy import Add, Expr, Float, Max, Mul, Rational, S, Symbol, count_ops, together

from derive.errors import DerivationError, LimitExceeded, NoClosedForm
from derive.forms import tidy
from derive.model.functions import entrywise, require_smooth
from derive.model.model import Model
from derive.model.statements import Need, Relation, conjuncts
from derive.model.trees import Substitution, is_undefined, parts, symbols_in
from derive.reproduction import next_generation
from derive.scope import Scope
from derive.signs import decide, is_short
from derive.thresholds import DIGITS, perron, value

Values = Mapping[Expr, Expr]
_STEP = Rational(1, 10**20)
_MOST_TERMS = 300
_LONGEST = 250  # distinct parts of a formula whose elasticities are still written out


def elasticities(expression: Expr, model: Model) -> dict[Symbol, Expr]:
    """Formulas, for each parameter that occurs."""
    if sum(1 for _ in parts([expression])) > _LONGEST:
        raise LimitExceeded("the formulas would be too long to read; at given values they are numbers")
    if expression == 0:
        raise DerivationError("it is zero, so it has no elasticities")
    present = [symbol for symbol in model.parameters if symbol in expression.free_symbols]
    require_smooth(expression, present)
    return {symbol: _elasticity(expression, symbol, model) for symbol in present}


def _elasticity(expression: Expr, symbol: Symbol, model: Model) -> Expr:
    """The shortest of those of the formula, factored if that is cheap, and of the formula over one denominator."""
    whole = tidy(expression, model) if expression.is_Add and is_short(expression, _MOST_TERMS) else expression
    forms = dict.fromkeys((whole, together(expression)))
    return min((_of_product(form, symbol, model) for form in forms), key=count_ops)


def _of_product(product: Expr, symbol: Symbol, model: Model) -> Expr:
    """That of a product is the sum of its factors', which keeps the formula short."""
    shares = []
    for base, power in (factor.as_base_exp() for factor in Mul.make_args(product) if factor.has(symbol)):
        if power.has(symbol):
            base, power = base**power, S.One
        shares.append(power * symbol * base.diff(symbol) / base)
    total = Add(*shares)
    return tidy(total, model) if is_short(total, _MOST_TERMS) else total


def of_threshold(model: Model) -> dict[str, dict[Symbol, Expr]]:
    """Formulas for R0, or for each block's number if R0 is their maximum."""
    found = next_generation(model)
    if found.R0 is None:
        raise NoClosedForm("R0 has no closed form; at given values its elasticities are numbers")
    if not isinstance(found.R0, Max) or len(found.blocks) == 1:
        return {"R0": elasticities(found.R0, model)}
    return {f"R0[{', '.join(map(str, block.classes))}]": elasticities(block.R0, model) for block in found.blocks}


def of_exports(model: Model) -> dict[str, dict[Symbol, Expr]]:
    """Formulas for each export that is one number, and has a smooth formula of moderate length."""
    result = {}
    for name in model.exports:
        with suppress(DerivationError):
            if (export := _export(model, name)) is not None:
                result[name] = elasticities(export, model)
    return result


def of_threshold_at_values(model: Model) -> dict[str, dict[Symbol, Expr | None]]:
    return {"R0": _at_values(model, None, value(model))}


def of_exports_at_values(model: Model) -> dict[str, dict[Symbol, Expr | None]]:
    """Numbers for each export that is one number. One that is zero, or does not exist at these values, is left out."""
    result = {}
    for name in model.exports:
        with suppress(DerivationError):
            if (export := _export(model, name)) is not None and not symbols_in(export):
                result[name] = _at_values(model, name, export)
    return result


def _at_values(model: Model, name: str | None, exact: Expr) -> dict[Symbol, Expr | None]:
    """Differences over a relative step of 1e-20, in 60 digits, for an export or for R0. They need no formula.

    One is None where the two one-sided differences disagree, as when two strains tie.
    """
    if (centre := _digits(exact)) == 0:
        raise DerivationError("it is zero, so it has no elasticities")
    function, symbols = _function(model, name, centre)
    moved = [symbol for symbol in model.general.parameters if symbol in symbols and symbol in model.fixed]
    return {symbol: _difference(function, model.fixed, symbol, centre) for symbol in moved}


def _export(model: Model, name: str) -> Expr | None:
    """None if it is a matrix, a statement or a function of the states."""
    scope = Scope(model)
    found = scope.evaluate(model.exports[name])
    if not isinstance(found, Expr) or found.is_Matrix or set(symbols_in(found)) & set(model.states):
        return None
    if any(_fails(need, model) for need in scope.needs):
        raise DerivationError(f"`{name}` does not exist at these values")
    return found


def _fails(need: Need, model: Model) -> bool:
    relations = (part for part in conjuncts(need.statement) if isinstance(part, Relation))
    return any(not symbols_in(r.left, r.right) and decide(r, model) is False for r in relations)


def _digits(number: Expr) -> Float:
    found = S.NaN if is_undefined(number) else number.evalf(DIGITS)
    if not (found.is_Float or found.is_zero):
        raise DerivationError("it has no value here")
    return found


def _function(model: Model, name: str | None, centre: Float) -> tuple[Callable[[Values], Float], set[Symbol]]:
    """The quantity near the model's values, and the symbols that it depends on.

    The general formula is used if it gives the right value here. Otherwise it is derived anew at each point.
    """
    general = model.general
    with suppress(DerivationError):
        formulas = _near_threshold(model) if name is None else [_export(general, name)]
        if None not in formulas:

            def function(values: Values) -> Float:
                return max(map(_digits, map(Substitution(values), formulas)))

            if abs(function(model.fixed) / centre - 1) < _STEP**2:
                return function, set(symbols_in(*formulas))

    def anew(values: Values) -> Float:
        near = general.fix({symbol.name: number for symbol, number in values.items()})
        return _digits(value(near) if name is None else _export(near, name) or S.NaN)

    return anew, set(general.parameters if name else symbols_in(*general.drift, *general.disease_free.values()))


def _near_threshold(model: Model) -> list[Expr]:
    """For each block its number, or if that has no formula, one that agrees with it to first order at the values."""
    found, put = [], Substitution(model.fixed)
    for block in next_generation(model.general).blocks:
        if block.R0 is not None:
            found.append(block.R0)
        else:
            slopes = perron(entrywise(lambda entry: _digits(put(entry)), block.K))[1]
            found.append(Add(*(slope * entry for slope, entry in zip(slopes, block.K, strict=True))))
    return found or [S.Zero]


def _difference(function: Callable[[Values], Float], values: Values, symbol: Symbol, centre: Float) -> Expr | None:
    if values[symbol] == 0:
        return S.Zero
    slopes = []
    for step in (_STEP, -_STEP):
        try:
            slopes.append((function({**values, symbol: values[symbol] * (1 + step)}) / centre - 1) / step)
        except DerivationError:
            return None
    mean = Add(*slopes) / 2
    if abs(slopes[0] - slopes[1]) > 1e-9 * (1 + abs(mean)):
        return None
    return S.Zero if abs(mean) < 1e-30 else mean.evalf(17)
