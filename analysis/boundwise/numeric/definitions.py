"""Symbolic equalities: symbols that are defined as a non-linear operation on two forms.

Whenever an operand or the result is narrowed, the definition gives the other domains the linear
consequences that it then has.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping

from boundwise.numeric import bitwise, division
from boundwise.numeric.channel import Channel, Fact, plain
from boundwise.numeric.interval import Range, aligned
from boundwise.numeric.linear import Form, Linear, Symbol, add, scale, substitute, subtract

# A lemma with a larger factor is not worth a row.
LARGEST_FACTOR = 1 << 16
_NEIGHBOURS = 4
_SMALL = 16

Measure = Callable[[Form], Range]


class Definition(Fact):
    """`result` is this class's operation on `left` and `right`."""

    __slots__ = ("left", "result", "right")

    def __init__(self, result: Form, left: Form, right: Form) -> None:
        self.result = result
        self.left = left
        self.right = right
        forms = (result, left, right)
        super().__init__(self.key_for(left, right), forms, forms)

    @classmethod
    def key_for(cls, left: Form, right: Form) -> Hashable:
        return cls.__name__, plain(left), plain(right)

    @classmethod
    def values(cls, measure: Measure, left: Form, right: Form) -> Range:
        """What the operation can yield."""
        raise NotImplementedError

    def relate(self, channel: Channel) -> bool:
        """Assumes the lemmas that tie the result to the operands."""
        return True

    def substitute(self, forms: Mapping[Symbol, Form]) -> Fact | None:
        left, right = substitute(self.left, forms), substitute(self.right, forms)
        if isinstance(left, int) and isinstance(right, int):
            return None
        return type(self)(substitute(self.result, forms), left, right)

    def react(self, channel: Channel) -> bool:
        return channel.restrict(
            self.result, self.values(channel.range_of, self.left, self.right)
        ) and self.relate(channel)

    def _is_idle(self, channel: Channel) -> bool:
        """Whether this is bit-twiddling on data so far, where rows would only cost time."""
        return is_opaque(channel, self.left) and not channel.is_related(self.result)


class Product(Definition):
    __slots__ = ()

    @classmethod
    def key_for(cls, left: Form, right: Form) -> Hashable:
        return cls.__name__, frozenset([plain(left), plain(right)])

    @classmethod
    def values(cls, measure: Measure, left: Form, right: Form) -> Range:
        values = measure(left)
        return values.square() if left == right else values.multiply(measure(right))

    def relate(self, channel: Channel) -> bool:
        if not channel.relational:
            return True
        return all(
            channel.assume(lemma) for lemma in self._own_lemmas(channel) + self._shared_lemmas(channel)
        )

    def _own_lemmas(self, channel: Channel) -> list[Form]:
        left, right = channel.range_of(self.left), channel.range_of(self.right)
        for values, other in ((left, self.right), (right, self.left)):
            if not values.stride:
                difference = subtract(self.result, scale(other, values.low))
                return [difference, scale(difference, -1)]
        if left.low < 0 or right.low < 0:
            return []
        if self.left == self.right and left.low == 0:
            return [subtract(self.result, self.left)]
        # From (left - a) * (right - b) >= 0.
        a, b = min(left.low, 2), min(right.low, 2)
        if a == b == 0:
            return []
        return [add(subtract(self.result, add(scale(self.left, b), scale(self.right, a))), a * b)]

    def _shared_lemmas(self, channel: Channel) -> list[Form]:
        """Monotonicity: `f * g - f * h` is `f * (g - h)`, so a bound on `g - h` scales by `f`."""
        lemmas = []
        for other in channel.facts.values():
            if type(other) is Quotient:
                lemmas += _cancellations(channel, other, self)
            if not isinstance(other, Product) or other.key == self.key:
                continue
            for shared, mine in ((self.left, self.right), (self.right, self.left)):
                if shared != other.left and shared != other.right:
                    continue
                sign = _sign(channel, shared)
                gap = channel.tight_range(subtract(mine, other.right if shared == other.left else other.left))
                difference = scale(subtract(self.result, other.result), sign)
                size = scale(shared, sign)
                if sign and gap.low >= -_SMALL:
                    lemmas.append(subtract(difference, scale(size, min(gap.low, _SMALL))))
                if sign and gap.high <= _SMALL:
                    lemmas.append(subtract(scale(size, max(gap.high, -_SMALL)), difference))
                break
        return lemmas


