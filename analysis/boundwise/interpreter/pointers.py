"""Pointer arithmetic, comparison and conversion."""

from __future__ import annotations

from boundwise.interpreter.access import explain_dead
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.findings import Explanation
from boundwise.ir.checks import Kind
from boundwise.ir.nodes import Op, Relation
from boundwise.ir.program import Function
from boundwise.ir.types import IntType
from boundwise.memory.block import LARGEST_OBJECT, Storage
from boundwise.memory.heap import is_absent
from boundwise.memory.punning import settled
from boundwise.memory.state import GLOBAL, NEW, State
from boundwise.memory.values import (
    ANY_OFFSET,
    ANY_POINTER,
    DEAD,
    DEVICE,
    FOREIGN_FUNCTION,
    FUNCTION,
    NULL,
    WILD,
    Number,
    Pointer,
    is_block,
    simplest,
)
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear, add, scale
from boundwise.numeric.machine import assume_relation, exact, fit

_DEVICE_SPAN = 1 << 24
_WIDENED = 1 << 90
"""Only widening gives an offset this large, and no arithmetic of the program's."""
_WRAPS = Explanation(
    "a pointer that is compared may be so far from its object that the address wraps around",
    ("compare the length with the room that is left instead",),
)


def may_be_missing(function: Function) -> bool:
    """The address of a weak function is null unless some unit defines it."""
    return "weak" in function.attributes and function.code is None and function.broken is None


def advanced(state: State, pointer: Pointer, distance: Number) -> Pointer:
    if distance == 0 or (pointer.targets == (WILD,) and pointer.offset == ANY_OFFSET and pointer.origin == 0):
        return pointer if distance == 0 else pointer.at(ANY_OFFSET)
    return pointer.at(exact(state.numbers, Op.ADD, pointer.offset, distance))


def position(state: State, pointer: Pointer) -> Number:
    return (
        pointer.offset
        if pointer.origin == 0
        else exact(state.numbers, Op.ADD, pointer.origin, pointer.offset)
    )


def _address_of(state: State, name: str, bits: int, align: int) -> Number:
    block = state.blocks[name]
    if block.address is not None:
        return block.address
    last = min(1 << bits, LARGEST_OBJECT) - 1 - max(state.numbers.range_of(block.size).low, 0)
    address = state.numbers.fresh(Range(align, max(last - last % align, 2 * align), align))
    state.blocks[name] = block.placed(block.absent, address)
    return address


def to_integer(state: State, pointer: Pointer, type: IntType, bits: int) -> Number:
    """The bits of an address are unknown but for its alignment. They may be turned back into a pointer."""
    pointer = settled(state.numbers, pointer)
    if pointer == NULL:
        return 0
    if pointer.targets == (DEVICE,) and pointer.null == 0:
        return fit(state.numbers, position(state, pointer), type.low, type.high)
    state.escape(pointer.targets)
    state.hand_over([name for name in pointer.targets if name[0] == FUNCTION and name != FOREIGN_FUNCTION])
    shapes = [state.block(name).shape for name in pointer.targets if is_block(name)]
    if pointer.null != 0 or not shapes or len(shapes) < len(pointer.targets):
        return Range(type.low, type.high)
    align = min(1 if shape.storage == Storage.CALLER else shape.align for shape in shapes)
    if (
        len(shapes) == 1
        and pointer.targets[0] in state.blocks
        and not shapes[0].multiple
        and 8 * type.size >= bits
    ):
        address = exact(
            state.numbers,
            Op.ADD,
            _address_of(state, pointer.targets[0], bits, align),
            position(state, pointer),
        )
        return fit(state.numbers, fit(state.numbers, address, 0, (1 << bits) - 1), type.low, type.high)
    addresses = Range(0, 1 << 64, align).add(state.numbers.range_of(position(state, pointer)))
    return simplest(addresses.wrap(type.low, type.high))


def from_integer(state: State, number: Number, bits: int) -> Pointer:
    address = fit(state.numbers, number, 0, (1 << bits) - 1)
    values = state.numbers.tight_range(address)
    if values.high == 0:
        return NULL
    near: list[Pointer] = []
    for name in sorted(state.escaped) if isinstance(address, Linear) else ():
        start = state.blocks[name].address
        if start is not None and not state.blocks[name].shape.multiple:
            offset = exact(state.numbers, Op.SUB, address, start)
            offsets = state.numbers.tight_range(offset)
            if offsets.high - offsets.low < 1 << (bits - 4):
                near.append(Pointer((name,), offset))
                if (
                    isinstance(start, Linear)
                    and isinstance(address, Linear)
                    and start.terms[0] in address.terms
                ):
                    return near[-1]
    if near:
        return near[0] if len(near) == 1 else ANY_POINTER
    # The address of an object is never known this closely.
    if values.low > 0 and values.high - values.low < min(_DEVICE_SPAN, 1 << (bits - 2)):
        return Pointer((DEVICE,), address)
    return ANY_POINTER.with_null(0) if values.low > 0 else ANY_POINTER


