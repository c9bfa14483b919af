"""Feeds one item's tokens to pycparser, tracks which names are types, and words its errors."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from pycparser.c_parser import CParser

from boundwise.frontend import limits
from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.preprocess import tokens as lexical
from boundwise.frontend.preprocess.tokens import Token
from boundwise.frontend.syntax.keywords import (
    ATTRIBUTE,
    PUNCTUATORS,
    QUALIFIERS,
    SPECIFIERS,
    STORAGE_CLASSES,
    Keyword,
)
from boundwise.frontend.syntax.outline import CLOSING, OPENING

END = "END"

# A number's own type is worked out with its value.
_TYPES = {
    lexical.NUMBER: "INT_CONST_DEC",
    lexical.CHARACTER: "CHAR_CONST",
    lexical.STRING: "STRING_LITERAL",
    lexical.UNROLL: "UNROLL",
}
_SPELLINGS = {name: f"'{text}'" for text, name in PUNCTUATORS.items()} | {"ID": "a name", "WHILE": "'while'"}
_BEFORE_TYPE = {END, "SEMI", "LBRACE", "RBRACE", "LPAREN", "COMMA", "INLINE"} | STORAGE_CLASSES | QUALIFIERS
_REWORDED = {
    "Invalid specifier list": "a type",
    "Invalid declaration": "a declaration",
    "Invalid struct/union declaration": "a tag or '{'",
    "Expected identifier": "a name",
}


class Lexeme:
    """A token as pycparser wants it. `index` is its position in the item."""

    __slots__ = ("index", "type", "value")

    def __init__(self, type: str, value: str, index: int) -> None:
        self.type = type
        self.value = value
        self.index = index


class _Lexer:
    """Stands in for pycparser's lexer. Its tokens come ready, and are read by index."""

    filename = ""

    def __init__(self, **_: object) -> None:
        self.lexemes: list[Lexeme] = []

    def token(self) -> None:
        return None

    def feed(self, tokens: list[Token], keywords: dict[str, Keyword], is_type: Callable[[str], bool]) -> None:
        lexemes = self.lexemes
        names: dict[str, str] = {}
        depth = 0
        for index, token in enumerate(tokens):
            kind, value = token.kind, token.value
            if kind is lexical.NAME:
                if value in keywords:
                    type, value = keywords[value]
                    if type == "__EXTENSION__":
                        continue
                else:
                    type = names.get(value) or names.setdefault(value, "TYPEID" if is_type(value) else "ID")
            elif kind is lexical.PUNCTUATOR:
                type = PUNCTUATORS.get(value) or _reject_stray(value, index)
                if value in OPENING:
                    depth += 1
                    if depth > limits.BRACKET_DEPTH:
                        message = f"brackets are nested over {limits.BRACKET_DEPTH} deep; split this code"
                        raise ItemError((index, index), message)
                    if value == "[" and lexemes and lexemes[-1].type == "LBRACKET":
                        lexemes[-1].type = ATTRIBUTE
                elif value in CLOSING:
                    depth -= 1
            elif kind is lexical.ERROR:
                raise ItemError((index, index), value)
            else:
                type = _TYPES[kind]
            lexemes.append(Lexeme(type, value, index))
        lexemes += [Lexeme(END, "", len(tokens) - 1)] * 3


def _reject_stray(text: str, index: int) -> NoReturn:
    if text in "'\"":
        raise ItemError((index, index), f"this literal needs a closing {text} on its line")
    shown = f"'{text}'" if text.isprintable() else f"U+{ord(text[0]):04X}"
    raise ItemError((index, index), f"the character {shown} has no meaning here; remove it")


