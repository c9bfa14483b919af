"""The reference interpreter agrees with gcc, and stops at each kind of run-time error."""

import pytest

from boundwise.ir.checks import Kind
from boundwise.ir.reference import Ending, Inputs, Observer, run
from oracles.toolchain import PROGRAMS, Loader, csmith, csmith_folder, run_natively

LOADER = Loader()
HEADERS = "".join(
    f"#include <{name}.h>\n" for name in ("assert", "limits", "setjmp", "stdarg", "stdio", "stdlib", "string")
)


def load(source, folders=()):
    program = LOADER.load(source, folders)
    assert program.problems == []
    return program


def load_main(body, before=""):
    return load(f"{HEADERS}int input(void);\n{before}\nint main(void) {{ {body} return 0; }}")


def assert_runs_as_gcc(source, folder, folders=()):
    outcome = run(load(source, folders))
    assert (outcome.ending, outcome.fault, outcome.reason) == (Ending.EXITED, None, "")
    status, output = run_natively(source, folder, folders)
    assert outcome.output.decode() == output.decode()
    assert outcome.status == status


@pytest.mark.parametrize("path", sorted(PROGRAMS.glob("*.c")), ids=lambda path: path.stem)
def test_own_programs_run_as_with_gcc(path, tmp_path):
    assert_runs_as_gcc(path.read_text(), tmp_path)


@pytest.mark.parametrize("seed", range(1, 7))
def test_csmith_programs_run_as_with_gcc(seed, tmp_path):
    assert_runs_as_gcc(csmith(seed, tmp_path), tmp_path, [csmith_folder()])


HELPERS = """
struct pair { char name[4]; int grid[2][2]; unsigned low : 2, high : 2; };
static int *escape(void) { int gone = 1, *p = &gone; return p; }
static int silent(void) {}
static int first(int n, ...) { va_list a; va_start(a, n); return va_arg(a, int); }
"""

FAULTS = [
    ("int a[2] = {0}; a[2] = 1;", "a[2]", Kind.OUT_OF_BOUNDS),
    ("int a[2] = {0}, *p = a - 1; return *p;", "*p", Kind.OUT_OF_BOUNDS),
    ("struct pair s = {0}; s.name[4] = 1;", "s.name[4]", Kind.OUT_OF_BOUNDS),
    ("struct pair s = {0}; return s.grid[0][2];", "s.grid[0][2]", Kind.OUT_OF_BOUNDS),
    ("struct pair s; memset(s.name, 0, 5);", "memset(s.name, 0, 5)", Kind.OUT_OF_BOUNDS),
    ("struct pair s; memset(s.grid[0], 0, 17);", "memset(s.grid[0], 0, 17)", Kind.OUT_OF_BOUNDS),
    ('char s[2] = "ab"; strlen(s);', "strlen(s)", Kind.OUT_OF_BOUNDS),
    ('char s[3]; sprintf(s, "%d", 100);', 'sprintf(s, "%d", 100)', Kind.OUT_OF_BOUNDS),
    ('char s[3]; snprintf(s, 4, "a");', 'snprintf(s, 4, "a")', Kind.OUT_OF_BOUNDS),
    ('char s[4] = "abc"; memcpy(s, s + 1, 2);', "memcpy(s, s + 1, 2)", Kind.INVALID_CALL),
    ("struct pair *p = 0; p->low = 1;", "p->low", Kind.NULL_DEREFERENCE),
    ("int *p = escape(); return *p;", "*p", Kind.DANGLING_POINTER),
    ("int *p; { int x = 1; p = &x; goto out; } out: return *p;", "*p", Kind.DANGLING_POINTER),
    ("int *p = calloc(1, 4), *q = realloc(p, 8); return *p;", "*p", Kind.DANGLING_POINTER),
    ("jmp_buf b; int *p; if (setjmp(b)) return *p; { int x = 0; p = &x; longjmp(b, 1); }",
     "*p", Kind.DANGLING_POINTER),
    ("char *p = malloc(2); free(p + 1);", "free(p + 1)", Kind.INVALID_FREE),
    ("char *p = malloc(2), *q = p; free(p); free(q);", "free(q)", Kind.INVALID_FREE),
    ("int x, y; y = x;", "x", Kind.UNINITIALIZED),
    ("for (int i = 0; ; i++) { int x; if (i) return x; x = 1; }", "x", Kind.UNINITIALIZED),
    ("goto in; { int x = 1; in: return x; }", "x", Kind.UNINITIALIZED),
    ("struct pair s, t; s.low = 1; t = s; return t.low + t.high;", "t.high", Kind.UNINITIALIZED),
    ("return silent();", "silent()", Kind.UNINITIALIZED),
    ("int z = 0; return 1 % z;", "1 % z", Kind.DIVISION_BY_ZERO),
    ("int m = INT_MIN; return m % -1;", "m % -1", Kind.SIGNED_OVERFLOW),
    ("int m = INT_MIN; return -m;", "-m", Kind.SIGNED_OVERFLOW),
    ("int one = 1; return one << 31;", "one << 31", Kind.SIGNED_OVERFLOW),
    ("unsigned short s = 65535; return s * s;", "s * s", Kind.SIGNED_OVERFLOW),
    ("int n = 32; return 1u >> n;", "1u >> n", Kind.INVALID_SHIFT),
    ("int n = -1; return n << 1;", "n << 1", Kind.INVALID_SHIFT),
    ("double d = 256; return (unsigned char)d;", "(unsigned char)d", Kind.FLOAT_CONVERSION),
    ("int a[2] = {0}, *p = (int *)((char *)a + 1); return *p;", "*p", Kind.MISALIGNED),
    ("int a[1], b[1]; return a < b;", "a < b", Kind.INVALID_POINTER_OPERATION),
    ("int a[1], b[1]; return a - b;", "a - b", Kind.INVALID_POINTER_OPERATION),
    ("int (*f)(int) = (int (*)(int))silent; f(1);", "f(1)", Kind.INVALID_CALL),
    ('printf("%s", 1);', 'printf("%s", 1)', Kind.INVALID_CALL),
    ('char *s = "text"; *s = 0;', "*s", Kind.READONLY_WRITE),
    ("const int c = 1; int *p = (int *)&c; *p = 2;", "*p", Kind.READONLY_WRITE),
]  # fmt: skip


