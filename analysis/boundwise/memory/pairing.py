"""Pairs the values of two states, giving each pair that differs one symbol that stands for both.

Pairs that are multiples of each other share a symbol, so counters that move in step stay related
at no cost to the numeric domains.
"""

from __future__ import annotations

from collections.abc import Sequence, Set
from math import gcd

from boundwise.memory.punning import settled
from boundwise.memory.slots import Slot
from boundwise.memory.state import State
from boundwise.memory.values import (
    ANY_OFFSET,
    FLAG,
    NO_WINDOW,
    Number,
    Plain,
    Pointer,
    Rewrite,
    Unset,
    Value,
    simplest,
    sorted_targets,
)
from boundwise.numeric.floats import FloatRange
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, Symbol, Terms, add, of_symbol, substitute, subtract
from boundwise.numeric.rows import GENTLE_FACTOR

LEFT, RIGHT = 0, 1
_WINDOWS = Range(0, NO_WINDOW)
_STEPS = (-1, 0, 1)
_STEEP = ANY_OFFSET.high >> 65


def _parts(form: Form) -> tuple[Terms, int]:
    return ((), form) if isinstance(form, int) else (form.terms, form.constant)


def _divided(terms: Terms, constant: int, factor: int) -> Form:
    if not terms:
        return constant // factor
    return Linear(tuple([(symbol, own // factor) for symbol, own in terms]), constant // factor)


def _reduced(left: Form, right: Form) -> tuple[tuple[Form, Form], int, int]:
    """The plainest pair, a factor and a base, such that each side is `base + factor * its part`."""
    (left_terms, base), (right_terms, right_constant) = _parts(left), _parts(right)
    factors = [factor for _, factor in left_terms + right_terms] + [right_constant - base]
    factor = gcd(*factors) if factors[0] > 0 else -gcd(*factors)
    return (
        (_divided(left_terms, 0, factor), _divided(right_terms, right_constant - base, factor)),
        factor,
        base,
    )


class Pairing:
    """`owned` are the symbols that an earlier round made at this loop head; each gets a new meaning.

    `bindings` say what each symbol of the result means on either side. `reshaped` says that the left
    state could not express the result by giving new values to its own symbols.

    `limits` are what the types allow. They are sure to hold only for the `real` symbols: the others stand for
    numbers that mean nothing in some executions, as the value of what may be uninitialised does.
    """

    def __init__(self, left: State, right: State, owned: Set[Symbol] = frozenset()) -> None:
        self.states = (left, right)
        self.owned = owned
        self.bindings: tuple[dict[Symbol, Number], dict[Symbol, Number]] = ({}, {})
        self.limits: dict[Symbol, Range] = {}
        self.real: set[Symbol] = set()
        self.is_real = True
        self.related: set[Symbol] = set()
        self.reshaped = False
        self.at_loop = False
        self.widen_integers = False
        self.takes_new_elements = True
        self.float_steps: Sequence[float] | None = None
        self._symbols: dict[tuple[Form, Form], Symbol] = {}
        self._stand_ins: tuple[dict[Symbol, Form], dict[Symbol, Form]] = ({}, {})

    def is_owned(self, value: Value | None) -> bool:
        """Whether the value mentions an owned symbol."""
        if isinstance(value, Linear):
            return any(symbol in self.owned for symbol, _ in value.terms)
        if isinstance(value, Pointer):
            return any(map(self.is_owned, (value.offset, value.null, value.origin, value.window)))
        return isinstance(value, Unset) and self.is_owned(value.value)

    def agree(self, left: Value | None, right: Value | None) -> bool:
        return (left is right or left == right) and not (self.owned and self.is_owned(left))

    def _equals(self, side: int, form: Linear, constant: int) -> bool:
        """Whether one side's constant is just what it has learnt of the other side's form."""
        numbers = self.states[side].numbers
        known = numbers.symbols()
        if any(symbol in self.owned or symbol not in known for symbol, _ in form.terms):
            return False
        return numbers.range_of(form) == Range(constant, constant)

    def _outgrows(self, number: Number, limit: Range) -> bool:
        """Offsets and sizes stop at their limit by convention, which must not stop a counter in step."""
        return (
            isinstance(number, Linear)
            and limit.high >= ANY_OFFSET.high
            and any(abs(factor) > _STEEP for _, factor in number.terms)
            and not limit.includes(self.states[RIGHT].numbers.range_of(number))
        )

    def number(self, left: Number, right: Number, limit: Range, relate: bool, tight: bool = True) -> Number:
        """Without `relate` the result is anonymous; without `tight` its symbol gets no relations."""
        if self.agree(left, right):
            return left
        if isinstance(left, Linear) and isinstance(right, int) and self._equals(RIGHT, left, right):
            return left
        if (
            isinstance(right, Linear)
            and isinstance(left, int)
            and not self.at_loop
            and self._equals(LEFT, right, left)
        ):
            return right
        relate = relate and not self._outgrows(right, limit)
        if relate and (isinstance(left, Linear) or isinstance(right, Linear)):
            left, right = self.states[LEFT].named(left), self.states[RIGHT].named(right)
        if (
            relate
            and not isinstance(left, Range)
            and not isinstance(right, Range)
            and (left != right or isinstance(left, Linear))
        ):
            return self._symbolic(left, right, limit, tight)
        older, newer = (
            self.states[LEFT].numbers.tight_range(left),
            self.states[RIGHT].numbers.tight_range(right),
        )
        newer = newer.clip(limit.low, limit.high) or newer
        if self.widen_integers and not older.includes(newer):
            return simplest(older.widen(newer, _STEPS, limit.join(older).join(newer)))
        return simplest(older.join(newer))

    def _symbolic(self, left: Form, right: Form, limit: Range, tight: bool) -> Linear:
        pair, factor, base = _reduced(left, right)
        symbol = self._symbols.get(pair)
        if symbol is None:
            symbol = self._symbols[pair] = self._bind(pair)
        if tight:
            self.related.add(symbol)
        low, high = (
            (limit.low - base, limit.high - base) if factor > 0 else (base - limit.high, base - limit.low)
        )
        low, high = -(-low // abs(factor)), high // abs(factor)
        known = self.limits.get(symbol)
        own = Range(low, max(low, high))
        if known is None or (self.is_real and symbol not in self.real):
            self.limits[symbol] = own
        elif self.is_real:
            self.limits[symbol] = known.meet(own) or known
        if self.is_real:
            self.real.add(symbol)
        return Linear(((symbol, factor),), base)

    def _bind(self, pair: tuple[Form, Form]) -> Symbol:
        terms, _ = _parts(pair[LEFT])
        symbol = terms[0][0] if len(terms) == 1 and terms[0][1] == 1 else -1
        if symbol not in self.owned or symbol in self.bindings[RIGHT]:
            symbol = self.states[LEFT].numbers.supply.take()
            self.reshaped = True
        for side, form in enumerate(pair):
            self.bindings[side][symbol] = form
            terms, constant = _parts(form)
            if len(terms) == 1 and terms[0][1] == 1:
                self._stand_ins[side].setdefault(terms[0][0], add(of_symbol(symbol), -constant))
        return symbol

    def alone(self, side: int, number: Number, relate: bool) -> Number:
        """A number that has a meaning on one side only, in terms of the result's symbols."""
        if not isinstance(number, Linear):
            return number
        if not relate:
            if self.is_owned(number) or side == RIGHT or not self.at_loop:
                return simplest(self.states[side].numbers.tight_range(number))
            return number
        stand_ins = self._stand_ins[side]
        if side == LEFT and self.at_loop and not self.reshaped:
            stand_ins = {}
        for symbol, _ in number.terms:
            if symbol in self.owned and side == LEFT:
                self.bindings[LEFT].setdefault(symbol, of_symbol(symbol))
            elif symbol in self.owned and symbol not in stand_ins:
                new = self.states[side].numbers.supply.take()
                self.bindings[side][new] = of_symbol(symbol)
                stand_ins[symbol] = of_symbol(new)
        return substitute(number, stand_ins)

    def _position(self, side: int, number: Number, relate: bool) -> Number:
        """Part of a pointer that is null on the other side, where the index it was made from may be any."""
        part = self.alone(side, number, relate)
        if not isinstance(part, Linear):
            return part
        own, other = self.states[side].numbers, self.states[1 - side].numbers
        copies: dict[Symbol, Form] = {}
        for symbol, _ in part.terms:
            form, is_bound = (
                of_symbol(symbol),
                symbol in self.bindings[LEFT] or symbol in self.bindings[RIGHT],
            )
            if (
                not is_bound
                and symbol in other.symbols()
                and not own.range_of(form).includes(other.range_of(form))
            ):
                new = own.supply.take()
                self.bindings[side][new], copies[symbol] = form, of_symbol(new)
        return substitute(part, copies)

    def alone_value(self, side: int, value: Value, relate: bool) -> Value:
        return OneSide(self, side, relate).value(value)

    def _without_constants(self, side: int, form: Form) -> Form:
        numbers, known = self.states[side].numbers, {}
        for symbol, _ in _parts(form)[0]:
            values = numbers.range_of(of_symbol(symbol))
            if not values.stride and symbol not in self.owned:
                known[symbol] = values.low
        return substitute(form, known) if known else form

    def _offset(self, left: Number, right: Number, relate: bool) -> Number:
        """One that moves in step with a counter, from a start that is not constant, stays their sum.

        The row that would tie a new symbol to both is often too steep or too long to be kept.
        """
        if (
            relate
            and not isinstance(left, Range)
            and not isinstance(right, Range)
            and not self.agree(left, right)
        ):
            left, right = self._without_constants(LEFT, left), self._without_constants(RIGHT, right)
            others = _parts(right)[0]
            shared = tuple([term for term in _parts(left)[0] if term in others and term[0] not in self.owned])
            start = Linear(shared, 0) if shared else 0
            first, second = subtract(left, start), subtract(right, start)
            if first == second and not self.is_owned(first):
                return add(start, first)
            if shared:
                pair, factor, base = _reduced(first, second)
                if pair in self._symbols and (len(shared) > 1 or abs(factor) != abs(shared[0][1])):
                    return add(start, Linear(((self._symbols[pair], factor),), base))
                if not self.at_loop and abs(factor) > GENTLE_FACTOR * abs(shared[0][1]):
                    return add(start, self._symbolic(first, second, ANY_OFFSET, True))
        return self.number(left, right, ANY_OFFSET, relate)

    def _pointer(self, left: Pointer, right: Pointer, relate: bool) -> Pointer:
        null = self.number(left.null, right.null, FLAG, relate, tight=False)
        right = settled(self.states[RIGHT].numbers, right)
        if not self.at_loop:
            left = settled(self.states[LEFT].numbers, left)
        displaced = left.displaced or right.displaced
        if not left.targets or not right.targets:
            side, real = (LEFT, left) if left.targets else (RIGHT, right)
            offset, origin, window = (
                self._position(side, part, relate) for part in (real.offset, real.origin, real.window)
            )
            return Pointer(real.targets, offset, null, origin, window, real.row, displaced)
        return Pointer(
            left.targets if left.targets == right.targets else sorted_targets(left.targets + right.targets),
            self._offset(left.offset, right.offset, relate),
            null,
            self.number(left.origin, right.origin, ANY_OFFSET, relate),
            self.number(left.window, right.window, _WINDOWS, False),
            left.row and right.row,
            displaced,
        )

    def _plain(self, left: Plain, right: Plain, slot: Slot, relate: bool, tight: bool) -> Plain:
        if isinstance(left, Pointer):
            assert isinstance(right, Pointer)
            return self._pointer(left, right, relate)
        if isinstance(left, FloatRange):
            assert isinstance(right, FloatRange)
            return left.join(right) if self.float_steps is None else left.widen(right, self.float_steps)
        assert not isinstance(right, Pointer | FloatRange) and slot.integers is not None
        return self.number(left, right, slot.integers, relate, tight)

    def value(self, left: Value, right: Value, slot: Slot, relate: bool, tight: bool = True) -> Value:
        if self.agree(left, right):
            return left
        first = left.value if isinstance(left, Unset) else left
        second = right.value if isinstance(right, Unset) else right
        if first is not None and second is not None:
            if not isinstance(left, Unset) and not isinstance(right, Unset):
                return self._plain(first, second, slot, relate, tight)
            is_real, self.is_real = self.is_real, False
            both = self._plain(first, second, slot, relate, tight)
            self.is_real = is_real
            return Unset(both)
        if first is not None:
            return Unset(OneSide(self, LEFT, relate).plain(first))
        return left if second is None else Unset(OneSide(self, RIGHT, relate).plain(second))


class OneSide(Rewrite):
    def __init__(self, pairing: Pairing, side: int, relate: bool) -> None:
        self._pairing, self._side, self._relate = pairing, side, relate

    def number(self, number: Number) -> Number:
        return self._pairing.alone(self._side, number, self._relate)
