"""Concrete memory: objects as bytes, and pointers that remember which object they came from."""

from __future__ import annotations

from bisect import bisect_right
from enum import Enum

from boundwise.ir.checks import Kind
from boundwise.ir.reference.outcome import Ending, Stop, Trap, unsupported
from boundwise.ir.target import Target

LARGEST_OBJECT = 1 << 27
UNSET = b"\xff"


class Storage(Enum):
    STATIC = "static"
    STACK = "stack"
    HEAP = "heap"
    FUNCTION = "function"
    NONE = "none"


class Block:
    """One object. A set bit of `unset` marks an uninitialised bit of `data`.

    `reach` is the size while the object lives and -1 after, so that one comparison tests both.
    `pointers` keeps the origin of the pointers stored in `data`, by offset.
    """

    __slots__ = (
        "address", "align", "data", "name", "pointers", "reach", "readonly", "size", "storage", "unset",
    )  # fmt: skip

    def __init__(self, storage: Storage, size: int, align: int, name: str = "", zeroed: bool = False) -> None:
        if size > LARGEST_OBJECT:
            raise Stop(Ending.LIMIT, f"an object of {size} bytes")
        self.storage = storage
        self.size = size
        self.reach = size
        self.align = align
        self.name = name
        self.readonly = False
        self.data = bytearray(size)
        self.unset = bytearray(size) if zeroed else bytearray(UNSET * size)
        self.pointers: dict[int, Pointer] = {}
        self.address: int | None = None

    def forget(self) -> None:
        self.unset[:] = UNSET * self.size


Window = tuple[int, int, tuple[int, int] | None]
"""The offsets that a pointer may reach, and those of the innermost struct field among its arrays."""

Pointer = tuple[Block, int, Window | None]


def _nowhere(name: str) -> Block:
    block = Block(Storage.NONE, 0, 1, name)
    block.address = 0
    block.reach = -1
    return block


NOTHING = _nowhere("null")
DEVICE = _nowhere("an address that belongs to no object")
NULL: Pointer = (NOTHING, 0, None)


def advance(pointer: Pointer, distance: int) -> Pointer:
    return (pointer[0], pointer[1] + distance, pointer[2])


def without_rows(pointer: Pointer) -> Pointer:
    """The pointer as the C library sees it: free to cross rows, but not to leave a field."""
    block, offset, window = pointer
    if window is None:
        return pointer
    field = window[2]
    return (block, offset, None if field is None else (*field, field))


def narrow(pointer: Pointer, size: int, row: bool) -> Pointer:
    block, offset, window = pointer
    end = offset + size
    if window is not None and not (window[0] <= offset and end <= window[1]):
        raise Trap(Kind.OUT_OF_BOUNDS)
    outer_field = None if window is None else window[2]
    return (block, offset, (offset, end, outer_field if row else (offset, end)))


def room(pointer: Pointer) -> int:
    """How many bytes may be accessed from the pointer on."""
    block, offset, window = pointer
    low, high = (0, block.reach) if window is None else (max(window[0], 0), min(window[1], block.reach))
    return high - offset if low <= offset <= high else 0


