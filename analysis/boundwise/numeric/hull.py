"""The convex hull of two spaces, along the directions that either one speaks of.

Each direction has a lower bound on the left and one on the right. A point of the hull is a mix of the two
sides, so it meets the same mix of the two bounds in every direction at once. Eliminating the mixing
ratio pairs each bound that rises with each that falls: these rows are the facets that bridge the sides.
Small groups of symbols also get the facets of their exact hull.
"""

from __future__ import annotations

from collections.abc import Mapping, Set

from boundwise.numeric.affine import common_directions
from boundwise.numeric.blocks import Block, symbols_of, thinned
from boundwise.numeric.box import Box, box_lowest, simplify
from boundwise.numeric.generators import Vectors, exact_hull
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Symbol, Terms, of_symbol
from boundwise.numeric.rows import (
    GENTLE_FACTOR,
    HUGE,
    Row,
    Rows,
    combine,
    complexity,
    components,
    equalities,
    factor_of,
    is_comparison,
    is_hint,
    is_near,
    is_octagonal,
    is_telling,
    negated,
    primitive,
    steepness,
    strengthen,
)
from boundwise.numeric.space import Space

# Bridges tie no more symbols than this into one block.
_BRIDGED_SYMBOLS = 12
_BRIDGES = 16
_PAIRED_BOUNDS = 12
_CONSEQUENCES = 10
_EXACT_SYMBOLS = 4
_NEAR = 16
_NESTED_COUNTERS = 4


