"""Hides numbers from a callee behind symbols of their own, so that more calls have the same input.

That is sound whatever the callee does with them, and what it leaves alone comes back as it was.
"""

from __future__ import annotations

from collections.abc import Set
from math import gcd

from boundwise.memory.block import Block
from boundwise.memory.joining import SIZES
from boundwise.memory.slots import BYTE
from boundwise.memory.state import State
from boundwise.memory.values import ANY_OFFSET, FLAG, FREED, UNSET, Number, Plain, Pointer, Rewrite
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, Symbol, scale

Veils = dict[Symbol, Form]
"""What each of those symbols stands for."""


def _veil(caller: State, form: Form, values: Range, veils: Veils) -> Linear:
    veil = caller.numbers.fresh(values)
    assert isinstance(veil, Linear)
    veils[veil.terms[0][0]] = form
    return veil


def _is_within(state: State, value: Number, limits: Range) -> bool:
    """On a path that did not make the block, the forms in it mean nothing, and may exceed their types."""
    numbers = state.numbers
    return limits.includes(numbers.range_of(value)) or limits.includes(numbers.tight_range(value))


def veiled(caller: State, block: Block, fields: Set[str], veils: Veils) -> Block:
    """The block with a symbol of any value in each integer field but the `fields`."""
    cells = None
    for at, name in block.shape.layout.field_names.items() if not block.shape.multiple else ():
        slot, value = block.cells.get(at, (BYTE, UNSET))
        if (
            name not in fields
            and slot.integers is not None
            and isinstance(value, int | Linear | Range)
            and _is_within(caller, value, slot.integers)
        ):
            cells = cells or block.cells.copy()
            cells[at] = (slot, _veil(caller, caller.named(value), slot.integers, veils))
    return block if cells is None else block.holding(cells, block.tracks, block.texts)


class Untying(Rewrite):
    """Leaves of each size, offset and null flag its sign, its unit, and which of the others equal it.

    It also forgets where freed memory was freed.
    """

    def __init__(self, caller: State, veils: Veils) -> None:
        self._caller = caller
        self._veils = veils
        self._known: dict[Linear, Form] = {}

    def number(self, number: Number) -> Number:
        if not isinstance(number, Linear):
            return number
        if number not in self._known:
            values = self._caller.numbers.range_of(number)
            wide = next((each for each in (FLAG, SIZES, ANY_OFFSET) if each.includes(values)), None)
            if wide is None:
                return number
            unit = gcd(number.constant, *[factor for _, factor in number.terms])
            part = Linear(tuple([(s, factor // unit) for s, factor in number.terms]), number.constant // unit)
            self._known[number] = scale(_veil(self._caller, part, wide, self._veils), unit)
        return self._known[number]

    def plain(self, value: Plain) -> Plain:
        return super().plain(value) if isinstance(value, Pointer) else value

    def targets(self, targets: tuple[str, ...]) -> tuple[str, ...]:
        return (FREED, *targets[1:]) if targets and targets[0].startswith(FREED) else targets


def untied(caller: State, block: Block, veils: Veils) -> Block:
    """A block without pointers keeps its forms: a string's length must stay below its size."""
    return block.rewritten(Untying(caller, veils)) if block.references() else block
