"""Every operation on ranges against the sets of integers that they stand for."""

import operator

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boundwise.numeric import bitwise, division
from boundwise.numeric.interval import Range, point


def ranges(least=-70, most=70, widest_stride=9):
    lows, strides = st.integers(least, most), st.integers(1, widest_stride)
    return st.builds(
        lambda low, count, step: Range(low, low + count * step, step), lows, st.integers(0, 14), strides
    )


def members(values):
    return set(range(values.low, values.high + 1, values.stride or 1))


def c_quotient(a, b):
    return int(a / b)


def test_the_constructor_normalises():
    assert Range(1, 10, 4) == Range(1, 9, 4)
    assert Range(3, 5, 4) == Range(3, 3) == point(3)
    assert point(3).stride == 0
    with pytest.raises(ValueError, match="empty range"):
        Range(1, 0)


@settings(max_examples=400)
@given(ranges(), ranges())
def test_lattice(a, b):
    assert members(a.join(b)) >= members(a) | members(b)
    assert (members(a.meet(b)) if a.meet(b) else set()) == members(a) & members(b)
    assert a.includes(b) == (members(a) >= members(b))
    assert a.contains(b.low) == (b.low in members(a))
    clipped = a.clip(b.low, b.high)
    assert (members(clipped) if clipped else set()) == {x for x in members(a) if b.low <= x <= b.high}


@given(ranges(), ranges(), st.lists(st.integers(-300, 300)).map(sorted))
def test_widening_includes_both_and_keeps_to_the_limit(a, b, thresholds):
    limit = Range(-200, 250)
    wider = a.widen(b, thresholds, limit)
    assert wider.includes(a) and wider.includes(b) and limit.includes(wider)
    assert wider.high == a.high or any(0 <= stop - wider.high < wider.stride for stop in [*thresholds, 250])


@pytest.mark.parametrize(
    ("abstract", "concrete"),
    [
        (Range.add, operator.add),
        (Range.multiply, operator.mul),
        (bitwise.bit_and, operator.and_),
        (bitwise.bit_or, operator.or_),
        (bitwise.bit_xor, operator.xor),
    ],
)
@settings(max_examples=300)
@given(a=ranges(), b=ranges(), dense=st.booleans())
def test_operations_are_sound_and_tight_on_intervals(abstract, concrete, a, b, dense):
    if dense:
        a, b = Range(a.low, a.high), Range(b.low, b.high)
    results = {concrete(x, y) for x in members(a) for y in members(b)}
    found = abstract(a, b)
    assert all(map(found.contains, results))
    assert not dense or (found.low, found.high) == (min(results), max(results))


@settings(max_examples=400)
@given(ranges(), ranges(-12, 12))
def test_division(a, b):
    quotient, remainder = division.quotient(a, b), division.remainder(a, b)
    for x in members(a):
        for y in members(b) - {0}:
            assert quotient.contains(c_quotient(x, y))
            assert remainder.contains(x - y * c_quotient(x, y))


@given(ranges(), ranges(0, 5, 2))
def test_shifts(a, count):
    for x in members(a):
        for y in members(count):
            assert bitwise.shift_left(a, count).contains(x << y)
            assert bitwise.shift_right(a, count).contains(x >> y)


@given(ranges(), st.integers(-5, 5), st.sampled_from([(0, 15), (-8, 7), (0, 1), (0, 9), (-128, 127)]))
def test_unary_operations(a, k, limits):
    low, high = limits
    assert members(a.negate()) == {-x for x in members(a)}
    assert members(a.scale(k)) == {k * x for x in members(a)}
    assert members(a.shift(k)) == {k + x for x in members(a)}
    assert a.square().low >= 0 and all(a.square().contains(x * x) for x in members(a))
    wrapped = members(a.wrap(low, high))
    assert set(range(low, high + 1)) >= wrapped >= {(x - low) % (high - low + 1) + low for x in members(a)}


def test_an_end_past_the_limit_does_not_creep():
    limit = Range(0, 100)
    assert Range(0, 100).widen(Range(0, 101), [], limit) == Range(0, 101)
    assert Range(-1, 101).widen(Range(-2, 102), [], limit) == Range(-(2**32), 2**32)


def test_masks_give_congruences():
    assert bitwise.bit_and(Range(0, 1000), point(~7)) == Range(0, 1000, 8)
    assert bitwise.bit_or(Range(0, 100), point(1)) == Range(1, 101, 2)
