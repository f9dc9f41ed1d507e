"""The expression language: text in, a tree of nodes out. Nothing is evaluated here."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import accumulate, pairwise
from operator import is_
from typing import Any, Literal

from lark import Lark, Token, UnexpectedCharacters, UnexpectedInput, UnexpectedToken
from lark.exceptions import VisitError
from lark.visitors import Transformer_NonRecursive

from derive.errors import InputError
from derive.model.limits import MAX_DEPTH, MAX_LENGTH, MAX_NAME, MAX_NESTING
from derive.model.spelling import spelled, typed
from derive.model.text import Text

Kind = Literal[
    "number", "name", "call", "entry", "list", "group", "negate", "invert", "sum", "product", "power",
    "compare", "and", "or",
]  # fmt: skip

DIFFERENTIAL = re.compile(r"dt|d[BW]\w*")
ABSENT = frozenset({"sin", "cos", "tan", "sinh", "cosh", "tanh", "arctan", "floor", "ceil", "log10", "log2"})
_ELEMENTARY = frozenset({"exp", "log", "ln", "sqrt", "abs", "min", "max"}) | ABSENT
_FIXES = {
    "=": "To compare two sides, write ==. An equation starts on a line of its own.",
    "'": "A derivative stands alone on the left of its equation, and a name cannot hold a prime.",
    "\\": "LaTeX is not read. Write beta for \\beta, and (a)/(b) for \\frac{a}{b}.",
    "|": "Write abs(x) for |x|.",
    "%": "Write 5% as 0.05, and start a remark with #.",
    ",": "Write 0.5 for 0,5, and 1000 for 1,000.",
}


@dataclass(frozen=True)
class Node:
    """One piece of an expression.

    `value` holds a number's digits, a name, a function's name, an entry's indices (`1,2`), or a chain's relations
    (`== <=`). A sum subtracts through `negate` nodes, and a product divides through `invert` nodes.
    """

    kind: Kind
    value: str
    args: tuple["Node", ...]
    text: Text = field(compare=False, repr=False)

    def walk(self) -> Iterator["Node"]:
        """This node and all below it, in reading order."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.args))

    def renamed(self, names: Mapping[str, str]) -> "Node":
        if self.kind == "name":
            return replace(self, value=names.get(self.value, self.value))
        return replace(self, args=tuple(arg.renamed(names) for arg in self.args))

    def without_time(self, varies: Callable[[str], object]) -> "Node":
        """With `S` for `S(t)`, for each name that `varies`."""
        if self.is_of_time and varies(self.value):
            return Node("name", self.value, (), self.text.part(0, self.text.value.find("(")))
        args = tuple(arg.without_time(varies) for arg in self.args)
        return self if all(map(is_, args, self.args)) else replace(self, args=args)

    @property
    def is_of_time(self) -> bool:
        return self.kind == "call" and [(arg.kind, arg.value) for arg in self.args] == [("name", "t")]

    def ungrouped(self) -> "Node":
        return self.args[0].ungrouped() if self.kind == "group" else self


def parse_expression(text: Text | str) -> Node:
    """The tree of an expression or a statement."""
    if isinstance(text, str):
        text = Text.of(text)
    if len(text.value) > MAX_LENGTH:
        raise text.error(f"this is over {MAX_LENGTH} characters long.", "Give its parts names under [define].")
    text = typed(text)
    depths = _bracket_depths(text)
    _check_line_ends(text)
    try:
        tree = _parser().parse(text.value)
    except UnexpectedInput as error:
        raise _explain(error, text) from None
    builder = _Nodes(text)
    try:
        node = builder.transform(tree).node
    except VisitError as error:
        raise error.orig_exc from None
    for check in builder.products:
        _check_product(check, text, depths)
    return node


@cache
def _parser() -> Lark:
    return Lark.open("grammar.lark", rel_to=__file__, parser="lalr", lexer="basic")


def _bracket_depths(text: Text) -> list[int]:
    """How many brackets are open at each character, up to the limit."""
    depths = list(accumulate(((character in "([{") - (character in ")]}") for character in text.value), initial=0))
    if MAX_NESTING + 1 in depths:
        index = depths.index(MAX_NESTING + 1)
        raise text.part(index - 1, index).error(
            f"brackets are nested more than {MAX_NESTING} deep.", "Give the inner parts names under [define]."
        )
    return depths


def _check_line_ends(text: Text) -> None:
    if found := re.search(r"-[ \t]*\n\s*-", text.value):
        raise text.part(found.end() - 1, found.end()).error(
            "the line before ends with a minus too, and the two would make a plus.", "Keep one of them."
        )


def _explain(error: UnexpectedInput, text: Text) -> InputError:
    if isinstance(error, UnexpectedCharacters):
        place = text.part(start := error.pos_in_stream or 0, start + 1)
        fix = _FIXES.get(place.value, "The operators are + - * / ^ and brackets.")
        return place.error(f"`{place.value}` has no meaning here.", fix)
    if isinstance(error, UnexpectedToken) and error.token.type != "$END":
        place = text.part(error.token.start_pos or 0, error.token.end_pos or 0)
        fix = _FIXES.get(place.value, "Look for a missing term or a stray bracket.")
        return place.error(f"`{place.brief}` is not expected here.", fix)
    opened: list[int] = []
    for index, character in enumerate(text.value):
        if character in "([{":
            opened.append(index)
        elif character in ")]}" and opened:
            opened.pop()
    if opened:
        return text.part(opened[-1], opened[-1] + 1).error("this bracket is never closed.", "Add the closing bracket.")
    end = len(text.value.rstrip())
    return text.part(max(0, end - 1), end).error("the expression ends too early.", "Add the missing term.")


