"""What a join would lose, kept as conditional facts where some value tells its sides apart.

After `for (i = 0; i < n; i++) last = i;`, `last < n` holds only if the loop ran, that is, if `i != 0`.
"""

from __future__ import annotations

from boundwise.numeric.conditions import Implication
from boundwise.numeric.hull import Comparison
from boundwise.numeric.linear import Linear, Terms
from boundwise.numeric.rows import is_near, negated

_MOST_CASES = 6


def lost_cases(comparison: Comparison) -> list[Implication]:
    """The plain bounds of one side that the other is far from meeting. Nearer ones become bridges."""
    lost = sorted(
        [
            (len(terms), terms, max(bounds), int(bounds[1] > bounds[0]))
            for terms, bounds in comparison.bounds.items()
            if len(terms) <= 2 and is_near(terms, max(bounds)) and not is_near(terms, bounds[0] - bounds[1])
        ]
    )
    witness = _separator(comparison) if lost else None
    if witness is None:
        return []
    guard, zero_side = witness
    # Where a counter is still at its start so is all else, which is seldom of use. A flag is different.
    if (
        comparison.bounds[guard.terms][1 - zero_side]
        != -comparison.bounds[negated(guard.terms)][1 - zero_side]
    ):
        lost = [entry for entry in lost if entry[3] != zero_side]
    return [
        Implication(guard, side == zero_side, Linear(terms, -low))
        for _, terms, low, side in lost
        if terms not in (guard.terms, negated(guard.terms))
    ][:_MOST_CASES]


def _separator(comparison: Comparison) -> tuple[Linear, int] | None:
    """The plainest form that is zero on one side and positive on the other, and the former side."""
    found: list[tuple[int, Terms, int, int]] = []
    for terms, bounds in comparison.bounds.items():
        if bounds[0] != bounds[1] and len(terms) <= 2:
            side = int(bounds[1] < bounds[0])
            opposite = comparison.bounds.get(negated(terms))
            if opposite is not None and opposite[side] == -bounds[side]:
                found.append((len(terms), terms, bounds[side], side))
    if not found:
        return None
    _, terms, value, side = min(found)
    return Linear(terms, -value), side
