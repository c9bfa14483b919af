import pytest

from boundwise_lsp.fixes.planner import FIX_ALL_TITLE
from server.samples import ALARM, FIND, GAINS

TWO_ALARMS = GAINS + "unsigned share(unsigned total, unsigned parts) { return total / parts; }\n"


@pytest.fixture(params=["plain", "rich"])
def editor(request):
    return request.getfixturevalue(request.param)


def test_each_fix_for_an_alarm_settles_it(plain, tmp_path):
    file = plain.open(tmp_path / "gains.c", GAINS)
    actions = file.actions("ga|ins[channel]")
    assert list(actions) == [
        "Insert assert(channel < 8)",
        "Insert assert(channel < 8) as a requirement of gain_of()",
        "Suppress out-of-bounds on this line, with a reason",
    ]
    assert all(action["diagnostics"] == file.diagnostics for action in actions.values())
    for action in actions.values():
        file.change(GAINS)
        file.apply(action)
        plain.command(action["command"]["command"], *action["command"]["arguments"])
        file.wait()
        assert ALARM[0] not in file.flagged()


def test_assertions_are_tried_out_without_disturbing_the_results(plain, tmp_path):
    callers = "int low(int n) { return at(-(n & 3)); }\nint high(int n) { return at(n & 15); }\n"
    file = plain.open(
        tmp_path / "two.c", "static int a[8];\nstatic int at(int k) { return a[k]; }\n" + callers
    )
    before = file.diagnostics
    title = next(iter(file.actions("|a[k]")))
    assert "k >= 0" in title
    assert "k < 8" in title
    file.save()
    assert file.diagnostics == before


def test_fixes_follow_unsaved_edits(plain, tmp_path):
    file = plain.open(tmp_path / "gains.c", GAINS)
    file.replace("static", "/* é */\n\nstatic")
    file.apply(file.actions("|gains[channel]")["Insert assert(channel < 8)"])
    assert "    assert(channel < 8);\n    return gains[channel]" in file.text


@pytest.mark.parametrize("where", ["file", "header"])
def test_no_assertion_comes_from_an_alarm_that_an_edit_has_overtaken(editor, tmp_path, where):
    header = editor.open(tmp_path / "size.h", "#define BASE 8\n")
    file = editor.open(tmp_path / "gains.c", '#include "size.h"\n' + GAINS.replace("[8]", "[BASE + 0]"))
    if where == "file":
        file.replace("BASE + 0", "BASE + 8")
    else:
        header.replace("8", "16")
    unasked = file.actions("|gains[channel]", triggerKind=2)
    assert list(unasked) == ["Suppress out-of-bounds on this line, with a reason"]
    assert next(iter(file.actions("|gains[channel]", triggerKind=1))) == "Insert assert(channel < 16)"


def test_no_assertion_is_offered_under_ndebug(plain, tmp_path):
    (tmp_path / "release").mkdir()
    (tmp_path / "release" / "boundwise.toml").write_text('flags = ["-DNDEBUG"]')
    for path, top, offered in (
        ("defined.c", "#define NDEBUG\n", 1),
        ("release/flag.c", "", 1),
        ("release/undefined.c", "#undef NDEBUG\n", 3),
    ):
        assert len(plain.open(tmp_path / path, top + GAINS).actions("|gains[channel]")) == offered


def test_fix_all(editor, tmp_path):
    file = editor.open(tmp_path / "two.c", TWO_ALARMS)
    assert file.actions("static", only=["source.fixAll"], triggerKind=2) == {}
    assert list(file.actions("static", only=["source.fixAll"], triggerKind=1)) == [FIX_ALL_TITLE]
    file.apply(file.actions("|gains[channel]")[FIX_ALL_TITLE])
    file.save()
    assert {code for code, _ in file.flagged()} <= {"assertion"}
    assert file.text.count("#include <assert.h>") == 1


def test_invariants_and_contracts_can_be_written_down(plain, tmp_path):
    file = plain.open(tmp_path / "find.c", FIND)
    for place, title in (
        ("|while", "Insert the loop's invariant as an assertion"),
        ("|while", "Insert the loop's invariant as an ACSL comment"),
        ("|find", "Insert the contract of find() as a comment"),
    ):
        file.apply(file.actions(place)[title])
        file.save()
        assert file.flagged() == []
        assert title not in file.actions(place)
    assert "assert(0 <= low" in file.text
    assert "/*@ loop invariant 0 <= low;" in file.text
    assert "/*@ requires " in file.text


def test_no_invariant_is_offered_for_edited_text(plain, tmp_path):
    file = plain.open(tmp_path / "find.c", FIND)
    file.replace("low = 0", "low = -1")
    assert file.actions("|while") == {}
