"""Decides what to assert for an alarm, and where that is both correct and sufficient."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from boundwise.ir.checks import RESOURCE_KINDS, Kind, Verdict
from boundwise.report.results import Check
from boundwise.source.span import Span
from boundwise_lsp.fixes.conditions import Condition, disturbs, runnable
from boundwise_lsp.fixes.places import AroundValue, BlockStart, Place, around_operand, before_statement
from boundwise_lsp.fixes.source import Source
from boundwise_lsp.fixes.tokens import TYPE_KEYWORDS, is_name, names, occurs, words
from boundwise_lsp.fixes.trace import Does, Event, Trace

_MARKERS = (Does.STEP, Does.LOOP, Does.JUMP)


class Assertion(NamedTuple):
    place: Place
    conditions: tuple[str, ...]


class _Operation(NamedTuple):
    """The events at a check's span; `lead` runs from the start of its statement up to them.

    An operation `in_macro` lies in a macro's body, and has the span of the whole call.
    """

    own: list[Event]
    lead: list[Event]
    statement: Event
    bounds: tuple[int, int]
    in_macro: bool


def is_assertable(check: Check) -> bool:
    """An error fails whenever it is reached, and so would its assertion."""
    return check.verdict is Verdict.ALARM and bool(check.guard) and check.kind is not Kind.ASSERTION


def _within(inner: Span | None, outer: Span) -> bool:
    return inner is not None and inner[1:3] >= outer[1:3] and inner[3:] <= outer[3:] and inner[0] == outer[0]


class Asserter:
    """For one function, whose definition is the tokens `first` to `last` and whose open checks are given."""

    def __init__(
        self, source: Source, trace: Trace, bounds: tuple[int, int], checks: Sequence[Check]
    ) -> None:
        self._source, self._trace, self._checks = source, trace, checks
        self.first, self._last = bounds
        self._positions: dict[Span, list[int]] = {}
        for position, event in enumerate(trace.events):
            if event.span and event.does not in _MARKERS:
                self._positions.setdefault(event.span, []).append(position)

    def at_operation(self, check: Check) -> Assertion | None:
        """Before the check's statement if nothing comes between that matters, or else at the check itself."""
        operation = self._operation(check.span)
        conditions = self._conditions(check, operation) if operation else None
        if not operation or not conditions:
            return None
        place = self._ahead(check, operation, conditions) or self._inline(check, operation, conditions)
        return Assertion(place, tuple(condition.text for condition in conditions)) if place else None

    def as_requirement(self, check: Check) -> Assertion | None:
        """At the top of the function, if the guard speaks only of arguments that never change."""
        operation = self._operation(check.span)
        conditions = self._conditions(check, operation) if operation else None
        brace = self._source.partners.get(self._last)
        if not conditions or brace is None or any(condition.reads_memory for condition in conditions):
            return None
        variables = {name for condition in conditions for name in condition.variables}
        if variables.isdisjoint(self._trace.parameters) or not all(map(self._is_fixed_on_entry, variables)):
            return None
        return Assertion(BlockStart(brace), tuple(condition.text for condition in conditions))

    def _is_fixed_on_entry(self, name: str) -> bool:
        if name in self._trace.variables:
            assigned = any(event.does is Does.ASSIGN and event.name == name for event in self._trace.events)
            return name in self._trace.parameters and len(self._trace.variables[name]) == 1 and not assigned
        # Any other name that the function uses may be a type, a constant or a macro of its own.
        inside = self._source.words(self.first, self._last)
        if name in TYPE_KEYWORDS or name == "sizeof" or name not in inside:
            return True
        return not any(
            word in ("typedef", "enum", "static", "extern") or "define" in word for word in inside[1:]
        )

    def _operation(self, span: Span) -> _Operation | None:
        positions, bounds = self._positions.get(span), self._source.bounds(span)
        if not positions or not bounds:
            return None
        events = self._trace.events
        steps = [n for n in range(positions[0]) if events[n].does is Does.STEP and events[n].span]
        starts = {n: step[:3] for n in steps if (step := events[n].span) and step[:3] <= span[:3]}
        if not starts:
            return None
        # The statements in a macro's body all start where its call does; the first is the user's.
        nearest = starts[max(starts)]
        start = min(n for n in starts if starts[n] == nearest)
        # A macro may evaluate its argument several times, and all that comes before the last counts.
        reads = [n for n in positions if events[n].does not in (Does.ASSIGN, Does.STORE)]
        lead = events[start + 1 : (reads or positions)[-1]]
        own = [events[n] for n in positions]
        return _Operation(own, lead, events[start], bounds, self._is_macro_call(own, *bounds))

    def _is_macro_call(self, own: list[Event], first: int, last: int) -> bool:
        spelled = self._source.words(first, last)
        if any(event.text and words(event.text) != spelled for event in own):
            return True
        looks_like_call = (
            is_name(spelled[0]) and spelled[1:2] == ("(",) and self._source.outer(first, last)[2:] == []
        )
        return looks_like_call and not any(e.does is Does.CALL and e.name in ("", spelled[0]) for e in own)

    def _conditions(self, check: Check, operation: _Operation) -> list[Condition] | None:
        """The check's guard, after the guards of those of its operands that may fail too."""
        if not is_assertable(check):
            return None
        spelled = words(" ".join(check.guard))
        if operation.in_macro and occurs(self._source.words(*operation.bounds), spelled):
            return None
        # A name that the operation does not use itself may be hidden there by another of the same name.
        foreign = names(spelled) - set(self._source.words(*operation.bounds))
        if any(len(self._trace.variables.get(name, ())) > 1 for name in foreign):
            return None
        inner = [
            other
            for other in self._checks
            if other.span != check.span
            and _within(other.span, check.span)
            and other.kind not in RESOURCE_KINDS
            if self._is_repeated(other, check)
        ]
        if not all(map(is_assertable, inner)):
            return None
        guards = [guard for one in (*sorted(inner, key=self.order), check) for guard in one.guard]
        found = [runnable(guard, operation.lead) for guard in dict.fromkeys(guards)]
        return [condition for condition in found if condition] if all(found) else None

    def _is_repeated(self, operand: Check, check: Check) -> bool:
        bounds = self._source.bounds(operand.span)
        spelled = self._source.words(*bounds) if bounds else ()
        # The guard leaves a postfix increment out, and so cannot overflow on it.
        return not spelled or (
            spelled[-1] not in ("++", "--") and occurs(spelled, words(" ".join(check.guard)))
        )

    def order(self, check: Check) -> tuple[int, bool]:
        """Sorts checks as they are evaluated."""
        return self._positions.get(check.span, [0])[0], check.kind is not Kind.NULL_DEREFERENCE

    def _ahead(self, check: Check, operation: _Operation, conditions: list[Condition]) -> Place | None:
        statement = operation.statement
        # An argument needs its guard if it is ever evaluated; in a body, any event may be the check's.
        needed = operation.own if operation.in_macro else operation.own[:1]
        if any(event.branch != statement.branch for event in needed):
            return None
        bounds = self._source.bounds(statement.span) if statement.span else None
        if not bounds or _disturbed(operation.lead, check.span, conditions):
            return None
        return None if self._follows_call(bounds[0], operation) else before_statement(self._source, bounds[0])

    def _follows_call(self, first: int, operation: _Operation) -> bool:
        """A call that is sequenced before the operation may be the one that refuses bad values."""
        lead = {event.does for event in operation.lead}
        comma = occurs((")", ","), self._source.words(first, operation.bounds[0]))
        return Does.CALL in lead and (Does.STEP in lead or comma)

    def _inline(self, check: Check, operation: _Operation, conditions: list[Condition]) -> Place | None:
        operands = [event for event in operation.lead if _within(event.span, check.span)]
        if operation.in_macro or self._source.has_directive(*operation.bounds):
            return None
        if _disturbed(operands, check.span, conditions) or any(event.does is Does.STEP for event in operands):
            return None
        if not any(event.does in (Does.STORE, Does.ASSIGN, Does.DESIGNATE) for event in operation.own):
            return AroundValue(*operation.bounds)
        place = around_operand(self._source, *operation.bounds)
        # The other operands are not sequenced with this one, so their side effects would race with it.
        wrapped = self._source.words(*place) if place else ()
        stepped = [name for condition in conditions for name in condition.stepped]
        return place if all(occurs(words(name), wrapped) for name in stepped) else None


def _disturbed(events: list[Event], span: Span, conditions: list[Condition]) -> bool:
    stepped = {name for condition in conditions for name in condition.stepped}
    others = [event for event in events if not (event.text in stepped and _within(event.span, span))]
    return any(disturbs(event, condition) for event in others for condition in conditions)
