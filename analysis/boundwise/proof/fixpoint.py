"""Infers the invariants of one function, given its precondition and the postconditions of its callees."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from boundwise.checker.graph import ENTRY, Assign, Assume, Command, Graph, Invoke, Rule
from boundwise.checker.linear import Form
from boundwise.ir.components import components
from boundwise.proof.states import Cursor, Domain, State

_WIDENINGS = 16
_COMMAND_BUDGET = 60_000
"""Once a function has run this many commands, its loops keep only what they leave unchanged."""
_GROWING_PARTS = ("set(", "filled(", "field")


class _Loop(NamedTuple):
    head: int
    members: list[int]
    inside: list[int | _Loop]


class Outcome(NamedTuple):
    """What the latest pass over the tree below one point found."""

    arrivals: list[tuple[int, State]]
    calls: list[tuple[str, State]]
    rules: set[int]


class Solution(NamedTuple):
    states: dict[int, State | None]
    outcomes: dict[int, Outcome]


class Setting(NamedTuple):
    """What all functions share: the variables that matter at their points, and their postconditions."""

    domain: Domain
    live: Mapping[str, Mapping[int, set[str]]]
    posts: Mapping[str, Sequence[Form]]


class Fixpoint:
    """Stabilises inner loops first, and starts them afresh on each pass of the outer ones (Bourdoncle)."""

    def __init__(self, name: str, graph: Graph, setting: Setting) -> None:
        self._graph = graph
        self._domain, self._all_live, self._posts = setting
        self._live = setting.live[name]
        edges = {point: self._next_points(point) for point in sorted(graph.points)}
        self._sources: dict[int, list[int]] = {point: [] for point in edges}
        for point, targets in edges.items():
            for target in targets:
                self._sources[target].append(point)
        rules = [command for node in graph.nodes for command in node.commands if isinstance(command, Rule)]
        self._stops = [
            rule.premises[-1] for rule in rules if rule.premises[-1].terms == rule.conclusions[0].terms
        ]
        self._order = _nested_order(edges, self._sources)
        self._solution = Solution({}, {})
        self._spent = 0

    def _tree(self, point: int) -> list[int]:
        tree = [point]
        for index in tree:
            tree += [
                after for after in self._graph.nodes[index].successors if after not in self._graph.points
            ]
        return tree

    def _next_points(self, point: int) -> list[int]:
        successors = {after for index in self._tree(point) for after in self._graph.nodes[index].successors}
        return sorted(successors & self._graph.points)

    def solve(self, entry: State | None) -> Solution:
        self._solution, self._spent = Solution({}, {}), 0
        self._leave(ENTRY, entry)
        self._visit([item for item in self._order if item != ENTRY])
        return self._solution

    def _visit(self, order: Sequence[int | _Loop]) -> None:
        for item in order:
            if isinstance(item, int):
                self._leave(item, self._arriving(item))
            else:
                self._stabilise(item)

    def _stabilise(self, loop: _Loop) -> None:
        domain = self._domain
        for point in loop.members:
            self._solution.outcomes.pop(point, None)
        state = self._arriving(loop.head)
        for _ in range(_WIDENINGS):
            if self._spent > _COMMAND_BUDGET:
                break
            self._pass(loop, state)
            arriving = self._arriving(loop.head)
            if domain.includes(state, arriving):
                if not domain.includes(arriving, state):
                    self._pass(loop, arriving)
                return
            state = domain.widen(state, arriving, self._stops) if state and arriving else arriving
        self._pass(loop, domain.without(self._arriving(loop.head), self._changed_by(loop)))

    def _changed_by(self, loop: _Loop) -> set[str]:
        """Loops seldom make anything uninitialised. If this one does, pruning refuses the fact."""
        nodes = [self._graph.nodes[index] for point in loop.members for index in self._tree(point)]
        assignments = [command for node in nodes for command in node.commands if isinstance(command, Assign)]
        return {name for own in assignments for name in own.values if not name.startswith(_GROWING_PARTS)}

    def _pass(self, loop: _Loop, state: State | None) -> None:
        self._leave(loop.head, state)
        self._visit(loop.inside)

    def _arriving(self, point: int) -> State | None:
        outcomes = [self._solution.outcomes.get(source) for source in self._sources[point]]
        return self._domain.join(
            state for own in outcomes if own for to, state in own.arrivals if to == point
        )

    def _leave(self, point: int, state: State | None) -> None:
        self._solution.states[point] = state
        outcome = self._solution.outcomes[point] = Outcome([], [], set())
        pending = [] if state is None else [(point, Cursor.at(self._domain, state))]
        while pending:
            index, cursor = pending.pop()
            node = self._graph.nodes[index]
            self._spent += len(node.commands)
            if all(self._run(command, cursor, outcome) for command in node.commands):
                for successor in node.successors:
                    if successor in self._graph.points:
                        outcome.arrivals.append((successor, cursor.state(self._live[successor])))
                    else:
                        pending.append((successor, cursor.copy()))

    def _run(self, command: Command, cursor: Cursor, outcome: Outcome) -> bool:
        """False if no execution gets past the command."""
        if isinstance(command, Assign):
            cursor.assign(command.values)
        elif isinstance(command, Assume):
            return cursor.assume(command.facts)
        elif isinstance(command, Rule) and (command.likely or cursor.proves(command.premises)):
            outcome.rules.add(command.number)
            return cursor.proves(command.conclusions) or cursor.assume(command.conclusions)
        elif isinstance(command, Invoke):
            callee, after = command.function, command.after
            outcome.calls.append((callee, cursor.bound(command.before, self._all_live[callee][ENTRY])))
            usable = [fact for fact in self._posts[callee] if fact.terms.keys() <= after.keys()]
            return cursor.assume([fact.substituted(after.__getitem__) for fact in usable])
        return True


def _nested_order(edges: Mapping[int, list[int]], sources: Mapping[int, list[int]]) -> list[int | _Loop]:
    order: list[int | _Loop] = []
    for members in reversed(components(edges)):
        inside = set(members)
        if len(members) == 1 and members[0] not in edges[members[0]]:
            order.append(members[0])
            continue
        head = min(members, key=lambda point: (inside.issuperset(sources[point]), point))
        inside.remove(head)
        inner = {point: [target for target in edges[point] if target in inside] for point in sorted(inside)}
        order.append(_Loop(head, members, _nested_order(inner, sources)))
    return order
