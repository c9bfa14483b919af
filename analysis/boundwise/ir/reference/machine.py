"""The state of one run, from start-up to exit."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence

from boundwise.ir.checks import Kind
from boundwise.ir.nodes import Local
from boundwise.ir.program import Function, Global, Program
from boundwise.ir.reference.calls import bind
from boundwise.ir.reference.expressions import ExpressionCompiler
from boundwise.ir.reference.inputs import Inputs
from boundwise.ir.reference.library.process import Process
from boundwise.ir.reference.observer import Frame, Observer
from boundwise.ir.reference.outcome import Ending, Outcome, Stop, Trap, unsupported
from boundwise.ir.reference.routines import DEEPEST_CALL, Activation, Landing, Routine, has_variable_length
from boundwise.ir.reference.scalars import Value, storer
from boundwise.ir.reference.statements import compile_function
from boundwise.ir.reference.storage import NOTHING, NULL, Block, Memory, Pointer, Storage, static_bytes
from boundwise.ir.types import FloatType, FunctionType, IntType, PointerType, Scalar

DEFAULT_STEP_LIMIT = 10_000_000
_PYTHON_FRAMES_PER_CALL = 12


def run(
    program: Program,
    *,
    inputs: Inputs | Sequence[int] = (),
    step_limit: int = DEFAULT_STEP_LIMIT,
    observer: Observer | None = None,
    arguments: Sequence[str] = ("program",),
) -> Outcome:
    """Runs `main`. A step is a call, a loop iteration or a label passed; `arguments` become `argv`."""
    source = inputs if isinstance(inputs, Inputs) else Inputs(values=inputs)
    machine = Machine(program, source, step_limit, observer)
    return machine.execute(lambda: machine.main(arguments))


class Machine:
    """Objects of static storage are made, and functions compiled, when they are first needed."""

    def __init__(
        self,
        program: Program,
        inputs: Inputs,
        step_limit: int = DEFAULT_STEP_LIMIT,
        observer: Observer | None = None,
    ) -> None:
        self.program = program
        self.inputs = inputs
        self.observer = observer
        self.memory = Memory(program.target)
        self.process = Process(self.memory, inputs)
        self.calls: list[Activation] = []
        self.landings: dict[tuple[Block, int], Landing] = {}
        self.exact = True
        self._steps_left = step_limit
        self._globals: dict[str, Pointer] = {}
        self._functions: dict[str, Pointer] = {}
        self._routines: dict[str, Routine] = {}

    def execute(self, script: Callable[[], int | None]) -> Outcome:
        """Runs a script that calls the program's functions and gives the exit status."""
        if self.observer is not None:
            self.observer.started(self)
        recursion_limit = sys.getrecursionlimit()
        sys.setrecursionlimit(recursion_limit + DEEPEST_CALL * _PYTHON_FRAMES_PER_CALL)
        try:
            end = Stop(Ending.EXITED, status=script())
        except Stop as stop:
            end = stop
        finally:
            sys.setrecursionlimit(recursion_limit)
        peaks = (self.memory.peak_heap, self.memory.peak_stack)
        return Outcome(end.ending, end.status, end.fault, end.reason, self.process.output, *peaks, self.exact)

    def main(self, arguments: Sequence[str]) -> int:
        main = next((f for f in self.program.functions.values() if f.label == "main" and f.exported), None)
        if main is None or main.code is None:
            raise unsupported("the program has no 'main' that can run")
        self._call_all("constructor")
        strings = [static_bytes(argument.encode() + b"\0") for argument in arguments]
        values = [len(strings), self._pointer_array([*strings, NULL]), self._pointer_array([NULL])]
        status = self.routine(main).call(values[: len(main.code.parameters)])
        return self.shut_down(status or 0)

    def shut_down(self, status: int) -> int:
        while self.process.exit_handlers:
            self.routine(self.process.exit_handlers.pop()).call([])
        self._call_all("destructor")
        return status & 0xFF

    def _call_all(self, attribute: str) -> None:
        for function in self.program.functions.values():
            if attribute in function.attributes:
                self.routine(function).call([])

    def _pointer_array(self, pointers: Sequence[Pointer]) -> Pointer:
        type = self.program.target.pointer()
        block = Block(Storage.STATIC, len(pointers) * type.size, type.align)
        for index, pointer in enumerate(pointers):
            storer(self.memory, type)((block, index * type.size, None), pointer)
        return (block, 0, None)

    def spend(self, frame: Frame | None = None) -> None:
        self._steps_left -= 1
        if self._steps_left < 0:
            raise Stop(Ending.LIMIT, "the step limit")

    def any_value(self, type: Scalar) -> Value:
        if isinstance(type, IntType):
            return self.inputs.integer(type)
        if isinstance(type, FloatType):
            return self.inputs.floating(type)
        return NULL

    def destroy(self, frame: Frame, slot: int, local: Local) -> None:
        if frame[slot] is not None:
            block = frame[slot][0]
            block.reach = -1
            frame[slot] = None
            if has_variable_length(local.type):
                self.memory.stack -= block.size

    # Functions

    def routine(self, function: Function) -> Routine:
        if function.name not in self._routines:
            if function.code is None:
                raise unsupported(f"'{function.label}' has no body")
            self._routines[function.name] = compile_function(self, function, function.code)
        return self._routines[function.name]

    def function_address(self, name: str) -> Pointer:
        if name not in self._functions:
            self._functions[name] = (Block(Storage.FUNCTION, 0, 1, name), 0, None)
        return self._functions[name]

    def function_at(self, pointer: Pointer) -> Function:
        block, offset, _ = pointer
        if block is NOTHING:
            raise Trap(Kind.INVALID_CALL, Kind.NULL_DEREFERENCE)
        if block.storage is not Storage.FUNCTION or offset != 0:
            raise Trap(Kind.INVALID_CALL)
        return self.program.functions[block.name]

    def callback(self, pointer: Pointer, signature: FunctionType) -> Callable[[list[Value]], Value]:
        """A function that the library was handed, and takes to have this signature."""
        types = [type for type in signature.parameters if isinstance(type, Scalar)]
        return bind(self, self.function_at(pointer), signature, types)

    # Objects of static storage

    def global_address(self, name: str) -> Pointer:
        if name not in self._globals:
            variable = self.program.globals[name]
            size = max(variable.type.size, len(variable.text or b""))
            block = Block(Storage.STATIC, size, variable.align, variable.label, zeroed=True)
            self._globals[name] = (block, 0, None)
            self._initialise(variable, block)
            block.readonly = variable.readonly
        return self._globals[name]

    def _initialise(self, variable: Global, block: Block) -> None:
        if variable.text is not None:
            block.data[: len(variable.text)] = variable.text
        elif variable.initial is not None:
            expressions = ExpressionCompiler(self, None)
            for offset, value, bits in variable.initial:
                storer(self.memory, value.type, bits=bits)(
                    (block, offset, None), expressions.compile(value)([])
                )
        elif isinstance(variable.type, PointerType) and variable.label in self.process.standard_streams:
            storer(self.memory, variable.type)(
                (block, 0, None), self.process.standard_streams[variable.label]
            )
        elif isinstance(variable.type, IntType | FloatType):
            storer(self.memory, variable.type)((block, 0, None), self.any_value(variable.type))
        elif block.size == 0:
            raise unsupported(f"the size of '{variable.label}' is not known")
