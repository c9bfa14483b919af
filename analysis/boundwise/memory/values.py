"""Abstract values: integers, floats, pointers, and values that may be uninitialised."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from boundwise.numeric.floats import FloatRange
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, Symbol

Number = int | Linear | Range
"""A form is one particular value. A `Range` is some value, related to nothing."""

FLAG = Range(0, 1)
NO_WINDOW = 1 << 100
ANY_OFFSET = Range(-(1 << 96), 1 << 96)
"""Offsets are mathematical integers. Past this limit one is as far out of bounds as another."""

# A pointer's target is the name of a block, or starts with one of these marks.
WILD = "?"
"""Any address that has escaped, or none that is valid."""
DEVICE = "%"
"""An integer used as an address; the offset is that integer."""
DEAD = "!"
"""An object that no longer exists. The rest of the name says how it ended."""
FREED = DEAD + "free"
FUNCTION = "&"
CONSTANT = "="
"""A block that never changes and holds no pointer. Its name stands for its contents."""

FOREIGN_FUNCTION = FUNCTION + "?"
"""A function that the unseen caller of an entry provides."""

_NOT_IN_STATE = WILD + DEVICE + DEAD + FUNCTION + CONSTANT


def is_variable_block(target: str) -> bool:
    return target[0] not in _NOT_IN_STATE


def is_block(target: str) -> bool:
    return target[0] == CONSTANT or target[0] not in _NOT_IN_STATE


class Pointer:
    """Null if `null` is 1, else `origin + offset` bytes into one of `targets`.

    A pointer into a field or `row` may reach `window` bytes from `origin` only. A `displaced` pointer
    has had something added, so that it need not compare equal to null even where `null` is 1.
    Pointers with the same `token` point into the very same object.
    """

    __slots__ = ("displaced", "null", "offset", "origin", "row", "targets", "token", "window")

    def __init__(
        self,
        targets: tuple[str, ...],
        offset: Number = 0,
        null: Number = 0,
        origin: Number = 0,
        window: Number = NO_WINDOW,
        row: bool = False,
        displaced: bool = False,
        token: object = None,
    ) -> None:
        self.targets = targets
        self.offset = offset
        self.null = null
        self.origin = origin
        self.window = window
        self.row = row
        self.displaced = displaced and null != 0
        self.token = token

    def _fields(self) -> tuple[object, ...]:
        return (self.targets, self.offset, self.null, self.origin, self.window, self.row, self.displaced)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pointer) and self._fields() == other._fields()

    def __hash__(self) -> int:
        return hash(self._fields())

    def __repr__(self) -> str:
        return f"Pointer{self._fields()}"

    def at(self, offset: Number) -> Pointer:
        return Pointer(self.targets, offset, self.null, self.origin, self.window, self.row, True, self.token)

    def with_null(self, null: Number) -> Pointer:
        return Pointer(
            self.targets, self.offset, null, self.origin, self.window, self.row, self.displaced, self.token
        )

    def aimed_at(self, targets: tuple[str, ...]) -> Pointer:
        return Pointer(targets, self.offset, self.null, self.origin, self.window, self.row, self.displaced)

    def with_numbers(self, change: Callable[[Number], Number]) -> Pointer:
        offset, null, origin = change(self.offset), change(self.null), change(self.origin)
        return Pointer(self.targets, offset, null, origin, change(self.window), self.row, self.displaced)


NULL = Pointer((), 0, 1)
NOWHERE = Pointer(())
"""Stands in after a certain error. Using it raises no further alarm."""
ANY_POINTER = Pointer((WILD,), ANY_OFFSET, FLAG)

Plain = int | Linear | Range | FloatRange | Pointer


class Unset:
    """Uninitialised, or else `value` if there is one."""

    __slots__ = ("value",)

    def __init__(self, value: Plain | None) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Unset) and self.value == other.value

    def __hash__(self) -> int:
        return hash((self.value,))

    def __repr__(self) -> str:
        return f"Unset({self.value})"


UNSET = Unset(None)
Value = Plain | Unset


def is_known(value: Value) -> bool:
    if isinstance(value, Pointer):
        return len(value.targets) <= 1 and isinstance(value.offset, int) and isinstance(value.null, int)
    if isinstance(value, FloatRange):
        return value.low >= value.high
    return isinstance(value, int) or value == UNSET


def at_least(number: Number) -> Form:
    """A form that the number is not below."""
    return number.low if isinstance(number, Range) else number


def simplest(values: Range) -> int | Range:
    return values.low if values.low == values.high else values


def sorted_targets(targets: Iterable[str]) -> tuple[str, ...]:
    """One dead target is kept: it is enough to explain an alarm, and keeps the sets finite."""
    ordered = sorted(set(targets))
    while len(ordered) > 1 and ordered[1][0] == DEAD:
        del ordered[1]
    return tuple(ordered)


def pointer_in(value: Value | None) -> Pointer | None:
    if isinstance(value, Unset):
        value = value.value
    return value if isinstance(value, Pointer) else None


def token_of(value: Value | None) -> object:
    return value.token if isinstance(value, Pointer) else None


def without_token(value: Plain) -> Plain:
    """Equality ignores tokens, so they may stay only where every join looks at them."""
    return value.aimed_at(value.targets) if isinstance(value, Pointer) and value.token is not None else value


def collect_symbols(value: Value | None, symbols: dict[Symbol, None]) -> None:
    """Adds the value's symbols, in order."""
    if isinstance(value, Linear):
        for symbol, _ in value.terms:
            symbols[symbol] = None
    elif isinstance(value, Pointer):
        for part in (value.offset, value.null, value.origin, value.window):
            if isinstance(part, Linear):
                collect_symbols(part, symbols)
    elif isinstance(value, Unset):
        collect_symbols(value.value, symbols)


class Rewrite:
    """A change of symbols and of block names, applied to values. This one changes nothing."""

    def number(self, number: Number) -> Number:
        return number

    def targets(self, targets: tuple[str, ...]) -> tuple[str, ...]:
        return targets

    def plain(self, value: Plain) -> Plain:
        if isinstance(value, Linear):
            return self.number(value)
        if isinstance(value, Pointer):
            changed = value.with_numbers(self.number)
            changed.targets = self.targets(value.targets)
            return changed
        return value

    def value(self, value: Value) -> Value:
        if isinstance(value, Unset):
            return value if value.value is None else Unset(self.plain(value.value))
        return self.plain(value)


class Retarget(Rewrite):
    """Replaces each target that `names` lists by the targets given for it."""

    def __init__(self, names: dict[str, tuple[str, ...]]) -> None:
        self.names = names

    def targets(self, targets: tuple[str, ...]) -> tuple[str, ...]:
        names = self.names
        if len(targets) == 1:
            return names.get(targets[0], targets)
        return sorted_targets([new for old in targets for new in names.get(old, (old,))])