def assume_null(state: State, pointer: Pointer, is_null: bool) -> bool:
    """Keeps the executions in which the pointer compares so with null."""
    pointer = settled(state.numbers, pointer)
    if pointer.displaced and not is_null:
        return True
    if is_null and pointer.null == 0:
        # Adding to an address that is not an object's may give null.
        return (DEVICE in pointer.targets and not isinstance(pointer.offset, int)) or not pointer.targets
    if isinstance(pointer.null, int):
        return is_null or pointer.null == 0
    if not is_null and not pointer.targets:
        return False
    if isinstance(pointer.null, Linear):
        if not state.numbers.assume(add(pointer.null, -1) if is_null else scale(pointer.null, -1)):
            return False
        if not is_null and state.if_not_null is not None:
            null, name, written, tested = state.if_not_null
            known = state.numbers.symbols()
            if (
                null == pointer.null
                and state.blocks.get(name) is written
                and all(each in known for each in tested.symbols())
            ):
                state.blocks[name] = tested
        for name in pointer.targets if is_null else ():
            if name[0] == NEW and name in state.blocks and is_absent(state, state.blocks[name]):
                state.remove(name)
                state.redirect({name: ()})
    return True


def _is_one_object(state: State, left: Pointer, right: Pointer) -> bool:
    """Whether both point into the same object, if neither is null."""
    if left.token is not None and left.token is right.token:
        return True
    if left.targets != right.targets or len(left.targets) != 1:
        return False
    name = left.targets[0]
    if is_block(name):
        shape = state.block(name).shape
        return not shape.multiple or (
            shape.strings and isinstance(left.window, Linear) and left.window == right.window
        )
    return name == DEVICE or (name[0] == FUNCTION and name != FOREIGN_FUNCTION)


def _is_inside(state: State, pointer: Pointer) -> bool:
    """Whether the pointer is at a byte of its own object, where no other object can be."""
    starts = state.numbers.range_of(position(state, pointer))
    for name in pointer.targets:
        if is_block(name):
            block = state.block(name)
            # Equal constants may be merged, and the library may return one object twice.
            is_librarys = block.shape.storage == Storage.STATIC and name[0] != GLOBAL
            if block.shape.readonly or block.shape.storage == Storage.CALLER or is_librarys:
                return False
            if starts.low < 0 or starts.high >= state.numbers.range_of(block.size).low:
                return False
        elif name[0] != FUNCTION or name == FOREIGN_FUNCTION:
            return False
    return True


def assume_equality(state: State, left: Pointer, right: Pointer, equal: bool) -> bool:
    left, right = settled(state.numbers, left), settled(state.numbers, right)
    if left == NULL or right == NULL:
        return assume_null(state, left if right == NULL else right, equal)
    if left.displaced or right.displaced or not left.targets or not right.targets:
        return True
    if left.null != 0 and right.null != 0 and not (isinstance(left.null, Linear) and left.null == right.null):
        return True
    if equal:
        if left.null != 0 and right.null != 0:
            return True
        if not (assume_null(state, left, False) and assume_null(state, right, False)):
            return False
    elif (left.null != 0) != (right.null != 0):
        return True
    if _is_one_object(state, left, right):
        if not equal and not (assume_null(state, left, False) and assume_null(state, right, False)):
            return False
        return assume_order(state, Relation.EQ if equal else Relation.NE, left, right)
    if not equal or not set(left.targets).isdisjoint(right.targets):
        return True
    return not (_is_inside(state, left) and _is_inside(state, right))


def assume_order(state: State, relation: Relation, left: Pointer, right: Pointer) -> bool:
    """Both point into one object. Offsets that may have wrapped around the address space say nothing."""
    first, second = position(state, left), position(state, right)
    if left.origin == right.origin and not isinstance(left.origin, Range):
        first, second = left.offset, right.offset
    if WILD in left.targets or WILD in right.targets:
        return True
    return assume_relation(state.numbers, relation, first, second)


def _is_input(run: Activation, null: Number) -> bool:
    """Whether the entry's caller can be asked to rule null out, which makes the offsets comparable."""
    return run.mode.contracts and isinstance(null, Linear) and null.terms[0][0] in run.context.pinned


