"""A library function reads a string: it must end inside its array, and be initialised."""

from __future__ import annotations

from typing import TYPE_CHECKING

from boundwise.interpreter.access import Reach
from boundwise.interpreter.bounds import Access
from boundwise.interpreter.findings import Explanation
from boundwise.interpreter.wording import quoted
from boundwise.ir.checks import Kind
from boundwise.memory.block import Storage
from boundwise.memory.reading import at_most
from boundwise.memory.strings import last_of_family, terminator
from boundwise.memory.values import NO_WINDOW, Number
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, add, subtract

if TYPE_CHECKING:
    from boundwise.interpreter.library import LibraryCall


def _ends(call: LibraryCall, index: int, reach: Reach, name: str) -> list[Number]:
    """The bytes of the block before which the string must end."""
    pointer = call.pointer(index)
    ends = [call.state.block(name).size]
    if pointer.window != NO_WINDOW and not pointer.row:
        ends.append(
            add(reach.origin, pointer.window.low if isinstance(pointer.window, Range) else pointer.window)
        )
    return ends


def _length_in(
    call: LibraryCall, index: int, reach: Reach, name: str, sure: bool, limit: Form | None, access: Access
) -> Form:
    run, state, start = call.run, call.state, reach.start
    block, ends = state.block(name), _ends(call, index, reach, name)
    size, last = block.size, last_of_family(block, call.pointer(index))
    if last is not None:
        is_intact = reach.is_single and not block.cells and not block.tracks
        length = subtract(last, start) if is_intact else call.between(0, subtract(last, start))
        return length if limit is None else call.minimum(length, limit)
    bounded = limit is not None and all(at_most(state.numbers, add(start, limit), end) for end in ends)
    # Where the read may stop at its limit, there need be no terminator, and none may be assumed.
    end, found = terminator(state, name, start, sure, limit is None)
    length = subtract(end, start)
    if limit is not None:
        length = call.minimum(length, limit) if found else call.between(0, limit)
    subject = quoted(access.base, "the string")
    explanation = Explanation(
        f"{call.name}() may read past the end of {subject}", ("it is not known to hold a terminating zero",)
    )
    # The caller's string ends inside its object only if that is required.
    is_lent = block.shape.storage in (Storage.CALLER, Storage.MIXED)
    unchecked = ends if is_lent else ends[1:]
    if isinstance(size, Linear) and is_lent and (found or limit is not None):
        by_count = limit is not None and not (found and isinstance(limit, int))
        room = subtract(size, add(start, limit or 0) if by_count else add(end, 1))
        if isinstance(room, Linear):
            run.leave_to_caller(state, room, access.site, Kind.OUT_OF_BOUNDS, lambda _: explanation, False)
            if len(ends) == 1 and block.shape.storage == Storage.CALLER:
                return length
            unchecked = ends[1:]
    if bounded or (found and all(at_most(state.numbers, end, each, 1) for each in unchecked)):
        read = add(length, 1) if limit is None else call.minimum(add(length, 1), limit)
        call.check_initialised(index, Reach([name], reach.origin, reach.offset), read)
    else:
        run.fail(state, access.site, Kind.OUT_OF_BOUNDS, False, lambda _: explanation)
    return length


def read_string(
    call: LibraryCall, index: int, reach: Reach, sure: bool, limit: Form | None, access: Access
) -> Form:
    """The string's length, or `limit` if that is less."""
    sure = sure and reach.is_single
    lengths = [_length_in(call, index, reach, name, sure, limit, access) for name in reach.names]
    if len(lengths) == 1 and not reach.unknown:
        return lengths[0]
    ranges = [call.state.numbers.tight_range(length) for length in lengths]
    if reach.unknown or not ranges:
        ranges.append(Range(0, (1 << (8 * call.target.pointer_size - 1)) - 2))
    length = call.between(max(min(each.low for each in ranges), 0), max(each.high for each in ranges))
    return length if limit is None else call.minimum(length, limit)
