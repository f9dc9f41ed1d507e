"""Formulas and conditions in the form that a paper would give them: β(1 - δp), not -β(δp - 1)."""

from collections.abc import Iterable

from sympy import Add, Expr, Mul, S, count_ops

from derive.algebra import factor
from derive.model.model import Model
from derive.model.statements import Relation
from derive.signs import NEGATIVE, POSITIVE, ZERO, decide, possible_signs, sign


def likely_sign(expression: Expr, model: Model) -> int | None:
    """The sign that the author probably means: proved, or else that of the constant in a sum such as 1 - p.

    It guides conventions and the look of formulas. Nothing is ever concluded from it.
    """
    signs = possible_signs(expression, model) - ZERO
    if len(signs) < 2:
        return next(iter(signs), 0)
    if expression.is_Mul or expression.is_Pow:
        parts = [
            (likely_sign(base, model), power) for base, power in (f.as_base_exp() for f in Mul.make_args(expression))
        ]
        if any(found is None for found, _ in parts):
            return None
        return -1 if sum(found == -1 and bool(power.is_odd) for found, power in parts) % 2 else 1
    if expression.is_Add:
        constant = expression.as_coeff_Add()[0]
        if constant != 0:
            return 1 if constant > 0 else -1
        if not (whole := factor(expression)).is_Add:
            return likely_sign(whole, model)
        found = {likely_sign(term, model) for term in expression.args}
        return found.pop() if len(found) == 1 else None
    return None


def oriented(product: Expr, model: Model) -> Expr:
    """The same product, with each sum in it turned so that it is positive, as far as that can be told."""
    constant, factors, open_ = S.One, [], []
    for part in Mul.make_args(product):
        base, power = part.as_base_exp()
        if part.is_Rational:
            constant *= part
        elif base.is_Add and power.is_Integer:
            likely = likely_sign(base, model)
            if likely == -1:
                base, constant = -base, constant * (-1) ** power
            if likely is None and power.is_odd:
                open_.append(len(factors))
            factors.append(base**power)
        else:
            factors.append(part)
    if constant < 0 and open_:
        base, power = factors[open_[0]].as_base_exp()
        constant, factors[open_[0]] = -constant, (-base) ** power
    return Mul(constant, *factors)


def tidy(expression: Expr, model: Model) -> Expr:
    """The expression factored, or as it stands if that is shorter."""
    if expression.is_Atom:
        return expression
    factored = oriented(factor(expression), model)
    return factored if count_ops(factored) <= count_ops(expression) else oriented(expression, model)


def condition(expression: Expr, op: str, model: Model, label: str) -> Relation:
    """`expression > 0` or `>= 0`, without the factors of known sign and with the negative terms on the right."""
    kept = []
    for part in Mul.make_args(oriented(factor(expression), model)):
        known = sign(part, model)
        base, power = part.as_base_exp()
        kept.append(S(known) if known is not None else base if power == -1 and op == ">" else part)
    terms = Add.make_args(Mul(*kept))
    right = [-term for term in terms if term.could_extract_minus_sign()]
    left = Add(*(term for term in terms if not term.could_extract_minus_sign()))
    if left.is_number and right:
        return Relation(Add(*right), op.replace(">", "<"), left, label=label)
    return Relation(left, op, Add(*right), label=label)


def unproved(demands: Iterable[tuple[Expr, str, str]], model: Model) -> tuple[Relation, ...]:
    """Of the demands (expression, `>` or `>=`, label), those that are not proved, each once. Some may be false."""
    found: dict[Relation, None] = {}
    for expression, op, label in demands:
        signs = possible_signs(expression, model)
        if signs == POSITIVE or (op == ">=" and not signs & NEGATIVE):
            continue
        relation = Relation(expression, op, label=label)
        if decide(relation, model) is None:
            relation = condition(expression, op, model, label)
        if not decide(relation, model):
            found.setdefault(relation)
    return tuple(found)
