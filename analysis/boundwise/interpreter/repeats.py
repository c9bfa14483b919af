"""Finds the checks that an earlier access has passed on every path, so that one cause gives one alarm.

The domains assume a check after its alarm where they can. They cannot for a pointer with several or unknown
targets, or without relations. This pass needs no values: it compares the addresses as they are written.
"""

from __future__ import annotations

from collections.abc import Hashable, Set
from enum import Enum
from typing import NamedTuple

from boundwise.interpreter.callgraph import CallGraph, has_model
from boundwise.interpreter.graph import Action, Enter, Graph, Invoke, Leave, Node, successors
from boundwise.interpreter.usage import action_expressions, ending_expressions, node_expressions
from boundwise.ir import nodes as ir
from boundwise.ir.checks import Kind
from boundwise.ir.types import PointerType
from boundwise.ir.walk import all_expressions, sub_expressions
from boundwise.libc.io import STARTERS
from boundwise.libc.strings import READ_ONLY

ALL_KINDS = frozenset(
    {
        Kind.NULL_DEREFERENCE, Kind.DANGLING_POINTER, Kind.OUT_OF_BOUNDS, Kind.MISALIGNED,
        Kind.READONLY_WRITE, Kind.UNINITIALIZED,
    }
)  # fmt: skip
_MOST_ACCESSES = 2000
_MOST_PARTS = 40


class _Change(Enum):
    """What ends a fact, beside a change of a variable that its address names."""

    VALUES = "a store"
    OBJECTS = "an object may end, or become uninitialised"


_Cause = str | _Change


class _Access(NamedTuple):
    """The bytes from `start` to `end` beyond `base`, which stays the same pointer until one of `causes`."""

    base: Hashable
    start: int
    end: int
    align: int
    writes: bool
    initialised: bool
    causes: frozenset[_Cause]


class _Step(NamedTuple):
    accesses: list[ir.Load | ir.Store]
    causes: list[_Cause]


def _term(expr: ir.Expr) -> Hashable:
    """Equal for two expressions that compute the same from the same variables and memory."""
    detail: Hashable = None
    if isinstance(expr, ir.Read):
        detail = expr.temp.name
    elif isinstance(expr, ir.LocalAddress):
        detail = expr.local.name
    elif isinstance(expr, ir.GlobalAddress):
        detail = expr.name
    elif isinstance(expr, ir.IntConst):
        detail = expr.value
    elif isinstance(expr, ir.Binary):
        detail = expr.op
    elif isinstance(expr, ir.Member):
        detail = expr.field.offset
    elif isinstance(expr, ir.Element):
        detail = expr.backward
    elif isinstance(expr, ir.Load) and not expr.volatile:
        detail = expr.bits
    elif not isinstance(expr, ir.Convert | ir.Narrow | ir.Negate):
        return object()
    result = None if isinstance(expr.type, PointerType) else expr.type
    return (type(expr).__name__, result, detail, tuple([_term(each) for each in sub_expressions(expr)]))


def _makes_pointer(expr: ir.Expr) -> bool:
    return (
        isinstance(expr, ir.Convert)
        and isinstance(expr.type, PointerType)
        and not isinstance(expr.operand.type, PointerType)
    )


def _access(node: ir.Load | ir.Store) -> _Access | None:
    address, start = node.address, 0
    while isinstance(address, ir.Member | ir.Element):
        if isinstance(address, ir.Member):
            start += address.field.offset
        elif isinstance(address.index, ir.IntConst) and isinstance(address.stride, ir.IntConst):
            start += address.index.value * address.stride.value * (-1 if address.backward else 1)
        else:
            break
        address = address.base
    parts = list(all_expressions(address))
    if node.bits is not None or node.site < 0 or len(parts) > _MOST_PARTS:
        return None
    causes: set[_Cause] = {each.temp.name for each in parts if isinstance(each, ir.Read)}
    causes.update([each.local.name for each in parts if isinstance(each, ir.LocalAddress)])
    causes.update([_Change.VALUES for each in parts if isinstance(each, ir.Load)])
    # An integer may come to be the address of another object.
    causes.update([_Change.OBJECTS for each in parts if _makes_pointer(each)])
    size = node.type.size if isinstance(node, ir.Load) else node.value.type.size
    writes = isinstance(node, ir.Store) and not node.initial
    return _Access(
        _term(address), start, start + size, node.align, writes, not node.volatile, frozenset(causes)
    )


def _loads(exprs: list[ir.Expr]) -> list[ir.Load | ir.Store]:
    return [each for expr in exprs for each in all_expressions(expr) if isinstance(each, ir.Load)]


def _action_step(action: Action) -> _Step:
    loads = _loads(action_expressions(action))
    if isinstance(action, ir.Assign):
        return _Step(loads, [action.temp.name])
    if isinstance(action, ir.Store):
        return _Step([*loads, action], [_Change.VALUES])
    if isinstance(action, ir.Evaluate):
        return _Step(loads, [])
    variables: list[ir.Temp | ir.Local] = []
    if isinstance(action, Enter):
        variables += action.locals
    elif isinstance(action, Leave):
        variables += action.variables
    elif isinstance(action, ir.Declare):
        variables.append(action.variable)
    elif isinstance(action, ir.Allocate):
        variables.append(action.local)
    causes: list[_Cause] = [each.name for each in variables]
    only_temps = bool(variables) and all(isinstance(each, ir.Temp) for each in variables)
    return _Step(loads, causes if only_temps else [*causes, _Change.VALUES, _Change.OBJECTS])


