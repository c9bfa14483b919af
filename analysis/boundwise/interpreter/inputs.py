"""Makes up what an unseen caller passes to an entry: any numbers, and separate blocks of any length."""

from __future__ import annotations

from boundwise.interpreter.callgraph import Reachable
from boundwise.interpreter.facts import ELEMENT
from boundwise.interpreter.needs import products
from boundwise.ir.spelling import spell_type
from boundwise.ir.target import Target
from boundwise.ir.types import (
    ArrayType,
    FunctionType,
    IntType,
    PointerType,
    RecordType,
    Scalar,
    Type,
    VoidType,
)
from boundwise.memory.block import Block, Cell, Fill, Shape, Storage, Text, Track
from boundwise.memory.layout import layout_of
from boundwise.memory.slots import ENDLESS, Places, slot_of, stored_slot
from boundwise.memory.state import INPUT, State
from boundwise.memory.strings import string_family
from boundwise.memory.values import FLAG, FOREIGN_FUNCTION, Plain, Pointer
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, Symbol, scale

_SINGLE_DEPTH = 2
_MOST_FIELDS = 48


def _is_character(type: Type) -> bool:
    return isinstance(type, IntType) and type.name == "char"


def _links_to_itself(type: Type) -> bool:
    fields = type.fields if isinstance(type, RecordType) else []
    return any(isinstance(field.type, PointerType) and field.type.target is type for field in fields)


