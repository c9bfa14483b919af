"""Starts the analysis of an entry, and runs `main` from the initial state."""

from __future__ import annotations

from boundwise.interpreter import allocation
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.calls import CallSite
from boundwise.interpreter.engine import Engine
from boundwise.interpreter.expressions import Expressions
from boundwise.interpreter.findings import Failure, Findings
from boundwise.interpreter.needs import settle_needs
from boundwise.interpreter.repeating import join_all, repeat
from boundwise.interpreter.summary import Mode
from boundwise.interpreter.suppositions import Supposition
from boundwise.interpreter.tuning import Tuning
from boundwise.ir.program import Function
from boundwise.ir.types import (
    ArrayType,
    IntType,
    PointerType,
    Scalar,
)
from boundwise.memory.block import Block, Fill, Shape, Storage, Track
from boundwise.memory.joining import Context
from boundwise.memory.layout import layout_of
from boundwise.memory.slots import slot_of
from boundwise.memory.state import INPUT, State
from boundwise.memory.strings import string_family
from boundwise.memory.values import Plain, Pointer
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import add, scale
from boundwise.numeric.product import Numbers, Supply

_LONGEST_ARGUMENT = (1 << 31) - 2


class Root:
    """One analysis of one entry. `reasons` gives the requirements on which each failure depends.

    The analysis took the `supposed` ones for granted. `guessed` are those that may help another.
    """

    def __init__(self, function: str, is_main: bool, findings: Findings) -> None:
        self.function = function
        self.is_main = is_main
        self.findings = findings
        self.requires: list[str] = []
        self.reasons: dict[Failure, list[str]] = {}
        self.supposed: list[str] = []
        self.guessed: list[Supposition] = []


def entry_activation(
    engine: Engine, state: State, names: list[str], tuning: Tuning, contracts: bool, by_mode: bool = False
) -> Activation:
    reachable = [engine.graph.reachable[name] for name in names]
    jumps = any(each.jumps for each in reachable)
    mode = Mode(
        contracts,
        jumps,
        jumps and engine.graph.buffer_escapes,
        any(each.truncates for each in reachable),
        jumps and engine.graph.handler_jumps,
        engine.graph.handlers_free and not any(name in engine.graph.handlers for name in names),
        engine.graph.modes if by_mode or not tuning.blurs else frozenset(),
    )
    run = Activation(engine, "", tuning, mode, {}, state)
    run.context, run.budget = Context({}, frozenset()), 1 << 60
    return run


def entry_site(function: Function) -> CallSite:
    site = CallSite(-1, False)
    site.result_type = function.type.result if isinstance(function.type.result, Scalar) else None
    return site


def initial_state(engine: Engine, variables: list[str], tuning: Tuning) -> State:
    state = State(Numbers(Supply(0), tuning.relational), engine.objects.constants)
    run, expressions = entry_activation(engine, state, [], tuning, False), Expressions([], {}, set(), False)
    engine.objects.install(
        state, variables, lambda expr: expressions.value(expr)(run, state), engine.graph.shared
    )
    state.doomed = False
    return state


def run_main(engine: Engine, function: Function, tuning: Tuning) -> Root:
    state = initial_state(engine, list(engine.program.globals), tuning)
    constructors = [
        each for each in engine.program.functions.values() if "constructor" in each.attributes and each.code
    ]
    names = [function.name, *engine.graph.at_exit, *(each.name for each in constructors)]
    run = entry_activation(engine, state, names, tuning, False)
    if constructors:
        site = CallSite(-1, False)
        if len(constructors) == 1:
            ends = site.call_back(run, state, constructors[0].name, [])
            state = join_all(run, ends) if ends else state
        else:
            state = repeat(
                run,
                state,
                lambda start: [
                    end for each in constructors for end in site.call_back(run, start.copy(), each.name, [])
                ],
            )
    for end in entry_site(function).invoke(run, state, function, _main_arguments(engine, state, function)):
        end.temps = {}
        allocation.collect_garbage(run, end)
        entry_site(function).run_exit_handlers(run, end)
    settle_needs(run)
    return Root(function.name, True, run.findings)


def _main_arguments(engine: Engine, state: State, function: Function) -> list[Plain]:
    assert function.code is not None
    most = (1 << (8 * engine.program.target.int_size - 1)) - 1
    arguments: list[Plain] = []
    for index, temp in enumerate(function.code.parameters):
        if index == 0 and isinstance(temp.type, IntType):
            count = state.numbers.fresh(Range(1, min(most, temp.type.high) - 1))
            arguments.append(count)
        elif index and isinstance(temp.type, PointerType) and isinstance(temp.type.target, PointerType):
            if index > 1 or not isinstance(function.code.parameters[0].type, IntType):
                count = state.numbers.fresh(Range(0, most - 1))
            # Below `count` the vector has been written; the rest is zero, which is the null pointer.
            vector, strings, element = f"{INPUT}{temp.name}", f"{INPUT}{temp.name}*", temp.type.target
            first = string_family(state, strings, Storage.STATIC, min(most - 1, _LONGEST_ARGUMENT))
            layout = layout_of(ArrayType(element, None, 0, element.align))
            track = {layout.fold_one(0, slot_of(element)): Track(first, scale(count, element.size))}
            size = scale(add(count, 1), element.size)
            state.blocks[vector] = Block(
                Shape(Storage.STATIC, layout, element.align), size, Fill.ZERO, tracks=track
            )
            arguments.append(Pointer((vector,)))
        else:
            arguments.append(slot_of(temp.type).anything)
    return arguments
