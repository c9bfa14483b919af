"""Reads a number from the start of a text, as `strtol` and `strtod` do. Each gives (value, bytes used)."""

from __future__ import annotations

import re

_INTEGER = re.compile(rb"\s*([+-]?)(0[xX](?=[0-9a-fA-F]))?")
_HEXADECIMAL_FLOAT = re.compile(rb"\s*[+-]?0x([0-9a-f]+\.?[0-9a-f]*|\.[0-9a-f]+)(p[+-]?\d{1,3})?", re.I)
_DECIMAL_FLOAT = re.compile(rb"\s*[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf(inity)?|nan)", re.I)
_DIGITS = b"0123456789abcdefghijklmnopqrstuvwxyz"


def parse_integer(text: bytes, base: int) -> tuple[int, int]:
    prefix = _INTEGER.match(text)
    if prefix is None or base == 1 or not 0 <= base <= len(_DIGITS):
        return 0, 0
    start = prefix.end(1)
    if prefix[2] and base in (0, 16):
        base, start = 16, prefix.end(2)
    elif base == 0:
        base = 8 if text.startswith(b"0", start) else 10
    end = len(text) - len(text[start:].lower().lstrip(_DIGITS[:base]))
    return (int(prefix[1] + text[start:end], base), end) if end > start else (0, 0)


def parse_float(text: bytes) -> tuple[float, int]:
    if found := _HEXADECIMAL_FLOAT.match(text):
        return float.fromhex(found[0].decode()), found.end()
    if found := _DECIMAL_FLOAT.match(text):
        return float(found[0]), found.end()
    return 0.0, 0
