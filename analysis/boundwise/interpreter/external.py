"""Calls of functions that have no body and no model, and of those that could not be analysed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from boundwise.interpreter.access import freed_at
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.callgraph import may_lead_to_function
from boundwise.interpreter.repeating import repeat
from boundwise.ir.program import Function
from boundwise.ir.types import FunctionType, PointerType, Scalar
from boundwise.memory.block import Fill
from boundwise.memory.heap import free_any_escaped
from boundwise.memory.slots import slot_of
from boundwise.memory.state import GLOBAL, LOST, RESULT, State
from boundwise.memory.values import WILD, Plain, Pointer
from boundwise.numeric.interval import Range

if TYPE_CHECKING:
    from boundwise.interpreter.calls import CallSite

_MOST_CALLBACKS = 2
"""How deep callbacks are followed. One that hands itself over again would have no end."""


def _gives_pointers_back(type: Scalar) -> bool:
    """Through a callback or a `T **`, what was passed as const may come back as writable."""
    return isinstance(type, PointerType) and (
        isinstance(type.target, FunctionType) or (isinstance(type.target, PointerType) and not type.to_const)
    )


def _find_lost_functions(run: Activation, state: State, argument: Pointer, type: Scalar) -> None:
    """An unknown value that unknown code is given may be any function whose address has become one."""
    reached = state.reachable(argument.targets)
    if (WILD in reached and may_lead_to_function(type, set())) or (
        not state.escaped.isdisjoint(reached) and may_lead_to_function(type, set(), False)
    ):
        state.handed |= {name for name in run.engine.graph.handed if LOST + name in state.handed}


def _give_away(run: Activation, state: State, site: CallSite, arguments: list[Plain]) -> list[str]:
    """Lets unknown code reach what the arguments lead to. It is taken to initialise what it may write.

    Gives the blocks that it may only read.
    """
    readable: list[str] = []
    written: list[str] = []
    perhaps: list[str] = []
    for index, argument in enumerate(arguments):
        if isinstance(argument, Pointer):
            if state.handed and index < len(site.types):
                _find_lost_functions(run, state, argument, site.types[index])
            state.hand_over(argument.targets)
            if index >= len(site.writable) or site.writable[index]:
                # Of several objects only one is given, and the others stay as uninitialised as they were.
                is_choice = sum([name in state.blocks for name in argument.targets]) > 1
                (perhaps if is_choice else written).extend(argument.targets)
            else:
                readable += [name for name in argument.targets if name in state.blocks]
    for name in readable:
        written += state.blocks[name].references()
    state.escape(written + perhaps)
    if any(map(_gives_pointers_back, site.types)):
        state.escape(readable)
    for name in state.reachable(written):
        if name in state.blocks and not state.blocks[name].shape.readonly:
            state.replace(name, state.blocks[name].refilled(Fill.UNKNOWN))
    return readable


def _handed(state: State) -> list[str]:
    return sorted(name for name in state.handed if name[0] != LOST)


def run_unknown_code(run: Activation, state: State, site: CallSite) -> State:
    """It writes what has escaped, and calls what was handed to it, in any order."""
    state.clobber()
    mode = run.mode
    if not _handed(state) or mode.callbacks >= _MOST_CALLBACKS:
        return state

    def once(before: State) -> list[State]:
        ends = []
        for name in _handed(before):
            start, thrown = before.copy(), len(run.thrown)
            # What an unknown value may be does not change for being inside a callback.
            start.handed = before.handed.difference(_handed(before))
            run.mode = mode._replace(callbacks=mode.callbacks + 1)
            returned = site.call_back(run, start, name, [])
            run.mode = mode
            for jumping in run.thrown[thrown:]:
                jumping.handed |= before.handed
            # The unknown code may hold the `setjmp` that a callback jumps to.
            caught = [each.copy() for each in run.thrown[thrown:]] if run.mode.foreign_jumps else []
            for end in returned + caught:
                end.temps.pop(RESULT, None)
                end.handed |= before.handed
                end.clobber()
                ends.append(end)
        return ends

    run.findings.assumptions.add("unknown code that a callback calls makes no further callbacks")
    return repeat(run, state, once)


def _ended(run: Activation, state: State, site: CallSite, returns: bool, may_jump: bool) -> list[State]:
    if may_jump:
        most = (1 << (8 * run.engine.program.target.int_size - 1)) - 1
        for values in (Range(1, most), Range(-most - 1, -1)):
            site.throw(run, state.copy(), values)
    if site.result_type is not None:
        state.temps[RESULT] = slot_of(site.result_type).anything
    return [state] if returns else []


def call_broken(
    run: Activation, state: State, site: CallSite, function: Function, arguments: list[Plain]
) -> list[State]:
    """The function may do anything to all that it can name or reach."""
    state.escape(_give_away(run, state, site, arguments))
    state.escape([GLOBAL + name for name in run.engine.graph.reachable[function.name].globals])
    state.clobber()
    run.findings.runs_broken_code = True
    free_any_escaped(state, freed_at((run.function, site.site)))
    run.findings.assumptions.add(f"{function.label}() is not analysed: the calls that it makes are not known")
    return _ended(run, state, site, True, run.mode.jumps)


def call_unknown(
    run: Activation, state: State, site: CallSite, function: Function | None, arguments: list[Plain]
) -> list[State]:
    if function is not None and function.broken is not None:
        return call_broken(run, state, site, function, arguments)
    name = "a function that is called through a pointer" if function is None else f"{function.label}()"
    if function is not None and not run.engine.graph.is_unknown(function):
        run.findings.assumptions.add(f"{name} has no body: it returns any value and writes nothing")
        result = arguments[0] if site.returns_record else None
        for target in result.targets if isinstance(result, Pointer) else ():
            state.replace(target, state.blocks[target].refilled(Fill.UNKNOWN))
        readable = [target for each in arguments if isinstance(each, Pointer) for target in each.targets]
    else:
        run.findings.assumptions.add(
            f"{name} has no body: it returns any value, frees nothing,"
            " and may write (and so initialises) what its"
            " arguments reach, escaped objects and non-static globals"
        )
        readable = _give_away(run, state, site, arguments)
        state = run_unknown_code(run, state, site)
    if site.returns_record or (site.result_type is not None and slot_of(site.result_type).is_pointer):
        state.escape([target for target in readable if target in state.blocks])
    returns = function is None or "noreturn" not in function.attributes
    if not returns and not run.mode.foreign_jumps:
        run.findings.assumptions.add(f"{name} ends the program, and does not leave by longjmp()")
    return _ended(run, state, site, returns, run.mode.foreign_jumps)
