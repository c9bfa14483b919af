"""Source text addressed by line and column, and the way lines move between two versions of it."""

from __future__ import annotations

from bisect import bisect_right
from difflib import SequenceMatcher
from functools import cached_property

from boundwise.source.files import LINE_END, split_lines
from boundwise.source.span import Span

LARGEST_COMPARED_CHANGE = 5000
CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Text:
    """Immutable. Lines and columns count from 1, columns in characters, as in a `Span`."""

    def __init__(self, content: str) -> None:
        self.content = content

    @cached_property
    def lines(self) -> list[str]:
        return split_lines(self.content)

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *(end.end() for end in LINE_END.finditer(self.content))]

    @property
    def newline(self) -> str:
        end = LINE_END.search(self.content)
        return end.group() if end else "\n"

    def line(self, number: int) -> str:
        return self.lines[number - 1] if 1 <= number <= len(self.lines) else ""

    def offset(self, line: int, column: int) -> int:
        if line > len(self._starts):
            return len(self.content)
        return self._starts[line - 1] + min(column - 1, len(self.line(line)))

    def line_end(self, line: int) -> int:
        return self.offset(line, len(self.line(line)) + 1)

    def offsets(self, span: Span) -> tuple[int, int]:
        return self.offset(span.line, span.column), self.offset(span.end_line, span.end_column)

    def location(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self._starts, offset)
        return line, offset - self._starts[line - 1] + 1

    def indentation(self, line: int) -> str:
        content = self.line(line)
        return content[: len(content) - len(content.lstrip(" \t"))]

    def units(self, line: int, column: int, encoding: str) -> int:
        """How many code units of the encoding stand before the column."""
        before = self.line(line)[: column - 1]
        if before.isascii():
            return len(before)
        codec, width = CODECS[encoding]
        return len(before.encode(codec, "surrogatepass")) // width

    def column(self, line: int, units: int, encoding: str) -> int:
        """The column of the character that holds this code unit."""
        content = self.line(line)
        if content.isascii():
            return min(units, len(content)) + 1
        columns = range(1, len(content) + 2)
        return bisect_right(columns, units, key=lambda column: self.units(line, column, encoding))


class LineMap:
    """Finds the lines of an old text, where they are unchanged, in a new one."""

    def __init__(self, old: Text, new: Text) -> None:
        self._runs = _common_runs(old.lines, new.lines)

    def follow(self, span: Span) -> Span | None:
        """Where the span is now, or None if one of its lines was edited."""
        for start, end, shift in self._runs:
            if start < span.line and span.end_line <= end:
                return span._replace(line=span.line + shift, end_line=span.end_line + shift)
        return None


def _common_runs(old: list[str], new: list[str]) -> list[tuple[int, int, int]]:
    """Each run `old[start:end]` that is also in `new`, as (start, end, how far it moved)."""
    shortest = min(len(old), len(new))
    head = next((n for n in range(shortest) if old[n] != new[n]), shortest)
    tail = next((n for n in range(shortest - head) if old[-1 - n] != new[-1 - n]), shortest - head)
    runs = [(0, head, 0), (len(old) - tail, len(old), len(new) - len(old))]
    old_middle, new_middle = old[head : len(old) - tail], new[head : len(new) - tail]
    if max(len(old_middle), len(new_middle)) <= LARGEST_COMPARED_CHANGE:
        blocks = SequenceMatcher(None, old_middle, new_middle).get_matching_blocks()
        runs += [(head + start, head + start + size, moved - start) for start, moved, size in blocks]
    return runs
