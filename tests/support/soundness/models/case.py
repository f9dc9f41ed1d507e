"""A claim about a system, and the texts by which the product is asked about it."""

import json
import re
from dataclasses import dataclass, field
from fractions import Fraction

from support.soundness.models.system import System

SYMBOLS = ("x", "y")


@dataclass(frozen=True)
class Case:
    """`values` are parameters' and `size` is a closed population's. Each is stated in "at", "given" or "assume".

    The `signed` names need not be positive, since a hypothesis bounds them. `spots` has values worth trying, by name.
    `names` renames, in the texts for the product alone.
    """

    system: System
    says: str
    given: tuple = ()
    values: dict = field(default_factory=dict)
    size: Fraction | None = None
    values_in: str = "at"
    size_in: str = "at"
    signed: tuple = ()
    spots: dict = field(default_factory=dict)
    names: dict = field(default_factory=dict)

    def stated(self, place):
        """The hypotheses in "given" or in "assume"."""
        texts = list(self.given if place == "given" else self.system.assume)
        texts += [f"{name} == {value}" for name, value in self.values.items()] * (self.values_in == place)
        return texts + [f"{self.system.total} == {self.size}"] * (self.size is not None and self.size_in == place)

    def texts(self):
        """The file's equations, the rest of the file, and the claim."""
        system, named = self.system, self._named
        lines = [self._equation(state) for state in system.terms]
        lines += [named(f"{name} = {text}") for name, text in system.define.items()]
        lists = {"symbols": [*SYMBOLS, *({system.size} & set(system.parameters))], "assume": self.stated("assume")}
        rest = [f"{key} = {json.dumps(list(map(named, texts)))}" for key, texts in lists.items()]
        if values := self._value_set():
            rest += ["[values.v]", *(f'{named(name)} = "{value}"' for name, value in values.items())]
        given = list(map(named, self.stated("given")))
        claim = {"says": named(self.says), "given": given, "at": "v" if values else None}
        return "\n".join(lines), "\n".join(rest), claim

    def _named(self, text):
        return re.sub(r"\b[A-Za-z]\w*\b(?!\()", lambda name: self.names.get(name[0], name[0]), text)

    def _equation(self, state):
        name, drift = self._named(state), self._named(" + ".join(self.system.terms[state]))
        if state not in self.system.noise:
            return f"{name}' = {drift}".replace("+ -", "- ")
        coefficient, motion = self.system.noise[state]
        return f"d{name} = ({drift}) dt + {self._named(coefficient)} d{motion}".replace("+ -", "- ")

    def _value_set(self):
        values = dict(self.values) if self.values_in == "at" else {}
        if self.size is not None and self.size_in == "at":
            values |= dict.fromkeys(self.system.terms, 0) | {"S": self.size * 9 / 10, "I": self.size / 10}
        return values
