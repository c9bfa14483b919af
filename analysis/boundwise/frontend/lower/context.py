"""The state of lowering one function or declaration: open blocks, emitted statements, sites."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from boundwise.frontend import limits
from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.lower.basics import Basics
from boundwise.frontend.lower.entities import Entity, Symbol, Variable
from boundwise.frontend.lower.types import VOID, CType, Struct
from boundwise.frontend.options import UnitOptions
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import NO_SITE, Expr, Local, Stmt, Temp
from boundwise.ir.program import Initial
from boundwise.ir.types import Scalar


class Surroundings(Protocol):
    """File scope, as one item sees it. `prefix` starts the program's names for the unit's statics."""

    basics: Basics
    options: UnitOptions
    prefix: str
    in_system_header: bool
    token_count: int

    def find(self, name: str, where: Range) -> Entity | None: ...

    def find_tag(self, tag: str, where: Range) -> CType | None:
        """The type, if file scope gives the tag a body anywhere."""

    def record(self, tag: str, is_union: bool) -> Struct:
        """The file's one record with this tag."""

    def complete(self, record: Struct, where: Range) -> None:
        """Reads the record's body, if it has one that is still unread."""

    def has_body(self, name: str) -> bool:
        """Whether a definition of the function is in sight. It follows `find`."""

    def program_defines(self, name: str) -> bool:
        """For the names of assertions and assumptions."""


class Static(NamedTuple):
    """An object of static storage that arises inside an item: a static local, or a literal."""

    symbol: Symbol
    initial: list[Initial]
    text: bytes | None = None


class Cleanup(NamedTuple):
    """A call that is due when `variable` goes out of scope."""

    function: Symbol
    variable: Variable
    where: Range


@dataclass(eq=False, slots=True)
class Frame:
    """One block of C. `specified` holds the type of each specifier, which several declarators may share."""

    names: dict[str, Entity] = field(default_factory=dict)
    tags: dict[str, CType] = field(default_factory=dict)
    variables: list[Temp | Local] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    specified: dict[object, CType] = field(default_factory=dict)


@dataclass(eq=False, slots=True)
class Exit:
    """Where `break` or `continue` goes. `cleanups` counts those that are still due there."""

    label: str
    cleanups: int = 0
    used: bool = False


@dataclass(eq=False, slots=True)
class Cases:
    value: Expr
    ranges: list[tuple[int, int, str, Range]] = field(default_factory=list)
    default: str | None = None


class Jump(NamedTuple):
    """A `goto`. The cleanups that it runs go into `before` once its label has been seen."""

    label: str
    where: Range
    cleanups: list[Cleanup]
    before: list[Stmt]


@dataclass(eq=False, slots=True)
class Flow:
    """Where control can go from the statement being lowered."""

    result: CType = VOID
    result_pointer: Temp | None = None
    breaks: list[Exit] = field(default_factory=list)
    continues: list[Exit] = field(default_factory=list)
    switches: list[Cases] = field(default_factory=list)
    cleanups: list[Cleanup] = field(default_factory=list)
    labels: dict[str, list[Cleanup]] = field(default_factory=dict)
    jumps: list[Jump] = field(default_factory=list)
    label_numbers: dict[str, int] = field(default_factory=dict)
    dispatches: list[ir.Switch] = field(default_factory=list)


class Context:
    """`owner` is the program's name for what is being lowered; `function` the user's, inside a function.

    With `at_file_scope`, what the outermost frame declares belongs to the file.
    """

    def __init__(self, outside: Surroundings, owner: str = "", at_file_scope: bool = False) -> None:
        self.outside = outside
        self.basics = outside.basics
        self.owner = owner
        self.at_file_scope = at_file_scope
        self.function = ""
        self.addressed: set[str] = set()
        self.frames = [Frame()]
        self.flow = Flow()
        self.out: list[Stmt] = []
        self.sites: dict[Range, int] = {}
        self.unspelled: set[int] = set()
        self.statics: dict[str, Static] = {}
        self.externs: dict[str, Symbol] = {}
        self.constant_objects: dict[str, Static | None] = {}
        """Those of other items whose contents a constant expression has asked for."""
        self.wants_constant = False
        self.in_prototype = False
        self._depth = 0
        self._steps_left = limits.LOWERING_STEPS + limits.LOWERING_STEPS_PER_TOKEN * outside.token_count
        self._name_counts: dict[str, int] = {}

    def site(self, where: Range | None) -> int:
        return NO_SITE if where is None else self.sites.setdefault(where, len(self.sites))

    def step(self, where: Range) -> None:
        site = self.site(where)
        self.unspelled.add(site)
        self.out.append(ir.Step(site))

    def emit(self, stmt: Stmt) -> None:
        self.out.append(stmt)

    def divert(self) -> list[Stmt]:
        """Starts to collect statements apart. Pass the result to `collect`."""
        outer, self.out = self.out, []
        return outer

    def collect(self, outer: list[Stmt]) -> list[Stmt]:
        collected, self.out = self.out, outer
        return collected

    def descend(self, where: Range) -> None:
        self._depth += 1
        if self._depth > limits.NESTING:
            raise ItemError(
                where, f"this is nested over {limits.NESTING:,} deep; split it into smaller parts"
            )
        self._steps_left -= 1
        if self._steps_left < 0:
            raise ItemError(where, "inferred types or lengths are nested too deeply here; write them out")

    def ascend(self) -> None:
        self._depth -= 1

    def find(self, name: str, where: Range) -> Entity | None:
        for frame in reversed(self.frames):
            if name in frame.names:
                return frame.names[name]
        return self.outside.find(name, where)

    def unique(self, stem: str) -> str:
        """`stem`, then `stem.2` and so on."""
        count = self._name_counts[stem] = self._name_counts.get(stem, 0) + 1
        return stem if count == 1 else f"{stem}.{count}"

    def temp(self, type: Scalar) -> Temp:
        return Temp(self.unique("%t"), type)

    def local(self, type: CType, label: str = "", align: int = 0, frame: Frame | None = None) -> Local:
        local = Local(self.unique(label or "%m"), type.ir, max(align, type.align), label, type.const)
        (frame or self.frames[-1]).variables.append(local)
        return local

    def save(self, expr: Expr) -> Expr:
        """An expression for the value that `expr` has now, whatever happens next."""
        if isinstance(expr, (ir.IntConst, ir.FloatConst, ir.Null, ir.GlobalAddress)):
            return expr
        temp = self.temp(expr.type)
        self.emit(ir.Assign(temp, expr, NO_SITE))
        return read(temp)

    def share(self, expr: Expr) -> Expr:
        """An expression for the same value that is cheap to repeat."""
        return expr if isinstance(expr, ir.Read) else self.save(expr)


def read(temp: Temp) -> ir.Read:
    """Reads a temp that is known to hold a value."""
    return ir.Read(temp.type, temp, NO_SITE)
