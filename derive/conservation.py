"""Conserved totals: sums w·X of the states that the drift leaves unchanged.

Each one makes the equilibria a family and puts a zero among the Jacobian's eigenvalues. So equilibria are sought, and
stability is judged, on a level set of all of them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq_mat
from sympy import Add, Expr, ImmutableMatrix, Matrix, S, Symbol, prime
from sympy.polys.matrices import DomainMatrix

from derive.algebra import Field, Polynomial, factor, is_zero, rational
from derive.errors import DerivationError
from derive.model.model import TIME, Model, per_model
from derive.model.printing import to_text
from derive.model.trees import Substitution, symbols_in
from derive.rest.region import stated


@dataclass(frozen=True)
class Total:
    """The sum w·X, with w in the order of the states. `pivot` has weight 1 in it, and weight 0 in every other total."""

    weights: tuple[Expr, ...]
    pivot: int

    def of(self, state: Sequence[Expr]) -> Expr:
        return Add(*(w * x for w, x in zip(self.weights, state, strict=True)))


@per_model
def totals(model: Model) -> tuple[Total, ...]:
    """A basis of the conserved totals. Their weights may depend on the parameters; stated equalities are used."""
    return totals_of(model, tuple(model.drift))


def totals_of(model: Model, rates: Sequence[Expr]) -> tuple[Total, ...]:
    """The same for other rates of change of the model's states."""
    rates = list(map(_equalities(model), rates))
    field = Field.of(rates)
    fractions = [field(rate) for rate in rates]
    common = {n: max(f.below.get(n, 0) for f in fractions) for one in fractions for n in one.below}
    rows = [f.numerator * field.product({n: p - f.below.get(n, 0) for n, p in common.items()}) for f in fractions]
    constant = [k for k, g in enumerate(field.generators) if not g.has(TIME, *model.states)]
    plain = _kernel(rows)
    if len(plain) == len(_kernel([row.subs({k: prime(100 + 7 * k) for k in constant}) for row in rows])):
        return plain
    entries: dict[tuple[int, ...], list[Expr]] = {}
    for j, row in enumerate(rows):
        for powers, value in row.terms():
            key = tuple(0 if k in constant else power for k, power in enumerate(powers))
            term = field.ring.from_dict({tuple(a - b for a, b in zip(powers, key, strict=True)): value})
            entries.setdefault(key, [S.Zero] * len(rows))[j] += field.expression(term)
    reduced, pivots = DomainMatrix.from_Matrix(Matrix(list(entries.values()))).to_field().rref()
    return _basis([list(map(factor, row)) for row in reduced.to_Matrix().tolist()], list(pivots), len(rows))


def levels(model: Model, start: Mapping[Symbol, Expr] | None = None) -> dict[Expr, Expr]:
    """Each conserved total with its value: that at `start`, that which `assume` states, or that without disease."""
    found = {}
    for total in totals(model):
        expression = total.of(model.states)
        level = Substitution(start or {})(expression)
        if level.has(*model.states):
            level = _stated_level(model, total)
        if level is None:
            level = _disease_free_level(model, expression)
        found[expression] = level
    return found


def restricted(model: Model, jacobian: ImmutableMatrix) -> ImmutableMatrix:
    """The Jacobian of the flow on a level set, in the states that are not pivots. It lacks one zero eigenvalue a total."""
    conserved = totals(model)
    kept = [k for k in range(jacobian.rows) if all(k != total.pivot for total in conserved)]
    entries = [
        jacobian[i, j] - Add(*(jacobian[i, t.pivot] * t.weights[j] for t in conserved)) for i in kept for j in kept
    ]
    return ImmutableMatrix(len(kept), len(kept), entries)


def _kernel(rows: Sequence[Polynomial]) -> tuple[Total, ...]:
    """The combinations with rational weights that are zero."""
    terms = [row.to_dict() for row in rows]
    monomials = sorted({powers for row in terms for powers in row})
    reduced, rank = fmpq_mat(len(monomials), len(rows), [row.get(m, 0) for m in monomials for row in terms]).rref()
    table = [[rational(reduced[i, j]) for j in range(len(rows))] for i in range(rank)]
    return _basis(table, [next(j for j, entry in enumerate(row) if entry) for row in table], len(rows))


def _basis(reduced: list[list[Expr]], leading: list[int], size: int) -> tuple[Total, ...]:
    return tuple(
        Total(tuple(-reduced[leading.index(j)][free] if j in leading else S(int(j == free)) for j in range(size)), free)
        for free in range(size)
        if free not in leading
    )


def _equalities(model: Model) -> Substitution:
    """One parameter put in terms of the others for each stated equality, such as p + q = 1."""
    solved: dict[Expr, Expr] = {}
    for fact in stated(model):
        left = Substitution(solved)(fact.left)
        if fact.op == "==" and not left.has(*model.states):
            for symbol in symbols_in(left):
                if (slope := left.diff(symbol)).is_nonzero and not slope.has(symbol):
                    value = {symbol: -left.xreplace({symbol: S.Zero}) / slope}
                    solved = {key: old.xreplace(value) for key, old in solved.items()} | value
                    break
    return Substitution(solved)


def _stated_level(model: Model, total: Total) -> Expr | None:
    for fact in stated(model):
        slope = fact.left.diff(model.states[total.pivot])
        if fact.op == "==" and not is_zero(slope):
            level = factor(total.of(model.states) - fact.left / slope)
            if not level.has(*model.states):
                return level
    return None


def _disease_free_level(model: Model, total: Expr) -> Expr:
    from derive.disease_free import disease_free

    try:
        return factor(Substitution(disease_free(model).state)(total))
    except DerivationError as error:
        raise DerivationError(
            f"{to_text(total)} is conserved, and the equilibria depend on its value. Give the disease-free state under "
            "[disease_free], or initial states in the value set."
        ) from error
