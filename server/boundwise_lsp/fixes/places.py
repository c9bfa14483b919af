"""The places where assertions can stand, and the text that puts them there."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from boundwise_lsp.fixes.source import Insertion, Source


class BeforeStatement(NamedTuple):
    """Just before the statement that starts at the token `first`."""

    first: int

    def insert(self, source: Source, assertions: Sequence[str]) -> list[Insertion]:
        own_line = source.starts_line(self.first)
        gap = source.text.newline + source.text.indentation(source.line(self.first)) if own_line else " "
        # It goes after the braces and parentheses that open at the same offset.
        return [Insertion(source.tokens[self.first].start, -1, "".join(f"{one};{gap}" for one in assertions))]


class BareBody(NamedTuple):
    """Before a statement that is the whole body of an `if` or a loop, and so needs braces."""

    first: int
    last: int

    def insert(self, source: Source, assertions: Sequence[str]) -> list[Insertion]:
        header = self.first - 1
        end = source.line_end(self.last) if source.starts_line(self.first) else None
        newline = source.text.newline + source.text.indentation(source.line(_owner(source, header)))
        if end is None:
            closer = Insertion(source.tokens[self.last].end, _closing(source, self.first), " }")
        else:
            closer = Insertion(end, _closing(source, self.first), newline + "}")
        opener = Insertion(source.tokens[header].end, -2, " {")
        return [opener, *BeforeStatement(self.first).insert(source, assertions), closer]


class BlockStart(NamedTuple):
    """First in the block that the token `brace` opens."""

    brace: int

    def insert(self, source: Source, assertions: Sequence[str]) -> list[Insertion]:
        end = source.line_end(self.brace)
        if end is None:
            return [Insertion(source.tokens[self.brace].end, -2, "".join(f" {one};" for one in assertions))]
        following = self.brace + 1
        if source.word(following) == "}" or source.tokens[following].is_directive:
            indent = source.text.indentation(source.line(self.brace)) + source.indent_unit
        else:
            indent = source.text.indentation(source.line(following))
        return [Insertion(end, -2, "".join(f"{source.text.newline}{indent}{one};" for one in assertions))]


class AroundValue(NamedTuple):
    """In a comma expression with the value of the tokens `first` to `last`, so under the same guards."""

    first: int
    last: int

    def insert(self, source: Source, assertions: Sequence[str]) -> list[Insertion]:
        opener = "(" + "".join(f"{one}, " for one in assertions)
        return [
            Insertion(source.tokens[self.first].start, len(source.tokens) - self.last, opener),
            Insertion(source.tokens[self.last].end, _closing(source, self.first), ")"),
        ]


Place = BeforeStatement | BareBody | BlockStart | AroundValue


def _closing(source: Source, first: int) -> int:
    """What opened last closes first, and before anything else opens."""
    return -3 - first


def _owner(source: Source, header_end: int) -> int:
    return source.partners[header_end] - 1 if source.word(header_end) == ")" else header_end


def before_statement(source: Source, first: int) -> BeforeStatement | BareBody | None:
    block = source.enclosing(first)
    if block is None or source.word(block) != "{":
        return None
    if _stands_in_block(source, first):
        return BeforeStatement(first)
    before = first - 1
    if (source.word(before), source.word(first)) == ("else", "if"):
        return None
    if source.word(before) not in ("else", "do") and (
        source.word(before) != ")" or before not in source.partners
    ):
        return None
    last = source.statement_end(first)
    if last is None or source.is_declaration(first) or source.has_directive(first, last):
        return None
    return BareBody(first, last)


def _stands_in_block(source: Source, first: int) -> bool:
    """Whether the statement, labels and all, is nobody's bare body, whichever way each `#if` above goes."""
    index, open_groups = first - 1, 0
    while index > 0:
        directive = source.directive(index)[0]
        if directive == "pragma":
            return False  # It may belong to the statement.
        if directive == "endif" or (directive.startswith("el") and not open_groups):
            open_groups += 1
        elif directive.startswith("if") and open_groups:
            open_groups -= 1
        elif source.word(index) == ":":
            index = _label_start(source, index)
        elif not source.tokens[index].is_directive:
            if source.word(index) not in (";", "{", "}"):
                return False
            if not open_groups:
                return True
            while index > 0 and not source.tokens[index - 1].is_directive:
                index -= 1
        index -= 1
    return False


def _label_start(source: Source, colon: int) -> int:
    index = colon - 1
    while index > 0 and source.word(index) not in ("case", ";", "{", "}", ":"):
        index -= 1
    return index if source.word(index) == "case" else colon - 1


def around_operand(source: Source, first: int, last: int) -> AroundValue | None:
    """For an lvalue, which a comma would turn into a value: its last index, or else its pointer."""
    outer = source.outer(first, last)
    if source.word(first) == "*":
        return AroundValue(first + 1, last)
    if source.word(first) == "(" and source.word(first + 1) == "*":
        selects_field = all(source.word(index) not in ("[", "->") for index in outer)
        if selects_field and first in source.partners:
            return AroundValue(first + 2, source.partners[first] - 1)
    for index in reversed(outer):
        if source.word(index) == "[" and index in source.partners:
            return AroundValue(index + 1, source.partners[index] - 1)
        if source.word(index) == "->":
            return AroundValue(first, index - 1)
    return None
