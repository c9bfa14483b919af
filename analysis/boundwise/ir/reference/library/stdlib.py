"""<stdlib.h>, <errno.h>, <time.h> and `longjmp`."""

from __future__ import annotations

import errno
from collections.abc import Callable
from functools import cmp_to_key

from boundwise.ir.checks import Kind
from boundwise.ir.reference.arithmetic import quotient, rounding
from boundwise.ir.reference.library.models import Context, Models
from boundwise.ir.reference.library.numerals import parse_float, parse_integer
from boundwise.ir.reference.outcome import Ending, Stop, Trap
from boundwise.ir.reference.routines import LongJump
from boundwise.ir.reference.storage import (
    LARGEST_OBJECT,
    NOTHING,
    NULL,
    Block,
    Pointer,
    Storage,
    advance,
    static_bytes,
    transfer,
)
from boundwise.ir.types import FloatType, FunctionType, IntType, RecordType

MODELS = Models()


def _allocate(c: Context, size: int, align: int = 1, zeroed: bool = False) -> Pointer:
    if size > LARGEST_OBJECT or c.machine.inputs.misfortune(0.1):
        return NULL
    return c.memory.allocate(size, max(align, c.target.malloc_align), zeroed)


@MODELS.define()
def malloc(c: Context, size: int) -> Pointer:
    return _allocate(c, size)


@MODELS.define()
def calloc(c: Context, count: int, size: int) -> Pointer:
    return _allocate(c, count * size, zeroed=True)


@MODELS.define()
def aligned_alloc(c: Context, align: int, size: int) -> Pointer:
    return _allocate(c, size, align) if align.bit_count() == 1 else NULL


@MODELS.define()
def realloc(c: Context, old: Pointer, size: int) -> Pointer:
    if old[0] is NOTHING:
        return _allocate(c, size)
    block = old[0]
    c.memory.release(old)
    new = _allocate(c, size)
    if new is NULL:
        block.reach = block.size
        c.memory.heap += block.size
    else:
        transfer(new, old, min(size, block.size))
    return new


@MODELS.define()
def free(c: Context, pointer: Pointer) -> None:
    if pointer[:2] != NULL[:2]:
        c.memory.release(pointer)


@MODELS.define()
def alloca(c: Context, size: int) -> Pointer:
    block = Block(Storage.STACK, size, c.target.malloc_align)
    c.machine.calls[-1].owned.append(block)
    c.memory.grow_stack(size)
    return (block, 0, None)


@MODELS.define("exit")
def exit_normally(c: Context, status: int) -> None:
    raise Stop(Ending.EXITED, status=c.machine.shut_down(status))


@MODELS.define("_Exit", "_exit")
def exit_at_once(c: Context, status: int) -> None:
    raise Stop(Ending.EXITED, status=status & 0xFF)


@MODELS.define("abort", "__builtin_trap")
def abort(c: Context) -> None:
    raise Stop(Ending.ABORTED)


@MODELS.define()
def atexit(c: Context, handler: Pointer) -> int:
    c.process.exit_handlers.append(c.machine.function_at(handler))
    return 0


@MODELS.define("longjmp", "_longjmp", "siglongjmp")
def longjmp(c: Context, buffer: Pointer, value: int) -> None:
    c.memory.check(buffer, 1)
    landing = c.machine.landings.get(buffer[:2])
    if landing is None or landing.activation not in c.machine.calls:
        raise Trap(Kind.INVALID_CALL, Kind.UNINITIALIZED, Kind.DANGLING_POINTER)
    raise LongJump(landing, value or 1)


def _integer_result(c: Context) -> IntType:
    if not isinstance(c.result, IntType):
        raise Trap(Kind.INVALID_CALL)
    return c.result


@MODELS.define("abs", "labs", "llabs", "imaxabs")
def absolute(c: Context, value: int) -> int:
    if abs(value) > _integer_result(c).high:
        raise Trap(Kind.SIGNED_OVERFLOW)
    return abs(value)


