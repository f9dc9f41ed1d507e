"""A block of equations, flows and abbreviations, split into one right-hand side for each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from derive.model.spelling import spelled_text, typed
from derive.model.syntax import DIFFERENTIAL, Node, parse_expression
from derive.model.text import Text

_NAME = r"[^\W\d]\w*+"
_OF_T = r"(?:~\(~t~\))?"
_START = re.compile(
    rf"""(?:^|(?<=[;,]))~(?:
        (?: d~\(?(?P<rate>{_NAME}){_OF_T}\)?~/~d~t
          | \(?d~/~d~t\)?~\(?(?P<operand>{_NAME}){_OF_T}\)?
          | (?P<prime>{_NAME}){_OF_T}~'{_OF_T}
          | d(?P<coded>[^\W\d]\w*?)_?dt
          | d[ ]?(?P<differential>{_NAME}){_OF_T}
          | (?:(?:where|with|and)[ ]~)?(?P<defined>{_NAME}){_OF_T}~:?
        )~=(?!=)
      | (?P<source>{_NAME}|[0∅])?~--?>~(?P<target>{_NAME}|[0∅])?~:
    )""".replace("~", r"[ \t]*+"),
    re.MULTILINE | re.VERBOSE,
)
_CIRCLE = re.compile(r"∘(?=\s*d[BW])")
_FORMS = "Write dS/dt = ..., S' = ..., dS = (...) dt + ... dB1, or a flow S -> I : rate."
_MISTAKES = (
    (r"[^\n]*(?:<-|->)[^\n]*", "this is not a flow.", "Write S -> I : rate, with at most one state on each side."),
    (r"[^\n=]*(?:''|d\^)[^\n=]*=", "only first derivatives are read.", "Add a state for the first derivative."),
    (r"\w+\(0\)[ \t]*=", "this is an initial value.", "Put it in a TOML file, under [values.NAME], as S = 0.99."),
    (r"[^\n=]*(?<![<>!~=])=(?!=)", "this is not the left side of an equation.", _FORMS),
)


@dataclass(frozen=True)
class Equation:
    """The rate of a state, or, if `differential`, its increment in terms of dt and the dB.

    A flow is two of these, which add to whatever else is said of their states: `flow` is -1 at its source, and 1
    at its target. `circled` says that the noise is written `∘ dB`, in Stratonovich's sense.
    """

    state: Text
    right: Node
    differential: bool
    flow: int = 0
    circled: bool = False


@dataclass(frozen=True)
class Binding:
    """`name = expression`, with the place of the name."""

    name: Text
    node: Node


def read_equations(block: Text) -> tuple[tuple[Equation, ...], list[Binding]]:
    """Each equation starts on a line of its own, or after a comma or semicolon, and runs to the start of the next."""
    block = typed(block)
    starts = list(_START.finditer(block.value))
    stray = block.part(0, starts[0].start() if starts else len(block.value)).strip()
    if stray.value:
        _refuse_mistakes(stray, "^")
        raise stray.error("this is not an equation.", f"{_FORMS} Start a remark with #.")
    ends = [start.start() for start in starts[1:]] + [len(block.value)]
    sides = [(start, _right(block, start, end)) for start, end in zip(starts, ends, strict=False)]
    used = {node.value for _, (right, _) in sides for node in right.walk() if node.kind in ("name", "call")}
    equations: list[Equation] = []
    definitions = []
    for start, (right, circled) in sides:
        names = {node.value for node in right.walk() if node.kind in ("name", "call")}
        if start.lastgroup in (None, "source", "target"):
            equations += _flow(block, start, Equation(block, right, "dt" in names, circled=circled))
            continue
        kind, (first, last) = start.lastgroup, start.span(start.lastgroup or 0)
        whole = spelled_text(block.part(max(0, first - 1), last))
        if kind == "differential" and whole.value in used and not any(map(DIFFERENTIAL.fullmatch, names)):
            definitions.append(Binding(whole, right))  # delta = 1/5 is no equation of a state `elta`
        elif kind == "defined":
            definitions.append(Binding(spelled_text(block.part(first, last)), right))
        else:
            equations.append(Equation(spelled_text(block.part(first, last)), right, kind == "differential", 0, circled))
    if not equations:
        raise block.strip().error("there are no equations.", _FORMS)
    return tuple(equations), definitions


def _right(block: Text, start: re.Match[str], end: int) -> tuple[Node, bool]:
    """The right side, without the punctuation of a sentence, and whether its noise is circled."""
    text = block.part(start.end(), end)
    _refuse_mistakes(text, "(?<=\n)")
    text = text.part(0, len(text.value.rstrip().rstrip(",;."))).strip()
    if not text.value:
        raise block.part(*start.span()).strip().error("nothing follows this.", "Add the right side; it may be 0.")
    circles = len(_CIRCLE.findall(text.value))
    if circles and circles != len(re.findall(r"\bd[BW]", text.value)):
        raise text.error("only some of this noise is written with ∘.", "Write ∘ before every dB, or before none.")
    return parse_expression(text.rewritten(_CIRCLE, lambda _: "*")), circles > 0


def _refuse_mistakes(text: Text, start: str) -> None:
    for pattern, problem, fix in _MISTAKES:
        if found := re.search(rf"{start}[ \t]*+{pattern}", text.value):
            raise text.part(*found.span()).strip().error(problem, fix)


def _flow(block: Text, start: re.Match[str], rate: Equation) -> Iterator[Equation]:
    ends = {
        sign: spelled_text(block.part(*start.span(group)))
        for sign, group in ((-1, "source"), (1, "target"))
        if start[group] not in (None, "0", "∅")
    }
    if not ends or len({state.value for state in ends.values()}) < len(ends):
        raise block.part(*start.span()).strip().error("this flow changes no state.", "Write S -> I : rate.")
    return (replace(rate, state=state, flow=sign) for sign, state in ends.items())
