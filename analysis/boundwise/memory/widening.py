"""The state at a loop head, which grows until it includes what comes back to it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set

from boundwise.memory.block import LARGEST_OBJECT, Storage
from boundwise.memory.joining import Context, images, pair_states
from boundwise.memory.pairing import LEFT, RIGHT, Pairing
from boundwise.memory.state import State
from boundwise.memory.values import ANY_OFFSET, Number, Pointer, is_block, without_token
from boundwise.numeric.floats import FloatRange
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear, Symbol
from boundwise.numeric.product import Numbers

_MOST_RESHAPES = 3
_ROUNDS_WITH_HINTS = 12
_ROUNDS_BEFORE_DATA_WIDENS = 5
_ROUNDS_WITH_RELATIONS = 24

Hints = Mapping[Symbol, tuple[set[int], set[int]]]
"""For each symbol, the lower and the upper bounds at which some condition changes its outcome."""


class Head:
    """`meanings` gives the value of each owned symbol in the state that was last absorbed.

    A `hasty` head widens at once, and all the way.
    """

    def __init__(self, state: State, context: Context, float_steps: Sequence[float], hasty: bool) -> None:
        self.state = state
        state.recent, state.if_not_null = {}, None
        state.temps = {
            name: without_token(value) if isinstance(value, Pointer) else value
            for name, value in state.temps.items()
        }
        self.owned: set[Symbol] = set()
        self.meanings: dict[Symbol, Number] = {}
        self.rounds = _ROUNDS_WITH_HINTS if hasty else 0
        self.widened = False
        self.context = context
        self._float_steps = float_steps
        self._grown: set[Symbol] = set()
        self._settled = False
        self._reshapes = 0

    def absorb(self, newer: State, live: Set[str] | None, hints: Hints) -> bool:
        """Makes the head include `newer`, and says whether that changed it."""
        older = self.state.copy()
        # Only ranges are compared with a state that has no relations, so the head must give up its own.
        loses_relations = older.numbers.relational and not newer.numbers.relational
        if loses_relations:
            older.numbers = without_relations(older.numbers)
        pairing = Pairing(older, newer.copy(), self.owned)
        pairing.at_loop = True
        # Data mostly grows because the counters do, so it is widened once they have stopped.
        pairing.widen_integers = self._settled or self.rounds >= _ROUNDS_BEFORE_DATA_WIDENS
        # A join sums up many differing elements, and the head must not take them in again for ever.
        pairing.takes_new_elements = self.rounds < _ROUNDS_WITH_RELATIONS
        if self.rounds:
            pairing.float_steps = self._float_steps if self.rounds < _ROUNDS_WITH_HINTS else ()
        result = pair_states(pairing, self.context, live)
        first, second, loose = images(pairing, result, self.context)
        known = set(second.symbols())
        for symbol, limit in pairing.limits.items():
            if symbol in known and not limit.includes(second.range_of(Linear(((symbol, 1),), 0))):
                if symbol not in pairing.real:
                    limit = pairing.limits[symbol] = ANY_OFFSET
                trial = second.copy()
                if trial.restrict(Linear(((symbol, 1),), 0), limit):
                    second = trial
        same_memory = not pairing.reshaped and result.same_memory(self.state)
        same_numbers = not pairing.reshaped and first.includes(second)
        self.meanings = pairing.bindings[RIGHT]
        if same_memory and same_numbers and not loses_relations:
            return False
        if same_numbers:
            result.numbers = first
        else:
            limits = self._limits(pairing, first, second, _with_largest_sizes(result, hints))
            if pairing.reshaped and self._reshapes < _MOST_RESHAPES and self.rounds < _ROUNDS_WITH_HINTS:
                # A number that has only just begun to change has no relations yet that widening could keep.
                self._reshapes += 1
                result.numbers = first.join(second, loose, pairing.limits)
            else:
                result.numbers = first.widen(second, (), limits, loose=loose)
                self.widened = True
        if self.rounds >= _ROUNDS_WITH_RELATIONS:
            result.numbers = without_relations(result.numbers)
        self.widened = self.widened or (not same_memory and self.rounds > 0)
        self._settled = same_numbers
        self.owned = pairing.bindings[LEFT].keys() | pairing.bindings[RIGHT].keys()
        self.state = result
        self.rounds += 1
        return True

    def exceeds(self, other: State, live: Set[str] | None) -> bool:
        """Whether `other`, which the head includes, is worth analysing instead."""
        pairing = Pairing(self.state.copy(), other.copy(), self.owned)
        pairing.at_loop = True
        result = pair_states(pairing, self.context, live)
        first, second, _ = images(pairing, result, self.context)
        if not second.includes(first):
            return True
        return any(
            isinstance(value, FloatRange | Range)
            and other.temps.get(name) != value
            and (live is None or name in live)
            for name, value in self.state.temps.items()
        )

    def _limits(self, pairing: Pairing, first: Numbers, second: Numbers, hints: Hints) -> dict[Symbol, Range]:
        """How far each symbol may be widened: not at all the first time it grows, then to the next hint."""
        limits = {}
        late = self.rounds >= _ROUNDS_WITH_HINTS
        for symbol, limit in pairing.limits.items():
            form = Linear(((symbol, 1),), 0)
            older, newer = first.range_of(form), second.range_of(form)
            both = older.join(newer)
            low, high = min(limit.low, both.low), max(limit.high, both.high)
            if not late:
                source = pairing.bindings[LEFT][symbol]
                terms = source.terms if isinstance(source, Linear) else ()
                if symbol not in self._grown and not any(old in self._grown for old, _ in terms):
                    low, high = both.low, both.high
                elif symbol in hints:
                    lows, highs = hints[symbol]
                    low = max([low, *[hint for hint in lows if hint <= both.low]])
                    high = min([high, *[hint for hint in highs if hint >= both.high]])
                if (limit.low < low < both.low < older.low) or (older.high < both.high < high < limit.high):
                    # What the body makes of a hint may be the bound, as when it doubles the value.
                    self._grown.discard(symbol)
                elif not older.includes(newer):
                    self._grown.add(symbol)
            limits[symbol] = Range(low, high)
        if late:
            # What is only kept can grow too, where the other side knew less about it.
            for symbol in set(first.symbols()) - limits.keys():
                limits[symbol] = Range(-(1 << 200), 1 << 200)
        return limits


def _with_largest_sizes(state: State, hints: Hints) -> Hints:
    """No condition says where a growing heap block stops."""
    for block in state.blocks.values():
        size = block.size
        if block.shape.storage == Storage.HEAP and isinstance(size, Linear) and len(size.terms) == 1:
            ((symbol, factor),) = size.terms
            lows, highs = hints.get(symbol, (set(), set()))
            if factor > 0:
                hints = {**hints, symbol: (lows, highs | {(LARGEST_OBJECT - size.constant) // factor})}
    return hints


def knows_more_than_head(state: State) -> bool:
    """A head forgets the recent values and store, and which pointers lead to the very same object."""
    stored = state.if_not_null
    if stored is not None and state.blocks.get(stored[1]) is stored[2]:
        return True
    tokens = [
        value.token
        for value in state.temps.values()
        if isinstance(value, Pointer) and value.token is not None and not _is_one_block(state, value)
    ]
    return bool(state.recent) or len(set(tokens)) < len(tokens)


def _is_one_block(state: State, pointer: Pointer) -> bool:
    targets = pointer.targets
    return len(targets) == 1 and is_block(targets[0]) and not state.block(targets[0]).shape.multiple


def without_relations(numbers: Numbers) -> Numbers:
    ranges = {symbol: numbers.range_of(Linear(((symbol, 1),), 0)) for symbol in numbers.symbols()}
    result = numbers.image(ranges, frozenset())
    result.relational = False
    return result
