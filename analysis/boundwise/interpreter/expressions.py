"""Compiles expressions into closures that evaluate them in a state, making their checks on the way."""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

from boundwise.interpreter import pointers
from boundwise.interpreter.access import check_row, check_window
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.arithmetic import NEVER_FAIL, Operation, mixes_bits, truncate
from boundwise.interpreter.bounds import Access
from boundwise.interpreter.findings import Seen
from boundwise.interpreter.loadstore import Scalar, initialised, load, typed, with_name
from boundwise.interpreter.wording import text_at, text_of
from boundwise.ir import nodes as ir
from boundwise.ir.types import Bits, FloatType, FunctionType, IntType, PointerType, VoidType
from boundwise.ir.types import Scalar as ScalarType
from boundwise.ir.walk import outer_element, record_of, root_of, unconverted
from boundwise.memory.layout import layout_of
from boundwise.memory.punning import settled
from boundwise.memory.slots import slot_of, stored_slot
from boundwise.memory.state import LOCAL, State
from boundwise.memory.values import FLAG, FUNCTION, NO_WINDOW, NULL, UNSET, Number, Plain, Pointer, Unset
from boundwise.numeric.floats import (
    FloatRange,
    float_binary,
    float_constant,
    float_convert,
    float_of_int,
    float_refine,
)
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear
from boundwise.numeric.machine import exact, fit, truth

Evaluate = Callable[[Activation, State], Plain]
EvaluateNumber = Callable[[Activation, State], Number]
EvaluateFloat = Callable[[Activation, State], FloatRange]
EvaluatePointer = Callable[[Activation, State], Pointer]

OPPOSITE = {
    ir.Relation.EQ: ir.Relation.NE,
    ir.Relation.NE: ir.Relation.EQ,
    ir.Relation.LT: ir.Relation.GE,
    ir.Relation.GE: ir.Relation.LT,
    ir.Relation.LE: ir.Relation.GT,
    ir.Relation.GT: ir.Relation.LE,
}


def seen_in(state: State, value: Plain, type: ScalarType) -> Seen:
    if isinstance(value, Pointer):
        null = state.numbers.range_of(value.null)
        return None if null.low != null.high or value.displaced else null.low == 1
    if isinstance(value, FloatRange):
        return value
    values = (
        state.numbers.tight_range(value)
        if isinstance(value, Linear) and len(value.terms) > 1
        else state.numbers.range_of(value)
    )
    return (values.clip(type.low, type.high) if isinstance(type, IntType) else None) or values


def is_array_element(expr: ir.Expr) -> bool:
    """Whether it loads an element that is wider than a character, and so probably mere data."""
    expr = unconverted(expr)
    return isinstance(expr, ir.Load) and isinstance(expr.address, ir.Element) and expr.type.size > 1


def _constant(value: Plain) -> Evaluate:
    return lambda run, state: value


def _as_bool(state: State, byte: Plain) -> Plain:
    """A byte that is read as a `_Bool` is taken to hold 0 or 1."""
    assert isinstance(byte, int | Linear | Range)
    if FLAG.includes(state.numbers.range_of(byte)):
        return byte
    trial = state.numbers.copy()
    if not isinstance(byte, Linear) or not trial.restrict(byte, FLAG):
        return FLAG
    state.numbers = trial
    return byte


