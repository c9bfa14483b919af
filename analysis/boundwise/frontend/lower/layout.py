"""Places the members of a struct or union, as gcc does or as Microsoft's compiler does."""

from __future__ import annotations

from typing import NamedTuple

from boundwise.frontend.lower.types import CType, Member, Record, Struct, holds_volatile
from boundwise.ir.types import Bits, Field


class Declared(NamedTuple):
    """A member as it is written. `aligned` is 0 where no alignment is asked for."""

    name: str
    type: CType
    width: int | None
    packed: bool
    aligned: int


class Rules(NamedTuple):
    """`pack` is from `#pragma pack`, or 0. On ARM a bit-field aligns its record even with no name."""

    pack: int
    aligned: int
    microsoft: bool
    arm: bool


def _round_up(value: int, multiple: int) -> int:
    return -(-value // multiple) * multiple


class _Layout:
    """`end` and `unit_end` count bits. A unit is the storage that Microsoft's bit-fields share."""

    def __init__(self, rules: Rules, is_union: bool) -> None:
        self.rules = rules
        self.is_union = is_union
        self.align = max(1, rules.aligned)
        self.end = self.size = 0
        self.unit_size = self.unit_end = 0

    def alignment(self, member: Declared) -> int:
        return self._capped(max(1 if member.packed else member.type.align, member.aligned))

    def _capped(self, align: int) -> int:
        return min(align, self.rules.pack or align)

    def place(self, member: Declared) -> int:
        """The member's position in bits."""
        if self.is_union:
            self.end = self.unit_size = self.unit_end = 0
        if member.width is None:
            self.unit_size = 0
            self._align_to(self.alignment(member))
        elif self.rules.microsoft:
            self._before_microsoft_bits(member, member.width)
        else:
            self._before_gcc_bits(member, member.width)
        start = self.end
        self.end += 8 * member.type.ir.size if member.width is None else member.width
        self.size = max(self.size, self.end, 0 if self.is_union else self.unit_end)
        return start

    def _align_to(self, align: int) -> None:
        self.end = _round_up(max(self.end, self.unit_end), 8 * align)
        self.align = max(self.align, align)

    def _before_gcc_bits(self, member: Declared, width: int) -> None:
        unit = 8 * member.type.align
        if width == 0:
            self.end = _round_up(self.end, max(unit, 8 * member.aligned))
            if self.rules.arm:
                self.align = max(self.align, member.type.align)
            return
        if member.aligned:
            self.end = _round_up(self.end, 8 * self._capped(member.aligned))
        if not (member.packed or self.rules.pack) and self.end % unit + width > 8 * member.type.ir.size:
            self.end = _round_up(self.end, unit)
        if member.name or self.rules.arm:
            natural = self._capped(member.type.align) if self.rules.pack else 1
            self.align = max(self.align, natural, self.alignment(member))

    def _before_microsoft_bits(self, member: Declared, width: int) -> None:
        size = member.type.ir.size
        if width == 0:
            if self.unit_size:
                self._align_to(self.alignment(member))
            self.unit_size = 0
        elif size != self.unit_size or self.end + width > self.unit_end:
            self._align_to(self.alignment(member))
            self.unit_size, self.unit_end = size, self.end + 8 * size


def lay_out(record: Record, members: list[Declared], rules: Rules) -> None:
    """Completes `record`. Bit-fields with no name take up room, but are not members."""
    layout = _Layout(rules, record.ir.is_union)
    for member in members:
        start = layout.place(member)
        if member.width is not None and not member.name:
            continue
        bits = None if member.width is None else Bits(start % 8, member.width)
        field = Field(member.name, member.type.ir, start // 8, bits)
        position = len(record.members)
        if member.name:
            record.paths[member.name] = [position]
        elif isinstance(member.type, Struct):
            record.paths |= {name: [position, *path] for name, path in member.type.record.paths.items()}
        record.members.append(Member(member.type, field, 1 if bits else layout.alignment(member)))
        record.ir.fields.append(field)
        record.has_volatile |= holds_volatile(member.type)
    record.ir.align = layout.align
    record.ir.size = _round_up(layout.size, 8 * layout.align) // 8
    record.ir.complete = True
