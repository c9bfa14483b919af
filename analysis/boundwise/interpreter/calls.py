"""Call sites: finds the callees, checks that they fit, and hands over to the right kind of analysis."""

from __future__ import annotations

from collections.abc import Callable

from boundwise.interpreter import external
from boundwise.interpreter.access import freed_at
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.allocation import UNBOUNDED
from boundwise.interpreter.bounds import Access
from boundwise.interpreter.callgraph import has_model
from boundwise.interpreter.defined import call_defined
from boundwise.interpreter.expressions import Expressions, is_array_element
from boundwise.interpreter.facts import uncast
from boundwise.interpreter.findings import Explanation
from boundwise.interpreter.library import LibraryCall, WrongArguments
from boundwise.interpreter.loadstore import with_name
from boundwise.interpreter.repeating import repeat
from boundwise.interpreter.wording import quoted
from boundwise.ir import nodes as ir
from boundwise.ir.checks import Kind
from boundwise.ir.program import Function
from boundwise.ir.spelling import compatible, spell_type
from boundwise.ir.types import IntType, PointerType, RecordType, Scalar
from boundwise.libc.call import Call, Model
from boundwise.libc.models import allocator_hook, model_of
from boundwise.memory.heap import free_as_in
from boundwise.memory.slots import slot_of
from boundwise.memory.state import RESULT, State
from boundwise.memory.values import (
    FOREIGN_FUNCTION,
    FUNCTION,
    WILD,
    Number,
    Plain,
    Pointer,
    Unset,
    pointer_in,
)
from boundwise.numeric.floats import FloatRange
from boundwise.numeric.linear import Linear, scale
from boundwise.numeric.machine import fit

BYTE_RUNS = frozenset({"memset", "memcpy", "memmove", "memcmp", "bzero", "read", "write", "fread", "fwrite"})
_UNKNOWN_RACES = (
    "unknown code in a thread or handler writes no object that escapes only after that has started"
)
_RACES = "other threads and handlers may change shared variables at any time; data races are not looked for"


def _passes_as(given: Scalar, wanted: Scalar, int_size: int) -> bool:
    """Whether a value of one type arrives intact where the other is expected."""
    if isinstance(given, IntType) and isinstance(wanted, IntType):
        return max(given.size, int_size) == max(wanted.size, int_size)
    return type(given) is type(wanted) and given.size == wanted.size


def _compares(function: Function, count: int, int_size: int) -> bool:
    """Whether it takes so many pointers and gives an `int`, as `qsort` and `bsearch` expect."""
    result, parameters = function.type.result, function.code.parameters if function.code else []
    gives_int = isinstance(result, IntType) and result.signed and result.size == int_size
    return gives_int and [isinstance(temp.type, PointerType) for temp in parameters] == [True] * count


