"""A top-level item, and the source ranges and spellings of the constructs in it."""

from __future__ import annotations

from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.preprocess.tokens import FILLER, PackedBrace, Piece, Token, spell
from boundwise.frontend.syntax.keywords import Keyword
from boundwise.frontend.syntax.outline import Outline
from boundwise.source.files import readable
from boundwise.source.span import Problem, Span

_LONGEST_TEXT = 200
_ALIAS_WORDS = frozenset({"alias", "__alias__", "weakref", "__weakref__"})

Extent = tuple[Piece, int, Piece, int]
"""Where a construct starts and ends, as offsets into pieces."""


class Item:
    """One declaration, or one function definition, whose body starts at index `body`.

    `key` identifies what the item declares: its tokens, but for a function's body.
    `damage` is a fault that shows in the layout alone, such as a missing brace.
    """

    __slots__ = ("body", "damage", "has_alias", "key", "outline", "system", "tokens")

    def __init__(
        self,
        tokens: list[Token],
        body: int | None,
        system: bool,
        keywords: dict[str, Keyword],
        damage: ItemError | None,
    ) -> None:
        self.tokens = tokens
        self.body = body
        self.system = system
        self.damage = damage
        head = tokens if body is None else tokens[:body]
        self.outline = Outline(head, keywords)
        values = [token.pack if isinstance(token, PackedBrace) else token.value for token in head]
        self.has_alias = not _ALIAS_WORDS.isdisjoint(values)
        self.key = hash((system, body is None and damage is None, *values))

    @property
    def name_range(self) -> Range:
        return self.outline.name_index, self.outline.name_index

    def extent(self, where: Range) -> Extent:
        first, last = self.tokens[where[0]], self.tokens[where[1]]
        if first.call is not last.call:
            first, last = first.call or first, last.call or last
        elif first.call is not None and first is not last:
            first, last = self._outermost(where, first.call)
        if first.piece.file != last.piece.file or (first.piece is last.piece and last.end < first.start):
            last = first
        return first.piece, first.start, last.piece, last.end

    def _outermost(self, where: Range, call: Token) -> tuple[Token, Token]:
        """Within one macro call tokens come in any order, so all of them count."""
        first = last = self.tokens[where[0]]
        for index in range(where[0], where[1] + 1):
            token = self.tokens[index]
            if token.start == call.start or token.piece is not call.piece:
                return call, call
            if token.start < first.start:
                first = token
            if token.end > last.end:
                last = token
        return first, last

    def span(self, where: Range) -> Span:
        return span_of(self.extent(where))

    def problem(self, error: ItemError) -> Problem:
        return Problem(self.span(error.where), readable(error.message))

    def text(self, where: Range, extent: Extent) -> str:
        """As the user wrote it, unless it is only a part of what a macro call expands to."""
        piece, start, last_piece, end = extent
        tokens = self.tokens
        first, last = where
        if first == last and tokens[first].call is None:
            return readable(tokens[first].value[:_LONGEST_TEXT])
        written = piece is last_piece and end - start < 16 * _LONGEST_TEXT
        for neighbour in (first - 1, last + 1):
            if written and 0 <= neighbour < len(tokens):
                token = tokens[neighbour]
                written = not (token.piece is piece and start <= token.start and token.end <= end)
        if written:
            text = " ".join(FILLER.sub("", piece.text[start:end]).split())
        else:
            text = spell(tokens[first : min(last + 1, first + _LONGEST_TEXT)])
        return readable(text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 3] + "...")


def span_of(extent: Extent) -> Span:
    piece, start, last_piece, end = extent
    row, column = piece.locate(start)
    end_row, end_column = last_piece.locate(end)
    return Span(piece.file, piece.line + row, column, last_piece.line + end_row, end_column)
