from collections.abc import Callable, Sequence
from fractions import Fraction
from os import PathLike
from typing import Any, SupportsIndex

from ._progress import Reporter

VERSION: str

_Int = SupportsIndex
_Optional = SupportsIndex | None
_Path = str | PathLike[str]
_Listed = tuple[_Int, Sequence[_Int]] | None
_Conditions = tuple[
    _Optional,
    _Listed,
    _Optional,
    _Optional,
    _Listed,
    Sequence[_Int],
    _Optional,
    str | None,
    Sequence[_Int],
]
_Selection = tuple[_Optional, str | None]
_Running = tuple[_Optional, _Path | None, str | None]
_Report = Callable[[float, int, float | None, int, int], None] | None
_Table = tuple[_Path, str | None, str | None]
_Titles = list[tuple[int, str]]
_Outcome = tuple[int, int, list[tuple[str, int | None, int, str]], tuple[int, int] | None, bool]

class Query:
    def __init__(
        self,
        set: str,
        start: _Int,
        stop: _Optional,
        narrowed: _Conditions,
        shape: str | None,
        effort: _Optional,
    ) -> None: ...
    def rests_on_probable_prime(self) -> bool: ...

class Listing:
    def take_packed(self, most: int, report: _Report) -> tuple[bytes, list[int], bool]: ...

class ListingIterator:
    def __init__(
        self, listing: Listing, reporter: Reporter | None = None, most: _Optional = None
    ) -> None: ...
    def __iter__(self) -> ListingIterator: ...
    def __next__(self) -> Any: ...

def note_fork() -> None: ...
def count(query: Query, by: list[str], running: _Running, report: _Report) -> tuple[Any, bool]: ...
def members(
    query: Query, selection: _Selection, has_factors: bool, running: _Running, report: _Report
) -> Listing: ...
def merge(folders: Sequence[_Path]) -> tuple[Any, bool, str | None]: ...
def form(
    r: Sequence[_Int],
    start: _Int,
    stop: _Optional,
    selection: _Selection,
    narrowed: _Conditions,
    threads: _Optional,
) -> Listing: ...
def read_table(table: _Table, has_factors: bool) -> tuple[Listing, _Titles]: ...
def verify(
    set: str,
    narrowed: _Conditions,
    table: _Table,
    search: tuple[bool, Query | None],
    work: tuple[_Optional, _Optional],
    report: _Report,
) -> tuple[_Outcome, _Titles]: ...
def verdict(set: str, n: _Int, effort: _Optional) -> int: ...
def verdicts(
    set: str,
    numbers: bytes | list[Any],
    narrowed: _Conditions,
    effort: _Optional,
    threads: _Optional,
) -> bytes: ...
def evaluate(text: str, n: _Int) -> tuple[int | Fraction, bool]: ...
def carmichael_lambda(n: _Int, effort: _Optional) -> tuple[int | None, bool]: ...
def inspect(n: _Int, effort: _Optional) -> dict[str, Any]: ...
def decomposition(n: _Int, effort: _Optional) -> tuple[list[tuple[int, int]], str, str]: ...
def digit_sum(n: _Int, base: _Int) -> int: ...
def denominator(kind: str, n: _Int, derivative: _Optional) -> int: ...
def denominator_primes(kind: str, n: _Int, derivative: _Optional) -> Listing: ...
def bernoulli_polynomial(n: _Int, derivative: _Int) -> list[tuple[bool, int, int]]: ...
