"""Contracts of <stdlib.h>, <setjmp.h>, <stdarg.h>, <errno.h> and the compiler's builtins."""

from __future__ import annotations

from boundwise.ir.checks import Kind
from boundwise.ir.nodes import Op
from boundwise.ir.spelling import spell_type
from boundwise.ir.types import FunctionType, IntType, PointerType, RecordType, VoidType
from boundwise.libc.call import Call, Model
from boundwise.libc.clauses import (
    each,
    exits,
    inside,
    library_string,
    optional,
    pointee,
    product,
    returns,
    returns_string,
    stops,
    string,
)
from boundwise.memory.block import Fill, Storage
from boundwise.memory.values import ANY_POINTER, DEAD, FLAG, NULL, WILD, Plain, Pointer, simplest
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, add, scale, subtract
from boundwise.numeric.machine import exact

EXITS = ("exit", "quick_exit", "pthread_exit", "thrd_exit", "err", "errx", "verr", "verrx")
"""The functions that may run the exit handlers, as the last thread does when it ends."""
ARGUMENT_SPACING = 16
"""The bytes between one variadic argument and the next, in the block that holds them."""


def _allocates(fill: Fill, size: Form, call: Call, align: int = 0) -> None:
    """No allocator gives an object too large for a pointer difference."""
    room = subtract((1 << (8 * call.target.pointer_size - 1)) - 1, size)
    if not call.state.numbers.proves(room):
        call.fork().result = NULL
        if not call.state.numbers.assume(room):
            call.stop()
            return
    call.result = call.allocate(size, fill, Storage.HEAP, True, align)


def _alignment(call: Call, index: int) -> int:
    """What is not a power of two is either refused or rounded up."""
    return 1 << max(call.state.numbers.range_of(call.integer(index)).low - 1, 0).bit_length()


def _aligned(call: Call) -> None:
    _allocates(Fill.UNSET, call.integer(1), call, _alignment(call, 0))


def _aligned_out(call: Call) -> None:
    call.fork().result = Range(1, 255)
    block = call.allocate(call.integer(2), Fill.UNSET, Storage.HEAP, False, _alignment(call, 1))
    call.stores(0, block, call.target.pointer())
    call.result = 0


def _reallocate(call: Call) -> None:
    size = product(1, 2)(call) if call.name == "reallocarray" else call.integer(1)
    failed = call.fork()
    failed.result = NULL
    emptied = call.fork()
    if emptied.state.numbers.assume(scale(size, -1)):
        emptied.free(0)
        emptied.result = NULL
    else:
        emptied.stop()
    if not call.state.numbers.assume(subtract((1 << (8 * call.target.pointer_size - 1)) - 1, size)):
        call.stop()
        return
    call.moves(0, size)


def _number(call: Call) -> None:
    length = call.string(0)
    if len(call.arguments) > 2:
        bases = call.state.numbers.tight_range(call.integer(2))
        if bases.low < 0 or bases.high > 36 or bases.contains(1):
            # glibc refuses such a base before it sets the end.
            call.fork().result = 0
    if call.may_be_null(1):
        call.stores(1, inside(call, 0, length, False), call.target.pointer())


def _absolute(call: Call) -> None:
    value, type = call.integer(0), call.types[0]
    assert isinstance(type, IntType)
    call.require(
        add(value, -type.low - 1),
        Kind.SIGNED_OVERFLOW,
        f"the argument may be {type.low}, whose absolute value does not fit",
    )
    if call.state.numbers.proves(value):
        call.result = value
        return
    values = call.state.numbers.tight_range(value)
    result = call.between(max(0, -values.high), min(max(-values.low, values.high), type.high))
    for bound in (subtract(result, value), add(result, value)):
        if not call.state.numbers.assume(bound):
            call.stop()
            return
    call.result = result


def _divide(call: Call) -> None:
    dividend = call.integer(1)
    if not call.state.numbers.proves_nonzero(call.integer(2)):
        call.fail(Kind.DIVISION_BY_ZERO, "the divisor may be zero", False)
    numbers, type = call.state.numbers, call.types[1]
    assert isinstance(type, IntType)
    if not (numbers.proves_nonzero(add(call.integer(2), 1)) or numbers.proves(add(dividend, -type.low - 1))):
        call.fail(Kind.SIGNED_OVERFLOW, f"the quotient may overflow '{type.name}'", False)
    call.writes(0, pointee(0)(call))


