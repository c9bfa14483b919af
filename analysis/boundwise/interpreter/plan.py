"""A function compiled for the interpreter: its nodes as closures, and what is known of them statically."""

from __future__ import annotations

from collections.abc import Callable

from boundwise.interpreter import external
from boundwise.interpreter.actions import Perform, compile_action
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.calls import CallSite, SourceCall
from boundwise.interpreter.conditions import compile_test, note_test
from boundwise.interpreter.expressions import Expressions, seen_in
from boundwise.interpreter.facts import Facts, fetches_argument
from boundwise.interpreter.findings import Explanation
from boundwise.interpreter.flatten import flatten
from boundwise.interpreter.graph import Branch, Cases, Failed, Invoke, Jump, Node, successors
from boundwise.interpreter.progress import ExitTest, Progress
from boundwise.interpreter.tables import Lookup, lookups_in, rows_left
from boundwise.interpreter.usage import (
    Quotient,
    declared_unset,
    flag_temps,
    live_temps,
    node_expressions,
    saved_pointers,
    steady_quotients,
    steering_temps,
    unrelated_temps,
)
from boundwise.interpreter.watching import Watch
from boundwise.interpreter.wording import values_of
from boundwise.ir import nodes as ir
from boundwise.ir.checks import Kind
from boundwise.ir.program import Code
from boundwise.ir.types import IntType, PointerType
from boundwise.ir.walk import all_expressions, all_statements
from boundwise.memory.slots import slot_of
from boundwise.memory.state import RESULT, VARIADIC, State
from boundwise.memory.values import Pointer, Unset
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear
from boundwise.numeric.machine import assume_relation
from boundwise.numeric.product import Numbers

Inbox = dict[int, list[State]]
"""The states that wait at each node."""
Finish = Callable[[Activation, State, Inbox], None]
_NO_RESULT = Explanation("the result is used, but the function may end without returning a value")


def send(inbox: Inbox, index: int, state: State) -> None:
    waiting = inbox.get(index)
    if waiting is None:
        inbox[index] = [state]
    else:
        waiting.append(state)


class Compiled:
    """`flags` are the live temps whose values keep states apart at this node."""

    def __init__(self, node: Node, live: frozenset[str], flags: list[str]) -> None:
        self.index = node.index
        self.loop_end = node.loop_end
        self.live = live
        self.flags = flags
        self.cost = 1 + len(node.actions)
        self.actions: list[Perform] = []
        self.finish: Finish | None = None
        self.watch: Watch | None = None
        self.unroll = node.loop.unroll if node.loop else None
        self.entered_sideways = False
        self.keeps_paths = False
        self.writes_fields = False
        self.calls = False
        self.fetches_arguments = False
        self.quotients: list[Quotient] = []
        self.lookups: list[Lookup] = []


