"""Finds the order on functions and nodes that shows allocation to be bounded, where there is one."""

from __future__ import annotations

from collections.abc import Mapping

from boundwise.checker.allocation import check_order, is_allocator
from boundwise.checker.certificate import Order, Rejected
from boundwise.checker.graph import Graph
from boundwise.checker.survey import Survey
from boundwise.ir.components import components


def find_order(survey: Survey, graphs: Mapping[str, Graph]) -> Order | None:
    calls = {name: list[str]() for name in survey.program.functions}
    for name, graph in graphs.items():
        calls[name] = [callee for node in graph.nodes for callee in node.callees]
    ranks = dict.fromkeys(calls, 0)
    for component in components(calls):
        called = max((ranks[callee] for name in component for callee in calls[name]), default=0)
        for name in component:
            ranks[name] = called + 1 if called or is_allocator(survey.program.functions[name]) else 0
    nodes = {name: _node_ranks(graph, ranks) for name, graph in graphs.items() if ranks[name]}
    order = Order({name: ranks[name] for name in nodes}, nodes)
    try:
        check_order(survey, graphs, order)
    except Rejected:
        return None
    return order


def _node_ranks(graph: Graph, functions: Mapping[str, int]) -> list[int]:
    ranks = [0] * len(graph.nodes)
    for component in components({index: node.successors for index, node in enumerate(graph.nodes)}):
        nodes = [graph.nodes[index] for index in component]
        after = max((ranks[successor] for node in nodes for successor in node.successors), default=0)
        allocates = any(functions[callee] for node in nodes for callee in node.callees)
        for index in component:
            ranks[index] = after + allocates
    return ranks
