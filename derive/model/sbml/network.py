"""An SBML document, checked for what cannot be read and indexed by id."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.parsers import expat

import libsbml

from derive.errors import InputError
from derive.model.text import Source, Text

Element = Any  # an object of libsbml
Math = Any  # libsbml's ASTNode

MAX_XML_DEPTH = 300  # libsbml recurses in C, and ends the process where it runs out of stack
_HARMLESS_PACKAGES = ("layout", "render", "groups", "l3v2extendedmath", "req")
_TAKEN = re.compile(r"t|and|or|dt|d[BW]_?[0-9]+")


class Network:
    """`quantities` are the compartments, species, parameters and stoichiometries, and `names` their names here.

    A local parameter has the key `reaction.parameter`.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self._lines = [0, *(found.end() for found in re.finditer("\n", source.content))]
        self._document = self._read()  # it owns every element, and has to outlive them
        self.model = model = self._document.getModel()
        self.reactions: dict[str, Element] = self._by_id(model.getListOfReactions())
        self.functions: dict[str, Element] = self._by_id(model.getListOfFunctionDefinitions())
        references = [reference for _, _, reference in self.references() if reference.isSetId()]
        self.quantities: dict[str, Element] = self._by_id(
            [*model.getListOfSpecies(), *model.getListOfParameters(), *model.getListOfCompartments(), *references]
        )
        rules = [rule for rule in model.getListOfRules() if rule.isSetMath()]
        self._refuse_unsupported(rules)
        targets = self._by_id(rules, "getVariable")
        self.assigned = {key: rule for key, rule in targets.items() if rule.isAssignment()}
        self.driven = {key: rule for key, rule in targets.items() if rule.isRate()}
        self.initial = self._by_id([one for one in model.getListOfInitialAssignments() if one.isSetMath()], "getSymbol")
        for key, element in (*targets.items(), *self.initial.items()):
            if key not in self.quantities:
                raise self.error(element, f"`{key}` is set here, but never declared.", "Declare it as a parameter.")
        for key, reaction in self.reactions.items():
            if law := reaction.getKineticLaw():
                local = law.getListOfLocalParameters() if model.getLevel() > 2 else law.getListOfParameters()
                self.quantities |= {f"{key}.{name}": element for name, element in self._by_id(local).items()}
        self.names = _names([*self.quantities, *self.reactions])

    def references(self) -> Iterator[tuple[Element, int, Element]]:
        """Each reaction with -1 and a reactant, or with 1 and a product."""
        for reaction in self.reactions.values():
            yield from ((reaction, -1, reference) for reference in reaction.getListOfReactants())
            yield from ((reaction, 1, reference) for reference in reaction.getListOfProducts())

    def element(self, key: str) -> Element:
        """Where the file says most about an id."""
        return self.assigned.get(key) or self.driven.get(key) or self.quantities.get(key) or self.reactions[key]

    def law(self, key: str) -> Element:
        law = self.reactions[key].getKineticLaw()
        if law is None or not law.isSetMath():
            raise self.error(self.reactions[key], f"the reaction `{key}` has no kinetic law.", "Give it a rate.")
        return law

    def is_concentration(self, element: Element) -> bool:
        """Whether an element is a species whose id stands for its amount over the size of its compartment."""
        if not isinstance(element, libsbml.Species) or element.getHasOnlySubstanceUnits():
            return False
        return self.quantities[element.getCompartment()].getSpatialDimensionsAsDouble() != 0

    @contextmanager
    def entering(self, key: str, chain: list[str]) -> Iterator[None]:
        """Keep an id on a chain while its formula is read, and refuse it if it is there already."""
        if key in chain:
            cycle = " -> ".join([*chain[chain.index(key) :], key])
            raise self.error(self.element(key), f"`{key}` is defined in terms of itself: {cycle}.", "Write one out.")
        chain.append(key)
        try:
            yield
        finally:
            chain.pop()

    def place(self, element: Element, value: str) -> Text:
        """Some text that stands for an element of the file, so that an error about it points at the element."""
        return self._at_line(element.getLine(), value)

    def error(self, element: Element, problem: str, fix: str = "") -> InputError:
        return self.place(element, f"<{element.getElementName()}").error(problem, fix)

    def _at_line(self, line: int, value: str) -> Text:
        start = self._lines[min(max(line, 1), len(self._lines)) - 1]
        start = max(start, self.source.content.find("<", start, start + 200))
        return Text(value, self.source, start, (start,) * (len(value) + 1))

    def _by_id(self, elements: Any, getter: str = "getId") -> dict[str, Element]:
        found: dict[str, Element] = {}
        for element in elements:
            key = getattr(element, getter)()
            if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", key):
                raise self.error(element, f"`{key}` is not an SBML id.", "Use letters, digits and _.")
            if key in found:
                raise self.error(element, f"`{key}` is given already, on line {found[key].getLine()}.", "Keep one.")
            found[key] = element
        return found

    def _read(self) -> Element:
        # The text is decoded already. Its declaration is written anew, and every line keeps its number.
        found = re.match(r"\s*<\?xml\s.*?\?>", self.source.content, re.DOTALL)
        old = found[0] if found else ""
        content = '<?xml version="1.0" encoding="UTF-8"?>' + "\n" * old.count("\n") + self.source.content[len(old) :]
        self._check_xml(content)
        document = libsbml.readSBMLFromString(content)
        if document.getLevel() == 1:
            raise self._at_line(document.getLine(), "<sbml").error(
                "SBML level 1 is not supported.", "Convert the file to level 2 or 3."
            )
        for prefix, uri in re.findall(r'xmlns:([\w.-]+)\s*=\s*["\'][^"\']*sbml/level3/version\d/(\w+)/', content):
            used = re.search(rf"<{re.escape(prefix)}:|/{uri}/(?!version)", content)
            if used and uri not in _HARMLESS_PACKAGES:
                raise self._at_line(content.count("\n", 0, used.start()) + 1, used[0]).error(
                    f"the SBML package `{uri}` is not supported.", "Export the model as one flat file of core SBML."
                )
        for number in range(document.getNumErrors()):
            fault = document.getError(number)
            if fault.getSeverity() >= libsbml.LIBSBML_SEV_ERROR and not _is_harmless(fault):
                detail = " ".join(fault.getMessage().strip().split("\n")[-1].split())[:300]
                raise self._at_line(fault.getLine(), "<").error(
                    f"this is not valid SBML: {fault.getShortMessage().rstrip('.')}.", detail
                )
        if document.getModel() is None:
            raise self._at_line(1, "<").error("the file holds no SBML model.", "Export the model as SBML level 2 or 3.")
        return document

    def _check_xml(self, content: str) -> None:
        parser, depth = expat.ParserCreate(), 0

        def refuse(problem: str, fix: str) -> None:
            raise self._at_line(parser.CurrentLineNumber, "<").error(problem, fix)

        def enter(tag: str, _: object) -> None:
            nonlocal depth
            depth += 1
            if depth == 1 and tag.rpartition(":")[2] != "sbml":
                refuse(f"this XML file holds <{tag}>, not <sbml>.", "Export the model as SBML level 2 or 3.")
            if depth > MAX_XML_DEPTH:
                refuse(f"elements are nested more than {MAX_XML_DEPTH} deep.", "Split the formula with rules.")

        def leave(_: str) -> None:
            nonlocal depth
            depth -= 1

        parser.StartElementHandler, parser.EndElementHandler = enter, leave
        parser.StartDoctypeDeclHandler = lambda *_: refuse("SBML has no DOCTYPE.", "Remove the declaration.")
        try:
            parser.Parse(content, True)
        except expat.ExpatError as error:
            raise self._at_line(error.lineno, "<").error(
                f"this is not well-formed XML: {expat.ErrorString(error.code)}.", "Export or download the file again."
            ) from None

    def _refuse_unsupported(self, rules: list[Element]) -> None:
        for rule in rules:
            if rule.isAlgebraic():
                raise self.error(rule, "algebraic rules are not supported.", "Solve it, and write an assignment rule.")
        for key, reaction in self.reactions.items():
            if reaction.isSetFast() and reaction.getFast():
                raise self.error(reaction, f"fast reactions, such as `{key}`, are not supported.", "Give it a rate.")
        for _, _, reference in self.references():
            if self.model.getSpecies(reference.getSpecies()) is None:
                raise self.error(reference, f"`{reference.getSpecies()}` is not a species.", "Declare it.")
        for species in self.model.getListOfSpecies():
            if self.model.getCompartment(species.getCompartment()) is None:
                raise self.error(species, f"`{species.getCompartment()}` is not a compartment.", "Declare it.")


def _is_harmless(fault: Element) -> bool:
    """Whether a fault is in the notes, the annotations or the drawing, none of which bears on the equations."""
    about_prose = fault.getErrorId() // 100 in (104, 108) or "annotation" in fault.getShortMessage().lower()
    return about_prose or fault.getPackage() in _HARMLESS_PACKAGES[:3]


def _names(keys: list[str]) -> dict[str, str]:
    """An id is its own name. A local parameter takes its reaction's id in front where its own is not unique."""
    count = Counter(key.rpartition(".")[2] for key in keys)
    names: dict[str, str] = {}
    taken = set(count)
    for key in keys:
        own = key.rpartition(".")[2]
        name = key.replace(".", "_") if count[own] > 1 else own
        while _TAKEN.fullmatch(name) or (name != own and name in taken):
            name += "_"
        names[key] = name
        taken.add(name)
    return names