class Expressions:
    """`names` maps integer temps to the user's names. `null_tested` holds the texts compared with null.

    An expression compiled as `named` gets symbols for the values that it reads, so that they can be
    related to others. Mere data does without, but for the temps that are `accumulating`.
    """

    def __init__(self, texts: list[str], names: dict[str, str], null_tested: set[str], observe: bool) -> None:
        self.texts = texts
        self.names = names
        self.null_tested = null_tested
        self.observe = observe
        self._accessed: dict[ir.Narrow, int] = {}
        self._whole_rows: set[ir.Narrow] = set()
        self.steering: set[str] = set()
        self.accumulating: set[str] = set()
        self.saved: dict[str, ir.Expr] = {}

    def text(self, expr: ir.Expr) -> str:
        return text_of(expr, self.texts)

    def site_text(self, site: int) -> str:
        return text_at(site, self.texts)

    def number(self, expr: ir.Expr, named: bool = True) -> EvaluateNumber:
        return cast(EvaluateNumber, self.value(expr, named))

    def real(self, expr: ir.Expr) -> EvaluateFloat:
        return cast(EvaluateFloat, self.value(expr, False))

    def pointer(self, expr: ir.Expr) -> EvaluatePointer:
        return cast(EvaluatePointer, self.value(expr))

    def describe(self, access: Access, address: ir.Expr) -> None:
        """Fills in what the source says about an access at `address`."""
        element, root = outer_element(address), root_of(address)
        base = element.base if element else record_of(address)
        if element and not element.backward:
            access.index = self.site_text(element.index_site) or self.text(element.index)
        access.base = self.text(base) or self.text(root)
        access.is_array = isinstance(base, ir.Narrow | ir.LocalAddress | ir.GlobalAddress) and bool(
            access.base
        )
        access.root = self.text(root)
        access.temp = root.temp.name if isinstance(root, ir.Read) else ""
        if not access.base and not element and access.temp in self.saved:
            access.base = self.text(self.saved[access.temp])
        access.null_tested = access.root in self.null_tested
        access.names = self.names

    def ignore_rows(self, address: ir.Expr) -> None:
        """The address is given to a library function, which may go on into the next row."""
        while isinstance(address, ir.Element | ir.Convert) or (
            isinstance(address, ir.Narrow) and address.row
        ):
            if isinstance(address, ir.Narrow):
                self._whole_rows.add(address)
            address = address.operand if isinstance(address, ir.Convert) else address.base

    def scalar(self, node: ir.Load | ir.Store, type: ScalarType, bits: Bits | None) -> Scalar:
        writes = isinstance(node, ir.Store) and not node.initial
        access = Scalar(node.site, self.site_text(node.site), stored_slot(type, bits), node.align, writes)
        self.describe(access, node.address)
        address = node.address
        while isinstance(address, ir.Member | ir.Element | ir.Narrow):
            if isinstance(address, ir.Narrow) and outer_element(address.base):
                self._accessed[address] = node.site
            address = address.base
        access.volatile = node.volatile
        access.character = isinstance(type, IntType) and type.name == "char" and bits is None
        return access

    def value(self, expr: ir.Expr, named: bool = True) -> Evaluate:
        evaluate = self._value(expr, named)
        if not self.observe or not isinstance(expr, ir.Read | ir.Load | ir.Binary) or expr.site < 0:
            return evaluate
        site, type = expr.site, expr.type

        def observed(run: Activation, state: State) -> Plain:
            value = evaluate(run, state)
            run.findings.see(site, seen_in(state, value, type))
            return value

        return observed

    def _value(self, expr: ir.Expr, named: bool) -> Evaluate:
        if isinstance(expr, ir.Read):
            return self._read(expr, named)
        if isinstance(expr, ir.IntConst):
            return _constant(expr.value)
        if isinstance(expr, ir.Load):
            access = self.scalar(expr, expr.type, expr.bits)
            address = self.pointer(expr.address)
            access.named = named or access.slot.is_pointer
            if access.slot is not slot_of(expr.type, expr.bits):
                return lambda run, state: _as_bool(state, load(run, state, address(run, state), access))
            return lambda run, state: load(run, state, address(run, state), access)
        if isinstance(expr, ir.Binary | ir.Negate):
            return (
                self._float_operator(expr)
                if isinstance(expr.type, FloatType)
                else self._operator(expr, named)
            )
        if isinstance(expr, ir.Convert):
            return self._convert(expr, named)
        if isinstance(expr, ir.Compare):
            return self._truth(expr)
        if isinstance(expr, ir.FloatConst):
            return _constant(float_constant(expr.value, expr.exact))
        if isinstance(expr, ir.Unknown):
            return _constant(slot_of(expr.type).anything)
        if isinstance(expr, ir.Difference):
            return self._difference(expr)
        return self._address(expr)

    def _read(self, expr: ir.Read, named: bool) -> Evaluate:
        name, site, slot = expr.temp.name, expr.site, slot_of(expr.type)
        named = named or name in self.accumulating
        text = expr.temp.label or self.site_text(site)

        def read(run: Activation, state: State) -> Plain:
            value = state.temps.get(name, UNSET)
            if isinstance(value, int):
                return value
            if isinstance(value, Linear):
                if len(value.terms) == 1:
                    values = state.numbers.range_of(value)
                    if values.low == values.high:
                        return values.low
                return value
            if isinstance(value, Unset):
                value = state.temps[name] = initialised(run, state, value, site, text, slot)
            if isinstance(value, Pointer):
                if value.token is None or isinstance(value.offset, Range):
                    value = state.temps[name] = with_name(state, value)
                assert isinstance(value, Pointer)
                return value if isinstance(value.null, int) else settled(state.numbers, value)
            if named and isinstance(value, Range):
                value = state.temps[name] = state.numbers.fresh(value)
            return value

        return read

    def _operator(self, expr: ir.Binary | ir.Negate, named: bool) -> Evaluate:
        type = expr.type
        assert isinstance(type, IntType)
        if isinstance(expr, ir.Negate):
            expr = ir.Binary(type, ir.Op.SUB, ir.IntConst(type, 0), expr.operand, expr.site, expr.wraps)
        named = named and not mixes_bits(expr)
        left, right = (
            self.number(expr.left, named),
            self.number(expr.right, named or expr.op not in NEVER_FAIL),
        )
        operation = Operation(
            expr.op, type, expr.site, expr.wraps, (self.text(expr.left), self.text(expr.right))
        )
        operation.related = named
        compute, low, high, span = NEVER_FAIL.get(expr.op), type.low, type.high, type.high - type.low + 1
        if compute is None:
            return lambda run, state: operation.apply(run, state, left(run, state), right(run, state))

        def operate(run: Activation, state: State) -> Number:
            first, second = left(run, state), right(run, state)
            if isinstance(first, int) and isinstance(second, int):
                result = compute(first, second)
                if low <= result <= high:
                    return result
                if not operation.checked:
                    return (result - low) % span + low
            return operation.apply(run, state, first, second)

        return operate

    def _float_operator(self, expr: ir.Binary | ir.Negate) -> Evaluate:
        if isinstance(expr, ir.Negate):
            negated = self.real(expr.operand)
            return lambda run, state: negated(run, state).negate()
        left, right, op, type = self.real(expr.left), self.real(expr.right), expr.op, expr.type
        assert isinstance(type, FloatType)
        same = (
            isinstance(expr.left, ir.Read)
            and isinstance(expr.right, ir.Read)
            and expr.left.temp is expr.right.temp
        )
        return lambda run, state: float_binary(op, left(run, state), right(run, state), type, same)

    def _convert(self, expr: ir.Convert, named: bool) -> Evaluate:
        type, source, site = expr.type, expr.operand.type, expr.site
        if isinstance(source, PointerType):
            address = self.pointer(expr.operand)
            if isinstance(type, PointerType):
                return self._cast(address, type)
            assert isinstance(type, IntType)
            return lambda run, state: pointers.to_integer(state, address(run, state), type, 8 * source.size)
        if isinstance(source, FloatType):
            real, text = self.real(expr.operand), self.text(expr.operand)
            if isinstance(type, FloatType):
                return lambda run, state: float_convert(real(run, state), type)
            assert isinstance(type, IntType)
            return lambda run, state: truncate(run, state, real(run, state), (source, type), site, text)
        number = self.number(expr.operand, named and not isinstance(type, FloatType))
        if isinstance(type, FloatType):

            def to_float(run: Activation, state: State) -> FloatRange:
                value = number(run, state)
                return float_of_int(state.numbers.range_of(value), type)

            return to_float
        if isinstance(type, PointerType):
            return lambda run, state: pointers.from_integer(state, number(run, state), 8 * type.size)
        low, high = type.low, type.high
        if low <= source.low and source.high <= high:
            return number

        def wrap(run: Activation, state: State) -> Number:
            value = number(run, state)
            if isinstance(value, int) and low <= value <= high:
                return value
            if isinstance(value, Linear) and not (named and state.numbers.relational):
                values = state.numbers.range_of(value)
                value = (
                    value if low <= values.low and values.high <= high else state.numbers.tight_range(value)
                )
            return fit(state.numbers, value, low, high)

        return wrap

    def _cast(self, address: EvaluatePointer, type: PointerType) -> Evaluate:
        if isinstance(type.target, VoidType | FunctionType) or type.target.size == 1:
            return address
        layout = layout_of(type.target)

        def cast_pointer(run: Activation, state: State) -> Pointer:
            pointer = address(run, state)
            for name in pointer.targets if pointer.offset == 0 else ():
                if name in state.blocks:
                    state.blocks[name] = typed(state, state.blocks[name], layout)
            return pointer

        return cast_pointer

    def _truth(self, expr: ir.Compare) -> Evaluate:
        left, right, relation = self.value(expr.left), self.value(expr.right), expr.relation
        type = expr.left.type

        def compare(run: Activation, state: State) -> Number:
            first, second = left(run, state), right(run, state)
            if isinstance(first, Pointer) and isinstance(second, Pointer):
                if not pointers.comparable(run, state, relation, first, second, expr.site):
                    return FLAG
                outcomes = [
                    pointers.assume_comparison(state.copy(), each, first, second)
                    for each in (OPPOSITE[relation], relation)
                ]
            elif (
                isinstance(first, FloatRange)
                and isinstance(second, FloatRange)
                and isinstance(type, FloatType)
            ):
                outcomes = [
                    float_refine(relation, holds, first, second, type) is not None for holds in (False, True)
                ]
            else:
                return truth(state.numbers, relation, cast(Number, first), cast(Number, second))
            return FLAG if outcomes[0] == outcomes[1] else int(outcomes[1])

        return compare

    def _difference(self, expr: ir.Difference) -> Evaluate:
        left, right, stride = self.pointer(expr.left), self.pointer(expr.right), self.number(expr.stride)
        type = expr.type

        def difference(run: Activation, state: State) -> Number:
            first, second, step = left(run, state), right(run, state), stride(run, state)
            known = pointers.check_one_object(run, state, first, second, expr.site, "subtracted")
            if first == NULL and second == NULL:
                return 0
            if not known or state.numbers.range_of(step).low <= 0:
                return Range(type.low, type.high)
            ends = pointers.position(state, first), pointers.position(state, second)
            # The bytes between the addresses wrap around before they are divided.
            apart = fit(state.numbers, exact(state.numbers, ir.Op.SUB, *ends), type.low, type.high)
            return exact(state.numbers, ir.Op.DIV, apart, step)

        return difference

    def _address(self, expr: ir.Expr) -> Evaluate:
        if isinstance(expr, ir.Element):
            return self._element(expr)
        if isinstance(expr, ir.LocalAddress):
            return _constant(Pointer((LOCAL + expr.local.name,)))
        if isinstance(expr, ir.GlobalAddress):
            name = expr.name
            return lambda run, state: run.engine.objects.address(name)
        if isinstance(expr, ir.FunctionAddress):
            name, present = expr.name, Pointer((FUNCTION + expr.name,))
            return lambda run, state: (
                present.with_null(FLAG)
                if pointers.may_be_missing(run.engine.program.functions[name])
                else present
            )
        if isinstance(expr, ir.Member):
            record, offset = self.pointer(expr.base), expr.field.offset
            return (
                record
                if offset == 0
                else lambda run, state: pointers.advanced(state, record(run, state), offset)
            )
        if isinstance(expr, ir.Narrow):
            return self._narrow(expr)
        assert isinstance(expr, ir.Null)
        return _constant(NULL)

    def _element(self, expr: ir.Element) -> Evaluate:
        base, index, stride = self.pointer(expr.base), self.number(expr.index), self.number(expr.stride)
        backward = expr.backward

        def element(run: Activation, state: State) -> Pointer:
            pointer, count, step = base(run, state), index(run, state), stride(run, state)
            if isinstance(count, int) and isinstance(step, int) and isinstance(pointer.offset, int):
                run.index = (pointer, count, step)
                return (
                    pointer.at(pointer.offset + (-count if backward else count) * step) if count else pointer
                )
            count = state.named(count)
            run.index = (pointer, count, step)
            distance = exact(state.numbers, ir.Op.MUL, count, step)
            return pointers.advanced(
                state, pointer, exact(state.numbers, ir.Op.SUB, 0, distance) if backward else distance
            )

        return element

    def _narrow(self, expr: ir.Narrow) -> Evaluate:
        if expr in self._whole_rows:
            return self.pointer(expr.base)
        base, size, row = self.pointer(expr.base), self.number(expr.size), expr.row
        access = Access(expr.site, "")
        self.describe(access, expr.base)
        whole = Access(self._accessed.get(expr, ir.NO_SITE), "")
        self.describe(whole, expr.base)

        def narrow(run: Activation, state: State) -> Pointer:
            outer = base(run, state)
            step = run.index
            window = state.named(size(run, state))
            run.index = step
            offset = state.named(outer.offset)
            if outer.targets and not check_window(run, state, outer, offset, window, access):
                return Pointer(())
            if whole.site >= 0 and not isinstance(offset, int):
                check_row(run, state, outer, offset, whole)
            origin = exact(state.numbers, ir.Op.ADD, outer.origin, offset)
            # Library calls may leave a row, but not the field that holds it, whose window is lost here.
            is_loose = row and (outer.row or outer.window == NO_WINDOW)
            return Pointer(
                outer.targets, 0, outer.null, origin, window, is_loose, outer.displaced, outer.token
            )

        return narrow
