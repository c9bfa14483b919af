"""A file's statements, indentation and includes: all that an edit must know of its layout."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from boundwise.source.span import Span
from boundwise_lsp.fixes.tokens import CLOSERS, TYPE_KEYWORDS, Words, is_name, partners, scan
from boundwise_lsp.text import Text

_DIRECTIVE = re.compile(r"#\s*(\w*)\s*(\S*)")
_STATEMENT_KEYWORDS = frozenset({"return", "goto", "do", "else", "case", "sizeof"})


class Insertion(NamedTuple):
    """At one offset, insertions are made in the order of their ranks."""

    offset: int
    rank: int
    text: str


class Source:
    """Tokens are named by their index. Methods answer None where the layout is not certain."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.tokens, self.comments = scan(text.content)
        self.partners = partners(self.tokens)
        self._starts = [token.start for token in self.tokens]

    def word(self, index: int) -> str:
        return self.tokens[index].text if 0 <= index < len(self.tokens) else ""

    def words(self, first: int, last: int) -> Words:
        return tuple(token.text for token in self.tokens[first : last + 1])

    def directive(self, index: int) -> tuple[str, str]:
        """Its name and first argument, both empty for any other token."""
        match = _DIRECTIVE.match(self.word(index))
        return (match[1], match[2]) if match else ("", "")

    def line(self, index: int) -> int:
        return self.text.location(self.tokens[index].start)[0]

    def starts_line(self, index: int) -> bool:
        line, column = self.text.location(self.tokens[index].start)
        return not self.text.line(line)[: column - 1].strip() and not self.text.line(line - 1).endswith("\\")

    def line_end(self, index: int) -> int | None:
        """The end of the token's line, if nothing but comments that end there follows it."""
        end = self.text.line_end(self.text.location(self.tokens[index].end)[0])
        followed = index + 1 < len(self.tokens) and self.tokens[index + 1].start < end
        return None if followed or self.continues_past(end) else end

    def continues_past(self, line_end: int) -> bool:
        """Whether a splice or a comment joins this line to the next."""
        spliced = self.text.content[line_end - 1 : line_end] == "\\"
        return spliced or any(comment.start < line_end < comment.end for comment in self.comments)

    def bounds(self, span: Span) -> tuple[int, int] | None:
        """The first and last token of a span that is made of whole tokens."""
        start, end = self.text.offsets(span)
        first, last = bisect_left(self._starts, start), bisect_left(self._starts, end) - 1
        whole = first <= last and self.tokens[first].start == start and self.tokens[last].end == end
        return (first, last) if whole else None

    def has_directive(self, first: int, last: int) -> bool:
        return any(token.is_directive for token in self.tokens[first : last + 1])

    def outer(self, first: int, last: int) -> list[int]:
        """The tokens of a range that are in none of its brackets, each opening bracket included."""
        found, index = [], first
        while index <= last:
            found.append(index)
            index = max(index, self.partners.get(index, index)) + 1
        return found

    def enclosing(self, index: int) -> int | None:
        """The nearest bracket that is open at the token."""
        index -= 1
        while index >= 0 and self.word(index) not in CLOSERS:
            index = min(index, self.partners.get(index, index)) - 1
        return index if index >= 0 else None

    def statement_end(self, first: int) -> int | None:
        """The last token of the statement that starts here."""
        word, header_end = self.word(first), self.partners.get(first + 1)
        if word == "{":
            return self.partners.get(first)
        if word == "do":
            body_end = self.statement_end(first + 1)
            return None if body_end is None else self._semicolon(body_end + 1)
        if word in ("if", "for", "while", "switch") and header_end is not None:
            end = self.statement_end(header_end + 1)
            has_else = word == "if" and end is not None and self.word(end + 1) == "else"
            return self.statement_end(end + 2) if has_else and end is not None else end
        if word == "case" or self.word(first + 1) == ":":
            return None
        if is_name(word) and word != "return" and header_end is not None and self.word(first + 1) == "(":
            after = self.word(header_end + 1)
            if after in ("{", "*", "(", "++", "--") or is_name(after):
                return None  # A macro, which may be a loop's header or a whole statement.
        return self._semicolon(first)

    def _semicolon(self, index: int) -> int | None:
        while self.word(index) not in (";", "}", ")", ""):
            index = max(index, self.partners.get(index, index)) + 1
        return index if self.word(index) == ";" else None

    def is_declaration(self, first: int) -> bool:
        word, following = self.word(first), self.word(first + 1)
        named_type = is_name(word) and word not in _STATEMENT_KEYWORDS
        return word in TYPE_KEYWORDS or (named_type and (is_name(following) or following == "*"))

    @cached_property
    def indent_unit(self) -> str:
        """The commonest step by which a line is indented further than the one before."""
        indents = [self.text.indentation(n) for n, line in enumerate(self.text.lines, 1) if line.strip()]
        steps = Counter(new[len(old) :] for old, new in pairwise(indents) if new.startswith(old))
        return next((step for step, _ in steps.most_common() if step not in ("", " ")), "    ")

    def include(self, header: str, user: int) -> Insertion | None:
        """Makes a standard header visible at the top-level token `user`, unless it already is."""
        directives = self._directives_in_force(user)
        includes = [index for index, name, _ in directives if name == "include"]
        if any(name == "include" and argument == f"<{header}>" for _, name, argument in directives):
            return None
        line, newline = f"#include <{header}>", self.text.newline
        code = next(index for index, token in enumerate(self.tokens) if not token.is_directive)
        system = [index for index in includes if "<" in self.word(index)]
        # Feature macros such as _GNU_SOURCE must come before every system header.
        anchors = system or includes or [index for index, _, _ in directives if index < code]
        if anchors:
            return Insertion(self.tokens[anchors[-1]].end, 0, newline + line)
        opening = self.comments[0] if self.comments and self.comments[0].end < self.tokens[0].start else None
        if opening and not self.text.line(self.text.location(opening.end)[0] + 1).strip():
            return Insertion(opening.end, 0, newline + line)
        return Insertion(int(self.text.content.startswith("\ufeff")), 0, line + newline)

    def defines(self, macro: str, user: int, by_flag: bool) -> bool:
        """Whether the macro is defined at the top-level token `user`, as far as this file tells."""
        directives = self._directives_in_force(user)
        said = [name for _, name, argument in directives if argument == macro and name in ("define", "undef")]
        return said[-1] == "define" if said else by_flag

    def _directives_in_force(self, user: int) -> list[tuple[int, str, str]]:
        """(token, name, argument) of each directive above the token that is read whenever the token is."""
        groups: list[list[tuple[int, str, str]]] = [[]]
        for index in self.outer(0, user):
            name, argument = self.directive(index)
            if name.startswith("if"):
                groups.append([])
            elif name.startswith(("el", "endif")) and len(groups) > 1:
                groups[-1:] = [] if name == "endif" else [[]]
            if name:
                groups[-1].append((index, name, argument))
        return [directive for group in groups for directive in group]
