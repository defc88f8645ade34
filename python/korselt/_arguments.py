"""The bounds, conditions and settings that several functions take."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any, SupportsIndex, TypedDict

if TYPE_CHECKING:
    from ._native import _Conditions

Integers = SupportsIndex | Iterable[SupportsIndex]
Path = str | PathLike[str]
Progress = bool | Callable[[float], object] | None
Stop = SupportsIndex | float
"""An integer, or `math.inf`."""


class Conditions(TypedDict, total=False):
    factors: SupportsIndex | None
    multiple_of: Integers | None
    min_prime: SupportsIndex | None
    max_prime: SupportsIndex | None
    primes_mod: tuple[SupportsIndex, Integers] | None
    strong: Integers | None
    fermat: Integers | None
    lambda_divides: SupportsIndex | None
    where: str | None


class SearchOptions(Conditions, total=False):
    start: SupportsIndex | None
    stop: Stop | None
    shape: str | None
    effort: SupportsIndex | None
    threads: SupportsIndex | None
    progress: Progress
    checkpoint: Path | None
    shard: str | tuple[SupportsIndex, SupportsIndex] | None


def check_names(given: Mapping[str, object], known: type) -> None:
    for name in given.keys() - known.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")


def as_integer(value: Any) -> int | None:
    """Asks for `__index__` first: the integers of gmpy2 and Sage also pass for sequences."""
    try:
        return operator.index(value)
    except TypeError:
        return None


def integers(value: Any) -> list[int]:
    is_many = as_integer(value) is None and isinstance(value, Iterable)
    is_text = isinstance(value, str | bytes)
    return [operator.index(n) for n in (value if is_many and not is_text else [value])]


def conditions(given: Conditions) -> "_Conditions":
    multiple, classes, strong, fermat = (
        given.get("multiple_of"),
        given.get("primes_mod"),
        given.get("strong"),
        given.get("fermat"),
    )
    if classes is not None and not (isinstance(classes, tuple | list) and len(classes) == 2):
        raise TypeError("primes_mod takes a modulus and its residues, as in (4, 3) or (8, [1, 7])")
    parts = [] if multiple is None else integers(multiple)
    return (
        given.get("factors"),
        None if multiple is None else (math.prod(parts), parts),
        given.get("min_prime"),
        given.get("max_prime"),
        classes and (classes[0], integers(classes[1])),
        [] if strong is None else integers(strong),
        given.get("lambda_divides"),
        given.get("where"),
        [] if fermat is None else integers(fermat),
    )


def start_and_stop(
    bounds: tuple[Stop, ...], start: SupportsIndex | None, stop: Stop | None, needs_stop: bool
) -> tuple[int, int | None]:
    """Reads `[start,] stop`. There is no stop if it is infinite, or is left out where it may be."""
    if stop is None and not bounds and not needs_stop:
        stop = math.inf
    elif stop is None and (start is not None or not bounds):
        raise TypeError("stop is missing: give [start,] stop, and name stop if you name start")
    given: list[Any] = [*bounds, *(bound for bound in (start, stop) if bound is not None)]
    if len(given) > 2 or (bounds and start is not None):
        raise TypeError("too many bounds: give [start,] stop")
    is_endless = as_integer(given[-1]) is None and given[-1] == math.inf
    return (
        operator.index(given[0]) if len(given) == 2 else 0,
        None if is_endless else operator.index(given[-1]),
    )
