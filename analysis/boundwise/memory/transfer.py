"""Cuts a caller's state down to what a callee can reach, and pastes the callee's result back.

The cut names blocks and symbols by where it meets them, so that equal situations give equal inputs.
"""

from __future__ import annotations

from collections.abc import Hashable, Set
from typing import NamedTuple

from boundwise.memory.block import Block, Storage
from boundwise.memory.blurring import as_fields, blurred, coarse, outlined
from boundwise.memory.heap import add_to_pool, free_any_escaped, make_room, merge_into
from boundwise.memory.joining import blend
from boundwise.memory.punning import settled
from boundwise.memory.state import INPUT, NEW, NOTHING, OLDER, RESULT, State, allocation_site
from boundwise.memory.values import (
    FLAG,
    WILD,
    Number,
    Pointer,
    Retarget,
    Value,
    collect_symbols,
    pointer_in,
)
from boundwise.memory.veiling import Untying, untied, veiled
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, Symbol, of_symbol, substitute
from boundwise.numeric.product import Supply

_PATH_DEPTH = 3
_FEW_HEAP_BLOCKS = 2
_ARRIVING = "+~"


class _Renaming(Retarget):
    def __init__(self, names: dict[str, tuple[str, ...]], forms: dict[Symbol, Form]) -> None:
        super().__init__(names)
        self.forms = forms

    def number(self, number: Number) -> Number:
        return substitute(number, self.forms) if isinstance(number, Linear) else number

    def block(self, block: Block) -> Block:
        if block.symbols() or not self.names.keys().isdisjoint(block.references()):
            return block.rewritten(self)
        return block


class Cut:
    """`state` is the callee's input. `blocks` and `forms` say what its names mean to the caller."""

    def __init__(self, state: State, blocks: dict[str, tuple[str, ...]], forms: dict[Symbol, Form]) -> None:
        self.state = state
        self.blocks = blocks
        self.forms = forms

    def key(self) -> Hashable:
        state = self.state
        memory = (tuple(state.temps.items()), tuple(state.blocks.items()))
        return (memory, state.escaped, state.handed, state.hides_escaped, state.numbers.key())


def _roots(arguments: dict[str, Value]) -> list[tuple[str, str]]:
    pointers = [(name, pointer_in(value)) for name, value in arguments.items()]
    return [(name, target) for name, pointer in pointers if pointer for target in pointer.targets]


def _number_blocks(state: State, arguments: dict[str, Value], shared: list[str]) -> dict[str, str]:
    names = {name: name for name in shared}
    for name in state.reachable([target for _, target in _roots(arguments)] + shared):
        if name in state.blocks and name not in names:
            names[name] = f"{INPUT}{len(names) - len(shared)}"
    return names


def _name_by_path(state: State, arguments: dict[str, Value], shared: list[str]) -> dict[str, str]:
    """Names from a finite set, for recursion: blocks met along one path become one."""
    names = {name: name for name in shared}
    queue = [(target, INPUT + path, 1) for path, target in _roots(arguments)]
    queue += [(name, INPUT + name, 0) for name in shared]
    seen = set()
    for name, path, depth in queue:
        if name in seen or name not in state.blocks:
            continue
        seen.add(name)
        names.setdefault(name, path)
        block = state.blocks[name]
        steps: dict[str, str] = dict.fromkeys(block.references(), OLDER)
        for at, (slot, value) in block.cells.items() if steps else ():
            pointer = pointer_in(value)
            if pointer is not None and not block.shape.layout.fold_one(at, slot).dimensions:
                steps.update(dict.fromkeys(pointer.targets, str(at)))
        for target, step in steps.items():
            queue.append(
                (target, f"{path}/{step}", depth + 1) if depth < _PATH_DEPTH else (target, path, depth)
            )
    return names


class Interest(NamedTuple):
    """What matters to a callee: the `globals` and the `fields` that it names.

    With `blur`, arrays of data do not; and without `relational`, neither do relations.
    """

    globals: list[str]
    fields: Set[str]
    relational: bool
    blur: bool


def _keep_within_types(state: State) -> None:
    """A coarse range for `n` says that a variable which holds `n + 1` may exceed its type."""
    for block in state.blocks.values():
        is_variable = block.shape.storage == Storage.STATIC and block.absent == 0
        for slot, value in block.cells.values() if is_variable else ():
            if isinstance(value, Linear) and slot.integers is not None:
                state.numbers.restrict(value, slot.integers)


