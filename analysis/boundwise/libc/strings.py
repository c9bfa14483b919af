"""Contracts of <string.h> and <ctype.h>."""

from __future__ import annotations

from boundwise.ir.checks import Kind
from boundwise.ir.types import IntType
from boundwise.libc.call import Call, Model
from boundwise.libc.clauses import (
    argument,
    each,
    inside,
    moved,
    optional,
    reads,
    returns,
    returns_argument,
    returns_inside,
    returns_string,
    string,
    writes_string,
)
from boundwise.memory.block import Fill, Storage, Text
from boundwise.memory.state import GLOBAL
from boundwise.memory.values import FLAG, NULL, Pointer
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, add, subtract
from boundwise.numeric.machine import fit

SAVED_TOKEN = GLOBAL + "\\strtok"
_CLASSES = {"isdigit": (ord("0"), ord("9")), "isxdigit": (ord("0"), ord("f"))}
_CTYPE_ENTRIES = 384


def _set(call: Call) -> None:
    call.writes(0, call.integer(2), fit(call.state.numbers, call.integer(1), 0, 255))


def _length(call: Call) -> None:
    call.result = call.string(0, call.integer(1) if call.name == "strnlen" else None)


def _copy_string(call: Call, at: Form = 0) -> Form:
    length = call.string(1)
    call.copies(0, 1, add(length, 1), at, terminated=True)
    call.ends_string(0, length, length, at)
    return length


def _copy_to_end(call: Call) -> None:
    length, start = _copy_string(call), call.pointer(0)
    call.result = start.at(add(call.state.named(start.offset), length))


def _copy_padded(call: Call) -> None:
    size = call.integer(2)
    length = call.string(1, size)
    fits = call.state.numbers.proves(add(subtract(size, length), -1))
    call.prints(0, size, terminated=fits)
    if fits:
        call.ends_string(0, length, length)


def _append_some(call: Call) -> None:
    end, length = call.string(0), call.string(1, call.integer(2))
    call.prints(0, add(length, 1), end)
    call.ends_string(0, length, length, end)


def _copy_bounded(call: Call) -> None:
    call.result = call.string(1)
    writes_string(0, argument(2))(call)


def _duplicate(call: Call) -> None:
    length = call.string(0, call.integer(1) if call.name == "strndup" else None)
    copy = call.result = call.allocate(add(length, 1), Fill.UNKNOWN, Storage.HEAP, True)
    block = call.state.blocks[copy.targets[0]]
    call.state.blocks[copy.targets[0]] = block.holding({}, {}, {0: Text(length, length)})


def _find_character(call: Call) -> None:
    length = call.string(0)
    may_find_end = call.state.numbers.range_of(fit(call.state.numbers, call.integer(1), 0, 255)).contains(0)
    returns_inside(call, 0, add(length, int(may_find_end)))


def _find_byte(call: Call) -> None:
    """It reads no further than the first match, so a count that is too large does not always fail."""
    missing = call.fork()
    missing.reads(0, missing.integer(2))
    missing.result = NULL
    if not call.state.numbers.assume(add(call.integer(2), -1)):
        call.stop()
        return
    start, distance = call.pointer(0), call.between(0, add(call.integer(2), -1))
    call.reads(0, add(distance, 1), False)
    call.result = moved(call, start, distance)


def _find_string(call: Call) -> None:
    length, needle = call.string(0), call.string(1)
    returns_inside(call, 0, add(subtract(length, needle), 1))


def _find_any(call: Call) -> None:
    call.string(1)
    returns_inside(call, 0, call.string(0))


def _span(call: Call) -> None:
    call.string(1)
    call.result = call.between(0, call.string(0))


def _token(call: Call) -> None:
    """The place to go on from is kept in the third argument, or else in a variable of the library's."""
    type = call.target.pointer()
    if len(call.arguments) == 2:
        call.arguments, call.types = [*call.arguments, Pointer((SAVED_TOKEN,))], [*call.types, type]
    call.string(1)
    start = call.pointer(0)
    if start.null != 0:
        resumed = call.fork()
        resumed.arguments[0] = resumed.loads(2, type)
        _next_token(resumed)
    if start.targets:
        call.arguments[0] = start.with_null(0)
        _next_token(call)
    else:
        call.stop()


def _next_token(call: Call) -> None:
    length = call.string(0)
    call.may_write(0, length, 0)
    call.stores(2, inside(call, 0, length, False), call.target.pointer())
    returns_inside(call, 0, length)


