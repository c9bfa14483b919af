"""Cuts a report down to what the server needs. This runs on every save, so it bisects where it can."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from operator import attrgetter
from typing import TypeVar

from boundwise.ir.checks import Kind, Verdict
from boundwise.report.kinds import is_open
from boundwise.report.results import Check, Observation, Report
from boundwise.report.totals import once_per_cause
from boundwise.source.span import Span
from boundwise_lsp.worker.messages import Counts, Details, Overview

Row = TypeVar("Row", Check, Observation)

LONGEST_EXPRESSION_LINES = 40
_SETTLED = (Verdict.PROVED, Verdict.CONDITIONAL, Verdict.UNREACHABLE)
_outcome = attrgetter("verdict._value_")


def overview(report: Report, path: str, list_bounds: bool) -> Overview:
    unsettled = [check for check in report.checks if check.verdict not in _SETTLED]
    suppressed = [check for check in unsettled if check.suppressed is not None]
    own = _between(report.checks, (path,), (path + "\0",))
    bounds = [check for check in own if is_bounds_proof(check)] if list_bounds else ()
    return Overview(
        checks=worth_showing(unsettled, report),
        bounds=tuple(bounds),
        problems=report.problems,
        loops=tuple(loop for loop in report.loops if loop.span.file == path),
        functions=tuple(
            (function, _counts(_inside(own, function.extent), _inside(suppressed, function.extent)))
            for function in report.functions
            if function.span.file == path
        ),
        unreachable=tuple(span for span in report.unreachable if span.file == path),
        sources=report.sources,
        counts=_counts(report.checks, suppressed),
    )


def worth_showing(checks: Sequence[Check], report: Report) -> tuple[Check, ...]:
    return tuple(once_per_cause(Report(checks=tuple(filter(is_open, checks)), problems=report.problems)))


def details(report: Report, path: str, first_line: int, last_line: int) -> Details:
    """The checks and observations that touch the lines."""
    start, end = (path, first_line - LONGEST_EXPRESSION_LINES), (path, last_line + 1)
    return Details(
        tuple(row for row in _between(report.checks, start, end) if row.span.end_line >= first_line),
        tuple(row for row in _between(report.observations, start, end) if row.span.end_line >= first_line),
    )


def is_bounds_proof(check: Check) -> bool:
    return check.kind is Kind.OUT_OF_BOUNDS and check.verdict in (Verdict.PROVED, Verdict.CONDITIONAL)


def _between(rows: Sequence[Row], start: tuple[object, ...], end: tuple[object, ...]) -> Sequence[Row]:
    span = attrgetter("span")
    return rows[bisect_left(rows, start, key=span) : bisect_left(rows, end, key=span)]


def _inside(checks: Sequence[Check], extent: Span) -> Sequence[Check]:
    return _between(checks, extent[:3], (extent.file, extent.end_line, extent.end_column))


def _counts(checks: Sequence[Check], suppressed: Sequence[Check]) -> Counts:
    counts = Counter(map(_outcome, checks))
    counts.subtract(map(_outcome, suppressed))
    counts["suppressed"] = len(suppressed)
    return dict(+counts)
