"""What a function's code mentions, whatever the rest of the program is."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from boundwise.interpreter.flatten import without_widening
from boundwise.interpreter.wording import text_of
from boundwise.ir import nodes as ir
from boundwise.ir.program import Code
from boundwise.ir.types import FloatType, FunctionType, IntType, PointerType, Type, VoidType
from boundwise.ir.walk import all_expressions, all_statements, expressions_of, root_of, unconverted
from boundwise.memory.state import GLOBAL


def uncast(expr: ir.Expr) -> ir.Expr:
    while isinstance(expr, ir.Convert) and isinstance(expr.operand.type, PointerType):
        expr = expr.operand
    return expr


def fetches_argument(call: ir.Call | ir.Clobber) -> bool:
    callee = call.callee if isinstance(call, ir.Call) else None
    return isinstance(callee, ir.FunctionAddress) and callee.name == "__builtin_va_arg"


ELEMENT = "[]"
"""Stands where a field's name would, for an element of an array."""


def _name_of(expr: ir.Expr) -> str:
    """The temp or the field that is read."""
    if isinstance(expr, ir.Load):
        return expr.address.field.name if isinstance(expr.address, ir.Member) else ELEMENT
    return expr.temp.name if isinstance(expr, ir.Read) else ""


def _variable_at(address: ir.Expr) -> str:
    if isinstance(address, ir.Member):
        return address.field.name
    return GLOBAL + address.name if isinstance(address, ir.GlobalAddress) else ""


def _tested_variable(condition: ir.Expr) -> str:
    """The field or global that is switched on, or tested for being equal to a constant."""
    condition = without_widening(condition)
    if isinstance(condition, ir.Compare) and isinstance(condition.right, ir.IntConst):
        return (
            _tested_variable(condition.left) if condition.relation in (ir.Relation.EQ, ir.Relation.NE) else ""
        )
    condition = unconverted(condition)
    return _variable_at(condition.address) if isinstance(condition, ir.Load) else ""


def _is_constant(value: ir.Expr) -> bool:
    value = unconverted(value)
    if isinstance(value, ir.Select):
        return _is_constant(value.then) and _is_constant(value.otherwise)
    return isinstance(value, ir.IntConst)


def _follow_pointer(code: Code, start: str, is_slot: bool) -> list[tuple[str, int]] | None:
    holders: set[str] = set() if is_slot else {start}

    def carries(expr: ir.Expr) -> bool:
        if isinstance(expr, ir.Convert):
            return carries(expr.operand)
        if isinstance(expr, ir.Select):
            return carries(expr.then) or carries(expr.otherwise)
        if isinstance(expr, ir.Load):
            return is_slot and isinstance(expr.address, ir.Read) and expr.address.temp.name == start
        return isinstance(expr, ir.Read) and expr.temp.name in holders

    statements = list(all_statements(code.body))
    copies = [stmt for stmt in statements if isinstance(stmt, ir.Assign)]
    while fresh := {stmt.temp.name for stmt in copies if carries(stmt.value)} - holders:
        holders |= fresh
    passed: list[tuple[str, int]] = []
    for stmt in statements:
        operands = expressions_of(stmt)
        if isinstance(stmt, ir.Call):
            for index, argument in enumerate(stmt.arguments):
                if carries(argument):
                    if not isinstance(stmt.callee, ir.FunctionAddress):
                        return None
                    passed.append((stmt.callee.name, index))
        elif isinstance(stmt, ir.Store):
            if carries(stmt.value):
                return None
        elif isinstance(stmt, ir.Return | ir.If | ir.Switch) and any(map(carries, operands)):
            return None
        for operand in operands:
            for expr in all_expressions(operand):
                if (
                    isinstance(expr, ir.Compare)
                    and expr.relation in (ir.Relation.EQ, ir.Relation.NE)
                    and (carries(expr.left) or carries(expr.right))
                ):
                    return None
    return passed


