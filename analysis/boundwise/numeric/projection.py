"""Projection: eliminates symbols from rows, by substitution or by Fourier-Motzkin."""

from __future__ import annotations

from boundwise.numeric.blocks import POLYHEDRON_ROWS, without_redundancy
from boundwise.numeric.box import box_lowest
from boundwise.numeric.linear import Symbol, Terms
from boundwise.numeric.rows import (
    Row,
    Rows,
    combine,
    complexity,
    equalities,
    factor_of,
    is_hint,
    is_telling,
    negated,
)
from boundwise.numeric.space import Space

# How many rows on each side of a symbol are combined; the plainest are taken.
_SIDE_ROWS = 8
_STEEP = 1 << 14
_LARGEST_FACTOR = 1 << 40

_Side = list[tuple[Row, int]]


def _is_steep(terms: Terms) -> bool:
    return max([abs(factor) for _, factor in terms]) > _STEEP


def eliminate(space: Space, rows: Rows, doomed: set[Symbol]) -> Rows:
    """What the rows say without `doomed`. What they say of one symbol alone goes into the box."""
    limit = len(rows)
    while True:
        counts: dict[Symbol, list[int]] = {}
        for terms in rows:
            for symbol, factor in terms:
                if symbol in doomed:
                    counts.setdefault(symbol, [0, 0])[factor > 0] += 1
        if not counts:
            return without_redundancy(rows, space.box) if len(rows) > limit else rows
        # What an equation says of a steeply bounded symbol would be dropped as too far out, if it came first.
        steep = {symbol for terms in rows if _is_steep(terms) for symbol, _ in terms}
        solvable = {symbol for terms, _ in equalities(rows) for symbol, _ in terms} if steep else steep
        _, cheapest = min(
            [
                (0 if symbol in steep and symbol in solvable else below * above, symbol)
                for symbol, (below, above) in counts.items()
            ]
        )
        rows = _eliminate_one(space, rows, cheapest)
        if len(rows) > limit + _SIDE_ROWS:
            rows = without_redundancy(rows, space.box)
            if len(rows) > max(limit, POLYHEDRON_ROWS):
                plainest = sorted(rows.items(), key=lambda row: complexity(row, space.box))
                rows = dict(plainest[: max(limit, POLYHEDRON_ROWS)])


def _eliminate_one(space: Space, rows: Rows, symbol: Symbol) -> Rows:
    box = space.box
    result: Rows = {}
    lower: _Side = []
    upper: _Side = []
    for row in rows.items():
        factor = factor_of(row[0], symbol)
        if factor:
            (lower if factor > 0 else upper).append((row, abs(factor)))
        else:
            result[row[0]] = row[1]
    equations = [(len(row[0]), factor, row) for row, factor in lower if rows.get(negated(row[0])) == -row[1]]
    floor: tuple[Row, int] = ((((symbol, 1),), box[symbol].low), 1)
    ceiling: tuple[Row, int] = ((((symbol, -1),), -box[symbol].high), 1)
    if equations:
        _, factor, row = min(equations)
        opposite = (negated(row[0]), -row[1])
        pairs = [((row, factor), other) for other in (*upper, ceiling)]
        pairs += [(other, (opposite, factor)) for other in (*lower, floor)]
    else:
        for side in (lower, upper):
            if len(side) > _SIDE_ROWS:
                side.sort(key=lambda entry: complexity(entry[0], box))
                del side[_SIDE_ROWS:]
        pairs = [(first, second) for first in (*lower, floor) for second in (*upper, ceiling)]
    changed: set[Symbol] = set()
    for first, second in pairs:
        terms, low = combine(first[0], second[1], second[0], first[1])
        if not terms or any(abs(factor) > _LARGEST_FACTOR for _, factor in terms):
            continue
        box_low = box_lowest(box, terms)
        if len(terms) > 1 and (first is floor or second is ceiling):
            worthwhile = is_telling(terms, low, box_low)
        else:
            worthwhile = box_low < low or ((bool(equations) or len(terms) == 2) and is_hint(terms, low, box))
        if worthwhile:
            # A contradiction is dropped like any other row: the caller has no use for an empty state.
            space.collect(result, terms, low, changed)
    return result
