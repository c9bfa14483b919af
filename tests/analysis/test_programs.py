from pathlib import Path

import pytest

from analysis.expectations import analyze, mismatches
from boundwise.interpreter import access, engine, execution, modules, tuning
from boundwise.interpreter.options import Effort
from boundwise.ir.checks import Kind, Verdict
from support import CASES, ROOT

PROGRAMS = Path(__file__).parent / "programs"


@pytest.mark.parametrize("path", sorted(PROGRAMS.glob("*.c")), ids=lambda path: path.stem)
def test_program(path):
    assert mismatches(path) == []


@pytest.mark.parametrize(
    "path", sorted(CASES.glob("*/*.c")), ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_labelled_case(path):
    assert mismatches(path, strict=False) == []


def test_the_helper_notices_a_wrong_expectation(tmp_path):
    source = tmp_path / "wrong.c"
    source.write_text("int a[2];\nint main(void) {\n  a[1] = 0; // bug: out-of-bounds\n  return a[2];\n}\n")
    assert [fault.split(":")[0] for fault in mismatches(source)] == ["3", "4"]


@pytest.mark.parametrize("effort", ["fast", "deep"])
@pytest.mark.parametrize("path", sorted(CASES.glob("traps/*.c"))[::3], ids=lambda path: path.stem)
def test_no_effort_misses_a_bug(path, effort):
    bugs = {number for number, line in enumerate(path.read_text().split("\n"), 1) if "// bug" in line}
    checks = analyze(path, effort=effort).checks
    assert bugs <= {check.span.line for check in checks if check.verdict in (Verdict.ALARM, Verdict.ERROR)}


def test_a_bug_is_found_wherever_in_a_loop_the_budget_runs_out(tmp_path, monkeypatch):
    source = tmp_path / "late.c"
    source.write_text(
        "int input(void);\nint main(void) {\n  int a[2], j = (unsigned)input() % 6;\n"
        "  for (int i = j; i >= 0; i--) {\n    if (j - i > 1) a[2] = 1; // bug: out-of-bounds\n"
        "    input();\n    input();\n  }\n  return 0;\n}\n"
    )
    for budget in range(10, 300, 5):
        monkeypatch.setitem(tuning.PASSES, Effort.NORMAL, (tuning.NORMAL._replace(budget=budget),))
        assert mismatches(source, strict=False) == []


def test_the_example_shows_one_bug_among_its_proofs():
    checks = analyze(ROOT / "examples" / "ring.c").checks
    assert [check.kind for check in checks if check.verdict is Verdict.ALARM] == [Kind.OUT_OF_BOUNDS]
    assert any(check.verdict is Verdict.PROVED for check in checks)


def test_uncalled_functions_are_entries_on_request(tmp_path):
    source = tmp_path / "new.c"
    source.write_text(
        "int table[4];\nstatic int get(int i) { return table[i]; }\nint main(void) { return 0; }\n"
    )
    assert [check.verdict for check in analyze(source).checks] == [Verdict.UNREACHABLE]
    assert [check.verdict for check in analyze(source, uncalled=True).checks] == [Verdict.ALARM]


def test_an_internal_error_costs_one_function_and_its_callers_assume_the_worst(tmp_path, monkeypatch):
    def execute(run, plan, state):
        if run.function == "fragile":
            raise ZeroDivisionError
        return execution.execute(run, plan, state)

    monkeypatch.delenv("BOUNDWISE_DEBUG", raising=False)
    monkeypatch.setattr(engine, "execute", execute)
    source = tmp_path / "fragile.c"
    source.write_text(
        "static int at, table[4];\n"
        "static int inner(int i) { return table[i]; }\n"
        "static void fragile(void) { at = inner(1); }\n"
        "int main(void) { fragile(); return table[at]; }\n"
    )
    checks = {check.span.line: check for check in analyze(source).checks}
    assert [checks[line].verdict for line in (2, 3, 4)] == [Verdict.ALARM, Verdict.UNANALYZED, Verdict.ALARM]
    assert "internal error" in checks[3].message


def test_an_internal_error_in_a_message_keeps_the_alarm(monkeypatch):
    def explain_bounds(*_):
        return lambda numbers: 1 / 0

    monkeypatch.delenv("BOUNDWISE_DEBUG", raising=False)
    monkeypatch.setattr(access, "explain_bounds", explain_bounds)
    (alarm,) = [
        each for each in analyze(ROOT / "examples" / "ring.c").checks if each.verdict is Verdict.ALARM
    ]
    assert alarm.kind is Kind.OUT_OF_BOUNDS
    assert "internal error (ZeroDivisionError)" in alarm.notes[0]


def test_a_module_whose_invariant_does_not_settle_is_analysed_without_one(tmp_path, monkeypatch):
    monkeypatch.setattr(modules, "MOST_ROUNDS", 1)
    source = tmp_path / "restless.c"
    source.write_text(
        "static int at, table[4];\n"
        "static int peek(int i) { return table[i]; }\n"
        "int next(void) { return table[at++] + peek(0) * 0; }\n"
        "int (*peeker(void))(int) { at = 0; return peek; }\n"
    )
    report = analyze(source)
    bounds = {each.span.line: each.verdict for each in report.checks if each.kind is Kind.OUT_OF_BOUNDS}
    assert bounds[2] is Verdict.ALARM
    assert bounds[3] in (Verdict.ALARM, Verdict.CONDITIONAL)


def test_an_invariant_over_many_elements_settles(monkeypatch):
    monkeypatch.setattr(modules, "unsettled", lambda: AssertionError("the invariant did not settle"))
    checks = analyze(PROGRAMS.parent / "settling" / "many_elements.c", effort="fast").checks
    assert Verdict.UNANALYZED not in {check.verdict for check in checks}


def test_an_unbounded_allocation_names_its_loop_and_its_callers():
    checks = analyze(PROGRAMS / "resources.c").checks
    (piling,) = [check for check in checks if check.kind is Kind.UNBOUNDED_ALLOCATION]
    assert [place.span.line for place in piling.related] == [piling.span.line - 1]
    assert [call.message for call in piling.calls] == ["reached from main()"]
