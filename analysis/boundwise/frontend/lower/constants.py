"""Types the literals, and makes an object of each string."""

from __future__ import annotations

from hashlib import blake2b

from boundwise.frontend import literals
from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.lower import values
from boundwise.frontend.lower.basics import Basics
from boundwise.frontend.lower.context import Context, Static
from boundwise.frontend.lower.entities import Place, Symbol, Value
from boundwise.frontend.lower.rounding import rounded
from boundwise.frontend.lower.types import Array, Floating, Integer
from boundwise.frontend.syntax.nodes import Node, Strings
from boundwise.ir.nodes import Null
from boundwise.source.files import readable

_FLOAT_SUFFIXES = {"": "double", "d": "double", "f": "float", "l": "long double"}
_EXTENDED_SUFFIXES = {"q": "__float128", "w": "__float80"}
_PLAIN_BYTES = frozenset(range(0x20, 0x7F)) - set(b'"\\')
_LONGEST_NAME = 32


def constant(cx: Context, node: Node) -> Value:
    basics, text = cx.basics, node.value
    try:
        if node.type == "number":
            return _floating(basics, text) if literals.is_floating(text) else _integer(basics, text)
        if node.type == "char":
            prefix = literals.prefix_of(text)
            type = _unit_type(basics, prefix) if prefix else basics.integer
            type = basics.unsigned[0] if prefix == "u8" else type
            return values.integer(type, literals.character(_converted(cx, text), basics.target))
    except literals.LiteralError as error:
        raise ItemError(node.coord, str(error)) from None
    if node.type == "bool":
        return values.integer(basics.boolean, int(text == "true"))
    return Value(basics.void_pointer, Null(basics.void_pointer.ir))


def _converted(cx: Context, text: str) -> str:
    return readable(text) if cx.outside.options.converts_to_utf8 else text


def _integer(basics: Basics, text: str) -> Value:
    number, suffix, decimal = literals.integer(text)
    for position in range(2 + suffix.count("l"), 5):
        if "u" not in suffix and number <= basics.signed[position].ir.high:
            return values.integer(basics.signed[position], number)
        if ("u" in suffix or not decimal) and number <= basics.unsigned[position].ir.high:
            return values.integer(basics.unsigned[position], number)
    # A decimal number that no signed standard type holds.
    return values.integer(basics.signed[-1] if basics.size.ir.size == 8 else basics.unsigned[4], number)


def _floating(basics: Basics, text: str) -> Value:
    numerator, denominator, suffix = literals.floating(text)
    if suffix in _FLOAT_SUFFIXES:
        type = basics.named[_FLOAT_SUFFIXES[suffix]]
    else:
        type = basics.predefined[_EXTENDED_SUFFIXES.get(suffix, "_Float" + suffix[1:])]
    assert isinstance(type, Floating)
    return Value(type, rounded(type.ir, numerator, denominator))


def _unit_type(basics: Basics, prefix: str) -> Integer:
    if prefix in ("u", "U"):
        return basics.of_size(literals.unit_size(prefix, basics.target), False)
    return basics.wide_char if prefix == "L" else basics.char


def string_units(cx: Context, node: Strings) -> tuple[Integer, list[int]]:
    """The type of the characters, and their codes up to and with the terminator."""
    type = _unit_type(cx.basics, max(literals.prefix_of(part) for part in node.parts))
    parts = [_converted(cx, part) for part in node.parts]
    try:
        return type, [*(unit for part in parts for unit in literals.code_units(part, type.ir.size)), 0]
    except literals.LiteralError as error:
        raise ItemError(node.coord, str(error)) from None


def string(cx: Context, node: Strings) -> Place:
    type, units = string_units(cx, node)
    size = type.ir.size
    text = bytes(units) if size == 1 else b"".join(unit.to_bytes(size, "little") for unit in units)
    name = _name_of(text, type)
    if name not in cx.statics:
        symbol = Symbol(
            Array(type, len(units)), name, readable(" ".join(node.parts)), node.coord, static=True
        )
        cx.statics[name] = Static(symbol, [], text)
    return values.place_of(cx, cx.statics[name].symbol, node.coord)


def _name_of(text: bytes, type: Integer) -> str:
    if type.ir.size == 1 and len(text) <= _LONGEST_NAME:
        return (
            '"' + "".join(chr(byte) if byte in _PLAIN_BYTES else f"\\{byte:03o}" for byte in text[:-1]) + '"'
        )
    return '"..."' + blake2b(type.ir.name.encode() + text, digest_size=12).hexdigest()


def function_name(cx: Context, where: Range) -> Place:
    return string(cx, Strings([f'"{cx.function}"'], where))
