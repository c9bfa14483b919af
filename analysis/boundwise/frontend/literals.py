"""The values of number, character and string literals. Narrow text is UTF-8, but for raw bytes."""

from __future__ import annotations

import re

from boundwise.ir.target import Target
from boundwise.source.files import readable

_INTEGER = re.compile(r"(0x[0-9a-f]+|0b[01]+|0[0-7]*|[1-9][0-9]*)(u?l{0,2}|l{1,2}u)")
_FLOAT = re.compile(
    r"(?:0x([0-9a-f]*)\.?([0-9a-f]*)p([-+]?[0-9]+)|([0-9]*)\.?([0-9]*)(?:e([-+]?[0-9]+))?)"
    r"(|[fldqw]|f16|f32x?|f64x?|f128)"
)
_ESCAPE = re.compile(r"\\(?:([0-7]{1,3})|x([0-9a-fA-F]+)|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.))", re.DOTALL)
_HALF_CHARACTER = re.compile("[\ud800-\udc7f\udd00-\udfff]")
_SIMPLE_ESCAPES = {"a": 7, "b": 8, "e": 27, "E": 27, "f": 12, "n": 10, "r": 13, "t": 9, "v": 11}
_MOST_DIGITS = 4000
_LARGEST_EXPONENT = 30_000


class LiteralError(Exception):
    """The message is meant for users."""


def is_floating(text: str) -> bool:
    if text[:2] in ("0x", "0X"):
        return "p" in text or "P" in text or "." in text
    return "." in text or "e" in text or "E" in text


def integer(text: str) -> tuple[int, str, bool]:
    """The value, the suffix in lower case, and whether it is written in decimal."""
    found = _INTEGER.fullmatch(text.lower().replace("'", ""))
    if found is None or len(text) > _MOST_DIGITS:
        raise LiteralError(f"'{text[:40]}' is not a valid integer")
    digits, suffix = found.groups()
    value = int(digits, 8) if digits[0] == "0" and digits.isdigit() else int(digits, 0)
    if value >> 64:
        raise LiteralError(f"'{text[:40]}' is too large for any integer type")
    return value, suffix, digits[0] != "0"


def floating(text: str) -> tuple[int, int, str]:
    """The exact value as numerator and denominator, and the suffix in lower case."""
    found = _FLOAT.fullmatch(text.lower().replace("'", "")) if len(text) <= _MOST_DIGITS else None
    if found is None or not (found[1] or found[2] or found[4] or found[5]):
        if text[-1] in "ijIJ" or text[-2:-1] in ("i", "j", "I", "J"):
            raise LiteralError("complex numbers are not supported; use a struct of two floating numbers")
        raise LiteralError(f"'{text[:40]}' is not a valid floating number")
    if found[3] is not None:
        digits, base, exponent = int(found[1] + found[2], 16), 2, int(found[3]) - 4 * len(found[2])
    else:
        digits, base, exponent = int(found[4] + found[5]), 10, int(found[6] or 0) - len(found[5])
    scale: int = base ** min(abs(exponent), _LARGEST_EXPONENT)
    return (digits * scale, 1, found[7]) if exponent >= 0 else (digits, scale, found[7])


def prefix_of(text: str) -> str:
    """The encoding prefix of a string or character literal."""
    return text[: text.index(text[-1])]


def unit_size(prefix: str, target: Target) -> int:
    return {"L": target.wchar_size, "u": 2, "U": 4}.get(prefix, 1)


def code_units(text: str, size: int) -> list[int]:
    """What stands between the quotes, as unsigned units of `size` bytes."""
    body = text[len(prefix_of(text)) + 1 : -1]
    units: list[int] = []
    done = 0
    for found in _ESCAPE.finditer(body):
        units += _encode(body[done : found.start()], size)
        done = found.end()
        octal, hexadecimal, short, long, other = found.groups()
        if octal or hexadecimal:
            units.append((int(octal, 8) if octal else int(hexadecimal, 16)) % (1 << 8 * size))
        elif other is None:
            code = int(short or long, 16)
            if code > 0x10FFFF or 0xD800 <= code < 0xE000:
                raise LiteralError(f"'{found[0]}' names no character")
            units += _encode(chr(code), size)
        else:
            units += [_SIMPLE_ESCAPES[other]] if other in _SIMPLE_ESCAPES else _encode(other, size)
    return units + _encode(body[done:], size)


def _encode(text: str, size: int) -> list[int]:
    if size == 1:
        return list(_HALF_CHARACTER.sub("\ufffd", text).encode("utf-8", "surrogateescape"))
    text = readable(text)
    if size == 4:
        return [ord(character) for character in text]
    data = text.encode("utf-16-le", "surrogatepass")
    return [data[at] | data[at + 1] << 8 for at in range(0, len(data), 2)]


def character(text: str, target: Target) -> int:
    prefix = prefix_of(text)
    size = unit_size(prefix, target)
    units = code_units(text, size)
    if not units:
        raise LiteralError("a character constant needs a character")
    value, signed = units[-1], {"": target.char_signed, "L": target.wchar_signed}.get(prefix, False)
    if not prefix and len(units) > 1:
        size, signed = target.int_size, True
        value = int.from_bytes(bytes(units[-size:]), "big")
    return value - (1 << 8 * size) if signed and value >> (8 * size - 1) else value
