"""Intervals of floating-point values, under rounding to nearest.

Rounding is monotone, so the rounded results at the corners bound all the others. The two zeros are not
told apart. Ends are doubles: a wider type rounds them outward, so an infinite end also stands for
its finite values beyond the doubles.
"""

from __future__ import annotations

import operator
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from math import copysign, frexp, inf, isinf, isnan, ldexp, nextafter
from typing import Any

from boundwise.ir.nodes import Op, Relation
from boundwise.ir.types import FloatType, IntType
from boundwise.numeric.interval import Range

_DOUBLE = 53
# By precision: the exponent of the least positive value, and the greatest finite value.
_NARROW_FORMATS = {11: (-24, 65504.0), 24: (-149, ldexp(2**24 - 1, 104))}
_OPERATORS: dict[Op, Callable[[Any, Any], Any]] = {
    Op.ADD: operator.add,
    Op.SUB: operator.sub,
    Op.MUL: operator.mul,
    Op.DIV: operator.truediv,
}


class FloatRange:
    """The values from `low` to `high`, and NaN if `nan`. With `low > high` there is only NaN."""

    __slots__ = ("high", "low", "nan")

    def __init__(self, low: float, high: float, nan: bool = False) -> None:
        if not low <= high:
            low, high, nan = inf, -inf, True
        self.low: float = low + 0.0
        self.high: float = high + 0.0
        self.nan: bool = nan

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, FloatRange)
            and self.low == other.low
            and self.high == other.high
            and self.nan == other.nan
        )

    def __hash__(self) -> int:
        return hash((self.low, self.high, self.nan))

    def __repr__(self) -> str:
        return f"FloatRange({self.low}, {self.high}, {self.nan})"

    def contains(self, value: float) -> bool:
        return self.nan if isnan(value) else self.low <= value <= self.high

    def includes(self, other: FloatRange) -> bool:
        return self.low <= other.low and other.high <= self.high and (self.nan or not other.nan)

    def join(self, other: FloatRange) -> FloatRange:
        if self.includes(other):
            return self
        return FloatRange(min(self.low, other.low), max(self.high, other.high), self.nan or other.nan)

    def widen(self, newer: FloatRange, thresholds: Sequence[float]) -> FloatRange:
        """Includes both. An end that grew goes on to the next of the sorted thresholds, or to infinity."""
        if self.includes(newer):
            return self
        low, high = self.low, self.high
        if newer.low < low:
            index = bisect_right(thresholds, newer.low)
            low = thresholds[index - 1] if index else -inf
        if newer.high > high:
            index = bisect_left(thresholds, newer.high)
            high = thresholds[index] if index < len(thresholds) else inf
        return FloatRange(low, high, self.nan or newer.nan)

    def negate(self) -> FloatRange:
        return FloatRange(-self.high, -self.low, self.nan)


ANY_FLOAT = FloatRange(-inf, inf, True)
ONLY_NAN = FloatRange(inf, -inf, True)


def float_constant(value: float, exact: bool) -> FloatRange:
    return FloatRange(value, value) if exact else FloatRange(nextafter(value, -inf), nextafter(value, inf))


def float_convert(a: FloatRange, type: FloatType) -> FloatRange:
    if type.precision >= _DOUBLE:
        return a
    return FloatRange(_round(a.low, type.precision), _round(a.high, type.precision), a.nan)


def float_of_int(range: Range, type: FloatType) -> FloatRange:
    low, high = _round_int(range.low, type.precision), _round_int(range.high, type.precision)
    return float_convert(FloatRange(_double_below(low), -_double_below(-high)), type)


def float_to_int(a: FloatRange, type: IntType) -> tuple[Range | None, bool]:
    """The truncated values that fit the type, and whether all of them do."""
    if a.low > a.high or a.low >= type.high + 1 or a.high <= type.low - 1:
        return None, False
    low_fits, high_fits = a.low > type.low - 1, a.high < type.high + 1
    values = Range(int(a.low) if low_fits else type.low, int(a.high) if high_fits else type.high)
    return values, low_fits and high_fits and not a.nan


def float_binary(op: Op, a: FloatRange, b: FloatRange, type: FloatType, same: bool = False) -> FloatRange:
    """`same` says that both operands are one value."""
    if a.low > a.high or b.low > b.high:
        return ONLY_NAN
    nan = a.nan or b.nan
    if same and op is Op.SUB:
        return FloatRange(0.0, 0.0, nan or _unbounded(a))
    if same and op is Op.DIV:
        return FloatRange(1.0, 1.0, nan or _unbounded(a) or a.contains(0.0))
    if op is Op.DIV and b.contains(0.0):
        nan = nan or a.contains(0.0) or (_unbounded(a) and _unbounded(b))
        return FloatRange(0.0, 0.0, nan) if a.low == a.high == 0 else FloatRange(-inf, inf, nan)
    if same:
        corners = [(a.low, a.low), (a.high, a.high)]
    else:
        corners = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)]
    low, high = inf, -inf
    if op is Op.MUL and (a.contains(0.0) or b.contains(0.0)):
        low = high = 0.0
        if not same:
            nan = nan or (a.contains(0.0) and _unbounded(b)) or (b.contains(0.0) and _unbounded(a))
    elif op is Op.DIV and _unbounded(b) and a.low < inf and a.high > -inf:
        low = high = 0.0
    compute = _OPERATORS[op]
    for left, right in corners:
        value = compute(left, right)
        if isnan(value):
            nan = True
        elif type.precision > _DOUBLE:
            below, above = _enclose(op, left, right, value)
            low, high = min(low, below), max(high, above)
        else:
            low, high = min(low, value), max(high, value)
    return float_convert(FloatRange(low, high, nan), type)


