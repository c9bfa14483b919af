"""Linear forms over the integers, and the test of a Farkas refutation. A fact is a form that is >= 0."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import gcd
from typing import NamedTuple


class Form:
    """`constant + sum(factor * variable)`. It never changes, and no factor is zero."""

    __slots__ = ("constant", "terms")

    def __init__(self, terms: dict[str, int], constant: int) -> None:
        self.terms = terms
        self.constant = constant

    def __add__(self, other: Form | int) -> Form:
        if isinstance(other, int):
            return Form(self.terms, self.constant + other)
        return combine(((self, 1), (other, 1)))

    def __sub__(self, other: Form | int) -> Form:
        return self + other * -1

    def __mul__(self, factor: int) -> Form:
        return combine(((self, factor),))

    @property
    def obvious(self) -> bool:
        return not self.terms and self.constant >= 0

    @property
    def absurd(self) -> bool:
        return not self.terms and self.constant < 0

    def substituted(self, value_of: Callable[[str], Form]) -> Form:
        return combine([(value_of(name), factor) for name, factor in self.terms.items()], self.constant)

    def tightened(self) -> Form:
        """The same fact over the integers: 2x - 1 >= 0 becomes x - 1 >= 0."""
        divisor = gcd(*self.terms.values()) or 1
        return Form(
            {name: factor // divisor for name, factor in self.terms.items()}, self.constant // divisor
        )


def combine(parts: Iterable[tuple[Form, int]], constant: int = 0) -> Form:
    terms: dict[str, int] = {}
    for form, weight in parts:
        constant += form.constant * weight
        for name, factor in form.terms.items():
            terms[name] = terms.get(name, 0) + factor * weight
    return Form({name: factor for name, factor in terms.items() if factor}, constant)


def number(value: int) -> Form:
    return Form({}, value)


def variable(name: str) -> Form:
    return Form({name: 1}, 0)


def between(low: Form | int, form: Form, high: Form | int) -> list[Form]:
    return [form - low, form * -1 + high]


def equal(left: Form, right: Form | int) -> list[Form]:
    return between(right, left, right)


FALSE = number(-1)


class Use(NamedTuple):
    """Fact 0 is the negated goal, then come the hypotheses, then the results of earlier steps."""

    fact: int
    multiplier: int


Refutation = list[list[Use]]


def entails(hypotheses: Sequence[Form], goal: Form, refutation: Refutation) -> bool:
    """Each step adds up multiples of known facts and rounds the sum; the last must be absurd."""
    facts = [goal * -1 - 1, *hypotheses]
    for step in refutation:
        if not all(0 <= fact < len(facts) and multiplier >= 0 for fact, multiplier in step):
            return False
        facts.append(combine([(facts[fact], multiplier) for fact, multiplier in step]).tightened())
    return bool(refutation) and facts[-1].absurd