class CallSite:
    """Each way in which a call ends is a state, with any result in the temp `RESULT`.

    The states that leave by `longjmp` go to `run.thrown` instead.
    """

    def __init__(self, site: int, in_loop: bool) -> None:
        self.site = site
        self.in_loop = in_loop
        self.loop_site = ir.NO_SITE
        self.types: list[Scalar] = []
        self.writable: list[bool] = []
        self.accesses: list[Access] = []
        self.texts: list[str] = []
        self.result_type: Scalar | None = None
        self.returns_record = False

    def invoke(
        self, run: Activation, state: State, function: Function, arguments: list[Plain]
    ) -> list[State]:
        if function.name in run.engine.graph.facts:
            return call_defined(run, state, self, function, arguments)
        ends = self.by_model(run, state, function.label, arguments) if has_model(function) else None
        return external.call_unknown(run, state, self, function, arguments) if ends is None else ends

    def by_model(
        self, run: Activation, state: State, name: str, arguments: list[Plain]
    ) -> list[State] | None:
        """None if the arguments are not those of the library's function."""
        model, call = model_of(name), LibraryCall(run, state.copy(), self, name, arguments.copy())
        assert model is not None
        try:
            model(call)
        except WrongArguments:
            return None
        ways = [way for way in call.ways if not way.stopped]
        # The list and its members form a cycle, which would keep their states until the next collection.
        call.ways.clear()
        if any(not way.state.doomed for way in ways):
            run.retract_certainty(self.site)
        return [self._returned(way) for way in ways]

    def _returned(self, call: LibraryCall) -> State:
        if self.result_type is not None:
            slot, result = slot_of(self.result_type), call.result
            if isinstance(result, Pointer) != slot.is_pointer or isinstance(result, FloatRange) != (
                slot.real is not None
            ):
                call.state.lose(result)
                result = None
            if (
                slot.integers is not None
                and result is not None
                and not isinstance(result, Pointer | FloatRange)
            ):
                result = fit(call.state.numbers, result, slot.integers.low, slot.integers.high)
            call.state.temps[RESULT] = slot.anything if result is None else result
        return call.state

    def throw(self, run: Activation, state: State, value: Number) -> None:
        if run.mode.jumps:
            state.temps[RESULT] = value
            run.thrown.append(state)

    def call_back(
        self, run: Activation, state: State, name: str, arguments: list[Plain | None]
    ) -> list[State]:
        """A call that a library or unknown code makes. A missing argument may be anything."""
        function = run.engine.program.functions.get(name)
        if function is not None and has_model(function):
            return self._call_library_back(run, state, function, arguments)
        if function is None or function.code is None:
            return external.call_unknown(run, state, self, function, [])
        given = arguments + [None] * len(function.code.parameters)
        values = [
            value
            if value is not None
            and isinstance(value, Pointer) == isinstance(temp.type, PointerType)
            and not slot_of(temp.type).real
            else slot_of(temp.type).anything
            for value, temp in zip(given, function.code.parameters, strict=False)
        ]
        ends = call_defined(run, state, CallSite(self.site, True), function, values)
        for end in ends:
            result = pointer_in(end.temps.pop(RESULT, None))
            if result is not None:
                end.escape(result.targets)
                end.hand_over(result.targets)
        return ends

    def _call_library_back(
        self, run: Activation, state: State, function: Function, arguments: list[Plain | None]
    ) -> list[State]:
        """With arguments that are not known, its checks are those of the code that calls it."""
        site = CallSite(self.site, True)
        site.types = [type for type in function.type.parameters if isinstance(type, Scalar)]
        values = [value for value in arguments if value is not None]
        if not values or len(values) != len(site.types):
            return [state]
        return site.invoke(run, state, function, values)

    def call_repeatedly(
        self,
        call: LibraryCall,
        function: Pointer,
        arguments: Callable[[Call], list[Plain]],
        then: Model | None,
    ) -> None:
        run = call.run
        names = [target[1:] for target in function.targets if target[0] == FUNCTION]
        run.findings.made.add((self.site, Kind.INVALID_CALL))
        wanted = len(arguments(call))
        for callee in [run.engine.program.functions.get(name) for name in names]:
            if callee and callee.code and not _compares(callee, wanted, call.target.int_size):
                call.fail(
                    Kind.INVALID_CALL,
                    f"{call.name}() calls {callee.label}(), which has type '{spell_type(callee.type)}'",
                    False,
                )
        if len(names) < len(function.targets) or function.null != 0:
            call.fail(Kind.INVALID_CALL, f"{call.name}() may be given no function to call", False)
            names += ["?"] * (WILD in function.targets)
        # The call's arguments are kept in temps, so that they keep their meaning across the joins.
        held = [f"\\held{index}" for index in range(len(call.arguments))]
        run.hold(dict(zip(held, map(slot_of, call.types), strict=True)))
        call.state.temps.update(zip(held, call.arguments, strict=True))

        def restored(state: State) -> LibraryCall:
            values = [state.temps[name] for name in held]
            call.state, call.arguments = state, [value for value in values if not isinstance(value, Unset)]
            return call

        def once(state: State) -> list[State]:
            ends = []
            for name in names:
                start = restored(state.copy())
                for end in self.call_back(run, start.state, name, list(arguments(start))):
                    if then is not None:
                        then(restored(end))
                    ends.append(end)
            return ends

        restored(repeat(run, call.state, once))
        for name in held:
            del call.state.temps[name]

    def run_exit_handlers(self, run: Activation, state: State) -> None:
        """Any of them may have been registered, in any order."""
        names = run.engine.graph.at_exit
        if len(names) == 1:
            self.call_back(run, state.copy(), names[0], [])
        elif names:
            repeat(
                run,
                state.copy(),
                lambda start: [end for name in names for end in self.call_back(run, start.copy(), name, [])],
            )

    def start(self, run: Activation, state: State, function: Pointer, arguments: list[Plain]) -> None:
        """All that the function can write is shared, so of its effects only the frees are followed."""
        for target in function.targets:
            if target[0] == FUNCTION and target != FOREIGN_FUNCTION:
                run.findings.assumptions.add(_RACES)
                reachable = run.engine.graph.reachable.get(target[1:])
                if reachable is not None and reachable.runs_unknown_code:
                    run.findings.assumptions.add(_UNKNOWN_RACES)
                    state.share_escaped()
                # Its own frees are followed in their order.
                thrown, mode = len(run.thrown), run.mode
                run.mode = mode._replace(sudden_frees=False)
                ends = self.call_back(run, state.copy(), target[1:], list(arguments))
                run.mode = mode
                for end in ends:
                    free_as_in(state, end, freed_at((run.function, self.site)))
                del run.thrown[thrown:]
                # It may run any number of times, on top of whatever else is running.
                run.findings.stack = UNBOUNDED
                for site, task in list(run.findings.calls):
                    if site == self.site:
                        run.findings.called(site, task, UNBOUNDED, 0)


