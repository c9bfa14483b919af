"""Puts what is known about named symbols the way a person would write it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import permutations

from boundwise.numeric.blocks import symbols_of
from boundwise.numeric.box import Box, box_lowest
from boundwise.numeric.image import project
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, Symbol, Terms, add, from_factors, of_symbol, subtract
from boundwise.numeric.product import Numbers
from boundwise.numeric.rows import HUGE, Row, Rows, factor_of, is_comparison, negated, primitive, strengthen
from boundwise.numeric.simplex import Simplex
from boundwise.numeric.space import Space

_MOST_FACTS = 8
_MOST_CANDIDATES = 60
_MOST_TERMS = 4
_PLAIN_FACTOR = 16
_PAIRED_SYMBOLS = 8
_LARGE = 1 << 26
_NEAR_LIMIT = 4


@dataclass(frozen=True, slots=True)
class Description:
    """`facts` are C expressions over mathematical integers; `chained` says the same in fewer words."""

    facts: tuple[str, ...]
    chained: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class _Comparison:
    """`left <= right`, or `left == right`."""

    left: Form
    right: Form
    equal: bool = False


def spell(form: Form, names: Mapping[Symbol, str]) -> str:
    if isinstance(form, int):
        return str(form)
    parts = [
        (factor < 0, names[symbol] if abs(factor) == 1 else f"{abs(factor)} * {names[symbol]}")
        for symbol, factor in form.terms
    ]
    if form.constant:
        parts.append((form.constant < 0, str(abs(form.constant))))
    parts.sort(key=lambda part: part[0])
    text = "-" * parts[0][0] + parts[0][1]
    return text + "".join([f" {'-' if negative else '+'} {part}" for negative, part in parts[1:]])


def spell_fact(form: Form, names: Mapping[Symbol, str]) -> str:
    """`form >= 0` as a comparison."""
    if isinstance(form, int):
        return f"0 <= {form}"
    return _spell_chain([_comparison(primitive(form.terms, -form.constant), False)], names)


def describe(
    numbers: Numbers,
    names: Mapping[Symbol, str],
    types: Mapping[Symbol, Range],
    *,
    focus: Symbol | None = None,
) -> Description:
    """The telling facts about the named symbols; with `focus`, those that bound that one."""
    known = numbers.space
    named = {symbol for symbol in names if symbol in known.box}
    if focus is not None:
        block = known.blocks.get(focus)
        named &= {focus, *(block.symbols if block else ())}
    space = project(known, known.blocks.keys() - named, True)
    ranges = {symbol: known.tight_range(of_symbol(symbol)) for symbol in sorted(named)}
    # A symbol of no given type is taken to have one far wider than its values.
    limits = {
        symbol: types.get(symbol) or Range(values.low - HUGE, values.high + HUGE)
        for symbol, values in ranges.items()
    }
    rows, equal = _essential(_candidates(space, ranges, limits, focus), limits, focus)
    if focus is not None:
        rows = _bounding(rows, equal, focus)
    comparisons = [_comparison(row, row[0] in equal, focus) for row in rows.items()][:_MOST_FACTS]
    chains = _chains(comparisons)
    return Description(
        tuple([_spell_chain([comparison], names) for chain in chains for comparison in chain]),
        tuple([_spell_chain(chain, names) for chain in chains]),
    )


def _candidates(space: Space, ranges: Box, limits: Box, focus: Symbol | None) -> Rows:
    rows: Rows = {}
    terms: Terms
    for symbol, values in ranges.items():
        for terms, low in ((((symbol, 1),), values.low), (((symbol, -1),), -values.high)):
            if not values.stride or not _echoes_type(low):
                rows[terms] = low
    for block in space.blocks_of(ranges):
        found = list(block.key)
        # Plain differences may be implied by rows that are too ugly to show.
        for first, second in permutations(block.symbols, 2):
            if len(block.symbols) <= _PAIRED_SYMBOLS or focus in (first, second):
                difference = tuple(sorted([(first, 1), (second, -1)]))
                low = space.lowest(difference)
                if abs(low) <= 1 and low > box_lowest(ranges, difference):
                    found.append((difference, low))
        for terms, low in found:
            equal = block.rows.get(negated(terms)) == -low
            if _is_readable(terms, low, equal) and all(ranges[symbol].stride for symbol, _ in terms):
                strengthen(rows, terms, low)
    return {
        terms: low for terms, low in rows.items() if low > box_lowest(limits, terms) or negated(terms) in rows
    }


def _echoes_type(bound: int) -> bool:
    """Whether the bound is next to a large power of two, as what is derived from a type's limit is."""
    size = abs(bound) + _NEAR_LIMIT
    return size >= _LARGE and size - (1 << (size.bit_length() - 1)) <= 2 * _NEAR_LIMIT


def _is_readable(terms: Terms, low: int, equal: bool) -> bool:
    largest = max([abs(factor) for _, factor in terms])
    scaled = sum([abs(factor) > 1 for _, factor in terms])
    if len(terms) > _MOST_TERMS or abs(low) >= _LARGE:
        return False
    # A slack comparison such as `x <= y + 58` is an accident of the ranges, more often than not.
    if not equal and low < -_PLAIN_FACTOR and (largest > 1 or is_comparison(terms)):
        return False
    return largest <= _PLAIN_FACTOR and scaled <= (2 if equal else 1 if len(terms) == 2 else 0)


