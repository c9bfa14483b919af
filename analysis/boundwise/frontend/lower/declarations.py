"""Binds the names that a declaration introduces, in a block or at file scope."""

from __future__ import annotations

from dataclasses import replace

from pycparser import c_ast

from boundwise.frontend.errors import ItemError
from boundwise.frontend.lower import declarators, expressions, folding, initializers, objects, records, values
from boundwise.frontend.lower.context import Cleanup, Context, Static
from boundwise.frontend.lower.entities import Entity, Place, Symbol, Typedef, Variable
from boundwise.frontend.lower.types import CType, Floating, Function, Integer, Struct, Void, composite
from boundwise.frontend.syntax.nodes import Node, Strings
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import Expr

FUNCTION_ATTRIBUTES = frozenset(
    {"noreturn", "pure", "const", "constructor", "destructor", "interrupt", "returns_twice", "weak"}
)
_LIBRARY_WRITES = frozenset(
    {"errno", "signgam", "timezone", "daylight", "tzname", "__timezone", "__daylight"}
)
"""Variables that library calls change, which their contracts do not say."""


def static_assertion(cx: Context, node: Node) -> None:
    if not expressions.constant_integer(cx, node.cond).value:
        reason = f": {' '.join(node.message.parts)}" if node.message else ""
        raise ItemError(node.cond.coord, f"this static assertion fails{reason}")


def specifier_of(node: Node) -> Node:
    """Of a declaration whose declarator, if it has one, is a plain name."""
    specifier = node.type.type
    return specifier.type if isinstance(specifier, c_ast.AttributedType) else specifier


def declare(cx: Context, node: Node) -> None:
    """One declarator, or a static assertion."""
    if isinstance(node, c_ast.StaticAssert):
        static_assertion(cx, node)
        return
    if not node.name:
        specifier = specifier_of(node)
        if isinstance(specifier, (c_ast.Struct, c_ast.Union)) and specifier.decls is None:
            records.declare_tag(cx, specifier)
        else:
            declarators.declaration(cx, node)
        return
    declared = declarators.declaration(cx, node)
    if "typedef" in node.storage:
        _typedef(cx, node, declared)
    elif cx.at_file_scope:
        cx.frames[-1].names[node.name] = _file_symbol(cx, node, declared)
    elif isinstance(declared.type, Function) or "extern" in node.storage:
        _block_extern(cx, node, declared)
    elif "static" in node.storage:
        _static_local(cx, node, declared)
    else:
        _automatic(cx, node, declared)


def bind(cx: Context, node: Node, entity: Entity) -> None:
    names = cx.frames[-1].names
    if isinstance(names.get(node.name), Variable):
        raise ItemError(node.coord, f"'{node.name}' is declared twice in this block; rename one")
    names[node.name] = entity


def _typedef(cx: Context, node: Node, declared: declarators.Declaration) -> None:
    type = declared.type
    if isinstance(type, Struct) and not type.ir.name and getattr(specifier_of(node), "decls", None):
        type.ir.name = node.name
    if "transparent_union" in declared.attributes:
        records.make_transparent(cx, type)
    bind(cx, node, Typedef(type.aligned(declared.align) if declared.align else type))


def _symbol(cx: Context, node: Node, declared: declarators.Declaration) -> Symbol:
    attributes = FUNCTION_ATTRIBUTES.intersection(declared.attributes)
    attributes |= {word.strip("_").lower() for word in node.funcspec}
    symbol = Symbol(
        declared.type, node.name, node.name, node.coord, attributes=attributes, align=declared.align
    )
    if (
        "extern" in node.storage
        and node.name in _LIBRARY_WRITES
        and (cx.outside.in_system_header or node.name == "errno")
    ):
        symbol.type = symbol.type.qualified(False, True)
    symbol.alias = _text_of(declared, "alias") or _text_of(declared, "weakref") or None
    symbol.keeps_memory = "noinit" in declared.attributes or "noinit" in _text_of(declared, "section")
    return symbol


def _text_of(declared: declarators.Declaration, attribute: str) -> str:
    arguments = declared.attributes[attribute].arguments if attribute in declared.attributes else []
    strings = [argument for argument in arguments if isinstance(argument, Strings)]
    return "".join(part[1:-1] for string in strings for part in string.parts)


def _file_symbol(cx: Context, node: Node, declared: declarators.Declaration) -> Symbol:
    symbol = _symbol(cx, node, declared)
    symbol.constexpr = "constexpr" in node.storage
    symbol.static = symbol.constexpr or "static" in node.storage
    if isinstance(symbol.type, Function):
        if node.init is not None:
            raise ItemError(node.coord, "a function cannot have an initialiser")
        return symbol
    symbol.initializer = node.init
    symbol.defines = node.init is not None or ("extern" not in node.storage and symbol.alias is None)
    cx.frames[-1].names.setdefault(node.name, symbol)
    symbol.type = initializers.with_length(cx, symbol.type, node.init)
    if node.init is not None and _may_be_constant(symbol.type):
        _, initial = objects.initialize_static(cx, symbol.type, node.init)
        symbol.constant = _constant_of(symbol.type, initial[0].value if initial else None)
    earlier = cx.frames[-1].names[node.name]
    return merged(earlier, symbol) if isinstance(earlier, Symbol) else symbol


