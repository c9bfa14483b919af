import json
from importlib.metadata import version
from pathlib import Path

import pytest

from boundwise import Kind
from boundwise.cli.main import main
from boundwise.report.kinds import DESCRIPTIONS
from project.scratch import FAULTY, SAFE, database, write

LEAK = "#include <stdlib.h>\nint main(void) {\n    char *p = malloc(100);\n    p = 0;\n    return 0;\n}\n"


@pytest.fixture
def run(capsys):
    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def found(run):
    """(file, line) of the alarms and errors that `check` reports."""

    def found(line):
        checks = json.loads(run(f"check --format json {line}")[1])["checks"]
        return [(c["file"], c["line"]) for c in checks if c["verdict"] in ("alarm", "error")]

    return found


def test_check_reports_on_stdout(run):
    write({"bad.c": FAULTY, "good.c": SAFE})
    status, out, err = run("check bad.c")
    assert (status, err) == (1, "")
    assert out.startswith("bad.c:3:12: warning: ")
    assert "    3 |     return table[i];\n      |            ^~~~~~~~\n" in out
    assert run("check good.c")[0] == 0
    assert "good.c:3:12: proved: " in run("check good.c --all")[1]


@pytest.mark.parametrize("form", ["text", "json", "sarif", "html"])
def test_every_format_gives_the_same_status_and_the_same_bytes_each_time(run, form):
    write({"é.c": FAULTY})
    first = run(f"check é.c --format {form}")
    assert first[0] == 1
    assert first == run(f"check é.c --format {form}") == run(f"check é.c --format {form} --no-cache")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "COMMAND"),
        ("check", "name a C file"),
        ("check gone.c", "gone.c"),
        ("check empty", "no C files"),
        ("check a.out", "binary"),
        ("check a.c -p empty", "no compile_commands.json"),
        ("check a.c --target i368", "--target cannot be 'i368'; did you mean 'i386'?"),
        ("check a.c -std=c++17", "not a C standard"),
        ("check a.c --entry start", "start"),
        ("check . --entry start", "start"),
        ("check a.c -j 0", "from 1 up"),
        ("check a.c --heap-budget lots", "--heap-budget must be a number of bytes"),
        ("check a.c --baseline gone", "--write-baseline makes one"),
        ("check a.c --write-baseline empty", "cannot write"),
        ("check a.c --fromat json", "unknown argument '--fromat'"),
        ("explain overflow", "did you mean 'signed-overflow'?"),
    ],
)
def test_no_analysis_is_status_2_with_a_reason(run, line, message):
    write({"a.c": SAFE, "empty/notes.txt": "", "a.out": b"\x7fELF\0\0\0\1"})
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert message in err
    assert "Traceback" not in err


def test_broken_code_is_status_1_unless_nothing_parsed(run):
    write({"part.c": SAFE + "int broken( {\n", "prose.c": "Dear reader, this is no C.\n"})
    assert run("check part.c")[0] == 1
    status, out, _ = run("check prose.c")
    assert status == 2
    assert out.startswith("prose.c:1:")


def test_a_run_that_analyses_nothing_says_why_beside_a_report_for_machines(run):
    write({"safe.c": SAFE})
    status, _, err = run("check . --baseline absent.json --format sarif")
    assert (status, "--write-baseline makes one" in err) == (2, True)


@pytest.mark.parametrize(
    ("flags", "fits"),
    [
        ("-DN=4", True),
        ("-D N=4 -UN", False),
        ("-UN -DN=4", True),
        ("-include inc/n.h", True),
        ("-Iinc -includen.h", True),
        ("-isysteminc -include n.h", True),
        ("-DN=sizeof(int)", True),
        ("-DN=sizeof(int) --target 16-bit", False),
        ("-DN=__STDC_VERSION__-199900 -std=c11", True),
        ("-DN=__STDC_VERSION__-199900 -std=c99", False),
        ("-DN=2+(char)-1 -funsigned-char", True),
        ("-DN=2+(char)-1 -fsigned-char", False),
    ],
)
def test_compiler_flags(found, flags, fits):
    text = "#ifndef N\n#define N 1\n#endif\nchar t[N];\nint main(void) { return t[3]; }\n"
    write({"a.c": text, "inc/n.h": "#define N 4\n"})
    assert found(f"a.c {flags}") == ([] if fits else [("a.c", 5)])


