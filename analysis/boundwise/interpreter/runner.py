"""Runs a function's nodes in order, iterating each loop to a fixpoint or unrolling it."""

from __future__ import annotations

from collections.abc import Hashable

from boundwise.interpreter.actions import fresh_local, leave
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.findings import Findings
from boundwise.interpreter.flatten import has_variable_length
from boundwise.interpreter.modes import mode_key
from boundwise.interpreter.needs import bounds_a_number
from boundwise.interpreter.plan import Compiled, Inbox, Plan, send
from boundwise.interpreter.progress import NO_PROGRESS
from boundwise.interpreter.repeating import (
    MOST_ROUNDS,
    join_all,
    join_cost,
    living,
    new_head,
    unsettled,
    weight,
)
from boundwise.interpreter.summary import TooDeep
from boundwise.interpreter.sums import with_bounded_sums, with_origins
from boundwise.interpreter.tables import split_by_row
from boundwise.interpreter.usage import temps_written
from boundwise.ir import nodes as ir
from boundwise.ir.checks import Kind
from boundwise.memory.punning import settled
from boundwise.memory.state import LOCAL, NEW, OLDER, RESULT, State, allocation_site
from boundwise.memory.values import Pointer, Unset
from boundwise.memory.widening import Head, knows_more_than_head, without_relations
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear
from boundwise.numeric.machine import exact

_SPARE_SYMBOLS = 150
_ROUNDS_WITHOUT_PROGRESS = 300
_ROUNDS_WITH_EXITS = 40
_EXIT_COST = 1500
_FEW_ROUNDS = 20
_SHORT_LOOP_STEPS = 6000
_ROUNDS_WITH_PARTITIONS = 16
_BY_HEAP, _BY_FLAG, _BY_SIGN, _COARSEST = range(4)


class Round:
    """One run of a loop's body, whose results count only once they are committed.

    It `is_decided` if constants gave the outcome of the test that the loop starts with.
    """

    def __init__(
        self, back: list[State], exits: Inbox, findings: Findings, thrown: list[State], steps: int
    ) -> None:
        self.back = back
        self.exits = exits
        self.findings = findings
        self.thrown = thrown
        self.steps = steps
        self.is_decided = False


def _exit_cost(done: Round) -> int:
    """Each round's exits will have to be joined, which is dear where they hold symbols."""
    return sum(_EXIT_COST for waiting in done.exits.values() for state in waiting if state.numbers.size())


def _name_quotients(head: Compiled, state: State) -> None:
    """A temp keeps each one's symbol alive, so that the loop's counter can be related to it."""
    for quotient in head.quotients:
        dividend = state.temps.get(quotient.dividend)
        if isinstance(dividend, Linear):
            state.temps[quotient.name] = exact(state.numbers, quotient.op, dividend, quotient.by)


