"""Symbolic upper bounds of a form, over a chosen set of symbols."""

from __future__ import annotations

from collections.abc import Set

from boundwise.numeric.image import Image
from boundwise.numeric.linear import Form, Linear, Symbol, Terms, subtract
from boundwise.numeric.rows import HUGE, factor_of
from boundwise.numeric.space import Space


def symbolic_upper_bounds(space: Space, form: Linear, over: Set[Symbol]) -> list[Form]:
    """Those that no other one improves on come first, and among them the simplest."""
    own = tuple([term for term in form.terms if term[0] in over])
    directions = {own, *_projected_directions(space, form, over), *_stated_directions(space, form, over)} - {
        ()
    }
    bounds = []
    for terms in sorted(directions):
        slack = subtract(Linear(terms, 0), form)
        constant = -slack if isinstance(slack, int) else -space.lowest(slack.terms) - slack.constant
        if min(abs(constant), abs(constant - form.constant)) < HUGE:
            bounds.append(Linear(terms, constant))

    def at_most(left: Linear, right: Linear) -> bool:
        gap = subtract(right, left)
        return gap >= 0 if isinstance(gap, int) else space.entails(gap.terms, -gap.constant)

    def rank(bound: Linear) -> tuple[int, bool, int, int]:
        better = sum([at_most(other, bound) and not at_most(bound, other) for other in bounds])
        falls = all(factor < 0 for _, factor in bound.terms)
        return better, falls, len(bound.terms), abs(bound.constant)

    return [*sorted(bounds, key=rank)]


def _stated_directions(space: Space, form: Linear, over: Set[Symbol]) -> list[Terms]:
    """What a row bounds one of the form's symbols by. A projection drops it where the box is tighter."""
    found: list[Terms] = []
    for symbol, factor in form.terms:
        block = space.blocks.get(symbol) if symbol not in over else None
        for terms in block.rows if block else ():
            rest = [term for term in terms if term[0] != symbol]
            if factor_of(terms, symbol) == -1 and factor > 0 and all(each in over for each, _ in rest):
                found += [((each, factor * own),) for each, own in rest if own > 0]
    return found


def _projected_directions(space: Space, form: Linear, over: Set[Symbol]) -> list[Terms]:
    symbols = [symbol for symbol, _ in form.terms]
    near = {*symbols, *[symbol for block in space.blocks_of(symbols) for symbol in block.symbols]}
    target = max(near) + 1
    local = Space({symbol: space.box[symbol] for symbol in near}, {})
    for related in space.blocks_of(symbols):
        local.install(related)
    keep = {symbol for symbol in near if symbol in over}
    block = Image(local, {target: form}, keep, frozenset(), True).space.blocks.get(target)
    found = []
    for terms in block.rows if block else ():
        weight = -factor_of(terms, target)
        if weight > 0:
            # A fractional factor is rounded up; the constant is worked out afterwards in any case.
            rounded = [(symbol, -(-factor // weight)) for symbol, factor in terms if symbol != target]
            found.append(tuple([term for term in rounded if term[1]]))
    return found
