"""Works out maths functions of constants. It rounds correctly, as gcc does and a C library need not."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext

from boundwise.frontend.lower.rounding import rounded
from boundwise.ir.nodes import FloatConst
from boundwise.ir.types import FloatType

_DIGITS = 150
_LARGEST = 2.0**100
"""Arguments lie between this and its inverse, so that no sum loses the digits that matter."""


def _arc_tangent(x: Decimal) -> Decimal:
    halvings = 0
    while abs(x) > Decimal("0.01"):
        x, halvings = x / (1 + (1 + x * x).sqrt()), halvings + 1
    terms = [x * (-x * x) ** k / (2 * k + 1) for k in range(1, _DIGITS // 4)]
    return sum(terms, x) * (1 << halvings)


def _pi() -> Decimal:
    return 4 * _arc_tangent(Decimal(1))


def _wave(x: Decimal, first_power: int) -> Decimal:
    """The sine from the power 1 on, the cosine from 0."""
    x = x.remainder_near(2 * _pi())
    total = term = x if first_power else Decimal(1)
    for power in range(first_power + 2, _DIGITS, 2):
        term *= -x * x / (power * (power - 1))
        total += term
    return total


def _angle(y: Decimal, x: Decimal) -> Decimal:
    if not y:
        return _pi() if x < 0 else y
    # Half the angle, by the one of two formulas in which nothing cancels.
    radius = (x * x + y * y).sqrt()
    return 2 * _arc_tangent(y / (radius + x) if x > 0 else (radius - x) / y)


_OF_ONE: dict[str, Callable[[Decimal], Decimal]] = {
    "fabs": lambda x: x.copy_abs(),
    "floor": lambda x: Decimal(math.floor(x)),
    "ceil": lambda x: Decimal(math.ceil(x)),
    "trunc": lambda x: Decimal(math.trunc(x)),
    "round": lambda x: x.to_integral_value(ROUND_HALF_UP),
    "sqrt": lambda x: x.sqrt(),
    "cbrt": lambda x: (abs(x) ** (Decimal(1) / 3)).copy_sign(x),
    "exp": lambda x: x.exp(),
    "exp2": lambda x: 2**x,
    "expm1": lambda x: x.exp() - 1,
    "log": lambda x: x.ln(),
    "log2": lambda x: x.ln() / Decimal(2).ln(),
    "log10": lambda x: x.log10(),
    "log1p": lambda x: (1 + x).ln(),
    "sin": lambda x: _wave(x, 1),
    "cos": lambda x: _wave(x, 0),
    "tan": lambda x: _wave(x, 1) / _wave(x, 0),
    "asin": lambda x: _angle(x, (1 - x * x).sqrt()),
    "acos": lambda x: _angle((1 - x * x).sqrt(), x),
    "atan": _arc_tangent,
    "sinh": lambda x: (x.exp() - (-x).exp()) / 2,
    "cosh": lambda x: (x.exp() + (-x).exp()) / 2,
    "tanh": lambda x: 1 - 2 / ((2 * x).exp() + 1),
}
_OF_TWO: dict[str, Callable[[Decimal, Decimal], Decimal]] = {
    "pow": lambda x, y: x**y,
    "atan2": _angle,
    "hypot": lambda x, y: (x * x + y * y).sqrt(),
    "fmod": lambda x, y: x % y,
    "fmin": min,
    "fmax": max,
    "copysign": lambda x, y: x.copy_sign(y),
    "ldexp": lambda x, y: x * 2**y,
    "scalbn": lambda x, y: x * 2**y,
}


def fold(name: str, type: FloatType, arguments: list[float]) -> FloatConst | None:
    """None outside the function's domain, and where a zero's sign or the range of the type would matter."""
    table = _OF_ONE if len(arguments) == 1 else _OF_TWO
    stem = name[:-1] if name not in table and name.endswith(("f", "l")) else name
    if stem not in table or len(arguments) > 2 or not all(map(_is_ordinary, arguments)):
        return None
    numbers = [Decimal(each) for each in arguments]
    try:
        with localcontext(Context(_DIGITS, Emin=-5000, Emax=5000)):
            exact = _OF_ONE[stem](numbers[0]) if len(numbers) == 1 else _OF_TWO[stem](numbers[0], numbers[1])
        result = rounded(type, *exact.as_integer_ratio())
    except ArithmeticError:
        return None
    if result.value == 0:
        return result if not exact and min(arguments) >= 0 else None
    return result if math.isfinite(result.value) else None


def _is_ordinary(number: float) -> bool:
    return 1 / _LARGEST <= abs(number) <= _LARGEST if number else math.copysign(1, number) > 0
