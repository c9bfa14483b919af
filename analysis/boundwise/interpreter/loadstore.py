"""Loads and stores of scalars, and the writes of whole runs of bytes, through checked pointers."""

from __future__ import annotations

from boundwise.interpreter.access import Reach, check_access
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.bounds import Access, note_index
from boundwise.interpreter.findings import Explanation
from boundwise.interpreter.wording import quoted
from boundwise.ir.checks import Kind
from boundwise.memory import bulk
from boundwise.memory.block import Block, Fill, Storage
from boundwise.memory.joining import blend
from boundwise.memory.layout import UNTYPED, Layout
from boundwise.memory.punning import either, settled
from boundwise.memory.reading import places_in, read_among, read_at
from boundwise.memory.slots import ANY_BYTE, BYTE, Slot
from boundwise.memory.state import RecentKey, State
from boundwise.memory.strings import (
    last_of_family,
    texts_after_write,
    texts_before_write,
    tie_character,
    with_string,
)
from boundwise.memory.values import (
    CONSTANT,
    NO_WINDOW,
    NOWHERE,
    WILD,
    Number,
    Plain,
    Pointer,
    Unset,
    Value,
    is_block,
    pointer_in,
    without_token,
)
from boundwise.memory.writing import MOST_CELLS, write_among, write_at
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, add, subtract

_MOST_RECENT = 12


class Scalar(Access):
    """An access to one scalar. A `character` is a plain `char`, and so probably part of a string."""

    def __init__(self, site: int, text: str, slot: Slot, align: int, writes: bool) -> None:
        super().__init__(site, "", align, writes)
        self.text = text
        self.slot = slot
        self.volatile = False
        self.character = False
        self.named = True


def _known_place(run: Activation, state: State, pointer: Pointer, access: Scalar) -> int | None:
    """The byte offset of an access that plainly passes all its checks, and is to one object."""
    offset, origin, window = pointer.offset, pointer.origin, pointer.window
    if not (isinstance(offset, int) and isinstance(origin, int) and isinstance(window, int)):
        return None
    if pointer.null != 0 or len(pointer.targets) != 1 or not is_block(pointer.targets[0]):
        return None
    block = state.block(pointer.targets[0])
    size, shape, start, end = block.size, block.shape, origin + offset, offset + access.slot.size
    if not isinstance(size, int) or offset < 0 or origin < 0 or end > window or origin + end > size:
        return None
    if start % access.align or shape.align < access.align or shape.multiple or shape.shared:
        return None
    if shape.storage == Storage.CALLER or (access.writes and (shape.readonly or shape.partly_readonly)):
        return None
    if access.index and run.index is not None:
        base, index, stride = run.index
        if isinstance(index, int) and isinstance(stride, int) and isinstance(base.offset, int) and stride > 0:
            count = ((size - origin if window == NO_WINDOW else window) - base.offset) // stride
            note_index(run, access.site, index, index, count, count).samples = None
    return start


def with_name(state: State, value: Plain) -> Plain:
    """The value with symbols for its anonymous parts, so that conditions can refine it."""
    if isinstance(value, Range):
        return state.numbers.fresh(value)
    if isinstance(value, Pointer) and value.token is None:
        offset = value.offset if value.targets[:1] == (WILD,) else state.named(value.offset)
        null, origin = state.named(value.null), state.named(value.origin)
        window = value.window
        if isinstance(window, Range) and any(
            name in state.blocks and state.blocks[name].shape.strings for name in value.targets
        ):
            window = state.named(window)
        return Pointer(value.targets, offset, null, origin, window, value.row, value.displaced, object())
    return value


def _is_anonymous(value: Value) -> bool:
    if isinstance(value, Pointer):
        return (
            isinstance(value.null, Range)
            or isinstance(value.window, Range)
            or (isinstance(value.offset, Range) and value.targets[:1] != (WILD,))
        )
    return isinstance(value, Range)


def initialised(run: Activation, state: State, value: Unset, site: int, text: str, slot: Slot) -> Plain:
    """Reports the read of a value that may be uninitialised, and gives what it is otherwise."""
    certain = value.value is None
    message = f"{quoted(text, 'the value')} {'is' if certain else 'may be'} uninitialized"
    run.fail(state, site, Kind.UNINITIALIZED, certain, lambda _: Explanation(message))
    if value.value is None:
        return NOWHERE if slot.is_pointer else slot.anything
    return value.value


def _is_character(state: State, name: str, access: Scalar) -> bool:
    """A string is often read as `unsigned char`."""
    return access.character or (access.slot is BYTE and bool(state.block(name).texts))


