"""The syntax nodes that pycparser lacks, or has in a form that nests too deeply."""

from __future__ import annotations

from typing import Any, NamedTuple

from boundwise.frontend.errors import Range

Node = Any
"""One of pycparser's nodes, which are untyped, or one of these."""

PACKING = "#pragma pack"
"""The name of the attribute that stands for the pragma. No attribute in the source can have it."""


class Attribute(NamedTuple):
    """`name` has no underscores around it. Only arguments that matter are parsed."""

    name: str
    arguments: list[Node]
    coord: Range


class Strings(NamedTuple):
    """Adjacent string literals, each as it is spelled."""

    parts: list[str]
    coord: Range


class LabelAddress(NamedTuple):
    name: str
    coord: Range


class StatementExpression(NamedTuple):
    block: Node
    coord: Range


class IndexRange(NamedTuple):
    """The designator `[low]` or `[low ... high]`."""

    low: Node
    high: Node | None
    coord: Range


class Mark(NamedTuple):
    """`name:`, `case low:` or `case low ... high:`; with none of these, `default:`."""

    name: str | None
    low: Node | None
    high: Node | None
    coord: Range


class Marked(NamedTuple):
    marks: list[Mark]
    statement: Node | None
    coord: Range


class Branch(NamedTuple):
    """`start` is the index of the `if`."""

    condition: Node
    statement: Node
    start: int


class IfChain(NamedTuple):
    """An `if` with all of its `else if`s."""

    branches: list[Branch]
    otherwise: Node | None
    coord: Range


class Repetition(NamedTuple):
    """`loop` is a `While`, `DoWhile` or `For`."""

    loop: Node
    header: Range
    unroll: int | None
    coord: Range


class ComputedGoto(NamedTuple):
    target: Node
    coord: Range


class LocalLabels(NamedTuple):
    names: list[str]
    coord: Range


class AsmOperand(NamedTuple):
    constraint: str
    value: Node


class Asm(NamedTuple):
    """A `basic` one has only its text, and so says nothing of what it changes."""

    basic: bool
    outputs: list[AsmOperand]
    inputs: list[AsmOperand]
    clobbers: list[str]
    labels: list[str]
    coord: Range


class Parsed(NamedTuple):
    """`addressed` holds every name that stands under `&`, whichever variable it means there."""

    nodes: list[Node]
    addressed: set[str]
