"""Matches an initialiser to the parts of an object: designators, elided braces, strings, overriding."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from pycparser import c_ast

from boundwise.frontend import limits
from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.lower import constants, declarators, expressions, folding, values
from boundwise.frontend.lower.context import Context
from boundwise.frontend.lower.entities import Operand, Place, Value
from boundwise.frontend.lower.types import Array, CType, Integer, Struct
from boundwise.frontend.syntax.nodes import IndexRange, Node, Strings
from boundwise.ir.spelling import compatible
from boundwise.ir.types import Bits

Path = tuple[int, ...]
"""The position of a part at each level: an index, or the number of a member."""


class Part(NamedTuple):
    type: CType
    path: Path
    offset: int
    bits: Bits | None = None

    @property
    def length(self) -> int | None:
        """How many parts it has; None for an array with no length."""
        if isinstance(self.type, Array):
            return self.type.length
        return len(self.type.record.members) if isinstance(self.type, Struct) else 0

    def child(self, position: int) -> Part:
        path = (*self.path, position)
        if isinstance(self.type, Array):
            return Part(self.type.element, path, self.offset + position * self.type.element.ir.size)
        assert isinstance(self.type, Struct)
        member = self.type.record.members[position]
        return Part(member.type, path, self.offset + member.field.offset, member.field.bits)


class Entry(NamedTuple):
    """`source` is a value of the part's type, or a whole struct."""

    part: Part
    source: Value | Place
    where: Range


@dataclass(slots=True)
class _Level:
    """An aggregate that is being filled, and the position of its next part."""

    part: Part
    position: int = 0

    @property
    def full(self) -> bool:
        length = self.part.length
        return length is not None and self.position >= length

    def advance(self) -> None:
        is_union = isinstance(self.part.type, Struct) and self.part.type.ir.is_union
        self.position = (self.part.length or 0) if is_union else self.position + 1


