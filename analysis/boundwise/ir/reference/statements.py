"""Compiles a function's statements into runs of closures."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, assert_never

from boundwise.ir import nodes as n
from boundwise.ir.checks import Kind
from boundwise.ir.program import Code, Function
from boundwise.ir.reference.calls import compile_call, is_setjmp
from boundwise.ir.reference.expressions import ACCESS_KINDS, ExpressionCompiler
from boundwise.ir.reference.observer import Frame, Variables
from boundwise.ir.reference.outcome import Trap, assert_true, assume_true
from boundwise.ir.reference.routines import (
    FIRST_VARIABLE_SLOT,
    RESULT_SLOT,
    Action,
    Landing,
    Routine,
    Run,
    create,
    has_variable_length,
)
from boundwise.ir.reference.scalars import Value, storer
from boundwise.ir.reference.storage import DEVICE, Pointer, check_device, transfer

if TYPE_CHECKING:
    from boundwise.ir.reference.machine import Machine

Scopes = tuple[n.Scope, ...]
Destination = tuple[type, str]
"""A `Label` or the end of a `Block`, by name."""

_WRITE_KINDS = ACCESS_KINDS | {Kind.READONLY_WRITE}


def compile_function(machine: Machine, function: Function, code: Code) -> Routine:
    return _StatementCompiler(machine, function, code).routine()


class _StatementCompiler:
    def __init__(self, machine: Machine, function: Function, code: Code) -> None:
        self._machine = machine
        self._function = function
        self._code = code
        self._expressions = ExpressionCompiler(machine, function, FIRST_VARIABLE_SLOT)
        self._run = Run()
        self._scopes: Scopes = ()
        self._scoped: set[n.Temp | n.Local] = set()
        self._destinations: dict[Destination, tuple[Run, Scopes]] = {}
        self._jumps: list[tuple[Run, Scopes, Destination]] = []
        self._ways_back: list[tuple[Run, Scopes]] = []

    def routine(self) -> Routine:
        start, slots = self._run, self._expressions.slots
        for parameter in self._code.parameters:
            self._expressions.slot(parameter)
        self._sequence(self._code.body)
        for edge, scopes, destination in self._jumps:
            self._connect(edge, scopes, *self._destinations[destination])
        start.actions[:0] = self._entering(
            v for v in slots if isinstance(v, n.Local) and v not in self._scoped
        )
        return Routine(self._machine, self._function, self._code.parameters, start, slots)

    def _sequence(self, statements: Sequence[n.Stmt]) -> None:
        for statement in statements:
            self._statement(statement)

    def _statement(self, node: n.Stmt) -> None:
        match node:
            case n.Scope():
                self._scope(node)
            case n.If():
                self._branch(node)
            case n.Loop():
                self._loop(node)
            case n.Block():
                self._sequence(node.body)
                self._destinations[n.Block, node.label] = (self._next_run(), self._scopes)
            case n.Label():
                self._destinations[n.Label, node.name] = (self._next_run(), self._scopes)
                self._ways_back.append((self._run, self._scopes))
                self._emit(self._machine.spend)
            case n.Exit() | n.Goto():
                self._run.continue_at(
                    self._jump((n.Block if isinstance(node, n.Exit) else n.Label, node.label))
                )
                self._run = Run()
            case n.Switch():
                self._switch(node)
            case n.Return():
                if node.value is not None:
                    self._emit(_assignment(RESULT_SLOT, self._expressions.compile(node.value)))
                self._run = Run()
            case n.Call():
                if is_setjmp(self._machine, node):
                    self._setjmp(node)
                else:
                    self._emit(compile_call(self._expressions, node))
            case n.Step():
                observer, function = self._machine.observer, self._function
                if observer is not None:
                    self._emit(lambda frame: observer.statement(function, node.site))
            case _:
                self._emit(self._action(node))

    def _emit(self, action: Action) -> None:
        self._run.actions.append(action)

    def _next_run(self) -> Run:
        following = Run()
        self._run.continue_at(following)
        self._run = following
        return following

    # Control flow

    def _branch(self, node: n.If) -> None:
        condition = self._expressions.compile(node.condition)
        then, otherwise, after = Run(), Run(), Run()
        self._run.leave = lambda frame: then if condition(frame) else otherwise
        for start, body in ((then, node.then), (otherwise, node.otherwise)):
            self._run = start
            self._sequence(body)
            self._run.continue_at(after)
        self._run = after

    def _loop(self, node: n.Loop) -> None:
        head = self._next_run()
        self._emit(self._machine.spend)
        observer, function = self._machine.observer, self._function
        if observer is not None and node.site != n.NO_SITE:
            visible = {v.label: (v, self._expressions.slot(v)) for v in self._in_scope() if v.label}
            self._emit(lambda frame: observer.loop_head(function, node.site, Variables(visible, frame)))
        self._sequence(node.body)
        self._run.continue_at(head)
        self._run = Run()

    def _switch(self, node: n.Switch) -> None:
        value = self._expressions.compile(node.value)
        cases = [(low, high, self._jump((n.Label, label))) for low, high, label in node.cases]
        single = {low: edge for low, high, edge in cases if low == high}
        ranges = [case for case in cases if case[0] != case[1]]
        default = self._jump((n.Label, node.default))

        def choose(frame: Frame) -> Run:
            key = value(frame)
            return single.get(key) or next(
                (edge for low, high, edge in ranges if low <= key <= high), default
            )

        self._run.leave = choose
        self._run = Run()

    def _setjmp(self, node: n.Call) -> None:
        machine, before = self._machine, self._run
        buffer = self._expressions.unary(self._writable, node.arguments[0], node.site)
        slot = None if node.result is None else self._expressions.slot(node.result)
        after, variables = self._next_run(), frozenset(self._in_scope())
        self._ways_back.append((after, self._scopes))

        def remember(frame: Frame) -> None:
            machine.landings[buffer(frame)[:2]] = Landing(machine.calls[-1], after, slot, variables)
            if slot is not None:
                frame[slot] = 0

        before.actions.append(remember)

    def _writable(self, pointer: Pointer) -> Pointer:
        self._machine.memory.check(pointer, 1, writing=True)
        return pointer

    def _jump(self, destination: Destination) -> Run:
        edge = Run()
        self._jumps.append((edge, self._scopes, destination))
        return edge

    def _connect(self, edge: Run, here: Scopes, destination: Run, there: Scopes) -> None:
        edge.actions += self._leaving(v for scope in here if scope not in there for v in scope.variables)
        edge.actions += self._entering(v for scope in there if scope not in here for v in scope.variables)
        edge.continue_at(destination)

    # Lifetimes

    def _in_scope(self) -> list[n.Temp | n.Local]:
        """Outermost first."""
        return [*self._code.parameters, *(v for scope in self._scopes for v in scope.variables)]

    def _scope(self, node: n.Scope) -> None:
        self._scoped.update(node.variables)
        self._run.actions += self._entering(node.variables)
        self._scopes += (node,)
        self._sequence(node.body)
        self._scopes = self._scopes[:-1]
        self._run.actions += self._leaving(node.variables)

    def _entering(self, variables: Iterable[n.Temp | n.Local]) -> list[Action]:
        return [self._creation(variable) for variable in variables]

    def _creation(self, variable: n.Temp | n.Local) -> Action:
        slot = self._expressions.slot(variable)
        if isinstance(variable, n.Temp) or has_variable_length(variable.type):
            return lambda frame: frame.__setitem__(slot, None)
        return lambda frame: create(frame, slot, variable, variable.type.size)

    def _leaving(self, variables: Iterable[n.Temp | n.Local]) -> list[Action]:
        return [self._destruction(variable) for variable in variables if isinstance(variable, n.Local)]

    def _destruction(self, local: n.Local) -> Action:
        slot, destroy = self._expressions.slot(local), self._machine.destroy
        return lambda frame: destroy(frame, slot, local)

    # Statements that fall through

    def _action(
        self,
        node: n.Assign
        | n.Store
        | n.Copy
        | n.Clear
        | n.Evaluate
        | n.Clobber
        | n.Assert
        | n.Assume
        | n.Declare
        | n.Allocate,
    ) -> Action:
        expressions = self._expressions
        match node:
            case n.Assign():
                value = expressions.watched(expressions.compile(node.value), node, node.site)
                return _assignment(expressions.slot(node.temp), value)
            case n.Store():
                return self._store(node)
            case n.Copy():
                return self._copy(node)
            case n.Clear():
                slot = expressions.slot(node.local)
                return lambda frame: _clear(frame[slot])
            case n.Evaluate():
                return expressions.compile(node.value)
            case n.Clobber():
                pointers = [expressions.compile(pointer) for pointer in node.pointers]
                return lambda frame: [pointer(frame) for pointer in pointers]
            case n.Assert():
                check = expressions.unary(assert_true, node.condition, node.site)
                return expressions.watched(check, node, node.site, frozenset({Kind.ASSERTION}))
            case n.Assume():
                return expressions.unary(assume_true, node.condition, n.NO_SITE)
            case n.Declare():
                if isinstance(node.variable, n.Temp):
                    return self._creation(node.variable)
                slot = expressions.slot(node.variable)
                return lambda frame: frame[slot] and frame[slot][0].forget()
            case n.Allocate():
                return self._allocate(node)
            case _:
                assert_never(node)

    def _store(self, node: n.Store) -> Action:
        store = storer(self._machine.memory, node.value.type, node.align, node.bits, node.initial)

        def store_outside_devices(value: Value, pointer: Pointer) -> Value:
            if pointer[0] is not DEVICE or not node.volatile:
                store(pointer, value)
            else:
                check_device(pointer, node.align)
            return value

        action = self._expressions.binary(store_outside_devices, node.value, node.address, node.site)
        return self._expressions.watched(action, node, node.site, _WRITE_KINDS)

    def _copy(self, node: n.Copy) -> Action:
        memory, size, expressions = self._machine.memory, node.type.size, self._expressions

        def copy(source: Pointer, target: Pointer) -> None:
            try:
                memory.check(source, size, node.align)
            except Trap as trap:
                raise trap.at(expressions.name, node.source_site) from None
            memory.check(target, size, node.align, writing=not node.initial)
            transfer(target, source, size)

        action = expressions.binary(copy, node.source, node.target, node.site)
        action = expressions.watched(action, node, node.source_site, ACCESS_KINDS)
        return expressions.watched(action, node, node.site, _WRITE_KINDS)

    def _allocate(self, node: n.Allocate) -> Action:
        machine, expressions = self._machine, self._expressions
        slot, requested = expressions.slot(node.local), expressions.compile(node.size)
        # A jump to a place before its declaration ends the array.
        for run, scopes in self._ways_back:
            if any(node.local in scope.variables for scope in scopes):
                run.actions.insert(0, self._destruction(node.local))

        def allocate(frame: Frame) -> None:
            size = requested(frame)
            if size <= 0:
                raise expressions.fault(Kind.OUT_OF_BOUNDS, node.site)
            machine.destroy(frame, slot, node.local)
            create(frame, slot, node.local, size)
            machine.memory.grow_stack(size)

        return expressions.watched(allocate, node, node.site, frozenset({Kind.OUT_OF_BOUNDS}))


def _assignment(slot: int, value: Callable[[Frame], Value]) -> Action:
    def assign(frame: Frame) -> None:
        frame[slot] = value(frame)

    return assign


def _clear(pointer: Pointer) -> None:
    block = pointer[0]
    block.data[:] = block.unset[:] = bytes(block.size)
