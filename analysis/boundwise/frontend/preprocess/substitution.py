"""Replaces the parameters in a macro's body by the arguments of one call, with `#` and `##`."""

from __future__ import annotations

from collections.abc import Callable

from boundwise.frontend import limits
from boundwise.frontend.preprocess.macros import Definition
from boundwise.frontend.preprocess.tokens import (
    CHARACTER,
    SPACED,
    STRING,
    TOUCHING,
    PreprocessorError,
    Token,
    lex,
    weight,
)


class Substitution:
    """`place` has the range of this call, and as its `call` that of the outermost one."""

    def __init__(
        self,
        definition: Definition,
        arguments: list[list[Token]],
        place: Token,
        expand: Callable[[list[Token]], list[Token]],
    ) -> None:
        self._parameters = definition.parameters or {}
        self._variadic = definition.variadic
        self._function_like = definition.parameters is not None
        self._omitted = len(arguments) < len(self._parameters)
        self._arguments = [*arguments, []] if self._omitted else arguments
        self._expanded: dict[int, list[Token]] = {}
        self._place = place
        self._expand = expand
        self.work = 0
        """The weight of what was made. Past the limit, `apply` stops short."""
        self.owes_space = False
        """Whether a space stood before an empty argument, and no token has taken it over yet."""

    def apply(self, body: list[Token]) -> list[Token]:
        """New tokens, which the caller may change."""
        result: list[Token] = []
        at = 0
        while at < len(body) and self.work <= limits.TOKENS_PER_MACRO_CALL:
            spaced = self.owes_space or (at > 0 and body[at].space != TOUCHING)
            operand, at = self._operand(body, at, pasted=False)
            self.work += weight(operand) or 1
            while at + 1 < len(body) and body[at].value == "##" and self.work <= limits.TOKENS_PER_MACRO_CALL:
                rest = self._is_rest(body[at + 1])
                right, at = self._operand(body, at + 1, pasted=True)
                if rest and operand and operand[-1].value == ",":
                    # GNU C: the comma goes if there are no variable arguments.
                    gone = self._omitted or (not right and len(self._parameters) == 1)
                    operand = operand[:-1] if gone else operand + right
                elif operand and right:
                    operand = [*operand[:-1], self._paste(operand[-1], right[0]), *right[1:]]
                else:
                    operand = operand or right
                self.work += weight(operand)
            if operand:
                operand[0].space = SPACED if spaced else TOUCHING
            self.owes_space = spaced and not operand
            result += operand
        return result

    def _is_rest(self, token: Token) -> bool:
        return self._variadic and self._parameters.get(token.value) == len(self._parameters) - 1

    def _operand(self, body: list[Token], at: int, pasted: bool) -> tuple[list[Token], int]:
        token = body[at]
        position = self._parameters.get(token.value)
        if position is not None:
            raw = pasted or (at + 1 < len(body) and body[at + 1].value == "##")
            return self._copy(self._arguments[position] if raw else self._expansion(position)), at + 1
        if token.value == "#" and self._function_like and at + 1 < len(body):
            tokens, at = self._operand(body, at + 1, pasted=True)
            return [self._made(STRING, self._quote(tokens), token.space)], at
        if token.value == "__VA_OPT__" and self._variadic:
            end = _closing_parenthesis(body, at + 1)
            if end is None:
                raise PreprocessorError(self._place, "'__VA_OPT__' needs its tokens in parentheses")
            if any(inner.value == "__VA_OPT__" for inner in body[at + 2 : end]):
                raise PreprocessorError(self._place, "'__VA_OPT__' cannot stand inside another")
            present = self._expansion(len(self._parameters) - 1)
            return self.apply(body[at + 2 : end]) if present else [], end + 1
        return [self._made(token.kind, token.value, token.space)], at + 1

    def _expansion(self, position: int) -> list[Token]:
        if position not in self._expanded:
            self._expanded[position] = self._expand(self._arguments[position])
        return self._expanded[position]

    def _made(self, kind: str, value: str, space: int) -> Token:
        place = self._place
        return Token(kind, value, space, place.piece, place.start, place.end, place.call)

    def _copy(self, tokens: list[Token]) -> list[Token]:
        call = self._place.call
        copies = []
        for token in tokens:
            copy = Token(token.kind, token.value, token.space, token.piece, token.start, token.end, call)
            copy.painted = token.painted
            copies.append(copy)
        return copies

    def _paste(self, left: Token, right: Token) -> Token:
        joined = lex(self._bounded(left.value + right.value), self._place.piece)
        if len(joined) != 1:
            raise PreprocessorError(
                self._place, f"pasting '{left.value}' and '{right.value}' makes no token; remove the '##'"
            )
        return self._made(joined[0].kind, joined[0].value, left.space)

    def _quote(self, tokens: list[Token]) -> str:
        parts: list[str] = []
        for token in tokens:
            text = escape(token.value) if token.kind in (STRING, CHARACTER) else token.value
            parts.append(" " + text if token.space and parts else text)
        return self._bounded('"' + "".join(parts) + '"')

    def _bounded(self, text: str) -> str:
        if len(text) > limits.TOKEN_CHARACTERS:
            raise PreprocessorError(
                self._place, f"this macro makes a token of over {limits.TOKEN_CHARACTERS:,} characters"
            )
        return text


def escape(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')


def _closing_parenthesis(tokens: list[Token], opening: int) -> int | None:
    """The index of the `)` that matches `tokens[opening]`, if that is a `(` and has one."""
    if opening >= len(tokens) or tokens[opening].value != "(":
        return None
    depth = 0
    for at in range(opening, len(tokens)):
        value = tokens[at].value
        if value == "(":
            depth += 1
        elif value == ")":
            depth -= 1
            if depth == 0:
                return at
    return None
