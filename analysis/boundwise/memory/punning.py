"""Reading bits as another type than they were written with, and joining values with no relations kept."""

from __future__ import annotations

import struct

from boundwise.memory.block import Cell
from boundwise.memory.slots import Slot, integer_slot
from boundwise.memory.state import State
from boundwise.memory.values import (
    NULL,
    UNSET,
    Number,
    Plain,
    Pointer,
    Unset,
    Value,
    simplest,
    sorted_targets,
)
from boundwise.numeric.floats import ANY_FLOAT, FloatRange, float_convert
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear
from boundwise.numeric.machine import fit
from boundwise.numeric.product import Numbers

_PACKING = {(32, 24): ("<f", "<I"), (64, 53): ("<d", "<Q")}


def either_number(numbers: Numbers, left: Number, right: Number) -> Number:
    if left == right:
        return left
    return numbers.tight_range(left).join(numbers.tight_range(right))


def settled(numbers: Numbers, pointer: Pointer) -> Pointer:
    """The pointer, without the case that the state has ruled out."""
    if isinstance(pointer.null, Linear):
        null = numbers.range_of(pointer.null)
        if null.high <= 0:
            return pointer.with_null(0)
        if null.low >= 1:
            return Pointer((), 0, 1, displaced=True) if pointer.displaced else NULL
    return pointer


def _either_pointer(numbers: Numbers, left: Pointer, right: Pointer) -> Pointer:
    left, right = settled(numbers, left), settled(numbers, right)
    displaced = left.displaced or right.displaced
    null = either_number(numbers, left.null, right.null)
    if not left.targets or not right.targets:
        real = left if left.targets else right
        return Pointer(real.targets, real.offset, null, real.origin, real.window, real.row, displaced)
    return Pointer(
        left.targets if left.targets == right.targets else sorted_targets(left.targets + right.targets),
        either_number(numbers, left.offset, right.offset),
        null,
        either_number(numbers, left.origin, right.origin),
        either_number(numbers, left.window, right.window),
        left.row and right.row,
        displaced,
    )


def either_plain(numbers: Numbers, left: Plain, right: Plain) -> Plain:
    """A value that may be one or the other. Both have the same slot."""
    if isinstance(left, Pointer):
        assert isinstance(right, Pointer)
        return _either_pointer(numbers, left, right)
    if isinstance(left, FloatRange):
        assert isinstance(right, FloatRange)
        return left.join(right)
    assert not isinstance(right, Pointer | FloatRange)
    return either_number(numbers, left, right)


def either(numbers: Numbers, left: Value | None, right: Value) -> Value:
    if left is None or left is right:
        return right
    if not isinstance(left, Unset) and not isinstance(right, Unset):
        return either_plain(numbers, left, right)
    first = left.value if isinstance(left, Unset) else left
    second = right.value if isinstance(right, Unset) else right
    if first is None or second is None:
        return Unset(second if first is None else first)
    return Unset(either_plain(numbers, first, second))


def _is_zero_bits(value: Plain) -> bool:
    # A float range does not tell 0.0 from -0.0, so it is never known to be zero bits.
    return value == 0 or value == NULL


def scrambled(state: State, value: Value, slot: Slot) -> Value:
    """What `slot` reads from some of the bits of `value`."""
    if isinstance(value, Unset):
        return value if value.value is None else Unset(_scrambled_plain(state, value.value, slot))
    return _scrambled_plain(state, value, slot)


def _scrambled_plain(state: State, value: Plain, slot: Slot) -> Plain:
    if _is_zero_bits(value):
        return slot.zero
    state.lose(value)
    return slot.anything


def recast(state: State, value: Value, written: Slot, read: Slot) -> Value:
    """What `read` finds in the very bits that `written` stored."""
    if written is read:
        return value
    if isinstance(value, Unset):
        return value if value.value is None else Unset(_recast_plain(state, value.value, written, read))
    return _recast_plain(state, value, written, read)


def _recast_plain(state: State, value: Plain, written: Slot, read: Slot) -> Plain:
    if read.integers is not None and not isinstance(value, Pointer | FloatRange):
        return fit(state.numbers, value, read.integers.low, read.integers.high)
    real = written.real or read.real
    packing = _PACKING.get((read.width, real.precision)) if real else None
    if real is not None and packing is not None:
        as_float, as_bits = packing
        if isinstance(value, int) and read.real:
            (number,) = struct.unpack(as_float, struct.pack(as_bits, value % (1 << read.width)))
            return FloatRange(number, number) if number == number else ANY_FLOAT
        if isinstance(value, FloatRange) and read.integers and not value.nan and value.low <= value.high:
            # A comparison in a wider type may have left bounds that this one cannot hold.
            value = float_convert(value, real)
            # Floats of one sign are ordered as their bits are, and a zero may have either sign.
            sides = [(max(value.low, 0.0) + 0.0, value.high + 0.0)] * (value.high >= 0)
            sides += [(-abs(min(value.high, 0.0)), -abs(value.low))] * (value.low <= 0)
            ends = [[struct.unpack(as_bits, struct.pack(as_float, end))[0] for end in side] for side in sides]
            bits = [Range(low, high).wrap(read.integers.low, read.integers.high) for low, high in ends]
            return simplest(bits[0].join(bits[-1]))
    return _scrambled_plain(state, value, read)


def piece(state: State, cell: Cell, start: int, width: int) -> Value:
    """`width` of the cell's bits from its bit `start` on, as an unsigned integer."""
    written, value = cell
    bits = recast(state, value, written, integer_slot(written.width))
    plain = bits.value if isinstance(bits, Unset) else bits
    if plain is None:
        return bits
    assert not isinstance(plain, Pointer | FloatRange)
    whole = state.numbers.range_of(plain)
    shifted = whole if start == 0 else Range(whole.low >> start, whole.high >> start)
    part = simplest(shifted.wrap(0, (1 << width) - 1))
    return Unset(part) if isinstance(bits, Unset) else part


def assemble(state: State, pieces: list[tuple[int, Value]], slot: Slot) -> Value:
    """Puts together unsigned pieces, each with the bit at which it starts, that tile the slot."""
    total = Range(0, 0)
    unset = False
    for start, value in pieces:
        plain = value.value if isinstance(value, Unset) else value
        if plain is None:
            # The other pieces may yet be read by themselves, from a copy of the whole.
            return value if all(each == UNSET for _, each in pieces) else Unset(slot.anything)
        unset = unset or isinstance(value, Unset)
        assert not isinstance(plain, Pointer | FloatRange)
        total = total.add(state.numbers.range_of(plain).scale(1 << start))
    whole = _recast_plain(state, simplest(total), integer_slot(slot.width), slot)
    return Unset(whole) if unset else whole
