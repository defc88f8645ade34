"""What a listing needs from Python. Its iterator is native, so that no interrupt drops an item."""

import os
import sys

from . import _native
from ._progress import Reporter
from ._signals import warn_if_probable

_PACKED_BATCH = 1 << 18


def packed(native: _native.Listing, reporter: Reporter) -> tuple[bytearray, list[int]]:
    """All numbers of a fresh listing: those below 2^64 as machine words, and the others."""
    words, large = bytearray(), list[int]()
    while True:
        with reporter.waiting() as report:
            more_words, more_large, is_probable = native.take_packed(_PACKED_BATCH, report)
        warn_if_probable(is_probable)
        if not (more_words or more_large):
            reporter.finish()
            return words, large
        words += more_words
        large += more_large


if sys.platform != "win32":
    # An inherited iterator then fails at its next step, not at some later one.
    os.register_at_fork(after_in_child=_native.note_fork)
