"""Guesses the invariant of the structs that an entry is given, from what its checks need of them.

An index that a struct holds, as `ctx->used`, is changed by loops and calls, after which no need over
its first value can be found. So the entry is analysed once more, supposing what its first accesses need.
The guess is only a requirement like any other: all that follows from it is proved anew.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from boundwise.interpreter.activation import Activation
from boundwise.interpreter.inputs import Inputs
from boundwise.numeric.linear import Linear, Symbol, Terms, from_factors, lowest_terms
from boundwise.numeric.product import Numbers

_SMALL = 1 << 20


class Supposition(NamedTuple):
    """`terms + constant >= 0`, over the names of the input, which unlike its symbols outlast one analysis."""

    terms: tuple[tuple[str, int], ...]
    constant: int


def _is_stored(symbol: Symbol, inputs: Inputs) -> bool:
    return symbol not in inputs.arguments and symbol not in inputs.nulls and symbol not in inputs.lengths


def _is_plain(need: Linear, inputs: Inputs) -> bool:
    """Whether it bounds a stored number by a constant, or compares some number with a length."""
    if len(need.terms) == 1:
        return _is_stored(need.terms[0][0], inputs) and abs(need.constant) < _SMALL
    if any(symbol in inputs.nulls for symbol, _ in need.terms):
        # A requirement can say of a null flag only that it is zero.
        return False
    signs = sorted((factor, symbol in inputs.lengths) for symbol, factor in need.terms)
    return signs == [(-1, False), (1, True)] and -1 <= need.constant <= 0


def _at_sentinel(need: Linear, run: Activation) -> Linear:
    """Moves a bound to a nearby value that the code tests for, as in `if (used == SIZE) flush()`."""
    if len(need.terms) > 1:
        return need
    ((symbol, factor),) = need.terms
    lows, highs = run.hints.get(symbol, (set(), set()))
    tested = [-factor * value for value in lows & highs]
    near = [each for each in tested if need.constant // 2 < each <= 2 * need.constant + 1]
    return Linear(
        need.terms, min(near, key=lambda each: (abs(each - need.constant), each), default=need.constant)
    )


def guess(run: Activation, inputs: Inputs, start: Numbers) -> list[Supposition]:
    """Nothing, unless some stored number is needed for a check that stays open or has too strong a need."""
    failures = run.findings.failures.values()
    needs = [
        lowest_terms(Linear(terms, constant))
        for each in failures
        for (terms, _), constant in each.needs.items()
    ]
    wishes = list(run.wishes)
    weakest: dict[Terms, int] = {}
    for need in [_at_sentinel(each, run) for each in needs + wishes if _is_plain(each, inputs)]:
        weakest[need.terms] = max(need.constant, weakest.get(need.terms, need.constant))
    troubled = wishes + [
        need
        for need in needs
        if need.constant < weakest.get(need.terms, need.constant + (len(need.terms) > 1))
    ]
    stored = {symbol for terms in weakest for symbol, _ in terms if _is_stored(symbol, inputs)}
    if not any(symbol in stored for need in troubled for symbol, _ in need.terms):
        return []
    together = start.copy()
    if not all(together.assume(Linear(*each)) for each in weakest.items()):
        return []
    return [
        Supposition(tuple((inputs.names[symbol], factor) for symbol, factor in terms), constant)
        for terms, constant in sorted(weakest.items())
    ]


def restated(suppositions: Iterable[Supposition], inputs: Inputs) -> list[Linear]:
    symbols = {name: symbol for symbol, name in inputs.names.items()}
    forms = [
        from_factors({symbols[name]: factor for name, factor in terms}, constant)
        for terms, constant in suppositions
    ]
    return [form for form in forms if isinstance(form, Linear)]
