"""The memory domain against a concrete array of bytes."""

from hypothesis import given
from hypothesis import strategies as st

from boundwise.ir.target import integer_type
from boundwise.ir.types import ArrayType, Field, RecordType
from boundwise.memory import bulk
from boundwise.memory.block import Block, Fill, Shape, Storage
from boundwise.memory.joining import blend
from boundwise.memory.layout import layout_of
from boundwise.memory.reading import read_among
from boundwise.memory.slots import integer_slot, places_at
from boundwise.memory.state import State
from boundwise.memory.values import Unset
from boundwise.memory.writing import write_among, write_at
from boundwise.numeric.interval import Range
from boundwise.numeric.product import Numbers, Supply

SIZE = 96
CHAR, SHORT, INT = (integer_type(name, size, False) for name, size in (("char", 1), ("short", 2), ("int", 4)))
RECORD = RecordType("r", False, [Field("a", INT, 0), Field("b", ArrayType(SHORT, 3, 6, 2), 4)], 12, 4, True)
TYPES = [ArrayType(element, SIZE // element.size, SIZE, 4) for element in (CHAR, INT, RECORD)]


@st.composite
def offsets(draw, size):
    """A set of offsets at which `size` bytes fit, and one of them."""
    low = draw(st.integers(0, SIZE - size))
    stride = draw(st.sampled_from([1, 2, 4, 12]))
    count = draw(st.integers(0, (SIZE - size - low) // stride)) * draw(st.booleans())
    return Range(low, low + stride * count, stride), low + stride * draw(st.integers(0, count))


def step(draw, state, block, concrete):
    kind = draw(st.sampled_from(["write", "fill", "copy", "join"]))
    size = draw(st.sampled_from([1, 2, 4]) if kind == "write" else st.integers(1, SIZE))
    where, at = draw(offsets(size))
    if kind == "write":
        value, slot = draw(st.sampled_from([0, 1, 200, 256**size - 2])), integer_slot(8 * size)
        concrete[at : at + size] = value.to_bytes(size, "little")
        if where.low == where.high:
            return write_at(state, block, at, slot, value)
        return write_among(state, block, places_at(slot, where), value, None)
    run = bulk.Run(block, 0, state.named(where))
    if kind == "fill":
        byte = draw(st.sampled_from([0, 7]))
        concrete[at : at + size] = [byte] * size
        return bulk.fill(state, run, size, byte, True)
    if kind == "join":
        return blend(state, block, bulk.fill(state, run, size, 3, True), False)
    source, start = draw(offsets(size))
    concrete[at : at + size] = concrete[start : start + size]
    return bulk.copy(state, run, bulk.Run(block, 0, state.named(source)), size, True, None)


@given(st.data(), st.sampled_from(TYPES), st.sampled_from([Fill.ZERO, Fill.UNSET]))
def test_a_read_includes_what_was_written(data, type, fill):
    state = State(Numbers(Supply(0), True), {})
    block = Block(Shape(Storage.STACK, layout_of(type), 4), SIZE, fill)
    concrete = [0 if fill == Fill.ZERO else None] * SIZE
    for _ in range(data.draw(st.integers(1, 6))):
        block = step(data.draw, state, block, concrete)
    for size in (1, 2, 4):
        where, at = data.draw(offsets(size))
        found = read_among(state, block, places_at(integer_slot(8 * size), where), where.high + size)
        if None in concrete[at : at + size]:
            assert isinstance(found, Unset)
        else:
            value = found.value if isinstance(found, Unset) else found
            assert state.numbers.range_of(value).contains(
                int.from_bytes(bytes(concrete[at : at + size]), "little")
            )