class Comparison:
    """Where two spaces differ. No row of either may mention a symbol that the other lacks.

    `shared` are the blocks that need no work, `rows` the other rows of each side, `ranges` the tight
    ranges of the symbols that differ, and `bounds` each side's lower bound in every direction of interest.
    """

    __slots__ = ("bounds", "box", "moved", "ranges", "relational", "rows", "shared", "sides")

    def __init__(self, left: Space, right: Space, loose: Set[Symbol], relational: bool) -> None:
        self.sides = (left, right)
        self.relational = relational
        self.box: Box = right.box | left.box
        self.ranges: dict[Symbol, tuple[Range, Range]] = {}
        theirs = right.box
        for symbol, values in left.box.items():
            other = theirs.get(symbol, values)
            if other is not values and other != values:
                if symbol in left.blocks:
                    values = left.tight_range(of_symbol(symbol))
                if symbol in right.blocks:
                    other = right.tight_range(of_symbol(symbol))
                self.ranges[symbol] = (values, other)
                self.box[symbol] = values.join(other)
        self.moved = sorted([symbol for symbol in self.ranges if symbol not in loose])
        self.shared: list[Block] = []
        self.rows: tuple[Rows, Rows] = ({}, {})
        for block in left.all_blocks():
            twin = right.blocks.get(block.symbols[0])
            if twin and (twin is block or twin.key == block.key):
                self.shared.append(block)
            else:
                self.rows[0].update(block.rows)
        for block in right.all_blocks():
            if left.blocks.get(block.symbols[0]) not in self.shared or not self._has_twin(block):
                self.rows[1].update(block.rows)
        self.bounds: dict[Terms, tuple[int, int]] = {}
        self._measure()

    def _has_twin(self, block: Block) -> bool:
        return self.sides[0].blocks[block.symbols[0]].key == block.key

    def _measure(self) -> None:
        for symbol in self.moved:
            values, other = self.ranges[symbol]
            self.bounds[((symbol, 1),)] = (values.low, other.low)
            self.bounds[((symbol, -1),)] = (-values.high, -other.high)
        if not self.rows[0] and not self.rows[1]:
            return
        for terms in self.rows[0] | self.rows[1]:
            self._measure_direction(terms)
        if self.relational:
            for terms in self._constant_directions():
                self._measure_direction(terms)
                self._measure_direction(negated(terms))
        self._measure_consequences(0)
        self._measure_consequences(1)

    def _measure_direction(self, terms: Terms) -> None:
        if terms not in self.bounds:
            self.bounds[terms] = (self._lowest(0, terms), self._lowest(1, terms))

    def _lowest(self, side: int, terms: Terms) -> int:
        stated = self.rows[side].get(terms)
        space = self.sides[side]
        return space.lowest(terms) if stated is None else max(stated, box_lowest(space.box, terms))

    def _constant_directions(self) -> list[Terms]:
        """The equalities of the affine hull that neither side need have as a row."""
        found = [[terms for terms, _ in equalities(rows)] for rows in self.rows]
        if not found[0] or not found[1] or found[0] == found[1]:
            return []
        for side, vectors in enumerate(found):
            vectors[:0] = [((symbol, 1),) for symbol in self.moved if not self.ranges[symbol][side].stride]
        return [terms for terms in common_directions(*found) if len(terms) > 1]

    def _measure_consequences(self, side: int) -> None:
        """Adds what follows from rows that the other side breaks: `x <= n` from `x == y` and `y <= n`."""
        space, bounds = self.sides[side], self.bounds
        broken = [row for row in self.rows[side].items() if bounds[row[0]][1 - side] < row[1]]
        budget = _CONSEQUENCES
        for _ in range(2):
            found: Rows = {}
            for row in broken:
                for terms, low in self._resolvents(space, row):
                    strengthen(found, terms, low)
            broken = []
            for *_, (terms, low) in sorted([complexity(row, self.box) for row in found.items()])[:budget]:
                budget -= 1
                low = max(low, box_lowest(space.box, terms))
                other = self.sides[1 - side].lowest(terms)
                bounds[terms] = (other, low) if side else (low, other)
                if other < low:
                    broken.append((terms, low))

    def _resolvents(self, space: Space, row: Row) -> list[Row]:
        signs = dict(row[0])
        found = []
        for other in space.blocks[row[0][0][0]].key:
            if len(other[0]) + len(signs) > 6:
                continue
            for symbol, factor in other[0]:
                if signs.get(symbol, 0) * factor < 0:
                    found.append(combine(row, abs(factor), other, abs(signs[symbol])))
        if len(signs) == 3:
            for symbol, factor in row[0]:
                bound: Terms = ((symbol, -1 if factor > 0 else 1),)
                low = box_lowest(space.box, bound)
                if abs(low) <= GENTLE_FACTOR:
                    found.append(combine(row, 1, (bound, low), abs(factor)))
        longest = len(signs)
        return [
            (terms, low)
            for terms, low in found
            if 1 < len(terms) <= longest
            and terms not in self.bounds
            and (is_near(terms, low) or is_telling(terms, low, box_lowest(self.box, terms)))
            and (is_comparison(terms) or box_lowest(self.box, terms) < low)
            and (steepness(terms, self.box) <= GENTLE_FACTOR if self.relational else is_octagonal(terms))
        ]

    def weakest_stated(self, terms: Terms) -> int:
        """A bound that holds on both sides, as weak as the rows have it, which a guard put there."""
        left, right = self.bounds[terms]
        return min(self.rows[0].get(terms, left), self.rows[1].get(terms, right))

    def pivot(self) -> Terms | None:
        """The plainest direction that has one value on the left and another on the right."""
        best: tuple[int, int, Terms] | None = None
        for terms, (left, right) in self.bounds.items():
            if left < right and self.bounds.get(negated(terms)) == (-left, -right):
                rank = (right - left, len(terms), terms)
                if best is None or rank < best:
                    best = rank
        return best[2] if best else None

    def bridges(self, limits: Mapping[Symbol, Range]) -> list[Row]:
        """The rows that tie a rising bound to a falling one, plainest first."""
        rising: list[tuple[int, int, Row]] = []
        falling: list[tuple[int, int, Row]] = []
        for terms, (left, right) in self.bounds.items():
            if left != right and (abs(right - left) < HUGE or _inside(terms, min(left, right), limits)):
                (rising if left < right else falling).append((abs(right - left), len(terms), (terms, left)))
        if not rising or not falling:
            return []
        pivot = self.pivot()
        if pivot is None:
            falling = sorted(falling)[:_PAIRED_BOUNDS]
            pairs = [(up, down) for up in sorted(rising)[:_PAIRED_BOUNDS] for down in falling]
        else:
            # The pivot gives the ratio away, so the other pairs add nothing.
            left, right = self.bounds[pivot]
            pairs = [((right - left, len(pivot), (pivot, left)), down) for down in falling]
            pairs += [(up, (right - left, len(pivot), (negated(pivot), -left))) for up in rising]
        found: Rows = {}
        for (rise, _, up_row), (fall, _, down_row) in pairs:
            terms, low = combine(up_row, fall, down_row, rise)
            if len(terms) < 2 or abs(low) >= HUGE:
                continue
            box_low = box_lowest(self.box, terms)
            # Half of an equality may look like a far corner.
            telling = (
                box_low < low
                if pivot and self._is_level(up_row, down_row)
                else is_telling(terms, low, box_low)
            )
            if telling and (self._worth_bridging(terms, pivot) or self._extends_steep_row(terms, pivot)):
                strengthen(found, terms, low)
        ranked = sorted(
            [
                (found.get(negated(terms)) != -low, complexity((terms, low), self.box))
                for terms, low in found.items()
            ]
        )
        return [rank[3] for _, rank in ranked]

    def _is_level(self, *rows: Row) -> bool:
        """Whether each direction has just one value on each side."""
        bounds = self.bounds
        return all(bounds.get(negated(terms)) == (-low, -bounds[terms][1]) for terms, low in rows)

    def _worth_bridging(self, terms: Terms, pivot: Terms | None) -> bool:
        if not self.relational:
            return is_octagonal(terms)
        if pivot is None:
            return len(terms) == 2 and steepness(terms, self.box) <= 2
        # A steep row over a counter and one more symbol is how the counter bounds an accumulator.
        if len(terms) <= len(pivot) + 1 and min([abs(factor) for _, factor in terms]) <= GENTLE_FACTOR:
            return True
        return len(terms) <= 5 and steepness(terms, self.box) <= GENTLE_FACTOR

    def _extends_steep_row(self, terms: Terms, pivot: Terms | None) -> bool:
        """Whether it adds an inner loop's counter to the row by which the outer ones bound an accumulator."""
        if pivot is None or len(pivot) > 1 or len(terms) > _NESTED_COUNTERS + 1 or not self.relational:
            return False
        rest = primitive(tuple([term for term in terms if term[0] != pivot[0][0]]), 0)[0]
        return rest in self.rows[0] and min([abs(factor) for _, factor in terms]) == 1

    def facets(self) -> list[Row]:
        """The plain facets of the exact hull of each small group, in directions that are new."""
        found = []
        for group in components([*self.rows[0].items(), *self.rows[1].items()]):
            symbols = symbols_of(group)
            if len(symbols) > _EXACT_SYMBOLS:
                continue
            left, right = self._vectors(0, group, symbols), self._vectors(1, group, symbols)
            for constant, *factors in exact_hull(left, right, len(symbols)):
                spread = tuple([term for term in zip(symbols, factors, strict=True) if term[1]])
                terms, low = primitive(spread, -constant)
                if len(terms) > 1 and terms not in self.bounds and steepness(terms, self.box) <= 2:
                    found.append(complexity((terms, low), self.box))
        return [row for *_, row in sorted(found) if box_lowest(self.box, row[0]) < row[1]]

    def _vectors(self, side: int, group: Rows, symbols: list[Symbol]) -> Vectors:
        """One side's part of a group. Far bounds are left out: they would only add skewed facets."""
        rows = [row for row in self.rows[side].items() if row[0] in group]
        for symbol in symbols:
            values = self.sides[side].box[symbol]
            rows += [(((symbol, 1),), values.low), (((symbol, -1),), -values.high)]
        return tuple(
            [
                (-low, *[factor_of(terms, symbol) for symbol in symbols])
                for terms, low in rows
                if abs(low) <= _NEAR
            ]
        )

    def add_bridges(self, rows: Rows, bridges: list[Row]) -> None:
        """Adds as many as keep the blocks small."""
        groups: dict[Symbol, frozenset[Symbol]] = {}
        for members in [*components(rows.items()), *[block.rows for block in self.shared]]:
            group = frozenset([symbol for terms in members for symbol, _ in terms])
            groups.update(dict.fromkeys(group, group))
        budget = _BRIDGES
        for terms, low in bridges:
            parts = [groups.get(symbol) or frozenset([symbol]) for symbol, _ in terms]
            group = parts[0].union(*parts[1:])
            if len(group) <= _BRIDGED_SYMBOLS or len(group) == len(parts[0]):
                if budget <= 0 and negated(terms) not in rows:
                    break
                budget -= 1
                groups.update(dict.fromkeys(group, group))
                strengthen(rows, terms, low)

    def assemble(self, box: Box, rows: Rows) -> Space:
        space = Space(box, {})
        for block in self.shared:
            space.install(block)
        if rows:
            for block in space.blocks_of([symbol for terms in rows for symbol, _ in terms]):
                space.remove(block)
                for terms, low in block.key:
                    strengthen(rows, terms, low)
            for group in components(rows.items()):
                space.settle(thinned(group, box), self.relational)
        return space


