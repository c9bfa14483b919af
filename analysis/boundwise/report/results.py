"""The results of an analysis, as plain immutable data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from boundwise.ir.checks import Kind, Verdict
from boundwise.source.span import Problem, Span


class Related(NamedTuple):
    """A place that explains a check: a call on the way to it, an allocation, a free."""

    span: Span
    message: str


class Check(NamedTuple):
    """One operation that can fail, with its verdict over all contexts.

    `message` is one line: the fault, or the reason for the proof. `notes` give values and limits.
    `calls` lead to the check, innermost first. `guard` lists C conditions, valid just before the
    operation, that are not yet known and together rule the fault out; it is empty where there are none.
    `suppressed` holds the reason if the user silenced the check. `enforced` is set where a setting
    turns a resource check, which is otherwise information, into a failure.
    """

    span: Span
    function: str
    kind: Kind
    verdict: Verdict
    message: str
    notes: tuple[str, ...] = ()
    calls: tuple[Related, ...] = ()
    related: tuple[Related, ...] = ()
    guard: tuple[str, ...] = ()
    suppressed: str | None = None
    enforced: bool = False


class LoopInvariant(NamedTuple):
    """What holds each time control reaches the top of the loop, before its condition.

    `invariant` lists C expressions over mathematical integers; `chained` says the same for reading.
    """

    span: Span
    function: str
    invariant: tuple[str, ...]
    chained: tuple[str, ...]


class Resources(NamedTuple):
    """Upper bounds in bytes, or None where none is known."""

    allocation_bounded: bool
    heap_bytes: int | None
    stack_bytes: int | None


NO_BOUNDS = Resources(False, None, None)


class FunctionSummary(NamedTuple):
    """`span` is the function's name and `extent` its whole definition."""

    span: Span
    extent: Span
    name: str
    entry: bool
    reached: bool
    requires: tuple[str, ...] = ()
    ensures: tuple[str, ...] = ()
    resources: Resources | None = None
    ensures_chained: tuple[str, ...] = ()


class Observation(NamedTuple):
    """The values that an expression takes, such as `text` "mid" and `values` "is in [0, 9]"."""

    span: Span
    text: str
    values: str


@dataclass(frozen=True, slots=True)
class Report:
    """Everything is sorted by position. `unreachable` lists statements that no execution gets to.

    `observations` is filled on request only. `sources` names every file that was read.
    """

    checks: tuple[Check, ...] = ()
    loops: tuple[LoopInvariant, ...] = ()
    functions: tuple[FunctionSummary, ...] = ()
    resources: Resources = NO_BOUNDS
    assumptions: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()
    unreachable: tuple[Span, ...] = ()
    observations: tuple[Observation, ...] = ()
    sources: tuple[str, ...] = ()