def merged(earlier: Symbol, later: Symbol) -> Symbol:
    """What two declarations of one name say together."""
    return replace(
        earlier if later.initializer is None else later,
        type=composite(earlier.type, later.type),
        static=earlier.static or later.static,
        attributes=earlier.attributes | later.attributes,
        align=max(earlier.align, later.align),
        defines=earlier.defines or later.defines,
        alias=earlier.alias or later.alias,
        keeps_memory=earlier.keeps_memory or later.keeps_memory,
    )


def _may_be_constant(type: CType) -> bool:
    return isinstance(type, (Integer, Floating)) and type.const and not type.volatile


def _constant_of(type: CType, initial: Expr | None) -> Expr | None:
    """The value of an object for use in constant expressions. No `initial` means zero."""
    if not (isinstance(type, values.SCALARS) and type.const and not type.volatile):
        return None
    return folding.zero(type.ir) if initial is None else folding.evaluate(initial)


def _block_extern(cx: Context, node: Node, declared: declarators.Declaration) -> None:
    if node.init is not None:
        raise ItemError(node.coord, "an external name cannot be initialised in a block")
    symbol = _symbol(cx, node, declared)
    known = cx.outside.find(node.name, node.coord)
    if isinstance(known, Symbol):
        symbol = merged(known, symbol)
    else:
        cx.externs.setdefault(node.name, symbol)
    bind(cx, node, symbol)


def _object_type(cx: Context, node: Node, type: CType) -> CType:
    """The complete type of a variable that is defined in a block."""
    if isinstance(type, Void):
        raise ItemError(node.coord, f"'{node.name}' cannot have the type 'void'")
    # While its length is worked out, the initialiser may mention the variable.
    names = cx.frames[-1].names
    hidden = names.get(node.name)
    names[node.name] = Variable(type, ir.Local(node.name, type.ir, 1))
    type = initializers.with_length(cx, type, node.init)
    del names[node.name]
    if hidden is not None:
        names[node.name] = hidden
    values.require_complete(cx, type, node.coord)
    return type


def _static_local(cx: Context, node: Node, declared: declarators.Declaration) -> None:
    type = _object_type(cx, node, declared.type)
    name = cx.unique(f"{cx.owner}.{node.name}")
    symbol = replace(_symbol(cx, node, declared), type=type, name=name, static=True)
    bind(cx, node, symbol)
    _define_static(cx, symbol, node.init)


def _define_static(cx: Context, symbol: Symbol, initializer: Node | None) -> None:
    if symbol.type.variable_size:
        raise ItemError(symbol.where, "a static array needs a length that is known at compile time")
    type, initial = objects.initialize_static(cx, symbol.type, initializer)
    symbol.constant = _constant_of(type, initial[0].value if initial else None)
    cx.statics[symbol.name] = Static(replace(symbol, type=type), initial)


def new_variable(cx: Context, name: str, type: CType, align: int = 0, in_memory: bool = False) -> Variable:
    if isinstance(type, values.SCALARS) and not (in_memory or align or type.volatile or name in cx.addressed):
        temp = ir.Temp(cx.unique(name), type.ir, name)
        cx.frames[-1].variables.append(temp)
        return Variable(type, temp)
    return Variable(type, cx.local(type, name, align))


def _automatic(cx: Context, node: Node, declared: declarators.Declaration) -> None:
    type = _object_type(cx, node, declared.type)
    cleanup = declared.attributes.get("cleanup")
    variable = new_variable(cx, node.name, type, declared.align, in_memory=cleanup is not None)
    bind(cx, node, variable)
    if isinstance(variable.storage, ir.Local) and type.variable_size:
        cx.emit(ir.Allocate(variable.storage, values.size_of(cx, type), cx.site(_whole_declarator(node))))
    elif node.init is None:
        cx.emit(ir.Declare(variable.storage))
    if node.init is not None:
        place = values.place_of(cx, variable, node.coord)
        initial = objects.initialize_automatic(cx, place, variable.storage, node.init)
        variable.constant = None if initial is None else _constant_of(type, initial)
        variable.constexpr = "constexpr" in node.storage
    if cleanup is not None:
        name = getattr(cleanup.arguments[0], "name", "") if cleanup.arguments else ""
        function = cx.find(name, cleanup.coord) if isinstance(name, str) else None
        if not (isinstance(function, Symbol) and isinstance(function.type, Function)):
            raise ItemError(cleanup.coord, "'cleanup' needs the name of a declared function")
        cx.flow.cleanups.append(Cleanup(function, variable, cleanup.coord))


def _whole_declarator(node: Node) -> tuple[int, int]:
    """From the name to its last bracket."""
    first, last = node.coord
    part = node.type
    while isinstance(part, c_ast.ArrayDecl):
        last, part = max(last, part.coord[1]), part.type
    return first, last


def compound_literal(cx: Context, node: Node) -> Place:
    type = initializers.with_length(cx, declarators.type_name(cx, node.type), node.init)
    if isinstance(type, (Void, Function)) or type.variable_size:
        raise ItemError(node.type.coord, f"a compound literal cannot have the type '{type}'")
    values.require_complete(cx, type, node.type.coord)
    if cx.function and not cx.wants_constant and "static" not in node.storage:
        local = cx.local(type)
        place = values.local_place(cx, local, type, node.coord)
        objects.initialize_automatic(cx, place, local, node.init)
        return place
    symbol = Symbol(type, cx.unique(f"{cx.owner}.%literal"), f"({type}){{...}}", node.coord, static=True)
    _define_static(cx, symbol, node.init)
    if isinstance(type, values.SCALARS):
        initial = cx.statics[symbol.name].initial
        symbol.constant = initial[0].value if initial else folding.zero(type.ir)
    return values.place_of(cx, symbol, node.coord)
