"""Works out the calls that gcc accepts where C demands a constant, such as `__builtin_ctz(MASK)`."""

from __future__ import annotations

import re
from collections.abc import Callable

from boundwise.frontend.lower import constant_maths, folding, prototypes
from boundwise.frontend.lower.context import Context
from boundwise.frontend.lower.entities import Value
from boundwise.frontend.lower.types import Floating, Function, Integer, Pointer
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import Expr

_NAME = re.compile(r"(?:__builtin_|l{0,2}(?=abs))([a-z]+?)(?:l{0,2}|\d+)")

# Each takes the argument as an unsigned number, and its width.
_ON_BITS: dict[str, Callable[[int, int], int | None]] = {
    "popcount": lambda bits, _: bits.bit_count(),
    "parity": lambda bits, _: bits.bit_count() % 2,
    "ffs": lambda bits, _: (bits & -bits).bit_length(),
    "ctz": lambda bits, _: (bits & -bits).bit_length() - 1 if bits else None,
    "clz": lambda bits, width: width - bits.bit_length() if bits else None,
    "bswap": lambda bits, width: int.from_bytes(bits.to_bytes(width // 8, "little"), "big"),
    "abs": lambda bits, width: min(bits, (1 << width) - bits),
}


def fold(cx: Context, callee: Value, arguments: list[Expr]) -> Value | None:
    """None unless it is such a call, with a constant argument."""
    function = callee.type.target if isinstance(callee.type, Pointer) else None
    if not (isinstance(callee.expr, ir.FunctionAddress) and isinstance(function, Function)):
        return None
    name, type = callee.expr.name, function.result
    if isinstance(type, Floating):
        return _of_reals(cx, name, type, arguments)
    if len(arguments) != 1 or not isinstance(type, Integer) or not prototypes.is_known(name):
        return None
    argument = folding.evaluate(arguments[0])
    result = _length(cx, argument) if name == "strlen" else _of_bits(name, argument)
    return None if result is None else Value(type, folding.wrapped(type.ir, result))


def _of_reals(cx: Context, name: str, type: Floating, arguments: list[Expr]) -> Value | None:
    numbers: list[float] = []
    for argument in map(folding.evaluate, arguments):
        if isinstance(argument, ir.IntConst) or (isinstance(argument, ir.FloatConst) and argument.exact):
            numbers.append(float(argument.value))
    if not numbers or len(numbers) < len(arguments) or cx.outside.has_body(name):
        return None
    result = constant_maths.fold(name.removeprefix(prototypes.BUILTIN), type.ir, numbers)
    return None if result is None else Value(type, result)


def _length(cx: Context, pointer: Expr | None) -> int | None:
    while isinstance(pointer, ir.Convert):
        pointer = pointer.operand
    static = cx.statics.get(pointer.name) if isinstance(pointer, ir.GlobalAddress) else None
    return None if static is None or static.text is None else static.text.index(0)


def _of_bits(name: str, number: Expr | None) -> int | None:
    found = _NAME.fullmatch(name)
    if found is None or found[1] not in _ON_BITS or not isinstance(number, ir.IntConst):
        return None
    width = 8 * number.type.size
    return _ON_BITS[found[1]](number.value % (1 << width), width)