class Inputs:
    """`names` spells each symbol of the input. `arguments` are the symbols that the caller passes
    directly, `lengths` those of its blocks, and `nulls` those that are 1 where a pointer is null.
    `valid` says in words what is taken for granted of memory that is too far away to have a length.
    `least` gives the size of one object, for the blocks whose type is not sure.
    """

    def __init__(self, state: State, target: Target, reachable: Reachable) -> None:
        self.state = state
        self.names: dict[Symbol, str] = {}
        self.arguments: set[Symbol] = set()
        self.lengths: set[Symbol] = set()
        self.nulls: dict[Symbol, str] = {}
        self.valid: dict[str, None] = {}
        self.least: dict[str, int] = {}
        self._largest = (1 << (8 * target.pointer_size - 1)) - 1
        self._malloc_align = target.malloc_align
        self._reachable = reachable
        self._families: dict[str, list[Type]] = {}

    def _alignment(self, type: Type) -> int:
        """Memory of no type is there to be given one, as that from `malloc` is."""
        return self._malloc_align if isinstance(type, VoidType) else type.align

    def at_least(self, size: int) -> Range:
        """An object that has no length of its own may still be the first of many."""
        return Range(max(size, 1), max(size, self._largest))

    def _symbol(self, values: Range, name: str, is_argument: bool) -> Form:
        form = self.state.numbers.fresh(values)
        if isinstance(form, Linear):
            self.names[form.terms[0][0]] = name
            if is_argument:
                self.arguments.add(form.terms[0][0])
        return form

    def _null(self, path: str) -> Linear:
        null = self._symbol(FLAG, path, False)
        assert isinstance(null, Linear)
        self.nulls[null.terms[0][0]] = path
        return null

    def value(self, type: Scalar, path: str, depth: int, pointee: Type | None = None) -> Plain:
        slot = slot_of(type)
        if slot.integers is not None:
            return self._symbol(slot.integers, path, depth == 0)
        if not isinstance(type, PointerType):
            return slot.anything
        target = pointee or type.target
        null = self._null(path)
        if isinstance(target, FunctionType):
            return Pointer((FOREIGN_FUNCTION,), 0, null)
        if depth > _SINGLE_DEPTH or (depth and _links_to_itself(target)):
            return self._family(target, path).with_null(null)
        spelled = f"(({spell_type(PointerType(target, type.size, type.align))}){path})" if pointee else path
        return Pointer((self.single(target, spelled, depth),), 0, null)

    def viewed(self, type: Scalar, path: str, pointee: Type, views: list[Type]) -> Plain:
        """A `void *` argument, as its first cast sees it. The caller may mean any of the `views` instead."""
        pointer = self.value(type, path, 0, pointee)
        for name in pointer.targets if isinstance(pointer, Pointer) and views else ():
            self.least[name] = min(max(view.size, 1) for view in views)
        return pointer

    def name_products(self, arguments: list[Plain]) -> None:
        for left, right, product in products(self.state, arguments):
            names = [self.names[form.terms[0][0]] for form in (left, right)]
            self.names[product.terms[0][0]] = " * ".join(names)
            self.arguments.add(product.terms[0][0])

    def beside(self, first: Plain, first_path: str, type: PointerType, path: str, is_tested: bool) -> Plain:
        """A pointer into the same array as `first`, such as its end. One that `is_tested` may be missing."""
        assert isinstance(first, Pointer)
        unit = max(type.target.size, 1)
        most = self._largest // unit
        distance = self._symbol(Range(-most, most), f"({path} - {first_path})", False)
        unless = "unless one is null" if is_tested else "or are both null"
        self.valid[f"{first_path} and {path} point into one array, {unless}"] = None
        return Pointer(first.targets, scale(distance, unit), self._null(path) if is_tested else first.null)

    def pointer_or_value(
        self,
        earlier: dict[Type, tuple[Plain, str]],
        type: Scalar,
        path: str,
        depth: int,
        is_limit: bool,
        is_tested: bool,
    ) -> Plain:
        """A pointer that `is_limit` goes with the last of the `earlier` ones of its type that is none."""
        if (
            not isinstance(type, PointerType)
            or isinstance(type.target, FunctionType)
            or _links_to_itself(type.target)
        ):
            return self.value(type, path, depth)
        if is_limit and type.target in earlier and depth <= _SINGLE_DEPTH:
            return self.beside(*earlier[type.target], type, path, is_tested)
        earlier[type.target] = (self.value(type, path, depth), path)
        return earlier[type.target][0]

    def _length(self, path: str, unit: int) -> Form:
        count = self._symbol(Range(0, self._largest // unit), f"\\length({path})", False)
        if isinstance(count, Linear):
            self.lengths.add(count.terms[0][0])
        return scale(count, unit)

    def single(self, type: Type, path: str, depth: int, by_value: bool = False) -> str:
        name, unit = INPUT + path, max(type.size, 1)
        while name in self.state.blocks:
            name += "'"
        is_one = by_value or _links_to_itself(type)
        size = unit if by_value else self.at_least(unit) if is_one else self._length(path, unit)
        if is_one and not by_value:
            self.valid[f"{path}, unless it is null, points to a valid {spell_type(type)}"] = None
        layout = layout_of(type) if is_one else layout_of(type).repeated(None)
        shape = Shape(Storage.STACK if by_value else Storage.CALLER, layout, self._alignment(type))
        self.state.blocks[name] = Block(shape, size, Fill.UNKNOWN)
        cells: dict[int, Cell] = {}
        texts = {}
        if _is_character(type):
            length = self._symbol(Range(0, self._largest - 1), f"strlen({path})", depth == 0)
            texts[0] = Text(length, length)
        elif isinstance(type, RecordType):
            self.fields(cells, type, 0, f"{path}{'.' if by_value else '->'}", depth + 1)
        elif isinstance(type, Scalar) and type.size > 1:
            cells[0] = (slot_of(type), self.value(type, f"{path}[0]", depth + 1))
        tracks = {} if is_one else self._pointer_tracks(type, f"{path}[]", ((8 * unit, ENDLESS),))
        self.state.blocks[name] = Block(shape, size, Fill.UNKNOWN, cells, tracks, texts)
        return name

    def fields(self, cells: dict[int, Cell], record: RecordType, offset: int, path: str, depth: int) -> None:
        """Gives a value of its own to each scalar field that the code names."""
        earlier: dict[Type, tuple[Plain, str]] = {}
        for field in record.fields if not record.is_union else ():
            if (field.name and field.name not in self._reachable.fields) or len(cells) >= _MOST_FIELDS:
                continue
            type, start = field.type, offset + field.offset
            if isinstance(type, RecordType):
                self.fields(cells, type, start, f"{path}{field.name}." if field.name else path, depth)
            elif isinstance(type, Scalar) and field.bits is None:
                is_limit = field.name in self._reachable.compared
                is_tested = field.name in self._reachable.null_tested_fields
                cells[8 * start] = (
                    stored_slot(type),
                    self.pointer_or_value(earlier, type, path + field.name, depth, is_limit, is_tested),
                )

    def _pointers(self, type: Type, path: str, nullable: bool) -> list[tuple[Places, Pointer]]:
        """Each pointer in an object of the type, aimed at the family of its target type."""
        if isinstance(type, PointerType):
            null = FLAG if nullable or _links_to_itself(type.target) else 0
            is_function = isinstance(type.target, FunctionType)
            target = Pointer((FOREIGN_FUNCTION,)) if is_function else self._family(type.target, path)
            if null == 0:
                self.valid[f"{path} is not null"] = None
            return [(Places(0, (), slot_of(type)), target.with_null(null))]
        if isinstance(type, ArrayType):
            row = ((8 * type.element.size, type.length or ENDLESS),) if type.length != 1 else ()
            inner = self._pointers(type.element, f"{path}[]", True)
            return [(Places(at.first, row + at.dimensions, at.slot), pointer) for at, pointer in inner]
        fields = type.fields if isinstance(type, RecordType) and not type.is_union else []
        return [
            (at.moved(8 * field.offset), pointer)
            for field in fields
            if not field.name or field.name in self._reachable.fields
            for at, pointer in self._pointers(
                field.type, f"{path}.{field.name}", field.name in self._reachable.null_tested_fields
            )
        ]

    def _pointer_tracks(
        self, type: Type, path: str, outer: tuple[tuple[int, int], ...]
    ) -> dict[Places, Track]:
        layout = layout_of(type).repeated(None) if outer else layout_of(type)
        return {
            layout.fold(Places(at.first, outer + at.dimensions, at.slot)): Track(pointer, ENDLESS)
            for at, pointer in self._pointers(type, path, ELEMENT in self._reachable.null_tested_fields)
            if outer or at.dimensions
        }

    def _family(self, type: Type, path: str) -> Pointer:
        """One block for all the objects of a type that lie behind other pointers."""
        spelled = spell_type(type)
        # Unnamed structs, and tags of different scopes, are spelled alike.
        alike = self._families.setdefault(spelled, [])
        if isinstance(type, RecordType) and type not in alike:
            alike.append(type)
        name = f"{INPUT}*{spelled}{alike.index(type) if type in alike else type.size}"
        is_new = name not in self.state.blocks
        if is_new:
            what = "a string" if _is_character(type) else f"a valid {spelled}"
            self.valid[f"{path}, and each '{spelled} *' further on, is null or points to {what}"] = None
        if _is_character(type):
            return string_family(self.state, name, Storage.CALLER, self._largest - 1)
        if not is_new:
            return Pointer((name,))
        shape = Shape(Storage.CALLER, layout_of(type), self._alignment(type), multiple=True)
        self.state.blocks[name] = Block(shape, self.at_least(type.size), Fill.UNKNOWN)
        if isinstance(type, RecordType):
            pointers = self._pointers(type, f"{path}[0]", True)
            cells: dict[int, Cell] = {
                at.first: (at.slot, pointer) for at, pointer in pointers if not at.dimensions
            }
            self.state.blocks[name] = Block(
                shape, self.at_least(type.size), Fill.UNKNOWN, cells, self._pointer_tracks(type, path, ())
            )
        else:
            shape = shape._replace(layout=shape.layout.repeated(None))
            self.state.blocks[name] = Block(shape, self.at_least(type.size), Fill.UNKNOWN)
        return Pointer((name,))
