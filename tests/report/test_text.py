import re
from pathlib import Path

import pytest

import support
from boundwise import Kind, Report, Verdict
from boundwise.report.excerpts import underlined
from boundwise.report.kinds import explanation, fails, severity
from boundwise.report.text import render_text
from report.samples import ALARM, REPORT, at, sources

EXPECTED = """\
ring.c:12:11: error: expected ')'
   12 | int broken(
      |           ^

ring.c:4:5: warning: index may be past the end of 'slots' [out-of-bounds]
    4 |     slots[head + 1] = byte;
      |     ^~~~~~~~~~~~~~~
      = 'head + 1' is in [1, 16]; 'slots' has 16 elements
      = 'slots' is declared at ring.c:2
      = reached from fill() at ring.c:8

ring.c:9:5: info: the block is lost [memory-leak]
    9 |     malloc(1);
      |     ^~~~~~~~~

ring.c:6: fill()
    requires n <= \\length(v)

Assumptions:
    parameters do not overlap
Memory: heap at most 1 byte; stack at most 48 bytes, plus what the compiler adds.
5 checks: 1 alarm, 1 for information, 1 suppressed, 1 conditional, 1 proved. 1 problem in the input.
"""


def test_the_whole_report():
    assert render_text(REPORT, sources()) == EXPECTED


def test_colour_changes_nothing_else():
    coloured = render_text(REPORT, sources(), colour=True)
    assert coloured != EXPECTED
    assert re.sub(r"\x1b\[[\d;]*m", "", coloured) == EXPECTED


def test_everything_adds_proofs_invariants_and_suppressed_checks():
    text = render_text(REPORT, sources(), everything=True)
    assert "ring.c:4:11: proved: head <= 15 [signed-overflow]" in text
    assert "ring.c:7:5: invariant: 0 <= i <= n" in text
    assert "= suppressed: trust me" in text


def test_one_cause_of_unanalyzed_code_shows_once():
    skipped = ALARM._replace(verdict=Verdict.UNANALYZED, message="uses setjmp")
    text = render_text(Report(checks=(skipped, skipped._replace(span=at(4, "byte")))), sources())
    assert text.count("uses setjmp") == 1
    assert text.endswith("2 checks: 2 unanalyzed.\n")


@pytest.mark.parametrize(
    ("line", "shown", "marks"),
    [
        ("\tx =\tv[i];", "    x = v[i];", "        ^~~~"),
        ("/*漢e\u0301*/v[i]", "/*漢e\u0301*/v[i]", "       ^~~~"),
        ("\x1b[2J\f\u202ev[i]", "\ufffd[2J \ufffdv[i]", "      ^~~~"),
        ("a" * 500 + "v[i]" + "b" * 500, f"...{'a' * 40}v[i]{'b' * 96}...", " " * 43 + "^~~~"),
    ],
    ids=["tabs", "wide", "control", "long"],
)
def test_marks_sit_under_the_span(line, shown, marks):
    assert underlined(line, at(1, "v[i]", line)) == (shown, marks)


@pytest.mark.parametrize(
    ("changes", "shown_as", "failing"),
    [
        ({}, "warning", True),
        ({"verdict": Verdict.ERROR}, "error", True),
        ({"verdict": Verdict.UNANALYZED}, "information", True),
        ({"verdict": Verdict.CONDITIONAL}, None, False),
        ({"kind": Kind.SIGNED_OVERFLOW}, "information", True),
        ({"kind": Kind.ASSERTION, "verdict": Verdict.ERROR}, "error", True),
        ({"kind": Kind.MEMORY_LEAK, "verdict": Verdict.ERROR}, "information", False),
        ({"kind": Kind.MEMORY_LEAK, "enforced": True}, "warning", True),
        ({"suppressed": "why"}, None, False),
    ],
)
def test_severity(changes, shown_as, failing):
    check = ALARM._replace(**changes)
    assert (severity(check), fails(check)) == (shown_as, failing)


def test_the_manual_says_what_explain_says():
    manual = " ".join(Path(support.ROOT, "docs/checks.md").read_text().replace("`", "").split())
    for kind in Kind:
        assert f"## {kind.value} {' '.join(explanation(kind).split())}" in manual
