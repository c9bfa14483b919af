"""Allocation and freeing, with their checks, and the heap bytes that are live."""

from __future__ import annotations

from typing import TYPE_CHECKING

from boundwise.interpreter.access import check_not_freed_elsewhere, explain_dead, freed_at, may_be_lent
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.bounds import Access
from boundwise.interpreter.findings import Explanation, Place
from boundwise.interpreter.pointers import position
from boundwise.interpreter.wording import quoted
from boundwise.ir.checks import Kind
from boundwise.memory import heap
from boundwise.memory.block import LARGEST_OBJECT, Block, Fill, Shape, Storage
from boundwise.memory.layout import UNTYPED
from boundwise.memory.resizing import resized
from boundwise.memory.state import CALL, INPUT, NEW, OLDER, RESULT, State
from boundwise.memory.values import DEAD, FLAG, WILD, Pointer
from boundwise.numeric.linear import Form, Linear, add, subtract

if TYPE_CHECKING:
    from boundwise.interpreter.calls import CallSite

UNBOUNDED = 1 << 90
_REPEATED_TOO_OFTEN = 1 << 31
"""A loop that piles up this many bytes is bounded only by the width of its counter."""
_LEAK = Explanation("the last pointer to memory allocated here may be lost before it is freed")


def site_name(place: Place) -> str:
    return f"{CALL}{place[1]} {place[0]}"


def _last_site(name: str) -> Place:
    site, _, function = name.removesuffix(OLDER).rpartition(CALL)[2].partition(" ")
    return function, int(site)


def collect_garbage(run: Activation, state: State) -> None:
    """Drops the blocks that nothing points to. Those on the heap have leaked."""
    for name in state.unreachable_heap():
        block = state.blocks[name]
        if (
            block.shape.storage == Storage.HEAP
            and not block.shape.released
            and not heap.is_absent(state, block)
        ):
            function, site = _last_site(name)
            if site >= 0 and not state.doomed:
                run.failure((function, site, Kind.MEMORY_LEAK), lambda: _LEAK).give_up()
        heap.discard(state, name)


def heap_bytes(state: State) -> int:
    live = heap.live_bytes(state)
    return max(live if isinstance(live, int) else state.numbers.tight_range(live).high, 0)


def check_pile(run: Activation, state: State, site: CallSite) -> None:
    """What the call site allocated before is still there."""
    if site.in_loop and state.numbers.tight_range(state.pooled).high >= _REPEATED_TOO_OFTEN:
        loop = (((run.function, site.loop_site), "repeated by this loop"),) if site.loop_site >= 0 else ()
        explanation = Explanation(
            "a loop may repeat this allocation without bound, and without freeing it", related=loop
        )
        run.failure((run.function, site.site, Kind.UNBOUNDED_ALLOCATION), lambda: explanation).give_up()
        run.findings.heap = UNBOUNDED


def variable_stack_bytes(state: State) -> int:
    """The bytes of the live variable-length arrays and of `alloca`."""
    return sum(
        UNBOUNDED if block.shape.multiple else state.numbers.tight_range(block.size).high
        for name, block in state.blocks.items()
        if block.shape.storage == Storage.VARIABLE_STACK and name[0] != INPUT
    )


def _fits_address_space(state: State, absent: Form, room: Form) -> None:
    """A larger request fails, so that doubling the size of a live block does not wrap around."""
    if state.numbers.proves(room):
        return
    if isinstance(absent, Linear):
        state.numbers.imply(absent, (room,), ())
    elif (trial := state.numbers.copy()).assume(room):
        state.numbers = trial


def allocate(run: Activation, state: State, site: CallSite | int, block: Block, may_fail: bool) -> Pointer:
    name = NEW + site_name((run.function, site if isinstance(site, int) else site.site))
    if name in state.blocks:
        if block.shape.storage == Storage.HEAP:
            collect_garbage(run, state)
        heap.make_room(state, name)
        if block.shape.storage == Storage.HEAP and not isinstance(site, int):
            check_pile(run, state, site)
    absent = state.numbers.fresh(FLAG) if may_fail else 0
    state.blocks[name] = block.placed(absent, None)
    if block.shape.storage == Storage.HEAP and isinstance(block.size, Linear):
        _fits_address_space(state, absent, subtract(LARGEST_OBJECT, block.size))
    if block.shape.storage == Storage.HEAP:
        run.findings.heap = max(run.findings.heap, heap_bytes(state))
    elif block.shape.storage == Storage.VARIABLE_STACK:
        run.findings.stack = max(run.findings.stack, variable_stack_bytes(state))
    return Pointer((name,), 0, absent)


