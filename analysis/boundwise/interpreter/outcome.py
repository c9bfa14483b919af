"""Chooses the entries, and runs each as hard as it needs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from boundwise.interpreter.callgraph import CallGraph
from boundwise.interpreter.engine import Engine
from boundwise.interpreter.entries import Root, initial_state, run_main
from boundwise.interpreter.entry_result import EntryResult
from boundwise.interpreter.findings import CheckKey
from boundwise.interpreter.independence import Part, independent_parts
from boundwise.interpreter.meter import Meter
from boundwise.interpreter.modes import mode_key
from boundwise.interpreter.modules import Module
from boundwise.interpreter.objects import is_numeric
from boundwise.interpreter.options import UnknownEntry
from boundwise.interpreter.summary import Task, Unanalyzable
from boundwise.interpreter.suppositions import Supposition
from boundwise.interpreter.tuning import Tuning
from boundwise.ir import nodes as ir
from boundwise.ir.program import Function
from boundwise.ir.walk import all_expressions


def _left_to_linker(graph: CallGraph) -> list[str]:
    """The functions in tables that no code names, such as those that a section gathers."""
    variables = graph.program.globals
    named = [name for facts in graph.facts.values() for name in facts.globals]
    reached = set(graph.with_referred([*named, *(name for name in variables if variables[name].exported)]))
    return [
        expr.name
        for name in variables
        if name not in reached and not is_numeric(variables[name])
        for initial in variables[name].initial or ()
        for expr in all_expressions(initial.value)
        if isinstance(expr, ir.FunctionAddress)
    ]


def _alarm_count(results: list[EntryResult]) -> int:
    alarms = {key for result in results for key in result.open_checks()}
    return len(alarms) + 1000 * sum(len(result.troubles) for result in results)


class Outcome:
    """The results of all entries. `wanted` are the functions to report on."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        program, options = engine.program, engine.options
        self._meter = Meter(engine)
        left_out = set(program.files) - set(options.files or program.files)
        self.wanted = {
            name: function
            for name, function in program.functions.items()
            if (function.code or function.broken)
            and not function.in_system_header
            and function.span.file not in left_out
        }
        self.results: list[EntryResult] = []
        self.tasks: list[Task] = []
        self._hopeless: dict[Tuning, set[CheckKey]] = {}
        self._run_entries()
        called = len(self.results)
        self._run_uncalled()
        for result in self.results[called:]:
            result.is_uncalled = True

    def _passes_over(self, entry: str, run: Callable[[Tuning, Sequence[Supposition]], Root]) -> EntryResult:
        engine, meter = self._engine, self._meter
        tuning = meter.first(entry)
        result = EntryResult(engine, run(tuning, ()))
        first, supposed = result.tasks.copy(), result.root.guessed
        if supposed and not result.take_conditions(engine, EntryResult(engine, run(tuning, supposed))):
            supposed = []
        for tuning in meter.later:
            # A check that stays open under another entry is an alarm whatever this one finds.
            hopeless = self._hopeless.setdefault(tuning, set())
            if result.open_checks() - hopeless and not result.troubles and meter.allows(tuning, first):
                deeper = EntryResult(engine, run(tuning, supposed))
                meter.charge(tuning, deeper.tasks, entry)
                if supposed:
                    result.take_conditions(engine, deeper)
                else:
                    result = result.improved_by(deeper)
                hopeless |= result.open_checks()
        self.tasks += result.tasks
        return result

    def _run_part(self, part: Part, keeps_state: bool, by_mode: bool) -> list[EntryResult]:
        self._hopeless = {}
        module = Module(self._engine, part, keeps_state, self._meter, by_mode)
        functions = [self._engine.program.functions[name] for name in module.names]
        results = [
            self._passes_over(each.name, partial(module.run, each, state))
            for each in functions
            for state in module.states
        ]
        callable_somehow = {result.root.function for result in results if not result.refused}
        for result in results:
            if result.refused and result.root.function in callable_somehow:
                result.rule_out()
        self.tasks += [task for run in module.runs for task in run.used]
        return results

    def _run_module(self, names: list[str], keeps_state: bool) -> None:
        if not names:
            return
        engine = self._engine
        whole = Part(names, list(engine.program.globals))
        for part in independent_parts(engine.graph, names) if keeps_state else [whole]:
            try:
                results = self._run_part(part, keeps_state, False)
            except Unanalyzable:
                # With no invariant, every variable is an input, and any function may have been handed out.
                taken = [name for name in engine.graph.taken if name in engine.graph.facts]
                entries = list(dict.fromkeys([*part.entries, *taken]))
                self.results += self._run_part(Part(entries, whole.variables), False, False)
                continue
            if keeps_state and self._meter.later and _alarm_count(results) and self._has_modes(part):
                apart = self._run_part(part, True, True)
                if apart and _alarm_count(apart) < _alarm_count(results):
                    results = apart
            self.results += results

    def _has_modes(self, part: Part) -> bool:
        state = initial_state(self._engine, part.variables, self._meter.first())
        state.blocks = {
            name: block
            for name, block in state.blocks.items()
            if name not in state.escaped and not block.shape.readonly
        }
        return bool(mode_key(state, self._engine.graph.modes))

    def _named(self, label: str) -> Function:
        for function in self._engine.program.functions.values():
            if label in (function.name, function.label) and (function.code or function.broken):
                return function
        raise UnknownEntry(f"no function named '{label}' is defined in these files")

    def _run_entries(self) -> None:
        engine = self._engine
        main = self.wanted.get("main")
        self.is_program = main is not None and not engine.options.entries
        entries = [self._named(label) for label in engine.options.entries] or ([main] if main else [])
        if not entries:
            entries = [function for function in self.wanted.values() if function.exported]
        if main is not None and main.code and main in entries:
            self.results.append(
                self._passes_over(main.name, lambda tuning, _: run_main(engine, main, tuning))
            )
        others = [
            function.name
            for function in entries
            if function is not main and function.name in engine.graph.facts
        ]
        # They get verdicts as entries, so the other entries must allow for what they write.
        listed = [] if main or engine.options.entries else _left_to_linker(engine.graph)
        others += [
            name
            for name in dict.fromkeys(listed)
            if name not in others and name in self.wanted and name in engine.graph.facts
        ]
        unprompted = {"interrupt"} if main in entries else {"interrupt", "constructor", "destructor"}
        others += [
            name
            for name, function in self.wanted.items()
            if name not in others
            and name in engine.graph.facts
            and (function.attributes & unprompted or (main not in entries and name in engine.graph.at_exit))
        ]
        is_whole = not any(function.broken for function in self.wanted.values())
        self._run_module(others, main not in entries and is_whole)

    def _run_uncalled(self) -> None:
        """Functions that nothing reaches, and those that code which was not analysed may call."""
        engine, graph = self._engine, self._engine.graph
        everything = (
            engine.options.uncalled or not self.results or any(each.broken for each in self.wanted.values())
        )
        done: set[str] = set()
        while True:
            reached = {name for result in self.results for name in result.summaries}
            troubled = sorted({name for result in self.results for name in result.troubles})
            names = [
                callee
                for name in troubled
                for callee in graph.edges[name]
                if callee in graph.facts and callee not in troubled
            ]
            if everything:
                left = [name for name in self.wanted if name in graph.facts and name not in reached]
                called = {callee for name in left for callee in graph.edges[name] if callee != name}
                names += [name for name in left if name not in called] or left[:1]
            elif not self.is_program and not engine.options.entries:
                # The callers may have come by its address in an entry that does not return.
                names += [
                    name
                    for name in graph.taken
                    if name in graph.facts and name in self.wanted and name not in reached
                ]
            names = [name for name in dict.fromkeys(names) if name not in done]
            if not names:
                return
            done.update(names)
            self._run_module(names, False)
