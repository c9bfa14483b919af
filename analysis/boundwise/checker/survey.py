"""What must be known of the whole program first: who may call each function, and what lies outside."""

from __future__ import annotations

from collections.abc import Iterable

from boundwise.ir import nodes as ir
from boundwise.ir.program import Function, Program
from boundwise.ir.spelling import spell_type
from boundwise.ir.walk import all_expressions, all_statements, expressions_of

NULLS = "no-offset-from-null"
"""The discipline that no pointer is kept which arithmetic made from null, so `p != 0` has an object."""
COPIES = "copies-are-initialised"
"""The discipline that only initialised bytes are copied through pointers, so none is ever lost."""

PLAIN_COPIERS = ("memcpy", "memmove")
_COPIERS = (*PLAIN_COPIERS, "mempcpy", "memccpy", "bcopy", "qsort", "swab", "va_copy")
_RESUMERS = ("setjmp", "vfork", "getcontext", "swapcontext")
_STARTERS = frozenset({"constructor", "destructor", "interrupt", "weak"})


def has_body(function: Function) -> bool:
    """Whether a call surely runs the code that we see."""
    return function.code is not None and "weak" not in function.attributes


def returns_twice(function: Function) -> bool:
    return "returns_twice" in function.attributes or any(name in function.label for name in _RESUMERS)


class Survey:
    """`roots` may be called with any arguments. `blocks` numbers the addresses of functions and globals."""

    def __init__(self, program: Program, entries: Iterable[str]) -> None:
        self.program = program
        functions = program.functions
        self.incomplete = bool(program.problems) or any(function.broken for function in functions.values())
        self.taken: set[str] = set()
        initials = [item.value for data in program.globals.values() for item in data.initial or ()]
        self._note_addresses(initials)
        callees = {name: self._callees(function) for name, function in functions.items()}
        library = "main" not in functions or functions["main"].code is None
        self.roots = {*self.taken, *entries, "main"} & functions.keys()
        for name, function in functions.items():
            if self.incomplete or function.attributes & _STARTERS or (library and function.exported):
                self.roots.add(name)
        reached, pending = set(self.roots), list(self.roots)
        while pending:
            found = callees[pending.pop()] - reached
            reached |= found
            pending += found
        self.roots |= functions.keys() - reached

        # Functions of one type get neighbouring numbers, so a range of numbers names a type.
        self.targets = sorted(self.taken, key=lambda name: (spell_type(functions[name].type), name))
        names = [*(f"{name}()" for name in self.targets), *sorted(program.globals)]
        self.blocks = {name: index + 1 for index, name in enumerate(names)}

        self.outside = [function for function in functions.values() if not has_body(function)]
        self.disciplines = set() if self.incomplete else {NULLS, COPIES}
        for function in self.outside:
            followed = function.label in PLAIN_COPIERS and function.name not in self.taken
            if not followed and any(name in function.label for name in _COPIERS):
                self.disciplines.discard(COPIES)
        if any(_may_offset_null(value) for value in initials):
            self.disciplines.discard(NULLS)

    def _callees(self, function: Function) -> set[str]:
        callees = set()
        for stmt in all_statements(function.code.body if function.code else []):
            if isinstance(stmt, ir.Call) and isinstance(stmt.callee, ir.FunctionAddress):
                callees.add(stmt.callee.name)
                self._note_addresses(stmt.arguments)
            else:
                self._note_addresses(expressions_of(stmt))
        return callees

    def _note_addresses(self, values: list[ir.Expr]) -> None:
        for value in values:
            self.taken |= {
                expr.name for expr in all_expressions(value) if isinstance(expr, ir.FunctionAddress)
            }


def _may_offset_null(value: ir.Expr) -> bool:
    named = any(isinstance(expr, (ir.GlobalAddress, ir.FunctionAddress)) for expr in all_expressions(value))
    return not named and isinstance(value, (ir.Convert, ir.Element, ir.Member, ir.Narrow))