def may_be_tested(facts: Mapping[str, Facts], function: str, slots: list[ir.Temp]) -> bool:
    """Whether a pointer that is loaded from one of the slots may come to be compared with null."""
    pending = [(function, slot.name, True) for slot in slots]
    for name, temp, is_slot in pending:
        passed = facts[name].passed_on(temp, is_slot)
        if passed is None:
            return True
        for callee, index in passed:
            if callee in facts:
                parameters = facts[callee].code.parameters
                if index >= len(parameters):
                    return True
                if (callee, parameters[index].name, False) not in pending:
                    pending.append((callee, parameters[index].name, False))
    return False


def _measures(expr: ir.Expr) -> bool:
    if isinstance(expr, ir.Compare) and isinstance(expr.left.type, PointerType):
        return expr.relation not in (ir.Relation.EQ, ir.Relation.NE)
    return isinstance(expr, ir.Difference)


class Facts:
    """`globals` are mentioned, and those `exposed` are mentioned otherwise than just to read them.

    `taken` are the functions that are mentioned otherwise than to call them. `casts` gives the type
    to which each `void *` parameter is first cast. `jump_buffers` are the variables given to `setjmp`
    and `longjmp`, with "" for any other buffer. Pointer temps and fields may be `compared` with
    others, and `followed`. The code `multiplies` if an index holds a product of variables. Fields and globals
    may be `tested` for a constant, and get a `computed` value.
    `views` are all the types of objects to which a `void *` temp is cast.
    `conversions` are those between pointers and integers.
    `aims` pairs a global with one whose address it gets.
    """

    def __init__(self, code: Code) -> None:
        self.code = code
        self.calls: list[ir.Call] = []
        self.calls_at: dict[int, list[ir.Call]] = {}
        self.argument_starts = 0
        self.globals: dict[str, None] = {}
        self.exposed: set[str] = set()
        self.taken: dict[str, None] = {}
        self.fields: set[str] = set()
        self.null_tested: set[str] = set()
        self.null_tested_fields: set[str] = set()
        self.casts: dict[str, Type] = {}
        self.views: dict[str, list[Type]] = {}
        self.truncates = False
        self.clobbers = False
        self.jump_buffers: set[str] = set()
        self.multiplies = False
        self.tested: set[str] = set()
        self.computed: set[str] = {""}
        self.conversions: list[ir.Convert] = []
        self.aims: list[tuple[str, str]] = []
        self.compared: set[str] = set()
        self.followed: set[str] = set()
        self._measures = False
        self._fixed = {temp.name for temp in code.parameters}
        self._sources: dict[str, set[str]] = {}
        self._passed_on: dict[str, list[tuple[str, int]] | None] = {}
        for stmt in all_statements(code.body):
            if isinstance(stmt, ir.Assign) and isinstance(uncast(stmt.value), ir.Load):
                self._sources.setdefault(stmt.temp.name, set()).add(_name_of(uncast(stmt.value)))
            elif isinstance(stmt, ir.Store):
                self.followed.add(_name_of(root_of(stmt.address)))
                holder, target = root_of(stmt.address), root_of(stmt.value)
                if isinstance(holder, ir.GlobalAddress) and isinstance(target, ir.GlobalAddress):
                    self.aims.append((holder.name, target.name))
                if not _is_constant(stmt.value):
                    self.computed.add(_variable_at(stmt.address))
            elif isinstance(stmt, ir.If | ir.Switch):
                self.tested.add(_tested_variable(expressions_of(stmt)[0]))
        for stmt in all_statements(code.body):
            operands = expressions_of(stmt)
            read: set[ir.Expr] = set()
            if isinstance(stmt, ir.Call):
                self.calls.append(stmt)
                self.calls_at.setdefault(stmt.site, []).append(stmt)
                if isinstance(stmt.callee, ir.FunctionAddress):
                    operands = stmt.arguments
                    self.argument_starts += stmt.callee.name == "__builtin_va_start"
                    if stmt.callee.name.startswith(("mem", "str")):
                        self.followed.update([_name_of(root_of(each)) for each in operands])
                    if stmt.callee.name.endswith(("setjmp", "longjmp")) and operands:
                        buffer = root_of(operands[0])
                        self.jump_buffers.add(buffer.name if isinstance(buffer, ir.GlobalAddress) else "")
                        read.add(buffer)
            elif isinstance(stmt, ir.Assign):
                self._fixed.discard(stmt.temp.name)
            self.clobbers = self.clobbers or isinstance(stmt, ir.Clobber)
            for operand in operands:
                for expr in all_expressions(operand):
                    self._note(expr, read, code)

    def passed_on(self, temp: str, is_slot: bool) -> list[tuple[str, int]] | None:
        """The functions that get the pointer which the temp holds, or as a slot points at, with its position.

        None if it is tested for equality here, or goes where it is not followed.
        """
        if temp not in self._passed_on:
            self._passed_on[temp] = _follow_pointer(self.code, temp, is_slot)
        return self._passed_on[temp]

    def only_tells_apart(self) -> bool:
        """Whether the code compares pointers only as in `if (a == b) return`, which makes neither an end."""
        return not self.compared or (self.compared <= self._fixed and not self._measures)

    def fields_behind(self, value: ir.Expr) -> Iterable[str]:
        """The fields that the value may have been read from."""
        return self._sources.get(_name_of(value), ()) if isinstance(value, ir.Read) else [_name_of(value)]

    def _note(self, expr: ir.Expr, read: set[ir.Expr], code: Code) -> None:
        self._measures = self._measures or _measures(expr)
        if isinstance(expr, ir.Select):
            self.tested.update(map(_tested_variable, (expr.condition, expr.then, expr.otherwise)))
        elif isinstance(expr, ir.Load):
            read.add(root_of(expr.address))
            self.followed.add(_name_of(root_of(expr.address)))
        elif isinstance(expr, ir.GlobalAddress):
            self.globals[expr.name] = None
            if expr not in read:
                self.exposed.add(expr.name)
        elif isinstance(expr, ir.FunctionAddress):
            self.taken[expr.name] = None
        elif isinstance(expr, ir.Member):
            self.fields.add(expr.field.name)
        elif isinstance(expr, ir.Compare) and ir.Null in (type(expr.left), type(expr.right)):
            tested = uncast(expr.left if isinstance(expr.right, ir.Null) else expr.right)
            self.null_tested.add(text_of(tested, code.texts))
            self.null_tested_fields.update(self.fields_behind(tested))
        elif isinstance(expr, ir.Compare | ir.Difference) and isinstance(expr.left.type, PointerType):
            self.compared.update(map(_name_of, (uncast(expr.left), uncast(expr.right))))
        elif isinstance(expr, ir.Element):
            products = [
                each
                for each in all_expressions(expr.index)
                if isinstance(each, ir.Binary) and each.op is ir.Op.MUL
            ]
            self.multiplies |= any(
                not isinstance(each.left, ir.IntConst) and not isinstance(each.right, ir.IntConst)
                for each in products
            )
            self.multiplies |= not isinstance(expr.stride, ir.IntConst)
        elif isinstance(expr, ir.Convert):
            source = expr.operand.type
            if isinstance(source, PointerType) != isinstance(expr.type, PointerType):
                self.conversions.append(expr)
            self.truncates = self.truncates or (
                isinstance(source, FloatType) and isinstance(expr.type, IntType)
            )
            from_void = isinstance(source, PointerType) and isinstance(source.target, VoidType)
            if from_void and isinstance(expr.operand, ir.Read) and isinstance(expr.type, PointerType):
                name, target = expr.operand.temp.name, expr.type.target
                self.casts.setdefault(name, target)
                if not isinstance(target, VoidType | FunctionType):
                    self.views.setdefault(name, []).append(target)
