"""Compiles conditions into closures that split a state into where they hold and where they do not."""

from __future__ import annotations

import operator
from collections.abc import Callable

from boundwise.interpreter import pointers
from boundwise.interpreter.activation import Activation
from boundwise.interpreter.expressions import OPPOSITE, Expressions
from boundwise.ir import nodes as ir
from boundwise.ir.types import FloatType, IntType, PointerType
from boundwise.memory.slots import slot_of
from boundwise.memory.state import State
from boundwise.memory.strings import note_zero
from boundwise.memory.values import NULL, Number, Pointer, is_variable_block
from boundwise.memory.writing import write_at
from boundwise.numeric.floats import FloatRange, float_refine
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear, add, subtract
from boundwise.numeric.machine import assume_relation

Split = tuple[State | None, State | None]
Test = Callable[[Activation, State], Split]
Refine = Callable[[Activation, State, FloatRange], None]

_FAR = 1e12
_FLOAT_SCALE = 1 << 20
"""Floats that count a loop have their distance measured in small whole steps."""

_CONCRETE: dict[ir.Relation, Callable[[int, int], bool]] = {
    ir.Relation.EQ: operator.eq,
    ir.Relation.NE: operator.ne,
    ir.Relation.LT: operator.lt,
    ir.Relation.LE: operator.le,
    ir.Relation.GT: operator.gt,
    ir.Relation.GE: operator.ge,
}


def note_test(run: Activation, relation: ir.Relation, left: Number, right: Number) -> None:
    """Tells the loops around at which value the comparison changes its outcome."""
    if isinstance(left, Range) or isinstance(right, Range):
        return
    difference = subtract(left, right)
    if relation in (ir.Relation.GT, ir.Relation.LE):
        difference = add(difference, -1)
    run.hint(difference, relation in (ir.Relation.EQ, ir.Relation.NE))


def _integers(expressions: Expressions, relation: ir.Relation, left: ir.Expr, right: ir.Expr) -> Test:
    first, second = expressions.number(left), expressions.number(right)
    concrete, opposite = _CONCRETE[relation], OPPOSITE[relation]

    def test(run: Activation, state: State) -> Split:
        one, other = first(run, state), second(run, state)
        if isinstance(one, int) and isinstance(other, int):
            run.distance = abs(one - other)
            return (state, None) if concrete(one, other) else (None, state)
        run.distance = None
        note_test(run, relation, one, other)
        failing = state.numbers.copy()
        if not assume_relation(failing, opposite, one, other):
            if state.numbers.facts and isinstance(other, int):
                # If it took a fact to see this, the ranges do not show it yet, and a join may drop the fact.
                trial = state.numbers.copy()
                state.numbers = trial if assume_relation(trial, relation, one, other) else state.numbers
            return state, None
        if not assume_relation(state.numbers, relation, one, other):
            state.numbers = failing
            return None, state
        otherwise = state.copy()
        otherwise.numbers = failing
        if (
            other == 0
            and state.recent
            and isinstance(one, Linear)
            and relation in (ir.Relation.EQ, ir.Relation.NE)
        ):
            note_zero(state if relation is ir.Relation.EQ else otherwise, one)
        return state, otherwise

    return test


def _pointers(expressions: Expressions, condition: ir.Compare) -> Test:
    first, second, relation = (
        expressions.pointer(condition.left),
        expressions.pointer(condition.right),
        condition.relation,
    )
    type = condition.left.type
    stride = max(type.target.size, 1) if isinstance(type, PointerType) else 1

    def test(run: Activation, state: State) -> Split:
        one, other = first(run, state), second(run, state)
        run.distance = None
        is_comparable = pointers.comparable(run, state, relation, one, other, condition.site)
        if not is_comparable and relation not in (ir.Relation.EQ, ir.Relation.NE):
            return state, state.copy()
        ends = pointers.position(state, one), pointers.position(state, other)
        if one.targets and other.targets:
            note_test(run, relation, *ends)
        otherwise = state.copy()
        # Addresses that differ have different offsets, even where equal ones need not have equal offsets.
        holds, fails = [
            (each is ir.Relation.EQ and not is_comparable)
            or pointers.assume_comparison(side, each, one, other)
            for side, each in ((state, relation), (otherwise, OPPOSITE[relation]))
        ]
        if (
            holds != fails
            and isinstance(ends[0], int)
            and isinstance(ends[1], int)
            and one.targets
            and other.targets
        ):
            run.distance = abs(ends[0] - ends[1]) // stride
        elif (
            holds != fails
            and NULL in (one, other)
            and isinstance(one.null, int)
            and isinstance(other.null, int)
        ):
            run.distance = 1
        return state if holds else None, otherwise if fails else None

    return test


