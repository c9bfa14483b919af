"""Prints the IR for people to read."""

from __future__ import annotations

from boundwise.ir import nodes as ir
from boundwise.ir.nodes import Expr, Stmt
from boundwise.ir.program import Function, Global, Program
from boundwise.ir.spelling import spell_type
from boundwise.ir.types import Bits
from boundwise.ir.walk import bodies_of

_INDENT = "  "


def print_program(program: Program) -> str:
    """Objects, then declared functions, then definitions. Literals show where they are used."""
    functions = list(program.functions.values())
    head = [_global(each) for each in program.globals.values() if each.text is None]
    head += [print_function(each) for each in functions if each.code is None]
    sections = ["\n".join(head)] if head else []
    sections += [print_function(each) for each in functions if each.code is not None]
    return "\n\n".join(sections) + "\n" if sections else ""


def _global(variable: Global) -> str:
    words = ("" if variable.exported else "static ") + ("readonly " if variable.readonly else "")
    head = words + spell_type(variable.type, variable.name)
    if variable.initial is None:
        return f"{head} = unknown"
    parts = [f"{offset}{_bits(bits)}: {print_expression(value)}" for offset, value, bits in variable.initial]
    return f"{head} = {{{', '.join(parts)}}}"


def print_function(function: Function) -> str:
    words = [*(() if function.exported else ("static",)), *sorted(function.attributes)]
    head = " ".join([*words, spell_type(function.type, function.name)])
    if function.code is None:
        return head + (f" broken: {function.broken.message}" if function.broken else "")
    lines = [head + " {"]
    if function.code.parameters:
        lines.append(f"{_INDENT}parameters {_variables(list(function.code.parameters))}")
    _print_body(function.code.body, _INDENT, lines)
    return "\n".join([*lines, "}"])


def _print_body(body: list[Stmt], indent: str, lines: list[str]) -> None:
    for stmt in body:
        if isinstance(stmt, ir.Step):
            continue
        bodies = bodies_of(stmt)
        lines.append(indent + _statement(stmt) + (" {" if bodies else ""))
        for position, inner in enumerate(bodies):
            if position and inner:
                lines.append(indent + "} else {")
            _print_body(inner, indent + _INDENT, lines)
        if bodies:
            lines.append(indent + "}")


def _variables(variables: list[ir.Temp | ir.Local]) -> str:
    return ", ".join(
        ("memory " if isinstance(each, ir.Local) else "") + spell_type(each.type, each.name)
        for each in variables
    )


def _bits(bits: Bits | None) -> str:
    return "" if bits is None else f" bits {bits.shift}+{bits.width}"


def _access(node: ir.Load | ir.Store) -> str:
    return f"{'volatile ' if node.volatile else ''}[{print_expression(node.address)}{_bits(node.bits)}]"


def _list(exprs: list[Expr]) -> str:
    return ", ".join(print_expression(expr) for expr in exprs)


def _statement(stmt: Stmt) -> str:
    """Without the statements inside it."""
    show = print_expression
    match stmt:
        case ir.Assign():
            return f"{stmt.temp.name} = {show(stmt.value)}"
        case ir.Store():
            return f"{_access(stmt)} = {show(stmt.value)}"
        case ir.Copy():
            source = f"{'volatile ' if stmt.volatile else ''}[{show(stmt.source)}]"
            return f"[{show(stmt.target)}] = copy {spell_type(stmt.type)} {source}"
        case ir.Call():
            callee = (
                stmt.callee.name if isinstance(stmt.callee, ir.FunctionAddress) else _operand(stmt.callee)
            )
            return f"{stmt.result.name + ' = ' if stmt.result else ''}call {callee}({_list(stmt.arguments)})"
        case ir.Clear():
            return f"clear {stmt.local.name}"
        case ir.Evaluate():
            return f"evaluate {show(stmt.value)}"
        case ir.Clobber():
            return f"clobber({_list(stmt.pointers)})"
        case ir.Assert() | ir.Assume() | ir.If():
            return f"{type(stmt).__name__.lower()} {show(stmt.condition)}"
        case ir.Declare():
            return f"declare {stmt.variable.name}"
        case ir.Allocate():
            return f"allocate {stmt.local.name}, {show(stmt.size)}"
        case ir.Scope():
            return f"scope {_variables(stmt.variables)}".rstrip()
        case ir.Loop():
            return "loop" if stmt.unroll is None else f"loop unroll {stmt.unroll}"
        case ir.Block() | ir.Exit() | ir.Goto():
            return f"{type(stmt).__name__.lower()} {stmt.label}"
        case ir.Label():
            return f"{stmt.name}:"
        case ir.Switch():
            cases = [
                f"{low if low == high else f'{low}...{high}'} -> {label}" for low, high, label in stmt.cases
            ]
            return f"switch {show(stmt.value)}: {', '.join([*cases, f'else -> {stmt.default}'])}"
        case ir.Return():
            return "return" if stmt.value is None else f"return {show(stmt.value)}"
        case ir.Step():
            return "step"


def _operand(expr: Expr) -> str:
    text = print_expression(expr)
    return f"({text})" if isinstance(expr, (ir.Binary, ir.Compare, ir.Select, ir.Negate)) else text


def print_expression(expr: Expr) -> str:
    """A signed operator that wraps has a `%` after it. `[p]` is the memory at `p`."""
    match expr:
        case ir.IntConst():
            return str(expr.value)
        case ir.FloatConst():
            return ("" if expr.exact else "~") + repr(expr.value)
        case ir.Null():
            return "null"
        case ir.Unknown():
            return f"unknown({spell_type(expr.type)})"
        case ir.Read():
            return expr.temp.name
        case ir.LocalAddress():
            return "&" + expr.local.name
        case ir.GlobalAddress() | ir.FunctionAddress():
            return "&" + expr.name
        case ir.Load():
            return f"{spell_type(expr.type)} {_access(expr)}"
        case ir.Negate():
            return f"-{_wrapping(expr)}{_operand(expr.operand)}"
        case ir.Binary():
            return f"{_operand(expr.left)} {expr.op.value}{_wrapping(expr)} {_operand(expr.right)}"
        case ir.Compare():
            return f"{_operand(expr.left)} {expr.relation.value} {_operand(expr.right)}"
        case ir.Select():
            return f"{_operand(expr.condition)} ? {_operand(expr.then)} : {_operand(expr.otherwise)}"
        case ir.Convert():
            return f"({spell_type(expr.type)}){_operand(expr.operand)}"
        case ir.Member():
            return f"member({print_expression(expr.base)}, {expr.field.name or expr.field.offset})"
        case ir.Element():
            return f"element{'_back' if expr.backward else ''}({_list([expr.base, expr.index, expr.stride])})"
        case ir.Narrow():
            return f"{'row' if expr.row else 'narrow'}({_list([expr.base, expr.size])})"
        case ir.Difference():
            return f"difference({_list([expr.left, expr.right, expr.stride])})"


def _wrapping(expr: ir.Negate | ir.Binary) -> str:
    return "%" if expr.wraps and getattr(expr.type, "signed", False) else ""
