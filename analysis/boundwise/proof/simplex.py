"""Finds Farkas multipliers by the simplex method, in exact arithmetic, with Gomory cuts for integers."""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import Any

from gmpy2 import mpq

from boundwise.checker.linear import Form, Refutation, Use, combine

_CUT_LIMIT = 6
_CONSTANT = ""

Unknown = int | str
"""The index of a fact, which stands for its value and is never negative, or the name of a variable."""
Row = dict[Unknown, Any]


def refute(facts: Sequence[Form]) -> Refutation | None:
    """Steps that derive an absurdity from the facts. The result of each is numbered as a further fact."""
    known = list(facts)
    tableau = _Tableau()
    for index, fact in enumerate(known):
        tableau.add(index, fact)
    steps: Refutation = []
    while (conflict := tableau.solve()) is None:
        cut = tableau.cut() if len(steps) < _CUT_LIMIT else None
        if cut is None:
            return None
        if cut:
            steps.append(_whole(cut))
            known.append(combine([(known[fact], weight) for fact, weight in steps[-1]]).tightened())
            tableau.add(len(known) - 1, known[-1])
    return _without_idle_cuts([*steps, _whole(conflict)], len(facts))


def _whole(weights: dict[int, Any]) -> list[Use]:
    scale = lcm(*(int(weight.denominator) for weight in weights.values()))
    return [Use(fact, int(weight * scale)) for fact, weight in sorted(weights.items()) if weight]


def _without_idle_cuts(steps: Refutation, first: int) -> Refutation:
    needed = {first + len(steps) - 1}
    for index in reversed(range(len(steps))):
        if first + index in needed:
            needed.update(use.fact for use in steps[index])
    kept = sorted(index for index in needed if index >= first)
    renumbered = {old: first + new for new, old in enumerate(kept)}
    return [[Use(renumbered.get(fact, fact), weight) for fact, weight in steps[old - first]] for old in kept]


class _Tableau:
    """Each row gives one unknown in terms of those that have no row, and those are zero."""

    def __init__(self) -> None:
        self.rows: dict[Unknown, Row] = {}

    def add(self, index: int, fact: Form) -> None:
        row: Row = {_CONSTANT: mpq(fact.constant)}
        for name, factor in fact.terms.items():
            _add_multiple(row, self.rows.get(name) or {name: mpq(1)}, factor)
        self.rows[index] = row

    def solve(self) -> dict[int, Any] | None:
        """Satisfies every fact, or gives the weights of a sum that is absurd. Bland's rule ends it."""
        while True:
            broken = [key for key, row in self.rows.items() if isinstance(key, int) and row[_CONSTANT] < 0]
            if not broken:
                return None
            index = min(broken)
            row = self.rows[index]
            facts = {key: factor for key, factor in row.items() if isinstance(key, int)}
            entering: Unknown | None = _free_variable(row)
            if entering is None:
                entering = min((key for key, factor in facts.items() if factor > 0), default=None)
            if entering is None:
                return {index: mpq(1), **{key: -factor for key, factor in facts.items()}}
            self._pivot(index, entering)

    def cut(self) -> dict[int, Any] | None:
        """The weights of a sum whose rounding excludes the solution. Empty if it must be solved again."""
        for key, row in self.rows.items():
            if isinstance(key, int) or row[_CONSTANT].denominator == 1:
                continue
            free = [name for name, factor in row.items() if name and isinstance(name, str) and factor % 1]
            if not free:
                return {fact: -factor % 1 for fact, factor in row.items() if isinstance(fact, int)} or None
            for index, other in self.rows.items():
                if isinstance(index, int) and free[0] in other:
                    self._pivot(index, free[0])
                    return {}
        return None

    def _pivot(self, leaving: int, entering: Unknown) -> None:
        old = self.rows.pop(leaving)
        inverse = 1 / old.pop(entering)
        new: Row = {key: -factor * inverse for key, factor in old.items()}
        new[leaving] = inverse
        for row in self.rows.values():
            if entering in row:
                _add_multiple(row, new, row.pop(entering))
        self.rows[entering] = new


def _free_variable(row: Row) -> str | None:
    return next((key for key in row if isinstance(key, str) and key), None)


def _add_multiple(row: Row, other: Row, weight: Any) -> None:
    for key, factor in other.items():
        total = row.get(key, 0) + factor * weight
        if total or key == _CONSTANT:
            row[key] = total
        else:
            del row[key]