class Initializer:
    """`entries` holds what is given, in order. `open_length` counts the elements given to an array with
    no length, which is the object itself or its flexible member. With `ordered`, a value that comes of an
    effect is saved at once, since later effects may change what it reads."""

    def __init__(self, cx: Context, type: CType, node: Node, ordered: bool) -> None:
        self._cx = cx
        self._ordered = ordered
        self.entries: dict[Path, Entry] = {}
        self.open_length = 0
        self._operands: dict[int, Operand] = {}
        self._indexes: dict[int, int] = {}
        self._chosen: dict[Path, int] = {}
        """For each aggregate that has been entered, the position entered last."""
        self._work = 0
        root = Part(type, (), 0)
        if not self._fill(root, node):
            raise ItemError(node.coord, f"an initialiser of '{type}' needs braces around it")

    def _fill(self, part: Part, node: Node) -> bool:
        """False if `node` is not for all of `part`, but for the first scalar in it."""
        self._work += 1
        if self._work > limits.INITIALISED_SCALARS:
            raise ItemError(
                node.coord, f"an initialiser may give up to {limits.INITIALISED_SCALARS:,} values"
            )
        cx, type = self._cx, part.type
        aggregate = isinstance(type, (Array, Struct))
        if isinstance(node, c_ast.CompoundLiteral) and aggregate and cx.wants_constant:
            same = compatible(declarators.type_name(cx, node.type).ir, type.ir)
            node = node.init if same else node
        if isinstance(node, c_ast.InitList):
            self._forget(part)
            self._fill_list(part, node.exprs)
        elif not aggregate:
            new = values.convert(cx, values.value(cx, self._operand(node), node.coord), type, node.coord)
            self.entries[part.path] = Entry(part, new, node.coord)
        elif isinstance(type, Array):
            return self._fill_string(part, node)
        else:
            source = None if isinstance(node, Strings) else self._operand(node)
            if not (isinstance(source, Place) and compatible(source.type.ir, type.ir)):
                return False
            self._forget(part)
            self.entries[part.path] = Entry(part, source, node.coord)
        return True

    def _operand(self, node: Node) -> Operand:
        """Lowers each expression once, though it may be tried against several parts."""
        cx, key = self._cx, id(node)
        if key not in self._operands:
            emitted = len(cx.out)
            operand = expressions.operand(cx, node)
            if (
                self._ordered
                and len(cx.out) > emitted
                and isinstance(values.type_of(operand), values.SCALARS)
            ):
                result = values.value(cx, operand, node.coord)
                operand = Value(result.type, cx.save(result.expr))
            self._operands[key] = operand
        return self._operands[key]

    def _fill_string(self, part: Part, node: Node) -> bool:
        if not (isinstance(node, Strings) and isinstance(part.type, Array)):
            return False
        element = part.type.element
        if not isinstance(element, Integer):
            return False
        unit, codes = constants.string_units(self._cx, node)
        if unit.ir.size != element.ir.size:
            raise ItemError(node.coord, f"this string cannot initialise an array of '{element}'")
        self._forget(part)
        for position, code in enumerate(codes[: part.length]):
            child = self._enter(_Level(part, position))
            self.entries[child.path] = Entry(
                child, Value(element, folding.wrapped(element.ir, code)), node.coord
            )
        return True

    def _fill_list(self, part: Part, items: list[Node]) -> None:
        if not isinstance(part.type, (Array, Struct)):
            if items and isinstance(items[0], c_ast.NamedInitializer):
                raise ItemError(items[0].coord, f"'{part.type}' has no parts to designate")
            if items:
                self._fill(part, items[0])
            return
        if items and self._fill_string(part, items[0]):
            return
        levels = [_Level(part)]
        for item in items:
            if isinstance(item, c_ast.NamedInitializer):
                levels = self._designate([_Level(part)], item.name, item.expr)
            else:
                self._fill_next(levels, item)

    def _fill_next(self, levels: list[_Level], node: Node) -> None:
        """Gives `node` to the next part, entering aggregates whose braces are left out."""
        while True:
            while levels[-1].full:
                if len(levels) == 1:
                    return  # As in gcc, values that are too many are dropped.
                levels.pop()
                levels[-1].advance()
            child = self._enter(levels[-1])
            if self._fill(child, node):
                levels[-1].advance()
                return
            levels.append(_Level(child))

    def _designate(self, levels: list[_Level], designators: list[Node], node: Node) -> list[_Level]:
        """The levels as they are after `node`. The first designator picks a part of the last level."""
        designator, *rest = designators
        result = levels
        for path in self._paths(levels[-1].part, designator):
            result = [_Level(level.part, level.position) for level in levels]
            for depth, position in enumerate(path, 1):
                result[-1].position = position
                if rest or depth < len(path):
                    result.append(_Level(self._enter(result[-1])))
            if rest:
                result = self._designate(result, rest, node)
            else:
                self._fill_next(result, node)
        return result

    def _paths(self, part: Part, designator: Node) -> list[list[int]]:
        type = part.type
        if not isinstance(designator, IndexRange):
            if not isinstance(type, Struct) or designator.name not in type.record.paths:
                raise ItemError(designator.coord, f"'{type}' has no member named '{designator.name}'")
            return [type.record.paths[designator.name]]
        low, high = self._index(designator.low), self._index(designator.high or designator.low)
        if (
            not isinstance(type, Array)
            or not 0 <= low <= high
            or (type.length is not None and high >= type.length)
        ):
            raise ItemError(designator.coord, f"this designates no element of '{type}'")
        if high - low >= limits.INITIALISED_SCALARS:
            raise ItemError(
                designator.coord, f"a range may have up to {limits.INITIALISED_SCALARS:,} elements"
            )
        return [[position] for position in range(low, high + 1)]

    def _index(self, node: Node) -> int:
        """Lowers it once, though a range around it repeats it for each element."""
        if id(node) not in self._indexes:
            self._indexes[id(node)] = expressions.constant_integer(self._cx, node).value
        return self._indexes[id(node)]

    def _enter(self, level: _Level) -> Part:
        part, position = level.part, level.position
        if isinstance(part.type, Struct):
            self.entries.pop(part.path, None)
            if part.type.ir.is_union and self._chosen.get(part.path, position) != position:
                self._forget(part)
        elif part.length is None:
            self.open_length = max(self.open_length, position + 1)
        self._chosen[part.path] = position
        return part.child(position)

    def _forget(self, part: Part) -> None:
        """Drops what was given before for anything in `part`."""
        self.entries.pop(part.path, None)
        if self._chosen.pop(part.path, None) is None:
            return
        if part.length is not None and part.length < len(self.entries):
            for position in range(part.length):
                self._forget(part.child(position))
        else:
            depth = len(part.path)
            self.entries = {path: entry for path, entry in self.entries.items() if path[:depth] != part.path}


def with_length(cx: Context, type: CType, node: Node | None) -> CType:
    """`type`, with the length that the initialiser gives to an array that has none."""
    if node is None or not (isinstance(type, Array) and type.unsized):
        return type
    if isinstance(node, c_ast.InitList) and all(_is_one_element(type, item) for item in node.exprs):
        return Array(type.element, len(node.exprs))
    outer, variables, statics = cx.divert(), list(cx.frames[-1].variables), dict(cx.statics)
    length = Initializer(cx, type, node, ordered=False).open_length
    cx.collect(outer)
    cx.frames[-1].variables[:], cx.statics = variables, statics
    return declarators.sized_array(cx, type.element, length, node.coord)


def _is_one_element(array: Array, item: Node) -> bool:
    if isinstance(array.element, values.SCALARS):
        return not isinstance(item, (c_ast.NamedInitializer, Strings))
    return isinstance(item, c_ast.InitList)
