"""Lowers gcc's `__atomic` and `__sync` builtins to volatile loads and stores."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from boundwise.frontend.errors import ItemError
from boundwise.frontend.lower import builtins, expressions, folding, values
from boundwise.frontend.lower.context import Context
from boundwise.frontend.lower.entities import Operand, Place, Value
from boundwise.frontend.lower.types import Floating, Integer, Struct
from boundwise.frontend.syntax.nodes import Node
from boundwise.ir import nodes as ir
from boundwise.ir.nodes import NO_SITE, Expr, Op, Relation

_OPS = "(add|sub|and|or|xor|nand)"
_UPDATE = re.compile(
    f"__atomic_fetch_{_OPS}|__sync_fetch_and_{_OPS}|__atomic_{_OPS}_fetch|__sync_{_OPS}_and_fetch"
)


class _Access:
    """The object that the first argument points at, and the values of the next `count` arguments."""

    def __init__(self, cx: Context, node: Node, count: int, as_byte: bool = False) -> None:
        self.cx = cx
        self.where = node.coord
        given = builtins.arguments(node, count + 1, exactly=False)
        pointer, *self.operands = [self._kept(argument) for argument in given[: count + 1]]
        for order in given[count + 1 :]:
            expressions.effect(cx, order)
        if as_byte:
            pointer = values.convert(cx, pointer, cx.basics.pointer(cx.basics.unsigned[0]), self.where)
        self.place = values.pointed_at(pointer, given[0].coord)
        self.place.type = self.place.type.qualified(False, True)

    def _kept(self, node: Node) -> Value:
        result = expressions.value(self.cx, node)
        return Value(result.type, self.cx.share(result.expr))

    def load(self) -> Value:
        loaded = values.value(self.cx, self.place, self.where)
        return Value(loaded.type, self.cx.save(loaded.expr))

    def store(self, new: Operand) -> None:
        values.assign(self.cx, self.place, new, self.where)

    def behind(self, position: int) -> Place:
        return values.pointed_at(self.operands[position], self.where)

    def swap_if(self, expected: Operand, new: Operand, report: Place | None) -> tuple[Value, Value]:
        """The old value, and whether it was the expected one. If not, it is written to `report`."""
        cx = self.cx
        old = self.load()
        wanted = values.convert(cx, values.value(cx, expected, self.where), old.type, self.where)
        same = cx.save(values.compare(cx, Relation.EQ, old.expr, wanted.expr, None).expr)
        outer = cx.divert()
        self.store(new)
        then = cx.collect(outer)
        outer = cx.divert()
        if report is not None:
            values.assign(cx, report, old, self.where)
        otherwise = cx.collect(outer)
        cx.emit(ir.If(same, then, otherwise))
        return old, values.convert(cx, Value(cx.basics.integer, same), cx.basics.boolean, self.where)


def _update(operation: str, returns_old: bool, cx: Context, node: Node) -> Value:
    access = _Access(cx, node, 1)
    old = access.load()
    operand = access.operands[0]
    new: Expr
    if isinstance(old.type, Integer):
        type = old.type.ir
        op = Op.AND if operation == "nand" else Op[operation.upper()]
        new = ir.Binary(
            type, op, old.expr, values.convert(cx, operand, old.type, node.coord).expr, NO_SITE, True
        )
        if operation == "nand":
            new = ir.Binary(type, Op.XOR, new, folding.wrapped(type, -1), NO_SITE, True)
    elif isinstance(old.type, Floating) or operation not in ("add", "sub"):
        raise ItemError(node.coord, f"'{node.name.name}' cannot be applied to '{old.type}'")
    else:
        # These builtins move a pointer by bytes.
        step = values.convert(cx, operand, cx.basics.difference, node.coord).expr
        byte = ir.IntConst(cx.basics.difference.ir, 1)
        new = ir.Element(old.type.ir, old.expr, step, byte, NO_SITE, operation == "sub")
    result = Value(old.type, cx.save(new))
    access.store(result)
    return old if returns_old else result


def _load(cx: Context, node: Node) -> None:
    access = _Access(cx, node, 1)
    values.assign(cx, access.behind(0), access.place, node.coord)


def _store(indirect: bool, cx: Context, node: Node) -> None:
    access = _Access(cx, node, 1)
    access.store(access.behind(0) if indirect else access.operands[0])


def _exchange_value(cx: Context, node: Node) -> Value:
    access = _Access(cx, node, 1)
    old = access.load()
    access.store(access.operands[0])
    return old


def _exchange(cx: Context, node: Node) -> None:
    access = _Access(cx, node, 2)
    type = access.place.type
    old = (
        expressions.record_copy(cx, type, access.place, node.coord)
        if isinstance(type, Struct)
        else access.load()
    )
    access.store(access.behind(0))
    values.assign(cx, access.behind(1), old, node.coord)


def _compare_exchange(indirect: bool, cx: Context, node: Node) -> Value:
    access = _Access(cx, node, 2)
    return access.swap_if(
        access.behind(0), access.behind(1) if indirect else access.operands[1], access.behind(0)
    )[1]


def _compare_and_swap(returns_old: bool, cx: Context, node: Node) -> Value:
    access = _Access(cx, node, 2)
    old, swapped = access.swap_if(access.operands[0], access.operands[1], None)
    return old if returns_old else swapped


def _test_and_set(cx: Context, node: Node) -> Value:
    access = _Access(cx, node, 0, as_byte=True)
    old = access.load()
    access.store(values.integer(cx.basics.integer, 1))
    return values.convert(cx, old, cx.basics.boolean, node.coord)


def _clear(as_byte: bool, cx: Context, node: Node) -> None:
    _Access(cx, node, 0, as_byte).store(values.integer(cx.basics.integer, 0))


def _fence(cx: Context, node: Node) -> None:
    for order in node.args:
        expressions.effect(cx, order)


def _lock_free(cx: Context, node: Node) -> Value:
    size = expressions.constant_integer(cx, builtins.arguments(node, 2)[0]).value
    return values.integer(cx.basics.boolean, int(size in (1, 2, 4, 8) and size <= cx.basics.size.ir.size))


_LOWERINGS: dict[str, Callable[[Context, Node], Operand]] = {
    "__atomic_load_n": lambda cx, node: _Access(cx, node, 0).load(),
    "__atomic_load": _load,
    "__atomic_store_n": partial(_store, False),
    "__atomic_store": partial(_store, True),
    "__atomic_exchange_n": _exchange_value,
    "__atomic_exchange": _exchange,
    "__atomic_compare_exchange_n": partial(_compare_exchange, False),
    "__atomic_compare_exchange": partial(_compare_exchange, True),
    "__atomic_test_and_set": _test_and_set,
    "__atomic_clear": partial(_clear, True),
    "__atomic_thread_fence": _fence,
    "__atomic_signal_fence": _fence,
    "__atomic_always_lock_free": _lock_free,
    "__atomic_is_lock_free": _lock_free,
    "__sync_bool_compare_and_swap": partial(_compare_and_swap, False),
    "__sync_val_compare_and_swap": partial(_compare_and_swap, True),
    "__sync_lock_test_and_set": _exchange_value,
    "__sync_lock_release": partial(_clear, False),
    "__sync_synchronize": _fence,
}


def find(name: str) -> Callable[[Context, Node], Operand] | None:
    found = _UPDATE.fullmatch(name)
    if found is None or found.lastindex is None:
        return _LOWERINGS.get(name)
    return partial(_update, found[found.lastindex], found.lastindex <= 2)