def _ending_step(node: Node, harmless: Set[str]) -> _Step:
    causes: list[_Cause] = []
    if isinstance(node.ending, Invoke):
        call = node.ending.call
        callee = call.callee if isinstance(call, ir.Call) else None
        if not (isinstance(callee, ir.FunctionAddress) and callee.name in harmless):
            causes += [_Change.VALUES, _Change.OBJECTS]
        if isinstance(call, ir.Call) and call.result is not None:
            causes.append(call.result.name)
    return _Step(_loads(ending_expressions(node)), causes)


def _implied(
    node: ir.Load | ir.Store, access: _Access, passed: list[_Access], fresh: list[_Access]
) -> set[Kind]:
    """All that have `passed` went through the same pointer. No object has ended since the `fresh` ones."""
    is_store = isinstance(node, ir.Store)

    def covers(other: _Access) -> bool:
        return other.start <= access.start and access.end <= other.end

    holds = {
        Kind.NULL_DEREFERENCE: bool(passed),
        Kind.DANGLING_POINTER: bool(fresh),
        # An object has no holes.
        Kind.OUT_OF_BOUNDS: any(each.start <= access.start for each in passed)
        and any(access.end <= each.end for each in passed),
        Kind.MISALIGNED: access.align == 1
        or any(
            each.align % access.align == (each.start - access.start) % access.align == 0 for each in passed
        ),
        Kind.READONLY_WRITE: not is_store or any(each.writes and covers(each) for each in passed),
        Kind.UNINITIALIZED: is_store or any(each.initialised and covers(each) for each in fresh),
    }
    return {kind for kind, each in holds.items() if each}


def _other_checks(node: Node) -> dict[int, frozenset[Kind]]:
    """A macro's expansion may put other operations on the site of an access."""
    exprs = node_expressions(node)
    found = {each.site: frozenset({Kind.UNINITIALIZED}) for each in exprs if isinstance(each, ir.Read)}
    sites = [each.site for each in exprs if isinstance(each, ir.Narrow)]
    sites += [each.site for each in node.actions if isinstance(each, ir.Copy | ir.Allocate)]
    sites += [each.source_site for each in node.actions if isinstance(each, ir.Copy)]
    sites += [node.ending.call.site] if isinstance(node.ending, Invoke) else []
    return found | dict.fromkeys(sites, ALL_KINDS)


class _Facts:
    """Each distinct access has two bits: that it has passed, and that it is still fresh."""

    def __init__(self, nodes: list[ir.Load | ir.Store]) -> None:
        self.access_of = {node: access for node in nodes if (access := _access(node)) is not None}
        self.bit = {each: 1 << 2 * index for index, each in enumerate(dict.fromkeys(self.access_of.values()))}
        self.by_base: dict[Hashable, list[_Access]] = {}
        self._ended: dict[_Cause, int] = {_Change.OBJECTS: 2 * sum(self.bit.values())}
        for access, bit in self.bit.items():
            self.by_base.setdefault(access.base, []).append(access)
            for cause in access.causes:
                self._ended[cause] = self._ended.get(cause, 0) | 3 * bit

    def after(self, known: int, step: _Step) -> int:
        for node in step.accesses:
            if node in self.access_of:
                known |= 3 * self.bit[self.access_of[node]]
        for cause in step.causes:
            known &= ~self._ended.get(cause, 0)
        return known

    def implied(self, known: int, node: ir.Load | ir.Store) -> set[Kind]:
        access = self.access_of.get(node)
        if access is None:
            return set()
        passed = [each for each in self.by_base[access.base] if known & self.bit[each]]
        fresh = [each for each in passed if known & 2 * self.bit[each]]
        return _implied(node, access, passed, fresh) if passed else set()


def harmless_callees(graph: CallGraph) -> frozenset[str] | None:
    """Those that write and free nothing. None if a thread or handler may do so at any time."""
    modelled = [each for each in graph.program.functions.values() if has_model(each)]
    if graph.handlers or any(each.label in STARTERS for each in modelled):
        return None
    return frozenset(each.name for each in modelled if each.label in READ_ONLY)


def repeated_checks(graph: Graph, harmless: Set[str]) -> dict[int, frozenset[Kind]]:
    """The kinds of check that cannot fail at each site, unless an earlier access has failed."""
    steps = [[*map(_action_step, node.actions), _ending_step(node, harmless)] for node in graph.nodes]
    accesses = [each for own in steps for step in own for each in step.accesses]
    if graph.landings or len(accesses) > _MOST_ACCESSES:
        return {}
    facts = _Facts(accesses)
    before, changed = {0: 0}, True
    while changed:
        changed = False
        for node in graph.nodes:
            if node.index in before:
                known = before[node.index]
                for step in steps[node.index]:
                    known = facts.after(known, step)
                for target in successors(node):
                    old = before.get(target.index, -1)
                    before[target.index] = old & known
                    changed = changed or (target.index <= node.index and old & known != old)
    found: dict[int, frozenset[Kind]] = {}
    for index, known in before.items():
        for step in steps[index]:
            # The accesses of one step may come in any order, so none of them helps another.
            for each in step.accesses:
                found[each.site] = found.get(each.site, ALL_KINDS) & facts.implied(known, each)
            known = facts.after(known, step)
    for node in graph.nodes:
        for site, kinds in _other_checks(node).items():
            if site in found:
                found[site] -= kinds
    return found
