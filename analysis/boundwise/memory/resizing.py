"""The contents of a block that `realloc` has moved."""

from __future__ import annotations

from boundwise.memory import bulk
from boundwise.memory.block import Block, Fill, Shape, Track
from boundwise.memory.joining import blend
from boundwise.memory.reading import at_most
from boundwise.memory.state import State
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form


def _moved(state: State, shape: Shape, size: Form, old: Block) -> Block:
    numbers = state.numbers
    shape = shape._replace(layout=old.shape.layout.repeated(None))
    if old.shape.shared:
        return Block(shape, size, Fill.UNKNOWN_OR_UNSET)
    texts = {
        start: text
        for start, text in old.texts.items()
        if text.nul is not None and at_most(numbers, text.nul, size, 1)
    }
    # A track counts as written only as far as the old block went.
    tracks = {
        places: track
        if at_most(numbers, track.filled, old.size, 1 - places.slot.size)
        else Track(track.value, places.first // 8)
        for places, track in old.tracks.items()
    }
    if old.fill >= Fill.UNSET or at_most(numbers, size, old.size):
        return Block(shape, size, old.fill, old.cells, tracks, texts)
    block = Block(shape, size, Fill.UNKNOWN_OR_UNSET, old.cells, tracks, texts)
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
