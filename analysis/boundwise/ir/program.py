"""Functions, objects of static storage, and the linked program."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from boundwise.ir.nodes import Expr, Stmt, Temp
from boundwise.ir.target import Target
from boundwise.ir.types import Bits, FunctionType, Type
from boundwise.source.span import Problem, Span


@dataclass(eq=False, slots=True)
class Code:
    """A function's body, free of positions: code that merely moved has the same `digest`.

    A parameter whose address is taken is stored into a `Local` by the first statements. A struct
    parameter is a pointer to the caller's copy. `texts` spells each site on one line, without comments.
    The digest covers the signature, the statements, the layout of their types, and `texts`.
    """

    parameters: list[Temp]
    body: list[Stmt]
    texts: list[str]
    digest: str


@dataclass(eq=False, slots=True)
class Function:
    """`name` is unique in the program; `label` is what the user wrote.

    `code` is None for a function that is only declared, or one that is `broken` (which says why).
    `spans` gives the range of each site, `span` that of the name, `extent` that of the definition.
    `attributes` may hold "noreturn", "pure", "const", "constructor", "destructor", "interrupt",
    "returns_twice", "weak" and "inline".
    """

    name: str
    label: str
    type: FunctionType
    span: Span
    extent: Span
    exported: bool
    code: Code | None = None
    spans: list[Span] = field(default_factory=list)
    attributes: frozenset[str] = frozenset()
    broken: Problem | None = None
    in_system_header: bool = False


class Initial(NamedTuple):
    """One scalar of a static initialiser. `value` is a constant, or address arithmetic on constants."""

    offset: int
    value: Expr
    bits: Bits | None = None


@dataclass(eq=False, slots=True)
class Global:
    """An object of static storage: file-scope, a static local, or a string literal.

    `initial` lists what is not zero, or is None where the contents are unknown: the object is defined
    elsewhere, or its initialiser is broken. A literal holds its bytes in `text` instead, is named
    after them, and has its C spelling as `label`. `digest` covers all but the span.
    """

    name: str
    label: str
    type: Type
    align: int
    span: Span
    exported: bool
    readonly: bool
    initial: list[Initial] | None
    digest: str
    text: bytes | None = None


@dataclass(eq=False, slots=True)
class Program:
    """Every function defined outside the system headers, and all that those refer to.

    `files` are the units that were asked for; `sources` every file that was read.
    """

    target: Target
    functions: dict[str, Function]
    globals: dict[str, Global]
    files: list[str]
    sources: list[str]
    problems: list[Problem]
