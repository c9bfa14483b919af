"""Counts the steps that all the entries together spend, and gives later ones less once that is much."""

from __future__ import annotations

from collections.abc import Iterable

from boundwise.interpreter.engine import Engine
from boundwise.interpreter.summary import Task
from boundwise.interpreter.tuning import BRISK, PASSES, QUICK, Tuning

_FIRST_BUDGETS = 10
_FUNCTIONS_PER_BUDGET = 32


class Meter:
    """`later` are the passes that an entry may get after its first."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._first, *self.later = PASSES[engine.options.effort]
        self._spent: dict[Tuning, int] = {}
        self._counted: set[Task] = set()
        self._is_limited = len(self.later) <= 1

    def cost(self, tasks: Iterable[Task]) -> int:
        return sum(self._engine.solve(task).cost for task in tasks)

    def charge(self, tuning: Tuning, tasks: Iterable[Task]) -> None:
        fresh = [task for task in tasks if task not in self._counted]
        self._counted.update(fresh)
        self._spent[tuning] = self._spent.get(tuning, 0) + self.cost(fresh)

    def first(self) -> Tuning:
        budgets = _FIRST_BUDGETS + len(self._engine.graph.facts) // _FUNCTIONS_PER_BUDGET
        for tuning in (self._first, BRISK):
            if not self._is_limited or self._spent.get(tuning, 0) < budgets * self._first.budget:
                return tuning
        return QUICK

    def allows(self, tuning: Tuning, earlier: list[Task]) -> bool:
        """Whether a later pass is worth its cost, after the `earlier` tasks of the same entry."""
        is_cheap = self.cost(earlier) < 2 * self._first.budget or not self._is_limited
        return is_cheap and self._spent.get(tuning, 0) < tuning.budget
