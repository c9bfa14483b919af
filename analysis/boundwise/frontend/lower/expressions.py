"""Lowers expressions: effects are emitted as statements, and what is left is pure."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from pycparser import c_ast

from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.lower import (
    arithmetic,
    calls,
    conditions,
    constants,
    declarations,
    declarators,
    folding,
    jumps,
    prototypes,
    statements,
    values,
)
from boundwise.frontend.lower.context import Context
from boundwise.frontend.lower.entities import Enumerator, Operand, Place, Symbol, Value, Variable
from boundwise.frontend.lower.types import Array, CType, Function, Integer, Struct, Void, same_type
from boundwise.frontend.syntax import nodes
from boundwise.frontend.syntax.nodes import Node
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import NO_SITE, Temp

_STEPS = frozenset({"++", "--", "p++", "p--"})
_FUNCTION_NAMES = ("__func__", "__FUNCTION__", "__PRETTY_FUNCTION__")


def operand(cx: Context, node: Node) -> Operand:
    cx.descend(node.coord)
    result = _LOWERINGS[type(node)](cx, node)
    cx.ascend()
    return result


def value(cx: Context, node: Node) -> Value:
    return values.value(cx, operand(cx, node), node.coord)


def effect(cx: Context, node: Node) -> None:
    """Lowers an expression whose result is not used."""
    cx.descend(node.coord)
    kind = type(node)
    if kind is c_ast.Assignment:
        _assignment(cx, node, wanted=False)
    elif kind is c_ast.UnaryOp and node.op in _STEPS:
        _step(cx, node, wanted=False)
    elif kind is c_ast.FuncCall:
        values.discard(cx, calls.call(cx, node, wanted=False), node.coord)
    elif kind is c_ast.ExprList:
        for part in node.exprs:
            effect(cx, part)
    elif kind is c_ast.TernaryOp or (kind is c_ast.BinaryOp and conditions.is_logical(node)):
        conditions.for_effect(cx, node)
    elif kind is nodes.StatementExpression:
        statements.statement(cx, node.block)
    else:
        values.discard(cx, operand(cx, node), node.coord)
    cx.ascend()


def unevaluated(cx: Context, node: Node) -> Operand:
    """For its type alone."""
    outer = cx.divert()
    result = _apart(cx, node)
    cx.collect(outer)
    return result


def _apart(cx: Context, node: Node) -> Operand:
    """An operand that need not be constant, and whose labels the function does not get."""
    wants_constant, cx.wants_constant = cx.wants_constant, False
    flow = cx.flow
    cx.flow = replace(flow, labels={}, jumps=[])
    result = operand(cx, node)
    cx.wants_constant, cx.flow = wants_constant, flow
    return result


def type_of(cx: Context, node: Node, evaluated_if: Callable[[CType], bool] = lambda _: False) -> CType:
    """Of a type name or an expression. Some operators evaluate that if its type has a variable length."""
    outer = cx.divert()
    is_name = isinstance(node, c_ast.Typename)
    type = declarators.type_name(cx, node) if is_name else values.type_of(_apart(cx, node))
    effects = cx.collect(outer)
    if evaluated_if(type):
        cx.out += effects
    return type


def constant_integer(cx: Context, node: Node) -> ir.IntConst:
    outer = cx.divert()
    wants_constant, cx.wants_constant = cx.wants_constant, True
    result = folding.evaluate(value(cx, node).expr)
    cx.wants_constant = wants_constant
    if cx.collect(outer) or not isinstance(result, ir.IntConst):
        raise ItemError(node.coord, "this must be an integer that is known at compile time")
    return result


def _identifier(cx: Context, node: Node) -> Operand:
    entity = cx.find(node.name, node.coord) or prototypes.builtin(cx, node.name, node.coord)
    if isinstance(entity, (Variable, Symbol)):
        return values.place_of(cx, entity, node.coord)
    if isinstance(entity, Enumerator):
        return values.integer(entity.type, entity.value)
    if node.name in _FUNCTION_NAMES:
        return constants.function_name(cx, node.coord)
    raise ItemError(node.coord, f"'{node.name}' is not declared; declare it, or include its header")


def _subscript(cx: Context, node: Node) -> Place:
    array = operand(cx, node.name)
    base, index = values.value(cx, array, node.name.coord), value(cx, node.subscript)
    pointer = arithmetic.binary(cx, "+", base, index, node.coord, (node.name.coord, node.subscript.coord))
    place = values.pointed_at(pointer, node.coord)
    if isinstance(array, Place) and isinstance(array.type, Array):
        # An array in a packed struct is less aligned than its elements' type says.
        place.align = min(place.align, array.align)
    return place


def _member(cx: Context, node: Node) -> Place:
    record = operand(cx, node.name)
    if node.type == "->":
        record = values.pointed_at(values.value(cx, record, node.name.coord), node.name.coord)
    name = node.field.name
    if not isinstance(record, Place) or not isinstance(record.type, Struct):
        raise ItemError(
            node.coord, f"'{values.type_of(record)}' is not a struct or union, so it has no '{name}'"
        )
    values.require_complete(cx, record.type, node.name.coord)
    path = record.type.record.paths.get(name)
    if path is None:
        raise ItemError(node.field.coord, f"'{record.type}' has no member named '{name}'")
    for position in path:
        record = values.member_of(cx, record, position, node.coord)
    return record


def _unary(cx: Context, node: Node) -> Operand:
    op = node.op
    if op in _STEPS:
        return _step(cx, node, wanted=True)
    if op == "*":
        return values.pointed_at(value(cx, node.expr), node.coord)
    if op == "&":
        place = operand(cx, node.expr)
        if not isinstance(place, Place):
            raise ItemError(node.coord, "'&' needs an object or a function")
        return Value(cx.basics.pointer(place.type), values.address(place))
    if op == "!":
        return conditions.logical(cx, node)
    if op == "sizeof":
        type = type_of(cx, node.expr, evaluated_if=lambda type: type.variable_size)
        values.require_complete(cx, type, node.expr.coord)
        return Value(cx.basics.size, values.cast(cx.basics.size.ir, values.size_of(cx, type)))
    if op in ("_Alignof", "__alignof__"):
        return values.integer(cx.basics.size, alignment_of(cx, node.expr))
    return arithmetic.unary(cx, op, value(cx, node.expr), node.coord)


def alignment_of(cx: Context, node: Node) -> int:
    entity = cx.find(node.name, node.coord) if isinstance(node, c_ast.ID) else None
    if isinstance(entity, Symbol):
        return max(entity.align, entity.type.align)
    if isinstance(entity, Variable) and isinstance(entity.storage, ir.Local):
        return entity.storage.align
    if isinstance(node, c_ast.StructRef) and isinstance(member := unevaluated(cx, node), Place):
        return member.align
    type = type_of(cx, node)
    if isinstance(type, Struct):
        values.require_complete(cx, type, node.coord)
    return type.align


def _binary(cx: Context, node: Node) -> Value:
    if node.op in ("&&", "||"):
        return conditions.logical(cx, node)
    left, right = value(cx, node.left), value(cx, node.right)
    return arithmetic.binary(cx, node.op, left, right, node.coord, (node.left.coord, node.right.coord))


def modifiable(cx: Context, node: Node) -> Place:
    place = operand(cx, node)
    if not isinstance(place, Place) or isinstance(place.type, (Array, Function, Void)):
        raise ItemError(node.coord, "this cannot be assigned to")
    if place.type.const:
        raise ItemError(node.coord, "this is 'const', so it cannot be assigned to")
    return place


def _assignment(cx: Context, node: Node, wanted: bool = True) -> Operand:
    place = modifiable(cx, node.lvalue)
    where = node.rvalue.coord
    if isinstance(place.type, Struct) and node.op == "=":
        source = operand(cx, node.rvalue)
        if wanted:
            place.location = cx.save(values.address(place))
        values.copy(cx, place, source)
        return place
    new = value(cx, node.rvalue)
    if node.op != "=":
        old = values.value(cx, place, place.where)
        new = arithmetic.binary(cx, node.op[:-1], old, new, node.coord, (place.where, where))
        where = node.coord
    return values.store(cx, place, values.convert(cx, new, place.type, where), wanted)


def _step(cx: Context, node: Node, wanted: bool) -> Value:
    """`++` and `--`."""
    place = modifiable(cx, node.expr)
    old = before = values.value(cx, place, place.where)
    postfix = wanted and node.op[0] == "p"
    if postfix:
        before = Value(old.type, cx.save(old.expr))
        old = old if isinstance(place.location, Temp) else before
    one = values.integer(cx.basics.integer, 1)
    new = arithmetic.binary(cx, node.op[-1], old, one, node.coord, (node.coord, node.coord))
    if isinstance(new.expr, ir.Element):
        new.expr.index_site = NO_SITE
    after = values.store(cx, place, values.convert(cx, new, place.type, node.coord), wanted and not postfix)
    return before if postfix else after


def _cast(cx: Context, node: Node) -> Operand:
    type = declarators.type_name(cx, node.to_type)
    if isinstance(type, Void):
        effect(cx, node.expr)
        return None
    if isinstance(type, Struct):
        return record_copy(cx, type, operand(cx, node.expr), node.coord)
    return values.convert(cx, value(cx, node.expr), type, node.coord)


def record_copy(cx: Context, type: Struct, source: Operand, where: Range) -> Place:
    """A new object that holds `source`. In GNU C a union can be made from any of its members."""
    copy = target = values.scratch(cx, type, where)
    given = values.decayed_type(cx, values.type_of(source))
    if type.ir.is_union and given.ir is not type.ir:
        for position, member in enumerate(type.record.members):
            if same_type(member.type.unqualified(), given):
                target = values.member_of(cx, copy, position, where)
                break
    values.assign(cx, target, source, where, initial=True)
    return copy


def _comma(cx: Context, node: Node) -> Operand:
    for part in node.exprs[:-1]:
        effect(cx, part)
    last = operand(cx, node.exprs[-1])
    if isinstance(last, Place) and not isinstance(last.type, (Struct, Void)):
        return values.value(cx, last, node.exprs[-1].coord)
    return last


def _generic(cx: Context, node: Node) -> Operand:
    type = values.decayed_type(cx, type_of(cx, node.expr))
    chosen = None
    for association in node.associations:
        if association.type is None:
            chosen = chosen or association
        elif same_type(declarators.type_name(cx, association.type), type):
            return operand(cx, association.expr)
    if chosen is None:
        raise ItemError(node.coord, f"this '_Generic' has no case for '{type}'; add one, or a default")
    return operand(cx, chosen.expr)


def integer_value(cx: Context, node: Node) -> Value:
    result = values.promote(cx, value(cx, node))
    if not isinstance(result.type, Integer):
        raise ItemError(node.coord, f"this needs an integer, but has '{result.type}'")
    return result


# The modules import each other, so their functions are looked up when called.
_LOWERINGS: dict[type, Callable[[Context, Node], Operand]] = {
    c_ast.ID: _identifier,
    c_ast.Constant: constants.constant,
    nodes.Strings: constants.string,
    c_ast.ArrayRef: _subscript,
    c_ast.StructRef: _member,
    c_ast.UnaryOp: _unary,
    c_ast.BinaryOp: _binary,
    c_ast.Assignment: _assignment,
    c_ast.Cast: _cast,
    c_ast.ExprList: _comma,
    c_ast.GenericSelection: _generic,
    c_ast.TernaryOp: lambda cx, node: conditions.conditional(cx, node),
    c_ast.FuncCall: lambda cx, node: calls.call(cx, node, wanted=True),
    c_ast.CompoundLiteral: lambda cx, node: declarations.compound_literal(cx, node),
    nodes.StatementExpression: lambda cx, node: statements.statement_expression(cx, node),
    nodes.LabelAddress: lambda cx, node: jumps.label_address(cx, node),
}
