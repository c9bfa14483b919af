"""Integer operators and conversions, with their checks."""

from __future__ import annotations

import operator
from collections.abc import Callable

from boundwise.interpreter.activation import Activation
from boundwise.interpreter.findings import Explanation
from boundwise.interpreter.wording import compared, operand, quoted, values_of
from boundwise.ir.checks import Kind
from boundwise.ir.nodes import Binary, IntConst, Op
from boundwise.ir.types import FloatType, IntType
from boundwise.memory.state import State
from boundwise.memory.values import Number, simplest
from boundwise.numeric.floats import FloatRange, float_to_int
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear, add, scale, subtract
from boundwise.numeric.machine import exact, fit
from boundwise.numeric.product import Numbers

NEVER_FAIL: dict[Op, Callable[[int, int], int]] = {
    Op.ADD: operator.add,
    Op.SUB: operator.sub,
    Op.MUL: operator.mul,
    Op.AND: operator.and_,
    Op.OR: operator.or_,
    Op.XOR: operator.xor,
}
"""The operators whose mathematical result always exists."""

_CAN_OVERFLOW = (Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.REM, Op.SHL)
_MOST_TERMS = 8
_NAMES = {Op.ADD: "sum", Op.SUB: "difference", Op.MUL: "product", Op.DIV: "quotient", Op.REM: "quotient"}


def checks_overflow(op: Op, type: IntType, wraps: bool) -> bool:
    return type.signed and op in _CAN_OVERFLOW and (not wraps or op in (Op.DIV, Op.REM))


def mixes_bits(expr: Binary) -> bool:
    """Whether the result bears no linear relation to the operands, as it does for `~x`."""
    is_complement = isinstance(expr.right, IntConst) and expr.right.value in (-1, expr.right.type.high)
    return expr.op is Op.OR or (expr.op is Op.XOR and not is_complement)


