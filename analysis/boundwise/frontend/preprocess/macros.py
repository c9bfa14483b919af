"""Macro definitions. Most in a system header are never used, so each is read only on first use."""

from __future__ import annotations

from boundwise.frontend.preprocess.tokens import NAME, Piece, PreprocessorError, Token, weight


class Definition:
    """`parameters` maps each name to its position, and is None for an object-like macro."""

    __slots__ = ("body", "parameters", "plain", "variadic", "weight")

    def __init__(self, parameters: dict[str, int] | None, variadic: bool, body: list[Token]) -> None:
        self.parameters = parameters
        self.variadic = variadic
        self.body = body
        self.weight = weight(body)
        self.plain = parameters is None and all(token.value != "##" for token in body)


class Macro:
    """`piece` is the `#define`, or None for a macro that the preprocessor computes."""

    __slots__ = ("_definition", "piece")

    def __init__(self, piece: Piece | None) -> None:
        self.piece = piece
        self._definition: Definition | None = None

    def definition(self) -> Definition:
        if self._definition is None:
            assert self.piece is not None
            self._definition = _read(self.piece.tokens()[2:])
        return self._definition


def _read(tokens: list[Token]) -> Definition:
    """`tokens` starts at the macro's name."""
    if len(tokens) > 1 and tokens[1].value == "(" and not tokens[1].space:
        parameters, variadic, start = _read_parameters(tokens)
        definition = Definition(parameters, variadic, tokens[start:])
    else:
        definition = Definition(None, False, tokens[1:])
    _check_operators(definition)
    return definition


def _read_parameters(tokens: list[Token]) -> tuple[dict[str, int], bool, int]:
    values = [token.value for token in tokens] + ["", ""]
    parameters: dict[str, int] = {}
    if values[2] == ")":
        return parameters, False, 3
    at = 2
    while at < len(tokens) and values[at] not in parameters:
        if values[at] == "...":
            parameters["__VA_ARGS__"] = len(parameters)
        elif tokens[at].kind == NAME:
            parameters[values[at]] = len(parameters)
            at += values[at + 1] == "..."
        else:
            break
        variadic = values[at] == "..."
        if values[at + 1] == ")":
            return parameters, variadic, at + 2
        if values[at + 1] != "," or variadic:
            break
        at += 2
    raise PreprocessorError(
        tokens[0], f"the parameters of macro '{values[0]}' must be distinct names between commas, then ')'"
    )


def _check_operators(definition: Definition) -> None:
    body = definition.body
    for token in body[:1] + body[-1:]:
        if token.value == "##":
            raise PreprocessorError(token, "'##' needs a token on each side")
    if definition.parameters is not None:
        for at, token in enumerate(body):
            if token.value == "#":
                operand = body[at + 1].value if at + 1 < len(body) else ""
                if operand not in definition.parameters and operand != "__VA_OPT__":
                    raise PreprocessorError(token, "'#' must be followed by a parameter of the macro")
