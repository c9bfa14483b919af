"""What lowering makes of one definition, free of positions until it is placed in a program."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from boundwise.frontend.digests import Digester
from boundwise.frontend.errors import ItemError, Range, explain
from boundwise.frontend.file_scope import Sightings, View
from boundwise.frontend.lower import functions, objects, values
from boundwise.frontend.lower.context import Context, Static
from boundwise.frontend.lower.entities import Symbol
from boundwise.frontend.lower.types import Array, Function, Void
from boundwise.frontend.preprocess.tokens import Piece
from boundwise.frontend.syntax.items import Item
from boundwise.ir.program import Code, Global, Initial
from boundwise.ir.types import FunctionType
from boundwise.source.span import Span

_NOWHERE = Span("", 1, 1, 1, 1)


class Sites:
    """The ranges of a function's sites, which follow their pieces of text as those move."""

    def __init__(self, extents: list[tuple[Piece, int, Piece, int]]) -> None:
        self._relative = [
            (first, *first.locate(start), last, *last.locate(end)) for first, start, last, end in extents
        ]
        self._pieces = list(dict.fromkeys(piece for first, _, last, _ in extents for piece in (first, last)))
        self._lines: list[int] = []
        self._spans: list[Span] = []

    def spans(self) -> list[Span]:
        lines = [piece.line for piece in self._pieces]
        if lines != self._lines:
            make = tuple.__new__  # Twice as fast as calling the class.
            self._lines = lines
            self._spans = [
                make(Span, (first.file, first.line + row, column, last.line + end_row, end_column))
                for first, row, column, last, end_row, end_column in self._relative
            ]
        return self._spans


@dataclass(eq=False, slots=True)
class Lowered:
    """`objects` have no span yet, but the range of their name. `externs` are as the item knows them."""

    sightings: Sightings
    error: ItemError | None = None
    type: FunctionType | None = None
    code: Code | None = None
    sites: Sites | None = None
    objects: list[tuple[Global, Range]] = field(default_factory=list)
    externs: dict[str, Symbol] = field(default_factory=dict)
    references: list[str] = field(default_factory=list)

    def add_object(
        self, digester: Digester, symbol: Symbol, initial: list[Initial] | None, text: bytes | None
    ) -> None:
        made, references = make_global(digester, symbol, initial, text)
        self.objects.append((made, symbol.where))
        self.references += references

    def take_from(self, cx: Context, digester: Digester) -> None:
        """Adds those of the context's statics that are the user's variables, or are referred to."""
        self.externs = cx.externs
        waiting: dict[str, Static] = dict(cx.statics)
        wanted = [name for name, static in waiting.items() if static.symbol.label.isidentifier()]
        wanted += self.references
        for name in wanted:
            if name in waiting:
                known = len(self.references)
                self.add_object(digester, *waiting.pop(name))
                wanted += self.references[known:]


def make_global(
    digester: Digester, symbol: Symbol, initial: list[Initial] | None, text: bytes | None = None
) -> tuple[Global, list[str]]:
    """The object, and the names that its initial value refers to."""
    type = symbol.type
    initial = None if symbol.keeps_memory else initial
    head = symbol.name, symbol.label, type.ir, max(symbol.align, type.align)
    flags = not symbol.static, type.const or text is not None
    digest, references = digester.digest(head, flags, initial, text)
    return Global(*head, _NOWHERE, *flags, initial, digest, text), references


def lower_function(item: Item, view: View, symbol: Symbol, digester: Digester) -> Lowered:
    cx = Context(view, symbol.name)
    try:
        parsed = view.parse(with_body=True)
        cx.addressed = parsed.addressed
        type, parameters, body = functions.function(cx, parsed.nodes[0], symbol)
        extents = [item.extent(where) for where in cx.sites]
        texts = [
            "" if site in cx.unspelled else item.text(where, extents[site])
            for where, site in cx.sites.items()
        ]
        digest, references = digester.digest(type.ir, parameters, body, texts)
        code = Code(parameters, body, texts, digest)
        result = Lowered(view.sightings, None, type.ir, code, Sites(extents), references=references)
        result.take_from(cx, digester)
    except Exception as error:
        return Lowered(view.sightings, explain(error, item.name_range))
    return result


def lower_object(view: View, symbol: Symbol, digester: Digester) -> Lowered:
    """An object whose initialiser is broken gets unknown contents."""
    cx = Context(view, symbol.name)
    result = Lowered(view.sightings)
    if isinstance(symbol.type, Array) and symbol.type.unsized:
        symbol = replace(symbol, type=Array(symbol.type.element, 1))
    try:
        if isinstance(symbol.type, (Void, Function)):
            raise ItemError(symbol.where, f"'{symbol.label}' cannot have the type '{symbol.type}'")
        values.require_complete(cx, symbol.type, symbol.where)
        type, initial = objects.initialize_static(cx, symbol.type, symbol.initializer)
        result.add_object(digester, replace(symbol, type=type), initial, None)
        result.take_from(cx, digester)
    except Exception as error:
        result = Lowered(view.sightings, explain(error, symbol.where))
        result.add_object(digester, symbol, None, None)
    return result
