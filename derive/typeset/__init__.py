"""Formulas as they are set in print. A syntax tree or a SymPy object becomes boxes, and boxes become LaTeX."""
