"""Lowers inline assembly to the most that it can do: write its outputs and memory, and jump."""

from __future__ import annotations

from boundwise.frontend.errors import ItemError
from boundwise.frontend.lower import expressions, jumps, values
from boundwise.frontend.lower.context import Context
from boundwise.frontend.lower.entities import Place, Value
from boundwise.frontend.lower.types import Pointer, Struct
from boundwise.frontend.syntax.nodes import Asm
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import Expr
from boundwise.ir.types import PointerType


def assembly(cx: Context, node: Asm) -> None:
    pointers: list[Expr] = []
    outputs: list[Place] = []
    for constraint, output in node.outputs:
        place = expressions.operand(cx, output)
        if not isinstance(place, Place):
            raise ItemError(output.coord, "an output of 'asm' must be an object")
        if not isinstance(place.location, ir.Temp):
            place.location = cx.save(place.location)
        if not isinstance(place.type, values.SCALARS):
            writable = cx.basics.pointer(place.type.unqualified())
            pointers.append(values.cast(writable.ir, values.address(place)))
            continue
        if "+" in constraint:
            _read(cx, values.value(cx, place, output.coord), pointers)
        outputs.append(place)
    for _, source in node.inputs:
        operand = expressions.operand(cx, source)
        if isinstance(operand, Place) and isinstance(operand.type, Struct):
            pointers.append(values.address(operand))
        else:
            _read(cx, values.value(cx, operand, source.coord), pointers)
    if pointers or node.basic or "memory" in node.clobbers:
        cx.emit(ir.Clobber(pointers, cx.site(node.coord)))
    for place in outputs:
        assert isinstance(place.type, values.SCALARS)
        values.store(cx, place, Value(place.type, ir.Unknown(place.type.ir)))
    for label in node.labels:
        outer = cx.divert()
        jumps.go_to(cx, label, node.coord)
        taken = cx.collect(outer)
        cx.emit(ir.If(ir.Unknown(cx.basics.integer.ir), taken, []))


def _read(cx: Context, operand: Value, pointers: list[Expr]) -> None:
    expr = operand.expr
    if isinstance(operand.type, Pointer):
        pointers.append(expr)
    elif isinstance(expr, ir.Convert) and isinstance(expr.operand.type, PointerType):
        pointers.append(expr.operand)
    elif not isinstance(expr, ir.IntConst):
        cx.emit(ir.Evaluate(expr))
