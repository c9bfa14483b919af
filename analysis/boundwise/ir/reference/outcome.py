"""How a run ends."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from boundwise.ir.checks import Kind


class Ending(Enum):
    EXITED = "exited"
    ABORTED = "aborted"
    FAULT = "fault"
    EXCLUDED = "excluded by an assumption"
    LIMIT = "limit reached"
    UNSUPPORTED = "unsupported"


class Fault(NamedTuple):
    """A failed check. `also` lists the other kinds that the same operation fails."""

    function: str
    site: int
    kind: Kind
    also: tuple[Kind, ...] = ()


@dataclass(frozen=True, slots=True)
class Outcome:
    """`status` is the exit status, and `reason` explains an ending that is neither an exit nor a fault.

    `exact` is false if a floating type wider than double was computed as a double.
    """

    ending: Ending
    status: int | None
    fault: Fault | None
    reason: str
    output: bytes
    peak_heap: int
    peak_stack: int
    exact: bool


class Stop(Exception):
    """Ends the run."""

    def __init__(
        self, ending: Ending, reason: str = "", *, status: int | None = None, fault: Fault | None = None
    ) -> None:
        super().__init__(reason or ending.value)
        self.ending = ending
        self.reason = reason
        self.status = status
        self.fault = fault


class Trap(Exception):
    """A failed check, raised by code that does not know its site."""

    def __init__(self, kind: Kind, *also: Kind) -> None:
        super().__init__(kind.value)
        self.kind = kind
        self.also = also

    def at(self, function: str, site: int) -> Stop:
        return Stop(Ending.FAULT, fault=Fault(function, site, self.kind, self.also))


def assert_true(condition: int) -> None:
    if not condition:
        raise Trap(Kind.ASSERTION)


def assume_true(condition: int) -> None:
    if not condition:
        raise Stop(Ending.EXCLUDED)


def unsupported(reason: str) -> Stop:
    return Stop(Ending.UNSUPPORTED, reason)
