"""Works out struct, union and enum specifiers, and declares their tags and enumerators."""

from __future__ import annotations

from pycparser import c_ast

from boundwise.frontend.errors import ItemError
from boundwise.frontend.lower import declarations, declarators, expressions, layout, values
from boundwise.frontend.lower.context import Context
from boundwise.frontend.lower.entities import Enumerator
from boundwise.frontend.lower.types import Array, CType, Function, Integer, Record, Struct, Void, enumerated
from boundwise.frontend.syntax.nodes import PACKING, Node


def _find_tag(cx: Context, node: Node) -> CType | None:
    for frame in reversed(cx.frames):
        if node.name in frame.tags:
            return frame.tags[node.name]
    return cx.outside.find_tag(node.name, node.coord)


def declare_tag(cx: Context, node: Node) -> CType:
    """The record that the tag has in the innermost scope, made if there is none yet."""
    is_union = isinstance(node, c_ast.Union)
    if not node.name:
        return Struct(Record("", is_union))
    if cx.at_file_scope and (len(cx.frames) == 1 or node.decls is None):
        return cx.outside.record(node.name, is_union)
    return cx.frames[-1].tags.setdefault(node.name, Struct(Record(node.name, is_union)))


def record(cx: Context, node: Node) -> Struct:
    type = (_find_tag(cx, node) if node.decls is None else None) or declare_tag(cx, node)
    if not isinstance(type, Struct) or type.ir.is_union != isinstance(node, c_ast.Union):
        raise ItemError(node.coord, f"the tag '{node.name}' belongs to another kind of type")
    if node.decls is not None:
        _define(cx, type, node)
    return type


def _define(cx: Context, type: Struct, node: Node) -> None:
    attributes = declarators.by_name(node.attributes)
    members = []
    for member in node.decls:
        if isinstance(member, c_ast.StaticAssert):
            declarations.static_assertion(cx, member)
        elif (declared := _member(cx, member, "packed" in attributes)) is not None:
            members.append(declared)
    if type.ir.complete:
        raise ItemError(node.coord, f"'{type}' is defined twice; remove one definition, or guard its header")
    target = cx.basics.target
    rules = layout.Rules(
        int(attributes[PACKING].arguments[0].value) if PACKING in attributes else 0,
        declarators.requested_alignment(cx, node.attributes),
        "ms_struct" in attributes or (target.microsoft_layout and "gcc_struct" not in attributes),
        target.name in ("aarch64", "arm32"),
    )
    layout.lay_out(type.record, members, rules)
    if type.ir.size > cx.basics.difference.ir.high:
        raise ItemError(node.coord, f"'{type}' is too large for the target")
    if "transparent_union" in attributes:
        make_transparent(cx, type)


def make_transparent(cx: Context, type: CType) -> None:
    if cx.outside.in_system_header and isinstance(type, Struct) and type.record.members:
        type.record.passed_as = type.record.members[0].type


def _member(cx: Context, node: Node, packed: bool) -> layout.Declared | None:
    type, attributes, align = declarators.declaration(cx, node)
    width = None
    if node.bitsize is not None:
        width = expressions.constant_integer(cx, node.bitsize).value
        if not isinstance(type, Integer):
            raise ItemError(node.bitsize.coord, f"a bit-field must be an integer, not '{type}'")
        if not bool(node.name) <= width <= (type.ir.high - type.ir.low).bit_length():
            raise ItemError(node.bitsize.coord, f"a bit-field of '{type}' cannot be {width} bits wide")
    elif not node.name:
        specifier = declarations.specifier_of(node)
        untagged = isinstance(specifier, (c_ast.Struct, c_ast.Union)) and not specifier.name
        extended = cx.basics.target.microsoft_layout or cx.outside.options.ms_extensions
        if not (untagged or (isinstance(type, Struct) and extended)):
            return None
    if isinstance(type, (Void, Function)) or type.variable_size:
        raise ItemError(node.coord, f"a member cannot have the type '{type}'; use a pointer")
    if not isinstance(type, Array):
        values.require_complete(cx, type, node.coord)
    return layout.Declared(node.name or "", type, width, packed or "packed" in attributes, align)


def enumeration(cx: Context, node: Node) -> CType:
    """In the IR an enumeration is its underlying type."""
    fixed = declarators.type_name(cx, node.underlying_type) if node.underlying_type else None
    if fixed is not None and not isinstance(fixed, Integer):
        raise ItemError(node.coord, f"an enumeration cannot be based on '{fixed}'")
    if node.values is None:
        type = fixed or _find_tag(cx, node) or cx.basics.unsigned[2]
        if not isinstance(type, Integer):
            raise ItemError(node.coord, f"the tag '{node.name}' belongs to another kind of type")
        return type
    plain = written = cx.basics.integer
    enumerators = []
    number = -1
    for entry in node.values.enumerators:
        if entry.value is not None:
            given = expressions.constant_integer(cx, entry.value)
            number, written = given.value, cx.basics.of_size(given.type.size, given.type.signed)
        else:
            number += 1
        # Until the closing brace, what is too large for `int` keeps the type that it was written in.
        fitting = (type for type in (plain, written) if type.ir.low <= number <= type.ir.high)
        own = fixed or next(fitting, None) or _smallest(cx, entry, min(number, -1), number, plain.rank)
        if not own.ir.low <= number <= own.ir.high:
            raise ItemError(entry.coord, f"{number} does not fit in '{own}'")
        enumerators.append(Enumerator(own, number))
        cx.frames[-1].names[entry.name] = enumerators[-1]
    type = fixed or _underlying(cx, node, [enumerator.value for enumerator in enumerators])
    assert isinstance(type, Integer)
    type = enumerated(type)
    for enumerator in enumerators:
        if enumerator.type is not plain:
            enumerator.type = type
    if node.name:
        cx.frames[-1].tags[node.name] = type
    return type


def _underlying(cx: Context, node: Node, numbers: list[int]) -> CType:
    attributes = declarators.by_name(node.attributes)
    short = "packed" in attributes or cx.outside.options.short_enums
    type = _smallest(cx, node, min(numbers), max(numbers), 1 if short else cx.basics.integer.rank)
    return declarators.with_mode(cx, type, attributes["mode"]) if "mode" in attributes else type


def _smallest(cx: Context, node: Node, low: int, high: int, rank: int) -> Integer:
    for type in (cx.basics.signed if low < 0 else cx.basics.unsigned)[rank - 1 :]:
        if type.ir.low <= low and high <= type.ir.high:
            return type
    raise ItemError(node.coord, "no integer type holds the values of this enumeration")