class SourceCall(CallSite):
    """A call that the program makes."""

    def __init__(self, expressions: Expressions, call: ir.Call, in_loop: bool) -> None:
        super().__init__(call.site, in_loop)
        self.call = call
        self.direct = call.callee.name if isinstance(call.callee, ir.FunctionAddress) else None
        self.callee = expressions.pointer(call.callee)
        self.callee_text = expressions.text(uncast(call.callee))
        self.null_tested = self.callee_text in expressions.null_tested
        for argument in call.arguments if self.direct in BYTE_RUNS else ():
            expressions.ignore_rows(argument)
        self.values = [
            expressions.value(argument, not is_array_element(argument)) for argument in call.arguments
        ]
        self.types = [argument.type for argument in call.arguments]
        signature = call.signature
        self.returns_record = isinstance(signature.result, RecordType)
        self.result_type = signature.result if isinstance(signature.result, Scalar) else None
        declared = [*([None] * self.returns_record), *signature.parameters]
        for index, argument in enumerate(call.arguments):
            type = (declared[index] if index < len(declared) else None) or argument.type
            self.writable.append(isinstance(type, PointerType) and not type.to_const)
            access = Access(call.site, "")
            if isinstance(argument.type, PointerType):
                expressions.describe(access, uncast(argument))
                access.base, access.index = expressions.text(uncast(argument)) or access.base, ""
            self.accesses.append(access)
            self.texts.append(expressions.text(argument))

    def _fail(self, run: Activation, state: State, message: str, certain: bool) -> None:
        run.fail(state, self.site, Kind.INVALID_CALL, certain, lambda _: Explanation(message))

    def _fits(self, run: Activation, function: Function) -> bool:
        """Whether the function gets the arguments, and the caller the result, that they expect."""
        if function.code is not None:
            wanted = [temp.type for temp in function.code.parameters]
        elif self.direct is not None or compatible(self.call.signature, function.type):
            return True
        else:
            wanted = [type for type in function.type.parameters if isinstance(type, Scalar)]
            if len(wanted) < len(function.type.parameters) or self.returns_record:
                return False
        int_size = run.engine.program.target.int_size
        if len(wanted) > len(self.types) or (len(wanted) < len(self.types) and not function.type.variadic):
            return False
        result, used = function.type.result, self.call.result
        if used is not None and not (isinstance(result, Scalar) and _passes_as(result, used.type, int_size)):
            return False
        return all(_passes_as(given, each, int_size) for given, each in zip(self.types, wanted, strict=False))

    def _call_one(
        self, run: Activation, state: State, function: Function, arguments: list[Plain], only: bool
    ) -> list[State]:
        fits, signature = self._fits(run, function), self.call.signature
        if not fits or (
            self.direct is None and signature.prototyped and not compatible(signature, function.type)
        ):
            actual, expected = spell_type(function.type), spell_type(signature)
            message = f"{function.label}() has type '{actual}', but may be called as '{expected}'"
            self._fail(run, state, message, only and not fits)
            if not fits:
                state.doomed = True
                return external.call_unknown(run, state, self, None, arguments)
        return self.invoke(run, state, function, arguments)

    def _targets(self, run: Activation, state: State, pointer: Pointer) -> list[str]:
        subject = quoted(self.callee_text, "the function pointer")
        if pointer.null != 0:
            null = Explanation(
                f"{subject} {'may be' if pointer.targets else 'is'} null",
                guard=(f"{self.callee_text} != 0",) * bool(self.callee_text and pointer.targets),
            )
            if isinstance(pointer.null, Linear) and pointer.targets:
                run.require(
                    state,
                    scale(pointer.null, -1),
                    self.site,
                    Kind.INVALID_CALL,
                    lambda _: null,
                    None if self.null_tested else False,
                )
            else:
                run.fail(state, self.site, Kind.INVALID_CALL, not pointer.targets, lambda _: null)
        names = [target[1:] for target in pointer.targets if target[0] == FUNCTION]
        if FOREIGN_FUNCTION in pointer.targets:
            run.findings.relies.add(self.site)
        if len(names) < len(pointer.targets) or (names and pointer.offset != 0):
            run.findings.vague.add(self.site)
            self._fail(run, state, f"{subject} is not known to point to a function", False)
            functions = run.engine.program.functions
            lost = [
                name
                for name in run.engine.graph.candidates(len(self.types))
                if compatible(functions[name].type, self.call.signature)
            ]
            names = sorted({*names, *(lost if WILD in pointer.targets else ()), "?"})
        return names or ["?"]

    def _call_foreign(
        self, run: Activation, state: State, pointer: Pointer, arguments: list[Plain]
    ) -> list[State]:
        hook = allocator_hook(self.callee_text, self.call.signature)
        is_callers = FOREIGN_FUNCTION in pointer.targets and WILD not in pointer.targets
        ends = self.by_model(run, state, hook, arguments) if hook and is_callers else None
        if ends is None:
            return external.call_unknown(run, state, self, None, arguments)
        run.findings.assumptions.add(f"the caller's function '{self.callee_text}' behaves as {hook}() does")
        return ends

    def run(self, run: Activation, state: State) -> list[State]:
        arguments = [value(run, state) for value in self.values]
        functions = run.engine.program.functions
        if self.direct is not None:
            return self._call_one(run, state, functions[self.direct], arguments, True)
        pointer = self.callee(run, state)
        names = self._targets(run, state, pointer)
        arguments = [with_name(state, argument) for argument in arguments]
        ends = []
        for name in names:
            if name in functions:
                ends += self._call_one(run, state.copy(), functions[name], arguments, len(names) == 1)
            else:
                ends += self._call_foreign(run, state.copy(), pointer, arguments)
        if not all(end.doomed for end in ends):
            run.retract_certainty(self.site)
        return ends
