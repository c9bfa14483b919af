import pytest

from boundwise import Settings, analyze
from project.scratch import database, open_checks, write

CALLER = '#include "pick.h"\nint table[4];\nint get(void) {\n    return table[pick()];\n}\n'
PICK = '#include "pick.h"\nint pick(void) { return 3; }\n'
PROJECT = {"boundwise.toml": "", "a.c": CALLER, "pick.h": "int pick(void);\n", "pick.c": PICK}
ALARM = [("a.c", 4, "out-of-bounds")]


def test_a_call_is_followed_and_only_the_named_file_is_reported():
    write(PROJECT | {"pick.c": PICK + "int bad(int n) { return 1 / n; }\n"})
    report = analyze("a.c")
    assert open_checks(report) == []
    assert "calls are followed into pick.c" in report.assumptions
    assert "pick.c" in report.sources
    assert open_checks(analyze("a.c", Settings(follow_units=0))) == ALARM


def test_a_followed_unit_has_its_own_flags_and_callees():
    commands = {"a.c": "cc", "pick.c": "cc -DSTEP=1", "base.c": "cc"}
    write(PROJECT | {"compile_commands.json": database(commands), "base.c": "int base(void) { return 2; }"})
    write({"pick.c": "int base(void);\nint pick(void) { return base() + STEP; }"})
    assert open_checks(analyze("a.c")) == []
    assert ALARM[0] in open_checks(analyze("a.c", Settings(follow_units=1)))


@pytest.mark.parametrize(
    "changes",
    [
        {"other/pick.c": "int\npick(void)\n{ return 9; }"},
        {"pick.c": PICK + "int main(void) { return 0; }"},
        {"pick.c": PICK + "int broken( {"},
        {"pick.c": "int pick(void) { return 3; }"},
        {"pick.c": f"#if 0\n{PICK}#endif\n"},
        {"pick.c": PICK.replace("int pick", "__attribute__((weak)) int pick")},
        {"boundwise.toml": 'exclude = ["pick.c"]'},
    ],
    ids=["twice", "another program", "broken", "no shared header", "left out", "weak", "excluded"],
)
def test_a_doubtful_definition_is_not_followed(changes):
    write(PROJECT | changes)
    report = analyze("a.c")
    assert (open_checks(report), report.problems) == (ALARM, ())


def test_a_static_namesake_does_not_get_in_the_way():
    write(PROJECT | {"other.c": "static int pick(void) { return 9; }"})
    assert open_checks(analyze("a.c")) == []


def test_unseen_callers_may_change_a_followed_units_state():
    state = '#include "pick.h"\nstatic int n;\nint pick(void) { return n; }\nvoid set(int v) { n = v; }\n'
    write(PROJECT | {"pick.c": state})
    report = analyze("a.c")
    [access] = [c for c in report.checks if c.span[:2] == ("a.c", 4) and c.kind.value == "out-of-bounds"]
    assert access.verdict.value in ("alarm", "conditional")
    write({"a.c": CALLER + "int main(void) { return get(); }\n"})
    assert open_checks(analyze("a.c")) == []
