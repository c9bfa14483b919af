"""Widening and inclusion of spaces.

The old box is taken as it stands, never tightened by the rows, so its ends only move outward through the
thresholds. Rows that the older space lacks are let in only during the first rounds; after those, rows
can only go.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set

from boundwise.numeric.box import Box, box_lowest
from boundwise.numeric.hull import Comparison
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Symbol, Terms, of_symbol
from boundwise.numeric.rows import HUGE, Rows, is_hint, steepness
from boundwise.numeric.space import Space

# For this many rounds any stable row is let in; then only plain ones; then none.
_OPEN_ROUNDS = 2
LAST_ROUND = 8


def widen(
    older: Space,
    newer: Space,
    thresholds: Sequence[int],
    limits: Mapping[Symbol, Range],
    loose: Set[Symbol],
    relational: bool,
    round: int,
) -> Space:
    comparison = Comparison(older, newer, loose, relational)
    box = comparison.box.copy()
    for symbol, (_, values) in comparison.ranges.items():
        old, limit = older.box[symbol], limits.get(symbol)
        box[symbol] = old.join(values) if limit is None else old.widen(values, thresholds, limit)
    rows = {terms: low for terms, low in comparison.rows[0].items() if comparison.bounds[terms][1] >= low}
    if round < LAST_ROUND:
        is_open = round < _OPEN_ROUNDS
        for terms in comparison.bounds:
            if len(terms) > 1 and terms not in rows:
                low = _new_bound(comparison, terms, box, is_open)
                if low is not None and older.entails(terms, low) and newer.entails(terms, low):
                    rows[terms] = low
        if round == 0 or comparison.pivot() is not None:
            bridges = [
                row for row in comparison.bridges(limits) if older.entails(*row) and newer.entails(*row)
            ]
            comparison.add_bridges(rows, bridges)
    return comparison.assemble(box, rows)


def _new_bound(comparison: Comparison, terms: Terms, box: Box, is_open: bool) -> int | None:
    """A bound that is likely to last, in a direction where the older space has no row that does."""
    before, after = comparison.bounds[terms]
    low = comparison.weakest_stated(terms)
    step = max([abs(factor) for _, factor in terms])
    plain = is_hint(terms, low, box)
    if terms not in comparison.rows[0]:
        if after >= before and abs(low) < HUGE and (plain or (is_open and box_lowest(box, terms) < low)):
            return low
        guarded = terms in comparison.rows[1] and box_lowest(comparison.sides[1].box, terms) >= low
        if guarded and plain and is_open:
            return low
    # The thresholds of a relation: x < y, x <= y and x <= y + 1.
    stated = terms in comparison.rows[0] or terms in comparison.rows[1]
    if low >= -step and is_hint(terms, 0, box) and (stated or steepness(terms, box) == 1):
        return min(low, step)
    return None


def includes(larger: Space, smaller: Space, rows: Rows) -> bool:
    """Whether `smaller` is within the box of `larger` and meets `rows`."""
    own = larger.box
    for symbol, values in smaller.box.items():
        allowed = own.get(symbol)
        if allowed is values:
            continue
        if allowed is None:
            return False
        if not allowed.includes(values) and not allowed.includes(smaller.tight_range(of_symbol(symbol))):
            return False
    return all(smaller.entails(terms, low) for terms, low in rows.items())
