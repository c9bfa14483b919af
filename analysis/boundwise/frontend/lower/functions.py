"""Lowers a function definition: its parameters, its body, and what it returns."""

from __future__ import annotations

from typing import NamedTuple

from pycparser import c_ast

from boundwise.frontend.errors import ItemError
from boundwise.frontend.lower import declarations, declarators, jumps, statements, values
from boundwise.frontend.lower.context import Context, read
from boundwise.frontend.lower.entities import Symbol, Value, Variable
from boundwise.frontend.lower.types import CType, Function, Integer, Struct
from boundwise.frontend.syntax.nodes import Node
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import Stmt, Temp
from boundwise.ir.spelling import compatible


class Definition(NamedTuple):
    """An old-style definition has the `type` of the prototype that its callers must meet."""

    type: Function
    parameters: list[Temp]
    body: list[Stmt]


def function(cx: Context, node: Node, symbol: Symbol) -> Definition:
    type = symbol.type
    assert isinstance(type, Function)
    cx.function = symbol.label
    cx.flow.result = type.result
    parameters = []
    if isinstance(type.result, Struct):
        values.require_complete(cx, type.result, node.coord)
        cx.flow.result_pointer = Temp("%result", cx.basics.pointer(type.result).ir)
        parameters.append(cx.flow.result_pointer)
    passed = _parameters(cx, node, type, parameters)
    for item in node.body.block_items or ():
        statements.statement(cx, item)
    if not (cx.out and isinstance(cx.out[-1], ir.Return)):
        jumps.run_cleanups(cx, cx.flow.cleanups)
    jumps.resolve(cx, node.coord)
    variables = cx.frames[-1].variables
    body: list[Stmt] = [ir.Scope(variables, cx.out)] if variables else cx.out
    if not (body and isinstance(body[-1], ir.Return)):
        result = type.result
        is_main = symbol.name == "main" and isinstance(result, Integer)
        body.append(ir.Return(ir.IntConst(result.ir, 0) if is_main and isinstance(result, Integer) else None))
    if passed or type.parameters is not None:
        type = Function(type.result, passed, type.ir.variadic)
    return Definition(type, parameters, body)


def _parameters(cx: Context, node: Node, type: Function, temps: list[Temp]) -> list[CType]:
    """Declares the parameters, adds their temps to `temps`, and returns the types in which they arrive."""
    written = node.decl.type.args.params if node.decl.type.args else []
    written = [parameter for parameter in written if not isinstance(parameter, c_ast.EllipsisParam)]
    if not (written and isinstance(written[0], c_ast.ID)):
        if node.param_decls:
            raise ItemError(node.param_decls[0].coord, "expected '{' before this declaration")
        passed = (type.parameters or []) if written else []
        for parameter, arriving in zip(written, passed, strict=False):
            temps.append(_receive(cx, parameter, declarators.parameter_type(cx, parameter), arriving))
        return passed
    positions = {parameter.name: position for position, parameter in enumerate(written)}
    declared = {declaration.name: declaration for declaration in node.param_decls}
    prototype = type.parameters if type.parameters and len(type.parameters) == len(written) else None
    received = {}
    # Those that are `int` by default come first: the lengths of the others may mention them.
    for parameter in [*(each for each in written if each.name not in declared), *node.param_decls]:
        if parameter.name not in positions:
            raise ItemError(parameter.coord, f"'{parameter.name}' is not among the parameters")
        own = (
            cx.basics.integer
            if isinstance(parameter, c_ast.ID)
            else declarators.parameter_type(cx, parameter)
        )
        arriving = prototype[positions[parameter.name]] if prototype else values.argument_type(cx, own)
        received[parameter.name] = arriving, _receive(cx, parameter, own, arriving)
    temps += [received[parameter.name][1] for parameter in written]
    return [received[parameter.name][0] for parameter in written]


def _receive(cx: Context, node: Node, type: CType, arriving: CType) -> Temp:
    name = node.name or ""
    values.require_complete(cx, type, node.coord)
    if isinstance(type, Struct):
        temp = Temp(cx.unique(name or "%unnamed"), cx.basics.pointer(type.unqualified()).ir, name)
    elif not isinstance(arriving, values.SCALARS):
        raise ItemError(node.coord, f"'{name}' is '{type}' here, but '{arriving}' in an earlier declaration")
    elif name in cx.addressed or type.volatile or not compatible(type.ir, arriving.ir):
        temp = Temp(cx.unique(name + ".in"), arriving.ir, name)
        variable = declarations.new_variable(cx, name, type)
        declarations.bind(cx, node, variable)
        values.assign(
            cx, values.place_of(cx, variable, node.coord), Value(arriving, read(temp)), node.coord, True
        )
        return temp
    else:
        temp = Temp(cx.unique(name or "%unnamed"), arriving.ir, name)
    if name:
        declarations.bind(cx, node, Variable(type, temp))
    return temp