class Memory:
    """Addresses, checked accesses to runs of bytes, and the count of live heap and stack bytes."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.heap = self.peak_heap = 0
        self.stack = self.peak_stack = 0
        self._mask = (1 << 8 * target.pointer_size) - 1
        self._free_address = 1 << (5 * target.pointer_size)
        self._starts: list[int] = []
        self._placed: list[Block] = []

    def address(self, pointer: Pointer) -> int:
        block = pointer[0]
        start = block.address
        return ((self._place(block) if start is None else start) + pointer[1]) & self._mask

    def _place(self, block: Block) -> int:
        # An odd multiple of the alignment, so that no access is aligned by luck.
        start = (self._free_address // block.align + 1 | 1) * block.align
        self._free_address = start + block.size + 16
        if self._free_address > self._mask:
            raise Stop(Ending.LIMIT, "the address space is used up")
        block.address = start
        self._starts.append(start)
        self._placed.append(block)
        return start

    def pointer_to(self, address: int) -> Pointer:
        address &= self._mask
        if address == 0:
            return NULL
        index = bisect_right(self._starts, address) - 1
        if index >= 0 and address - self._starts[index] <= self._placed[index].size:
            return (self._placed[index], address - self._starts[index], None)
        return (DEVICE, address, None)

    def equal(self, left: Pointer, right: Pointer) -> bool:
        if left[0] is right[0]:
            return left[1] == right[1]
        both_numbers = left[0].storage is Storage.NONE and right[0].storage is Storage.NONE
        return both_numbers and self.address(left) == self.address(right)

    def orderable(self, pointer: Pointer) -> Pointer:
        """Raises a trap if the pointer is so far from its object that its address wraps around."""
        if pointer[0].storage is not Storage.NONE and 4 * abs(pointer[1]) >= 3 * (self._mask + 1):
            raise Trap(Kind.INVALID_POINTER_OPERATION)
        return pointer

    def check(self, pointer: Pointer, size: int, align: int = 1, writing: bool = False) -> None:
        """Raises a trap that names each way in which the access fails."""
        block = pointer[0]
        if block is NOTHING:
            raise Trap(Kind.NULL_DEREFERENCE)
        if block is DEVICE:
            raise unsupported(f"an access to {block.name}")
        if block.reach < 0:
            raise Trap(Kind.DANGLING_POINTER)
        kinds = []
        if room(pointer) < size:
            kinds.append(Kind.OUT_OF_BOUNDS)
        if align > 1 and self.address(pointer) % align:
            kinds.append(Kind.MISALIGNED)
        if writing and block.readonly:
            kinds.append(Kind.READONLY_WRITE)
        if kinds:
            raise Trap(*kinds)

    def read(self, pointer: Pointer, size: int) -> bytes:
        self.check(pointer, size)
        block, offset, _ = pointer
        if block.unset.count(0, offset, offset + size) != size:
            raise Trap(Kind.UNINITIALIZED)
        return bytes(block.data[offset : offset + size])

    def write(self, pointer: Pointer, data: bytes) -> None:
        size = len(data)
        self.check(pointer, size, writing=True)
        block, offset, _ = pointer
        block.data[offset : offset + size] = data
        block.unset[offset : offset + size] = bytes(size)

    def string(self, pointer: Pointer, limit: int | None = None, end: int = 0) -> bytes:
        """The bytes before the first `end`, reading no more than `limit`."""
        self.check(pointer, 0)
        block, offset, _ = pointer
        available = room(pointer) if limit is None else min(room(pointer), limit)
        found = block.data.find(end, offset, offset + available)
        if found >= 0:
            length = found - offset + 1
        elif available == limit:
            return self.read(pointer, available)
        else:
            length = available + 1
        seen = min(length, available)
        if block.unset.count(0, offset, offset + seen) != seen:
            # What lies in those bytes decides whether the search would also have left the object.
            raise Trap(Kind.UNINITIALIZED, Kind.OUT_OF_BOUNDS)
        return self.read(pointer, length)[:-1]

    def allocate(self, size: int, align: int, zeroed: bool = False) -> Pointer:
        block = Block(Storage.HEAP, size, align, zeroed=zeroed)
        self.heap += size
        self.peak_heap = max(self.peak_heap, self.heap)
        return (block, 0, None)

    def release(self, pointer: Pointer) -> None:
        block, offset, _ = pointer
        if block.storage is not Storage.HEAP or offset != 0:
            raise Trap(Kind.INVALID_FREE)
        if block.reach < 0:
            raise Trap(Kind.INVALID_FREE, Kind.DANGLING_POINTER)
        block.reach = -1
        self.heap -= block.size

    def grow_stack(self, size: int) -> None:
        self.stack += size
        if self.stack > self.peak_stack:
            self.peak_stack = self.stack


def transfer(target: Pointer, source: Pointer, size: int) -> None:
    """Copies bytes with their state, unchecked. The two ranges may overlap."""
    into, start, _ = target
    out_of, first, _ = source
    moved = [(at - first + start, out_of.pointers[at]) for at in _pointer_offsets(out_of, first, size)]
    for at in _pointer_offsets(into, start, size):
        del into.pointers[at]
    into.pointers.update(moved)
    into.data[start : start + size] = out_of.data[first : first + size]
    into.unset[start : start + size] = out_of.unset[first : first + size]


def _pointer_offsets(block: Block, start: int, size: int) -> list[int]:
    if len(block.pointers) < size:
        return [at for at in block.pointers if start <= at < start + size]
    return [at for at in range(start, start + size) if at in block.pointers]


def static_bytes(data: bytes, name: str = "", align: int = 1) -> Pointer:
    block = Block(Storage.STATIC, len(data), align, name, zeroed=True)
    block.data[:] = data
    return (block, 0, None)


def check_device(pointer: Pointer, align: int) -> None:
    if pointer[1] % align:
        raise Trap(Kind.MISALIGNED)
