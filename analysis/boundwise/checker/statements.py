"""Translates a function's statements into its flow graph."""

from __future__ import annotations

from boundwise.checker.calls import Calls, assigned_temps
from boundwise.checker.graph import EXIT, Graph, Node
from boundwise.checker.linear import FALSE, Form, between, number, variable
from boundwise.checker.pointers import EVERYTHING, RESULT, Pointer, Value, content_parts, named, parts_of
from boundwise.checker.survey import COPIES, Survey, returns_twice
from boundwise.ir import nodes as ir
from boundwise.ir.checks import Kind
from boundwise.ir.program import Code
from boundwise.ir.types import PointerType
from boundwise.ir.walk import all_statements


def translate(survey: Survey, disciplines: frozenset[str]) -> dict[str, Graph]:
    functions = sorted(survey.program.functions.items())
    return {name: _Body(survey, disciplines, f.code).graph() for name, f in functions if f.code is not None}


class _Body(Calls):
    def __init__(self, survey: Survey, disciplines: frozenset[str], code: Code) -> None:
        super().__init__(survey, disciplines)
        self.code = code
        self.changed = assigned_temps(code)
        statements = list(all_statements(code.body))
        self.declared = {stmt.variable for stmt in statements if isinstance(stmt, ir.Declare)}
        self.irregular = any(isinstance(stmt, ir.Label) or self._resumes(stmt) for stmt in statements)
        scoped = {own for stmt in statements if isinstance(stmt, ir.Scope) for own in stmt.variables}
        once = {temp for temp, count in self.changed.items() if count == 1 and not self.irregular}
        self.borrowed = once.difference(scoped, code.parameters, self.declared)
        self.labels = {stmt.name: self.out.node() for stmt in statements if isinstance(stmt, ir.Label)}
        self.exits: dict[str, int] = {}
        self.scopes: list[ir.Scope | ir.Loop] = []
        self.label_scopes: dict[str, list[ir.Scope | ir.Loop]] = {}
        self.gotos: list[tuple[Node, str, list[ir.Scope | ir.Loop]]] = []
        self.resumptions: list[dict[str, Form | None]] = []

    def _resumes(self, stmt: ir.Stmt) -> bool:
        callee = stmt.callee if isinstance(stmt, ir.Call) else None
        return isinstance(callee, ir.FunctionAddress) and returns_twice(
            self.survey.program.functions[callee.name]
        )

    def graph(self) -> Graph:
        out, parameters = self.out, self.code.parameters
        names = [
            named(part, temp.name)
            for temp in parameters
            if temp in self.changed
            for part in parts_of(temp.type)
        ]
        out.assign({"frees()": number(0), **{named("old", name): variable(name) for name in names}})
        out.assign({named("set", temp.name): number(1) for temp in parameters})
        self.ready = set(parameters)
        self._run([*self.code.body, ir.Return(None)])
        for out.current, label, open_scopes in self.gotos:
            for scope in self.label_scopes[label]:
                if isinstance(scope, ir.Scope) and scope not in open_scopes:
                    self._reset(scope.variables)
            out.jump(self.labels[label])
        for forgotten in self.resumptions:
            forgotten.update({name: None for name in out.variables if not name.startswith("old(")})
        return out.finish()

    def _run(self, body: list[ir.Stmt]) -> None:
        ready = set(self.ready)
        for stmt in body:
            self._statement(stmt)
        self.ready &= ready

    def _statement(self, stmt: ir.Stmt) -> None:
        out = self.out
        match stmt:
            case ir.Assign():
                self._set(stmt.temp, self.held(stmt.value))
            case ir.Store():
                self._store(stmt)
            case ir.Copy():
                self._copy(stmt)
            case ir.Clear():
                out.assign({named("filled", stmt.local.name): EVERYTHING})
            case ir.Evaluate():
                self.value(stmt.value)
            case ir.Call():
                value = self.call(stmt)
                if self._resumes(stmt):
                    self.resumptions.append({"frees()": None})
                    out.assign(self.resumptions[-1])
                    value = None
                if stmt.result is not None:
                    self._set(stmt.result, value)
            case ir.Clobber():
                for pointer in stmt.pointers:
                    self.held(pointer)
                self.note_frees()
            case ir.Assert() | ir.Assume():
                holds, fails = out.node(), out.node()
                self.branch(stmt.condition, holds, fails)
                if isinstance(stmt, ir.Assert):
                    out.start(fails)
                    out.check(stmt.site, Kind.ASSERTION, [FALSE])
                out.start(holds)
            case ir.Declare():
                # Only a second visit can take away what a pointer knows of the variable's bytes.
                again = (
                    self.irregular
                    or not self.scopes
                    or stmt.variable not in getattr(self.scopes[-1], "variables", ())
                )
                if isinstance(stmt.variable, ir.Local) and again:
                    self._forget_contents()
                self._reset([stmt.variable])
            case ir.Allocate():
                size = self.integer(stmt.size)
                out.check(stmt.site, Kind.OUT_OF_BOUNDS, [size - 1])
                self._reset([stmt.local])
                out.assign({named("end", stmt.local.name): size})
            case ir.Return():
                if stmt.value is not None:
                    self.put(RESULT, stmt.value.type, self.held(stmt.value), depth=0)
                out.assign({named("set", RESULT): number(stmt.value is not None)})
                out.jump(EXIT)
            case _:
                self._control(stmt)

    def _control(self, stmt: ir.Stmt) -> None:
        out = self.out
        match stmt:
            case ir.Scope():
                self.scopes.append(stmt)
                depth = sum(
                    isinstance(own, ir.Local)
                    for scope in self.scopes
                    for own in getattr(scope, "variables", ())
                )
                self.depths.update(dict.fromkeys(stmt.variables, depth))
                self._reset(stmt.variables)
                self._run(stmt.body)
                for own in stmt.variables:
                    del self.depths[own]
                self.scopes.pop()
            case ir.If():
                yes, no, after = out.node(), out.node(), out.node()
                self.branch(stmt.condition, yes, no)
                for node, body in ((yes, stmt.then), (no, stmt.otherwise)):
                    out.start(node)
                    self._run(body)
                    out.jump(after)
                out.start(after)
            case ir.Loop():
                head = self._continue_at(out.node())
                self.scopes.append(stmt)
                self._run(stmt.body)
                self.scopes.pop()
                out.jump(head)
            case ir.Block():
                self.exits[stmt.label] = out.node()
                self._run(stmt.body)
                self._continue_at(self.exits[stmt.label])
            case ir.Exit():
                out.jump(self.exits[stmt.label])
            case ir.Label():
                self.label_scopes[stmt.name] = list(self.scopes)
                self._continue_at(self.labels[stmt.name])
            case ir.Goto():
                self._goto(stmt.label)
            case ir.Switch():
                value, cases = self.integer(stmt.value), sorted(stmt.cases)
                nodes = [out.node() for _ in range(len(cases) + 1)]
                out.jump(*nodes)
                for node, (low, high, label) in zip(nodes, cases, strict=False):
                    out.start(node)
                    out.assume(between(low, value, high))
                    self._goto(label)
                out.start(nodes[-1])
                for low, high, _ in cases:
                    out.rule([value - low], [value - high - 1])
                self._goto(stmt.default)
            case _:
                assert isinstance(stmt, ir.Step)

    def _continue_at(self, node: int) -> int:
        self.out.jump(node)
        self.out.start(node)
        return node

    def _goto(self, label: str) -> None:
        """The jump is finished once it is known which scopes it enters."""
        self.gotos.append((self.out.current, label, list(self.scopes)))
        self.out.jump()

    def _set(self, temp: ir.Temp, value: Value | None) -> None:
        if temp in self.borrowed and isinstance(value, Pointer):
            self.depths[temp] = value.depth
        self.put(temp.name, temp.type, value, self.depths.get(temp, 0))
        self.out.assign({named("set", temp.name): number(1)})
        if not self.irregular and temp not in self.declared:
            self.ready.add(temp)

    def _reset(self, variables: list[ir.Temp | ir.Local]) -> None:
        for own in variables:
            if isinstance(own, ir.Temp):
                self.out.assign({named(part, own.name): None for part in ("set", *parts_of(own.type))})
                self.ready.discard(own)
            else:
                self.out.assign(
                    {named(part, own.name): None for part in ("block", "end", *content_parts(own.type))}
                )
                self.out.assign({named("filled", own.name): number(0)})

    def _forget_contents(self) -> None:
        """Bytes of a local became uninitialised, and any pointer but an unchanged parameter may see it."""
        for temp in self.changed:
            if isinstance(temp.type, PointerType):
                self.out.assign({named(part, temp.name): None for part in content_parts(temp.type.target)})

    def _write(self, pointer: Pointer, size: int, stmt: ir.Store | ir.Copy) -> None:
        self.access(pointer, size, stmt.align, stmt.site)
        self.out.check(stmt.site, Kind.READONLY_WRITE, [] if stmt.initial else [pointer.parts["rights"] - 1])

    def _fill(self, pointer: Pointer, size: int, premises: list[Form]) -> None:
        if pointer.home:
            offset, name = pointer.parts["offset"], named("filled", pointer.home)
            self.raise_to(name, [variable(name) - offset, *premises], offset + size)

    def _store(self, stmt: ir.Store) -> None:
        size = stmt.bits.size if stmt.bits else stmt.value.type.size
        pointer, field = self.located(stmt.address, size)
        self.held(stmt.value)
        self._write(pointer, size, stmt)
        if not stmt.bits:
            self._fill(pointer, size, [])
            self.out.assign({field: number(1)} if field else {})

    def _copy(self, stmt: ir.Copy) -> None:
        target, source, size = self.pointer(stmt.target), self.pointer(stmt.source), stmt.type.size
        self.access(source, size, stmt.align, stmt.source_site)
        self._write(target, size, stmt)
        whole = self.out.either([source.parts["filled"] - source.parts["offset"] - size])
        if isinstance(stmt.target, ir.LocalAddress):
            name = stmt.target.local.name
            self._forget_contents()
            self.out.assign({named(part, name): None for part in content_parts(stmt.target.local.type)})
            self.out.assign({named("filled", name): number(0)})
        else:
            self.keep_up(COPIES, whole)
        self._fill(target, size, [whole])
