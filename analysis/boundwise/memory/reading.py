"""Reading scalars from a block. The offsets are already known to be in bounds."""

from __future__ import annotations

from boundwise.memory.block import Block, Cell, Fill
from boundwise.memory.punning import assemble, either, piece, recast, scrambled
from boundwise.memory.slots import Places, Slot, integer_slot, places_at
from boundwise.memory.state import State
from boundwise.memory.values import UNSET, Number, Unset, Value
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import add, subtract
from boundwise.numeric.product import Numbers

_WIDEST = 128
_FEW_CELLS = 24


def at_most(numbers: Numbers, left: Number, right: Number, margin: int = 0) -> bool:
    """Whether `left + margin <= right` surely holds."""
    if isinstance(left, int) and isinstance(right, int):
        return left + margin <= right
    lower = left.high if isinstance(left, Range) else left
    upper = right.low if isinstance(right, Range) else right
    return numbers.proves(add(subtract(upper, lower), -margin))


def cells_within(cells: dict[int, Cell], start: int, end: int) -> list[tuple[int, Cell]]:
    """The cells that have a bit in `start..end`, in order."""
    if len(cells) <= _FEW_CELLS + end - start + _WIDEST:
        found = [at for at in cells if start - _WIDEST < at < end]
        found.sort()
    else:
        found = [at for at in range(start - _WIDEST + 1, end) if at in cells]
    return [(at, cells[at]) for at in found if at + cells[at][0].width > start]


def cells_touching(cells: dict[int, Cell], places: Places) -> list[tuple[int, Cell, bool]]:
    """The cells that overlap the places, each with whether it is exactly one of them."""
    near = cells_within(cells, places.first, places.end)
    first, width, spacing = places.first, places.slot.width, places.spacing
    regular = places.is_regular and spacing >= width
    found = []
    for at, cell in near:
        if regular and cell[0].width == width and (at - first) % spacing == 0:
            found.append((at, cell, True))
        else:
            own = Places(at, (), cell[0])
            if own.overlaps(places):
                found.append((at, cell, own.lines_up(places)))
    return found


def is_written(numbers: Numbers, block: Block, places: Places, end: Number) -> bool:
    """Whether every one of the places, none of which goes beyond byte `end`, has been written."""
    for track, (_, filled) in block.tracks.items():
        if track.first > places.first or filled == track.first // 8 or not track.dimensions:
            continue
        if track.is_dense:
            last = min(places.end, 8 * _high(numbers, end), 8 * _high(numbers, block.size))
            if last <= track.end and at_most(numbers, end, filled):
                return True
        elif (
            track.slot.width == places.slot.width
            and _track_of(block, places, track.slot) == track
            and at_most(numbers, end, filled, 1 - places.slot.size)
        ):
            return True
    return False


def _track_of(block: Block, places: Places, slot: Slot) -> Places:
    if places.dimensions:
        return block.shape.layout.fold(Places(places.first, places.dimensions, slot))
    return block.shape.layout.fold_one(places.first, slot)


def _high(numbers: Numbers, number: Number) -> int:
    return numbers.range_of(number).high


def _fill_value(fill: Fill, slot: Slot) -> Value:
    if fill == Fill.ZERO:
        return slot.zero
    if fill == Fill.UNKNOWN:
        return slot.anything
    return UNSET if fill == Fill.UNSET else Unset(slot.anything)


def _background(state: State, block: Block, places: Places, written: bool) -> tuple[Value | None, bool]:
    """What the places hold where there is no cell, and whether pieces of values may be mixed there."""
    slot = places.slot
    value = None if written else _fill_value(block.fill, slot)
    mixed = False
    for track, (held, _) in block.ordered_tracks() if len(block.tracks) > 1 else block.tracks.items():
        if held is not None and track.overlaps(places):
            if track.lines_up(places):
                found = recast(state, held, track.slot, slot)
            else:
                found, mixed = scrambled(state, held, slot), True
            value = either(state.numbers, value, found)
    return value, mixed


