"""Analyses a program and builds its report, reusing what it can from the programs before it."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from boundwise.interpreter.allocation import UNBOUNDED
from boundwise.interpreter.engine import Engine
from boundwise.interpreter.entry_result import Alarm
from boundwise.interpreter.options import AnalysisOptions
from boundwise.interpreter.outcome import Outcome
from boundwise.interpreter.summary import Summary, Task
from boundwise.ir.checks import Kind, Verdict
from boundwise.ir.program import Function, Program
from boundwise.ir.spelling import compatible
from boundwise.ir.types import FunctionType
from boundwise.memory.state import NEW
from boundwise.report.functions import FunctionFindings
from boundwise.report.results import (
    NO_BOUNDS,
    Check,
    FunctionSummary,
    LoopInvariant,
    Observation,
    Report,
    Resources,
)
from boundwise.report.verdicts import Verdicts, one_per_range
from boundwise.resources.bounds import Bounds, Usage
from boundwise.source.span import Span


def _resources(usage: Usage) -> Resources:
    heap, stack = (None if each >= UNBOUNDED else each for each in usage)
    return Resources(heap is not None, heap, stack)


def _contexts(tables: list[dict[str, list[Summary]]]) -> dict[str, list[Summary]]:
    merged: dict[str, dict[Summary, None]] = {}
    for table in tables:
        for name, summaries in table.items():
            merged.setdefault(name, {}).update(dict.fromkeys(summaries))
    return {name: list(summaries) for name, summaries in merged.items()}


def _outermost(spans: list[Span]) -> list[Span]:
    kept: list[Span] = []
    for span in sorted(
        spans, key=lambda each: (each.file, each.line, each.column, -each.end_line, -each.end_column)
    ):
        if not kept or kept[-1].file != span.file or not kept[-1].contains(span.line, span.column):
            kept.append(span)
    return kept


def _unanalyzed(function: Function, span: Span, reason: str) -> Check:
    """One check stands for all of the function's, of every kind."""
    return Check(
        span,
        function.label,
        Kind.ASSERTION,
        Verdict.UNANALYZED,
        f"{function.label}() is not analysed: {reason}",
    )