class Runner:
    def __init__(self, run: Activation, plan: Plan) -> None:
        self.run = run
        self.plan = plan
        self._symbol_limit = _SPARE_SYMBOLS + len(run.context.pinned)

    def _key(self, node: Compiled, state: State, coarseness: int) -> Hashable:
        """States are kept apart by heap and flags, by flags, by their signs, or not at all."""
        if coarseness == _COARSEST:
            return ()
        key: list[object] = []
        if coarseness == _BY_HEAP:
            key += [
                state.freed,
                frozenset(
                    [allocation_site(name) for name in state.blocks if name[0] == NEW and name[-1] != OLDER]
                ),
            ]
        if coarseness < _BY_SIGN and self.run.mode.modes:
            key.append(mode_key(state, self.run.mode.modes))
        for name in node.flags:
            value = state.temps.get(name)
            if isinstance(value, Pointer):
                targets = settled(state.numbers, value).targets
                key.append(bool(targets) if coarseness == _BY_SIGN else targets)
            elif value is None or isinstance(value, Unset):
                key.append("unset")
            elif isinstance(value, int) and self.plan.is_flag(name):
                key.append((value > 0) - (value < 0) if coarseness == _BY_SIGN else value)
            else:
                key.append(None)
        return tuple(key)

    def _groups(
        self, node: Compiled, states: list[State], coarseness: int = 0
    ) -> tuple[dict[Hashable, list[State]], int]:
        while True:
            groups: dict[Hashable, list[State]] = {}
            for state in states:
                groups.setdefault(self._key(node, state, coarseness), []).append(state)
            if len(groups) <= self.run.tuning.partitions:
                return groups, coarseness
            coarseness += 1

    def merge(self, node: Compiled, states: list[State]) -> list[State]:
        if len(states) == 1:
            return states
        for state in states:
            # No hover shows them, and their symbols would make the join dearer.
            for name in (self.plan.scratch & state.temps.keys()) - node.live:
                del state.temps[name]
        groups, _ = self._groups(node, living(states))
        return [join_all(self.run, group, node.live) for group in groups.values()]

    def _execute(self, node: Compiled, states: list[State], inbox: Inbox) -> None:
        run = self.run
        finish = node.finish or self.plan.compile(node)
        if node.lookups and not run.tuning.blurs:
            states = [case for state in states for case in split_by_row(run, state, node.lookups)]
        for state in states:
            if state.numbers.relational and not run.tuning.relational:
                state.numbers = without_relations(state.numbers)
            run.spend(node.cost * weight(state))
            run.visit += 1
            visits = run.findings.visits
            visits[node.index] = visits.get(node.index, 0) + 1
            if state.numbers.size() > self._symbol_limit:
                state.numbers = state.numbers.image({}, state.live_symbols().keys() | run.context.pinned)
                self._symbol_limit = max(self._symbol_limit, state.numbers.size() + _SPARE_SYMBOLS)
            thrown, sudden = len(run.thrown), run.mode.sudden_jumps
            if sudden:
                self._interrupt(state)
            for action in node.actions:
                action(run, state)
                if sudden:
                    self._interrupt(state)
            finish(run, state, inbox)
            if len(run.thrown) > thrown and self.plan.graph.landings:
                self._land(node, run.thrown[thrown:], inbox)

    def _interrupt(self, state: State) -> None:
        """A handler leaves by `longjmp` just now."""
        most = (1 << (8 * self.run.engine.program.target.int_size - 1)) - 1
        for values in (Range(1, most), Range(-most - 1, -1)):
            thrown = state.copy()
            thrown.temps[RESULT] = values
            self.run.thrown.append(thrown)

    def _land(self, source: Compiled, states: list[State], inbox: Inbox) -> None:
        """A `longjmp` may come back to any `setjmp` that can have run. It may also go further up."""
        graph = self.plan.graph
        for landing in graph.landings:
            loops = [node for node in graph.nodes[: source.index + 1] if node.loop_end > landing.node.index]
            if not loops and landing.node.index > source.index:
                continue
            variables = {variable for scope in landing.node.scope for variable in scope.variables}
            gone = [each for each in self.plan.scoped if each not in variables]
            first = min([landing.node.index, *(node.index for node in loops)])
            changed = {name for node in graph.nodes[first:] for name in temps_written(node)} - {RESULT}
            for state in [each.copy() for each in states]:
                value = state.temps.pop(RESULT)
                leave(state, gone)
                for scope in landing.node.scope:
                    for local in scope.variables:
                        if isinstance(local, ir.Local) and not has_variable_length(local):
                            state.blocks.setdefault(LOCAL + local.name, fresh_local(local))
                # C leaves a local that is not volatile indeterminate if it has changed since.
                for name in sorted(changed & state.temps.keys()):
                    state.lose(state.temps[name])
                    state.temps[name] = Unset(self.plan.slots[name].anything)
                if landing.result is not None:
                    slot = self.plan.slots[landing.result.name]
                    state.temps[landing.result.name] = value if slot.integers else slot.anything
                send(inbox, landing.node.index, state)

    def run_nodes(self, start: int, end: int, inbox: Inbox) -> None:
        nodes = self.plan.nodes
        index = start
        while index < end:
            node = nodes[index]
            if node.loop_end:
                if index in inbox or (
                    node.entered_sideways and any(index < at < node.loop_end for at in inbox)
                ):
                    self._loop(node, inbox)
                    if start == 0 and self.run.recovers():
                        for state in [state for waiting in inbox.values() for state in waiting]:
                            state.numbers.relational = True
                index = node.loop_end
            else:
                if index in inbox:
                    states = inbox.pop(index)
                    if len(states) > 1:
                        apart = node.keeps_paths and len(states) <= self.run.tuning.paths
                        states = living(states) if apart else self.merge(node, states)
                    self._execute(node, states, inbox)
                index += 1

    def _round(
        self, head: Compiled, states: list[State], inside: Inbox | None = None, sure: bool = False
    ) -> Round:
        """The findings of a round that is `sure` to be committed are recorded at once."""
        run = self.run
        run.engine.poll()
        outer, thrown, steps = run.findings, run.thrown, run.steps
        run.findings, run.thrown = outer if sure else Findings(), []
        inbox = inside or {}
        if head.watch is not None and run.watches:
            for state in states:
                if not state.doomed:
                    head.watch.record(run.findings, state, run.given)
        run.progress.pop(head.index, None)
        self._execute(head, states, inbox)
        back, is_decided = inbox.pop(head.index, []), head.index in run.progress
        self.run_nodes(head.index + 1, head.loop_end, inbox)
        result = Round(back + inbox.pop(head.index, []), inbox, run.findings, run.thrown, run.steps - steps)
        run.findings, run.thrown, result.is_decided = outer, thrown, is_decided
        if run.unfolded is not None and run.spent_above + run.steps > 2 * run.unfolded.unroll:
            raise TooDeep
        return result

    def _commit(self, done: Round, inbox: Inbox) -> None:
        if done.findings is not self.run.findings:
            self.run.findings.include(done.findings)
        self.run.thrown += done.thrown
        for index, states in done.exits.items():
            waiting = inbox.setdefault(index, [])
            waiting += states
            if len(waiting) > 4 * self.run.tuning.partitions + 8:
                inbox[index] = self.merge(self.plan.nodes[index], waiting)

    def _patience(self, done: Round) -> int:
        """How long to unroll a loop that gets no nearer its end, as one that looks for a sentinel does."""
        if not done.exits:
            return _ROUNDS_WITHOUT_PROGRESS
        return 0 if self.run.tuning.blurs else _ROUNDS_WITH_EXITS

    def _affords(self, steps: int, done: Round) -> bool:
        """Whether to unroll a loop that will take so many steps in all."""
        run = self.run
        if steps <= run.tuning.unroll:
            return True
        if steps > run.tuning.exact or len(done.back) != 1 or not done.back[0].is_exact():
            return False
        run.allow_exact_work()
        return True

    def _peels(self, head: Compiled, first: Round) -> bool:
        """What the first round needs of the input often differs in kind from what later ones need."""
        run = self.run
        if not run.tuning.blurs:
            return True
        return run.tuning.relational and (
            head.writes_fields or (head.calls and bounds_a_number(run, first.findings))
        )

    def _loop(self, head: Compiled, inbox: Inbox) -> None:
        run = self.run
        states = inbox.pop(head.index, [])
        if head.entered_sideways:
            inside = {at: inbox.pop(at) for at in sorted(inbox) if head.index < at < head.loop_end}
            if inside:
                entered = self._round(head, [], inside)
                self._commit(entered, inbox)
                states += entered.back
        for state in states if head.quotients and run.tuning.relational else ():
            _name_quotients(head, state)
        start, count, last = run.steps, 0, 0
        while states:
            states = self.merge(head, states)
            # While the end is in sight, a round is kept whatever it finds, and needs no copy.
            sure = count > 1 or count < (head.unroll or 0)
            done = self._round(head, states if sure else [state.copy() for state in states], sure=sure)
            count += 1
            distance, by_one, digits = run.progress.get(head.index, NO_PROGRESS)
            if head.unroll is not None:
                goes_on = count <= head.unroll
            elif head.fetches_arguments:
                # A known format picks one case and one argument a round, where a fixpoint would mix them all.
                goes_on = done.is_decided and count < _ROUNDS_WITHOUT_PROGRESS
            else:
                stride = 1 if by_one else last - distance if count > 1 else max(distance // 2, 1)
                to_go = distance // stride if stride > 0 else 1 if count < self._patience(done) else 1 << 60
                steps = run.steps - start + to_go * done.steps
                is_short = digits or (count + to_go <= _FEW_ROUNDS and stride > 0 and not run.tuning.blurs)
                goes_on = distance >= 0 and (
                    (is_short and steps <= _SHORT_LOOP_STEPS and run.tuning.relational)
                    or self._affords(steps + to_go * _exit_cost(done), done)
                )
            last = distance
            sure = sure or (run.mode.contracts and not goes_on and self._peels(head, done))
            if not (goes_on or sure or not done.back):
                self._fixpoint(head, states, done, inbox)
                return
            self._commit(done, inbox)
            states = done.back
            if states and not goes_on:
                states = self.merge(head, states)
                self._fixpoint(head, states, self._round(head, [state.copy() for state in states]), inbox)
                return

    def _fixpoint(self, node: Compiled, entering: list[State], done: Round, inbox: Inbox) -> None:
        """`done` is the round that starts from `entering`."""
        run = self.run
        heads: dict[Hashable, Head] = {}
        coarseness = self._absorb(node, heads, [state.copy() for state in entering], 0)[1]
        doomed = all(state.doomed for state in entering)
        analysed = 0 if any(map(knows_more_than_head, entering)) else len(entering)
        for rounds in range(MOST_ROUNDS):
            back = [state for state in done.back if doomed or not state.doomed]
            if rounds == _ROUNDS_WITH_PARTITIONS:
                coarseness = self._regroup(node, heads, _COARSEST)
            changed, coarseness = self._absorb(node, heads, [state.copy() for state in back], coarseness)
            # Heads that have just been made or joined may include states from which no round has started.
            if not changed and len(heads) == analysed:
                break
            done, analysed = self._round(node, [head.state.copy() for head in heads.values()]), len(heads)
        else:
            raise unsettled()
        if run.tuning.relational and any(head.widened for head in heads.values()):
            bounded = self._bound_sums(node, heads, entering, done) if not doomed else None
            if bounded is not None:
                done = self._round(node, [bounded])
                back = [state for state in done.back if not state.doomed]
            narrower = self.merge(node, entering + back)
            if self._is_narrower(node, heads, narrower, coarseness):
                done = self._round(node, narrower)
        self._commit(done, inbox)
        if not done.exits and not doomed:
            # Only a certain error ends the loop. What follows it is still worth a look.
            failed = [state for state in done.back if state.doomed]
            if failed:
                self._fixpoint(node, failed, self._round(node, [state.copy() for state in failed]), inbox)
        run.spend(1)

    def _bound_sums(
        self, node: Compiled, heads: dict[Hashable, Head], entering: list[State], done: Round
    ) -> State | None:
        if len(heads) > 1 or not any(key[2] is Kind.SIGNED_OVERFLOW for key in done.findings.failures):
            return None
        (head,) = [each.state for each in heads.values()]
        # The last round only shows whether it is worth one in which no join can forget the head's symbols.
        if with_bounded_sums(head, entering, done.back) is None:
            return None
        return with_bounded_sums(head, entering, self._round(node, [with_origins(head)]).back)

    def _is_narrower(
        self, node: Compiled, heads: dict[Hashable, Head], states: list[State], coarseness: int
    ) -> bool:
        """Whether one more round from `states` can be more precise than the one from `heads` was."""
        if len(states) != len(heads):
            return True
        for state in states:
            head = heads.get(self._key(node, state, coarseness))
            if head is None or head.exceeds(state, node.live):
                return True
        return False

    def _regroup(self, node: Compiled, heads: dict[Hashable, Head], coarseness: int) -> int:
        if len(heads) > 1 or coarseness < _COARSEST:
            states = [head.state for head in heads.values()]
            heads.clear()
            return self._absorb(node, heads, states, coarseness)[1]
        (head,) = heads.values()
        heads.clear()
        heads[()] = head
        return coarseness

    def _absorb(
        self, node: Compiled, heads: dict[Hashable, Head], states: list[State], coarseness: int
    ) -> tuple[bool, int]:
        run = self.run
        groups, needed = self._groups(node, states, coarseness)
        if len(groups.keys() | heads.keys()) > run.tuning.partitions and needed < _COARSEST:
            needed = max(needed, coarseness + 1)
        if needed > coarseness and heads:
            return True, self._absorb(node, heads, states, self._regroup(node, heads, needed))[1]
        changed = False
        for key, group in groups.items():
            state = join_all(run, group, node.live)
            if key not in heads:
                heads[key] = new_head(run, state)
                changed = True
            else:
                run.spend(2 * join_cost(state))
                changed = heads[key].absorb(state, node.live, run.hints) or changed
        return changed, needed