def _refiner(expressions: Expressions, expr: ir.Expr) -> Refine | None:
    """How to record that a float expression lies in a range."""
    type = expr.type
    if not isinstance(type, FloatType):
        return None
    if isinstance(expr, ir.Convert) and isinstance(expr.operand.type, FloatType):
        return _refiner(expressions, expr.operand) if expr.operand.type.precision <= type.precision else None
    if isinstance(expr, ir.Read):
        name = expr.temp.name
        return lambda run, state, values: state.temps.__setitem__(name, values)
    if not isinstance(expr, ir.Load) or expr.volatile:
        return None
    address, slot = expressions.pointer(expr.address), slot_of(type)

    def refine(run: Activation, state: State, values: FloatRange) -> None:
        pointer: Pointer = address(run, state)
        start = pointers.position(state, pointer)
        if len(pointer.targets) == 1 and is_variable_block(pointer.targets[0]) and isinstance(start, int):
            block = state.blocks[pointer.targets[0]]
            cell = block.cells.get(8 * start)
            inside = 0 <= start <= state.numbers.range_of(block.size).low - slot.size
            if inside and not block.shape.multiple and (cell is None or cell[0] is slot):
                state.blocks[pointer.targets[0]] = write_at(state, block, start, slot, values)

    return refine


def _floats(expressions: Expressions, condition: ir.Compare, type: FloatType) -> Test:
    first, second = expressions.real(condition.left), expressions.real(condition.right)
    refiners = [_refiner(expressions, operand) for operand in (condition.left, condition.right)]
    left, right = condition.left, condition.right
    same = isinstance(left, ir.Read) and isinstance(right, ir.Read) and left.temp is right.temp

    def narrowed(
        run: Activation, state: State, holds: bool, one: FloatRange, other: FloatRange
    ) -> State | None:
        refined = float_refine(condition.relation, holds, one, other, type)
        if same and condition.relation in (ir.Relation.EQ, ir.Relation.NE):
            # Only NaN differs from itself.
            is_nan = holds == (condition.relation is ir.Relation.NE)
            part = FloatRange(1.0, 0.0, True) if is_nan else FloatRange(one.low, one.high)
            refined = (part, part) if (one.nan if is_nan else one.low <= one.high) else None
        if refined is None:
            return None
        for refine, values in zip(refiners, refined, strict=True):
            if refine is not None:
                refine(run, state, values)
        return state

    def test(run: Activation, state: State) -> Split:
        one, other = first(run, state), second(run, state)
        otherwise = state.copy()
        split = narrowed(run, state, True, one, other), narrowed(run, otherwise, False, one, other)
        gap = abs(one.low - other.low) if one.low == one.high and other.low == other.high else _FAR
        run.distance = int(gap * _FLOAT_SCALE) if gap < _FAR and None in split else None
        return split

    return test


def compile_test(expressions: Expressions, condition: ir.Expr) -> Test:
    if not isinstance(condition, ir.Compare):
        assert isinstance(condition.type, IntType)
        return _integers(expressions, ir.Relation.NE, condition, ir.IntConst(condition.type, 0))
    type = condition.left.type
    if isinstance(type, IntType):
        return _integers(expressions, condition.relation, condition.left, condition.right)
    if isinstance(type, FloatType):
        return _floats(expressions, condition, type)
    return _pointers(expressions, condition)
