"""Works out the type that specifiers, a declarator and their attributes give to a name."""

from __future__ import annotations

from typing import NamedTuple

from pycparser import c_ast

from boundwise.frontend import limits
from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.lower import expressions, folding, records, values
from boundwise.frontend.lower.context import Context, Frame
from boundwise.frontend.lower.entities import Typedef, Variable
from boundwise.frontend.lower.types import Array, CType, Floating, Function, Integer, Pointer, Struct, Void
from boundwise.frontend.syntax.nodes import Attribute, Node
from boundwise.ir import nodes as ir

_SYNONYMS = {
    "signed": "int",
    "unsigned": "unsigned int",
    "char signed": "signed char",
    "char unsigned": "unsigned char",
    "double long": "long double",
}
_MODE_SIZES = {"qi": 1, "byte": 1, "hi": 2, "si": 4, "di": 8, "ti": 16}
_FLOAT_MODES = {"hf": "_Float16", "sf": "_Float32", "df": "_Float64", "xf": "__float80", "tf": "_Float128"}
_UNSUPPORTED_ATTRIBUTES = {
    "vector_size": "vector types are not supported; use an array",
    "ext_vector_type": "vector types are not supported; use an array",
    "scalar_storage_order": "'scalar_storage_order' is not supported; swap the bytes in code",
}


class Declaration(NamedTuple):
    """`align` is what attributes ask for, or 0."""

    type: CType
    attributes: dict[str, Attribute]
    align: int


def declaration(cx: Context, node: Node, as_parameter: bool = False) -> Declaration:
    """Of a `Decl` or a `Typename`."""
    steps, attributes = [], []
    part = node.type
    while not isinstance(part, c_ast.TypeDecl):
        steps.append(part)
        attributes += part.attributes
        part = part.type
    if len(steps) > limits.BRACKET_DEPTH:
        raise ItemError(node.coord, f"this type is nested over {limits.BRACKET_DEPTH} deep; simplify it")
    attributes += part.attributes
    specifier = part.type
    if isinstance(specifier, c_ast.AttributedType):
        attributes += specifier.attributes
        specifier = specifier.type
    named = by_name(attributes)
    if isinstance(specifier, c_ast.InferredType):
        type = _inferred(cx, node, bool(steps))
    else:
        type = _specified(cx, specifier)
    if "mode" in named and not steps:
        type = with_mode(cx, type, named["mode"])
    type = _qualify(cx, type, part.quals)
    for step in reversed(steps):
        if isinstance(step, c_ast.PtrDecl):
            type = _qualify(cx, cx.basics.pointer(type), step.quals)
        elif isinstance(step, c_ast.FuncDecl):
            type = _function(cx, type, step)
        elif as_parameter and step is steps[0]:
            type = _array_parameter(cx, type, step)
        else:
            type = _array(cx, type, step)
    if type.parts > limits.TYPE_PARTS:
        raise ItemError(
            node.coord, f"written out, this type has over {limits.TYPE_PARTS:,} parts; simplify it"
        )
    if "constexpr" in getattr(node, "storage", ()):
        type = type.qualified(True, False)
    return Declaration(type, named, requested_alignment(cx, attributes))


def type_name(cx: Context, node: Node) -> CType:
    return declaration(cx, node).type


def by_name(attributes: list[Attribute]) -> dict[str, Attribute]:
    for attribute in attributes:
        if attribute.name in _UNSUPPORTED_ATTRIBUTES:
            raise ItemError(attribute.coord, _UNSUPPORTED_ATTRIBUTES[attribute.name])
    return {attribute.name: attribute for attribute in attributes}


def requested_alignment(cx: Context, attributes: list[Attribute]) -> int:
    largest = 0
    for name, arguments, where in attributes:
        if name not in ("aligned", "alignas", "align"):
            continue
        if not arguments:
            align = cx.basics.target.malloc_align
        elif isinstance(arguments[0], c_ast.Typename):
            align = expressions.alignment_of(cx, arguments[0])
        else:
            align = expressions.constant_integer(cx, arguments[0]).value
        if align & (align - 1) or not 0 <= align <= 1 << 28:
            raise ItemError(where, "an alignment must be a power of two, up to 2 to the 28th")
        largest = max(largest, align)
    return largest


def with_mode(cx: Context, type: CType, attribute: Attribute) -> CType:
    mode = attribute.arguments[0].name.strip("_").lower() if attribute.arguments else ""
    size = cx.basics.size.ir.size if mode in ("word", "pointer", "unwind_word") else _MODE_SIZES.get(mode)
    if isinstance(type, Integer) and size is not None:
        return cx.basics.of_size(size, type.ir.signed)
    if isinstance(type, Floating) and mode in _FLOAT_MODES:
        return cx.basics.predefined[_FLOAT_MODES[mode]]
    raise ItemError(attribute.coord, f"the mode '{mode.upper()}' is not supported for '{type}'")


def _is_variably_modified(type: CType) -> bool:
    while isinstance(type, (Pointer, Array)) and not type.variable_size:
        type = type.target if isinstance(type, Pointer) else type.element
    return type.variable_size