class Quotient(Definition):
    """Rounds toward zero."""

    __slots__ = ()

    @classmethod
    def values(cls, measure: Measure, left: Form, right: Form) -> Range:
        return division.quotient(measure(left), measure(right))

    def _rounding(self, channel: Channel) -> int:
        """1 if the quotient is rounded down, -1 if up, 0 if that is not known."""
        return _sign(channel, self.left)

    def relate(self, channel: Channel) -> bool:
        divisor = channel.range_of(self.right)
        if divisor.low < 1 or (divisor.low > _SMALL and self._is_idle(channel)):
            return True
        rounding = self._rounding(channel)
        if divisor.stride or divisor.low > LARGEST_FACTOR:
            if _sign(channel, self.left) <= 0:
                return True
            lemmas = [subtract(self.left, scale(self.result, min(divisor.low, 2)))]
            for other in channel.facts.values():
                if isinstance(other, Product) and channel.relational:
                    lemmas += _cancellations(channel, self, other)
            return all(channel.assume(lemma) for lemma in lemmas)
        rest = subtract(self.left, scale(self.result, divisor.low))
        most = divisor.low - 1
        # `k * i <= n` gives `i <= n / k` over the integers only, so no row implies it.
        near = channel.neighbours(self.left)[:_NEIGHBOURS] if rounding > 0 and channel.relational else []
        counters = [
            each
            for each in near
            if each != self.result and channel.proves(subtract(self.left, scale(each, divisor.low)))
        ]
        return (
            all(
                channel.assume(subtract(self.result, each))
                for each in counters
                if channel.range_of(each).high > 1
            )
            and channel.assume(add(rest, 0 if rounding > 0 else most))
            and channel.assume(subtract(0 if rounding < 0 else most, rest))
            and _tie_division(
                channel, self, channel.facts.get(self._partner().key_for(self.left, self.right))
            )
        )

    def _partner(self) -> type[Definition]:
        return Remainder


class FloorQuotient(Quotient):
    """Rounds down. The divisor is a positive constant."""

    __slots__ = ()

    @classmethod
    def values(cls, measure: Measure, left: Form, right: Form) -> Range:
        return division.floor_quotient(measure(left), measure(right).low)

    def _rounding(self, channel: Channel) -> int:
        return 1

    def _partner(self) -> type[Definition]:
        return Residue


class Remainder(Definition):
    """Has the sign of the dividend."""

    __slots__ = ()

    @classmethod
    def values(cls, measure: Measure, left: Form, right: Form) -> Range:
        return division.remainder(measure(left), measure(right))

    def relate(self, channel: Channel) -> bool:
        divisor = channel.range_of(self.right)
        if not divisor.stride:
            return divisor.low == 0 or self._relate_to_dividend(channel, abs(divisor.low))
        if channel.proves(add(self.right, -1)):
            below = add(self.right, -1)
            if not channel.assume(subtract(below, self.result)):
                return False
            if channel.range_of(self.result).low < 0 and not channel.assume(add(below, self.result)):
                return False
        return self._at_most_dividend(channel)

    def _relate_to_dividend(self, channel: Channel, modulus: int) -> bool:
        result = channel.range_of(self.result)
        if not result.stride:
            values = channel.range_of(self.left)
            allowed = aligned(values.low, values.high, result.low, modulus)
            if allowed is None or not channel.restrict(self.left, allowed):
                return False
        quotient = channel.facts.get(self._partner().key_for(self.left, self.right))
        return self._at_most_dividend(channel) and _tie_division(channel, quotient, self)

    def _at_most_dividend(self, channel: Channel) -> bool:
        lemma = subtract(self.left, self.result)
        if channel.range_of(lemma).low >= 0 or self._is_idle(channel) or not channel.proves(self.left):
            return True
        return channel.assume(lemma)

    def _partner(self) -> type[Definition]:
        return Quotient


class Residue(Remainder):
    """What `FloorQuotient` leaves, which is never negative."""

    __slots__ = ()

    @classmethod
    def values(cls, measure: Measure, left: Form, right: Form) -> Range:
        return measure(left).wrap(0, measure(right).low - 1)

    def _partner(self) -> type[Definition]:
        return FloorQuotient


