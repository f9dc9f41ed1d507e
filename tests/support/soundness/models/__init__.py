"""Random models, claims about them, and an oracle for both. Only `trials` imports `derive`, `verify` or SymPy."""