def _without_absence(caller: State, block: Block) -> Block:
    """Of whether the block exists, the callee needs to know only that its forms may mean nothing."""
    present = block.placed(0, None)
    is_vague = present.symbols() and caller.numbers.range_of(block.absent).high > 0
    return block.placed(FLAG, None) if is_vague else present


def cut(caller: State, arguments: dict[str, Value], interest: Interest, recursive: bool) -> Cut:
    shared, fields, relational, blur = interest
    veils: dict[Symbol, Form] = {}
    globals_used = [name for name in shared if name in caller.blocks]
    arguments = {
        name: settled(caller.numbers, value) if isinstance(value, Pointer) else value
        for name, value in arguments.items()
    }
    names = _number_blocks(caller, arguments, globals_used)
    is_crowded = (
        not relational
        and sum([caller.blocks[name].shape.storage == Storage.HEAP for name in names]) > _FEW_HEAP_BLOCKS
    )
    if recursive or is_crowded:
        names = _name_by_path(caller, arguments, globals_used)
    originals: dict[str, tuple[str, ...]] = {}
    blocks: dict[str, Block] = {}
    for name, new in names.items():
        originals[new] = (*originals.get(new, ()), name)
        block = caller.blocks[name]
        if is_crowded:
            block = as_fields(caller, block)
        if blur:
            block = blurred(caller, block, not relational)
        if block.absent != 0:
            block = _without_absence(caller, block)
        if not recursive:
            block = veiled(caller, block, NOTHING if is_crowded else fields, veils)
        blocks[new] = blend(caller, blocks[new], block) if new in blocks else block
    for name, block in blocks.items() if not relational else ():
        if block.shape.storage == Storage.HEAP and (is_crowded or block.shape.multiple):
            blocks[name] = outlined(caller, block)
    if is_crowded and not recursive:
        arguments = {name: Untying(caller, veils).value(value) for name, value in arguments.items()}
        blocks = {name: untied(caller, block, veils) for name, block in blocks.items()}
    symbols: dict[Symbol, None] = {}
    for value in arguments.values():
        collect_symbols(value, symbols)
    for block in blocks.values():
        symbols.update(block.symbols())
    inward: dict[Symbol, Form] = {}
    forms: dict[Symbol, Form] = {}
    for symbol in symbols:
        values = caller.numbers.range_of(of_symbol(symbol))
        if values.low == values.high:
            inward[symbol] = values.low
        else:
            inward[symbol] = of_symbol(len(forms))
            forms[len(forms)] = of_symbol(symbol)
    renaming = _Renaming({old: (new,) for old, new in names.items() if old != new}, inward)
    if relational:
        numbers = caller.numbers.image(forms, frozenset())
    else:
        numbers = caller.numbers.image(
            {new: coarse(caller.numbers.range_of(old)) for new, old in forms.items()}, frozenset()
        )
    numbers.supply, numbers.relational = Supply(len(forms)), relational
    state = State(numbers, caller.constants)
    state.temps = {name: renaming.value(value) for name, value in arguments.items()}
    state.blocks = {name: renaming.block(block) for name, block in blocks.items()}
    if not relational:
        _keep_within_types(state)
    state.escaped = frozenset([names[name] for name in caller.escaped if name in names])
    state.handed = caller.handed
    state.hides_escaped = caller.hides_escaped or len(state.escaped) < len(caller.escaped)
    state.spread_exposure([name for name, merged in originals.items() if len(merged) > 1])
    if veils:
        forms = {symbol: substitute(form, veils) for symbol, form in forms.items()}
    return Cut(state, originals, forms)


class Output:
    """One way for a call to end: the callee's last state, and the blocks in it that it wrote or made."""

    def __init__(self, state: State, given: State) -> None:
        self.state = state
        self.changed = [
            name
            for name, block in state.blocks.items()
            if name in state.written or given.blocks.get(name) != block
        ]


def canonical(state: State, pinned: frozenset[Symbol]) -> State:
    """The state with only its live symbols, and those that are not `pinned` numbered in order."""
    first = max(pinned, default=-1) + 1
    own = [symbol for symbol in state.live_symbols() if symbol not in pinned]
    renaming = _Renaming({}, {symbol: of_symbol(first + index) for index, symbol in enumerate(own)})
    state.numbers = state.numbers.image(
        {first + index: of_symbol(symbol) for index, symbol in enumerate(own)}, pinned
    )
    state.temps = {name: renaming.value(value) for name, value in state.temps.items()}
    state.blocks = {
        name: block if pinned.issuperset(block.symbols()) else block.rewritten(renaming)
        for name, block in state.blocks.items()
    }
    state.pooled = renaming.number(state.pooled)
    return state


