"""Joins blocks and states."""

from __future__ import annotations

from collections.abc import Mapping, Set

from boundwise.memory.block import Block, Cell, Fill, Shape, Storage, Text, Track, join_fills, track_order
from boundwise.memory.layout import UNTYPED
from boundwise.memory.pairing import LEFT, RIGHT, OneSide, Pairing
from boundwise.memory.punning import either, recast
from boundwise.memory.reading import at_most, cells_within, read_at
from boundwise.memory.slots import Places, Slot
from boundwise.memory.state import NEW, NOTHING, State, allocation_site
from boundwise.memory.strings import scanned
from boundwise.memory.values import ANY_OFFSET, FLAG, UNSET, Number, Pointer, Value, token_of, without_token
from boundwise.memory.writing import Tracks, add_to_track, holder_of, thinned
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, Symbol, substitute, subtract
from boundwise.numeric.product import Numbers

SIZES = Range(0, ANY_OFFSET.high)
_MANY_CELLS = 64
_RECORD_LIKE = 8
"""Arrays up to this long are often used as records, so their elements are kept apart in loops."""


def _join_shapes(left: Shape, right: Shape) -> Shape:
    if left == right:
        return left
    return Shape(
        left.storage if left.storage == right.storage else Storage.MIXED,
        right.layout if left.layout is UNTYPED else left.layout,
        min(left.align, right.align),
        left.readonly and right.readonly,
        left.multiple or right.multiple,
        left.shared or right.shared,
        left.released or right.released,
        left.strings and right.strings,
        left.readonly != right.readonly or left.partly_readonly or right.partly_readonly,
        left.handed or right.handed,
        left.holders | right.holders,
    )


def _same_width(one: Cell, other: Cell) -> bool:
    width = one[0].width
    return width == other[0].width


