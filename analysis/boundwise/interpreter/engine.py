"""Memoises the analysis of calls, within one program and from one version of it to the next."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable

from boundwise.interpreter.callgraph import CallGraph, has_model
from boundwise.interpreter.catalog import Catalog
from boundwise.interpreter.digests import Digests
from boundwise.interpreter.execution import begin, execute
from boundwise.interpreter.facts import Facts
from boundwise.interpreter.findings import Findings, internal_error
from boundwise.interpreter.objects import Objects
from boundwise.interpreter.options import AnalysisOptions, Cancelled
from boundwise.interpreter.plan import Plan
from boundwise.interpreter.recursion import Recursion
from boundwise.interpreter.summary import Mode, Summary, Task, TooDeep, Unanalyzable
from boundwise.interpreter.tuning import Tuning
from boundwise.ir.program import Program
from boundwise.memory.state import GLOBAL
from boundwise.memory.transfer import Cut

_MOST_NESTED = 4
"""How often a function may be active at once through callbacks that the call graph calls no cycle."""
_DEAR_STEPS = 10_000
_MOST_DEAR = 96
"""So many of the latest dear summaries outlive the code that they are for, since edits are often undone."""


class Engine:
    def __init__(self) -> None:
        self.objects = Objects()
        self._tasks: dict[Hashable, Task] = {}
        self._tasks_kept = 0
        self._dear: dict[tuple[Task, str], tuple[Summary, dict[Task, Summary]]] = {}
        self._facts: dict[str, Facts] = {}
        self._plans: dict[str, Plan] = {}
        self._catalogs: dict[str, Catalog] = {}
        self._settings: Hashable = None
        self._active: dict[str, int] = {}
        self._cancelled: Callable[[], bool] | None = None

    def open(self, program: Program, options: AnalysisOptions, cancelled: Callable[[], bool] | None) -> None:
        """Turns to a program, keeping what still holds of the last one."""
        settings = (options.observe, program.target)
        if settings != self._settings:
            self._tasks, self._dear, self._plans, self._settings = {}, {}, {}, settings
        self.program, self.options, self._cancelled, self._active = program, options, cancelled, {}
        self.objects.open(program)
        codes = {
            name: each.code for name, each in program.functions.items() if each.code and not has_model(each)
        }
        self._facts = {code.digest: self._facts.get(code.digest) or Facts(code) for code in codes.values()}
        self._plans = {digest: plan for digest, plan in self._plans.items() if digest in self._facts}
        self._catalogs = {digest: each for digest, each in self._catalogs.items() if digest in self._plans}
        facts = {name: self._facts[code.digest] for name, code in codes.items()}
        self.graph = CallGraph(program, facts, options.pure, self.objects.block_name)
        self._digests = Digests(self.graph)

    def poll(self) -> None:
        if self._cancelled is not None and self._cancelled():
            raise Cancelled

    def plan(self, function: str) -> Plan:
        code = self.program.functions[function].code
        assert code is not None
        plan = self._plans.get(code.digest)
        if plan is None:
            facts, pointer = self._facts[code.digest], self.program.target.pointer()
            plan = self._plans[code.digest] = Plan(code, facts, self.options.observe, pointer)
        return plan

    def catalog(self, function: str) -> Catalog:
        plan = self.plan(function)
        catalog = self._catalogs.get(plan.code.digest)
        if catalog is None:
            catalog = self._catalogs[plan.code.digest] = Catalog(plan)
        return catalog

    def task(self, function: str, link: Cut, tuning: Tuning, mode: Mode, unfolded: bool) -> Task:
        key = (function, tuning, mode, unfolded, link.key())
        task = self._tasks.get(key)
        if task is None:
            task = self._tasks[key] = Task(function, link.state, tuning, mode, unfolded)
        return task

    def solve(self, task: Task, depth: int = 0, spent: int = 0) -> Summary:
        """`depth` counts the recursive calls followed one by one to get here, and `spent` their steps."""
        if task.input is not None:
            whole = self._digests.whole[task.function]
            if task.whole != whole:
                self.poll()
                if (task, whole) in self._dear:
                    task.summary, task.used = self._dear[task, whole]
                elif not self._still_holds(task):
                    task.whole = task.own = ""
                    task.summary = self._compute(task, depth, spent)
                self._keep_if_dear(task, whole)
                task.whole, task.own = whole, self._digests.own(task.function)
        assert task.summary is not None
        return task.summary

    def _keep_if_dear(self, task: Task, whole: str) -> None:
        if task.summary is not None and task.summary.own_cost >= _DEAR_STEPS and not task.unfolded:
            self._dear.pop((task, whole), None)
            self._dear[task, whole] = (task.summary, task.used)
            if len(self._dear) > _MOST_DEAR:
                del self._dear[next(iter(self._dear))]

    def preview(self, old: Task) -> Summary:
        """The task's function as it is now, on the input from an earlier program, if that still fits."""
        assert old.input is not None
        code = self.program.functions[old.function].code
        names = {temp.name for temp in code.parameters} if code else set()
        wanted = [GLOBAL + name for name in self.graph.reachable[old.function].globals]
        if not names <= old.input.temps.keys() or not all(name in old.input.blocks for name in wanted):
            return Summary(Findings())
        return self.solve(old)

    def _still_holds(self, task: Task) -> bool:
        """Replays the task's calls: if each gives what it gave, so would the function."""
        if (
            task.summary is None
            or task.unfolded
            or task.summary.trouble
            or task.own != self._digests.own(task.function)
        ):
            return False
        return all(self.solve(used).serves_as(summary) for used, summary in task.used.items())

    def _compute(self, task: Task, depth: int, spent: int) -> Summary:
        name, active = task.function, self._active
        if depth > task.tuning.recursion:
            raise TooDeep
        if active.get(name, 0) >= _MOST_NESTED and not task.unfolded:
            raise Unanalyzable("it is called again and again through unknown code")
        active[name] = active.get(name, 0) + (not task.unfolded)
        try:
            return self._analyse(task, depth, spent)
        except TooDeep:
            if depth:
                raise
            summary = Summary(Findings())
            summary.too_deep, summary.cost = True, task.tuning.unroll // 2
            return summary
        except Unanalyzable as reason:
            return Summary(Findings(), str(reason))
        except (Cancelled, MemoryError):
            raise
        except Exception as error:
            if os.environ.get("BOUNDWISE_DEBUG"):
                raise
            return Summary(Findings(), internal_error(error))
        finally:
            active[name] -= not task.unfolded

    def _analyse(self, task: Task, depth: int, spent: int) -> Summary:
        assert task.input is not None
        plan = self.plan(task.function)
        run, state = begin(self, task, plan, task.input)
        task.used = run.used
        if task.unfolded:
            run.unfolded, run.depth, run.spent_above = task.tuning, depth, spent
        elif task.function in self.graph.cycles:
            return Recursion(self, task, run).solve(state)
        return execute(run, plan, state)

    def forget_unused(self, roots: list[Task]) -> None:
        """Keeps memory flat over many edits, at a cost in proportion to the work done since."""
        if len(self._tasks) <= 2 * self._tasks_kept + 200:
            return
        used = set(roots)
        for (dear, _), (_, callees) in self._dear.items():
            used.update([dear, *callees])
        pending = list(used)
        while pending:
            for task in pending.pop().used:
                if task not in used:
                    used.add(task)
                    pending.append(task)
        self._tasks = {key: task for key, task in self._tasks.items() if task in used}
        self._tasks_kept = len(self._tasks)
