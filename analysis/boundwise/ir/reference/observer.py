"""What a run shows of itself on request."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from boundwise.ir.checks import Kind
from boundwise.ir.nodes import Expr, Local, Stmt, Temp
from boundwise.ir.program import Function
from boundwise.ir.reference.scalars import Value
from boundwise.ir.reference.storage import Pointer
from boundwise.ir.types import Type

if TYPE_CHECKING:
    from boundwise.ir.reference.machine import Machine

Frame = list[Value]
"""One slot per variable: a temp's value or a local's address, or None while there is none."""


class Place(NamedTuple):
    """A variable: a temp has a `value` unless it is uninitialised, an object in memory an `address`."""

    type: Type
    value: Value = None
    address: Pointer | None = None


class Variables:
    """The automatic variables in scope at one point of one call, by the user's names.

    `call` is one and the same object throughout that call.
    """

    def __init__(self, visible: Mapping[str, tuple[Temp | Local, int]], frame: Frame) -> None:
        self._visible = visible
        self.call = frame

    def find(self, label: str) -> Place | None:
        if label not in self._visible:
            return None
        variable, slot = self._visible[label]
        if isinstance(variable, Temp):
            return Place(variable.type, value=self.call[slot])
        return Place(variable.type, address=self.call[slot])


class Observer:
    """Override what you want to see. Running with an observer is slower."""

    def started(self, machine: Machine) -> None:
        """A run starts."""

    def statement(self, function: Function, site: int) -> None:
        """A source statement starts."""

    def passed(self, function: Function, site: int, kinds: frozenset[Kind]) -> None:
        """An operation that could have failed in these ways did not."""

    def value(self, function: Function, site: int, node: Expr | Stmt, value: Value) -> None:
        """An expression was evaluated, or a value assigned, stored or returned by a call."""

    def loop_head(self, function: Function, site: int, variables: Variables) -> None:
        """Control is at the top of a loop, before its condition."""

    def entered(self, function: Function, variables: Variables) -> None:
        """A call starts, with only the parameters in scope."""

    def returned(self, function: Function, variables: Variables, result: Value) -> None:
        """A call ends normally; `result` is None if it gives no value."""