def _load_known(run: Activation, state: State, name: str, start: int, access: Scalar) -> Plain:
    slot, block = access.slot, state.block(name)
    position = 8 * start + slot.shift
    found = read_at(state, block, position, slot)
    if isinstance(found, int):
        return found
    value = (
        initialised(run, state, found, access.site, access.text, slot) if isinstance(found, Unset) else found
    )
    if access.named and _is_anonymous(value):
        value = with_name(state, value)
        if _is_character(state, name, access) and isinstance(value, Linear):
            tie_character(state, name, start, value)
    elif isinstance(value, Linear) and slot.width == 8 and not slot.shift and block.texts and access.named:
        # A join may have given the character a new symbol.
        tie_character(state, name, start, value)
    elif isinstance(value, Pointer):
        return settled(state.numbers, value)
    if value is not found and name[0] != CONSTANT:
        cell = block.cells.get(position)
        if cell is None or cell[0] is slot:
            # Naming what a place holds is no write: all that is known of the block stays true.
            named = write_at(state, state.blocks[name], start, slot, without_token(value))
            is_plain = block.fill < Fill.UNSET and len(block.cells) <= MOST_CELLS
            state.blocks[name] = named.holding(named.cells, block.tracks, named.texts) if is_plain else named
    return value


def _recent_key(state: State, pointer: Pointer, reach: Reach, slot: Slot) -> RecentKey | None:
    if reach.unknown or not reach.names or any(state.block(name).shape.shared for name in reach.names):
        return None
    if reach.is_single and not state.block(reach.names[0]).shape.multiple:
        return (reach.names[0], reach.start, slot)
    if reach.is_single and last_of_family(state.block(reach.names[0]), pointer) is not None:
        return (pointer.window, reach.start, slot)
    return None if pointer.token is None else (pointer.token, reach.start, slot)


def _remember(state: State, key: RecentKey, names: list[str], value: Plain) -> None:
    if len(state.recent) >= _MOST_RECENT:
        del state.recent[next(iter(state.recent))]
    state.recent[key] = (tuple(names), value)


def read_through(state: State, reach: Reach, slot: Slot) -> Value | None:
    found: Value | None = slot.anything if reach.unknown else None
    end = add(reach.start, slot.size)
    for name in reach.names:
        block = state.block(name)
        places = places_in(state, block, reach.origin, reach.offset, slot)
        if places is not None:
            value = slot.anything if block.shape.shared else read_among(state, block, places, end)
            found = either(state.numbers, found, value)
    return found


def load(run: Activation, state: State, pointer: Pointer, access: Scalar) -> Plain:
    slot = access.slot
    start = _known_place(run, state, pointer, access)
    if start is not None and not access.volatile:
        return _load_known(run, state, pointer.targets[0], start, access)
    reach = check_access(run, state, pointer, slot.size, access)
    key = _recent_key(state, pointer, reach, slot)
    if key is not None and not access.volatile:
        if key[0] == reach.names[0] and isinstance(key[1], int):
            return _load_known(run, state, reach.names[0], key[1], access)
        if key in state.recent:
            return state.recent[key][1]
    found = read_through(state, reach, slot)
    if found is None:
        return NOWHERE if slot.is_pointer else slot.anything
    if access.volatile:
        state.lose(found)
        return slot.anything
    value = (
        initialised(run, state, found, access.site, access.text, slot) if isinstance(found, Unset) else found
    )
    if isinstance(value, Pointer):
        value = value.aimed_at(value.targets)
    if access.named:
        fresh = isinstance(value, Range)
        value = with_name(state, value)
        if key is not None:
            _remember(state, key, reach.names, value)
        is_tied = fresh and key is not None and reach.is_single
        if is_tied and isinstance(value, Linear) and _is_character(state, reach.names[0], access):
            last = last_of_family(state.block(reach.names[0]), pointer)
            if last is None:
                tie_character(state, reach.names[0], reach.start, value)
            else:
                state.numbers.imply(value, (), (add(subtract(last, reach.start), -1),))
    return value


def typed(state: State, block: Block, layout: Layout) -> Block:
    """Allocated memory takes the layout of the first type that it is used as."""
    if block.shape.layout is not UNTYPED or block.cells or block.tracks:
        return block
    size = block.size if isinstance(block.size, int) else None
    return block.shaped(block.shape._replace(layout=layout.repeated(size)))


def _with_texts(
    state: State, before: Block, after: Block, start: Form, size: Form, value: Value | None, text: bool
) -> Block:
    texts = texts_before_write(state, before, start) if text else before.texts
    if not texts:
        return after
    return after.holding(after.cells, after.tracks, texts_after_write(state, texts, start, size, value))


