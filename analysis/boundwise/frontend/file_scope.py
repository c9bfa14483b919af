"""The names of file scope. An item is parsed and typed only when something asks for a name in it.

The types outlive an edit that changes only function definitions: lowered functions refer to them, and
records compare by identity. Any other change starts a new `FileScope`.
"""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from pycparser import c_ast

from boundwise.frontend.errors import ItemError, Range, explain
from boundwise.frontend.lower import declarations
from boundwise.frontend.lower.basics import basics_of
from boundwise.frontend.lower.context import Context
from boundwise.frontend.lower.entities import Entity, Symbol, Typedef
from boundwise.frontend.lower.types import CType, Record, Struct
from boundwise.frontend.options import UnitOptions
from boundwise.frontend.syntax.grammar.parser import parse
from boundwise.frontend.syntax.items import Item
from boundwise.frontend.syntax.nodes import Parsed

Key = tuple[int, int]
"""What an item declares, and how many plain declarations come before it."""

Sightings = dict[str, tuple[Key, ...]]
"""For each name that was looked up, the function definitions of it that were in sight."""

_MEASURES = frozenset({"sizeof", "_Alignof", "alignof", "__alignof__", "__builtin_offsetof"})


class Meaning(NamedTuple):
    """What an item declares. With an `error` it declares nothing."""

    names: dict[str, Entity]
    tags: dict[str, CType]
    error: ItemError | None = None


class Index:
    """Which items declare which names, by position in `items`."""

    def __init__(self, items: list[Item]) -> None:
        self.items = items
        self.keys: list[Key] = []
        self.names: dict[str, list[int]] = {}
        self.typedefs: dict[str, int] = {}
        self.tags: dict[str, int] = {}
        self.functions: dict[str, list[int]] = {}
        self.declarations: list[int] = []
        for position, item in enumerate(items):
            outline = item.outline
            self.keys.append((item.key, len(self.declarations)))
            for name in outline.declarators:
                self.names.setdefault(name, []).append(position)
                if outline.is_typedef:
                    self.typedefs.setdefault(name, position)
                elif item.body is not None:
                    self.functions.setdefault(name, []).append(position)
            for name in outline.enumerators:
                self.names.setdefault(name, []).append(position)
            for tag in outline.tags:
                self.tags.setdefault(tag, position)
            if item.body is None or outline.tags or outline.enumerators or outline.is_typedef:
                self.declarations.append(item.key)

    def sighting(self, name: str, position: int) -> tuple[Key, ...]:
        positions = self.functions.get(name)
        return tuple([self.keys[at] for at in positions if at <= position]) if positions else ()


class FileScope:
    """`overridden` holds the names of assertions, assumptions and aliases that the program defines itself."""

    def __init__(self, index: Index, options: UnitOptions, prefix: str, overridden: frozenset[str]) -> None:
        self.index = index
        self.options = options
        self.prefix = prefix
        self.overridden = overridden
        self.basics = basics_of(options.target)
        self.rests_on_functions = False
        """Whether some type, as in `typeof(f)`, depends on which functions are defined."""
        self._meanings: dict[Key, Meaning] = {}
        self._records: dict[str, Struct] = {}
        self._in_progress: set[int] = set()
        self._unread_bodies: list[int] = []
        # Before any function, so that the order in which types are read never depends on an edit.
        for position, item in enumerate(index.items):
            if not item.system and (item.body is None or item.outline.tags):
                self.meaning(position)

    def adopt(self, index: Index, prefix: str, overridden: frozenset[str]) -> bool:
        """Moves on to new items, if all that was worked out holds for them too."""
        old = self.index
        if (prefix, overridden, index.declarations) != (self.prefix, self.overridden, old.declarations):
            return False
        if index.keys != old.keys:
            if self.rests_on_functions:
                return False
            self._meanings = {key: self._meanings[key] for key in index.keys if key in self._meanings}
        self.index = index
        return True

    def meaning(self, position: int) -> Meaning:
        key = self.index.keys[position]
        meaning = self._meanings.get(key)
        if meaning is None:
            if position in self._in_progress:
                return Meaning({}, {})
            self._in_progress.add(position)
            meaning = self._meanings[key] = self._read(position)
            self._in_progress.remove(position)
            self._read_bodies()
        return meaning

    def _read(self, position: int) -> Meaning:
        item = self.index.items[position]
        view = View(self, position, for_types=True)
        cx = Context(view, at_file_scope=True)
        try:
            for node in view.parse(with_body=False).nodes:
                declarations.declare(cx, node.decl if isinstance(node, c_ast.FuncDef) else node)
        except Exception as error:
            return Meaning({}, {}, explain(error, item.name_range))
        return Meaning(cx.frames[0].names, cx.frames[0].tags)

    def record(self, tag: str, is_union: bool) -> Struct:
        """A record that is merely pointed at gets its body later, since that may need the current item."""
        if tag not in self._records:
            self._records[tag] = Struct(Record(tag, is_union))
            if tag in self.index.tags:
                self._unread_bodies.append(self.index.tags[tag])
                self._read_bodies()
        return self._records[tag]

    def _read_bodies(self) -> None:
        if not self._in_progress:
            self._in_progress.add(-1)
            while self._unread_bodies:
                self.meaning(self._unread_bodies.pop())
            self._in_progress.remove(-1)

    def entity(self, name: str, positions: list[int]) -> Entity | None:
        """What these items declare `name` to be."""
        found = [entity for at in positions if (entity := self.meaning(at).names.get(name)) is not None]
        if not found or not isinstance(found[-1], Symbol):
            return found[-1] if found else None
        symbol = reduce(declarations.merged, [entity for entity in found if isinstance(entity, Symbol)])
        return replace(symbol, name=self.prefix + name) if symbol.static and self.prefix else symbol


