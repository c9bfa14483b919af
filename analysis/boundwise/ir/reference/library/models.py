"""What a model of a library function is, and what it is given."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from boundwise.ir.reference.routines import Argument
from boundwise.ir.reference.scalars import Value, loader, storer
from boundwise.ir.reference.storage import Pointer
from boundwise.ir.types import IntType, Scalar, Type

if TYPE_CHECKING:
    from boundwise.ir.reference.machine import Machine

Body = TypeVar("Body", bound=Callable[..., Value])


class Context:
    """One call. `extra` holds the arguments beyond those that the model names."""

    def __init__(
        self, machine: Machine, arguments: list[Argument], extra: list[Argument], result: Type
    ) -> None:
        self.machine = machine
        self.memory = machine.memory
        self.process = machine.process
        self.target = machine.program.target
        self.arguments = arguments
        self.extra = extra
        self.result = result

    @property
    def int_type(self) -> IntType:
        return self.target.integer("int", self.target.int_size, True)

    def load(self, type: Scalar, pointer: Pointer) -> Value:
        return loader(self.memory, type, type.align)(pointer)

    def store(self, type: Scalar, pointer: Pointer, value: Value) -> None:
        storer(self.memory, type, type.align)(pointer, value)


class Model(NamedTuple):
    """`run` takes a context and then the values of the first `arity` arguments."""

    run: Callable[..., Value]
    arity: int
    variadic: bool


class Models(dict[str, Model]):
    def define(self, *names: str, variadic: bool = False) -> Callable[[Body], Body]:
        """Registers a function under these names, or else under its own."""

        def register(body: Body) -> Body:
            for name in names or (body.__name__,):
                self[name] = Model(body, body.__code__.co_argcount - 1, variadic)
            return body

        return register
