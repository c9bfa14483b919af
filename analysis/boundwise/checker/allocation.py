"""Validates the order that shows that no loop or recursion can repeat an allocation.

A function of rank 0 never allocates; the library's allocators have rank 1. Ranks fall along each call
that may allocate, never rise along an edge, and fall after each node that may allocate.
"""

from __future__ import annotations

from collections.abc import Mapping

from boundwise.checker.certificate import Order, Rejected
from boundwise.checker.graph import Graph
from boundwise.checker.survey import Survey, has_body, returns_twice
from boundwise.ir.program import Function

_ALLOCATORS = ("alloc", "memalign", "strdup", "strndup", "wcsdup", "asprintf", "getline", "getdelim", "mmap")


def is_allocator(function: Function) -> bool:
    return not has_body(function) and any(name in function.label for name in _ALLOCATORS)


def check_order(survey: Survey, graphs: Mapping[str, Graph], order: Order) -> None:
    functions = survey.program.functions
    ranks = {name: max(order.functions.get(name, 0), is_allocator(item)) for name, item in functions.items()}
    if survey.incomplete:
        raise Rejected("allocation cannot be bounded in a program that has errors")
    if any(ranks.values()) and any(returns_twice(function) for function in survey.outside):
        raise Rejected("a jump back to setjmp may repeat an allocation")
    for name, function in functions.items():
        if ranks[name] and (name in survey.taken or "interrupt" in function.attributes):
            raise Rejected(f"'{function.label}' may allocate, and its callers are not known")
    for name, graph in graphs.items():
        own = order.nodes.get(name) or [0] * len(graph.nodes)
        if len(own) != len(graph.nodes):
            raise Rejected(f"the allocation order does not fit '{functions[name].label}'")
        for rank, node in zip(own, graph.nodes, strict=True):
            called = max([ranks[callee] for callee in node.callees], default=0)
            if (called and called >= ranks[name]) or any(
                own[to] > rank - (called > 0) for to in node.successors
            ):
                raise Rejected(
                    f"the order does not rule out repeated allocation in '{functions[name].label}'"
                )
