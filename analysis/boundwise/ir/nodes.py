"""Expressions and statements of the IR, each with its meaning.

Expressions are pure and scalar, and every conversion is explicit. A `site` indexes the function's
table of source ranges, so the nodes themselves hold no position. A check is named by its site and
kind; several nodes may share a site, as the load and store of `a[i]++` do.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from boundwise.ir.types import (
    Bits,
    Field,
    FloatType,
    FunctionType,
    IntType,
    PointerType,
    RecordType,
    Scalar,
    Type,
)

NO_SITE = -1
"""The site of an operation that lowering made up and that cannot fail."""


@dataclass(eq=False, slots=True)
class Temp:
    """A scalar local whose address is never taken. `name` is unique in its function.

    `label` is the user's name for it, or empty if lowering made it up.
    """

    name: str
    type: Scalar
    label: str = ""


@dataclass(eq=False, slots=True)
class Local:
    """An automatic object in memory. `name` is unique among the function's temps and locals."""

    name: str
    type: Type
    align: int
    label: str = ""
    readonly: bool = False


class Op(Enum):
    ADD = "+"
    SUB = "-"
    MUL = "*"
    DIV = "/"
    REM = "%"
    SHL = "<<"
    SHR = ">>"
    AND = "&"
    OR = "|"
    XOR = "^"


class Relation(Enum):
    EQ = "=="
    NE = "!="
    LT = "<"
    LE = "<="
    GT = ">"
    GE = ">="


@dataclass(eq=False, slots=True)
class IntConst:
    type: IntType
    value: int


@dataclass(eq=False, slots=True)
class FloatConst:
    """`value` is rounded to the type. For a wider type than double it is the nearest double."""

    type: FloatType
    value: float
    exact: bool = True


@dataclass(eq=False, slots=True)
class Null:
    type: PointerType


@dataclass(eq=False, slots=True)
class Unknown:
    """Any value of the type, such as the output of inline assembly."""

    type: Scalar


@dataclass(eq=False, slots=True)
class Read:
    """Fails if the temp holds no value."""

    type: Scalar
    temp: Temp
    site: int


@dataclass(eq=False, slots=True)
class LocalAddress:
    type: PointerType
    local: Local


@dataclass(eq=False, slots=True)
class GlobalAddress:
    """The address of `Program.globals[name]`."""

    type: PointerType
    name: str


@dataclass(eq=False, slots=True)
class FunctionAddress:
    """The address of `Program.functions[name]`."""

    type: PointerType
    name: str


@dataclass(eq=False, slots=True)
class Load:
    """Fails unless `address` is a multiple of `align` and points at live, initialised bytes.

    `site` is the whole lvalue, such as `v[mid]`. A bit-field touches only `bits.size` bytes.
    """

    type: Scalar
    address: Expr
    site: int
    align: int
    volatile: bool = False
    bits: Bits | None = None


@dataclass(eq=False, slots=True)
class Negate:
    """`-operand`. Fails on signed overflow unless it `wraps`. (`~x` is an XOR with all ones.)"""

    type: IntType | FloatType
    operand: Expr
    site: int
    wraps: bool = False


@dataclass(eq=False, slots=True)
class Binary:
    """Both operands have the result's type, but for the count of a shift.

    Fails on integer division by zero, a shift count outside the width, a left shift of a negative
    number, and signed overflow unless it `wraps`. `INT_MIN % -1` overflows.
    """

    type: IntType | FloatType
    op: Op
    left: Expr
    right: Expr
    site: int
    wraps: bool = False


@dataclass(eq=False, slots=True)
class Compare:
    """0 or 1, from two numbers of one type or two pointers. Ordering pointers into two objects fails."""

    type: IntType
    relation: Relation
    left: Expr
    right: Expr
    site: int


@dataclass(eq=False, slots=True)
class Select:
    """Evaluates `then` if the integer `condition` is not zero, else `otherwise`. Also `&&` and `||`."""

    type: Scalar
    condition: Expr
    then: Expr
    otherwise: Expr
    site: int


@dataclass(eq=False, slots=True)
class Convert:
    """Integers wrap; a float that does not fit its integer type fails.

    A conversion to `_Bool` has a `Compare` as its operand.
    """

    type: Scalar
    operand: Expr
    site: int


@dataclass(eq=False, slots=True)
class Member:
    """The address of `field` in the `record` at `base`."""

    type: PointerType
    base: Expr
    record: RecordType
    field: Field


@dataclass(eq=False, slots=True)
class Element:
    """`base + index * stride` bytes, or minus if `backward`, over mathematical integers.

    `index` keeps its own integer type. `stride` is a constant, but for rows of variable length.
    Forming an address never fails; using it may.
    """

    type: PointerType
    base: Expr
    index: Expr
    stride: Expr
    index_site: int
    backward: bool = False


