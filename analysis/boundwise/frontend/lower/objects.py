"""Gives objects their initial values: stores for an automatic one, constants for a static one."""

from __future__ import annotations

from dataclasses import replace

from boundwise.frontend.errors import ItemError
from boundwise.frontend.lower import constant_objects, folding, values
from boundwise.frontend.lower.context import Context
from boundwise.frontend.lower.entities import Place, Value
from boundwise.frontend.lower.initializers import Entry, Initializer, Path
from boundwise.frontend.lower.types import Array, CType, Record, Struct
from boundwise.frontend.syntax.nodes import Node
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import NO_SITE, Expr, IntConst, Local
from boundwise.ir.program import Initial


def initialize_automatic(cx: Context, place: Place, storage: Local | ir.Temp, node: Node) -> Expr | None:
    """Returns the value of a scalar."""
    type = place.type
    if isinstance(type, values.SCALARS):
        entry = Initializer(cx, type, node, ordered=False).entries.get(())
        new = entry.source if entry else Value(type, folding.zero(type.ir))
        assert isinstance(new, Value)
        values.store(cx, place, new, initial=True)
        return new.expr
    assert isinstance(storage, Local)
    outer = cx.divert()
    initializer = Initializer(cx, type, node, ordered=True)
    effects = cx.collect(outer)
    if initializer.open_length:
        raise ItemError(node.coord, "only a static object can have its flexible array initialised")
    entries = initializer.entries.values()
    if type.variable_size and entries:
        raise ItemError(node.coord, "an array of variable length can only be initialised with '{}'")
    given = sum(entry.part.type.ir.size for entry in entries if entry.part.bits is None)
    cleared = given < type.ir.size or not entries or all(map(_is_zero, entries))
    if cleared:
        cx.emit(ir.Clear(storage))
    cx.out += effects
    for entry in entries:
        if not (cleared and _is_zero(entry)):
            values.assign(cx, _part_of(cx, place, entry.part.path), entry.source, entry.where, initial=True)
    return None


def _is_zero(entry: Entry) -> bool:
    return isinstance(entry.source, Value) and folding.is_zero(entry.source.expr)


def _part_of(cx: Context, place: Place, path: Path) -> Place:
    for position in path:
        if isinstance(place.type, Array):
            element, index = place.type.element, IntConst(cx.basics.difference.ir, position)
            pointer = cx.basics.pointer(element).ir
            base = values.address(place)
            base = (
                replace(base, type=pointer)
                if isinstance(base, (ir.LocalAddress, ir.Member, ir.Element))
                else base
            )
            address = ir.Element(pointer, base, index, values.size_of(cx, element), NO_SITE)
            place = Place(element, address, place.where, min(place.align, element.align))
        else:
            place = values.member_of(cx, place, position, place.where)
    return place


def initialize_static(cx: Context, type: CType, node: Node | None) -> tuple[CType, list[Initial]]:
    """The type grows where a flexible array is initialised."""
    if node is None:
        return type, []
    outer = cx.divert()
    wants_constant, cx.wants_constant = cx.wants_constant, True
    initializer = Initializer(cx, type, node, ordered=False)
    cx.wants_constant = wants_constant
    cx.collect(outer)
    initial: list[Initial] = []
    for part, source, where in initializer.entries.values():
        copied = constant_objects.scalars_in(cx, source) if isinstance(source, Place) else None
        if copied is not None:
            initial += [Initial(part.offset + each.offset, each.value, each.bits) for each in copied]
            continue
        constant = folding.evaluate(source.expr) if isinstance(source, Value) else None
        if constant is None or (part.bits is not None and not isinstance(constant, IntConst)):
            raise ItemError(where, "a static object needs a value that is known at compile time")
        if part.bits is not None:
            constant = values.truncated(constant, part.bits)
        if not folding.is_zero(constant):
            initial.append(Initial(part.offset, constant, part.bits))
    initial.sort(key=lambda scalar: (scalar.offset, scalar.bits.shift if scalar.bits else 0))
    return _extended(type, initializer.open_length, node) if initializer.open_length else type, initial


def _extended(type: CType, length: int, node: Node) -> CType:
    last = type.record.members[-1] if isinstance(type, Struct) else None
    if not (isinstance(type, Struct) and last and isinstance(last.type, Array) and last.type.unsized):
        raise ItemError(node.coord, "only a flexible array that ends the whole object can be initialised")
    array = Array(last.type.element, length)
    record = Record(type.ir.name, type.ir.is_union)
    fields = [*type.ir.fields[:-1], replace(last.field, type=array.ir)]
    record.ir = replace(type.ir, fields=fields, size=max(type.ir.size, last.field.offset + array.ir.size))
    return Struct(record).qualified(type.const, type.volatile)
