"""Finite integer intervals with a congruence."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from math import gcd

from boundwise.numeric import congruence


class Range:
    """The integers `low + k * stride` up to `high`. Never empty; `stride` is 0 only for a point."""

    __slots__ = ("high", "low", "stride")

    def __init__(self, low: int, high: int, stride: int = 1) -> None:
        if stride > 1:
            high -= (high - low) % stride
        if low >= high:
            if low > high:
                raise ValueError(f"empty range from {low} to {high}")
            stride = 0
        elif stride < 1:
            stride = -stride or 1
            high -= (high - low) % stride
            stride = stride if low < high else 0
        self.low: int = low
        self.high: int = high
        self.stride: int = stride

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Range)
            and self.low == other.low
            and self.high == other.high
            and self.stride == other.stride
        )

    def __hash__(self) -> int:
        return hash((self.low, self.high, self.stride))

    def __repr__(self) -> str:
        return f"Range({self.low}, {self.high}{f', {self.stride}' if self.stride > 1 else ''})"

    def contains(self, value: int) -> bool:
        return self.low <= value <= self.high and (self.stride < 2 or (value - self.low) % self.stride == 0)

    def includes(self, other: Range) -> bool:
        if other.low < self.low or other.high > self.high:
            return False
        stride = self.stride
        return stride < 2 or (other.stride % stride == 0 and (other.low - self.low) % stride == 0)

    def join(self, other: Range) -> Range:
        if self.includes(other):
            return self
        if other.includes(self):
            return other
        _, stride = congruence.join((self.low, self.stride), (other.low, other.stride))
        return Range(min(self.low, other.low), max(self.high, other.high), stride)

    def meet(self, other: Range) -> Range | None:
        """The common values; `self` itself if it loses none."""
        if other.stride < 2:
            return self.clip(other.low, other.high)
        if other.includes(self):
            return self
        common = congruence.meet((self.low, self.stride), (other.low, other.stride))
        if common is None:
            return None
        return aligned(max(self.low, other.low), min(self.high, other.high), *common)

    def clip(self, low: int, high: int) -> Range | None:
        """The values from `low` to `high`; `self` itself if it loses none."""
        if low <= self.low:
            if high >= self.high:
                return self
            low = self.low
        elif self.stride > 1:
            low += (self.low - low) % self.stride
        if high > self.high:
            high = self.high
        return Range(low, high, self.stride) if low <= high else None

    def add(self, other: Range) -> Range:
        return Range(self.low + other.low, self.high + other.high, gcd(self.stride, other.stride))

    def negate(self) -> Range:
        return Range(-self.high, -self.low, self.stride)

    def scale(self, factor: int) -> Range:
        if factor < 0:
            return Range(self.high * factor, self.low * factor, self.stride * -factor)
        return self if factor == 1 else Range(self.low * factor, self.high * factor, self.stride * factor)

    def shift(self, offset: int) -> Range:
        return Range(self.low + offset, self.high + offset, self.stride) if offset else self

    def multiply(self, other: Range) -> Range:
        corners = (self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high)
        _, stride = congruence.multiply((self.low, self.stride), (other.low, other.stride))
        return Range(min(corners), max(corners), stride)

    def square(self) -> Range:
        product = self.multiply(self)
        nearest = max(self.low, -self.high, 0)
        return product.clip(nearest * nearest, product.high) or product

    def wrap(self, low: int, high: int) -> Range:
        """The values reduced modulo `high - low + 1` into `low` to `high`."""
        modulus = high - low + 1
        period = (self.low - low) // modulus
        if period == (self.high - low) // modulus:
            return self.shift(-period * modulus)
        stride = gcd(self.stride, modulus)
        return Range(low + (self.low - low) % stride, high, stride)

    def widen(self, newer: Range, thresholds: Sequence[int], limit: Range) -> Range:
        """Includes both. An end that grew goes on to the next threshold, or else to the limit.

        One that is past the limit and grows again leaps by whole words, so that it cannot creep.
        """
        joined = self.join(newer)
        if joined is self:
            return self
        low, high = joined.low, joined.high
        if limit.low < low < self.low:
            index = bisect_right(thresholds, low)
            low = max(thresholds[index - 1], limit.low) if index else limit.low
        if self.high < high < limit.high:
            index = bisect_left(thresholds, high)
            high = min(thresholds[index], limit.high) if index < len(thresholds) else limit.high
        if low < self.low < limit.low:
            low = -_word_above(-low)
        if high > self.high > limit.high:
            high = _word_above(high)
        return Range(congruence.round_up(low, joined.low, joined.stride), high, joined.stride)


def _word_above(value: int) -> int:
    return 1 << (value.bit_length() // 32 + 1) * 32


def point(value: int) -> Range:
    return Range(value, value, 0)


def aligned(low: int, high: int, residue: int, modulus: int) -> Range | None:
    """The members of a congruence class from `low` to `high`."""
    if modulus == 0:
        return point(residue) if low <= residue <= high else None
    low = congruence.round_up(low, residue, modulus)
    return Range(low, high, modulus) if low <= high else None
