"""SymPy out, in the file's own language: what is printed here can be read back."""

from sympy import Basic, Expr, MatrixBase, S
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from derive.model.statements import Compound, Relation, Statement


class _Printer(StrPrinter):
    def _print_Pow(self, expr: Expr, rational: bool = False) -> str:
        if expr.exp in (S.Half, -S.Half, -1):
            return super()._print_Pow(expr, rational)
        level = PRECEDENCE["Pow"]
        return f"{self.parenthesize(expr.base, level)}^{self.parenthesize(expr.exp, level)}"

    def _print_Dummy(self, expr: Expr) -> str:
        return expr.name

    def _print_Exp1(self, expr: Expr) -> str:
        return "exp(1)"

    def _print_Pi(self, expr: Expr) -> str:
        return "pi()"

    def _print_Abs(self, expr: Expr) -> str:
        return f"abs({self._print(expr.args[0])})"

    def _print_LatticeOp(self, expr: Expr) -> str:
        return f"{type(expr).__name__.lower()}({', '.join(sorted(self._print(arg) for arg in expr.args))})"

    _print_Max = _print_Min = _print_LatticeOp

    def _print_MatrixBase(self, matrix: MatrixBase) -> str:
        rows = [", ".join(self._print(entry) for entry in row) for row in matrix.tolist()]
        return f"[{', '.join(rows if matrix.cols == 1 and matrix.rows > 1 else (f'[{row}]' for row in rows))}]"


def to_text(thing: Basic | MatrixBase | Statement) -> str:
    """An expression, a matrix or a statement as a file would hold it."""
    if isinstance(thing, Relation):
        return f"{to_text(thing.left)} {thing.op} {to_text(thing.right)}"
    if isinstance(thing, Compound):
        pieces = (f"({to_text(part)})" if isinstance(part, Compound) else to_text(part) for part in thing.parts)
        return f" {thing.kind} ".join(pieces)
    return _Printer().doprint(thing)
