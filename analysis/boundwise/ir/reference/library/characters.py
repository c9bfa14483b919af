"""<ctype.h> in the "C" locale. A class test gives the same bit as glibc's."""

from __future__ import annotations

import string

from boundwise.ir.checks import Kind
from boundwise.ir.reference.library.models import Context, Models
from boundwise.ir.reference.outcome import Trap

MODELS = Models()

_CODES = range(-128, 256)
_GRAPHIC = string.ascii_letters + string.digits + string.punctuation
_CLASSES = {
    "isupper": (0x100, string.ascii_uppercase),
    "islower": (0x200, string.ascii_lowercase),
    "isalpha": (0x400, string.ascii_letters),
    "isdigit": (0x800, string.digits),
    "isxdigit": (0x1000, string.hexdigits),
    "isspace": (0x2000, string.whitespace),
    "isprint": (0x4000, _GRAPHIC + " "),
    "isgraph": (0x8000, _GRAPHIC),
    "isblank": (0x1, " \t"),
    "iscntrl": (0x2, "".join(map(chr, range(32))) + "\x7f"),
    "ispunct": (0x4, string.punctuation),
    "isalnum": (0x8, string.ascii_letters + string.digits),
}


def _classes(code: int) -> int:
    return sum(bit for bit, members in _CLASSES.values() if code >= 0 and chr(code) in members)


def _upper(code: int) -> int:
    return code - 32 if ord("a") <= code <= ord("z") else code


def _lower(code: int) -> int:
    return code + 32 if ord("A") <= code <= ord("Z") else code


def _define_class(name: str, bit: int) -> None:
    @MODELS.define(name)
    def belongs(c: Context, code: int) -> int:
        if code not in _CODES:
            raise Trap(Kind.OUT_OF_BOUNDS)
        return _classes(code) & bit


for _name, (_bit, _) in _CLASSES.items():
    _define_class(_name, _bit)
MODELS.define("toupper")(lambda c, code: _upper(code))
MODELS.define("tolower")(lambda c, code: _lower(code))
