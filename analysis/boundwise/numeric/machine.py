"""C's integer operations over the domains, which know only mathematical integers."""

from __future__ import annotations

import operator
from collections.abc import Callable
from math import gcd

from boundwise.ir.nodes import Op, Relation
from boundwise.numeric import bitwise, division
from boundwise.numeric.conditions import NonzeroIf
from boundwise.numeric.definitions import (
    LARGEST_FACTOR,
    Definition,
    FloorQuotient,
    Masked,
    Product,
    Quotient,
    Remainder,
    Residue,
    ShiftedLeft,
    ShiftedRight,
    SignedWrapped,
    Wrapped,
    is_opaque,
)
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, add, of_symbol, scale, subtract
from boundwise.numeric.product import Number, Numbers
from boundwise.numeric.rows import HUGE

# A longer sum is replaced by a symbol for its value.
_LONGEST_FORM = 8
_BOOLEAN = Range(0, 1)


def _count(count: int) -> int:
    return min(max(count, 0), bitwise.LONGEST_SHIFT)


_ON_INTS: dict[Op, Callable[[int, int], int]] = {
    Op.ADD: operator.add,
    Op.SUB: operator.sub,
    Op.MUL: operator.mul,
    Op.DIV: lambda a, b: division.truncated(a, b) if b else 0,
    Op.REM: lambda a, b: a - b * division.truncated(a, b) if b else 0,
    Op.SHL: lambda a, b: a << _count(b),
    Op.SHR: lambda a, b: a >> _count(b),
    Op.AND: operator.and_,
    Op.OR: operator.or_,
    Op.XOR: operator.xor,
}
_ON_RANGES: dict[Op, Callable[[Range, Range], Range]] = {
    Op.ADD: Range.add,
    Op.SUB: lambda a, b: a.add(b.negate()),
    Op.MUL: Range.multiply,
    Op.DIV: division.quotient,
    Op.REM: division.remainder,
    Op.SHL: bitwise.shift_left,
    Op.SHR: bitwise.shift_right,
    Op.AND: bitwise.bit_and,
    Op.OR: bitwise.bit_or,
    Op.XOR: bitwise.bit_xor,
}


def exact(numbers: Numbers, op: Op, a: Number, b: Number) -> Number:
    """The mathematical result, given that a divisor is not zero and that a shift count is valid."""
    if isinstance(a, int) and isinstance(b, int):
        return _ON_INTS[op](a, b)
    if not isinstance(a, Linear) and not isinstance(b, Linear):
        return _by_ranges(numbers, op, a, b)
    if op is Op.ADD or op is Op.SUB:
        total = (add if op is Op.ADD else subtract)(_named(numbers, a), _named(numbers, b))
        if isinstance(total, Linear) and len(total.terms) > _LONGEST_FORM:
            return numbers.fresh(numbers.tight_range(total))
        return _less_carry(numbers, total, b) if op is Op.SUB and isinstance(b, Linear) else total
    a, b = _constant_if_known(numbers, a), _constant_if_known(numbers, b)
    if not isinstance(a, Linear) and not isinstance(b, Linear):
        return exact(numbers, op, a, b)
    result = _ON_FORMS[op](numbers, a, b)
    return _by_ranges(numbers, op, a, b) if result is None else result


def _less_carry(numbers: Numbers, total: Form, taken: Linear) -> Number:
    """`x - ((x + k) >> n) * 2 ** n` is a remainder, which no row can say where the factor is large."""
    if len(taken.terms) > 1 or taken.terms[0][1] <= LARGEST_FACTOR or taken.constant:
        return total
    ((carry, unit),) = taken.terms
    for fact in numbers.facts.values():
        if isinstance(fact, Quotient) and fact.result == of_symbol(carry) and fact.right == unit:
            gap = subtract(add(total, taken), fact.left)
            if isinstance(gap, int) and (isinstance(fact, FloorQuotient) or numbers.proves(fact.left)):
                values = numbers.range_of(total)
                return _simplest(values.clip(gap, gap + unit - 1) or values)
    return total