class Cursor(CParser):  # type: ignore[misc]
    """`is_type` knows the typedef names of file scope."""

    def __init__(
        self, tokens: list[Token], keywords: dict[str, Keyword], is_type: Callable[[str], bool]
    ) -> None:
        super().__init__(lexer=_Lexer, dialect="c23")
        self.clex.feed(tokens, keywords, is_type)
        self.source = tokens
        self.is_c23 = "constexpr" in keywords
        self.lexemes: list[Lexeme] = self.clex.lexemes
        self.at = 0
        self.addressed: set[str] = set()
        self._is_outer_type = is_type
        self._scopes: list[dict[str, bool]] = [{}]
        self._uses: dict[str, list[Lexeme]] = {}

    def _peek(self, k: int = 1) -> Lexeme:
        return self.lexemes[self.at + k - 1]

    def _peek_type(self, k: int = 1) -> str:
        return self.lexemes[self.at + k - 1].type

    def _advance(self) -> Lexeme:
        lexeme = self.lexemes[self.at]
        if lexeme.type is END:
            self.expected("more")
        self.at += 1
        return lexeme

    def _accept(self, token_type: str) -> Lexeme | None:
        lexeme = self.lexemes[self.at]
        if lexeme.type != token_type:
            return None
        self.at += 1
        return lexeme

    def _expect(self, token_type: str) -> Lexeme:
        return self._accept(token_type) or self.expected(_SPELLINGS.get(token_type, "something else"))

    def _mark(self) -> int:
        return self.at

    def _reset(self, mark: int) -> None:
        self.at = mark

    def _tok_coord(self, tok: Lexeme) -> Range:
        return tok.index, tok.index

    def _starts_declaration(self, tok: Lexeme | None = None) -> bool:
        return (tok or self.lexemes[self.at]).type in SPECIFIERS

    def since(self, mark: int) -> Range:
        """The range of all that was read since `mark`."""
        return self.lexemes[mark].index, self.lexemes[max(mark, self.at - 1)].index

    def name(self) -> str:
        """Reads a name in a position where it cannot be a type."""
        return (self._accept("TYPEID") or self._expect("ID")).value

    def skip_group(self) -> None:
        depth = 0
        while True:
            value = self._advance().value
            depth += (value in OPENING) - (value in CLOSING)
            if depth <= 0:
                return

    def expected(self, what: str) -> NoReturn:
        here, before = self.lexemes[self.at], self.lexemes[self.at - 1]
        unknown = None
        if before.type == "ID" and (here.type in ("ID", "TIMES") or here.type in SPECIFIERS):
            unknown = before if self.lexemes[self.at - 2].type in _BEFORE_TYPE else None
        elif here.type == "ID" and what in ("a type", "a declaration"):
            unknown = here
        if unknown is not None:
            message = f"'{unknown.value}' is not a known type; declare it, or include its header"
            raise ItemError(self._tok_coord(unknown), message)
        if self.at and (here.type is END or what == "';'"):
            raise ItemError(self._tok_coord(before), f"expected {what} after '{before.value[:40]}'")
        raise ItemError(self._tok_coord(here), f"expected {what} before '{here.value[:40]}'")

    def _parse_error(self, msg: str, coord: Any) -> NoReturn:
        if msg in _REWORDED:
            self.expected(_REWORDED[msg])
        where = coord if isinstance(coord, tuple) else self._tok_coord(self._peek())
        raise ItemError(where, msg[0].lower() + msg[1:])

    def _push_scope(self) -> None:
        self._scopes.append({})

    def _pop_scope(self) -> None:
        for name in self._scopes.pop():
            self._reclassify(name)

    def _add_typedef_name(self, name: str, coord: object) -> None:
        self._scopes[-1][name] = True
        self._reclassify(name)

    def _add_identifier(self, name: str, coord: object) -> None:
        if self._is_type_in_scope(name):
            self._scopes[-1][name] = False
            self._reclassify(name)

    def _is_type_in_scope(self, name: str) -> bool:
        for scope in reversed(self._scopes):
            if name in scope:
                return scope[name]
        return self._is_outer_type(name)

    def _reclassify(self, name: str) -> None:
        """Names rarely change between type and object, so all their uses are relabelled when they do."""
        if not self._uses:
            for lexeme in self.lexemes:
                if lexeme.type in ("ID", "TYPEID"):
                    self._uses.setdefault(lexeme.value, []).append(lexeme)
        type = "TYPEID" if self._is_type_in_scope(name) else "ID"
        for lexeme in self._uses.get(name, ()):
            lexeme.type = type
