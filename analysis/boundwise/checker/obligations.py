"""Derives every obligation in one pass: each node of each graph is visited once.

Between two points the graph is a tree, along which variables are replaced by forms over symbols:
`x` is the value of x at the point, and `x'3` a value that a command made up.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from boundwise.checker.certificate import Claims
from boundwise.checker.graph import ENTRY, EXIT, Assign, Assume, CheckKey, Command, Graph, Require, Rule
from boundwise.checker.linear import Form, variable


class Fact(NamedTuple):
    """One fact of the invariant at a point."""

    function: str
    point: int
    position: int


class Lemma(NamedTuple):
    """The use of a rule."""

    function: str
    number: int


class Goal(NamedTuple):
    """A check, or a discipline."""

    function: str
    key: CheckKey | str


Claim = Fact | Lemma | Goal


class Obligation(NamedTuple):
    """The hypotheses must entail the goal, for the sake of `claim`. `origins` has their own claims."""

    claim: Claim
    hypotheses: tuple[Form, ...]
    origins: tuple[Claim | None, ...]
    goal: Form


def obligations(
    graphs: Mapping[str, Graph], roots: set[str], claims: Mapping[str, Claims]
) -> Iterator[Obligation]:
    for name, graph in graphs.items():
        if name in roots:
            yield from _Path(name, claims).establish(name, ENTRY, {})
        for point in sorted(graph.points - {EXIT}):
            path = _Path(name, claims)
            path.rely_on(name, point, {})
            pending = [(point, path)]
            while pending:
                index, path = pending.pop()
                node = graph.nodes[index]
                for command in node.commands:
                    yield from path.run(command)
                for successor in node.successors:
                    if successor in graph.points:
                        yield from path.establish(name, successor, path.values)
                    else:
                        pending.append((successor, path.fork()))


class _Path:
    def __init__(self, function: str, claims: Mapping[str, Claims]) -> None:
        self.function = function
        self.claims = claims
        self.values: dict[str, Form] = {}
        self.hypotheses: list[Form] = []
        self.origins: list[Claim | None] = []
        self.symbols = 0

    def fork(self) -> _Path:
        path = _Path(self.function, self.claims)
        path.values, path.symbols = dict(self.values), self.symbols
        path.hypotheses, path.origins = list(self.hypotheses), list(self.origins)
        return path

    def run(self, command: Command) -> Iterator[Obligation]:
        own = self.claims[self.function]
        if isinstance(command, Assign):
            self.symbols += 1
            self.values |= {
                name: variable(f"{name}'{self.symbols}") if form is None else _evaluate(form, self.values)
                for name, form in command.values.items()
            }
        elif isinstance(command, Assume):
            self._know(command.facts, self.values, None)
        elif isinstance(command, Rule):
            if command.number in own.rules:
                yield from self._prove(command.premises, self.values, Lemma(self.function, command.number))
                self._know(command.conclusions, self.values, Lemma(self.function, command.number))
        elif isinstance(command, Require):
            if isinstance(command.key, str) or command.key in own.checks:
                yield from self._prove(command.goals, self.values, Goal(self.function, command.key))
        else:
            yield from self.establish(
                command.function, ENTRY, self._bind(command.function, ENTRY, command.before)
            )
            self.rely_on(command.function, EXIT, self._bind(command.function, EXIT, command.after))

    def _bind(self, callee: str, point: int, given: dict[str, Form]) -> dict[str, Form]:
        """A variable of the callee that the call gives no value may have any."""
        self.symbols += 1
        return {
            name: _evaluate(given[name], self.values) if name in given else variable(f"{name}'{self.symbols}")
            for fact in self.claims[callee].invariants.get(point, ())
            for name in fact.terms
        }

    def establish(self, function: str, point: int, values: dict[str, Form]) -> Iterator[Obligation]:
        for position, fact in enumerate(self.claims[function].invariants.get(point, ())):
            yield from self._prove([fact], values, Fact(function, point, position))

    def rely_on(self, function: str, point: int, values: dict[str, Form]) -> None:
        for position, fact in enumerate(self.claims[function].invariants.get(point, ())):
            self._know([fact], values, Fact(function, point, position))

    def _prove(self, goals: Sequence[Form], values: dict[str, Form], claim: Claim) -> Iterator[Obligation]:
        for goal in goals:
            if not (goal := _evaluate(goal, values)).obvious:
                yield Obligation(claim, tuple(self.hypotheses), tuple(self.origins), goal.tightened())

    def _know(self, facts: Sequence[Form], values: dict[str, Form], origin: Claim | None) -> None:
        for fact in facts:
            if not (fact := _evaluate(fact, values)).obvious:
                self.hypotheses.append(fact.tightened())
                self.origins.append(origin)


def _evaluate(form: Form, values: dict[str, Form]) -> Form:
    if not any(name in values for name in form.terms):
        return form
    return form.substituted(lambda name: values.get(name) or variable(name))
