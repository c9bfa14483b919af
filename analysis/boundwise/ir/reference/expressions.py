"""Compiles an expression into a closure over the frame."""

from __future__ import annotations

from collections.abc import Callable
from operator import itemgetter
from typing import TYPE_CHECKING, assert_never

from boundwise.ir import nodes as n
from boundwise.ir.checks import Kind
from boundwise.ir.program import Function
from boundwise.ir.reference import arithmetic
from boundwise.ir.reference.observer import Frame
from boundwise.ir.reference.outcome import Stop, Trap
from boundwise.ir.reference.scalars import Value, loader
from boundwise.ir.reference.storage import DEVICE, NULL, Pointer, check_device, narrow
from boundwise.ir.types import FloatType, IntType, PointerType, Scalar

if TYPE_CHECKING:
    from boundwise.ir.reference.machine import Machine

Evaluator = Callable[[Frame], Value]

ACCESS_KINDS = frozenset({Kind.OUT_OF_BOUNDS, Kind.NULL_DEREFERENCE, Kind.DANGLING_POINTER, Kind.MISALIGNED})

_CHECKED: dict[type, frozenset[Kind]] = {
    n.Read: frozenset({Kind.UNINITIALIZED}),
    n.Load: ACCESS_KINDS | {Kind.UNINITIALIZED},
    n.Negate: frozenset({Kind.SIGNED_OVERFLOW}),
    n.Binary: frozenset({Kind.SIGNED_OVERFLOW, Kind.DIVISION_BY_ZERO, Kind.INVALID_SHIFT}),
    n.Compare: frozenset({Kind.INVALID_POINTER_OPERATION}),
    n.Convert: frozenset({Kind.FLOAT_CONVERSION}),
    n.Narrow: frozenset({Kind.OUT_OF_BOUNDS}),
    n.Difference: frozenset({Kind.INVALID_POINTER_OPERATION}),
    n.Select: frozenset(),
}


