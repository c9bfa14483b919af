"""The format strings of `printf` and `scanf`, checked against their arguments."""

from __future__ import annotations

import re
from typing import NamedTuple

from boundwise.ir.checks import Kind
from boundwise.ir.spelling import spell_type
from boundwise.ir.types import FloatType, IntType, PointerType
from boundwise.libc.call import Call
from boundwise.libc.clauses import library_string
from boundwise.memory.block import Fill, Storage
from boundwise.memory.values import NULL
from boundwise.numeric.floats import FloatRange
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, add, scale

_PRINT = re.compile(
    r"%(?:([1-9]\d{0,3})\$)?([-+ #0']*)(\*|\d{1,10})?(?:\.(\*|\d{0,10}))?(hh|ll|[hljztLq])?"
    r"([diouxXbeEfFgGaAcspnm%])|%"
)
_SCAN = re.compile(
    r"%(\*?)0*(\d{0,10})(m(?=[cs[]))?(hh|ll|[hljztLq])?([diouxXeEfFgGaAcspn%]|\[\^?+\]?+[^\]]*\])|%"
)
_ANY_LENGTH = (1 << 31) - 1
_LONG = ("L", "ll", "q")
"""The lengths by which glibc takes a long double."""
_BASES = {"o": "o", "x": "x", "X": "x", "b": "b"}


class _Mismatch(Exception):
    """The format and the arguments do not go together."""


class _Arguments:
    def __init__(self, call: Call, first: int) -> None:
        self.call = call
        self.first = self.next = first
        self.numbered: bool | None = None

    def choose(self, conversion: str, number: str | None) -> None:
        """In POSIX either each conversion says which argument it takes, as `%2$s` does, or none does."""
        if self.numbered not in (None, bool(number)) or (number and "*" in conversion):
            raise _Mismatch(f"the format mixes numbered and unnumbered arguments at '{conversion}'")
        self.numbered = bool(number)
        if number:
            self.next = self.first + int(number) - 1

    def take(self, conversion: str, kind: type, size: int | None = None) -> int:
        index, types = self.next, self.call.types
        self.next += 1
        if index >= len(types):
            raise _Mismatch(f"the format has no argument for '{conversion}'")
        if not isinstance(types[index], kind) or size not in (None, types[index].size):
            raise _Mismatch(f"'{conversion}' does not take an argument of type '{spell_type(types[index])}'")
        return index


def _integer_size(call: Call, length: str) -> int:
    target = call.target
    sizes = {
        "hh": 1,
        "h": 2,
        "": target.int_size,
        "l": target.long_size,
        "z": target.pointer_size,
        "t": target.pointer_size,
    }
    return sizes.get(length, 8)


def _float_size(call: Call, length: str) -> int:
    return (call.target.long_double if length in _LONG else call.target.double).size


class _Conversion(NamedTuple):
    text: str
    flags: str
    precision: int | None
    length: str
    letter: str


def _digits(call: Call, index: int, conversion: _Conversion) -> Range:
    bits = 8 * _integer_size(call, conversion.length)
    low = -(1 << (bits - 1)) if conversion.letter in "di" else 0
    values = call.state.numbers.tight_range(call.integer(index)).wrap(low, low + (1 << bits) - 1)
    base = _BASES.get(conversion.letter, "d")
    signed = bool(set(conversion.flags) & set("+ "))
    most = max(
        max(len(format(abs(end), base)), conversion.precision or 0) + (end < 0 or signed)
        for end in (values.low, values.high)
    )
    most += 2 * ("#" in conversion.flags) + 3 * most * ("'" in conversion.flags)
    fewest = 1 if values.low <= 0 else len(format(values.low, base))
    return Range(0 if conversion.precision == 0 else fewest, most)


def _float_digits(values: FloatRange, conversion: _Conversion) -> Range:
    precision = 6 if conversion.precision is None else conversion.precision
    if conversion.letter not in "fF":
        digits = max(precision, 30 if conversion.letter in "aA" else 1)
        return Range(1, (4 if "'" in conversion.flags else 1) * digits + 10)
    largest = max(abs(values.low), abs(values.high), 1.0)
    whole = (
        len(str(int(largest) + 1)) if largest < float("inf") else 4934 if conversion.length in _LONG else 309
    )
    return Range(1, max((4 if "'" in conversion.flags else 1) * whole + precision + 2, 4))


def _printed(call: Call, arguments: _Arguments, conversion: _Conversion, limit: Form | None) -> Form | Range:
    text, letter = conversion.text, conversion.letter
    if letter == "m":
        return Range(0, 1024)
    if letter in "diouxXbc":
        size = max(_integer_size(call, "" if letter == "c" else conversion.length), call.target.int_size)
        index = arguments.take(text, IntType, size)
        return _digits(call, index, conversion) if letter != "c" else Range(0, 16) if conversion.length else 1
    if letter not in "spn":
        return _float_digits(
            call.real(arguments.take(text, FloatType, _float_size(call, conversion.length))), conversion
        )
    index = arguments.take(text, PointerType)
    if letter == "p":
        digits = max(2 * call.target.pointer_size, conversion.precision or 0)
        return Range(1, 2 + digits + bool(conversion.flags))
    if letter == "n":
        call.writes(index, _integer_size(call, conversion.length))
        return 0
    if conversion.length:
        call.fail(Kind.OUT_OF_BOUNDS, "the wide string is not known to have a terminator", False)
        return Range(0, _ANY_LENGTH)
    return call.string(index, limit)


