"""Filling and copying runs of bytes. The runs are already known to be in bounds."""

from __future__ import annotations

from math import gcd
from typing import NamedTuple

from boundwise.memory.block import Block, Cell, Fill, Track
from boundwise.memory.layout import UNTYPED, Layout
from boundwise.memory.punning import either, recast, scrambled
from boundwise.memory.reading import at_most, cells_within, read_among, read_at
from boundwise.memory.slots import BYTE, ENDLESS, Places, Slot, integer_slot, places_at
from boundwise.memory.state import State
from boundwise.memory.values import Number, Unset, Value
from boundwise.memory.writing import Tracks, add_to_track, cut_out, unwrite, write_among
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, add

_CELLS_PER_TILE = 32


class Run(NamedTuple):
    """Bytes of `block`, from `origin + offset` on."""

    block: Block
    origin: Form
    offset: Form

    @property
    def start(self) -> Form:
        return add(self.origin, self.offset)


def _starts(state: State, run: Run) -> Range:
    starts = state.numbers.tight_range(run.start)
    return starts.clip(0, state.numbers.range_of(run.block.size).high) or Range(0, 0)


def _longest(state: State, run: Run, size: Form) -> int:
    limit = state.numbers.range_of(run.block.size).high
    return min(state.numbers.tight_range(size).high, limit - _starts(state, run).low)


