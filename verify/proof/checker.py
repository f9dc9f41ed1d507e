"""The checker of certificates. It searches for nothing, and shares nothing with the search but FLINT's arithmetic."""

from collections.abc import Sequence
from math import prod

from derive.algebra import Polynomial
from verify.proof.certificate import Both, Cases, Change, Coefficients, Fact, Given, Means, Solver, Square, Sum

Hypothesis = tuple[Polynomial, str]
_IMPLIES = {">": (">", ">="), ">=": (">=",), "==": ("==", ">=")}


def check(fact: Fact, goal: Hypothesis, hypotheses: Sequence[Hypothesis], signs: Sequence[str | None]) -> bool:
    """Whether the certificate proves the goal from the hypotheses, for variables with those signs."""
    return _Checker(hypotheses, signs).shows(fact, *goal)


class _Checker:
    def __init__(self, hypotheses: Sequence[Hypothesis], signs: Sequence[str | None]) -> None:
        self.hypotheses, self.signs = list(hypotheses), list(signs)
        self.valid: dict[Fact, bool] = {}

    def shows(self, fact: Fact, polynomial: Polynomial, op: str) -> bool:
        return fact.polynomial == polynomial and op in _IMPLIES[fact.op] and self.holds(fact)

    def holds(self, fact: Fact) -> bool:
        if fact not in self.valid:
            self.valid[fact] = fact.op in _IMPLIES and self._step(fact)
        return self.valid[fact]

    def _step(self, fact: Fact) -> bool:
        polynomial, op = fact.polynomial, fact.op
        match fact:
            case Given():
                return any(polynomial == given and op in _IMPLIES[own] for given, own in self.hypotheses)
            case Coefficients():
                return self._coefficients(polynomial, op)
            case Square():
                return op == ">=" and polynomial == fact.root**2
            case Means():
                return op == ">=" and self._means(fact)
            case Sum():
                return all(map(self.holds, fact.premises())) and self._sum(fact)
            case Both():
                return op == "==" and self.shows(fact.above, polynomial, ">=") and self.shows(fact.below, -polynomial, ">=")
            case Cases():
                branches = ((fact.positive, fact.divider, ">"), (fact.otherwise, -fact.divider, ">="))
                return all(self._assuming(p, sign).shows(branch, polynomial, op) for branch, p, sign in branches)
            case Change():
                return all(map(self.holds, (fact.above, fact.below, fact.determinant, *fact.carried))) and self._change(fact)
            case Solver():
                return all(map(self.holds, fact.assumed))
        return False

    def _assuming(self, polynomial: Polynomial, op: str) -> "_Checker":
        gens = polynomial.context().gens()
        signs = [
            op if polynomial == gen and sign != ">" else sign for gen, sign in zip(gens, self.signs, strict=False)
        ]
        return _Checker([*self.hypotheses, (polynomial, op)], signs)

    def _coefficients(self, polynomial: Polynomial, op: str) -> bool:
        positive = False
        doubtful = [index for index, sign in enumerate(self.signs) if sign != ">"]
        for exponents, coefficient in polynomial.terms():
            if coefficient < 0 or any(exponents[i] % 2 for i in doubtful if self.signs[i] is None):
                return False
            positive = positive or not any(exponents[i] for i in doubtful)
        return positive if op == ">" else op == ">=" or polynomial.is_zero()

    def _means(self, fact: Means) -> bool:
        pairs, total = list(zip(fact.terms, fact.weights, strict=True)), sum(fact.weights)
        return (
            total > 0
            and all(weight > 0 and self._coefficients(term, ">=") for term, weight in pairs)
            and self._coefficients(prod(term**weight for term, weight in pairs) - fact.mean**total, ">=")
            and fact.polynomial == sum(weight * term for term, weight in pairs) - total * fact.mean
        )

    def _sum(self, fact: Sum) -> bool:
        total = sum(prod(factor.polynomial for factor in product) for product in fact.products)
        total += sum(factor * equation.polynomial for factor, equation in fact.zeros)
        positive = any(all(factor.op == ">" for factor in product) for product in fact.products)
        return (
            fact.multiplier.op == ">"
            and all(equation.op == "==" for _, equation in fact.zeros)
            and (fact.multiplier.polynomial * fact.polynomial - total).is_zero()
            and {">": positive, ">=": True, "==": not fact.products}[fact.op]
        )

    def _change(self, fact: Change) -> bool:
        """With s = (a₁w + a₀)/(b₁w + b₀), w = (b₀s − a₀)/(a₁ − b₁s), and that denominator is (a₁b₀ − a₀b₁)/below."""
        index, ring = fact.variable, fact.polynomial.context()
        everything = (fact.above, fact.below, fact, *fact.carried)
        if fact.stride < 1 or any(m[index] % fact.stride for f in everything for m in f.polynomial.monoms()):
            return False

        def coefficients(polynomial: Polynomial) -> list[Polynomial]:
            rows: list[dict] = [{} for _ in range(max(0, polynomial.degrees()[index]) // fact.stride + 1)]
            for exponents, coefficient in polynomial.terms():
                rows[exponents[index] // fact.stride][(*exponents[:index], 0, *exponents[index + 1 :])] = coefficient
            return [ring.from_dict(row) for row in rows]

        above, below = coefficients(fact.above.polynomial), coefficients(fact.below.polynomial)
        if len(above) > 2 or len(below) > 2 or fact.below.op != ">" or fact.determinant.op != ">":
            return False
        (a0, a1), (b0, b1) = ([*row, ring.constant(0)][:2] for row in (above, below))
        s = ring.constant(0) if fact.above.op == "==" else ring.gen(index)
        top, bottom = b0 * s - a0, a1 - b1 * s
        if fact.determinant.polynomial == a0 * b1 - a1 * b0:
            top, bottom = -top, -bottom
        elif fact.determinant.polynomial != a1 * b0 - a0 * b1:
            return False

        def changed(polynomial: Polynomial) -> Polynomial:
            row = coefficients(polynomial)
            return sum(c * top**k * bottom ** (len(row) - 1 - k) for k, c in enumerate(row))

        signs = [(">" if fact.above.op == ">" else ">=") if i == index else sign for i, sign in enumerate(self.signs)]
        inner = _Checker([(changed(f.polynomial), f.op) for f in fact.carried], signs)
        return inner.shows(fact.inner, changed(fact.polynomial), fact.op)