def _print_one(call: Call, format: str, first: int) -> Form:
    arguments, numbers = _Arguments(call, first), call.state
    total: Form = 0
    slack, done = Range(0, 0), 0
    for match in _PRINT.finditer(format):
        total, done = add(total, match.start() - done), match.end()
        number, flags, width, precision, length, letter = match.groups()
        if match[0] == "%%":
            total = add(total, 1)
            continue
        if letter in (None, "%"):
            raise _Mismatch(f"the format has an unknown conversion at '{format[match.start() :][:4]}'")
        if letter != "m":
            arguments.choose(match[0], number)
        stars = [
            call.integer(arguments.take(match[0], IntType, call.target.int_size))
            for part in (width, precision)
            if part == "*"
        ]
        widths = numbers.numbers.tight_range(stars[0] if width == "*" else int(width or 0))
        limit = None if precision is None else stars[-1] if precision == "*" else int(precision or 0)
        most = (
            None
            if limit is None
            else max(numbers.numbers.tight_range(limit).high, 6 if precision == "*" else 0)
        )
        if limit is not None and not numbers.numbers.proves(limit):
            limit = None
        printed = _printed(call, arguments, _Conversion(match[0], flags, most, length or "", letter), limit)
        if isinstance(printed, Range) or widths != Range(0, 0):
            lengths = numbers.numbers.tight_range(printed)
            fewest = 0 if precision == "*" else lengths.low
            slack = slack.add(Range(max(fewest, widths.low), max(lengths.high, widths.high, -widths.low)))
        else:
            total = add(total, printed)
    return add(add(total, len(format) - done), numbers.named(slack))


def _write_anything(call: Call, first: int) -> None:
    for index in range(first, len(call.types)):
        if isinstance(call.types[index], PointerType):
            call.state.lose(call.arguments[index])
            call.state.clobber()


def _formats(call: Call, index: int) -> list[str]:
    call.string(index)
    literals = call.literals(index)
    if literals is None:
        call.fail(Kind.INVALID_CALL, "the format is not a literal, so it may not match the arguments", False)
        _write_anything(call, index + 1)
    return [literal.decode("latin-1") for literal in literals or ()]


def printed_length(call: Call, index: int, from_list: bool) -> Form:
    """Checks the format at `index` against the arguments after it, and gives the length of the output."""
    if from_list:
        call.string(index)
        call.assumes(f"the format given to {call.name}() matches its arguments, and has no %n")
        return call.between(0, _ANY_LENGTH)
    formats, lengths = _formats(call, index), []
    for format in formats:
        # What one of several formats needs or does may not be taken for granted.
        way = call.fork() if len(formats) > 1 else call
        try:
            length = _print_one(way, format, index + 1)
            lengths.append(length if way is call else way.state.numbers.tight_range(length).high)
        except _Mismatch as mismatch:
            call.fail(Kind.INVALID_CALL, str(mismatch), False)
        if way is not call:
            way.stop()
            if any(match[6] == "n" for match in _PRINT.finditer(format)):
                _write_anything(call, index + 1)
    if len(lengths) == len(formats) == 1:
        return lengths[0]
    longest = max((call.state.numbers.tight_range(length).high for length in lengths), default=_ANY_LENGTH)
    return call.between(0, longest if len(lengths) == len(formats) else _ANY_LENGTH)


def may_not_convert(call: Call, index: int) -> bool:
    """Whether the format may print a wide character, which fails where the locale has no bytes for it."""
    formats = call.literals(index)
    if formats is None:
        return True
    found = (match for format in formats for match in _PRINT.finditer(format.decode("latin-1")))
    return any(match[5] == "l" and match[6] in "cs" for match in found)


def _scan_allocated(call: Call, index: int, width: str, is_string: bool) -> None:
    """With `%ms` the library allocates the room."""
    if is_string:
        block = library_string(call, False, Storage.HEAP)
    else:
        block = call.allocate(
            int(width or 1), Fill.UNKNOWN_OR_UNSET if width else Fill.UNKNOWN, Storage.HEAP, False
        )
    call.stores(index, block, call.target.pointer())


def _scan_one(call: Call, format: str, first: int) -> int:
    arguments, count = _Arguments(call, first), 0
    matched = 0
    for match in _SCAN.finditer(format):
        skipped, width, allocates, length, letter = match.groups()
        if letter is None:
            raise _Mismatch(f"the format has an unknown conversion at '{format[match.start() :][:4]}'")
        if skipped or letter == "%":
            continue
        if letter != "n" or format[matched : match.start()].strip():
            # The input may stop matching at each conversion, and at any other text but spaces.
            call.fork().result = count if count else Range(-1, 0)
        index = arguments.take(match[0], PointerType)
        if allocates:
            cleared = call.fork()
            cleared.stores(index, NULL, call.target.pointer())
            cleared.result = count if count else Range(-1, 0)
        count, matched = count + (letter != "n"), match.end()
        unit = call.target.wchar_size if length else 1
        if allocates:
            _scan_allocated(call, index, width, letter != "c")
        elif letter == "c":
            # glibc counts it as a match where the input ends before the width is reached.
            call.writes(index, scale(call.between(1, int(width)), unit) if width else unit)
        elif letter[0] in "s[":
            end = call.between(1, int(width) if width else _ANY_LENGTH)
            call.writes(index, scale(add(end, 1), unit))
            if not length:
                call.ends_string(index, 0, end)
        elif letter in "diouxXn":
            call.writes(index, _integer_size(call, length or ""))
        else:
            call.writes(
                index,
                call.target.pointer_size if letter == "p" else _float_size(call, length) if length else 4,
            )
    return count


def scan(call: Call, index: int) -> None:
    formats = _formats(call, index)
    for format in formats:
        way = call.fork()
        try:
            count = _scan_one(way, format, index + 1)
            way.result = count if count else Range(-1, 0)
        except _Mismatch as mismatch:
            way.fail(Kind.INVALID_CALL, str(mismatch), False)
            _write_anything(way, index + 1)
    if formats:
        call.stop()
