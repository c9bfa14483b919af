"""Loads and stores of one scalar, specialised for its type."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from boundwise.ir.checks import Kind
from boundwise.ir.reference.arithmetic import float_layout
from boundwise.ir.reference.outcome import Trap, unsupported
from boundwise.ir.reference.storage import Block, Memory, Pointer
from boundwise.ir.types import Bits, FloatType, IntType, PointerType, Scalar

Value = Any
"""An int, a float or a Pointer, as the IR type says."""

Loader = Callable[[Pointer], Value]
Storer = Callable[[Pointer, Value], None]


def loader(memory: Memory, type: Scalar, align: int = 1, bits: Bits | None = None) -> Loader:
    size = type.size if bits is None else bits.size
    decode = _decoder(memory, type, bits)
    needed = (1 << 8 * size) - 1 if bits is None else _mask(bits)
    all_set = bytes(size)

    def load(pointer: Pointer) -> Value:
        block, offset, window = pointer
        end = offset + size
        if (
            offset < 0
            or end > block.reach
            or offset % align
            or block.align < align
            or (window is not None and (offset < window[0] or end > window[1]))
        ):
            memory.check(pointer, size, align)
        unset = block.unset[offset:end]
        if unset != all_set and int.from_bytes(unset, "little") & needed:
            raise Trap(Kind.UNINITIALIZED)
        return decode(block, offset, end)

    return load


def _mask(bits: Bits) -> int:
    return ((1 << bits.width) - 1) << bits.shift


def _decoder(memory: Memory, type: Scalar, bits: Bits | None) -> Callable[[Block, int, int], Value]:
    if isinstance(type, FloatType):
        unpack = float_layout(type).unpack_from
        return lambda block, offset, end: unpack(block.data, offset)[0]
    if isinstance(type, IntType):
        return _integer_decoder(type) if bits is None else _bit_field_decoder(type, bits)

    def decode_pointer(block: Block, offset: int, end: int) -> Pointer:
        address = int.from_bytes(block.data[offset:end], "little")
        stored = block.pointers.get(offset)
        if stored is not None and memory.address(stored) == address:
            return stored
        return memory.pointer_to(address)

    return decode_pointer


def _integer_decoder(type: IntType) -> Callable[[Block, int, int], int]:
    signed, high = type.signed, type.high

    def decode(block: Block, offset: int, end: int) -> int:
        value = int.from_bytes(block.data[offset:end], "little", signed=signed)
        if value > high:
            raise unsupported(f"bytes that are no value of type {type.name}")
        return value

    return decode


def _bit_field_decoder(type: IntType, bits: Bits) -> Callable[[Block, int, int], int]:
    mask = _mask(bits)
    sign = 1 << (bits.width - 1) if type.signed else 0

    def decode(block: Block, offset: int, end: int) -> int:
        return (((int.from_bytes(block.data[offset:end], "little") & mask) >> bits.shift) ^ sign) - sign

    return decode


def storer(
    memory: Memory, type: Scalar, align: int = 1, bits: Bits | None = None, initial: bool = False
) -> Storer:
    size = type.size if bits is None else bits.size
    encode = _encoder(memory, type) if bits is None else _bit_field_encoder(bits)

    def store(pointer: Pointer, value: Value) -> None:
        block, offset, window = pointer
        end = offset + size
        if (
            block.readonly
            or offset < 0
            or end > block.reach
            or offset % align
            or block.align < align
            or (window is not None and (offset < window[0] or end > window[1]))
        ):
            memory.check(pointer, size, align, writing=not initial)
        encode(block, offset, end, value)

    return store


def _encoder(memory: Memory, type: Scalar) -> Callable[[Block, int, int, Value], None]:
    size = type.size
    all_set = bytes(size)
    mask = (1 << 8 * size) - 1
    layout = float_layout(type) if isinstance(type, FloatType) else None
    is_pointer = isinstance(type, PointerType)

    def encode(block: Block, offset: int, end: int, value: Value) -> None:
        if is_pointer:
            block.pointers[offset] = value
            value = memory.address(value)
        block.data[offset:end] = (
            (value & mask).to_bytes(size, "little") if layout is None else layout.pack(value)
        )
        block.unset[offset:end] = all_set

    return encode


def _bit_field_encoder(bits: Bits) -> Callable[[Block, int, int, Value], None]:
    mask = _mask(bits)

    def encode(block: Block, offset: int, end: int, value: int) -> None:
        for array, field in ((block.data, (value << bits.shift) & mask), (block.unset, 0)):
            others = int.from_bytes(array[offset:end], "little") & ~mask
            array[offset:end] = (others | field).to_bytes(bits.size, "little")

    return encode
