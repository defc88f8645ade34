"""The classes of results and errors."""

from dataclasses import dataclass, field, fields
from decimal import Decimal
from typing import Any


class UndecidedError(ArithmeticError):
    """Factoring used up its effort before the answer was known."""


class ProbableWarning(UserWarning):
    """The answer takes a Baillie-PSW probable prime above 3.3e24 for a prime."""


class _Record:
    def __repr__(self: Any) -> str:
        """As a dataclass writes it, but past the 4300 digits to which Python limits `repr(int)`."""
        values = ((each.name, getattr(self, each.name)) for each in fields(self))
        shown = (f"{name}={Decimal(v) if type(v) is int else repr(v)}" for name, v in values)
        return f"{type(self).__qualname__}({', '.join(shown)})"


@dataclass(frozen=True, repr=False)
class PrimePower(_Record):
    """A prime p that divides n exactly e times, with s_p(n)."""

    p: int
    e: int
    digit_sum: int
    proven: bool


@dataclass(frozen=True, repr=False)
class PolygonalForm(_Record):
    """n is `multiplier` times the polygonal number of this rank and index (Theorem 4.2)."""

    multiplier: int
    rank: int
    index: int


@dataclass(frozen=True, repr=False)
class Inspection(_Record):
    """What the paper defines for n. A value is None where it is undefined or unknown."""

    n: int
    proven: bool
    """Whether n is fully factored into proven primes."""
    factors: tuple[PrimePower, ...]
    unfactored: int | None
    sets: tuple[str, ...]
    """The sets without a parameter that hold n, surely or probably."""
    verdicts: dict[str, str] = field(hash=False)
    """For each of the sets: yes, probably yes, undecided, probably no or no."""
    lambda_: int | None
    rho: int | None
    """For a member of S, it is the least d with n in S_d."""
    ell: int | None
    eta: int | None
    mu: int | None
    polygonal: PolygonalForm | None
