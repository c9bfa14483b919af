"""Bounds a loop's sums by the number of its rounds times the most that one round adds.

Widening finds such a bound only if the first rounds add as much as any, which a filter's taps do not.
"""

from __future__ import annotations

from boundwise.memory.state import State
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear, subtract


def with_origins(head: State) -> State:
    """The head with a copy of each integer temp, which keeps its symbols alive on every path."""
    state = head.copy()
    state.temps.update(
        {f"\\old {name}": form for name, form in head.temps.items() if isinstance(form, Linear)}
    )
    return state


def _values(states: list[State], name: str, base: Linear | None = None) -> Range | None:
    """The range of the temp in any of the states, less `base`."""
    found = None
    for state in states:
        value, numbers = state.temps.get(name), state.numbers
        if base is not None:
            known = numbers.symbols()
            if not isinstance(value, Linear) or any(symbol not in known for symbol, _ in base.terms):
                return None
            value = subtract(value, base)
        if not isinstance(value, int | Linear | Range):
            return None
        values = numbers.tight_range(value)
        found = values if found is None else found.join(values)
    return found


def with_bounded_sums(head: State, entering: list[State], back: list[State]) -> State | None:
    """The head with narrower sums, if any is found.

    `head` must include `entering` and `back`, which one round has made of it `with_origins`. Symbols keep
    their values, so a temp's form in `back` less that in `head` is what any round adds. A counter that
    every round moves the same way cannot leave its range, which bounds the number of rounds.
    """
    back = [state for state in back if not state.doomed]
    changes: list[tuple[Linear, Range, Range]] = []
    counts = []
    for name, form in head.temps.items():
        if not isinstance(form, Linear):
            continue
        first, step = _values(entering, name), _values(back, name, form)
        if first is not None and step is not None:
            changes.append((form, first, step))
            values = head.numbers.tight_range(form)
            if step.low > 0:
                counts.append((values.high - first.low) // step.low)
            elif step.high < 0:
                counts.append((first.high - values.low) // -step.high)
    if not counts:
        return None
    rounds, result, narrowed = max(min(counts), 0), head.copy(), False
    for form, first, step in changes:
        reach = Range(first.low + rounds * min(step.low, 0), first.high + rounds * max(step.high, 0))
        values = head.numbers.tight_range(form)
        if values.low < reach.low or reach.high < values.high:
            if not result.numbers.restrict(form, reach):
                return None
            narrowed = True
    return result if narrowed else None