def fit(numbers: Numbers, n: Number, low: int, high: int) -> Number:
    """Wraps a number into a type."""
    modulus = high - low + 1
    if isinstance(n, int):
        return n if low <= n <= high else (n - low) % modulus + low
    if isinstance(n, Range):
        return _simplest(n.wrap(low, high))
    values = numbers.range_of(n)
    if low <= values.low and values.high <= high:
        return n
    values = numbers.tight_range(n)
    period = (values.low - low) // modulus
    if period == (values.high - low) // modulus:
        return add(n, -period * modulus)
    kind = SignedWrapped if low else Wrapped
    if low != kind.least(modulus):
        return _simplest(values.wrap(low, high))
    inner = _unwrapped(numbers, n, modulus)
    return _define(numbers, kind, n, modulus) if inner is None else fit(numbers, inner, low, high)


def assume_relation(numbers: Numbers, relation: Relation, a: Number, b: Number) -> bool:
    """False if the relation cannot hold."""
    if isinstance(a, Range) or isinstance(b, Range):
        return _assume_against_range(numbers, relation, a, b)
    if relation is Relation.EQ:
        return numbers.assume_zero(subtract(a, b))
    if relation is Relation.NE:
        return numbers.assume_nonzero(subtract(a, b))
    return numbers.assume(_margin(relation, a, b))


def decide(numbers: Numbers, relation: Relation, a: Number, b: Number) -> bool | None:
    """Whether the relation always holds or never does; None if neither is sure."""
    if isinstance(a, Range) or isinstance(b, Range):
        return _decide_sign(relation, numbers.tight_range(a).add(numbers.tight_range(b).negate()))
    difference = subtract(a, b)
    verdict = _decide_sign(relation, numbers.range_of(difference))
    if verdict is not None:
        return verdict
    if (relation is Relation.EQ or relation is Relation.NE) and numbers.proves_nonzero(difference):
        return relation is Relation.NE
    return _decide_sign(relation, numbers.tight_range(difference))


def truth(numbers: Numbers, relation: Relation, a: Number, b: Number) -> Number:
    """The value of a comparison, which brings the comparison back when it is tested."""
    verdict = decide(numbers, relation, a, b)
    if verdict is not None:
        return int(verdict)
    if not isinstance(a, Linear) and not isinstance(b, Linear):
        return _BOOLEAN
    a, b = _named(numbers, a), _named(numbers, b)
    if relation is Relation.EQ or relation is Relation.NE:
        differs = _differs(numbers, subtract(a, b))
        return differs if relation is Relation.NE else subtract(1, differs)
    margin = _margin(relation, a, b)
    return _flag(numbers, (subtract(-1, margin),), (margin,))


def _differs(numbers: Numbers, difference: Form) -> Form:
    """1 where the form is not zero, else 0."""
    values = numbers.tight_range(difference)
    opposite = scale(difference, -1)
    if values.high - values.low == 1:
        return difference if values.low == 0 else opposite
    if values.low >= 0 or values.high <= 0:
        size = difference if values.low >= 0 else opposite
        return _flag(numbers, (scale(size, -1),), (add(size, -1),))
    flag = _flag(numbers, (difference, opposite), ())
    if isinstance(flag, Linear) and isinstance(difference, Linear):
        numbers.record(NonzeroIf(flag, difference))
    return flag


def _flag(numbers: Numbers, if_zero: tuple[Form, ...], if_one: tuple[Form, ...]) -> Form:
    flag = numbers.fresh(_BOOLEAN)
    if isinstance(flag, Linear):
        numbers.imply(flag, if_zero, if_one)
    return flag


def _margin(relation: Relation, a: Form, b: Form) -> Form:
    """The form that is `>= 0` just where an ordering holds."""
    if relation is Relation.LT:
        return add(subtract(b, a), -1)
    if relation is Relation.GT:
        return add(subtract(a, b), -1)
    return subtract(b, a) if relation is Relation.LE else subtract(a, b)


def _decide_sign(relation: Relation, difference: Range) -> bool | None:
    if relation is Relation.EQ or relation is Relation.NE:
        if not difference.contains(0):
            return relation is Relation.NE
        return None if difference.stride else relation is Relation.EQ
    split = 0 if relation is Relation.LT or relation is Relation.GE else 1
    if difference.low < split <= difference.high:
        return None
    return (difference.high < split) == (relation is Relation.LT or relation is Relation.LE)


