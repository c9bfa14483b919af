"""Contracts of <stdio.h>, <time.h>, and POSIX files, signals and threads."""

from __future__ import annotations

import re

from boundwise.ir.checks import Kind
from boundwise.ir.types import IntType, PointerType
from boundwise.libc.call import Call, Model
from boundwise.libc.clauses import (
    argument,
    contract,
    each,
    exits,
    handle,
    optional,
    pointee,
    product,
    reads,
    returns,
    returns_argument,
    returns_handle,
    returns_kept,
    returns_string,
    string,
    writes,
    writes_string,
)
from boundwise.libc.formats import may_not_convert, printed_length, scan
from boundwise.memory.block import Fill, Storage
from boundwise.memory.values import ANY_POINTER, FUNCTION, NULL, Plain, Pointer
from boundwise.numeric.floats import FloatRange
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, add, scale, subtract
from boundwise.numeric.machine import fit

STREAMS = frozenset({"stdin", "stdout", "stderr"})
STARTERS = frozenset({"signal", "sigaction", "pthread_create", "thrd_create", "fopencookie", "funopen"})
"""The functions whose callbacks may run at any later time."""

_EVERYDAY_WORDS = (
    "access alarm close dup err errx fork index kill link listen open pipe random recv send shutdown sleep"
    " socket stat verr verrx vwarn vwarnx warn warnx"
)
UNRESERVED = frozenset(_EVERYDAY_WORDS.split())
"""Names that C leaves to the program: they mean the POSIX function only if a system header declares it."""
_TRUNCATES = 0x20
_SIGNALS = Range(1, 64)
_ERRORS = Range(1, 255)
_TIME_WIDTHS = {
    **{"A": 9, "B": 9, "c": 24, "D": 8, "F": 10, "G": 4, "R": 5, "r": 11, "s": 20, "T": 8},
    **{"X": 8, "x": 8, "Y": 4, "Z": 6, "z": 5, "a": 3, "b": 3, "h": 3, "j": 3},
    **dict.fromkeys("CdegHIklMmnPpStUuVWwy%", 2),
}


def _prints(index: int) -> Model:
    return lambda call: printed_length(call, index, call.name.startswith("v"))


def _count_result(call: Call, length: Form, format: int) -> None:
    if isinstance(call.result_type, IntType):
        fits = call.state.numbers.proves(subtract(call.result_type.high, length))
        sure = fits and not may_not_convert(call, format)
        call.result = length if sure else Range(-1, call.result_type.high)


def _print_to_string(call: Call) -> None:
    length = printed_length(call, 1, call.name.startswith("v"))
    call.prints(0, add(length, 1))
    call.ends_string(0, 0, length)
    _count_result(call, length, 1)


def _print_bounded(call: Call) -> None:
    length, size = printed_length(call, 2, call.name.startswith("v")), call.integer(1)
    _count_result(call, length, 2)
    nothing = call.fork()
    if not nothing.state.numbers.assume(scale(size, -1)):
        nothing.stop()
    if not call.state.numbers.assume(add(size, -1)):
        call.stop()
        return
    call.needs_room(0, size)
    cut = call.fork()
    if cut.state.numbers.assume(subtract(length, size)):
        cut.prints(0, size)
        cut.ends_string(0, 0, add(size, -1))
    else:
        cut.stop()
    if call.state.numbers.assume(add(subtract(size, length), -1)):
        call.prints(0, add(length, 1))
        call.ends_string(0, 0, length)
    else:
        call.stop()


def _get_line(call: Call) -> None:
    call.handle(2)
    failed = call.fork()
    failed.result = NULL
    # A read error leaves what has arrived so far, with no terminator.
    if failed.state.numbers.tight_range(failed.integer(1)).high > 1:
        failed.may_write(0, failed.between(0, add(failed.integer(1), -1)))
    call.result = call.arguments[0]
    writes_string(0, argument(1))(call)


def _get_any_line(call: Call) -> None:
    call.fail(Kind.OUT_OF_BOUNDS, "gets() may write past the end of any buffer", False)
    call.state.lose(call.pointer(0))
    call.state.clobber()


