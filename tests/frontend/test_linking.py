"""Several units link as `cc` would link them."""

import pytest

from boundwise.ir.reference import run
from frontend.loading import clean, load

UNITS = ("main.c", "other.c")


def status(main, other=""):
    return run(clean(main, {"other.c": other}, UNITS)).status


def test_statics_stay_apart():
    shared = "static int n = {}; static int get(void) {{ static int calls; return n + calls++; }}\n"
    main = shared.format(10) + "int other(void); int main(void) { get(); return get() + other(); }"
    other = shared.format(100) + "int other(void) { return get(); }"
    assert status(main, other) == 111
    assert "other.c:get.calls" in clean(main, {"other.c": other}, UNITS).globals


def test_the_strongest_definition_is_linked():
    main = """int n; extern int table[]; __attribute__((weak)) int f(void) { return 1; }
        inline int g(void) { return 2; } int main(void) { return n + f() + g() + table[2]; }"""
    assert (
        status(
            main, "int n = 100, table[] = { 0, 0, 4 }; int f(void) { return 10; } int g(void) { return 20; }"
        )
        == 134
    )


def test_an_alias_is_called_from_another_unit():
    other = 'static int real(void) { return 7; } int alias(void) __attribute__((alias("real")));'
    assert status("int alias(void); int main(void) { return alias(); }", other) == 7


@pytest.mark.parametrize(
    "declaration",
    [
        'int hook(void) __attribute__((weak, alias("fallback")));',
        "int hook(void);\n#pragma weak hook = fallback\n",
        "#pragma weak hook\nint hook(void) { return 1; }",
    ],
)
def test_a_weak_function_gives_way_to_another_units(declaration):
    main = f"int fallback(void) {{ return 1; }}\n{declaration} int main(void) {{ return hook(); }}"
    assert (status(main), status(main, "int hook(void) { return 2; }")) == (1, 2)


def test_a_weak_pragma_needs_no_declaration():
    assert status("#pragma weak unused\nint main(void) { return 3; }") == 3


def test_an_object_that_is_only_declared_is_unknown():
    objects = clean(
        "extern int far; int near[]; int f(void) { extern int block; return far + block; }"
    ).globals
    assert {name: each.initial for name, each in objects.items()} == {"near": [], "far": None, "block": None}
    assert objects["near"].type.length == 1


def test_two_definitions_are_a_problem():
    program = load("int f(void) { return 0; }", {"other.c": "\nint f(void) { return 1; }"}, UNITS)
    assert [(problem.span[:2], problem.message) for problem in program.problems] == [
        (("other.c", 2), "'f' is defined here and at main.c:1; remove one, or make them 'static'")
    ]


def test_a_function_used_as_an_object_is_a_problem():
    program = load("extern int f; int main(void) { return f; }", {"other.c": "void f(void) {}"}, UNITS)
    assert ["both a function and an object" in problem.message for problem in program.problems] == [True]
