"""Runs the entries of a file without `main`, from whatever their callers may have left."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence

from boundwise.interpreter.activation import Activation
from boundwise.interpreter.engine import Engine
from boundwise.interpreter.entries import Root, entry_activation, entry_site, initial_state
from boundwise.interpreter.independence import Part
from boundwise.interpreter.inputs import Inputs
from boundwise.interpreter.meter import Meter
from boundwise.interpreter.modes import mode_key
from boundwise.interpreter.needs import settle_needs
from boundwise.interpreter.repeating import MOST_ROUNDS, join_all, new_head, unsettled
from boundwise.interpreter.requirements import accept_needs, spell_need
from boundwise.interpreter.suppositions import Supposition, guess, restated
from boundwise.interpreter.tuning import CAREFUL, THOROUGH, Tuning
from boundwise.ir.program import Function
from boundwise.ir.types import (
    RecordType,
    Scalar,
    Type,
)
from boundwise.libc.strings import SAVED_TOKEN
from boundwise.memory.block import Block, Cell, Fill, Storage
from boundwise.memory.heap import merge_into
from boundwise.memory.joining import Context
from boundwise.memory.slots import stored_slot
from boundwise.memory.state import GLOBAL, INPUT, LOST, NEW, RESULT, State
from boundwise.memory.values import FUNCTION, Plain, Pointer, pointer_in
from boundwise.memory.widening import Head
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear
from boundwise.numeric.product import Numbers

_SEPARATE = (
    "the pointers that an entry is given, or finds in variables that others may write,"
    " point to separate, aligned, initialised and writable objects"
)
_KEPT = (
    "a pointer that a module keeps points to at least one object, which its callers keep valid"
    " and do not pass to it in another way"
)
_NOT_REENTERED = "the code that an entry calls does not call the entries again before it returns"
_HELD = GLOBAL + INPUT
_MOST_MODES = 12


class Module:
    """Entries that callers we cannot see may call in any order.

    With `keeps_state`, only they write the static variables, which get an invariant. Otherwise each
    variable that anything writes is part of the input. The invariant is a list of `states`: one, or
    `by_mode` one for each combination of modes. It is empty if those are too many.
    """

    def __init__(
        self, engine: Engine, part: Part, keeps_state: bool, meter: Meter, by_mode: bool = False
    ) -> None:
        self._engine = engine
        self.names = list(part.entries)
        self._keeps_state = keeps_state
        self._by_mode = by_mode
        self._meter = meter
        tuning = meter.first()
        self.states = [initial_state(engine, part.variables, tuning)]
        for name in part.variables if keeps_state else ():
            if engine.program.globals[name].exported:
                self.states[0].note_holders([GLOBAL + name], frozenset([GLOBAL + name]))
        self._note_escaped(self.states[0], list(self.states[0].escaped))
        self.runs: list[Activation] = []
        if keeps_state and not self._is_stateless():
            self._settle(tuning)

    def _is_stateless(self) -> bool:
        """No call can then leave anything for the next, nor hand out a further entry."""
        blocks = self.states[0].blocks
        return not self._engine.graph.taken and all(
            block.shape.readonly for name, block in blocks.items() if name != SAVED_TOKEN
        )

    def _settle(self, tuning: Tuning) -> None:
        known = 0
        # Small entries such as setters settle the state first, so that the large ones are run less often.
        small = [name for name in self.names if self._meter.is_small(name)]
        if 0 < len(small) < len(self.names):
            self.states = self._invariant(small, tuning)
        while self.states and known < len(self.names):
            known = len(self.names)
            self.states = self._invariant(self.names, tuning)

    def _invariant(self, names: list[str], tuning: Tuning) -> list[State]:
        run = entry_activation(self._engine, self.states[0], self.names, tuning, True, self._by_mode)
        heads: dict[Hashable, Head] = {}
        ends = self.states
        for _ in range(MOST_ROUNDS):
            groups: dict[Hashable, list[State]] = {}
            for end in ends:
                groups.setdefault(mode_key(end, run.mode.modes), []).append(end)
            changed = []
            for key, group in groups.items():
                state = join_all(run, group)
                if key not in heads:
                    heads[key] = new_head(run, state)
                elif not heads[key].absorb(state, None, run.hints):
                    continue
                changed.append(heads[key])
            if not changed or len(heads) > _MOST_MODES:
                return [] if changed else [head.state for head in heads.values()]
            ends = [end for head in changed for end in self._any_call(run, names, head.state.copy())]
        if self._by_mode:
            return []
        raise unsettled()

    def _note_escaped(self, state: State, roots: list[str]) -> None:
        """A function whose address the callers can get is an entry too."""
        for target in state.reachable(sorted(roots)) if self._keeps_state else ():
            if (
                target[0] == FUNCTION
                and target[1:] in self._engine.graph.facts
                and target[1:] not in self.names
            ):
                self.names.append(target[1:])

    def _any_call(self, outer: Activation, names: list[str], state: State) -> list[State]:
        ends = []
        for name in list(names):
            run, inputs, _, results = self._call(
                state.copy(), self._engine.program.functions[name], self._meter.first(name)
            )
            for symbol, (lows, highs) in run.hints.items():
                own = outer.hints.setdefault(symbol, (set(), set()))
                own[0].update(lows)
                own[1].update(highs)
            for end in results + run.thrown:
                end = self._after_call(inputs, end)
                if not end.doomed and not end.same_memory(state):
                    ends.append(end)
        return ends

    def _after_call(self, inputs: Inputs, state: State) -> State:
        """What is left for the next call, once the caller has had its turn."""
        result = pointer_in(state.temps.pop(RESULT, None))
        lent = [name for name in state.blocks if name[0] == INPUT]
        given = [*lent, *(result.targets if result else ())]
        # Variadic arguments are made where they are fetched, but are the caller's all the same.
        given += [name for name, block in state.blocks.items() if block.shape.storage == Storage.CALLER]
        self._note_escaped(
            state, [*given, *state.escaped, *(FUNCTION + name.removeprefix(LOST) for name in state.handed)]
        )
        state.escape(given)
        state.clobber()
        held = state.reachable([name for name in state.blocks if name[0] == GLOBAL])
        for name in lent:
            block = state.blocks[name]
            if name in held:
                # The requirement that it stays valid covers one object of its type.
                size = block.size
                if isinstance(size, Linear):
                    least = inputs.least.get(name, size.terms[0][1])
                    size = Range(least, max(least, state.numbers.range_of(size).high))
                state.blocks[name] = Block(block.shape, size, Fill.UNKNOWN)
                merge_into(state, name, _HELD + name[1:])
        for name in [name for name in state.blocks if name[0] != GLOBAL and name not in held]:
            state.remove(name)
        state.freed, state.clobbered, state.pooled = frozenset(), False, 0
        return state

    def _open_globals(self, state: State, inputs: Inputs, function: Function) -> None:
        """The variables that others can write hold whatever the caller has put there."""
        engine = self._engine
        state.clobber()
        assert function.code is not None
        hidden = {temp.label for temp in function.code.parameters}
        names = engine.graph.with_referred(engine.graph.reachable[function.name].globals)
        labels = Counter(engine.program.globals[name].label for name in names)
        for name in names:
            variable, block = engine.program.globals[name], state.blocks[GLOBAL + name]
            is_open = variable.exported or (not self._keeps_state and name in engine.graph.exposed)
            if is_open and not block.shape.readonly and not block.shape.shared:
                cells: dict[int, Cell] = {}
                # Statics of different functions may share a label, which a requirement must tell apart.
                label = name if labels[variable.label] > 1 else variable.label
                label = f"\\global({label})" if label in hidden else label
                own = [
                    GLOBAL + each
                    for each in engine.graph.aimed.get(name, ())
                    if GLOBAL + each in state.blocks
                ]
                own += [each for each, other in state.blocks.items() if name in other.shape.holders]
                if own:
                    # It may still point to the module's own objects, so it is no separate memory.
                    state.escape(own)
                elif isinstance(variable.type, RecordType):
                    inputs.fields(cells, variable.type, 0, f"{label}.", 1)
                elif isinstance(variable.type, Scalar):
                    cells[0] = (stored_slot(variable.type), inputs.value(variable.type, label, 1))
                state.blocks[GLOBAL + name] = Block(block.shape, block.size, Fill.UNKNOWN, cells)
                state.stored(GLOBAL + name, state.blocks[GLOBAL + name].references())
        if engine.graph.reachable[function.name].splits_tokens:
            state.escape(state.blocks[SAVED_TOKEN].references())
            state.blocks[SAVED_TOKEN] = state.blocks[SAVED_TOKEN].refilled(Fill.UNKNOWN)
        state.clobbered = False

    def _arguments(self, inputs: Inputs, function: Function) -> list[Plain]:
        assert function.code is not None
        declared = [
            *([function.type.result] * isinstance(function.type.result, RecordType)),
            *function.type.parameters,
        ]
        graph = self._engine.graph
        facts, reachable = graph.facts[function.name], graph.reachable[function.name]
        everywhere = [graph.facts[name] for name in reachable.functions]
        limits = reachable.compared - facts.followed
        if limits and all(each.only_tells_apart() for each in everywhere):
            limits = set()
        earlier: dict[Type, tuple[Plain, str]] = {}
        arguments: list[Plain] = []
        for index, temp in enumerate(function.code.parameters):
            type, label = declared[index] if index < len(declared) else temp.type, temp.label or temp.name
            if isinstance(type, RecordType):
                arguments.append(Pointer((inputs.single(type, label, 0, by_value=True),)))
            elif temp.name in facts.casts:
                views = facts.views.get(temp.name, [])
                arguments.append(inputs.viewed(temp.type, label, facts.casts[temp.name], views))
            else:
                is_limit = temp.name in limits
                is_tested = is_limit and any(label in each.null_tested for each in everywhere)
                arguments.append(inputs.pointer_or_value(earlier, temp.type, label, 0, is_limit, is_tested))
        if reachable.multiplies:
            inputs.name_products(arguments)
        return arguments

    def _call(
        self, state: State, function: Function, tuning: Tuning, supposed: Sequence[Supposition] = ()
    ) -> tuple[Activation, Inputs, Numbers, list[State]]:
        engine = self._engine
        # An interrupt handler has no caller who could meet a requirement.
        contracts = "interrupt" not in function.attributes
        run = entry_activation(engine, state, [function.name], tuning, contracts, self._by_mode)
        self.runs.append(run)
        inputs = Inputs(state, engine.program.target, engine.graph.reachable[function.name])
        self._open_globals(state, inputs, function)
        arguments = self._arguments(inputs, function)
        run.context = Context({}, frozenset(inputs.names))
        start = state.numbers.image({}, run.context.pinned)
        for need in restated(supposed, inputs):
            holds = state.numbers.assume(need)
            assert holds
        if any(block.shape.storage == Storage.CALLER for block in state.blocks.values()):
            run.findings.assumptions.add(_SEPARATE)
        if any(name.startswith(_HELD) or (name[0] == NEW and name in state.escaped) for name in state.blocks):
            run.findings.assumptions.add(_KEPT)
        if self._keeps_state and engine.graph.reachable[function.name].runs_unknown_code:
            run.findings.assumptions.add(_NOT_REENTERED)
        ends = entry_site(function).invoke(run, state, function, arguments)
        self._meter.charge(tuning, run.used, function.name)
        return run, inputs, start, ends

    def run(self, function: Function, state: State, tuning: Tuning, supposed: Sequence[Supposition]) -> Root:
        is_closed = function.code is not None and not function.code.parameters
        tuning = CAREFUL if tuning == THOROUGH and not is_closed else tuning
        run, inputs, start, _ = self._call(state.copy(), function, tuning, supposed)
        settle_needs(run)
        root = Root(function.name, False, run.findings)
        needs = restated(supposed, inputs)
        root.supposed = [spell_need(need, inputs) for need in needs]
        root.guessed = [] if supposed else guess(run, inputs, start)
        root.requires, root.reasons = accept_needs(run.findings, inputs, start, needs)
        run.findings.assumptions.update(f"{function.label}(): {each}" for each in inputs.valid)
        return root
