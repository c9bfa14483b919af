"""What a name can stand for, and what an expression can yield."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from boundwise.frontend.errors import Range
from boundwise.frontend.lower.types import CType, Integer, Scalar
from boundwise.frontend.syntax.nodes import Node
from boundwise.ir.nodes import Expr, Local, Temp
from boundwise.ir.types import Bits


@dataclass(eq=False, slots=True)
class Typedef:
    type: CType


@dataclass(eq=False, slots=True)
class Enumerator:
    type: Integer
    value: int


@dataclass(eq=False, slots=True)
class Variable:
    """An automatic variable. A struct parameter is stored in the temp that points at it.

    `constant` is the value of a `const` scalar, which constant expressions may use.
    """

    type: CType
    storage: Temp | Local
    constant: Expr | None = None
    constexpr: bool = False


@dataclass(eq=False, slots=True)
class Symbol:
    """A function, or an object of static storage, as one or several declarations describe it.

    `name` is its name in the program. `defines` says that a declaration reserves an object's storage.
    """

    type: CType
    name: str
    label: str
    where: Range = (0, 0)
    static: bool = False
    attributes: frozenset[str] = frozenset()
    align: int = 0
    defines: bool = False
    initializer: Node | None = None
    alias: str | None = None
    constant: Expr | None = None
    constexpr: bool = False
    keeps_memory: bool = False
    """Start-up code does not clear it, as in the section `.noinit`."""


Entity = Typedef | Enumerator | Variable | Symbol


class Bounds(Enum):
    """What an array is a part of, where its decay narrows the pointer."""

    FIELD = "field"
    ROW = "row"


@dataclass(eq=False, slots=True)
class Value:
    type: Scalar
    expr: Expr


@dataclass(eq=False, slots=True)
class Place:
    """An object or function at `location`, which is its address or the temp that it is.

    Struct values are places too. `align` is what its address may be assumed to be a multiple of.
    """

    type: CType
    location: Expr | Temp
    where: Range
    align: int
    bits: Bits | None = None
    bounds: Bounds | None = None
    constant: Expr | None = None


Operand = Value | Place | None
"""None is the result of a void expression."""
