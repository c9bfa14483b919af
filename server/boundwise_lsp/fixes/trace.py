"""What a function does, in the order of its IR: the truth behind the macros in its text."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from boundwise.ir import nodes as ir
from boundwise.ir.program import Code, Function
from boundwise.ir.types import IntType, Type
from boundwise.source.span import Span
from boundwise_lsp.text import Text


class Does(Enum):
    STEP = auto()
    LOOP = auto()
    COMPUTE = auto()
    READ = auto()
    LOAD = auto()
    VOLATILE = auto()
    DESIGNATE = auto()
    ASSIGN = auto()
    STORE = auto()
    CALL = auto()
    JUMP = auto()


class Event(NamedTuple):
    """`branch` is the same for two events only if the same conditions and loops enclose them.

    `text` spells the site with macros expanded, and `typed` is what stands in the file.
    `name` is the variable that is read or assigned, or the function that is called. `wide` says that
    what is written is no narrower than `int`, so that its `++` does just what `+ 1` does.
    """

    does: Does
    span: Span | None
    text: str
    typed: str
    branch: int
    name: str = ""
    wide: bool = False


class Trace:
    """`variables` gives the types of the parameters and locals of each name; None stands for memory."""

    def __init__(self, function: Function, code: Code, int_size: int, text: Text) -> None:
        self.events: list[Event] = []
        self.parameters = {parameter.label for parameter in code.parameters}
        self.variables: dict[str, list[Type | None]] = {}
        self._spans, self._texts, self._int_size = function.spans, code.texts, int_size
        self._file, self._text = function.span.file, text
        self._branch = self._branches = 0
        self._declare(list(code.parameters))
        self._statements(code.body)

    def integer_type(self, name: str) -> IntType | None:
        """The type of a private integer variable, if all those of its name have the same."""
        first, *others = self.variables.get(name) or [None]
        return first if isinstance(first, IntType) and all(other == first for other in others) else None

    def _add(self, does: Does, site: int = ir.NO_SITE, name: str = "", wide: bool = False) -> None:
        span, text = (None, "") if site == ir.NO_SITE else (self._spans[site], self._texts[site])
        start, end = self._text.offsets(span) if text and span and span.file == self._file else (0, 0)
        self.events.append(Event(does, span, text, self._text.content[start:end], self._branch, name, wide))

    def _declare(self, variables: list[ir.Temp | ir.Local]) -> None:
        for variable in variables:
            if variable.label:
                private = variable.type if isinstance(variable, ir.Temp) else None
                self.variables.setdefault(variable.label, []).append(private)

    def _apart(self, body: list[ir.Stmt]) -> None:
        outer = self._branch
        self._branch = self._branches = self._branches + 1
        self._statements(body)
        self._branch = outer

    def _statements(self, body: list[ir.Stmt]) -> None:
        for statement in body:
            self._statement(statement)

    def _statement(self, node: ir.Stmt) -> None:
        match node:
            case ir.Step():
                self._add(Does.STEP, node.site)
            case ir.Assign():
                self._values(node.value)
                if node.temp.label:
                    self._add(Does.ASSIGN, node.site, node.temp.label, node.temp.type.size >= self._int_size)
            case ir.Store():
                self._values(node.address, node.value)
                wide = node.bits is None and node.value.type.size >= self._int_size
                self._add(Does.STORE, node.site, wide=wide)
            case ir.Copy():
                self._values(node.target, node.source)
                self._add(Does.VOLATILE if node.volatile else Does.DESIGNATE, node.source_site)
                self._add(Does.STORE, node.site)
            case ir.Call():
                self._call(node)
            case ir.Clobber():
                self._values(*node.pointers)
                self._add(Does.CALL, node.site)
            case ir.Evaluate():
                self._values(node.value)
            case ir.Assert() | ir.Assume():
                self._values(node.condition)
                self._add(Does.JUMP)
            case ir.Declare():
                self._add(Does.ASSIGN, name=node.variable.label)
            case ir.Clear():
                self._add(Does.ASSIGN, name=node.local.label)
            case ir.Allocate():
                self._values(node.size)
                self._add(Does.DESIGNATE, node.site)
                self._add(Does.ASSIGN, name=node.local.label)
            case _:
                self._control(node)

    def _control(self, node: ir.Stmt) -> None:
        match node:
            case ir.Scope():
                self._declare(node.variables)
                self._statements(node.body)
            case ir.Block():
                self._statements(node.body)
            case ir.If():
                self._values(node.condition)
                self._apart(node.then)
                self._apart(node.otherwise)
            case ir.Loop():
                self._add(Does.LOOP, node.site)
                self._apart(node.body)
            case ir.Switch() | ir.Return() if node.value is not None:
                self._values(node.value)
                self._add(Does.JUMP)
            case _:
                self._add(Does.JUMP)

    def _call(self, node: ir.Call) -> None:
        self._values(node.callee)
        for position, argument in enumerate(node.arguments):
            self._values(argument)
            if position < len(node.argument_sites):
                self._add(Does.COMPUTE, node.argument_sites[position])
        self._add(
            Does.CALL, node.site, node.callee.name if isinstance(node.callee, ir.FunctionAddress) else ""
        )
        if node.result and node.result.label:
            self._add(Does.ASSIGN, name=node.result.label)

    def _values(self, *expressions: ir.Expr) -> None:
        for node in expressions:
            match node:
                case ir.Read() if node.temp.label:
                    self._add(Does.READ, node.site, node.temp.label)
                case ir.Load():
                    self._values(node.address)
                    self._add(Does.VOLATILE if node.volatile else Does.LOAD, node.site)
                case ir.Negate() | ir.Convert():
                    self._values(node.operand)
                    self._add(Does.COMPUTE, node.site)
                case ir.Binary() | ir.Compare() | ir.Difference():
                    self._values(node.left, node.right)
                    self._add(Does.COMPUTE, node.site)
                case ir.Select():
                    self._values(node.condition)
                    self._apart([ir.Evaluate(node.then)])
                    self._apart([ir.Evaluate(node.otherwise)])
                case ir.Member():
                    self._values(node.base)
                case ir.Element():
                    self._values(node.base, node.index, node.stride)
                case ir.Narrow():
                    self._values(node.base, node.size)
                    self._add(Does.DESIGNATE, node.site)
