"""Ranges of source text, and the problems that point at them."""

from typing import NamedTuple


class Span(NamedTuple):
    """Lines and columns count from 1, columns in characters; the end is exclusive."""

    file: str
    line: int
    column: int
    end_line: int
    end_column: int

    def contains(self, line: int, column: int) -> bool:
        return (self.line, self.column) <= (line, column) < (self.end_line, self.end_column)


class Problem(NamedTuple):
    """A preprocessor, syntax or type error."""

    span: Span
    message: str
