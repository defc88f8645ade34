"""Fast, exact tabulation of Carmichael numbers and their relatives.

The sets are "carmichael", "primary", "s", "s-even", "s:D", "knodel:D", "knodel-hat:D",
"squarefree", "exceptional", "lucas-carmichael" and "korselt:A". Ranges are half open, like `range`.
Long calls release the GIL and stop on Ctrl-C.

>>> count("primary", 10**12)
757
"""

import operator
import warnings
from collections.abc import Iterator
from fractions import Fraction
from typing import SupportsIndex

from . import _native
from ._members import Members as _Members
from ._types import Inspection, PolygonalForm, PrimePower, ProbableWarning, UndecidedError

__version__ = _native.VERSION
__all__ = [
    "Inspection",
    "PolygonalForm",
    "PrimePower",
    "ProbableWarning",
    "UndecidedError",
    "bernoulli_polynomial",
    "carmichael_lambda",
    "contains",
    "count",
    "denominator",
    "digit_sum",
    "inspect",
    "is_carmichael",
    "is_primary",
    "members",
]

_UNDECIDED = "the number could not be factored: raise effort, or see inspect() for what is known"
_PROBABLE = "the answer rests on a probable prime"


def _bounds(
    bounds: tuple[SupportsIndex, ...], start: SupportsIndex | None, stop: SupportsIndex | None
) -> tuple[SupportsIndex, SupportsIndex]:
    if stop is None and (start is not None or not bounds):
        raise TypeError("stop is missing: give [start,] stop, and name stop if you name start")
    given = (*bounds, *(bound for bound in (start, stop) if bound is not None))
    if len(given) > 2 or (bounds and start is not None):
        raise TypeError("too many bounds: give [start,] stop")
    return (given[0] if len(given) == 2 else 0, given[-1])


def count(
    set: str,
    *bounds: SupportsIndex,
    start: SupportsIndex | None = None,
    stop: SupportsIndex | None = None,
    factors: SupportsIndex | None = None,
    shape: str | None = None,
    threads: SupportsIndex | None = None,
) -> int:
    """count(set, [start,] stop): how many members m have start <= m < stop.

    `factors` keeps the members with that many primes, and `shape` those that are "hexagonal",
    "octagonal", "quasi-pentagonal" or "polygonal". The default for `threads` is every core.

    >>> count("carmichael", 10**6, factors=4)
    19
    """
    return _native.count((set, *_bounds(bounds, start, stop), factors, shape), threads)


def members(
    set: str,
    *bounds: SupportsIndex,
    start: SupportsIndex | None = None,
    stop: SupportsIndex | None = None,
    factors: SupportsIndex | None = None,
    shape: str | None = None,
    threads: SupportsIndex | None = None,
) -> Iterator[int]:
    """members(set, [start,] stop): the members that `count` counts, ascending.

    The dense sets are searched only as far as the iterator is taken.

    >>> next(members("s", 1000, 10**18))
    1001
    """
    query = (set, *_bounds(bounds, start, stop), factors, shape)
    return _Members(_native.Listing(query, threads))


def _holds(set: str, n: SupportsIndex, effort: SupportsIndex | None) -> bool:
    verdict = _native.verdict(set, n, effort)
    if verdict == "undecided":
        raise UndecidedError(_UNDECIDED)
    if verdict.startswith("probably"):
        warnings.warn(_PROBABLE, ProbableWarning, stacklevel=3)
    return verdict.endswith("yes")


def contains(set: str, n: SupportsIndex, *, effort: SupportsIndex | None = None) -> bool:
    """Whether the set holds n. A unit of `effort` is about a second of factoring.

    Raises UndecidedError if that does not suffice, and warns if the answer is only probable.

    >>> contains("knodel:2", 14)
    True
    """
    return _holds(set, n, effort)


def is_carmichael(n: SupportsIndex, *, effort: SupportsIndex | None = None) -> bool:
    """contains("carmichael", n)."""
    return _holds("carmichael", n, effort)


def is_primary(n: SupportsIndex, *, effort: SupportsIndex | None = None) -> bool:
    """contains("primary", n)."""
    return _holds("primary", n, effort)


def inspect(n: SupportsIndex, *, effort: SupportsIndex | None = None) -> Inspection:
    """Factors n as far as the effort allows, and says what follows and how sure that is.

    >>> inspect(1729).polygonal
    PolygonalForm(multiplier=1, rank=12, index=19)
    """
    fields = _native.inspect(n, effort)
    fields["factors"] = tuple(PrimePower(*factor) for factor in fields["factors"])
    fields["sets"] = tuple(fields["sets"])
    fields["verdicts"] = dict(fields["verdicts"])
    fields["polygonal"] = fields["polygonal"] and PolygonalForm(*fields["polygonal"])
    return Inspection(**fields)


def carmichael_lambda(n: SupportsIndex, *, effort: SupportsIndex | None = None) -> int:
    """The least e with a^e = 1 (mod n) for all a coprime to n. It raises and warns like `contains`.

    >>> carmichael_lambda(561)
    80
    """
    if operator.index(n) < 1:
        raise ValueError("lambda is defined from n = 1")
    value, proven = _native.carmichael_lambda(n, effort)
    if value is None:
        raise UndecidedError(_UNDECIDED)
    if not proven:
        warnings.warn(_PROBABLE, ProbableWarning, stacklevel=2)
    return value


def digit_sum(n: SupportsIndex, base: SupportsIndex) -> int:
    """The sum of the digits of n in this base: the paper's s_p(n).

    >>> digit_sum(1729, 19)
    19
    """
    return _native.digit_sum(n, base)


def denominator(kind: str, n: SupportsIndex) -> int:
    """A Bernoulli denominator at n.

    The kinds are "number" (of B_n), "polynomial" (of B_n(x)), "no-constant" (of B_n(x) - B_n), the
    three factors "dividing", "coprime" and "complement", and "power-sum" (of 1^n + ... + x^n).

    >>> denominator("polynomial", 10)
    66
    """
    return _native.denominator(kind, n)


def bernoulli_polynomial(n: SupportsIndex) -> list[Fraction]:
    """The coefficients of x^0, x^1, ..., x^n in B_n(x).

    >>> bernoulli_polynomial(2)
    [Fraction(1, 6), Fraction(-1, 1), Fraction(1, 1)]
    """
    parts = _native.bernoulli_polynomial(n)
    return [Fraction(-top if negative else top, bottom) for negative, top, bottom in parts]