@dataclass(eq=False, slots=True)
class Narrow:
    """The decay of an array that is a struct field or a `row`: the result may reach `size` bytes only.

    Fails, as out-of-bounds, if `base` was narrowed before and this array lies outside that one.
    Whole objects, members of unions and trailing flexible arrays are not narrowed.
    """

    type: PointerType
    base: Expr
    size: Expr
    row: bool
    site: int


@dataclass(eq=False, slots=True)
class Difference:
    """`(left - right) / stride`. Fails unless both point into one object."""

    type: IntType
    left: Expr
    right: Expr
    stride: Expr
    site: int


Expr = (
    IntConst
    | FloatConst
    | Null
    | Unknown
    | Read
    | LocalAddress
    | GlobalAddress
    | FunctionAddress
    | Load
    | Negate
    | Binary
    | Compare
    | Select
    | Convert
    | Member
    | Element
    | Narrow
    | Difference
)


@dataclass(eq=False, slots=True)
class Step:
    """Marks the start of the source statement at `site`, and does nothing."""

    site: int


@dataclass(eq=False, slots=True)
class Assign:
    """`site` is the variable's name."""

    temp: Temp
    value: Expr
    site: int


@dataclass(eq=False, slots=True)
class Store:
    """Fails as `Load` does, and on read-only memory unless it is an `initial` value."""

    address: Expr
    value: Expr
    site: int
    align: int
    volatile: bool = False
    bits: Bits | None = None
    initial: bool = False


@dataclass(eq=False, slots=True)
class Copy:
    """Copies a struct, union or array, uninitialised bytes included. A `volatile` source is unknown."""

    target: Expr
    source: Expr
    type: Type
    site: int
    source_site: int
    align: int
    volatile: bool = False
    initial: bool = False


@dataclass(eq=False, slots=True)
class Clear:
    """Sets every byte of the local to zero, ahead of its initialiser's stores."""

    local: Local


@dataclass(eq=False, slots=True)
class Evaluate:
    """Evaluates for the checks alone."""

    value: Expr


@dataclass(eq=False, slots=True)
class Call:
    """Calls through `callee`, which must have a type compatible with `signature`.

    A struct argument is the address of a fresh copy. A struct result is written through an extra
    first argument. `result` has the signature's result type, or is None where that is not used.
    """

    result: Temp | None
    callee: Expr
    arguments: list[Expr]
    signature: FunctionType
    site: int
    argument_sites: list[int]


@dataclass(eq=False, slots=True)
class Clobber:
    """Inline assembly that may write memory as an unknown function given `pointers` would."""

    pointers: list[Expr]
    site: int


@dataclass(eq=False, slots=True)
class Assert:
    """Fails if the integer `condition` is zero."""

    condition: Expr
    site: int


@dataclass(eq=False, slots=True)
class Assume:
    """Ends, without a fault, the executions in which the integer `condition` is zero."""

    condition: Expr


@dataclass(eq=False, slots=True)
class Declare:
    """Reaching a declaration with no initialiser makes the variable uninitialised again."""

    variable: Temp | Local


@dataclass(eq=False, slots=True)
class Allocate:
    """Creates a variable-length array of `size` bytes. Fails, as out-of-bounds, unless that is positive.

    `size` is signed and wide enough not to wrap.
    """

    local: Local
    size: Expr
    site: int


@dataclass(eq=False, slots=True)
class Scope:
    """The variables live while control is in `body`, however it enters or leaves.

    They start uninitialised. A local of variable length exists only from its `Allocate` on.
    """

    variables: list[Temp | Local]
    body: list[Stmt]


@dataclass(eq=False, slots=True)
class If:
    """`condition` is an integer."""

    condition: Expr
    then: list[Stmt]
    otherwise: list[Stmt]


@dataclass(eq=False, slots=True)
class Loop:
    """Repeats `body` until something jumps out. `site` runs from the keyword to the closing parenthesis
    (for `do`, the keyword alone); `unroll` comes from `#pragma boundwise unroll`."""

    body: list[Stmt]
    site: int
    unroll: int | None = None


@dataclass(eq=False, slots=True)
class Block:
    """An `Exit` with this `label`, which is unique in the function, continues after the block."""

    label: str
    body: list[Stmt]


@dataclass(eq=False, slots=True)
class Exit:
    label: str


@dataclass(eq=False, slots=True)
class Label:
    name: str


@dataclass(eq=False, slots=True)
class Goto:
    label: str


@dataclass(eq=False, slots=True)
class Switch:
    """Goes to the `Label` of the case `(low, high, label)` that holds `value`, else to `default`."""

    value: Expr
    cases: list[tuple[int, int, str]]
    default: str


@dataclass(eq=False, slots=True)
class Return:
    """Falling off the end is a `Return` with no value; a caller that uses the result then fails."""

    value: Expr | None


Stmt = (
    Step
    | Assign
    | Store
    | Copy
    | Clear
    | Evaluate
    | Call
    | Clobber
    | Assert
    | Assume
    | Declare
    | Allocate
    | Scope
    | If
    | Loop
    | Block
    | Exit
    | Label
    | Goto
    | Switch
    | Return
)
