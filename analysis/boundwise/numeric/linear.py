"""Linear forms over symbols.

A symbol names one mathematical integer and never changes its value, so copying a form copies every
relation that is known about it.
"""

from __future__ import annotations

from collections.abc import Mapping
from math import gcd

Symbol = int
Terms = tuple[tuple[Symbol, int], ...]


class Linear:
    """`constant + sum(coefficient * symbol)`. `terms` is not empty, is sorted, and has no zero."""

    __slots__ = ("constant", "terms")

    def __init__(self, terms: Terms, constant: int) -> None:
        self.terms = terms
        self.constant = constant

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Linear) and self.constant == other.constant and self.terms == other.terms

    def __hash__(self) -> int:
        return hash((self.terms, self.constant))

    def __repr__(self) -> str:
        return " + ".join([*(f"{factor}*s{symbol}" for symbol, factor in self.terms), str(self.constant)])


Form = int | Linear


def of_symbol(symbol: Symbol) -> Linear:
    return Linear(((symbol, 1),), 0)


def add(left: Form, right: Form) -> Form:
    if isinstance(left, int):
        if isinstance(right, int):
            return left + right
        return Linear(right.terms, right.constant + left) if left else right
    if isinstance(right, int):
        return Linear(left.terms, left.constant + right) if right else left
    factors = dict(left.terms)
    for symbol, factor in right.terms:
        factors[symbol] = factors.get(symbol, 0) + factor
    return from_factors(factors, left.constant + right.constant)


def scale(form: Form, factor: int) -> Form:
    if isinstance(form, int):
        return form * factor
    if factor == 1:
        return form
    if factor == 0:
        return 0
    return Linear(tuple([(symbol, own * factor) for symbol, own in form.terms]), form.constant * factor)


def subtract(left: Form, right: Form) -> Form:
    return add(left, scale(right, -1))


def floor_divided(form: Form, unit: int) -> Form | None:
    """None unless the unit divides every factor."""
    if isinstance(form, int):
        return form // unit
    if any(factor % unit for _, factor in form.terms):
        return None
    return Linear(tuple([(symbol, factor // unit) for symbol, factor in form.terms]), form.constant // unit)


def lowest_terms(form: Linear) -> Linear:
    """The form with the smallest factors that is negative for the same integers."""
    common = gcd(*[factor for _, factor in form.terms])
    return Linear(
        tuple([(symbol, factor // common) for symbol, factor in form.terms]), form.constant // common
    )


def from_factors(factors: Mapping[Symbol, int], constant: int) -> Form:
    terms = tuple(sorted([term for term in factors.items() if term[1]]))
    return Linear(terms, constant) if terms else constant


def substitute(form: Form, forms: Mapping[Symbol, Form]) -> Form:
    """Replaces the symbols that `forms` names, all at once, and keeps the others."""
    if isinstance(form, int):
        return form
    if len(form.terms) == 1:
        symbol, factor = form.terms[0]
        image = forms.get(symbol)
        return form if image is None else add(scale(image, factor), form.constant)
    factors: dict[Symbol, int] = {}
    constant = form.constant
    for symbol, factor in form.terms:
        image = forms.get(symbol)
        if image is None:
            factors[symbol] = factors.get(symbol, 0) + factor
        elif isinstance(image, int):
            constant += factor * image
        else:
            constant += factor * image.constant
            for inner, inner_factor in image.terms:
                factors[inner] = factors.get(inner, 0) + factor * inner_factor
    return from_factors(factors, constant)
