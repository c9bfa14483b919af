"""Pointers as tuples of integers, and the names of the variables that hold them.

`block` names the object (0 for null) and `offset` counts bytes into it. The other parts are
guarantees, which hold unless the pointer is null, and of which the weakest is always true:
bytes `start` to `end` may be reached; the address is a multiple of each power of two up to `align`;
`rights` is 1 for writable and 2 for heap memory; the block is live while `frees()` <= `until`;
its bytes below `filled` are initialised, as are those 4 to 8 bytes ahead if `field4_8` >= 1.
"""

from __future__ import annotations

from typing import NamedTuple

from boundwise.checker.linear import Form, number, variable
from boundwise.ir.types import ArrayType, IntType, PointerType, RecordType, Type

EVERYTHING = number(1 << 100)
FREES = variable("frees()")
"""Grows whenever the running function, or one that it calls, may have freed something."""
RESULT = "result()"
_PLACE = ("block", "offset", "start", "end", "align", "rights", "until")


class Pointer(NamedTuple):
    """`home` is the variable that learns of stores. The block outlives every scope deeper than `depth`.

    A `displaced` pointer may be an offset from null.
    """

    parts: dict[str, Form]
    home: str = ""
    depth: int = 0
    displaced: bool = False

    def moved(self, **parts: Form) -> Pointer:
        kept = {part: form for part, form in self.parts.items() if not part.startswith("field")}
        return Pointer(kept | parts, self.home, self.depth, True)


Value = Form | Pointer


def named(part: str, owner: str) -> str:
    return f"{part}({owner})" if part else owner


def field_part(offset: int, size: int) -> str:
    return f"field{offset}_{offset + size}"


def content_parts(target: Type) -> list[str]:
    """The parts that say which bytes are initialised, for a pointer to `target`."""
    fields = target.fields if isinstance(target, RecordType) else []
    scalars = [
        field for field in fields if not (field.bits or isinstance(field.type, (ArrayType, RecordType)))
    ]
    return ["filled", *(field_part(field.offset, field.type.size) for field in scalars)]


def parts_of(type: Type) -> list[str]:
    """An integer has one part, with no name. A floating value has none."""
    if isinstance(type, PointerType):
        return [*_PLACE, *content_parts(type.target)]
    return [""] if isinstance(type, IntType) else []


def split(value: Value) -> dict[str, Form]:
    return value.parts if isinstance(value, Pointer) else {"": value}


def block_start(block: Form, size: Form, align: int, rights: int, filled: Form) -> dict[str, Form]:
    """The parts of a pointer to the first byte of a live block."""
    values = (block, number(0), number(0), size, number(align), number(rights), FREES)
    return dict(zip(_PLACE, values, strict=True), filled=filled)