def _adopt_symbols(caller: State, link: Cut, callee: State) -> dict[Symbol, Form] | None:
    forms = link.forms.copy()
    for symbol in sorted(callee.numbers.symbols()):
        if symbol not in forms:
            forms[symbol] = caller.numbers.fresh(callee.numbers.range_of(of_symbol(symbol)))
    return forms if caller.numbers.absorb(callee.numbers, forms) else None


def _write_back(caller: State, link: Cut, name: str, block: Block, is_freed: bool) -> None:
    originals = link.blocks.get(name, ())
    for original in originals:
        old = caller.blocks[original]
        shape = old.shape._replace(
            shared=block.shape.shared,
            layout=block.shape.layout,
            released=block.shape.released,
            handed=block.shape.handed,
            holders=block.shape.holders,
        )
        # What the callee stored on the paths that kept the block means nothing on the others.
        absent = FLAG if is_freed and block.absent != 0 else old.absent
        caller.replace(
            original,
            Block(shape, old.size, block.fill, block.cells, block.tracks, block.texts, absent, old.address),
        )


def _pass_on_frees(caller: State, link: Cut, callee: State, written: set[str], ending: str) -> None:
    """The callee has seen to the pointers that it could reach; these are the others."""
    for name in sorted(callee.freed - {WILD}):
        for original in link.blocks.get(name, ()):
            if original[0] != NEW:
                caller.freed |= {original}
            if name not in callee.blocks:
                caller.kill(original, ending)
            else:
                caller.endanger(original, ending, written)


def paste(caller: State, link: Cut, output: Output, suffix: str, ending: str) -> bool:
    """Applies the output to the caller, its result in the temp `RESULT`. False if they contradict.

    Blocks that the callee made get `suffix` added to their name; those it freed end with `ending`.
    """
    callee = output.state
    forms = _adopt_symbols(caller, link, callee)
    if forms is None:
        return False
    made = [name for name in output.changed if name[0] == NEW]
    names = {name: link.blocks.get(name, ()) for name in callee.blocks if name[0] == INPUT}
    names.update({name: (_ARRIVING + name,) for name in made})
    renaming = _Renaming(names, forms)
    visible = {original for originals in link.blocks.values() for original in originals}
    hidden = sorted(caller.escaped - visible)
    for name in output.changed:
        block = renaming.block(callee.blocks[name])
        if name[0] == NEW:
            caller.blocks[_ARRIVING + name] = block
        else:
            _write_back(caller, link, name, block, name in callee.freed)
    if RESULT in callee.temps:
        caller.temps[RESULT] = renaming.value(callee.temps[RESULT])
    caller.escaped |= {
        new for name in callee.escaped for new in names.get(name, (name,)) if new in caller.blocks
    }
    caller.handed |= callee.handed
    caller.doomed = caller.doomed or callee.doomed
    if callee.pooled != 0:
        pooled = renaming.number(callee.pooled)
        add_to_pool(caller, pooled.high if isinstance(pooled, Range) else pooled)
    if callee.clobbered:
        caller.clobber(hidden)
    if callee.shares_hidden:
        caller.share_escaped(hidden)
    if callee.freed:
        written = {new for name in output.changed for new in names.get(name, (name,))} | {RESULT}
        _pass_on_frees(caller, link, callee, written, ending)
        if WILD in callee.freed:
            free_any_escaped(caller, ending, hidden)
    for name in made:
        _arrive(caller, _ARRIVING + name, name, suffix)
    return True


def _arrive(caller: State, temporary: str, name: str, suffix: str) -> None:
    if name.endswith(OLDER):
        merge_into(caller, temporary, arrival_name(name, suffix))
    else:
        make_room(caller, arrival_name(name, suffix))
        caller.rename(temporary, arrival_name(name, suffix))


def arrival_name(name: str, suffix: str) -> str:
    """With no suffix, the calls that lead to the allocation are forgotten, which keeps the names few."""
    if not suffix:
        return allocation_site(name)
    return name[:-1] + suffix + OLDER if name.endswith(OLDER) else name + suffix
