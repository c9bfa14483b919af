"""The box: a range for each symbol, evaluated forward and narrowed backward."""

from __future__ import annotations

from math import gcd

from boundwise.numeric import congruence
from boundwise.numeric.interval import Range, aligned, point
from boundwise.numeric.linear import Linear, Symbol, Terms
from boundwise.numeric.rows import Row, primitive

Box = dict[Symbol, Range]
# A range stands for some value in it, about which nothing else is known.
Number = int | Linear | Range


def evaluate(box: Box, number: Number) -> Range:
    if isinstance(number, int):
        return point(number)
    if isinstance(number, Range):
        return number
    terms = number.terms
    low = high = number.constant
    if len(terms) == 1 and low == 0 and terms[0][1] == 1:
        return box[terms[0][0]]
    stride = 0
    for symbol, factor in terms:
        values = box[symbol]
        if factor > 0:
            low += factor * values.low
            high += factor * values.high
        else:
            low += factor * values.high
            high += factor * values.low
        if stride != 1:
            stride = gcd(stride, factor * values.stride)
    return Range(low, high, stride)


def box_lowest(box: Box, terms: Terms) -> int:
    total = 0
    for symbol, factor in terms:
        total += factor * (box[symbol].low if factor > 0 else box[symbol].high)
    return total


def round_bound(box: Box, terms: Terms, low: int) -> int:
    """Raises a lower bound on `terms` to a value that the symbols' strides allow."""
    residue = modulus = 0
    for symbol, factor in terms:
        values = box[symbol]
        modulus = gcd(modulus, factor * values.stride)
        if modulus == 1:
            return low
        residue += factor * values.low
    return congruence.round_up(low, residue, modulus)


def simplify(box: Box, terms: Terms, low: int) -> Row:
    """The same row without the symbols that have one value, tightened to the integers."""
    strided = False
    for symbol, _ in terms:
        if box[symbol].stride != 1:
            strided = True
    if not strided:
        return primitive(terms, low)
    varying = []
    for term in terms:
        values = box[term[0]]
        if values.stride:
            varying.append(term)
        else:
            low -= term[1] * values.low
    terms, low = primitive(tuple(varying), low)
    return terms, round_bound(box, terms, low)


def narrow(box: Box, terms: Terms, low: int, changed: set[Symbol]) -> bool:
    """Cuts from each symbol the values that break the row. False if the row cannot hold."""
    slack = -low
    for symbol, factor in terms:
        slack += factor * (box[symbol].high if factor > 0 else box[symbol].low)
    if slack < 0:
        return False
    for symbol, factor in terms:
        values = box[symbol]
        room = slack // abs(factor)
        if room < values.high - values.low:
            room -= room % values.stride
            start = values.high - room if factor > 0 else values.low
            box[symbol] = Range(start, start + room, values.stride)
            changed.add(symbol)
    return True


def narrow_strides(box: Box, form: Linear, target: Range, changed: set[Symbol]) -> bool:
    """Gives each symbol the congruence that `form` needs to be in that of `target`."""
    for symbol, factor in form.terms:
        residue, modulus = target.low - form.constant, target.stride
        for other, other_factor in form.terms:
            if other != symbol:
                residue -= other_factor * box[other].low
                modulus = gcd(modulus, other_factor * box[other].stride)
        if modulus == 1:
            continue
        values = box[symbol]
        needed = congruence.solve(factor, (residue, modulus))
        allowed = aligned(values.low, values.high, *needed) if needed else None
        common = values.meet(allowed) if allowed else None
        if common is None:
            return False
        if common is not values:
            box[symbol] = common
            changed.add(symbol)
    return True