def _element(call: Call, base: int) -> Plain:
    """A pointer to any element of an array, given as base, count and size."""
    pointer, count, size = call.pointer(base), call.integer(base + 1), call.integer(base + 2)
    distance = exact(call.state.numbers, Op.MUL, call.between(0, add(count, -1)), size)
    return pointer.at(exact(call.state.numbers, Op.ADD, pointer.offset, distance))


def _sort(call: Call) -> None:
    call.reads(0, product(1, 2)(call), False)
    short = call.fork()
    if not short.state.numbers.assume(subtract(1, call.integer(1))):
        short.stop()
    if not call.state.numbers.assume(add(call.integer(1), -2)):
        call.stop()
        return

    def shuffle(call: Call) -> None:
        call.arguments = [*call.arguments[:4], _element(call, 0), _element(call, 0)]
        call.types = [*call.types[:4], call.types[0], call.types[0]]
        call.may_copy(4, 5, call.integer(2))

    shuffle(call)
    call.calls_back(3, lambda call: [_element(call, 0), _element(call, 0)], shuffle)


def _search(call: Call) -> None:
    call.reads(1, product(2, 3)(call), False)
    call.fork().result = NULL
    if not call.state.numbers.assume(add(call.integer(2), -1)):
        call.stop()
        return
    call.calls_back(4, lambda call: [call.arguments[0], _element(call, 1)])
    found = _element(call, 1)
    assert isinstance(found, Pointer)
    call.result = Pointer(found.targets, found.offset, FLAG, found.origin, found.window, found.row)


def _long_jump(call: Call) -> None:
    frame = call.loads(0, call.target.pointer())
    assert isinstance(frame, Pointer)
    if WILD in frame.targets:
        call.leaves_unchecked("a jump buffer that comes from elsewhere was set by a function that still runs")
    elif frame.null != 0 or any(target[0] == DEAD for target in frame.targets):
        call.fail(Kind.INVALID_CALL, "the buffer may not have been set by a function that still runs", False)
    call.throw(call.integer(1))


def _unseen_argument(call: Call, type: PointerType) -> Pointer:
    """Where the pointer is kept that an entry's caller has passed."""
    nullable = call.may_test_argument()
    call.assumes(
        f"each variadic '{spell_type(type)}' that an entry is given "
        + ("is null or " if nullable else "")
        + "points to a separate valid object, or a string below 2 GB"
    )
    if isinstance(type.target, IntType) and type.target.name == "char":
        given = library_string(call, nullable, Storage.CALLER)
    else:
        largest = (1 << (8 * type.size - 1)) - 1
        size = call.between(max(type.target.size, 1), largest)
        align = 0 if isinstance(type.target, VoidType) else type.target.align
        given = call.allocate(size, Fill.UNKNOWN, Storage.CALLER, nullable, align)
        # The caller can read what is stored there.
        call.state.escape(given.targets)
    return call.holder(given)


def _next_argument(call: Call) -> None:
    type = call.target.pointer()
    current = call.loads(0, type)
    assert isinstance(current, Pointer)
    call.stores(0, current.at(exact(call.state.numbers, Op.ADD, current.offset, ARGUMENT_SPACING)), type)
    call.result = current
    wanted = call.result_type.target if isinstance(call.result_type, PointerType) else None
    if isinstance(wanted, RecordType):
        call.arguments, call.types = [current], [type]
        call.result = call.loads(0, type)
    elif isinstance(wanted, PointerType) and not isinstance(wanted.target, FunctionType):
        lent = _unseen_lists(call, current)
        if any(call.state.blocks[name].shape.shared for name in lent):
            call.result = call.holder(ANY_POINTER)
        elif lent and len(lent) == len(current.targets):
            call.result = _unseen_argument(call, wanted)


def _unseen_lists(call: Call, cursor: Pointer) -> list[str]:
    """The lists of an entry's caller. One that may be walked twice is marked as shared.

    Its pointers are then unknown, since two fetches of one argument must not make two objects.
    """
    blocks = call.state.blocks
    return [
        name for name in cursor.targets if name in blocks and blocks[name].shape.storage == Storage.CALLER
    ]


