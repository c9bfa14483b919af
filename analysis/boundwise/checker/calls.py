"""Translates calls: through contracts where the body is known, and else by what may happen."""

from __future__ import annotations

from collections import Counter

from boundwise.checker import arithmetic
from boundwise.checker.expressions import Expressions
from boundwise.checker.graph import Invoke
from boundwise.checker.linear import FALSE, Form, between, equal, number, variable
from boundwise.checker.pointers import (
    EVERYTHING,
    FREES,
    RESULT,
    Pointer,
    Value,
    block_start,
    content_parts,
    named,
    split,
)
from boundwise.checker.survey import COPIES, PLAIN_COPIERS, has_body
from boundwise.ir import nodes as ir
from boundwise.ir.checks import Kind
from boundwise.ir.program import Code, Function
from boundwise.ir.spelling import compatible
from boundwise.ir.types import IntType, PointerType, RecordType, Type
from boundwise.ir.walk import all_statements

_RELEASERS = ("free", "realloc", "close", "getline", "getdelim", "munmap")


def assigned_temps(code: Code) -> Counter[ir.Temp]:
    statements = list(all_statements(code.body))
    results = [stmt.result for stmt in statements if isinstance(stmt, ir.Call) and stmt.result]
    return Counter([stmt.temp for stmt in statements if isinstance(stmt, ir.Assign)] + results)


def _fits(function: Function, call: ir.Call) -> bool:
    checked = function.type.prototyped and call.signature.prototyped
    empty = not (call.arguments or function.type.parameters or (function.code and function.code.parameters))
    return (checked or empty) and compatible(function.type, call.signature)


def _alike(a: Type, b: Type) -> bool:
    return (a == b and isinstance(a, IntType)) or (isinstance(a, PointerType) and isinstance(b, PointerType))


def _initialised_source(arguments: list[Value]) -> Form:
    match arguments:
        case [Pointer(), Pointer(parts), Form() as size]:
            return parts["filled"] - parts["offset"] - size
    return FALSE


