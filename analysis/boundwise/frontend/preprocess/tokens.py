"""Tokens, and the pieces of text that they are cut from.

A token's position counts from the start of its piece, so it survives edits elsewhere in the file.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from itertools import islice
from typing import Final

from boundwise.frontend import limits
from boundwise.source.span import Problem, Span

NAME: Final = "name"
NUMBER: Final = "number"
STRING: Final = "string"
CHARACTER: Final = "character"
PUNCTUATOR: Final = "punctuator"
ERROR: Final = "error"
"""Stands where preprocessing failed; its value is the message."""
PACK: Final = "pack"
"""Stands for `_Pragma("pack")` until it is applied; its value is the alignment."""
UNROLL: Final = "unroll"
"""Stands for `#pragma boundwise unroll`; its value is the count."""

TOUCHING: Final = 0
SPACED: Final = 1
IN_FIRST_COLUMN: Final = 2

HIDDEN_LINE_END: Final = "\r"
"""In a piece's text, a line end inside a comment or after a backslash: it ends no directive."""
SPLICE: Final = "\0\r"
"""In a piece's text, what a backslash and its line end have become."""
PADDING: Final = "\0\0"
"""In a piece's text, what follows the character that a trigraph stands for, to keep the columns."""
FILLER: Final = re.compile(f"{SPLICE}|{PADDING}")
OPEN_COMMENT: Final = "\x01"
"""In a piece's text, the start of a comment that is never closed."""

# A quote after a stray backslash opens no literal, or each one would be followed to the end of its line.
_TOKEN = re.compile(
    r"""([ \t\n\r\f\v\ufeff]*+)(?:
        ((?:u8|[uUL])?"(?:[^"\\\n]++|\\.)*+")
      | ((?:u8|[uUL])?'(?:[^'\\\n]++|\\.)*+')
      | ((?:[^\W\d]|\$|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})
         (?:[\w$]++|[^\0-\xbf\s]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})*+)
      | (\.?\d(?:[eEpP][-+]|[\w.]|'\w)*+)
      | (\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||\#\#|%:%:|<:|:>|<%|%>|%:|[-+*/%&|^<>=!]=|\\[\\"']|.)
      | \Z)""",
    re.VERBOSE,
)
_DIGRAPHS = {"<:": "[", ":>": "]", "<%": "{", "%>": "}", "%:": "#", "%:%:": "##"}
_UNIVERSAL_NAME = re.compile(r"\\u([0-9a-fA-F]{4})|\\U000([0-9a-fA-F]{5})")
_LINE_END = re.compile("[\n\r]")


class Piece:
    """One directive, or some lines between directives, with the comments blanked out.

    `line` is where it starts in the newest text of its file; nothing else in it ever changes.
    """

    __slots__ = ("_line_starts", "_tokens", "file", "line", "text")

    def __init__(self, file: str, line: int, text: str) -> None:
        self.file = file
        self.line = line
        self.text = text
        self._tokens: list[Token] | None = None
        self._line_starts: list[int] | None = None

    def tokens(self) -> list[Token]:
        if self._tokens is None:
            most = limits.TOKENS_PER_UNIT
            # Counting first takes no memory.
            if len(self.text) > most and next(islice(_TOKEN.finditer(self.text), most, None), None):
                raise too_many_tokens(Token(NAME, "", 0, self, 0, 0))
            self._tokens = lex(self.text, self)
        return self._tokens

    def locate(self, offset: int) -> tuple[int, int]:
        """The number of line ends before `offset`, and its column."""
        starts = self._line_starts
        if starts is None:
            starts = self._line_starts = [0, *(found.end() for found in _LINE_END.finditer(self.text))]
        row = bisect_right(starts, offset) - 1
        return row, offset - starts[row] + 1


