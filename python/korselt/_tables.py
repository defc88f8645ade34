"""Reads and checks tables."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, overload

from . import _native
from ._arguments import Conditions, Path, Progress, check_names, conditions, start_and_stop
from ._progress import Reporter
from ._signals import warn, warn_if_probable
from ._types import Finding, Verification

if TYPE_CHECKING:
    from typing_extensions import Unpack

Column = str | SupportsIndex | None


def _table(path: Path, layout: str | None, column: Column) -> tuple[Path, str | None, str | None]:
    if column is None or isinstance(column, str):
        return path, layout, column
    return path, layout, str(operator.index(column))


def _tell_of_titles(path: Path, titles: list[tuple[int, str]]) -> None:
    for line, title in titles:
        warn(f"{os.fspath(path)}: line {line} is skipped as a title: {title[:60]!r}")


@overload
def read_table(
    path: Path, *, layout: str | None = None, column: Column = None, with_factors: Literal[True]
) -> Iterator[tuple[int, tuple[int, ...]]]: ...
@overload
def read_table(
    path: Path,
    *,
    layout: str | None = None,
    column: Column = None,
    with_factors: Literal[False] = False,
) -> Iterator[int]: ...
def read_table(
    path: Path, *, layout: str | None = None, column: Column = None, with_factors: bool = False
) -> Iterator[Any]:
    """The numbers of a file in any layout that the command reads, as they are asked for.

    `layout` or `column` (a name, or a number from 1) settles a doubtful layout. `with_factors`
    pairs each number with the factors that its row gives, unchecked.
    """
    native, titles = _native.read_table(_table(path, layout, column), with_factors)
    _tell_of_titles(path, titles)
    return _native.ListingIterator(native)


def verify(
    set: str,
    path: Path,
    *,
    complete: bool = False,
    start: SupportsIndex | None = None,
    stop: SupportsIndex | None = None,
    layout: str | None = None,
    column: Column = None,
    effort: SupportsIndex | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress = None,
    **narrowing: Unpack[Conditions],
) -> Verification:
    """Checks a table: its numbers, their factors and their order. The result is true if they hold.

    `complete` also searches from its least member to its greatest for missing ones. `stop`, with
    any `start`, searches that range instead. It takes the conditions of `count` but a shape.
    """
    check_names(narrowing, Conditions)
    narrowed, claimed = conditions(narrowing), None
    if start is not None or stop is not None:
        least, end = start_and_stop((), start, stop, needs_stop=True)
        if end is None:
            raise ValueError("stop must be an integer")
        claimed = _native.Query(set, least, end, narrowed, None, effort)
    with Reporter(progress).waiting() as report:
        table = _table(path, layout, column)
        outcome, titles = _native.verify(
            set, narrowed, table, (complete, claimed), (effort, threads), report
        )
    report.finish()
    _tell_of_titles(path, titles)
    entries, factored, found, searched, is_probable = outcome
    if not (entries or searched):
        raise ValueError(f"{os.fspath(path)}: the table holds no numbers")
    findings = tuple(Finding(*finding) for finding in found)
    warn_if_probable(any(finding.kind == "probable" for finding in findings))
    warn_if_probable(is_probable)
    return Verification(entries, factored, findings, searched and range(*searched))
