"""Contracts of <math.h>. Results that a library may round badly are widened a little."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from functools import partial

from boundwise.ir.types import FloatType, IntType
from boundwise.libc.call import Call, Model
from boundwise.libc.clauses import contract, each, writes
from boundwise.libc.signatures import is_real_for
from boundwise.numeric.floats import ANY_FLOAT, FloatRange, float_convert, float_to_int

Bound = Callable[[Call], FloatRange]

_INFINITY = math.inf
_SLACK = 1e-5
"""Far more than the error of any usable library, also in single precision."""
_PI = 3.1416


def _is_finite(values: FloatRange) -> bool:
    return not values.nan and values.low > -_INFINITY and values.high < _INFINITY


def _loosened(low: float, high: float, nan: bool) -> FloatRange:
    below = low if math.isinf(low) else low - abs(low) * _SLACK - 1e-37
    above = high if math.isinf(high) else high + abs(high) * _SLACK + 1e-37
    return FloatRange(max(below, 0.0) if low >= 0 else below, above, nan)


def _at(function: Callable[[float], float], x: float, beyond: float) -> float:
    try:
        return function(x)
    except (OverflowError, ValueError):
        return beyond


def _increasing(function: Callable[[float], float], least: float = -_INFINITY) -> Bound:
    """A function that grows with its argument, and is NaN below `least`."""

    def bound(call: Call) -> FloatRange:
        x = call.real(0)
        if x.low > x.high or x.high < least:
            return FloatRange(1.0, 0.0, True)
        low, high = _at(function, max(x.low, least), -_INFINITY), _at(function, x.high, _INFINITY)
        return _loosened(low, high, x.nan or x.low < least)

    return bound


def _rounding(down: bool, up: bool) -> Bound:
    def bound(call: Call) -> FloatRange:
        x = call.real(0)
        if x.low > x.high:
            return x
        low = x.low if abs(x.low) >= 2.0**52 else float(math.floor(x.low) if down else math.ceil(x.low))
        high = x.high if abs(x.high) >= 2.0**52 else float(math.ceil(x.high) if up else math.floor(x.high))
        return FloatRange(low, high, x.nan)

    return bound


def _within(low: float, high: float, domain: float = _INFINITY) -> Bound:
    """A bounded function, which is NaN for infinities and outside `-domain..domain`."""

    def bound(call: Call) -> FloatRange:
        inputs = [call.real(index) for index, type in enumerate(call.types) if isinstance(type, FloatType)]
        return FloatRange(
            low, high, not all(_is_finite(x) and -domain <= x.low and x.high <= domain for x in inputs)
        )

    return bound


def _absolute(call: Call) -> FloatRange:
    x = call.real(0)
    return x if x.low > x.high else FloatRange(max(x.low, -x.high, 0.0), max(-x.low, x.high), x.nan)


def _extreme(pick: Callable[[float, float], float]) -> Bound:
    def bound(call: Call) -> FloatRange:
        x, y = call.real(0), call.real(1)
        both = (
            [FloatRange(pick(x.low, y.low), pick(x.high, y.high))]
            if x.low <= x.high and y.low <= y.high
            else []
        )
        # With one NaN the result is the other argument.
        cases = both + [
            FloatRange(one.low, one.high, one.nan) for one, other in ((x, y), (y, x)) if other.nan
        ]
        result = cases[0]
        for case in cases[1:]:
            result = result.join(case)
        return FloatRange(result.low, result.high, x.nan and y.nan)

    return bound


def _remainder(call: Call) -> FloatRange:
    x, y = call.real(0), call.real(1)
    if x.low > x.high or y.low > y.high:
        return ANY_FLOAT
    most = max(-y.low, y.high)
    nan = not _is_finite(x) or y.nan or y.low <= 0 <= y.high
    return FloatRange(min(max(x.low, -most), 0.0), max(min(x.high, most), 0.0), nan)


def _power(call: Call) -> FloatRange:
    x, y = call.real(0), call.real(1)
    if not (_is_finite(x) and _is_finite(y)) or x.low > x.high or y.low > y.high or x.low <= 0:
        return ANY_FLOAT
    corners = [
        _at(partial(pow, base), power, _INFINITY) for base in (x.low, x.high) for power in (y.low, y.high)
    ]
    # What overflows here may still fit a long double.
    return _loosened(min(*corners, sys.float_info.max), max(corners), False)


def _real(bound: Bound) -> Model:
    def apply(call: Call) -> None:
        if isinstance(call.result_type, FloatType):
            call.result = float_convert(bound(call), call.result_type)

    return apply


def _rounded_integer(call: Call) -> None:
    if isinstance(call.result_type, IntType):
        values, always = float_to_int(_rounding(True, True)(call), call.result_type)
        if always and values is not None:
            call.result = values


def _forget_if_mistyped(suffix: str, call: Call) -> None:
    """With no prototype, `sqrtf` is passed a double, whose bits it reads as a float."""
    types = [type for type in (*call.types, call.result_type) if isinstance(type, FloatType)]
    if not all(is_real_for(suffix, type, call.target) for type in types):
        call.result = None


def _family(names: str, *clauses: Model) -> dict[str, Model]:
    return {
        name + suffix: contract(*clauses, partial(_forget_if_mistyped, suffix))
        for name in names.split()
        for suffix in ("", "f", "l")
    }


MATHS: dict[str, Model] = {
    **_family("sqrt", _real(_increasing(math.sqrt, 0.0))),
    **_family("exp", _real(_increasing(math.exp))),
    **_family("log", _real(_increasing(math.log, 0.0))),
    **_family("log2", _real(_increasing(math.log2, 0.0))),
    **_family("log10", _real(_increasing(math.log10, 0.0))),
    **_family("atan", _real(_increasing(math.atan))),
    **_family("sin cos tanh erf", _real(_within(-1.0, 1.0))),
    **_family("asin", _real(_within(-_PI / 2, _PI / 2, 1.0))),
    **_family("acos", _real(_within(0.0, _PI, 1.0))),
    **_family("atan2", _real(_within(-_PI, _PI))),
    **_family("fabs", _real(_absolute)),
    **_family("floor", _real(_rounding(True, False))),
    **_family("ceil", _real(_rounding(False, True))),
    **_family("round trunc rint nearbyint", _real(_rounding(True, True))),
    **_family("lround llround lrint llrint", _rounded_integer),
    **_family("fmin", _real(_extreme(min))),
    **_family("fmax", _real(_extreme(max))),
    **_family("fmod", _real(_remainder)),
    **_family("pow", _real(_power)),
    **_family("frexp modf", writes(1)),
    **_family("sincos", writes(1), writes(2)),
    **_family("tan sinh cosh asinh acosh atanh exp2 expm1 log1p logb ilogb cbrt hypot erfc lgamma tgamma"),
    **_family(
        "ldexp scalbn copysign nextafter remainder fdim fma nan __builtin_signbit __signbit __fpclassify"
    ),
    **_family("__isnan __isinf __finite isnan isinf finite __builtin_fpclassify __builtin_powi"),
    **each("drand48", _real(lambda call: FloatRange(0.0, 1.0))),
}
