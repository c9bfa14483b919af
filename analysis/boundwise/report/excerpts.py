"""The source text that a report points at."""

import unicodedata
from collections.abc import Callable

from boundwise.source.files import SourceError, split_lines
from boundwise.source.span import Span

_TAB = 4
_WIDTH = 140
_LEAD = 40


class Sources:
    """The lines of files, each read once. A file that cannot be read has none."""

    def __init__(self, read: Callable[[str], str]) -> None:
        self._read = read
        self._lines: dict[str, list[str]] = {}

    def lines(self, path: str) -> list[str]:
        if path not in self._lines:
            try:
                self._lines[path] = split_lines(self._read(path))
            except SourceError:
                self._lines[path] = []
        return self._lines[path]

    def line(self, span: Span) -> str:
        """The whole line on which the span starts."""
        lines = self.lines(span.file)
        return lines[span.line - 1] if 0 < span.line <= len(lines) else ""

    def text(self, span: Span) -> str:
        lines = self.lines(span.file)[max(span.line - 1, 0) : span.end_line]
        if not lines:
            return ""
        lines[-1] = lines[-1][: span.end_column - 1]
        lines[0] = lines[0][span.column - 1 :]
        return "\n".join(lines)


def printable(text: str) -> str:
    """Control characters would drive the terminal, and direction marks would reorder the line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def underlined(line: str, span: Span) -> tuple[str, str]:
    """The line as a terminal should show it, cut down if it is long, and the marks to put under the span."""
    start = min(max(span.column - 1, 0), len(line))
    end = max(span.end_column - 1, start) if span.end_line == span.line else len(line.rstrip())
    if len(line) > _WIDTH:
        first = start - _LEAD if end > _WIDTH and start > _LEAD else 0
        before, after = "..." * (first > 0), "..." * (first + _WIDTH < len(line))
        line = before + line[first : first + _WIDTH] + after
        start, end = start - first + len(before), min(end - first, _WIDTH) + len(before)
    left, right = _width(_shown(line[:start])), _width(_shown(line[:end]))
    return _shown(line).rstrip(), " " * left + "^" + "~" * (right - left - 1)


def _shown(text: str) -> str:
    return printable(text.expandtabs(_TAB))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
