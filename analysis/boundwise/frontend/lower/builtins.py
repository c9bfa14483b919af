"""gcc's builtins that need no call: they are worked out here, or become plain operations."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from pycparser import c_ast

from boundwise.frontend.errors import ItemError
from boundwise.frontend.lower import (
    atomics,
    calls,
    constants,
    declarators,
    expressions,
    folding,
    prototypes,
    values,
)
from boundwise.frontend.lower.context import Context
from boundwise.frontend.lower.entities import Operand, Place, Value
from boundwise.frontend.lower.rounding import LARGEST_EXPONENT, rounded
from boundwise.frontend.lower.types import (
    VOID,
    Array,
    CType,
    Floating,
    Function,
    Integer,
    Pointer,
    Struct,
    same_type,
)
from boundwise.frontend.syntax.nodes import Node, Strings
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import NO_SITE, Expr, FloatConst, IntConst, Op, Relation
from boundwise.ir.types import FloatType, IntType

Lowering = Callable[[Context, Node], Operand]

_OVERFLOW = re.compile(r"([su]?)(add|sub|mul)l{0,2}_overflow(_p)?")
_SPECIAL_FLOAT = re.compile(r"(huge_val|inf|nans?)(|f|l|f16|f32x?|f64x?|f128)")
_QUIET = {
    "isgreater": Relation.GT,
    "isgreaterequal": Relation.GE,
    "isless": Relation.LT,
    "islessequal": Relation.LE,
}

# The checking variants that fortified headers call, with the positions of their extra arguments.
_CHECKING = {
    "memcpy memmove mempcpy memset strncpy strncat stpncpy": (3,),
    "strcpy strcat stpcpy": (2,),
    "sprintf vsprintf": (1, 2),
    "snprintf vsnprintf": (2, 3),
    "printf vprintf": (0,),
    "fprintf vfprintf": (1,),
}


def find(name: str) -> Lowering | None:
    if not name.startswith(prototypes.BUILTIN):
        return atomics.find(name)
    name = name.removeprefix(prototypes.BUILTIN)
    if found := _OVERFLOW.fullmatch(name):
        return partial(_overflow, Op[found[2].upper()], bool(found[1]), bool(found[3]))
    if found := _SPECIAL_FLOAT.fullmatch(name):
        return partial(_special_float, math.nan if "nan" in name else math.inf, found[2])
    return _table().get(name)


@cache
def _table() -> dict[str, Lowering]:
    table: dict[str, Lowering] = {
        "expect": _expect,
        "expect_with_probability": _expect,
        "assume_aligned": _assume_aligned,
        "constant_p": _constant_p,
        "choose_expr": _choose,
        "types_compatible_p": _types_compatible,
        "offsetof": _offset,
        "object_size": _object_size,
        "dynamic_object_size": _object_size,
        "classify_type": _classify_type,
        "FUNCTION": _function_name,
        "alloca_with_align": _aligned_stack,
        "prefetch": _nothing,
        "__clear_cache": _nothing,
        "ia32_pause": _nothing,
        "va_start": _va_start,
        "c23_va_start": _va_start,
        "va_arg": _va_arg,
        "va_copy": _va_copy,
        "va_end": _nothing,
        "fpclassify": _fpclassify,
        "islessgreater": partial(_compare_quietly, None),
        "isunordered": _unordered,
    }
    table |= {name: partial(_compare_quietly, relation) for name, relation in _QUIET.items()}
    for names, extra in _CHECKING.items():
        table |= {f"__{name}_chk": partial(_unchecked, name, extra) for name in names.split()}
    for test in ("isnan", "isinf", "isinf_sign", "isfinite", "isnormal"):
        table |= {test + suffix: partial(_classify, test) for suffix in ("", "f", "l")}
    return table


def arguments(node: Node, count: int, exactly: bool = True) -> list[Node]:
    if len(node.args) < count or (exactly and len(node.args) > count):
        raise ItemError(
            node.coord, f"'{node.name.name}' takes {count} argument(s), but is given {len(node.args)}"
        )
    return list(node.args)


def _nothing(cx: Context, node: Node) -> None:
    for argument in node.args:
        expressions.effect(cx, argument)


def _first_as(cx: Context, node: Node, type: CType) -> Value:
    first, *hints = arguments(node, 2, exactly=False)
    for hint in hints:
        expressions.effect(cx, hint)
    return values.convert(cx, expressions.value(cx, first), type, first.coord)


def _expect(cx: Context, node: Node) -> Value:
    return _first_as(cx, node, cx.basics.long)


def _assume_aligned(cx: Context, node: Node) -> Value:
    return _first_as(cx, node, cx.basics.void_pointer)


def _constant_p(cx: Context, node: Node) -> Value:
    (argument,) = arguments(node, 1)
    result = expressions.unevaluated(cx, argument)
    known = isinstance(result, Value) and isinstance(result.expr, (IntConst, FloatConst, ir.Null))
    return values.integer(cx.basics.integer, int(known or isinstance(argument, Strings)))


def _choose(cx: Context, node: Node) -> Operand:
    condition, then, otherwise = arguments(node, 3)
    return expressions.operand(cx, then if expressions.constant_integer(cx, condition).value else otherwise)


def _types_compatible(cx: Context, node: Node) -> Value:
    a, b = (declarators.type_name(cx, argument).unqualified() for argument in node.args)
    return values.integer(cx.basics.integer, int(same_type(a, b)))


def _object_size(cx: Context, node: Node) -> Value:
    """The answer for a size that is not known."""
    size = cx.basics.size
    least = expressions.constant_integer(cx, arguments(node, 2)[1]).value & 2
    return values.integer(size, 0 if least else size.ir.high)


def _classify_type(cx: Context, node: Node) -> Value:
    """gcc's codes, for the type that the expression would be passed as."""
    type = values.decayed_type(cx, expressions.type_of(cx, arguments(node, 1)[0]))
    if isinstance(type, Struct):
        return values.integer(cx.basics.integer, 13 if type.ir.is_union else 12)
    code = 5 if isinstance(type, Pointer) else 8 if isinstance(type, Floating) else isinstance(type, Integer)
    return values.integer(cx.basics.integer, int(code))


