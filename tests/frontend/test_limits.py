"""Generated code works up to the limits, and past them is refused with the reason."""

import tracemalloc

import pytest

from boundwise.frontend import limits
from boundwise.ir import nodes as ir
from boundwise.ir.walk import all_statements, bodies_of
from frontend.loading import clean, load, lowered


def depth(body):
    return 1 + max((depth(inner) for stmt in body for inner in bodies_of(stmt)), default=0)


def test_a_long_chain_of_else_ifs_is_shallow():
    chain = " else ".join(f"if (x == {n}) x = {n + 1};" for n in range(2000))
    body = clean(f"void f(int x) {{ {chain} }}").functions["f"].code.body
    assert sum(isinstance(stmt, ir.If) for stmt in all_statements(body)) == 2000
    assert depth(body) < 5


@pytest.mark.parametrize("action", ["", "x++; break;"])
def test_a_switch_has_thousands_of_cases(action):
    cases = " ".join(f"case {n}: {action}" for n in range(5000))
    body = clean(f"void f(int x) {{ switch (x) {{ {cases} }} }}").functions["f"].code.body
    assert [len(stmt.cases) for stmt in all_statements(body) if isinstance(stmt, ir.Switch)] == [5000]


def test_large_tables_and_arrays():
    entries = ", ".join(map(str, range(100_000)))
    text = f"int table[] = {{ {entries} }}; char big[1 << 30] = {{ [1 << 29] = 1 }};"
    objects = clean(text + "void f(void) { char local[1 << 30] = { 1 }; }").globals
    assert (objects["table"].type.length, len(objects["table"].initial)) == (100_000, 99_999)
    assert [offset for offset, _, _ in objects["big"].initial] == [1 << 29]


def test_a_range_repeats_its_designators_at_no_cost(monkeypatch):
    monkeypatch.setattr(limits, "LOWERING_STEPS", 0)
    assert len(clean("int t[1000][2] = { [0 ... 999] = { [1] = 5 } };").globals["t"].initial) == 1000


def test_a_name_is_declared_thousands_of_times():
    text = "".join(f"extern char holds[{n} >= 0];\n" for n in range(3000)) + "extern int holds;"
    assert [problem.span.line for problem in load(text).problems] == [3001]


def doubling(first, double):
    return f"#define M0{first}\n" + "".join(f"#define M{n + 1}{double.format(n)}\n" for n in range(60))


def nested(template, times):
    before, after = template.split("@")
    return before * times + "1" + after * times


TOO_MUCH = {
    "expands to over": doubling(" 1", " M{0} + M{0}") + "int f(void) { return M60; }",
    "makes a token of over": "#define J(a) a##a\n#define K(a) J(a)\nint f(void) { return "
    + "K(" * 40
    + "x"
    + ")" * 40
    + "; }",
    "macro calls are nested": "#define I(a) a\nint f(void) { return "
    + "I(" * 1000
    + "1"
    + ")" * 1000
    + "; }",
    "brackets are nested": "int f(void) { return " + "(" * 50_000 + "1" + ")" * 50_000 + "; }",
    "nested over 2,000 deep": "int f(int x) { return " + "x + " * 10_000 + "1; }",
    "nested too deeply": "int f(int x) { return " + "- " * 50_000 + "x; }",
    "condition is nested": "#if " + "(" * 5000 + "\n#endif",
    "type is nested": "int " + "*" * 1000 + "p;",
    "a range may have up to": "char a[1 << 30] = { [0 ... (1 << 30) - 1] = 1 };",
    "condition is nested over 256": "#if " + "1 ? " * 5000 + "\n#endif",
    "cannot stand inside another": "#define F(...) "
    + nested("__VA_OPT__(@)", 5000)
    + "\nint f(void) { F(1) }",
    'needs a closing "': 'int f(void) {\n"' + '\\"' * 100_000 + "\n}",
    "needs a closing '": "int f(void) {\n'" + "\\'" * 100_000 + "\n}",
    "'S' expands to over": f'#define T "{"x" * 100_000}"\n#define S {"T " * 1000}\nchar *p = S;',
    "'Q' expands to over": f'#define Q(x) {"#x " * 20_000}\nchar *p = Q("{"x" * 500_000}");',
    "'P' expands to over": f"#define P(x) x{'##x' * 1000}\nint P({'a' * 1000});",
    "lengths are nested": "int f(void) { return " + nested("(int[]){ [0] = @ }[0]", 40) + "; }",
    "inferred types": "int f(void) { return " + nested("({ __auto_type a = @; a; })", 40) + "; }",
    "known at compile time": "void f(void) { "
    + nested("__attribute__((aligned(({ @; 8; })))) int a", 30)
    + "; }",
    "parts; simplify it": "typedef int t0;"
    + "".join(f"typedef int (*t{n + 1})(t{n}, t{n});" for n in range(12)),
    "too large for the target": "char a[1L << 62][4];",
}


@pytest.mark.parametrize("message", TOO_MUCH)
def test_too_much_in_one_item_leaves_the_others(message):
    program = load(TOO_MUCH[message] + "\nint after(void) { return 0; }\n")
    assert [message in problem.message for problem in program.problems] == [True], program.problems
    assert lowered(program) == {"after"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("int a[] = {" + "1," * 2000 + "};", "tokens to preprocess"),
        ("#define F(a) a\n" + "F( " * 200, "tokens to preprocess"),
        (
            "#define A 1, 2, 3, 4\n#define B A, A, A, A\nint a[] = {" + "B, " * 100 + "};",
            "tokens to preprocess",
        ),
        ("#define F(a) a\n" + "F(\n#undef X\n" * 100, "tokens to preprocess"),
        ('#include "directives.h"\n' * 100, "tokens to preprocess"),
        ("#pragma pack(push, 1)\n" * 300, "pushed over 256 deep"),
        ('#pragma push_macro("A")\n' * 300, "pushed over 256 deep"),
        ("\n" * 2000, "lines; split it"),
    ],
    ids=["written", "unclosed", "expanded", "unclosed apart", "directives", "packs", "macros", "lines"],
)
def test_a_unit_that_is_too_large_is_refused(text, message, monkeypatch):
    monkeypatch.setattr(limits, "TOKENS_PER_UNIT", 3000)
    monkeypatch.setattr(limits, "LINES_PER_FILE", 1000)
    problems = load(text, {"directives.h": "#undef X\n" * 100}).problems
    assert [message in problem.message for problem in problems] == [True]


def test_many_includes_do_not_each_keep_a_copy_of_the_macros():
    text = "".join(f'#define M{n} 1\n#include "a.h"\n' for n in range(3000))
    tracemalloc.start()
    try:
        clean(text, {"a.h": ""})
        assert tracemalloc.get_traced_memory()[1] < 30 << 20
    finally:
        tracemalloc.stop()


def test_endless_includes_refuse_the_unit():
    program = load('#include "main.c"\n#include "main.c"\nint f(void) { return 0; }')
    assert ["includes are nested" in problem.message for problem in program.problems] == [True]
    assert program.functions == {}


def test_includes_that_multiply_refuse_the_unit():
    headers = {f"{n}.h": f'#include "{n + 1}.h"\n' * 2 for n in range(40)} | {"40.h": ""}
    assert "add include guards" in load('#include "0.h"', headers).problems[0].message
