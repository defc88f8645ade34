"""Bernoulli polynomials and denominators."""

from collections.abc import Iterator
from fractions import Fraction
from typing import SupportsIndex

from . import _native
from ._values import Number, integer, number, optional, text


def _wanted(kind: object, n: object, derivative: object) -> tuple[str, int, int | None]:
    return text("kind", kind), number("n", n), optional(integer, "derivative", derivative)


def denominator(kind: str, n: Number, *, derivative: SupportsIndex | None = None) -> int:
    """A Bernoulli denominator at n.

    The kinds are "number" (of B_n), "polynomial" (of B_n(x)), "no-constant" (of B_n(x) - B_n), the
    three factors "dividing", "coprime" and "complement", and "power-sum" (of 1^n + ... + x^n).
    With `derivative=K`, "polynomial" is that of the K-th derivative.

    >>> denominator("polynomial", 10)
    66
    """
    return _native.denominator(*_wanted(kind, n, derivative))


def denominator_primes(
    kind: str, n: Number, *, derivative: SupportsIndex | None = None
) -> Iterator[int]:
    """The primes of `denominator`, ascending and with multiplicity, for n up to 10^18.

    >>> list(denominator_primes("coprime", 198))
    [5, 17, 29]
    """
    return _native.ListingIterator(_native.denominator_primes(*_wanted(kind, n, derivative)))


def bernoulli_polynomial(n: Number, *, derivative: SupportsIndex = 0) -> list[Fraction]:
    """The coefficients of x^0, x^1 and so on in B_n(x), or in a derivative of it.

    >>> bernoulli_polynomial(2)
    [Fraction(1, 6), Fraction(-1, 1), Fraction(1, 1)]
    """
    parts = _native.bernoulli_polynomial(number("n", n), integer("derivative", derivative))
    return [Fraction(-top if negative else top, bottom) for negative, top, bottom in parts]
