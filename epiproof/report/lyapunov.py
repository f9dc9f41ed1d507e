"""The Lyapunov functions that were found, with what is proved of each and what is not."""

from collections.abc import Iterator
from dataclasses import replace

from derive.typeset.boxes import Box, related
from derive.typeset.notation import notation
from epiproof.report.document import Badge, Block, Bullets, Code, Fold, Formula, Paragraph, Section, Strong
from epiproof.report.pen import Pen, figure, folded, sentence
from verify.suggest import Suggestion, Suggestions
from verify.suggest_claims import extended

_TITLES = {
    "disease_free": "For the disease-free equilibrium",
    "endemic": "For the endemic equilibrium",
    "persistence": "For persistence",
}


def functions(found: Suggestions) -> Iterator[Block]:
    pen = Pen(found.model)
    yield pen.say("Standard forms were tried, and judged like any claim. `epiproof suggest` writes them as claims.")
    for kind, misses in found.tried.items():
        blocks = [block for function in found.of(kind) for block in _function(found, function)]
        tried = Bullets([pen.words(sentence(f"{miss.form}: {miss.reason}")) for miss in misses])
        if not blocks:
            blocks = [pen.say("None was found."), *[Fold("What was tried", [tried])] * bool(misses)]
        yield Section(_TITLES[kind], blocks)


def _function(found: Suggestions, function: Suggestion) -> Iterator[Block]:
    model = extended(found.model, function.symbols, function.definitions)
    own = notation(model).in_full
    letter = {"V": own.name(function.name.name), "LV": related(Box("curly", "L"))}
    letter["LV"] = Box("row", parts=(Box("curly", "L"), letter["V"]))
    free = {name: box for name, box in letter.items() if name not in model.names}
    pen = Pen(model, own)
    prose = Pen(model, replace(own, special={**own.special, **free}), free)
    names = [function.name, *(name for name in function.definitions if name != function.name)]
    yield pen.say(sentence(f"the form is: {function.form}"), quiet=True)
    yield Formula(related(own(function.name), own(function.definitions[function.name])))
    listed = [
        Formula(related(own(name), own(function.definitions[name])), "and" if k else "where")
        for k, name in enumerate(names[1:])
    ]
    yield from folded("Its weights", listed)
    yield prose.say(Badge(function.verdict), " ", function.proved)
    if function.threshold is not None and function.values:
        values = [run for name, value in function.values.items() for run in (", ", figure(value), " at ", Code(name))]
        yield Paragraph(["The threshold is ", *values[1:], "."])
    yield prose.say(Strong("What would follow."), " ", function.theorem)
    yield Bullets([prose.words(condition) for condition in function.further])
    claims: list[Block] = []
    for result in function.results:
        claims += [
            prose.say(Strong(f"{result.verdict.capitalize()}."), " ", result.claim.note),
            Formula(own(result.claim.says)),
        ]
        claims += pen.conditions(result.claim.given, "given")
    yield Fold("The claims behind it", claims)
