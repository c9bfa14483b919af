"""Finds the variables that matter at each point, so that invariants speak of no others."""

from __future__ import annotations

from collections.abc import Iterable

from boundwise.checker.graph import ENTRY, EXIT, Assign, Assume, Command, Graph, Require, Rule
from boundwise.checker.linear import Form
from boundwise.ir.components import postorder


def live_variables(graph: Graph, at_exit: set[str]) -> dict[int, set[str]]:
    order = postorder({index: node.successors for index, node in enumerate(graph.nodes)}, ENTRY, set())
    live: dict[int, set[str]] = {index: set() for index in order} | {EXIT: at_exit}
    changed = True
    while changed:
        changed = False
        for index in order:
            node = graph.nodes[index]
            names = set[str]().union(*(live[successor] for successor in node.successors))
            for command in reversed(node.commands):
                _step_back(command, names)
            if not names <= live[index]:
                live[index] = names
                changed = True
    return {point: live[point] for point in graph.points}


def _step_back(command: Command, live: set[str]) -> None:
    read: Iterable[Form]
    if isinstance(command, Assign):
        read = [form for name, form in command.values.items() if name in live and form is not None]
        live.difference_update(command.values)
    elif isinstance(command, Assume):
        read = command.facts
    elif isinstance(command, Rule):
        read = [*command.premises, *command.conclusions]
    elif isinstance(command, Require):
        read = command.goals
    else:
        read = [*command.before.values(), *command.after.values()]
    for form in read:
        live.update(form.terms)
