import gc
import os
import re
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import boundwise
import support
from boundwise import Cancelled, Session, Settings, SettingsError, SourceError, UnknownEntry, analyze
from boundwise.project.batch import analyze_all
from boundwise.project.deep_stack import run_deep
from boundwise.report.build import Analyzer
from project.scratch import FAULTY, SAFE, database, open_checks, write


def test_the_public_names_load_on_first_use():
    assert [getattr(boundwise, name).__name__ for name in boundwise.__all__] == boundwise.__all__
    code = "import sys, boundwise; print([m for m in sys.modules if m.startswith('boundwise.')])"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


def test_the_examples_of_the_manual_run(capsys):
    write({"ring.c": FAULTY})
    examples = re.findall(r"```python\n(.*?)```", Path(support.ROOT, "docs/api.md").read_text(), re.DOTALL)
    exec("\n".join(examples), {})
    assert "ring.c:3: " in capsys.readouterr().out


def test_a_buffer_stands_for_its_file():
    write({"a.c": FAULTY})
    session = Session()
    session.set_buffer(Path("a.c").absolute(), SAFE)
    assert open_checks(session.analyze([Path("a.c")])) == []
    session.drop_buffer("a.c")
    assert open_checks(session.analyze(["a.c", "./a.c"])) == [("a.c", 3, "out-of-bounds")]


def test_a_live_session_follows_the_projects_files():
    write({"a.c": "#include <n.h>\nint t[N];\nint f(void) { return t[3]; }\n", "boundwise.toml": ""})
    session = Session(cache=False)
    reports = []
    for change in (
        {},
        {"deep/er/n.h": "#ifndef N\n#define N 4\n#endif\n"},
        {"boundwise.toml": 'flags = "-DN=2"'},
        {"boundwise.toml": "", "build/compile_commands.json": database({"../a.c": "cc -I../deep/er"})},
    ):
        write(change)
        reports.append(session.analyze("a.c"))
        assert reports[-1] == analyze("a.c", cache=False)
    assert [bool(report.problems) for report in reports] == [True, False, False, False]
    assert [len(open_checks(report)) for report in reports[1:]] == [0, 1, 0]


def test_the_edited_function_goes_first(monkeypatch):
    firsts, real = [], Analyzer.analyze
    monkeypatch.setattr(Analyzer, "analyze", lambda *a, **k: firsts.append(k["first"]) or real(*a, **k))
    session = Session(cache=False)
    for text in ("int f(void) { return 1; }\n" + FAULTY, "\n\nint f(void) { return 1; }\n" + SAFE):
        session.set_buffer("a.c", text)
        session.analyze("a.c")
    assert firsts == [None, "get"]


def test_a_cancelled_session_stays_usable():
    write({"a.c": FAULTY})
    session = Session(cache=False)
    with pytest.raises(Cancelled):
        session.analyze("a.c", cancelled=lambda: True)
    assert session.analyze("a.c") == analyze("a.c", cache=False)


def test_what_cannot_be_analysed_raises():
    write({"a.c": SAFE, "b.c": "", "compile_commands.json": database({"a.c": "cc", "b.c": "msp430-gcc"})})
    with pytest.raises(SourceError, match=r"gone\.c"):
        analyze("gone.c")
    with pytest.raises(SettingsError, match="different targets"):
        analyze(["a.c", "b.c"])
    with pytest.raises(UnknownEntry):
        analyze("a.c", Settings(entries=["start"]))


def test_a_projects_entries_apply_where_they_are_defined():
    write({"boundwise.toml": 'entries = ["start"]', "b.c": FAULTY})
    write({"a.c": FAULTY + "int start(void) { return get(1); }\n"})
    assert open_checks(analyze("a.c")) == []
    assert open_checks(analyze("b.c")) == [("b.c", 3, "out-of-bounds")]


def test_deep_recursion_runs_and_the_limits_are_put_back():
    def depth(n):
        # Going through map makes each level use the machine's stack too.
        return n and 1 + sum(map(depth, [n - 1]))

    before = (sys.getrecursionlimit(), gc.get_threshold())
    assert run_deep(lambda: depth(30_000)) == 30_000
    with pytest.raises(RecursionError):
        run_deep(lambda: depth(-1))
    assert (sys.getrecursionlimit(), gc.get_threshold()) == before


@pytest.mark.skipif(sys.platform != "linux", reason="the workers must inherit the patch")
def test_a_worker_that_dies_or_fails_costs_one_unit(monkeypatch):
    write(dict.fromkeys(["dies.c", "fails.c", "a.c"], FAULTY))
    real = Session.analyze
    faults = {"dies.c": lambda: os._exit(9), "fails.c": lambda: 1 // 0, "hangs.c": threading.Event().wait}
    monkeypatch.setattr(Session, "analyze", lambda self, job: faults.get(job[0], lambda: real(self, job))())
    jobs = [("dies.c",), ("fails.c",), ("a.c",)]
    seen = {}
    died, failed, fine = analyze_all(jobs, Settings(), cache=False, workers=1, progress=seen.__setitem__)
    assert "died with status 9" in died.problems[0].message
    assert "internal error" in failed.problems[0].message
    assert (open_checks(fine), seen) == ([("a.c", 3, "out-of-bounds")], dict(enumerate(jobs)))
    [stopped] = analyze_all([("hangs.c",)], Settings(), cache=False, workers=1, progress=print, seconds=0.05)
    assert "time limit" in stopped.problems[0].message
