"""Lowers conditions: to one expression where they are pure, and to jumps where they have effects."""

from __future__ import annotations

from dataclasses import dataclass

from pycparser import c_ast

from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.lower import expressions, folding, values
from boundwise.frontend.lower.context import Context, Exit, read
from boundwise.frontend.lower.entities import Operand, Place, Value
from boundwise.frontend.lower.types import VOID, CType, Floating, Integer, Pointer, Struct, Void, composite
from boundwise.frontend.syntax.nodes import Node
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import NO_SITE, Expr, IntConst, Relation, Stmt
from boundwise.ir.spelling import compatible
from boundwise.ir.types import IntType


@dataclass(slots=True)
class Simple:
    """Run `before`; then the condition holds if the integer `expr` is not zero."""

    before: list[Stmt]
    expr: Expr


@dataclass(slots=True)
class Junction:
    """`left && right` if `both`, else `left || right`, where `right` has effects."""

    both: bool
    left: Test
    right: Test
    negated: bool = False


Test = Simple | Junction


def is_logical(node: Node) -> bool:
    if isinstance(node, c_ast.BinaryOp):
        return node.op in ("&&", "||")
    return isinstance(node, c_ast.UnaryOp) and node.op == "!"


def test(cx: Context, node: Node) -> Test:
    """Emits nothing: the statements are in the result."""
    if _is_hint(node):
        return test(cx, node.args[0])
    if is_logical(node):
        cx.descend(node.coord)
        result = _negation(cx, node) if node.op == "!" else _junction(cx, node)
        cx.ascend()
        return result
    outer = cx.divert()
    expr = expressions.value(cx, node).expr
    return Simple(cx.collect(outer), _as_integer(cx, expr, node.coord))


def _is_hint(node: Node) -> bool:
    """Whether it is `__builtin_expect` of a truth value and a literal."""
    return (
        isinstance(node, c_ast.FuncCall)
        and getattr(node.name, "name", "") == "__builtin_expect"
        and len(node.args) == 2
        and is_logical(node.args[0])
        and isinstance(node.args[1], c_ast.Constant)
    )


def _as_integer(cx: Context, expr: Expr, where: Range) -> Expr:
    return expr if isinstance(expr.type, IntType) else values.is_true(cx, expr, where)


def _negation(cx: Context, node: Node) -> Test:
    if is_logical(node.expr):
        inner = test(cx, node.expr)
        if isinstance(inner, Junction):
            return Junction(inner.both, inner.left, inner.right, not inner.negated)
        before, expr = inner.before, inner.expr
    else:
        outer = cx.divert()
        expr = expressions.value(cx, node.expr).expr
        before = cx.collect(outer)
    return Simple(before, values.compare(cx, Relation.EQ, expr, folding.zero(expr.type), node.coord).expr)


def _junction(cx: Context, node: Node) -> Test:
    both = node.op == "&&"
    left, right = test(cx, node.left), test(cx, node.right)
    decided = IntConst(cx.basics.integer.ir, int(not both))
    if isinstance(left, Simple) and isinstance(left.expr, IntConst) and bool(left.expr.value) != both:
        return Simple(left.before, decided)
    if isinstance(left, Junction) or isinstance(right, Junction) or right.before:
        return Junction(both, left, right)
    second = values.is_true(cx, right.expr, node.right.coord)
    if isinstance(left.expr, IntConst):
        return Simple(left.before, second)
    then, otherwise = (second, decided) if both else (decided, second)
    return Simple(left.before, ir.Select(decided.type, left.expr, then, otherwise, cx.site(node.coord)))


def exit_if(cx: Context, condition: Test, outcome: bool, exit: Exit) -> None:
    """Leaves by `exit` if the condition has this outcome."""
    if isinstance(condition, Simple):
        cx.out += condition.before
        if not isinstance(condition.expr, IntConst) or bool(condition.expr.value) == outcome:
            exit.used = True
            leave: list[Stmt] = [ir.Exit(exit.label)]
            cx.emit(ir.If(condition.expr, leave if outcome else [], [] if outcome else leave))
        return
    outcome ^= condition.negated
    # Either the left side alone can give this outcome, or it can rule it out.
    skip = exit if outcome != condition.both else Exit(cx.unique("%skip"))
    outer = cx.divert()
    exit_if(cx, condition.left, not condition.both, skip)
    exit_if(cx, condition.right, outcome, exit)
    body = cx.collect(outer)
    cx.out += body if skip is exit else block(skip, body)


def block(exit: Exit, body: list[Stmt]) -> list[Stmt]:
    return [ir.Block(exit.label, body)] if exit.used else body


def branch(cx: Context, condition: Test, then: list[Stmt], otherwise: list[Stmt]) -> None:
    if isinstance(condition, Simple):
        cx.out += condition.before
        cx.emit(ir.If(condition.expr, then, otherwise))
        return
    fails = Exit(cx.unique("%else"))
    outer = cx.divert()
    exit_if(cx, condition, False, fails)
    first = cx.collect(outer) + then
    if otherwise:
        end = cx.unique("%end")
        cx.emit(ir.Block(end, block(fails, [*first, ir.Exit(end)]) + otherwise))
    else:
        cx.out += block(fails, first)


