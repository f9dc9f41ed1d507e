"""Polynomials as a paper prints them: factored, and each long factor split into a few products."""

from sympy import Add, Expr, Mul, S

from derive.algebra import Field, Polynomial, rational
from derive.rest.polynomials import Quotient, variables

_SEARCHED = 1500  # terms; a longer factor is left expanded
_Form = tuple[int, Expr]  # how many symbols are written, and the expression


class Compact:
    """Writes a field's polynomials. A factor that is listed in `positive` is written with that sign."""

    def __init__(self, field: Field, positive: tuple[Polynomial, ...] = ()) -> None:
        self._field = field
        self._flipped = {str(-part) for part in positive}
        self._known: dict[str, _Form] = {}

    def __call__(self, polynomial: Polynomial) -> Expr:
        return self._product(polynomial)[1]

    def quotient(self, value: Quotient) -> Expr:
        (up, above), (down, below) = self._factors(value[0]), self._factors(value[1])
        return _times(up / down, [form[1] ** power for form, power in above] + [f[1] ** -power for f, power in below])

    def sides(self, polynomial: Polynomial) -> tuple[Expr, Expr]:
        """The polynomial as left − right."""
        terms = Add.make_args(self(polynomial))
        right = [term for term in terms if term.as_coeff_Mul()[0] < 0]
        return Add(*(term for term in terms if term not in right)), Add(*(_negated(term) for term in right))

    def _factors(self, polynomial: Polynomial) -> tuple[Expr, list[tuple[_Form, int]]]:
        constant, factors = polynomial.factor()
        found = []
        for part, power in factors:
            if str(part) in self._flipped or (str(-part) not in self._flipped and _reads_negative(part)):
                part, constant = -part, constant * (-1) ** power
            found.append((self._sum(part), int(power)))
        return rational(constant), found

    def _product(self, polynomial: Polynomial) -> _Form:
        constant, factors = self._factors(polynomial)
        return sum(form[0] for form, _ in factors), _times(constant, [form[1] ** power for form, power in factors])

    def _sum(self, polynomial: Polynomial) -> _Form:
        """An irreducible polynomial: expanded, or split into the terms with some variable and those without."""
        key = str(polynomial)
        if key not in self._known:
            size = _written(polynomial)
            splits = self._splits(polynomial) if 2 < len(polynomial) <= _SEARCHED else []
            best: _Form | None = None
            for split in splits[: 3 if len(polynomial) <= 40 else 1]:
                one, other = (self._product(part) for part in split)
                if one[0] + other[0] < size:
                    size = one[0] + other[0]
                    best = size, one[1] + other[1]
            self._known[key] = best or (size, self._field.expression(polynomial))
        return self._known[key]

    def _splits(self, polynomial: Polynomial) -> list[tuple[Polynomial, Polynomial]]:
        rests = [polynomial.subs({k: 0}) for k in sorted(variables(polynomial))]
        rests.append(polynomial.context().from_dict({powers: c for powers, c in polynomial.terms() if c < 0}))
        splits = {str(rest): (polynomial - rest, rest) for rest in rests if not rest.is_zero() and rest != polynomial}
        return sorted(
            splits.values(), key=lambda split: sum(_written(f) for part in split for f, _ in part.factor()[1])
        )


def _written(polynomial: Polynomial) -> int:
    return sum(max(1, len(powers) - powers.count(0)) for powers in polynomial.monoms())


def _reads_negative(polynomial: Polynomial) -> bool:
    """Whether its term of lowest degree is negative, as in p − 1."""
    return min(polynomial.terms(), key=lambda term: (sum(term[0]), term[1] < 0))[1] < 0


def _times(constant: Expr, factors: list[Expr]) -> Expr:
    return Mul(constant, *factors) if constant != 0 else S.Zero


def _negated(term: Expr) -> Expr:
    constant, rest = term.as_coeff_Mul()
    return Mul(-constant, rest)
