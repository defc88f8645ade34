"""Times the module against SymPy on the same numbers, and checks that the answers agree."""

import random
import time
from collections.abc import Callable

import sympy

import korselt

Function = Callable[[int], object]


def timed(function: Function, numbers: list[int]) -> tuple[float, list[object]]:
    started = time.perf_counter()
    answers = [function(n) for n in numbers]
    return time.perf_counter() - started, answers


def compare(name: str, ours: Function, theirs: Function, numbers: list[int]) -> None:
    (our_time, our_answers), (their_time, their_answers) = (
        timed(ours, numbers),
        timed(theirs, numbers),
    )
    assert our_answers == their_answers
    each = 1e6 * our_time / len(numbers)
    print(f"{name}: {each:.1f} microseconds each, {their_time / our_time:.0f} times SymPy's rate")


def main() -> None:
    generator = random.Random(1)
    words = [generator.getrandbits(64) | 1 for _ in range(2000)]
    members = list(korselt.members("carmichael", 10**15, 10**15 + 10**14))[:2000]
    compare("is_carmichael, odd words", korselt.is_carmichael, sympy.is_carmichael, words)
    compare("is_carmichael, members", korselt.is_carmichael, sympy.is_carmichael, members)
    others = [word - 2 for word in words]
    compare("lambda, odd words", korselt.carmichael_lambda, sympy.reduced_totient, others)


if __name__ == "__main__":
    main()
