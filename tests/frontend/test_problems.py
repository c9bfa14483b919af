"""Broken code gets a located message, and leaves the rest of the file readable."""

import random

import pytest

import support
from boundwise.frontend.lower import arithmetic
from frontend.loading import clean, load, lowered

BEFORE = "int before(void)\n{\n    return 1;\n}\n"
AFTER = "\nstatic int total;\n\nint after(void)\n{\n    return total;\n}\n"

# `@` stands before the place that the message points at.
FAULTY_BODIES = {
    "x = @1 x++;": "expected ';' after '1'",
    "x = (1 + @);": "expected an expression before ')'",
    "@word y;": "'word' is not a known type",
    "x = @y;": "'y' is not declared",
    "struct s { int a; } s; s.@b = 1;": "'struct s' has no member named 'b'",
    "struct opaque *p; @p->a = 1;": "has no valid definition",
    "@*x = 1;": "needs a pointer",
    "const int c = 1; @c = 2;": "'const'",
    "@before(1);": "takes 0 argument(s), but is given 1",
    "@goto nowhere;": "no label 'nowhere'",
    "@break;": "no loop here",
    "switch (x) { case 1: @case 1:; }": "two cases for 1",
    "int y, @y;": "declared twice",
    "static int y = @x;": "known at compile time",
    "static int t[] = {1}; static int y = @t[0];": "known at compile time",
    "static const int t[] = {1}; static int y = @t[1];": "known at compile time",
    "static const volatile int t[] = {1}; static int y = @t[0];": "known at compile time",
    "static double y = @__builtin_sqrt(-1);": "known at compile time",
    '_Static_assert(@0, "why");': 'static assertion fails: "why"',
    "double @_Complex z;": "complex numbers are not supported",
    "int v __attribute__((@vector_size(16)));": "vector types are not supported",
    "int @inner(void) { return 0; }": "nested functions",
    "@__builtin_mystery();": "'__builtin_mystery' is not supported",
    "x = @09;": "not a valid integer",
    'x = @"open;': 'needs a closing "',
    "x = @\u201c1\u201d;": "has no meaning here",
    "x = @ONE(1, 2);": "takes 1 argument(s), but is given 2",
    "x = @ONE(1;": "need a closing ')'",
    '\n@#include "absent.h"\n': "cannot find 'absent.h'",
    "if (x) x++; }\n    x++;\n@": "this '}' has no '{'",
}
FAULTY_ITEMS = {
    "@#include <absent.h>": "name its folder with -I",
    "@#error not ported": "#error not ported",
    "@#bogus": "not a preprocessor directive",
    "#if 1 @1\n#endif": "expected an operator",
    "@#if 1": "has no '#endif'",
    "@#endif": "has no '#if'",
    "#define @F(a, a) a": "distinct names",
    "@word broken(void) { return 0; }": "'word' is not a known type",
    "int broken(void)\n@{\n    if (1) {\n    return 0;\n}": "lacks its '}'",
    "int broken(void)\n@{\n    return 0;\n": "lacks its '}'",
    "int broken(int a, int b[@) { return 0; }": "expected an expression",
    "struct half @{\n    int a;": "lacks its '}'",
    "int table[] = { 1, @missing };": "'missing' is not declared",
    "int x; long @x;": "declared otherwise before",
}


def check_one_problem(text, message):
    head = text[: text.index("@")].split("\n")
    program = load(text.replace("@", ""))
    assert [(p.span.line, p.span.column, message in p.message) for p in program.problems] == [
        (len(head), len(head[-1]) + 1, True)
    ], program.problems
    assert lowered(program) == {"before", "after"}
    return program


@pytest.mark.parametrize("statement", FAULTY_BODIES)
def test_a_fault_in_a_body_breaks_only_that_function(statement):
    text = f"#define ONE(a) a\n{BEFORE}void f(int x)\n{{\n    {statement}}}\n{AFTER}"
    program = check_one_problem(text, FAULTY_BODIES[statement])
    assert program.functions["f"].broken == program.problems[0]


@pytest.mark.parametrize("item", FAULTY_ITEMS)
def test_a_fault_between_functions_breaks_none(item):
    program = check_one_problem(f"{BEFORE}{item}\n{AFTER}", FAULTY_ITEMS[item])
    assert ("broken" in item) == ("broken" in program.functions)


@pytest.mark.parametrize(
    "unfinished", ["int x = 3", "void g(void)", "struct s { int a; }", "sta", "void g(int a,"]
)
def test_an_unfinished_item_does_not_swallow_the_next_function(unfinished):
    program = load(f"{unfinished}\n\n{BEFORE}")
    assert (len(program.problems), lowered(program)) == (1, {"before"})


def test_an_object_whose_initialiser_is_broken_is_unknown_rather_than_zero():
    assert load("int x; int x = ;").globals["x"].initial is None
    assert load("int x[2] = { 1, nothing };").globals["x"].initial is None


def test_a_broken_declaration_in_a_system_header_matters_only_if_used():
    header = {"system/odd.h": "int fine(void);\nint odd(int a b);\nstruct bad { odd_t a; };\n"}
    use = "#include <odd.h>\nint f(struct bad *p) {{ return {}; }}"
    clean(use.format("fine()"), header, system_folders=("system",))
    for expression in ("odd(1)", "p->a"):
        (problem,) = load(use.format(expression), header, system_folders=("system",)).problems
        assert (problem.span.file, "cannot be read" in problem.message) == ("main.c", True)


def test_an_internal_error_breaks_only_its_function(monkeypatch):
    monkeypatch.setattr(arithmetic, "binary", lambda *_: 1 // 0)
    program = load(BEFORE + "int f(int x) { return x + 1; }", internal_errors=1)
    assert "ZeroDivisionError" in program.functions["f"].broken.message
    assert lowered(program) == {"before"}


def test_garbled_files_never_cause_an_internal_error_and_keep_what_is_intact():
    rng = random.Random(3)
    paths = sorted(support.CASES.glob("*/*.c"))
    texts = [text for path in paths if "#include" not in (text := path.read_text())]
    for _ in range(400):
        text = rng.choice(texts)
        start = rng.randrange(len(text))
        insertion = rng.choice(
            ["", "", *"{}()[];,*&=#'\"", "int ", "struct ", "typedef ", text[start // 2 :][:12]]
        )
        garbled = text[:start] + insertion + text[start + rng.choice([0, 1, 3, 20, len(text)]) :]
        assert "leading" in lowered(load("int leading(void)\n{\n    return 0;\n}\n;\n" + garbled)), garbled
