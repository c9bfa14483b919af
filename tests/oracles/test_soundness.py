"""No run refutes a report; and the oracle does notice a report that is wrong."""

from collections import Counter
from dataclasses import replace

import pytest

from boundwise.ir.checks import Kind, Verdict
from boundwise.report.results import Resources
from oracles.callers import audit_callers
from oracles.campaign import FAMILIES, Subject, examine, written_programs
from oracles.soundness import admits, analyze, audit_runs
from oracles.toolchain import LIBRARIES, Loader
from support import CASES

LIBRARY_PATHS = sorted([*LIBRARIES.glob("*.c"), *CASES.glob("library/*.c")])
PROGRAM_PATHS = [path for path in written_programs() if path not in LIBRARY_PATHS]
QUICK = {
    "generated": 14,
    "memory": 14,
    "shapes": 12,
    "libraries": 14,
    "mutants": 20,
    "csmith": 4,
    "csmith-mutants": 4,
}


@pytest.mark.parametrize("path", PROGRAM_PATHS, ids=lambda path: path.stem)
def test_written_programs(path):
    found = examine(Subject(path.read_text(), runs=10))
    assert found.violations == []
    # Some regressions need threads, signals or library calls that the reference interpreter lacks.
    assert found.tally["checks"] + found.tally["fault"] > 0 or path.parent.name == "regressions"


@pytest.mark.parametrize("family", QUICK)
def test_seeded_programs(family, tmp_path):
    tally = Counter()
    for seed in range(1, QUICK[family] + 1):
        found = examine(FAMILIES[family](seed, tmp_path), tmp_path)
        assert found.violations == [], f"seed {seed}"
        tally += found.tally
    assert tally["checks"] > 0
    assert tally["values"] > 0
    assert tally["fault"] > 0 or family.startswith("csmith")


@pytest.mark.parametrize("path", LIBRARY_PATHS, ids=lambda path: path.stem)
def test_callers_that_meet_the_requirements_fail_at_alarms_only(path):
    program = Loader().load(path.read_text())
    report = analyze(program)
    audit = audit_callers(program, report, runs=150)
    assert audit.violations == []
    entries = [summary.name for summary in report.functions if summary.entry]
    assert entries
    assert [name for name in entries if not audit.tally[f"calls of {name}"]] == []


FAULTY = """\
#include <stdlib.h>
int input(void);
static int twice(int x) { return 2 * x; }
int main(void) {
    int table[4] = { 0 };
    free(malloc(24));
    for (int i = 0; i < 4; i++)
        table[i] = twice(i);
    return table[input() & 7];
}
"""


def with_verdicts(report, verdict):
    return replace(report, checks=tuple(check._replace(verdict=verdict) for check in report.checks))


def with_each(report, part, **changes):
    return replace(report, **{part: tuple(item._replace(**changes) for item in getattr(report, part))})


FALSIFICATIONS = [
    ("missed fault", lambda report: with_verdicts(report, Verdict.PROVED)),
    ("missed fault", lambda report: with_each(report, "checks", kind=Kind.MISALIGNED)),
    ("missed fault", lambda report: replace(report, checks=())),
    ("error", lambda report: with_verdicts(report, Verdict.ERROR)),
    ("unreachable", lambda report: with_verdicts(report, Verdict.UNREACHABLE)),
    ("invariant", lambda report: with_each(report, "loops", invariant=("i < \\length(table)",))),
    ("invariant", lambda report: with_each(report, "loops", invariant=("table[1] == 0",))),
    ("unreadable formula", lambda report: with_each(report, "loops", invariant=("x >= 0",))),
    ("ensures", lambda report: with_each(report, "functions", ensures=("\\result < 6",))),
    ("function not reached", lambda report: with_each(report, "functions", reached=False)),
    ("observation", lambda report: with_each(report, "observations", values="is in [0, 3]")),
    ("heap bound", lambda report: replace(report, resources=Resources(True, 23, None))),
    ("stack bound", lambda report: replace(report, resources=Resources(True, None, 23))),
]


@pytest.mark.parametrize(("claim", "falsify"), FALSIFICATIONS)
def test_a_wrong_report_is_refuted(claim, falsify):
    program = Loader().load(FAULTY)
    report = analyze(program)
    assert audit_runs(program, report, runs=20).violations == []
    assert claim in {
        violation.claim for violation in audit_runs(program, falsify(report), runs=20).violations
    }


def test_a_statement_that_runs_refutes_unreachable():
    loader = Loader()
    source = "int main(void) {\n    int on = ?;\n    if (on)\n        return 1;\n}\n"
    report = analyze(loader.load(source.replace("?", "0")))
    audit = audit_runs(loader.load(source.replace("?", "1")), report, runs=1)
    assert ("unreachable statement", 4) in {violation[:2] for violation in audit.violations}


def test_a_requirement_that_is_too_weak_is_refuted():
    program = Loader().load("int last(const int *v, int n) { return v[n - 1]; }")
    weakened = with_each(analyze(program), "functions", requires=("1 <= n", "n <= \\length(v) + 1"))
    assert "missed fault" in {
        violation.claim for violation in audit_callers(program, weakened, 60).violations
    }


@pytest.mark.parametrize(
    ("description", "inside", "outside"),
    [
        ("is 3", 3, 4),
        ("is -1 or 7", -1, 0),
        ("is in [1, 9], in steps of 4", 5, 6),
        ("is in [-inf, 1.5e-07]", -1e300, float("nan")),
        ("is in [0.0, 1.0] or NaN", float("nan"), 1.25),
    ],
)
def test_descriptions_of_values_are_read(description, inside, outside):
    assert admits(description, inside)
    assert not admits(description, outside)