def _effort(row: Row) -> tuple[int, int, Row]:
    """How hard a row is to read. A large constant counts for more than a second name."""
    terms, low = row
    size = sum([1 if abs(factor) == 1 else 3 for _, factor in terms])
    return size + (2 if abs(low) > 1 else 0), abs(low), row


def _essential(rows: Rows, limits: Box, focus: Symbol | None) -> tuple[Rows, set[Terms]]:
    """Leaves out each row that the types and the other rows imply, the hardest to read first.

    Also gives the terms that are equal to their bound; of these, one side is among the rows.
    """
    rows = dict(sorted(rows.items(), key=_effort)[:_MOST_CANDIDATES])
    symbols = symbols_of(rows)
    simplex = Simplex(symbols, [limits[symbol] for symbol in symbols], rows)
    if not simplex.feasible:
        return {}, set()
    equal = {terms for terms, low in rows.items() if rows.get(negated(terms)) == -low}
    # Among rows that imply each other, those about the focus are the last to go.
    about_focus = {terms for terms in rows for symbol, _ in terms if symbol == focus}
    trials = sorted(rows.items(), key=lambda row: row[0] not in about_focus)
    for terms, low in reversed(trials):
        if terms not in equal:
            if simplex.drop_if_implied(terms, low):
                del rows[terms]
        elif terms[0][1] > 0:
            opposite = negated(terms)
            del rows[opposite]
            rest = {other: bound for other, bound in rows.items() if other in equal and other != terms}
            rest |= {negated(other): -bound for other, bound in rest.items()}
            rest.pop(opposite, None)
            others = Simplex(symbols, [limits[symbol] for symbol in symbols], rest)
            if others.lowest(terms) >= low and others.lowest(opposite) >= -low:
                del rows[terms]
    return rows, equal


def _bounding(rows: Rows, equal: set[Terms], focus: Symbol) -> Rows:
    """The rows about the focus, and the short ones that carry its bounds on from there."""
    chosen = {terms for terms in rows if factor_of(terms, focus)}
    # A symbol, and whether it is its lower bounds that matter.
    wanted = [(symbol, factor < 0) for terms in sorted(chosen - equal) for symbol, factor in terms]
    wanted += [
        (symbol, lower) for terms in sorted(chosen & equal) for symbol, _ in terms for lower in (False, True)
    ]
    for symbol, lower in wanted:
        for terms in rows:
            factor = factor_of(terms, symbol)
            if factor and (factor > 0) == lower and len(terms) <= 2 and terms not in chosen:
                chosen.add(terms)
                wanted += [(other, weight < 0) for other, weight in terms if other != symbol]
    return {terms: low for terms, low in rows.items() if terms in chosen}


def _comparison(row: Row, equal: bool, focus: Symbol | None = None) -> _Comparison:
    terms, low = row
    if equal:
        # The subject stands alone on the left if it can: the focus, or else the newest symbol.
        def rank(term: tuple[Symbol, int]) -> tuple[bool, bool, bool, Symbol]:
            alone = sum([factor * term[1] > 0 for _, factor in terms]) == 1
            return term[0] == focus, abs(term[1]) == 1, alone, term[0]

        if max(terms, key=rank)[1] > 0:
            terms, low = negated(terms), -low
    left = from_factors({symbol: -factor for symbol, factor in terms if factor < 0}, 0)
    right = from_factors({symbol: factor for symbol, factor in terms if factor > 0}, 0)
    if isinstance(left, int) or (low > 0 and not equal and isinstance(right, Linear)):
        return _Comparison(add(left, low), right, equal)
    return _Comparison(left, add(right, -low), equal)


def _link(left: Form, right: Form) -> tuple[Form, str]:
    """Writes `x + 1 <= y` as `x < y`."""
    if isinstance(left, Linear) and isinstance(right, Linear) and left.constant == 1:
        return add(left, -1), "<"
    return left, "<="


def _spell_chain(chain: list[_Comparison], names: Mapping[Symbol, str]) -> str:
    if chain[0].equal:
        return f"{spell(chain[0].left, names)} == {spell(chain[0].right, names)}"
    last, sign = _link(chain[0].left, chain[0].right)
    text = spell(last, names)
    last = chain[0].right
    text += f" {sign} {spell(last, names)}"
    for comparison in chain[1:]:
        sign, last = _continuation(last, comparison) or ("<=", comparison.right)
        text += f" {sign} {spell(last, names)}"
    return text


def _continuation(last: Form, comparison: _Comparison) -> tuple[str, Form] | None:
    """How a chain that ends in `last` goes on with the comparison, if it can."""
    offset = subtract(last, comparison.left)
    if comparison.equal or isinstance(last, int) or not isinstance(offset, int):
        return None
    right = add(comparison.right, offset)
    if isinstance(right, Linear) and right.constant == -1:
        return "<", add(right, 1)
    return "<=", right


def _chains(comparisons: list[_Comparison]) -> list[list[_Comparison]]:
    """Covers the comparisons with chains, the longest first."""

    def longest(chain: list[_Comparison], last: Form, rest: list[_Comparison]) -> list[_Comparison]:
        best = chain
        for comparison in () if chain[0].equal else rest:
            step = _continuation(last, comparison)
            if step is not None:
                others = [other for other in rest if other is not comparison]
                best = max(best, longest([*chain, comparison], step[1], others), key=len)
        return best

    chains = []
    while comparisons:
        options = [
            longest([first], first.right, [other for other in comparisons if other is not first])
            for first in comparisons
        ]
        chains.append(max(options, key=len))
        comparisons = [comparison for comparison in comparisons if comparison not in chains[-1]]
    return chains
