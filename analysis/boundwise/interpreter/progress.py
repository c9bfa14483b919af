"""Estimates how many rounds a loop has left. That only decides whether it is unrolled."""

from __future__ import annotations

from typing import NamedTuple

from boundwise.interpreter.flatten import without_widening
from boundwise.interpreter.graph import Node
from boundwise.interpreter.usage import temps_read
from boundwise.ir import nodes as ir
from boundwise.ir.types import IntType
from boundwise.ir.walk import unconverted
from boundwise.memory.state import State
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear


class Progress(NamedTuple):
    """How far an exit test is from changing its outcome. The `distance` may go down `by_one` in each round.

    Where it counts the `digits` of a number, the loop is short whatever that number is.
    """

    distance: int
    by_one: bool = False
    digits: bool = False


NO_PROGRESS = Progress(-1)


def _is_unit_step(value: ir.Expr) -> bool:
    value = unconverted(value)
    if isinstance(value, ir.Binary) and value.op in (ir.Op.ADD, ir.Op.SUB):
        step = without_widening(value.right)
    else:
        step = value.index if isinstance(value, ir.Element) else value
    return isinstance(step, ir.IntConst) and abs(step.value) == 1 and step is not value


def _drops_digits(step: ir.Assign) -> bool:
    """Whether it divides the temp, or clears its lowest bit by `x &= x - 1`."""
    value = unconverted(step.value)
    if not isinstance(value, ir.Binary) or not isinstance(value.type, IntType):
        return False
    if value.op is ir.Op.AND:
        return temps_read([value]) == {step.temp.name} and any(map(_is_unit_step, (value.left, value.right)))
    return value.op in (ir.Op.DIV, ir.Op.SHR)


class ExitTest:
    """What the nodes of a loop do to the temps that one of its exits tests."""

    def __init__(self, body: list[Node], condition: ir.Expr) -> None:
        tested = temps_read([condition])
        assigns = [action for node in body for action in node.actions if isinstance(action, ir.Assign)]
        steps = [each for each in assigns if each.temp.name in tested]
        self.by_one = bool(steps) and all(_is_unit_step(each.value) for each in steps)
        self._shrinking = [each.temp.name for each in steps] if all(map(_drops_digits, steps)) else []

    def by_digits(self, state: State) -> Progress | None:
        values = [state.temps.get(name) for name in self._shrinking]
        ranges = [state.numbers.range_of(each) for each in values if isinstance(each, int | Linear | Range)]
        return Progress(max(map(_digits, ranges)), digits=True) if ranges else None


def _digits(values: Range) -> int:
    """How many bits may be set, from the lowest to the highest."""
    low_bits = values.low | values.stride
    return (max(-values.low, values.high) // max(low_bits & -low_bits, 1)).bit_length()
