"""Works out operations on constants.

In code, an operation that fails or whose result is not certain stays, for the analysis to see. Where C
demands a constant, `evaluate` is `lenient`: it gives what gcc gives, as for `1 << 31`.
"""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable
from dataclasses import replace

from boundwise.frontend.lower.rounding import rounded
from boundwise.frontend.operators import COMPARISONS, calculate
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import NO_SITE, Expr, FloatConst, IntConst, Op, Relation
from boundwise.ir.types import FloatType, IntType, PointerType, Scalar

_DOUBT = 2.0**-48

_FLOATING: dict[Op, Callable[[float, float], float]] = {
    Op.ADD: operator.add,
    Op.SUB: operator.sub,
    Op.MUL: operator.mul,
    Op.DIV: lambda a, b: a / b if b else a * math.copysign(math.inf, b),
}


def wrapped(type: IntType, value: int) -> IntConst:
    if not type.low <= value <= type.high:
        value = (value - type.low) % (type.high - type.low + 1) + type.low
    return IntConst(type, value)


def zero(type: Scalar) -> Expr:
    if isinstance(type, IntType):
        return IntConst(type, 0)
    return FloatConst(type, 0.0) if isinstance(type, FloatType) else ir.Null(type)


def is_zero(expr: Expr) -> bool:
    """Whether it is a constant whose bytes are all zero."""
    if isinstance(expr, FloatConst):
        return expr.value == 0 and expr.exact and math.copysign(1, expr.value) > 0
    return isinstance(expr, ir.Null) or (isinstance(expr, IntConst) and expr.value == 0)


def binary(op: Op, left: Expr, right: Expr, wraps: bool, lenient: bool = False) -> Expr | None:
    if isinstance(left, IntConst) and isinstance(right, IntConst):
        type, a, b = left.type, left.value, right.value
        if op in (Op.SHL, Op.SHR):
            if b < 0 or (not lenient and (b >= 8 * type.size or (op is Op.SHL and a < 0))):
                return None
            b = min(b, 8 * type.size)
        elif op in (Op.DIV, Op.REM) and (b == 0 or (b == -1 and a == type.low and not lenient)):
            return None
        value = calculate(op.value, a, b)
        return wrapped(type, value) if wraps or lenient or type.low <= value <= type.high else None
    if isinstance(left, FloatConst) and isinstance(right, FloatConst):
        result = _floating(op, left, right)
        return result if result.exact or (lenient and not _is_unstable(op, left, right)) else None
    return None


def _is_unstable(op: Op, left: FloatConst, right: FloatConst) -> bool:
    """Whether the nearest doubles of two long doubles say little about the result."""
    if any(not each.exact and not sys.float_info.min <= abs(each.value) < math.inf for each in (left, right)):
        return True
    opposite = -right.value if op is Op.ADD else right.value
    return op in (Op.ADD, Op.SUB) and _too_close(left, FloatConst(right.type, opposite, right.exact))


def _too_close(left: FloatConst, right: FloatConst) -> bool:
    """Whether the digits that a double lacks may decide which is larger."""
    return not (left.exact and right.exact) and math.isclose(left.value, right.value, rel_tol=_DOUBT)


def _floating(op: Op, left: FloatConst, right: FloatConst) -> FloatConst:
    a, b = left.value, right.value
    if not (math.isfinite(a) and math.isfinite(b) and a and b):
        result = FloatConst(left.type, _FLOATING[op](a, b))
    else:
        (p, q), (r, s) = a.as_integer_ratio(), b.as_integer_ratio()
        if op is Op.DIV:
            result = rounded(left.type, p * s if r > 0 else -p * s, q * abs(r))
        else:
            result = rounded(left.type, p * r if op is Op.MUL else calculate(op.value, p * s, r * q), q * s)
    return FloatConst(left.type, result.value, result.exact and left.exact and right.exact)


def negate(operand: Expr, wraps: bool) -> Expr | None:
    if isinstance(operand, FloatConst):
        return FloatConst(operand.type, -operand.value, operand.exact)
    if isinstance(operand, IntConst) and (wraps or -operand.value <= operand.type.high):
        return wrapped(operand.type, -operand.value)
    return None


def compare(relation: Relation, left: Expr, right: Expr, lenient: bool = False) -> bool | None:
    holds = COMPARISONS[relation.value]
    if isinstance(left, IntConst) and isinstance(right, IntConst):
        return holds(left.value, right.value)
    if isinstance(left, FloatConst) and isinstance(right, FloatConst):
        known = (left.exact and right.exact) or (lenient and not _too_close(left, right))
        return holds(left.value, right.value) if known else None
    if not lenient:
        return None
    a, b = absolute_address(left), absolute_address(right)
    if a is not None and b is not None:
        return holds(a, b)
    if 0 in (a, b) and isinstance(right if a == 0 else left, (ir.GlobalAddress, ir.FunctionAddress)):
        return holds(a != 0, b != 0)
    return None


def convert(type: Scalar, operand: Expr, lenient: bool = False) -> Expr | None:
    if isinstance(type, PointerType):
        return ir.Null(type) if is_zero(operand) else None
    if isinstance(operand, IntConst):
        return wrapped(type, operand.value) if isinstance(type, IntType) else rounded(type, operand.value)
    if isinstance(operand, FloatConst):
        return _convert_floating(type, operand, lenient)
    address = absolute_address(operand)
    return None if address is None or not isinstance(type, IntType) else wrapped(type, address)