def _assume_against_range(numbers: Numbers, relation: Relation, a: Number, b: Number) -> bool:
    a, b = _constant_if_known(numbers, a), _constant_if_known(numbers, b)
    if not isinstance(a, Range) and not isinstance(b, Range):
        return assume_relation(numbers, relation, a, b)
    if relation is Relation.NE or not (isinstance(a, Linear) or isinstance(b, Linear)):
        return decide(numbers, relation, a, b) is not False
    if relation is Relation.EQ:
        form, values = (b, a) if isinstance(a, Range) else (a, b)
        return isinstance(form, Range) or numbers.restrict(form, numbers.range_of(values))
    rising = relation is Relation.LT or relation is Relation.LE
    left = (a.low if rising else a.high) if isinstance(a, Range) else a
    right = (b.high if rising else b.low) if isinstance(b, Range) else b
    return numbers.assume(_margin(relation, left, right))


def _simplest(values: Range) -> Number:
    return values if values.stride else values.low


def _by_ranges(numbers: Numbers, op: Op, a: Number, b: Number) -> Number:
    return _simplest(_ON_RANGES[op](numbers.tight_range(a), numbers.tight_range(b)))


def _named(numbers: Numbers, n: Number) -> Form:
    return numbers.fresh(n) if isinstance(n, Range) else n


def _constant_if_known(numbers: Numbers, n: Number) -> Number:
    if isinstance(n, int):
        return n
    values = numbers.range_of(n)
    return n if values.stride else values.low


def _define(numbers: Numbers, kind: type[Definition], left: Form, right: Form) -> Form:
    """The one form for this operation on these operands."""
    known = numbers.facts.get(kind.key_for(left, right))
    if isinstance(known, Definition):
        return known.result
    result = numbers.fresh(kind.values(numbers.tight_range, left, right))
    if isinstance(result, Linear):
        numbers.learn(kind(result, left, right))
    return result


def _unwrapped(numbers: Numbers, n: Linear, modulus: int) -> Form | None:
    """What `n` was before an earlier wrap that this one makes needless, as in `(int)(unsigned)x`."""
    if len(n.terms) > 1 or n.terms[0][1] != 1:
        return None
    for fact in numbers.facts.values():
        if (
            isinstance(fact, Wrapped)
            and isinstance(fact.result, Linear)
            and fact.result.terms == n.terms
            and fact.right == modulus
        ):
            inner = add(fact.left, n.constant - fact.result.constant)
            values = numbers.range_of(inner)
            # Only an older symbol is followed, so this ends.
            older = isinstance(inner, int) or inner.terms[-1][0] < n.terms[0][0]
            return inner if older and values.high - values.low < modulus else None
    return None


def _content(form: Linear) -> tuple[int, Linear]:
    """Splits off the constant multiple."""
    common = gcd(form.constant, *[factor for _, factor in form.terms])
    if all(factor < 0 for _, factor in form.terms) and form.constant <= 0:
        common = -common
    return common, _divided(form, common)


