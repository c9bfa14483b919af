"""Folds the places of an access onto the array that holds them.

A layout only guides precision: whatever it says, the result includes the places asked about.
"""

from __future__ import annotations

from functools import cache
from math import gcd
from typing import NamedTuple

from boundwise.ir.types import ArrayType, FloatType, IntType, PointerType, RecordType, Type
from boundwise.memory.slots import BYTE, ENDLESS, Dimensions, Places, Slot, reach, stored_slot

_UNLIMITED = ENDLESS << 8


class _Node(NamedTuple):
    """A type's outline in bits: an array has an `element`, a record `fields`, a scalar a `slot`."""

    width: int
    element: _Node | None = None
    fields: tuple[tuple[int, _Node], ...] = ()
    slot: Slot | None = None
    name: str = ""


def _outline(type: Type) -> _Node:
    if isinstance(type, ArrayType):
        element = _outline(type.element)
        if element.width >= _UNLIMITED:
            return element
        return _Node(8 * type.size or _UNLIMITED, element)
    if isinstance(type, RecordType):
        fields = tuple(
            (8 * field.offset, _outline(field.type)._replace(name=field.name))
            for field in type.fields
            if not field.bits
        )
        open_ended = any(node.width >= _UNLIMITED for _, node in fields)
        return _Node(_UNLIMITED if open_ended else max(8 * type.size, 8), None, fields)
    slot = stored_slot(type) if isinstance(type, IntType | FloatType | PointerType) else BYTE
    return _Node(slot.width, slot=slot)


class Layout:
    """There is one object for each outline, so layouts compare by identity.

    `field_names` gives, by position, the scalar fields that lie in no array but the outermost.
    """

    def __init__(self, root: _Node) -> None:
        self._root = root
        self._single: dict[tuple[int, Slot], Places] = {}
        self.field_names = _field_names(
            root.element if root.width >= _UNLIMITED and root.element else root, 0
        )

    def repeated(self, size: int | None) -> Layout:
        """The layout of `size` bytes, or of any number, filled with objects of this layout.

        All arrays of one element get one layout, so that it survives a change of size.
        """
        if self._root.width >= (_UNLIMITED if size is None else 8 * size):
            return self
        return _layout(_Node(_UNLIMITED, self._root))

    def as_array(self) -> Layout:
        """One layout for any number of objects of this one, and one for all kinds of bytes."""
        element = self._root.element or self._root
        return UNTYPED if element.width == 8 else self.repeated(None)

    def tiles(self, start: int, end: int) -> list[Places]:
        """Scalars that cover the bytes `start..end` exactly once each, typed where the layout can tell."""
        root = self._root if 8 * end <= self._root.width else _Node(_UNLIMITED, self._root)
        return _tiles(root, 8 * start, 8 * end)

    def fold_one(self, position: int, slot: Slot) -> Places:
        track = self._single.get((position, slot))
        if track is None:
            if len(self._single) > 4096:
                self._single.clear()
            track = self._single[position, slot] = self.fold(Places(position, (), slot))
        return track

    def fold(self, places: Places) -> Places:
        """All the places that are like these: the same field of every element."""
        slot = places.slot
        node, base, first, rest = self._root, 0, places.first, places.dimensions
        if places.end > node.width:
            node = _Node(_UNLIMITED, node.element or node)
        folded: Dimensions = ()
        while True:
            if node.element is not None:
                stride = node.element.width
                inner = tuple([dimension for dimension in rest if dimension[0] % stride])
                if first % stride + reach(inner) + slot.width > stride:
                    whole = stride if slot.width <= stride else slot.width
                    return _spread(base, node.width, first, ((whole, 1), *rest), folded, slot)
                if node.width > stride:
                    folded += ((stride, -(-node.width // stride)),)
                node, first, rest = node.element, first % stride, inner
                continue
            end = first + reach(rest) + slot.width
            member = _member(node, first, end, slot)
            if member is None:
                if rest and not _is_padding(node, first, end):
                    return _spread(base, node.width, first, rest, folded, slot)
                return Places(base + first, folded + rest, slot)
            base, first, node = base + member[0], first - member[0], member[1]


def _field_names(node: _Node, base: int) -> dict[int, str]:
    names: dict[int, str] = {}
    for at, field in node.fields:
        names.update(_field_names(field, base + at) if field.slot is None else {base + at: field.name})
    return names


def _bytes(start: int, end: int) -> list[Places]:
    count = (end - start) // 8
    return [Places(start, ((8, count),) if count > 1 else (), BYTE)] if count > 0 else []


def _tiles(node: _Node, start: int, end: int) -> list[Places]:
    if node.slot is not None and (start, end) == (0, node.width):
        return [Places(0, (), node.slot)]
    found: list[Places] = []
    if node.element is not None:
        stride = node.element.width
        while start < end:
            base = start - start % stride
            count = max((end - start) // stride, 1) if start == base else 1
            outer = ((stride, count),) if count > 1 else ()
            for tile in _tiles(node.element, start - base, min(end - base, stride)):
                found.append(Places(base + tile.first, outer + tile.dimensions, tile.slot))
            start = base + stride * count
        return found
    for at, field in sorted(node.fields, key=lambda entry: (entry[0], -entry[1].width)):
        low, high = max(start, at), min(end, at + field.width)
        if low < high and (at >= start or not found):
            found += _bytes(start, low)
            found += [tile.moved(at) for tile in _tiles(field, low - at, high - at)]
            start = high
    return found + _bytes(start, end)


def _member(node: _Node, start: int, end: int, slot: Slot) -> tuple[int, _Node] | None:
    holders = [(at, field) for at, field in node.fields if at <= start and end <= at + field.width]
    for holder in holders:
        if (holder[1].element or holder[1]).width == slot.width:
            return holder
    return holders[0] if holders else None


def _is_padding(node: _Node, start: int, end: int) -> bool:
    """Copying a record copies its padding, which must not count as bytes of the fields."""
    return node.slot is None and all(end <= at or at + field.width <= start for at, field in node.fields)


def _spread(base: int, width: int, first: int, rest: Dimensions, outer: Dimensions, slot: Slot) -> Places:
    """Evenly spaced places across an object whose own structure the access does not follow."""
    spacing = gcd(*[stride for stride, _ in rest])
    first %= spacing
    count = max((width - first - slot.width) // spacing + 1, 1)
    return Places(base + first, (*outer, (spacing, count)), slot)


@cache
def _layout(root: _Node) -> Layout:
    return Layout(root)


def layout_of(type: Type) -> Layout:
    return _layout(_outline(type))


UNTYPED = _layout(_Node(_UNLIMITED, _Node(8, slot=BYTE)))
