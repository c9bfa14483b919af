"""Analyses one function on one input, and sums the result up."""

from __future__ import annotations

from typing import TYPE_CHECKING

from boundwise.interpreter.access import ended_scope
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.allocation import collect_garbage
from boundwise.interpreter.needs import PRODUCT, Roles, settle_needs
from boundwise.interpreter.plan import Inbox, Plan
from boundwise.interpreter.repeating import join_all, living
from boundwise.interpreter.runner import Runner
from boundwise.interpreter.summary import Summary, Task
from boundwise.interpreter.tuning import NORMAL
from boundwise.ir.types import RecordType
from boundwise.memory.block import Storage
from boundwise.memory.slots import integer_slot
from boundwise.memory.state import INPUT, LOCAL, RESULT, State
from boundwise.memory.transfer import Output, canonical
from boundwise.memory.values import DEAD, Pointer
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear
from boundwise.numeric.product import Supply

if TYPE_CHECKING:
    from boundwise.interpreter.engine import Engine


_COST_BITS = 3
_SMALL_COST = 256
_BUDGETS_FOR_CONTRACTS = 7
"""Without relations no requirement is found, so that every access to the caller's memory is an alarm."""


def begin(engine: Engine, task: Task, plan: Plan, given: State) -> tuple[Activation, State]:
    state = given.copy()
    state.temps = {name: value for name, value in state.temps.items() if not name.startswith(PRODUCT)}
    state.numbers.supply = Supply(max(state.numbers.symbols(), default=-1) + 1)
    run = Activation(engine, task.function, task.tuning, task.mode, plan.slots, given)
    run.context.unrelated = plan.unrelated
    if task.mode.contracts:
        run.context.nulls = Roles(given).nulls.keys()
    run.budget *= engine.graph.reachable[task.function].budgets
    if task.mode.contracts and task.tuning == NORMAL:
        run.budget *= _BUDGETS_FOR_CONTRACTS
    return run, state


def _end_record_parameters(run: Activation, state: State) -> None:
    """The caller holds the copy of a struct that it passes, but nothing may use that after the call."""
    function = run.engine.program.functions[run.function]
    assert function.code is not None
    temps = function.code.parameters[isinstance(function.type.result, RecordType) :]
    for temp, type in zip(temps, function.type.parameters, strict=False):
        copy = run.given.temps.get(temp.name)
        if isinstance(type, RecordType) and isinstance(copy, Pointer) and len(copy.targets) == 1:
            block = state.blocks.get(copy.targets[0])
            if block is not None and block.shape.storage == Storage.STACK and not block.shape.multiple:
                state.redirect({copy.targets[0]: (DEAD + ended_scope(temp.label),)})


def _unwound(run: Activation, state: State) -> State:
    """The state without the function's own variables."""
    state.temps = {RESULT: state.temps[RESULT]} if RESULT in state.temps else {}
    for name, block in list(state.blocks.items()):
        if name[0] == LOCAL or (block.shape.storage == Storage.VARIABLE_STACK and name[0] != INPUT):
            state.kill(name, ended_scope(""))
    _end_record_parameters(run, state)
    state.recent = {}
    collect_garbage(run, state)
    return state


def _throws_positive(state: State) -> bool:
    value = state.temps[RESULT]
    return isinstance(value, int | Linear | Range) and state.numbers.range_of(value).low > 0


def summarise(run: Activation, outputs: list[State]) -> Summary:
    thrown = [_unwound(run, state) for state in run.thrown]
    settle_needs(run)
    summary, pinned = Summary(run.findings), run.context.pinned
    summary.outputs = [Output(canonical(state, pinned), run.given) for state in outputs]
    if thrown:
        run.hold({RESULT: integer_slot(8 * run.engine.program.target.int_size, True)})
        signs = [
            [each for each in living(thrown) if _throws_positive(each) == positive]
            for positive in (True, False)
        ]
        summary.thrown = [
            Output(canonical(join_all(run, group), pinned), run.given) for group in signs if group
        ]
    summary.hints = {symbol: run.hints[symbol] for symbol in sorted(run.hints) if symbol in pinned}
    summary.wishes = tuple(run.wishes)
    dropped = max(run.steps.bit_length() - _COST_BITS, 0)
    summary.cost = run.steps >> dropped << dropped if run.steps > _SMALL_COST else _SMALL_COST // 4
    summary.own_cost = run.steps - run.callee_steps
    summary.height = run.height
    return summary


def execute(run: Activation, plan: Plan, state: State) -> Summary:
    runner, last = Runner(run, plan), plan.nodes[-1]
    inbox: Inbox = {0: [state]}
    runner.run_nodes(0, last.index, inbox)
    outputs = [_unwound(run, each) for each in inbox.get(last.index, [])]
    if outputs:
        outputs = runner.merge(last, outputs)
    for output in outputs:
        if run.watches and not output.doomed and plan.returns.types:
            plan.returns.record(run.findings, output, run.given)
    return summarise(run, outputs)
