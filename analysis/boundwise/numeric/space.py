"""The convex part of a state: the box, and the independent blocks of rows that cut it."""

from __future__ import annotations

from collections.abc import Iterable

from boundwise.numeric.blocks import OCTAGON_ROWS, OCTAGON_SYMBOLS, Block, without_redundancy
from boundwise.numeric.box import Box, box_lowest, evaluate, narrow, simplify
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear, Symbol, Terms
from boundwise.numeric.octagon import weaken
from boundwise.numeric.rows import (
    Row,
    Rows,
    complexity,
    components,
    is_octagonal,
    negated,
    primitive,
    strengthen,
)

_PROPAGATION_ROUNDS = 4
_PRUNE_EVERY = 8


class Space:
    """Mutable, but its ranges and blocks are not, so copies share them."""

    __slots__ = ("blocks", "box")

    def __init__(self, box: Box, blocks: dict[Symbol, Block]) -> None:
        self.box = box
        self.blocks = blocks

    def copy(self) -> Space:
        return Space(self.box.copy(), self.blocks.copy())

    def all_blocks(self) -> list[Block]:
        """Each block once, in the order of their first symbols."""
        return self.blocks_of(self.blocks)

    def blocks_of(self, symbols: Iterable[Symbol]) -> list[Block]:
        blocks = self.blocks
        found = {blocks[symbol].symbols[0] for symbol in symbols if symbol in blocks}
        return [blocks[symbol] for symbol in sorted(found)]

    def stated(self, terms: Terms) -> int | None:
        """The bound of the row with just these terms, if there is one."""
        block = self.blocks.get(terms[0][0])
        return None if block is None else block.rows.get(terms)

    def lowest(self, terms: Terms) -> int:
        """The best lower bound that the box and the rows give together."""
        box, blocks = self.box, self.blocks
        total = 0
        parts: dict[Block, Terms] = {}
        for term in terms:
            symbol, factor = term
            block = blocks.get(symbol)
            if block is None:
                total += factor * (box[symbol].low if factor > 0 else box[symbol].high)
            else:
                parts[block] = (*parts[block], term) if block in parts else (term,)
        for block, part in parts.items():
            total += block.lowest(part, box)
        return total

    def entails(self, terms: Terms, low: int) -> bool:
        if box_lowest(self.box, terms) >= low:
            return True
        if not self.blocks:
            return False
        reduced, bound = primitive(terms, low)
        stated = self.stated(reduced)
        return (stated is not None and stated >= bound) or self.lowest(reduced) >= bound

    def tight_range(self, form: Linear) -> Range:
        values = evaluate(self.box, form)
        for symbol, _ in form.terms:
            if symbol in self.blocks:
                low, high = self.lowest(form.terms), -self.lowest(negated(form.terms))
                return values.clip(low + form.constant, high + form.constant) or values
        return values

    def add_rows(self, rows: Rows, relational: bool) -> None:
        """Merges the blocks that the rows tie together, as far as the budgets allow."""
        for group in components(rows.items()) if len(rows) > 1 else [rows]:
            old = self.blocks_of([symbol for terms in group for symbol, _ in terms])
            merged: Rows = {}
            for block in old:
                merged.update(block.rows)
            for terms, low in group.items():
                strengthen(merged, terms, low)
            block = Block(merged)
            # Pruning may remove nothing, so it is not tried again for every row.
            before = max([len(each.rows) for each in old], default=0)
            crowded = (
                len(merged) > 2 * len(block.symbols) + 2
                and len(merged) // _PRUNE_EVERY > before // _PRUNE_EVERY
            )
            if not crowded and block.fits(relational):
                self.install(block)
                continue
            for block in old:
                self.remove(block)
            self.settle(without_redundancy(merged, self.box) if crowded else merged, relational)

    def settle(self, rows: Rows, relational: bool) -> None:
        """Makes blocks of rows over symbols that are in none."""
        for group in components(rows.items()):
            block = Block(group)
            if block.fits(relational):
                self.install(block)
            else:
                for part in components(self._within_budget(group, relational).items()):
                    self.install(Block(part))

    def _within_budget(self, rows: Rows, relational: bool) -> Rows:
        """Takes the plainest rows first. One that would overfill a block leaves its octagonal part."""
        trial = Space(self.box, {})
        refused: list[Row] = []
        for *_, (terms, low) in sorted([complexity(row, self.box) for row in rows.items()]):
            if not (relational or is_octagonal(terms)) or not trial._try_row(terms, low, relational):
                refused.append((terms, low))
        for terms, low in refused:
            for row in () if is_octagonal(terms) else weaken(terms, low, self.box):
                trial._try_row(row[0], row[1], relational)
        return {terms: low for block in trial.all_blocks() for terms, low in block.key}

    def _try_row(self, terms: Terms, low: int, relational: bool) -> bool:
        old = self.blocks_of([symbol for symbol, _ in terms])
        merged = {known: bound for block in old for known, bound in block.key}
        if len(merged) > OCTAGON_ROWS or sum([len(block.symbols) for block in old]) > OCTAGON_SYMBOLS:
            return False
        strengthen(merged, terms, low)
        block = Block(merged)
        if block.fits(relational):
            self.install(block)
            return True
        return False

    def install(self, block: Block) -> None:
        for symbol in block.symbols:
            self.blocks[symbol] = block

    def remove(self, block: Block) -> None:
        for symbol in block.symbols:
            del self.blocks[symbol]

    def propagate(self, changed: set[Symbol]) -> bool:
        """Passes narrowed ranges along the rows and adds to `changed`. False if nothing is left."""
        box = self.box
        for block in self.blocks_of(changed):
            recent = changed
            for _ in range(_PROPAGATION_ROUNDS):
                narrowed: set[Symbol] = set()
                for terms, low in block.key:
                    for symbol, _ in terms:
                        if symbol in recent:
                            if not narrow(box, terms, low, narrowed):
                                return False
                            break
                if not narrowed:
                    break
                changed.update(narrowed)
                recent = narrowed
        return True

    def collect(self, rows: Rows, terms: Terms, low: int, changed: set[Symbol]) -> bool:
        """Puts a row into `rows`, or into the box if it has one symbol. False if it cannot hold."""
        terms, low = simplify(self.box, terms, low)
        if len(terms) < 2:
            return narrow(self.box, terms, low, changed)
        strengthen(rows, terms, low)
        return True
