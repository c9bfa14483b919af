"""Splits a state by the index into a small constant table, so that its rows are read one by one.

That relates the entries of a row to each other and to those of the next, as an interpolation needs.
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from boundwise.interpreter.activation import Activation
from boundwise.interpreter.graph import Branch, Node
from boundwise.interpreter.usage import node_expressions, temps_read
from boundwise.ir import nodes as ir
from boundwise.ir.walk import all_expressions, outer_element, root_of
from boundwise.memory.state import State
from boundwise.memory.values import Pointer, is_block
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear

_MOST_ROWS = 64


class Lookup(NamedTuple):
    """A load whose index depends on one `temp` alone. `root` is a global's address, or a pointer temp."""

    temp: str
    root: ir.GlobalAddress | ir.Read
    stride: int


def _lookup(expr: ir.Expr) -> Lookup | None:
    element = outer_element(expr.address) if isinstance(expr, ir.Load) else None
    if element is None or not isinstance(element.stride, ir.IntConst) or element.stride.value <= 0:
        return None
    root, indexes = root_of(element), temps_read([element.index])
    if len(indexes) != 1 or not isinstance(root, ir.GlobalAddress | ir.Read):
        return None
    return Lookup(indexes.pop(), root, element.stride.value)


def lookups_in(node: Node) -> list[Lookup]:
    """Those that decide a branch, or share their index with another."""
    found = [each for each in map(_lookup, node_expressions(node)) if each]
    tested = all_expressions(node.ending.condition) if isinstance(node.ending, Branch) else []
    uses = Counter(each.temp for each in [*found, *map(_lookup, tested)] if each)
    return [each for each in found if uses[each.temp] > 1]


def _rows(run: Activation, state: State, lookup: Lookup) -> int:
    root = lookup.root
    table = (
        state.temps.get(root.temp.name)
        if isinstance(root, ir.Read)
        else run.engine.objects.address(root.name)
    )
    if not isinstance(table, Pointer) or len(table.targets) != 1 or not is_block(table.targets[0]):
        return 0
    block = state.block(table.targets[0])
    is_known = block.shape.readonly and bool(block.cells)
    return block.size // lookup.stride if is_known and isinstance(block.size, int) else 0


def rows_left(run: Activation, state: State, lookups: list[Lookup]) -> int | None:
    """How far a search is from the end of its table."""
    for lookup in lookups:
        index = state.temps.get(lookup.temp)
        if isinstance(index, int) and 0 <= index < (rows := _rows(run, state, lookup)) <= _MOST_ROWS:
            return rows - index
    return None


def split_by_row(run: Activation, state: State, lookups: list[Lookup]) -> list[State]:
    """The states together stand for the same executions as the one given."""
    for lookup in lookups:
        index = state.temps.get(lookup.temp)
        if not isinstance(index, Linear | Range) or not 1 < (rows := _rows(run, state, lookup)) <= _MOST_ROWS:
            continue
        values = state.numbers.range_of(index)
        ends = [(values.low, -1), *((row, row) for row in range(rows + 1)), (rows + 1, values.high)]
        parts = [part for low, high in ends if low <= high and (part := values.clip(low, high))]
        if len(parts) > 1:
            state.temps[lookup.temp] = index = state.named(index)
            cases = [state.copy() for _ in parts]
            return [
                case for case, part in zip(cases, parts, strict=True) if case.numbers.restrict(index, part)
            ]
    return [state]
