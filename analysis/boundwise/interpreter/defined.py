"""Calls of functions that have code: cut, look up or analyse, paste."""

from __future__ import annotations

from typing import TYPE_CHECKING

from boundwise.interpreter import allocation, external
from boundwise.interpreter.access import ended_scope, freed_at
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.findings import Findings, Obligation
from boundwise.interpreter.needs import PRODUCT, products
from boundwise.interpreter.repeating import weight
from boundwise.interpreter.summary import Summary, Task, TooDeep, Unanalyzable
from boundwise.ir.program import Function
from boundwise.ir.types import IntType
from boundwise.libc.stdlib import ARGUMENT_SPACING
from boundwise.libc.strings import SAVED_TOKEN
from boundwise.memory.block import Block, Cell, Fill, Shape, Storage
from boundwise.memory.layout import UNTYPED
from boundwise.memory.slots import slot_of
from boundwise.memory.state import GLOBAL, LOCAL, NEW, NOTHING, RESULT, VARIADIC, State
from boundwise.memory.transfer import Cut, Interest, Output, arrival_name, cut, paste
from boundwise.memory.values import Plain, Pointer, Unset, Value, simplest, without_token
from boundwise.numeric.floats import ANY_FLOAT, FloatRange
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, Terms, substitute
from boundwise.numeric.machine import fit
from boundwise.numeric.product import Numbers, Supply

if TYPE_CHECKING:
    from boundwise.interpreter.calls import CallSite

_FURTHER = LOCAL + VARIADIC


def _bind(
    state: State, site: CallSite, function: Function, arguments: list[Plain], blur: bool
) -> dict[str, Value]:
    """With `blur`, floats are passed as unknown, so that more calls share a summary."""
    assert function.code is not None
    bound: dict[str, Value] = {}
    for temp, value in zip(function.code.parameters, arguments, strict=False):
        if isinstance(temp.type, IntType) and isinstance(value, int | Linear | Range):
            value = state.named(fit(state.numbers, value, temp.type.low, temp.type.high))
        bound[temp.name] = value if not blur or not isinstance(value, FloatRange) else ANY_FLOAT
    if site.site < 0 and VARIADIC in state.temps:
        # A recursion starts by passing its own arguments on.
        bound[VARIADIC] = state.temps[VARIADIC]
    elif function.type.variadic:
        count = len(bound)
        further = list(zip(site.types[count:], arguments[count:], strict=False))
        cells: dict[int, Cell] = {
            8 * ARGUMENT_SPACING * index: (slot_of(type), without_token(value))
            for index, (type, value) in enumerate(further)
        }
        shape = Shape(Storage.STACK, UNTYPED, ARGUMENT_SPACING)
        # An entry's unseen caller passes as many arguments as are read.
        state.blocks[_FURTHER] = (
            Block(shape, ARGUMENT_SPACING * len(further), Fill.UNSET, cells)
            if site.site >= 0
            else Block(shape._replace(storage=Storage.CALLER), 1 << 40, Fill.UNKNOWN)
        )
        bound[VARIADIC] = Pointer((_FURTHER,))
    return bound


def _charge(run: Activation, task: Task, summary: Summary) -> None:
    """Costs are rounded, so that a small edit of a callee seldom changes what its callers decide."""
    run.used[task] = summary
    cost = 0 if task in run.charged else summary.cost
    run.callee_steps += cost
    if run.tuning.unroll < cost <= run.tuning.exact and all(
        each.state.is_exact() for each in summary.outputs
    ):
        run.allow_exact_work()
    run.spend(10 + cost)
    run.charged.add(task)


def _summarise(run: Activation, function: Function, link: Cut, in_cycle: bool) -> tuple[Task, Summary]:
    engine, mode = run.engine, run.mode
    if mode.callbacks and not engine.graph.reachable[function.name].calls_back:
        mode = mode._replace(callbacks=0)
    if in_cycle:
        task = engine.task(function.name, link, run.unfolded or run.tuning, mode, True)
        summary = engine.solve(task, run.depth + 1, run.spent_above + run.steps)
        _charge(run, task, summary)
        run.height = max(run.height, summary.height + 1)
        if (
            summary.too_deep
            or run.depth + run.height > task.tuning.recursion
            or run.spent_above + run.steps > task.tuning.unroll
        ):
            raise TooDeep
        return task, summary
    if function.name in engine.graph.cycles and run.tuning.recursion:
        task = engine.task(function.name, link, run.tuning, mode, True)
        summary = engine.solve(task, 0)
        _charge(run, task, summary)
        if not summary.too_deep:
            return task, summary
    task = engine.task(function.name, link, run.tuning, mode, False)
    summary = engine.solve(task, 0)
    _charge(run, task, summary)
    return task, summary


def _inherit(run: Activation, state: State, site: CallSite, link: Cut, summary: Summary) -> None:
    """What the callee needs of its input is now for the caller to prove, or to pass on."""
    for symbol, (lows, highs) in summary.hints.items():
        form = link.forms.get(symbol)
        if isinstance(form, Linear) and len(form.terms) == 1 and form.terms[0][1] == 1:
            own_lows, own_highs = run.hints.setdefault(form.terms[0][0], (set(), set()))
            own_lows.update([low - form.constant for low in lows])
            own_highs.update([high - form.constant for high in highs])

    def restated(terms: Terms, constant: int) -> Form:
        known = all(symbol in link.forms for symbol, _ in terms)
        return substitute(Linear(terms, constant), link.forms) if known else -1

    for wish in [restated(each.terms, each.constant) for each in summary.wishes]:
        if isinstance(wish, Linear) and not state.numbers.proves(wish):
            run.wish(wish)
    numbers = None
    for key, inherited in summary.findings.failures.items():
        for (terms, strict), constant in inherited.needs.items():
            form = restated(terms, constant)
            if not state.numbers.proves(form):
                calls = (
                    ((run.function, site.site), *inherited.calls[-8:]) if site.site >= 0 else inherited.calls
                )
                numbers = numbers or state.numbers.copy()
                run.oblige(key, Obligation(numbers, form, strict, inherited.explain, calls))


