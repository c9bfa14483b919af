"""Lowers blocks, branches and loops."""

from __future__ import annotations

from typing import NamedTuple

from pycparser import c_ast

from boundwise.frontend.errors import ItemError
from boundwise.frontend.lower import assembly, conditions, declarations, expressions, jumps, values
from boundwise.frontend.lower.context import Cases, Context, Exit, Frame
from boundwise.frontend.lower.entities import Operand, Value
from boundwise.frontend.lower.types import Struct, Void
from boundwise.frontend.syntax import nodes
from boundwise.frontend.syntax.nodes import Node
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import Stmt

# A longer chain of `else if` becomes a sequence of tests, so that the IR stays shallow.
_LONGEST_NESTED_CHAIN = 12


class _Open(NamedTuple):
    outer: list[Stmt]
    cleanups: int


def _open_block(cx: Context) -> _Open:
    cx.frames.append(Frame())
    return _Open(cx.divert(), len(cx.flow.cleanups))


def _close_block(cx: Context, block: _Open) -> list[Stmt]:
    jumps.run_cleanups(cx, cx.flow.cleanups[block.cleanups :])
    del cx.flow.cleanups[block.cleanups :]
    body, variables = cx.collect(block.outer), cx.frames.pop().variables
    return [ir.Scope(variables, body)] if variables else body


def _block(cx: Context, node: Node | None) -> list[Stmt]:
    """A statement as a block of its own."""
    block = _open_block(cx)
    if isinstance(node, c_ast.Compound):
        for item in node.block_items or ():
            statement(cx, item)
    elif node is not None:
        statement(cx, node)
    return _close_block(cx, block)


def statement(cx: Context, node: Node) -> None:
    cx.descend(node.coord)
    kind = type(node)
    if kind is c_ast.DeclList:
        _declaration(cx, node)
    elif kind is c_ast.Compound:
        body = _block(cx, node)
        cx.out += body
    elif kind is nodes.Marked:
        for mark in node.marks:
            jumps.mark(cx, mark)
        if node.statement is not None:
            statement(cx, node.statement)
    elif kind is nodes.LocalLabels:
        cx.frames[-1].labels |= {name: cx.unique(f"%{name}.local") for name in node.names}
    elif kind is not c_ast.EmptyStatement:
        cx.step(node.coord)
        _executable(cx, node)
    cx.ascend()


def _declaration(cx: Context, node: Node) -> None:
    if any(getattr(part, "init", None) is not None and "static" not in part.storage for part in node.decls):
        cx.step(node.coord)
    for part in node.decls:
        declarations.declare(cx, part)


def _executable(cx: Context, node: Node) -> None:
    kind = type(node)
    if kind is c_ast.ExprList:
        expressions.effect(cx, node.exprs[0])
    elif kind is c_ast.Return:
        jumps.return_from(cx, node)
    elif kind is c_ast.Break:
        jumps.leave(cx, cx.flow.breaks, "break", node.coord)
    elif kind is c_ast.Continue:
        jumps.leave(cx, cx.flow.continues, "continue", node.coord)
    elif kind is c_ast.Goto:
        jumps.go_to(cx, node.name, node.coord)
    elif kind is nodes.ComputedGoto:
        jumps.computed_goto(cx, node)
    elif kind is nodes.Asm:
        assembly.assembly(cx, node)
    else:
        block = _open_block(cx)
        (_if_chain if kind is nodes.IfChain else _loop if kind is nodes.Repetition else _switch)(cx, node)
        body = _close_block(cx, block)
        cx.out += body


