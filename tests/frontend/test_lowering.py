"""The shapes of IR that the analyzer relies on, and the meaning of whole programs."""

import subprocess
from pathlib import Path

import pytest

import support
from boundwise.frontend.loader import Frontend
from boundwise.frontend.options import UnitOptions
from boundwise.ir import nodes as ir
from boundwise.ir.reference import Ending, run
from boundwise.ir.target import TARGETS
from boundwise.ir.validator import validate
from boundwise.ir.walk import all_statements
from boundwise.source.files import Files
from frontend.loading import body, clean, load

PROGRAMS = Path(__file__).parent / "programs"
PRELUDE = "int g(void); struct s { int n; char a[4]; char rest[]; }; union u { char a[4]; };\n"

SHAPES = {
    "x++;": "x = x + 1;",
    "x = x && !y;": "x = x ? (y == 0) : 0;",
    "x = 2 * 3 + (1 << 31) + 1 / 0;": "x = (6 + (1 << 31)) + (1 / 0);",
    "x = p[(char)y];": "x = int [element(p, (int)(char)y, 4)];",
    "p[x++] = 0;": "%t = x; x = x + 1; [element(p, %t, 4)] = 0;",
    "(void)x; (void)*p;": "evaluate int [p];",
    "x = *(char *)p;": "x = (int)char [(char *)p];",
    "s->a[x] = 0;": "[element(narrow(member(s, a), 4), x, 1)] = 0;",
    "s->rest[x] = 0;": "[element(member(s, rest), x, 1)] = 0;",
    "u->a[x] = 0;": "[element(member(u, a), x, 1)] = 0;",
    "if (x && g()) y = 0;": "block %else { if x { } else { exit %else; } %t = call g(); "
    "if %t { } else { exit %else; } y = 0; }",
    "while (x) x--;": "block %break { loop { if x { } else { exit %break; } x = x - 1; } }",
    "for (;; x++) if (y) continue;": "loop { block %continue { if y { exit %continue; } } x = x + 1; }",
    "do x = 1; while (0);": "x = 1;",
    "\n#pragma boundwise unroll 3\nfor (;;);": "loop unroll 3 { }",
    "switch (x) { case 1: case 3 ... 4: y = 0; }": "switch x: 1 -> %case, 3...4 -> %case, else -> %default; "
    "%case: y = 0; %default:",
    "{ volatile int v; x = v; }": "scope memory int v { declare v; x = int volatile [&v]; }",
    "{ int a[3] = { 0, y }; }": "scope memory int a[3] { clear a; [element(&a, 1, 4)] = y; }",
    "{ char a[x]; }": "scope memory char a[] { %t = x; allocate a, (long)%t; }",
    'asm("" : "=r"(x) : "r"(p));': "clobber(p); x = unknown(int);",
    'asm volatile("" ::: "memory");': "clobber();",
    "assume(x > 0); assert(p);": "assume x > 0; assert p != null;",
    "p = malloc(4);": "%t = call malloc(4); p = (int *)%t;",
    "x = __builtin_clz(y) + __builtin_abs(y);": "%t = call __builtin_clz((unsigned int)y); "
    "%t.2 = call abs(y); x = %t + %t.2;",
    "x = (long)&((struct s *)0)->a[1];": "x = 5;",
}


@pytest.mark.parametrize("statement", SHAPES)
def test_shape(statement):
    text = f"{PRELUDE}void f(int x, int y, int *p, struct s *s, union u *u) {{ {statement} }}"
    assert body(text) == SHAPES[statement] + " return;"


def test_wrapv_makes_signed_arithmetic_wrap():
    assert body("int f(int x) { return -x + 1; }", wrapv=True) == "return (-%x) +% 1;"


def test_assert_is_a_check_unless_ndebug_or_the_programs_own():
    text = "#include <assert.h>\nvoid f(int x) { assert(x); }"
    assert body(text) == "assert x; return;"
    assert body(text, macros=(("NDEBUG", "1"),)) == "return;"
    assert body("void f(int x) { assert(x); }\nint assert(int x) { return x; }") == "call assert(x); return;"


def test_a_constant_expression_is_folded_as_gcc_does():
    program = clean('enum { TOP = 1 << 31 }; const int n = 3; int a[n] = { TOP, (int)2.9, "ab"[1] };')
    assert [value.value for _, value, _ in program.globals["a"].initial] == [-(2**31), 2, 98]


def test_an_object_that_start_up_does_not_clear_is_unknown():
    objects = clean('int a __attribute__((section(".noinit"))), b __attribute__((section(".data")));').globals
    assert (objects["a"].initial, objects["b"].initial) == (None, [])


def test_a_long_double_that_no_double_holds_is_not_exact():
    initial = clean("long double a[] = { 0.5L, 0.1L, 0.1 };").globals["a"].initial
    assert [value.exact for _, value, _ in initial] == [True, False, True]


