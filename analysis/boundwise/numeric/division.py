"""Quotients and remainders of ranges. A zero divisor is left out."""

from __future__ import annotations

from math import gcd

from boundwise.numeric.interval import Range, aligned, point


def truncated(dividend: int, divisor: int) -> int:
    """C's quotient."""
    return dividend // divisor if (dividend < 0) == (divisor < 0) else -(-dividend // divisor)


def quotient(dividend: Range, divisor: Range) -> Range:
    sides = [side for side in (divisor.clip(divisor.low, -1), divisor.clip(1, divisor.high)) if side]
    if not sides:
        return point(0)
    corners = [
        truncated(top, bottom)
        for side in sides
        for bottom in (side.low, side.high)
        for top in (dividend.low, dividend.high)
    ]
    stride = 1
    if divisor.stride == 0 and dividend.stride % divisor.low == 0:
        one_sign = dividend.low >= 0 or dividend.high <= 0
        if one_sign or dividend.low % divisor.low == 0:
            stride = dividend.stride // abs(divisor.low)
    return Range(min(corners), max(corners), stride)


def floor_quotient(dividend: Range, divisor: int) -> Range:
    """Rounds down; `divisor` is positive."""
    stride = 1 if dividend.stride % divisor else dividend.stride // divisor
    return Range(dividend.low // divisor, dividend.high // divisor, stride)


def remainder(dividend: Range, divisor: Range) -> Range:
    """C's remainder, which has the sign of the dividend."""
    largest = max(-divisor.low, divisor.high)
    if largest == 0:
        return point(0)
    if dividend.low < 0:
        negative = dividend.clip(dividend.low, -1) or dividend
        below = remainder(negative.negate(), divisor).negate()
        rest = dividend.clip(0, dividend.high)
        return below.join(remainder(rest, divisor)) if rest else below
    if divisor.stride == 0:
        return dividend.wrap(0, largest - 1)
    if dividend.high < max(divisor.low, -divisor.high):
        return dividend
    high = min(dividend.high, largest - 1)
    stride = gcd(dividend.stride, divisor.low, divisor.stride)
    return aligned(0, high, dividend.low, stride) or Range(0, high)
