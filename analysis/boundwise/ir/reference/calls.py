"""Compiles calls, and decides which function types may be called as which."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from boundwise.ir import nodes as n
from boundwise.ir.checks import Kind
from boundwise.ir.program import Function
from boundwise.ir.reference.expressions import ExpressionCompiler
from boundwise.ir.reference.library import library_function
from boundwise.ir.reference.observer import Frame
from boundwise.ir.reference.outcome import Trap, unsupported
from boundwise.ir.reference.routines import Action, Argument
from boundwise.ir.reference.scalars import Value
from boundwise.ir.reference.storage import Block
from boundwise.ir.types import FloatType, FunctionType, IntType, RecordType, Scalar, Type

if TYPE_CHECKING:
    from boundwise.ir.reference.machine import Machine

Callee = Callable[[list[Value]], Value]

_SETJMP = frozenset({"setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "__builtin_setjmp"})
_CALL_KINDS = frozenset({Kind.INVALID_CALL})
_LIBRARY_KINDS = frozenset(Kind) - {Kind.MEMORY_LEAK, Kind.UNBOUNDED_ALLOCATION}


def is_setjmp(machine: Machine, node: n.Call) -> bool:
    if not isinstance(node.callee, n.FunctionAddress):
        return False
    function = machine.program.functions[node.callee.name]
    return function.code is None and function.label in _SETJMP


def compile_call(expressions: ExpressionCompiler, node: n.Call) -> Action:
    machine, caller = expressions.machine, expressions.function
    address = expressions.compile(node.callee)
    arguments = [expressions.compile(argument) for argument in node.arguments]
    types = [argument.type for argument in node.arguments]
    slot = None if node.result is None else expressions.slot(node.result)
    bound: dict[tuple[Block, int], tuple[Callee, frozenset[Kind]]] = {}

    def call(frame: Frame) -> Value:
        values = [argument(frame) for argument in arguments]
        pointer = address(frame)
        try:
            if pointer[:2] not in bound:
                function = machine.function_at(pointer)
                kinds = _LIBRARY_KINDS if function.code is None else _CALL_KINDS
                bound[pointer[:2]] = (bind(machine, function, node.signature, types), kinds)
            callee, kinds = bound[pointer[:2]]
            result = callee(values)
        except Trap as trap:
            raise trap.at(expressions.name, node.site) from None
        if machine.observer is not None and caller is not None and node.site != n.NO_SITE:
            machine.observer.passed(caller, node.site, kinds)
        if slot is None:
            return None
        if result is None:
            raise expressions.fault(Kind.UNINITIALIZED, node.site)
        frame[slot] = result
        return result

    return expressions.watched(call, node, node.site)


def bind(machine: Machine, function: Function, signature: FunctionType, types: Sequence[Scalar]) -> Callee:
    """The function, ready for arguments of these types. Traps if it cannot be called that way."""
    if function.broken is not None:
        raise unsupported(f"'{function.label}' is broken: {function.broken.message}")
    if not _compatible(function.type, signature):
        raise Trap(Kind.INVALID_CALL)
    if function.code is None:
        return library_function(machine, function, signature, types)
    expected = [parameter.type for parameter in function.code.parameters]
    count = len(expected)
    if len(types) < count or (len(types) > count and not function.type.variadic):
        raise Trap(Kind.INVALID_CALL)
    if not all(map(_passed_alike, types, expected)):
        raise Trap(Kind.INVALID_CALL)
    call = machine.routine(function).call
    if len(types) == count:
        return call
    return lambda values: call(values[:count], list(map(Argument, types[count:], values[count:])))


def _compatible(actual: FunctionType, assumed: FunctionType) -> bool:
    if not _passed_alike(actual.result, assumed.result):
        return False
    if not (actual.prototyped and assumed.prototyped):
        return True
    return (
        actual.variadic == assumed.variadic
        and len(actual.parameters) == len(assumed.parameters)
        and all(map(_passed_alike, actual.parameters, assumed.parameters))
    )


def _passed_alike(one: Type, other: Type) -> bool:
    """All pointers are alike, and so are records of one size."""
    if isinstance(one, IntType) and isinstance(other, IntType):
        return (one.low, one.high) == (other.low, other.high)
    if isinstance(one, FloatType) and isinstance(other, FloatType):
        return one.precision == other.precision
    return type(one) is type(other) and (not isinstance(one, RecordType) or one.size == other.size)
