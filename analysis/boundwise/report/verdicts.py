"""Gives each check its verdict over all entries, and places it in the source."""

from __future__ import annotations

from collections.abc import Mapping

from boundwise.interpreter.callgraph import CallGraph
from boundwise.interpreter.catalog import Site
from boundwise.interpreter.entry_result import Alarm, EntryResult
from boundwise.interpreter.findings import CheckKey, Place
from boundwise.interpreter.repeats import harmless_callees
from boundwise.ir.checks import Kind, Verdict
from boundwise.ir.program import Function
from boundwise.report.functions import FunctionFindings
from boundwise.report.results import Check, Related
from boundwise.source.span import Span

_SEVERITY = [
    Verdict.UNREACHABLE,
    Verdict.PROVED,
    Verdict.CONDITIONAL,
    Verdict.ERROR,
    Verdict.ALARM,
    Verdict.UNANALYZED,
]
_VALID_MEMORY = "holds if the caller's memory is valid"
_REPEATED = "an earlier access through the same pointer would have failed first"
_HEDGES = (("may be", "is"), ("may fail", "fails"), ("may overflow", "overflows"))


class Verdicts:
    """`alarms` and `conditions` are keyed by function.

    What `main` reaches is conditional only if another entry that was asked for reaches it too.
    """

    def __init__(self, graph: CallGraph, results: list[EntryResult]) -> None:
        self._functions = graph.program.functions
        self._harmless = harmless_callees(graph)
        self.alarms: dict[str, dict[Site, Alarm]] = {}
        self.conditions: dict[str, dict[Site, tuple[str, ...]]] = {}
        self.breaches: list[Check] = []
        self.under_main = {name for result in results if result.root.is_main for name in result.summaries}
        self.under_main.difference_update(
            *[result.summaries for result in results if not result.root.is_main and not result.is_uncalled]
        )
        required = {
            (result.root.function, key): needs
            for result in results
            for key, needs in result.conditional.items()
        }
        conditional = {key for _, key in required}
        for result in results:
            for key, alarm in result.alarms.items():
                # The check may fail in other ways too, so it is conditional only if each has a requirement.
                if not self._is_breach(key, alarm, required) or result.calls_directly(
                    key[0], {entry for entry, each in required if each == key} - {alarm.entry}
                ):
                    self.alarms.setdefault(key[0], {}).setdefault(key[1:], alarm)
                for other in result.every_alarm(key) if key in conditional else ():
                    self._is_breach(key, other, required)
            label = self._functions[result.root.function].label
            for key, needs in result.conditional.items():
                known = self.conditions.setdefault(key[0], {})
                whose = "" if key[0] == result.root.function else f"{label}(): "
                known[key[1:]] = (*known.get(key[1:], ()), whose + " && ".join(dict.fromkeys(needs)))

    def _span(self, place: Place) -> Span:
        function = self._functions[place[0]]
        return function.spans[place[1]] if 0 <= place[1] < len(function.spans) else function.span

    def _calls(self, calls: tuple[Place, ...]) -> tuple[Related, ...]:
        return tuple(
            Related(self._span(place), f"reached from {self._functions[place[0]].label}()")
            for place in reversed(calls)
        )

    def _is_breach(
        self, key: CheckKey, alarm: Alarm, required: dict[tuple[str, CheckKey], list[str]]
    ) -> bool:
        """A call that does not meet its callee's requirement is reported at the call."""
        callees = [*(function for function, _ in alarm.calls[1:]), key[0]]
        for depth in reversed(range(len(alarm.calls))):
            needs = required.get((callees[depth], key))
            if needs is not None and callees[depth] != alarm.entry:
                explanation, label = alarm.failure.explanation(), self._functions[callees[depth]].label
                message = (
                    f"this call may not meet what {label}() requires: {' && '.join(dict.fromkeys(needs))}"
                )
                failing = (Related(self._span(key[:2]), explanation.message),)
                caller, calls = self._functions[alarm.calls[depth][0]].label, self._calls(alarm.calls[:depth])
                self.breaches.append(
                    Check(
                        self._span(alarm.calls[depth]),
                        caller,
                        key[2],
                        Verdict.ALARM,
                        message,
                        (),
                        calls,
                        failing,
                    )
                )
                return True
        return False

    def alarm(self, function: Function, check: Site, alarm: Alarm, certain: bool) -> Check:
        message, notes, guard, related = alarm.failure.explanation()
        if certain:
            guard = ()
            for hedged, plain in _HEDGES:
                message = message.replace(hedged, plain)
        elif not any(word in message for word in (" may ", "not known")):
            message += " in some cases"
        places = tuple(
            Related(self._span(place), text) for place, text in related if place[0] in self._functions
        )
        verdict = Verdict.ERROR if certain else Verdict.ALARM
        span = self._span((function.name, check[0]))
        return Check(
            span, function.label, check[1], verdict, message, notes, self._calls(alarm.calls), places, guard
        )

    def at_wanted_calls(
        self, name: str, alarms: dict[Site, Alarm], wanted: Mapping[str, Function]
    ) -> list[Check]:
        """The alarms of a function in a system header or another unit, each at the call that leads there."""
        checks = []
        for check, alarm in alarms.items():
            inner = self.alarm(self._functions[name], check, alarm, False)
            depths = [depth for depth, (caller, _) in enumerate(alarm.calls) if caller in wanted]
            if depths:
                place, calls = alarm.calls[depths[-1]], self._calls(alarm.calls[: depths[-1]])
                message, failing = (
                    f"in {inner.function}(): {inner.message}",
                    (Related(inner.span, inner.message),),
                )
                checks.append(
                    Check(
                        self._span(place),
                        wanted[place[0]].label,
                        inner.kind,
                        Verdict.ALARM,
                        message,
                        inner.notes,
                        calls,
                        failing,
                    )
                )
        return checks

    def is_repeated(self, check: Site, found: FunctionFindings) -> bool:
        """Whether an alarm there would only repeat that of an earlier access."""
        return self._harmless is not None and check[1] in found.repeated(check[0], self._harmless)

    def checks_of(self, function: Function, found: FunctionFindings) -> list[Check]:
        alarms, label = self.alarms.get(function.name, {}), function.label
        is_conditional = function.name not in self.under_main
        conditions = self.conditions.get(function.name, {}) if is_conditional else {}
        checks = []
        for check in dict.fromkeys([*found.checks, *alarms, *conditions]):
            site, kind = check
            certain = check in alarms and found.certain.get(check, 0) >= found.visits(site, kind) > 0
            is_open = check in alarms or (site in found.vague and check in found.reached)
            if is_open and not certain and self.is_repeated(check, found):
                checks.append(Check(function.spans[site], label, kind, Verdict.PROVED, _REPEATED))
            elif check in alarms:
                checks.append(self.alarm(function, check, alarms[check], certain))
            elif site < 0:
                continue
            elif check in conditions:
                needs = "; ".join(dict.fromkeys(conditions[check]))
                reason = found.index_bounds(site) if kind is Kind.OUT_OF_BOUNDS else ""
                notes = (reason,) if reason else ()
                checks.append(
                    Check(function.spans[site], label, kind, Verdict.CONDITIONAL, f"holds if {needs}", notes)
                )
            elif check not in found.reached:
                checks.append(
                    Check(function.spans[site], label, kind, Verdict.UNREACHABLE, "no execution gets here")
                )
            elif site in found.vague:
                continue
            elif is_conditional and site in (
                found.relies_on_not_null if kind is Kind.NULL_DEREFERENCE else found.relies
            ):
                checks.append(Check(function.spans[site], label, kind, Verdict.CONDITIONAL, _VALID_MEMORY))
            else:
                checks.append(
                    Check(function.spans[site], label, kind, Verdict.PROVED, found.proof(site, kind))
                )
        return checks


def one_per_range(checks: list[Check]) -> list[Check]:
    """The checks inside one macro call share its range, and are reported as one."""
    merged: dict[tuple[Span, str, Kind], Check] = {}
    for check in checks:
        key = (check.span, check.function, check.kind)
        known = merged.setdefault(key, check)
        if known is not check:
            lesser, worse = sorted((known, check), key=lambda each: _SEVERITY.index(each.verdict))
            sometimes = worse.verdict is Verdict.ERROR and lesser.verdict in (
                Verdict.PROVED,
                Verdict.CONDITIONAL,
            )
            merged[key] = worse._replace(verdict=Verdict.ALARM) if sometimes else worse
    return sorted(merged.values(), key=lambda check: (check.span, check.kind.value, check.function))
