"""Spelling and comparing types, walking the IR, and the validator's refusals."""

import pytest

from boundwise.ir import nodes as ir
from boundwise.ir.spelling import compatible, spell_type
from boundwise.ir.validator import validate
from boundwise.ir.walk import all_expressions, all_statements, expressions_of
from frontend.loading import clean


def type_of(declaration):
    program = clean(f"extern {declaration}; void *use(void) {{ return &x; }}")
    return (program.globals.get("x") or program.functions["x"]).type


@pytest.mark.parametrize(
    "declaration",
    [
        "const char *const *x",
        "int (*x[2])(void)",
        "unsigned long (*x)[3][4]",
        "void (*x(int, ...))()",
        "union u *x",
    ],
)
def test_a_type_is_spelled_as_it_was_declared(declaration):
    assert spell_type(type_of(declaration), "x") == declaration


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ("int x[]", "int x[3]", True),
        ("int x[2]", "int x[3]", False),
        ("long x", "long long x", False),
        ("int x()", "int x(double, char *)", True),
        ("int x()", "int x(float)", False),
        ("int x()", "int x(int, ...)", False),
        ("struct s { struct s *next; } x", "struct s { struct s *next; } x", True),
        ("struct s { int a; } x", "struct s { float a; } x", False),
        ("struct s *x", "struct s { int a; } *x", True),
        ("struct s *x", "struct t *x", False),
    ],
)
def test_compatibility_across_units(a, b, expected):
    assert compatible(type_of(a), type_of(b)) == compatible(type_of(b), type_of(a)) == expected


def sample():
    """A program, and the first node of each class in it."""
    program = clean("int n; int f(int x) { while (x) { int y = x + n; if (y) goto out; } out: return f(2); }")
    nodes = {}
    for stmt in all_statements(program.functions["f"].code.body):
        for node in [stmt, *(expr for root in expressions_of(stmt) for expr in all_expressions(root))]:
            nodes.setdefault(type(node), node)
    return program, nodes


def test_the_walk_is_in_pre_order():
    order = " ".join(kind.__name__ for kind in sample()[1])
    assert order.startswith(
        "Step Block Loop If Read Exit Scope Assign Binary Load GlobalAddress Goto Label Call"
    )


@pytest.mark.parametrize(
    ("kind", "field", "value", "rule"),
    [
        (ir.Exit, "label", "elsewhere", "is inside the block"),
        (ir.Goto, "label", "elsewhere", "the label 'elsewhere' exists"),
        (ir.Scope, "variables", [], "'y' is in scope"),
        (ir.Binary, "site", 999, "its sites exist"),
        (ir.Binary, "type", "long", "the operands have the result's type"),
        (ir.Load, "align", 3, "a power of two"),
        (ir.GlobalAddress, "name", "m", "the object 'm' exists"),
        (ir.IntConst, "value", 2**31, "lies in its type"),
        (ir.Call, "arguments", [], "the arguments fit the signature"),
    ],
)
def test_the_validator_notices(kind, field, value, rule):
    program, nodes = sample()
    setattr(nodes[kind], field, type_of("long x") if field == "type" else value)
    assert any(rule in fault for fault in validate(program))
