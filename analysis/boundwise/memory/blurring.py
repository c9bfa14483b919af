"""Forgets detail that is seldom of use, such as the contents of arrays of key material or samples."""

from __future__ import annotations

from boundwise.memory import bulk
from boundwise.memory.block import Block, Fill, Storage, Track
from boundwise.memory.joining import SIZES
from boundwise.memory.reading import read_at
from boundwise.memory.slots import BYTE, Places
from boundwise.memory.state import State
from boundwise.memory.values import Unset, Value, pointer_in
from boundwise.memory.writing import add_to_track
from boundwise.numeric.floats import FloatRange
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear

_LARGEST_RECORD = 1024
_ENDS = (1, *((1 << bits) - 1 for bits in (8, 31, 32, 63, 64)))


def _is_data(state: State, value: Value | None, width: int) -> bool:
    """Whether the value is too widely spread to say anything of use."""
    if isinstance(value, Unset):
        value = value.value
    if isinstance(value, FloatRange):
        return value.high - value.low == float("inf")
    if not isinstance(value, Linear | Range):
        return False
    values = state.numbers.range_of(value)
    return values.high - values.low >= (1 << width) - 1 >> (width > 16)


def _ends_in_zero(state: State, block: Block, places: Places) -> bool:
    """The string in a static buffer may rely on its last byte never being written."""
    if block.shape.storage != Storage.STATIC or places.slot.width != 8 or not isinstance(block.size, int):
        return False
    end = min(block.shape.layout.fold_one(places.first, places.slot).end, 8 * block.size)
    return read_at(state, block, end - 8, BYTE) == 0


def _without_tracks(block: Block, dropped: set[Places]) -> Block:
    """The fill stands in for their values, so no other track may go on hiding it there."""
    gone = [each for each in dropped if each in block.tracks]
    tracks = {
        places: Track(track.value, places.first // 8) if any(map(places.overlaps, gone)) else track
        for places, track in block.tracks.items()
        if places not in dropped
    }
    return block.holding(block.cells, tracks, block.texts)


def blurred(state: State, block: Block, always: bool) -> Block:
    """The block with unknown contents in each array of numbers that holds some data, or `always`."""
    if block.shape.readonly or block.texts or not (block.cells or block.tracks):
        return block
    size = state.numbers.range_of(block.size).high
    layout = block.shape.layout
    arrays = {
        places
        for places, track in block.tracks.items()
        if always or _is_data(state, track.value, places.slot.width)
    }
    for at, (slot, value) in block.cells.items():
        if always or (not isinstance(value, int) and _is_data(state, value, slot.width)):
            arrays.add(layout.fold_one(at, slot))
    if block.shape.storage == Storage.CALLER and block.fill == Fill.UNKNOWN and not block.holds_unset():
        # The caller's struct may be the first of many, but it is this one whose arrays are written.
        nested = {each for each in arrays if len(each.dimensions) > 1 and not each.slot.is_pointer}
        block = _without_tracks(block, nested)
        arrays |= {Places(each.first, each.dimensions[1:], each.slot) for each in nested}
    spans = {
        (places.first // 8, min(places.end // 8, size))
        for places in arrays
        if places.is_dense
        and not places.slot.is_pointer
        and places.first < 8 * size
        and not _ends_in_zero(state, block, places)
    }
    for start, end in sorted(spans):
        holds_pointer = any(
            slot.is_pointer and 8 * start <= at < 8 * end for at, (slot, _) in block.cells.items()
        )
        holds_pointer = holds_pointer or any(places.slot.is_pointer for places in block.tracks)
        if holds_pointer:
            continue
        if block.fill == Fill.UNKNOWN and not block.holds_unset():
            block = bulk.uncover(state, block, start, end)
        elif isinstance(block.size, int) and bulk.is_initialised(
            state, bulk.Run(block, 0, start), end - start
        ):
            is_whole = end - start == block.size
            block = block.refilled(Fill.UNKNOWN) if is_whole else bulk.forget(state, block, start, end)
    return block


def as_fields(state: State, block: Block) -> Block:
    """A record that leads elsewhere, with a cell for each scalar field and nothing known of its arrays."""
    shape = block.shape
    if not block.references() or shape.readonly:
        return block
    if shape.storage == Storage.STATIC and isinstance(block.size, int) and block.size <= _LARGEST_RECORD:
        tiles = shape.layout.tiles(0, block.size)
        pointers = {tile.first for tile in tiles if tile.slot.is_pointer}
        if (
            block.fill < Fill.UNSET
            and not block.holds_unset()
            and not any(each.slot.is_pointer and each.dimensions for each in tiles)
            and not any(each.slot.is_pointer for each in block.tracks)
            and all(slot.is_pointer == (at in pointers) for at, (slot, _) in block.cells.items())
        ):
            scalars = [tile for tile in tiles if not tile.dimensions]
            cells = {
                tile.first: (tile.slot, read_at(state, block, tile.first, tile.slot)) for tile in scalars
            }
            return block.refilled(Fill.UNKNOWN).holding(cells, {}, {})
    # Without relations, where a string in a record ends is of use only if it is a constant.
    texts = {start: text for start, text in block.texts.items() if isinstance(text.nul, int)}
    return block if len(texts) == len(block.texts) else block.holding(block.cells, block.tracks, texts)


def coarse(values: Range) -> Range:
    """A range from a short list, so that similar inputs become equal."""
    low = (
        min(values.low, 1)
        if values.low >= -1
        else -next(end for end in (*_ENDS, -values.low) if -values.low <= end + 1) - 1
    )
    high = next(end for end in (*_ENDS, values.high) if values.high <= end)
    return Range(low, high)


def outlined(state: State, block: Block) -> Block:
    """The block with no contents but where its pointers lead and what may be uninitialised."""
    if not isinstance(block.size, int):
        block = block.shaped(block.shape._replace(layout=block.shape.layout.as_array()))
    numbers, layout = state.numbers, block.shape.layout
    size = (
        block.size
        if isinstance(block.size, int) or not block.shape.multiple
        else coarse(numbers.range_of(block.size)).meet(SIZES) or SIZES
    )
    held = [(layout.fold_one(at, slot), value) for at, (slot, value) in sorted(block.cells.items())]
    held += [(places, track.value) for places, track in block.ordered_tracks() if track.value is not None]
    if not any(places.dimensions for places, _ in held):
        return Block(block.shape, size, block.fill, block.cells, block.tracks, block.texts, block.absent)
    if not block.references():
        unset = block.fill >= Fill.UNSET or any(isinstance(value, Unset) for _, value in held)
        if (
            unset
            and not isinstance(block.size, Range)
            and bulk.is_initialised(state, bulk.Run(block, 0, 0), block.size)
        ):
            unset = False
        texts = {} if block.shape.multiple else block.texts
        return Block(
            block.shape,
            size,
            Fill.UNKNOWN_OR_UNSET if unset else Fill.UNKNOWN,
            texts=texts,
            absent=block.absent,
        )
    tracks = {
        places: Track(None, track.filled)
        for places, track in block.tracks.items()
        if not block.shape.multiple
    }
    for places, value in held:
        pointer = pointer_in(value)
        plain = places.slot.anything
        if pointer is not None:
            plain = pointer.with_numbers(
                lambda number: number if isinstance(number, int) else numbers.range_of(number)
            )
        add_to_track(numbers, tracks, places, Unset(plain) if isinstance(value, Unset) else plain)
    return Block(block.shape, size, block.fill, None, tracks, None, block.absent)