class Analyzer:
    def __init__(self) -> None:
        self._engine = Engine()
        self._contexts: dict[str, tuple[Task, FunctionType]] = {}
        self._frames: dict[str, int] = {}
        self._found: dict[Hashable, FunctionFindings] = {}

    def analyze(
        self,
        program: Program,
        options: AnalysisOptions,
        *,
        cancelled: Callable[[], bool] | None = None,
        first: str | None = None,
        early: Callable[[Report], None] | None = None,
    ) -> Report:
        """If `first` names a function, `early` may get its open checks ahead of the whole report."""
        engine = self._engine
        engine.open(program, options, cancelled)
        if early is not None and first is not None:
            self._preview(program, first, early)
        outcome = Outcome(engine)
        self._contexts = {
            name: (task, program.functions[name].type)
            for result in reversed(outcome.results)
            for name, task in result.first_tasks.items()
        }
        report = self._report(program, outcome)
        engine.forget_unused(outcome.tasks)
        return report

    def _preview(self, program: Program, name: str, early: Callable[[Report], None]) -> None:
        """Analyses the function's new code in one of the contexts in which it was last called."""
        function, known = program.functions.get(name), self._contexts.get(name)
        if (
            function is None
            or known is None
            or name not in self._engine.graph.facts
            or not compatible(known[1], function.type)
        ):
            return
        engine = self._engine
        summary, verdicts = engine.preview(known[0]), Verdicts(engine.graph, [])
        found = FunctionFindings(engine.plan(name), engine.catalog(name), [summary], [], name)
        checks = [
            verdicts.alarm(function, key[1:], Alarm(failure, (), name), False)
            for key, failure in summary.findings.failures.items()
            if failure.open and key[0] == name and not verdicts.is_repeated(key[1:], found)
        ]
        if checks:
            early(Report(checks=tuple(one_per_range(checks))))

    def _findings(self, outcome: Outcome) -> dict[str, FunctionFindings]:
        engine = self._engine
        contexts = _contexts([result.summaries for result in outcome.results])
        earlier = _contexts([result.earlier for result in outcome.results])
        found = {}
        kept: dict[Hashable, FunctionFindings] = {}
        for name, function in outcome.wanted.items():
            if function.code is not None and name in engine.graph.facts:
                engine.poll()
                summaries, general = contexts.get(name, []), earlier.get(name, [])
                key = (name, function.code.digest, tuple(summaries), tuple(general))
                found[name] = kept[key] = self._found.get(key) or FunctionFindings(
                    engine.plan(name), engine.catalog(name), summaries, general, name
                )
        self._found = kept
        digests = {engine.plan(name).code.digest for name in found}
        self._frames = {digest: size for digest, size in self._frames.items() if digest in digests}
        return found

    def _report(self, program: Program, outcome: Outcome) -> Report:
        results = outcome.results
        verdicts, bounds = Verdicts(self._engine.graph, results), Bounds(self._engine, self._frames)
        total = Usage(0, 0)
        for result in results:
            for (_, task), (heap, _) in result.root.findings.calls.items():
                usage = bounds.of(task)
                kept_between_calls = not result.root.is_main and any(
                    output.state.pooled != 0 or any(name[0] == NEW for name in output.changed)
                    for output in self._engine.solve(task).outputs
                )
                total = total.either(
                    Usage(UNBOUNDED if kept_between_calls else heap + usage.heap, usage.stack)
                )
        troubles = {name: reason for result in results for name, reason in result.troubles.items()}
        entries: dict[str, dict[str, None]] = {}
        for result in results:
            entries.setdefault(result.root.function, {}).update(dict.fromkeys(result.requires))
        reached = {name for result in results for name in result.summaries}
        findings = self._findings(outcome)
        checks, loops, functions, observations = list(verdicts.breaches), [], [], []
        unreachable: list[Span] = []
        for name, function in outcome.wanted.items():
            found, spans = findings.get(name), function.spans
            if function.broken is not None:
                checks.append(_unanalyzed(function, function.broken.span, function.broken.message))
            elif name in troubles:
                checks.append(_unanalyzed(function, function.span, troubles[name]))
            elif found is not None:
                checks += verdicts.checks_of(function, found)
                loops += [
                    LoopInvariant(spans[site], function.label, each.facts, each.chained)
                    for site, each in found.invariants.items()
                    if site >= 0
                ]
                observations += [
                    Observation(spans[site], text, values) for site, text, values in found.observations
                ]
                unreachable += [spans[site] for site in found.unreached]
            entry, own = entries.get(name), bounds.by_function.get(name)
            ensures = found.ensures_chained if found is not None and name not in troubles else ()
            requires = tuple(entry or ())
            functions.append(
                FunctionSummary(
                    function.span,
                    function.extent,
                    function.label,
                    entry is not None,
                    name in reached,
                    requires,
                    found.ensures if found and ensures else (),
                    own and _resources(own),
                    ensures,
                )
            )
        for (name, site), callee in bounds.piling.items():
            if name in outcome.wanted and site >= 0:
                function = program.functions[name]
                message = (
                    f"this call of {program.functions[callee].label}() may repeat an allocation without bound"
                )
                checks.append(
                    Check(
                        function.spans[site],
                        function.label,
                        Kind.UNBOUNDED_ALLOCATION,
                        Verdict.ALARM,
                        message,
                    )
                )
        for name, alarms in verdicts.alarms.items():
            if name not in outcome.wanted and name in program.functions:
                checks += verdicts.at_wanted_calls(name, alarms, outcome.wanted)
        broken = any(function.broken for function in outcome.wanted.values())
        return Report(
            checks=tuple(one_per_range(checks)),
            loops=tuple(sorted(loops)),
            functions=tuple(sorted(functions, key=lambda each: (each.span, each.name))),
            resources=NO_BOUNDS if broken else _resources(total),
            assumptions=tuple(sorted({each for result in results for each in result.assumptions})),
            problems=tuple(sorted(program.problems)),
            unreachable=tuple(_outermost(unreachable)),
            observations=tuple(sorted(observations)),
            sources=tuple(program.sources),
        )
