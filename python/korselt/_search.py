"""Counts and lists."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

from . import _native
from ._arguments import (
    Conditions,
    Path,
    Progress,
    SearchOptions,
    Stop,
    check_names,
    conditions,
    integers,
    start_and_stop,
)
from ._listing import packed
from ._numpy import numpy
from ._progress import Reporter
from ._signals import PartialWarning, warn, warn_if_probable

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from typing_extensions import Unpack

Factorization = tuple[int, tuple[int, ...]]


class _Search:
    def __init__(
        self, set: str, bounds: tuple[Stop, ...], options: SearchOptions, has_first: bool = False
    ) -> None:
        check_names(options, SearchOptions)
        ends = start_and_stop(bounds, options.get("start"), options.get("stop"), not has_first)
        shape, effort = options.get("shape"), options.get("effort")
        self.query = _native.Query(set, *ends, conditions(options), shape, effort)
        shard = options.get("shard")
        if not (shard is None or isinstance(shard, str)):
            shard = "/".join(map(str, integers(shard)))
        self.running = (options.get("threads"), options.get("checkpoint"), shard)
        self.reporter = Reporter(options.get("progress"), has_windows=has_first)

    def warn(self) -> None:
        warn_if_probable(self.query.rests_on_probable_prime())
        shard = self.running[-1]
        if shard not in (None, "0/1"):
            advice = "merge() joins the checkpoints of all shards"
            warn(f"partial result: shard {shard} only; {advice}", PartialWarning)


def _list(
    set: str,
    bounds: tuple[Stop, ...],
    first: SupportsIndex | None,
    records: str | None,
    options: SearchOptions,
    has_factors: bool = False,
) -> tuple[_native.Listing, Reporter]:
    search = _Search(set, bounds, options, has_first=first is not None)
    with search.reporter.waiting() as report:
        native = _native.members(
            search.query, (first, records), has_factors, search.running, report
        )
    search.warn()
    return native, search.reporter


@overload
def count(set: str, *bounds: Stop, by: None = None, **options: Unpack[SearchOptions]) -> int: ...
@overload
def count(
    set: str, *bounds: Stop, by: str | Sequence[str], **options: Unpack[SearchOptions]
) -> dict[Any, Any]: ...
def count(
    set: str, *bounds: Stop, by: str | Sequence[str] | None = None, **options: Unpack[SearchOptions]
) -> Any:
    """count(set, [start,] stop): how many members m have start <= m < stop.

    With `by`, it is a dict: from each value of "factors", "mod:Q", "least-prime", "greatest-prime"
    or an expression to its count, or for "decade" from each power of ten, and stop, to the
    count below it. "decade" and one other key give a dict of dicts.

    Conditions:
        factors=K           m has K prime factors
        multiple_of=M       M divides m; give a hard M as a list of its factors
        min_prime=P         every prime of m is at least P
        max_prime=P         every prime of m is at most P; stop may then be math.inf
        primes_mod=(Q, R)   every prime of m is R modulo Q, or one of a list of R
        strong=B            m passes the Miller-Rabin test to base B, or to each of a list
        fermat=B            the same for Fermat's test, B^(m-1) = 1 (mod m)
        lambda_divides=L    lambda(m) divides L, or in korselt:A each p - A; stop may be math.inf
        where=EXPR          an expression such as "issquare(n - 1)" is not 0
        shape=NAME          "hexagonal", "octagonal", "quasi-pentagonal" or "polygonal"

    Running:
        threads=N           the default is every core
        effort=N            about the seconds for factoring M - 1, or an integer of a narrow window
        progress=True       shows a bar; a function is called with the fraction done
        checkpoint=FOLDER   saves the work as it is done; the same call resumes
        shard=(I, N)        does only shard I of N, for `merge`

    >>> count("carmichael", 10**6, factors=4)
    19
    >>> count("carmichael", 10**6, by="mod:4")
    {1: 42, 3: 1}
    """
    search = _Search(set, bounds, options)
    keys = [by] if isinstance(by, str) else [] if by is None else list(by)
    with search.reporter.waiting() as report:
        counts, is_probable = _native.count(search.query, keys, search.running, report)
    search.warn()
    warn_if_probable(is_probable)
    return counts


def members(
    set: str,
    *bounds: Stop,
    first: SupportsIndex | None = None,
    records: str | None = None,
    **options: Unpack[SearchOptions],
) -> Iterator[int]:
    """members(set, [start,] stop): the members that `count` counts, ascending.

    `first=N` gives only the N least, and stop may then be left out. `records=EXPR` gives only
    those at which the expression is greater than at every earlier one. The dense sets are searched
    only as far as the iterator is taken.

    >>> next(members("s", 1000, 10**18))
    1001
    >>> list(members("carmichael", factors=6, first=1))
    [321197185]
    """
    return _native.ListingIterator(*_list(set, bounds, first, records, options), first)


def factorizations(
    set: str,
    *bounds: Stop,
    first: SupportsIndex | None = None,
    records: str | None = None,
    **options: Unpack[SearchOptions],
) -> Iterator[Factorization]:
    """As `members`, each with its primes, which ascend and repeat as often as they divide it.

    >>> list(factorizations("carmichael", 1200))
    [(561, (3, 11, 17)), (1105, (5, 13, 17))]
    """
    return _native.ListingIterator(
        *_list(set, bounds, first, records, options, has_factors=True), first
    )


def array(
    set: str,
    *bounds: Stop,
    first: SupportsIndex | None = None,
    records: str | None = None,
    **options: Unpack[SearchOptions],
) -> NDArray[Any]:
    """As `members`, in a NumPy array: of `uint64`, or of `object` if a member is past 2^64.

    >>> array("carmichael", 2000)
    array([ 561, 1105, 1729], dtype=uint64)
    """
    np = numpy()
    small, large = packed(*_list(set, bounds, first, records, options))
    words: NDArray[Any] = np.frombuffer(small, dtype=np.uint64)
    return np.array(words.tolist() + large, dtype=object) if large else words


def merge(*folders: Path) -> Any:
    """Joins the checkpoints of all shards of a run, which the command may have made.

    It gives what the unsharded `count`, `members` or `factorizations` would have given, and raises
    IncompleteError, naming the shards, unless all are finished. It gives a PartialWarning if a
    release with a known fault stored some of the work.
    """
    if not folders:
        raise TypeError("give the folder of a checkpoint")
    result, is_probable, doubt = _native.merge(folders)
    if doubt:
        warn(doubt, PartialWarning)
    warn_if_probable(is_probable)
    return _native.ListingIterator(result) if isinstance(result, _native.Listing) else result


def form(
    r: Sequence[SupportsIndex],
    *bounds: Stop,
    start: SupportsIndex | None = None,
    stop: Stop | None = None,
    first: SupportsIndex | None = None,
    records: str | None = None,
    threads: SupportsIndex | None = None,
    progress: Progress = None,
    **narrowing: Unpack[Conditions],
) -> Iterator[Factorization]:
    """form(r, [start,] stop): the Carmichael numbers U_r(t) with three primes, as `factorizations`.

    The three r must be pairwise coprime. The bounds are those of t, and may have any size. The
    conditions of `count` filter the members.

    >>> list(form((1, 2, 3), first=2))
    [(1729, (7, 13, 19)), (294409, (37, 73, 109))]
    """
    ends = start_and_stop(bounds, start, stop, needs_stop=first is None)
    check_names(narrowing, Conditions)
    native = _native.form(integers(r), *ends, (first, records), conditions(narrowing), threads)
    return _native.ListingIterator(native, Reporter(progress), first)
