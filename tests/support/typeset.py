"""A reader of LaTeX that works out a formula's value as a person would, independently of the code that sets it."""

import math
import re

_NOISE = re.compile(r"\\(?:left|right|bigg?[lr]|quad|displaystyle|[,;\\])|\\(?:begin|end)\{aligned\}|&|\{\}")
_STACK = re.compile(r"\\begin\{array\}\{c\}|\\end\{array\}|\[2ex\]")
_FUNCTIONS = {r"\exp": math.exp, r"\log": math.log}


def value_of(latex, values):
    """Factors side by side bind more tightly than a stroke, so that a/bc is a/(bc). A number needs a sign before it."""
    tokens = re.findall(r"\\[a-z]+|\d+(?:\.\d+)?|\S", _NOISE.sub(" ", _STACK.sub(" ", latex)))[::-1]

    def take(*wanted):
        return tokens.pop() if tokens and tokens[-1] in wanted else None

    def enclosed(opening, closing):
        assert take(opening), latex
        inside = total()
        assert take(closing), latex
        return inside

    def total():
        result = -quotient() if take("-") else quotient()
        while sign := take("+", "-"):
            result += quotient() if sign == "+" else -quotient()
        return result

    def quotient():
        result = product()
        while take("/"):
            result /= product()
        return result

    def product():
        result = power()
        while tokens and tokens[-1] not in "+-/)}":
            assert take(r"\cdot", r"\times") or not tokens[-1][0].isdigit(), latex
            result *= power()
        return result

    def power():
        base = atom()
        return base ** enclosed("{", "}") if take("^") else base

    def atom():
        if tokens[-1] == "(":
            return enclosed("(", ")")
        token = tokens.pop()
        if token == r"\frac":
            return enclosed("{", "}") / enclosed("{", "}")
        if token == r"\sqrt":
            return enclosed("{", "}") ** 0.5
        if token in _FUNCTIONS:
            return _FUNCTIONS[token](enclosed("(", ")"))
        return float(token) if token[0].isdigit() else values[token.lstrip("\\")]

    result = total()
    assert not tokens, latex
    return result