def _if_chain(cx: Context, node: Node) -> None:
    arms: list[tuple[list[Stmt], conditions.Test, list[Stmt]]] = []
    for branch in node.branches:
        outer = cx.divert()
        if arms:
            cx.step((branch.start, node.coord[1]))
        arms.append((cx.collect(outer), conditions.test(cx, branch.condition), _block(cx, branch.statement)))
    rest = _block(cx, node.otherwise)
    if len(arms) <= _LONGEST_NESTED_CHAIN:
        for step, test, body in reversed(arms):
            outer = cx.divert()
            conditions.branch(cx, test, body, rest)
            rest = step + cx.collect(outer)
        cx.out += rest
        return
    end, outer = cx.unique("%end"), cx.divert()
    for step, test, body in arms:
        cx.out += step
        conditions.branch(cx, test, [*body, ir.Exit(end)], [])
    chain = ir.Block(end, cx.collect(outer) + rest)
    cx.emit(chain)


def _exit(cx: Context, stem: str) -> Exit:
    return Exit(cx.unique(stem), len(cx.flow.cleanups))


def _loop(cx: Context, node: Node) -> None:
    loop, flow = node.loop, cx.flow
    is_for, test_first = isinstance(loop, c_ast.For), not isinstance(loop, c_ast.DoWhile)
    if is_for and isinstance(loop.init, c_ast.DeclList):
        for part in loop.init.decls:
            declarations.declare(cx, part)
    elif is_for and loop.init is not None:
        expressions.effect(cx, loop.init)
    done, again = _exit(cx, "%break"), _exit(cx, "%continue")
    site, outer = cx.site(node.header), cx.divert()
    if test_first and loop.cond is not None:
        conditions.exit_if(cx, conditions.test(cx, loop.cond), False, done)
    flow.breaks.append(done)
    flow.continues.append(again)
    body = _block(cx, loop.stmt)
    flow.breaks.pop()
    flow.continues.pop()
    cx.out += conditions.block(again, body)
    if is_for and loop.next is not None:
        expressions.effect(cx, loop.next)
    test = None if test_first else conditions.test(cx, loop.cond)
    # `do ... while (0)` wraps a macro's statements; it is no loop to the reader.
    once = isinstance(test, conditions.Simple) and not test.before and _is_false(test.expr)
    if test is not None and not once:
        conditions.exit_if(cx, test, False, done)
    body = cx.collect(outer)
    cx.out += conditions.block(done, body if once else [ir.Loop(body, site, node.unroll)])


def _is_false(expr: ir.Expr) -> bool:
    return isinstance(expr, ir.IntConst) and expr.value == 0


def _switch(cx: Context, node: Node) -> None:
    flow = cx.flow
    cases, done = Cases(expressions.integer_value(cx, node.cond).expr), _exit(cx, "%break")
    flow.switches.append(cases)
    flow.breaks.append(done)
    body = _block(cx, node.stmt)
    flow.breaks.pop()
    flow.switches.pop()
    cx.out += conditions.block(done, jumps.dispatch(cx, cases, body))


def statement_expression(cx: Context, node: Node) -> Operand:
    """The result is saved before the block's variables die."""
    if not cx.function:
        raise ItemError(node.coord, "a statement expression can only stand inside a function")
    enclosing = cx.frames[-1]
    items = list(node.block.block_items or ())
    if items and isinstance(items[-1], nodes.Marked) and items[-1].statement is not None:
        items[-1:] = [items[-1]._replace(statement=None), items[-1].statement]
    last = items.pop() if items and isinstance(items[-1], c_ast.ExprList) else None
    block = _open_block(cx)
    for item in items:
        statement(cx, item)
    result: Operand = None
    if last is not None:
        cx.step(last.coord)
        where = last.exprs[0].coord
        operand = expressions.operand(cx, last.exprs[0])
        type = values.type_of(operand).unqualified()
        if isinstance(type, Struct):
            result = values.local_place(cx, cx.local(type, frame=enclosing), type, node.coord)
            values.copy(cx, result, operand)
        elif not isinstance(type, Void):
            scalar = values.value(cx, operand, where)
            result = Value(scalar.type, cx.save(scalar.expr))
    body = _close_block(cx, block)
    cx.out += body
    return result
