"""Reads and writes places, and converts values."""

from __future__ import annotations

from dataclasses import replace

from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.lower import constant_objects, folding
from boundwise.frontend.lower.context import Context, read
from boundwise.frontend.lower.entities import Bounds, Operand, Place, Symbol, Value, Variable
from boundwise.frontend.lower.types import (
    VOID,
    Array,
    CType,
    Floating,
    Function,
    Integer,
    Pointer,
    Scalar,
    Struct,
    Void,
    holds_volatile,
)
from boundwise.ir import nodes as ir
from boundwise.ir import types
from boundwise.ir.nodes import NO_SITE, Expr, IntConst, Local, Op, Relation, Temp
from boundwise.ir.spelling import compatible

SCALARS = (Integer, Floating, Pointer)


def type_of(operand: Operand) -> CType:
    return VOID if operand is None else operand.type


def decayed_type(cx: Context, type: CType) -> CType:
    """The type that an operand has as a value, and that a parameter has."""
    if isinstance(type, (Array, Function)):
        return cx.basics.pointer(type.element if isinstance(type, Array) else type)
    return type.unqualified()


def require_complete(cx: Context, type: CType, where: Range) -> None:
    if isinstance(type, Struct) and not type.ir.complete:
        cx.outside.complete(type, where)
        if not type.ir.complete:
            raise ItemError(where, f"'{type}' has no valid definition here; define it, or include its header")
    elif isinstance(type, Array) and type.unsized:
        raise ItemError(where, f"the length of '{type}' is not known here; state it")


def integer(type: Integer, number: int) -> Value:
    return Value(type, IntConst(type.ir, number))


def size_of(cx: Context, type: CType) -> Expr:
    """In bytes, in a signed type that cannot overflow. It is positive only if every length is."""
    if not (isinstance(type, Array) and type.variable_size):
        return IntConst(cx.basics.difference.ir, type.ir.size)
    wide = cx.basics.holding(_largest_size(type))
    count = IntConst(wide, type.length or 0) if type.count is None else cast(wide, type.count)
    size: Expr = count
    if type.element.ir.size != 1:
        size = ir.Binary(wide, Op.MUL, count, cast(wide, size_of(cx, type.element)), NO_SITE)
    if type.count is None or not type.element.variable_size:
        return size
    positive = ir.Compare(cx.basics.integer.ir, Relation.GT, count, IntConst(wide, 0), NO_SITE)
    return ir.Select(wide, positive, size, IntConst(wide, 0), NO_SITE)


def _largest_size(type: CType) -> int:
    if not (isinstance(type, Array) and type.variable_size):
        return max(1, type.ir.size)
    most = (type.length or 1) if type.count is None else 1 << 8 * type.count.type.size
    return most * _largest_size(type.element)


def cast(type: types.Scalar, expr: Expr, site: int = NO_SITE) -> Expr:
    if expr.type is type or expr.type == type:
        return expr
    return folding.convert(type, expr) or ir.Convert(type, expr, site)


def local_place(cx: Context, local: Local, type: CType, where: Range) -> Place:
    return Place(type, ir.LocalAddress(cx.basics.pointer(type).ir, local), where, type.align)


def place_of(cx: Context, entity: Variable | Symbol, where: Range) -> Place:
    type = entity.type
    location: Expr | Temp
    if isinstance(entity, Symbol):
        node = ir.FunctionAddress if isinstance(type, Function) else ir.GlobalAddress
        if entity.name not in cx.externs:
            cx.externs[entity.name] = replace(entity, where=where)
        location = node(cx.basics.pointer(type).ir, entity.name)
    elif isinstance(entity.storage, Local):
        location = ir.LocalAddress(cx.basics.pointer(type).ir, entity.storage)
    else:
        location = read(entity.storage) if isinstance(type, Struct) else entity.storage
    known = entity.constant if entity.constexpr or cx.wants_constant else None
    return Place(type, location, where, type.align, constant=known)


def address(place: Place) -> Expr:
    if place.bits is not None:
        raise ItemError(place.where, "a bit-field has no address")
    if isinstance(place.location, Temp):
        raise ItemError(place.where, "this has no address; take that of a variable by its name")
    return place.location


def pointed_at(pointer: Value, where: Range) -> Place:
    if not isinstance(pointer.type, Pointer):
        raise ItemError(where, f"this needs a pointer or an array, but has '{pointer.type}'")
    target = pointer.type.target
    return Place(target, pointer.expr, where, target.align, bounds=Bounds.ROW)