def _character(call: Call) -> None:
    """As in glibc's tables, a negative `char` is accepted too."""
    message = f"the argument of {call.name}() may be neither a character nor EOF"
    for room in (add(call.integer(0), 128), subtract(255, call.integer(0))):
        call.require(room, Kind.OUT_OF_BOUNDS, message)


def _belongs(call: Call) -> None:
    """Digits are the same in every locale, and in none is the zero byte of any class but that of controls."""
    _character(call)
    call.fork().result = 0
    numbers, character = call.state.numbers, call.integer(0)
    low, high = _CLASSES.get(call.name, (-128, 255))
    if (
        numbers.assume(add(character, -low))
        and numbers.assume(subtract(high, character))
        and (call.name == "iscntrl" or numbers.assume_nonzero(character))
    ):
        returns(1)(call)
    else:
        call.stop()


def _compare(call: Call) -> None:
    """Strings that compare equal are equally long, as far as they are read."""
    limit = call.integer(2) if call.name.startswith("strn") else None
    difference = subtract(call.string(0, limit), call.string(1, limit))
    if isinstance(call.result_type, IntType):
        result = call.result = call.between(call.result_type.low, call.result_type.high)
        assert isinstance(result, Linear)
        call.state.numbers.imply(result, (difference, subtract(0, difference)), ())


def _table(entry_size: int) -> Model:
    def locate(call: Call) -> None:
        table = call.kept(f"{call.name} table", _CTYPE_ENTRIES * entry_size, 128 * entry_size)
        call.result = call.kept(call.name, call.target.pointer_size, holding=table)

    return locate


def _change_case(call: Call) -> None:
    values = call.state.numbers.range_of(call.integer(0))
    call.result = Range(
        min(values.low, 65), max(values.high, 122 if values.high < 128 and values.low >= -1 else 255)
    )


def _end_of(call: Call) -> None:
    call.result = inside(call, 0, call.string(0), False)


def _past_copy(call: Call) -> None:
    start: Pointer = call.pointer(0)
    call.result = start.at(add(call.state.named(start.offset), call.integer(2)))


def _is_nonzero(call: Call) -> None:
    call.result = FLAG


_TESTS = "isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit"
READ_ONLY = frozenset(
    f"{_TESTS} tolower toupper __ctype_b_loc __ctype_tolower_loc __ctype_toupper_loc memcmp memchr strlen"
    " strnlen strcmp strncmp strcasecmp strncasecmp strchr strrchr strstr strpbrk strspn strcspn".split()
)
"""Common functions that change no memory."""

STRINGS: dict[str, Model] = {
    **each("memcpy", lambda call: call.copies(0, 1, call.integer(2)), returns_argument(0)),
    **each("mempcpy", lambda call: call.copies(0, 1, call.integer(2)), _past_copy),
    **each("memmove", lambda call: call.copies(0, 1, call.integer(2), overlap=True), returns_argument(0)),
    **each("bcopy", lambda call: call.copies(1, 0, call.integer(2), overlap=True)),
    **each("memset", _set, returns_argument(0)),
    **each("bzero explicit_bzero", lambda call: call.writes(0, call.integer(1), 0)),
    **each("memcmp bcmp", reads(0, argument(2), True), reads(1, argument(2), True)),
    **each("memchr", _find_byte),
    **each("memrchr", reads(0, argument(2), True), lambda call: returns_inside(call, 0, call.integer(2))),
    **each("strlen strnlen", _length),
    **each("strcpy", _copy_string, returns_argument(0)),
    **each("stpcpy", _copy_to_end),
    **each("strncpy", _copy_padded, returns_argument(0)),
    **each("strlcpy", _copy_bounded),
    **each("strcat", lambda call: _copy_string(call, call.string(0)), returns_argument(0)),
    **each("strncat", _append_some, returns_argument(0)),
    **each("strcoll", string(0, 1)),
    **each("strcmp strcasecmp strncmp strncasecmp", _compare),
    **each("strdup strndup", _duplicate),
    **each("strchr strrchr index rindex", _find_character),
    **each("strchrnul", _end_of),
    **each("strstr strcasestr", _find_string),
    **each("strpbrk", _find_any),
    **each("strspn strcspn", _span),
    **each("strtok strtok_r", _token),
    **each("strerror strsignal", returns_string(False)),
    **each("setlocale", optional(1, string(1)), returns_string(True)),
    **each(_TESTS, _belongs),
    **each("iswalpha iswdigit iswspace iswprint", returns(0)),
    **each("isascii", _is_nonzero),
    **each("toascii", returns(0, 127)),
    **each("tolower toupper", _change_case),
    **each("__ctype_b_loc", _table(2)),
    **each("__ctype_tolower_loc __ctype_toupper_loc", _table(4)),
}
