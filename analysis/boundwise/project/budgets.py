"""Compares a report's memory bounds with the budgets that the user set."""

from collections.abc import Iterator

from boundwise.ir.checks import Kind, Verdict
from boundwise.project.settings import Settings
from boundwise.report.results import Check, Report, Resources
from boundwise.report.totals import counted


def budget_checks(report: Report, settings: Settings) -> Iterator[Check]:
    """One check for each budget, on the entry that needs the most."""
    entries = [function for function in report.functions if function.entry]
    for memory, budget in (("heap", settings.heap_budget), ("stack", settings.stack_budget)):
        if budget is None or not entries:
            continue
        needs = [_bound(entry.resources, memory) for entry in entries]
        entry = entries[needs.index(None if None in needs else max(filter(None, needs), default=0))]
        bound = _bound(report.resources, memory)
        limit = f"the budget of {counted(budget, 'byte')}"
        if bound is None:
            verdict, message = Verdict.ALARM, f"{memory} use has no known bound, so it may exceed {limit}"
        elif bound > budget:
            verdict, message = Verdict.ALARM, f"{memory} use may reach {counted(bound, 'byte')}, over {limit}"
        else:
            verdict, message = (
                Verdict.PROVED,
                f"{memory} use is at most {counted(bound, 'byte')}, within {limit}",
            )
        notes = ("the figure leaves out what the compiler adds to each frame",) if memory == "stack" else ()
        yield Check(entry.span, entry.name, Kind.UNBOUNDED_ALLOCATION, verdict, message, notes, enforced=True)


def _bound(resources: Resources | None, memory: str) -> int | None:
    if resources is None:
        return None
    return resources.heap_bytes if memory == "heap" else resources.stack_bytes