def _spread(state: State, reach: Reach, targets: tuple[str, ...] | list[str]) -> None:
    """Pointers to `targets` have been written."""
    if reach.unknown:
        state.escape(targets)
        state.hand_over(targets)
    if reach.wild:
        state.clobber()
    for name in reach.names if targets else ():
        state.stored(name, targets)


def is_sure(state: State, reach: Reach) -> bool:
    return reach.is_single and not state.block(reach.names[0]).shape.multiple


def write_through(state: State, reach: Reach, slot: Slot, value: Plain, character: bool, sure: bool) -> None:
    start, value = reach.start, without_token(value)
    sure = sure and is_sure(state, reach)
    for name in reach.names:
        if name[0] == CONSTANT:
            continue
        before = state.blocks[name]
        places = places_in(state, before, reach.origin, reach.offset, slot)
        if places is None:
            continue
        if sure and not places.dimensions:
            after = write_at(state, before, places.first // 8, slot, value)
        else:
            after = write_among(state, before, places, value, start if sure else None)
        if before.texts or character:
            byte = value if slot.width == 8 * slot.size and (slot.size == 1 or value == 0) else None
            after = _with_texts(state, before, after, start, slot.size, byte, character)
            if sure and byte == 0 and slot.size == 1 and (not isinstance(start, int) or before.texts):
                after = with_string(state, after, start, start, start)
        state.replace(name, after)
    pointer = pointer_in(value)
    if pointer is not None or reach.wild:
        _spread(state, reach, pointer.targets if pointer is not None else ())


def store(run: Activation, state: State, pointer: Pointer, access: Scalar, value: Plain) -> None:
    slot = access.slot
    start = _known_place(run, state, pointer, access)
    if start is not None and not slot.is_pointer:
        name = pointer.targets[0]
        block = state.blocks[name]
        if not block.texts and not (access.character and isinstance(value, Linear)):
            state.replace(name, write_at(state, block, start, slot, value))
            return
    if start is not None:
        reach = Reach([pointer.targets[0]], 0, start)
    else:
        reach = check_access(run, state, pointer, slot.size, access)
    if isinstance(value, Pointer):
        value = value.aimed_at(value.targets)
    key = (
        _recent_key(state, pointer, reach, slot)
        if (start is None or access.character) and not access.volatile
        else None
    )
    if key is not None and slot.is_pointer:
        value = with_name(state, value)
    before = state.blocks.get(reach.names[0]) if key is not None else None
    write_through(state, reach, slot, value, access.character, True)
    if key is None or not isinstance(value, int | Linear | Pointer):
        return
    if (
        key[0] != reach.names[0]
        or not isinstance(key[1], int)
        or (access.character and isinstance(value, Linear))
    ):
        _remember(state, key, reach.names, value)
    if (
        before is not None
        and isinstance(value, Pointer)
        and isinstance(value.null, Linear)
        and is_sure(state, reach)
    ):
        checked = state.copy()
        checked.blocks[reach.names[0]] = before
        write_through(checked, reach, slot, value.with_null(0), False, True)
        name = reach.names[0]
        state.if_not_null = (value.null, name, state.blocks[name], checked.blocks[name])


def fill_through(state: State, reach: Reach, size: Form, byte: Number, sure: bool) -> None:
    sure = sure and is_sure(state, reach)
    for name in reach.names:
        if name[0] != CONSTANT:
            before = state.blocks[name]
            after = bulk.fill(state, bulk.Run(before, reach.origin, reach.offset), size, byte, sure)
            state.replace(name, _with_texts(state, before, after, reach.start, size, byte, True))
    _spread(state, reach, ())


def copy_through(
    state: State, target: Reach, source: Reach, size: Form, layout: Layout | None, sure: bool = True
) -> None:
    sources = [state.block(name) for name in source.names]
    if source.unknown or not sources or any(block.shape.shared for block in sources):
        for block in sources:
            state.escape(block.references())
        fill_through(state, target, size, ANY_BYTE, sure)
        return
    sure = sure and is_sure(state, target)
    if len(sources) > 1:
        from_any = sources[0]
        for block in sources[1:]:
            from_any = blend(state, from_any, block, False)
        sources = [from_any]
    for name in target.names:
        if name[0] != CONSTANT:
            before = state.blocks[name]
            if before.fill != Fill.ZERO or sources[0].shape.layout is not UNTYPED:
                before = typed(state, before, layout or sources[0].shape.layout)
            runs = (
                bulk.Run(before, target.origin, target.offset),
                bulk.Run(sources[0], source.origin, source.offset),
            )
            after = bulk.copy(state, *runs, size, sure, layout)
            state.replace(name, _with_texts(state, before, after, target.start, size, None, True))
    _spread(state, target, list(sources[0].references()))
