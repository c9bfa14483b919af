"""Bitwise operations and shifts on ranges, in two's complement of unlimited width.

The ends of `and`, `or` and `xor` are the best for the operands' intervals.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from boundwise.numeric.division import floor_quotient
from boundwise.numeric.interval import Range, aligned

# No C type is wider, so a longer shift has already been reported.
LONGEST_SHIFT = 128

_Ends = Callable[[int, int, int, int], tuple[int, int]]


def bit_not(value: Range) -> Range:
    return Range(~value.high, ~value.low, value.stride)


def bit_or(left: Range, right: Range) -> Range:
    left_known, right_known = _known_bits(left), _known_bits(right)
    known = (left_known & right_known) | (left_known & left.low) | (right_known & right.low)
    return _with_low_bits(_by_sign(_or_ends, left, right), left.low | right.low, known)


def bit_and(left: Range, right: Range) -> Range:
    return bit_not(bit_or(bit_not(left), bit_not(right)))


def bit_xor(left: Range, right: Range) -> Range:
    known = _known_bits(left) & _known_bits(right)
    return _with_low_bits(_by_sign(_xor_ends, left, right), left.low ^ right.low, known)


def shift_left(value: Range, count: Range) -> Range:
    least, most = _counts(count)
    return value.multiply(Range(1 << least, 1 << most, 1 << least))


def shift_right(value: Range, count: Range) -> Range:
    least, most = _counts(count)
    return floor_quotient(value, 1 << least) if least == most else _shifted_ends(value, least, most)


def _shifted_ends(value: Range, least: int, most: int) -> Range:
    return Range(min(value.low >> least, value.low >> most), max(value.high >> least, value.high >> most))


def _counts(count: Range) -> tuple[int, int]:
    return min(max(count.low, 0), LONGEST_SHIFT), min(max(count.high, 0), LONGEST_SHIFT)


def _known_bits(value: Range) -> int:
    """A mask of the low bits that all the values share; every bit for a point."""
    return (value.stride & -value.stride) - 1


def _with_low_bits(ends: tuple[int, int], sample: int, known: int) -> Range:
    lowest_unknown = ~known & (known + 1)
    return aligned(ends[0], ends[1], sample, lowest_unknown) or Range(*ends)


def _by_sign(ends: _Ends, left: Range, right: Range) -> tuple[int, int]:
    results = [ends(*first, *second) for first in _signs(left) for second in _signs(right)]
    return min([low for low, _ in results]), max([high for _, high in results])


def _signs(value: Range) -> list[tuple[int, int]]:
    return [(value.low, -1), (0, value.high)] if value.low < 0 <= value.high else [(value.low, value.high)]


def _free_bits(low: int, high: int, other_low: int, other_high: int) -> list[int]:
    """The bits that vary within either interval, highest first. Neither interval changes sign."""
    return [1 << index for index in reversed(range(((low ^ high) | (other_low ^ other_high)).bit_length()))]


@lru_cache(maxsize=4096)
def _or_ends(low: int, high: int, other_low: int, other_high: int) -> tuple[int, int]:
    bits = _free_bits(low, high, other_low, other_high)
    least, most = low | other_low, high | other_high
    # Taking on a bit that the other side has anyway clears all of one's own lower bits.
    for bit in bits:
        if other_low & ~low & bit and (raised := (low | bit) & -bit) <= high:
            least = raised | other_low
            break
        if low & ~other_low & bit and (raised := (other_low | bit) & -bit) <= other_high:
            least = raised | low
            break
    # Giving up a bit that both sides have sets all the lower bits.
    for bit in bits:
        if high & other_high & bit and (
            (high - bit) | (bit - 1) >= low or (other_high - bit) | (bit - 1) >= other_low
        ):
            most |= bit - 1
            break
    return least, most


@lru_cache(maxsize=4096)
def _xor_ends(low: int, high: int, other_low: int, other_high: int) -> tuple[int, int]:
    return _least_xor(low, high, other_low, other_high), ~_least_xor(low, high, ~other_high, ~other_low)


def _least_xor(low: int, high: int, other_low: int, other_high: int) -> int:
    for bit in _free_bits(low, high, other_low, other_high):
        if other_low & ~low & bit:
            if (raised := (low | bit) & -bit) <= high:
                low = raised
        elif low & ~other_low & bit and (raised := (other_low | bit) & -bit) <= other_high:
            other_low = raised
    return low ^ other_low