class Plan:
    def __init__(self, code: Code, facts: Facts, observe: bool, pointer: PointerType) -> None:
        self.code = code
        self.graph = graph = flatten(code)
        self.slots = {name: slot_of(temp.type) for name, temp in graph.temps.items()}
        self.slots[VARIADIC] = slot_of(pointer)
        self.scratch = {name for name, temp in graph.temps.items() if not temp.label}
        self.unrelated = unrelated_temps(graph, code.parameters)
        self.unset = declared_unset(graph)
        scopes = (
            [stmt for stmt in all_statements(code.body) if isinstance(stmt, ir.Scope)]
            if graph.landings
            else []
        )
        self.scoped = [variable for scope in scopes for variable in scope.variables]
        names = {
            name: temp.label
            for name, temp in graph.temps.items()
            if temp.label and isinstance(temp.type, IntType)
        }
        self.expressions = Expressions(code.texts, names, facts.null_tested, observe)
        self.expressions.steering, self.expressions.accumulating = steering_temps(graph)
        self.expressions.saved = saved_pointers(graph)
        self._flags = flag_temps(graph)
        self.nodes = [
            Compiled(node, live, sorted(live & (self._flags | self.unset)))
            for node, live in zip(graph.nodes, live_temps(graph), strict=True)
        ]
        self.loop_of: list[Node | None] = [None] * len(graph.nodes)
        for node in graph.nodes:
            if node.loop_end:
                self.loop_of[node.index : node.loop_end] = [node] * (node.loop_end - node.index)
                self._describe_loop(node)
        for compiled, loop in zip(self.nodes, self.loop_of, strict=True):
            compiled.keeps_paths = loop is None and any(
                self.slots[name].integers for name in compiled.flags if name in self.slots
            )
        self._mark_side_entries()
        self.returns = Watch(graph, None, code)

    def _describe_loop(self, node: Node) -> None:
        head, body = self.nodes[node.index], self.graph.nodes[node.index : node.loop_end]
        stores = [each for inner in body for each in inner.actions if isinstance(each, ir.Store)]
        calls = [inner.ending.call for inner in body if isinstance(inner.ending, Invoke)]
        head.writes_fields = any(isinstance(store.address, ir.Member) for store in stores)
        head.calls, head.fetches_arguments = bool(calls), any(map(fetches_argument, calls))
        head.quotients = steady_quotients(self.graph, node)
        self.slots.update({each.name: self.slots[each.dividend] for each in head.quotients})
        if node.loop is not None:
            head.watch = Watch(self.graph, node, self.code)

    def is_flag(self, name: str) -> bool:
        return name in self._flags

    def _mark_side_entries(self) -> None:
        heads = [node for node in self.graph.nodes if node.loop_end]
        for node in self.graph.nodes:
            for target in successors(node):
                if self.loop_of[target.index] not in (None, target, self.loop_of[node.index]) or (
                    self.loop_of[target.index] is target and target.index != node.index + 1
                ):
                    for head in heads:
                        if (
                            head.index < target.index < head.loop_end
                            and not head.index <= node.index < head.loop_end
                        ):
                            self.nodes[head.index].entered_sideways = True

    def compile(self, compiled: Compiled) -> Finish:
        """Nodes are compiled when first reached."""
        node = self.graph.nodes[compiled.index]
        compiled.cost += len(node_expressions(node)) // 4
        compiled.lookups = lookups_in(node)
        compiled.actions = [compile_action(self.expressions, action) for action in node.actions]
        ending = node.ending
        if isinstance(ending, Branch):
            compiled.finish = self._branch(node, ending)
        elif isinstance(ending, Cases):
            compiled.finish = self._cases(ending)
        elif isinstance(ending, Invoke):
            compiled.finish = self._invoke(node, ending)
        elif isinstance(ending, Failed):
            compiled.finish = self._failed(ending)
        else:
            assert ending is not None
            target = ending.target.index
            compiled.finish = lambda run, state, inbox: send(inbox, target, state)
        return compiled.finish

    def _leaves(self, loop: Node, target: Node | None) -> bool:
        for _ in range(4):
            if target is None or not loop.index <= target.index < loop.loop_end:
                return target is not None
            if not isinstance(target.ending, Jump) or target is loop:
                break
            target = target.ending.target
        return False

    def _branch(self, node: Node, ending: Branch) -> Finish:
        test = compile_test(self.expressions, ending.condition)
        then, otherwise = (
            -1 if target is None else target.index for target in (ending.then, ending.otherwise)
        )
        loop = self.loop_of[node.index]
        is_exit = loop is not None and self._leaves(loop, ending.then) != self._leaves(loop, ending.otherwise)
        head = loop.index if loop is not None and is_exit else -1
        exit = ExitTest(self.graph.nodes[head : loop.loop_end] if loop and is_exit else [], ending.condition)
        lookups = self.nodes[node.index].lookups if is_exit else []

        def finish(run: Activation, state: State, inbox: Inbox) -> None:
            progress = exit.by_digits(state) if head >= 0 and head not in run.progress else None
            left = rows_left(run, state, lookups) if lookups and not run.tuning.blurs else None
            holds, fails = test(run, state)
            if head >= 0 and head not in run.progress:
                distance = left if run.distance is None else run.distance
                if progress is None and distance is not None:
                    progress = Progress(distance, exit.by_one)
                if progress is not None:
                    run.progress[head] = progress
            if holds is not None and then >= 0:
                send(inbox, then, holds)
            if fails is not None and otherwise >= 0:
                send(inbox, otherwise, fails)

        return finish

    def _cases(self, ending: Cases) -> Finish:
        value, default = self.expressions.number(ending.value), ending.default.index
        cases = sorted((low, high, target.index) for low, high, target in ending.cases)

        def finish(run: Activation, state: State, inbox: Inbox) -> None:
            number = state.named(value(run, state))
            values = state.numbers.range_of(number)
            possible = [case for case in cases if values.clip(case[0], case[1]) is not None]
            for low, high, target in possible:
                taken = state.copy()
                note_test(run, ir.Relation.EQ, number, low)
                if isinstance(number, int) or taken.numbers.restrict(number, Range(low, high)):
                    send(inbox, target, taken)
            # The default case is what is left once the cases are trimmed off both ends.
            for low, high, _ in [*possible, *reversed(possible)]:
                rest = state.numbers.range_of(number)
                if low <= rest.low <= high and not assume_relation(
                    state.numbers, ir.Relation.GT, number, high
                ):
                    return
                if low <= rest.high <= high and not assume_relation(
                    state.numbers, ir.Relation.LT, number, low
                ):
                    return
            if not any(low <= 0 <= high for low, high, _ in possible) or state.numbers.assume_nonzero(number):
                send(inbox, default, state)

        return finish

    def _invoke(self, node: Node, ending: Invoke) -> Finish:
        call, target, in_loop = ending.call, ending.target.index, self.loop_of[node.index] is not None
        if isinstance(call, ir.Clobber):
            site, values = (
                CallSite(call.site, in_loop),
                [self.expressions.value(each) for each in call.pointers],
            )

            def clobber(run: Activation, state: State, inbox: Inbox) -> None:
                for value in values:
                    state.lose(value(run, state))
                run.findings.assumptions.add(
                    "inline assembly writes only its outputs, escaped objects and non-static globals"
                )
                send(inbox, target, external.run_unknown_code(run, state, site))

            return clobber
        source, result = SourceCall(self.expressions, call, in_loop), call.result
        # The range of `va_arg` stands for the argument, not for the pointer that fetches it.
        head = self.loop_of[node.index]
        source.loop_site = head.loop.site if head is not None and head.loop is not None else ir.NO_SITE
        observe = self.expressions.observe and call.site >= 0 and not fetches_argument(call)

        def finish(run: Activation, state: State, inbox: Inbox) -> None:
            for end in source.run(run, state):
                value = end.temps.pop(RESULT, None)
                if result is not None:
                    if value is None or isinstance(value, Unset):
                        run.fail(end, call.site, Kind.UNINITIALIZED, False, lambda _: _NO_RESULT)
                        given = None if value is None else value.value
                        value = slot_of(result.type).anything if given is None else given
                    end.temps[result.name] = value
                    if observe and isinstance(value, int | Linear | Range | Pointer):
                        run.findings.see(call.site, seen_in(end, value, result.type))
                send(inbox, target, end)

        return finish

    def _failed(self, ending: Failed) -> Finish:
        """Whether an assertion always fails shows once it is known that nothing passed it."""
        assertion, target, texts = ending.assertion, ending.target.index, self.code.texts
        reads = [
            expr
            for expr in all_expressions(assertion.condition)
            if isinstance(expr, ir.Read) and expr.temp.label
        ]

        def finish(run: Activation, state: State, inbox: Inbox) -> None:
            values = {read.temp.label: state.temps.get(read.temp.name) for read in reads}

            def explain(numbers: Numbers) -> Explanation:
                known = [
                    f"'{name}' {values_of(numbers.tight_range(value))}"
                    for name, value in values.items()
                    if isinstance(value, int | Linear | Range)
                ]
                text = texts[assertion.site] if assertion.site >= 0 else ""
                return Explanation(
                    f"assertion '{text}' may fail" if text else "the jump may have no valid target",
                    ("it fails where " + " and ".join(known),) if known else (),
                )

            run.fail(state, assertion.site, Kind.ASSERTION, False, explain)
            if all(passed.doomed for passed in inbox.get(target, ())):
                # One test may fail in several ways.
                failure = run.findings.failures[run.function, assertion.site, Kind.ASSERTION]
                failure.certain = min(failure.certain + 1, run.findings.visits.get(ending.start.index, 1))
                state.doomed = True
                send(inbox, target, state)

        return finish
