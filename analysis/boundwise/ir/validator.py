"""Checks that a program keeps the rules that the IR's nodes state: types, scopes, labels and sites."""

from __future__ import annotations

from boundwise.ir import nodes as ir
from boundwise.ir.nodes import NO_SITE, Expr, Op, Stmt
from boundwise.ir.program import Code, Function, Global, Program
from boundwise.ir.spelling import compatible
from boundwise.ir.types import ArrayType, FloatType, FunctionType, IntType, PointerType, RecordType, Type
from boundwise.ir.walk import all_expressions, all_statements, bodies_of, expressions_of

_FLOATING_OPS = (Op.ADD, Op.SUB, Op.MUL, Op.DIV)
_NOT_CONSTANT = (ir.Read, ir.Load, ir.LocalAddress, ir.Unknown)
_SITE_FIELDS = ("site", "index_site", "source_site")


def validate(program: Program) -> list[str]:
    """A line for each rule that is broken; none for a valid program."""
    faults: list[str] = []
    for name, variable in program.globals.items():
        faults += _Checker(program, name).variable(variable)
    for name, function in program.functions.items():
        faults += _Checker(program, name).function(function)
    return faults


def _is_integer(expr: Expr) -> bool:
    return isinstance(expr.type, IntType)


def _is_pointer(expr: Expr) -> bool:
    return isinstance(expr.type, PointerType)


def _passes_as(actual: Type, formal: Type) -> bool:
    """A record travels by its address."""
    if isinstance(formal, RecordType):
        return isinstance(actual, PointerType) and compatible(actual.target, formal)
    return compatible(actual, formal)


def _with_result(type: FunctionType) -> list[Type]:
    return [type.result, *type.parameters] if isinstance(type.result, RecordType) else list(type.parameters)


