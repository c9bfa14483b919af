"""Polyhedra over the checker's variables, kept by the analyzer's numeric domains."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import NamedTuple

from boundwise.checker.linear import FALSE, Form, variable
from boundwise.numeric import linear
from boundwise.numeric.interval import Range
from boundwise.numeric.product import Numbers, Supply

# The domains have no infinite ranges. A bound from this far out is an echo of `_ANY`, and no fact.
_ANY = Range(-(1 << 400), 1 << 400)
_FAR = 1 << 200
_THRESHOLDS = (-1, 0, 1)
_FIRST_PASSING_SYMBOL = 1 << 32
# Relations between these parts and others would crowd out the useful ones.
_UNRELATED = ("align(", "rights(", "set(", "field")


class State(NamedTuple):
    """What is known at a point. A variable that is not among `names` may have any value."""

    numbers: Numbers
    names: frozenset[str]


class Domain:
    """Gives each variable its symbol. None is the state of a point that nothing reaches."""

    def __init__(self) -> None:
        self._supply = Supply(_FIRST_PASSING_SYMBOL)
        self._symbols: dict[str, int] = {}
        self._names: list[str] = []
        self._unrelated: set[int] = set()

    def symbol(self, name: str) -> int:
        if name not in self._symbols:
            self._symbols[name] = len(self._names)
            self._names.append(name)
            if name.removeprefix("old(").startswith(_UNRELATED):
                self._unrelated.add(self._symbols[name])
        return self._symbols[name]

    def anything(self) -> State:
        return State(Numbers(self._supply, True), frozenset())

    def join(self, states: Iterable[State | None]) -> State | None:
        result = None
        for state in states:
            if result is None or state is None:
                result = result or state
            else:
                left, right, names = self._common(result, state)
                result = State(left.join(right, self._unrelated), names)
        return result

    def widen(self, older: State, newer: State, stops: Sequence[Form] = ()) -> State:
        """A growing bound halts where one of the `stops` is zero: a loop on `!=` gives it no other hint."""
        thresholds = sorted({*_THRESHOLDS, *(root for stop in stops for root in self._roots(stop, newer))})
        left, right, names = self._common(older, newer)
        limits = dict.fromkeys(left.symbols(), _ANY)
        return State(left.widen(right, thresholds, limits, self._unrelated), names)

    def _roots(self, form: Form, state: State) -> list[int]:
        """The value that makes the form zero, if just one of its variables varies."""
        if not form.terms.keys() <= state.names:
            return []
        ranges = [(state.numbers.space.box[self._symbols[name]], by) for name, by in form.terms.items()]
        varying = [by for values, by in ranges if values.stride]
        rest = form.constant + sum(values.low * by for values, by in ranges if not values.stride)
        return [-rest // varying[0]] if len(varying) == 1 else []

    def without(self, state: State | None, names: Set[str]) -> State | None:
        if state is None:
            return None
        return State(
            state.numbers.image({}, {self._symbols[name] for name in state.names - names}),
            state.names - names,
        )

    def includes(self, larger: State | None, smaller: State | None) -> bool:
        if larger is None or smaller is None:
            return smaller is None
        left, right, names = self._common(larger, smaller)
        return names == larger.names and left.includes(right)

    def _common(self, left: State, right: State) -> tuple[Numbers, Numbers, frozenset[str]]:
        names = left.names & right.names
        kept = {self._symbols[name] for name in names}
        first, second = (s.numbers if s.names == names else s.numbers.image({}, kept) for s in (left, right))
        return first, second, names

    def facts(self, state: State | None) -> list[Form]:
        if state is None:
            return [FALSE]
        space, facts = state.numbers.space, []
        for name in sorted(state.names):
            values = space.box[self._symbols[name]]
            facts += [variable(name) - values.low, variable(name) * -1 + values.high]
        for block in space.all_blocks():
            facts += [
                Form({self._names[at]: factor for at, factor in terms}, -low) for terms, low in block.key
            ]
        return [fact for fact in facts if abs(fact.constant) < _FAR]


class Cursor:
    """A state on its way along a path: each variable's value is a form over symbols that never change."""

    def __init__(self, domain: Domain, numbers: Numbers, values: dict[str, linear.Form]) -> None:
        self._domain = domain
        self._numbers = numbers
        self._values = values

    @staticmethod
    def at(domain: Domain, state: State) -> Cursor:
        values: dict[str, linear.Form] = {}
        for name in state.names:
            symbol = domain.symbol(name)
            known = state.numbers.space.box[symbol]
            values[name] = linear.of_symbol(symbol) if known.stride else known.low
        return Cursor(domain, state.numbers.copy(), values)

    def copy(self) -> Cursor:
        return Cursor(self._domain, self._numbers.copy(), dict(self._values))

    def _evaluate(self, form: Form) -> linear.Form:
        total: linear.Form = form.constant
        for name, factor in form.terms.items():
            if name not in self._values:
                self._values[name] = self._numbers.fresh(_ANY)
            total = linear.add(total, linear.scale(self._values[name], factor))
        return total

    def assign(self, values: Mapping[str, Form | None]) -> None:
        known = {name: self._evaluate(form) for name, form in values.items() if form is not None}
        for name in values:
            self._values.pop(name, None)
        self._values.update(known)

    def proves(self, facts: Sequence[Form]) -> bool:
        return all(self._numbers.proves(self._evaluate(fact)) for fact in facts)

    def assume(self, facts: Sequence[Form]) -> bool:
        """False if nothing is left."""
        return all(self._numbers.assume(self._evaluate(fact)) for fact in facts)

    def state(self, live: Set[str]) -> State:
        return self._image({name: self._values[name] for name in sorted(live & self._values.keys())})

    def bound(self, forms: Mapping[str, Form], live: Set[str]) -> State:
        """The state of a callee whose variables have these values."""
        return self._image({name: self._evaluate(form) for name, form in forms.items() if name in live})

    def _image(self, values: dict[str, linear.Form]) -> State:
        bindings = {self._domain.symbol(name): value for name, value in values.items()}
        kept = {symbol for symbol, value in bindings.items() if value == linear.of_symbol(symbol)}
        numbers = self._numbers.image({at: value for at, value in bindings.items() if at not in kept}, kept)
        box = numbers.space.box
        for symbol in bindings.keys() - kept:  # Sums of unknown values must not outgrow the widening's limit.
            box[symbol] = box[symbol].clip(_ANY.low, _ANY.high) or _ANY
        return State(numbers, frozenset(values))
