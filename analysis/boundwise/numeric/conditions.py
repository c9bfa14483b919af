"""Facts that are not convex: disequalities, and inequalities that hold under a condition."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from math import gcd

from boundwise.numeric.channel import Channel, Fact, plain
from boundwise.numeric.linear import Form, Linear, Symbol, add, scale, substitute


class Nonzero(Fact):
    """`form != 0`."""

    __slots__ = ("form",)

    def __init__(self, form: Linear) -> None:
        self.form = _reduced(form)
        forms = (self.form,)
        super().__init__(("!=", plain(self.form)), forms, forms)

    def substitute(self, forms: Mapping[Symbol, Form]) -> Fact | None:
        form = substitute(self.form, forms)
        return Nonzero(form) if isinstance(form, Linear) else None

    def follows(self, channel: Channel) -> bool:
        return channel.proves_nonzero(self.form)

    def react(self, channel: Channel) -> bool:
        if not channel.range_of(self.form).contains(0):
            return True
        for side in (self.form, scale(self.form, -1)):
            if channel.proves(side):
                return channel.assume(add(side, -1))
        return True


class Implication(Fact):
    """`consequence >= 0` where `guard` is zero, if `when_zero`, or else where it is not."""

    __slots__ = ("consequence", "guard", "when_zero")

    def __init__(self, guard: Linear, when_zero: bool, consequence: Form) -> None:
        self.guard = guard
        self.when_zero = when_zero
        self.consequence = consequence
        super().__init__(("=>", plain(guard), when_zero, plain(consequence)), (guard, consequence), (guard,))

    def substitute(self, forms: Mapping[Symbol, Form]) -> Fact | None:
        guard = substitute(self.guard, forms)
        if isinstance(guard, int):
            return None
        return Implication(guard, self.when_zero, substitute(self.consequence, forms))

    def follows(self, channel: Channel) -> bool:
        return _is_known(channel, self.guard, not self.when_zero) or channel.proves(self.consequence)

    def react(self, channel: Channel) -> bool:
        return not _is_known(channel, self.guard, self.when_zero) or channel.assume(self.consequence)


class NonzeroIf(Fact):
    """`form != 0` where `guard != 0`."""

    __slots__ = ("form", "guard")

    def __init__(self, guard: Linear, form: Linear) -> None:
        self.guard = guard
        self.form = form
        super().__init__(("=> !=", plain(guard), plain(form)), (guard, form), (guard,))

    def substitute(self, forms: Mapping[Symbol, Form]) -> Fact | None:
        guard, form = substitute(self.guard, forms), substitute(self.form, forms)
        return NonzeroIf(guard, form) if isinstance(guard, Linear) and isinstance(form, Linear) else None

    def follows(self, channel: Channel) -> bool:
        return _is_known(channel, self.guard, True) or channel.proves_nonzero(self.form)

    def react(self, channel: Channel) -> bool:
        return not _is_known(channel, self.guard, False) or channel.assume_nonzero(self.form)


def _is_known(channel: Channel, guard: Linear, zero: bool) -> bool:
    """Whether the guard is plainly zero, or plainly not."""
    values = channel.range_of(guard)
    if zero:
        return values.low == 0 == values.high
    return not values.contains(0) or nonzero_key(guard) in channel.facts


def nonzero_key(form: Linear) -> Hashable:
    return "!=", plain(_reduced(form))


def _reduced(form: Linear) -> Linear:
    """The one form that stands for all the multiples of this one."""
    if form.terms[0][1] == 1:
        return form
    common = gcd(form.constant, *[factor for _, factor in form.terms])
    if form.terms[0][1] < 0:
        common = -common
    if common == 1:
        return form
    return Linear(
        tuple([(symbol, factor // common) for symbol, factor in form.terms]), form.constant // common
    )
