"""A compiled function: runs of actions joined by jumps, and the frames that they work on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from boundwise.ir.nodes import Local, Temp
from boundwise.ir.program import Function
from boundwise.ir.reference.observer import Frame, Variables
from boundwise.ir.reference.outcome import Ending, Stop
from boundwise.ir.reference.scalars import Value
from boundwise.ir.reference.storage import Block, Storage
from boundwise.ir.types import ArrayType, RecordType, Scalar, Type

if TYPE_CHECKING:
    from boundwise.ir.reference.machine import Machine

Action = Callable[[Frame], object]

RESULT_SLOT = 0
FIRST_VARIABLE_SLOT = 1
DEEPEST_CALL = 5000


class Argument(NamedTuple):
    type: Scalar
    value: Value


class Run:
    """Actions in sequence. `leave` then picks the next run, or None to return."""

    __slots__ = ("actions", "leave")

    def __init__(self) -> None:
        self.actions: list[Action] = []
        self.leave: Callable[[Frame], Run | None] = lambda frame: None

    def continue_at(self, following: Run) -> None:
        self.leave = lambda frame: following


@dataclass(eq=False, slots=True)
class Activation:
    """One call in progress. `owned` lists the objects made by `alloca` and for variadic arguments."""

    frame: Frame
    extra: Sequence[Argument]
    owned: list[Block] = field(default_factory=list)


class Landing(NamedTuple):
    """Where a `setjmp` returns again: the run after it, its result's slot and the variables in scope."""

    activation: Activation
    run: Run
    slot: int | None
    variables: frozenset[Temp | Local]


class LongJump(Exception):
    def __init__(self, landing: Landing, value: int) -> None:
        self.landing = landing
        self.value = value


def has_variable_length(type: Type) -> bool:
    return isinstance(type, ArrayType) and (type.length is None or has_variable_length(type.element))


def create(frame: Frame, slot: int, local: Local, size: int) -> None:
    block = Block(Storage.STACK, size, local.align, local.label)
    block.readonly = local.readonly
    frame[slot] = (block, 0, None)


class Routine:
    def __init__(
        self,
        machine: Machine,
        function: Function,
        parameters: Sequence[Temp],
        start: Run,
        slots: dict[Temp | Local, int],
    ) -> None:
        self._machine = machine
        self._function = function
        self._start = start
        self._parameters = {temp.label: (temp, slots[temp]) for temp in parameters}
        self._locals = [(variable, slot) for variable, slot in slots.items() if isinstance(variable, Local)]
        hidden = isinstance(function.type.result, RecordType)
        types = function.type.parameters
        self._copies = [hidden + index for index, type in enumerate(types) if isinstance(type, RecordType)]
        self._blank = [None] * (len(slots) - len(parameters))
        self._frame_size = sum(v.type.size for v in slots if v.label or isinstance(v, Local))

    def call(self, arguments: Sequence[Value], extra: Sequence[Argument] = ()) -> Value:
        """The parameters take the first slots. Returns None if the function gives no value."""
        machine, memory, observer = self._machine, self._machine.memory, self._machine.observer
        machine.spend()
        if len(machine.calls) >= DEEPEST_CALL:
            raise Stop(Ending.LIMIT, f"more than {DEEPEST_CALL} nested calls")
        frame: Frame = [None, *arguments, *self._blank]
        activation = Activation(frame, extra)
        stack_before = memory.stack
        memory.grow_stack(self._frame_size)
        machine.calls.append(activation)
        try:
            if observer is not None:
                observer.entered(self._function, Variables(self._parameters, frame))
            self._execute(activation)
            if observer is not None:
                observer.returned(self._function, Variables(self._parameters, frame), frame[RESULT_SLOT])
            return frame[RESULT_SLOT]
        finally:
            machine.calls.pop()
            memory.stack = stack_before
            for _, slot in self._locals:
                if frame[slot] is not None:
                    frame[slot][0].reach = -1
            for block in activation.owned:
                block.reach = -1
            for copy in [arguments[index] for index in self._copies if index < len(arguments)]:
                if isinstance(copy, tuple):
                    copy[0].reach = -1

    def _execute(self, activation: Activation) -> None:
        frame = activation.frame
        run: Run | None = self._start
        while run is not None:
            try:
                for action in run.actions:
                    action(frame)
                run = run.leave(frame)
            except LongJump as jump:
                if jump.landing.activation is not activation:
                    raise
                run = self._land(jump, frame)

    def _land(self, jump: LongJump, frame: Frame) -> Run:
        landing = jump.landing
        for local, slot in self._locals:
            if local not in landing.variables:
                self._machine.destroy(frame, slot, local)
            elif frame[slot] is None and not has_variable_length(local.type):
                create(frame, slot, local, local.type.size)
        if landing.slot is not None:
            frame[landing.slot] = jump.value
        return landing.run
