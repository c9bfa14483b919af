"""Symbols that only one side of a join or an inclusion knows.

The other side does not care what they are, so it may be given any values for them. A row about such a
symbol holds there if it does for one choice of these values, the witnesses.
"""

from __future__ import annotations

from collections.abc import Set

from boundwise.numeric.box import evaluate
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, Symbol, add, of_symbol, scale, substitute
from boundwise.numeric.rows import Row, Rows, factor_of
from boundwise.numeric.space import Space


def rows_about(space: Space, symbols: Set[Symbol]) -> list[Row]:
    return [
        row
        for block in space.blocks_of(symbols)
        for row in block.key
        if any(symbol in symbols for symbol, _ in row[0])
    ]


def extensible_rows(owner: Space, other: Space, private: Set[Symbol]) -> Rows:
    """The rows of `owner` about its `private` symbols that `other` can be extended to meet."""
    rows = rows_about(owner, private)
    witnesses: dict[Symbol, Form] = {}
    waiting = {symbol for symbol in private if symbol in owner.blocks}
    kept: Rows = {}
    for symbol in sorted(waiting):
        waiting.remove(symbol)
        ready = [
            row
            for row in rows
            if factor_of(row[0], symbol) and waiting.isdisjoint([name for name, _ in row[0]])
        ]
        values = owner.box[symbol]
        forms = [substitute(Linear(terms, -low), witnesses) for terms, low in ready]
        candidates: list[Form] = [values.low, values.high]
        for form, (terms, _) in zip(forms, ready, strict=True):
            factor = factor_of(terms, symbol)
            if abs(factor) == 1:
                candidates.append(add(scale(form, -factor), of_symbol(symbol)))
        best: list[Row] | None = None
        for candidate in candidates:
            if _within(other, candidate, values):
                met = [
                    row
                    for row, form in zip(ready, forms, strict=True)
                    if _holds(other, substitute(form, {symbol: candidate}))
                ]
                if best is None or len(met) > len(best):
                    best, witnesses[symbol] = met, candidate
                if len(met) == len(ready):
                    break
        kept.update(best or ())
    return kept


def _within(space: Space, form: Form, values: Range) -> bool:
    return values.includes(space.tight_range(form) if isinstance(form, Linear) else evaluate({}, form))


def _holds(space: Space, form: Form) -> bool:
    return form >= 0 if isinstance(form, int) else space.entails(form.terms, -form.constant)