def _function_name(cx: Context, node: Node) -> Value:
    arguments(node, 0)
    name = values.value(cx, constants.function_name(cx, node.coord), node.coord)
    return values.convert(cx, name, cx.basics.pointer(cx.basics.char.qualified(True, False)), node.coord)


def _aligned_stack(cx: Context, node: Node) -> Value:
    """Unlike that of `alloca`, its memory ends with the block, as an array of variable length does."""
    size, alignment = arguments(node, 2)
    bits = expressions.constant_integer(cx, alignment).value
    if bits < 8 or bits.bit_count() != 1:
        raise ItemError(alignment.coord, "this alignment counts bits, and must be a power of two from 8 on")
    count = values.convert(cx, expressions.value(cx, size), cx.basics.size, size.coord)
    type = Array(cx.basics.char, None, cx.save(count.expr))
    local = cx.local(type, align=bits // 8)
    cx.emit(ir.Allocate(local, values.size_of(cx, type), cx.site(node.coord)))
    start = values.value(cx, values.local_place(cx, local, type, node.coord), node.coord)
    return values.convert(cx, start, cx.basics.void_pointer, node.coord)


def _unchecked(name: str, extra: tuple[int, ...], cx: Context, node: Node) -> Operand:
    """Calls the plain function, whose contract finds the overflows that this one would abort on."""
    given = arguments(node, extra[-1] + 1, exactly=False)
    for position in extra:
        expressions.effect(cx, given[position])
    symbol = prototypes.implicit(cx, prototypes.BUILTIN + name, node.name.coord)
    callee = values.value(cx, values.place_of(cx, symbol, node.name.coord), node.coord)
    kept = [argument for position, argument in enumerate(given) if position not in extra]
    return calls.emit_call(cx, callee, calls.pass_arguments(cx, callee, kept, node.coord), node.coord)


def _offset(cx: Context, node: Node) -> Value:
    whole = declarators.type_name(cx, node.args[0])
    return Value(cx.basics.size, _designated(cx, whole, node.args[1])[1])


def _designated(cx: Context, whole: CType, node: Node) -> tuple[CType, Expr]:
    """The type and the offset of the part of `whole` that `node` names."""
    size = cx.basics.size.ir

    def combine(op: Op, left: Expr, right: Expr) -> Expr:
        return folding.binary(op, left, right, True) or ir.Binary(size, op, left, right, NO_SITE, True)

    is_first = isinstance(node, c_ast.ID)
    if not is_first and not isinstance(node, (c_ast.ArrayRef, c_ast.StructRef)):
        raise ItemError(node.coord, "'offsetof' needs the name of a member")
    type, offset = (whole, IntConst(size, 0)) if is_first else _designated(cx, whole, node.name)
    if isinstance(node, c_ast.ArrayRef):
        if not isinstance(type, Array):
            raise ItemError(node.coord, f"'{type}' is not an array")
        index = values.cast(size, expressions.integer_value(cx, node.subscript).expr)
        return type.element, combine(
            Op.ADD, offset, combine(Op.MUL, index, IntConst(size, type.element.ir.size))
        )
    name = node.name if is_first else node.field.name
    values.require_complete(cx, type, node.coord)
    if not isinstance(type, Struct) or name not in type.record.paths:
        raise ItemError(node.coord, f"'{type}' has no member named '{name}'")
    for position in type.record.paths[name]:
        assert isinstance(type, Struct)
        member = type.record.members[position]
        type, offset = member.type, combine(Op.ADD, offset, IntConst(size, member.field.offset))
    return type, offset


def _call(cx: Context, name: str, returned: CType, passed: list[Expr], node: Node) -> Value:
    """Calls a builtin that returns a pointer to `returned`, whatever its declaration says."""
    symbol = prototypes.implicit(cx, name, node.name.coord)
    assert isinstance(symbol.type, Function)
    symbol = replace(symbol, type=Function(cx.basics.pointer(returned), symbol.type.parameters))
    callee = values.value(cx, values.place_of(cx, symbol, node.name.coord), node.coord)
    result = calls.emit_call(cx, callee, [(expr, node.args[0].coord) for expr in passed], node.coord)
    return values.value(cx, result, node.coord)


def _va_start(cx: Context, node: Node) -> None:
    place = expressions.modifiable(cx, arguments(node, 1, exactly=False)[0])
    values.assign(cx, place, _call(cx, "__builtin_va_start", VOID, [], node), node.coord)


def _va_copy(cx: Context, node: Node) -> None:
    target, source = arguments(node, 2)
    place = expressions.modifiable(cx, target)
    cursor = values.convert(cx, expressions.value(cx, source), cx.basics.void_pointer, source.coord)
    values.assign(cx, place, _call(cx, "__builtin_va_copy", VOID, [cursor.expr], node), source.coord)


def _va_arg(cx: Context, node: Node) -> Operand:
    place = expressions.modifiable(cx, node.args[0])
    if place.type.ir != cx.basics.void_pointer.ir:
        raise ItemError(place.where, f"this needs a 'va_list', but has '{place.type}'")
    type = declarators.type_name(cx, node.args[1])
    pointer = _call(cx, "__builtin_va_arg", type, [values.address(place)], node)
    argument = values.pointed_at(pointer, node.coord)
    if isinstance(type, Struct):
        return argument
    loaded = values.value(cx, argument, node.coord)
    return Value(loaded.type, cx.save(loaded.expr))


def _overflow(op: Op, typed: bool, only_tests: bool, cx: Context, node: Node) -> Value:
    *operands, last = arguments(node, 3)
    numbers = [expressions.integer_value(cx, operand) for operand in operands]
    place: Place | None = None
    if not only_tests:
        place = values.pointed_at(expressions.value(cx, last), last.coord)
    type = place.type if place else expressions.type_of(cx, last, evaluated_if=lambda _: True)
    if not isinstance(type, Integer):
        raise ItemError(last.coord, f"the result must be an integer, not '{type}'")
    if typed:
        numbers = [values.convert(cx, number, type, node.coord) for number in numbers]
    a, b = (1 << 8 * number.type.ir.size for number in numbers)
    wide = cx.basics.holding(max(a * b if op is Op.MUL else a + b, type.ir.high))
    left, right = (values.cast(wide, number.expr) for number in numbers)
    exact = cx.save(folding.binary(op, left, right, False) or ir.Binary(wide, op, left, right, NO_SITE))
    if place is not None:
        values.store(cx, place, Value(type, values.cast(type.ir, exact)))
    low, high = IntConst(wide, type.ir.low), IntConst(wide, type.ir.high)
    outside = _either(cx, _holds(cx, exact, Relation.LT, low), _holds(cx, exact, Relation.GT, high))
    return values.convert(cx, Value(cx.basics.integer, outside), cx.basics.boolean, node.coord)


def _holds(cx: Context, left: Expr, relation: Relation, right: Expr) -> Expr:
    return values.compare(cx, relation, left, right, None).expr


def _select(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    if isinstance(condition, IntConst):
        return then if condition.value else otherwise
    return ir.Select(then.type, condition, then, otherwise, NO_SITE)


def _either(cx: Context, first: Expr, second: Expr) -> Expr:
    return _select(first, IntConst(cx.basics.integer.ir, 1), second)


def _special_float(number: float, suffix: str, cx: Context, node: Node) -> Value:
    named = {"": cx.basics.double, "f": cx.basics.single, "l": cx.basics.long_double}
    type = named[suffix] if suffix in named else cx.basics.predefined["_Float" + suffix[1:]]
    assert isinstance(type, Floating)
    return Value(type, FloatConst(type.ir, number))


def _floats(cx: Context, nodes: list[Node]) -> tuple[FloatType, list[Expr]]:
    """The arguments in one floating type, each cheap to repeat."""
    numbers = [expressions.value(cx, node) for node in nodes]
    floating = [number.type for number in numbers if isinstance(number.type, Floating)]
    type = max(floating, key=lambda each: each.rank, default=cx.basics.double)
    return type.ir, [cx.share(values.convert(cx, number, type, nodes[0].coord).expr) for number in numbers]


def _beyond(cx: Context, number: Expr, bound: FloatConst) -> Expr:
    """Whether the magnitude of `number` is at least `bound`."""
    below = _holds(cx, number, Relation.LE, FloatConst(bound.type, -bound.value, bound.exact))
    return _either(cx, _holds(cx, number, Relation.GE, bound), below)


def _by_class(cx: Context, type: FloatType, number: Expr, results: list[Expr]) -> Expr:
    """The result for a NaN, an infinity, a normal number, a subnormal one, or zero."""
    nan, infinite, normal, subnormal, zero = results
    smallest = rounded(type, 1, 1 << LARGEST_EXPONENT[type.precision] - 1)
    tiny = _select(_holds(cx, number, Relation.EQ, FloatConst(type, 0.0)), zero, subnormal)
    finite = _select(_beyond(cx, number, smallest), normal, tiny)
    ordered = _select(_beyond(cx, number, FloatConst(type, math.inf)), infinite, finite)
    return _select(_holds(cx, number, Relation.NE, number), nan, ordered)


def _classify(test: str, cx: Context, node: Node) -> Value:
    type, (number,) = _floats(cx, arguments(node, 1))
    top, bottom = FloatConst(type, math.inf), FloatConst(type, -math.inf)
    flag: IntType = cx.basics.integer.ir
    no = IntConst(flag, 0)
    if test == "isnan":
        result = _holds(cx, number, Relation.NE, number)
    elif test == "isfinite":
        result = _select(_holds(cx, number, Relation.GT, bottom), _holds(cx, number, Relation.LT, top), no)
    elif test == "isnormal":
        result = _by_class(cx, type, number, [no, no, IntConst(flag, 1), no, no])
    else:
        negative = IntConst(flag, -1 if test == "isinf_sign" else 1)
        result = _select(
            _holds(cx, number, Relation.EQ, bottom), negative, _holds(cx, number, Relation.EQ, top)
        )
    return Value(cx.basics.integer, result)


def _fpclassify(cx: Context, node: Node) -> Value:
    *codes, last = arguments(node, 6)
    results = [values.cast(cx.basics.integer.ir, expressions.constant_integer(cx, code)) for code in codes]
    type, (number,) = _floats(cx, [last])
    return Value(cx.basics.integer, _by_class(cx, type, number, results))


def _compare_quietly(relation: Relation | None, cx: Context, node: Node) -> Value:
    """With no relation: less or greater."""
    _, (a, b) = _floats(cx, arguments(node, 2))
    if relation is not None:
        return values.compare(cx, relation, a, b, node.coord)
    return Value(cx.basics.integer, _either(cx, _holds(cx, a, Relation.LT, b), _holds(cx, a, Relation.GT, b)))


def _unordered(cx: Context, node: Node) -> Value:
    _, (a, b) = _floats(cx, arguments(node, 2))
    return Value(cx.basics.integer, _either(cx, _holds(cx, a, Relation.NE, a), _holds(cx, b, Relation.NE, b)))
