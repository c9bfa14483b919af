"""The machines that C can be analysed for. All are little-endian, with two's complement integers."""

from dataclasses import dataclass

from boundwise.ir.types import VOID, FloatType, IntType, PointerType, Type


def integer_type(name: str, size: int, signed: bool, align: int | None = None) -> IntType:
    span = 1 << (8 * size)
    low = -(span // 2) if signed else 0
    return IntType(name, size, align or size, low, low + span - 1)


@dataclass(frozen=True, slots=True)
class Target:
    """Sizes in bytes. No scalar but `long double` and `__int128` is aligned beyond `scalar_align`."""

    name: str
    int_size: int
    long_size: int
    pointer_size: int
    scalar_align: int
    char_signed: bool
    wchar_size: int
    wchar_signed: bool
    double: FloatType
    long_double: FloatType
    malloc_align: int
    microsoft_layout: bool = False

    def integer(self, name: str, size: int, signed: bool) -> IntType:
        return integer_type(name, size, signed, size if size == 16 else min(size, self.scalar_align))

    def pointer(self, target: Type = VOID, to_const: bool = False) -> PointerType:
        return PointerType(target, self.pointer_size, min(self.pointer_size, self.scalar_align), to_const)


def _double(align: int) -> FloatType:
    return FloatType("double", 8, align, 53)


def _long_double(size: int, align: int, precision: int) -> FloatType:
    return FloatType("long double", size, align, precision)


TARGETS = {
    target.name: target
    for target in (
        Target("x86-64", 4, 8, 8, 8, True, 4, True, _double(8), _long_double(16, 16, 64), 16),
        Target("i386", 4, 4, 4, 4, True, 4, True, _double(4), _long_double(12, 4, 64), 16),
        Target("aarch64", 4, 8, 8, 8, False, 4, False, _double(8), _long_double(16, 16, 113), 16),
        Target("arm32", 4, 4, 4, 8, False, 4, False, _double(8), _long_double(8, 8, 53), 8),
        Target("win64", 4, 4, 8, 8, True, 2, False, _double(8), _long_double(16, 16, 64), 16, True),
        Target("msp430", 2, 4, 2, 2, False, 4, True, _double(2), _long_double(8, 2, 53), 2),
    )
}