@pytest.mark.parametrize(
    "value", ["0.001L * 3000", "1.0L + 0x1p-60L > 1", "1e400L / 1e399L", "(0.1L - 0.1) * 1e20"]
)
def test_a_constant_that_needs_more_digits_than_a_double_has_is_not_guessed(value):
    program = load(f"long doubtful = {value}, plain = 0.1L * 25;")
    assert len(program.problems) == 1
    assert (program.globals["doubtful"].initial, program.globals["plain"].initial[0].value.value) == (None, 2)


def test_types_follow_the_target():
    text = "long f(unsigned short a, char c) { return a + c + 40000; }"
    assert body(text, target=TARGETS["msp430"]) == "return (long)((unsigned int)a + (unsigned int)c) + 40000;"


def test_attributes_of_all_declarations_count():
    text = "_Noreturn void stop(void); int get(void) __attribute__((const));\nvoid stop(void) { get(); }"
    functions = clean(text).functions
    assert (functions["stop"].attributes, functions["get"].attributes) == ({"noreturn"}, {"const"})


def test_only_what_is_used_comes_from_system_headers():
    program = clean("#include <stdio.h>\n#include <string.h>\nint f(char *s) { return strlen(s); }")
    assert {name: each.in_system_header for name, each in program.functions.items()} == {
        "f": False,
        "strlen": True,
    }
    assert program.globals == {}


def test_an_extern_inline_in_a_system_header_stands_for_the_library_function():
    header = {
        "system/fast.h": "extern __inline int fast(void) { return 1; } static int own(void) { return 2; }"
    }
    text = "#include <fast.h>\nint f(void) { return fast() + own(); }"
    functions = clean(text, header, system_folders=("system",)).functions
    assert (functions["fast"].code, functions["own"].code is None) == (None, False)


def test_each_statement_starts_with_a_step():
    function = clean(
        "void f(int x) {\n  int a, b;\n  int c = 1;\n  if (x) x++;\n  else if (c) return;\n}"
    ).functions["f"]
    steps = [stmt.site for stmt in all_statements(function.code.body) if isinstance(stmt, ir.Step)]
    assert [function.spans[site][1:] for site in steps] == [
        (3, 3, 3, 13),
        (4, 3, 5, 22),
        (4, 10, 4, 14),
        (5, 8, 5, 22),
        (5, 15, 5, 22),
    ]
    assert {function.code.texts[site] for site in steps} == {""}


@pytest.mark.parametrize(
    ("expression", "text", "written"),
    [
        ("(v[ i /* ! */ + 1 ])", "v[ i + 1 ]", "v[ i /* ! */ + 1 ]"),
        ("(i + 1) * (i + 2)", "(i + 1) * (i + 2)", None),
        ("TWICE(v[i + N])", "v[i + N]", None),
        ("TWICE(TWICE(i / N))", "i / N", None),
        ("AT(i)", "v[i]", "AT(i)"),
        ("TWICE(AT(i))", "v[i]", "AT(i)"),
        ("SAME(i) / v[0]", "SAME(i) / v[0]", None),
        ("i <<= N", "i <<= N", None),
    ],
)
def test_a_site_has_the_range_and_text_that_the_user_wrote(expression, text, written):
    macros = "#define N 4\n#define TWICE(x) ((x) + (x))\n#define AT(k) (v[k] + 1)\n#define SAME(x) x\n"
    line = f"int f(int *v, int i) {{ return {expression}; }}"
    function = clean(macros + line).functions["f"]
    span = function.spans[function.code.texts.index(text)]
    assert (span.line, line[span.column - 1 : span.end_column - 1]) == (5, written or text)


def test_a_range_runs_across_a_line_splice():
    function = clean("int f(int *v) { return v\\\n[0\\\n]; }").functions["f"]
    assert function.spans[function.code.texts.index("v[0]")][1:] == (1, 24, 3, 2)


@pytest.mark.parametrize("compiler", ["cc", None])
@pytest.mark.parametrize(("name", "standard"), [("language.c", "gnu17"), ("modern.c", "gnu23")])
def test_assertions_hold_in_the_ir(name, standard, compiler):
    program = clean((PROGRAMS / name).read_text(encoding="utf-8"), standard=standard, compiler=compiler)
    outcome = run(program)
    fault = outcome.fault and program.functions[outcome.fault.function].spans[outcome.fault.site]
    assert (outcome.ending, outcome.status, fault, outcome.reason) == (Ending.EXITED, 0, None, "")


def test_assertions_hold_under_gcc(tmp_path):
    subprocess.run([support.require("gcc"), "-w", PROGRAMS / "language.c", "-o", tmp_path / "a"], check=True)
    assert subprocess.run([tmp_path / "a"], check=False).returncode == 0


@pytest.mark.parametrize("target", TARGETS)
def test_every_case_lowers_to_valid_ir(target):
    frontend = Frontend(Files())
    for path in sorted(support.CASES.glob("*/*.c")):
        program = frontend.load([(str(path), UnitOptions(target=TARGETS[target]))])
        assert validate(program) == []
        assert program.problems == [] or (target == "msp430" and "internal" not in str(program.problems))
