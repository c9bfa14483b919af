"""Rounds exact fractions to floating types."""

from __future__ import annotations

import math

from boundwise.ir.nodes import FloatConst
from boundwise.ir.types import FloatType

# For each precision, the exponent of the largest finite number.
LARGEST_EXPONENT = {11: 15, 24: 127, 53: 1023, 64: 16383, 113: 16383}


def rounded(type: FloatType, numerator: int, denominator: int = 1) -> FloatConst:
    """`numerator / denominator`, to the nearest. The denominator is positive."""
    if numerator == 0:
        return FloatConst(type, 0.0)
    own = _nearest(abs(numerator), denominator, type.precision)
    double = own if type.precision <= 53 else _nearest(abs(numerator), denominator, 53)
    value = math.inf if double is None else math.ldexp(*double)
    return FloatConst(type, -value if numerator < 0 else value, own == double)


def _nearest(numerator: int, denominator: int, precision: int) -> tuple[int, int] | None:
    """An odd significand, or zero, and its power of two; None for infinity. Ties go to even."""
    largest = LARGEST_EXPONENT[precision]
    exponent = numerator.bit_length() - denominator.bit_length()
    if numerator << max(-exponent, 0) < denominator << max(exponent, 0):
        exponent -= 1
    scale = max(exponent, 1 - largest) - precision + 1
    divisor = denominator << max(scale, 0)
    significand, remainder = divmod(numerator << max(-scale, 0), divisor)
    significand += 2 * remainder + (significand & 1) > divisor
    if significand == 0:
        return 0, 0
    if significand.bit_length() + scale > largest + 1:
        return None
    zeros = (significand & -significand).bit_length() - 1
    return significand >> zeros, scale + zeros
