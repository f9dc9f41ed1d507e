"""What Jupyter shows of a verdict."""

from derive.typeset.boxes import chain, row, sign, word
from derive.typeset.latex import displayed
from derive.typeset.notation import Notation
from verify.result import Result


def shown(result: Result) -> str:
    """Markdown. The reason is an indented block, in which nothing is read as markup."""
    claim = result.claim
    own = Notation.among(
        part.value for tree in (claim.says, *claim.given) for part in tree.walk() if part.kind == "name"
    )
    given = [chain(row(word("given"), sign("gap")), own(tree)) for tree in claim.given]
    lines = [*([f"At the values `{claim.at}`."] if claim.at else []), *result.lines]
    reason = "\n".join(f"    {line}" for line in "\n".join(lines).splitlines())
    return f"**{result.verdict}**\n\n$$\n{displayed(own(claim.says), *given, width=55)}\n$$\n\n{reason}\n"