def test_files_named_together_are_one_program(found):
    write({"a.c": FAULTY, "main.c": "int get(int);\nint main(void) { return get(2); }\n"})
    assert found("a.c -DX main.c") == []
    assert found("--each a.c main.c") == [("a.c", 3)]


def test_entries(found):
    write({"a.c": FAULTY + "int main(void) { return 0; }\n"})
    assert found("a.c") == []
    assert found("a.c --uncalled") == found("a.c --entry get") == [("a.c", 3)]


def test_a_folder_goes_on_past_a_bad_file(run, found):
    header = "static inline int ratio(int n) {\n    return 9 / n;\n}\n"
    user = '#include "../h.h"\nint f(int n) { return ratio(n & 1); }\n'
    write({"p/a.c": FAULTY, "p/bad.c": b"\0\0\0\1", "p/h.h": header, "p/x/b.c": user, "p/y/c.c": user})
    assert [(Path(file).name, line) for file, line in found("p")] == [("a.c", 3), ("h.h", 2)]
    status, out, err = run("check p -j 2")
    assert (status, err) == (1, "")
    assert out.startswith("p/bad.c:1:1: error: ")
    assert out == run("check p -j 1 --no-cache")[1]


def test_p_alone_checks_every_unit_with_its_own_flags(found):
    text = "char t[N];\nint main(void) { return t[3]; }\n"
    write({"a.c": text, "b.c": text, "unbuilt.c": FAULTY})
    write({"far/compile_commands.json": database({"../a.c": "cc -DN=4", "../b.c": "cc -DN=3"})})
    assert found("-p far") == [("b.c", 2)]


def test_a_baseline_accepts_old_findings_only(run):
    write({"src/a.c": FAULTY, "boundwise.toml": 'baseline = "accepted.json"'})
    for _ in range(2):
        assert run("check src --write-baseline accepted.json")[:2] == (
            0,
            "Recorded 1 finding in accepted.json.\n",
        )
    status, out, _ = run("check src")
    assert (status, "1 suppressed" in out) == (0, True)
    write({"src/b.c": FAULTY})
    assert run("check src")[0] == 1


def test_an_unsupported_function_is_told_once_and_can_be_accepted(run):
    unsupported = "int f(void) { double _Complex z; return 0; }"
    write(
        {"a.c": f"{SAFE}{unsupported}\n", "b.c": f"{SAFE}{unsupported} // boundwise: ignore[unanalyzed] ok\n"}
    )
    status, out, _ = run("check a.c --disable assertion")
    assert (status, out.count("a.c:5:"), "= f() is not analysed" in out) == (1, 1, True)
    assert run("check a.c --write-baseline base")[0] == run("check a.c --baseline base")[0] == 0
    status, out, _ = run("check b.c")
    assert (status, "1 suppressed" in out) == (0, True)
    write({"a.c": '#include "gone.h"\n' + SAFE})
    assert run("check a.c --write-baseline base")[0] == run("check a.c --baseline base")[0] == 1


@pytest.mark.parametrize(
    ("flags", "status", "text"),
    [
        ("", 0, ": info: "),
        ("--fail-on memory-leak", 1, "[memory-leak]"),
        ("--heap-budget 100", 0, "heap at most 100 bytes"),
        ("--heap-budget 99", 1, "heap use may reach 100 bytes, over the budget of 99 bytes"),
        ("--stack-budget 1K", 0, "plus what the compiler adds"),
        ("--stack-budget 1", 1, "over the budget of 1 byte "),
    ],
)
def test_resources_fail_only_when_asked(run, flags, status, text):
    write({"a.c": LEAK})
    outcome = run(f"check a.c {flags}")
    assert outcome[0] == status
    assert text in outcome[1]


@pytest.mark.parametrize("kind", Kind, ids=lambda kind: kind.value)
def test_the_example_of_each_kind_is_flagged_as_that_kind(run, kind):
    example = DESCRIPTIONS[kind].example
    assert example.split("\n")[0] in run(f"explain {kind.value}")[1]
    write({"a.c": f"#include <assert.h>\n#include <stdlib.h>\nint main(void) {{\n{example}\n}}\n"})
    assert f"[{kind.value}]" in run("check a.c")[1]


def test_ir_and_version(run):
    write({"a.c": SAFE})
    status, out, _ = run("ir a.c -Dget=renamed")
    assert (status, "renamed" in out) == (0, True)
    assert run("--version")[:2] == (0, f"boundwise {version('boundwise')}\n")
