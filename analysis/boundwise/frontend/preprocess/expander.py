"""Expands the macros in a list of tokens. A call that fails becomes an error token."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Final

from boundwise.frontend import limits
from boundwise.frontend.preprocess.macros import Definition, Macro
from boundwise.frontend.preprocess.substitution import Substitution
from boundwise.frontend.preprocess.tokens import (
    NAME,
    NUMBER,
    SPACED,
    TOUCHING,
    PreprocessorError,
    Token,
    too_many_tokens,
)

COMPUTED_NAMES = (
    *("__LINE__", "__FILE__", "__FILE_NAME__", "__BASE_FILE__", "__COUNTER__", "__INCLUDE_LEVEL__"),
    *("__DATE__", "__TIME__", "__TIMESTAMP__"),
)
COMPUTED_CALLS = (
    *("_Pragma", "__has_include", "__has_include_next", "__has_builtin", "__has_attribute"),
    *("__has_c_attribute", "__has_cpp_attribute"),
)
CLANG_QUESTIONS = ("__has_feature", "__has_extension", "__has_warning", "__building_module")
"""Computed only where the headers are clang's, which take them for granted. The answer is always no."""

_END_OF_MACRO: Final = "end of macro"

More = Callable[[int], list[Token] | None]
"""Given how many parentheses are open, the tokens that follow those being expanded, if any do."""


class TooLarge(PreprocessorError):
    """A limit was passed: the outermost call is given up."""


