"""Counts and short phrases that every format of report shares."""

from collections import Counter
from collections.abc import Iterable

from boundwise.ir.checks import Verdict
from boundwise.report.kinds import fails, is_open
from boundwise.report.results import Check, Report, Resources
from boundwise.source.span import Span

STANDINGS = (
    "error", "alarm", "unanalyzed", "information", "suppressed", "conditional", "proved", "unreachable",
)  # fmt: skip
"""From the worst to the most harmless."""

# A bound this large only says that some size is unknown.
_ADDRESS_SPACE = 1 << 47


def standing(check: Check) -> str:
    """The verdict, but for checks that were silenced or that only inform."""
    if check.suppressed is not None:
        return "suppressed"
    return "information" if is_open(check) and not fails(check) else check.verdict.value


def count(checks: Iterable[Check]) -> dict[str, int]:
    found = Counter(map(standing, checks))
    return {name: found[name] for name in STANDINGS}


def once_per_cause(report: Report) -> list[Check]:
    """The checks to list: unanalyzed code shows once for each cause, and not if a problem tells of it."""
    told = {problem.span for problem in report.problems}
    shown: dict[object, Check] = {}
    for index, check in enumerate(report.checks):
        if check.verdict is not Verdict.UNANALYZED:
            shown[index] = check
        elif check.span not in told:
            shown.setdefault((check.span.file, check.function, check.message, check.suppressed), check)
    return list(shown.values())


def casualties(checks: Iterable[Check]) -> dict[Span, Check]:
    """The unanalyzed checks by place. A problem at one of these places is its cause."""
    return {check.span: check for check in checks if check.verdict is Verdict.UNANALYZED}


def remarks(check: Check) -> list[str]:
    """The lines that go under a check's message."""
    places = (*check.related, *check.calls)
    lines = [
        *check.notes,
        *(f"{text.removesuffix(' here')} at {span.file}:{span.line}" for span, text in places),
    ]
    return lines if check.suppressed is None else [*lines, f"suppressed: {check.suppressed}"]


def headline(check: Check) -> str:
    return check.message if check.verdict is Verdict.UNANALYZED else f"{check.message} [{check.kind.value}]"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def count_phrase(standing: str, number: int) -> str:
    if standing in ("error", "alarm"):
        return counted(number, standing)
    return f"{number:,} {'for information' if standing == 'information' else standing}"


def resources_phrase(resources: Resources) -> str:
    if resources.heap_bytes is not None and resources.heap_bytes < _ADDRESS_SPACE:
        heap = f"heap at most {counted(resources.heap_bytes, 'byte')}" if resources.heap_bytes else "no heap"
    elif resources.allocation_bounded:
        heap = "a bounded number of heap blocks, of unknown size"
    else:
        heap = "no known bound on the heap"
    if resources.stack_bytes is None:
        return f"{heap}; no known bound on the stack"
    return f"{heap}; stack at most {counted(resources.stack_bytes, 'byte')}, plus what the compiler adds"
