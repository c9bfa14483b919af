"""Recursion of any depth: each function of a cycle gets one input and one summary, grown to a fixpoint."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from boundwise.interpreter.activation import Activation
from boundwise.interpreter.calls import CallSite
from boundwise.interpreter.defined import call_defined
from boundwise.interpreter.execution import begin, execute, summarise
from boundwise.interpreter.findings import Findings
from boundwise.interpreter.repeating import MOST_ROUNDS, join_cost, new_head, unsettled
from boundwise.interpreter.summary import Summary, Task
from boundwise.ir.types import Scalar
from boundwise.memory.joining import Context
from boundwise.memory.slots import integer_slot
from boundwise.memory.state import RESULT, VARIADIC, State
from boundwise.memory.transfer import Cut, Output, canonical
from boundwise.memory.values import Pointer, Unset
from boundwise.memory.widening import Head
from boundwise.numeric.linear import Form, Linear, Symbol, substitute
from boundwise.numeric.product import Supply

if TYPE_CHECKING:
    from boundwise.interpreter.engine import Engine

_ROUNDS_OF_NEEDS = 4


def _absorb(
    head: Head, state: State, pinned: frozenset[Symbol], hints: dict[Symbol, tuple[set[int], set[int]]]
) -> bool:
    """The two states were numbered apart, so no symbol but the pinned ones means the same in both."""
    own, other = set(head.state.numbers.symbols()), set(state.numbers.symbols())
    head.owned = (own | other) - pinned
    state = state.copy()
    head.state.numbers.supply = state.numbers.supply = Supply(max(own | other | pinned, default=0) + 1)
    return head.absorb(state, None, hints)


class _Member:
    """`summary` is what calls inside the cycle use; its findings are those of the last analysis."""

    def __init__(self, task: Task, input: Head) -> None:
        self.task = task
        self.input = input
        self.ends: dict[Hashable, Head] = {}
        self.summary = task.summary = Summary(Findings())
        self.rounds_of_needs = 0


class Recursion:
    def __init__(self, engine: Engine, root: Task, outer: Activation) -> None:
        self._engine = engine
        self._root = root
        self._outer = outer
        self._members: dict[str, _Member] = {}
        self._changed = False

    def call(self, run: Activation, function: str, link: Cut) -> tuple[Task, Summary, Cut]:
        """The callee's summary so far, and how its symbols read in the caller."""
        member = self._members.get(function)
        if member is None:
            head = new_head(run, link.state.copy())
            head.context = Context(self._engine.plan(function).slots, frozenset())
            task = Task(function, None, self._root.tuning, self._root.mode, False)
            member = self._members[function] = _Member(task, head)
            self._changed = True
        run.spend(2 * join_cost(link.state))
        if _absorb(member.input, link.state, frozenset(), member.summary.hints):
            hints = member.summary.hints
            member.ends, member.summary = {}, Summary(Findings())
            member.summary.hints = hints
            self._changed = True
            return member.task, member.summary, link
        forms: dict[Symbol, Form] = {
            symbol: substitute(meaning, link.forms)
            for symbol, meaning in member.input.meanings.items()
            if isinstance(meaning, int)
            or (isinstance(meaning, Linear) and all(s in link.forms for s, _ in meaning.terms))
        }
        return member.task, member.summary, Cut(member.input.state, link.blocks, forms)

    def _ends(self, run: Activation, member: _Member, outputs: list[Output], thrown: bool) -> list[Output]:
        if thrown:
            run.hold({RESULT: integer_slot(8 * self._engine.program.target.int_size, True)})
        for output in outputs:
            result = output.state.temps.get(RESULT)
            key = (thrown, output.state.doomed, isinstance(result, Pointer) and not result.targets)
            self._outer.spend(2 * join_cost(output.state))
            if key not in member.ends:
                member.ends[key] = new_head(run, output.state.copy())
                self._changed = True
            elif _absorb(member.ends[key], output.state, run.context.pinned, {}):
                self._changed = True
        heads = [
            (key, head) for key, head in member.ends.items() if isinstance(key, tuple) and key[0] == thrown
        ]
        alive = [head for key, head in heads if not key[1]] or [head for _, head in heads]
        return [Output(canonical(head.state.copy(), run.context.pinned), run.given) for head in alive]

    def _analyse(self, member: _Member) -> None:
        given, plan = member.input.state, self._engine.plan(member.task.function)
        run, state = begin(self._engine, member.task, plan, given)
        run.recursion, run.used, run.charged = self, self._outer.used, self._outer.charged
        run.tuning, run.reserve = self._outer.tuning, None
        if member.rounds_of_needs > _ROUNDS_OF_NEEDS:
            run.mode = run.mode._replace(contracts=False)
        found = execute(run, plan, state)
        self._outer.spend(run.steps)
        self._outer.callee_steps += run.callee_steps
        if member.input.state is not given:
            member.summary.hints = found.hints
            return
        summary = Summary(found.findings)
        summary.hints, summary.wishes = found.hints, found.wishes
        summary.outputs = self._ends(run, member, found.outputs, False)
        summary.thrown = self._ends(run, member, found.thrown, True)
        if _needs(summary) != _needs(member.summary):
            member.rounds_of_needs += 1
            self._changed = True
        member.summary = member.task.summary = summary

    def solve(self, state: State) -> Summary:
        """Analyses the root's call from its input, as one more call inside the cycle."""
        run, function = self._outer, self._engine.program.functions[self._root.function]
        assert function.code is not None
        site = CallSite(-1, False)
        site.result_type = function.type.result if isinstance(function.type.result, Scalar) else None
        values = [state.temps.get(temp.name) for temp in function.code.parameters]
        arguments = [value for value in values if value is not None and not isinstance(value, Unset)]
        state.temps = {name: value for name, value in state.temps.items() if name == VARIADIC}
        run.recursion = self
        for _ in range(2 * MOST_ROUNDS):
            self._changed = False
            run.findings, run.thrown = Findings(), []
            ends = call_defined(run, state.copy(), site, function, arguments)
            for member in list(self._members.values()):
                self._engine.poll()
                self._analyse(member)
            if not self._changed:
                return summarise(run, ends)
        raise unsettled()


def _needs(summary: Summary) -> dict[object, object]:
    return {key: failure.needs for key, failure in summary.findings.failures.items() if failure.needs}
