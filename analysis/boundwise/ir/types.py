"""C types, laid out for one target. Sizes, offsets and alignments are in bytes."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class VoidType:
    size: int = 1
    align: int = 1


@dataclass(frozen=True, slots=True)
class IntType:
    """An integer or enumeration that holds `low` to `high`; `_Bool` holds 0 to 1."""

    name: str
    size: int
    align: int
    low: int
    high: int

    @property
    def signed(self) -> bool:
        return self.low < 0


@dataclass(frozen=True, slots=True)
class FloatType:
    """A binary floating type; `precision` counts significand bits: 11, 24, 53, 64 or 113."""

    name: str
    size: int
    align: int
    precision: int


@dataclass(frozen=True, slots=True)
class PointerType:
    target: Type
    size: int
    align: int
    to_const: bool = False


@dataclass(frozen=True, slots=True)
class ArrayType:
    """`length` is None where it is variable or not given; `size` is then 0."""

    element: Type
    length: int | None
    size: int
    align: int


@dataclass(frozen=True, slots=True)
class Bits:
    """A bit-field: `width` bits, starting `shift` bits above the lowest bit of its first byte."""

    shift: int
    width: int

    @property
    def size(self) -> int:
        """How many bytes the field touches."""
        return (self.shift + self.width + 7) // 8


@dataclass(frozen=True, slots=True)
class Field:
    """`name` is empty for an anonymous struct or union. A bit-field's `offset` is its first byte."""

    name: str
    type: Type
    offset: int
    bits: Bits | None = None


@dataclass(eq=False, slots=True)
class RecordType:
    """A struct or union. It compares by identity, because its fields may point back at it."""

    name: str
    is_union: bool
    fields: list[Field] = field(default_factory=list, repr=False)
    size: int = 0
    align: int = 1
    complete: bool = False


@dataclass(frozen=True, slots=True)
class FunctionType:
    """`prototyped` is false for `int f()`, which says nothing of its parameters."""

    result: Type
    parameters: tuple[Type, ...]
    variadic: bool = False
    prototyped: bool = True
    size: int = 1
    align: int = 1


Scalar = IntType | FloatType | PointerType
Type = VoidType | IntType | FloatType | PointerType | ArrayType | RecordType | FunctionType

VOID = VoidType()
