"""The value of each quantity of an SBML file at t = 0."""

import math

import libsbml
from sympy import Expr, Rational, S

from derive.errors import DerivationError
from derive.model.evaluator import Evaluator
from derive.model.functions import FUNCTIONS
from derive.model.sbml.formulas import Formula
from derive.model.sbml.network import Element, Network
from derive.model.syntax import parse_expression


class NoValue(DerivationError):
    """The file leaves a value open. The argument is the quantity's key."""


class Start:
    """Exact initial values: a species has its concentration, unless the file counts it by amount."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._values: dict[str, Expr] = {}
        self._open: list[str] = []
        self._scope = Evaluator(self._values, {}, FUNCTIONS)

    def value(self, key: str) -> Expr:
        name = self.network.names[key]
        if name not in self._values:
            with self.network.entering(key, self._open):
                self._values[name] = self._find(key)
        return self._values[name]

    def _find(self, key: str) -> Expr:
        network = self.network
        rule = network.assigned.get(key) or network.initial.get(key)
        if rule is not None or key in network.reactions:
            element = rule or network.law(key)
            return self.expression(
                Formula(network, self, element, "" if rule else key).text(element.getMath()), element
            )
        element = network.quantities[key]
        if isinstance(element, libsbml.SpeciesReference):
            return _exact(element.getStoichiometry(), key)
        if isinstance(element, libsbml.Compartment):
            return _exact(element.getSize(), key) if element.isSetSize() else S.One
        if not isinstance(element, libsbml.Species):
            return _exact(element.getValue() if element.isSetValue() else math.nan, key)
        by_amount = element.isSetInitialAmount()
        if not by_amount and not element.isSetInitialConcentration():
            raise NoValue(key)
        value = _exact(element.getInitialAmount() if by_amount else element.getInitialConcentration(), key)
        if by_amount != network.is_concentration(element):
            return value
        size = self.value(element.getCompartment())
        if size == 0:
            raise network.error(element, f"the compartment of `{key}` has size 0.", "Give it a positive size.")
        return value / size if by_amount else value * size

    def name(self, key: str) -> str:
        self.value(key)
        return self.network.names[key]

    def rate(self, key: str) -> str:
        raise NoValue(key)

    def expression(self, text: str, element: Element) -> Expr:
        return self._scope.scalar(parse_expression(self.network.place(element, text)))

    def number(self, expression: Expr) -> Expr:
        return expression

    def note(self, note: str) -> None:
        """That an initial value is taken at t = 0 goes without saying."""


def _exact(number: float, key: str) -> Rational:
    """The shortest decimal that gives this double: what the file says, unless it has over 15 digits."""
    if not math.isfinite(number):
        raise NoValue(key)
    return Rational(repr(number))