def _inside(terms: Terms, low: int, limits: Mapping[Symbol, Range]) -> bool:
    """Whether a bound on one symbol is far from the limits of its type."""
    limit = limits.get(terms[0][0]) if len(terms) == 1 else None
    return limit is not None and abs(low) < limit.high >> 8


def _outlasts(terms: Terms, bounds: tuple[int, int], box: Box, box_low: int) -> bool:
    """Whether a row that neither side states is worth having. One that had to give way seldom is."""
    low = min(bounds)
    if not is_telling(terms, low, box_low):
        return False
    if len(terms) == 2 and steepness(terms, box) == 1:
        return True
    step = max([abs(factor) for _, factor in terms])
    return max(bounds) - low <= step or (low >= -step and is_comparison(terms))


def hull(comparison: Comparison, limits: Mapping[Symbol, Range]) -> Space:
    """Includes both sides."""
    box = comparison.box
    rows: Rows = {}
    for terms, bounds in comparison.bounds.items():
        if len(terms) < 2:
            continue
        low = min(bounds)
        stated = [side[terms] for side in comparison.rows if terms in side]
        box_low = box_lowest(box, terms)
        if box_low < low:
            if (stated and low >= min(stated)) or _outlasts(terms, bounds, box, box_low):
                strengthen(rows, terms, low)
        elif stated and low >= min(stated) and is_hint(terms, min(stated), box):
            rows[terms] = min(stated)
    bridges = comparison.bridges(limits)
    if comparison.relational and comparison.rows[0] and comparison.rows[1] and comparison.pivot() is None:
        bridges += comparison.facets()
    if bridges:
        comparison.add_bridges(rows, bridges)
    tightened: Rows = {}
    for terms, low in rows.items():
        terms, low = simplify(box, terms, low)
        if len(terms) > 1:
            strengthen(tightened, terms, low)
    return comparison.assemble(box, tightened)
