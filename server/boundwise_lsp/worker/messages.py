"""What the server and a worker say to each other, pickled over the worker's standard streams.

A report stays in the worker: sending its tens of thousands of rows would cost more than a typical
re-analysis. The server gets an `Overview`, and asks for `Details` of the lines that it needs.
"""

from __future__ import annotations

import pickle
from typing import IO, NamedTuple

from boundwise.ir.checks import Kind
from boundwise.report.results import Check, FunctionSummary, LoopInvariant, Observation
from boundwise.source.span import Problem, Span

Counts = dict[str, int]
"""The number of checks of each verdict. Suppressed checks count as "suppressed" only."""

Certified = dict[tuple[Span, Kind], tuple[str, ...]]


class Subject(NamedTuple):
    """A file and how to analyse it. `settings` is a JSON object with the keys of boundwise.toml."""

    path: str
    settings: str
    workspace: tuple[str, ...]


class Buffers(NamedTuple):
    """Texts that are new to the worker; None closes one."""

    texts: dict[str, str | None]


class Analyze(NamedTuple):
    """Answered by an `Overview`, perhaps after an `Early`. The report is kept under `revision`."""

    subject: Subject
    revision: int
    list_bounds: bool


class Certify(NamedTuple):
    """Answered by `Certified`. `entries` are the places of the functions that the analysis started at."""

    subject: Subject
    entries: frozenset[Span]


class PrintIr(NamedTuple):
    """Answered by a string."""

    subject: Subject


class PlanFixes(NamedTuple):
    """Answered by a list of `Fix`, for `chosen` if any are given, or else for the whole file."""

    subject: Subject
    checks: tuple[Check, ...]
    chosen: tuple[Check | LoopInvariant | FunctionSummary, ...]


class Inspect(NamedTuple):
    """Answered by `Details`, even during an analysis, or by None if that report is gone."""

    path: str
    revision: int
    first_line: int
    last_line: int


class Cancel(NamedTuple):
    number: int


Job = Analyze | Certify | PrintIr | PlanFixes
Request = Job | Inspect | Buffers | Cancel


class Overview(NamedTuple):
    """`checks` holds the open checks, in any file; `bounds` the proved accesses, on request."""

    checks: tuple[Check, ...] = ()
    bounds: tuple[Check, ...] = ()
    problems: tuple[Problem, ...] = ()
    loops: tuple[LoopInvariant, ...] = ()
    functions: tuple[tuple[FunctionSummary, Counts], ...] = ()
    unreachable: tuple[Span, ...] = ()
    sources: tuple[str, ...] = ()
    counts: Counts | None = None


class Details(NamedTuple):
    checks: tuple[Check, ...]
    observations: tuple[Observation, ...]


class Early(NamedTuple):
    """The open checks of the edited function, ahead of the rest."""

    checks: tuple[Check, ...]


class Alive(NamedTuple):
    """A long job is making progress."""


class Failure(NamedTuple):
    """A job that was cancelled (no `message`), or went wrong. `trace` is for the log."""

    message: str = ""
    trace: str = ""


def internal_error(error: Exception) -> str:
    return f"internal error ({type(error).__name__}: {error}); please report it, with the server's log"


def send(stream: IO[bytes], number: int, message: object) -> None:
    """`number` names a request, and its answers repeat it."""
    stream.write(pickle.dumps((number, message), pickle.HIGHEST_PROTOCOL))
    stream.flush()


def receive(stream: IO[bytes]) -> tuple[int, object] | None:
    """None once the other side is gone."""
    try:
        number, message = pickle.load(stream)
    except (EOFError, OSError, ValueError, pickle.UnpicklingError):
        return None
    return number, message
