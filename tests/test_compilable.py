"""mypyc 2.5 compiles `f().a - g().b` wrongly: it frees the result of `f()` while `a` is still borrowed."""

import ast

from support import ROOT


def _of_temporary(node):
    """Whether it is an attribute, at any depth, of something that is not held in a variable."""
    if not isinstance(node, ast.Attribute):
        return False
    return _of_temporary(node.value) or not isinstance(node.value, ast.Name | ast.Attribute)


def _unsafe_lines(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.BinOp):
            operands = [node.left, node.right]
        elif isinstance(node, ast.Compare):
            operands = [node.left, *node.comparators]
        else:
            continue
        if sum(map(_of_temporary, operands)) > 1:
            yield node.lineno


def test_the_pattern_is_recognised():
    assert list(_unsafe_lines("x = f().a - g.b\ny = f().a < v[0].b\n")) == [2]


def test_no_operator_has_attributes_of_two_temporaries_as_operands():
    packages = ("frontend", "interpreter", "ir", "memory", "numeric")
    paths = [path for name in packages for path in sorted((ROOT / "analysis/boundwise" / name).rglob("*.py"))]
    assert [f"{path}:{line}" for path in paths for line in _unsafe_lines(path.read_text())] == []
