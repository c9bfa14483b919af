"""Turns structured IR into a `Graph`: conditions become branches, and jumps enter and leave scopes."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

from boundwise.interpreter.graph import (
    Action,
    Branch,
    Cases,
    Ending,
    Enter,
    Failed,
    Graph,
    Invoke,
    Jump,
    Landing,
    Leave,
    Node,
    mark_loops,
)
from boundwise.ir import nodes as ir
from boundwise.ir.program import Code
from boundwise.ir.types import ArrayType, IntType, Scalar
from boundwise.ir.walk import all_expressions, all_statements, bodies_of, expressions_of, sub_expressions
from boundwise.memory.state import RESULT

SETJMP = frozenset({"setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "__builtin_setjmp"})
_ALLOCA = frozenset({"alloca", "__builtin_alloca"})

Scopes = tuple[ir.Scope, ...]


def has_variable_length(local: ir.Local) -> bool:
    return isinstance(local.type, ArrayType) and local.type.size == 0 and local.type.length != 0


def without_widening(expr: ir.Expr) -> ir.Expr:
    """Strips the integer conversions that keep every value."""
    while isinstance(expr, ir.Convert):
        outer, inner = expr.type, expr.operand.type
        if not (isinstance(outer, IntType) and isinstance(inner, IntType)):
            break
        if (
            not isinstance(expr.operand, ir.Compare)
            and not outer.low <= inner.low <= inner.high <= outer.high
        ):
            break
        expr = expr.operand
    return expr


def _has_select(expr: ir.Expr) -> bool:
    return any(isinstance(inner, ir.Select) for inner in all_expressions(expr))


def _is_truth(expr: ir.Expr) -> bool:
    """Whether it is a comparison, or some joined by `&` and `|`."""
    expr = without_widening(expr)
    if isinstance(expr, ir.Binary) and expr.op in (ir.Op.AND, ir.Op.OR):
        return _is_truth(expr.left) and _is_truth(expr.right)
    return isinstance(expr, ir.Compare)


def tested_temp(condition: ir.Expr) -> ir.Temp | None:
    """The temp that a condition compares with a constant."""
    condition = without_widening(condition)
    if isinstance(condition, ir.Compare) and isinstance(condition.right, ir.IntConst | ir.Null):
        return tested_temp(condition.left)
    return condition.temp if isinstance(condition, ir.Read) else None


def _tested_temps(body: list[ir.Stmt]) -> set[str]:
    conditions = []
    for stmt in all_statements(body):
        if isinstance(stmt, ir.If | ir.Assert | ir.Assume | ir.Switch | ir.Return):
            conditions += expressions_of(stmt)
        for expr in expressions_of(stmt):
            for inner in all_expressions(expr):
                if isinstance(inner, ir.Select):
                    conditions += [inner.condition, inner.then, inner.otherwise]
    return {temp.name for temp in map(tested_temp, conditions) if temp is not None} | {RESULT}


class _Flattener:
    def __init__(self, code: Code) -> None:
        self.nodes: list[Node] = []
        self.temps = {temp.name: temp for temp in code.parameters}
        self.landings: list[Landing] = []
        self.scopes: Scopes = ()
        self.exit = Node()
        self.labels: dict[str, Node] = {}
        self.exits: dict[str, Node] = {}
        self.tested = _tested_temps(code.body)
        self._find_labels(code.body, ())
        self.current = self.place(Node())

    def _find_labels(self, body: list[ir.Stmt], scopes: Scopes) -> None:
        for stmt in body:
            if isinstance(stmt, ir.Label):
                self.labels[stmt.name] = Node(scope=scopes)
            for inner in bodies_of(stmt):
                self._find_labels(inner, (*scopes, stmt) if isinstance(stmt, ir.Scope) else scopes)

    def new(self) -> Node:
        return Node(scope=self.scopes)

    def place(self, node: Node) -> Node:
        node.index = len(self.nodes)
        self.nodes.append(node)
        self.current = node
        return node

    def end(self, ending: Ending, following: Node) -> None:
        self.current.ending = ending
        self.place(following)

    def fall_into(self, node: Node) -> None:
        self.end(Jump(node), node)

    def _enter(self, scope: ir.Scope) -> None:
        fixed = [v for v in scope.variables if isinstance(v, ir.Local) and not has_variable_length(v)]
        if fixed:
            self.current.actions.append(Enter(fixed))

    def _leave(self, scope: ir.Scope) -> None:
        if scope.variables:
            self.current.actions.append(Leave(scope.variables))

    def _end_on_going_back(self, local: ir.Local) -> None:
        """A jump to a place before its declaration ends a variable-length array, even within its scope."""
        for node in [*self.labels.values(), *(landing.node for landing in self.landings)]:
            if node.index >= 0 and any(local in scope.variables for scope in node.scope):
                node.actions.insert(0, Leave([local]))

    def jump(self, target: Node, following: Node | None = None) -> None:
        shared = 0
        while (
            shared < min(len(self.scopes), len(target.scope)) and self.scopes[shared] is target.scope[shared]
        ):
            shared += 1
        for scope in reversed(self.scopes[shared:]):
            self._leave(scope)
        for scope in target.scope[shared:]:
            self._enter(scope)
        self.end(Jump(target), following or self.new())

    def temp(self, type: Scalar) -> ir.Temp:
        return ir.Temp(f"\\choice{len(self.nodes)}.{len(self.temps)}", type)

    def plain(self, expr: ir.Expr) -> ir.Expr:
        """The expression with each `Select` computed into a temp beforehand."""
        if isinstance(expr, ir.Select):
            temp = self.temp(expr.type)
            self.assign(temp, expr, ir.NO_SITE)
            return ir.Read(expr.type, temp, expr.site)
        if not _has_select(expr):
            return expr
        operands = sub_expressions(expr)
        values: dict[str, Any] = {each.name: getattr(expr, each.name) for each in fields(expr)}
        values.update({name: self.plain(old) for name, old in values.items() if old in operands})
        return type(expr)(**values)

    def assign(self, temp: ir.Temp, value: ir.Expr, site: int) -> None:
        self.temps[temp.name] = temp
        inner = without_widening(value)
        arms: tuple[ir.Expr, ir.Expr]
        if isinstance(inner, ir.Select):
            condition, arms = inner.condition, (inner.then, inner.otherwise)
        elif isinstance(inner, ir.Compare) and temp.name in self.tested and isinstance(temp.type, IntType):
            condition, arms = inner, (ir.IntConst(temp.type, 1), ir.IntConst(temp.type, 0))
        else:
            plain = self.plain(value)
            self.current.actions.append(ir.Assign(temp, plain, site))
            return
        then, otherwise, after = self.new(), self.new(), self.new()
        self.branch(condition, then, otherwise, then)
        self.assign(temp, arms[0], site)
        self.end(Jump(after), otherwise)
        self.assign(temp, arms[1], site)
        self.fall_into(after)

    def branch(self, condition: ir.Expr, then: Node | None, otherwise: Node | None, following: Node) -> None:
        condition = without_widening(condition)
        if isinstance(condition, ir.Compare) and isinstance(condition.right, ir.IntConst):
            left = without_widening(condition.left)
            is_truth_test = condition.right.value == 0 and condition.relation in (
                ir.Relation.EQ,
                ir.Relation.NE,
            )
            if is_truth_test and (isinstance(left, ir.Select) or _is_truth(left)):
                sides = (then, otherwise) if condition.relation is ir.Relation.NE else (otherwise, then)
                self.branch(left, *sides, following)
                return
        if isinstance(condition, ir.Binary) and _is_truth(condition):
            # Both operands are evaluated, whatever the first one gives.
            self._action(ir.Evaluate(condition.right))
            second = self.new()
            if condition.op is ir.Op.AND:
                self.branch(condition.left, second, otherwise, second)
            else:
                self.branch(condition.left, then, second, second)
            self.branch(condition.right, then, otherwise, following)
        elif isinstance(condition, ir.Select):
            first, second = self.new(), self.new()
            self.branch(condition.condition, first, second, first)
            self.branch(condition.then, then, otherwise, second)
            self.branch(condition.otherwise, then, otherwise, following)
        elif isinstance(condition, ir.IntConst):
            taken = then if condition.value else otherwise
            self.end(Branch(condition, None, None) if taken is None else Jump(taken), following)
        else:
            plain = self.plain(condition)
            self.end(Branch(plain, then, otherwise), following)

    def body(self, body: list[ir.Stmt]) -> None:
        for stmt in body:
            self.statement(stmt)

    def _structure(self, stmt: ir.Scope | ir.If | ir.Loop | ir.Block) -> None:
        if isinstance(stmt, ir.Scope):
            self._enter(stmt)
            self.scopes += (stmt,)
            self.temps.update({v.name: v for v in stmt.variables if isinstance(v, ir.Temp)})
            self.body(stmt.body)
            self.scopes = self.scopes[:-1]
            self._leave(stmt)
        elif isinstance(stmt, ir.If):
            then, otherwise, after = self.new(), self.new(), self.new()
            self.branch(stmt.condition, then, otherwise, then)
            self.body(stmt.then)
            self.end(Jump(after), otherwise)
            self.body(stmt.otherwise)
            self.fall_into(after)
        elif isinstance(stmt, ir.Loop):
            head = Node(scope=self.scopes, loop=stmt)
            self.fall_into(head)
            self.body(stmt.body)
            self.end(Jump(head), self.new())
        else:
            self.exits[stmt.label] = self.new()
            self.body(stmt.body)
            self.fall_into(self.exits[stmt.label])

    def _switch(self, stmt: ir.Switch) -> None:
        value = self.plain(stmt.value)
        ways = {label: self.new() for label in [*(label for _, _, label in stmt.cases), stmt.default]}
        cases = [(low, high, ways[label]) for low, high, label in stmt.cases]
        self.end(Cases(value, cases, ways[stmt.default]), self.new())
        for label, way in ways.items():
            self.fall_into(way)
            self.jump(self.labels[label])

    def _call(self, stmt: ir.Call) -> None:
        call = replace(
            stmt, callee=self.plain(stmt.callee), arguments=[self.plain(a) for a in stmt.arguments]
        )
        if stmt.result is not None:
            self.temps[stmt.result.name] = stmt.result
        after = self.new()
        self.end(Invoke(call, after), after)
        if isinstance(stmt.callee, ir.FunctionAddress) and stmt.callee.name in SETJMP:
            self.fall_into(self.new())
            self.landings.append(Landing(self.current, stmt.result))
        elif isinstance(stmt.callee, ir.FunctionAddress) and stmt.callee.name in _ALLOCA:
            # `longjmp` puts the stack pointer back to where it was.
            for landing in self.landings:
                landing.node.actions.insert(0, Leave([], [stmt.site]))

    def _action(self, stmt: ir.Store | ir.Copy | ir.Evaluate | ir.Allocate) -> None:
        action: Action
        if isinstance(stmt, ir.Store):
            action = replace(stmt, value=self.plain(stmt.value), address=self.plain(stmt.address))
        elif isinstance(stmt, ir.Copy):
            action = replace(stmt, source=self.plain(stmt.source), target=self.plain(stmt.target))
        elif isinstance(stmt, ir.Evaluate):
            action = ir.Evaluate(self.plain(stmt.value))
        else:
            action = replace(stmt, size=self.plain(stmt.size))
            self._end_on_going_back(stmt.local)
        self.current.actions.append(action)

    def statement(self, stmt: ir.Stmt) -> None:
        if isinstance(stmt, ir.Step):
            self.current.steps.append(stmt.site)
        elif isinstance(stmt, ir.Assign):
            self.assign(stmt.temp, stmt.value, stmt.site)
        elif isinstance(stmt, ir.Store | ir.Copy | ir.Evaluate | ir.Allocate):
            self._action(stmt)
        elif isinstance(stmt, ir.Clear | ir.Declare):
            self.current.actions.append(stmt)
        elif isinstance(stmt, ir.Scope | ir.If | ir.Loop | ir.Block):
            self._structure(stmt)
        elif isinstance(stmt, ir.Call):
            self._call(stmt)
        elif isinstance(stmt, ir.Clobber):
            clobber, after = replace(stmt, pointers=[self.plain(each) for each in stmt.pointers]), self.new()
            self.end(Invoke(clobber, after), after)
        elif isinstance(stmt, ir.Assert):
            start, failed, after = self.new(), self.new(), self.new()
            self.fall_into(start)
            # Neither node may be skipped: what arrives at them tells whether the assertion always fails.
            start.steps.append(ir.NO_SITE)
            after.steps.append(ir.NO_SITE)
            self.branch(stmt.condition, after, failed, failed)
            self.end(Failed(stmt, start, after), after)
        elif isinstance(stmt, ir.Assume):
            after = self.new()
            self.branch(stmt.condition, after, None, after)
        elif isinstance(stmt, ir.Label):
            self.fall_into(self.labels[stmt.name])
        elif isinstance(stmt, ir.Exit | ir.Goto):
            self.jump((self.exits if isinstance(stmt, ir.Exit) else self.labels)[stmt.label])
        elif isinstance(stmt, ir.Switch):
            self._switch(stmt)
        else:
            if stmt.value is not None:
                self.assign(ir.Temp(RESULT, stmt.value.type), stmt.value, ir.NO_SITE)
            self.jump(self.exit)


def _skip_empty(node: Node) -> Node:
    for _ in range(8):
        ending = node.ending
        if (
            node.actions
            or node.steps
            or node.loop
            or not isinstance(ending, Jump)
            or ending.target.index <= node.index
        ):
            break
        node = ending.target
    return node


def flatten(code: Code) -> Graph:
    flattener = _Flattener(code)
    flattener.body(code.body)
    flattener.fall_into(flattener.exit)
    graph = Graph(flattener.nodes, flattener.temps, flattener.landings)
    for node in graph.nodes if not graph.landings else ():
        ending = node.ending
        if isinstance(ending, Jump) and ending.target.index > node.index:
            ending.target = _skip_empty(ending.target)
        elif isinstance(ending, Branch):
            ending.then = ending.then and _skip_empty(ending.then)
            ending.otherwise = ending.otherwise and _skip_empty(ending.otherwise)
    mark_loops(graph)
    return graph
