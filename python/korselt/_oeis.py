"""The terms of an OEIS entry."""

from typing import SupportsIndex

from . import _native
from ._arguments import Progress
from ._progress import Reporter
from ._values import integer, optional, text, thread_count


def oeis(
    entry: str,
    terms: SupportsIndex | None = None,
    *,
    threads: SupportsIndex | None = None,
    progress: Progress = None,
) -> dict[int, int]:
    """The first terms of an OEIS entry, by the entry's own indices.

    The default is 1000 terms, or fewer where that is not quick. `korselt oeis --help` lists the
    entries.

    >>> oeis("A006931", 3)
    {3: 561, 4: 41041, 5: 825265}
    """
    wanted = optional(integer, "terms", terms)
    with Reporter(progress, has_parts=True).waiting() as report:
        offset, found = _native.oeis(text("entry", entry), wanted, thread_count(threads), report)
    report.finish()
    return dict(enumerate(found, offset))
