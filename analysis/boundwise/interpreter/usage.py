"""Which temps each node reads and writes, which are live, and which are worth partitioning on."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from boundwise.interpreter.arithmetic import mixes_bits
from boundwise.interpreter.flatten import tested_temp, without_widening
from boundwise.interpreter.graph import Action, Branch, Cases, Enter, Graph, Invoke, Leave, Node, successors
from boundwise.ir import nodes as ir
from boundwise.ir.types import FloatType, IntType, PointerType
from boundwise.ir.walk import all_expressions, expressions_of, sub_expressions, unconverted
from boundwise.memory.state import RESULT


def action_expressions(action: Action) -> list[ir.Expr]:
    return [] if isinstance(action, Enter | Leave) else expressions_of(action)


def ending_expressions(node: Node) -> list[ir.Expr]:
    ending = node.ending
    if isinstance(ending, Branch):
        return [ending.condition]
    if isinstance(ending, Cases):
        return [ending.value]
    return expressions_of(ending.call) if isinstance(ending, Invoke) else []


def node_expressions(node: Node) -> list[ir.Expr]:
    """Every expression in the node, at any depth."""
    tops = [expr for action in node.actions for expr in action_expressions(action)] + ending_expressions(node)
    return [inner for expr in tops for inner in all_expressions(expr)]


def temps_read(exprs: list[ir.Expr]) -> set[str]:
    return {
        inner.temp.name for expr in exprs for inner in all_expressions(expr) if isinstance(inner, ir.Read)
    }


def _call_result(node: Node) -> list[str]:
    ending = node.ending
    if isinstance(ending, Invoke) and isinstance(ending.call, ir.Call) and ending.call.result is not None:
        return [ending.call.result.name]
    return []


def temps_written(node: Node) -> list[str]:
    return [action.temp.name for action in node.actions if isinstance(action, ir.Assign)] + _call_result(node)


def live_temps(graph: Graph) -> list[frozenset[str]]:
    """For each node, the temps whose value on entry may still be read."""
    if graph.landings:
        return [frozenset(graph.temps)] * len(graph.nodes)
    effects = []
    for node in graph.nodes:
        used, killed = temps_read(ending_expressions(node)), set(_call_result(node))
        for action in reversed(node.actions):
            if isinstance(action, ir.Assign):
                used.discard(action.temp.name)
                killed.add(action.temp.name)
            elif isinstance(action, ir.Declare | Leave):
                gone = {
                    v.name for v in (action.variables if isinstance(action, Leave) else [action.variable])
                }
                used -= gone
                killed |= gone
            used |= temps_read(action_expressions(action))
        effects.append((frozenset(used), killed, [target.index for target in successors(node)]))
    live: list[frozenset[str]] = [frozenset()] * len(graph.nodes)
    live[-1] = frozenset({RESULT})
    changed = True
    while changed:
        changed = False
        for index in range(len(effects) - 2, -1, -1):
            reads, killed, following = effects[index]
            after = (
                live[following[0]]
                if len(following) == 1
                else frozenset().union(*[live[i] for i in following])
            )
            before = (after - killed) | reads if killed or reads else after
            if before != live[index]:
                live[index], changed = before, True
    return live


class Quotient(NamedTuple):
    """A temp that is divided by a constant or shifted right."""

    dividend: str
    op: ir.Op
    by: int

    @property
    def name(self) -> str:
        return f"\\{self.dividend} {self.op.name} {self.by}"


def steady_quotients(graph: Graph, loop: Node) -> list[Quotient]:
    """Those that the loop tests and does not change, as the number of blocks in `i < size / 64`."""
    nodes = graph.nodes[loop.index : loop.loop_end]
    tests = [node.ending.condition for node in nodes if isinstance(node.ending, Branch)]
    found = [
        Quotient(dividend.temp.name, expr.op, by.value)
        for test in tests
        for expr in sub_expressions(test)
        if isinstance(expr, ir.Binary)
        and expr.op in (ir.Op.DIV, ir.Op.SHR)
        and isinstance(dividend := without_widening(expr.left), ir.Read)
        and isinstance(by := without_widening(expr.right), ir.IntConst)
        and by.value > 0
    ]
    changed = {name for node in nodes for name in temps_written(node)} if found else set()
    return [each for each in found if each.dividend not in changed]


def saved_pointers(graph: Graph) -> dict[str, ir.Expr]:
    """The temps that lowering made to keep a pointer's old value, as for `*p++`, and where each is from."""
    writes = Counter(name for node in graph.nodes for name in temps_written(node))
    return {
        action.temp.name: action.value
        for node in graph.nodes
        for action in node.actions
        if isinstance(action, ir.Assign)
        and isinstance(action.value, ir.Read | ir.Load)
        and isinstance(action.temp.type, PointerType)
        and not action.temp.label
        and writes[action.temp.name] == 1
    }


def declared_unset(graph: Graph) -> set[str]:
    """The temps that are declared with no initialiser."""
    declarations = [
        action for node in graph.nodes for action in node.actions if isinstance(action, ir.Declare)
    ]
    return {each.variable.name for each in declarations if isinstance(each.variable, ir.Temp)}


