"""Applies every fix that is offered on the labelled cases: it must compile, and the alarm must be gone."""

import re
import subprocess
from collections import Counter

import pytest

from boundwise.ir.checks import Kind, Verdict
from boundwise.project.session import Session
from boundwise.project.settings import Settings
from boundwise.report.kinds import is_open
from boundwise_lsp.fixes.planner import Purpose
from boundwise_lsp.fixes.trial import position_after
from boundwise_lsp.text import Text
from server.fixing import planner_for, tried_planner
from support import CASES, ROOT, require

FILES = [*sorted(CASES.glob("*/*.c")), ROOT / "tests" / "server" / "awkward.c"]


def faults(report, text):
    lines = Text(text)
    checks = [check for check in report.checks if is_open(check) and check.kind is not Kind.ASSERTION]
    return {(check.kind, *lines.offsets(check.span)): check for check in checks}


def inserted_ranges(fix):
    shift = 0
    for offset, inserted in fix.edits:
        yield range(offset + shift, offset + shift + len(inserted))
        shift += len(inserted)


def warnings(folder, texts):
    """For each text, how often gcc gives each warning. One run compiles them all."""
    names = [f"{number}.c" for number in range(len(texts))]
    for name, text in zip(names, texts, strict=True):
        (folder / name).write_bytes(text.encode())
    # On x86, gcc accepts the interrupt attribute only with other flags and parameters.
    command = [require("gcc"), "-Wall", "-fsyntax-only", "-Dinterrupt=used", *names]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    found = re.findall(r"^(\d+\.c):\d+:\d+: warning: .*\[(-W.*)\]$", run.stderr, re.MULTILINE)
    return [Counter(option for file, option in found if file == name) for name in names]


def assert_settled(session, path, text, fix, checks):
    fixed = fix.applied(text)
    session.set_buffer(path, fixed)
    report = session.analyze([path])
    assert not report.problems, fixed
    remaining = faults(report, fixed)
    for check in checks:
        assert position_after(fix, Text(text), check) not in remaining, (fix.title, check, fixed)
    inside = [
        check
        for (_, start, end), check in remaining.items()
        if any(start in r and end - 1 in r for r in inserted_ranges(fix))
    ]
    assert inside == [], (fix.title, fixed)


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_every_offered_fix_compiles_and_settles_its_alarm(file, tmp_path):
    path, text = str(file), file.read_text()
    session = Session(Settings(uncalled=True), cache=False)
    report = session.analyze([path])
    alarms = [check for check in report.checks if is_open(check) and check.verdict is not Verdict.UNANALYZED]
    planner, alarms = tried_planner(session, path, text, alarms)
    fixes = [fix for check in alarms for fix in planner.for_check(check)]
    notes = [fix for loop in report.loops for fix in planner.for_loop(loop)]
    notes += [fix for function in report.functions for fix in planner.for_function(function)]
    everything = planner.for_file()

    original, *changed = warnings(
        tmp_path, [text, *(fix.applied(text) for fix in (*fixes, *notes, *everything))]
    )
    assert all(counts <= original for counts in changed)

    for fix in fixes:
        if fix.check.kind is not Kind.ASSERTION:
            assert_settled(session, path, text, fix, [fix.check])
    for fix in everything:
        assert_settled(
            session, path, text, fix, [one.check for one in fixes if one.purpose is Purpose.ASSERT]
        )


@pytest.mark.parametrize(
    ("body", "asserted"),
    [
        ("return grid[j][k];", [{"j >= 0", "j < 3", "k >= 0", "k < 5"}]),
        ('unsigned n = input(); memcpy(small, "abcdefghijklmnopqrstuvwxyz", n); return 0;', [{"n <= 16"}]),
        ("return at(i & 15) ^ at(-(j & 3));", [{"k >= 0", "k < 8"}]),
        ("int *either = i ? large : small; return either[k];", []),
        ("if (i < 1 || i > 9) return 0; char v[i]; { int i = 99; v[k] = i; } return 0;", []),
    ],
)
def test_a_guard_that_falls_short_is_completed_or_dropped(body, asserted):
    path = "/project/short.c"
    text = f"""#include <string.h>
int input(void);
static int large[8], small[4], grid[3][5];
static int at(int k) {{ return large[k]; }}
int main(void) {{ int i = input(), j = input(), k = input(); {body} }}
"""
    session = Session(cache=False)
    session.set_buffer(path, text)
    planner, alarms = tried_planner(
        session, path, text, list(filter(is_open, session.analyze([path]).checks))
    )
    assert alarms
    fixes = [fix for check in alarms for fix in planner.for_check(check)[:-1][:1]]
    assert [set(re.search(r"assert\((.*?)\)", fix.title)[1].split(" && ")) for fix in fixes] == asserted
    for fix in fixes:
        assert_settled(session, path, text, fix, [fix.check])


def test_assertions_change_nothing_in_a_run_that_has_no_fault(tmp_path):
    path, text = str(FILES[-1]), FILES[-1].read_text()
    session = Session(cache=False)
    report = session.analyze([path])
    planner = planner_for(session, path, text, list(filter(is_open, report.checks)))
    (everything,) = planner.for_file()
    assert everything.applied(text).count("assert(") >= 15
    invariants = [fix for loop in report.loops for fix in planner.for_loop(loop) if "assertion" in fix.title]
    assert invariants

    def output(source):
        (tmp_path / "run.c").write_text(source)
        subprocess.run([require("gcc"), "-o", tmp_path / "run", tmp_path / "run.c"], check=True)
        return subprocess.run([tmp_path / "run"], input=b"3 1\n", capture_output=True, check=True).stdout

    expected = output(text)
    assert all(output(fix.applied(text)) == expected for fix in (everything, *invariants))


@pytest.mark.parametrize("operator", "+-")
def test_a_64_bit_overflow_of_two_variables_has_a_guard(operator):
    path = "/project/wide.c"
    text = (
        f"long input(void);\nint main(void) {{ long a = input(), b = input(); return a {operator} b > 0; }}"
    )
    session = Session(cache=False)
    session.set_buffer(path, text)
    alarms = list(filter(is_open, session.analyze([path]).checks))
    planner, (alarm,) = tried_planner(session, path, text, alarms)
    fix = planner.for_check(alarm)[0]
    assert fix.purpose is Purpose.ASSERT
    assert_settled(session, path, text, fix, [alarm])
