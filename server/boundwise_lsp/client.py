"""What the connected editor can do, and positions in its encoding."""

from __future__ import annotations

from typing import Any

from lsprotocol import types as lsp

from boundwise.source.span import Span
from boundwise_lsp.text import Text


class Client:
    def __init__(self, capabilities: lsp.ClientCapabilities | None = None, encoding: str = "utf-16") -> None:
        self._capabilities, self._encoding = capabilities, encoding

    def can(self, path: str) -> Any:
        """The capability at a dotted path, or None."""
        found: Any = self._capabilities
        for name in path.split("."):
            found = getattr(found, name, None)
        return found

    @property
    def markdown(self) -> bool:
        formats = self.can("text_document.hover.content_format")
        return bool(formats) and formats[0] == lsp.MarkupKind.Markdown

    def position(self, text: Text, line: int, column: int) -> lsp.Position:
        return lsp.Position(max(line - 1, 0), text.units(line, max(column, 1), self._encoding))

    def range(self, text: Text, span: Span) -> lsp.Range:
        start = self.position(text, span.line, span.column)
        return lsp.Range(start, self.position(text, span.end_line, span.end_column))

    def location(self, text: Text, position: lsp.Position) -> tuple[int, int]:
        line = position.line + 1
        return line, text.column(line, position.character, self._encoding)

    def changed(self, text: Text, change: lsp.TextDocumentContentChangeEvent) -> Text:
        if not isinstance(change, lsp.TextDocumentContentChangePartial):
            return Text(change.text)
        start, end = (text.offset(*self.location(text, at)) for at in (change.range.start, change.range.end))
        return Text(text.content[:start] + change.text + text.content[end:])
