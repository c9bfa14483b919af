"""How a scalar sits in memory, and sets of places where such scalars sit. Positions are in bits."""

from __future__ import annotations

from functools import cache
from math import gcd
from typing import NamedTuple

from boundwise.ir.types import Bits, FloatType, IntType, Scalar
from boundwise.memory.values import ANY_POINTER, NULL, Plain
from boundwise.numeric.floats import ANY_FLOAT, FloatRange
from boundwise.numeric.interval import Range


class Slot:
    """A scalar's representation. There is one object for each, so slots compare by identity."""

    __slots__ = ("anything", "integers", "is_pointer", "real", "shift", "size", "width", "zero")

    def __init__(self, width: int, shift: int, integers: Range | None, real: FloatType | None) -> None:
        self.width = width
        self.shift = shift
        self.size = (shift + width + 7) // 8
        self.integers = integers
        self.real = real
        self.is_pointer = integers is None and real is None
        self.anything: Plain = integers or (ANY_FLOAT if real else ANY_POINTER)
        self.zero: Plain = 0 if integers else FloatRange(0.0, 0.0) if real else NULL

    def __repr__(self) -> str:
        return f"Slot({self.width}, {self.anything})"


@cache
def _slot(width: int, shift: int, integers: Range | None, real: FloatType | None) -> Slot:
    return Slot(width, shift, integers, real)


def integer_slot(width: int, signed: bool = False, shift: int = 0) -> Slot:
    low = -(1 << (width - 1)) if signed else 0
    return _slot(width, shift, Range(low, low + (1 << width) - 1), None)


def slot_of(type: Scalar, bits: Bits | None = None) -> Slot:
    if isinstance(type, IntType):
        if bits is not None:
            return integer_slot(bits.width, type.signed, bits.shift)
        return _slot(8 * type.size, 0, Range(type.low, type.high), None)
    return _slot(8 * type.size, 0, None, type if isinstance(type, FloatType) else None)


BYTE = integer_slot(8)
ANY_BYTE = Range(0, 255)


def stored_slot(type: Scalar, bits: Bits | None = None) -> Slot:
    """In memory a `_Bool` is a whole byte, since another member of a union may put any value there."""
    slot = slot_of(type, bits)
    return BYTE if slot.width == 8 and slot.integers == Range(0, 1) else slot


Dimensions = tuple[tuple[int, int], ...]
ENDLESS = 1 << 64


class Places(NamedTuple):
    """Scalars that start at `first + sum(k * stride)`, for `0 <= k < count` in each dimension."""

    first: int
    dimensions: Dimensions
    slot: Slot

    @property
    def end(self) -> int:
        return self.first + reach(self.dimensions) + self.slot.width

    @property
    def population(self) -> int:
        total = 1
        for _, count in self.dimensions:
            total *= count
        return total

    @property
    def spacing(self) -> int:
        """A number of bits that divides the distance between any two of the places."""
        return gcd(*[stride for stride, _ in self.dimensions])

    @property
    def is_regular(self) -> bool:
        """Whether the places are evenly spaced, with none missing."""
        return (self.population - 1) * self.spacing == reach(self.dimensions)

    @property
    def is_dense(self) -> bool:
        """Whether the places cover every bit from the first to the last."""
        return self.spacing == self.slot.width and self.is_regular

    def moved(self, bits: int) -> Places:
        return Places(self.first + bits, self.dimensions, self.slot)

    def positions(self) -> list[int]:
        found = [self.first]
        for stride, count in self.dimensions:
            found = [start + stride * index for start in found for index in range(count)]
        return found

    def overlaps(self, other: Places) -> bool:
        if self.first >= other.end or other.first >= self.end:
            return False
        for period, _ in self.dimensions + other.dimensions:
            own, others = self._within(period), other._within(period)
            distance = (other.first - self.first) % period
            if distance >= own and distance + others <= period:
                return False
        return True

    def _within(self, period: int) -> int:
        """How many bits the places span once positions are taken modulo `period`."""
        spans = [stride * (count - 1) for stride, count in self.dimensions if stride % period]
        return sum(spans) + self.slot.width

    def lines_up(self, other: Places) -> bool:
        """Whether any two places of the two sets that overlap are the very same bits."""
        width = self.slot.width
        if width != other.slot.width:
            return False
        spacing = gcd(self.spacing, other.spacing, self.first - other.first)
        return spacing == 0 or spacing >= width


def reach(dimensions: Dimensions) -> int:
    return sum([stride * (count - 1) for stride, count in dimensions])


def places_at(slot: Slot, *offsets: Range) -> Places:
    """The places at the sum of some byte offsets."""
    first = slot.shift
    dimensions = []
    for offset in offsets:
        first += 8 * offset.low
        if offset.stride:
            dimensions.append((8 * offset.stride, (offset.high - offset.low) // offset.stride + 1))
    return Places(first, tuple(dimensions), slot)