def _unmixed(state: State, value: Value, slot: Slot) -> Value:
    """Pieces of zero make zero; pieces of anything else make anything."""
    plain = value.value if isinstance(value, Unset) else value
    if plain is None or plain == slot.zero:
        return value
    state.lose(plain)
    return Unset(slot.anything) if isinstance(value, Unset) else slot.anything


def _finished(value: Value | None, slot: Slot, written: bool) -> Value:
    if written and isinstance(value, Unset):
        value = value.value
    return slot.anything if value is None else value


def read_at(state: State, block: Block, position: int, slot: Slot) -> Value:
    """The scalar whose first bit is `position`."""
    cell = block.cells.get(position)
    places = Places(position, (), slot)
    end = position + slot.width
    if cell is not None and cell[0].width == slot.width:
        value = recast(state, cell[1], cell[0], slot)
        if not isinstance(value, Unset):
            return value
        return _finished(value, slot, is_written(state.numbers, block, places, (end + 7) // 8))
    parts = cells_within(block.cells, position, end)
    written = is_written(state.numbers, block, places, (end + 7) // 8)
    if not parts:
        found, mixed = _background(state, block, places, written)
        value = _finished(found, slot, written)
        return _unmixed(state, value, slot) if mixed else value
    pieces: list[tuple[int, Value]] = []
    done = position
    for at, part in parts:
        if at > done:
            pieces.append((done - position, read_at(state, block, done, integer_slot(at - done))))
        start, done = max(at, position), min(at + part[0].width, end)
        pieces.append((start - position, piece(state, part, start - at, done - start)))
    if done < end:
        pieces.append((done - position, read_at(state, block, done, integer_slot(end - done))))
    return _finished(assemble(state, pieces, slot), slot, written)


def _read_cells(state: State, block: Block, places: Places) -> tuple[Value | None, bool, bool]:
    """What the cells among the places hold, whether they are all the places, and whether any is cut."""
    if block.reads is not None and places in block.reads:
        known, complete = block.reads[places]
        return known, complete, False
    slot = places.slot
    value: Value | None = None
    exact = 0
    mixed = False
    for _, (written, held), whole in cells_touching(block.cells, places):
        exact += whole
        mixed = mixed or not whole
        found = recast(state, held, written, slot) if whole else scrambled(state, held, slot)
        value = either(state.numbers, value, found)
    complete = exact == places.population and places.is_regular and not mixed
    is_table = exact > _FEW_CELLS and not mixed and not block.symbols() and not block.references()
    if is_table and value is not None and not isinstance(value, Unset):
        # Such a result depends on nothing but the block, and tables are read again and again.
        block.reads = {**(block.reads or {}), places: (value, complete)}
    return value, complete, mixed


def read_among(state: State, block: Block, places: Places, end: Number) -> Value:
    """The scalar at one of the places, which does not go beyond byte `end`."""
    slot = places.slot
    if not places.dimensions:
        return read_at(state, block, places.first, slot)
    value, complete, mixed = _read_cells(state, block, places)
    if complete and value is not None and not isinstance(value, Unset):
        return value
    written = is_written(state.numbers, block, places, end)
    if not complete:
        rest, rest_mixed = _background(state, block, places, written)
        mixed = mixed or rest_mixed
        if rest is not None:
            value = either(state.numbers, value, rest)
    result = _finished(value, slot, written)
    return _unmixed(state, result, slot) if mixed else result


def places_in(state: State, block: Block, origin: Number, offset: Number, slot: Slot) -> Places | None:
    """The places at `origin + offset` that lie inside the block, or a few more; None if none does."""
    numbers = state.numbers
    limit = numbers.range_of(block.size).high - slot.size
    inner = numbers.tight_range(offset)
    if origin == 0:
        inside = inner.clip(0, limit) if limit >= 0 else None
        return None if inside is None else places_at(slot, inside)
    outer = numbers.tight_range(origin)
    if outer.low + inner.low >= 0 and outer.high + inner.high <= limit:
        return places_at(slot, outer, inner)
    inside = outer.add(inner).clip(0, limit) if limit >= 0 else None
    return None if inside is None else places_at(slot, inside)
