"""Hashes IR by its content, and notes on the way which functions and objects it refers to."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from enum import Enum
from hashlib import blake2b
from operator import attrgetter
from typing import Any, get_args

from boundwise.ir import nodes, types

_PLAIN = frozenset({int, bool, str, float, bytes, type(None)})
_SUMMARISED = frozenset({*get_args(types.Type), types.Field, nodes.Temp, nodes.Local})


# For each class of node, what gives its name and all its fields.
_READERS: dict[type, Callable[[Any], tuple[Any, ...]]] = {
    kind: attrgetter("__class__.__name__", *(field.name for field in fields(kind)))
    for kind in (*get_args(nodes.Expr), *get_args(nodes.Stmt), *_SUMMARISED, types.Bits)
}


def _hash(parts: list[object]) -> str:
    return blake2b(ascii(parts).encode(), digest_size=16).hexdigest()


class Digester:
    """Remembers the layout of each record, which must not change once it has been seen."""

    def __init__(self) -> None:
        self._layouts: dict[types.RecordType, str] = {}

    def digest(self, *content: object) -> tuple[str, list[str]]:
        """The hash, and the names that are referred to."""
        references: dict[str, None] = {}
        return _hash(self._flatten(list(content), references)), list(references)

    def _flatten(self, pending: list[Any], references: dict[str, None]) -> list[object]:
        """A type or variable is written out where it first occurs, and numbered after that."""
        parts: list[object] = []
        seen: dict[int, int] = {}
        by_value: dict[object, int] = {}
        while pending:
            item = pending.pop()
            kind = type(item)
            if kind in _PLAIN:
                parts.append(item)
            elif kind in _SUMMARISED:
                number = seen.get(id(item))
                if number is None:
                    summary, count = _describe(item, self._layout), len(by_value)
                    number = seen[id(item)] = by_value.setdefault(summary, count)
                    if number == count:
                        parts.append(summary)
                parts.append(number)
            elif isinstance(item, (list, tuple)):
                parts.append(len(item))
                pending += item
            elif isinstance(item, Enum):
                parts.append(item.value)
            else:
                if kind is nodes.GlobalAddress or kind is nodes.FunctionAddress:
                    references[item.name] = None
                pending += _READERS[kind](item)
        return parts

    def _layout(self, root: types.RecordType) -> str:
        """Covers every record that can be reached from this one."""
        if root not in self._layouts:
            order = [root]
            numbers = {root: 0}

            def number(record: types.RecordType) -> int:
                if record not in numbers:
                    numbers[record] = len(order)
                    order.append(record)
                return numbers[record]

            self._layouts[root] = _hash([_describe(_READERS[type(each)](each), number) for each in order])
        return self._layouts[root]

    def forget_beyond(self, count: int) -> None:
        """Records of functions that were edited away would otherwise stay for good."""
        if len(self._layouts) > count:
            self._layouts.clear()


def _describe(item: Any, name_record: Callable[[types.RecordType], object]) -> object:
    """As nested tuples."""
    kind = type(item)
    if kind in _PLAIN:
        return item
    if kind is types.RecordType:
        return "record", name_record(item)
    parts = item if kind is list or kind is tuple else _READERS[kind](item)
    return tuple([part if type(part) in _PLAIN else _describe(part, name_record) for part in parts])
