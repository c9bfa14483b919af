"""Finds the names that a top-level item declares, without parsing it.

This is what lets a header's declarations stay unread until they are used, and it gives a name to a
function whose head does not parse. It may find a name too many, but misses none in valid C.
"""

from __future__ import annotations

from boundwise.frontend.preprocess.tokens import NAME, Token
from boundwise.frontend.syntax import keywords as kinds
from boundwise.frontend.syntax.keywords import Keyword

OPENING = frozenset("([{")
CLOSING = frozenset(")]}")

_WITH_OPERAND = frozenset({kinds.ATTRIBUTE, "ASM", "_ALIGNAS", "_STATIC_ASSERT"})


def after_group(tokens: list[Token], at: int) -> int:
    """The index after the bracket that closes the one at `at`, or the end."""
    depth = 0
    for index in range(at, len(tokens)):
        value = tokens[index].value
        if value in OPENING:
            depth += 1
        elif value in CLOSING:
            depth -= 1
            if depth <= 0:
                return index + 1
    return len(tokens)


class Reader:
    """Looks at tokens by index. Past the end they are empty."""

    def __init__(self, tokens: list[Token], keywords: dict[str, Keyword]) -> None:
        self.tokens = tokens
        self.keywords = keywords

    def value(self, at: int) -> str:
        return self.tokens[at].value if 0 <= at < len(self.tokens) else ""

    def keyword(self, at: int) -> str:
        return self.keywords.get(self.value(at), ("", ""))[0]

    def is_identifier(self, at: int) -> bool:
        return 0 <= at < len(self.tokens) and self.tokens[at].kind is NAME and not self.keyword(at)

    def after_attributes(self, at: int) -> int:
        while at < len(self.tokens):
            if self.keyword(at) == kinds.ATTRIBUTE:
                at = after_group(self.tokens, at + 1)
            elif self.value(at) == "[" and self.value(at + 1) == "[":
                at = after_group(self.tokens, at)
            else:
                break
        return at

    def tagged_type(self, at: int) -> tuple[str, int]:
        """For the `struct`, `union` or `enum` at `at`: its tag, and the index where its body would be."""
        is_enum = self.value(at) == "enum"
        at = self.after_attributes(at + 1)
        tag = self.value(at) if self.is_identifier(at) else ""
        at += bool(tag)
        if is_enum and self.value(at) == ":":
            at += 1
            while at < len(self.tokens) and self.tokens[at].kind is NAME:
                at += 1
        return tag, at


class Outline(Reader):
    """`tags` holds the keyword of each tag that gets a body. `declarators` are types if `is_typedef`."""

    def __init__(self, tokens: list[Token], keywords: dict[str, Keyword]) -> None:
        super().__init__(tokens, keywords)
        self.declarators: list[str] = []
        self.enumerators: list[str] = []
        self.tags: dict[str, str] = {}
        self.is_typedef = False
        self.name_index = 0
        values = [token.value for token in tokens]
        self._find_declarators(values)
        if "{" in values:
            self._find_tags(values)

    def _find_declarators(self, values: list[str]) -> None:
        at, typed = 0, False
        while at < len(values):
            keyword = self.keywords.get(values[at], ("", ""))[0]
            if keyword in kinds.TAGGED_TYPES:
                typed, at = True, self.tagged_type(at)[1]
            elif keyword:
                at += 1
                operand = keyword in _WITH_OPERAND or keyword in kinds.TYPE_OPERATORS
                if operand and self.value(at) == "(":
                    at = after_group(self.tokens, at)
                    typed |= keyword in kinds.TYPE_OPERATORS
                typed |= keyword in kinds.BASIC_TYPES or keyword == "__AUTO_TYPE"
                self.is_typedef |= keyword == "TYPEDEF"
            elif values[at] in ("{", "["):
                at = after_group(self.tokens, at)
            elif self.tokens[at].kind is not NAME:
                at += 1
            elif self._names_type(at, typed):
                typed, at = True, at + 1
            else:
                if not self.declarators:
                    self.name_index = at
                self.declarators.append(values[at])
                if not typed and values[at + 1 : at + 4 : 2] == ["(", ")"] and self.is_identifier(at + 2):
                    # `T (x)` declares x if T is a type, and else T.
                    self.declarators.append(values[at + 2])
                typed, at = True, self._after_comma(values, at)

    def _names_type(self, at: int, typed: bool) -> bool:
        following = self.value(at + 1)
        if following == "*" or self.is_identifier(at + 1):
            return True
        if self.keyword(at + 1):
            return not typed or self.keyword(at + 1) not in _WITH_OPERAND
        if typed or following != "(":
            return False
        after = self.value(after_group(self.tokens, at + 1))
        return self.value(at + 2) in ("*", "(") or after in ("(", "[", "=")

    @staticmethod
    def _after_comma(values: list[str], at: int) -> int:
        """Skips the rest of a declarator. Its name may be inside parentheses, so depth can be negative."""
        depth = lowest = 0
        for index in range(at, len(values)):
            value = values[index]
            if value in OPENING:
                depth += 1
            elif value in CLOSING:
                depth -= 1
                lowest = min(lowest, depth)
            elif depth == lowest and value in (",", ";"):
                return index + 1 if value == "," else len(values)
        return len(values)

    def _find_tags(self, values: list[str]) -> None:
        for at, value in enumerate(values):
            if value in ("struct", "union", "enum"):
                tag, body = self.tagged_type(at)
                if self.value(body) == "{":
                    if tag:
                        self.tags[tag] = value
                    if value == "enum":
                        self._find_enumerators(values, body)

    def _find_enumerators(self, values: list[str], body: int) -> None:
        at = body
        while at < len(values) and values[at] != "}":
            if values[at] in (",", "{") and self.is_identifier(at + 1):
                self.enumerators.append(values[at + 1])
            at = after_group(self.tokens, at) if at > body and values[at] in OPENING else at + 1