def _start_arguments(call: Call) -> None:
    cursor = call.result = call.variadic_arguments()
    if call.restarts_arguments():
        call.state.share(_unseen_lists(call, cursor))


def _copy_arguments(call: Call) -> None:
    cursor = call.result = call.pointer(0)
    call.state.share(_unseen_lists(call, cursor))


def _count_bits(call: Call) -> None:
    values = call.state.numbers.range_of(call.integer(0))
    width = 8 * call.types[0].size
    if "clz" in call.name or "ctz" in call.name:
        if not call.state.numbers.proves_nonzero(call.integer(0)):
            call.fail(
                Kind.INVALID_CALL,
                f"{call.name}() is undefined for 0, which its argument may be",
                values.high == 0,
            )
        longest = max(values.high, 1).bit_length()
        shortest = max(values.low, 1).bit_length()
        call.result = simplest(
            Range(width - longest, width - shortest) if "clz" in call.name else Range(0, longest - 1)
        )
    else:
        call.result = simplest(Range(0, width if values.low < 0 else values.high.bit_length()))


def _unreachable(call: Call) -> None:
    call.fail(Kind.ASSERTION, "code that is marked as unreachable may be reached", False)
    call.stop()


def _failed_assertion(call: Call) -> None:
    call.fail(Kind.ASSERTION, "the assertion may fail", False)
    call.stop()


def _on_stack(call: Call) -> None:
    call.result = call.allocate(call.integer(0), Fill.UNSET, Storage.VARIABLE_STACK, False)


def _error_number(call: Call) -> None:
    call.result = call.kept("errno", call.target.int_size)


STDLIB: dict[str, Model] = {
    **each("malloc", lambda call: _allocates(Fill.UNSET, call.integer(0), call)),
    **each("calloc", lambda call: _allocates(Fill.ZERO, product(0, 1)(call), call)),
    **each("aligned_alloc memalign", _aligned),
    **each("posix_memalign", _aligned_out),
    **each("realloc reallocarray", _reallocate),
    **each("free", lambda call: call.free(0)),
    **each("alloca __builtin_alloca", _on_stack),
    **each("exit quick_exit pthread_exit thrd_exit", exits),
    **each("_exit _Exit abort __builtin_trap", stops),
    **each(
        "atexit at_quick_exit",
        lambda call: call.assumes(
            "unknown code does not call exit(), and no exit handler is registered twice"
        ),
    ),
    **each("atoi atol atoll atof", string(0)),
    **each("strtol strtoll strtoul strtoull strtod strtof strtold strtoimax strtoumax", _number),
    **each("abs labs llabs imaxabs", _absolute),
    **each("div ldiv lldiv", _divide),
    **each("rand", lambda call: returns(0, 0x7FFF if call.target.microsoft_layout else (1 << 31) - 1)(call)),
    **each("random lrand48", returns(0, (1 << 31) - 1)),
    **each("srand srandom srand48 __builtin_prefetch"),
    **each("getenv secure_getenv", string(0), returns_string(True)),
    **each("system", optional(0, string(0))),
    **each("qsort", _sort),
    **each("bsearch", _search),
    **each(
        "setjmp _setjmp sigsetjmp __sigsetjmp __builtin_setjmp",
        lambda call: call.stores(0, call.frame(), call.target.pointer()),
        returns(0, 0),
    ),
    **each("longjmp _longjmp siglongjmp __builtin_longjmp", _long_jump),
    **each("__builtin_va_start", _start_arguments),
    **each("__builtin_va_copy", _copy_arguments),
    **each("__builtin_va_arg", _next_argument),
    **each("__errno_location __errno _errno __error", _error_number),
    **each("__builtin_unreachable", _unreachable),
    **each("__assert_fail __assert_func __assert _assert __VERIFIER_error", _failed_assertion),
    **each("__builtin_bswap16 __builtin_bswap32 __builtin_bswap64 htons htonl ntohs ntohl"),
    **each("__builtin_parity __builtin_parityl __builtin_parityll", returns(0, 1)),
    **each("any_int any_int64 any_double"),
    **{
        f"{name}{suffix}": _count_bits
        for name in ("__builtin_clz", "__builtin_ctz", "__builtin_popcount", "__builtin_ffs", "ffs")
        for suffix in ("", "l", "ll")
    },
}
