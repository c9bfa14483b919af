"""After any sequence of edits, a session's report equals that of a fresh one."""

import pytest

from oracles.edits import Project, first_difference


@pytest.mark.parametrize("seed", range(1, 5))
def test_incremental_report_equals_a_fresh_one(seed, tmp_path):
    assert first_difference(seed, tmp_path, edits=8) is None


def test_the_edits_change_the_report(tmp_path):
    project = Project(1, tmp_path)
    reports = [project.incremental_report()]
    assert reports[0].checks
    assert reports[0].problems == ()
    for _ in range(10):
        project.edit()
        reports.append(project.incremental_report())
    assert len(set(reports)) > 4
