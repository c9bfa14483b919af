"""Parses the formulas of a report: C expressions with `\\old`, `\\result` and `\\length`.

A formula becomes nested tuples, each an operator and its operands.
"""

import ast
import re
from functools import cache

_TOKEN = re.compile(
    r"\s*(0[xX][0-9a-fA-F]+|\d+\.?\d*(?:e[-+]?\d+)?|\\?[A-Za-z_]\w*|'(?:\\.[0-9a-fA-F]*|[^'])'"
    r"|->|==>|<<|>>|[<>=!]=|&&|\|\||\.\.|\S)"
)
_LEVELS = ("==>", "||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %")
_PRECEDENCE = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators.split()}
_CONSTANTS = {
    "NULL": 0, "INT_MAX": 2**31 - 1, "INT_MIN": -(2**31), "UINT_MAX": 2**32 - 1, "LONG_MAX": 2**63 - 1,
    "LONG_MIN": -(2**63), "ULONG_MAX": 2**64 - 1, "SIZE_MAX": 2**64 - 1,
}  # fmt: skip


class Unreadable(Exception):
    """The text is not a formula, or names something that is not there."""


@cache
def parse(text):
    parser = _Parser(_TOKEN.findall(text))
    tree = parser.expression()
    parser.expect("")
    return tree


def subtrees(tree):
    yield tree
    for operand in tree[1:]:
        if isinstance(operand, tuple):
            yield from subtrees(operand)


class _Parser:
    def __init__(self, tokens):
        self._tokens = ["", *reversed(tokens)]

    def _take(self):
        if not self._tokens:
            raise Unreadable("the formula ends early")
        return self._tokens.pop()

    def _accept(self, *tokens):
        return self._take() if self._tokens and self._tokens[-1] in tokens else None

    def expect(self, token):
        if self._accept(token) is None:
            raise Unreadable(f"expected '{token}'")

    def expression(self, lowest=0):
        left = self._unary()
        while self._tokens and _PRECEDENCE.get(self._tokens[-1], -1) >= lowest:
            operator = self._take()
            left = (operator, left, self.expression(_PRECEDENCE[operator] + 1))
        return left

    def _enclosed(self, closing):
        tree = self.expression()
        self.expect(closing)
        return tree

    def _unary(self):
        if operator := self._accept("-", "!", "*", "&"):
            return ({"-": "negate", "!": "not", "*": "at", "&": "address"}[operator], self._unary())
        tree = self._primary()
        while operator := self._accept("[", ".", "->"):
            if operator == "[":
                tree = ("at", ("+", tree, self._enclosed("]")))
            else:
                tree = ("field", tree if operator == "." else ("at", tree), self._take())
        return tree

    def _primary(self):
        token = self._take()
        if token == "(":
            return self._enclosed(")")
        if token in _CONSTANTS:
            return ("number", _CONSTANTS[token])
        if token[:1].isdigit():
            return ("number", ast.literal_eval(token))
        if token.startswith("'"):
            return ("number", ord(ast.literal_eval(token)))
        if not token.lstrip("\\").isidentifier():
            raise Unreadable(f"unexpected '{token}'")
        if not self._accept("("):
            return ("name", token)
        arguments = [self.expression()]
        while self._accept(","):
            arguments.append(self.expression())
        self.expect(")")
        return ("call", token, *arguments)
