"""The checks on an access through a pointer: null, lifetime, bounds, alignment and writability."""

from __future__ import annotations

from typing import NamedTuple

from boundwise.interpreter.activation import Activation, Explain
from boundwise.interpreter.bounds import Access, explain_bounds, record_bounds
from boundwise.interpreter.findings import Explanation, Place
from boundwise.interpreter.wording import compared, quoted
from boundwise.ir.checks import Kind
from boundwise.memory.block import Storage
from boundwise.memory.heap import FREEABLE
from boundwise.memory.reading import at_most
from boundwise.memory.state import NEW, State
from boundwise.memory.values import (
    DEAD,
    DEVICE,
    NO_WINDOW,
    NOWHERE,
    WILD,
    Number,
    Pointer,
    at_least,
    is_block,
)
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, add, scale, subtract

DEVICE_ASSUMPTION = "integers that are converted to pointers are the addresses of device registers"


class Reach(NamedTuple):
    """Where an access goes once its checks hold: into one of `names`, or somewhere `unknown`."""

    names: list[str]
    origin: Form
    offset: Form
    unknown: bool = False
    wild: bool = False

    @property
    def start(self) -> Form:
        return add(self.origin, self.offset)

    @property
    def is_single(self) -> bool:
        return len(self.names) == 1 and not self.unknown


_NO_REACH = Reach([], 0, 0)


def freed_at(place: Place) -> str:
    return f"free|{place[1]}|{place[0]}"


def ended_scope(label: str) -> str:
    return f"scope|{label}"


def explain_dead(subject: str, target: str, certain: bool) -> Explanation:
    how, _, rest = target[1:].partition("|")
    verb = "points" if certain else "may point"
    if how == "scope":
        return Explanation(f"{subject} {verb} to {quoted(rest, 'an object')}, whose lifetime has ended")
    site, _, function = rest.partition("|")
    related = (((function, int(site)), "freed here"),) if site else ()
    return Explanation(f"{subject} {verb} to freed memory", related=related)


def _narrow_temp(state: State, access: Access, pointer: Pointer, targets: tuple[str, ...]) -> None:
    """One cause gives one alarm: the variable is taken to have been valid."""
    known = state.temps.get(access.temp)
    if isinstance(known, Pointer) and known.targets == pointer.targets:
        state.temps[access.temp] = known.aimed_at(targets) if targets else NOWHERE


def check_not_null(run: Activation, state: State, pointer: Pointer, access: Access) -> bool:
    null = state.numbers.range_of(pointer.null)
    if null.high <= 0:
        return True
    certain = null.low >= 1 or not pointer.targets
    subject = quoted(access.root, "the pointer")
    guard = (f"{compared(access.root)} != 0",) if access.root and not certain else ()
    explanation = Explanation(f"{subject} {'is' if certain else 'may be'} null", guard=guard)
    if certain or not isinstance(pointer.null, Linear):
        run.fail(state, access.site, Kind.NULL_DEREFERENCE, certain, lambda _: explanation)
        if certain:
            _narrow_temp(state, access, pointer, ())
        return not certain
    # No test shows that a pointer with an offset was made from null.
    strict = None if access.null_tested and not pointer.displaced else False
    return run.require(
        state, scale(pointer.null, -1), access.site, Kind.NULL_DEREFERENCE, lambda _: explanation, strict
    )


def check_not_freed_elsewhere(
    run: Activation, state: State, pointer: Pointer, access: Access, kind: Kind
) -> None:
    for name in pointer.targets if run.mode.sudden_frees else ():
        block = state.blocks.get(name)
        if block is not None and block.shape.shared and (name[0] == NEW or block.shape.storage in FREEABLE):
            break
    else:
        return
    message = f"{quoted(access.root, 'the pointer')} may point to memory that a thread or handler has freed"
    run.fail(state, access.site, kind, False, lambda _: Explanation(message))


def live_targets(run: Activation, state: State, pointer: Pointer, access: Access) -> tuple[str, ...]:
    """The pointer's targets, after checking that they still exist."""
    targets = pointer.targets
    check_not_freed_elsewhere(run, state, pointer, access, Kind.DANGLING_POINTER)
    if not targets or targets[0][0] != DEAD:
        return targets
    explanation = explain_dead(quoted(access.root, "the pointer"), targets[0], len(targets) == 1)
    run.fail(state, access.site, Kind.DANGLING_POINTER, len(targets) == 1, lambda _: explanation)
    _narrow_temp(state, access, pointer, targets[1:])
    return targets[1:]


