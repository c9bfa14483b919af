"""Variadic arguments, gcc's builtins, and the functions that state assertions and assumptions."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from boundwise.ir.checks import Kind
from boundwise.ir.reference.library.models import Context, Models
from boundwise.ir.reference.outcome import Trap, assert_true, assume_true
from boundwise.ir.reference.routines import Argument
from boundwise.ir.reference.storage import Block, Pointer, Storage, advance
from boundwise.ir.types import PointerType, RecordType

MODELS = Models()
_ARGUMENT_SLOT = 16


class _ArgumentList(Block):
    """What a `va_list` points at. The pointer's offset counts the arguments taken."""

    __slots__ = ("arguments",)

    def __init__(self, arguments: Sequence[Argument]) -> None:
        super().__init__(Storage.STACK, len(arguments), 1, "variadic arguments")
        self.arguments = arguments


def remaining_arguments(c: Context, cursor: Pointer) -> Sequence[Argument]:
    c.memory.check(cursor, 0)
    block, taken, _ = cursor
    if not isinstance(block, _ArgumentList):
        raise Trap(Kind.INVALID_CALL)
    return block.arguments[taken:]


@MODELS.define("__builtin_va_start")
def va_start(c: Context) -> Pointer:
    activation = c.machine.calls[-1]
    arguments = _ArgumentList(activation.extra)
    activation.owned.append(arguments)
    return (arguments, 0, None)


@MODELS.define("__builtin_va_copy")
def va_copy(c: Context, cursor: Pointer) -> Pointer:
    return cursor


@MODELS.define("__builtin_va_arg")
def va_arg(c: Context, list_address: Pointer) -> Pointer:
    cursor = c.load(c.target.pointer(), list_address)
    remaining = remaining_arguments(c, cursor)
    if not remaining:
        raise Trap(Kind.INVALID_CALL, Kind.OUT_OF_BOUNDS)
    c.store(c.target.pointer(), list_address, advance(cursor, 1))
    type, value = remaining[0]
    if isinstance(c.result, PointerType) and isinstance(c.result.target, RecordType):
        if not isinstance(type, PointerType):
            raise Trap(Kind.INVALID_CALL)
        copy: Pointer = value
        return copy
    # Read as a wider type, the rest of the argument's slot is uninitialised.
    slot = (Block(Storage.STACK, max(type.size, _ARGUMENT_SLOT), c.target.malloc_align), 0, None)
    c.store(type, slot, value)
    return slot


@MODELS.define("__VERIFIER_assume", "verasco_assume", "boundwise_assume")
def assume(c: Context, condition: int) -> None:
    assume_true(condition)


@MODELS.define("verasco_assert", "boundwise_assert")
def check(c: Context, condition: int) -> None:
    assert_true(condition)


@MODELS.define("__assert_fail", "__builtin_unreachable", variadic=True)
def fail(c: Context) -> None:
    raise Trap(Kind.ASSERTION)


def _define_bit_count(name: str, count: Callable[[int, int], int], takes_zero: bool = True) -> None:
    @MODELS.define(*(f"__builtin_{name}{suffix}" for suffix in ("", "l", "ll")))
    def apply(c: Context, value: int) -> int:
        if value == 0 and not takes_zero:
            raise Trap(Kind.INVALID_CALL)
        width = 8 * c.arguments[0].type.size
        return count(value % (1 << width), width)


_define_bit_count("popcount", lambda value, width: value.bit_count())
_define_bit_count("parity", lambda value, width: value.bit_count() & 1)
_define_bit_count("ffs", lambda value, width: (value & -value).bit_length())
_define_bit_count("clz", lambda value, width: width - value.bit_length(), takes_zero=False)
_define_bit_count("ctz", lambda value, width: (value & -value).bit_length() - 1, takes_zero=False)


@MODELS.define(
    "__builtin_bswap16", "__builtin_bswap32", "__builtin_bswap64", "htons", "htonl", "ntohs", "ntohl"
)
def swap_bytes(c: Context, value: int) -> int:
    size = c.result.size
    return int.from_bytes((value % (1 << 8 * size)).to_bytes(size, "little"), "big")
