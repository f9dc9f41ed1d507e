"""A block of equations, split into one right-hand side for each state."""

import re
from dataclasses import dataclass

from derive.model.syntax import Node, parse_expression
from derive.model.text import Text

_NAME = r"[^\W\d]\w*"
_LEFT = re.compile(
    rf"^[ \t]*(?:d(?P<rate>{_NAME})[ \t]*/[ \t]*dt|(?P<prime>{_NAME})[ \t]*'|d(?P<differential>{_NAME}))[ \t]*=(?!=)",
    re.MULTILINE,
)
_FORMS = "Write dS/dt = ..., S' = ..., or dS = (...) dt + ... dB1."


@dataclass(frozen=True)
class Equation:
    """The rate of a state, or, if `differential`, its increment in terms of dt and the dB."""

    state: Text
    right: Node
    differential: bool


def read_equations(block: Text) -> tuple[Equation, ...]:
    """Each equation starts on a line of its own, and runs to the start of the next."""
    starts = list(_LEFT.finditer(block.value))
    stray = re.compile(r"^[ \t]*([^#\s].*)", re.MULTILINE).search(
        block.value, 0, starts[0].start() if starts else len(block.value)
    )
    if stray:
        raise block.part(*stray.span(1)).error("this is not an equation.", _FORMS)
    if not starts:
        raise block.error("there are no equations.", _FORMS)
    ends = [start.start() for start in starts[1:]] + [len(block.value)]
    return tuple(
        Equation(
            block.part(*start.span(start.lastgroup or 0)),
            parse_expression(block.part(start.end(), end)),
            start.lastgroup == "differential",
        )
        for start, end in zip(starts, ends, strict=True)
    )
