"""C types as the front end needs them: an IR type with its qualifiers and its variable lengths."""

from __future__ import annotations

from copy import copy
from typing import NamedTuple, Self

from boundwise.ir import types
from boundwise.ir.nodes import Expr
from boundwise.ir.spelling import compatible, spell_type


class CType:
    """`forced_align` comes from an attribute on a typedef. `_Atomic` counts as `volatile`."""

    ir: types.Type
    const = False
    volatile = False
    forced_align = 0
    variable_size = False
    parts = 1

    @property
    def align(self) -> int:
        return self.forced_align or self.ir.align

    def qualified(self, const: bool, volatile: bool) -> Self:
        """With these qualifiers as well as its own."""
        if const <= self.const and volatile <= self.volatile:
            return self
        return self.with_qualifiers(const or self.const, volatile or self.volatile)

    def unqualified(self) -> Self:
        return self.with_qualifiers(False, False) if self.const or self.volatile else self

    def with_qualifiers(self, const: bool, volatile: bool) -> Self:
        other = copy(self)
        other.const, other.volatile = const, volatile
        return other

    def aligned(self, align: int) -> Self:
        other = copy(self)
        other.forced_align = align
        return other

    def __str__(self) -> str:
        return spell_type(self.ir)


class Void(CType):
    ir = types.VOID


class Integer(CType):
    """Of two types, the one of higher `rank` wins in the usual conversions."""

    ir: types.IntType
    enumeration: Enumeration | None = None

    def __init__(self, type: types.IntType, rank: int) -> None:
        self.ir = type
        self.rank = rank


class Enumeration:
    """What tells an enumerated type from the others that have the same underlying type."""

    def __init__(self, underlying: Integer) -> None:
        self.underlying = underlying


def enumerated(underlying: Integer) -> Integer:
    type = copy(underlying)
    type.enumeration = Enumeration(underlying)
    return type


class Floating(CType):
    ir: types.FloatType

    def __init__(self, type: types.FloatType, rank: int) -> None:
        self.ir = type
        self.rank = rank


class Pointer(CType):
    ir: types.PointerType

    def __init__(self, type: types.PointerType, target: CType) -> None:
        self.ir = type
        self.target = target
        self.parts = 1 + target.parts


class Array(CType):
    """`count` is the length where that is variable. An array has the qualifiers of its elements."""

    ir: types.ArrayType

    def __init__(self, element: CType, length: int | None, count: Expr | None = None) -> None:
        self.element = element
        self.length = length
        self.count = count
        self.parts = 1 + element.parts
        self.const, self.volatile = element.const, element.volatile
        self.variable_size = count is not None or element.variable_size
        fixed = None if self.variable_size else length
        self.ir = types.ArrayType(element.ir, fixed, (fixed or 0) * element.ir.size, element.align)

    def with_qualifiers(self, const: bool, volatile: bool) -> Self:
        other = super().with_qualifiers(const, volatile)
        other.element = self.element.with_qualifiers(const, volatile)
        return other

    @property
    def unsized(self) -> bool:
        return self.length is None and self.count is None


class Member(NamedTuple):
    type: CType
    field: types.Field
    align: int


class Record:
    """What all qualified versions of a struct or union share."""

    def __init__(self, tag: str, is_union: bool) -> None:
        self.ir = types.RecordType(tag, is_union)
        self.members: list[Member] = []
        self.paths: dict[str, list[int]] = {}
        """For each name, the member that holds it at each level of anonymous records."""
        self.has_volatile = False
        self.passed_as: CType | None = None
        """For a transparent union of the C library, the type that stands for it as a parameter."""


class Struct(CType):
    """A struct or a union."""

    ir: types.RecordType

    def __init__(self, record: Record) -> None:
        self.ir = record.ir
        self.record = record


class Function(CType):
    """`parameters` is None where there is no prototype."""

    ir: types.FunctionType

    def __init__(self, result: CType, parameters: list[CType] | None, variadic: bool = False) -> None:
        self.result = result
        self.parameters = parameters
        self.parts = 1 + result.parts + sum(parameter.parts for parameter in parameters or ())
        known = tuple(parameter.ir for parameter in parameters or ())
        self.ir = types.FunctionType(result.ir, known, variadic, parameters is not None)

    def with_qualifiers(self, const: bool, volatile: bool) -> Self:
        return self


VOID = Void()

Number = Integer | Floating
Scalar = Integer | Floating | Pointer


def holds_volatile(type: CType) -> bool:
    while isinstance(type, Array):
        type = type.element
    return type.volatile or (isinstance(type, Struct) and type.record.has_volatile)


def same_type(a: CType, b: CType) -> bool:
    """C's compatibility within one unit, where qualifiers count and each record is its own type."""
    if (a.const, a.volatile) != (b.const, b.volatile) or not compatible(a.ir, b.ir):
        return False
    if isinstance(a, Integer) and isinstance(b, Integer) and a.enumeration and b.enumeration:
        return a.enumeration is b.enumeration
    if isinstance(a, Pointer) and isinstance(b, Pointer):
        return same_type(a.target, b.target)
    if isinstance(a, Array) and isinstance(b, Array):
        return same_type(a.element, b.element)
    if isinstance(a, Function) and isinstance(b, Function):
        pairs = zip([a.result, *(a.parameters or ())], [b.result, *(b.parameters or ())], strict=False)
        return all(same_type(x, y) for x, y in pairs)
    return a.ir is b.ir or not (isinstance(a, Struct) and a.ir.complete and b.ir.size)


def composite(earlier: CType, later: CType) -> CType:
    """Of two declarations of one name, the type that says more."""
    if isinstance(earlier, Array) and isinstance(later, Array) and not earlier.unsized:
        return earlier
    if isinstance(later, Function) and later.parameters is None and isinstance(earlier, Function):
        return earlier if compatible(earlier.result.ir, later.result.ir) else later
    return later
