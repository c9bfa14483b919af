"""Translates expressions: their values as linear forms, their checks as goals."""

from __future__ import annotations

from boundwise.checker import arithmetic
from boundwise.checker.graph import Builder, Require
from boundwise.checker.linear import FALSE, Form, between, equal, number, variable
from boundwise.checker.pointers import (
    EVERYTHING,
    FREES,
    Pointer,
    Value,
    block_start,
    content_parts,
    field_part,
    named,
    parts_of,
    split,
)
from boundwise.checker.survey import COPIES, NULLS, Survey
from boundwise.ir import nodes as ir
from boundwise.ir.checks import Kind
from boundwise.ir.types import ArrayType, IntType, PointerType, Scalar

_OPPOSITE = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
NO_SCOPE = 1 << 30
MARGIN = 256
"""No object is taken to lie within this many bytes of either end of the address space."""


class Expressions:
    """`depths` gives, for each variable in scope, the deepest scope with locals that it cannot outlive.

    The temps that are `ready` were assigned earlier in a statement list that is still running. Those that
    are `borrowed` belong to no scope and are assigned once, so they last as long as they are ready.
    """

    def __init__(self, survey: Survey, disciplines: frozenset[str]) -> None:
        self.out = Builder()
        self.survey = survey
        self.disciplines = disciplines
        self.depths: dict[ir.Temp | ir.Local, int] = {}
        self.ready: set[ir.Temp] = set()
        self.borrowed: set[ir.Temp] = set()

    def integer(self, expr: ir.Expr) -> Form:
        value = self.value(expr)
        assert isinstance(value, Form)
        return value

    def pointer(self, expr: ir.Expr) -> Pointer:
        value = self.value(expr)
        assert isinstance(value, Pointer)
        return value

    def held(self, expr: ir.Expr) -> Value:
        """A value that goes into a variable, into memory or to another function."""
        value = self.value(expr)
        if isinstance(value, Pointer) and value.displaced:
            self.keep_up(NULLS, value.parts["block"] - 1)
        return value

    def keep_up(self, discipline: str, goal: Form) -> None:
        if discipline in self.disciplines:
            self.out.current.commands.append(Require(discipline, [goal]))

    def stored_in(self, owner: str, type: Scalar, depth: int = 0) -> Value:
        if isinstance(type, PointerType):
            return Pointer({part: variable(named(part, owner)) for part in parts_of(type)}, owner, depth)
        if isinstance(type, IntType):
            self.out.assume(between(type.low, variable(owner), type.high))
        return variable(owner)

    def put(self, owner: str, type: Scalar, value: Value | None, depth: int = NO_SCOPE) -> None:
        """A variable that may outlive the block it points at does not learn that the block is live."""
        known = {} if value is None else dict(split(value))
        if isinstance(value, Pointer) and value.depth > depth:
            del known["until"]
        self.out.assign({named(part, owner): known.get(part) for part in parts_of(type)})

    def unknown(self, type: Scalar) -> Value:
        owner = f"value({len(self.out.variables)})"
        self.put(owner, type, None)
        return self.stored_in(owner, type)

    def value(self, expr: ir.Expr) -> Value:
        """The form of a floating value means nothing, and is never used."""
        out = self.out
        match expr:
            case ir.IntConst():
                return number(expr.value)
            case ir.Read():
                is_set = number(0) if expr.temp in self.ready else variable(named("set", expr.temp.name)) - 1
                out.check(expr.site, Kind.UNINITIALIZED, [is_set])
                if expr.temp in self.borrowed and expr.temp not in self.ready:
                    return self.unknown(expr.type)
                return self.stored_in(expr.temp.name, expr.temp.type, self.depths.get(expr.temp, 0))
            case ir.Null():
                return Pointer(block_start(number(0), number(0), 1 << 30, 2, EVERYTHING))
            case ir.LocalAddress() | ir.GlobalAddress() | ir.FunctionAddress():
                return self._address(expr)
            case ir.Load():
                return self._load(expr)
            case ir.Negate(type=IntType() as type):
                return arithmetic.fitted(out, self.integer(expr.operand) * -1, type, expr)
            case ir.Binary(type=IntType() as type):
                return arithmetic.binary(out, expr, type, self.integer(expr.left), self.integer(expr.right))
            case ir.Negate():
                self.value(expr.operand)
            case ir.Binary():
                self.value(expr.left)
                self.value(expr.right)
            case ir.Compare():
                return self._choice(expr, ir.IntConst(expr.type, 1), ir.IntConst(expr.type, 0))
            case ir.Select():
                return self._choice(expr.condition, expr.then, expr.otherwise)
            case ir.Convert():
                return self._convert(expr)
            case ir.Member():
                return self._advance(self.pointer(expr.base), number(1), number(expr.field.offset), expr.type)
            case ir.Element():
                base, index = self.pointer(expr.base), self.integer(expr.index) * (-1 if expr.backward else 1)
                return self._advance(base, index, self.integer(expr.stride), expr.type)
            case ir.Narrow():
                base = self.pointer(expr.base)
                size, offset, start, end = (
                    self.integer(expr.size),
                    base.parts["offset"],
                    out.fresh(),
                    out.fresh(),
                )
                out.check(expr.site, Kind.OUT_OF_BOUNDS, inside(base, size))
                out.rule(inside(base, size), [*equal(start, offset), *equal(end, offset + size)])
                return base.moved(start=start, end=end)
            case ir.Difference():
                distance = self._distance(self.pointer(expr.left), self.pointer(expr.right), expr.site)
                # The machine subtracts addresses, which may wrap around, and divides afterwards.
                distance = arithmetic.wrapped(out, distance, expr.type)
                return arithmetic.quotient(out, distance, self.integer(expr.stride), expr.type)
        return self.unknown(expr.type) if isinstance(expr, ir.Unknown) else number(0)

    def _address(self, expr: ir.LocalAddress | ir.GlobalAddress | ir.FunctionAddress) -> Value:
        if isinstance(expr, ir.FunctionAddress):
            if "weak" in self.survey.program.functions[expr.name].attributes:
                return self.unknown(expr.type)
            return Pointer(
                block_start(number(self.survey.blocks[f"{expr.name}()"]), number(0), 1, 0, number(0))
            )
        if isinstance(expr, ir.GlobalAddress):
            data, block = self.survey.program.globals[expr.name], number(self.survey.blocks[expr.name])
            return Pointer(
                block_start(block, number(data.type.size), data.align, not data.readonly, EVERYTHING)
            )
        local = expr.local
        if local not in self.depths:
            return self.unknown(expr.type)
        own = {part: variable(named(part, local.name)) for part in ("block", *content_parts(local.type))}
        self.out.assume([own["block"] - 1])
        size = number(local.type.size) if local.type.size else variable(named("end", local.name))
        parts = block_start(own["block"], size, local.align, not local.readonly, own["filled"]) | own
        # An array of variable length may die before its scope ends.
        return Pointer(parts, local.name, self.depths[local] if local.type.size else NO_SCOPE)

    def _advance(self, base: Pointer, count: Form, stride: Form, type: PointerType) -> Pointer:
        offset = base.parts["offset"] + arithmetic.product(self.out, count, stride)
        divisor = 1 if stride.terms else stride.constant
        kept, old = min(divisor & -divisor or type.target.align, type.target.align), base.parts["align"]
        if kept == 1 or not old.terms:
            return base.moved(offset=offset, align=number(1 if old.terms else min(kept, old.constant)))
        align = self.out.fresh()
        self.out.rule([old - kept], [align - kept])
        return base.moved(offset=offset, align=align)

    def _convert(self, expr: ir.Convert) -> Value:
        value, source, target = self.value(expr.operand), expr.operand.type, expr.type
        if isinstance(source, PointerType) and isinstance(target, PointerType):
            return value
        if isinstance(source, IntType) and isinstance(target, IntType) and isinstance(value, Form):
            fits = target.low <= source.low and source.high <= target.high
            return value if fits else arithmetic.wrapped(self.out, value, target)
        if isinstance(target, IntType) and not isinstance(source, PointerType):
            self.out.check(expr.site, Kind.FLOAT_CONVERSION, [FALSE])
        result = self.unknown(target)
        return result.moved() if isinstance(result, Pointer) else result

    def _choice(self, condition: ir.Expr, then: ir.Expr, otherwise: ir.Expr) -> Value:
        out, owner = self.out, f"choice({len(self.out.nodes)})"
        yes, no, after, depth = out.node(), out.node(), out.node(), 0
        self.branch(condition, yes, no)
        for node, expr in ((yes, then), (no, otherwise)):
            out.start(node)
            value = self.held(expr)
            self.put(owner, then.type, value)
            depth = max(depth, value.depth if isinstance(value, Pointer) else 0)
            out.jump(after)
        out.start(after)
        return self.stored_in(owner, then.type, depth)

    def access(self, pointer: Pointer, size: int, align: int, site: int) -> None:
        """The checks that reads and writes share."""
        parts, out = pointer.parts, self.out
        out.check(site, Kind.NULL_DEREFERENCE, [parts["block"] - 1])
        if site != ir.NO_SITE:
            out.assume([parts["block"] - 1])
        out.check(site, Kind.DANGLING_POINTER, [parts["until"] - FREES])
        out.check(site, Kind.OUT_OF_BOUNDS, inside(pointer, size))
        out.check(site, Kind.MISALIGNED, [parts["align"] - align] if align > 1 else [])

    def located(self, address: ir.Expr, size: int) -> tuple[Pointer, str]:
        """The address, and the variable that says whether the field there is initialised, if any does."""
        if not isinstance(address, ir.Member):
            return self.pointer(address), ""
        base, part = self.pointer(address.base), field_part(address.field.offset, size)
        pointer = self._advance(base, number(1), number(address.field.offset), address.type)
        return pointer, named(part, base.home) if part in base.parts else ""

    def _load(self, expr: ir.Load) -> Value:
        size = expr.bits.size if expr.bits else expr.type.size
        pointer, field = self.located(expr.address, size)
        self.access(pointer, size, expr.align, expr.site)
        goal = pointer.parts["filled"] - pointer.parts["offset"] - size
        if field:
            goal = self.out.either([variable(field) - 1], [goal])
        self.out.check(expr.site, Kind.UNINITIALIZED, [goal if COPIES in self.disciplines else FALSE])
        value, targets = self.unknown(expr.type), self._table_entries(expr)
        if isinstance(value, Pointer) and targets:
            block = between(min(targets), value.parts["block"], max(targets))
            self.out.rule(inside(pointer, size), [*block, *equal(value.parts["offset"], 0)])
        return value

    def _table_entries(self, load: ir.Load) -> list[int]:
        """The blocks of the functions in a full, constant table, if the load reads one of its slots."""
        if load.volatile or not isinstance(load.address, ir.Element):
            return []
        base, stride = uncast(load.address.base), load.address.stride
        if not (isinstance(base, ir.GlobalAddress) and isinstance(stride, ir.IntConst)):
            return []
        table, slot = self.survey.program.globals[base.name], load.type.size
        if not (table.readonly and isinstance(table.type, ArrayType) and stride.value == slot):
            return []
        values = {item.offset: uncast(item.value) for item in table.initial or ()}
        names = [value.name for value in values.values() if isinstance(value, ir.FunctionAddress)]
        if len(names) * slot != table.type.size or any(offset % slot for offset in values):
            return []
        weak = any("weak" in self.survey.program.functions[name].attributes for name in names)
        return [] if weak else [self.survey.blocks[f"{name}()"] for name in names]

    def _distance(self, left: Pointer, right: Pointer, site: int) -> Form:
        valid = [left.parts["block"] - 1, left.parts["until"] - FREES, right.parts["until"] - FREES]
        self.out.check(
            site, Kind.INVALID_POINTER_OPERATION, equal(left.parts["block"], right.parts["block"]) + valid
        )
        return left.parts["offset"] - right.parts["offset"]

    def branch(self, condition: ir.Expr, yes: int, no: int) -> None:
        """Ends the current node, going to `yes` if the condition is not zero."""
        out = self.out
        if isinstance(condition, ir.IntConst):
            return out.jump(yes if condition.value else no)
        first, second = out.node(), out.node()
        if isinstance(condition, ir.Select):
            self.branch(condition.condition, first, second)
            for node, expr in ((first, condition.then), (second, condition.otherwise)):
                out.start(node)
                self.branch(expr, yes, no)
            return None
        if not isinstance(condition, ir.Compare):
            assert isinstance(condition.type, IntType)
            zero = ir.IntConst(condition.type, 0)
            condition = ir.Compare(condition.type, ir.Relation.NE, condition, zero, ir.NO_SITE)
        relation, type = condition.relation.value, condition.left.type
        left, right = self.value(condition.left), self.value(condition.right)
        if isinstance(left, Pointer) and isinstance(right, Pointer) and relation not in ("==", "!="):
            self._distance(left, right, condition.site)
            far = (3 << 8 * type.size - 2) - 1
            near = [*between(-far, left.parts["offset"], far), *between(-far, right.parts["offset"], far)]
            out.check(condition.site, Kind.INVALID_POINTER_OPERATION, near)
        out.jump(first, second)
        for node, holds, target in ((first, relation, yes), (second, _OPPOSITE[relation], no)):
            out.start(node)
            if isinstance(left, Pointer) and isinstance(right, Pointer) and isinstance(type, PointerType):
                self._relate_pointers(holds, left, right, type)
            elif isinstance(left, Form) and isinstance(right, Form) and isinstance(type, IntType):
                self._relate(holds, left - right, [])
            out.jump(target)
        return None

    def _relate(self, relation: str, difference: Form, given: list[Form], step: int = 1) -> None:
        """If what is `given` holds, the difference is a multiple of `step` and has this relation to zero."""
        up, down = difference, difference * -1
        if relation == "!=":
            self.out.rule([*given, up], [up - step])
            self.out.rule([*given, down], [down - step])
        else:
            facts = {"==": [up, down], "<": [down - step], "<=": [down], ">": [up - step], ">=": [up]}
            self.out.rule(given, facts[relation])

    def _relate_pointers(self, relation: str, left: Pointer, right: Pointer, type: PointerType) -> None:
        ordered, align = relation not in ("==", "!="), type.target.align
        for pointer, other in () if ordered else ((left, right), (right, left)):
            if all(fact.obvious for part in ("block", "offset") for fact in equal(other.parts[part], 0)):
                block, offset = pointer.parts["block"], pointer.parts["offset"]
                plain = relation == "!=" and NULLS in self.disciplines and not pointer.displaced
                premises = [] if plain else equal(offset, 0)
                return self.out.rule(premises, [block - 1 if relation == "!=" else block * -1])
        given = [] if ordered else equal(left.parts["block"], right.parts["block"])
        given.append(self.out.either(_no_wrap(relation, left, right, 8 * type.size), likely=True))
        distance = left.parts["offset"] - right.parts["offset"]
        self._relate(relation, distance, given)
        if align > 1:
            aligned = [left.parts["align"] - align, right.parts["align"] - align]
            self._relate(relation, distance, given + aligned, align)
        return None


def _no_wrap(relation: str, left: Pointer, right: Pointer, bits: int) -> list[Form]:
    """Addresses wrap around and offsets do not. These make a relation of the former hold of the latter."""
    if relation in ("==", "!="):
        distance, most = left.parts["offset"] - right.parts["offset"], (1 << bits) - 1
        return between(-most, distance, most) if relation == "==" else []
    lower, higher = (left, right) if "<" in relation else (right, left)
    room = number(1 << 63) if bits == 64 else lower.parts["end"] + MARGIN
    return [room - lower.parts["offset"], higher.parts["offset"] + MARGIN]


def inside(pointer: Pointer, size: Form | int) -> list[Form]:
    return between(pointer.parts["start"], pointer.parts["offset"], pointer.parts["end"] - size)


def uncast(expr: ir.Expr) -> ir.Expr:
    while isinstance(expr, ir.Convert) and isinstance(expr.type, PointerType):
        expr = expr.operand
    return expr
