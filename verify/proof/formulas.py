"""Whole statements, `and` and `or` included, handed to z3 with their denominators cleared."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from sympy import Rational, Symbol

from derive.algebra import TooLarge
from derive.model.statements import Compound, Statement
from derive.model.trees import Substitution
from verify.logic import unknowns
from verify.proof.direct import system_of
from verify.proof.solver import comparison, solve

_MAX_TERMS = 2500
_FEW_TERMS = 120  # with more, z3 hardly ever answers unless it does so at once


@dataclass(frozen=True)
class Answer:
    """z3's word. `exact`: no function was treated as a mere unknown, so a solution of the formulas is a true one."""

    impossible: bool = False
    point: dict[Symbol, Fraction] | None = None
    exact: bool = False


def ask(statements: Sequence[Statement], trusted: tuple[Statement, ...], work: int) -> Answer:
    """Whether plain statements can hold together. Signs for splitting powers may be taken from the `trusted` ones."""
    relations = tuple(relation for statement in statements for relation in statement.relations())
    try:
        system = system_of(relations, trusted, 40 * _MAX_TERMS)
    except TooLarge:
        return Answer()
    if not system.relations.keys() >= set(relations):
        return Answer()
    if sum(len(polynomial) for polynomial, _ in system.relations.values()) > _MAX_TERMS:
        return Answer()

    def formula(statement: Statement) -> str:
        if isinstance(statement, Compound):
            neutral = "true" if statement.kind == "and" else "false"
            return f"({statement.kind} {neutral} {' '.join(map(formula, statement.parts))})"
        return comparison(*system.relations[statement])

    formulas = [*map(formula, statements), *(comparison(fact.polynomial, fact.op) for fact in system.bounds)]
    formulas += [comparison(equation.polynomial, "==") for _, equation in system.roots]
    formulas += [comparison(divisor, "!=") for divisor in system.divisors]
    atoms = system.atoms
    for symbol, (_, branches) in atoms.extremes.items():
        formulas.append(f"(or {' '.join(comparison(system.numerator(symbol - b), '==') for b in branches)})")
    terms = sum(len(polynomial) for polynomial, _ in system.relations.values())
    found = solve(formulas, system.signs, work if terms <= _FEW_TERMS else work // 10)
    if not isinstance(found, dict):
        return Answer(impossible=found is False)
    put = Substitution({symbol: Rational(found[k]) for k, symbol in enumerate(system.symbols)})
    values = {symbol: put(system.in_ring(symbol)) for symbol in unknowns(*statements)}
    point = {symbol: Fraction(value.p, value.q) for symbol, value in values.items() if value.is_Rational}
    exact = all(s in atoms.extremes or (s in atoms.powers and atoms.powers[s].is_root) for s in atoms.meaning)
    return Answer(point=point, exact=exact)
