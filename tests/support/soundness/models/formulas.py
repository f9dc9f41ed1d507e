"""Formulas as trees: read by Python's parser, differentiated, and written out again.

A formula is a name, a Fraction, or a tuple (operation, *operands). A vector is ("[]", *entries).
"""

import ast
from fractions import Fraction
from functools import lru_cache

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^", ast.And: "and", ast.Or: "or"}
_COMPARISONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Gt: ">", ast.GtE: ">=", ast.Lt: "<", ast.LtE: "<="}
_CONSTANT = ("R0", "endemic", "disease_free")  # as the states vary
ZERO, ONE = Fraction(0), Fraction(1)


@lru_cache(maxsize=4096)
def parsed(text):
    text = text.replace("^", "**")

    def read(node):
        match node:
            case ast.Name():
                return node.id
            case ast.Constant():
                return Fraction(text[node.col_offset : node.end_col_offset])
            case ast.UnaryOp(op=ast.USub()):
                return "-", ZERO, read(node.operand)
            case ast.BinOp():
                return _OPERATORS[type(node.op)], read(node.left), read(node.right)
            case ast.BoolOp():
                return _OPERATORS[type(node.op)], *map(read, node.values)
            case ast.Call():
                return node.func.id, *map(read, node.args)
            case ast.List():
                return "[]", *map(read, node.elts)
        sides = [read(side) for side in (node.left, *node.comparators)]
        links = [(_COMPARISONS[type(op)], *sides[k : k + 2]) for k, op in enumerate(node.ops)]
        return links[0] if len(links) == 1 else ("and", *links)

    return read(ast.parse(text, mode="eval").body)


def written(formula):
    if not isinstance(formula, tuple):
        return str(formula) if str(formula).isidentifier() or str(formula).isdigit() else f"({formula})"
    kind, operands = formula[0], [written(operand) for operand in formula[1:]]
    if kind in _COMPARISONS.values():
        return f" {kind} ".join(operands)
    if kind in _OPERATORS.values():
        return f"({(kind if kind in '*/^' else f' {kind} ').join(operands)})"
    return f"[{', '.join(operands)}]" if kind == "[]" else f"{kind}({', '.join(operands)})"


def mapped(formula, change):
    """The formula with each part changed, from the inside out."""
    if isinstance(formula, tuple):
        formula = (formula[0], *(mapped(operand, change) for operand in formula[1:]))
    return change(formula)


def names_in(formula):
    if isinstance(formula, tuple):
        return {name for operand in formula[1:] for name in names_in(operand)}
    return {formula} if isinstance(formula, str) else set()


def plus(*terms):
    total = ZERO
    for term in terms:
        total = term if total == 0 else total if term == 0 else ("+", total, term)
    return total


def times(a, b):
    return ZERO if 0 in (a, b) else b if a == 1 else a if b == 1 else ("*", a, b)


def _minus(a, b):
    return a if b == 0 else ("-", a, b)


def _over(a, b):
    return ZERO if a == 0 else ("/", a, b)


def derivative(formula, state):
    if not isinstance(formula, tuple) or formula[0] in _CONSTANT:
        return ONE if formula == state else ZERO
    match formula, [derivative(operand, state) for operand in formula[1:]]:
        case ("+", _, _), [da, db]:
            return plus(da, db)
        case ("-", _, _), [da, db]:
            return _minus(da, db)
        case ("*", a, b), [da, db]:
            return plus(times(da, b), times(a, db))
        case ("/", _, b), [da, db]:
            return _over(_minus(da, times(formula, db)), b)
        case ("^", a, Fraction() as n), [da, _]:
            return times(times(n, a if n == 2 else ("^", a, n - 1)), da)
        case ("log", a), [da]:
            return _over(da, a)
        case ("sqrt", _), [da]:
            return _over(da, times(Fraction(2), formula))
        case ("exp", _), [da]:
            return times(formula, da)
    raise NotImplementedError(formula[0])
