"""Cuts a file into directives and the text between them, keeping the pieces that an edit left alone."""

from __future__ import annotations

import re
from collections.abc import Hashable

from boundwise.frontend import limits
from boundwise.frontend.preprocess.tokens import HIDDEN_LINE_END, OPEN_COMMENT, PADDING, SPLICE, Piece
from boundwise.source.files import RAW_BYTES, Files, SourceError, readable

TEXT = "(text)"
OPENERS = frozenset({"if", "ifdef", "ifndef"})
ALTERNATIVES = frozenset({"elif", "elifdef", "elifndef", "else"})

_COMMENT_OR_LITERAL = re.compile(
    r"""/(?:\0\r)*+(?:\*(?:[^*]++|\*(?!(?:\0\r)*+/))*+(\*(?:\0\r)*+/)?|/[^\n]*+)
      | \\(?:\0.)*+[\\"']
      | "(?:[^"\\\n]++|\\(?:\0.)*+.)*+"
      | '(?:(?<![0-9a-fA-F]')|(?<=u8')|(?<=case'))(?:[^'\\\n]++|\\(?:\0.)*+.)*+'""",
    re.VERBOSE,
)
_LITERAL_OR_RAW = re.compile(f"(?P<literal>{_COMMENT_OR_LITERAL.pattern})|{RAW_BYTES.pattern}", re.VERBOSE)
_SPLICE = re.compile(r"\\[ \t]*\n")
_TRIGRAPH = re.compile(r"\?\?(?:(/(?=[ \t]*[\r\n]))|([=(/)'<!>-]))")
_TRIGRAPH_MEANINGS = dict(zip("=(/)'<!>-", "#[\\]^{|}~", strict=True))
# A brace in the first column usually ends a function: cutting there keeps an edit to one piece.
_BOUNDARY = re.compile(r"\n(?:[ \t\f\v\r\0]*+(?:#|%:)[ \t\f\v\r\0]*+((?:\w++|\0\r)*+)|\})[^\n]*+")


class Scan:
    """A file as pieces. `kinds` holds each one's directive name, or `TEXT`.

    `branches` leads from each `#if`, `#elif` or `#else` to the directive that ends its branch.
    """

    __slots__ = ("branches", "kinds", "pieces", "stamp", "text")

    def __init__(self, path: str, text: str, previous: Scan | None = None) -> None:
        self.text = text
        self.stamp: Hashable = None
        self.pieces: list[Piece] = []
        self.kinds: list[str] = []
        self.branches: dict[int, int] = {}
        reusable: dict[str, list[Piece]] = {}
        for piece in reversed(previous.pieces if previous else ()):
            reusable.setdefault(piece.text, []).append(piece)
        line = 1
        for kind, part in _cut(_blank_comments(text)):
            if kind != TEXT or not part.isspace():
                same = reusable.get(part) if reusable else None
                piece = same.pop() if same else Piece(path, line, part)
                piece.line = line
                self.pieces.append(piece)
                self.kinds.append(kind)
            line += part.count("\n") + part.count(HIDDEN_LINE_END)
        self._pair_conditionals()

    def _pair_conditionals(self) -> None:
        open_branches: list[int] = []
        for index, kind in enumerate(self.kinds):
            if kind in OPENERS:
                open_branches.append(index)
            elif open_branches and (kind == "endif" or kind in ALTERNATIVES):
                self.branches[open_branches.pop()] = index
                if kind != "endif":
                    open_branches.append(index)


def _replace_trigraphs(text: str) -> str:
    """One that splices two lines needs no padding, as no column follows it."""
    return _TRIGRAPH.sub(lambda found: "\\" if found[1] else _TRIGRAPH_MEANINGS[found[2]] + PADDING, text)


def _blank_comments(text: str) -> str:
    """Every character keeps its line and column. Only literals keep their raw bytes."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = _COMMENT_OR_LITERAL.sub(_blank, _SPLICE.sub(SPLICE, text.removesuffix("\x1a")))
    if text.isascii() or not RAW_BYTES.search(text):
        return text
    return _LITERAL_OR_RAW.sub(lambda found: found["literal"] or readable(found[0]), text)


def _blank(found: re.Match[str]) -> str:
    text = found[0]
    if text[0] != "/":
        return text
    lines = text.replace("\n", HIDDEN_LINE_END).split(HIDDEN_LINE_END)
    blanks = HIDDEN_LINE_END.join([" " * len(line) for line in lines])
    if found[1] is None and text[1:].lstrip(SPLICE).startswith("*"):
        return OPEN_COMMENT + blanks[1:]
    return blanks


def _cut(text: str) -> list[tuple[str, str]]:
    parts: list[tuple[str, str]] = []
    done = 0
    # The extra line end lets the first line match, and makes a match start where its line does in `text`.
    for found in _BOUNDARY.finditer("\n" + text):
        start, end = found.span()
        directive = found[1]
        if directive is None:
            parts.append((TEXT, text[done:end]))
        else:
            if start > done:
                parts.append((TEXT, text[done:start]))
            parts.append((directive.replace(SPLICE, ""), text[start:end]))
        done = end
    if done < len(text):
        parts.append((TEXT, text[done:]))
    return parts


class Scanner:
    """The scan of each file. Between two calls of `refresh`, files are taken not to change."""

    def __init__(self, files: Files) -> None:
        self.files = files
        self._scans: dict[tuple[str, bool], Scan] = {}
        self._stamps: dict[str, Hashable] = {}

    def refresh(self) -> None:
        self._stamps.clear()

    def exists(self, path: str) -> bool:
        if path not in self._stamps:
            self._stamps[path] = self.files.stamp(path)
        return self._stamps[path] is not None

    def scan(self, path: str, trigraphs: bool) -> Scan:
        """The same object as long as the text is the same. Raises `SourceError`."""
        known = self._scans.get((path, trigraphs))
        if self.exists(path) and known is not None and known.stamp == self._stamps[path]:
            return known
        text = self.files.read_raw(path)
        if max(text.count("\n"), text.count("\r")) > limits.LINES_PER_FILE:
            raise SourceError(f"'{path}' has over {limits.LINES_PER_FILE:,} lines; split it")
        text = _replace_trigraphs(text) if trigraphs else text
        if known is None or known.text != text:
            known = self._scans[path, trigraphs] = Scan(path, text, known)
        known.stamp = self._stamps[path]
        return known
