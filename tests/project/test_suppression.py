from pathlib import Path

import pytest

from boundwise import Settings, SettingsError, Verdict, analyze
from boundwise.project.baseline import write_baseline
from boundwise.report.excerpts import Sources
from boundwise.source.files import Files
from project.scratch import FAULTY, open_checks, write

ACCESS = "    return table[i];"


def checked(text, **settings):
    write({"a.c": text})
    return analyze("a.c", Settings(**settings))


@pytest.mark.parametrize(
    "line",
    [
        f"{ACCESS} // boundwise: ignore[out-of-bounds] callers check",
        f"{ACCESS} /* boundwise: ignore[null-dereference, out-of-bounds]: callers check */",
        f"// boundwise: ignore[out-of-bounds] callers check\r\n\r\n// More.\r\n{ACCESS}",
        "return table[\ni]; // boundwise: ignore[out-of-bounds] callers check",
    ],
)
def test_a_comment_suppresses_but_proves_nothing(line):
    report = checked(FAULTY.replace(ACCESS, line))
    assert (open_checks(report), report.problems) == ([], ())
    assert [(c.verdict, c.suppressed) for c in report.checks if c.suppressed] == [
        (Verdict.ALARM, "callers check")
    ]


@pytest.mark.parametrize(
    "line",
    [
        f"{ACCESS} // boundwise: ignore[null-dereference] another kind",
        f"; // boundwise: ignore[out-of-bounds] another line\n{ACCESS}",
        f'"// boundwise: ignore[out-of-bounds] a string"; {ACCESS}',
    ],
)
def test_a_comment_reaches_no_further(line):
    assert [kind for _, _, kind in open_checks(checked(FAULTY.replace(ACCESS, line)))] == ["out-of-bounds"]


@pytest.mark.parametrize(
    ("comment", "message"), [("ignore[out-of-bound]", "did you mean 'out-of-bounds'"), ("ignore", "say what")]
)
def test_a_mistaken_comment_is_a_problem(comment, message):
    report = checked(FAULTY.replace(ACCESS, f"{ACCESS} // boundwise: {comment}"))
    [problem] = report.problems
    assert (problem.span.line, problem.span.column, len(open_checks(report))) == (3, 22, 1)
    assert message in problem.message


def test_a_disabled_kind_counts_as_suppressed():
    report = checked(FAULTY, disable=["out-of-bounds"])
    assert [check.verdict for check in report.checks if check.suppressed] == [Verdict.ALARM]


def accept(text):
    return write_baseline("baseline.json", checked(text).checks, Sources(Files().read))


def open_lines(text):
    return [line for _, line, _ in open_checks(checked(text, baseline="baseline.json"))]


def test_a_baseline_survives_moved_and_reformatted_lines():
    assert accept(FAULTY) == 1
    assert open_lines("// New.\n\n" + FAULTY.replace(ACCESS, "\tint x = table[ i ];\n\treturn x;")) == []


def test_a_baseline_does_not_cover_new_findings():
    accept(FAULTY)
    assert open_lines(FAULTY + "int other(int i) {\n    return table[i];\n}\n") == [6]
    twin = FAULTY.replace(ACCESS, f"    if (i > 9) return table[i] > 0;\n{ACCESS}").replace("i > 9", "i & 1")
    assert open_lines(twin) == [3]


def test_a_baseline_moves_with_its_project(here, monkeypatch):
    accept(FAULTY)
    write({"moved/a.c": FAULTY, "moved/base": Path("baseline.json").read_text(), "moved/sub/x": ""})
    write({"moved/boundwise.toml": 'baseline = "base"'})
    monkeypatch.chdir("moved/sub")
    assert [check.suppressed for check in analyze("../a.c").checks if check.suppressed] == ["in the baseline"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"baseline": 2, "findings": []}, "version 2"),
        ({"baseline": 1, "findings": [{"file": "a.c"}]}, "finding 1 of"),
        ({"checks": []}, "is not a baseline"),
        ("{\n<<<<<<< HEAD", "baseline.json:2: not valid JSON"),
    ],
)
def test_a_bad_baseline_is_refused(content, message):
    write({"baseline.json": content})
    with pytest.raises(SettingsError, match=message):
        open_lines(FAULTY)