def _get_allocated_line(call: Call) -> None:
    """The buffer is replaced by a new one, as `realloc` may always do."""
    type, size_type = call.target.pointer(), call.target.integer("size_t", call.target.pointer_size, False)
    call.handle(len(call.arguments) - 1)
    old = call.loads(0, type)
    call.arguments, call.types = [*call.arguments, old], [*call.types, type]
    _check_stated_room(call, len(call.arguments) - 1, size_type)
    call.free(len(call.arguments) - 1)
    failed = call.fork()
    room = failed.between(1, size_type.high // 2)
    failed.stores(1, room, size_type)
    failed.stores(0, failed.allocate(room, Fill.UNKNOWN_OR_UNSET, Storage.HEAP, True), type)
    failed.result = -1
    most = (1 << (8 * call.target.int_size - 1)) - 1
    length = call.result = call.between(1, most - 1)
    size = call.between(add(length, 1), most)
    line = call.arguments[-1] = call.allocate(size, Fill.UNSET, Storage.HEAP, False)
    call.writes(len(call.arguments) - 1, add(length, 1))
    # The input may hold zero bytes.
    call.ends_string(len(call.arguments) - 1, 0, length)
    call.stores(0, line, type)
    call.stores(1, size, size_type)


def _check_stated_room(call: Call, buffer: int, size_type: IntType) -> None:
    """`getline` fills a buffer that it is given as far as the size beside it says."""
    trial = call.fork()
    old = trial.pointer(buffer)
    if old.targets and (not isinstance(old.null, Linear) or trial.state.numbers.assume(scale(old.null, -1))):
        trial.arguments[buffer] = old.with_null(0)
        stated = trial.loads(1, size_type)
        if not isinstance(stated, Pointer | FloatRange):
            trial.may_write(buffer, trial.state.named(stated))
    trial.stop()


def _receives(index: int, count: int, may_fail: bool) -> Model:
    """Reads up to `count` items into the argument, and returns how many."""

    def receive(call: Call) -> None:
        size = call.integer(count) if may_fail else product(1, 2)(call)
        call.may_write(index, size)
        if may_fail:
            call.fork().result = -1
        most = call.result_type.high if isinstance(call.result_type, IntType) else call.integer(count)
        wanted, item = (
            call.minimum(call.integer(count), most),
            1 if may_fail else call.integer(1),
        )
        short = call.fork()
        if short.state.numbers.assume(add(wanted, -1)):
            got = short.result = short.between(0, add(wanted, -1))
            if isinstance(item, int) and got != 0:
                short.writes(index, scale(got, item))
        else:
            short.stop()
        call.result = wanted
        call.writes(index, size)

    return receive


def _receive_message(call: Call) -> None:
    """With `MSG_TRUNC` the result is the length of the whole datagram, and TCP discards the bytes."""
    flags = call.state.numbers.tight_range(call.integer(3))
    if flags.low < 0 or any(value & _TRUNCATES for value in range(flags.low, flags.high + 1)[:64]):
        cut = call.fork()
        cut.may_write(1, cut.integer(2))
        returns(-1)(cut)
    _receives(1, 2, True)(call)


def _lends(*indexes: int) -> Model:
    """A stream keeps these buffers, and any later call on it may write them."""
    return lambda call: call.state.share([name for index in indexes for name in call.pointer(index).targets])


def _buffer(index: int, size: int) -> Model:
    return optional(index, lambda call: call.may_write(index, call.integer(size)), _lends(index))


def _open_memory(call: Call) -> None:
    modes = call.literals(2)
    if modes and all(mode in (b"r", b"rb") for mode in modes):
        optional(0, reads(0, lambda call: call.between(0, call.integer(1))))(call)
    else:
        _buffer(0, 1)(call)


def _sleep(call: Call) -> None:
    """Only an interrupted call says how much time is left."""
    call.fork().result = 0
    if call.may_be_null(1):
        call.assumes("nanosleep() is given a valid time, so that it fails only when it is interrupted")
        writes(1)(call)
    call.result = -1


def _control(call: Call) -> None:
    """The request decides what the further arguments mean; their pointers are taken to be written."""
    for index in range(2, len(call.arguments)):
        type = call.types[index]
        if isinstance(type, PointerType) and not type.to_const and call.may_be_null(index):
            _fills_or_fails(index, -1)(call)
            call.assumes(f"{call.name}() writes just the object that its argument points to")


def _put_character(call: Call) -> None:
    written = call.state.numbers.range_of(fit(call.state.numbers, call.integer(0), 0, 255))
    call.result = Range(-1, written.high)


def _longest_time(format: bytes) -> int:
    pieces = re.findall(r"%.?|.", format.decode("latin-1"), re.DOTALL)
    return sum(_TIME_WIDTHS.get(piece[1:], 1 << 31) if piece[0] == "%" else 1 for piece in pieces)


def _format_time(call: Call) -> None:
    """Where the text does not fit, the result is 0 and the buffer holds no string."""
    formats = call.literals(2)
    if formats and call.state.numbers.proves(add(call.integer(1), -1 - max(map(_longest_time, formats)))):
        call.assumes("strftime() is given a valid date before the year 10000, in the C locale")
    else:
        failed = call.fork()
        failed.may_write(0, failed.integer(1))
        failed.result = 0
    contract(returns(0, argument(1)), writes_string(0, argument(1)))(call)


def _may_fill(index: int) -> Model:
    """The object needs all its room, but what was not initialised may stay so."""

    def apply(call: Call) -> None:
        call.reads(index, pointee(index)(call), False)
        call.may_write(index, pointee(index)(call))

    return apply


def _fills_or_fails(index: int, failure: Plain) -> Model:
    """For a call that fails so seldom that sound programs do not ask. The other clauses are for success."""

    def apply(call: Call) -> None:
        if call.ignores_result():
            call.assumes(f"{call.name}() succeeds where its result is ignored")
        else:
            failed = call.fork()
            _may_fill(index)(failed)
            failed.result = failure
        writes(index)(call)

    return apply


def _or_fails(*clauses: Model) -> Model:
    """The clauses apply and the result is 0, or nothing happens and it is -1."""

    def fail(call: Call) -> None:
        call.fork().result = -1

    return contract(fail, *clauses, returns(0, 0))


def _signal(call: Call) -> None:
    call.starts(call.pointer(1), [_SIGNALS])


def _signal_action(call: Call) -> None:
    if call.may_be_null(1):
        reached = call.state.reachable(call.pointer(1).targets)
        handlers = Pointer(tuple(sorted(name for name in reached if name[0] == FUNCTION)))
        call.starts(handlers, [_SIGNALS, ANY_POINTER, ANY_POINTER])


def _thread(function: int) -> Model:
    def start(call: Call) -> None:
        _fills_or_fails(0, _ERRORS)(call)
        call.result = 0
        call.state.share(call.pointer(function + 1).targets)
        call.starts(call.pointer(function), [call.arguments[function + 1]])

    return start


def _join(call: Call) -> None:
    returns(0)(call)
    if call.may_be_null(1):
        _fills_or_fails(1, _ERRORS)(call)
        call.result = 0


def _open_custom(call: Call) -> None:
    """Any later call on the stream may run its functions, as if they were handlers."""
    given = [name for each in call.arguments[1:] if isinstance(each, Pointer) for name in each.targets]
    functions = Pointer(tuple(sorted(name for name in call.state.reachable(given) if name[0] == FUNCTION)))
    call.state.share(call.pointer(0).targets)
    call.starts(functions, [call.pointer(0)])


def _borrow_memory(call: Call) -> None:
    call.assumes("the child of vfork() changes no variable that its parent reads afterwards")


def _close(call: Call) -> None:
    call.handle(0)
    call.free(0, Storage.STATIC)


_STATUS = returns(-1, 0)

IO: dict[str, Model] = {
    **each("printf vprintf", _prints(0)),
    **each("fprintf vfprintf", handle(0), _prints(1)),
    **each("dprintf vdprintf", _prints(1)),
    **each("sprintf vsprintf", _print_to_string),
    **each("snprintf vsnprintf", _print_bounded),
    **each("scanf __isoc99_scanf", lambda call: scan(call, 0)),
    **each("fscanf __isoc99_fscanf", handle(0), lambda call: scan(call, 1)),
    **each("sscanf __isoc99_sscanf", string(0), lambda call: scan(call, 1)),
    **each("puts", string(0), returns(-1)),
    **each("fputs fputs_unlocked", string(0), handle(1), returns(-1)),
    **each("warn warnx vwarn vwarnx", optional(0, _prints(0))),
    **each("err errx verr verrx", optional(1, _prints(1)), exits),
    **each("perror", optional(0, string(0))),
    **each("putchar putchar_unlocked", _put_character),
    **each("putc fputc putc_unlocked ungetc", handle(1), _put_character),
    **each("getchar getchar_unlocked", returns(-1, 255)),
    **each("getc fgetc getc_unlocked", handle(0), returns(-1, 255)),
    **each("fgets fgets_unlocked", _get_line),
    **each("gets", _get_any_line),
    **each("getline getdelim", _get_allocated_line),
    **each("fread", handle(3), _receives(0, 2, False)),
    **each("fwrite", reads(0, product(1, 2)), handle(3), returns(0, argument(2))),
    **each("fopen popen", string(0, 1), returns_handle),
    **each("fdopen", string(1), returns_handle),
    **each("tmpfile", returns_handle),
    **each("fmemopen", string(2), _open_memory, returns_handle),
    **each("open_memstream", writes(0), writes(1), _lends(0, 1), returns_handle),
    **each("fopencookie", string(1), _open_custom, returns_handle),
    **each("funopen", _open_custom, returns_handle),
    **each("setbuf", handle(0), _lends(1)),
    **each("setbuffer", handle(0), _buffer(1, 2)),
    **each("setvbuf", handle(0), _buffer(1, 3)),
    **each("opendir", string(0), returns_handle),
    **each("fclose pclose closedir", _close),
    **each("fflush", optional(0, handle(0)), _STATUS),
    **each("feof ferror clearerr rewind fseek fseeko", handle(0)),
    **each("ftell ftello fileno", handle(0), returns(-1)),
    **each("remove unlink rmdir chdir mkdir access chmod", string(0), _STATUS),
    **each("rename link symlink", string(0, 1), _STATUS),
    **each("open creat", string(0), returns(-1)),
    **each("close fsync ftruncate kill raise usleep listen shutdown", _STATUS),
    **each("dup dup2 socket lseek fork", returns(-1)),
    **each("vfork", _borrow_memory, returns(-1)),
    **each("isatty", returns(0, 1)),
    **each("sleep alarm getpid getuid geteuid", returns(0)),
    **each("read pread", _receives(1, 2, True)),
    **each("recv", _receive_message),
    **each("write pwrite send", reads(1, argument(2)), returns(-1, argument(2))),
    **each("stat lstat", string(0), _or_fails(writes(1))),
    **each("fstat tcgetattr", _or_fails(writes(1))),
    **each("clock_gettime", _fills_or_fails(1, -1), returns(0, 0)),
    **each("tcsetattr", reads(2), _STATUS),
    **each("pipe", _or_fails(writes(0, lambda call: 2 * call.target.int_size))),
    **each("ioctl fcntl", _control),
    **each("time", optional(0, writes(0))),
    **each(
        "gettimeofday", optional(0, writes(0)), optional(1, writes(1, lambda call: 2 * call.target.int_size))
    ),
    **each("clock", returns(-1)),
    **each("difftime"),
    **each("nanosleep", reads(0), _sleep),
    **each("localtime gmtime", reads(0, None, True), returns_kept(True)),
    **each("localtime_r gmtime_r", reads(0, None, True), _fills_or_fails(1, NULL), returns_argument(1)),
    **each("mktime", _fills_or_fails(0, -1)),
    **each("ctime asctime", reads(0), returns_string(True)),
    **each("strftime", string(2), reads(3), _format_time),
    **each("signal", _signal),
    **each("sigaction", _signal_action, _STATUS, optional(2, _fills_or_fails(2, -1))),
    **each("sigemptyset sigfillset", writes(0), _STATUS),
    **each("sigaddset sigdelset", _may_fill(0), _STATUS),
    **each("pthread_create", _thread(2)),
    **each("thrd_create", _thread(1)),
    **each("pthread_join thrd_join", _join),
    **each("pthread_mutex_init pthread_cond_init", writes(0), returns(0)),
    **each(
        "pthread_mutex_lock pthread_mutex_unlock pthread_mutex_trylock pthread_mutex_destroy",
        reads(0),
        returns(0),
    ),
    **each("pthread_cond_signal pthread_cond_broadcast pthread_cond_destroy", reads(0), returns(0)),
    **each("pthread_cond_wait", reads(0), reads(1), returns(0)),
}