def member_of(cx: Context, record: Place, position: int, where: Range) -> Place:
    assert isinstance(record.type, Struct)
    members = record.type.record.members
    member = members[position]
    type = member.type.qualified(record.type.const, record.type.volatile)
    location = ir.Member(cx.basics.pointer(type).ir, address(record), record.type.ir, member.field)
    flexible = isinstance(type, Array) and not type.length
    bounds = None if flexible or record.type.ir.is_union else Bounds.FIELD
    return Place(type, location, where, min(record.align, member.align), member.field.bits, bounds)


def value(cx: Context, operand: Operand, where: Range) -> Value:
    """Reads a scalar; an array or a function becomes a pointer."""
    if isinstance(operand, Value):
        return operand
    if operand is None or isinstance(operand.type, Void):
        raise ItemError(where, "this has no value, as its type is 'void'")
    type = operand.type
    if isinstance(type, SCALARS):
        return _load(cx, operand, type.unqualified())
    if isinstance(type, Array):
        return _decay(cx, operand, type)
    if isinstance(type, Function):
        return Value(cx.basics.pointer(type), address(operand))
    raise ItemError(where, f"this needs a number or a pointer, but has '{type}'")


def _access_align(place: Place) -> int:
    return min(place.align, place.type.ir.align)


def _load(cx: Context, place: Place, type: Scalar) -> Value:
    if place.constant is not None:
        return Value(type, place.constant)
    known = constant_objects.scalar_at(cx, place, type.ir) if cx.wants_constant else None
    if known is not None:
        return _promote_bits(cx, Value(type, known), place.bits)
    site = cx.site(place.where)
    if isinstance(place.location, Temp):
        return Value(type, ir.Read(type.ir, place.location, site))
    loaded = ir.Load(type.ir, place.location, site, _access_align(place), place.type.volatile, place.bits)
    return _promote_bits(cx, Value(type, loaded), place.bits)


def _promote_bits(cx: Context, number: Value, bits: types.Bits | None) -> Value:
    int_width = 8 * cx.basics.integer.ir.size
    if bits is None or bits.width > int_width or not isinstance(number.type, Integer):
        return number
    type = cx.basics.integer if bits.width < int_width or number.type.ir.signed else cx.basics.unsigned[2]
    return Value(type, cast(type.ir, number.expr))


def _decay(cx: Context, place: Place, type: Array) -> Value:
    pointer = cx.basics.pointer(type.element)
    base = address(place)
    if place.bounds is not None and not type.unsized:
        row = place.bounds is Bounds.ROW
        return Value(pointer, ir.Narrow(pointer.ir, base, size_of(cx, type), row, cx.site(place.where)))
    if isinstance(base, (ir.LocalAddress, ir.GlobalAddress, ir.Member)):
        return Value(pointer, replace(base, type=pointer.ir))
    return Value(pointer, ir.Convert(pointer.ir, base, NO_SITE))


def truncated(expr: Expr, bits: types.Bits) -> Expr:
    """What a bit-field holds once `expr` is stored in it."""
    type = expr.type
    assert isinstance(type, types.IntType)
    if bits.width == 8 * type.size or type.high == 1:
        return expr
    steps = [(Op.AND, (1 << bits.width) - 1)]
    if type.signed:
        steps += [(Op.XOR, 1 << bits.width - 1), (Op.SUB, 1 << bits.width - 1)]
    for op, number in steps:
        operand = IntConst(type, number)
        expr = folding.binary(op, expr, operand, False) or ir.Binary(type, op, expr, operand, NO_SITE)
    return expr


def store(cx: Context, place: Place, new: Value, wanted: bool = False, initial: bool = False) -> Value:
    """Writes `new`, which has the place's type. The result is what the place then holds, if `wanted`."""
    site = cx.site(place.where)
    if isinstance(place.location, Temp):
        cx.emit(ir.Assign(place.location, new.expr, site))
        return Value(new.type, ir.Read(new.type.ir, place.location, site))
    expr = cx.save(new.expr) if wanted else new.expr
    cx.emit(
        ir.Store(place.location, expr, site, _access_align(place), place.type.volatile, place.bits, initial)
    )
    if wanted and place.bits is not None:
        return _promote_bits(cx, Value(new.type, truncated(expr, place.bits)), place.bits)
    return Value(new.type, expr)