def integer_of(cx: Context, condition: Test) -> Expr:
    """An integer that is not zero if the condition holds."""
    if isinstance(condition, Simple):
        cx.out += condition.before
        return condition.expr
    type = cx.basics.integer.ir
    temp = cx.temp(type)
    yes, no = (ir.Assign(temp, IntConst(type, flag), NO_SITE) for flag in (1, 0))
    branch(cx, condition, [yes], [no])
    return read(temp)


def logical(cx: Context, node: Node) -> Value:
    return Value(cx.basics.integer, integer_of(cx, test(cx, node)))


@dataclass(slots=True)
class _Arm:
    statements: list[Stmt]
    operand: Operand
    where: Range


def _arm(cx: Context, node: Node) -> _Arm:
    outer = cx.divert()
    operand = expressions.operand(cx, node)
    if isinstance(operand, Place) and not isinstance(operand.type, (Struct, Void)):
        operand = values.value(cx, operand, node.coord)
    return _Arm(cx.collect(outer), operand, node.coord)


def conditional(cx: Context, node: Node) -> Operand:
    condition: Test
    if node.iftrue is None:
        first = expressions.value(cx, node.cond)
        kept = Value(first.type, cx.share(first.expr))
        condition = Simple([], _as_integer(cx, kept.expr, node.cond.coord))
        then = _Arm([], kept, node.cond.coord)
    else:
        condition, then = test(cx, node.cond), _arm(cx, node.iftrue)
    otherwise = _arm(cx, node.iffalse)
    type = _common_type(cx, then.operand, otherwise.operand, node.coord)
    arms = (then, otherwise)
    if isinstance(type, values.SCALARS):
        results = [values.convert(cx, values.value(cx, a.operand, a.where), type, a.where).expr for a in arms]
        return Value(type, _select(cx, condition, arms, results, node.coord))
    result = values.scratch(cx, type, node.coord) if isinstance(type, Struct) else None
    for arm in arms:
        outer = cx.divert()
        if result is None:
            values.discard(cx, arm.operand, arm.where)
        else:
            values.copy(cx, result, arm.operand)
        arm.statements += cx.collect(outer)
    branch(cx, condition, then.statements, otherwise.statements)
    return result


def _select(cx: Context, condition: Test, arms: tuple[_Arm, _Arm], results: list[Expr], where: Range) -> Expr:
    type = results[0].type
    if isinstance(condition, Simple) and isinstance(condition.expr, IntConst):
        taken = 0 if condition.expr.value else 1
        cx.out += condition.before + arms[taken].statements
        return results[taken]
    if isinstance(condition, Simple) and not (arms[0].statements or arms[1].statements):
        return ir.Select(type, integer_of(cx, condition), results[0], results[1], cx.site(where))
    temp = cx.temp(type)
    for arm, result in zip(arms, results, strict=True):
        arm.statements.append(ir.Assign(temp, result, NO_SITE))
    branch(cx, condition, arms[0].statements, arms[1].statements)
    return read(temp)


def _common_type(cx: Context, left: Operand, right: Operand, where: Range) -> CType:
    a, b = values.type_of(left), values.type_of(right)
    if isinstance(a, Void) or isinstance(b, Void):
        return VOID
    if isinstance(a, (Integer, Floating)) and isinstance(b, (Integer, Floating)):
        return cx.basics.common(a, b)
    if isinstance(a, Struct) and isinstance(b, Struct):
        return a
    if isinstance(a, Pointer) and (isinstance(b, Integer) or _is_null(right)):
        return a
    if isinstance(b, Pointer) and (isinstance(a, Integer) or _is_null(left)):
        return b
    if isinstance(a, Pointer) and isinstance(b, Pointer):
        target = composite(a.target, b.target) if compatible(a.target.ir, b.target.ir) else VOID
        const, volatile = a.target.const or b.target.const, a.target.volatile or b.target.volatile
        return cx.basics.pointer(target.qualified(const, volatile))
    raise ItemError(where, f"the two results of '?:' have the unrelated types '{a}' and '{b}'")


def _is_null(operand: Operand) -> bool:
    return (
        isinstance(operand, Value)
        and isinstance(operand.expr, ir.Null)
        and isinstance(operand.type, Pointer)
        and operand.type.target is VOID
    )


def for_effect(cx: Context, node: Node) -> None:
    """Lowers `?:`, `&&` or `||` whose result is not used."""
    if isinstance(node, c_ast.TernaryOp):
        first, sides = node.cond, [node.iftrue, node.iffalse]
    else:
        first, sides = node.left, [node.right, None] if node.op == "&&" else [None, node.right]
    condition = test(cx, first)
    bodies = []
    for side in sides:
        outer = cx.divert()
        if side is not None:
            expressions.effect(cx, side)
        bodies.append(cx.collect(outer))
    branch(cx, condition, bodies[0], bodies[1])
