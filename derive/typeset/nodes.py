"""SymPy objects as syntax trees, so that what is derived is laid out by the same rules as what is typed."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sympy import Abs, Add, And, Basic, Expr, MatrixBase, Max, Min, Mul, Or, Piecewise, Pow, S, exp, log, sign
from sympy.core.relational import Relational

from derive.model.printing import to_text
from derive.model.statements import Compound, Relation, Statement
from derive.model.syntax import Kind, Node, parse_expression
from derive.model.text import Text

_NOWHERE = Text.of("")
_CALLS = (Abs, Max, Min, exp, log, sign)


@dataclass(frozen=True)
class Habits:
    """`names` are the sums that the user has a name for, and `states` the place of each state in the model."""

    names: Mapping[Basic, str] = field(default_factory=dict)
    states: Mapping[Basic, int] = field(default_factory=dict)


def node(kind: Kind, *args: Node, value: str = "") -> Node:
    return Node(kind, value, args, _NOWHERE)


def to_node(thing: Basic | MatrixBase | Statement, habits: Habits) -> Node:
    if isinstance(thing, Relation):
        if thing.tolerance:
            return parse_expression(to_text(thing))
        return node("compare", to_node(thing.left, habits), to_node(thing.right, habits), value=thing.op)
    if isinstance(thing, Compound):
        return node(thing.kind, *(to_node(part, habits) for part in thing.parts))
    if isinstance(thing, MatrixBase):
        return node("list", *(node("list", *(to_node(entry, habits) for entry in line)) for line in thing.tolist()))
    if thing in habits.names:
        return node("name", value=habits.names[thing])
    if thing.is_Symbol:
        return node("name", value=thing.name)
    if thing.is_Float or (thing.is_Integer and thing >= 0):
        digits = node("number", value=to_text(abs(thing)) if thing.is_Integer else f"{abs(thing):.6g}")
        return node("negate", digits) if thing < 0 else digits
    if isinstance(thing, Add):
        return node("sum", *(to_node(term, habits) for term in _ordered(thing, habits)))
    if thing.is_Rational or isinstance(thing, Mul) or (isinstance(thing, Pow) and _is_loss(thing.exp)):
        return _product(thing, habits)
    if isinstance(thing, Pow):
        return _power(thing.base, thing.exp, habits)
    return _other(thing, habits)


def _is_loss(term: Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def _ordered(total: Add, habits: Habits) -> list[Expr]:
    """1 − ab, not −ab + 1."""
    terms = total.as_ordered_terms()
    if all(term in habits.states for term in terms):
        return sorted(terms, key=habits.states.__getitem__)
    return sorted(terms, key=_is_loss) if _is_loss(terms[0]) else terms


def _place(factor: Expr, habits: Habits) -> tuple[object, ...]:
    """Numbers, parameters, sums of parameters, states in their order, and at last functions of the states."""
    base = factor.as_base_exp()[0]
    varies = not habits.states.keys().isdisjoint(factor.free_symbols)
    capital = bool(base.is_Symbol and base.name[0].isupper() and not base.name[1:3].isalpha())
    simple = base.is_Symbol or base in habits.names
    return not factor.is_number, varies, not simple, habits.states.get(base, 0), capital, base.sort_key()


def _power(base: Expr, exponent: Expr, habits: Habits) -> Node:
    if exponent == 1:
        return to_node(base, habits)
    if exponent == S.Half:
        return node("call", to_node(base, habits), value="sqrt")
    return node("power", to_node(base, habits), to_node(exponent, habits))


def _product(product: Expr, habits: Habits) -> Node:
    factors = Mul.make_args(product)
    constant = Mul(*(factor for factor in factors if factor.is_Rational))
    above, below = ([to_node(S(whole), habits)] * (whole != 1) for whole in (abs(constant.p), constant.q))
    for factor in sorted((factor for factor in factors if not factor.is_Rational), key=lambda f: _place(f, habits)):
        if isinstance(factor, Pow) and _is_loss(factor.exp):
            below.append(_power(factor.base, -factor.exp, habits))
        else:
            above.append(to_node(factor, habits))
    above = above or [node("number", value="1")]
    if below:
        above.append(node("invert", below[0] if len(below) == 1 else node("product", *below)))
    whole = above[0] if len(above) == 1 else node("product", *above)
    return node("negate", whole) if constant < 0 else whole


def _other(thing: Basic, habits: Habits) -> Node:
    kind = type(thing).__name__.lower()
    if isinstance(thing, Piecewise):
        pieces = (part for branch in thing.args for part in branch.args if part is not S.true)
        return node("call", *(to_node(part, habits) for part in pieces), value=kind)
    if not isinstance(thing, (*_CALLS, Relational, And, Or)):
        try:
            return parse_expression(to_text(thing))
        except ValueError:  # what the language has no word for is shown as SymPy writes it
            return node("call", value=to_text(thing))
    args = [to_node(arg, habits) for arg in thing.args]
    if isinstance(thing, Relational):
        return node("compare", *args, value=thing.rel_op)
    if isinstance(thing, And | Or):
        return node("and" if isinstance(thing, And) else "or", *args)
    return node("call", *args, value=kind)
