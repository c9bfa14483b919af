"""The children of IR nodes, and pre-order traversals that use no recursion."""

from __future__ import annotations

from collections.abc import Iterator

from boundwise.ir import nodes as ir
from boundwise.ir.nodes import Expr, Stmt
from boundwise.ir.types import PointerType


def sub_expressions(expr: Expr) -> list[Expr]:
    """The direct operands, from left to right."""
    if isinstance(expr, (ir.Read, ir.IntConst)):
        return []
    if isinstance(expr, (ir.Binary, ir.Compare)):
        return [expr.left, expr.right]
    if isinstance(expr, (ir.Convert, ir.Negate)):
        return [expr.operand]
    if isinstance(expr, ir.Load):
        return [expr.address]
    if isinstance(expr, ir.Element):
        return [expr.base, expr.index, expr.stride]
    if isinstance(expr, ir.Member):
        return [expr.base]
    if isinstance(expr, ir.Narrow):
        return [expr.base, expr.size]
    if isinstance(expr, ir.Select):
        return [expr.condition, expr.then, expr.otherwise]
    if isinstance(expr, ir.Difference):
        return [expr.left, expr.right, expr.stride]
    return []


def expressions_of(stmt: Stmt) -> list[Expr]:
    """The expressions that the statement itself evaluates, not those of statements inside it."""
    if isinstance(stmt, (ir.Assign, ir.Evaluate, ir.Switch)):
        return [stmt.value]
    if isinstance(stmt, ir.Store):
        return [stmt.address, stmt.value]
    if isinstance(stmt, (ir.If, ir.Assert, ir.Assume)):
        return [stmt.condition]
    if isinstance(stmt, ir.Call):
        return [stmt.callee, *stmt.arguments]
    if isinstance(stmt, ir.Return):
        return [] if stmt.value is None else [stmt.value]
    if isinstance(stmt, ir.Copy):
        return [stmt.target, stmt.source]
    if isinstance(stmt, ir.Clobber):
        return list(stmt.pointers)
    if isinstance(stmt, ir.Allocate):
        return [stmt.size]
    return []


def bodies_of(stmt: Stmt) -> list[list[Stmt]]:
    """The statement lists directly inside `stmt`."""
    if isinstance(stmt, ir.If):
        return [stmt.then, stmt.otherwise]
    if isinstance(stmt, (ir.Scope, ir.Loop, ir.Block)):
        return [stmt.body]
    return []


def all_statements(body: list[Stmt]) -> Iterator[Stmt]:
    """Every statement in `body`, at any depth, each before those inside it."""
    pending = body[::-1]
    while pending:
        stmt = pending.pop()
        yield stmt
        for inner in reversed(bodies_of(stmt)):
            pending.extend(reversed(inner))


def all_expressions(expr: Expr) -> Iterator[Expr]:
    """`expr` and every expression in it, each before its operands."""
    pending = [expr]
    while pending:
        current = pending.pop()
        yield current
        pending.extend(reversed(sub_expressions(current)))


def unconverted(expr: Expr) -> Expr:
    """`expr` without the conversions around it, whether or not they keep its value."""
    while isinstance(expr, ir.Convert):
        expr = expr.operand
    return expr


def record_of(address: Expr) -> Expr:
    """The address without the fields that it ends with."""
    while isinstance(address, ir.Member):
        address = address.base
    return address


def outer_element(address: Expr) -> ir.Element | None:
    """The indexing that an address ends with, fields aside."""
    record = record_of(address)
    return record if isinstance(record, ir.Element) else None


def root_of(address: Expr) -> Expr:
    """What an address is computed from by fields, indexes and casts."""
    while True:
        if isinstance(address, ir.Member | ir.Element | ir.Narrow):
            address = address.base
        elif isinstance(address, ir.Convert) and isinstance(address.operand.type, PointerType):
            address = address.operand
        else:
            return address
