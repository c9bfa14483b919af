"""Octagons: rows of the shape `±x ± y >= c`, closed lazily by longest paths.

A literal is a term with factor 1 or -1. From `u + v >= a` and `-v + w >= b` follows `u + w >= a + b`.
Paths do not depend on the box, so every state that shares the rows shares them too.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations

from boundwise.numeric.box import Box, box_lowest
from boundwise.numeric.linear import Symbol, Terms
from boundwise.numeric.rows import HUGE, Row, negated, primitive

Literal = tuple[Symbol, int]

# A longer row has too many pairs of terms to look at.
_LONGEST_WEAKENED = 4


class Octagon:
    __slots__ = ("_edges", "_paths")

    def __init__(self, rows: Mapping[Terms, int]) -> None:
        self._edges: dict[Literal, list[tuple[Literal, int]]] = {}
        self._paths: dict[Literal, dict[Literal, int]] = {}
        for (first, second), low in rows.items():
            self._edges.setdefault((first[0], -first[1]), []).append((second, low))
            self._edges.setdefault((second[0], -second[1]), []).append((first, low))

    def lowest(self, terms: Terms, box: Box) -> int:
        """A lower bound, which for one literal or two is at least the rational minimum."""
        weights = {(symbol, 1 if factor > 0 else -1): abs(factor) for symbol, factor in terms}
        alone = {literal: self._lowest_literal(literal, box) for literal in weights}
        total = sum([alone[literal] * weight for literal, weight in weights.items()])
        gains = []
        for first, second in combinations(weights, 2):
            together = self._paths_from(first).get(second)
            if together is not None and together > alone[first] + alone[second]:
                gains.append((together - alone[first] - alone[second], first, second))
        for gain, first, second in sorted(gains, reverse=True):
            shared = min(weights[first], weights[second])
            weights[first] -= shared
            weights[second] -= shared
            total += gain * shared
        return total

    def _lowest_literal(self, literal: Literal, box: Box) -> int:
        best = box_lowest(box, (literal,))
        for other, low in self._paths_from(literal).items():
            if other == literal:
                low = -(-low // 2)
            else:
                low -= box[other[0]].high if other[1] > 0 else -box[other[0]].low
            if low > best:
                best = low
        return best

    def _paths_from(self, source: Literal) -> dict[Literal, int]:
        """For each literal `v` that rows lead to, the best `c` in `source + v >= c`."""
        paths = self._paths.get(source)
        if paths is not None:
            return paths
        start = (source[0], -source[1])
        paths = self._paths[source] = {start: 0}
        frontier = [start]
        # Only contradictory rows use up the rounds, and any bound is true of those.
        for _ in range(len(self._edges) + 1):
            reached = []
            for literal in frontier:
                for target, low in self._edges.get(literal, ()):
                    low += paths[literal]
                    if target not in paths or paths[target] < low:
                        paths[target] = low
                        if target not in reached:
                            reached.append(target)
            if not reached:
                break
            frontier = reached
        return paths


def weaken(terms: Terms, low: int, box: Box) -> list[Row]:
    """The octagonal rows that follow from a row when the box stands in for the rest of it."""
    if len(terms) > _LONGEST_WEAKENED:
        return []
    found = []
    for first, second in combinations(terms, 2):
        size = min(abs(first[1]), abs(second[1]))
        pair = {symbol: size if factor > 0 else -size for symbol, factor in (first, second)}
        rest = tuple([(symbol, factor - pair.get(symbol, 0)) for symbol, factor in terms])
        row = primitive(tuple(pair.items()), low + box_lowest(box, negated(rest)))
        if abs(row[1]) < HUGE and row[1] > box_lowest(box, row[0]):
            found.append(row)
    return found