class Token:
    """A token from a macro's body has the range of that macro's call; one from an argument keeps its own.

    `call` has the range of the outermost macro call that the token came through. A `painted` name is
    never expanded again.
    """

    __slots__ = ("call", "end", "kind", "painted", "piece", "space", "start", "value")

    def __init__(
        self, kind: str, value: str, space: int, piece: Piece, start: int, end: int, call: Token | None = None
    ) -> None:
        self.kind = kind
        self.value = value
        self.space = space
        self.piece = piece
        self.start = start
        self.end = end
        self.call = call
        self.painted = False

    def replaced(self, kind: str, value: str) -> Token:
        """Another token in the same place."""
        return Token(kind, value, self.space, self.piece, self.start, self.end, self.call)

    def span(self) -> Span:
        piece = self.piece
        row, column = piece.locate(self.start)
        end_row, end_column = piece.locate(self.end)
        return Span(piece.file, piece.line + row, column, piece.line + end_row, end_column)


class PackedBrace(Token):
    """A `}` under `#pragma pack`. gcc lays a record out by the pragma that holds at its end."""

    __slots__ = ("pack",)

    def __init__(self, brace: Token, pack: int) -> None:
        super().__init__(
            brace.kind, brace.value, brace.space, brace.piece, brace.start, brace.end, brace.call
        )
        self.pack = pack


class PreprocessorError(Exception):
    def __init__(self, where: Token, message: str) -> None:
        super().__init__(message)
        self.token = where.replaced(ERROR, message)


class Refusal(Exception):
    """The unit is past a limit, and none of it is read."""

    def __init__(self, where: Token, message: str) -> None:
        super().__init__(message)
        self.problem = Problem(where.span(), message)


def too_many_tokens(where: Token) -> Refusal:
    return Refusal(where, f"this unit takes over {limits.TOKENS_PER_UNIT:,} tokens to preprocess; split it")


def weight(tokens: list[Token]) -> int:
    """How many tokens these count as against the limits: a long one counts as several."""
    total = len(tokens)
    for token in tokens:
        total += len(token.value) // limits.CHARACTERS_PER_TOKEN
    return total


def spell(tokens: list[Token]) -> str:
    """The tokens on one line, with a space wherever the source had some."""
    return "".join([" " + token.value if token.space else token.value for token in tokens]).lstrip(" ")


def lex(text: str, piece: Piece) -> list[Token]:
    if "\0" in text:
        return _lex_without_filler(text, piece)
    tokens: list[Token] = []
    end = 0
    for blank, string, character, name, number, other in _TOKEN.findall(text):
        start = end + len(blank)
        if name:
            kind, value, end = NAME, name, start + len(name)
            if "\\" in name:
                value = _UNIVERSAL_NAME.sub(_named_character, name)
        elif other:
            kind, value, end = PUNCTUATOR, _DIGRAPHS.get(other, other), start + len(other)
            if other == OPEN_COMMENT:
                kind, value = ERROR, "this comment is never closed; end it with '*/'"
        elif number:
            kind, value, end = NUMBER, number, start + len(number)
        elif string or character:
            kind, value = (STRING, string) if string else (CHARACTER, character)
            end = start + len(value)
        else:
            break
        if blank:
            space = IN_FIRST_COLUMN if blank[-1] == "\n" else SPACED
        else:
            space = TOUCHING if start else IN_FIRST_COLUMN
        tokens.append(Token(kind, value, space, piece, start, end))
    return tokens


def _named_character(name: re.Match[str]) -> str:
    """A universal name cannot stand for punctuation, a control character or half a character."""
    code = int(name[1] or name[2], 16)
    return name[0] if code < 0xA0 or 0xD800 <= code < 0xE000 else chr(code)


def _lex_without_filler(text: str, piece: Piece) -> list[Token]:
    parts = FILLER.split(text)
    cuts: list[int] = []
    for part in parts[:-1]:
        cuts.append(len(part) + (cuts[-1] if cuts else 0))
    tokens = lex("".join(parts), piece)
    for token in tokens:
        token.end += len(SPLICE) * bisect_right(cuts, token.end - 1)
        token.start += len(SPLICE) * bisect_right(cuts, token.start)
        token.end += len(PADDING) * text.startswith(PADDING, token.end)
    return tokens