class Expander(ABC):
    """Rescans on a stack, on which a marker shows where each macro's replacement ends."""

    def __init__(self) -> None:
        self.macros = {name: Macro(None) for name in COMPUTED_NAMES + COMPUTED_CALLS}
        self.work = 0
        self._active: set[str] = set()
        self._depth = 0
        self._allowance = 0
        self._in_condition = False

    @abstractmethod
    def compute(self, place: Token, operand: list[Token]) -> list[Token]:
        """The replacement of the computed macro that `place` names."""

    def spend(self, tokens: int, where: Token) -> None:
        self.work += tokens
        if self.work > limits.TOKENS_PER_UNIT:
            raise too_many_tokens(where)

    def expand(self, tokens: list[Token], more: More | None = None, condition: bool = False) -> list[Token]:
        """In a `condition`, `defined` is an operator."""
        # `more` can run directives, which expand tokens of their own in the middle of a call.
        outer = self._active, self._in_condition, self._depth
        self._active, self._in_condition, self._depth = set(), condition, 0
        try:
            return self._rescan(tokens, more)
        finally:
            self._active, self._in_condition, self._depth = outer

    def _rescan(self, tokens: list[Token], more: More | None) -> list[Token]:
        result: list[Token] = []
        stack = tokens[::-1]
        macros, active = self.macros, self._active
        outermost = 0
        while stack:
            token = stack.pop()
            kind = token.kind
            if kind is not NAME:
                if kind is _END_OF_MACRO:
                    active.discard(token.value)
                    if token.space and self._depth and stack:
                        stack[-1] = _spaced(stack[-1])
                else:
                    result.append(token)
                continue
            macro = macros.get(token.value)
            if macro is None or token.painted:
                defined = self._in_condition and token.value == "defined" and not self._depth
                result.append(self._defined(token, stack) if defined else token)
            elif token.value in active:
                result.append(_painted(token))
            else:
                if token.call is None and not self._depth:
                    outermost = len(result)
                    self._allowance = self.work + limits.TOKENS_PER_MACRO_CALL
                try:
                    if not self._replace(token, macro, stack, more):
                        result.append(token)
                except TooLarge as excess:
                    if self._depth:
                        raise
                    del result[outermost:]
                    while stack and stack[-1].call is not None:
                        stack.pop()
                    active.clear()
                    result.append(excess.token)
                except PreprocessorError as error:
                    result.append(error.token)
        return result

    def _replace(self, name: Token, macro: Macro, stack: list[Token], more: More | None) -> bool:
        """Pushes the replacement, unless the name needs arguments and has none."""
        definition = macro.definition() if macro.piece is not None else None
        called = definition.parameters is not None if definition else name.value not in COMPUTED_NAMES
        place = name.replaced(NAME, name.value)
        arguments: list[list[Token]] = []
        if called:
            if not self._next_is("(", stack, more):
                return False
            arguments = self._arguments(place, definition, stack, more)
        if place.call is None:
            place.call = place.replaced(NAME, name.value)
        if definition is None:
            stack += reversed(self.compute(place, arguments[0] if arguments else []))
            return True
        owes_space, work = False, definition.weight
        if definition.plain:
            piece, start, end, call = place.piece, place.start, place.end, place.call
            tokens = [Token(t.kind, t.value, t.space, piece, start, end, call) for t in definition.body]
        else:
            substitution = Substitution(definition, arguments, place, self.expand_argument)
            tokens = substitution.apply(definition.body)
            owes_space, work = substitution.owes_space, substitution.work
        self.spend(work + 1, place)
        if self.work > self._allowance:
            raise TooLarge(
                place.call,
                f"'{place.call.value}' expands to over {limits.TOKENS_PER_MACRO_CALL:,} tokens; simplify it",
            )
        if tokens:
            tokens[0].space = name.space if name.space or definition.plain else tokens[0].space
        self._active.add(name.value)
        # The marker's space is owed to the token after it, where `#` can make it show.
        place.kind = _END_OF_MACRO
        place.space = SPACED if owes_space or (name.space and not tokens) else TOUCHING
        stack.append(place)
        stack += reversed(tokens)
        return True

    def expand_argument(self, tokens: list[Token]) -> list[Token]:
        if self._depth >= limits.MACRO_ARGUMENT_DEPTH and tokens:
            raise TooLarge(
                tokens[0], f"macro calls are nested over {limits.MACRO_ARGUMENT_DEPTH} deep; simplify them"
            )
        self._depth += 1
        try:
            return self._rescan(tokens, None)
        finally:
            self._depth -= 1

    def _next_is(self, value: str, stack: list[Token], more: More | None) -> bool:
        while stack and stack[-1].kind is _END_OF_MACRO:
            self._active.discard(stack.pop().value)
        if not stack and more is not None:
            stack += reversed(more(0) or [])
        return bool(stack) and stack[-1].value == value

    def _arguments(
        self, place: Token, definition: Definition | None, stack: list[Token], more: More | None
    ) -> list[list[Token]]:
        """Takes the arguments off the stack, and stretches `place` over them."""
        expected = len(definition.parameters or ()) if definition else 1
        variadic = definition.variadic if definition else True
        taken = [stack.pop()]
        arguments: list[list[Token]] = [[]]
        depth = 1
        while True:
            if not stack:
                following = more(depth) if more is not None else None
                if following is None:
                    self.spend(len(taken), place)
                    stack += reversed(taken)
                    raise PreprocessorError(
                        place, f"the arguments of macro '{place.value}' need a closing ')'"
                    )
                stack += reversed(following)
                continue
            token = stack.pop()
            value = token.value
            if token.kind is _END_OF_MACRO:
                self._active.discard(value)
                continue
            taken.append(token)
            if value == "(":
                depth += 1
            elif value == ")":
                depth -= 1
                if depth == 0:
                    break
            elif value == "," and depth == 1 and not (variadic and len(arguments) == expected):
                arguments.append([])
                continue
            arguments[-1].append(_painted(token) if value in self._active else token)
        place.end = max(
            place.end, token.end if token.piece is place.piece else len(place.piece.text.rstrip())
        )
        if expected == 0 and arguments == [[]]:
            return []
        if len(arguments) != expected and not (variadic and len(arguments) == expected - 1):
            raise PreprocessorError(
                place, f"macro '{place.value}' takes {expected} argument(s), but is given {len(arguments)}"
            )
        return arguments

    def _defined(self, operator: Token, stack: list[Token]) -> Token:
        parenthesised = self._next_is("(", stack, None)
        if parenthesised:
            stack.pop()
            self._next_is("", stack, None)
        name = stack.pop() if stack else None
        if name is None or name.kind is not NAME or (parenthesised and not self._next_is(")", stack, None)):
            return PreprocessorError(operator, "'defined' needs the name of a macro").token
        if parenthesised:
            stack.pop()
        return operator.replaced(NUMBER, "1" if name.value in self.macros else "0")


def _spaced(token: Token) -> Token:
    copy = token.replaced(token.kind, token.value)
    copy.space, copy.painted = SPACED, token.painted
    return copy


def _painted(token: Token) -> Token:
    copy = token.replaced(token.kind, token.value)
    copy.painted = True
    return copy
