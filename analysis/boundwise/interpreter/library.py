"""Carries out the clauses of a library function's model on a state."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from boundwise.interpreter import allocation
from boundwise.interpreter.access import Reach, check_access, check_not_null, live_targets
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.bounds import Access
from boundwise.interpreter.facts import fetches_argument, may_be_tested
from boundwise.interpreter.findings import Explanation
from boundwise.interpreter.loadstore import Scalar, copy_through, fill_through, is_sure, load, write_through
from boundwise.interpreter.pointers import advanced
from boundwise.interpreter.string_access import read_string
from boundwise.interpreter.wording import quoted
from boundwise.ir import nodes as ir
from boundwise.ir import types
from boundwise.ir.checks import Kind
from boundwise.libc.call import Call, Model
from boundwise.libc.signatures import signature_of
from boundwise.memory import bulk
from boundwise.memory.block import Block, Fill, Shape, Storage
from boundwise.memory.layout import UNTYPED
from boundwise.memory.punning import settled
from boundwise.memory.reading import at_most
from boundwise.memory.slots import ANY_BYTE, slot_of
from boundwise.memory.state import LOCAL, OLDER, VARIADIC, State
from boundwise.memory.strings import carry_string, in_string_table, with_string
from boundwise.memory.values import (
    CONSTANT,
    NOWHERE,
    WILD,
    Number,
    Plain,
    Pointer,
    Retarget,
    is_variable_block,
)
from boundwise.numeric.floats import FloatRange
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, add, subtract
from boundwise.numeric.machine import fit

if TYPE_CHECKING:
    from boundwise.interpreter.calls import CallSite

_FRAME = LOCAL + "\\frame"
_ACCESS_KINDS = (Kind.NULL_DEREFERENCE, Kind.DANGLING_POINTER, Kind.OUT_OF_BOUNDS)

_HOLDER = LOCAL + "\\argument"


class WrongArguments(Exception):
    """The function is declared otherwise than the library's function of that name."""


