"""Evaluates the expression of an `#if`, once its macros are expanded."""

from __future__ import annotations

from boundwise.frontend import limits, literals
from boundwise.frontend.operators import COMPARISONS, PRECEDENCE, calculate
from boundwise.frontend.preprocess.tokens import CHARACTER, ERROR, NAME, NUMBER, PreprocessorError, Token
from boundwise.ir.target import Target

_MODULUS = 1 << 64

Number = tuple[int, bool]
"""A value, and whether it is unsigned."""


def holds(directive: Token, tokens: list[Token], target: Target, true_is_one: bool) -> bool:
    for token in tokens:
        if token.kind is ERROR:
            raise PreprocessorError(token, token.value)
    return _Evaluator(directive, tokens, target, true_is_one).whole()


def _wrap(value: int, unsigned: bool) -> Number:
    value %= _MODULUS
    return value if unsigned or value < _MODULUS // 2 else value - _MODULUS, unsigned


class _Evaluator:
    """A branch that is not `live` is parsed, but may divide by zero."""

    def __init__(self, directive: Token, tokens: list[Token], target: Target, true_is_one: bool) -> None:
        self._directive = directive
        self._rest = tokens[::-1]
        self._target = target
        self._true_is_one = true_is_one
        self._depth = 0

    def whole(self) -> bool:
        value, _ = self._conditional(True)
        if self._rest:
            raise self._expected("an operator")
        return value != 0

    def _expected(self, what: str) -> PreprocessorError:
        if not self._rest:
            return PreprocessorError(self._directive, f"expected {what} at the end of this condition")
        token = self._rest[-1]
        hint = "; is the macro before it defined?" if token.value == "(" else ""
        return PreprocessorError(token, f"expected {what} before '{token.value}' in this condition{hint}")

    def _accept(self, value: str) -> bool:
        found = bool(self._rest) and self._rest[-1].value == value
        if found:
            self._rest.pop()
        return found

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > limits.BRACKET_DEPTH:
            message = f"this condition is nested over {limits.BRACKET_DEPTH} deep"
            raise PreprocessorError(self._directive, message)

    def _conditional(self, live: bool) -> Number:
        condition = self._binary(0, live)
        if not self._accept("?"):
            return condition
        self._descend()
        then = self._conditional(live and condition[0] != 0)
        if not self._accept(":"):
            raise self._expected("':'")
        otherwise = self._conditional(live and condition[0] == 0)
        self._depth -= 1
        return _wrap(then[0] if condition[0] else otherwise[0], then[1] or otherwise[1])

    def _binary(self, weakest: int, live: bool) -> Number:
        left = self._unary(live)
        while self._rest and PRECEDENCE.get(self._rest[-1].value, -1) >= weakest:
            token = self._rest.pop()
            op = token.value
            decided = (op == "&&" and not left[0]) or (op == "||" and left[0] != 0)
            right = self._binary(PRECEDENCE[op] + 1, live and not decided)
            if op in ("/", "%") and right[0] == 0:
                if live:
                    raise PreprocessorError(token, "this condition divides by zero")
                right = 1, right[1]
            left = _apply(op, left, right)
        return left

    def _unary(self, live: bool) -> Number:
        if not self._rest:
            raise self._expected("a value")
        token = self._rest.pop()
        if token.kind is NAME:
            return int(self._true_is_one and token.value == "true"), False
        if token.kind is NUMBER or token.kind is CHARACTER:
            return self._literal(token)
        self._descend()
        if token.value == "(":
            result = self._conditional(live)
            while self._accept(","):
                result = self._conditional(live)
            if not self._accept(")"):
                raise self._expected("')'")
        elif token.value == "!":
            result = int(not self._unary(live)[0]), False
        elif token.value in ("+", "-", "~"):
            value, unsigned = self._unary(live)
            result = _wrap({"+": value, "-": -value, "~": ~value}[token.value], unsigned)
        else:
            self._rest.append(token)
            raise self._expected("a value")
        self._depth -= 1
        return result

    def _literal(self, token: Token) -> Number:
        try:
            if token.kind is CHARACTER:
                return literals.character(token.value, self._target), False
            value, suffix, _ = literals.integer(token.value)
        except literals.LiteralError as error:
            raise PreprocessorError(token, str(error)) from None
        return _wrap(value, "u" in suffix or value >= _MODULUS // 2)


def _apply(op: str, left: Number, right: Number) -> Number:
    if op == "&&":
        return int(bool(left[0] and right[0])), False
    if op == "||":
        return int(bool(left[0] or right[0])), False
    if op in ("<<", ">>"):
        count = min(abs(right[0]), 64)
        return _wrap(left[0] << count if (op == "<<") == (right[0] >= 0) else left[0] >> count, left[1])
    unsigned = left[1] or right[1]
    a, b = _wrap(left[0], unsigned)[0], _wrap(right[0], unsigned)[0]
    if op in COMPARISONS:
        return int(COMPARISONS[op](a, b)), False
    return _wrap(calculate(op, a, b), unsigned)
