"""How the symbolic domains talk to the others.

A symbolic domain is a subclass of `Fact`. The product stores facts, carries them through assignments and
joins, and wakes one when a symbol that it watches is narrowed. The fact then asks questions and passes on
what it has learned through the `Channel`, without knowing which domains answer or listen.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Protocol

from boundwise.numeric.box import Number
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Symbol


class Channel(Protocol):
    """Every form that is proved or assumed is read as `form >= 0`. A failed assumption gives False."""

    relational: bool
    facts: dict[Hashable, Fact]

    def range_of(self, number: Number) -> Range: ...

    def tight_range(self, number: Number) -> Range: ...

    def proves(self, form: Form) -> bool: ...

    def proves_nonzero(self, form: Form) -> bool: ...

    def is_related(self, form: Form) -> bool: ...

    def neighbours(self, form: Form) -> list[Form]: ...

    def assume(self, form: Form) -> bool: ...

    def assume_zero(self, form: Form) -> bool: ...

    def assume_nonzero(self, form: Form) -> bool: ...

    def restrict(self, form: Form, range: Range) -> bool: ...


class Fact:
    """An immutable statement about symbols. A state holds at most one fact for each `key`."""

    __slots__ = ("identity", "key", "symbols", "watched")

    def __init__(self, key: Hashable, forms: tuple[Form, ...], watched: tuple[Form, ...]) -> None:
        self.key = key
        self.identity: Hashable = (key, *[plain(form) for form in forms])
        self.symbols = _symbols(forms)
        self.watched = self.symbols if watched is forms else _symbols(watched)

    def substitute(self, forms: Mapping[Symbol, Form]) -> Fact | None:
        """The same statement over other symbols, or None if it is no longer worth keeping."""
        raise NotImplementedError

    def follows(self, channel: Channel) -> bool:
        """Whether a state that does not hold this fact implies it all the same."""
        return False

    def react(self, channel: Channel) -> bool:
        """Passes on what now follows from the fact. False if the state turns out to be empty."""
        raise NotImplementedError


def plain(form: Form) -> Hashable:
    """A stand-in for the form that is hashed without calling back into Python."""
    return form if isinstance(form, int) else (form.terms, form.constant)


def _symbols(forms: tuple[Form, ...]) -> frozenset[Symbol]:
    return frozenset([symbol for form in forms if not isinstance(form, int) for symbol, _ in form.terms])
