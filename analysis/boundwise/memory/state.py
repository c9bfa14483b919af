"""The abstract state of one function activation."""

from __future__ import annotations

from collections.abc import Iterable

from boundwise.memory.block import Block
from boundwise.memory.slots import Slot
from boundwise.memory.values import (
    CONSTANT,
    DEAD,
    FOREIGN_FUNCTION,
    FUNCTION,
    Number,
    Plain,
    Retarget,
    Value,
    collect_symbols,
    is_known,
    is_variable_block,
    pointer_in,
    sorted_targets,
)
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, Symbol
from boundwise.numeric.product import Numbers

# The first character of a block's name says where it comes from.
GLOBAL = "@"
LOCAL = "."
INPUT = "<"
"""A block of the caller's, named by its place in the call's input."""
NEW = "+"
"""Allocated during this activation, named by its site and the calls that lead there."""
OLDER = "*"
"""Ends the name of the block that sums up all but the newest from one site."""

CALL = "\t"
"""In a new block's name, comes before its allocation site and before each call on the way."""

LOST = "~"
"""Marks a function that unknown code has not been handed, but that an unknown value may be."""

RESULT = "\\result"
VARIADIC = "\\arguments"
NOTHING: frozenset[str] = frozenset()

RecentKey = tuple[object, Form, Slot]


def allocation_site(name: str) -> str:
    """A new block's name without the calls that lead to its allocation."""
    end = name.find(CALL, 2)
    return name if end < 0 else name[:end] + OLDER * name.endswith(OLDER)


