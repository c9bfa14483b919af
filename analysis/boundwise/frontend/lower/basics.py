"""The standard types of one target, and C's promotions and conversions between them."""

from __future__ import annotations

from functools import cache

from boundwise.frontend.lower.types import VOID, CType, Floating, Integer, Number, Pointer
from boundwise.ir.target import Target, integer_type
from boundwise.ir.types import FloatType, IntType


class Basics:
    """`named` holds each basic type under its shortest spelling; `predefined` gcc's own typedef names."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.boolean = Integer(IntType("_Bool", 1, 1, 0, 1), 0)
        self.char = Integer(target.integer("char", 1, target.char_signed), 1)
        sizes = {"char": 1, "short": 2, "int": target.int_size, "long": target.long_size}
        sizes |= {"long long": 8, "__int128": 16}
        self.signed: list[Integer] = []
        self.unsigned: list[Integer] = []
        for rank, (name, size) in enumerate(sizes.items(), 1):
            self.signed.append(
                Integer(target.integer("signed char" if size == 1 else name, size, True), rank)
            )
            self.unsigned.append(Integer(target.integer("unsigned " + name, size, False), rank))
        self.integer, self.long = self.signed[2:4]
        self.single = Floating(FloatType("float", 4, min(4, target.scalar_align), 24), 1)
        self.double = Floating(target.double, 2)
        self.long_double = Floating(target.long_double, 3)
        quadruple = Floating(FloatType("_Float128", 16, 16, 113), 4)
        self.size = self.of_size(target.pointer_size, False)
        self.difference = self.of_size(target.pointer_size, True)
        self.wide_char = self.of_size(target.wchar_size, target.wchar_signed)
        self.void_pointer = self.pointer(VOID)
        numbers: list[Number] = [self.boolean, self.char, *self.signed, *self.unsigned]
        numbers += [self.single, self.double, self.long_double]
        self.named: dict[str, CType] = {"void": VOID, **{type.ir.name: type for type in numbers}}
        self.predefined: dict[str, CType] = {
            "__builtin_va_list": self.void_pointer,
            "__int128_t": self.signed[-1],
            "__uint128_t": self.unsigned[-1],
            "_Float16": Floating(FloatType("_Float16", 2, 2, 11), 0),
            "_Float32": self.single,
            "_Float32x": self.double,
            "_Float64": self.double,
            "_Float64x": self.long_double,
            "__float80": self.long_double,
            "_Float128": quadruple,
            "__float128": quadruple,
        }

    def pointer(self, target: CType) -> Pointer:
        return Pointer(self.target.pointer(target.ir, target.const), target)

    def of_size(self, size: int, signed: bool) -> Integer:
        """The integer type of `size` bytes: `int` if it can be."""
        types = self.signed if signed else self.unsigned
        return next(type for type in (types[2], *types) if type.ir.size == size)

    def promoted(self, type: Integer) -> Integer:
        if type.rank >= self.integer.rank:
            return type.enumeration.underlying if type.enumeration else type
        return self.integer if type.ir.high <= self.integer.ir.high else self.unsigned[2]

    def common(self, a: Number, b: Number) -> Number:
        """The usual arithmetic conversions."""
        if isinstance(a, Floating):
            return b if isinstance(b, Floating) and b.rank > a.rank else a
        if isinstance(b, Floating):
            return b
        a, b = self.promoted(a), self.promoted(b)
        if a.ir.signed == b.ir.signed:
            return a if a.rank >= b.rank else b
        signed, unsigned = (a, b) if a.ir.signed else (b, a)
        if unsigned.rank >= signed.rank:
            return unsigned
        return signed if signed.ir.size > unsigned.ir.size else self.unsigned[signed.rank - 1]

    def holding(self, magnitude: int) -> IntType:
        """A signed type, made up if need be, for every number up to `magnitude` either way."""
        for type in self.signed[self.difference.rank - 1 :]:
            if magnitude <= type.ir.high:
                return type.ir
        size = 1 << (magnitude.bit_length() // 8).bit_length()
        return integer_type(f"__int{8 * size}", size, True, 16)


@cache
def basics_of(target: Target) -> Basics:
    return Basics(target)
