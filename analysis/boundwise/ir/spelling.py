"""Types as C writes them, and C's rule for when two types are the same."""

from __future__ import annotations

from boundwise.ir.types import (
    ArrayType,
    FloatType,
    FunctionType,
    IntType,
    PointerType,
    RecordType,
    Type,
    VoidType,
)

_PROMOTED_AWAY = frozenset(
    {"_Bool", "char", "signed char", "unsigned char", "short", "unsigned short", "float"}
)


def spell_type(type: Type, name: str = "") -> str:
    """The type in C syntax, as the declaration of `name` if there is one."""
    declarator = name
    const = False
    while True:
        if isinstance(type, PointerType):
            declarator = ("*const " + declarator).rstrip() if const else "*" + declarator
            const = type.to_const
            type = type.target
            if isinstance(type, (ArrayType, FunctionType)):
                declarator = f"({declarator})"
        elif isinstance(type, ArrayType):
            declarator += "[]" if type.length is None else f"[{type.length}]"
            type = type.element
        elif isinstance(type, FunctionType):
            declarator += f"({_spell_parameters(type)})"
            const = False
            type = type.result
        else:
            gap = " " if declarator and declarator[0] != "[" else ""
            return ("const " if const else "") + _spell_base(type) + gap + declarator


def _spell_base(type: VoidType | IntType | FloatType | RecordType) -> str:
    if isinstance(type, RecordType):
        return f"{'union' if type.is_union else 'struct'} {type.name or '<anonymous>'}"
    return "void" if isinstance(type, VoidType) else type.name


def _spell_parameters(type: FunctionType) -> str:
    if not type.prototyped:
        return ""
    parts = [spell_type(parameter) for parameter in type.parameters]
    return ", ".join([*parts, "..."] if type.variadic else parts) or "void"


def compatible(a: Type, b: Type) -> bool:
    """Whether the types are compatible, also if they come from two units. Qualifiers do not count."""
    return _compatible(a, b, set())


def _compatible(a: Type, b: Type, assumed: set[tuple[int, int]]) -> bool:
    if a is b:
        return True
    if isinstance(a, PointerType):
        return isinstance(b, PointerType) and _compatible(a.target, b.target, assumed)
    if isinstance(a, ArrayType):
        return (
            isinstance(b, ArrayType)
            and (a.length is None or b.length is None or a.length == b.length)
            and _compatible(a.element, b.element, assumed)
        )
    if isinstance(a, RecordType):
        return isinstance(b, RecordType) and _compatible_records(a, b, assumed)
    if isinstance(a, FunctionType):
        return isinstance(b, FunctionType) and _compatible_functions(a, b, assumed)
    return a == b


def _compatible_records(a: RecordType, b: RecordType, assumed: set[tuple[int, int]]) -> bool:
    if a.name != b.name or a.is_union != b.is_union:
        return False
    if not (a.complete and b.complete) or (id(a), id(b)) in assumed:
        return True
    assumed.add((id(a), id(b)))
    return (
        a.size == b.size
        and len(a.fields) == len(b.fields)
        and all(
            (x.name, x.offset, x.bits) == (y.name, y.offset, y.bits) and _compatible(x.type, y.type, assumed)
            for x, y in zip(a.fields, b.fields, strict=True)
        )
    )


def _compatible_functions(a: FunctionType, b: FunctionType, assumed: set[tuple[int, int]]) -> bool:
    if not _compatible(a.result, b.result, assumed):
        return False
    if a.prototyped and b.prototyped:
        return (
            a.variadic == b.variadic
            and len(a.parameters) == len(b.parameters)
            and all(_compatible(x, y, assumed) for x, y in zip(a.parameters, b.parameters, strict=True))
        )
    # A call without a prototype promotes its arguments, so it cannot pass these.
    known = a if a.prototyped else b
    return not known.variadic and not any(
        isinstance(parameter, (IntType, FloatType)) and parameter.name in _PROMOTED_AWAY
        for parameter in known.parameters
    )
