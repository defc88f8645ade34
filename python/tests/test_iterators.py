"""An iterator loses nothing, or raises."""

import gc
import itertools
import operator
import random
import signal
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pytest

import korselt

Maker = Callable[[], Iterator[Any]]


class Interrupt(BaseException):
    """Stands for KeyboardInterrupt, which would end pytest if it went astray."""


@pytest.fixture(params=["members", "factorizations", "first", "form", "primes", "table", "merge"])
def make(request: pytest.FixtureRequest, tmp_path: Path) -> Maker:
    if request.param == "table":
        (tmp_path / "table").write_text("\n".join(map(str, range(1, 5000))))
    elif request.param == "merge":
        list(korselt.members("squarefree", 5000, checkpoint=tmp_path))
    makers: dict[str, Maker] = {
        "members": lambda: korselt.members("squarefree", 10_000),
        "factorizations": lambda: korselt.factorizations("squarefree", 5000, progress=bool),
        "first": lambda: korselt.members("squarefree", first=500, progress=bool),
        "form": lambda: korselt.form((1, 2, 3), 2000),
        "primes": lambda: korselt.denominator_primes("no-constant", 10**7),
        "table": lambda: korselt.read_table(tmp_path / "table"),
        "merge": lambda: korselt.merge(tmp_path),
    }
    return makers[request.param]


def go_on(iterator: Iterator[Any], taken: list[Any], whole: list[Any]) -> None:
    try:
        taken.extend(iterator)
    except RuntimeError as error:
        assert "incomplete" in str(error) and taken == whole[: len(taken)]
        with pytest.raises(RuntimeError, match="incomplete"):
            next(iterator)
    else:
        assert taken == whole


def test_an_exception_at_any_step_of_python_code_loses_nothing(make: Maker) -> None:
    whole = list(make())
    for doomed in range(150):
        steps = itertools.count()

        def trace(frame: Any, *_: Any, steps: Iterator[int] = steps, doomed: int = doomed) -> Any:
            if frame.f_globals.get("__package__") != "korselt":
                return None
            frame.f_trace_opcodes = True
            if next(steps) == doomed:
                raise Interrupt
            return trace

        iterator, taken, before = make(), [], sys.gettrace()
        sys.settrace(trace)
        try:
            taken.extend(iterator)
        except Interrupt:
            pass
        finally:
            sys.settrace(before)
        go_on(iterator, taken, whole)
        if next(steps) <= doomed:
            break


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="this system has no timer signal")
@pytest.mark.parametrize("error", [Interrupt, StopIteration])
def test_a_signal_loses_nothing(make: Maker, error: type[BaseException]) -> None:
    def handle(*_: object) -> None:
        raise error

    whole, generator = list(make()), random.Random(1)
    before = signal.signal(signal.SIGALRM, handle)
    try:
        for _ in range(15):
            iterator, taken = make(), []
            taken.extend(itertools.islice(iterator, generator.randrange(len(whole))))
            try:
                signal.setitimer(signal.ITIMER_REAL, 10 ** generator.uniform(-5.5, -2.5))
                taken.extend(iterator)
                signal.setitimer(signal.ITIMER_REAL, 0)
                assert taken == whole
            except (error, RuntimeError):
                go_on(iterator, taken, whole)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


def test_threads_share_the_items(make: Maker) -> None:
    iterator, start = make(), threading.Barrier(4)

    def take(_: int) -> list[Any]:
        start.wait()
        return [item for item in iterator]

    with ThreadPoolExecutor(4) as pool:
        shares = list(pool.map(take, range(4)))
    assert all(share == sorted(share) for share in shares)
    assert sorted(itertools.chain(*shares)) == list(make())


def test_a_warning_that_raises_holds_its_items_back() -> None:
    iterator = korselt.form((1, 2, 3), start=10**30, first=2)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for _ in range(2):
            with pytest.raises(korselt.ProbableWarning):
                next(iterator)
    with pytest.warns(korselt.ProbableWarning):
        assert list(iterator) == list(korselt.form((1, 2, 3), start=10**30, first=2))


@pytest.mark.parametrize(
    ("callback", "error", "cause"),
    [
        (lambda _: operator.truediv(1, 0), ZeroDivisionError, "division"),
        (lambda _: next(iter(())), RuntimeError, "StopIteration"),
        (next, RuntimeError, "already running"),
    ],
)
def test_a_failing_progress_function_is_not_the_end(
    callback: Callable[[Any], object], error: type[Exception], cause: str
) -> None:
    iterator: Iterator[int] = korselt.members(
        "carmichael", first=3, progress=lambda fraction: fraction == 1 and callback(iterator)
    )
    taken: list[int] = []
    with pytest.raises(error, match=cause):
        taken.extend(iterator)
    assert [*taken, *iterator] == [561, 1105, 1729]


def test_an_iterator_in_a_cycle_is_collected() -> None:
    class Owner:
        def __init__(self) -> None:
            self.iterator = korselt.members("s", 10**6, progress=lambda _: self)

    iterator = weakref.ref(Owner().iterator)
    gc.collect()
    assert iterator() is None
