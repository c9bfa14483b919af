import re
import time

from server.editor import Editor
from server.samples import FIND, GAINS


def test_a_variable_shows_its_values(plain, tmp_path):
    file = plain.open(tmp_path / "gains.c", GAINS)
    assert file.hover("gains[|i]").startswith("i is in [0, 7]\nIn bounds: ")
    assert file.hover("stat|ic int") is None


def test_an_alarm_says_why_not(plain, tmp_path):
    hover = plain.open(tmp_path / "gains.c", GAINS).hover("ga|ins[channel]")
    assert "May be out of bounds: " in hover
    assert "Not known to hold: channel < 8" in hover
    assert "In bounds" not in hover


def test_a_loop_an_access_and_a_function(plain, tmp_path):
    file = plain.open(tmp_path / "find.c", FIND)
    assert re.match(r"Loop invariant\n.*0 <= low", file.hover("wh|ile"), re.DOTALL)
    access = file.hover("|v[mid] == key")
    assert access.startswith("In bounds if n <= \\length(v)")
    assert "requires n <= \\length(v)" in access
    function = file.hover("fi|nd")
    assert re.match(r"find\(\): \d+ checks proved \(\d+ under the contract\)", function)
    assert "requires n <= \\length(v)" in function


def test_markdown_is_sent_to_editors_that_want_it(rich, tmp_path):
    hover = rich.open(tmp_path / "gains.c", GAINS).hover("gains[|i]")
    assert hover.startswith("`i` is in [0, 7]\n\n**In bounds")


def test_a_hover_never_shows_the_proof_of_older_text(plain, tmp_path):
    file = plain.open(tmp_path / "gains.c", GAINS)
    file.replace("    for (int i = 0; i < 8", "\n\n    for (int i = 0; i < 9")
    first = file.hover("|gains[i]")
    assert "In bounds" not in first
    if "analysing" in first:
        file.wait()
    assert "May be out of bounds" in file.hover("|gains[i]")


def test_a_hover_notices_a_header_that_changed_unannounced(plain, tmp_path):
    header = tmp_path / "size.h"
    header.write_text("#define SIZE 16\n")
    file = plain.open(tmp_path / "gains.c", '#include "size.h"\n' + GAINS.replace("[8]", "[SIZE]"))
    assert "In bounds" in file.hover("|gains[i]")
    header.write_text("#define SIZE 2\n")
    assert "In bounds" not in file.hover("|gains[i]")


def test_memory_bounds_are_in_the_hover_and_the_lens(plain, tmp_path):
    text = """#include <stdlib.h>
static void *kept[10];
int main(void) {
    for (int i = 0; i < 10; i++)
        kept[i] = malloc(24);
    return 0;
}
"""
    file = plain.open(tmp_path / "heap.c", text)
    assert re.fullmatch(r"\d+ checks proved · stack ≤ \d+ bytes · heap ≤ 240 bytes", file.lenses()[0])
    assert "heap at most 240 bytes" in file.hover("|main")
    assert "plus what the compiler adds" in file.hover("|main")


def certified_hover(file, place):
    for _ in range(600):
        if "Not certified yet" not in (hover := file.hover(place)):
            break
        time.sleep(0.2)
    return hover


def test_certification_follows_the_diagnostics(tmp_path):
    text = GAINS + "static const int order[2] = {3, 5};\nint second(void) { return gains[order[1]]; }\n"
    with Editor(options={}) as editor:
        file = editor.open(tmp_path / "gains.c", text)
        assert re.search(r"Certified by the checker.*\bi\b", certified_hover(file, "|gains[i]"))
        assert "Not certified: " in file.hover("|gains[order")


def test_an_entry_from_the_settings_file_is_certified_for_any_argument(tmp_path):
    (tmp_path / "boundwise.toml").write_text('entries = ["main", "get"]\n')
    # Only the analyzer knows what `spare` holds; the checker could do without it for main's call alone.
    text = """static const int table[4], spare[1] = {3};
int get(int i) { if (i < 0 || i > 3) i = spare[0]; return table[i]; }
int main(void) { return get(1); }
"""
    with Editor(options={}) as editor:
        hover = certified_hover(editor.open(tmp_path / "get.c", text), "|table[i]")
        assert "In bounds" in hover
        assert "Not certified: " in hover
