"""After any sequence of edits, a session's report equals that of a fresh one."""

import pytest

import boundwise
from boundwise.interpreter.engine import Engine
from oracles.edits import Project, first_difference

HIDDEN_CALLBACK = """
void run(char *);
static int d = 1;
static void callback(void) { d = 2; }
static struct { void (*f)(void); } table = { callback };
int main(void) { char *p = (char *)&table; run(p); return 100 / d; }
"""
EXIT_HANDLER = """
#include <stdlib.h>
static int d = 1;
static void divide(void) { d = 100 / d; }
static void clear(void) { d = 0; }
static void quit(void) { divide(); exit(1); }
int main(void) { atexit(clear); quit(); }
"""
UNKNOWN_POINTER = """
static int divide(int x) { return 100 / x; }
static void nothing(void) {}
static int (*volatile unknown)(int);
static void (*kept)(void);
static int call(void) { divide(1); return unknown(0); }
int main(void) { kept = nothing; return call(); }
"""
WRONG_TYPE = """
static int two(int x, int y) { return 1; }
static int call(int (*p)(int)) { return p(1); }
int main(void) { return call((int (*)(int))two); }
"""
UNMET_NEED = """
static int table[8];
static int get(int i) { int at = i; return table[at]; }
static int pass(int i) { return get(i); }
int entry(int i) { return pass(i); }
"""
TIMER = """
void start_timer(void (*)(void));
static int d = 1;
static int next(void) { return 1; }
static void tick(void) { start_timer(tick); d = next(); }
int main(void) { tick(); return 100 / d; }
"""
VARIADIC = """
#include <stdarg.h>
static int first(int *p) { return 1; }
int entry(int n, ...)
{ va_list a; va_start(a, n); int *p = va_arg(a, int *); first(p); va_end(a); return *p; }
"""
EDITS = {
    "callee tests a variadic pointer": (VARIADIC, "return 1;", "if (p) return 1; return 0;"),
    "callback behind a cast": (HIDDEN_CALLBACK, "d = 2", "d = 0"),
    "callback loses its body": (
        HIDDEN_CALLBACK,
        "static void callback(void) { d = 2; }",
        "void callback(void);",
    ),
    "callee becomes an exit handler": (EXIT_HANDLER, "atexit(clear);", "atexit(clear); atexit(divide);"),
    "callee has its address taken": (UNKNOWN_POINTER, "= nothing", "= (void (*)(void))divide"),
    "callee of another wrong type": (WRONG_TYPE, "int y", "int y, int z"),
    "wording of an unmet need": (UNMET_NEED, "at = i; return table[at]", "k = i; return table[k]"),
    "below a callback that hands itself over": (TIMER, "return 1;", "return 0;"),
}


@pytest.mark.parametrize("seed", range(1, 5))
def test_incremental_report_equals_a_fresh_one(seed, tmp_path):
    assert first_difference(seed, tmp_path, edits=8) is None


def test_the_edits_change_the_report(tmp_path):
    project = Project(1, tmp_path)
    reports = [project.incremental_report()]
    assert reports[0].checks
    assert reports[0].problems == ()
    for _ in range(10):
        project.edit()
        reports.append(project.incremental_report())
    assert len(set(reports)) > 4


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_reaches_all_that_depends_on_it(edit, tmp_path):
    (text, old, new), path = EDITS[edit], tmp_path / "edited.c"
    session = boundwise.Session(cache=False)
    session.set_buffer(path, text)
    before = session.analyze(path)
    session.drop_buffer(path)
    path.write_text(text.replace(old, new))
    assert before != session.analyze(path) == boundwise.analyze(path, cache=False)


def test_undoing_an_edit_brings_a_dear_result_back(tmp_path, monkeypatch):
    text = """
    static int busy(void) { int n = 1; for (int i = 0; i < 3000; i++) n = n * 5 % 7; return 9 / (n - 1); }
    int main(void) { return busy(); }
    """
    path, session = tmp_path / "undone.c", boundwise.Session(cache=False)
    session.set_buffer(path, text)
    before = session.analyze(path)
    session.set_buffer(path, text.replace("3000", "3001"))
    assert session.analyze(path) != before
    computed, compute = [], Engine._compute
    monkeypatch.setattr(Engine, "_compute", lambda *given: computed.append(given[1]) or compute(*given))
    session.set_buffer(path, text)
    assert session.analyze(path) == before
    unrolled = [task for task in computed if task.function == "busy" and not task.tuning.blurs]
    assert computed and not unrolled
