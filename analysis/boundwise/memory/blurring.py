"""Forgets the contents of arrays that hold mere data, such as key material or samples."""

from __future__ import annotations

from boundwise.memory import bulk
from boundwise.memory.block import Block, Fill
from boundwise.memory.state import State
from boundwise.memory.values import Unset, Value
from boundwise.numeric.floats import FloatRange
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear

_WIDE = 1 << 20


def _is_data(state: State, value: Value | None, width: int) -> bool:
    """Whether the value is too widely spread to say anything of use."""
    if isinstance(value, Unset):
        value = value.value
    if isinstance(value, FloatRange):
        return value.high - value.low == float("inf")
    if not isinstance(value, Linear | Range):
        return False
    values = state.numbers.range_of(value)
    return values.high - values.low >= min(_WIDE, (1 << width) - 1)


def blurred(state: State, block: Block, always: bool) -> Block:
    """The block with unknown contents in each array of numbers that holds some data, or `always`."""
    if (
        block.shape.readonly
        or block.texts
        or not isinstance(block.size, int)
        or not (block.cells or block.tracks)
    ):
        return block
    layout = block.shape.layout
    arrays = {
        places
        for places, track in block.tracks.items()
        if always or _is_data(state, track.value, places.slot.width)
    }
    for at, (slot, value) in block.cells.items():
        if always or (not isinstance(value, int) and _is_data(state, value, slot.width)):
            arrays.add(layout.fold_one(at, slot))
    spans = {
        (places.first // 8, min(places.end // 8, block.size))
        for places in arrays
        if places.is_dense and not places.slot.is_pointer
    }
    for start, end in sorted(spans):
        holds_pointer = any(
            slot.is_pointer and 8 * start <= at < 8 * end for at, (slot, _) in block.cells.items()
        )
        if not holds_pointer and not any(places.slot.is_pointer for places in block.tracks):
            if bulk.is_initialised(state, bulk.Run(block, 0, start), end - start):
                block = (
                    bulk.forget(state, block, start, end)
                    if end - start < block.size
                    else block.refilled(Fill.UNKNOWN)
                )
    return block
