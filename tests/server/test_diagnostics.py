from pathlib import Path

import pytest

from boundwise_lsp.server import path_of
from server.editor import Editor
from server.samples import ALARM, GAINS


def test_an_alarm_comes_on_open_and_goes_on_save(plain, tmp_path):
    file = plain.open(tmp_path / "my café" / "gains #1.c", GAINS)
    assert file.flagged() == ALARM
    (alarm,) = file.diagnostics
    assert (alarm["source"], alarm["severity"]) == ("boundwise", 2)
    assert "Access outside an object" in Path(path_of(alarm["codeDescription"]["href"])).read_text()
    running, done = plain.sent("boundwise/status")
    assert (running["state"], done["counts"]["alarm"], done["counts"]["error"]) == ("running", 1, 0)
    assert done["counts"]["proved"] > 0

    file.replace("[channel]", "[channel % 8]")
    assert file.save()["counts"]["alarm"] == 0
    assert file.diagnostics == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_ranges_and_edits_survive_wide_characters_and_form_feeds(encoding, tmp_path):
    text = GAINS.replace("\n\nint", "\n\f\nint").replace("return", "/* é😀 */ return").replace("\n", "\r\n")
    with Editor(capabilities={"general": {"positionEncodings": [encoding]}}) as editor:
        assert editor.encoding == encoding
        file = editor.open(tmp_path / "wide.c", text)
        assert file.flagged() == ALARM
        file.replace("[channel]", "[channel + 1]")
        file.save()
        assert file.flagged() == [("out-of-bounds", "gains[channel + 1]")]
        assert file.hover("/ |offset").startswith("offset is 3")


def test_an_alarm_in_a_macro_argument_is_underlined_there(plain, tmp_path):
    text = "#define SAME(x) (x)\n" + GAINS.replace("gains[channel]", "SAME(gains[channel])")
    assert plain.open(tmp_path / "macro.c", text).flagged() == ALARM


def test_alarms_follow_unsaved_edits_and_claims_do_not(plain, tmp_path):
    file = plain.open(
        tmp_path / "moved.c", GAINS.replace("    return", "    if (offset > 5)\n offset = 9;\nreturn")
    )
    assert file.flagged() == [*ALARM, ("unreachable", "offset = 9;")]
    assert file.diagnostics[1]["tags"] == [1]
    file.replace("int offset = 3;", "int offset = 3;\n    offset = 7;\n")
    file.wait("stale")
    assert file.flagged() == ALARM
    assert set(file.lenses()) == {"not analysed since the last change"}


def test_related_information_gives_the_call_and_the_free(plain, tmp_path):
    text = """#include <stdlib.h>
static int first(int *p) { return p[0]; }
int main(void) {
    int *block = calloc(1, sizeof *block);
    if (!block) return 1;
    free(block);
    return first(block);
}
"""
    file = plain.open(tmp_path / "freed.c", text)
    (alarm,) = [one for one in file.diagnostics if one["code"] == "dangling-pointer"]
    related = {file.between(note["location"]["range"]) for note in alarm["relatedInformation"]}
    assert {"free(block)", "first(block)"} <= related


def test_what_is_wrong_in_a_header_shows_at_the_call_or_the_include(plain, tmp_path):
    header = tmp_path / "table.h"
    header.write_text(
        "static int table[4];\nstatic inline int at(int k) { return table[k]; }\nint broken(;\n"
    )
    file = plain.open(tmp_path / "user.c", '#include "table.h"\nint main(void) { return at(4); }\n')
    assert file.flagged() == [("problem", '"table.h"'), ("out-of-bounds", "at(4)")]
    assert file.diagnostics[1]["message"].startswith("in table.h:2: ")
    assert file.diagnostics[1]["relatedInformation"][0]["location"]["uri"] == header.as_uri()


def test_a_changed_header_updates_the_files_that_use_it(rich, tmp_path):
    header = tmp_path / "size.h"
    text = '#include "size.h"\nint slots[SIZE];\nint main(void) { return slots[5]; }\n'
    alarm = [("out-of-bounds", "slots[5]")]
    file = rich.open(tmp_path / "slots.c", text)
    assert file.flagged()[0][0] == "problem"

    for size, change, expected in ((4, 1, alarm), (16, 2, [])):
        header.write_text(f"#define SIZE {size}\n")
        rich.notify(
            "workspace/didChangeWatchedFiles", {"changes": [{"uri": header.as_uri(), "type": change}]}
        )
        file.wait()
        assert file.flagged() == expected

    opened = rich.open(header)
    file.wait()
    opened.replace("16", "2")
    file.wait("stale")
    opened.save()
    file.wait()
    assert file.flagged() == alarm


def test_closing_clears_the_diagnostics(plain, tmp_path):
    file = plain.open(tmp_path / "closed.c", GAINS)
    file.close()
    assert (
        plain.next("textDocument/publishDiagnostics", lambda one: one["uri"] == file.uri)["diagnostics"] == []
    )


def test_the_last_of_many_quick_saves_wins(plain, tmp_path):
    file = plain.open(tmp_path / "quick.c", GAINS)
    for limit in range(4, 14):
        file.change(GAINS.replace("i < 8", f"i < {limit}"))
        file.save(wait=False)
    file.wait()
    assert file.flagged() == [*ALARM, ("out-of-bounds", "gains[i]")]
    versions = [
        one["version"] for one in plain.sent("textDocument/publishDiagnostics") if one["uri"] == file.uri
    ]
    assert versions == sorted(versions)


def test_the_edited_function_is_published_first_among_the_old_alarms(plain, tmp_path):
    file = plain.open(tmp_path / "early.c", GAINS)
    file.replace("i < 8", "i < 9")
    file.save(wait=False)
    early = plain.next("textDocument/publishDiagnostics", lambda one: len(one["diagnostics"]) == 2)
    assert [file.between(one["range"]) for one in early["diagnostics"]] == ["gains[channel]", "gains[i]"]
    plain.next("textDocument/publishDiagnostics", lambda one: one["uri"] == file.uri)
    file.wait()


def test_a_restarted_server_shows_the_same(plain, rich, tmp_path):
    first = plain.open(tmp_path / "again.c", GAINS)
    second = rich.open(first.path)
    assert (second.diagnostics, second.lenses()) == (first.diagnostics, first.lenses())
    assert "is in [0, 7]" in second.hover("gains[|i]")
