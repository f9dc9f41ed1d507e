"""A model as a file states it: parsed, but with no name resolved. Every file format is read into this."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from derive.model.document import Table
from derive.model.equations import Equation, read_equations
from derive.model.syntax import Node, parse_expression
from derive.model.text import Text

FORMAT = 1
_ADDED = ("format", "name", "title", "source", "symbols", "real", "assume", "define", "export", "values")
_OWN = ("equations", "infected", "new_infections", "disease_free")
_CLAIMS = ("claim", "unchecked")


@dataclass(frozen=True)
class Binding:
    """`name = expression`, with the place of the name."""

    name: Text
    node: Node


Bindings = Mapping[str, Binding]


@dataclass(frozen=True)
class Draft:
    """`notes` are what the reader of the file has to tell the user, such as that events were left out."""

    name: str
    equations: tuple[Equation, ...]
    title: str = ""
    source: str = ""
    infected: tuple[Text, ...] | None = None
    symbols: tuple[Text, ...] = ()
    real: tuple[Text, ...] = ()
    assume: tuple[Node, ...] = ()
    define: Bindings = field(default_factory=dict)
    export: Bindings = field(default_factory=dict)
    new_infections: Bindings | None = None
    disease_free: Bindings = field(default_factory=dict)
    values: Mapping[str, Bindings] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def read_draft(table: Table, name: str, base: Draft | None) -> Draft:
    """The draft of a TOML file. `base` is that of the file which its key `model` names."""
    if table.items.get("format", FORMAT) != FORMAT:
        raise table.key("format").error(
            f"this version of epiproof reads format {FORMAT} only.", f"Write format = {FORMAT}, or upgrade epiproof."
        )
    table.allow([*_ADDED, *_OWN, "model", *_CLAIMS])
    if base is None:
        base = _own_model(table, name)
    elif clash := [key for key in _OWN if key in table]:
        raise table.key(clash[0]).error(
            f"`{clash[0]}` comes from the file that `model` names.", "Remove one of the two keys."
        )
    define, export = _bindings(table.table("define")), _bindings(table.table("export"))
    symbols = tuple(table.texts("symbols"))
    base = _hide(base, {*define, *export, *(symbol.value for symbol in symbols)})
    values = table.table("values")
    return replace(
        base,
        name=table.string("name", name),
        title=table.string("title", base.title),
        source=table.string("source", base.source),
        symbols=base.symbols + symbols,
        real=base.real + tuple(table.texts("real")),
        assume=base.assume + tuple(parse_expression(text) for text in table.texts("assume")),
        define={**base.define, **define},
        export={**base.export, **export},
        values={**base.values, **{key: {**base.values.get(key, {}), **_bindings(values.table(key))} for key in values}},
    )


def _own_model(table: Table, name: str) -> Draft:
    equations = table.text("equations")
    if equations is None:
        raise table.place.error(
            "the file has neither `equations` nor `model`.",
            'Add equations = """...""" above the first [table], or name another file with model = "...".',
        )
    return Draft(
        name,
        read_equations(equations),
        infected=tuple(table.texts("infected")) if "infected" in table else None,
        new_infections=_bindings(table.table("new_infections")) if "new_infections" in table else None,
        disease_free=_bindings(table.table("disease_free")),
    )


def _bindings(table: Table) -> dict[str, Binding]:
    return {key: Binding(table.key(key), table.expression(key)) for key in table}


def _hide(base: Draft, taken: set[str]) -> Draft:
    """Free the base's abbreviations that the new file uses in its own way. The base keeps its meaning of them."""
    known = {**base.export, **base.define}
    names = {name: name + "'" * (1 + max(other.count("'") for other in known)) for name in taken if name in known}

    def renamed(bindings: Bindings) -> dict[str, Binding]:
        return {key: replace(binding, node=binding.node.renamed(names)) for key, binding in bindings.items()}

    define = {**{key: known[key] for key in names}, **base.define}
    return replace(
        base,
        equations=tuple(replace(equation, right=equation.right.renamed(names)) for equation in base.equations),
        assume=tuple(node.renamed(names) for node in base.assume),
        define={names.get(key, key): binding for key, binding in renamed(define).items()},
        export=renamed(base.export),
        new_infections=None if base.new_infections is None else renamed(base.new_infections),
        disease_free=renamed(base.disease_free),
    )