def _placed(state: State, run: Run, tile: Places) -> Places:
    """Where a tile, counted from the start of the run, may lie in the block."""
    starts = _starts(state, run)
    # A tile that is shorter than the stride, as one field of each record is, leaves gaps.
    if tile.is_dense and 0 < 8 * starts.stride <= tile.end - tile.first:
        step = tile.slot.size
        offsets = starts.add(Range(tile.first // 8, tile.end // 8 - step, step))
        # The run may stop inside its last scalar, so one that sticks out of the block may be needed.
        inside = offsets.clip(0, state.numbers.range_of(run.block.size).high - step + offsets.stride - 1)
        return places_at(tile.slot, inside or offsets)
    spread = places_at(tile.slot, starts)
    return Places(spread.first + tile.first, spread.dimensions + tile.dimensions, tile.slot)


def _tiles(state: State, run: Run, size: Form) -> list[Places]:
    start = _starts(state, run).low
    tiles = run.block.shape.layout.tiles(start, start + _longest(state, run, size))
    return [tile.moved(-8 * start) for tile in tiles]


def _may_end_inside(sizes: Range, tile: Places) -> bool:
    """Whether a run with one of the sizes may stop in the middle of one of the tile's scalars."""
    if tile.end <= 8 * sizes.low:
        return False
    return gcd(8 * sizes.low - tile.first, 8 * sizes.stride, tile.spacing) % tile.slot.width != 0


def mark_written(state: State, block: Block, start: Form, end: Form) -> Block:
    """Records that the bytes `start..end` of one object have all been written."""
    numbers = state.numbers
    tracks = block.tracks.copy()
    lowest = max(numbers.range_of(start).low, 0)
    for tile in block.shape.layout.tiles(lowest, lowest + 16)[:1]:
        track = block.shape.layout.fold_one(tile.first, tile.slot)
        if track.is_dense and track not in tracks and track.first == 8 * lowest:
            tracks[track] = Track(None, lowest)
    recorded = False
    for track, (value, filled) in list(tracks.items()):
        if track.is_dense and 8 * lowest < track.end and at_most(numbers, start, filled):
            reaches = track.end >= 8 * min(numbers.range_of(end).high, numbers.range_of(block.size).high)
            recorded = recorded or (reaches and track.first <= 8 * lowest)
            if not at_most(numbers, end, filled):
                tracks[track] = Track(value, end)
    if not recorded and isinstance(start, int):
        endless = Places(8 * start, ((8, ENDLESS),), BYTE)
        tracks[endless] = Track(tracks[endless].value if endless in tracks else None, end)
    return block.holding(block.cells, tracks, block.texts)


def _repeated(state: State, byte: Number, slot: Slot) -> Value:
    if slot.width == 8:
        return recast(state, byte, BYTE, slot)
    if not isinstance(byte, int):
        return slot.anything
    bits = int.from_bytes(bytes([byte]) * slot.size, "little")
    return recast(state, bits, integer_slot(slot.width), slot)


def _emptied(state: State, block: Block, start: int, end: int) -> tuple[dict[int, Cell], Tracks]:
    """The block's contents without what lies wholly in the bytes `start..end`."""
    cells = block.cells.copy()
    cut_out(state, cells, 8 * start, 8 * end)
    tracks = {
        track: entry
        for track, entry in block.tracks.items()
        if not (8 * start <= track.first and track.end <= 8 * end)
    }
    return cells, tracks


def _paste(state: State, cells: dict[int, Cell], tracks: Tracks, tile: Places, value: Value) -> None:
    """Sets every place of a tile that has no cell."""
    if tile.population <= _CELLS_PER_TILE:
        cells.update(dict.fromkeys(tile.positions(), (tile.slot, value)))
        return
    add_to_track(state.numbers, tracks, tile, value)
    if not isinstance(value, Unset):
        tracks[tile] = Track(tracks[tile].value, tile.end // 8)


def covers(state: State, run: Run, size: Form) -> bool:
    return run.start == 0 and at_most(state.numbers, run.block.size, size)


def fill(state: State, run: Run, size: Form, byte: Number, sure: bool) -> Block:
    """Sets `size` bytes to `byte`. Unless the write is `sure`, any of them may stay as it was."""
    block, start = run.block, run.start
    if sure and covers(state, run, size) and byte in (0, BYTE.anything):
        return block.refilled(Fill.ZERO if byte == 0 else Fill.UNKNOWN)
    if sure and isinstance(start, int) and isinstance(size, int):
        cells, tracks = _emptied(state, block, start, start + size)
        for tile in block.shape.layout.tiles(start, start + size):
            _paste(state, cells, tracks, tile, _repeated(state, byte, tile.slot))
        block = block.holding(cells, tracks, block.texts)
    else:
        sizes = state.numbers.tight_range(size)
        for tile in _tiles(state, run, size):
            value = _repeated(state, byte, tile.slot)
            block = _write_tile(state, Run(block, run.origin, run.offset), tile, value, sizes, None)
    return mark_written(state, block, start, add(start, size)) if sure else block


def _write_tile(
    state: State, run: Run, tile: Places, value: Value, sizes: Range, sure_at: Form | None
) -> Block:
    block, places = run.block, _placed(state, run, tile)
    if _may_end_inside(sizes, tile):
        old, is_set = read_among(state, block, places, block.size), not isinstance(value, Unset)
        value = either(state.numbers, scrambled(state, old, tile.slot), scrambled(state, value, tile.slot))
        if is_set and isinstance(value, Unset) and value.value is not None:
            value = value.value
    if isinstance(value, Unset):
        block, sure_at = (
            block.holding(block.cells, unwrite(state.numbers, block.tracks, places), block.texts),
            None,
        )
    return write_among(state, block, places, value, sure_at)


def _copy_exactly(state: State, target: Block, to: int, source: Block, start: int, size: int) -> Block:
    """Copies between known places of single objects, keeping cells and tracks as they are."""
    shift, low, high = 8 * (to - start), 8 * start, 8 * (start + size)
    whole = places_at(BYTE, Range(start, start + size - 1))
    cells, tracks = _emptied(state, target, to, to + size)
    own = {track: entry for track, entry in source.tracks.items() if low <= track.first and track.end <= high}
    outer = {
        track: entry for track, entry in source.tracks.items() if track not in own and track.overlaps(whole)
    }
    copied = dict(cells_within(source.cells, low, high))
    cut_out(state, copied, low - 256, low)
    cut_out(state, copied, high, high + 256)
    complete = sum([cell[0].width for cell in copied.values()]) == 8 * size
    if not complete and (
        outer or source.fill != target.fill or any(track.overlaps(whole.moved(shift)) for track in tracks)
    ):
        # Tracks and the fill describe the rest of the source, and the target's own would not.
        background = source.holding({}, source.tracks, {})
        for tile in source.shape.layout.tiles(start, start + size):
            if tile.population > _CELLS_PER_TILE or not all(
                at in copied and copied[at][0].width == tile.slot.width for at in tile.positions()
            ):
                value = read_among(state, background, tile, (tile.end + 7) // 8)
                if isinstance(value, Unset):
                    tracks = unwrite(state.numbers, tracks, tile.moved(shift))
                _paste(state, cells, tracks, tile.moved(shift), value)
    for track, (held, filled) in own.items():
        moved = track.moved(shift)
        if held is not None:
            add_to_track(state.numbers, tracks, moved, held)
        value_there = tracks[moved].value if moved in tracks else None
        tracks[moved] = Track(value_there, _shifted(filled, to - start))
    for at, cell in copied.items():
        cut_out(state, cells, at + shift, at + shift + cell[0].width)
        if isinstance(cell[1], Unset):
            cell = (cell[0], read_at(state, source, at, cell[0]))
            if isinstance(cell[1], Unset):
                tracks = unwrite(state.numbers, tracks, Places(at + shift, (), cell[0]))
        cells[at + shift] = cell
    block = target.holding(cells, tracks, target.texts)
    if complete and not any(isinstance(cell[1], Unset) for cell in copied.values()):
        return mark_written(state, block, to, to + size)
    return block


def _shifted(number: Number, by: int) -> Number:
    return number.shift(by) if isinstance(number, Range) else add(number, by)


def copy(state: State, target: Run, source: Run, size: Form, sure: bool, layout: Layout | None) -> Block:
    """Copies `size` bytes, initialised or not, which are laid out as `layout` if that is known."""
    block, to, start = target.block, target.start, source.start
    sizes = state.numbers.tight_range(size)
    if sizes.high <= 0:
        return block
    if sure and not source.block.shape.multiple:
        if covers(state, target, size) and covers(state, source, size):
            contents = source.block
            return Block(
                block.shape, block.size, contents.fill, contents.cells, contents.tracks, {}, block.absent
            )
        if isinstance(to, int) and isinstance(start, int) and isinstance(size, int):
            return _copy_exactly(state, block, to, source.block, start, size)
    if layout is not None:
        tiles = layout.tiles(0, sizes.high)
    else:
        tiles = _tiles(state, target if source.block.shape.layout is UNTYPED else source, size)
    end = add(start, size)
    values = [read_among(state, source.block, _placed(state, source, tile), end) for tile in tiles]
    if sure and isinstance(to, int) and isinstance(size, int):
        cells, tracks = _emptied(state, block, to, to + size)
        for tile, value in zip(tiles, values, strict=True):
            if isinstance(value, Unset):
                tracks = unwrite(state.numbers, tracks, tile.moved(8 * to))
            _paste(state, cells, tracks, tile.moved(8 * to), value)
        block = block.holding(cells, tracks, block.texts)
    else:
        for tile, value in zip(tiles, values, strict=True):
            single = sure and not tile.dimensions and tile.end <= 8 * sizes.low
            sure_at = add(to, tile.first // 8) if single else None
            block = _write_tile(state, Run(block, target.origin, target.offset), tile, value, sizes, sure_at)
    if sure and not any(isinstance(value, Unset) for value in values):
        block = mark_written(state, block, to, add(to, size))
    return block


def is_initialised(state: State, run: Run, size: Form) -> bool:
    end = add(run.start, size)
    return not any(
        isinstance(read_among(state, run.block, _placed(state, run, tile), end), Unset)
        for tile in _tiles(state, run, size)
    )


def forget(state: State, block: Block, start: int, end: int) -> Block:
    """The block with any initialised values in the bytes `start..end`, always described the same way."""
    cells, tracks = _emptied(state, block, start, end)
    for tile in block.shape.layout.tiles(start, end):
        if tile.dimensions:
            tracks[tile] = Track(tile.slot.anything, tile.end // 8)
        else:
            cells[tile.first] = (tile.slot, tile.slot.anything)
    return block.holding(cells, tracks, block.texts)


def uncover(state: State, block: Block, start: int, end: int) -> Block:
    """The block with its unknown fill in the bytes `start..end`."""
    cells, tracks = _emptied(state, block, start, end)
    span = places_at(BYTE, Range(start, end - 1))
    # What reaches into the span from outside must no longer say that it has been written.
    tracks = {
        track: Track(entry.value, track.first // 8) if track.overlaps(span) else entry
        for track, entry in tracks.items()
    }
    return block.holding(cells, tracks, block.texts)
