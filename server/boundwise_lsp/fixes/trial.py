"""Tries assertions out before they are offered.

A guard speaks of the first way in which the analyzer saw a check fail. There may be others: a second
index, a second buffer, another caller. Analysing the fixed text shows them, one round at a time.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from boundwise.interpreter.options import Cancelled
from boundwise.ir.checks import Kind
from boundwise.report.kinds import is_open
from boundwise.report.results import Check, Report
from boundwise_lsp.fixes.assertions import is_assertable
from boundwise_lsp.fixes.planner import Fix, Planner
from boundwise_lsp.text import Text

ROUNDS = 4
_BOUNDED = re.compile(r"(.*) ([<>])=? ")


def tried(
    planner: Planner, targets: Sequence[Check], analyze: Callable[[str], Report]
) -> dict[Check, tuple[str, ...]]:
    """For each target, a guard whose assertion settles it, or an empty one if none was found.

    If `analyze` is cancelled, the guards are given as far as they have come.
    """
    guards = {check: check.guard for check in targets if is_assertable(check)}
    for rounds_left in reversed(range(ROUNDS)):
        trial = planner.with_guards(guards)
        placed = [check for check, guard in guards.items() if trial.places(check._replace(guard=guard))]
        fixes = trial.for_all([check._replace(guard=guards[check]) for check in placed])
        if not fixes:
            break
        fixed = Text(fixes[0].applied(planner.text.content))
        try:
            report = analyze(fixed.content)
        except Cancelled:
            break
        own = [one for one in report.checks if is_open(one) and one.span.file == placed[0].span.file]
        remaining = {(one.kind, *fixed.offsets(one.span)): one for one in own}
        left = {check: remaining.get(position_after(fixes[0], planner.text, check)) for check in placed}
        for check, again in left.items():
            if again:
                is_call = planner.text.content[planner.text.offsets(check.span)[1] - 1] == ")"
                guards[check] = _extended(guards[check], again.guard, is_call) if rounds_left else ()
        if not any(again and guards[check] for check, again in left.items()):
            break
    return guards


def position_after(fix: Fix, text: Text, check: Check) -> tuple[Kind, int, int]:
    """The check's kind and offsets once the fix is applied."""
    start, end = text.offsets(check.span)
    moved_start = start + sum(len(inserted) for at, inserted in fix.edits if at <= start)
    return check.kind, moved_start, end + sum(len(inserted) for at, inserted in fix.edits if at < end)


def _extended(guard: tuple[str, ...], more: tuple[str, ...], is_call: bool) -> tuple[str, ...]:
    """A tighter bound on the same operand comes from a smaller object.

    A call needs it, as it touches all its objects. An access touches one of them, and the tighter
    bound would refuse what is valid for the others.
    """
    if not more or any(one in guard or "assert" in one for one in more):
        return ()
    kept = [old for old in guard if all(_side(old) != _side(new) for new in more)]
    return (*kept, *more) if is_call or len(kept) == len(guard) else ()


def _side(condition: str) -> tuple[str, ...]:
    match = _BOUNDED.match(condition)
    return match.groups() if match else (condition,)