def _convert_floating(type: IntType | FloatType, operand: FloatConst, lenient: bool) -> Expr | None:
    value = operand.value
    if isinstance(type, IntType):
        if not (math.isfinite(value) and (operand.exact or lenient)):
            return None
        if _too_close(operand, FloatConst(operand.type, float(round(value)))):
            return None
        nearest = min(max(int(value), type.low), type.high)
        return IntConst(type, nearest) if lenient or nearest == int(value) else None
    if type.precision >= 53 or value == 0 or not math.isfinite(value):
        return FloatConst(type, value, operand.exact or type.precision <= 53)
    return rounded(type, *value.as_integer_ratio())


def absolute_address(expr: Expr) -> int | None:
    """The number that a pointer is, if it is made from numbers alone, as in `&((T *)0)->member`."""
    if isinstance(expr, ir.Null):
        return 0
    if isinstance(expr, ir.Convert) and isinstance(expr.type, PointerType):
        if isinstance(expr.operand, IntConst):
            return expr.operand.value % (1 << 8 * expr.type.size)
        return absolute_address(expr.operand)
    if isinstance(expr, ir.Member):
        offset = expr.field.offset
    elif isinstance(expr, ir.Narrow):
        offset = 0
    elif (
        isinstance(expr, ir.Element)
        and isinstance(expr.index, IntConst)
        and isinstance(expr.stride, IntConst)
    ):
        offset = expr.index.value * (-expr.stride.value if expr.backward else expr.stride.value)
    else:
        return None
    base = absolute_address(expr.base)
    return None if base is None else base + offset


def evaluate(expr: Expr) -> Expr | None:
    """A constant, or address arithmetic on constants, with no sites; None if `expr` is neither."""
    if isinstance(expr, (IntConst, FloatConst, ir.Null, ir.GlobalAddress, ir.FunctionAddress)):
        return expr
    if isinstance(expr, ir.Select):
        condition = evaluate(expr.condition)
        if not isinstance(condition, IntConst):
            return None
        return evaluate(expr.then if condition.value else expr.otherwise)
    if isinstance(expr, (ir.Negate, ir.Convert)):
        operand = evaluate(expr.operand)
        return None if operand is None else _evaluate_unary(expr, operand)
    if isinstance(expr, (ir.Binary, ir.Compare, ir.Difference)):
        left, right = evaluate(expr.left), evaluate(expr.right)
        return None if left is None or right is None else _evaluate_binary(expr, left, right)
    if isinstance(expr, (ir.Member, ir.Narrow, ir.Element)):
        base = evaluate(expr.base)
        return None if base is None else _evaluate_address(expr, base)
    return None


def _evaluate_unary(expr: ir.Negate | ir.Convert, operand: Expr) -> Expr | None:
    if isinstance(expr, ir.Negate):
        return negate(operand, True)
    folded = convert(expr.type, operand, True)
    if folded is None and FloatType not in (type(expr.type), type(operand.type)):
        return ir.Convert(expr.type, operand, NO_SITE)
    return folded


def _evaluate_binary(expr: ir.Binary | ir.Compare | ir.Difference, left: Expr, right: Expr) -> Expr | None:
    if isinstance(expr, ir.Compare):
        holds = compare(expr.relation, left, right, True)
        return None if holds is None else IntConst(expr.type, int(holds))
    if isinstance(expr, ir.Difference):
        (one, a), (other, b) = split_address(left), split_address(right)
        if one is None or one != other or not isinstance(expr.stride, IntConst):
            return None
        return wrapped(expr.type, calculate("/", a - b, expr.stride.value))
    folded = binary(expr.op, left, right, True, True)
    if folded is None and expr.op in (Op.ADD, Op.SUB) and IntConst in (type(left), type(right)):
        return ir.Binary(expr.type, expr.op, left, right, NO_SITE, True)
    return folded


def split_address(expr: Expr) -> tuple[str | None, int]:
    """The object that a constant pointer is into (empty for none, None if unknown), and the offset."""
    address = absolute_address(expr)
    if address is not None:
        return "", address
    if isinstance(expr, ir.Convert):
        return split_address(expr.operand)
    if isinstance(expr, (ir.Member, ir.Narrow, ir.Element)):
        name, offset = split_address(expr.base)
        return name, offset + (absolute_address(replace(expr, base=ir.Null(expr.type))) or 0)
    return expr.name if isinstance(expr, ir.GlobalAddress) else None, 0


def _evaluate_address(expr: ir.Member | ir.Narrow | ir.Element, base: Expr) -> Expr | None:
    if isinstance(expr, ir.Member):
        return replace(expr, base=base)
    if isinstance(expr, ir.Narrow):
        return replace(expr, base=base, site=NO_SITE) if isinstance(expr.size, IntConst) else None
    index = evaluate(expr.index)
    if not (isinstance(index, IntConst) and isinstance(expr.stride, IntConst)):
        return None
    return replace(expr, base=base, index=index, index_site=NO_SITE)
