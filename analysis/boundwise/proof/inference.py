"""Proposes an invariant for every point of the program. Nothing here is trusted.

Functions are solved callees first, for postconditions that need no precondition; then callers first, for
preconditions; and both once more, as each sharpens the other.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping

from boundwise.checker.certificate import Claims
from boundwise.checker.graph import EXIT, Graph, Invoke
from boundwise.checker.linear import Form
from boundwise.checker.survey import Survey
from boundwise.ir.components import components
from boundwise.proof.fixpoint import Fixpoint, Setting, Solution
from boundwise.proof.liveness import live_variables
from boundwise.proof.states import Domain, State

_SWEEPS = 2
_RECURSION_ROUNDS = 12


def infer(survey: Survey, graphs: Mapping[str, Graph]) -> dict[str, Claims]:
    return _Inference(survey, graphs).claims()


class _Inference:
    def __init__(self, survey: Survey, graphs: Mapping[str, Graph]) -> None:
        self._roots = survey.roots
        self._graphs = graphs
        self._domain = Domain()
        self._callees: dict[str, list[str]] = {name: [] for name in graphs}
        self._callers: dict[str, list[str]] = {name: [] for name in graphs}
        exposed: dict[str, set[str]] = {name: set() for name in graphs}
        for name, graph in graphs.items():
            for command in (command for node in graph.nodes for command in node.commands):
                if isinstance(command, Invoke):
                    exposed[command.function].update(command.after)
                    if command.function not in self._callees[name]:
                        self._callees[name].append(command.function)
                        self._callers[command.function].append(name)
        self._posts: dict[str, list[Form]] = {name: [] for name in graphs}
        live = {name: live_variables(graph, exposed[name]) for name, graph in graphs.items()}
        setting = Setting(self._domain, live, self._posts)
        self._fixpoints = {name: Fixpoint(name, graph, setting) for name, graph in graphs.items()}
        self._pres: dict[str, State | None] = dict.fromkeys(graphs, self._domain.anything())
        self._solutions: dict[str, Solution] = {}
        self._inputs: dict[str, Hashable] = {}

    def claims(self) -> dict[str, Claims]:
        groups = components(self._callees)
        for _ in range(_SWEEPS):
            for group in groups:
                if any(self._callers[name] for name in group):
                    self._solve(group)
            for group in reversed(groups):
                for name in group:
                    self._pres[name] = self._called_with(name, set(self._callers[name]).difference(group))
                self._solve(group)
        return {name: self._claims(name, graph) for name, graph in self._graphs.items()}

    def _called_with(self, name: str, among: set[str]) -> State | None:
        if name in self._roots:
            return self._domain.anything()
        callers = [self._solutions[caller] for caller in self._callers[name] if caller in among]
        calls = [call for caller in callers for outcome in caller.outcomes.values() for call in outcome.calls]
        return self._domain.join(state for callee, state in calls if callee == name)

    def _solve(self, group: list[str]) -> None:
        facts = [self._domain.facts(self._pres[name]) for name in group]
        facts += [
            self._posts[callee] for name in group for callee in self._callees[name] if callee not in group
        ]
        inputs = tuple(tuple((frozenset(fact.terms.items()), fact.constant) for fact in own) for own in facts)
        if self._inputs.get(group[0]) == inputs:
            return
        self._inputs[group[0]] = inputs
        if len(group) > 1 or group[0] in self._callees[group[0]]:
            self._solve_recursion(group)
        else:
            self._solve_once(group[0], self._pres[group[0]])
            self._posts[group[0]] = self._domain.facts(self._solutions[group[0]].states[EXIT])

    def _solve_once(self, name: str, pre: State | None) -> None:
        self._solutions[name] = self._fixpoints[name].solve(pre)

    def _solve_recursion(self, group: list[str]) -> None:
        """Grows the contracts from nothing until the calls among the group keep to them."""
        domain = self._domain
        pres = {name: self._pres[name] for name in group}
        posts: dict[str, State | None] = dict.fromkeys(group)
        for round in range(_RECURSION_ROUNDS + 1):
            if round == _RECURSION_ROUNDS:
                pres = posts = dict.fromkeys(group, domain.anything())
            self._posts.update({name: domain.facts(posts[name]) for name in group})
            for name in group:
                self._solve_once(name, pres[name])
            stable = True
            for name in group:
                exit = self._solutions[name].states[EXIT]
                for contracts, found in ((pres, self._called_with(name, set(group))), (posts, exit)):
                    known = contracts[name]
                    if not domain.includes(known, found):
                        stable = False
                        if known and found and round > 1:
                            contracts[name] = domain.widen(known, found)
                        else:
                            contracts[name] = domain.join([known, found])
            if stable:
                return

    def _claims(self, name: str, graph: Graph) -> Claims:
        solution = self._solutions[name]
        invariants = {point: self._domain.facts(state) for point, state in solution.states.items()}
        invariants[EXIT] = self._posts[name]
        rules = frozenset(number for outcome in solution.outcomes.values() for number in outcome.rules)
        return Claims(invariants, rules, frozenset(graph.checks))
