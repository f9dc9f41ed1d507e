"""Names as a paper sets them: `sigma11` is σ₁₁, `kI` has a subscript, `S_star` a star and `Vhat` a hat."""

import re

from derive.typeset.boxes import EMPTY, Box, row, script, sign, word

_NAMES = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi varpi rho varrho "
    "sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
GREEK = dict(zip(_NAMES.split(), "αβγδϵεζηθϑικλμνξπϖρϱσςτυϕφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))
OPERATORS = ("exp", "log", "ln", "min", "max", "det")
ACCENTS = {"hat": "ˆ", "bar": "¯", "tilde": "˜"}
_GREEK = "|".join(sorted(GREEK, key=len, reverse=True))
_MARKED = re.compile(r"(.+?)_?(hat|bar|tilde|star)(_[0-9]+|)")
_PHRASE = re.compile(r"[a-z]{4,}(_[a-z]{4,})+")
_HEADS = (
    re.compile(rf"({_GREEK})([0-9A-Z][A-Za-z0-9]*|[a-z][0-9]*|)"),
    re.compile(r"([A-Za-z])([0-9]+[A-Za-z]?|)"),
    re.compile(r"([a-z](?=[A-Z])|[A-Z](?=[a-z]))([A-Za-z][0-9]*)"),
    re.compile(r"(.+?)([0-9]*)"),
)


def name_box(name: str) -> Box:
    """A word that is no letter stays upright, so that it is not read as a product."""
    stem = name.rstrip("'")
    above = [sign("prime")] * (len(name) - len(stem))
    marked = _MARKED.fullmatch(stem)
    mark = marked[2] if marked and (_is_letter(marked[1]) or stem.startswith(f"{marked[1]}_")) else ""
    head, *rest = (marked[1] + marked[3] if marked and mark else stem).split("_")
    if not head or "" in rest or (_PHRASE.fullmatch(stem) and not mark and head not in GREEK):
        return word(name)
    base, index = _split(head)
    if base.text in OPERATORS:  # max2 is no maximum over 2
        return word(name)
    if mark == "star":
        above.insert(0, sign("star"))
    elif mark:
        base = Box("accent", mark, (base,))
    indices = [part for text in (index, *rest) if text for part in (sign(","), _index(text))][1:]
    return script(base, row(*indices) if indices else EMPTY, row(*above) if above else EMPTY)


def _split(head: str) -> tuple[Box, str]:
    base, index = next(found for pattern in _HEADS if (found := pattern.fullmatch(head))).groups()
    return _atom(base), index


def _is_letter(head: str) -> bool:
    return "_" not in head and _split(head)[0].kind == "letter" and not re.fullmatch("[A-Z][a-z]", head)


def _atom(text: str) -> Box:
    if text in GREEK or (len(text) == 1 and text.isascii() and text.isalpha()):
        return Box("letter", text)
    return Box("number", text) if text.isascii() and text.isdigit() else word(text)


def _index(text: str) -> Box:
    return row(*map(_atom, re.findall(r"[0-9]+|[^0-9]+", text)))
