"""Linear inequalities, and the measures that say which are worth keeping.

A row says `terms >= low`. A stored row has two or more terms, whose factors have no common divisor.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import gcd

from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Symbol, Terms

Row = tuple[Terms, int]
Rows = dict[Terms, int]

# A factor beyond this, counted in strides, makes a row steep.
GENTLE_FACTOR = 8
# A constant from here on comes from the limits of a type rather than from the program.
HUGE = 1 << 30
_NEAR = 64
_FAR = 1 << 20


def negated(terms: Terms) -> Terms:
    return tuple([(symbol, -factor) for symbol, factor in terms])


def primitive(terms: Terms, low: int) -> Row:
    """Divides by the common factor, which over the integers rounds the bound up."""
    common = 0
    for _, factor in terms:
        if factor == 1 or factor == -1:
            return terms, low
        common = gcd(common, factor)
    if common < 2:
        return terms, low
    return tuple([(symbol, factor // common) for symbol, factor in terms]), -(-low // common)


def weighted_sum(left: Terms, left_weight: int, right: Terms, right_weight: int) -> Terms:
    factors = dict(left) if left_weight == 1 else {symbol: factor * left_weight for symbol, factor in left}
    for symbol, factor in right:
        total = factors.get(symbol, 0) + factor * right_weight
        if total:
            factors[symbol] = total
        else:
            del factors[symbol]
    return tuple(sorted(factors.items()))


def combine(left: Row, left_weight: int, right: Row, right_weight: int) -> Row:
    """The sum of two rows under positive weights."""
    common = gcd(left_weight, right_weight)
    left_weight //= common
    right_weight //= common
    terms = weighted_sum(left[0], left_weight, right[0], right_weight)
    return primitive(terms, left[1] * left_weight + right[1] * right_weight)


def factor_of(terms: Terms, wanted: Symbol) -> int:
    for symbol, factor in terms:
        if symbol == wanted:
            return factor
    return 0


def strengthen(rows: Rows, terms: Terms, low: int) -> None:
    known = rows.get(terms)
    if known is None or known < low:
        rows[terms] = low


def is_octagonal(terms: Terms) -> bool:
    return len(terms) == 2 and abs(terms[0][1]) == 1 and abs(terms[1][1]) == 1


def equalities(rows: Mapping[Terms, int]) -> list[Row]:
    """The rows that hold with equality because their opposite is there too, one of each pair."""
    return [
        (terms, low) for terms, low in rows.items() if terms[0][1] > 0 and rows.get(negated(terms)) == -low
    ]


def steepness(terms: Terms, box: Mapping[Symbol, Range]) -> int:
    """The largest factor; in strides if that is less, so that `offset <= 24 * n` can count as 1."""
    largest = max([abs(factor) for _, factor in terms])
    if largest == 1:
        return 1
    steps = [abs(factor) * (box[symbol].stride or 1) for symbol, factor in terms]
    return min(largest, max(steps) // gcd(*steps))


def is_comparison(terms: Terms) -> bool:
    """Whether the row has symbols on both sides."""
    rising = terms[0][1] > 0
    for _, factor in terms:  # noqa: SIM110 (a generator is three times slower here)
        if (factor > 0) != rising:
            return True
    return False


def is_near(terms: Terms, low: int) -> bool:
    """Whether the constant is small beside the factors."""
    return abs(low) <= _NEAR or abs(low) <= _NEAR * max([abs(factor) for _, factor in terms])


def is_hint(terms: Terms, low: int, box: Mapping[Symbol, Range]) -> bool:
    """Whether the row is plain enough to keep while the box implies it: it may outlast a widening."""
    return len(terms) <= 3 and is_comparison(terms) and is_near(terms, low) and steepness(terms, box) <= 2


def is_telling(terms: Terms, low: int, box_low: int) -> bool:
    """Whether a derived row says more than that a corner of the box, far out, is empty."""
    if low <= box_low:
        return False
    if low >= 0 or is_near(terms, low):
        return True
    if not is_comparison(terms):
        return -low < HUGE or is_octagonal(terms)
    return len(terms) == 2 and -low < min(_FAR, 16 * (low - box_low))


def complexity(row: Row, box: Mapping[Symbol, Range]) -> tuple[bool, int, int, Row]:
    """A total order, with the rows that a person would write first."""
    terms, low = row
    steep = steepness(terms, box)
    return steep > GENTLE_FACTOR or abs(low) >= HUGE, len(terms) + steep, abs(low), row


def components(rows: Iterable[Row]) -> list[Rows]:
    """Splits rows into groups that share no symbol."""
    groups: list[tuple[set[Symbol], Rows]] = []
    for terms, low in rows:
        symbols = {symbol for symbol, _ in terms}
        home: tuple[set[Symbol], Rows] | None = None
        for group in groups:
            if symbols.isdisjoint(group[0]):
                continue
            if home is None:
                home = group
            else:
                home[0].update(group[0])
                home[1].update(group[1])
                group[0].clear()
        if home is None:
            groups.append((symbols, {terms: low}))
        else:
            home[0].update(symbols)
            home[1][terms] = low
    return [members for symbols, members in groups if symbols]