def flag_temps(graph: Graph) -> set[str]:
    """Pointers, and integers that are tested or returned and do not count."""
    flags = {RESULT}
    copies = []
    counters = set()
    for node in graph.nodes:
        if isinstance(node.ending, Branch | Cases):
            tested = tested_temp(ending_expressions(node)[0])
            flags |= {tested.name} if tested else set()
        for action in node.actions:
            if isinstance(action, ir.Assign):
                value = without_widening(action.value)
                if isinstance(value, ir.Read):
                    copies.append((action.temp.name, value.temp.name))
                elif action.temp.name in temps_read([value]):
                    counters.add(action.temp.name)
            elif isinstance(action, ir.Store) and not isinstance(action.address, ir.Element):
                # A choice of constants may be on its way to become a mode.
                flags |= {name for name in temps_read([action.value]) if not graph.temps[name].label}
    for _ in range(3):
        counters |= {target for target, source in copies if source in counters and target != RESULT}
        flags |= {source for target, source in copies if target in flags}
    pointers = {name for name, temp in graph.temps.items() if isinstance(temp.type, PointerType)}
    floats = {name for name, temp in graph.temps.items() if isinstance(temp.type, FloatType)}
    return (flags - counters - floats) | pointers


def _is_code(value: ir.Expr, computed: set[str]) -> bool:
    """Whether the value is a choice of constants or a character, rather than a quantity."""
    value = unconverted(value)
    if isinstance(value, ir.Read):
        return value.temp.name not in computed
    if isinstance(value, ir.Load):
        return isinstance(value.type, IntType) and value.type.name == "char"
    return isinstance(value, ir.IntConst | ir.Compare)


def unrelated_temps(graph: Graph, parameters: list[ir.Temp]) -> frozenset[str]:
    """Those that only ever hold codes, as a sign or a quote does. To relate them at joins only costs time."""
    assigns = [action for node in graph.nodes for action in node.actions if isinstance(action, ir.Assign)]
    computed = {name for node in graph.nodes for name in _call_result(node)} | {
        each.name for each in parameters
    }
    computed |= graph.temps.keys() - {each.temp.name for each in assigns}
    while more := {each.temp.name for each in assigns if not _is_code(each.value, computed)} - computed:
        computed |= more
    return frozenset(graph.temps.keys() - computed)


def _linear_reads(expr: ir.Expr) -> set[str]:
    """The temps to which the expression's value may be related."""
    if isinstance(expr, ir.Read):
        return {expr.temp.name}
    if isinstance(expr, ir.Load) or (isinstance(expr, ir.Binary) and mixes_bits(expr)):
        return set()
    return set().union(*[_linear_reads(operand) for operand in sub_expressions(expr)])


def _carries(graph: Graph) -> set[str]:
    """The temps that get the high part of a number, and are scaled back up to be taken from it."""
    high: set[str] = set()
    scaled: set[str] = set()
    for node in graph.nodes:
        for action in node.actions:
            if isinstance(action, ir.Assign) and _is_by_constant(action.value, (ir.Op.SHR, ir.Op.DIV)):
                high.add(action.temp.name)
        for expr in node_expressions(node) if high else ():
            if (
                isinstance(expr, ir.Binary)
                and expr.op is ir.Op.SUB
                and _is_by_constant(expr.right, (ir.Op.SHL, ir.Op.MUL))
            ):
                scaled |= _linear_reads(expr.right)
    return high & scaled


def _is_by_constant(value: ir.Expr, ops: tuple[ir.Op, ...]) -> bool:
    value = unconverted(value)
    return isinstance(value, ir.Binary) and value.op in ops and not temps_read([value.right])


def steering_temps(graph: Graph) -> tuple[set[str], set[str]]:
    """The temps that decide where control or an access goes, and the other ones that accumulate.

    The rest is mere data, for which a range is enough.
    """
    seeds = {RESULT}
    sources: dict[str, set[str]] = {}
    for node in graph.nodes:
        exprs = ending_expressions(node)
        for expr in node_expressions(node):
            if isinstance(expr, ir.Element):
                exprs += [expr.index, expr.stride]
            elif isinstance(expr, ir.Binary) and expr.op in (ir.Op.DIV, ir.Op.REM, ir.Op.SHL, ir.Op.SHR):
                exprs.append(expr.right)
            elif isinstance(expr, ir.Narrow):
                exprs.append(expr.size)
        for action in node.actions:
            if isinstance(action, ir.Assign):
                sources.setdefault(action.temp.name, set()).update(_linear_reads(action.value))
            elif isinstance(action, ir.Store) and not isinstance(action.address, ir.Element):
                exprs.append(action.value)
            elif isinstance(action, ir.Allocate):
                exprs.append(action.size)
        seeds.update(*map(_linear_reads, exprs))
    seeds |= {name for name, temp in graph.temps.items() if isinstance(temp.type, PointerType)}
    pending = list(seeds)
    while pending:
        found = sources.get(pending.pop(), set()) - seeds
        seeds |= found
        pending += found
    return seeds | _carries(graph), {name for name, read in sources.items() if name in read} - seeds