@MODELS.define("div", "ldiv", "lldiv")
def divide(c: Context, result: Pointer, left: int, right: int) -> None:
    type = c.arguments[1].type
    if not isinstance(c.result, RecordType) or not isinstance(type, IntType):
        raise Trap(Kind.INVALID_CALL)
    whole = quotient(left, right)
    if whole > type.high:
        raise Trap(Kind.SIGNED_OVERFLOW)
    for field in c.result.fields:
        c.store(type, advance(result, field.offset), whole if field.name == "quot" else left - whole * right)


def _set_end(c: Context, end: Pointer, text: Pointer, length: int) -> None:
    if end[0] is not NOTHING:
        c.store(c.target.pointer(), end, advance(text, length))


@MODELS.define("strtol", "strtoll", "strtoul", "strtoull", "strtoimax", "strtoumax")
def strtol(c: Context, text: Pointer, end: Pointer, base: int) -> int:
    type = _integer_result(c)
    value, length = parse_integer(c.memory.string(text), base)
    _set_end(c, end, text, length)
    if (type.low if type.signed else -type.high) <= value <= type.high:
        return value
    c.store(c.int_type, c.process.errno, errno.ERANGE)
    return type.low if value < 0 and type.signed else type.high


@MODELS.define("atoi", "atol", "atoll")
def atoi(c: Context, text: Pointer) -> int:
    return parse_integer(c.memory.string(text), 10)[0]


@MODELS.define("strtod", "strtof", "strtold")
def strtod(c: Context, text: Pointer, end: Pointer) -> float:
    value, length = parse_float(c.memory.string(text))
    _set_end(c, end, text, length)
    return rounding(c.result)(value) if isinstance(c.result, FloatType) else value


@MODELS.define()
def atof(c: Context, text: Pointer) -> float:
    return strtod(c, text, NULL)


def _comparison(c: Context, function: Pointer) -> Callable[[Pointer, Pointer], int]:
    pointer = c.target.pointer(to_const=True)
    call = c.machine.callback(function, FunctionType(c.int_type, (pointer, pointer)))

    def compare(left: Pointer, right: Pointer) -> int:
        result: int | None = call([left, right])
        c.memory.check(right, 0)
        if result is None:
            raise Trap(Kind.UNINITIALIZED)
        return result

    return compare


@MODELS.define()
def qsort(c: Context, base: Pointer, count: int, size: int, function: Pointer) -> None:
    c.memory.check(base, count * size, writing=True)
    if size == 0:
        return
    elements = [advance(base, index * size) for index in range(count)]
    ordered = sorted(elements, key=cmp_to_key(_comparison(c, function)))
    scratch = Block(Storage.STATIC, count * size, 1)
    for index, element in enumerate(ordered):
        transfer((scratch, index * size, None), element, size)
    transfer(base, (scratch, 0, None), count * size)


@MODELS.define()
def bsearch(c: Context, key: Pointer, base: Pointer, count: int, size: int, function: Pointer) -> Pointer:
    c.memory.check(base, count * size)
    compare = _comparison(c, function)
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        order = compare(key, advance(base, middle * size))
        if order == 0:
            return advance(base, middle * size)
        low, high = (low, middle) if order < 0 else (middle + 1, high)
    return NULL


@MODELS.define("rand", "random", "clock")
def any_natural(c: Context) -> int:
    return c.machine.inputs.integer(c.int_type) & c.int_type.high


@MODELS.define("srand", "srandom")
def srand(c: Context, seed: int) -> None:
    """The run's own seed decides."""


@MODELS.define()
def time(c: Context, copy: Pointer) -> int:
    now = any_natural(c)
    if copy[0] is not NOTHING:
        c.store(_integer_result(c), copy, now)
    return now


@MODELS.define()
def getenv(c: Context, name: Pointer) -> Pointer:
    c.memory.string(name)
    return (
        static_bytes(c.machine.inputs.standard_input() + b"\0") if c.machine.inputs.misfortune(0.5) else NULL
    )


@MODELS.define("__errno_location", "__errno", "_errno")
def errno_location(c: Context) -> Pointer:
    return c.process.errno
