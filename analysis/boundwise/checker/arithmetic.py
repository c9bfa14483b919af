"""Machine arithmetic as linear facts. What is not linear gives a fresh value, bounded by rules."""

from __future__ import annotations

from boundwise.checker.graph import Builder
from boundwise.checker.linear import Form, between, equal, number
from boundwise.ir.checks import Kind
from boundwise.ir.nodes import NO_SITE, Binary, Negate, Op
from boundwise.ir.types import IntType

_FACTOR_LIMITS = (1 << 4, 1 << 8, 1 << 15, 1 << 31)


def wrapped(out: Builder, exact: Form, type: IntType) -> Form:
    if not exact.terms:
        return number((exact.constant - type.low) % (type.high - type.low + 1) + type.low)
    result = out.fresh(type)
    out.rule(between(type.low, exact, type.high), equal(result, exact))
    return result


def fitted(out: Builder, exact: Form, type: IntType, expr: Binary | Negate) -> Form:
    """Execution goes on only if a signed operation did not overflow."""
    if expr.wraps or not type.signed or expr.site == NO_SITE:
        return wrapped(out, exact, type)
    out.check(expr.site, Kind.SIGNED_OVERFLOW, between(type.low, exact, type.high))
    out.assume(between(type.low, exact, type.high))
    return exact


def product(out: Builder, x: Form, y: Form) -> Form:
    if not x.terms or not y.terms:
        return x * y.constant if x.terms else y * x.constant
    result = out.fresh()
    out.rule([x, y], [result])
    for limit in _FACTOR_LIMITS:
        for large, small in ((x, y), (y, x)):
            out.rule([large, *between(-limit, small, limit)], between(large * -limit, result, large * limit))
        small_both = [*between(-limit, x, limit), *between(-limit, y, limit)]
        out.rule(small_both, between(-limit * limit, result, limit * limit))
    return result


def quotient(out: Builder, x: Form, y: Form, type: IntType | None = None) -> Form:
    """Rounds towards zero."""
    if y.terms or y.constant <= 0:
        result = out.fresh(type)
        out.rule([x, y - 1], between(0, result, x))
        return result
    if y.constant == 1:
        return x
    result = out.fresh(type)
    rest = x - result * y.constant
    out.assume(between(1 - y.constant, rest, y.constant - 1))
    out.rule([x], [rest, result])
    out.rule([x * -1], [rest * -1, result * -1])
    return result


def binary(out: Builder, expr: Binary, type: IntType, x: Form, y: Form) -> Form:
    if expr.op in (Op.ADD, Op.SUB):
        return fitted(out, x + y if expr.op is Op.ADD else x - y, type, expr)
    if expr.op is Op.MUL:
        return fitted(out, product(out, x, y), type, expr)
    if expr.op in (Op.DIV, Op.REM):
        return _division(out, expr, type, x, y)
    if expr.op in (Op.SHL, Op.SHR):
        return _shift(out, expr, type, x, y)
    result = out.fresh(type)
    if expr.op is Op.AND:
        out.rule([x], between(0, result, x))
        out.rule([y], between(0, result, y))
    else:
        out.rule([x, y], between(0, result, x + y))
    return result


def _division(out: Builder, expr: Binary, type: IntType, x: Form, y: Form) -> Form:
    out.check(expr.site, Kind.DIVISION_BY_ZERO, [out.either([y - 1], [y * -1 - 1])])
    if type.signed:
        out.check(expr.site, Kind.SIGNED_OVERFLOW, [out.either([y], [y * -1 - 2], [x - type.low - 1])])
    if expr.op is Op.DIV:
        return quotient(out, x, y, type)
    result = out.fresh(type)
    out.rule([y - 1], between(y * -1 + 1, result, y - 1))
    out.rule([x], between(0, result, x))
    return result


def _shift(out: Builder, expr: Binary, type: IntType, x: Form, count: Form) -> Form:
    width = 8 * type.size
    valid = between(0, count, width - 1)
    checked = expr.op is Op.SHL and type.signed
    out.check(expr.site, Kind.INVALID_SHIFT, [*valid, x] if checked else valid)
    if all(fact.obvious for fact in valid):
        if expr.op is Op.SHL:
            return fitted(out, x * (1 << count.constant), type, expr)
        result = out.fresh(type)
        out.assume(between(0, x - result * (1 << count.constant), (1 << count.constant) - 1))
        out.rule([x], [result])
        return result
    result = out.fresh(type)
    if checked:
        fits = out.either([*between(0, x, 1), *between(0, count, width - 2)])
        out.check(expr.site, Kind.SIGNED_OVERFLOW, [fits])
    elif expr.op is Op.SHR:
        out.rule([x], between(0, result, x))
    return result
