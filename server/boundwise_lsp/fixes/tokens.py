"""The tokens of C source as it was typed, before preprocessing."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

Words = tuple[str, ...]

_COMMENT = r"/\*[\s\S]*?(?:\*/|\Z)|//(?:\\(?:\r\n|[\s\S])|[^\r\n])*"
_QUOTED = r"""(?:u8|[uUL])?(?:"(?:\\(?:\r\n|[\s\S])|[^"\\\r\n])*"|'(?:\\[\s\S]|[^'\\\r\n])*')"""
_SPLICE = r"\\(?:\r\n|\r|\n)"
_STRAY_ESCAPE = r"""\\[\\"']"""
_TOKEN = re.compile(
    rf"""(?P<comment>{_COMMENT}) | (?P<splice>{_SPLICE})
    | \#(?:{_COMMENT}|{_QUOTED}|{_SPLICE}|{_STRAY_ESCAPE}|[^\r\n])*
    | {_STRAY_ESCAPE} | {_QUOTED} | \.?\d(?:[eEpP][-+]|'\w|[\w.])* | [\w$]+
    | <<= | >>= | \.\.\. | -> | \+\+ | -- | << | >> | && | \|\| | [-+*/%&|^<>=!]= | [^\s\ufeff]""",
    re.VERBOSE,
)
CLOSERS = {"(": ")", "[": "]", "{": "}"}
TYPE_KEYWORDS = frozenset(
    {"void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "_Bool", "struct"}
    | {"union", "enum", "const", "volatile", "static", "extern", "register", "auto", "typedef", "typeof"}
)


class Token(NamedTuple):
    """A whole preprocessor directive is one token."""

    text: str
    start: int
    end: int

    @property
    def is_directive(self) -> bool:
        return self.text.startswith("#")


def scan(content: str) -> tuple[list[Token], list[Token]]:
    """The tokens and, apart from them, the comments."""
    tokens: list[Token] = []
    comments: list[Token] = []
    for match in _TOKEN.finditer(content):
        if match.lastgroup != "splice":
            (comments if match.lastgroup else tokens).append(Token(match.group(), *match.span()))
    return tokens, comments


@lru_cache(maxsize=4096)
def words(content: str) -> Words:
    return tuple(match.group() for match in _TOKEN.finditer(content) if not match.lastgroup)


def is_name(word: str) -> bool:
    return word.replace("$", "_").isidentifier()


def names(expression: Words) -> set[str]:
    """The identifiers, but for those that name a field."""
    pairs = zip(("", *expression), expression, strict=False)
    return {word for before, word in pairs if is_name(word) and before not in (".", "->")}


def occurs(part: Words, whole: Words) -> bool:
    return (
        bool(part) and part[0] in whole and any(whole[n : n + len(part)] == part for n in range(len(whole)))
    )


def partners(tokens: Sequence[Token]) -> dict[int, int]:
    """For the index of each bracket that is paired, that of its partner."""
    paired: dict[int, int] = {}
    waiting: list[int] = []
    for index, token in enumerate(tokens):
        if token.text in CLOSERS:
            waiting.append(index)
        elif waiting and token.text == CLOSERS[tokens[waiting[-1]].text]:
            opener = waiting.pop()
            paired[opener], paired[index] = index, opener
    return paired
