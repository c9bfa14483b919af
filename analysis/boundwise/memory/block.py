"""A block: one object in memory, or several alike. Blocks are immutable and shared between states."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from boundwise.memory.layout import Layout
from boundwise.memory.slots import Places, Slot
from boundwise.memory.values import Number, Plain, Rewrite, Unset, Value, collect_symbols, pointer_in
from boundwise.numeric.linear import Symbol

LARGEST_OBJECT = 1 << 62
"""On 64-bit targets, programs run in the lower part of the address space."""


class Storage(IntEnum):
    STATIC = 0
    STACK = 1
    HEAP = 2
    CALLER = 3
    """Memory that the unseen caller of an entry provides."""
    VARIABLE_STACK = 4
    """A variable-length array, or memory from `alloca`."""
    MIXED = 5


class Fill(IntEnum):
    """What the bytes hold that nothing has written."""

    ZERO = 0
    UNKNOWN = 1
    UNSET = 2
    UNKNOWN_OR_UNSET = 3


class Shape(NamedTuple):
    """A `multiple` block stands for any number of objects, so that no write replaces its contents.

    A `shared` one may be written by another thread or a handler at any time. Some object of a
    `released` one may have been freed, and some object of a `partly_readonly` one is const.
    Unknown code has been given a `handed` one, and may call any function that is stored in it.
    In a block of `strings`, each pointer's window is the size of its own string, whose last byte is zero
    for as long as the block's text has an end.
    `holders` names the non-static variables of a module that it has made to lead to the block.
    Such a variable's own block has its block name among them.
    """

    storage: Storage
    layout: Layout
    align: int
    readonly: bool = False
    multiple: bool = False
    shared: bool = False
    released: bool = False
    strings: bool = False
    partly_readonly: bool = False
    handed: bool = False
    holders: frozenset[str] = frozenset()


Cell = tuple[Slot, Value]


class Track(NamedTuple):
    """What was written to a set of places. Those that start below byte `filled` have all been written."""

    value: Value | None
    filled: Number


class Text(NamedTuple):
    """From where the string starts up to byte `nonzero` there is no zero byte. Byte `nul` is zero."""

    nonzero: Number
    nul: Number | None


class Block:
    """The bits of a cell hold its value. Cells are keyed by position and never overlap.

    Any other bit is part of a value of some track that overlaps it, or of the fill, unless a track
    says that it has been written. `texts` are keyed by the byte at which they start.
    `absent` is 1 in the executions where the allocation failed. Unless it is 0, the block may not exist,
    and then its forms mean nothing and may exceed their types. `address` is known once the program has
    turned a pointer to the block into an integer.
    """

    __slots__ = (
        "_hash",
        "_references",
        "_symbols",
        "absent",
        "address",
        "cells",
        "fill",
        "reads",
        "shape",
        "size",
        "texts",
        "tracks",
    )

    def __init__(
        self,
        shape: Shape,
        size: Number,
        fill: Fill,
        cells: dict[int, Cell] | None = None,
        tracks: dict[Places, Track] | None = None,
        texts: dict[int, Text] | None = None,
        absent: Number = 0,
        address: Number | None = None,
    ) -> None:
        self.shape = shape
        self.size = size
        self.fill = fill
        self.cells = {} if cells is None else cells
        self.tracks = {} if tracks is None else tracks
        self.texts = {} if texts is None else texts
        self.absent = absent
        self.address = address
        self.reads: dict[Places, tuple[Plain, bool]] | None = None
        self._hash: int | None = None
        self._symbols: dict[Symbol, None] | None = None
        self._references: dict[str, None] | None = None

    def holding(self, cells: dict[int, Cell], tracks: dict[Places, Track], texts: dict[int, Text]) -> Block:
        return Block(self.shape, self.size, self.fill, cells, tracks, texts, self.absent, self.address)

    def shaped(self, shape: Shape) -> Block:
        return Block(
            shape, self.size, self.fill, self.cells, self.tracks, self.texts, self.absent, self.address
        )

    def placed(self, absent: Number, address: Number | None) -> Block:
        return Block(self.shape, self.size, self.fill, self.cells, self.tracks, self.texts, absent, address)

    def refilled(self, fill: Fill) -> Block:
        return Block(self.shape, self.size, fill, absent=self.absent, address=self.address)

    def holds_unset(self) -> bool:
        """Whether some cell or track may be uninitialised."""
        return any(isinstance(value, Unset) for _, value in self.cells.values()) or any(
            isinstance(track.value, Unset) for track in self.tracks.values()
        )

    def overwritten(self) -> Block:
        """The block once any of its bytes may have been written. What was uninitialised may still be."""
        if self.fill < Fill.UNSET and not self.holds_unset():
            is_unknown = self.fill == Fill.UNKNOWN and not (self.cells or self.tracks or self.texts)
            return self if is_unknown else self.refilled(Fill.UNKNOWN)
        cells = {at: (slot, _unknown(slot, value)) for at, (slot, value) in self.cells.items()}
        tracks = {
            places: Track(_unknown(places.slot, value), filled)
            for places, (value, filled) in self.tracks.items()
        }
        return Block(
            self.shape,
            self.size,
            join_fills(self.fill, Fill.UNKNOWN),
            cells,
            tracks,
            None,
            self.absent,
            self.address,
        )

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Block)
            and (self.shape, self.size, self.fill, self.absent, self.address)
            == (other.shape, other.size, other.fill, other.absent, other.address)
            and self.cells == other.cells
            and self.tracks == other.tracks
            and self.texts == other.texts
        )

    def __hash__(self) -> int:
        if self._hash is None:
            contents = (frozenset(self.cells.items()), frozenset(self.tracks.items()))
            self._hash = hash((self.shape, self.size, self.fill, contents))
        return self._hash

    def __repr__(self) -> str:
        return f"Block({self.size}, {self.fill.name}, {self.cells}, {self.tracks}, {self.texts})"

    def ordered_tracks(self) -> list[tuple[Places, Track]]:
        """Equal blocks must behave alike, in whatever order they were written."""
        return sorted(self.tracks.items(), key=lambda item: track_order(item[0]))

    def _scan(self) -> None:
        symbols: dict[Symbol, None] = {}
        references: dict[str, None] = {}
        values: list[Value | None] = [self.size, self.absent, self.address]
        cells = self.cells
        values += [cells[position][1] for position in sorted(cells)]
        for _, track in self.ordered_tracks():
            values += track
        for start in sorted(self.texts):
            values += self.texts[start]
        for value in values:
            if not isinstance(value, int):
                collect_symbols(value, symbols)
                pointer = pointer_in(value)
                if pointer is not None:
                    references.update(dict.fromkeys(pointer.targets))
        self._symbols, self._references = symbols, references

    def symbols(self) -> dict[Symbol, None]:
        if self._symbols is None:
            self._scan()
        assert self._symbols is not None
        return self._symbols

    def references(self) -> dict[str, None]:
        """The targets of the pointers that the block holds."""
        if self._references is None:
            self._scan()
        assert self._references is not None
        return self._references

    def rewritten(self, rewrite: Rewrite) -> Block:
        number, value = rewrite.number, rewrite.value
        cells = {
            position: cell if isinstance(cell[1], int) else (cell[0], value(cell[1]))
            for position, cell in sorted(self.cells.items())
        }
        tracks = {
            places: Track(None if track.value is None else value(track.value), number(track.filled))
            for places, track in self.ordered_tracks()
        }
        texts = {
            start: Text(number(text.nonzero), None if text.nul is None else number(text.nul))
            for start, text in sorted(self.texts.items())
        }
        address = None if self.address is None else number(self.address)
        return Block(
            self.shape, number(self.size), self.fill, cells, tracks, texts, number(self.absent), address
        )


def _unknown(slot: Slot, old: Value | None) -> Value:
    return Unset(slot.anything) if isinstance(old, Unset) else slot.anything


def track_order(places: Places) -> tuple[object, ...]:
    slot = places.slot
    kind = slot.integers.low if slot.integers else 1 if slot.real else 2
    return (places.first, places.dimensions, slot.width, kind)


def join_fills(left: Fill, right: Fill) -> Fill:
    if left == right:
        return left
    return Fill.UNKNOWN if max(left, right) == Fill.UNKNOWN else Fill.UNKNOWN_OR_UNSET
