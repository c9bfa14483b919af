"""Where the zero bytes of a block are, and so how long its strings are."""

from __future__ import annotations

from boundwise.memory.block import Block, Fill, Shape, Storage, Text
from boundwise.memory.layout import UNTYPED
from boundwise.memory.reading import at_most, read_among, read_at
from boundwise.memory.slots import BYTE, places_at
from boundwise.memory.state import State
from boundwise.memory.values import Pointer, Unset, Value, at_least
from boundwise.memory.writing import is_string_table
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, add, subtract

_LONGEST_SCAN = 4096


def _is_nonzero(state: State, value: Value | None) -> bool:
    if isinstance(value, Linear):
        return state.numbers.proves_nonzero(value)
    return isinstance(value, int | Range) and not state.numbers.range_of(value).contains(0)


def _is_zero(state: State, value: Value | None) -> bool:
    return isinstance(value, int | Linear) and state.numbers.range_of(value) == Range(0, 0)


def _array_around(state: State, block: Block, offset: Form) -> tuple[int, Form]:
    """The first and last byte of the character array that holds `offset`."""
    lowest = max(state.numbers.range_of(offset).low, 0)
    track = block.shape.layout.fold_one(8 * lowest, BYTE)
    size = block.size.low if isinstance(block.size, Range) else block.size
    if not track.dimensions or track.dimensions[-1][0] != 8:
        return 0, add(size, -1)
    count = track.dimensions[-1][1]
    inner = 8 * lowest - track.first
    for stride, _ in track.dimensions[:-1]:
        inner %= stride
    first = lowest - inner // 8
    return first, first + count - 1 if at_most(state.numbers, first + count, size) else add(size, -1)


def in_string_table(state: State, block: Block, offset: Form) -> bool:
    lowest = max(state.numbers.range_of(offset).low, 0)
    return is_string_table(block, block.shape.layout.fold_one(8 * lowest, BYTE))


