"""Compiles the straight-line statements of a node into closures that change a state."""

from __future__ import annotations

from collections.abc import Callable

from boundwise.interpreter.access import check_access, ended_scope
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.allocation import site_name, variable_stack_bytes
from boundwise.interpreter.bounds import Access
from boundwise.interpreter.expressions import Expressions, seen_in
from boundwise.interpreter.findings import Explanation
from boundwise.interpreter.graph import Action, Enter, Leave
from boundwise.interpreter.loadstore import copy_through, fill_through, store
from boundwise.interpreter.wording import values_of
from boundwise.ir import nodes as ir
from boundwise.ir.checks import Kind
from boundwise.ir.walk import outer_element
from boundwise.memory.block import Block, Fill, Shape, Storage
from boundwise.memory.layout import layout_of
from boundwise.memory.slots import ANY_BYTE, slot_of
from boundwise.memory.state import LOCAL, NEW, OLDER, State
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear, add
from boundwise.numeric.machine import fit
from boundwise.numeric.product import Numbers

Perform = Callable[[Activation, State], object]


def _shape(local: ir.Local) -> Shape:
    return Shape(Storage.STACK, layout_of(local.type), local.align, local.readonly)


def fresh_local(local: ir.Local) -> Block:
    return Block(_shape(local), local.type.size, Fill.UNSET)


def leave(state: State, variables: list[ir.Temp | ir.Local]) -> None:
    for variable in variables:
        if isinstance(variable, ir.Temp):
            state.temps.pop(variable.name, None)
    for variable in variables:
        if isinstance(variable, ir.Local) and LOCAL + variable.name in state.blocks:
            state.kill(LOCAL + variable.name, ended_scope(variable.label))


def _leave(action: Leave) -> Perform:
    def perform(run: Activation, state: State) -> None:
        leave(state, action.variables)
        for site in action.allocas:
            newest = NEW + site_name((run.function, site))
            for name in (newest, newest + OLDER):
                if name in state.blocks:
                    state.endanger(name, ended_scope(""))

    return perform


def _assign(expressions: Expressions, action: ir.Assign) -> Perform:
    name, value, site = (
        action.temp.name,
        expressions.value(action.value, action.temp.name in expressions.steering),
        action.site,
    )

    def assign(run: Activation, state: State) -> None:
        state.temps[name] = value(run, state)

    def observe(run: Activation, state: State) -> None:
        result = state.temps[name] = value(run, state)
        run.findings.see(site, seen_in(state, result, action.temp.type))

    return observe if expressions.observe and site >= 0 else assign


def _store(expressions: Expressions, action: ir.Store) -> Perform:
    access = expressions.scalar(action, action.value.type, action.bits)
    value = expressions.value(action.value, outer_element(action.address) is not action.address)
    address = expressions.pointer(action.address)
    field = slot_of(action.value.type, action.bits).integers if action.bits else None

    def perform(run: Activation, state: State) -> None:
        stored = value(run, state)
        if field is not None and isinstance(stored, int | Linear | Range):
            stored = fit(state.numbers, stored, field.low, field.high)
        store(run, state, address(run, state), access, stored)

    return perform


def _copy(expressions: Expressions, action: ir.Copy) -> Perform:
    source, target = expressions.pointer(action.source), expressions.pointer(action.target)
    reading, writing = (
        Access(action.source_site, "", action.align),
        Access(action.site, "", action.align, not action.initial),
    )
    expressions.describe(reading, action.source)
    expressions.describe(writing, action.target)
    size, layout = action.type.size, layout_of(action.type)

    def copy(run: Activation, state: State) -> None:
        start = check_access(run, state, source(run, state), size, reading)
        to = check_access(run, state, target(run, state), size, writing)
        if action.volatile:
            fill_through(state, to, size, ANY_BYTE, True)
        elif size:
            copy_through(state, to, start, size, layout)

    return copy


def _allocate(expressions: Expressions, action: ir.Allocate) -> Perform:
    name, size = LOCAL + action.local.name, expressions.number(action.size)
    shape = _shape(action.local)._replace(storage=Storage.VARIABLE_STACK)

    def allocate(run: Activation, state: State) -> None:
        length = state.named(size(run, state))

        def explain(numbers: Numbers) -> Explanation:
            sizes = numbers.tight_range(length)
            verb = "is not" if sizes.high <= 0 else "may not be"
            message = f"the length of '{action.local.label}' {verb} positive"
            return Explanation(message, (f"its size in bytes {values_of(sizes)}",))

        is_positive = run.require(state, add(length, -1), action.site, Kind.OUT_OF_BOUNDS, explain, False)
        room = length if is_positive else state.named(Range(1, 1 << 31))
        leave(state, [action.local])
        state.blocks[name] = Block(shape, room, Fill.UNSET)
        run.findings.stack = max(run.findings.stack, variable_stack_bytes(state))

    return allocate


def _refill(local: ir.Local, fill: Fill) -> Perform:
    name = LOCAL + local.name

    def refill(run: Activation, state: State) -> None:
        if name in state.blocks:
            state.replace(name, state.blocks[name].refilled(fill))

    return refill


def compile_action(expressions: Expressions, action: Action) -> Perform:
    if isinstance(action, ir.Assign):
        return _assign(expressions, action)
    if isinstance(action, ir.Store):
        return _store(expressions, action)
    if isinstance(action, ir.Evaluate):
        return expressions.value(action.value, False)
    if isinstance(action, ir.Copy):
        return _copy(expressions, action)
    if isinstance(action, Enter):
        blocks = {LOCAL + local.name: fresh_local(local) for local in action.locals}
        return lambda run, state: state.blocks.update(blocks)
    if isinstance(action, Leave):
        return _leave(action)
    if isinstance(action, ir.Allocate):
        return _allocate(expressions, action)
    if isinstance(action, ir.Clear):
        return _refill(action.local, Fill.ZERO)
    variable = action.variable
    if isinstance(variable, ir.Local):
        return _refill(variable, Fill.UNSET)
    return lambda run, state: state.temps.pop(variable.name, None)