class LibraryCall:
    """Implements `Call`. All the ways in which the call may end share the list `ways`."""

    def __init__(
        self, run: Activation, state: State, site: CallSite, name: str, arguments: list[Plain]
    ) -> None:
        self.run = run
        self.state = state
        self.site = site
        self.name = name
        self.target = run.engine.program.target
        self.arguments = arguments
        self.types = list(site.types)
        self.result_type = site.result_type
        self.result: Plain | None = None
        self.ways = [self]
        self.stopped = False
        self._nullable: frozenset[int] = frozenset()
        self._strings: tuple[tuple[int, Reach, Form], ...] = ()

    def with_real_types(self, model: Model) -> None:
        result, *parameters = signature_of(self.name, self.target)
        for index, wanted in enumerate(parameters[: len(self.arguments)]):
            given = self.types[index]
            if wanted is not None and isinstance(given, types.IntType) and given.high != wanted.high:
                value, numbers = self.integer(index), self.state.numbers
                # Nothing says how a negative number is extended.
                is_lost = given.size < wanted.size and not numbers.proves(value)
                self.arguments[index] = (
                    Range(wanted.low, wanted.high)
                    if is_lost
                    else fit(numbers, value, wanted.low, wanted.high)
                )
                self.types[index] = wanted
        declared = self.result_type
        if result is None or not isinstance(declared, types.IntType):
            model(self)
            return
        self.result_type = result
        model(self)
        for way in self.ways if declared.size > result.size else ():
            given_back = way.result
            if (
                isinstance(given_back, int | Linear | Range)
                and way.state.numbers.tight_range(given_back).low < 0
            ):
                way.result = None

    def _source_calls(self) -> list[ir.Call]:
        """The calls at this site. One macro may make several."""
        facts = self.run.engine.graph.facts.get(self.run.function)
        return facts.calls_at.get(self.site.site, []) if facts else []

    def ignores_result(self) -> bool:
        calls = self._source_calls()
        return bool(calls) and all(call.result is None for call in calls)

    def _argument(self, index: int) -> Plain:
        if not 0 <= index < len(self.arguments):
            raise WrongArguments
        return self.arguments[index]

    def integer(self, index: int) -> Form:
        value = self._argument(index)
        if isinstance(value, Pointer | FloatRange):
            raise WrongArguments
        form = self.arguments[index] = self.state.named(value)
        return form

    def real(self, index: int) -> FloatRange:
        value = self._argument(index)
        if not isinstance(value, FloatRange):
            raise WrongArguments
        return value

    def pointer(self, index: int) -> Pointer:
        value = self._argument(index)
        if value == 0:
            return Pointer((), 0, 1)
        if not isinstance(value, Pointer):
            raise WrongArguments
        blocks = self.state.blocks
        if not all(name in blocks or not is_variable_block(name) for name in value.targets):
            value = value.aimed_at(
                tuple(name for name in value.targets if name in blocks or not is_variable_block(name))
            )
        return settled(self.state.numbers, value)

    def between(self, low: Number, high: Number) -> Form:
        numbers = self.state.numbers
        least = numbers.tight_range(low).low
        value = numbers.fresh(Range(least, max(least, numbers.tight_range(high).high)))
        if isinstance(low, Linear):
            self._know(subtract(value, low))
        if isinstance(high, Linear):
            self._know(subtract(high, value))
        return value

    def _know(self, form: Form) -> None:
        trial = self.state.numbers.copy()
        if trial.assume(form):
            self.state.numbers = trial

    def minimum(self, left: Form, right: Form) -> Form:
        numbers = self.state.numbers
        for smaller, larger in ((left, right), (right, left)):
            if at_most(numbers, smaller, larger):
                return smaller
        one, other = numbers.tight_range(left), numbers.tight_range(right)
        least = numbers.fresh(Range(min(one.low, other.low), min(one.high, other.high)))
        self._know(subtract(left, least))
        self._know(subtract(right, least))
        return least

    def may_be_null(self, index: int) -> bool:
        self._nullable |= {index}
        return bool(self.pointer(index).targets)

    def _access(self, index: int, writes: bool, size: Form | None = None) -> Access:
        access = (
            self.site.accesses[index].copy()
            if index < len(self.site.accesses)
            else Access(self.site.site, "")
        )
        access.library, access.writes = self.name, writes
        sizes = [text for text, value in zip(self.site.texts, self.arguments, strict=False) if value is size]
        access.size_text = sizes[0] if sizes and not isinstance(size, int) else ""
        self.run.findings.made.update([(access.site, kind) for kind in _ACCESS_KINDS])
        return access

    def _reach(
        self, index: int, size: Form, writes: bool, at: Form = 0, asked: Form | None = None
    ) -> tuple[Reach, bool]:
        """Where the access goes, and whether it surely happens."""
        pointer = self.pointer(index)
        skipped = index in self._nullable and pointer.null != 0
        if size == 0 and not pointer.targets:
            return Reach([], 0, 0), False
        empty_is_null = (
            pointer.null != 0 and isinstance(size, Linear) and self._null_means_empty(pointer, size)
        )
        if skipped or empty_is_null or size == 0:
            moved = advanced(self.state, pointer.with_null(0), at).with_numbers(self.state.named)
            # What the checks assume would not hold where the pointer is null.
            trial = self.state.copy()
            if isinstance(pointer.null, Linear) and not trial.numbers.assume(subtract(0, pointer.null)):
                return Reach([], 0, 0), False
            return check_access(self.run, trial, moved, size, self._access(index, writes, size)), False
        moved = advanced(self.state, pointer, at)
        return check_access(
            self.run, self.state, moved, size, self._access(index, writes, asked or size)
        ), True

    def _null_means_empty(self, pointer: Pointer, size: Linear) -> bool:
        trial = self.state.numbers.copy()
        return isinstance(pointer.null, Linear) and not (
            trial.assume(add(pointer.null, -1)) and trial.assume(add(size, -1))
        )

    def reads(self, index: int, size: Form, initialised: bool = True) -> None:
        reach, _ = self._reach(index, size, False)
        if initialised:
            self.check_initialised(index, reach, size)

    def check_initialised(self, index: int, reach: Reach, size: Form) -> None:
        state = self.state
        runs = [bulk.Run(state.block(name), reach.origin, reach.offset) for name in reach.names]
        self.run.findings.made.add((self.site.site, Kind.UNINITIALIZED))
        if not all(run.block.shape.shared or bulk.is_initialised(state, run, size) for run in runs):
            subject = quoted(self._access(index, False).base, "its argument")
            self.fail(Kind.UNINITIALIZED, f"{self.name}() may read uninitialized bytes of {subject}", False)

    def writes(self, index: int, size: Form, byte: Number | None = None, at: Form = 0) -> None:
        reach, sure = self._reach(index, size, True, at)
        fill_through(self.state, reach, size, ANY_BYTE if byte is None else byte, sure)

    def _room(self, index: int, size: Form) -> Reach:
        """The call may write less, so a lack of room is never certain, and room is not assumed."""
        pointer = self.pointer(index)
        if (
            isinstance(pointer.null, Linear)
            and index not in self._nullable
            and at_most(self.state.numbers, 1, size)
        ):
            check_not_null(self.run, self.state, pointer, self._access(index, True))
        self.arguments[index] = self.pointer(index).with_numbers(self.state.named)
        trial = self._copy()
        return trial._reach(index, trial.between(0, size), True, asked=size)[0]

    def needs_room(self, index: int, size: Form) -> None:
        self._room(index, size)

    def may_write(self, index: int, size: Form, byte: Number = ANY_BYTE) -> None:
        reach = self._room(index, size)
        fill_through(self.state, reach, size, byte, False)

    def _writes_into_table(self, target: Reach, size: Form, sure: bool) -> bool:
        """Writes a string and its terminator apart, so that the last byte of each array may stay zero."""
        state = self.state
        if not any(in_string_table(state, state.block(name), target.start) for name in target.names):
            return False
        length = add(size, -1)
        fill_through(state, target, length, ANY_BYTE, sure)
        fill_through(state, target._replace(offset=add(target.offset, length)), 1, 0, sure)
        return True

    def _check_apart(self, source: Reach, read: Form, target: Reach, written: Form) -> None:
        if set(source.names).isdisjoint(target.names):
            return
        self.run.findings.made.add((self.site.site, Kind.INVALID_CALL))
        gaps = (
            (add(source.start, read), target.start),
            (add(target.start, written), source.start),
            (written, 0),
        )
        if not any(at_most(self.state.numbers, *gap) for gap in gaps):
            self.fail(Kind.INVALID_CALL, f"the source and the target of {self.name}() may overlap", False)

    def prints(self, index: int, size: Form, at: Form = 0, terminated: bool = True) -> None:
        target, sure = self._reach(index, size, True, at)
        for argument, source, read in self._strings:
            if argument != index:
                self._check_apart(source, read, target, size)
        if not (terminated and self._writes_into_table(target, size, sure)):
            fill_through(self.state, target, size, ANY_BYTE, sure)

    def copies(
        self, to: int, source: int, size: Form, at: Form = 0, overlap: bool = False, terminated: bool = False
    ) -> None:
        (start, read), (target, written) = self._reach(source, size, False), self._reach(to, size, True, at)
        state = self.state
        if not overlap:
            self._check_apart(start, size, target, size)
        sure = read and written
        is_exact = isinstance(target.start, int) and isinstance(size, int)
        if terminated and not is_exact and self._writes_into_table(target, size, sure):
            return
        carried = (
            carry_string(state, start.names[0], start.start, size) if sure and is_sure(state, start) else None
        )
        copy_through(state, target, start, size, None, sure)
        if carried is not None:
            self.ends_string(to, *carried, at)

    def may_copy(self, to: int, source: int, size: Form) -> None:
        start, target = self._reach(source, size, False)[0], self._reach(to, size, True)[0]
        copy_through(self.state, target, start, size, None, False)

    def moves(self, index: int, size: Form) -> None:
        self.result = allocation.reallocate(
            self.run, self.state, self.pointer(index), size, self._access(index, False)
        )

    def stores(self, index: int, value: Plain, type: types.Scalar) -> None:
        reach, sure = self._reach(index, type.size, True)
        write_through(self.state, reach, slot_of(type), value, False, sure)

    def loads(self, index: int, type: types.Scalar) -> Plain:
        access = Scalar(self.site.site, "", slot_of(type), 1, False)
        return load(self.run, self.state, self.pointer(index), access)

    def string(self, index: int, limit: Form | None = None) -> Form:
        reach, sure = self._reach(index, 1 if limit is None else self.minimum(limit, 1), False)
        length = read_string(self, index, reach, sure, limit, self._access(index, False))
        self._strings += (
            (index, reach, add(length, 1) if limit is None else self.minimum(add(length, 1), limit)),
        )
        return length

    def literals(self, index: int) -> list[bytes] | None:
        pointer = self.pointer(index)
        found = [self.run.engine.objects.texts.get(name) for name in pointer.targets]
        if not isinstance(pointer.offset, int) or pointer.origin != 0:
            return None
        texts = [text[pointer.offset :].partition(b"\0")[0] for text in found if text is not None]
        return texts if len(texts) == len(found) else None

    def ends_string(self, index: int, nonzero: Form, nul: Form, at: Form = 0) -> None:
        pointer, state = self.pointer(index), self.state
        if len(pointer.targets) != 1 or pointer.targets[0] not in state.blocks or pointer.null != 0:
            return
        block = state.blocks[pointer.targets[0]]
        if (
            not isinstance(pointer.offset, Range)
            and not isinstance(pointer.origin, Range)
            and not block.shape.multiple
        ):
            start = add(add(pointer.origin, pointer.offset), at)
            if not block.shape.readonly and not state.doomed:
                state.blocks[pointer.targets[0]] = with_string(
                    state, block, start, add(start, nonzero), add(start, nul)
                )

    def handle(self, index: int) -> None:
        pointer = self.pointer(index)
        if WILD in pointer.targets:
            self.assumes("streams that come from unknown code are open, and are not the program's own")
            return
        access = self._access(index, False)
        if index in self._nullable and pointer.null != 0:
            live_targets(self.run, self.state.copy(), pointer, access)
        elif check_not_null(self.run, self.state, pointer, access):
            live_targets(self.run, self.state, pointer, access)

    def allocate(self, size: Form, fill: Fill, storage: Storage, may_fail: bool, align: int = 0) -> Pointer:
        shape = Shape(storage, UNTYPED, align or self.target.malloc_align)
        pointer = allocation.allocate(self.run, self.state, self.site, Block(shape, size, fill), may_fail)
        # An argument may point to the site's last block, which has just given up its name.
        older = Retarget({pointer.targets[0]: (pointer.targets[0] + OLDER,)})
        self.arguments = [older.plain(each) for each in self.arguments]
        return pointer

    def free(self, index: int, storage: Storage = Storage.HEAP) -> None:
        access = (
            self.site.accesses[index].copy()
            if index < len(self.site.accesses)
            else Access(self.site.site, "")
        )
        allocation.release(self.run, self.state, self.pointer(index), access, storage)

    def kept(self, name: str, size: int, offset: int = 0, holding: Pointer | None = None) -> Pointer:
        cells = {} if holding is None else {0: (slot_of(self.target.pointer()), holding)}
        shape = Shape(
            Storage.STATIC,
            UNTYPED,
            min(size & -size or 1, self.target.pointer_size),
            holding is not None,
            shared=holding is None,
        )
        key = f"{CONSTANT}{name} {size} {self.target.name}"
        self.state.constants.setdefault(key, Block(shape, size, Fill.UNKNOWN, dict(cells)))
        return Pointer((key,), offset)

    def calls_back(
        self, index: int, arguments: Callable[[Call], list[Plain]], then: Model | None = None
    ) -> None:
        self.site.call_repeatedly(self, self.pointer(index), arguments, then)

    def starts(self, function: Pointer, arguments: list[Plain]) -> None:
        self.site.start(self.run, self.state, function, arguments)

    def runs_exit_handlers(self) -> None:
        self.site.run_exit_handlers(self.run, self.state)

    def require(self, form: Form, kind: Kind, message: str) -> None:
        self.run.findings.made.add((self.site.site, kind))
        self.run.require(self.state, form, self.site.site, kind, lambda _: Explanation(message), False)

    def fail(self, kind: Kind, message: str, certain: bool) -> None:
        self.run.fail(self.state, self.site.site, kind, certain, lambda _: Explanation(message))

    def assumes(self, assumption: str) -> None:
        self.run.findings.assumptions.add(assumption)

    def _copy(self) -> LibraryCall:
        other = LibraryCall(self.run, self.state.copy(), self.site, self.name, self.arguments)
        other.types, other.result_type, other.result = self.types, self.result_type, self.result
        other.ways, other.stopped, other._nullable = self.ways, self.stopped, self._nullable
        other._strings = self._strings
        return other

    def fork(self) -> LibraryCall:
        other = self._copy()
        other.arguments = self.arguments.copy()
        self.ways.append(other)
        return other

    def stop(self) -> None:
        self.stopped = True

    def frame(self) -> Pointer:
        self.state.blocks.setdefault(_FRAME, Block(Shape(Storage.STACK, UNTYPED, 1), 1, Fill.UNKNOWN))
        return Pointer((_FRAME,))

    def leaves_unchecked(self, assumption: str) -> None:
        self.run.findings.vague.add(self.site.site)
        self.assumes(assumption)

    def throw(self, value: Form) -> None:
        values = self.state.numbers.range_of(value)
        self.site.throw(
            self.run,
            self.state,
            values.join(Range(1, 1)) if values.contains(0) and value != 0 else value or 1,
        )
        self.stop()

    def restarts_arguments(self) -> bool:
        return self.site.in_loop or self.run.engine.graph.facts[self.run.function].argument_starts > 1

    def may_test_argument(self) -> bool:
        slots = [call.result for call in self._source_calls() if call.result and fetches_argument(call)]
        return may_be_tested(self.run.engine.graph.facts, self.run.function, slots)

    def holder(self, pointer: Pointer) -> Pointer:
        slot = slot_of(self.target.pointer())
        shape = Shape(Storage.STATIC, UNTYPED, slot.size)
        self.state.replace(_HOLDER, Block(shape, slot.size, Fill.UNKNOWN, {0: (slot, pointer)}))
        return Pointer((_HOLDER,))

    def variadic_arguments(self) -> Pointer:
        pointer = self.state.temps.get(VARIADIC)
        return pointer if isinstance(pointer, Pointer) else NOWHERE
