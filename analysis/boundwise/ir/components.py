"""Orders the vertices of a directed graph, without recursion."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeVar

_T = TypeVar("_T")


def components(edges: Mapping[_T, Sequence[_T]]) -> list[list[_T]]:
    """The strongly connected components, each after those that it leads to (Kosaraju's method)."""
    backward: dict[_T, list[_T]] = {vertex: [] for vertex in edges}
    for vertex, successors in edges.items():
        for successor in successors:
            backward[successor].append(vertex)
    seen: set[_T] = set()
    finished = [vertex for start in edges for vertex in postorder(backward, start, seen)]
    seen.clear()
    return [found for start in reversed(finished) if (found := postorder(edges, start, seen))]


def postorder(edges: Mapping[_T, Sequence[_T]], start: _T, seen: set[_T]) -> list[_T]:
    """The vertices that `start` leads to and that were not `seen` before, each after its successors."""
    order = []
    stack = [] if start in seen else [(start, iter(edges[start]))]
    seen.add(start)
    while stack:
        for successor in stack[-1][1]:
            if successor not in seen:
                seen.add(successor)
                stack.append((successor, iter(edges[successor])))
                break
        else:
            order.append(stack.pop()[0])
    return order
