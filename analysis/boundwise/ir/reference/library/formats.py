"""The format strings of `printf` and `scanf`. A missing or ill-typed argument is an invalid call."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from boundwise.ir.checks import Kind
from boundwise.ir.reference.arithmetic import rounding, wrap
from boundwise.ir.reference.library.models import Context
from boundwise.ir.reference.library.numerals import parse_float, parse_integer
from boundwise.ir.reference.outcome import Ending, Stop, Trap, unsupported
from boundwise.ir.reference.routines import Argument
from boundwise.ir.reference.scalars import Value
from boundwise.ir.reference.storage import LARGEST_OBJECT, without_rows
from boundwise.ir.types import FloatType, IntType, PointerType

_PRINTED = re.compile(rb"%([-+ #0']*)(\*|\d*)(?:\.(\*|\d*))?(hh|ll|[hlLqjzt]?)(.?)", re.S)
_SCANNED = re.compile(rb"(\s+)|%(\*?)(\d*)(hh|ll|[hlLqjzt]?)(\[\^?.[^]]*\]|[^%])|%?(.)", re.S)
_BASES = {"d": 10, "u": 10, "i": 0, "o": 8, "x": 16, "X": 16}
_FLOAT_LETTERS = frozenset("feEgGF")


class _Arguments:
    def __init__(self, context: Context, arguments: Iterable[Argument]) -> None:
        self.context = context
        self._arguments = iter(arguments)

    def take(self, kind: type, size: int | None = None) -> Value:
        argument = next(self._arguments, None)
        if argument is None or not isinstance(argument.type, kind) or size not in (None, argument.type.size):
            raise Trap(Kind.INVALID_CALL)
        return without_rows(argument.value) if kind is PointerType else argument.value

    def integer_type(self, length: str, signed: bool) -> IntType:
        target = self.context.target
        sizes = {"hh": 1, "h": 2, "": target.int_size, "l": target.long_size}
        size = target.pointer_size if length in ("z", "t") else sizes.get(length, 8)
        return target.integer("integer", size, signed)

    def integer(self, length: str = "", signed: bool = True) -> int:
        type = self.integer_type(length, signed)
        return wrap(self.take(IntType, max(type.size, self.context.target.int_size)), type)


def render(context: Context, format: bytes, arguments: Iterable[Argument]) -> bytes:
    remaining = _Arguments(context, arguments)
    return _PRINTED.sub(lambda found: _render_one(found, remaining).encode("latin-1"), format)


def _render_one(found: re.Match[bytes], arguments: _Arguments) -> str:
    flags, width_text, precision_text, length, letter = (g.decode("latin-1") for g in found.groups(b""))
    width = arguments.integer() if width_text == "*" else int(width_text or 0)
    precision = None
    if found[3] is not None:
        given = arguments.integer() if precision_text == "*" else int(precision_text or 0)
        precision = given if given >= 0 else None
    if max(abs(width), precision or 0) > LARGEST_OBJECT:
        raise Stop(Ending.LIMIT, "a huge field in a format")
    prefix, body, may_pad_with_zeros = _convert(arguments, flags, precision, length, letter)
    if "-" in flags or width < 0:
        return (prefix + body).ljust(abs(width))
    if "0" in flags and may_pad_with_zeros:
        return prefix + body.rjust(width - len(prefix), "0")
    return (prefix + body).rjust(width)


def _convert(
    arguments: _Arguments, flags: str, precision: int | None, length: str, letter: str
) -> tuple[str, str, bool]:
    """The sign or base, the rest of the text, and whether zeros may go between them."""
    context = arguments.context
    plus = "+" if "+" in flags else " " if " " in flags else ""
    if letter in _BASES:
        value = arguments.integer(length, signed=letter in "di")
        digits = format(abs(value), letter if letter in "oxX" else "d") if value or precision != 0 else ""
        digits = digits.rjust(precision or 0, "0")
        prefix = ("-" if value < 0 else plus) if letter in "di" else ""
        if "#" in flags and letter in "xX" and value:
            prefix = "0" + letter
        elif "#" in flags and letter == "o" and not digits.startswith("0"):
            prefix = "0"
        return prefix, digits, precision is None
    if letter in _FLOAT_LETTERS:
        number = arguments.take(
            FloatType, (context.target.long_double if length == "L" else context.target.double).size
        )
        digits = format(
            abs(number), f"{'#' * ('#' in flags)}.{6 if precision is None else precision}{letter}"
        )
        return "-" if math.copysign(1, number) < 0 else plus, digits, math.isfinite(number)
    match length + letter:
        case "%":
            return "", "%", False
        case "c":
            return "", chr(arguments.integer() & 0xFF), False
        case "s":
            return "", context.memory.string(arguments.take(PointerType), precision).decode("latin-1"), False
        case "p":
            address = context.memory.address(arguments.take(PointerType))
            return "", hex(address) if address else "(nil)", False
    raise unsupported(f"the conversion %{length}{letter}")


def scan(context: Context, text: bytes, format: bytes, arguments: Iterable[Argument]) -> tuple[int, int]:
    """The result of `scanf`, and how many bytes of the text it used."""
    remaining = _Arguments(context, arguments)
    position = assigned = 0
    for found in _SCANNED.finditer(format):
        space, skipped, width, length, letter, literal = (g.decode("latin-1") for g in found.groups(b""))
        if letter == "n":
            context.store(remaining.integer_type(length, True), remaining.take(PointerType), position)
            continue
        if space or (letter and letter[0] not in "c["):
            position = len(text) - len(text[position:].lstrip())
        if space:
            continue
        if position == len(text):
            return assigned or -1, position
        if literal:
            if text[position] != ord(literal):
                break
            position += 1
            continue
        field = text[position : position + int(width or (1 if letter == "c" else len(text)))]
        value, used = _parse(field, letter)
        if not used:
            break
        position += used
        if not skipped:
            _assign(remaining, value, length, letter, int(width or 0))
            assigned += 1
    return assigned, position


def _parse(field: bytes, letter: str) -> tuple[Value, int]:
    if letter in _BASES:
        return parse_integer(field, _BASES[letter])
    if letter in _FLOAT_LETTERS:
        return parse_float(field)
    if letter == "c":
        return field, len(field)
    if letter != "s" and not letter.startswith("["):
        raise unsupported(f"the conversion %{letter}")
    pattern = r"\S" if letter == "s" else "[" + letter[1:].replace("\\", "\\\\").replace("[", r"\[")
    found = re.match(f"{pattern}+".encode("latin-1"), field)
    return (found[0] + b"\0", found.end()) if found else (b"", 0)


def _assign(arguments: _Arguments, value: Value, length: str, letter: str, width: int) -> None:
    context, pointer = arguments.context, arguments.take(PointerType)
    if letter in _BASES:
        context.store(arguments.integer_type(length, True), pointer, value)
    elif letter in _FLOAT_LETTERS:
        wider = {"l": context.target.double, "L": context.target.long_double}
        type = wider.get(length) or FloatType("float", 4, min(4, context.target.scalar_align), 24)
        context.store(type, pointer, rounding(type)(value))
    else:
        context.memory.check(pointer, width + (letter != "c"), writing=True)
        context.memory.write(pointer, value)