@pytest.mark.parametrize(("body", "text", "kind"), FAULTS)
def test_a_fault_is_named_by_site_and_kind(body, text, kind):
    program = load_main(body, HELPERS)
    fault = run(program).fault
    assert (program.functions[fault.function].code.texts[fault.site], fault.kind) == (text, kind)


@pytest.mark.parametrize(
    "body",
    [
        "int g[2][2]; memset(g[0], 0, sizeof g); assert(g[1][1] == 0);",
        "struct pair s, t; t = s; memcpy(&s, &t, sizeof s);",
        "int a[1] = {7}, *p = a + 9; assert(p[-9] == 7);",
        "unsigned u = 0; u--; signed char c = u; assert(c == -1 && first(0, 5) == 5);",
        "silent();",
    ],
)
def test_defined_behaviour_is_no_fault(body):
    assert run(load_main(body, HELPERS)).ending is Ending.EXITED


def test_inputs_are_given_or_seeded():
    program = load_main('for (int i = 0; i < 9; i++) printf("%d ", input());')
    assert run(program, inputs=[5, -7]).output.startswith(b"5 -7 ")
    outputs = [run(program, inputs=Inputs(seed)).output for seed in (1, 1, 2)]
    assert outputs[0] == outputs[1] != outputs[2]


def test_allocation_fails_on_request_only():
    program = load_main("for (int i = 0; i < 200; i++) assert(malloc(1));")
    assert run(program).ending is Ending.EXITED
    assert run(program, inputs=Inputs(hostile=True)).fault.kind is Kind.ASSERTION


@pytest.mark.parametrize(
    ("body", "ending"),
    [
        ("for (;;) ;", Ending.LIMIT),
        ("again: goto again;", Ending.LIMIT),
        ("main();", Ending.LIMIT),
        ("abort();", Ending.ABORTED),
        ('system("true");', Ending.UNSUPPORTED),
        ("void __VERIFIER_assume(int); __VERIFIER_assume(0);", Ending.EXCLUDED),
    ],
)
def test_other_endings(body, ending):
    assert run(load_main(body), step_limit=20_000).ending is ending


def test_peaks_count_live_bytes():
    deep = "static void deep(int n) { char pad[100]; if (n) deep(n - 1); }"
    body = (
        "free(malloc(50)); malloc(24); malloc(16); for (int i = 1; i < 4; i++) { char v[10 * i]; deep(2); }"
    )
    outcome = run(load_main(body, deep))
    assert (outcome.peak_heap, outcome.peak_stack) == (50, 4 + 30 + 3 * 104)


def test_an_observer_sees_the_innermost_variables_at_loop_heads():
    seen = []

    class Heads(Observer):
        def loop_head(self, function, site, variables):
            seen.append((variables.find("i").value, variables.find("total").value))

    run(load_main("int i = 9, total = 0; for (int i = 0; i < 3; i++) total += i;"), observer=Heads())
    assert seen == [(0, 0), (1, 0), (2, 1), (3, 3)]
