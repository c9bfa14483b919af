"""The C library and the compiler's builtins, run on concrete memory."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from boundwise.ir.checks import Kind
from boundwise.ir.program import Function
from boundwise.ir.reference.arithmetic import wrap
from boundwise.ir.reference.library import builtins, characters, external, maths, stdio, stdlib, strings
from boundwise.ir.reference.library.models import Context, Model
from boundwise.ir.reference.outcome import Trap, unsupported
from boundwise.ir.reference.routines import Argument
from boundwise.ir.reference.scalars import Value
from boundwise.ir.reference.storage import without_rows
from boundwise.ir.types import FunctionType, IntType, PointerType, Scalar

if TYPE_CHECKING:
    from boundwise.ir.reference.machine import Machine

_MODELS: dict[str, Model] = {
    name: model
    for module in (builtins, characters, maths, stdio, stdlib, strings)
    for name, model in module.MODELS.items()
}
_PREFIXES = ("__builtin_", "__isoc99_", "__isoc23_")


def _find(function: Function) -> Model:
    name = function.label
    plain = next((name.removeprefix(prefix) for prefix in _PREFIXES if name.startswith(prefix)), name)
    model = _MODELS.get(name) or _MODELS.get(plain)
    if model is not None:
        return model
    if function.in_system_header or plain != name:
        raise unsupported(f"the library function '{name}'")
    return Model(lambda context: external.call(context, function), 0, True)


def library_function(
    machine: Machine, function: Function, signature: FunctionType, types: Sequence[Scalar]
) -> Callable[[list[Value]], Value]:
    """What a function with no body does when it is called with arguments of these types."""
    model = _find(function)
    if len(types) < model.arity or (len(types) > model.arity and not model.variadic):
        raise Trap(Kind.INVALID_CALL)
    result_type = signature.result

    def call(values: list[Value]) -> Value:
        arguments = [
            Argument(type, without_rows(value) if isinstance(type, PointerType) else value)
            for type, value in zip(types, values, strict=True)
        ]
        context = Context(machine, arguments, arguments[model.arity :], result_type)
        result = model.run(context, *(argument.value for argument in arguments[: model.arity]))
        if isinstance(result_type, IntType) and result is not None:
            if not isinstance(result, int):
                raise Trap(Kind.INVALID_CALL)
            return wrap(result, result_type)
        return result

    return call
