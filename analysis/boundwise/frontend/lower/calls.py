"""Lowers calls, and the assertions and assumptions that look like calls."""

from __future__ import annotations

from pycparser import c_ast

from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.lower import builtins, conditions, constant_calls, expressions, prototypes, values
from boundwise.frontend.lower.context import Context, read
from boundwise.frontend.lower.entities import Operand, Value
from boundwise.frontend.lower.types import Function, Pointer, Struct
from boundwise.frontend.syntax.nodes import Node
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import Expr

ASSERTIONS = frozenset(
    {"__builtin_boundwise_assert", "assert", "boundwise_assert", "verasco_assert", "__VERIFIER_assert"}
)
ASSUMPTIONS = frozenset(
    {"__builtin_assume", "assume", "boundwise_assume", "verasco_assume", "__VERIFIER_assume"}
)


def call(cx: Context, node: Node, wanted: bool) -> Operand:
    if isinstance(node.name, c_ast.ID):
        name, where = node.name.name, node.name.coord
        if _states_fact(cx, name, node):
            condition = conditions.integer_of(cx, conditions.test(cx, node.args[0]))
            site = cx.site(node.args[0].coord)
            cx.emit(ir.Assert(condition, site) if name in ASSERTIONS else ir.Assume(condition))
            return None
        lowering = builtins.find(name) if name.startswith("__") else None
        if lowering is not None:
            return lowering(cx, node)
        if cx.find(name, where) is None:
            cx.frames[-1].names[name] = prototypes.implicit(cx, name, where)
    callee = expressions.value(cx, node.name)
    arguments = pass_arguments(cx, callee, node.args, node.coord)
    folded = constant_calls.fold(cx, callee, [expr for expr, _ in arguments]) if cx.wants_constant else None
    return folded or emit_call(cx, callee, arguments, node.coord, wanted)


def _states_fact(cx: Context, name: str, node: Node) -> bool:
    if (name not in ASSERTIONS and name not in ASSUMPTIONS) or len(node.args) != 1:
        return False
    entity = cx.find(name, node.coord)
    if entity is not None and (name == "assume" or not isinstance(entity.type, Function)):
        return False
    return not cx.outside.program_defines(name)


def _signature(callee: Value, where: Range) -> Function:
    if not (isinstance(callee.type, Pointer) and isinstance(callee.type.target, Function)):
        raise ItemError(where, f"'{callee.type}' is not a function, so it cannot be called")
    return callee.type.target


def pass_arguments(cx: Context, callee: Value, nodes: list[Node], where: Range) -> list[tuple[Expr, Range]]:
    arguments = []
    for position, argument in enumerate(nodes):
        operand = expressions.operand(cx, argument)
        arguments.append(pass_argument(cx, _signature(callee, where), position, operand, argument.coord))
    return arguments


def pass_argument(
    cx: Context, signature: Function, position: int, operand: Operand, where: Range
) -> tuple[Expr, Range]:
    parameters = signature.parameters or []
    if position < len(parameters):
        type = parameters[position]
    elif operand is None or isinstance(operand.type, Struct):
        type = values.type_of(operand)
    else:
        operand = values.value(cx, operand, where)
        type = values.argument_type(cx, operand.type)
    if isinstance(type, Struct):
        return values.address(expressions.record_copy(cx, type, operand, where)), where
    return values.convert(cx, values.value(cx, operand, where), type, where).expr, where


def emit_call(
    cx: Context, callee: Value, arguments: list[tuple[Expr, Range]], where: Range, wanted: bool = True
) -> Operand:
    signature = _signature(callee, where)
    type, expected = signature.result, len(signature.ir.parameters)
    open_ended = signature.ir.variadic or not signature.ir.prototyped
    if len(arguments) < expected or (len(arguments) > expected and not open_ended):
        least = "at least " if open_ended else ""
        raise ItemError(
            where, f"this function takes {least}{expected} argument(s), but is given {len(arguments)}"
        )
    temp = None
    result: Operand = None
    if isinstance(type, Struct):
        result = values.scratch(cx, type, where)
        arguments = [(values.address(result), where), *arguments]
    elif wanted and isinstance(type, values.SCALARS):
        temp = cx.temp(type.ir)
        result = Value(type, read(temp))
    exprs, sites = [expr for expr, _ in arguments], [cx.site(range) for _, range in arguments]
    cx.emit(ir.Call(temp, callee.expr, exprs, signature.ir, cx.site(where), sites))
    return result
