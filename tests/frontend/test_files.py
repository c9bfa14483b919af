"""Files as people save them."""

import os

import pytest

from boundwise.frontend.loader import Frontend
from boundwise.frontend.options import UnitOptions
from boundwise.source.files import MAX_FILE_BYTES, Files, SourceError, decode, split_lines

TEXT = "/* caf\xe9 */\nint f(int *v, int i)\n{\n\f\t/* \xe9\xe8 */ return v[i];\n}"


def load(path):
    return Frontend(Files()).load([(str(path), UnitOptions())])


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1", "cp1252"]
)
def test_columns_do_not_depend_on_how_a_file_is_saved(tmp_path, encoding, line_end):
    path = tmp_path / "\xe9t\xe9.c"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    function = load(path).functions["f"]
    assert function.spans[function.code.texts.index("v[i]")] == (str(path), 4, 19, 4, 23)


LITERALS = """#define SPELL(x) #x
char narrow[] = "caf\xe9\u20ac", spelled[] = SPELL("\xe9"); int letter = '\xe9', \xe9t\xe9;
__WCHAR_TYPE__ wide[] = "\xe9" L"\u20ac";
int f(int i) { return "\xe9"[i]; }
#error "\xe9"
"""


def values(program, name):
    return [constant.value for _, constant, _ in program.globals[name].initial]


@pytest.mark.parametrize("edited", [False, True])
def test_narrow_literals_hold_the_bytes_that_were_saved(tmp_path, edited):
    path, files = tmp_path / "a.c", Files()
    path.write_bytes(("/* \xe9 */" if edited else LITERALS).encode("cp1252"))
    if edited:
        files.set_buffer(str(path), LITERALS)
    program = Frontend(files).load([(str(path), UnitOptions())])
    assert bytes(value % 256 for value in values(program, "narrow")) == b"caf\xe9\x80"
    assert (program.globals["spelled"].type.size, values(program, "letter")) == (4, [-23])
    assert values(program, "wide") == [0xE9, 0x20AC]
    assert {"\xe9t\xe9", '"\xe9"'} <= {each.label for each in program.globals.values()}
    assert '"\xe9"[i]' in program.functions["f"].code.texts
    assert [problem.message for problem in program.problems] == ['#error "\xe9"']


def test_a_buffer_follows_the_encoding_that_its_file_is_saved_in(tmp_path):
    path, files = tmp_path / "a.c", Files()
    files.set_buffer(str(path), LITERALS)
    frontend = Frontend(files)
    for encoding, size in (("cp1252", 6), ("utf-8", 9)):
        path.write_bytes(LITERALS.encode(encoding))
        assert frontend.load([(str(path), UnitOptions())]).globals["narrow"].type.size == size


def test_a_compiler_that_is_told_the_encoding_converts_to_utf8(tmp_path):
    path = tmp_path / "a.c"
    path.write_bytes(LITERALS.encode("cp1252"))
    program = Frontend(Files()).load([(str(path), UnitOptions(converts_to_utf8=True))])
    assert program.globals["narrow"].type.size == 9


def test_only_c_line_ends_split_lines():
    assert split_lines("a\fb\u2028c\r\nd\re\n") == ["a\fb\u2028c", "d", "e", ""]


def test_a_buffer_wins_under_any_spelling_until_it_is_dropped(tmp_path):
    path = tmp_path / "a.c"
    path.write_text("saved")
    files = Files()
    files.set_buffer(os.path.join(tmp_path, ".", "a.c"), "typed")
    assert files.read(str(path)) == "typed"
    files.drop_buffer(str(path))
    assert files.read(str(path)) == "saved"


def test_the_stamp_changes_even_where_size_and_time_do_not(tmp_path):
    path = tmp_path / "a.c"
    files = Files()
    assert files.stamp(str(path)) is None
    path.write_text("one")
    before, status = files.stamp(str(path)), path.stat()
    path.write_text("two")
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert files.stamp(str(path)) != before


def test_a_huge_file_is_refused(tmp_path):
    path = tmp_path / "huge.c"
    path.write_bytes(b" " * (MAX_FILE_BYTES + 1))
    with pytest.raises(SourceError, match="larger than the limit"):
        Files().read(str(path))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.c", b"\x7fELF\2\1\1" + bytes(range(256)), "binary file"),
        ("a.cpp", b"int main() {}", "C++"),
        ("a.c", b"namespace shapes {\nclass Box { public: int side; };\n}\n", "C++"),
        ("a.c", b"#include <vector>\ntemplate <typename T> T id(T x) { return x; }\n", "C++"),
        ("absent.c", None, "cannot read"),
    ],
)
def test_what_is_not_c_says_so_first(tmp_path, name, content, message):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    assert message in load(tmp_path / name).problems[0].message


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_including_a_pipe_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe.h")
    (tmp_path / "a.c").write_text('#include "pipe.h"\nint f(void) { return 0; }\n')
    program = load(tmp_path / "a.c")
    assert ["not a regular file" in problem.message for problem in program.problems] == [True]
    assert program.functions["f"].code is not None


def test_a_stray_byte_leaves_the_other_lines_in_utf8():
    assert decode(b"/* caf\xe9 */\r\n" + 'char s[] = "é";'.encode()) == '/* café */\r\nchar s[] = "é";'