class _Checker:
    def __init__(self, program: Program, name: str) -> None:
        self._program = program
        self._name = name
        self._faults: list[str] = []
        self._site_count = 0
        self._live: set[ir.Temp | ir.Local] = set()
        self._by_name: dict[str, ir.Temp | ir.Local] = {}
        self._labels: set[str] = set()
        self._blocks: set[str] = set()
        self._open_blocks: set[str] = set()
        self._result: Type | None = None

    def _require(self, holds: object, node: object, rule: str) -> None:
        if not holds:
            self._faults.append(f"{self._name}: {type(node).__name__}: {rule}")

    def variable(self, variable: Global) -> list[str]:
        self._require(variable.name == self._name, variable, "is listed under its name")
        if variable.text is not None:
            self._require(len(variable.text) == variable.type.size, variable, "a literal's text fills it")
        for offset, value, bits in variable.initial or ():
            end = offset + (bits.size if bits else value.type.size)
            self._require(offset >= 0 and end <= variable.type.size, variable, "initial values lie inside")
            for expr in all_expressions(value):
                self._require(not isinstance(expr, _NOT_CONSTANT), expr, "initial values are constant")
                self._expression(expr)
        return self._faults

    def function(self, function: Function) -> list[str]:
        self._require(function.name == self._name, function, "is listed under its name")
        self._require(function.code is None or function.broken is None, function, "has no code if broken")
        if function.code is not None:
            self._require(
                len(function.spans) == len(function.code.texts), function, "has a span for each text"
            )
            self._code(function.code, function.type)
        return self._faults

    def _code(self, code: Code, type: FunctionType) -> None:
        self._site_count, self._result = len(code.texts), type.result
        formals = _with_result(type)
        self._require(
            len(formals) == len(code.parameters)
            and all(map(_passes_as, (p.type for p in code.parameters), formals)),
            code,
            "its parameters match its type",
        )
        self._require(code.body and isinstance(code.body[-1], ir.Return), code, "ends in a Return")
        for stmt in all_statements(code.body):
            if isinstance(stmt, ir.Label):
                self._require(stmt.name not in self._labels, stmt, f"'{stmt.name}' is unique")
                self._labels.add(stmt.name)
        self._live.update(code.parameters)
        self._body(code.body)

    def _body(self, body: list[Stmt]) -> None:
        for stmt in body:
            self._sites(stmt)
            for root in expressions_of(stmt):
                for expr in all_expressions(root):
                    self._expression(expr)
            self._statement(stmt)
            scoped = stmt.variables if isinstance(stmt, ir.Scope) else []
            self._require(self._live.isdisjoint(scoped), stmt, "a variable has one scope")
            self._live.update(scoped)
            if isinstance(stmt, ir.Block):
                self._require(stmt.label not in self._blocks, stmt, f"'{stmt.label}' is unique")
                self._blocks.add(stmt.label)
                self._open_blocks.add(stmt.label)
            for inner in bodies_of(stmt):
                self._body(inner)
            if isinstance(stmt, ir.Block):
                self._open_blocks.discard(stmt.label)
            self._live.difference_update(scoped)

    def _sites(self, node: Expr | Stmt) -> None:
        sites = [getattr(node, name, NO_SITE) for name in _SITE_FIELDS] + getattr(node, "argument_sites", [])
        self._require(all(NO_SITE <= site < self._site_count for site in sites), node, "its sites exist")

    def _use(self, variable: ir.Temp | ir.Local, node: object) -> None:
        made_up = isinstance(variable, ir.Temp) and not variable.label
        self._require(made_up or variable in self._live, node, f"'{variable.name}' is in scope")
        same = self._by_name.setdefault(variable.name, variable) is variable
        self._require(same, node, f"the name '{variable.name}' is unique")

    def _statement(self, stmt: Stmt) -> None:
        require = self._require
        match stmt:
            case ir.Assign():
                self._use(stmt.temp, stmt)
                require(compatible(stmt.temp.type, stmt.value.type), stmt, "the value has the temp's type")
            case ir.Store():
                self._access(stmt, stmt.value.type)
            case ir.Copy():
                require(_is_pointer(stmt.target) and _is_pointer(stmt.source), stmt, "takes two addresses")
                require(isinstance(stmt.type, (RecordType, ArrayType)), stmt, "copies an aggregate")
            case ir.Clear():
                self._use(stmt.local, stmt)
            case ir.Declare():
                self._use(stmt.variable, stmt)
            case ir.Allocate():
                self._use(stmt.local, stmt)
                require(
                    isinstance(stmt.size.type, IntType) and stmt.size.type.signed, stmt, "the size is signed"
                )
            case ir.Call():
                self._call(stmt)
            case ir.Clobber():
                require(all(map(_is_pointer, stmt.pointers)), stmt, "takes pointers")
            case ir.If() | ir.Assert() | ir.Assume():
                require(_is_integer(stmt.condition), stmt, "the condition is an integer")
            case ir.Exit():
                require(stmt.label in self._open_blocks, stmt, f"is inside the block '{stmt.label}'")
            case ir.Goto():
                require(stmt.label in self._labels, stmt, f"the label '{stmt.label}' exists")
            case ir.Switch():
                require(_is_integer(stmt.value), stmt, "the value is an integer")
                targets = {stmt.default, *(label for _, _, label in stmt.cases)}
                require(targets <= self._labels, stmt, "its labels exist")
                bounds = [bound for low, high, _ in sorted(stmt.cases) for bound in (2 * low, 2 * high + 1)]
                require(bounds == sorted(bounds), stmt, "its cases are disjoint ranges")
            case ir.Return() if stmt.value is not None:
                fits = self._result is not None and compatible(stmt.value.type, self._result)
                require(fits, stmt, "the value has the function's result type")

    def _call(self, call: ir.Call) -> None:
        signature = call.signature
        formals, given = _with_result(signature), [argument.type for argument in call.arguments]
        open_ended = signature.variadic or not signature.prototyped
        self._require(_is_pointer(call.callee), call, "the callee is a pointer")
        self._require(len(given) == len(call.argument_sites), call, "each argument has a site")
        counted = len(given) >= len(formals) if open_ended else len(given) == len(formals)
        self._require(
            counted and all(map(_passes_as, given, formals)), call, "the arguments fit the signature"
        )
        if call.result is not None:
            self._use(call.result, call)
            self._require(
                compatible(call.result.type, signature.result), call, "the result fits the signature"
            )

    def _access(self, node: ir.Load | ir.Store, type: Type) -> None:
        self._require(_is_pointer(node.address), node, "the address is a pointer")
        self._require(node.align > 0 and not node.align & (node.align - 1), node, "aligns to a power of two")
        fits = node.bits is None or (isinstance(type, IntType) and 0 < node.bits.width <= 8 * type.size)
        self._require(fits, node, "a bit-field fits its integer type")

    def _expression(self, expr: Expr) -> None:
        require = self._require
        self._sites(expr)
        match expr:
            case ir.IntConst():
                require(expr.type.low <= expr.value <= expr.type.high, expr, "lies in its type")
            case ir.Read():
                self._use(expr.temp, expr)
                require(compatible(expr.type, expr.temp.type), expr, "has the temp's type")
            case ir.LocalAddress():
                self._use(expr.local, expr)
            case ir.GlobalAddress():
                require(expr.name in self._program.globals, expr, f"the object '{expr.name}' exists")
            case ir.FunctionAddress():
                require(expr.name in self._program.functions, expr, f"the function '{expr.name}' exists")
            case ir.Load():
                self._access(expr, expr.type)
            case ir.Negate():
                require(expr.operand.type == expr.type, expr, "the operand has the result's type")
            case ir.Binary():
                right = (
                    _is_integer(expr.right) if expr.op in (Op.SHL, Op.SHR) else expr.right.type == expr.type
                )
                require(expr.left.type == expr.type and right, expr, "the operands have the result's type")
                require(_is_integer(expr) or expr.op in _FLOATING_OPS, expr, "the operator suits the type")
            case ir.Compare():
                pointers = _is_pointer(expr.left) and _is_pointer(expr.right)
                require(pointers or expr.left.type == expr.right.type, expr, "the operands have one type")
            case ir.Select():
                require(_is_integer(expr.condition), expr, "the condition is an integer")
                alike = compatible(expr.then.type, expr.type) and compatible(expr.otherwise.type, expr.type)
                require(alike, expr, "both arms have the result's type")
            case ir.Convert():
                kinds = {type(expr.type), type(expr.operand.type)}
                require(kinds != {PointerType, FloatType}, expr, "is not between a pointer and a float")
                to_bool = isinstance(expr.type, IntType) and expr.type.high == 1
                require(
                    not to_bool or isinstance(expr.operand, ir.Compare), expr, "makes _Bool from a Compare"
                )
            case ir.Member():
                require(_is_pointer(expr.base) and expr.field in expr.record.fields, expr, "names a field")
            case ir.Element():
                numbers = _is_integer(expr.index) and _is_integer(expr.stride)
                require(_is_pointer(expr.base) and numbers, expr, "takes a pointer and two integers")
            case ir.Narrow():
                require(_is_pointer(expr.base) and _is_integer(expr.size), expr, "takes a pointer and a size")
            case ir.Difference():
                require(_is_pointer(expr.left) and _is_pointer(expr.right), expr, "takes two pointers")