def float_refine(
    relation: Relation, holds: bool, a: FloatRange, b: FloatRange, type: FloatType
) -> tuple[FloatRange, FloatRange] | None:
    """The operands for which the comparison comes out as `holds`; None if there are none."""
    if relation is Relation.GT or relation is Relation.GE:
        swapped = float_refine(Relation.LT if relation is Relation.GT else Relation.LE, holds, b, a, type)
        return (swapped[1], swapped[0]) if swapped else None
    if relation is Relation.NE:
        relation, holds = Relation.EQ, not holds
    if a.low > a.high or b.low > b.high:
        return None if holds else (a, b)
    if relation is Relation.EQ:
        ordered = _equal(a, b) if holds else _unequal(a, b, type)
    elif holds:
        ordered = _below(a, b, relation is Relation.LT, type)
    else:
        swapped = _below(b, a, relation is Relation.LE, type)
        ordered = (swapped[1], swapped[0]) if swapped else None
    if holds or not (a.nan or b.nan):
        return ordered
    # A NaN on one side fails the comparison whatever the other side is.
    left, right = ordered or (ONLY_NAN, ONLY_NAN)
    return (a if b.nan else left.join(ONLY_NAN)), (b if a.nan else right.join(ONLY_NAN))


def _equal(a: FloatRange, b: FloatRange) -> tuple[FloatRange, FloatRange] | None:
    common = FloatRange(max(a.low, b.low), min(a.high, b.high))
    return None if common.nan else (common, common)


def _unequal(a: FloatRange, b: FloatRange, type: FloatType) -> tuple[FloatRange, FloatRange] | None:
    less, greater = _below(a, b, True, type), _below(b, a, True, type)
    if greater is None:
        return less
    return (greater[1].join(less[0]), greater[0].join(less[1])) if less else (greater[1], greater[0])


def _below(
    a: FloatRange, b: FloatRange, strict: bool, type: FloatType
) -> tuple[FloatRange, FloatRange] | None:
    ceiling, floor = b.high, a.low
    if strict:
        if floor >= ceiling:
            return None
        ceiling, floor = -_successor(-ceiling, type.precision), _successor(floor, type.precision)
    left, right = FloatRange(a.low, min(a.high, ceiling)), FloatRange(max(b.low, floor), b.high)
    return None if left.nan or right.nan else (left, right)


def _unbounded(a: FloatRange) -> bool:
    return a.low == -inf or a.high == inf


def _unit_exponent(value: float, precision: int) -> int:
    """The exponent of the last significand bit of a narrow type, near `value`."""
    return max(frexp(value)[1] - precision, _NARROW_FORMATS[precision][0])


def _round(value: float, precision: int) -> float:
    """Rounds a double to a narrower type. Rounding twice is harmless for + - * / at these widths."""
    greatest = _NARROW_FORMATS[precision][1]
    if abs(value) <= 2 * greatest:
        unit = _unit_exponent(value, precision)
        value = ldexp(round(ldexp(value, -unit)), unit)
    return copysign(inf, value) if abs(value) > greatest else value


def _successor(value: float, precision: int) -> float:
    """A lower bound on the values of the type that are above `value`."""
    if precision > _DOUBLE:
        return value
    above = nextafter(value, inf)
    if precision == _DOUBLE:
        return above
    greatest = _NARROW_FORMATS[precision][1]
    if abs(above) > greatest:
        return inf if above > 0 else -greatest
    if value == 0:
        return ldexp(1, _NARROW_FORMATS[precision][0])
    unit = _unit_exponent(above, precision)
    return ldexp(ldexp(value, -unit) // 1 + 1, unit)


def _round_int(value: int, precision: int) -> int:
    excess = value.bit_length() - precision
    if excess <= 0:
        return value
    ties_to_even = (1 << (excess - 1)) - 1 + (value >> excess & 1)
    return (value + ties_to_even) >> excess << excess


def _double_below(value: int) -> float:
    if abs(value) > sys.float_info.max:
        return sys.float_info.max if value > 0 else -inf
    nearest = float(value)
    return nearest if nearest <= value else nextafter(nearest, -inf)


def _enclose(op: Op, left: float, right: float, nearest: float) -> tuple[float, float]:
    """The doubles on either side of the exact result, of which `nearest` is the nearer."""
    if isinf(left) or isinf(right):
        return nearest, nearest
    from fractions import Fraction

    exact = _OPERATORS[op](Fraction(left), Fraction(right))
    below = nearest if nearest <= exact else nextafter(nearest, -inf)
    return below, nearest if nearest >= exact else nextafter(nearest, inf)
