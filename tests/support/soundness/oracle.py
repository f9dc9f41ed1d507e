"""Values and truth at a point: in fractions where they suffice, otherwise in mpmath's intervals.

A formula is a tuple (operation, *operands), a name or a Fraction. It is read from text by Python's own parser, so that
nothing is simplified on the way, or from SymPy where a claim asks for something derived.
"""

import ast
import operator
from fractions import Fraction
from functools import reduce

import mpmath
import sympy
from mpmath import iv

POLE, COMPLEX, UNSURE = "a denominator is zero", "it is not real", "it is too close to tell"
_SIGNS = {"==": {0}, "!=": {-1, 1}, ">": {1}, ">=": {0, 1}, "<": {-1}, "<=": {-1, 0}}
_COMPARISONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Gt: ">", ast.GtE: ">=", ast.Lt: "<", ast.LtE: "<="}
_FUNCTIONS = {sympy.Add: "+", sympy.Mul: "*", sympy.exp: "exp", sympy.log: "log", sympy.Abs: "abs"}
_FUNCTIONS |= {sympy.Min: "min", sympy.Max: "max"}


def from_text(text):
    text = text.replace("^", "**")

    def read(node):
        match node:
            case ast.Name():
                return node.id
            case ast.Constant():
                return Fraction(ast.get_source_segment(text, node))
            case ast.UnaryOp(op=ast.USub()):
                inner = read(node.operand)
                return -inner if isinstance(inner, Fraction) else ("*", Fraction(-1), inner)
            case ast.BinOp():
                a, b, minus = read(node.left), read(node.right), Fraction(-1)
                forms = {ast.Add: ("+", a, b), ast.Sub: ("+", a, ("*", minus, b)), ast.Mult: ("*", a, b)}
                return (forms | {ast.Div: ("*", a, ("^", b, minus)), ast.Pow: ("^", a, b)})[type(node.op)]
            case ast.Call(func=ast.Name(id="sqrt")):
                return "^", read(node.args[0]), Fraction(1, 2)
            case ast.Call():
                return node.func.id, *map(read, node.args)
            case ast.BoolOp():
                return "and" if isinstance(node.op, ast.And) else "or", *map(read, node.values)
        sides = [read(side) for side in (node.left, *node.comparators)]
        links = [(_COMPARISONS[type(op)], *sides[k : k + 2]) for k, op in enumerate(node.ops)]
        return links[0] if len(links) == 1 else ("and", *links)

    return read(ast.parse(text, mode="eval").body)


def from_sympy(thing, seen):
    """An expression or a statement. Shared parts stay shared."""
    if hasattr(thing, "parts"):
        return thing.kind, *(from_sympy(part, seen) for part in thing.parts)
    if hasattr(thing, "tolerance"):
        if thing.op == "~=":
            return "<=", ("abs", from_sympy(thing.left - thing.right, seen)), from_sympy(thing.tolerance, seen)
        return thing.op, from_sympy(thing.left, seen), from_sympy(thing.right, seen)
    if thing not in seen:
        if thing.is_Symbol or thing.is_Rational:
            seen[thing] = thing.name if thing.is_Symbol else Fraction(thing.p, thing.q)
        elif thing.is_Pow or type(thing) in _FUNCTIONS:
            seen[thing] = _FUNCTIONS.get(type(thing), "^"), *(from_sympy(arg, seen) for arg in thing.args)
        elif thing.is_NumberSymbol or isinstance(thing, sympy.CRootOf):
            with mpmath.workdps(130):
                digits = Fraction(str(thing.eval_approx(120) if thing.args else thing.evalf(120)))
            seen[thing] = "about", digits, abs(digits) / 10**110
        else:
            raise NotImplementedError(type(thing).__name__)
    return seen[thing]


def names_in(*formulas):
    found, seen, stack = set(), set(), list(formulas)
    while stack:
        formula = stack.pop()
        if isinstance(formula, str):
            found.add(formula)
        elif isinstance(formula, tuple) and id(formula) not in seen:
            seen.add(id(formula))
            stack += formula[1:]
    return sorted(found)


