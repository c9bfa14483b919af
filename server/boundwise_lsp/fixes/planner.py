"""Offers the fixes for one version of one file, each as a title and the edits that make it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple

from boundwise.ir.program import Program
from boundwise.report.results import Check, FunctionSummary, LoopInvariant
from boundwise.source.span import Span
from boundwise_lsp.fixes import notes
from boundwise_lsp.fixes.assertions import Asserter, Assertion, is_assertable
from boundwise_lsp.fixes.conditions import headers_for
from boundwise_lsp.fixes.places import BeforeStatement, BlockStart, Place
from boundwise_lsp.fixes.source import Insertion, Source
from boundwise_lsp.fixes.trace import Trace
from boundwise_lsp.text import Text

FIX_ALL_TITLE = "Insert assertions for all alarms in this file"


class Purpose(Enum):
    ASSERT = auto()
    REQUIRE = auto()
    SUPPRESS = auto()
    DOCUMENT = auto()


class Fix(NamedTuple):
    """`edits` holds (offset, text to insert), in order and with no offset twice."""

    purpose: Purpose
    title: str
    edits: tuple[tuple[int, str], ...]
    check: Check | None = None

    def applied(self, content: str) -> str:
        for offset, inserted in reversed(self.edits):
            content = content[:offset] + inserted + content[offset:]
        return content


class _Function(NamedTuple):
    label: str
    trace: Trace
    asserter: Asserter


class Planner:
    """`checks` are all the open checks of the file, where they stand in `text`.

    Where NDEBUG is defined, by a flag (`ndebug`) or in the file, an assertion would settle nothing.
    """

    def __init__(
        self, text: Text, program: Program, checks: Sequence[Check], *, ndebug: bool = False
    ) -> None:
        self._source, self._program, self._checks = Source(text), program, checks
        self.text, self._ndebug = text, ndebug
        self._functions: dict[str, _Function | None] = {}

    def with_guards(self, guards: Mapping[Check, tuple[str, ...]]) -> Planner:
        other = copy(self)
        other._checks = [check._replace(guard=guards.get(check, check.guard)) for check in self._checks]
        other._functions = {}
        return other

    def places(self, check: Check) -> bool:
        """Whether there is a correct place for the assertion of the check's guard."""
        function = self._function(check.span)
        return bool(function and function.asserter.at_operation(check))

    def for_check(self, check: Check) -> list[Fix]:
        fixes = []
        if is_assertable(check) and (function := self._function(check.span)):
            here, above = function.asserter.at_operation(check), function.asserter.as_requirement(check)
            if here and not (above and _same_place(here.place, above.place)):
                title = f"Insert {_spelled(here.conditions)}"
                fixes.append(Fix(Purpose.ASSERT, title, self._edits([(function, here)]), check))
            if above:
                title = f"Insert {_spelled(above.conditions)} as a requirement of {function.label}()"
                fixes.append(Fix(Purpose.REQUIRE, title, self._edits([(function, above)]), check))
        if comment := notes.suppression(self._source, check):
            title = f"Suppress {check.kind.value} on this line, with a reason"
            fixes.append(Fix(Purpose.SUPPRESS, title, _merged([comment]), check))
        return fixes

    def for_loop(self, loop: LoopInvariant) -> list[Fix]:
        fixes = []
        function = self._function(loop.span)
        if function and (assertion := notes.invariant_assertion(self._source, function.trace, loop)):
            edits = self._edits([(function, assertion)])
            fixes.append(Fix(Purpose.DOCUMENT, "Insert the loop's invariant as an assertion", edits))
        if comment := notes.invariant_comment(self._source, loop):
            title = "Insert the loop's invariant as an ACSL comment"
            fixes.append(Fix(Purpose.DOCUMENT, title, _merged([comment])))
        return fixes

    def for_function(self, function: FunctionSummary) -> list[Fix]:
        comment = notes.contract_comment(self._source, function)
        title = f"Insert the contract of {function.name}() as a comment"
        return [Fix(Purpose.DOCUMENT, title, _merged([comment]))] if comment else []

    def for_file(self) -> list[Fix]:
        return self.for_all(self._checks)

    def for_all(self, checks: Sequence[Check]) -> list[Fix]:
        """One fix that asserts the guard of every alarm that has a correct one."""
        found = [(self._function(check.span), check) for check in checks if is_assertable(check)]
        located = [(function, check) for function, check in found if function]
        located.sort(key=lambda pair: (pair[0].asserter.first, pair[0].asserter.order(pair[1])))
        planned = [(function, function.asserter.at_operation(check)) for function, check in located]
        edits = self._edits([(function, assertion) for function, assertion in planned if assertion])
        return [Fix(Purpose.ASSERT, FIX_ALL_TITLE, edits)] if edits else []

    def _function(self, span: Span) -> _Function | None:
        for function in self._program.functions.values():
            if function.extent.file == span.file and function.extent.contains(span.line, span.column):
                if function.name not in self._functions:
                    self._functions[function.name] = self._study(function.name)
                return self._functions[function.name]
        return None

    def _study(self, name: str) -> _Function | None:
        function = self._program.functions[name]
        bounds = self._source.bounds(function.extent)
        if function.code is None or bounds is None or self._source.defines("NDEBUG", bounds[0], self._ndebug):
            return None
        trace = Trace(function, function.code, self._program.target.int_size, self._source.text)
        checks = [check for check in self._checks if function.extent.contains(*check.span[1:3])]
        return _Function(function.label, trace, Asserter(self._source, trace, bounds, checks))

    def _edits(self, assertions: Sequence[tuple[_Function, Assertion]]) -> tuple[tuple[int, str], ...]:
        by_place: dict[tuple[type, Place], list[tuple[str, ...]]] = {}
        for _, (place, conditions) in assertions:
            groups = by_place.setdefault((type(place), place), [])
            if new := tuple(one for one in conditions if not any(one in group for group in groups)):
                groups.append(new)
        insertions = [
            insertion
            for (_, place), groups in by_place.items()
            for insertion in place.insert(self._source, [_spelled(group) for group in groups])
        ]
        return _merged([*self._includes(assertions), *insertions]) if assertions else ()

    def _includes(self, assertions: Sequence[tuple[_Function, Assertion]]) -> list[Insertion]:
        source, user = self._source, min(function.asserter.first for function, _ in assertions)
        used = headers_for(condition for _, assertion in assertions for condition in assertion.conditions)
        # A name that the file already uses above is declared, through whichever header.
        above = set(source.words(0, source.partners.get(user, user)))
        headers = sorted({"assert.h"} | {header for name, header in used if name not in above})
        return [insertion for header in headers if (insertion := source.include(header, user))]


def _same_place(here: Place, above: Place) -> bool:
    return (
        isinstance(here, BeforeStatement) and isinstance(above, BlockStart) and here.first == above.brace + 1
    )


def _spelled(conditions: Sequence[str]) -> str:
    parts = [f"({one})" if len(conditions) > 1 and _binds_loosely(one) else one for one in conditions]
    return f"assert({' && '.join(parts)})"


def _binds_loosely(condition: str) -> bool:
    source = Source(Text(condition))
    return any(source.word(index) in ("||", "?", ",") for index in source.outer(0, len(source.tokens) - 1))


def _merged(insertions: Iterable[Insertion]) -> tuple[tuple[int, str], ...]:
    ordered = sorted(insertions, key=lambda insertion: insertion[:2])
    at_offsets = groupby(ordered, key=lambda insertion: insertion.offset)
    return tuple((offset, "".join(insertion.text for insertion in group)) for offset, group in at_offsets)
