"""Gathers the summaries and failures that count under one entry, and combines its passes."""

from __future__ import annotations

from collections.abc import Set
from typing import NamedTuple

from boundwise.interpreter.engine import Engine
from boundwise.interpreter.entries import Root
from boundwise.interpreter.findings import CheckKey, Failure, Findings, Place
from boundwise.interpreter.summary import Summary, Task
from boundwise.ir import nodes as ir
from boundwise.ir.checks import RESOURCE_KINDS, Kind
from boundwise.ir.program import Code
from boundwise.ir.walk import unconverted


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
        self._known_callers: dict[Task, list[tuple[Task, int]]] | None = None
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

    def _callers(self) -> dict[Task, list[tuple[Task, int]]]:
        """Most entries have no alarm that needs them, and the others often have several."""
        if self._known_callers is None:
            self._known_callers = {}
            for task, (summary, _) in self._solved.items():
                for site, callee in summary.findings.calls:
                    self._known_callers.setdefault(callee, []).append((task, site))
        return self._known_callers

    def every_alarm(self, key: CheckKey) -> list[Alarm]:
        """An open check's alarm through each call that leads to it, where `alarms` has only the first."""
        callers = self._callers().copy()
        queue: list[tuple[Task | None, Failure]] = []
        sources: list[tuple[Task | None, Findings]] = [(None, self.root.findings)]
        sources += [(task, summary.findings) for task, (summary, _) in self._solved.items()]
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
