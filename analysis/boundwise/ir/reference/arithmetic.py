"""Operations on concrete numbers, with their checks."""

from __future__ import annotations

import math
import operator
import struct
from collections.abc import Callable
from typing import Any

from boundwise.ir.checks import Kind
from boundwise.ir.nodes import Op, Relation
from boundwise.ir.reference.outcome import Trap
from boundwise.ir.types import FloatType, IntType

DOUBLE_PRECISION = 53

RELATIONS: dict[Relation, Callable[[Any, Any], bool]] = {
    Relation.EQ: operator.eq,
    Relation.NE: operator.ne,
    Relation.LT: operator.lt,
    Relation.LE: operator.le,
    Relation.GT: operator.gt,
    Relation.GE: operator.ge,
}

_TOTAL: dict[Op, Callable[[Any, Any], Any]] = {
    Op.ADD: operator.add,
    Op.SUB: operator.sub,
    Op.MUL: operator.mul,
    Op.AND: operator.and_,
    Op.OR: operator.or_,
    Op.XOR: operator.xor,
}


def wrap(value: int, type: IntType) -> int:
    return ((value - type.low) & (type.high - type.low)) + type.low


def quotient(left: int, right: int) -> int:
    """Rounds toward zero."""
    if right == 0:
        raise Trap(Kind.DIVISION_BY_ZERO)
    return left // right if (left < 0) == (right < 0) else -(-left // right)


def integer_operation(op: Op, type: IntType, wraps: bool) -> Callable[[int, int], int]:
    """The mathematical result, which the caller must still fit into the type."""
    width = (type.high - type.low).bit_length()

    def remainder(left: int, right: int) -> int:
        whole = quotient(left, right)
        if whole > type.high and not wraps:
            raise Trap(Kind.SIGNED_OVERFLOW)
        return left - whole * right

    def shift_left(left: int, count: int) -> int:
        if left < 0 or not 0 <= count < width:
            raise Trap(Kind.INVALID_SHIFT)
        return left << count

    def shift_right(left: int, count: int) -> int:
        if not 0 <= count < width:
            raise Trap(Kind.INVALID_SHIFT)
        return left >> count

    partial: dict[Op, Callable[[int, int], int]] = {
        Op.DIV: quotient,
        Op.REM: remainder,
        Op.SHL: shift_left,
        Op.SHR: shift_right,
    }
    return partial.get(op) or _TOTAL[op]


def _float_quotient(left: float, right: float) -> float:
    if right != 0:
        return left / right
    return left * math.copysign(math.inf, right)


def float_operation(op: Op) -> Callable[[float, float], float]:
    return _float_quotient if op is Op.DIV else _TOTAL[op]


def float_layout(type: FloatType) -> struct.Struct:
    """Types wider than double are kept as a double in their first bytes."""
    return struct.Struct({11: "<e", 24: "<f"}.get(type.precision) or f"<d{type.size - 8}x")


def rounding(type: FloatType) -> Callable[[float], float]:
    if type.precision >= DOUBLE_PRECISION:
        return float
    layout = float_layout(type)

    def narrow(value: float) -> float:
        try:
            return float(layout.unpack(layout.pack(value))[0])
        except OverflowError:
            return math.copysign(math.inf, value)

    return narrow


def integer_to_float(value: int, type: FloatType) -> float:
    """Rounds once: going through a double first would round twice."""
    excess = abs(value).bit_length() - type.precision
    if excess > 0:
        kept, dropped = divmod(value, 1 << excess)
        half = 1 << (excess - 1)
        value = (kept + (dropped > half or (dropped == half and kept & 1))) << excess
    return rounding(type)(float(value))


def float_to_integer(value: float, type: IntType) -> int:
    if not math.isfinite(value) or not type.low <= int(value) <= type.high:
        raise Trap(Kind.FLOAT_CONVERSION)
    return int(value)
