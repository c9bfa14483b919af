"""The clauses that contracts are made of."""

from __future__ import annotations

from collections.abc import Callable

from boundwise.ir.nodes import Op
from boundwise.ir.types import IntType, PointerType
from boundwise.libc.call import Call, Model
from boundwise.memory.block import Fill, Storage, Text
from boundwise.memory.values import FLAG, Pointer, simplest
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, add, subtract
from boundwise.numeric.machine import exact

Size = Callable[[Call], Form]

_LONGEST_LIBRARY_STRING = (1 << 31) - 2
_HANDLE_SIZE = 512


def contract(*clauses: Model) -> Model:
    def apply(call: Call) -> None:
        for clause in clauses:
            clause(call)

    return apply


def each(names: str, *clauses: Model) -> dict[str, Model]:
    return dict.fromkeys(names.split(), contract(*clauses))


def argument(index: int) -> Size:
    return lambda call: call.integer(index)


def product(left: int, right: int) -> Size:
    return lambda call: call.state.named(
        exact(call.state.numbers, Op.MUL, call.integer(left), call.integer(right))
    )


def pointee(index: int) -> Size:
    """The size of the type that the argument points to."""

    def size(call: Call) -> Form:
        call.pointer(index)
        type = call.types[index]
        return type.target.size if isinstance(type, PointerType) else 1

    return size


def string(*indexes: int) -> Model:
    return lambda call: [call.string(index) for index in indexes]


def handle(index: int) -> Model:
    return lambda call: call.handle(index)


def reads(index: int, size: Size | None = None, initialised: bool = False) -> Model:
    return lambda call: call.reads(index, (size or pointee(index))(call), initialised)


def writes(index: int, size: Size | None = None) -> Model:
    return lambda call: call.writes(index, (size or pointee(index))(call))


def optional(index: int, *clauses: Model) -> Model:
    """The clauses apply unless the argument is null."""
    return lambda call: call.may_be_null(index) and contract(*clauses)(call)


def returns(low: int, high: int | Size | None = None) -> Model:
    """A result from `low` to `high`, by default to the most that its type holds."""

    def apply(call: Call) -> None:
        type = call.result_type
        if isinstance(type, IntType):
            if high is None or isinstance(high, int):
                call.result = simplest(
                    Range(max(low, type.low), type.high if high is None else min(high, type.high))
                )
            else:
                call.result = call.between(low, call.minimum(high(call), type.high))

    return apply


def returns_argument(index: int) -> Model:
    def apply(call: Call) -> None:
        call.result = call.arguments[index]

    return apply


def inside(call: Call, index: int, last: Form, nullable: bool) -> Pointer:
    """A pointer to one of the bytes `0..last` of the argument."""
    pointer = call.pointer(index)
    return moved(call, pointer, call.between(0, last), nullable)


def moved(call: Call, pointer: Pointer, distance: Form, nullable: bool = False) -> Pointer:
    offset = add(call.state.named(pointer.offset), distance)
    null = FLAG if nullable else 0
    return Pointer(pointer.targets, offset, null, pointer.origin, pointer.window, pointer.row, False, None)


def returns_inside(call: Call, index: int, count: Form) -> None:
    """Null, or a pointer to one of the first `count` bytes of the argument."""
    missing = call.fork()
    missing.result = Pointer((), 0, 1)
    if call.state.numbers.assume(add(count, -1)):
        call.result = inside(call, index, add(count, -1), False)
    else:
        call.stop()


def library_string(
    call: Call, nullable: bool, storage: Storage = Storage.STATIC, shortest: int = 0
) -> Pointer:
    longest = min(_LONGEST_LIBRARY_STRING, (1 << (8 * call.target.int_size - 1)) - 2)
    length = call.between(shortest, longest)
    pointer = call.allocate(
        add(length, 1), Fill.UNKNOWN, storage, nullable, 0 if storage == Storage.HEAP else 1
    )
    block = call.state.blocks[pointer.targets[0]]
    call.state.blocks[pointer.targets[0]] = block.holding({}, {}, {0: Text(length, length)})
    return pointer


def returns_string(nullable: bool) -> Model:
    def apply(call: Call) -> None:
        call.assumes(f"the string that {call.name}() returns is not used after its next call")
        call.result = library_string(call, nullable)

    return apply


def returns_handle(call: Call) -> None:
    call.result = call.allocate(_HANDLE_SIZE, Fill.UNKNOWN, Storage.STATIC, True)


def returns_kept(nullable: bool) -> Model:
    """A pointer to an object of the library's own."""

    def apply(call: Call) -> None:
        type = call.result_type
        size = type.target.size if isinstance(type, PointerType) else 1
        call.result = call.kept(call.name, size).with_null(FLAG if nullable else 0)

    return apply


def writes_string(index: int, size: Size) -> Model:
    """Writes a string that, with its terminator, takes at most `size` bytes."""

    def apply(call: Call) -> None:
        room = size(call)
        empty = call.fork()
        if not empty.state.numbers.assume(subtract(0, room)):
            empty.stop()
        if not call.state.numbers.assume(add(room, -1)):
            call.stop()
            return
        length = call.between(0, add(room, -1))
        call.needs_room(index, room)
        call.prints(index, add(length, 1))
        call.ends_string(index, 0, length)

    return apply


def stops(call: Call) -> None:
    call.stop()


def exits(call: Call) -> None:
    call.runs_exit_handlers()
    call.stop()
