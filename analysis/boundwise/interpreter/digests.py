"""Digests of all that a function's analysis depends on, which say whether its summaries still hold."""

from __future__ import annotations

from hashlib import blake2b

from boundwise.interpreter.callgraph import CallGraph, reached_from
from boundwise.interpreter.facts import fetches_argument, may_be_tested
from boundwise.interpreter.pointers import may_be_missing
from boundwise.ir.spelling import spell_type


def _digest(*parts: object) -> str:
    return blake2b(repr(parts).encode(), digest_size=12).hexdigest()


class Digests:
    """`whole` covers the code of each function and of all that it may call."""

    def __init__(self, graph: CallGraph) -> None:
        self._graph = graph
        self._functions = graph.program.functions
        self._members: dict[str, list[str]] = {}
        for name, first in graph.cycles.items():
            self._members.setdefault(first, []).append(name)
        # Through a cast, a pointer or unknown code may get to a function that the edges do not show.
        taken_code = _digest(
            self._bodies(reached_from(graph.taken, graph.wide)), graph.taken, list(graph.handed)
        )
        self._taken_outline = _digest([self._outline(name) for name in graph.taken], list(graph.handed))
        self._own: dict[str, str] = {}
        self.whole: dict[str, str] = {}
        for members in graph.components:
            reachable = graph.reachable[members[0]]
            below = [self.whole[each] for name in members for each in graph.wide[name] if each in self.whole]
            digest = _digest(
                self._bodies(members),
                reachable.budgets,
                reachable.calls_back and taken_code,
                reachable.globals,
                below,
                graph.program.target,
            )
            self.whole.update(dict.fromkeys(members, digest))

    def _describe(self, name: str) -> tuple[object, ...]:
        """What a caller relies on, but for the code."""
        graph, function = self._graph, self._functions[name]
        parameters = function.code and [
            (temp.name, spell_type(temp.type)) for temp in function.code.parameters
        ]
        kind = (
            name in graph.facts,
            function.broken is None,
            graph.is_unknown(function),
            graph.cycles.get(name),
        )
        return (
            name,
            function.label,
            spell_type(function.type),
            parameters,
            sorted(function.attributes),
            kind,
        )

    def _code(self, name: str) -> tuple[object, ...]:
        graph, code = self._graph, self._functions[name].code
        facts = graph.facts.get(name)
        if code is None or facts is None:
            return tuple(graph.wide[name])
        optional = [each for each in facts.taken if may_be_missing(self._functions[each])]
        return (code.digest, [graph.block_name(each) for each in facts.globals], graph.wide[name], optional)

    def _bodies(self, names: list[str]) -> list[object]:
        return [(self._describe(name), self._code(name)) for name in names]

    def _outline(self, name: str) -> tuple[object, ...]:
        """What a call of the function depends on, but for its result. `exit` calls its handlers in place."""
        reachable = self._graph.reachable[name]
        return (
            self._describe(name),
            name in self._graph.facts or self._graph.wide[name],
            reachable.globals,
            reachable.calls_back,
            reachable.splits_tokens,
            reachable.multiplies,
            reachable.truncates,
            sorted(reachable.fields),
        )

    def _tested_arguments(self, name: str) -> list[bool]:
        """Whether a variadic pointer may be null depends on the code of the functions that get it."""
        facts = self._graph.facts
        slots = [call.result for call in facts[name].calls if call.result and fetches_argument(call)]
        return [may_be_tested(facts, name, [slot]) for slot in slots]

    def own(self, name: str) -> str:
        """A digest of what the function's analysis depends on, but for the results of its calls."""
        digest, graph = self._own.get(name), self._graph
        if digest is None:
            members = self._members[graph.cycles[name]] if name in graph.cycles else [name]
            direct = {callee for member in members for callee in graph.wide[member]}
            callees = sorted(direct.union(*[graph.wide[each] for each in direct if each not in graph.facts]))
            digest = self._own[name] = _digest(
                self._bodies(members),
                [self._outline(each) for each in callees],
                not graph.runs_unknown.isdisjoint(members) and self._taken_outline,
                [self._tested_arguments(member) for member in members if member in graph.facts],
                graph.reachable[name].budgets,
                graph.program.target,
            )
        return digest