class _BlockJoin:
    def __init__(self, pairing: Pairing, left: Block, right: Block, multiple: bool) -> None:
        self.pairing = pairing
        if len(left.cells.keys() ^ right.cells.keys()) > _MANY_CELLS:
            left, right = thinned(pairing.states[LEFT], left), thinned(pairing.states[RIGHT], right)
        self.blocks = (left, right)
        self.shape = _join_shapes(left.shape, right.shape)
        if multiple:
            self.shape = self.shape._replace(multiple=True)
        self.relate = not self.shape.multiple
        self.fill = join_fills(left.fill, right.fill)
        self.tracks = (left.tracks.copy(), right.tracks.copy())
        self.cells: dict[int, Cell] = {}

    def _stands_alone(self, at: int, slot: Slot) -> bool:
        """Whether the scalar is in no array, or in the first of what may well be just one object."""
        layout = self.shape.layout
        return (
            at in layout.field_names
            or (at == 0 and self.shape.storage == Storage.CALLER)
            or not layout.fold_one(at, slot).dimensions
        )

    def _pair(self, at: int, slot: Slot, left: Value, right: Value) -> None:
        relate = self.relate and self._stands_alone(at, slot)
        is_character = slot.width == 8 and bool(self.blocks[LEFT].texts)
        self.cells[at] = (slot, self.pairing.value(left, right, slot, relate, not is_character))

    def _is_being_filled(self, side: int, at: int, track: Places) -> bool:
        """Whether the element is one that a loop has written on this side and not yet on the other."""
        own, other = self.tracks[side].get(track), self.tracks[1 - side].get(track)
        states = self.pairing.states
        return (
            self.pairing.at_loop
            and own is not None
            and self.shape.storage != Storage.CALLER
            and track.population > _RECORD_LIKE
            and at_most(states[side].numbers, at // 8, own.filled, 1)
            and (other is None or not at_most(states[1 - side].numbers, at // 8, other.filled, 1))
        )

    def _lone_cell(self, side: int, at: int, cell: Cell) -> None:
        slot, value = cell
        states = self.pairing.states
        track = self.shape.layout.fold_one(at, slot)
        clashes = side == RIGHT and bool(cells_within(self.cells, at, at + slot.width))
        is_late = side == RIGHT and bool(track.dimensions) and not self.pairing.takes_new_elements
        if clashes or is_late or self._is_being_filled(side, at, track):
            holder = holder_of(self.blocks[side], track, Places(at, (), slot))
            add_to_track(states[side].numbers, self.tracks[side], holder, value)
            return
        other = read_at(states[1 - side], self.blocks[1 - side], at, slot)
        self._pair(at, slot, *((value, other) if side == LEFT else (other, value)))

    def _join_cells(self) -> None:
        left, right = self.blocks[LEFT].cells, self.blocks[RIGHT].cells
        owned = bool(self.pairing.owned)
        differing = []
        for at, cell in left.items():
            if right.get(at) is cell and not (owned and self.pairing.is_owned(cell[1])):
                self.cells[at] = cell
            else:
                differing.append(at)
        for at in sorted(differing):
            cell, other = left[at], right.get(at)
            if other is None or not _same_width(other, cell):
                self._lone_cell(LEFT, at, cell)
            else:
                self._pair(
                    at, cell[0], cell[1], recast(self.pairing.states[RIGHT], other[1], other[0], cell[0])
                )
        for at in sorted(
            [at for at, cell in right.items() if at not in left or not _same_width(left[at], cell)]
        ):
            self._lone_cell(RIGHT, at, right[at])

    def _track(self, side: int, places: Places, empty: Track) -> Track:
        """A side that is initialised throughout counts as written, where the other has been to its end."""
        block, track = self.blocks[side], self.tracks[side].get(places, empty)
        if block.fill >= Fill.UNSET or self.fill < Fill.UNSET or not places.dimensions or block.holds_unset():
            return track
        numbers, slot = self.pairing.states[side].numbers, places.slot
        end = min((places.end + 7) // 8, numbers.range_of(block.size).high)
        if not at_most(
            self.pairing.states[1 - side].numbers, end, self.tracks[1 - side].get(places, empty).filled
        ):
            return track
        return Track(
            either(numbers, track.value, slot.zero if block.fill == Fill.ZERO else slot.anything), end
        )

    def _join_tracks(self) -> Tracks:
        pairing, tracks = self.pairing, {}
        for places in sorted(self.tracks[LEFT].keys() | self.tracks[RIGHT].keys(), key=track_order):
            empty = Track(None, places.first // 8)
            left, right = self._track(LEFT, places, empty), self._track(RIGHT, places, empty)
            value: Value | None = None
            if left.value is not None and right.value is not None:
                value = pairing.value(left.value, right.value, places.slot, False)
            elif left.value is not None:
                value = pairing.alone_value(LEFT, left.value, False)
            elif right.value is not None:
                value = pairing.alone_value(RIGHT, right.value, False)
            # Where the rest is as unknown as what was written, it matters little how far that goes.
            is_vague = self.fill == Fill.UNKNOWN and (
                value == places.slot.anything or (value is None and not pairing.at_loop)
            )
            if is_vague and not pairing.agree(left.filled, right.filled):
                filled: Number = empty.filled
            else:
                is_real, pairing.is_real = pairing.is_real, False
                filled = pairing.number(left.filled, right.filled, SIZES, self.relate)
                pairing.is_real = is_real
            track = Track(value, filled.low if isinstance(filled, Range) else filled)
            if track != empty:
                tracks[places] = track
        return tracks

    def _text(self, side: int, start: int) -> Text:
        block = self.blocks[side]
        following = block.texts.get(start + 1)
        if start not in block.texts and following is not None and following.nul is not None:
            # The other side has cut its string in two, and this one has not.
            return Text(start, following.nul)
        return block.texts.get(start) or scanned(self.pairing.states[side], block, start)

    def _join_texts(self) -> dict[int, Text]:
        pairing, texts = self.pairing, {}
        known = self.blocks[LEFT].texts.keys() | (() if pairing.owned else self.blocks[RIGHT].texts)
        for start in sorted(known):
            left, right = self._text(LEFT, start), self._text(RIGHT, start)
            if left.nul is not None and right.nul is not None:
                nonzero = pairing.number(left.nonzero, right.nonzero, ANY_OFFSET, self.relate)
                texts[start] = Text(nonzero, pairing.number(left.nul, right.nul, SIZES, self.relate))
        return texts

    def result(self) -> Block:
        left, right = self.blocks
        self.pairing.is_real = left.absent == 0 and right.absent == 0
        size = self.pairing.number(left.size, right.size, SIZES, self.relate)
        absent = self.pairing.number(left.absent, right.absent, FLAG, self.relate, tight=False)
        self._join_cells()
        address = left.address if self.relate and self.pairing.agree(left.address, right.address) else None
        joined = Block(
            self.shape, size, self.fill, self.cells, self._join_tracks(), self._join_texts(), absent, address
        )
        self.pairing.is_real = True
        return left if joined == left else joined


def blend(state: State, left: Block, right: Block, multiple: bool = True) -> Block:
    """A block whose contents are those of one or the other, within one state."""
    join = _BlockJoin(Pairing(state, state), left, right, multiple)
    join.relate = False
    return join.result()


def _lone_block(pairing: Pairing, side: int, name: str, block: Block) -> Block:
    """No pointer of the other side leads to the block, so it may keep its contents."""
    absent, contents = block.absent, block.placed(0, None)
    if name[0] == NEW and not block.shape.multiple:
        left, right = (absent, 1) if side == LEFT else (1, absent)
        absent = pairing.number(left, right, FLAG, True, tight=False)
    elif contents.symbols() and not block.shape.multiple:
        absent = FLAG
    if contents.symbols():
        contents = contents.rewritten(OneSide(pairing, side, True))
    contents = contents.placed(absent, None)
    return block if contents == block else contents


class Context:
    """What a join must know of the activation: each temp's slot, and the symbols of its input.

    The `unrelated` temps get no relations where they differ, and nor do the input's `nulls`.
    """

    def __init__(self, slots: Mapping[str, Slot], pinned: frozenset[Symbol]) -> None:
        self.slots = slots
        self.pinned = pinned
        self.unrelated: Set[str] = NOTHING
        self.nulls: Set[Symbol] = frozenset()


def _match_names(left: State, right: State) -> None:
    """Gives one name to two blocks from one allocation site that each exist on one side only."""
    lone = [name for name in right.blocks if name[0] == NEW and name not in left.blocks]
    for name in lone:
        site = allocation_site(name)
        for twin in left.blocks:
            if twin[0] == NEW and twin not in right.blocks and allocation_site(twin) == site:
                right.rename(name, twin)
                break


def _exposure(state: State, name: str) -> tuple[bool, bool, bool, frozenset[str]]:
    shape = state.blocks[name].shape
    return name in state.escaped, shape.handed, shape.shared, shape.holders


def pair_states(pairing: Pairing, context: Context, live: Set[str] | None) -> State:
    """The joined memory, still with the left side's numbers. Temps that differ are dropped unless `live`."""
    left, right = pairing.states
    _match_names(left, right)
    result = State(left.numbers, left.constants)
    lone: list[str] = []
    pointers: list[tuple[str, Value, Value]] = []
    for name, value in left.temps.items():
        other = right.temps.get(name)
        if (other is value and not pairing.owned) or pairing.agree(value, other):
            if isinstance(value, Pointer) and value.token is not token_of(other):
                value = without_token(value)
            result.temps[name] = value
        elif live is None or name in live:
            if other is None:
                lone.append(name)
            elif isinstance(value, Pointer):
                pointers.append((name, value, other))
            else:
                tight = name not in context.unrelated
                result.temps[name] = pairing.value(value, other, context.slots[name], True, tight)
    # Pointers come after the counters that they may move in step with.
    for name, value, other in pointers:
        result.temps[name] = pairing.value(value, other, context.slots[name], True)
    owned, merged = pairing.owned, []
    for name, block in left.blocks.items():
        twin = right.blocks.get(name)
        if twin is block and (not owned or owned.isdisjoint(block.symbols())):
            result.blocks[name] = block
        elif twin is not None:
            result.blocks[name] = _BlockJoin(pairing, block, twin, False).result()
            merged.append(name)
    result.pooled = pairing.number(left.pooled, right.pooled, SIZES, True)
    for name in lone + [
        name for name in right.temps if name not in left.temps and (live is None or name in live)
    ]:
        values = left.temps.get(name, UNSET), right.temps.get(name, UNSET)
        result.temps[name] = pairing.value(*values, context.slots[name], True)
    for side, state in enumerate(pairing.states):
        if len(state.blocks) != len(result.blocks) or side == RIGHT:
            for name, block in state.blocks.items():
                if name not in result.blocks:
                    result.blocks[name] = _lone_block(pairing, side, name, block)
    result.escaped = left.escaped | right.escaped
    result.handed = left.handed | right.handed
    result.freed = left.freed | right.freed
    result.written = left.written | right.written
    result.clobbered = left.clobbered or right.clobbered
    result.hides_escaped = left.hides_escaped or right.hides_escaped
    result.shares_hidden = left.shares_hidden or right.shares_hidden
    result.doomed = left.doomed and right.doomed
    result.spread_exposure([name for name in merged if _exposure(left, name) != _exposure(right, name)])
    if left.recent and not pairing.at_loop:
        result.recent = {
            key: entry
            for key, entry in left.recent.items()
            if right.recent.get(key) == entry and token_of(entry[1]) is token_of(right.recent[key][1])
        }
    return result


def _rooms(state: State, bound: Set[Symbol]) -> list[Linear]:
    """How far each pointer that has moved is from the end of its string.

    Scanning code lives on this never being negative, which a hull over many symbols easily misses.
    """
    found: dict[Linear, None] = {}
    for value in state.temps.values():
        if isinstance(value, Pointer) and isinstance(value.offset, Linear) and len(value.targets) == 1:
            block = state.blocks.get(value.targets[0])
            text = block.texts.get(0) if block is not None and value.origin == 0 else None
            if (
                text is not None
                and isinstance(text.nul, Linear)
                and not bound.isdisjoint(dict(value.offset.terms))
            ):
                room = subtract(text.nul, value.offset)
                if isinstance(room, Linear):
                    found[room] = None
    return list(found)


def _holds_before(state: State, bindings: Mapping[Symbol, Number], bound: Set[Symbol], form: Linear) -> bool:
    """Whether the form, which is over the symbols of a join, is not negative on one of its sides."""
    meanings: dict[Symbol, Form] = {}
    for symbol, _ in form.terms:
        meaning = bindings.get(symbol)
        if isinstance(meaning, int | Linear):
            meanings[symbol] = meaning
        elif symbol in bound or symbol not in state.numbers.symbols():
            return False
    return state.numbers.proves(substitute(form, meanings))


def images(pairing: Pairing, result: State, context: Context) -> tuple[Numbers, Numbers, set[Symbol]]:
    """Both sides' numbers over the symbols of `result`, and those of them that get no relations."""
    bound = pairing.bindings[LEFT].keys() | pairing.bindings[RIGHT].keys()
    keep = (result.live_symbols().keys() | context.pinned) - bound
    loose = (pairing.limits.keys() - pairing.related) | context.nulls
    if not all(state.numbers.relational for state in pairing.states):
        loose = keep | bound
    left, right = (
        state.numbers.image(bindings, keep, loose=loose)
        for state, bindings in zip(pairing.states, pairing.bindings, strict=True)
    )
    for room in _rooms(result, bound):
        for state, bindings, numbers in zip(pairing.states, pairing.bindings, (left, right), strict=True):
            if _holds_before(state, bindings, bound, room):
                numbers.recall(room)
    return left, right, loose


def join(left: State, right: State, context: Context, live: Set[str] | None = None) -> State:
    """Neither state is of use afterwards."""
    pairing = Pairing(left, right)
    result = pair_states(pairing, context, live)
    first, second, loose = images(pairing, result, context)
    result.numbers = first.join(second, loose=loose)
    return result
