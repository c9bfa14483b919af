"""Reads `const` objects where C demands a constant, as gcc does for `static int first = table[0];`."""

from __future__ import annotations

from dataclasses import replace

from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.lower import folding, objects, values
from boundwise.frontend.lower.context import Context, Static
from boundwise.frontend.lower.entities import Place, Symbol
from boundwise.frontend.lower.types import holds_volatile
from boundwise.ir.nodes import NO_SITE, Convert, Expr, IntConst, Temp
from boundwise.ir.program import Initial
from boundwise.ir.types import Bits, IntType, PointerType, Scalar


def scalar_at(cx: Context, place: Place, type: Scalar) -> Expr | None:
    """None unless the place was initialised as what it is read as."""
    found = _located(cx, place)
    if found is None:
        return None
    static, offset = found
    if static.text is not None:
        number = int.from_bytes(static.text[offset : offset + type.size], "little")
        return folding.wrapped(type, number) if isinstance(type, IntType) and place.bits is None else None
    wanted = _extent(offset, type.size, place.bits)
    given = _overlapping(static.initial, wanted)
    if not given:
        return folding.zero(type)
    value = given[0].value
    if _extent(given[0].offset, value.type.size, given[0].bits) != wanted:
        return None
    if isinstance(type, PointerType) and isinstance(value.type, PointerType):
        return Convert(type, value, NO_SITE)
    if isinstance(type, IntType) and isinstance(value, IntConst):
        number_read = folding.wrapped(type, value.value)
        return number_read if place.bits is None else values.truncated(number_read, place.bits)
    return value if value.type == type else None


def scalars_in(cx: Context, place: Place) -> list[Initial] | None:
    """The parts of a struct that are not zero, at offsets from its start."""
    found = _located(cx, place)
    if found is None or found[0].text is not None:
        return None
    static, offset = found
    first, end = _extent(offset, place.type.ir.size, None)
    given = _overlapping(static.initial, (first, end))
    extents = [_extent(each.offset, each.value.type.size, each.bits) for each in given]
    if any(low < first or high > end for low, high in extents):
        return None
    return [Initial(each.offset - offset, each.value, each.bits) for each in given]


def _extent(offset: int, size: int, bits: Bits | None) -> tuple[int, int]:
    """The first bit, and the one past the last."""
    first = 8 * offset + (bits.shift if bits else 0)
    return first, first + (bits.width if bits else 8 * size)


def _overlapping(initial: list[Initial], extent: tuple[int, int]) -> list[Initial]:
    found = []
    for each in initial:
        first, end = _extent(each.offset, each.value.type.size, each.bits)
        if first < extent[1] and extent[0] < end:
            found.append(each)
    return found


def _located(cx: Context, place: Place) -> tuple[Static, int] | None:
    """The object that cannot change which the place lies in, and the offset."""
    if isinstance(place.location, Temp) or holds_volatile(place.type):
        return None
    address = folding.evaluate(place.location)
    name, offset = (None, 0) if address is None else folding.split_address(address)
    if not name:
        return None
    static = cx.statics.get(name)
    symbol = static.symbol if static else cx.externs.get(name)
    if symbol is None or not (_is_fixed(symbol) or (static and static.text is not None)):
        return None
    static = static or _read_again(cx, symbol, place.where)
    end = _extent(offset, place.type.ir.size, place.bits)[1]
    return (static, offset) if static and offset >= 0 and end <= 8 * static.symbol.type.ir.size else None


def _is_fixed(symbol: Symbol) -> bool:
    may_differ = "weak" in symbol.attributes or symbol.alias is not None or symbol.keeps_memory
    return symbol.type.const and not holds_volatile(symbol.type) and not may_differ


def _read_again(cx: Context, symbol: Symbol, where: Range) -> Static | None:
    """Lowers the initialiser of another item, and takes over what that refers to."""
    if symbol.name not in cx.constant_objects and symbol.initializer is not None:
        cx.constant_objects[symbol.name] = None  # An initialiser may mention its own object.
        inner = Context(cx.outside, symbol.name)
        inner.constant_objects = cx.constant_objects
        try:
            type, initial = objects.initialize_static(inner, symbol.type, symbol.initializer)
        except ItemError:
            return None
        # Its compound literals keep their names, so that both items mean the same objects.
        for name, static in inner.statics.items():
            if static.text is not None:
                cx.statics.setdefault(name, static._replace(symbol=replace(static.symbol, where=where)))
        for name, extern in inner.externs.items():
            cx.externs.setdefault(name, replace(extern, where=where))
        cx.constant_objects[symbol.name] = Static(replace(symbol, type=type), initial)
    return cx.constant_objects.get(symbol.name)
