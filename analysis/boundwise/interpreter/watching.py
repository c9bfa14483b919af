"""Samples the variables that are worth an invariant, at a loop's head or where a function returns."""

from __future__ import annotations

from boundwise.interpreter.findings import RETURN_SITE, Findings, Sample
from boundwise.interpreter.graph import Graph, Node
from boundwise.interpreter.usage import node_expressions, temps_written
from boundwise.ir import nodes as ir
from boundwise.ir.program import Code
from boundwise.ir.types import ArrayType, IntType, PointerType
from boundwise.ir.walk import record_of
from boundwise.memory.slots import stored_slot
from boundwise.memory.state import GLOBAL, LOCAL, RESULT, State
from boundwise.memory.values import Number, Pointer, Value
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, add, floor_divided, scale, subtract

_MOST_VARIABLES = 10


def _start(state: State, pointer: Value | None) -> Form | None:
    if (
        not isinstance(pointer, Pointer)
        or state.numbers.range_of(pointer.null).high > 0
        or len(pointer.targets) != 1
    ):
        return None
    if isinstance(pointer.offset, Range) or isinstance(pointer.origin, Range):
        return None
    return add(pointer.origin, pointer.offset)


class Watch:
    """`types` gives the range that each name's type implies, and `changing` those that the loop writes."""

    def __init__(self, graph: Graph, head: Node | None, code: Code) -> None:
        self.site = head.loop.site if head and head.loop else RETURN_SITE
        self.types: dict[str, Range] = {}
        self.changing: set[str] = set()
        self._integers: dict[str, str] = {}
        self._walkers: list[ir.Temp] = []
        self._anchors: list[ir.Temp | ir.Local] = []
        self._fields: dict[str, ir.Load] = {}
        nodes = graph.nodes[head.index : head.loop_end] if head else graph.nodes
        written = {name for node in nodes for name in temps_written(node)}
        if head is None:
            self._at_return(graph, code, written)
        else:
            self._at_loop(head, nodes, code, written)

    def _watch(self, name: str, label: str, type: IntType, changing: bool) -> None:
        self._integers[label] = name
        self.types[label] = Range(type.low, type.high)
        if changing:
            self.changing.add(label)

    def _at_return(self, graph: Graph, code: Code, written: set[str]) -> None:
        result = graph.temps.get(RESULT)
        if result is not None and isinstance(result.type, IntType):
            self._watch(RESULT, RESULT, result.type, True)
            for temp in code.parameters:
                if isinstance(temp.type, IntType) and temp.label:
                    self._watch(
                        temp.name,
                        f"\\old({temp.label})" if temp.name in written else temp.label,
                        temp.type,
                        False,
                    )

    def _at_loop(self, head: Node, nodes: list[Node], code: Code, written: set[str]) -> None:
        exprs = [expr for node in nodes for expr in node_expressions(node)]
        read = {expr.temp.name for expr in exprs if isinstance(expr, ir.Read)}
        variables = [*code.parameters, *(variable for scope in head.scope for variable in scope.variables)]
        visible = list({variable.label: variable for variable in variables if variable.label}.values())
        for variable in sorted(visible, key=lambda each: (each.name not in written, each.name not in read)):
            type = variable.type
            if (
                isinstance(variable, ir.Temp)
                and isinstance(type, IntType)
                and len(self._integers) < _MOST_VARIABLES
            ):
                self._watch(variable.name, variable.label, type, variable.name in written)
            elif isinstance(variable, ir.Temp) and isinstance(type, PointerType) and variable.name in written:
                self._walkers.append(variable)
            elif isinstance(type, PointerType if isinstance(variable, ir.Temp) else ArrayType):
                self._anchors.append(variable)
        stored = {
            code.texts[action.site]
            for node in nodes
            for action in node.actions
            if isinstance(action, ir.Store) and action.site >= 0
        }
        names = {variable.name for variable in visible}
        labels = {variable.label for variable in visible}
        for expr in exprs:
            if (
                isinstance(expr, ir.Load)
                and isinstance(expr.type, IntType)
                and not expr.volatile
                and expr.site >= 0
            ):
                root, text = record_of(expr.address), code.texts[expr.site]
                name = (
                    root.temp.name
                    if isinstance(root, ir.Read)
                    else root.local.name
                    if isinstance(root, ir.LocalAddress)
                    else None
                )
                plain = text.replace("->", "_").replace(".", "_").isidentifier()
                is_global = (
                    isinstance(root, ir.GlobalAddress)
                    and root.name.rpartition(":")[2] == text.partition(".")[0]
                    and text.partition(".")[0] not in labels
                )
                if plain and (name in names - written or is_global) and len(self.types) < _MOST_VARIABLES:
                    self._fields[text] = expr
                    self.types[text] = Range(expr.type.low, expr.type.high)
                    self.changing |= {text} & stored

    def record(self, findings: Findings, state: State, given: State) -> None:
        values: dict[str, Number] = {}
        for label, name in self._integers.items():
            value = (given if self.site == RETURN_SITE and name != RESULT else state).temps.get(name)
            if isinstance(value, int | Linear | Range):
                values[label] = value
        for text, load in self._fields.items():
            value = _peek(state, load)
            if isinstance(value, int | Linear | Range):
                values[text] = value
        for walker in self._walkers:
            self._record_walker(state, walker, values)
        symbolic = any(isinstance(value, Linear) for value in values.values())
        findings.sample(self.site, Sample(state.numbers.copy() if symbolic else None, values))

    def _record_walker(self, state: State, walker: ir.Temp, values: dict[str, Number]) -> None:
        pointer = state.temps.get(walker.name)
        start = _start(state, pointer)
        if start is None or not isinstance(pointer, Pointer) or not isinstance(walker.type, PointerType):
            return
        if pointer.targets[0] in state.blocks and state.blocks[pointer.targets[0]].shape.multiple:
            return
        for anchor in self._anchors:
            base = (
                Pointer((LOCAL + anchor.name,))
                if isinstance(anchor, ir.Local)
                else state.temps.get(anchor.name)
            )
            origin, type = _start(state, base), anchor.type
            element = (
                type.element
                if isinstance(type, ArrayType)
                else type.target
                if isinstance(type, PointerType)
                else None
            )
            if (
                origin is not None
                and isinstance(base, Pointer)
                and base.targets == pointer.targets
                and element == walker.type.target
            ):
                gap, unit = subtract(start, origin), max(walker.type.target.size, 1)
                distance = floor_divided(gap, unit)
                if distance is not None and scale(distance, unit) == gap:
                    values[f"({walker.label} - {anchor.label})"] = distance


def _peek(state: State, load: ir.Load) -> Value | None:
    """The value of a variable or field, where it has a cell."""
    address, offset = load.address, 0
    while isinstance(address, ir.Member):
        offset += address.field.offset
        address = address.base
    pointer: Value | None
    if isinstance(address, ir.Read):
        pointer = state.temps.get(address.temp.name)
    elif isinstance(address, ir.LocalAddress):
        pointer = Pointer((LOCAL + address.local.name,))
    else:
        pointer = Pointer((GLOBAL + address.name,)) if isinstance(address, ir.GlobalAddress) else None
    start, slot = _start(state, pointer), stored_slot(load.type, load.bits)
    block = (
        state.blocks.get(pointer.targets[0])
        if isinstance(pointer, Pointer) and isinstance(start, int)
        else None
    )
    if block is None or block.shape.shared or not isinstance(start, int):
        return None
    cell = block.cells.get(8 * (start + offset) + slot.shift)
    return cell[1] if cell is not None and cell[0] is slot else None