def check_one_object(
    run: Activation, state: State, left: Pointer, right: Pointer, site: int, what: str
) -> bool:
    """Checks that the pointers may be ordered or subtracted, and says whether their offsets tell how."""
    left, right = settled(state.numbers, left), settled(state.numbers, right)
    if not (left.targets or left.null) or not (right.targets or right.null):
        return False
    if left == NULL and right == NULL:
        return True
    dead = [name for name in left.targets + right.targets if name[0] == DEAD]
    if dead:
        explanation = explain_dead("one of the pointers", dead[0], False)
        run.fail(state, site, Kind.INVALID_POINTER_OPERATION, False, lambda _: explanation)
    elif not _is_one_object(state, left, right):
        apart = set(left.targets).isdisjoint(right.targets) and WILD not in left.targets + right.targets
        lent = any(
            is_block(name) and state.block(name).shape.storage == Storage.CALLER
            for name in left.targets + right.targets
        )
        certain = apart and not lent and (left.null == 0 or right.null == 0)
        message = f"the pointers that are {what} {'point' if certain else 'may point'} into different objects"
        run.fail(state, site, Kind.INVALID_POINTER_OPERATION, certain, lambda _: Explanation(message))
        if apart or lent:
            return False
    elif (
        left.null != right.null
        or isinstance(left.null, Range)
        or left.displaced
        or right.displaced
        or _is_input(run, left.null)
    ):
        nullable = Explanation(f"one of the pointers that are {what} may be null")
        for pointer in (left, right):
            if isinstance(pointer.null, Linear):
                run.require(
                    state,
                    scale(pointer.null, -1),
                    site,
                    Kind.INVALID_POINTER_OPERATION,
                    lambda _: nullable,
                    False,
                )
            elif pointer.null != 0:
                run.fail(state, site, Kind.INVALID_POINTER_OPERATION, False, lambda _: nullable)
        left, right = settled(state.numbers, left), settled(state.numbers, right)
    # Two null pointers compare as equal, whatever their offsets say.
    both_null = left.null != 0 and right.null != 0
    return not both_null and WILD not in left.targets + right.targets


def _check_no_wrap(run: Activation, state: State, pointer: Pointer, site: int) -> None:
    """Offsets are ordered as the addresses are only while these do not wrap around."""
    limit = 3 << (8 * run.engine.program.target.pointer_size - 2)
    start = position(state, pointer)
    starts = state.numbers.range_of(start)
    if max(starts.high, -starts.low) < limit or DEVICE in pointer.targets:
        return
    starts = state.numbers.tight_range(start)
    for sign, far in ((-1, starts.high), (1, -starts.low)):
        if limit <= far:
            room = add(scale(state.named(start), sign), limit - 1)
            run.require(state, room, site, Kind.INVALID_POINTER_OPERATION, lambda _: _WRAPS, False)


def _leaves_address_space(state: State, pointer: Pointer, space: int) -> bool:
    """A device's offset is its address only until that wraps around."""
    if DEVICE not in pointer.targets:
        return False
    addresses = state.numbers.tight_range(position(state, pointer))
    return addresses.low < 0 or addresses.high >= space


def _may_coincide(state: State, left: Pointer, right: Pointer, space: int) -> bool:
    """Whether offsets that differ may give one address, as they do a whole address space apart."""
    if not left.targets or not right.targets:
        other = left if left.targets else right
        address = position(state, other) if DEVICE in other.targets else None
        return isinstance(address, int) and address % space == 0
    if not _is_one_object(state, left, right):
        return False
    numbers, first, second = state.numbers, position(state, left), position(state, right)
    gaps = numbers.range_of(first).add(numbers.range_of(second).negate())
    if max(gaps.high, -gaps.low) >= space:
        gaps = numbers.tight_range(exact(numbers, Op.SUB, first, second))
    # A cursor that walks up to its end, as in `while (p != end) p++`, meets it before it comes round.
    return any(space <= far < _WIDENED for far in (gaps.high, -gaps.low))


def comparable(
    run: Activation, state: State, relation: Relation, left: Pointer, right: Pointer, site: int
) -> bool:
    """Makes the comparison's check, and says whether anything can be concluded from its outcome."""
    space = 1 << (8 * run.engine.program.target.pointer_size)
    if relation in (Relation.EQ, Relation.NE):
        return not _may_coincide(state, left, right, space)
    if not check_one_object(run, state, left, right, site, "compared"):
        return False
    for pointer in (left, right):
        _check_no_wrap(run, state, pointer, site)
    return not (_leaves_address_space(state, left, space) or _leaves_address_space(state, right, space))


def assume_comparison(state: State, relation: Relation, left: Pointer, right: Pointer) -> bool:
    if relation in (Relation.EQ, Relation.NE):
        return assume_equality(state, left, right, relation is Relation.EQ)
    if not left.targets and not right.targets:
        return relation in (Relation.LE, Relation.GE)
    return assume_order(state, relation, left, right)