def _pasted(
    run: Activation, state: State, site: CallSite, link: Cut, outputs: list[Output], in_cycle: bool
) -> list[State]:
    place = (run.function, site.site)
    ends = []
    for output in outputs:
        is_crowded = (
            sum([name[0] == NEW for name in (*state.blocks, *output.changed)]) > run.tuning.heap_blocks
        )
        suffix = "" if in_cycle or is_crowded else allocation.site_name(place)
        end = state.copy()
        run.spend(4 * len(output.changed) + 2 * weight(output.state))
        made = [arrival_name(name, suffix) for name in output.changed if name[0] == NEW]
        repeats = any(name in end.blocks for name in made)
        if paste(end, link, output, suffix, freed_at(place)):
            if _FURTHER in end.blocks:
                end.kill(_FURTHER, ended_scope(""))
            if repeats:
                allocation.collect_garbage(run, end)
            if (repeats or output.state.pooled != 0) and site.site >= 0:
                allocation.check_pile(run, end, site)
            ends.append(end)
    return ends


def call_defined(
    run: Activation, state: State, site: CallSite, function: Function, arguments: list[Plain]
) -> list[State]:
    """A function of anonymous numbers alone, such as a rotation, need not see the state more than once."""
    reachable = run.engine.graph.reachable[function.name]
    is_plain = not reachable.globals and not reachable.calls_back and not run.mode.jumps and site.site >= 0
    if (
        not is_plain
        or function.type.variadic
        or function.name in run.engine.graph.cycles
        or not all(isinstance(each, int | Range | FloatRange) for each in arguments)
    ):
        return _call(run, state, site, function, arguments)
    key = (function.name, site.result_type, run.tuning, run.mode, *arguments)
    known = run.plain_calls.get(key)
    if known is None:
        alone, outer = State(Numbers(Supply(0), state.numbers.relational), state.constants), run.findings
        run.findings, alone.hides_escaped = Findings(), True
        try:
            ends = (
                _call(run, alone, site, function, arguments)
                if not reachable.fields and not reachable.splits_tokens
                else []
            )
        finally:
            found, run.findings = run.findings, outer
        result = (
            ends[0].temps.get(RESULT)
            if len(ends) == 1 and not ends[0].blocks and not ends[0].doomed
            else None
        )
        if isinstance(result, Linear):
            result = simplest(ends[0].numbers.tight_range(result))
        is_simple = (
            isinstance(result, int | Range | FloatRange)
            and not found.failures
            and ends[0].pooled == 0
            and not (ends[0].clobbered or ends[0].shares_hidden)
            and not (ends[0].freed or ends[0].handed)
        )
        known = run.plain_calls[key] = (
            (result, next(iter(found.calls))[1]) if is_simple and result is not None else ()
        )
    if not known:
        return _call(run, state, site, function, arguments)
    run.findings.called(
        site.site, known[1], allocation.heap_bytes(state), allocation.variable_stack_bytes(state)
    )
    state.temps[RESULT] = known[0]
    return [state]


def _call(
    run: Activation, state: State, site: CallSite, function: Function, arguments: list[Plain]
) -> list[State]:
    graph = run.engine.graph
    reachable = graph.reachable[function.name]
    shared = [GLOBAL + name for name in reachable.globals] + [SAVED_TOKEN] * reachable.splits_tokens
    if not all(name in state.blocks for name in shared):
        raise Unanalyzable(f"it may call {function.label}() in a way that the call graph does not show")
    cycle = graph.cycles.get(function.name)
    in_cycle = cycle is not None and cycle == graph.cycles.get(run.function)
    folding = run.recursion if in_cycle else None
    interest = Interest(shared, reachable.fields, run.tuning.relational, run.tuning.blurs)
    bound = _bind(state, site, function, arguments, interest.blur and not reachable.truncates)
    if run.mode.contracts and reachable.multiplies and interest.relational and cycle is None:
        given = [value for value in bound.values() if not isinstance(value, Unset)]
        bound.update({f"{PRODUCT}{index}": each[2] for index, each in enumerate(products(state, given))})
    link = cut(state, bound, interest, folding is not None)
    run.spend(4 * len(link.state.blocks) + 2 * weight(state))
    if not reachable.calls_back:
        link.state.handed = NOTHING
    if folding is not None:
        task, summary, link = folding.call(run, function.name, link)
    else:
        task, summary = _summarise(run, function, link, in_cycle)
    run.findings.called(site.site, task, allocation.heap_bytes(state), allocation.variable_stack_bytes(state))
    if summary.trouble is not None:
        state.blocks.pop(_FURTHER, None)
        return external.call_broken(run, state, site, function, arguments)
    _inherit(run, state, site, link, summary)
    run.thrown += _pasted(run, state, site, link, summary.thrown, in_cycle)
    ends = _pasted(run, state, site, link, summary.outputs, in_cycle)
    result = site.result_type
    if isinstance(result, IntType) and result != function.type.result:
        for end in ends:
            value = end.temps.get(RESULT)
            if isinstance(value, int | Linear | Range):
                end.temps[RESULT] = fit(end.numbers, value, result.low, result.high)
    return ends
