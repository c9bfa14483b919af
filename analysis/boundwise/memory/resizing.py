"""The contents of a block that `realloc` has moved."""

from __future__ import annotations

from boundwise.memory import bulk
from boundwise.memory.block import Block, Fill, Shape, Track
from boundwise.memory.joining import blend
from boundwise.memory.reading import at_most, is_written
from boundwise.memory.state import State
from boundwise.memory.values import Unset
from boundwise.memory.writing import add_to_track
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form


def _moved(state: State, shape: Shape, size: Form, old: Block) -> Block:
    numbers = state.numbers
    shape = shape._replace(layout=old.shape.layout.repeated(None))
    if old.shape.shared or old.shape.strings:
        return Block(shape, size, Fill.UNKNOWN_OR_UNSET)
    texts = {
        start: text
        for start, text in old.texts.items()
        if text.nul is not None and at_most(numbers, text.nul, size, 1)
    }
    # A track counts as written only as far as the old block went.
    tracks = {
        places: track if at_most(numbers, track.filled, old.size) else Track(track.value, places.first // 8)
        for places, track in old.tracks.items()
    }
    if at_most(numbers, size, old.size):
        return Block(shape, size, old.fill, old.cells, tracks, texts)
    # So does a cell, which an earlier shrinking may have left behind.
    cells = {
        at: (slot, value)
        if isinstance(value, Unset) or at_most(numbers, at // 8 + slot.size, old.size)
        else (slot, Unset(value))
        for at, (slot, value) in old.cells.items()
    }
    if old.fill >= Fill.UNSET:
        return Block(shape, size, old.fill, cells, tracks, texts)
    # The old fill is one of the values of the part that is kept.
    for tile in shape.layout.tiles(0, numbers.range_of(old.size).high):
        if not is_written(numbers, old, tile, old.size):
            add_to_track(
                numbers, tracks, tile, tile.slot.zero if old.fill == Fill.ZERO else tile.slot.anything
            )
    block = Block(shape, size, Fill.UNKNOWN_OR_UNSET, cells, tracks, texts)
    held = [value for _, value in old.cells.values()] + [track.value for track in tracks.values()]
    if any(isinstance(value, Unset) for value in held):
        return block
    return bulk.mark_written(state, block, 0, old.size.low if isinstance(old.size, Range) else old.size)


def resized(
    state: State, shape: Shape, size: Form, sources: list[Block], maybe_none: bool, wild: bool
) -> Block:
    """A block of `size` bytes that starts as one of `sources` does."""
    options = [_moved(state, shape, size, old) for old in sources]
    if wild:
        options.append(Block(shape, size, Fill.UNKNOWN_OR_UNSET))
    if maybe_none or not options:
        options.append(Block(shape, size, Fill.UNSET))
    block = options[0]
    for other in options[1:]:
        block = blend(state, block, other, False)
    return block
