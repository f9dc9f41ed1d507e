"""What came of one case."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Trial:
    """`points` counts those that met the hypotheses, and so had a say."""

    number: int
    kind: str
    claim: dict | str
    verdict: str
    fault: str | None = None
    points: int = 0

    def __str__(self):
        return f"case {self.number} ({self.kind}): {self.claim} is {self.verdict}, but {self.fault}"