class View:
    """File scope as the item at `position` sees it."""

    def __init__(self, scope: FileScope, position: int, for_types: bool = False) -> None:
        self.basics = scope.basics
        self.options = scope.options
        self.prefix = scope.prefix
        self.in_system_header = scope.index.items[position].system
        self.token_count = len(scope.index.items[position].tokens)
        self.sightings: Sightings = {}
        self._scope = scope
        self._position = position
        self._for_types = for_types
        self._found: dict[str, Entity | None] = {}

    def parse(self, with_body: bool) -> Parsed:
        return parse(self._scope.index.items[self._position], self._is_type, with_body)

    def _is_type(self, name: str) -> bool:
        return (
            self._scope.index.typedefs.get(name, self._position) < self._position
            or name in self.basics.predefined
        )

    def find(self, name: str, where: Range) -> Entity | None:
        if name not in self._found:
            self._found[name] = self._follow_alias(self._look_up(name, where))
        return self._found[name]

    def _look_up(self, name: str, where: Range) -> Entity | None:
        scope, index = self._scope, self._scope.index
        if name in self.basics.predefined:
            return Typedef(self.basics.predefined[name])
        self.sightings[name] = index.sighting(name, self._position)
        last = self._position - self._for_types
        positions = [at for at in index.names.get(name, ()) if at <= last]
        scope.rests_on_functions |= self._for_types and (not positions or bool(self.sightings[name]))
        entity = scope.entity(name, positions)
        if entity is None:
            for position in positions:
                self._require_readable(position, name, where)
        return entity

    def _require_readable(self, position: int, name: str, where: Range) -> None:
        error = self._scope.meaning(position).error
        if error is not None:
            cause = error.message.rpartition(" cannot be read: ")[2]
            raise ItemError(where, f"the declaration of '{name}' cannot be read: {cause}")

    def _follow_alias(self, entity: Entity | None) -> Entity | None:
        scope = self._scope
        if not isinstance(entity, Symbol) or entity.alias is None:
            return entity
        if "weak" in entity.attributes and entity.label in scope.overridden:
            return entity
        scope.rests_on_functions = True
        target = scope.entity(entity.alias, scope.index.names.get(entity.alias, []))
        return replace(entity, name=target.name) if isinstance(target, Symbol) else entity

    def find_tag(self, tag: str, where: Range) -> CType | None:
        scope = self._scope
        position = scope.index.tags.get(tag)
        if position is None:
            return None
        kind = scope.index.items[position].outline.tags[tag]
        if kind != "enum":
            return scope.record(tag, kind == "union")
        if position == self._position or (
            position > self._position and not _stands_alone(scope.index.items[position])
        ):
            return None
        self._require_readable(position, f"enum {tag}", where)
        return scope.meaning(position).tags.get(tag)

    def record(self, tag: str, is_union: bool) -> Struct:
        return self._scope.record(tag, is_union)

    def complete(self, record: Struct, where: Range) -> None:
        position = self._scope.index.tags.get(record.ir.name, self._position)
        if position < self._position:
            self._require_readable(position, str(record), where)

    def has_body(self, name: str) -> bool:
        return bool(self.sightings.get(name))

    def program_defines(self, name: str) -> bool:
        return name in self._scope.overridden


def _stands_alone(item: Item) -> bool:
    """Whether an enumeration can be read ahead of its place, for GNU C's `typedef enum later later;`."""
    words = [token.value for token in item.tokens]
    return words[0] == "enum" and not item.outline.declarators and _MEASURES.isdisjoint(words)