def _zero_from(state: State, block: Block, offset: Form) -> Form | None:
    """A zero byte at or after `offset`, as the cells and the fill show it."""
    numbers = state.numbers
    _, last = _array_around(state, block, offset)
    offsets = numbers.tight_range(offset)
    highest = offsets.high
    if isinstance(last, int) and 0 <= offsets.low <= last < highest:
        # The offset lies in any of several arrays, each of which may end in a zero.
        end = add(offset, last - offsets.low)
        if at_most(numbers, end, block.size, 1):
            places = places_at(BYTE, offsets.shift(last - offsets.low))
            if read_among(state, block, places, add(end, 1)) == 0:
                return end
    zeros = [
        at
        for at, (slot, value) in block.cells.items()
        if value == 0 and slot.width == 8 and at >= 8 * highest
    ]
    # A cell may come from a join with a larger object, and lie past the end of this one.
    if zeros and min(zeros) % 8 == 0 and at_most(numbers, min(zeros) // 8, block.size, 1):
        return min(zeros) // 8
    if isinstance(last, int):
        return last if highest <= last and read_at(state, block, 8 * last, BYTE) == 0 else None
    untouched = block.fill == Fill.ZERO and not block.cells and not block.tracks
    return last if untouched and at_most(numbers, offset, last) else None


def scanned(state: State, block: Block, start: int) -> Text:
    """What the cells say of the string at a known place."""
    at, size = start, state.numbers.range_of(block.size).low
    if start < 0:
        return Text(start, _zero_from(state, block, 0))
    while at < min(size, start + _LONGEST_SCAN):
        cell = block.cells.get(8 * at)
        value = cell[1] if cell is not None and cell[0].width == 8 else read_at(state, block, 8 * at, BYTE)
        if _is_zero(state, value):
            return Text(at, at)
        if cell is None or not _is_nonzero(state, value):
            break
        at += 1
    return Text(at, _zero_from(state, block, at) if at < size else None)


def text_at(state: State, name: str, offset: Form) -> tuple[int | None, Text]:
    """What is known of the string at `offset`, and the key under which more can be recorded."""
    numbers, block = state.numbers, state.block(name)
    best = scanned(state, block, offset) if isinstance(offset, int) else Text(offset, None)
    if best.nul == best.nonzero:
        return None, best
    key = offset if isinstance(offset, int) else None
    texts = block.texts
    if not texts and key is None:
        first, _ = _array_around(state, block, offset)
        texts = {first: scanned(state, block, first)}
    for start, text in sorted(texts.items()):
        nonzero, nul = best
        if text.nul is not None and at_most(numbers, offset, text.nul):
            nul = text.nul if nul is None or not at_most(numbers, nul, text.nul) else nul
        if at_most(numbers, start, offset) and at_most(numbers, nonzero, text.nonzero):
            nonzero, key = at_least(text.nonzero), start
        best = Text(nonzero, nul)
    if best.nul is None:
        for (owner, at, slot), (_, value) in state.recent.items():
            is_byte = owner == name and slot.width == 8 and not slot.shift
            if is_byte and _is_zero(state, value) and at_most(numbers, offset, at):
                return key, Text(best.nonzero, at)
        best = Text(best.nonzero, _zero_from(state, block, offset))
    return key, best


def terminator(state: State, name: str, offset: Form, sure: bool, needed: bool) -> tuple[Form, bool]:
    """The first zero byte from `offset` on, and whether there surely is one.

    Where there may be none, the result speaks of the executions in which there is. If the string is
    `sure` to be in this block, and has a terminator or `needed` one, the state remembers the answer.
    """
    numbers, block = state.numbers, state.block(name)
    key, (nonzero, nul) = text_at(state, name, offset)
    if block.shape.shared:
        key, nonzero, nul = None, offset, None
    first, sure = at_least(nonzero), sure and (needed or nul is not None)
    if first == nul:
        return first, True
    last = nul if nul is not None else block.size if isinstance(block.size, Range) else add(block.size, -1)
    low = max(numbers.tight_range(first).low, 0)
    end = numbers.fresh(Range(low, max(low, numbers.tight_range(last).high)))
    if sure and isinstance(end, Linear):
        facts = (
            [subtract(end, first)] if isinstance(last, Range) else [subtract(end, first), subtract(last, end)]
        )
        trial = numbers.copy()
        if all(trial.assume(fact) for fact in facts):
            state.numbers = trial
    if sure and key is not None and name in state.blocks and not block.shape.multiple:
        state.blocks[name] = block.holding(block.cells, block.tracks, {**block.texts, key: Text(end, end)})
    return end, nul is not None


def tie_character(state: State, name: str, offset: Form, character: Linear) -> None:
    """Whether the character just read is zero says where the string ends."""
    _, (nonzero, nul) = text_at(state, name, offset)
    if nul is None or isinstance(nul, Range):
        return
    before_first_zero = subtract(offset, at_least(nonzero))
    state.numbers.imply(character, (before_first_zero,), (add(subtract(nul, offset), -1),))


def texts_before_write(state: State, block: Block, start: Form) -> dict[int, Text]:
    """The texts, with a terminator that a write at an unknown place is about to hide."""
    if isinstance(start, int) or block.shape.multiple:
        return block.texts
    first, _ = _array_around(state, block, start)
    if first in block.texts and block.texts[first].nul is not None:
        return block.texts
    nul = _zero_from(state, block, start)
    return block.texts if nul is None else {**block.texts, first: Text(first, nul)}


def texts_after_write(
    state: State, texts: dict[int, Text], start: Form, size: Form, value: Value | None
) -> dict[int, Text]:
    """What still holds once `size` bytes may each have been set to `value`, or with None to anything."""
    if not texts:
        return texts
    numbers, end = state.numbers, add(start, size)
    zero = not isinstance(value, Unset) and _is_zero(state, value)
    harmless = _is_nonzero(state, value)
    kept = {}
    for first, (nonzero, nul) in texts.items():
        if nul is not None and not (zero or at_most(numbers, end, nul) or at_most(numbers, nul, start, 1)):
            nul = None
        if not (harmless or at_most(numbers, nonzero, start) or at_most(numbers, end, first)):
            nonzero = start if at_most(numbers, start, nonzero) else first
        if nul is not None or nonzero != first:
            kept[first] = Text(nonzero, nul)
    return kept


def with_string(state: State, block: Block, start: Form, nonzero: Form, nul: Form) -> Block:
    """Records that the bytes `start..nonzero` of one object are not zero, and that byte `nul` is."""
    numbers = state.numbers
    first, _ = _array_around(state, block, start)
    known = block.texts.get(first) or (Text(first, None) if start == first else scanned(state, block, first))
    if known.nul is not None and at_most(numbers, known.nul, nul) and nonzero == start:
        text = known
    elif at_most(numbers, start, known.nonzero):
        text = Text(nonzero, nul)
    else:
        text = Text(known.nonzero, nul)
    texts = {**block.texts, first: text}
    if text is not known and known.nul is not None and nonzero == start and at_most(numbers, nul, known.nul):
        # A string that is cut in two still ends where it did. An empty text before the array says so.
        texts.setdefault(first - 1, Text(first - 1, known.nul))
    return block.holding(block.cells, block.tracks, texts)


def carry_string(state: State, name: str, start: Form, size: Form) -> tuple[Form, Form] | None:
    """If the bytes from `start` on hold a whole string: how many are not zero, and which one is."""
    block = state.block(name)
    if not block.texts or block.shape.shared:
        return None
    _, (nonzero, nul) = text_at(state, name, start)
    if nul is None or isinstance(nul, Range) or not at_most(state.numbers, nul, add(start, size), 1):
        return None
    return subtract(at_least(nonzero), start), subtract(nul, start)


def string_family(state: State, name: str, storage: Storage, longest: int) -> Pointer:
    """Adds a block for any number of strings, and points to the start of one of them."""
    shape = Shape(storage, UNTYPED, 1, multiple=True, strings=True)
    state.blocks.setdefault(
        name, Block(shape, longest + 1, Fill.UNKNOWN, texts={0: Text(0, Range(0, longest))})
    )
    return Pointer((name,), window=Range(1, longest + 1))


def last_of_family(block: Block, pointer: Pointer) -> Form | None:
    """The zero byte that ends the pointer's string, in a block of `strings`."""
    # A callee that saw the block merged with others may leave a text that has lost its end.
    text = block.texts.get(0)
    is_intact = block.shape.strings and not block.shape.shared and text is not None and text.nul is not None
    if is_intact and isinstance(pointer.window, Linear) and pointer.origin == 0:
        return add(pointer.window, -1)
    return None


def note_zero(state: State, value: Linear) -> None:
    """A character that was just stored has turned out to be zero."""
    for (owner, at, slot), (_, held) in state.recent.items():
        is_byte = slot.width == 8 and not slot.shift
        if held == value and is_byte and isinstance(owner, str) and owner in state.blocks:
            state.blocks[owner] = with_string(state, state.blocks[owner], at, at, at)
