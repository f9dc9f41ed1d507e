"""Random and mutated claims, and a referee for their verdicts that shares no code with `verify`."""
