"""Modes: variables and fields that only ever get constants and are tested for them, as a parser's state is.

States that differ in a mode are kept apart, since what else holds often depends on it.
"""

from __future__ import annotations

from collections.abc import Hashable

from boundwise.memory.block import Fill
from boundwise.memory.state import State


def mode_key(state: State, modes: frozenset[str]) -> Hashable:
    """`modes` holds the names of fields, and of the blocks of variables."""
    key: list[tuple[str, int, int]] = []
    for name, block in state.blocks.items():
        fields = block.shape.layout.field_names
        for at in [0] if name in modes else [at for at, field in fields.items() if field in modes]:
            value = block.cells[at][1] if at in block.cells else 0 if block.fill == Fill.ZERO else None
            if isinstance(value, int) and not block.shape.multiple:
                key.append((name, at, value))
    return frozenset(key)