class Wrapped(Definition):
    """`left` wrapped into the unsigned type with `right` values."""

    __slots__ = ()

    @classmethod
    def least(cls, modulus: int) -> int:
        return 0

    @classmethod
    def values(cls, measure: Measure, left: Form, right: Form) -> Range:
        modulus = measure(right).low
        return measure(left).wrap(cls.least(modulus), cls.least(modulus) + modulus - 1)

    def relate(self, channel: Channel) -> bool:
        # The difference is a multiple of the modulus; once only one is left, the wrap is linear.
        difference = subtract(self.left, self.result)
        modulus = channel.range_of(self.right).low
        # Zero wraps to zero, so a character that is not zero as unsigned is not as signed.
        if not channel.range_of(self.result).contains(0) and not channel.assume_nonzero(self.left):
            return False
        gap = channel.range_of(difference)
        if modulus <= gap.high - gap.low < _SMALL * modulus:
            gap = channel.tight_range(difference)
        multiples = aligned(gap.low, gap.high, 0, modulus)
        if multiples is None:
            return False
        if multiples.stride == 0:
            return channel.assume_zero(add(difference, -multiples.low))
        # An unsigned count that becomes an `int` index can only wrap downward, so keeps its upper bounds.
        is_cast = self.least(modulus) < 0 and multiples.low == 0 and multiples.high == modulus
        return not (is_cast and channel.is_related(self.left)) or channel.assume(difference)


class SignedWrapped(Wrapped):
    """`left` wrapped into the signed type with `right` values."""

    __slots__ = ()

    @classmethod
    def least(cls, modulus: int) -> int:
        return -(modulus // 2)


class Masked(Definition):
    """Bitwise and."""

    __slots__ = ()

    @classmethod
    def values(cls, measure: Measure, left: Form, right: Form) -> Range:
        return bitwise.bit_and(measure(left), measure(right))

    def relate(self, channel: Channel) -> bool:
        return all(
            channel.assume(subtract(operand, self.result))
            for operand in (self.left, self.right)
            if isinstance(operand, Linear) and not is_opaque(channel, operand) and channel.proves(operand)
        )


class ShiftedLeft(Definition):
    __slots__ = ()

    @classmethod
    def values(cls, measure: Measure, left: Form, right: Form) -> Range:
        return bitwise.shift_left(measure(left), measure(right))


class ShiftedRight(Definition):
    __slots__ = ()

    @classmethod
    def values(cls, measure: Measure, left: Form, right: Form) -> Range:
        return bitwise.shift_right(measure(left), measure(right))

    def relate(self, channel: Channel) -> bool:
        if self._is_idle(channel) or not channel.proves(self.left):
            return True
        return channel.assume(subtract(self.left, self.result))


def is_opaque(channel: Channel, form: Form) -> bool:
    """Whether the form is a whole machine word of which nothing is known."""
    values = channel.range_of(form)
    count = values.high - values.low + 1
    return count >= 1 << 32 and count & (count - 1) == 0 and not channel.is_related(form)


def _sign(channel: Channel, form: Form) -> int:
    """1 if the form is never negative, else -1 if it is never positive, else 0."""
    if channel.range_of(form).high < 0:
        return -1
    return 1 if channel.proves(form) else -1 if channel.proves(scale(form, -1)) else 0


def _cancellations(channel: Channel, quotient: Definition, product: Definition) -> list[Form]:
    """What ties `a / b` to a product that has the factor `b`, or that is `a`."""
    dividend, divisor = quotient.left, quotient.right
    if isinstance(divisor, int) or (
        divisor not in (product.left, product.right) and dividend != product.result
    ):
        return []
    if not channel.proves(dividend) or not channel.proves(add(divisor, -1)):
        return []
    lemmas = []
    for factor, other in ((product.left, product.right), (product.right, product.left)):
        lead = subtract(other, quotient.result)
        if factor == divisor:
            excess = subtract(product.result, dividend)
            lemmas += [add(lead, -gap) for gap in (1, 0) if channel.proves(add(excess, -gap))][:1]
            # `other <= a / b - k` gives `other * b <= a - k * b`.
            room = min(-channel.tight_range(lead).high, _SMALL)
            if room >= 0:
                lemmas.append(subtract(scale(divisor, -room), excess))
        elif dividend == product.result:
            for gap in (1, 0):
                if channel.proves(add(other, -gap)) and channel.proves(add(subtract(divisor, factor), -gap)):
                    lemmas.append(add(lead, -gap))
                    break
    return lemmas


def _tie_division(channel: Channel, quotient: Fact | None, remainder: Fact | None) -> bool:
    if not isinstance(quotient, Definition) or not isinstance(remainder, Definition):
        return True
    if not isinstance(quotient.right, int) or abs(quotient.right) > LARGEST_FACTOR:
        return True
    whole = add(scale(quotient.result, quotient.right), remainder.result)
    return channel.assume_zero(subtract(quotient.left, whole))
