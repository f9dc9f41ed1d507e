"""The kernels that a file asks for under [export]."""

import ast

from sympy import ImmutableMatrix

from derive.codegen.program import Program
from derive.codegen.section import Section, direct
from derive.codegen.text import identifier
from derive.errors import DerivationError
from derive.model.functions import entries
from derive.model.model import Model
from derive.model.statements import Compound, Relation
from derive.model.trees import symbols_in
from derive.scope import Scope

_CONSTANTS = ("STATES", "PARAMETERS", "MOTIONS", "VALUES", "Signature", "model", "simulate")
_MAY_BE_IMPORTED = ("np", "select", "Array", "Parameters", "States", "Result", "Values", "Unavailable")
_BUILTINS = ("bool", "dict", "float", "int", "object", "str", "tuple")


def export_names(model: Model, standard: Section) -> dict[str, str]:
    """Each export's function. One whose name the module already uses gets an underscore after it."""
    used = {node.id for node in ast.walk(ast.parse(standard.code)) if isinstance(node, ast.Name) and node.id[0] == "_"}
    used |= {node.name for node in ast.parse(standard.code).body if isinstance(node, ast.FunctionDef)}
    taken = {name.lstrip("_") for name in used} | {name for _, name in standard.imports}
    taken |= {*_CONSTANTS, *_MAY_BE_IMPORTED, *_BUILTINS}
    names = {key: key for key in model.exports if identifier(key, taken) == key}
    for key in model.exports:
        names.setdefault(key, identifier(key, taken | set(names.values())))
    return {key: names[key] for key in model.exports}


def export(model: Model, key: str, name: str) -> Section:
    """It takes `x` if its value depends on a state. It is NaN where something that it mentions does not exist."""
    scope, node = Scope(model), model.exports[key]
    value = scope.evaluate(node)
    if isinstance(value, Relation | Compound):
        raise DerivationError("an export is a number or a matrix; for a relation, export the difference of its sides")
    results = entries(value)
    state = bool(set(model.states) & set(symbols_in(*results)))
    guards = [need.statement for need in scope.needs]
    if not state:
        sides = {guard: [side for r in guard.relations() for side in (r.left, r.right)] for guard in guards}
        guards = [guard for guard in guards if not set(model.states) & set(symbols_in(*sides[guard]))]
    shape = () if not isinstance(value, ImmutableMatrix) else (value.rows,) if value.cols == 1 else value.shape
    extra = [f"`{symbol}`" for symbol in symbols_in(*results) if symbol not in (*model.states, *model.parameters)]
    about = [f"The export `{key}`.", f" {node.text.value}", f"`p` must also hold {', '.join(extra)}." if extra else ""]
    return direct(model, name, Program(results, shape, guards=guards), about, state=state)