class State:
    """Mutable; copied where control forks. A temp that is missing is uninitialised.

    `escaped` names the blocks that unknown code may reach, and is closed under following pointers.
    `handed` names the functions that unknown code may call. `freed` names the input blocks that may
    have been freed, and `clobbered` says that unknown code has run: the caller needs both for the
    memory that it kept to itself, if it `hides_escaped` blocks. `shares_hidden` says that a thread may
    write those from now on.
    `pooled` counts the heap bytes that no single block accounts for.
    `written` names the caller's blocks that were written, even if they look as before: in a recursion
    the caller knows more of them than the callee's input says.
    `recent` remembers values at places that are not cells, so that two reads agree. A `doomed` state
    has passed a certain error: it stands for no execution, and goes on only to find other faults.
    `if_not_null` holds a pointer's nullness, a block to which it was just stored, and that block as it is
    and as it would be had the pointer been tested first.
    """

    __slots__ = (
        "blocks",
        "clobbered",
        "constants",
        "doomed",
        "escaped",
        "freed",
        "handed",
        "hides_escaped",
        "if_not_null",
        "numbers",
        "pooled",
        "recent",
        "shares_hidden",
        "temps",
        "written",
    )

    def __init__(self, numbers: Numbers, constants: dict[str, Block]) -> None:
        self.numbers = numbers
        self.constants = constants
        self.temps: dict[str, Value] = {}
        self.blocks: dict[str, Block] = {}
        self.escaped = NOTHING
        self.handed = NOTHING
        self.freed = NOTHING
        self.written = NOTHING
        self.clobbered = False
        self.hides_escaped = False
        self.shares_hidden = False
        self.if_not_null: tuple[Linear, str, Block, Block] | None = None
        self.doomed = False
        self.pooled: Number = 0
        self.recent: dict[RecentKey, tuple[tuple[str, ...], Plain]] = {}

    def copy(self) -> State:
        other = State(self.numbers.copy(), self.constants)
        other.temps = self.temps.copy()
        other.blocks = self.blocks.copy()
        other.escaped = self.escaped
        other.handed = self.handed
        other.freed = self.freed
        other.written = self.written
        other.clobbered = self.clobbered
        other.hides_escaped = self.hides_escaped
        other.shares_hidden = self.shares_hidden
        other.if_not_null = self.if_not_null
        other.doomed = self.doomed
        other.pooled = self.pooled
        if self.recent:
            other.recent = self.recent.copy()
        return other

    def same_memory(self, other: State) -> bool:
        return (
            self.temps == other.temps
            and (self.written, self.shares_hidden) == (other.written, other.shares_hidden)
            and (self.hides_escaped, self.escaped, self.handed, self.freed, self.clobbered, self.pooled)
            == (other.hides_escaped, other.escaped, other.handed, other.freed, other.clobbered, other.pooled)
            and self.blocks == other.blocks
        )

    def is_exact(self) -> bool:
        """Whether each number that has been computed is known."""
        blocks = self.blocks.values()
        return (
            all(track.value is None for block in blocks for track in block.tracks.values())
            and all(map(is_known, self.temps.values()))
            and all(is_known(value) for block in blocks for _, value in block.cells.values())
        )

    def block(self, name: str) -> Block:
        return self.constants[name] if name[0] == CONSTANT else self.blocks[name]

    def named(self, number: Number) -> Form:
        """The number as a form, so that what is learnt about it is remembered."""
        return self.numbers.fresh(number) if isinstance(number, Range) else number

    def live_symbols(self) -> dict[Symbol, None]:
        symbols: dict[Symbol, None] = {}
        for value in self.temps.values():
            if not isinstance(value, int):
                collect_symbols(value, symbols)
        for block in self.blocks.values():
            symbols.update(block.symbols())
        collect_symbols(self.pooled, symbols)
        for (_, offset, _), (_, value) in self.recent.items():
            collect_symbols(offset, symbols)
            collect_symbols(value, symbols)
        return symbols

    def replace(self, name: str, block: Block) -> None:
        """Installs the block after a write to it."""
        self.blocks[name] = block
        self._note_write(name)
        if self.recent:
            self.recent = {key: entry for key, entry in self.recent.items() if name not in entry[0]}

    def _note_write(self, name: str) -> None:
        if name not in self.written and name[0] in (INPUT, GLOBAL):
            self.written |= {name}

    def reachable(self, roots: Iterable[str]) -> dict[str, None]:
        """The targets that can be reached from `roots`, breadth first."""
        seen = dict.fromkeys(roots)
        queue = list(seen)
        for name in queue:
            block = self.blocks.get(name)
            if block is not None:
                for target in block.references():
                    if target not in seen:
                        seen[target] = None
                        queue.append(target)
        return seen

    def escape(self, targets: Iterable[str]) -> None:
        fresh = [
            name
            for name in targets
            if name not in self.escaped and (name[0] == FUNCTION or is_variable_block(name))
        ]
        if fresh:
            reached = self.reachable(fresh)
            self.escaped |= {name for name in reached if name in self.blocks}
            self.handed |= {
                LOST + name[1:] for name in reached if name[0] == FUNCTION and name != FOREIGN_FUNCTION
            }

    def lose(self, value: Value | None) -> None:
        """The value is about to become unknown bits, so only a wild pointer can stand for it."""
        pointer = pointer_in(value)
        if pointer is not None:
            self.escape(pointer.targets)

    def hand_over(self, targets: Iterable[str]) -> None:
        for name in self.reachable(targets):
            block = self.blocks.get(name)
            if name[0] == FUNCTION:
                self.handed |= {name[1:]}
            elif block is not None and not block.shape.handed and not block.shape.readonly:
                self.blocks[name] = block.shaped(block.shape._replace(handed=True))

    def note_holders(self, names: Iterable[str], holders: frozenset[str]) -> None:
        for name in names:
            block = self.blocks.get(name)
            if block is not None and not block.shape.readonly and not holders <= block.shape.holders:
                self.blocks[name] = block.shaped(block.shape._replace(holders=block.shape.holders | holders))

    def share(self, targets: Iterable[str]) -> None:
        """Another thread may now reach these blocks."""
        names = [name for name in self.reachable(targets) if name in self.blocks]
        self.escape(names)
        for name in names:
            block = self.blocks[name]
            if not block.shape.readonly and not block.shape.shared:
                self.replace(name, block.shaped(block.shape._replace(shared=True)))

    def share_escaped(self, names: Iterable[str] | None = None) -> None:
        """Unknown code in another thread may now write the escaped blocks, or `names` among them."""
        self.shares_hidden = self.hides_escaped
        self.share(sorted(self.escaped) if names is None else names)

    def stored(self, name: str, targets: Iterable[str]) -> None:
        """Pointers to `targets` were stored in the block, and are now as exposed as it is."""
        holders = self.blocks[name].shape.holders
        if holders:
            variables = frozenset([each.removeprefix(GLOBAL) for each in holders])
            self.note_holders(self.reachable(targets), variables)
        if self.blocks[name].shape.handed:
            self.hand_over(targets)
        if self.blocks[name].shape.shared:
            self.share(targets)
        elif name in self.escaped:
            self.escape(targets)

    def spread_exposure(self, names: Iterable[str]) -> None:
        """The blocks were merged from an exposed one and one whose pointers were not."""
        for name in names:
            self.stored(name, self.blocks[name].references())

    def clobber(self, names: Iterable[str] | None = None) -> None:
        """Unknown code may write anything to the escaped blocks, or to `names` among them."""
        self.clobbered = self.hides_escaped
        self.recent = {}
        for name in self.escaped if names is None else names:
            block = self.blocks[name]
            if not block.shape.readonly:
                self.blocks[name] = block.overwritten()
                self._note_write(name)

    def redirect(self, names: dict[str, tuple[str, ...]], skip: Iterable[str] = ()) -> None:
        """Makes every pointer to a key of `names` point at its value instead, but in the places to `skip`."""
        rewrite = Retarget(names)
        for temp, value in self.temps.items():
            pointer = pointer_in(value)
            if pointer is not None and not names.keys().isdisjoint(pointer.targets) and temp not in skip:
                self.temps[temp] = rewrite.value(value)
        for name, block in self.blocks.items():
            if not names.keys().isdisjoint(block.references()) and name not in skip:
                self.blocks[name] = block.rewritten(rewrite)
        self.recent = {}

    def remove(self, name: str) -> None:
        del self.blocks[name]
        self.recent = {}
        if name in self.escaped:
            self.escaped -= {name}

    def rename(self, name: str, new: str) -> None:
        self.blocks[new] = self.blocks[name]
        if name in self.escaped:
            self.escaped |= {new}
        self.remove(name)
        self.redirect({name: (new,)})

    def kill(self, name: str, ending: str) -> None:
        """Ends the life of a block that stands for one object."""
        self.remove(name)
        self.redirect({name: (DEAD + ending,)})

    def endanger(self, name: str, ending: str, skip: Iterable[str] = ()) -> None:
        """One of the block's objects may have ended, so its address no longer gives a valid pointer."""
        block = self.blocks.get(name)
        if block is not None and block.address is not None:
            self.blocks[name] = block.placed(block.absent, None)
        self.redirect({name: sorted_targets((name, DEAD + ending))}, skip)

    def unreachable_heap(self) -> list[str]:
        """The blocks allocated in this activation that no pointer leads to any more."""
        if not any(name[0] == NEW for name in self.blocks):
            return []
        roots = [name for name in self.blocks if name[0] != NEW or name in self.escaped]
        for value in self.temps.values():
            pointer = pointer_in(value)
            if pointer is not None:
                roots += pointer.targets
        alive = self.reachable(roots)
        return sorted(name for name in self.blocks if name not in alive)