def _qualify(cx: Context, type: CType, qualifiers: list[str]) -> CType:
    if not qualifiers:
        return type
    if "_Atomic" in qualifiers and type.ir.size in (2, 4, 8, 16):
        # So that one instruction can reach it.
        natural = min(type.ir.size, cx.basics.target.malloc_align)
        type = type.aligned(natural) if natural > type.align else type
    return type.qualified("const" in qualifiers, "volatile" in qualifiers or "_Atomic" in qualifiers)


def _inferred(cx: Context, node: Node, derived: bool) -> CType:
    initializer = getattr(node, "init", None)
    if derived or initializer is None or isinstance(initializer, c_ast.InitList):
        raise ItemError(
            node.coord, "a type can be inferred only for a plain name with an expression as its value"
        )
    type = expressions.type_of(cx, initializer)
    if _is_variably_modified(type) and not isinstance(initializer, c_ast.ID):
        raise ItemError(node.coord, "a variable length cannot be inferred; write the type out")
    return values.decayed_type(cx, type)


def _specified(cx: Context, node: Node) -> CType:
    if isinstance(node, c_ast.IdentifierType):
        return _named(cx, node.names, node.coord)
    known = cx.frames[-1].specified
    if node not in known:
        if isinstance(node, c_ast.TypeOf):
            type = expressions.type_of(cx, node.expr, evaluated_if=_is_variably_modified)
            known[node] = type.unqualified() if node.op == "typeof_unqual" else type
        else:
            tagged = records.enumeration if isinstance(node, c_ast.Enum) else records.record
            known[node] = tagged(cx, node)
    return known[node]


def _named(cx: Context, words: list[str], where: Range) -> CType:
    basics = cx.basics
    if len(words) == 1 and words[0] in basics.named:
        return basics.named[words[0]]
    rest = sorted(word for word in words if word != "int" or "char" in words or "double" in words)
    spelling = " ".join(rest)
    if spelling not in _SYNONYMS and len(rest) > 1 and rest[-1] in ("signed", "unsigned"):
        spelling = " ".join(rest[:-1] if rest[-1] == "signed" else [rest[-1], *rest[:-1]])
    type = basics.named.get(_SYNONYMS.get(spelling, spelling))
    if type is not None:
        return type
    entity = cx.find(words[0], where) if len(words) == 1 else None
    if isinstance(entity, Typedef):
        return entity.type
    raise ItemError(where, f"'{' '.join(words)}' is not a valid type")


def _array(cx: Context, element: CType, node: Node) -> Array:
    if isinstance(element, (Void, Function)):
        raise ItemError(node.coord, f"there can be no array of '{element}'")
    values.require_complete(cx, element, node.coord)
    unknown = ir.Unknown(cx.basics.difference.ir)
    if node.dim is None:
        return Array(element, None, unknown if "*" in node.dim_quals else None)
    if not (cx.function or cx.in_prototype):
        return sized_array(cx, element, expressions.constant_integer(cx, node.dim).value, node.coord)
    count = expressions.integer_value(cx, node.dim).expr
    known = folding.evaluate(count)
    if isinstance(known, ir.IntConst):
        return sized_array(cx, element, known.value, node.coord)
    return Array(element, None, unknown if cx.in_prototype else cx.save(count))


def sized_array(cx: Context, element: CType, length: int, where: Range) -> Array:
    if length < 0:
        raise ItemError(where, f"the length of an array cannot be {length}")
    if length * max(1, element.ir.size) > cx.basics.difference.ir.high:
        raise ItemError(where, "this array is too large for the target")
    return Array(element, length)


def _array_parameter(cx: Context, element: CType, node: Node) -> CType:
    """The outermost length means nothing, but is evaluated."""
    if node.dim is not None and not cx.in_prototype and not isinstance(node.dim, (c_ast.ID, c_ast.Constant)):
        expressions.effect(cx, node.dim)
    return _qualify(cx, cx.basics.pointer(element), node.dim_quals)


def parameter_type(cx: Context, node: Node) -> CType:
    """With the qualifiers that it has inside the function."""
    type = declaration(cx, node, as_parameter=True).type
    if isinstance(type, Struct) and type.record.passed_as is not None:
        return type.record.passed_as
    return values.decayed_type(cx, type) if isinstance(type, (Array, Function)) else type


def _function(cx: Context, result: CType, node: Node) -> Function:
    if isinstance(result, (Array, Function)):
        raise ItemError(node.coord, f"a function cannot return '{result}'; return a pointer")
    result = result.unqualified()
    if node.args is None or isinstance(node.args.params[0], c_ast.ID):
        return Function(result, None)
    outer, in_prototype = cx.divert(), cx.in_prototype
    cx.in_prototype = True
    cx.frames.append(Frame())
    variadic = isinstance(node.args.params[-1], c_ast.EllipsisParam)
    parameters = []
    for parameter in node.args.params[: -1 if variadic else None]:
        type = parameter_type(cx, parameter)
        if isinstance(type, Void):
            if parameter.name or len(node.args.params) > 1:
                raise ItemError(parameter.coord, "a parameter cannot have the type 'void'")
            break
        parameters.append(type.unqualified())
        if parameter.name:
            cx.frames[-1].names[parameter.name] = Variable(type, ir.Local(parameter.name, type.ir, 1))
    cx.frames.pop()
    cx.in_prototype = in_prototype
    cx.collect(outer)
    return Function(result, parameters, variadic)
