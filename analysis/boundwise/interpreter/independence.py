"""Splits a module's entries into parts that cannot affect each other, so that each gets its own invariant.

One fixpoint over all entries and all variables costs their product. A part stands alone if its variables
can be reached only by naming them, and only its own entries do.
"""

from __future__ import annotations

from typing import NamedTuple

from boundwise.interpreter.callgraph import CallGraph
from boundwise.interpreter.objects import is_numeric
from boundwise.ir.components import components

_REST = ""


class Part(NamedTuple):
    entries: list[str]
    variables: list[str]


def _entangled_functions(graph: CallGraph) -> set[str]:
    """Those that may run unasked, run or hand out other functions, or share state through the library."""
    constructors = [name for name in graph.facts if "constructor" in graph.program.functions[name].attributes]
    found = {*graph.taken, *graph.handlers, *graph.at_exit, *constructors}
    for members in components(graph.edges):
        reachable = graph.reachable[members[0]]
        if (
            reachable.runs_unknown_code
            or reachable.jumps
            or reachable.splits_tokens
            or any(name in graph.facts and graph.facts[name].taken for name in members)
            or any(callee in found for name in members for callee in graph.edges[name])
        ):
            found.update(members)
    return found


def independent_parts(graph: CallGraph, entries: list[str]) -> list[Part]:
    """Each entry is in one part. All that cannot be told apart, and all other variables, share a part."""
    entangled, variables = _entangled_functions(graph), graph.program.globals
    pointed_at = graph.exposed_by_initialisers()
    # A function and a variable of one name share a node, which can only merge parts.
    links: dict[str, list[str]] = {name: [] for name in [_REST, *entries, *entangled, *variables]}

    def link(one: str, other: str) -> None:
        links[one].append(other)
        links[other].append(one)

    for name in [*entries, *entangled]:
        if name in entangled:
            link(name, _REST)
        for used in graph.reachable[name].globals:
            link(name, used)
    for name, variable in variables.items():
        is_open = variable.exported or variable.initial is None or name in pointed_at
        if is_open or not is_numeric(variable) or not links[name]:
            link(name, _REST)

    group_of = {name: min(members) for members in components(links) for name in members}
    # A function in an exported table is an entry too, which the rest's part finds.
    parts = {group_of[_REST]: Part([], [])} if graph.taken else {}
    for name in entries:
        parts.setdefault(group_of[name], Part([], [])).entries.append(name)
    for name in variables:
        if group_of[name] in parts:
            parts[group_of[name]].variables.append(name)
    return list(parts.values())
