"""One translation unit across edits: its items, and the lowered definitions that still hold."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from enum import IntEnum

from boundwise.frontend import lowered
from boundwise.frontend.digests import Digester
from boundwise.frontend.errors import ItemError
from boundwise.frontend.file_scope import FileScope, Index, Key, View
from boundwise.frontend.lower import types
from boundwise.frontend.lower.calls import ASSERTIONS, ASSUMPTIONS
from boundwise.frontend.lower.entities import Symbol
from boundwise.frontend.lowered import Lowered
from boundwise.frontend.options import UnitOptions
from boundwise.frontend.preprocess.preprocessor import Run
from boundwise.frontend.syntax.items import Item
from boundwise.frontend.syntax.keywords import keywords
from boundwise.frontend.syntax.splitter import Splitter
from boundwise.ir.program import Function, Global
from boundwise.ir.spelling import compatible
from boundwise.source.span import Problem, Span

_REMEMBERED_RECORDS = 2000


class Strength(IntEnum):
    """Of two entries for one name, the stronger is linked. Two `STRONG` ones are an error."""

    DECLARED = 0
    INLINE = 1
    WEAK = 2
    TENTATIVE = 3
    STRONG = 4


@dataclass(eq=False, slots=True)
class Entry:
    """A function or object as one unit gives it. `parts` are its static locals and literals."""

    entity: Function | Global
    strength: Strength
    item: Item | None = None
    source: Lowered | None = None
    parts: list[Global] = field(default_factory=list)
    problem: Problem | None = None


class Unit:
    def __init__(self, options: UnitOptions) -> None:
        self._options = options
        self._splitter = Splitter(keywords(options))
        self._index = Index([])
        self._scope = FileScope(self._index, options, "", frozenset())
        self._digester = Digester()
        self._lowered: dict[tuple[Item, Key, str, bool], Lowered] = {}
        self._old_lowered = self._lowered

    @property
    def items(self) -> list[Item]:
        return self._index.items

    def read(self, runs: list[Run]) -> None:
        self._index = Index(self._splitter.split(runs))

    def own_assertions(self, exported: bool) -> set[str]:
        """The functions defined here that have the name of an assertion or assumption."""
        names = set()
        for name in self._index.functions.keys() & (ASSERTIONS | ASSUMPTIONS):
            item = self.items[self._index.functions[name][0]]
            if not exported or not _says(item, "static"):
                names.add(name)
        return names

    def defined_functions(self) -> set[str]:
        """Those that other units can call."""
        functions = self._index.functions.items()
        return {
            name
            for name, positions in functions
            if not any(_says(self.items[at], "static") for at in positions)
        }

    def aliased_names(self) -> set[str]:
        """A superset of the names that are declared as aliases."""
        return {name for item in self.items if item.has_alias for name in item.outline.declarators}

    def bind(self, prefix: str, overridden: frozenset[str]) -> None:
        """Follows `read`, once the other units are known."""
        self._old_lowered, self._lowered = self._lowered, {}
        self._digester.forget_beyond(_REMEMBERED_RECORDS)
        if not self._scope.adopt(self._index, prefix, overridden):
            self._scope = FileScope(self._index, self._options, prefix, overridden)
            self._old_lowered, self._digester = {}, Digester()

    def definitions(self, problems: list[Problem]) -> list[Entry]:
        """All that is defined outside the system headers. Adds the problems that belong to no entry."""
        entries = []
        for position, item in enumerate(self.items):
            if item.system:
                continue
            meaning = self._scope.meaning(position)
            if meaning.error is not None:
                problems.append(item.problem(meaning.error))
                if entry := self._headless(position, problems[-1]):
                    entries.append(entry)
            for name, own in meaning.names.items():
                if isinstance(own, Symbol):
                    problems += self._conflicts(name, own, position)
                    if item.body is not None or own.defines:
                        entries.append(self._define(name, own, position))
        return entries

    def _conflicts(self, name: str, own: Symbol, position: int) -> list[Problem]:
        positions = self._index.names.get(name, [])
        count = bisect_left(positions, position)
        # Macros for static assertions repeat one declaration thousands of times.
        last = self._scope.meaning(positions[count - 1]).names.get(name) if count else None
        if isinstance(last, Symbol) and last.type.ir == own.type.ir:
            return []
        earlier = self._scope.entity(name, positions[:count])
        if earlier is None or (isinstance(earlier, Symbol) and compatible(earlier.type.ir, own.type.ir)):
            return []
        if isinstance(own.type, types.Function) and own.type.parameters is None and self.items[position].body:
            return []  # An old-style definition takes the types of its parameters from the prototype.
        if own.initializer is not None and _has_room_for(earlier.type, own.type):
            return []
        message = f"'{name}' is '{own.type}' here, but was declared otherwise before; make the two agree"
        return [self.items[position].problem(ItemError(own.where, message))]

    def _whole(self, name: str) -> Symbol | None:
        entity = self._scope.entity(name, self._index.names.get(name, []))
        return entity if isinstance(entity, Symbol) else None

    def _headless(self, position: int, problem: Problem) -> Entry | None:
        """The entry for a function whose head cannot be read, if it has a name."""
        item = self.items[position]
        outline = item.outline
        if item.body is None or not outline.declarators or outline.value(outline.name_index + 1) != "(":
            return None
        label = outline.declarators[0]
        static = _says(item, "static")
        symbol = self._whole(label)
        if symbol is None or not isinstance(symbol.type, types.Function):
            unknown = types.Function(self._scope.basics.integer, None)
            symbol = Symbol(unknown, (self._scope.prefix if static else "") + label, label, static=static)
        function = _function(symbol, item.span(item.name_range), item)
        function.broken = problem
        return Entry(function, Strength.STRONG)

    def _define(self, name: str, own: Symbol, position: int) -> Entry:
        item = self.items[position]
        whole = self._whole(name) or own
        is_function = isinstance(own.type, types.Function)
        if isinstance(whole.type, types.Function) != is_function:
            whole = own
        source = self._lower(name, own, whole, position)
        problem = None if source.error is None else item.problem(source.error)
        parts = [replace(made, span=item.span(where)) for made, where in source.objects]
        entity: Function | Global
        if is_function:
            entity = _function(whole, item.span(own.where), item)
            entity.type, entity.code, entity.broken = source.type or entity.type, source.code, problem
            entity.spans = source.sites.spans() if source.sites else []
            strength = Strength.INLINE if "inline" in own.attributes and not whole.static else Strength.STRONG
        else:
            entity = parts.pop(0)
            strength = Strength.TENTATIVE if own.initializer is None else Strength.STRONG
            if own.initializer is None and any(
                self._scope.meaning(at).error for at in self._index.names.get(name, ())
            ):
                # The declaration that cannot be read may be the one with the initialiser.
                entity = replace(lowered.make_global(self._digester, whole, None)[0], span=entity.span)
        if "weak" in whole.attributes and own.initializer is whole.initializer:
            strength = Strength.WEAK
        elif "weak" in whole.attributes:
            strength = Strength.INLINE
        return Entry(entity, strength, item, source, parts, problem)

    def _lower(self, name: str, own: Symbol, whole: Symbol, position: int) -> Lowered:
        index = self._index
        item = index.items[position]
        key = (item, index.keys[position], whole.name, whole is own)
        result = self._lowered.get(key) or self._old_lowered.get(key)
        if result is None or any(
            index.sighting(used, position) != seen for used, seen in result.sightings.items()
        ):
            view = View(self._scope, position)
            if item.body is None:
                symbol = replace(whole, where=own.where, initializer=own.initializer)
                result = lowered.lower_object(view, symbol, self._digester)
            else:
                seen = view.find(name, own.where)
                old_style = isinstance(own.type, types.Function) and own.type.parameters is None
                type = types.composite(seen.type, own.type) if seen and old_style else own.type
                result = lowered.lower_function(item, view, replace(whole, type=type), self._digester)
        self._lowered[key] = result
        return result

    def referred(self, name: str, user: Entry) -> Entry:
        """The entry for a name that `user` refers to, and that no unit defines outside system headers."""
        label = name.removeprefix(self._scope.prefix)
        whole = self._whole(label)
        if whole is None or whole.name != name:
            return self.as_used(name, user)
        found = [(at, self._scope.meaning(at).names.get(label)) for at in self._index.names[label]]
        position, own = max(
            ((at, own) for at, own in found if isinstance(own, Symbol)),
            key=lambda pair: (
                self.items[pair[0]].body or 0,
                pair[1].initializer is not None,
                pair[1].defines,
            ),
        )
        item = self.items[position]
        # An `extern inline` body is only a shortcut for the function of that name in the library.
        if own.defines or (
            item.body is not None and not (_says(item, "extern") and "inline" in own.attributes)
        ):
            return self._define(label, own, position)
        return self._declared(replace(whole, where=own.where), item)

    def as_used(self, name: str, user: Entry) -> Entry:
        """A declaration of the name as `user` knows it."""
        assert user.source is not None
        assert user.item is not None
        return self._declared(user.source.externs[name], user.item)

    def _declared(self, symbol: Symbol, item: Item) -> Entry:
        span = item.span(symbol.where)
        if not isinstance(symbol.type, types.Function):
            return Entry(
                replace(lowered.make_global(self._digester, symbol, None)[0], span=span), Strength.DECLARED
            )
        function = _function(symbol, span, item)
        function.extent = span
        return Entry(function, Strength.DECLARED)

    def aliases(self) -> dict[str, str]:
        """For each exported alias, the name in the program of what it stands for."""
        found = {}
        for position, item in enumerate(self.items):
            for name, own in self._scope.meaning(position).names.items() if item.has_alias else ():
                if (
                    isinstance(own, Symbol)
                    and own.alias
                    and not own.static
                    and (target := self._whole(own.alias))
                ):
                    found[name] = target.name
        return found


def _says(item: Item, keyword: str) -> bool:
    return any(token.value == keyword for token in item.outline.tokens)


def _has_room_for(declared: types.CType, initialised: types.CType) -> bool:
    """An initialiser may give fewer elements than an earlier declaration says."""
    return (
        isinstance(declared, types.Array)
        and isinstance(initialised, types.Array)
        and compatible(declared.element.ir, initialised.element.ir)
        and initialised.ir.size <= declared.ir.size
    )


def _function(symbol: Symbol, span: Span, item: Item) -> Function:
    assert isinstance(symbol.type, types.Function)
    return Function(
        symbol.name,
        symbol.label,
        symbol.type.ir,
        span,
        item.span((0, len(item.tokens) - 1)),
        not symbol.static,
        attributes=symbol.attributes,
        in_system_header=item.system,
    )
