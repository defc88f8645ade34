"""Checks the claim in docs/checkpoints.md that barred primes alone leave no long gap.

Release 0.1.1 could lose members only if a list had i >= 20 primes below q, and fewer than
i / 10 - 1 between q and a prime p = k q + a. A list starts above the primes of its stem, and lacks
each r for which one of them divides r - a. For each choice of the stem's primes up to 13, this
bounds what its other primes can take from between q and p. It takes about a minute.
"""

import bisect
import itertools
from collections import Counter

from sympy import isprime, primefactors, primerange

BOUND = 20_000
SMALL = (3, 5, 7, 11, 13)
# The product of more odd primes is above 10^100.
MOST_PRIMES = 53


def may_have_gap(below: list[int], between: list[list[int]]) -> bool:
    """`between` gives the primes above 13 of r - a, for each r between q and p."""
    victims = Counter(itertools.chain(*between)).most_common()
    if len(between) - sum(count for _, count in victims[:MOST_PRIMES]) >= len(below) // 10:
        return False
    least_primes = sorted(min(primes, default=BOUND) for primes in between)
    for place, start in enumerate(below[:-19]):
        needed = (len(below) - place) // 10 - 1
        out_of_reach = len(between) - bisect.bisect_left(least_primes, start)
        counts = (count for prime, count in victims if prime < start)
        if out_of_reach < needed > len(between) - sum(itertools.islice(counts, MOST_PRIMES)):
            return True
    return False


def main() -> None:
    for a in (1, -1):
        factors = {r: primefactors(r - a) for r in primerange(3, 4 * BOUND)}
        large = {r: [prime for prime in primes if prime > 13] for r, primes in factors.items()}
        for size in range(len(SMALL) + 1):
            for stem in map(set, itertools.combinations(SMALL, size)):
                listed = [r for r in factors if stem.isdisjoint(factors[r]) and r > max(stem | {0})]
                for place, q in enumerate(listed[: bisect.bisect(listed, BOUND)]):
                    least_p = 2 * q + a if isprime(2 * q + a) else 4 * q + a
                    between = listed[place + 1 : bisect.bisect_left(listed, least_p)]
                    if may_have_gap(listed[:place], [large[r] for r in between]):
                        raise SystemExit(f"open: a = {a}, q = {q}, the stem has {stem}")
    print(f"no gap for q below {BOUND}")


if __name__ == "__main__":
    main()
