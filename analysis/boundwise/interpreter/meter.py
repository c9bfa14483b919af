"""Counts the steps that all the entries together spend, and gives later ones less once that is much."""

from __future__ import annotations

from collections.abc import Iterable

from boundwise.interpreter.engine import Engine
from boundwise.interpreter.summary import Task
from boundwise.interpreter.tuning import BRISK, CAREFUL, PASSES, QUICK, Tuning

_STEPS_PER_MODULE = 4_000_000
_STEPS_PER_FUNCTION = 10_000
_CAREFUL_STEPS_PER_FUNCTION = 1_000
_SMALL_ENTRY = 4
_STEPS_PER_SMALL_ENTRY = 100_000


class Meter:
    """`later` are the passes that an entry may get after its first."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._first, *self.later = PASSES[engine.options.effort]
        self._spent: dict[Tuning, int] = {}
        self._spent_by: dict[str, int] = {}
        self._counted: set[Task] = set()
        self._is_limited = len(self.later) <= 1

    def _cost(self, tasks: Iterable[Task], counted: set[Task]) -> int:
        """Each task counts once, however many others use it."""
        pending, steps = list(tasks), 0
        while pending:
            task = pending.pop()
            if task not in counted:
                counted.add(task)
                steps += self._engine.solve(task).own_cost
                pending += task.used
        return steps

    def charge(self, tuning: Tuning, tasks: Iterable[Task], entry: str) -> None:
        steps = self._cost(tasks, self._counted)
        self._spent[tuning] = self._spent.get(tuning, 0) + steps
        self._spent_by[entry] = self._spent_by.get(entry, 0) + steps

    def is_small(self, entry: str) -> bool:
        return self._engine.graph.reachable[entry].size <= _SMALL_ENTRY

    def first(self, entry: str | None = None) -> Tuning:
        """A small and cheap entry does not pay for what the others have spent."""
        if (
            entry is not None
            and self.is_small(entry)
            and self._spent_by.get(entry, 0) < _STEPS_PER_SMALL_ENTRY
        ):
            return self._first
        allowed = _STEPS_PER_MODULE + _STEPS_PER_FUNCTION * len(self._engine.graph.facts)
        for tuning, share in ((self._first, 1), (BRISK, 4)):
            if not self._is_limited or self._spent.get(tuning, 0) < allowed // share:
                return tuning
        return QUICK

    def allows(self, tuning: Tuning, earlier: list[Task]) -> bool:
        """Whether a later pass is worth its cost, after the `earlier` tasks of the same entry."""
        if self._spent.get(tuning, 0) >= tuning.budget:
            return False
        careful = tuning.budget + _CAREFUL_STEPS_PER_FUNCTION * len(self._engine.graph.facts)
        if self._is_limited and self._spent.get(CAREFUL, 0) >= careful:
            return False
        return not self._is_limited or self._cost(earlier, set()) < 2 * self._first.budget
