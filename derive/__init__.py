"""A model in, mathematics out. Everything that is not named here is internal, and may change."""

from derive.errors import DerivationError, EpiproofError, InputError
from derive.model.files import load, parse
from derive.model.model import Model
from derive.reproduction import next_generation
from derive.scope import evaluate, generator

__all__ = [
    "DerivationError",
    "EpiproofError",
    "InputError",
    "Model",
    "evaluate",
    "generator",
    "load",
    "next_generation",
    "parse",
]
