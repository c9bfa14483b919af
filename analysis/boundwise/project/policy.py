"""Applies the user's choices to a report: what is silenced, and what counts as a failure.

Verdicts never change here, so a silenced check is never taken for a proved one.
"""

import os
from collections.abc import Iterable
from dataclasses import replace

from boundwise.ir.checks import OPEN_VERDICTS
from boundwise.project.baseline import apply_baseline, read_baseline
from boundwise.project.budgets import budget_checks
from boundwise.project.file_memo import FileMemo
from boundwise.project.settings import Settings
from boundwise.project.suppression import read_suppressions
from boundwise.report.excerpts import Sources
from boundwise.report.kinds import BY_SETTING, category
from boundwise.report.results import Check, Report
from boundwise.report.totals import casualties


def apply_policy(report: Report, settings: Settings, memo: FileMemo, units: Iterable[str]) -> Report:
    checks = list(report.checks)
    if budgets := list(budget_checks(report, settings)):
        checks = sorted(checks + budgets, key=lambda check: check.span)
    paths = sorted({*units, *(check.span.file for check in checks)})
    suppressions = {path: memo.get(read_suppressions, path) for path in paths}
    disabled = {kind.value for kind in settings.disable}

    def judged(check: Check) -> Check:
        reason = suppressions[check.span.file].reason_for(check)
        if reason is None and category(check) in disabled and not check.enforced:
            reason = BY_SETTING
        return check._replace(suppressed=reason, enforced=check.enforced or check.kind in settings.fail_on)

    checks = [judged(check) if check.verdict in OPEN_VERDICTS else check for check in checks]
    if settings.baseline:
        findings = memo.get(read_baseline, settings.baseline)
        checks = apply_baseline(
            checks, findings, Sources(memo.files.read), os.path.dirname(settings.baseline)
        )
    # Accepting that a function is unanalyzed also accepts the cause, such as an unsupported construct.
    accepted = casualties(check for check in checks if check.suppressed is not None)
    problems = [problem for problem in report.problems if problem.span not in accepted]
    problems += [problem for found in suppressions.values() for problem in found.problems]
    return replace(report, checks=tuple(checks), problems=tuple(sorted(problems)))