class Calls(Expressions):
    def call(self, call: ir.Call) -> Value | None:
        """Gives the result, if anything is known of it."""
        callee = call.callee if isinstance(call.callee, ir.FunctionAddress) else self.pointer(call.callee)
        arguments = [self.held(argument) for argument in call.arguments]
        if isinstance(callee, Pointer):
            self.out.check(call.site, Kind.INVALID_CALL, self._fitting_target(call, callee))
            self._leave_open(call, Kind.INVALID_CALL)
            self.note_frees()
            return None
        function = self.survey.program.functions[callee.name]
        self.out.current.callees.append(function.name)
        valid = _fits(function, call) and "weak" not in function.attributes
        self.out.check(call.site, Kind.INVALID_CALL, [] if valid else [FALSE])
        if function.code and has_body(function):
            return self._contract(call, function, function.code, arguments)
        standard = valid and function.exported and not function.broken
        if standard and (function.label, len(arguments)) in (("malloc", 1), ("calloc", 2), ("free", 1)):
            self._leave_open(call, Kind.INVALID_FREE)
            return self._heap(call, function.label, arguments)
        self._leave_open(call)
        if function.label in PLAIN_COPIERS:
            self.keep_up(COPIES, _initialised_source(arguments) if standard else FALSE)
        if self._may_free(function, arguments):
            self.note_frees()
        if "noreturn" in function.attributes:
            self.out.jump()
        return None

    def _leave_open(self, call: ir.Call, *covered: Kind) -> None:
        """A fault inside the library, even a wrong format, counts as one of the call."""
        self.out.beyond |= {(call.site, kind) for kind in Kind if kind not in covered}

    def _fitting_target(self, call: ir.Call, callee: Pointer) -> list[Form]:
        targets = [self.survey.program.functions[name] for name in self.survey.targets]
        blocks = [
            self.survey.blocks[f"{own.name}()"] for own in targets if has_body(own) and _fits(own, call)
        ]
        if not blocks or len(blocks) != blocks[-1] - blocks[0] + 1:
            return [FALSE]
        return between(blocks[0], callee.parts["block"], blocks[-1]) + equal(callee.parts["offset"], 0)

    def note_frees(self) -> None:
        count = self.out.fresh()
        self.out.assume([count])
        self.out.assign({"frees()": FREES + count})

    def _may_free(self, function: Function, arguments: list[Value]) -> bool:
        if self.survey.taken or self.survey.incomplete or function.code:
            return not function.attributes & {"pure", "const"}
        library = function.in_system_header and not any(name in function.label for name in _RELEASERS)
        return not library and any(isinstance(argument, Pointer) for argument in arguments)

    def _heap(self, call: ir.Call, name: str, arguments: list[Value]) -> Value | None:
        out, first, last = self.out, arguments[0], arguments[-1]
        if name == "free" and isinstance(first, Pointer):
            parts = first.parts
            out.check(
                call.site,
                Kind.INVALID_FREE,
                [parts["rights"] - 2, parts["until"] - FREES, *equal(parts["offset"], 0)],
            )
        if name == "free":
            out.assign({"frees()": FREES + 1})
        elif (
            isinstance(first, Form)
            and isinstance(last, Form)
            and call.arguments[0].type == call.arguments[-1].type
        ):
            size, filled = (
                (first, number(0)) if name == "malloc" else (arithmetic.product(out, first, last), EVERYTHING)
            )
            return Pointer(block_start(out.fresh(), size, self.survey.program.target.malloc_align, 2, filled))
        return None

    def _contract(self, call: ir.Call, function: Function, code: Code, values: list[Value]) -> Value | None:
        """The callee counts its frees from zero. An argument's home learns what the callee initialised."""
        out, changed = self.out, assigned_temps(code)
        frees, is_set = out.fresh(), out.fresh()
        before: dict[str, Form] = {}
        after = {"frees()": frees, named("set", RESULT): is_set}
        learnt: list[tuple[str, Form]] = []
        for parameter, argument, value in zip(code.parameters, call.arguments, values, strict=False):
            if not _alike(parameter.type, argument.type):
                continue
            contents = content_parts(parameter.type.target) if isinstance(parameter.type, PointerType) else []
            for part, form in split(value).items():
                name = named(part, parameter.name)
                before[name] = form - FREES if part == "until" else form
                if part not in contents:
                    after[named("old", name) if parameter in changed else name] = before[name]
                elif isinstance(value, Pointer) and value.home and parameter not in changed:
                    after[name] = out.fresh()
                    learnt.append((named(part, value.home), after[name]))
        result = None
        if call.result and _alike(call.result.type, function.type.result):
            result = self.unknown(call.result.type)
            after |= {named(part, RESULT): form for part, form in split(result).items()}
        out.current.commands.append(Invoke(function.name, before, after))
        if call.result:
            out.check(call.site, Kind.UNINITIALIZED, [is_set - 1])
        for name, form in learnt:
            self.raise_to(name, [], form)
        out.assume([frees])
        out.assign({"frees()": FREES + frees})
        if isinstance(result, Pointer):
            depth = max([value.depth for value in values if isinstance(value, Pointer)], default=0)
            # The result may point into a struct argument, which ends with the call.
            by_value = any(isinstance(type, RecordType) for type in function.type.parameters)
            until = out.fresh() if by_value else result.parts["until"] + FREES - frees
            result = Pointer(result.parts | {"until": until}, "", depth)
        return result

    def raise_to(self, name: str, premises: list[Form], least: Form) -> None:
        """Of two guarantees the stronger holds."""
        stronger = self.out.fresh()
        self.out.assume([stronger - variable(name)])
        self.out.rule(premises, [stronger - least])
        self.out.assign({name: stronger})
