"""Lowers labels and jumps, and the cleanups that run when a block is left."""

from __future__ import annotations

from itertools import pairwise

from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.lower import calls, expressions, folding, values
from boundwise.frontend.lower.context import Cases, Cleanup, Context, Exit, Jump, read
from boundwise.frontend.lower.entities import Place, Value
from boundwise.frontend.lower.types import Function, Struct, Void
from boundwise.frontend.syntax.nodes import Mark, Node
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import Stmt
from boundwise.ir.types import IntType
from boundwise.ir.walk import all_statements


def run_cleanups(cx: Context, cleanups: list[Cleanup]) -> None:
    for function, variable, where in reversed(cleanups):
        assert isinstance(function.type, Function)
        callee = values.value(cx, values.place_of(cx, function, where), where)
        pointer = Value(
            cx.basics.pointer(variable.type), values.address(values.place_of(cx, variable, where))
        )
        calls.emit_call(cx, callee, [calls.pass_argument(cx, function.type, 0, pointer, where)], where, False)


def leave(cx: Context, exits: list[Exit], keyword: str, where: Range) -> None:
    """`break` or `continue`."""
    if not exits:
        raise ItemError(where, f"there is no loop here for '{keyword}'")
    exits[-1].used = True
    run_cleanups(cx, cx.flow.cleanups[exits[-1].cleanups :])
    cx.emit(ir.Exit(exits[-1].label))


def return_from(cx: Context, node: Node) -> None:
    flow, result = cx.flow, None
    if node.expr is None:
        pass
    elif isinstance(flow.result, Void):
        expressions.effect(cx, node.expr)
    elif isinstance(flow.result, Struct) and flow.result_pointer is not None:
        place = Place(flow.result, read(flow.result_pointer), node.expr.coord, flow.result.align)
        values.copy(cx, place, expressions.operand(cx, node.expr), initial=True)
    else:
        result = values.convert(cx, expressions.value(cx, node.expr), flow.result, node.expr.coord).expr
        result = cx.save(result) if flow.cleanups else result
    run_cleanups(cx, flow.cleanups)
    cx.emit(ir.Return(result))


def _label_name(cx: Context, name: str) -> str:
    """A label that `__label__` declares is local to its block."""
    return next((frame.labels[name] for frame in reversed(cx.frames) if name in frame.labels), name)


def go_to(cx: Context, name: str, where: Range) -> None:
    jump = Jump(_label_name(cx, name), where, list(cx.flow.cleanups), [])
    cx.flow.jumps.append(jump)
    if jump.cleanups:
        cx.emit(ir.Scope([], jump.before))
    cx.emit(ir.Goto(jump.label))


def label_address(cx: Context, node: Node) -> Value:
    """A label's address is its number."""
    label, numbers = _label_name(cx, node.name), cx.flow.label_numbers
    if not cx.function:
        raise ItemError(node.coord, "a label has an address only inside its function")
    cx.flow.jumps.append(Jump(label, node.coord, [], []))
    number = values.integer(cx.basics.size, numbers.setdefault(label, len(numbers) + 1))
    return values.convert(cx, number, cx.basics.void_pointer, node.coord)


def computed_goto(cx: Context, node: Node) -> None:
    number = values.convert(cx, expressions.value(cx, node.target), cx.basics.size, node.target.coord)
    dispatch = ir.Switch(number.expr, [], cx.unique("%nowhere"))
    cx.flow.dispatches.append(dispatch)
    failure = ir.Assert(ir.IntConst(cx.basics.integer.ir, 0), cx.site(node.coord))
    cx.out += [dispatch, ir.Label(dispatch.default), failure]


def mark(cx: Context, node: Mark) -> None:
    flow = cx.flow
    if node.name is not None:
        label = _label_name(cx, node.name)
        if label in flow.labels:
            raise ItemError(node.coord, f"the label '{node.name}' is defined twice; rename one")
        flow.labels[label] = list(flow.cleanups)
        cx.emit(ir.Label(label))
        return
    if not flow.switches:
        raise ItemError(node.coord, "this label is not inside a 'switch'")
    cases = flow.switches[-1]
    previous = cx.out[-1] if cx.out else None
    label = previous.name if isinstance(previous, ir.Label) and previous.name.startswith("%case") else ""
    if not label:
        label = cx.unique("%case")
        cx.emit(ir.Label(label))
    if node.low is None:
        if cases.default is not None:
            raise ItemError(node.coord, "this 'switch' has two 'default' labels; remove one")
        cases.default = label
        return
    type = cases.value.type
    assert isinstance(type, IntType)
    low, high = (
        folding.wrapped(type, expressions.constant_integer(cx, bound).value).value
        for bound in (node.low, node.high or node.low)
    )
    if low <= high:
        cases.ranges.append((low, high, label, node.coord))


def dispatch(cx: Context, cases: Cases, body: list[Stmt]) -> list[Stmt]:
    """The `Switch` ahead of its body."""
    ranges = sorted(cases.ranges)
    for before, after in pairwise(ranges):
        if after[0] <= before[1]:
            raise ItemError(
                max(before[3], after[3]), f"this 'switch' has two cases for {after[0]}; remove one"
            )
    default = cases.default or cx.unique("%default")
    switch = ir.Switch(cases.value, [(low, high, label) for low, high, label, _ in ranges], default)
    return [switch, *body] if cases.default else [switch, *body, ir.Label(default)]


def resolve(cx: Context, function: Range) -> None:
    """Completes the jumps, now that all labels are known."""
    flow = cx.flow
    for label, where, cleanups, before in flow.jumps:
        if label not in flow.labels:
            raise ItemError(
                where, f"there is no label '{label.strip('%').partition('.')[0]}' in this function"
            )
        outer = cx.divert()
        run_cleanups(cx, [cleanup for cleanup in cleanups if cleanup not in flow.labels[label]])
        before += cx.collect(outer)
    for switch in flow.dispatches:
        switch.cases = [(number, number, label) for label, number in flow.label_numbers.items()]
    _require_labels(cx.out, function)


def _require_labels(body: list[Stmt], function: Range) -> None:
    """An operand that is never evaluated is dropped, with any label in it."""
    placed, wanted = set(), set()
    for stmt in all_statements(body):
        if isinstance(stmt, ir.Label):
            placed.add(stmt.name)
        elif isinstance(stmt, ir.Goto):
            wanted.add(stmt.label)
        elif isinstance(stmt, ir.Switch):
            wanted.update([stmt.default, *(label for _, _, label in stmt.cases)])
    if not wanted <= placed:
        raise ItemError(function, "a jump needs a label that is missing, or inside an unevaluated operand")
