"""Allocating and freeing. The newest block of each site is kept apart from the older ones."""

from __future__ import annotations

from boundwise.memory.block import Block, Storage
from boundwise.memory.joining import SIZES, blend
from boundwise.memory.state import NEW, OLDER, State
from boundwise.memory.values import WILD, Number
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, add

FREEABLE = (Storage.HEAP, Storage.MIXED, Storage.CALLER)


def _most(number: Number) -> Form:
    return number.high if isinstance(number, Range) else number


def _bytes_of(state: State, block: Block) -> Form:
    """On a path that did not allocate the block, the form of its size means nothing, and may be negative."""
    size = _most(block.size)
    return size if state.numbers.proves(size) else max(state.numbers.tight_range(size).high, 0)


def is_counted(name: str, block: Block) -> bool:
    """Whether the block's size counts by itself, and not as part of the state's pool."""
    return name[0] == NEW and block.shape.storage == Storage.HEAP and not block.shape.multiple


def live_bytes(state: State) -> Form:
    """An upper bound on the heap bytes that this activation has allocated and not freed."""
    total = _most(state.pooled)
    for name, block in state.blocks.items():
        if is_counted(name, block):
            total = add(total, _bytes_of(state, block))
    return total


def add_to_pool(state: State, size: Number) -> None:
    """Far beyond any address space the count stops, as one that goes past `SIZES` would never settle."""
    total = add(_most(state.pooled), _most(size))
    state.pooled = total if state.numbers.range_of(total).low < SIZES.high else SIZES.high


def is_absent(state: State, block: Block) -> bool:
    return state.numbers.range_of(block.absent).low >= 1


def discard(state: State, name: str) -> None:
    """Forgets a block that no pointer leads to. Its bytes stay allocated."""
    block = state.blocks[name]
    if is_counted(name, block) and not is_absent(state, block):
        add_to_pool(state, _bytes_of(state, block))
    state.remove(name)


def merge_into(state: State, name: str, summary: str) -> None:
    """Makes the block one of those that `summary` stands for."""
    block, older = state.blocks[name], state.blocks.get(summary)
    present = block.placed(0, None).shaped(block.shape._replace(multiple=True))
    # Blending may lose a pointer to the block itself, which must still be there to escape.
    merged = present if older is None else blend(state, older, present)
    escaped = name in state.escaped or summary in state.escaped
    discard(state, name)
    state.blocks[summary] = merged
    state.redirect({name: (summary,)})
    if escaped:
        state.escaped |= {summary}
    state.spread_exposure((summary,))


def make_room(state: State, name: str) -> None:
    """Frees the name for a newer block from the same site."""
    if name in state.blocks:
        merge_into(state, name, name + OLDER)


def free(state: State, name: str, ending: str, sure: bool) -> None:
    """Frees the block, or one of its objects. Unless that is `sure`, it may stay as well."""
    if name[0] != NEW:
        state.freed |= {name}
    if sure and not state.blocks[name].shape.multiple:
        state.kill(name, ending)
    else:
        block = state.blocks[name]
        state.blocks[name] = block.shaped(block.shape._replace(released=True))
        state.endanger(name, ending)


def free_as_in(state: State, later: State, ending: str) -> None:
    """What has been freed on the way to `later` may be freed at any time."""
    for name, block in list(state.blocks.items()):
        twin = later.blocks.get(name)
        is_freed = (
            twin is None or twin.shape.released != block.shape.released or name in later.freed - state.freed
        )
        if is_freed and block.shape.storage in FREEABLE:
            free(state, name, ending, False)


def free_any_escaped(state: State, ending: str, names: list[str] | None = None) -> None:
    """A wild pointer was freed."""
    state.freed |= {WILD}
    for name in sorted(state.escaped) if names is None else names:
        if state.blocks[name].shape.storage in FREEABLE:
            free(state, name, ending, False)
