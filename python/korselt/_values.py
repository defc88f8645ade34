"""Checks single arguments. Each error names its argument."""

import math
import operator
import os
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, SupportsIndex, TypeVar

from . import _native

Number = SupportsIndex | str
"""An integer, or the command's text for one, such as "1e12" or "2^64"."""
Integers = SupportsIndex | Iterable[SupportsIndex]
Path = str | os.PathLike[str]

_T = TypeVar("_T")

# A float with more digits than this may not be the integer that was meant.
_SURE_DIGITS = 15


def as_integer(value: Any) -> int | None:
    """Asks for `__index__` first: the integers of gmpy2 and Sage also pass for sequences."""
    try:
        return operator.index(value)
    except TypeError:
        return None


def integer(name: str, value: object) -> int:
    n = as_integer(value)
    if n is None:
        advice = f": write {_exact(value)}" if isinstance(value, float) else ""
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}{advice}")
    if n < 0:
        raise ValueError(f"{name} must not be negative")
    return n


def _exact(value: float) -> str:
    sign, digits, exponent = Decimal(repr(float(value))).normalize().as_tuple()
    if sign or not isinstance(exponent, int) or exponent < 0 or len(digits) > _SURE_DIGITS:
        return "it without a float, as in 10**12 or 2**64"
    head = "".join(map(str, digits))
    if exponent < 4:
        return head + "0" * exponent
    return f"10**{exponent}" if head == "1" else f"{head} * 10**{exponent}"


def hinted(name: str, value: object) -> tuple[int, list[int]]:
    """A number, with the factors that its text shows."""
    if not isinstance(value, str):
        return integer(name, value), []
    try:
        return _native.parse_number(value)
    except ValueError as error:
        raise ValueError(f"{name} {error}") from None


def number(name: str, value: object) -> int:
    return hinted(name, value)[0]


def word(name: str, value: object) -> int:
    if (n := integer(name, value)) >= 2**64:
        raise ValueError(f"{name} must be below 2^64")
    return n


def each(check: Callable[[str, object], _T], name: str, value: object) -> list[_T]:
    """One value, or any iterable of them."""
    if isinstance(value, str | bytes) or as_integer(value) is not None:
        return [check(name, value)]
    return [check(name, it) for it in (value if isinstance(value, Iterable) else [value])]


def product(name: str, value: object) -> tuple[int, list[int]]:
    """As `hinted`, for a number that may also come as a list of its factors."""
    parts = each(hinted, name, value)
    return math.prod(n for n, _ in parts), [hint for n, hints in parts for hint in [*hints, n]]


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {type(value).__name__}")
    return value


def expression(name: str, value: object) -> str:
    source = text(name, value)
    try:
        _native.check_expression(source)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return source


def path(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} must be a path, not {type(value).__name__}")
    return os.fsdecode(value)


def optional(check: Callable[[str, object], _T], name: str, value: object) -> _T | None:
    return None if value is None else check(name, value)


def thread_count(value: object) -> int | None:
    return optional(integer, "threads", value)


def effort_units(value: object) -> int | None:
    return optional(integer, "effort", value)
