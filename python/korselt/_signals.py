"""The errors and warnings."""

import sys
import warnings


class UndecidedError(ArithmeticError):
    """Factoring used up its effort before the answer was known."""

    def __str__(self) -> str:
        advice = (
            "the number could not be factored: raise effort, or see inspect() for what is known"
        )
        return super().__str__() or advice


class IncompleteError(RuntimeError):
    """Shards are missing from a merge, or a search for the first members could go no further."""


class ProbableWarning(UserWarning):
    """The answer takes a Baillie-PSW probable prime above 3.3e24 for a prime."""


class PartialWarning(UserWarning):
    """The result is that of one shard."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Blames the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_if_probable(is_probable: bool) -> None:
    if is_probable:
        warn("the answer rests on a probable prime", ProbableWarning)