class ExpressionCompiler:
    """`function` is None for a static initialiser."""

    def __init__(self, machine: Machine, function: Function | None, first_slot: int = 0) -> None:
        self.machine = machine
        self.function = function
        self.name = "" if function is None else function.name
        self.slots: dict[n.Temp | n.Local, int] = {}
        self._first_slot = first_slot

    def slot(self, variable: n.Temp | n.Local) -> int:
        return self.slots.setdefault(variable, self._first_slot + len(self.slots))

    def fault(self, kind: Kind, site: int) -> Stop:
        return Trap(kind).at(self.name, site)

    def compile(self, node: n.Expr) -> Evaluator:
        evaluate = self._plain(node)
        kinds = _CHECKED.get(type(node))
        if kinds is None:
            return evaluate
        return self.watched(evaluate, node, getattr(node, "site", n.NO_SITE), kinds)

    def watched(
        self, evaluate: Evaluator, node: n.Expr | n.Stmt, site: int, kinds: frozenset[Kind] = frozenset()
    ) -> Evaluator:
        """Tells the observer of the checks passed, and of the value if there is one."""
        observer, function = self.machine.observer, self.function
        if observer is None or function is None or site == n.NO_SITE:
            return evaluate

        def watch(frame: Frame) -> Value:
            value = evaluate(frame)
            if kinds:
                observer.passed(function, site, kinds)
            if value is not None:
                observer.value(function, site, node, value)
            return value

        return watch

    def unary(self, operation: Callable[[Value], Value], operand: n.Expr, site: int) -> Evaluator:
        """Applies an operation that may trap."""
        evaluate, name = self.compile(operand), self.name

        def apply(frame: Frame) -> Value:
            try:
                return operation(evaluate(frame))
            except Trap as trap:
                raise trap.at(name, site) from None

        return apply

    def binary(
        self, operation: Callable[[Value, Value], Value], a: n.Expr, b: n.Expr, site: int
    ) -> Evaluator:
        left, right, name = self.compile(a), self.compile(b), self.name

        def apply(frame: Frame) -> Value:
            try:
                return operation(left(frame), right(frame))
            except Trap as trap:
                raise trap.at(name, site) from None

        return apply

    def _plain(self, node: n.Expr) -> Evaluator:
        machine = self.machine
        match node:
            case n.IntConst():
                return _constant(node.value)
            case n.FloatConst():
                machine.exact &= node.exact
                return _constant(node.value)
            case n.Null():
                return _constant(NULL)
            case n.Unknown():
                return lambda frame: machine.any_value(node.type)
            case n.Read():
                return self._read(node)
            case n.LocalAddress():
                return itemgetter(self.slot(node.local))
            case n.GlobalAddress():
                return _constant(machine.global_address(node.name))
            case n.FunctionAddress():
                return _constant(machine.function_address(node.name))
            case n.Load():
                return self._load(node)
            case n.Negate():
                if isinstance(node.type, FloatType):
                    return self.unary(float.__neg__, node.operand, node.site)
                zero = n.IntConst(node.type, 0)
                return self._plain(n.Binary(node.type, n.Op.SUB, zero, node.operand, node.site, node.wraps))
            case n.Binary():
                if isinstance(node.type, FloatType):
                    return self._float_binary(node, node.type)
                return self._integer_binary(node, node.type)
            case n.Compare():
                return self._compare(node)
            case n.Select():
                condition, then, otherwise = map(self.compile, (node.condition, node.then, node.otherwise))
                return lambda frame: then(frame) if condition(frame) else otherwise(frame)
            case n.Convert():
                return self._convert(node)
            case n.Member():
                return self._member(node)
            case n.Element():
                return self._element(node)
            case n.Narrow():
                row = node.row
                return self.binary(
                    lambda base, size: narrow(base, size, row), node.base, node.size, node.site
                )
            case n.Difference():
                distance = self.binary(_distance, node.left, node.right, node.site)
                stride = self.compile(node.stride)
                return lambda frame: arithmetic.quotient(distance(frame), stride(frame) or 1)
            case _:
                assert_never(node)

    def _read(self, node: n.Read) -> Evaluator:
        slot = self.slot(node.temp)

        def read(frame: Frame) -> Value:
            value = frame[slot]
            if value is None:
                raise self.fault(Kind.UNINITIALIZED, node.site)
            return value

        return read

    def _load(self, node: n.Load) -> Evaluator:
        machine = self.machine
        load = loader(machine.memory, node.type, node.align, node.bits)
        if not node.volatile:
            return self.unary(load, node.address, node.site)
        may_change = node.bits is None and not isinstance(node.type, PointerType)

        def load_volatile(pointer: Pointer) -> Value:
            if pointer[0] is DEVICE:
                check_device(pointer, node.align)
                return machine.any_value(node.type)
            try:
                stored = load(pointer)
            except Trap as trap:
                if trap.kind is not Kind.UNINITIALIZED:
                    raise
                return machine.any_value(node.type)  # Something outside may have written it.
            return machine.any_value(node.type) if may_change and machine.inputs.misfortune(0.5) else stored

        return self.unary(load_volatile, node.address, node.site)

    def _float_binary(self, node: n.Binary, type: FloatType) -> Evaluator:
        self.machine.exact &= type.precision <= arithmetic.DOUBLE_PRECISION
        operation, rounded = arithmetic.float_operation(node.op), arithmetic.rounding(type)
        left, right = self.compile(node.left), self.compile(node.right)
        return lambda frame: rounded(operation(left(frame), right(frame)))

    def _integer_binary(self, node: n.Binary, type: IntType) -> Evaluator:
        operation = arithmetic.integer_operation(node.op, type, node.wraps)
        left, right = self.compile(node.left), self.compile(node.right)
        low, high = type.low, type.high
        wraps = node.wraps or not type.signed

        def compute(frame: Frame) -> int:
            try:
                value = operation(left(frame), right(frame))
            except Trap as trap:
                raise trap.at(self.name, node.site) from None
            if low <= value <= high:
                return value
            if wraps:
                return arithmetic.wrap(value, type)
            raise self.fault(Kind.SIGNED_OVERFLOW, node.site)

        return compute

    def _compare(self, node: n.Compare) -> Evaluator:
        holds = arithmetic.RELATIONS[node.relation]
        if not isinstance(node.left.type, PointerType):
            left, right = self.compile(node.left), self.compile(node.right)
            return lambda frame: 1 if holds(left(frame), right(frame)) else 0
        if node.relation in (n.Relation.EQ, n.Relation.NE):
            equal = self.machine.memory.equal
            return self.binary(lambda a, b: int(holds(equal(a, b), True)), node.left, node.right, node.site)
        orderable = self.machine.memory.orderable
        return self.binary(
            lambda a, b: int(holds(_distance(orderable(a), orderable(b)), 0)),
            node.left,
            node.right,
            node.site,
        )

    def _convert(self, node: n.Convert) -> Evaluator:
        source, target = node.operand.type, node.type
        if isinstance(source, IntType) and isinstance(target, IntType):
            operand = self.compile(node.operand)
            if target.low <= source.low and source.high <= target.high:
                return operand
            low, mask = target.low, target.high - target.low
            return lambda frame: ((operand(frame) - low) & mask) + low
        if isinstance(source, PointerType) and isinstance(target, PointerType):
            return self.compile(node.operand)
        return self.unary(self._conversion(source, target), node.operand, node.site)

    def _conversion(self, source: Scalar, target: Scalar) -> Callable[[Value], Value]:
        memory = self.machine.memory
        if isinstance(target, PointerType):
            return memory.pointer_to
        if isinstance(target, FloatType):
            if isinstance(source, FloatType):
                return arithmetic.rounding(target)
            self.machine.exact &= target.precision <= arithmetic.DOUBLE_PRECISION or source.size < 8
            return lambda value: arithmetic.integer_to_float(value, target)
        if isinstance(source, FloatType):
            return lambda value: arithmetic.float_to_integer(value, target)
        return lambda pointer: arithmetic.wrap(memory.address(pointer), target)

    def _member(self, node: n.Member) -> Evaluator:
        base, distance = self.compile(node.base), node.field.offset
        if distance == 0:
            return base

        def member(frame: Frame) -> Pointer:
            block, offset, window = base(frame)
            return (block, offset + distance, window)

        return member

    def _element(self, node: n.Element) -> Evaluator:
        base, index, stride = self.compile(node.base), self.compile(node.index), self.compile(node.stride)
        sign = -1 if node.backward else 1

        def element(frame: Frame) -> Pointer:
            block, offset, window = base(frame)
            return (block, offset + sign * index(frame) * stride(frame), window)

        return element


def _constant(value: Value) -> Evaluator:
    return lambda frame: value


def _distance(left: Pointer, right: Pointer) -> int:
    if left[0] is not right[0]:
        raise Trap(Kind.INVALID_POINTER_OPERATION)
    return left[1] - right[1]
