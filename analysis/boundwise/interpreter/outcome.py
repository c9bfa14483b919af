"""Runs every entry, as hard as it needs, and gathers the summaries and failures that count."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from functools import partial
from typing import NamedTuple

from boundwise.interpreter.callgraph import CallGraph
from boundwise.interpreter.engine import Engine
from boundwise.interpreter.entries import Module, Root, initial_state, run_main
from boundwise.interpreter.findings import CheckKey, Failure, Findings, Place
from boundwise.interpreter.independence import Part, independent_parts
from boundwise.interpreter.meter import Meter
from boundwise.interpreter.modes import mode_key
from boundwise.interpreter.objects import is_numeric
from boundwise.interpreter.options import UnknownEntry
from boundwise.interpreter.summary import Summary, Task
from boundwise.interpreter.suppositions import Supposition
from boundwise.interpreter.tuning import Tuning
from boundwise.ir import nodes as ir
from boundwise.ir.checks import RESOURCE_KINDS, Kind
from boundwise.ir.program import Code, Function
from boundwise.ir.walk import all_expressions, unconverted


class Alarm(NamedTuple):
    """A failure, and the calls that lead to it from the entry, outermost first."""

    failure: Failure
    calls: tuple[Place, ...]
    entry: str


def _copies_parameter(stmt: ir.Stmt) -> bool:
    """A parameter whose address is taken starts by being stored in a local of its name."""
    if not isinstance(stmt, ir.Store) or not isinstance(stmt.address, ir.LocalAddress):
        return False
    value = unconverted(stmt.value)
    return stmt.initial and isinstance(value, ir.Read) and value.temp.label in ("", stmt.address.local.label)


def leading_assertions(code: Code) -> list[int]:
    """The sites of the assertions that a function starts with: its declared requirements."""
    sites = []
    pending = code.body[::-1]
    while pending:
        stmt = pending.pop()
        if isinstance(stmt, ir.Scope):
            pending += stmt.body[::-1]
        elif isinstance(stmt, ir.Assert):
            sites.append(stmt.site)
        elif _copies_parameter(stmt) or isinstance(stmt, ir.Step | ir.Declare):
            continue
        else:
            break
    return sites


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


class EntryResult:
    """`summaries` lists the contexts in which each function was analysed, under one entry.

    `refused` are the leading assertions that fail whatever the caller passes.
    """

    def __init__(self, engine: Engine, root: Root) -> None:
        self.root = root
        self.is_uncalled = False
        self.summaries: dict[str, list[Summary]] = {}
        self.earlier = self.summaries
        self.first_tasks: dict[str, Task] = {}
        self.alarms: dict[CheckKey, Alarm] = {}
        self.conditional: dict[CheckKey, list[str]] = {}
        self.refused: dict[CheckKey, str] = {}
        self.troubles: dict[str, str] = {}
        self.assumptions = set(root.findings.assumptions)
        self.requires = list(root.requires)
        self.tasks = [task for _, task in root.findings.calls]
        function = engine.program.functions[root.function]
        code, has_caller = function.code, not root.is_main and "interrupt" not in function.attributes
        declared = (
            {}
            # A recursive call has to meet the assertions too, and no caller can see to that.
            if not has_caller or code is None or root.function in engine.graph.cycles
            else {site: code.texts[site] for site in leading_assertions(code)}
        )
        for key, failure in root.findings.failures.items():
            if failure.open:
                self.alarms[key] = Alarm(failure, failure.calls, root.function)
            else:
                self.conditional[key] = root.reasons[failure]
        queue: list[tuple[Task, tuple[Place, ...]]] = [(task, ()) for task in self.tasks]
        seen = set(self.tasks)
        self._solved: dict[Task, tuple[Summary, tuple[Place, ...]]] = {}
        for task, calls in queue:
            summary = engine.solve(task)
            self._solved[task] = summary, calls
            if summary.trouble is not None:
                self.troubles.setdefault(task.function, summary.trouble)
            self.summaries.setdefault(task.function, []).append(summary)
            if task.input is not None and not task.unfolded:
                self.first_tasks.setdefault(task.function, task)
            self.assumptions |= summary.findings.assumptions
            has_erred = False
            for key, failure in summary.findings.failures.items():
                is_declared = key[0] == root.function and key[1] in declared and key[2] is Kind.ASSERTION
                # After an error no assertion is passed, which does not make the call a forbidden one.
                has_erred = has_erred or (failure.certain > 0 and not is_declared)
                is_refused = failure.certain > 0 and not has_erred
                if is_declared and not calls and is_refused:
                    self.refused[key] = declared[key[1]]
                if is_declared and not calls and not is_refused:
                    self._require(key, declared[key[1]])
                elif failure.open and key not in self.alarms:
                    self.alarms[key] = Alarm(failure, calls + failure.calls, root.function)
            for site, callee in summary.findings.calls:
                if callee not in seen:
                    seen.add(callee)
                    queue.append((callee, (*calls, (task.function, site)) if site >= 0 else calls))

    def every_alarm(self, key: CheckKey) -> list[Alarm]:
        """An open check's alarm through each call that leads to it, where `alarms` has only the first."""
        callers: dict[Task, list[tuple[Task, int]]] = {}
        queue: list[tuple[Task | None, Failure]] = []
        sources: list[tuple[Task | None, Findings]] = [(None, self.root.findings)]
        for task, (summary, _) in self._solved.items():
            sources.append((task, summary.findings))
            for site, callee in summary.findings.calls:
                callers.setdefault(callee, []).append((task, site))
        is_refused = key in self.root.findings.failures and self.root.findings.failures[key].open
        for source, findings in sources:
            failure = findings.failures.get(key)
            is_entry = source is not None and source.function == self.root.function
            if failure is not None and (failure.open or (is_refused and is_entry)):
                others = [Failure(each.explain, each.calls) for each in failure.at_calls]
                queue += [(source, each) for each in [failure, *others]]
        alarms = []
        for source, failure in queue:
            above = self._solved[source][1] if source else ()
            alarms.append(Alarm(failure, above + failure.calls, self.root.function))
            for caller, site in callers.pop(source, []) if source else []:
                calls = ((caller.function, site), *failure.calls) if site >= 0 else failure.calls
                queue.append((caller, Failure(failure.explain, calls)))
        return alarms

    def _require(self, key: CheckKey, text: str) -> None:
        self.conditional[key] = [text]
        self.requires += [] if text in self.requires else [text]

    def rule_out(self) -> None:
        """The entry's assertions say that it is not called in this mode."""
        self.alarms = {}
        for key, text in self.refused.items():
            self._require(key, text)

    def calls_directly(self, function: str, avoided: Set[str]) -> bool:
        """Whether the entry gets to the function without going through one of `avoided`."""
        seen = [self.root.function]
        for name in seen:
            calls = [
                task.function for each in self.summaries.get(name, ()) for _, task in each.findings.calls
            ]
            seen += [each for each in dict.fromkeys(calls) if each not in seen and each not in avoided]
        return function in seen

    def open_checks(self) -> set[CheckKey]:
        return {key for key in self.alarms if key[2] not in RESOURCE_KINDS}

    def open_count(self) -> int:
        return len(self.open_checks()) + 1000 * len(self.troubles)

    def improved_by(self, other: EntryResult) -> EntryResult:
        """Both are sound, so a check that one of them proves outright is proved."""
        best, rest = (other, self) if other.open_count() <= self.open_count() else (self, other)
        if not rest.troubles:
            # One alarm may stand for all the checks of its site, as that for an unknown pointer does.
            doubted = {key[:2] for key in rest.alarms}
            best.alarms = {
                key: alarm
                for key, alarm in best.alarms.items()
                if key[:2] in doubted or key in rest.conditional
            }
        best.earlier, best.first_tasks = self.earlier, self.first_tasks
        best.tasks = self.tasks + other.tasks
        return best

    def _reaches(self, engine: Engine, key: CheckKey) -> bool:
        function, site, kind = key
        visits = [summary.findings.visits for summary in self.summaries.get(function, ())]
        return any(engine.catalog(function).visits(site, kind, each) for each in visits)

    def take_conditions(self, engine: Engine, other: EntryResult) -> bool:
        """Lets the open and conditional checks rest on what `other` supposed, unless that leaves more open.

        The rest of the result stays, since it holds for any caller. A check that `other` does not reach
        stays as it is too: a requirement that keeps callers away from a fault hides it.
        """
        self.tasks += other.tasks
        if other.troubles or other.open_count() > self.open_count():
            return False
        doubted = {key[:2] for key in other.alarms}
        requires = dict.fromkeys(other.requires)
        for key in dict.fromkeys([*self.alarms, *self.conditional]):
            if key[2] in RESOURCE_KINDS or key[:2] in doubted or not other._reaches(engine, key):
                requires.update(dict.fromkeys(self.conditional.get(key, ())))
                continue
            known = self.conditional.get(key, [])
            if self.alarms.pop(key, None) or not requires.keys() >= set(known):
                self.conditional[key] = [*other.conditional.get(key, ()), *other.root.supposed]
        self.requires = list(requires)
        self.assumptions |= other.assumptions
        return True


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
            results = self._run_part(part, keeps_state, False)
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
