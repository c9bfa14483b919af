"""Functions with neither a body nor a model: sources of input, and code that is not at hand."""

from __future__ import annotations

from boundwise.ir.program import Function
from boundwise.ir.reference.library.models import Context
from boundwise.ir.reference.outcome import Ending, Stop
from boundwise.ir.reference.scalars import Value, storer
from boundwise.ir.reference.storage import Pointer, advance, room
from boundwise.ir.types import ArrayType, FloatType, IntType, PointerType, RecordType, Scalar, Type

_ONLY_INPUT = ("__VERIFIER_nondet_", "any_int", "any_double")
_ELEMENTS_CHANGED = 8


def call(context: Context, function: Function) -> Value:
    machine = context.machine
    if "noreturn" in function.attributes:
        raise Stop(Ending.ABORTED, f"'{function.label}' does not return")
    if isinstance(context.result, RecordType):
        context.memory.write(context.arguments[0].value, bytes(context.result.size))
    harmless = function.label.startswith(_ONLY_INPUT) or function.attributes & {"pure", "const"}
    if machine.inputs.hostile and not harmless:
        _interfere(context, function)
    return machine.any_value(context.result) if isinstance(context.result, Scalar) else None


def _interfere(context: Context, function: Function) -> None:
    """Changes some of the numbers that the callee could reach."""
    machine = context.machine
    if not isinstance(context.result, RecordType):
        for declared, argument in zip(function.type.parameters, context.arguments, strict=False):
            if isinstance(declared, PointerType) and not declared.to_const:
                _scramble(context, declared.target, argument.value)
    for variable in machine.program.globals.values():
        if variable.exported and variable.initial is not None and machine.inputs.misfortune(0.1):
            _scramble(context, variable.type, machine.global_address(variable.name))


def _scramble(context: Context, type: Type, pointer: Pointer) -> None:
    if room(pointer) < type.size or pointer[0].readonly:
        return
    if isinstance(type, IntType | FloatType):
        storer(context.memory, type)(pointer, context.machine.any_value(type))
    elif isinstance(type, ArrayType):
        for index in range(min(type.length or 0, _ELEMENTS_CHANGED)):
            _scramble(context, type.element, advance(pointer, index * type.element.size))
    elif isinstance(type, RecordType) and not type.is_union:
        for field in type.fields:
            if field.bits is None:
                _scramble(context, field.type, advance(pointer, field.offset))
