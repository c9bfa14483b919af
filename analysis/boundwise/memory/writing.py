"""Writing scalars to a block. The offsets are already known to be in bounds."""

from __future__ import annotations

from boundwise.memory.block import Block, Cell, Fill, Storage, Track
from boundwise.memory.punning import either, piece, recast, scrambled
from boundwise.memory.reading import at_most, cells_touching, cells_within, read_at
from boundwise.memory.slots import Places, Slot, integer_slot
from boundwise.memory.state import State
from boundwise.memory.values import Number, Unset, Value
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import add
from boundwise.numeric.product import Numbers

MOST_CELLS = 1100
_MOST_CELLS_UNDER_WEAK_WRITE = 40

Tracks = dict[Places, Track]


def cut_out(state: State, cells: dict[int, Cell], start: int, end: int) -> None:
    """Removes the bits `start..end` from the cells, keeping what sticks out on either side."""
    for at, cell in cells_within(cells, start, end):
        del cells[at]
        if at < start:
            cells[at] = (integer_slot(start - at), piece(state, cell, 0, start - at))
        beyond = at + cell[0].width - end
        if beyond > 0:
            cells[end] = (integer_slot(beyond), piece(state, cell, end - at, beyond))


def add_to_track(numbers: Numbers, tracks: Tracks, places: Places, value: Value) -> None:
    held, filled = tracks.get(places) or Track(None, places.first // 8)
    tracks[places] = Track(either(numbers, held, value), filled)


def is_string_table(block: Block, track: Places) -> bool:
    """Whether the track is a character array that starts out as zeros, and is static or one of many.

    `texts` follow one string through one function well, but not many strings or many calls.
    """
    dimensions = track.dimensions
    if not dimensions or block.fill != Fill.ZERO or not track.slot.width == dimensions[-1][0] == 8:
        return False
    return len(dimensions) > 1 or block.shape.multiple or block.shape.storage == Storage.STATIC


def holder_of(block: Block, track: Places, places: Places) -> Places:
    """The track for a value at the `places`. In a table of strings it may spare the last byte of each."""
    if not is_string_table(block, track):
        return track
    *outer, (_, count) = track.dimensions
    if count < 2 or Places(track.first + 8 * (count - 1), tuple(outer), track.slot).overlaps(places):
        return track
    return Places(track.first, (*outer, (8, count - 1)), track.slot)


def _next_place(track: Places, offset: int) -> int:
    """The byte at which the track's next place starts, after the one at `offset`."""
    rest = 8 * offset + track.slot.shift - track.first
    indexes = []
    for stride, _ in track.dimensions:
        indexes.append(rest // stride)
        rest %= stride
    position = 8 * offset + track.slot.shift
    for (stride, count), index in zip(track.dimensions[:0:-1], indexes[:0:-1], strict=True):
        if index + 1 < count:
            return (position + stride) // 8
        position -= stride * index
    return (position + track.dimensions[0][0]) // 8


def _advanced(numbers: Numbers, tracks: Tracks, track: Places, offset: Number) -> Number | None:
    """The track's new `filled` if a write at `offset` extends what has been written."""
    if not track.dimensions or isinstance(offset, Range):
        return None
    filled = tracks[track].filled if track in tracks else track.first // 8
    if isinstance(offset, int) and len(track.dimensions) > 1:
        following: Number = _next_place(track, offset)
    else:
        following = add(offset, track.dimensions[-1][0] // 8)
    if offset == filled:
        return following
    if at_most(numbers, offset, filled) and not at_most(numbers, following, filled):
        return following
    return None


def _advance(numbers: Numbers, tracks: Tracks, track: Places, offset: Number) -> Tracks:
    filled = _advanced(numbers, tracks, track, offset)
    if filled is None:
        return tracks
    return {**tracks, track: Track(tracks[track].value if track in tracks else None, filled)}


def unwrite(numbers: Numbers, tracks: Tracks, places: Places) -> Tracks:
    """The tracks once the places may have become uninitialised again."""
    start = places.first // 8
    return {
        track: entry
        if not track.overlaps(places) or at_most(numbers, entry.filled, start)
        else Track(entry.value, track.first // 8)
        for track, entry in tracks.items()
    }


def _fold_cell(state: State, block: Block, tracks: Tracks, at: int, cell: Cell) -> bool:
    """Moves an array element into its track, unless it would then seem uninitialised."""
    track = block.shape.layout.fold_one(at, cell[0])
    if not track.dimensions:
        return False
    if block.fill >= Fill.UNSET and not (
        track in tracks and at_most(state.numbers, at // 8, tracks[track].filled, 1)
    ):
        return False
    add_to_track(state.numbers, tracks, holder_of(block, track, Places(at, (), cell[0])), cell[1])
    return True


def thinned(state: State, block: Block) -> Block:
    """The block with its array elements summed up, so that writing to it stays cheap."""
    tracks = block.tracks.copy()
    cells = {
        at: cell for at, cell in sorted(block.cells.items()) if not _fold_cell(state, block, tracks, at, cell)
    }
    if len(cells) > MOST_CELLS // 2:
        for at, cell in cells.items():
            add_to_track(state.numbers, tracks, block.shape.layout.fold_one(at, cell[0]), cell[1])
        cells = {}
    return block.holding(cells, tracks, block.texts)


def write_at(state: State, block: Block, offset: int, slot: Slot, value: Value) -> Block:
    """Replaces the scalar at one place of one object."""
    if len(block.cells) > MOST_CELLS:
        block = thinned(state, block)
    position = 8 * offset + slot.shift
    cells = block.cells.copy()
    old = cells.get(position)
    tracks = block.tracks
    if old is None or old[0] is not slot or isinstance(old[1], Unset) or offset == 0 or tracks:
        if old is None or old[0].width != slot.width:
            cut_out(state, cells, position, position + slot.width)
        tracks = _advance(state.numbers, tracks, block.shape.layout.fold_one(position, slot), offset)
    cells[position] = (slot, value)
    return block.holding(cells, tracks, block.texts)


def write_among(state: State, block: Block, places: Places, value: Value, sure_at: Number | None) -> Block:
    """Writes the scalar at one of the places, or at none. It is surely written at byte `sure_at`."""
    numbers, slot = state.numbers, places.slot
    cells = block.cells.copy()
    track = block.shape.layout.fold(places)
    if not places.dimensions and (not track.dimensions or block.shape.multiple) and len(cells) < MOST_CELLS:
        joined = either(numbers, read_at(state, block, places.first, slot), value)
        cut_out(state, cells, places.first, places.end)
        cells[places.first] = (slot, joined)
        return block.holding(cells, block.tracks, block.texts)
    tracks = block.tracks.copy()
    touched = cells_touching(cells, places)
    for at, cell, whole in touched:
        if len(touched) > _MOST_CELLS_UNDER_WEAK_WRITE and _fold_cell(state, block, tracks, at, cell):
            del cells[at]
        elif whole:
            cells[at] = (cell[0], either(numbers, cell[1], recast(state, value, slot, cell[0])))
        else:
            cells[at] = (cell[0], spoiled(state, cell, value))
    add_to_track(numbers, tracks, holder_of(block, track, places), value)
    if sure_at is not None:
        tracks = _advance(numbers, tracks, track, sure_at)
    return block.holding(cells, tracks, block.texts)


def spoiled(state: State, cell: Cell, value: Value) -> Value:
    """The cell's value once some of its bits may have been replaced by some of `value`."""
    slot, old = cell
    return either(state.numbers, scrambled(state, old, slot), scrambled(state, value, slot))
