"""The image of a space under a parallel assignment."""

from __future__ import annotations

from collections.abc import Mapping, Set

from boundwise.numeric.blocks import Block
from boundwise.numeric.box import Number, evaluate
from boundwise.numeric.linear import Form, Linear, Symbol, add, of_symbol, scale, substitute, subtract
from boundwise.numeric.projection import eliminate
from boundwise.numeric.rows import Rows, negated
from boundwise.numeric.space import Space

# While both exist, an old symbol whose name is taken by a new one is moved this far away.
_ASIDE = 1 << 60


class Image:
    """`space` is the result. `forms` spells the old symbols that it can in terms of the new ones."""

    __slots__ = ("_doomed", "_equations", "_keep", "_old", "_targets", "forms", "space")

    def __init__(
        self,
        old: Space,
        bindings: Mapping[Symbol, Number],
        keep: Set[Symbol],
        loose: Set[Symbol],
        relational: bool,
    ) -> None:
        self._old = old
        self._keep = keep
        self._targets = bindings
        self._doomed: set[Symbol] = set()
        self._equations: list[Linear] = []
        self.forms: dict[Symbol, Form] = {}
        box = old.box.copy()
        for symbol in box.keys() - keep:
            del box[symbol]
        self.space = Space(box, {})
        compound: list[tuple[Symbol, Linear]] = []
        for target in sorted(bindings):
            number = bindings[target]
            if not isinstance(number, Linear):
                box[target] = evaluate(old.box, number)
            elif target in loose:
                box[target] = old.tight_range(number)
            elif len(number.terms) == 1 and abs(number.terms[0][1]) == 1:
                # Not the tight range: undoing a widening here could keep an iteration from ending.
                box[target] = evaluate(old.box, number)
                self._rename(target, number)
            else:
                box[target] = old.tight_range(number)
                compound.append((target, number))
        for target, number in compound:
            if relational or len(number.terms) == 2:
                self._solve(target, number)
        self._carry_rows(relational)

    def _rename(self, target: Symbol, number: Linear) -> None:
        source, sign = number.terms[0]
        if source not in self._keep and source not in self.forms:
            self.forms[source] = Linear(((target, sign),), -sign * number.constant)
        elif self.space.box[target].stride:
            self._equate(target, substitute(number, self.forms))

    def _equate(self, target: Symbol, form: Form) -> None:
        difference = subtract(form, of_symbol(target))
        if isinstance(difference, Linear):
            self._equations.append(difference)

    def _doom(self, symbol: Symbol) -> None:
        """Gives an old symbol that is about to go a place in the new space."""
        if symbol not in self._keep and symbol not in self.forms:
            name = symbol + _ASIDE if symbol in self._targets else symbol
            self.forms[symbol] = of_symbol(name)
            self.space.box[name] = self._old.box[symbol]
            self._doomed.add(name)

    def _solve(self, target: Symbol, number: Linear) -> None:
        for symbol, _ in number.terms:
            self._doom(symbol)
        self._equate(target, substitute(number, self.forms))

    def _carry_rows(self, relational: bool) -> None:
        space, keep = self.space, self._keep
        tied = {symbol for equation in self._equations for symbol, _ in equation.terms}
        moved: list[Block] = []
        for block in self._old.all_blocks():
            kept = [symbol for symbol in block.symbols if symbol in keep]
            # Rebuilding a block also rids it of the symbols that have come down to one value.
            varying = [symbol for symbol in kept if space.box[symbol].stride]
            if len(varying) == len(block.symbols) and tied.isdisjoint(kept):
                space.install(block)
            elif kept or not self.forms.keys().isdisjoint(block.symbols):
                moved.append(block)
        rows: Rows = {}
        changed: set[Symbol] = set()
        for block in moved:
            for symbol in block.symbols:
                self._doom(symbol)
            for terms, low in block.key:
                form: Form = Linear(terms, -low)
                for symbol, _ in terms:
                    if symbol not in keep:
                        form = substitute(form, self.forms)
                        break
                if isinstance(form, Linear):
                    space.collect(rows, form.terms, -form.constant, changed)
        for equation in self._equations:
            space.collect(rows, equation.terms, -equation.constant, changed)
            space.collect(rows, negated(equation.terms), equation.constant, changed)
        if self._doomed:
            rows = eliminate(space, rows, self._doomed)
            self._forget_doomed()
        space.settle(rows, relational)

    def _forget_doomed(self) -> None:
        """Leaves in `forms` only what can be spelled without the doomed symbols."""
        doomed = self._doomed
        solved: dict[Symbol, Form] = {}
        for equation in self._equations:
            unknown = [term for term in equation.terms if term[0] in doomed]
            if len(unknown) == 1 and abs(unknown[0][1]) == 1:
                name, sign = unknown[0]
                solved[name] = add(scale(equation, -sign), of_symbol(name))
        for name in doomed:
            del self.space.box[name]
            symbol = name - _ASIDE if name >= _ASIDE // 2 else name
            if name in solved:
                self.forms[symbol] = solved[name]
            else:
                del self.forms[symbol]


def project(space: Space, doomed: Set[Symbol], relational: bool) -> Space:
    """The same box, with no row about the `doomed` symbols."""
    blocks = space.blocks_of(doomed)
    if not blocks:
        return space
    result = space.copy()
    rows: Rows = {}
    for block in blocks:
        result.remove(block)
        rows.update(block.rows)
    result.settle(eliminate(result, rows, set(doomed)), relational)
    return result