def _freeable(run: Activation, state: State, pointer: Pointer, access: Access, storage: Storage) -> list[str]:
    """Checks that the pointer may be freed, and gives the blocks that it may then be the start of."""
    subject, site = quoted(access.root, "the pointer"), access.site
    if storage == Storage.HEAP:
        run.findings.made.add((site, Kind.INVALID_FREE))
    allowed = (storage, Storage.CALLER, Storage.MIXED)
    names = [
        name
        for name in pointer.targets
        if name in state.blocks and state.blocks[name].shape.storage in allowed
    ]
    if storage != Storage.HEAP:
        return [name for name in names if name[0] in (NEW, INPUT)]
    check_not_freed_elsewhere(run, state, pointer, access, Kind.INVALID_FREE)
    starts = state.numbers.tight_range(position(state, pointer))
    is_lent = any(state.blocks[name].shape.storage == Storage.CALLER for name in names)
    may_pass = may_be_lent(run, state, names) or WILD in pointer.targets or (names and starts.contains(0))
    certain = pointer.null == 0 and not may_pass
    explanation = None
    if pointer.targets[0][0] == DEAD:
        explanation = explain_dead(subject, pointer.targets[0], certain and len(pointer.targets) == 1)
    elif len(names) < len(pointer.targets) or any(
        state.blocks[name].shape.storage == Storage.MIXED for name in names
    ):
        explanation = Explanation(
            f"{subject} {'does not' if certain else 'may not'} point to allocated memory"
        )
    elif starts.low != 0 or starts.high != 0 or pointer.displaced:
        explanation = Explanation(
            f"{subject} {'does not' if certain else 'may not'} point to the start of its block"
        )
    if explanation is not None:
        found = explanation
        run.fail(state, site, Kind.INVALID_FREE, certain, lambda _: found)
    if is_lent:
        run.findings.relies.add(site)
        run.findings.assumptions.add(f"what {run.function}() frees for its caller comes from malloc()")
    return names


def release(run: Activation, state: State, pointer: Pointer, access: Access, storage: Storage) -> None:
    if not pointer.targets:
        run.findings.made.add((access.site, Kind.INVALID_FREE))
        return
    names, ending = _freeable(run, state, pointer, access, storage), freed_at((run.function, access.site))
    # Only on the heap is it an alarm if the pointer has another target, such as a standard stream.
    others = [name for name in pointer.targets if name not in names and name[0] != DEAD]
    is_only = len(names) == 1 and (WILD not in others if storage == Storage.HEAP else not others)
    for name in names:
        # A null pointer frees nothing, which makes no difference if the block is absent just then.
        present = pointer.null == 0 or _null_means_absent(state, pointer, state.blocks[name])
        heap.free(state, name, ending, present and is_only)
    if WILD in pointer.targets and storage == Storage.HEAP:
        heap.free_any_escaped(state, ending)


def _null_means_absent(state: State, pointer: Pointer, block: Block) -> bool:
    if not isinstance(pointer.null, Linear):
        return False
    if pointer.null == block.absent:
        return True
    trial = state.numbers.copy()
    return not trial.assume(add(pointer.null, -1)) or trial.range_of(block.absent).low >= 1


def reallocate(run: Activation, state: State, old: Pointer, size: Form, access: Access) -> Pointer:
    """The case in which `realloc` succeeds. Even a block that stays in place counts as a new one."""
    shape = Shape(Storage.HEAP, UNTYPED, run.engine.program.target.malloc_align)
    sources = [state.blocks[name] for name in old.targets if name in state.blocks]
    block = resized(state, shape, size, sources, old.null != 0, WILD in old.targets)
    # The new block is in the state while the old one is freed, so that its pointers are kept right.
    moving = NEW + site_name(("", -1))
    state.blocks[moving] = block.shaped(shape._replace(storage=Storage.STATIC, layout=block.shape.layout))
    state.temps[RESULT] = Pointer((moving,))
    run.findings.heap = max(run.findings.heap, heap_bytes(state) + state.numbers.tight_range(size).high)
    release(run, state, old, access, Storage.HEAP)
    pointer = allocate(run, state, access.site, Block(shape, size, Fill.UNSET), False)
    moved = state.blocks.pop(moving)
    state.blocks[pointer.targets[0]] = moved.shaped(moved.shape._replace(storage=Storage.HEAP))
    del state.temps[RESULT]
    return pointer
