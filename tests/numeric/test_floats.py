"""Floating-point intervals against the machine's arithmetic, and against rationals for wider types."""

import ctypes
import math
import operator
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boundwise.ir.nodes import Op, Relation
from boundwise.ir.types import FloatType, IntType
from boundwise.numeric import floats
from boundwise.numeric.floats import FloatRange
from boundwise.numeric.interval import Range, point

FLOAT = FloatType("float", 4, 4, 24)
DOUBLE = FloatType("double", 8, 8, 53)
LONG_DOUBLE = FloatType("long double", 16, 16, 64)
INT = IntType("int", 4, 4, -(2**31), 2**31 - 1)
ARITHMETIC = {Op.ADD: operator.add, Op.SUB: operator.sub, Op.MUL: operator.mul, Op.DIV: operator.truediv}
SPECIAL = [0.0, -0.0, 1.0, -1.0, 2.0, math.inf, -math.inf, math.nan]


def rounded(value, type):
    return ctypes.c_float(value).value if type is FLOAT else value


def compute(op, x, y, type):
    if op is Op.DIV and y == 0:
        return math.nan if x == 0 else x * math.copysign(math.inf, y)
    return rounded(ARITHMETIC[op](x, y), type)


def samples(type):
    return st.lists(st.sampled_from(SPECIAL) | st.floats(width=type.size * 8), min_size=1, max_size=4)


def cover(values):
    result = FloatRange(values[0], values[0])
    for value in values:
        result = result.join(FloatRange(value, value))
    return result


typed_pairs = st.sampled_from([FLOAT, DOUBLE]).flatmap(
    lambda t: st.tuples(st.just(t), samples(t), samples(t))
)


@settings(max_examples=500)
@given(typed_pairs)
def test_arithmetic(case):
    type, xs, ys = case
    for op in ARITHMETIC:
        result = floats.float_binary(op, cover(xs), cover(ys), type)
        twice = floats.float_binary(op, cover(xs), cover(xs), type, same=True)
        for x in xs:
            assert twice.contains(compute(op, x, x, type))
            assert all(result.contains(compute(op, x, y, type)) for y in ys)
        if len(xs) == len(ys) == 1 and ys[0] != 0 and math.isfinite(xs[0]) and math.isfinite(ys[0]):
            assert result == cover([compute(op, xs[0], ys[0], type)])


@settings(max_examples=500)
@given(typed_pairs)
def test_comparisons(case):
    type, xs, ys = case
    for relation in Relation:
        for x in xs:
            for y in ys:
                holds = eval(f"x {relation.value} y", {"x": x, "y": y})
                left, right = floats.float_refine(relation, holds, cover(xs), cover(ys), type)
                assert left.contains(x) and right.contains(y)
                assert cover(xs).includes(left) and cover(ys).includes(right)


@pytest.mark.parametrize(("type", "least"), [(FLOAT, 2.0**-149), (DOUBLE, 5e-324), (LONG_DOUBLE, 0.0)])
def test_a_strict_comparison_steps_to_the_next_value(type, least):
    left, _ = floats.float_refine(Relation.GT, True, floats.ANY_FLOAT, FloatRange(0.0, 0.0), type)
    assert left == FloatRange(least, math.inf)


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False).filter(bool), min_size=3, max_size=3))
def test_long_doubles_enclose_the_exact_result(values):
    x, y, z = values
    for first in ARITHMETIC:
        middle = floats.float_binary(first, cover([x]), cover([y]), LONG_DOUBLE)
        for second in ARITHMETIC:
            result = floats.float_binary(second, middle, cover([z]), LONG_DOUBLE)
            exact = ARITHMETIC[second](ARITHMETIC[first](Fraction(x), Fraction(y)), Fraction(z))
            assert result.low <= exact <= result.high


@given(samples(DOUBLE), samples(DOUBLE))
def test_conversions_and_widening(xs, ys):
    integers, fits = floats.float_to_int(cover(xs), INT)
    for x in xs:
        assert floats.float_convert(cover(xs), FLOAT).contains(rounded(x, FLOAT))
        assert cover(xs).negate().contains(-x)
        if math.isfinite(x) and INT.low <= int(x) <= INT.high:
            assert integers.contains(int(x))
        else:
            assert not fits
    wider = cover(xs).widen(cover(ys), [-1.0, 0.0, 1e10])
    assert wider.includes(cover(xs)) and wider.includes(cover(ys))


@given(st.integers(-(2**64), 2**64))
def test_integers_round_once(value):
    assert floats.float_of_int(point(value), DOUBLE) == cover([float(value)])
    wide = floats.float_of_int(point(value), LONG_DOUBLE)
    assert wide.low <= value <= wide.high
    if abs(value) < 2**53:
        assert floats.float_of_int(point(value), FLOAT) == cover([rounded(float(value), FLOAT)])


def test_known_values():
    # Through a double this would round to even, and so down.
    assert floats.float_of_int(point(2**60 + 2**36 + 1), FLOAT).low == 2**60 + 2**37
    assert floats.float_to_int(FloatRange(-0.9, 2147483647.5), INT) == (Range(0, 2**31 - 1), True)
    assert floats.float_binary(Op.MUL, FloatRange(-2, 3), FloatRange(-2, 3), DOUBLE, True) == FloatRange(0, 9)
    assert floats.float_constant(math.inf, exact=False).contains(1.7976931348623157e308)
