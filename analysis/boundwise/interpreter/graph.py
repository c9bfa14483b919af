"""A function as a list of straight-line nodes in source order, where a loop is a run of nodes."""

from __future__ import annotations

from dataclasses import dataclass, field

from boundwise.ir import nodes as ir

Variable = ir.Temp | ir.Local


@dataclass(eq=False, slots=True)
class Enter:
    locals: list[ir.Local]


@dataclass(eq=False, slots=True)
class Leave:
    """Ends the variables. What the calls of `alloca` at the sites `allocas` gave may end too."""

    variables: list[Variable]
    allocas: list[int] = field(default_factory=list)


Action = Enter | Leave | ir.Assign | ir.Store | ir.Copy | ir.Clear | ir.Evaluate | ir.Declare | ir.Allocate


@dataclass(eq=False, slots=True)
class Jump:
    target: Node


@dataclass(eq=False, slots=True)
class Branch:
    """A side that is None ends the path."""

    condition: ir.Expr
    then: Node | None
    otherwise: Node | None


@dataclass(eq=False, slots=True)
class Cases:
    value: ir.Expr
    cases: list[tuple[int, int, Node]]
    default: Node


@dataclass(eq=False, slots=True)
class Invoke:
    call: ir.Call | ir.Clobber
    target: Node


@dataclass(eq=False, slots=True)
class Failed:
    """An assertion has failed. `start` is where its test began, and `target` follows it."""

    assertion: ir.Assert
    start: Node
    target: Node


Ending = Jump | Branch | Cases | Invoke | Failed


@dataclass(eq=False, slots=True)
class Node:
    """No expression in a node holds a `Select`. A node with no `ending` is the function's exit.

    The head of a loop has a `loop_end`: the index after the loop's last node. Loops nest.
    `scope` lists the variables in scope, outermost first.
    """

    index: int = -1
    actions: list[Action] = field(default_factory=list)
    ending: Ending | None = None
    steps: list[int] = field(default_factory=list)
    scope: tuple[ir.Scope, ...] = ()
    loop: ir.Loop | None = None
    loop_end: int = 0


@dataclass(eq=False, slots=True)
class Landing:
    """Where a call of `setjmp` returns for the second time."""

    node: Node
    result: ir.Temp | None


@dataclass(eq=False, slots=True)
class Graph:
    nodes: list[Node]
    temps: dict[str, ir.Temp]
    landings: list[Landing]


def successors(node: Node) -> list[Node]:
    ending = node.ending
    if isinstance(ending, Branch):
        return [target for target in (ending.then, ending.otherwise) if target is not None]
    if isinstance(ending, Cases):
        return [*(target for _, _, target in ending.cases), ending.default]
    return [] if ending is None else [ending.target]


def mark_loops(graph: Graph) -> None:
    nodes = graph.nodes
    reached = {nodes[0].index}
    pending = [nodes[0]]
    while pending:
        node = pending.pop()
        for target in successors(node):
            if target.index <= node.index:
                target.loop_end = max(target.loop_end, node.index + 1)
            if target.index not in reached:
                reached.add(target.index)
                pending.append(target)
    for landing in graph.landings:
        landing.node.loop_end = len(nodes) - 1
    for head in reversed(nodes):
        inner = head.index + 1
        while inner < head.loop_end:
            head.loop_end = max(head.loop_end, nodes[inner].loop_end)
            inner = max(inner + 1, nodes[inner].loop_end)
