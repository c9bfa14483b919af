"""What to analyse, and how hard to try."""

from dataclasses import dataclass
from enum import Enum


class Effort(Enum):
    FAST = "fast"
    NORMAL = "normal"
    DEEP = "deep"


@dataclass(frozen=True, slots=True)
class AnalysisOptions:
    """With no `entries`, analysis starts at `main`, or else at each function that `files` export.

    `uncalled` adds the functions that nothing reaches. `pure` names external functions that write
    nothing. `observe` records the values of expressions, for hovers. `files` narrows the report to some
    of the program's units, the others being there for their definitions; empty means all.
    """

    entries: tuple[str, ...] = ()
    uncalled: bool = False
    effort: Effort = Effort.NORMAL
    pure: frozenset[str] = frozenset()
    observe: bool = False
    files: tuple[str, ...] = ()


class Cancelled(Exception):
    """The caller no longer wants the result."""


class UnknownEntry(ValueError):
    """An entry was named that the program does not define."""
