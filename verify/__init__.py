"""Claims in, verdicts out. Everything that is not named here or in `verify.testing` is internal, and may change."""

from verify.result import Result
from verify.runner import check

__all__ = ["Result", "check"]
