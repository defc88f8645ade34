"""The classes of results and errors."""

from dataclasses import dataclass, field


class UndecidedError(ArithmeticError):
    """Factoring used up its effort before the answer was known."""


class ProbableWarning(UserWarning):
    """The answer takes a Baillie-PSW probable prime above 3.3e24 for a prime."""


@dataclass(frozen=True)
class PrimePower:
    """A prime p that divides n exactly e times, with s_p(n)."""

    p: int
    e: int
    digit_sum: int
    proven: bool


@dataclass(frozen=True)
class PolygonalForm:
    """n is `multiplier` times the polygonal number of this rank and index (Theorem 4.2)."""

    multiplier: int
    rank: int
    index: int


@dataclass(frozen=True)
class Inspection:
    """What the paper defines for n. A value is None where it is undefined or unknown."""

    n: int
    proven: bool
    """Whether n is fully factored into proven primes."""
    factors: tuple[PrimePower, ...]
    unfactored: int | None
    sets: tuple[str, ...]
    """The sets without a D that hold n, surely or probably."""
    verdicts: dict[str, str] = field(hash=False)
    """For each of the sets: yes, probably yes, undecided, probably no or no."""
    lambda_: int | None
    rho: int | None
    """For a member of S, it is the least d with n in S_d."""
    ell: int | None
    eta: int | None
    mu: int | None
    polygonal: PolygonalForm | None