class At:
    """Formulas at one point. With `ties`, two sides that intervals cannot tell apart count as equal."""

    def __init__(self, point, bits=200, *, ties=False):
        self.point, self.bits, self.ties, self._known = point, bits, ties, {}

    def value(self, formula):
        """A Fraction, an interval, or one of POLE, COMPLEX and UNSURE."""
        if not isinstance(formula, tuple):
            return self.value(self.point[formula]) if isinstance(formula, str) else formula
        if id(formula) not in self._known:
            values = [self.value(operand) for operand in formula[1:]]
            iv.prec = self.bits
            self._known[id(formula)] = formula, _trouble(values) or _apply(formula, values)
        return self._known[id(formula)][1]

    def truth(self, statement, *, whole=True):
        """True, False, or why it is neither. Unless `whole`, an `or` may hold though one branch is undefined."""
        kind, *operands = statement
        if kind in ("and", "or"):
            found, decisive = [self.truth(operand, whole=whole) for operand in operands], kind == "or"
            trouble = _trouble(found)
            if decisive in found and (not whole or trouble in (None, UNSURE)):
                return decisive
            return trouble or not decisive
        left, right = map(self.value, operands)
        if trouble := _trouble([left, right]):
            return trouble
        signs = _signs(_combine(operator.sub, [left, right]))
        signs = {0} if self.ties and 0 in signs else signs
        return True if signs <= _SIGNS[kind] else UNSURE if signs & _SIGNS[kind] else False


def _trouble(values):
    words = [value for value in values if isinstance(value, str)]
    return next((word for word in (POLE, COMPLEX, UNSURE) if word in words), None) if words else None


def _interval(value):
    return iv.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else value


def _combine(operation, values):
    return reduce(operation, values if all(isinstance(v, Fraction) for v in values) else map(_interval, values))


def _signs(value):
    low, high = (value, value) if isinstance(value, Fraction) else (value.a, value.b)
    return {sign for sign, possible in ((-1, low < 0), (0, low <= 0 <= high), (1, high > 0)) if possible}


def _apply(formula, values):
    kind, first = formula[0], values[0]
    if kind == "*" and any(isinstance(value, Fraction) and value == 0 for value in values):
        return Fraction(0)
    if kind in ("+", "*"):
        return _combine(operator.add if kind == "+" else operator.mul, values)
    if kind == "^":
        return _power(*values, whole=isinstance(formula[2], Fraction) and formula[2].denominator == 1)
    if kind == "about":
        return _interval(first) + _interval(values[1]) * iv.mpf([-1, 1])
    if kind == "abs":
        return abs(first)
    if kind == "exp":
        return Fraction(1) if _signs(first) == {0} else _exp(_interval(first))
    if kind == "log":
        if _signs(first) != {1}:
            return UNSURE if 1 in _signs(first) else COMPLEX
        return Fraction(0) if isinstance(first, Fraction) and first == 1 else _widened(iv.log(_interval(first)))
    return reduce(lambda a, b: _extreme(a, b, {"max": max, "min": min}[kind]), values)


def _extreme(a, b, pick):
    signs = _signs(_combine(operator.sub, [a, b]))
    if {-1, 1} <= signs:
        a, b = _interval(a), _interval(b)
        return iv.mpf([pick(a.a, b.a), pick(a.b, b.b)])
    return a if (1 in signs) == (pick is max) else b


def _widened(value):
    """mpmath's own interval for exp(3e-65) at 200 bits is the single point 1."""
    return value * (1 + iv.mpf([-16, 16]) * iv.eps)


def _exp(value):
    return _widened(iv.exp(value)) if abs(value).b < 2**200 else UNSURE


def _power(base, exponent, *, whole):
    signs = _signs(base)
    if whole:
        if exponent < 0 and 0 in signs:
            return POLE if signs == {0} else UNSURE
        return base ** int(exponent)
    if signs == {0}:
        return {frozenset({1}): Fraction(0), frozenset({-1}): POLE}.get(frozenset(_signs(exponent)), UNSURE)
    if signs != {1}:
        return COMPLEX if signs == {-1} else UNSURE
    if (
        isinstance(base, Fraction)
        and isinstance(exponent, Fraction)
        and max(map(abs, exponent.as_integer_ratio())) < 50
    ):
        root = Fraction(*(sympy.integer_nthroot(n, exponent.denominator)[0] for n in base.as_integer_ratio()))
        if root**exponent.denominator == base:
            return root**exponent.numerator
    return (
        Fraction(1)
        if isinstance(base, Fraction) and base == 1
        else _exp(_interval(exponent) * _widened(iv.log(_interval(base))))
    )