def _divided(form: Linear, divisor: int) -> Linear:
    return Linear(
        tuple([(symbol, factor // divisor) for symbol, factor in form.terms]), form.constant // divisor
    )


def _divides_terms(divisor: int, form: Linear) -> bool:
    return all(factor % divisor == 0 for _, factor in form.terms)


def _multiply(numbers: Numbers, a: Number, b: Number) -> Number | None:
    if isinstance(a, Range) or isinstance(b, Range):
        return None
    if isinstance(a, int):
        return scale(b, a)
    if isinstance(b, int):
        return scale(a, b)
    (a_multiple, left), (b_multiple, right) = _content(a), _content(b)
    return scale(_define(numbers, Product, left, right), a_multiple * b_multiple)


def _divide(numbers: Numbers, a: Number, b: Number) -> Number | None:
    if isinstance(a, Range) or b == 0:
        return None
    if isinstance(a, int) or not isinstance(b, int):
        return _define(numbers, Quotient, a, _named(numbers, b))
    if _divides_terms(b, a) and a.constant % b == 0:
        return _divided(a, b)
    size = abs(b)
    quotient = _floor(numbers, a, size) if numbers.proves(a) else _define(numbers, Quotient, a, size)
    return scale(quotient, b // size)


def _floor(numbers: Numbers, a: Linear, divisor: int) -> Form:
    if _divides_terms(divisor, a):
        return _divided(a, divisor)
    return _define(numbers, _kind_for(numbers, a, divisor, Quotient, FloorQuotient), a, divisor)


def _kind_for(
    numbers: Numbers, a: Linear, divisor: int, truncating: type[Definition], flooring: type[Definition]
) -> type[Definition]:
    """The two agree on what is not negative, and then `x / 2` and `x >> 1` should be one symbol."""
    if flooring.key_for(a, divisor) in numbers.facts or not numbers.proves(a):
        return flooring
    return truncating


def _residue(numbers: Numbers, a: Linear, modulus: int) -> Form:
    values = numbers.tight_range(a)
    if values.low // modulus == values.high // modulus:
        return add(a, values.low % modulus - values.low)
    return _define(numbers, _kind_for(numbers, a, modulus, Remainder, Residue), a, modulus)


def _remainder(numbers: Numbers, a: Number, b: Number) -> Number | None:
    if isinstance(b, Range) or b == 0:
        return None
    a = _named(numbers, a)
    if isinstance(b, int):
        b = abs(b)
        if isinstance(a, Linear) and numbers.proves(a):
            return _residue(numbers, a, b)
    elif numbers.proves(a) and numbers.proves(add(subtract(b, a), -1)):
        return a
    return _define(numbers, Remainder, a, b)


def _shift_left(numbers: Numbers, a: Number, b: Number) -> Number | None:
    if isinstance(a, Range) or isinstance(b, Range):
        return None
    return scale(a, 1 << _count(b)) if isinstance(b, int) else _define(numbers, ShiftedLeft, a, b)


def _shift_right(numbers: Numbers, a: Number, b: Number) -> Number | None:
    if isinstance(a, Range) or isinstance(b, Range):
        return None
    if isinstance(a, Linear) and isinstance(b, int):
        return _floor(numbers, a, 1 << _count(b))
    return _define(numbers, ShiftedRight, a, b)


def _and(numbers: Numbers, a: Number, b: Number) -> Number | None:
    if not isinstance(a, Linear):
        a, b = b, a
    if not isinstance(a, Linear):
        return None
    if a == b:
        return a
    if isinstance(b, Linear) and a.terms == b.terms and abs(a.constant - b.constant) == 1:
        return _without_lowest_bit(numbers.tight_range(a if a.constant > b.constant else b))
    if not isinstance(b, int):
        if is_opaque(numbers, a) and (isinstance(b, Range) or is_opaque(numbers, b)):
            return None
        return _define(numbers, Masked, a, _named(numbers, b))
    if b >= 0 and b & (b + 1) == 0:
        return _residue(numbers, a, b + 1)
    # A mask that clears only low bits of the value rounds it down.
    unit = b & -b
    values = numbers.range_of(a)
    top = b + unit
    if top == 0 or (top > 0 and top & (top - 1) == 0 and values.high < top and numbers.proves(a)):
        return scale(_floor(numbers, a, unit), unit)
    return _define(numbers, Masked, a, b)


def _without_lowest_bit(values: Range) -> Number | None:
    """`x & (x - 1)` has one more zero at its low end than `x` is sure to have, and is no larger."""
    if values.low < 0:
        return None
    low_bits = values.low | values.stride
    unit = 2 * max(low_bits & -low_bits, 1)
    top = max(values.high - 1, 0) // unit * unit
    return Range(0, top, unit) if top else 0


def _disjoint_sum(numbers: Numbers, a: Number, b: Number) -> Number | None:
    """`a | b` and `a ^ b` where one has only bits below those of the other."""
    if isinstance(a, Range) or isinstance(b, Range):
        return None
    if a == 0 or b == 0:
        return add(a, b)
    left, right = numbers.range_of(a), numbers.range_of(b)
    for upper, lower in ((left, right), (right, left)):
        bits = upper.low | upper.stride
        if lower.low >= 0 and lower.high < bits & -bits and upper.high - upper.low < HUGE:
            return exact(numbers, Op.ADD, a, b)
    return None


def _xor(numbers: Numbers, a: Number, b: Number) -> Number | None:
    if isinstance(a, int):
        a, b = b, a
    if isinstance(a, Linear):
        if a == b:
            return 0
        if isinstance(b, int) and b & (b + 1) == 0:
            complement = subtract(b, a)
            if b == -1 or (numbers.proves(a) and numbers.proves(complement)):
                return complement
    return _disjoint_sum(numbers, a, b)


# Each gives None where only the range of the result is worth having.
_ON_FORMS: dict[Op, Callable[[Numbers, Number, Number], Number | None]] = {
    Op.MUL: _multiply,
    Op.DIV: _divide,
    Op.REM: _remainder,
    Op.SHL: _shift_left,
    Op.SHR: _shift_right,
    Op.AND: _and,
    Op.OR: _disjoint_sum,
    Op.XOR: _xor,
}
