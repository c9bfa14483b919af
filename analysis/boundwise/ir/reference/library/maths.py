"""<math.h>. The host's own library computes the values, so special cases come out as in C."""

from __future__ import annotations

import ctypes
import ctypes.util
import math
from functools import cache
from typing import Any

from boundwise.ir.checks import Kind
from boundwise.ir.reference.arithmetic import DOUBLE_PRECISION
from boundwise.ir.reference.library.models import Context, Models
from boundwise.ir.reference.outcome import Trap
from boundwise.ir.reference.scalars import Value
from boundwise.ir.reference.storage import Pointer
from boundwise.ir.types import FloatType, IntType, Type

MODELS = Models()

_COMPUTED = """
    acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 expm1 fabs fdim
    floor fma fmax fmin fmod hypot ldexp lgamma llrint llround log log10 log1p log2 logb lrint lround
    nearbyint nextafter pow remainder rint round scalbn sin sinh sqrt tan tanh tgamma trunc
"""
_SUFFIXES = ("", "f", "l")


@cache
def _host_library() -> ctypes.CDLL:
    return ctypes.CDLL(ctypes.util.find_library("m") or "ucrtbase")


def _host_type(type: Type) -> Any:
    if isinstance(type, FloatType):
        return ctypes.c_float if type.size == 4 else ctypes.c_double
    if isinstance(type, IntType):
        return ctypes.c_int64 if type.size == 8 else ctypes.c_int
    raise Trap(Kind.INVALID_CALL)


def _define_computed(name: str) -> None:
    @MODELS.define(*(name + suffix for suffix in _SUFFIXES), variadic=True)
    def compute(c: Context) -> Value:
        first = c.arguments[0].type if c.arguments else None
        if not isinstance(first, FloatType):
            raise Trap(Kind.INVALID_CALL)
        c.machine.exact &= first.precision <= DOUBLE_PRECISION
        function = getattr(_host_library(), name + "f" * (first.size == 4))
        function.restype = _host_type(c.result)
        return function(*(_host_type(type)(value) for type, value in c.arguments))


for _name in _COMPUTED.split():
    _define_computed(_name)


@MODELS.define("frexp", "frexpf", "frexpl")
def frexp(c: Context, value: float, exponent: Pointer) -> float:
    fraction, power = math.frexp(value)
    c.store(c.int_type, exponent, power)
    return fraction


@MODELS.define("modf", "modff", "modfl")
def modf(c: Context, value: float, whole: Pointer) -> float:
    fraction, integral = math.modf(value)
    c.store(c.arguments[0].type, whole, integral)
    return fraction


MODELS.define("isnan", "__isnan", "__isnanf")(lambda c, x: int(math.isnan(x)))
MODELS.define("isinf", "__isinf", "__isinff")(lambda c, x: (x == math.inf) - (x == -math.inf))
MODELS.define("isfinite", "finite")(lambda c, x: int(math.isfinite(x)))
MODELS.define("signbit", "signbitf", "signbitl")(lambda c, x: int(math.copysign(1, x) < 0))
MODELS.define("nan", "nanf", "nanl")(lambda c, tag: math.nan)