def _within(
    run: Activation, state: State, end: Form, limits: list[Number], site: int, explain: Explain, strict: bool
) -> bool:
    """Checks that `end` is within the limit, which is one of `limits`, and assumes what follows."""
    limit = limits[0]
    if len(limits) == 1 and not isinstance(limit, Range):
        return run.require(state, subtract(limit, end), site, Kind.OUT_OF_BOUNDS, explain, strict)
    if all(state.numbers.proves(subtract(at_least(each), end)) for each in limits):
        return True
    passing = state.numbers.copy()
    possible = passing.assume(subtract(max(state.numbers.range_of(each).high for each in limits), end))
    run.fail(state, site, Kind.OUT_OF_BOUNDS, not possible, explain)
    if possible:
        state.numbers = passing
    return possible


def check_window(
    run: Activation, state: State, pointer: Pointer, offset: Form, size: Form, access: Access
) -> bool:
    if pointer.window == NO_WINDOW or (pointer.row and access.library):
        return True
    end = add(offset, size)
    window = pointer.window
    if (
        isinstance(end, int)
        and isinstance(offset, int)
        and isinstance(window, int)
        and 0 <= offset <= end <= window
    ):
        return True
    explain = explain_bounds(run, state, access, offset, size, pointer.window, True)
    own = not any(
        is_block(name) and state.block(name).shape.storage == Storage.CALLER for name in pointer.targets
    )
    return run.require(state, offset, access.site, Kind.OUT_OF_BOUNDS, explain, own) and _within(
        run, state, end, [pointer.window], access.site, explain, own
    )


def _check_blocks(
    run: Activation, state: State, names: list[str], start: Form, size: Form, access: Access
) -> bool:
    site, end = access.site, add(start, size)
    own: list[Number] = []
    lent: list[Linear] = []
    for name in names:
        block = state.block(name)
        if block.shape.storage == Storage.CALLER:
            run.findings.relies.add(site)
            if block.shape.multiple:
                run.findings.relies_on_not_null.add(site)
        if block.shape.storage == Storage.CALLER and isinstance(block.size, Linear):
            lent.append(block.size)
        else:
            own.append(block.size)
    numbers = state.numbers
    if (
        not lent
        and len(own) == 1
        and numbers.proves(start)
        and numbers.proves(subtract(at_least(own[0]), end))
    ):
        return True
    smallest = min(own, key=lambda limit: numbers.range_of(limit).low) if own else lent[0]
    explain = explain_bounds(run, state, access, start, size, smallest, False)
    if not run.require(state, start, site, Kind.OUT_OF_BOUNDS, explain, not lent):
        return False
    for limit in lent:
        # The length of the caller's memory is never assumed, so that each access yields its own need.
        room = subtract(limit, end)
        if isinstance(room, Linear):
            run.leave_to_caller(state, room, site, Kind.OUT_OF_BOUNDS, explain, False)
        elif room < 0:
            run.fail(state, site, Kind.OUT_OF_BOUNDS, False, explain)
    if lent:
        own += [Range(1 << 63, 1 << 63)] if own else []
        largest = max(numbers.range_of(limit).high for limit in lent)
        if not state.numbers.proves(subtract(largest, end)):
            passing = state.numbers.copy()
            if not own and passing.assume(subtract(largest, end)):
                state.numbers = passing
    return not own or _within(run, state, end, own, site, explain, True)


def may_be_lent(run: Activation, state: State, names: list[str]) -> bool:
    """A recursion or a crowded call may have merged the caller's memory with the module's own."""
    lent = (Storage.CALLER, Storage.MIXED) if run.mode.contracts else (Storage.CALLER,)
    return any(state.block(name).shape.storage in lent for name in names)


def _starts_before_lent(run: Activation, state: State, names: list[str], start: Form, access: Access) -> bool:
    """The caller may have passed a pointer into the middle of an object, so this error is not certain."""
    if not may_be_lent(run, state, names):
        return False
    if state.numbers.range_of(start).low >= 0 or state.numbers.tight_range(start).high >= 0:
        return False
    subject = quoted(access.root, "the pointer")
    explanation = Explanation(f"the caller's memory is not known to start before {subject}")
    run.findings.vague.add(access.site)
    run.fail(state, access.site, Kind.OUT_OF_BOUNDS, False, lambda _: explanation)
    return True


def _ends_after_lent_string(
    run: Activation, state: State, pointer: Pointer, names: list[str], end: Form, access: Access
) -> bool:
    """The caller's string may have room to spare, so this error is not certain either."""
    if pointer.window == NO_WINDOW:
        return False
    shapes = [state.block(name).shape for name in names]
    if not any(shape.strings and shape.storage == Storage.CALLER for shape in shapes):
        return False
    if not at_most(state.numbers, pointer.window, end, 1):
        return False
    subject = quoted(access.root, "the pointer")
    explanation = Explanation(f"{subject} is not known to have room after the end of its string")
    run.findings.vague.add(access.site)
    run.fail(state, access.site, Kind.OUT_OF_BOUNDS, False, lambda _: explanation)
    return True


