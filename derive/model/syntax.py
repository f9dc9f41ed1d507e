"""The expression language: text in, a tree of nodes out. Nothing is evaluated here."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from typing import Any, Literal

from lark import Lark, Token, UnexpectedCharacters, UnexpectedInput, UnexpectedToken
from lark.visitors import Transformer_NonRecursive

from derive.errors import InputError
from derive.model.text import Text

Kind = Literal[
    "number", "name", "call", "entry", "list", "group", "negate", "invert", "sum", "product", "power",
    "compare", "and", "or",
]  # fmt: skip

MAX_NESTING = 100
DIFFERENTIAL = re.compile(r"dt|d[BW]\w*")
_ELEMENTARY = frozenset({"exp", "log", "ln", "sqrt", "abs", "min", "max"})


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

    def ungrouped(self) -> "Node":
        return self.args[0].ungrouped() if self.kind == "group" else self


def parse_expression(text: Text | str) -> Node:
    """The tree of an expression or a statement."""
    if isinstance(text, str):
        text = Text.of(text)
    _check_nesting(text)
    try:
        tree = _parser().parse(text.value)
    except UnexpectedInput as error:
        raise _explain(error, text) from None
    builder = _Nodes(text)
    node = builder.transform(tree).node
    for check in builder.products:
        _check_product(check)
    return node


@cache
def _parser() -> Lark:
    return Lark.open("grammar.lark", rel_to=__file__, parser="lalr", lexer="basic")


def _check_nesting(text: Text) -> None:
    depth = 0
    for index, character in enumerate(text.value):
        depth += (character in "([") - (character in ")]")
        if depth > MAX_NESTING:
            raise text.part(index, index + 1).error(
                f"brackets are nested more than {MAX_NESTING} deep.", "Give the inner parts names under [define]."
            )


def _explain(error: UnexpectedInput, text: Text) -> InputError:
    if isinstance(error, UnexpectedCharacters):
        place = text.part(error.pos_in_stream, error.pos_in_stream + 1)
        fix = "To compare two sides, write ==." if place.value == "=" else "The operators are + - * / ^ and brackets."
        return place.error(f"`{place.value}` has no meaning here.", fix)
    if isinstance(error, UnexpectedToken) and error.token.type != "$END":
        place = text.part(error.token.start_pos or 0, error.token.end_pos or 0)
        return place.error(f"`{place.value}` is not expected here.", "Look for a missing term or a stray bracket.")
    opened: list[int] = []
    for index, character in enumerate(text.value):
        if character in "([":
            opened.append(index)
        elif character in ")]" and opened:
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


def _check_product(items: list[Any]) -> None:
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
        if left.kind == "name" and left.value in _ELEMENTARY:
            raise left.text.error(
                f"`{one} {other}` could be a function or a product.",
                f"Write {one}({right.ungrouped().text.brief}), with no space, or {one}*{other}.",
            )
        if right.kind == "number":
            raise right.text.error(
                f"`{other}` follows `{one}` with no operator.", f"For a product, write {one}*{other}."
            )
        if divided and not (right.kind == "name" and DIFFERENTIAL.fullmatch(right.value)):
            raise right.text.error(
                f"`/{one} {other}` does not say whether `{other}` is in the denominator.",
                f"Write /({one}*{other}) if it is, or /{one}*{other} if it is not.",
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
        return _Piece(Node(kind, value, tuple(args), self.text.part(start, end)), start, end)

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
        return self._make("name", items, str(items[0]))

    def call(self, items: list[Any]) -> _Piece:
        return self._make("call", items, items[0][:-1])

    def group(self, items: list[Any]) -> _Piece:
        return self._make("group", items)

    def brackets(self, items: list[Any]) -> _Piece:
        """Square brackets around one term only group it."""
        return self._make("group" if len(items) == 3 and items[1].node.kind != "list" else "list", items)
