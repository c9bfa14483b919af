"""Applies unary and binary operators to values, by the types of those."""

from __future__ import annotations

from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.lower import folding, values
from boundwise.frontend.lower.context import Context
from boundwise.frontend.lower.entities import Value
from boundwise.frontend.lower.types import Floating, Integer, Number, Pointer
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import Expr, IntConst, Op, Relation

_OPS = {op.value: op for op in Op}
_RELATIONS = {relation.value: relation for relation in Relation}
_ON_FLOATS = frozenset("+-*/")


def unary(cx: Context, op: str, operand: Value, where: Range) -> Value:
    operand = values.promote(cx, operand)
    type = operand.type
    if isinstance(type, Pointer) or (op == "~" and isinstance(type, Floating)):
        raise ItemError(where, f"'{op}' cannot be applied to '{type}'")
    if op == "+":
        return operand
    if op == "~" and isinstance(type, Integer):
        return operation(cx, Op.XOR, type, operand.expr, folding.wrapped(type.ir, -1), where)
    wraps = _wraps(cx, type)
    return Value(
        type, folding.negate(operand.expr, wraps) or ir.Negate(type.ir, operand.expr, cx.site(where), wraps)
    )


def _wraps(cx: Context, type: Number) -> bool:
    return isinstance(type, Integer) and (cx.outside.options.wrapv or not type.ir.signed)


def operation(cx: Context, op: Op, type: Number, left: Expr, right: Expr, where: Range) -> Value:
    wraps = _wraps(cx, type)
    folded = folding.binary(op, left, right, wraps)
    return Value(type, folded or ir.Binary(type.ir, op, left, right, cx.site(where), wraps))


def binary(
    cx: Context, op: str, left: Value, right: Value, where: Range, sides: tuple[Range, Range]
) -> Value:
    """Any operator but `&&` and `||`. `sides` are the ranges of the operands."""
    a, b = left.type, right.type
    if isinstance(a, Pointer) or isinstance(b, Pointer):
        result = _with_pointer(cx, op, left, right, where, sides)
        if result is not None:
            return result
    elif op in ("<<", ">>"):
        if isinstance(a, Integer) and isinstance(b, Integer):
            shifted, count = values.promote(cx, left), values.promote(cx, right)
            return operation(cx, _OPS[op], cx.basics.promoted(a), shifted.expr, count.expr, where)
    else:
        type = cx.basics.common(a, b)
        x, y = values.cast(type.ir, left.expr), values.cast(type.ir, right.expr)
        if op in _RELATIONS:
            return values.compare(cx, _RELATIONS[op], x, y, where)
        if isinstance(type, Integer) or op in _ON_FLOATS:
            return operation(cx, _OPS[op], type, x, y, where)
    raise ItemError(where, f"'{op}' cannot be applied to '{a}' and '{b}'")


def _with_pointer(
    cx: Context, op: str, left: Value, right: Value, where: Range, sides: tuple[Range, Range]
) -> Value | None:
    a, b = left.type, right.type
    if op in _RELATIONS:
        x = left if isinstance(a, Pointer) else values.convert(cx, left, b, sides[0])
        y = right if isinstance(b, Pointer) else values.convert(cx, right, a, sides[1])
        return values.compare(cx, _RELATIONS[op], x.expr, y.expr, where)
    if op in ("+", "-") and isinstance(a, Pointer) and isinstance(b, Integer):
        return _element(cx, a, left.expr, right, sides[1], backward=op == "-")
    if op == "+" and isinstance(a, Integer) and isinstance(b, Pointer):
        return _element(cx, b, right.expr, left, sides[0], backward=False)
    if op == "-" and isinstance(a, Pointer) and isinstance(b, Pointer):
        type, stride = cx.basics.difference, _stride(cx, a, where)
        if isinstance(stride, IntConst) and stride.value == 0:
            raise ItemError(where, f"pointers to '{a.target}' cannot be subtracted, as its size is zero")
        difference = ir.Difference(type.ir, left.expr, right.expr, stride, cx.site(where))
        numeric = None not in (folding.absolute_address(left.expr), folding.absolute_address(right.expr))
        return Value(type, (folding.evaluate(difference) if numeric else None) or difference)
    return None


def _stride(cx: Context, pointer: Pointer, where: Range) -> Expr:
    values.require_complete(cx, pointer.target, where)
    return values.size_of(cx, pointer.target)


def _element(cx: Context, type: Pointer, base: Expr, index: Value, where: Range, backward: bool) -> Value:
    number = values.promote(cx, index).expr
    return Value(type, ir.Element(type.ir, base, number, _stride(cx, type, where), cx.site(where), backward))