def check_row(run: Activation, state: State, pointer: Pointer, offset: Form, access: Access) -> None:
    """An element of the row at `offset` is about to be used. If there is no such row, blame its index."""
    if (
        len(pointer.targets) == 1
        and is_block(pointer.targets[0])
        and pointer.null == 0
        and pointer.origin == 0
    ):
        block = state.block(pointer.targets[0])
        if (
            block.shape.storage != Storage.CALLER
            and isinstance(block.size, int)
            and pointer.window == NO_WINDOW
        ):
            _check_blocks(run, state, [pointer.targets[0]], offset, 1, access)


def _check_alignment(run: Activation, state: State, names: list[str], start: Form, access: Access) -> None:
    align = access.align
    starts = state.numbers.range_of(start)
    weakest = min([state.block(name).shape.align for name in names], default=align)
    if starts.low % align == 0 and starts.stride % align == 0 and weakest >= align:
        return
    starts = state.numbers.tight_range(start)
    if starts.low % align == 0 and starts.stride % align == 0 and weakest >= align:
        return
    certain = weakest >= align and starts.stride % align == 0
    note = (
        f"the object is only known to be aligned to {weakest}"
        if weakest < align
        else "the offset is not a multiple of it"
    )
    message = f"the address {'is not' if certain else 'may not be'} aligned to {align} bytes"
    run.fail(state, access.site, Kind.MISALIGNED, certain, lambda _: Explanation(message, (note,)))


def _check_writable(
    run: Activation, state: State, names: list[str], access: Access, certain: bool
) -> list[str]:
    writable = [name for name in names if not state.block(name).shape.readonly]
    if len(writable) < len(names) or any(state.block(name).shape.partly_readonly for name in names):
        certain = certain and not writable
        subject = quoted(access.root, "the pointer")
        message = f"{subject} {'points' if certain else 'may point'} to a string literal or a const object"
        run.fail(state, access.site, Kind.READONLY_WRITE, certain, lambda _: Explanation(message))
    return writable


def _check_unknown(run: Activation, state: State, strange: list[str], access: Access) -> None:
    if DEVICE in strange:
        run.findings.assumptions.add(DEVICE_ASSUMPTION)
    if strange != [DEVICE]:
        run.findings.vague.add(access.site)
        subject = quoted(access.root, "the pointer")
        note = (
            "its value comes from code or bytes that are not known"
            if WILD in strange
            else "it may point to a function"
        )
        explanation = Explanation(f"{subject} is not known to point to an object", (note,))
        run.fail(state, access.site, Kind.OUT_OF_BOUNDS, False, lambda _: explanation)


def _extent(
    state: State, pointer: Pointer, names: list[str], origin: Form, start: Form, size: Form
) -> tuple[Form, Form]:
    """The caller provides a whole field, which is simpler to ask for than the part that is used."""
    lent = all(state.block(name).shape.storage == Storage.CALLER for name in names)
    is_field = isinstance(pointer.window, int) and pointer.window != NO_WINDOW and not pointer.row
    return (origin, at_least(pointer.window)) if lent and is_field else (start, size)


def check_access(run: Activation, state: State, pointer: Pointer, size: Form, access: Access) -> Reach:
    if pointer.targets == (WILD,):
        # The alarm for the unknown address covers null as well.
        pointer = pointer.with_null(0)
    if pointer.null != 0 and not check_not_null(run, state, pointer, access):
        return _NO_REACH
    targets = live_targets(run, state, pointer, access)
    names = [name for name in targets if is_block(name)]
    run.spend(3 * len(names))
    unknown = len(names) < len(targets)
    if unknown:
        _check_unknown(run, state, [name for name in targets if not is_block(name)], access)
    origin, offset = state.named(pointer.origin), state.named(pointer.offset)
    if _ends_after_lent_string(run, state, pointer, names, add(offset, size), access):
        return Reach(names if access.writes else [], origin, offset, True, WILD in targets)
    if not targets or not check_window(run, state, pointer, offset, size, access):
        return _NO_REACH
    if names:
        start = add(origin, offset)
        if _starts_before_lent(run, state, names, start, access):
            return Reach([], origin, offset, True)
        if unknown:
            # The offset may belong to the unknown target, so nothing may be assumed of it.
            trial = state.copy()
            if not _check_blocks(run, trial, names, start, size, access):
                names = []
        elif not _check_blocks(
            run, state, names, *_extent(state, pointer, names, origin, start, size), access
        ):
            return _NO_REACH
    if access.align > 1 and WILD not in targets and (names or targets == (DEVICE,)):
        _check_alignment(run, state, names, add(origin, offset), access)
    if names:
        if access.index:
            record_bounds(run, state, access, pointer, [state.block(name).size for name in names])
        if access.writes:
            names = _check_writable(run, state, names, access, not unknown)
    return Reach(names, origin, offset, unknown, WILD in targets)