def copy(cx: Context, target: Place, source: Operand, initial: bool = False) -> None:
    """Assigns a struct or union."""
    require_complete(cx, target.type, target.where)
    if not isinstance(source, Place) or not compatible(target.type.ir, source.type.ir):
        raise ItemError(target.where, f"this needs '{target.type}', but has '{type_of(source)}'")
    sites = cx.site(target.where), cx.site(source.where)
    align = min(_access_align(target), _access_align(source))
    volatile = holds_volatile(source.type)
    cx.emit(ir.Copy(address(target), address(source), target.type.ir, *sites, align, volatile, initial))


def scratch(cx: Context, type: CType, where: Range) -> Place:
    """A new object that lives to the end of the block."""
    require_complete(cx, type, where)
    type = type.unqualified()
    return local_place(cx, cx.local(type), type, where)


def compare(cx: Context, relation: Relation, left: Expr, right: Expr, where: Range | None) -> Value:
    result = cx.basics.integer
    holds = folding.compare(relation, left, right)
    if holds is not None:
        return integer(result, int(holds))
    return Value(result, ir.Compare(result.ir, relation, left, right, cx.site(where)))


def is_true(cx: Context, expr: Expr, where: Range | None) -> Expr:
    """An `int` that is 0 or 1."""
    if isinstance(expr, ir.Compare) or (isinstance(expr, ir.Select) and _is_logical(cx, expr)):
        return expr
    return compare(cx, Relation.NE, expr, folding.zero(expr.type), where).expr


def _is_logical(cx: Context, expr: Expr) -> bool:
    if isinstance(expr, ir.Select):
        return _is_logical(cx, expr.then) and _is_logical(cx, expr.otherwise)
    is_flag = isinstance(expr, IntConst) and expr.value in (0, 1) and expr.type == cx.basics.integer.ir
    return is_flag or isinstance(expr, ir.Compare)


def convert(cx: Context, old: Value, to: CType, where: Range) -> Value:
    """As by a cast. Between pointers and integers that is also what gcc does with no cast."""
    expr = old.expr
    if to is old.type:
        return old
    if not isinstance(to, SCALARS) or {type(to), type(old.type)} == {Pointer, Floating}:
        raise ItemError(where, f"'{old.type}' cannot be converted to '{to}'")
    to = to.unqualified()
    if isinstance(to, Integer) and to.rank == 0 and expr.type != to.ir:
        return Value(to, cast(to.ir, compare(cx, Relation.NE, expr, folding.zero(expr.type), where).expr))
    if isinstance(expr.type, types.PointerType) and isinstance(to, Pointer):
        if expr.type.target == to.ir.target:
            return Value(to, expr)
    elif expr.type == to.ir or (isinstance(to, Integer) and isinstance(old.type, Integer)):
        return Value(to, cast(to.ir, expr))
    return Value(to, folding.convert(to.ir, expr) or ir.Convert(to.ir, expr, cx.site(where)))


def promote(cx: Context, old: Value) -> Value:
    if not isinstance(old.type, Integer):
        return old
    type = cx.basics.promoted(old.type)
    return old if type is old.type else Value(type, cast(type.ir, old.expr))


def argument_type(cx: Context, type: CType) -> CType:
    """The default promotions, for an argument that no prototype describes."""
    if isinstance(type, Integer):
        return cx.basics.promoted(type)
    return cx.basics.double if type.ir == cx.basics.single.ir else decayed_type(cx, type)


def assign(cx: Context, place: Place, source: Operand, where: Range, initial: bool = False) -> None:
    """Converts and writes a scalar or a struct. `where` is the source."""
    if isinstance(place.type, Struct):
        copy(cx, place, source, initial)
    else:
        store(cx, place, convert(cx, value(cx, source, where), place.type, where), initial=initial)


def discard(cx: Context, operand: Operand, where: Range) -> None:
    """Keeps the checks in a result that nothing uses. A bare variable is not read, as in `(void)x`."""
    if operand is None or (isinstance(operand, Place) and isinstance(operand.location, Temp)):
        return
    if isinstance(operand, Place) and not isinstance(operand.type, SCALARS):
        expr = address(operand)
    else:
        expr = value(cx, operand, where).expr
    if isinstance(expr, ir.Load) and isinstance(expr.address, ir.LocalAddress):
        return
    if not isinstance(expr, (IntConst, ir.Null, ir.LocalAddress, ir.GlobalAddress, ir.FunctionAddress)):
        cx.emit(ir.Evaluate(expr))
