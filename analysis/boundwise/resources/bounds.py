"""Upper bounds on the heap and the stack, along the calls that the analysis found possible."""

from __future__ import annotations

from typing import NamedTuple

from boundwise.interpreter.allocation import UNBOUNDED
from boundwise.interpreter.engine import Engine
from boundwise.interpreter.findings import Place
from boundwise.interpreter.summary import Task
from boundwise.ir import nodes as ir
from boundwise.ir.program import Code
from boundwise.ir.walk import all_statements


class Usage(NamedTuple):
    """Bytes beyond those that were live at the call; `UNBOUNDED` or more where no bound is known."""

    heap: int
    stack: int

    def either(self, other: Usage) -> Usage:
        return Usage(max(self.heap, other.heap), max(self.stack, other.stack))


def frame_bytes(code: Code) -> int:
    """Every variable of the function counts, as if no two shared a place."""
    variables = [
        each for stmt in all_statements(code.body) if isinstance(stmt, ir.Scope) for each in stmt.variables
    ]
    return sum(
        each.type.size
        for each in {*code.parameters, *variables}
        if each.label or isinstance(each, ir.Local) or each in code.parameters
    )


class Bounds:
    """`piling` lists the recursive calls that are made while memory allocated by the caller is live."""

    def __init__(self, engine: Engine, frames: dict[str, int]) -> None:
        self._engine = engine
        self._frames = frames
        self._known: dict[Task, Usage] = {}
        self.by_function: dict[str, Usage] = {}
        self.piling: dict[Place, str] = {}

    def _frame(self, function: str) -> int:
        code = self._engine.program.functions[function].code
        assert code is not None
        if code.digest not in self._frames:
            self._frames[code.digest] = frame_bytes(code)
        return self._frames[code.digest]

    def of(self, task: Task) -> Usage:
        usage = self._known.get(task)
        if usage is None:
            usage = self._cycle(task) if task.input is None else self._task(task, [])
            self._known[task] = usage
            self.by_function[task.function] = usage.either(self.by_function.get(task.function, usage))
        return usage

    def _task(self, task: Task, cycle: list[Task]) -> Usage:
        """Calls of the tasks in `cycle` are left out."""
        summary = self._engine.solve(task)
        findings = summary.findings
        if summary.trouble is not None or findings.runs_broken_code:
            return Usage(UNBOUNDED, UNBOUNDED)
        most_heap, most_stack = findings.heap, findings.stack
        for (_, callee), (heap, stack) in findings.calls.items():
            if callee not in cycle:
                inner = self.of(callee)
                most_heap = max(most_heap, heap + inner.heap if inner.heap else 0)
                most_stack = max(most_stack, stack + inner.stack)
        return Usage(most_heap, most_stack + self._frame(task.function))

    def _cycle(self, first: Task) -> Usage:
        """The depth is unknown, so the heap is bounded only if nothing is held across a recursive call."""
        members, heap, recurses = [first], 0, False
        for member in members:
            for (site, callee), (held, _) in self._engine.solve(member).findings.calls.items():
                if callee.input is None:
                    recurses = recurses or callee in members
                    members += [] if callee in members else [callee]
                    if held or any(output.state.pooled != 0 for output in self._engine.solve(callee).outputs):
                        self.piling[member.function, site] = callee.function
                        heap = UNBOUNDED
        usages = [self._task(member, members) for member in members]
        return Usage(
            max(heap, *(each.heap for each in usages)),
            UNBOUNDED if recurses else sum(each.stack for each in usages),
        )
