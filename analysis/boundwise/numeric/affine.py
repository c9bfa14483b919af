"""Gaussian elimination on the terms of equalities."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd

from boundwise.numeric.linear import Terms
from boundwise.numeric.rows import factor_of, primitive, weighted_sum


class Span:
    """A growing set of independent vectors, each with a companion that undergoes the same steps."""

    __slots__ = ("_basis",)

    def __init__(self) -> None:
        self._basis: list[tuple[Terms, Terms]] = []

    def add(self, vector: Terms, companion: Terms = ()) -> Terms | None:
        """None if the vector is new; otherwise what is left of its companion when it has cancelled."""
        for known, known_companion in self._basis:
            symbol, pivot = known[0]
            factor = factor_of(vector, symbol)
            if factor:
                common = gcd(pivot, factor)
                vector = weighted_sum(vector, pivot // common, known, -factor // common)
                if companion or known_companion:
                    companion = weighted_sum(companion, pivot // common, known_companion, -factor // common)
        if not vector:
            return companion
        self._basis.append((vector, companion))
        return None


def common_directions(left: Iterable[Terms], right: Iterable[Terms]) -> list[Terms]:
    """Vectors that span the intersection of two spans: what is constant on both sides of a join."""
    span = Span()
    for vector in left:
        span.add(vector, vector)
    remains = [span.add(vector) for vector in right]
    return [primitive(vector, 0)[0] for vector in remains if vector]
