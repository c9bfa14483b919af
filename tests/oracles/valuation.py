"""Evaluates a report's formulas on a state of the reference interpreter, over mathematical integers."""

import operator
from typing import NamedTuple

from boundwise.ir.reference import Place
from boundwise.ir.reference.arithmetic import quotient
from boundwise.ir.reference.outcome import Stop, Trap
from boundwise.ir.reference.scalars import loader
from boundwise.ir.reference.storage import NULL, advance, room
from boundwise.ir.types import ArrayType, PointerType, RecordType
from oracles.formulas import Unreadable, parse, subtrees

_OPERATORS = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": quotient,
    "%": lambda a, b: a - quotient(a, b) * b, "&": operator.and_, "|": operator.or_, "^": operator.xor,
    "<<": operator.lshift, ">>": operator.rshift, "==": operator.eq, "!=": operator.ne,
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip


class Undefined(Exception):
    """The formula reads something that has no value in this state."""


class Address(NamedTuple):
    pointer: tuple
    target: object


class Valuation:
    """`old` holds what `snapshot` gave when the call started."""

    def __init__(self, machine, function, variables, old=None, result=None):
        self._machine = machine
        self._function = function
        self._variables = variables
        self._old = old
        self._result = result

    def holds(self, formula):
        """True, False, or None where the formula is undefined."""
        value = self._attempt(parse(formula))
        return None if value is None else self._truth(value)

    def snapshot(self, formulas):
        olds = (
            tree[2] for text in formulas for tree in subtrees(parse(text)) if tree[:2] == ("call", "\\old")
        )
        return {tree: self._attempt(tree) for tree in olds}

    def _attempt(self, tree):
        try:
            return self._value(tree)
        except (Undefined, Trap, Stop):
            return None

    def _truth(self, value):
        return self._machine.memory.address(value.pointer) != 0 if isinstance(value, Address) else bool(value)

    def _value(self, tree):
        match tree:
            case ("number", number):
                return number
            case ("name", "\\result"):
                return _typed(self._function.type.result, self._result)
            case ("name" | "at" | "field", *_):
                return self._contents(*self._place(tree))
            case ("address", operand):
                place, _ = self._place(operand)
                return Address(place.address, place.type)
            case ("negate", operand):
                return -self._value(operand)
            case ("not", operand):
                return not self._truth(self._value(operand))
            case ("call", "\\old", operand):
                return self._value(operand) if self._old is None else _defined(self._old[operand])
            case ("call", name, *arguments):
                return self._call(name, *map(self._value, arguments))
            case ("&&" | "||" | "==>" as connective, left, right):
                first = self._truth(self._value(left))
                decided = first == (connective == "||")
                return connective != "&&" if decided else self._truth(self._value(right))
            case (symbol, left, right):
                return self._binary(symbol, self._value(left), self._value(right))

    def _call(self, name, address, *counts):
        if not isinstance(address, Address):
            raise Unreadable(f"{name} of a number")
        memory = self._machine.memory
        match name:
            case "\\length":
                return room(address.pointer) // (address.target.size or 1)
            case "strlen" | "\\strlen":
                return len(memory.string(address.pointer))
        raise Unreadable(f"unknown function {name}")

    def _binary(self, symbol, left, right):
        if not isinstance(left, Address) and not isinstance(right, Address):
            return _OPERATORS[symbol](left, right)
        if symbol in ("==", "!="):
            pointers = (side.pointer if isinstance(side, Address) else NULL for side in (left, right))
            return self._machine.memory.equal(*pointers) == (symbol == "==")
        if not isinstance(right, Address):
            distance = _OPERATORS[symbol](0, right) * left.target.size
            return Address(advance(left.pointer, distance), left.target)
        if not isinstance(left, Address):
            return self._binary(symbol, right, left)
        if left.pointer[0] is not right.pointer[0]:
            raise Undefined
        outcome = _OPERATORS[symbol](left.pointer[1], right.pointer[1])
        return quotient(outcome, left.target.size or 1) if symbol == "-" else outcome

    def _place(self, tree):
        """The place, and its bits if it is a bit-field."""
        match tree:
            case ("name", name):
                return self._variables.find(name) or self._static(name), None
            case ("at", operand):
                address = self._value(operand)
                if not isinstance(address, Address):
                    raise Unreadable("dereference of a number")
                return Place(address.target, address=address.pointer), None
            case ("field", operand, name):
                record, _ = self._place(operand)
                if record.address is None and isinstance(record.type, PointerType):
                    record = Place(record.type.target, address=record.value)  # A struct parameter.
                field, offset = _find_field(record.type, name)
                return Place(field.type, address=advance(_defined(record.address), offset)), field.bits
        raise Unreadable("not an lvalue")

    def _static(self, name):
        extent = self._function.extent
        named = [g for g in self._machine.program.globals.values() if g.label == name]
        inside = [
            g for g in named if g.span.file == extent.file and extent.contains(g.span.line, g.span.column)
        ]
        if not named:
            raise Unreadable(f"'{name}' is not in scope")
        variable = (inside or sorted(named, key=lambda g: g.name != name))[0]
        return Place(variable.type, address=self._machine.global_address(variable.name))

    def _contents(self, place, bits):
        if place.address is None:
            return _typed(place.type, place.value)
        if isinstance(place.type, ArrayType):
            block, offset, window = place.address
            end = offset + place.type.size
            return Address(
                (block, offset, (offset, end, None) if end > offset else window), place.type.element
            )
        if isinstance(place.type, RecordType):
            raise Unreadable("a struct is not a number")
        return _typed(place.type, loader(self._machine.memory, place.type, bits=bits)(place.address))


def _defined(value):
    if value is None:
        raise Undefined
    return value


def _typed(type, value):
    return Address(_defined(value), type.target) if isinstance(type, PointerType) else _defined(value)


def _fields(record, offset=0):
    for field in record.fields if isinstance(record, RecordType) else ():
        if field.name:
            yield field, offset + field.offset
        else:
            yield from _fields(field.type, offset + field.offset)


def _find_field(record, name):
    for field, offset in _fields(record):
        if field.name == name:
            return field, offset
    raise Unreadable(f"no field '{name}'")
