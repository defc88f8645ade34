"""The iterator over members, rows or primes."""

import math
import os
import sys
from collections.abc import Callable
from typing import Any, Generic, TypeVar
from weakref import WeakSet

from . import _native
from ._progress import Reporter
from ._signals import warn_if_probable

_LARGEST_BATCH = 1 << 14
_PACKED_BATCH = 1 << 18

_Item = TypeVar("_Item")


class Listing(Generic[_Item]):
    """Not a generator, which would seem to have ended once it had been interrupted."""

    def __init__(
        self, native: _native.Listing, reporter: Reporter | None = None, most: float = math.inf
    ) -> None:
        self._native = native
        self._reporter = reporter or Reporter(None)
        self._left = most
        self._batch: list[_Item] = []
        self._batch_size = 1
        self._must_warn = False
        _live.add(self)

    def __iter__(self) -> "Listing[_Item]":
        return self

    def __next__(self) -> _Item:
        if not self._batch:
            batch, self._must_warn = self._take(self._native.take, self._batch_size)
            self._batch = batch[::-1]
            self._batch_size = min(2 * self._batch_size, _LARGEST_BATCH)
            self._count(len(batch))
        if self._must_warn:
            # A warning that is turned into an error loses no item, and lets none pass.
            warn_if_probable(True)
            self._must_warn = False
        if not self._batch:
            raise StopIteration
        return self._batch.pop()

    def packed(self) -> tuple[bytearray, list[int]]:
        """All numbers of a fresh listing: those below 2^64 as machine words, and the others."""
        words, large = bytearray(), list[int]()
        while True:
            more_words, more_large, is_probable = self._take(
                self._native.take_packed, _PACKED_BATCH
            )
            warn_if_probable(is_probable)
            if not (more_words or more_large):
                self._reporter.finish()
                return words, large
            words += more_words
            large += more_large

    def _take(self, take: Callable[[int, Reporter], Any], most: int) -> Any:
        with self._reporter.waiting() as report:
            return take(most, report)

    def _count(self, taken: int) -> None:
        self._left -= taken
        if not (taken and self._left):
            self._reporter.finish()


_live: WeakSet[Listing[Any]] = WeakSet()


def _forget_batches() -> None:
    """An inherited iterator then fails at its next step, not at some later one."""
    for iterator in _live:
        iterator._batch.clear()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_forget_batches)