@dataclass(frozen=True)
class _Piece:
    """A node, and its extent in the text being parsed."""

    node: Node
    start_pos: int
    end_pos: int
    depth: int


def _check_product(items: list[Any], text: Text, depths: list[int]) -> None:
    """Refuse the products by a space that readers take in different ways."""
    divided = False
    for before, item in pairwise(items):
        if isinstance(item, Token):
            continue
        if isinstance(before, Token):
            divided = before.type == "OVER"
            continue
        left, right = before.node, item.node
        one, other = left.text.brief, right.text.brief
        while left.kind == "negate" or (left.kind == "group" and left.text.value.startswith("+")):
            left = left.args[0]
        inner = right.ungrouped()
        is_differential = right.kind in ("name", "call") and DIFFERENTIAL.fullmatch(right.value)
        if left.kind == "name" and left.value in _ELEMENTARY:
            raise left.text.error(
                f"`{one} {other}` could be a function or a product.",
                f"Write {one}({inner.text.brief}), with no space, or {one}*{other}.",
            )
        if left.kind == "call" and left.text.value.startswith("√") and not left.text.value.endswith(")"):
            raise left.text.error(f"`{one} {other}` does not say where the root ends.", "Write sqrt(...).")
        if inner.kind == "number" or (right.kind == "power" and right.args[0].kind == "number"):
            label = " If it is the equation's number, remove it." if right.kind == "group" else ""
            raise right.text.error(
                f"`{other}` follows `{one}` with no operator.", f"For a product, write {one}*{other}.{label}"
            )
        if left.kind == "name" and right.kind == "group" and (inner.kind, inner.value) == ("name", "t"):
            raise left.text.error(
                f"`{one} {other}` could be a function of time or a product.",
                f"Write {one}(t), with no space, or {one}*t.",
            )
        if is_differential and (left.kind, left.value) == ("name", "o"):
            raise left.text.error(
                f"`o {other}` could be Stratonovich noise or a product.", f"Write ∘ {other}, or o*{other}."
            )
        if divided and not is_differential:
            raise right.text.error(
                f"`/{one} {other}` does not say whether `{other}` is in the denominator.",
                f"Write /({one}*{other}) if it is, or /{one}*{other} if it is not.",
            )
        if "\n" in text.value[before.end_pos : item.start_pos] and not is_differential and not depths[before.end_pos]:
            raise right.text.error(
                f"`{other}` starts a line, with no operator between it and the line before.",
                "To go on with an expression, start the line with + - * or /. Start a remark with #.",
            )


class _Nodes(Transformer_NonRecursive):
    def __init__(self, text: Text) -> None:
        super().__init__()
        self.text = text
        self.products: list[list[Any]] = []

    def _make(self, kind: Kind, items: list[Any], value: str = "", args: list[Node] | None = None) -> _Piece:
        start, end = items[0].start_pos, items[-1].end_pos
        if args is None:
            args = [item.node for item in items if isinstance(item, _Piece)]
        place = self.text.part(start, end)
        depth = 1 + max((item.depth for item in items if isinstance(item, _Piece)), default=0)
        if depth > MAX_DEPTH:
            raise place.error(
                f"operations are nested more than {MAX_DEPTH} deep.", "Give the inner parts names under [define]."
            )
        if kind in ("name", "call") and len(value) > MAX_NAME:
            raise place.error(f"this name is over {MAX_NAME} characters long.", "Shorten it.")
        return _Piece(Node(kind, value, tuple(args), place), start, end, depth)

    def _operands(self, items: list[Any], marker: str, wrapper: Kind) -> list[Node]:
        return [
            self._make(wrapper, [before, item]).node if getattr(before, "type", "") == marker else item.node
            for before, item in pairwise([None, *items])
            if isinstance(item, _Piece)
        ]

    def either(self, items: list[Any]) -> _Piece:
        return self._make("or", items)

    def both(self, items: list[Any]) -> _Piece:
        return self._make("and", items)

    def compare(self, items: list[Any]) -> _Piece:
        return self._make("compare", items, " ".join(items[1::2]))

    def sum(self, items: list[Any]) -> _Piece:
        return self._make("sum", items, args=self._operands(items, "MINUS", "negate"))

    def product(self, items: list[Any]) -> _Piece:
        self.products.append(items)
        return self._make("product", items, args=self._operands(items, "OVER", "invert"))

    def signed(self, items: list[Any]) -> _Piece:
        return self._make("negate" if items[0].type == "MINUS" else "group", items)

    def power(self, items: list[Any]) -> _Piece:
        return self._make("power", items)

    def entry(self, items: list[Any]) -> _Piece:
        return self._make("entry", items, ",".join(re.findall("[0-9]+", items[1])))

    def number(self, items: list[Any]) -> _Piece:
        return self._make("number", items, str(items[0]))

    def name(self, items: list[Any]) -> _Piece:
        return self._make("name", items, spelled(str(items[0])))

    def call(self, items: list[Any]) -> _Piece:
        return self._make("call", items, spelled(items[0][:-1]))

    def radical(self, items: list[Any]) -> _Piece:
        return self._make("call", items, "sqrt")

    def group(self, items: list[Any]) -> _Piece:
        return self._make("group", items)

    def brackets(self, items: list[Any]) -> _Piece:
        """Square brackets around one term only group it."""
        return self._make("group" if len(items) == 3 and items[1].node.kind != "list" else "list", items)
