"""The linear language that functions are translated into, and the builder of their flow graphs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from boundwise.checker.linear import Form, between, number, variable
from boundwise.ir.checks import Kind
from boundwise.ir.nodes import NO_SITE
from boundwise.ir.types import IntType

CheckKey = tuple[int, Kind]
ENTRY, EXIT = 0, 1


class Assign(NamedTuple):
    """Sets the variables all at once; None stands for any integer."""

    values: dict[str, Form | None]


class Assume(NamedTuple):
    facts: Sequence[Form]


class Rule(NamedTuple):
    """The conclusions hold if the premises do. A certificate lists the rules that it uses.

    `likely` means nothing to the checker. It tells inference to count on the premises, and prove them later.
    """

    number: int
    premises: Sequence[Form]
    conclusions: Sequence[Form]
    likely: bool


class Require(NamedTuple):
    """The goals rule out the failure of a check, or keep up the discipline that `key` names."""

    key: CheckKey | str
    goals: Sequence[Form]


class Invoke(NamedTuple):
    """Gives the callee's variables their values, in its precondition and in its postcondition."""

    function: str
    before: dict[str, Form]
    after: dict[str, Form]


Command = Assign | Assume | Rule | Require | Invoke


@dataclass(eq=False, slots=True)
class Node:
    """Commands run in order, then control goes to any successor. `callees` are called by name."""

    commands: list[Command] = field(default_factory=list)
    successors: list[int] = field(default_factory=list)
    callees: list[str] = field(default_factory=list)


class Graph(NamedTuple):
    """`points` are the nodes that carry invariants. No proof covers the checks in `beyond`."""

    nodes: list[Node]
    points: frozenset[int]
    checks: dict[CheckKey, list[Form]]
    beyond: set[CheckKey]


class Builder:
    def __init__(self) -> None:
        self.nodes = [Node(), Node()]
        self.current = self.nodes[ENTRY]
        self.checks: dict[CheckKey, list[Form]] = {}
        self.beyond: set[CheckKey] = set()
        self.variables: dict[str, None] = {}
        self.rules = 0

    def node(self) -> int:
        self.nodes.append(Node())
        return len(self.nodes) - 1

    def start(self, node: int) -> None:
        self.current = self.nodes[node]

    def jump(self, *targets: int) -> None:
        """Ends the current node. What is emitted before the next `start` is unreachable."""
        self.current.successors += targets
        self.current = Node()

    def assign(self, values: dict[str, Form | None]) -> None:
        self.variables.update(dict.fromkeys(values))
        if values:
            self.current.commands.append(Assign(values))

    def fresh(self, type: IntType | None = None) -> Form:
        name = f"value({len(self.variables)})"
        self.assign({name: None})
        if type is not None:
            self.assume(between(type.low, variable(name), type.high))
        return variable(name)

    def assume(self, facts: Sequence[Form]) -> None:
        if not all(fact.obvious for fact in facts):
            self.current.commands.append(Assume(facts))

    def rule(self, premises: Sequence[Form], conclusions: Sequence[Form], likely: bool = False) -> None:
        if all(premise.obvious for premise in premises):
            self.assume(conclusions)
        elif not any(premise.absurd for premise in premises):
            self.rules += 1
            self.current.commands.append(Rule(self.rules, premises, conclusions, likely))

    def either(self, *cases: Sequence[Form], likely: bool = False) -> Form:
        """A fact that follows from any one of the cases, and from nothing else."""
        if any(all(fact.obvious for fact in case) for case in cases):
            return number(0)
        flag = self.fresh()
        for case in cases:
            self.rule(case, [flag], likely)
        return flag

    def check(self, site: int, kind: Kind, goals: Sequence[Form]) -> None:
        if site != NO_SITE:
            self.checks.setdefault((site, kind), []).extend(goals)
            self.current.commands.append(Require((site, kind), goals))

    def finish(self) -> Graph:
        """Every cycle that the entry reaches has a node with two ways in, so `points` cut them all."""
        points, seen, pending = {ENTRY, EXIT}, {ENTRY}, [ENTRY]
        while pending:
            node = self.nodes[pending.pop()]
            node.successors = [self._past_empty_nodes(successor) for successor in node.successors]
            for successor in node.successors:
                if successor in seen:
                    points.add(successor)
                else:
                    seen.add(successor)
                    pending.append(successor)
        return Graph(self.nodes, frozenset(points), self.checks, self.beyond)

    def _past_empty_nodes(self, index: int) -> int:
        passed = set()
        while index not in passed:
            passed.add(index)
            node = self.nodes[index]
            if not node.commands and not node.callees and len(node.successors) == 1:
                index = node.successors[0]
        return index