class Operation:
    """One integer operator in the source. `left` and `right` are the texts of its operands.

    Unless it is `related`, only sums and multiples keep their relation to the operands.
    """

    def __init__(self, op: Op, type: IntType, site: int, wraps: bool, texts: tuple[str, str]) -> None:
        self.op = op
        self.type = type
        self.site = site
        self.checked = checks_overflow(op, type, wraps)
        self.left, self.right = texts
        self.related = True
        self.anything = Range(type.low, type.high)
        self._spreads = op is Op.XOR or (not self.checked and op in (Op.ADD, Op.SUB))
        self.width = (type.high - type.low).bit_length()

    def apply(self, run: Activation, state: State, left: Number, right: Number) -> Number:
        op = self.op
        if (op is Op.XOR or op is Op.OR) and isinstance(left, Linear) and not isinstance(right, Range):
            run.hint(add(left, -(1 << state.numbers.range_of(right).high.bit_length())), False)
        if self._spreads and (left == self.anything or right == self.anything):
            return self.anything
        if (op is Op.DIV or op is Op.SHR) and isinstance(left, Linear) and isinstance(right, int):
            self._hint_at_average(run, left)
        if op is Op.DIV or op is Op.REM:
            divisor = self._divisor(run, state, right)
            if divisor is None or not self._quotient_fits(run, state, left, divisor):
                return self.anything
            if op is Op.REM and isinstance(left, Linear) and isinstance(divisor, int):
                run.hint(add(left, -divisor), False)
            result = self._exact(state.numbers, left, divisor)
            return self._clipped(state, result)
        if op is Op.SHL or op is Op.SHR:
            count = self._count(run, state, right)
            if count is None:
                return self.anything
            if op is Op.SHL and self.checked and state.numbers.range_of(left).low < 0:
                left = state.named(left)
                if not run.require(
                    state, left, self.site, Kind.INVALID_SHIFT, self._explain_negative(left), False
                ):
                    return fit(
                        state.numbers, exact(state.numbers, op, left, count), self.type.low, self.type.high
                    )
            right = count
        if op is Op.AND and isinstance(left, Linear) and isinstance(right, int) and left.constant:
            run.hint(add(left, -right - 1), False)
        result = self._exact(state.numbers, left, right)
        if not self.checked:
            return fit(state.numbers, result, self.type.low, self.type.high)
        return self._in_range(run, state, result, left, right)

    def _hint_at_average(self, run: Activation, total: Linear) -> None:
        """A filter such as `y = (7 * y + x) / 8` stays within any large bound, so one that fits is tried."""
        if len(total.terms) > 1 and self.type.signed:
            weights = sum([abs(factor) for _, factor in total.terms])
            bound = 1 << max(self.width - 2 - weights.bit_length(), 0)
            for symbol, _ in total.terms:
                lows, highs = run.hints.setdefault(symbol, (set(), set()))
                lows.add(-bound)
                highs.add(bound)

    def _exact(self, numbers: Numbers, left: Number, right: Number) -> Number:
        op = self.op
        if op is Op.ADD or op is Op.SUB:
            result = exact(numbers, op, left, right)
            is_long = isinstance(result, Linear) and len(result.terms) > _MOST_TERMS
            return numbers.range_of(result) if is_long else result
        if not (self.related and numbers.relational) and not (
            op is Op.MUL and (isinstance(left, int) or isinstance(right, int))
        ):
            left, right = simplest(numbers.tight_range(left)), simplest(numbers.tight_range(right))
        return exact(numbers, op, left, right)

    def _clipped(self, state: State, result: Number) -> Number:
        if isinstance(result, Range):
            return simplest(result.clip(self.type.low, self.type.high) or self.anything)
        return result

    def _in_range(self, run: Activation, state: State, result: Number, left: Number, right: Number) -> Number:
        values, low, high = state.numbers.range_of(result), self.type.low, self.type.high
        if low <= values.low and values.high <= high:
            return result

        def explain(numbers: Numbers) -> Explanation:
            return self._explain_overflow(numbers, result, left, right)

        if not isinstance(result, Linear):
            fitting = values.clip(low, high)
            run.fail(state, self.site, Kind.SIGNED_OVERFLOW, fitting is None, explain)
            # After a certain overflow the wrapped value is the one that raises the fewest further alarms.
            return simplest(fitting or values.wrap(low, high))
        for fits, room in (
            (values.high <= high, subtract(high, result)),
            (low <= values.low, add(result, -low)),
        ):
            if not fits and not run.require(state, room, self.site, Kind.SIGNED_OVERFLOW, explain, False):
                return simplest(values.wrap(low, high))
        return result

    def _explain_overflow(self, numbers: Numbers, result: Number, left: Number, right: Number) -> Explanation:
        type, values = self.type, numbers.tight_range(result)
        certain = values.clip(type.low, type.high) is None
        name = _NAMES.get(self.op, "shifted value")
        known = [
            f"'{text}' {values_of(numbers.tight_range(value))}"
            for text, value in ((self.left, left), (self.right, right))
            if text and text != str(value)
        ]
        limits = [f"at most {type.high}"] * (values.high > type.high) + [f"at least {type.low}"] * (
            values.low < type.low
        )
        note = "; ".join([*known, f"'{type.name}' holds {' and '.join(limits)}"])
        message = f"the {name} {'overflows' if certain else 'may overflow'} '{type.name}'"
        return Explanation(message, (note,), () if certain else self._overflow_guard(values, left, right))

    def _overflow_guard(self, values: Range, left: Number, right: Number) -> tuple[str, ...]:
        """Conditions that rule the overflow out, and cannot overflow themselves."""
        type, op = self.type, self.op
        if not self.left or not self.right:
            return ()
        if isinstance(left, int) and self.left == str(left) and op in (Op.ADD, Op.MUL):
            text, constant = self.right, left
        elif isinstance(right, int) and self.right == str(right):
            text, constant = self.left, right
        else:
            text, constant = "", 0
        above, below = values.high > type.high, values.low < type.low
        if text and op in (Op.ADD, Op.SUB):
            step = constant if op is Op.ADD else -constant
            return (
                f"{compared(text)} <= {type.high - step}"
                if above
                else f"{compared(text)} >= {type.low - step}",
            )
        if text and constant > 0 and op in (Op.MUL, Op.SHL):
            factor = constant if op is Op.MUL else 1 << constant
            bounds = [f">= {-(-type.low // factor)}"] * below + [f"<= {type.high // factor}"] * above
            return tuple(f"{compared(text)} {bound}" for bound in bounds)
        if self.left == "0" and op is Op.SUB:
            return (f"{compared(self.right)} >= {type.low + 1}",)
        if type.size <= 4 and op in (Op.ADD, Op.SUB, Op.MUL):
            wide = f"(long long){operand(self.left)} {op.value} {operand(self.right)}"
            return tuple([f"{wide} >= {type.low}LL"] * below + [f"{wide} <= {type.high}"] * above)
        if type.size == 8 and op in (Op.ADD, Op.SUB):
            # No type is wider, so the limit is moved, and only in the direction in which it can be.
            a, b, undo = compared(self.left), operand(self.right), "-" if op is Op.ADD else "+"
            falls, rises = (f"{b} <= 0", f"{b} >= 0") if op is Op.ADD else (f"{b} >= 0", f"{b} <= 0")
            lowest = f"({rises} || {a} >= {type.low + 1} - 1 {undo} {b})"
            return tuple([lowest] * below + [f"({falls} || {a} <= {type.high} {undo} {b})"] * above)
        return ()

    def _divisor(self, run: Activation, state: State, right: Number) -> Number | None:
        values = state.numbers.range_of(right)
        if not values.contains(0):
            return right
        divisor = state.named(right)
        if isinstance(divisor, Linear) and state.numbers.proves_nonzero(divisor):
            return divisor

        def explain(numbers: Numbers) -> Explanation:
            divisors, subject = numbers.tight_range(divisor), quoted(self.right, "the divisor")
            if divisors.low == divisors.high:
                return Explanation("division by zero", () if self.right == "0" else (f"{subject} is 0",))
            guard = (f"{compared(self.right)} != 0",) if self.right else ()
            return Explanation("the divisor may be zero", (f"{subject} {values_of(divisors)}",), guard)

        if state.numbers.proves(divisor):
            passed = run.require(state, add(divisor, -1), self.site, Kind.DIVISION_BY_ZERO, explain, True)
            return divisor if passed else None
        passing = state.numbers.copy()
        possible = passing.assume_nonzero(divisor)
        positive = add(divisor, -1)
        if run.mode.contracts and isinstance(positive, Linear) and values.high > 0:
            run.leave_to_caller(state, positive, self.site, Kind.DIVISION_BY_ZERO, explain, True)
        else:
            run.fail(state, self.site, Kind.DIVISION_BY_ZERO, not possible, explain)
        if not possible:
            return None
        state.numbers = passing
        return divisor

    def _quotient_fits(self, run: Activation, state: State, left: Number, right: Number) -> bool:
        numbers, lowest = state.numbers, self.type.low
        if (
            not self.checked
            or not numbers.range_of(right).contains(-1)
            or numbers.range_of(left).low > lowest
        ):
            return True
        dividends, divisors = numbers.tight_range(left), numbers.tight_range(right)
        if dividends.low > lowest or not divisors.contains(-1):
            return True
        for value, excluded in ((left, lowest), (right, -1)):
            if isinstance(value, Linear) and numbers.proves_nonzero(add(value, -excluded)):
                return True
        certain = dividends.high == lowest and divisors.low == divisors.high
        explanation = Explanation(
            f"the quotient {'overflows' if certain else 'may overflow'} '{self.type.name}'",
            (f"{lowest} divided by -1 does not fit",),
            (f"{compared(self.left)} >= {lowest + 1}",) if self.left and dividends.high > lowest else (),
        )
        room = add(left, -lowest - 1) if isinstance(left, Linear) else None
        if run.mode.contracts and isinstance(room, Linear) and not certain:
            run.leave_to_caller(state, room, self.site, Kind.SIGNED_OVERFLOW, lambda _: explanation, False)
        else:
            run.fail(state, self.site, Kind.SIGNED_OVERFLOW, certain, lambda _: explanation)
        return not certain

    def _count(self, run: Activation, state: State, right: Number) -> Number | None:
        values = state.numbers.range_of(right)
        if values.low >= 0 and values.high < self.width:
            return right
        count = state.named(right)

        def explain(numbers: Numbers) -> Explanation:
            counts, text = numbers.tight_range(count), compared(self.right)
            certain = counts.clip(0, self.width - 1) is None
            guard = [f"{text} >= 0"] * (counts.low < 0) + [f"{text} < {self.width}"] * (
                counts.high >= self.width
            )
            return Explanation(
                f"the shift count {'is' if certain else 'may be'} outside 0 to {self.width - 1}",
                (
                    f"{quoted(self.right, 'the count')} {values_of(counts)};"
                    f" '{self.type.name}' has {self.width} bits",
                ),
                tuple(guard) if self.right and not certain else (),
            )

        for room in (count, add(scale(count, -1), self.width - 1)):
            if not run.require(state, room, self.site, Kind.INVALID_SHIFT, explain, True):
                return None
        if isinstance(count, Linear) and not state.numbers.restrict(count, Range(0, self.width - 1)):
            return None
        inside = state.numbers.range_of(count)
        return count if inside.low >= 0 and inside.high < self.width else Range(0, self.width - 1)

    def _explain_negative(self, left: Number) -> Callable[[Numbers], Explanation]:
        def explain(numbers: Numbers) -> Explanation:
            values = numbers.tight_range(left)
            return Explanation(
                f"the value shifted left {'is' if values.high < 0 else 'may be'} negative",
                (f"{quoted(self.left, 'it')} {values_of(values)}",),
                (f"{compared(self.left)} >= 0",) if self.left and values.high >= 0 else (),
            )

        return explain


def truncate(
    run: Activation, state: State, value: FloatRange, types: tuple[FloatType, IntType], site: int, text: str
) -> Number:
    """Converts a float to an integer type."""
    source, type = types
    fitting, always = float_to_int(value, type)
    if not always:
        # The bounds are powers of two, so that every floating type holds them exactly.
        bounds = [f">= {type.low}.0"] * (value.nan or value.low < type.low)
        bounds += [f"< {type.high + 1}.0"] * (value.high >= type.high + 1)
        explanation = Explanation(
            f"the value {'does not' if fitting is None else 'may not'} fit in '{type.name}'",
            (f"{quoted(text, f'the {source.name}')} {values_of(value)}",),
            tuple(f"{compared(text)} {bound}" for bound in bounds) if text and fitting is not None else (),
        )
        run.fail(state, site, Kind.FLOAT_CONVERSION, fitting is None, lambda _: explanation)
    return Range(type.low, type.high) if fitting is None else simplest(fitting)
