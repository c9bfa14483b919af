"""The product of all the integer domains: what is known about a set of symbols."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set

from boundwise.numeric import widening
from boundwise.numeric.bounds import symbolic_upper_bounds
from boundwise.numeric.box import Number as Number
from boundwise.numeric.box import box_lowest, evaluate, narrow, narrow_strides, simplify
from boundwise.numeric.cases import lost_cases
from boundwise.numeric.channel import Fact
from boundwise.numeric.conditions import Implication, Nonzero, nonzero_key
from boundwise.numeric.extension import extensible_rows, rows_about
from boundwise.numeric.hull import Comparison, hull
from boundwise.numeric.image import Image, project
from boundwise.numeric.interval import Range, point
from boundwise.numeric.linear import Form, Linear, Symbol, Terms, add, of_symbol, scale, substitute
from boundwise.numeric.octagon import weaken
from boundwise.numeric.rows import Rows, is_hint, is_octagonal, negated
from boundwise.numeric.space import Space

# Beyond this many facts, the oldest is forgotten.
_FACTS = 64
_REACTION_ROUNDS = 3
_ZERO = point(0)
_NONE: frozenset[Symbol] = frozenset()


class Supply:
    """Hands out symbols. The states of one analysis share it."""

    __slots__ = ("next",)

    def __init__(self, next_symbol: int) -> None:
        self.next = next_symbol

    def take(self) -> Symbol:
        self.next += 1
        return self.next - 1


class Numbers:
    """A mutable state. After an assumption has returned False it is empty, and must not be used.

    With `relational` off, new rows are octagonal only.
    """

    __slots__ = ("_pending", "_round", "facts", "relational", "space", "supply")

    def __init__(self, supply: Supply, relational: bool, space: Space | None = None) -> None:
        self.supply = supply
        self.relational = relational
        self.space = space or Space({}, {})
        # Shared between copies, so replaced rather than changed.
        self.facts: dict[Hashable, Fact] = {}
        # How many widenings in a row, with no assumption between them, made this state.
        self._round = 0
        # While facts are reacting: the symbols narrowed since they were last woken.
        self._pending: set[Symbol] | None = None

    def copy(self) -> Numbers:
        return self._with(self.space.copy(), self.facts, self._round)

    def _with(self, space: Space, facts: dict[Hashable, Fact], round: int) -> Numbers:
        result = Numbers(self.supply, self.relational, space)
        result.facts = facts
        result._round = round
        return result

    def fresh(self, range: Range) -> Form:
        if not range.stride:
            return range.low
        symbol = self.supply.take()
        self.space.box[symbol] = range
        return of_symbol(symbol)

    def symbols(self) -> Iterable[Symbol]:
        return self.space.box.keys()

    def size(self) -> int:
        return len(self.space.box)

    def relation_count(self) -> int:
        """For each related symbol, the rows of its block: a measure of what a question costs."""
        return sum([len(block.rows) for block in self.space.blocks.values()])

    def key(self) -> Hashable:
        """Equal only for states that behave alike, given equal supplies."""
        box = [(symbol, values.low, values.high, values.stride) for symbol, values in self.space.box.items()]
        return (
            tuple(sorted(box)),
            tuple([block.key for block in self.space.all_blocks()]),
            tuple([fact.identity for fact in self.facts.values()]),
            self.relational,
            self._round,
        )

    # Questions

    def range_of(self, number: Number) -> Range:
        """By the box alone."""
        return evaluate(self.space.box, number)

    def tight_range(self, number: Number) -> Range:
        if isinstance(number, Linear):
            return self.space.tight_range(number)
        return point(number) if isinstance(number, int) else number

    def proves(self, form: Form) -> bool:
        """Whether `form >= 0` for sure."""
        return form >= 0 if isinstance(form, int) else self.space.entails(form.terms, -form.constant)

    def proves_nonzero(self, form: Form) -> bool:
        if isinstance(form, int):
            return form != 0
        if not self.range_of(form).contains(0) or (self.facts and nonzero_key(form) in self.facts):
            return True
        return not self.space.tight_range(form).contains(0)

    def is_related(self, form: Form) -> bool:
        """Whether some row mentions a symbol of the form."""
        return isinstance(form, Linear) and any(symbol in self.space.blocks for symbol, _ in form.terms)

    def neighbours(self, form: Form) -> list[Form]:
        """The other symbols that share a row with one of the form's."""
        own = {symbol for symbol, _ in form.terms} if isinstance(form, Linear) else set()
        rows = [terms for block in self.space.blocks_of(own) for terms in block.rows]
        near = {symbol for terms in rows if any(each in own for each, _ in terms) for symbol, _ in terms}
        return [of_symbol(symbol) for symbol in sorted(near - own)]

    def upper_bounds(self, form: Form, over: Set[Symbol]) -> list[Form]:
        """Forms over `over` that are at least `form`, the best first and a constant last."""
        if isinstance(form, int):
            return [form]
        return [*symbolic_upper_bounds(self.space, form, over), self.tight_range(form).high]

    # Assumptions

    def assume(self, form: Form) -> bool:
        """Adds `form >= 0`."""
        if isinstance(form, int):
            return form >= 0
        changed: set[Symbol] = set()
        rows: Rows = {}
        return self._admit(form.terms, -form.constant, rows, changed, True) and self._commit(rows, changed)

    def recall(self, form: Form) -> None:
        """Adds `form >= 0`, which is known to hold. A chain of widenings goes on as if it had been there."""
        trial = self.copy()
        if trial.assume(form):
            self.space, self.facts = trial.space, trial.facts

    def assume_zero(self, form: Form) -> bool:
        if isinstance(form, int):
            return form == 0
        if self.facts and nonzero_key(form) in self.facts:
            return False
        changed: set[Symbol] = set()
        rows: Rows = {}
        return (
            narrow_strides(self.space.box, form, _ZERO, changed)
            and self._admit(form.terms, -form.constant, rows, changed, True)
            and self._admit(negated(form.terms), form.constant, rows, changed, True)
            and self._commit(rows, changed)
        )

    def assume_nonzero(self, form: Form) -> bool:
        if isinstance(form, int):
            return form != 0
        if len(form.terms) == 1 and not self.range_of(form).contains(0):
            return True
        for side in (form, scale(form, -1)):
            if self.proves(side):
                return self.assume(add(side, -1))
        fact = Nonzero(form)
        self.record(fact)
        return self._wake(set(fact.symbols))

    def restrict(self, form: Form, range: Range) -> bool:
        """Adds that the form is in the range."""
        if isinstance(form, int):
            return range.contains(form)
        changed: set[Symbol] = set()
        rows: Rows = {}
        return self._admit_range(form, range, rows, changed) and self._commit(rows, changed)

    def imply(self, symbol_form: Linear, if_zero: tuple[Form, ...], if_nonzero: tuple[Form, ...]) -> None:
        """Adds that each form is `>= 0` where `symbol_form` is zero, or is not."""
        for when_zero, forms in ((True, if_zero), (False, if_nonzero)):
            for form in forms:
                if isinstance(form, Linear) or form < 0:
                    self.learn(Implication(symbol_form, when_zero, form))

    def record(self, fact: Fact) -> None:
        facts = self.facts.copy()
        facts[fact.key] = fact
        while len(facts) > _FACTS:
            del facts[next(iter(facts))]
        self.facts = facts

    def learn(self, fact: Fact) -> None:
        """Records a fact that rules out no execution, and takes in its first consequences."""
        self.record(fact)
        # Their own echo would only wake the fact again. A contradiction shows a state that was empty
        # before, of which anything is true.
        outer, self._pending = self._pending, set()
        fact.react(self)
        self._pending = outer

    def absorb(self, other: Numbers, forms: Mapping[Symbol, Form]) -> bool:
        """Adds what `other` knows about the symbols in `forms`, as knowledge about those forms."""
        source = project(other.space, other.space.blocks.keys() - forms.keys(), other.relational)
        changed: set[Symbol] = set()
        rows: Rows = {}
        for symbol in sorted(forms.keys() & source.box.keys()):
            form, values = forms[symbol], source.box[symbol]
            if isinstance(form, int):
                if not values.contains(form):
                    return False
            elif not self._admit_range(form, values, rows, changed):
                return False
        for block in source.all_blocks():
            for terms, low in block.key:
                form = substitute(Linear(terms, -low), forms)
                if isinstance(form, int):
                    if form < 0:
                        return False
                elif not self._admit(form.terms, -form.constant, rows, changed, False):
                    return False
        for fact in other.facts.values():
            moved = fact.substitute(forms) if fact.symbols <= forms.keys() else None
            if moved is not None and moved.key not in self.facts:
                self.record(moved)
                changed.update(moved.watched)
        if not self._commit(rows, changed):
            return False
        return all(block.is_feasible(self.space.box) for block in self.space.blocks_of(changed))

    def _admit_range(self, form: Linear, range: Range, rows: Rows, changed: set[Symbol]) -> bool:
        space = self.space
        if range.includes(evaluate(space.box, form)):
            return True
        if range.stride != 1 and not narrow_strides(space.box, form, range, changed):
            return False
        sides = ((form.terms, range.low - form.constant), (negated(form.terms), form.constant - range.high))
        return all(
            (len(terms) > 1 and space.entails(terms, low)) or self._admit(terms, low, rows, changed, True)
            for terms, low in sides
        )

    def _admit(self, terms: Terms, low: int, rows: Rows, changed: set[Symbol], check: bool) -> bool:
        """Narrows the box by a row, and puts it in `rows` if it is news. `check` tries to refute it."""
        space = self.space
        box = space.box
        if len(terms) > 1:
            terms, low = simplify(box, terms, low)
        implied = box_lowest(box, terms) >= low
        if len(terms) > 1:
            stated = rows.get(terms, space.stated(terms))
            if (stated is not None and stated >= low) or (implied and not is_hint(terms, low, box)):
                return True
        elif implied:
            return True
        highest = None
        if check and not implied and space.blocks:
            highest = -space.lowest(negated(terms))
            if highest < low:
                return False
        if not narrow(box, terms, low, changed):
            return False
        if len(terms) > 1:
            changed.update([symbol for symbol, _ in terms])
            if self.relational or is_octagonal(terms):
                rows[terms] = low
                if highest == low:
                    rows[negated(terms)] = -low
            else:
                rows.update(weaken(terms, low, box))
        return True

    def _commit(self, rows: Rows, changed: set[Symbol]) -> bool:
        self._round = 0
        if not changed:
            return True
        if rows:
            self.space.add_rows(rows, self.relational)
        return (not self.space.blocks or self.space.propagate(changed)) and self._wake(changed)

    def _wake(self, changed: set[Symbol]) -> bool:
        """Lets the facts that watch the changed symbols react, and then those that they affect."""
        if self._pending is not None:
            self._pending.update(changed)
            return True
        alive = True
        for _ in range(_REACTION_ROUNDS):
            woken = [fact for fact in self.facts.values() if not fact.watched.isdisjoint(changed)]
            if not woken or not alive:
                break
            changed = self._pending = set()
            alive = all(fact.react(self) for fact in woken)
        self._pending = None
        return alive

    # Whole states

    def image(
        self, bindings: Mapping[Symbol, Number], keep: Set[Symbol], loose: Set[Symbol] = _NONE
    ) -> Numbers:
        """The state over `keep` and the keys of `bindings`, each equal to its number in this state."""
        image = Image(self.space, bindings, keep, loose, self.relational)
        facts: dict[Hashable, Fact] = {}
        for fact in self.facts.values():
            lost = [symbol for symbol in fact.symbols if symbol not in keep]
            if not lost:
                facts[fact.key] = fact
                continue
            for symbol in lost:
                if symbol not in image.forms and not self.space.box[symbol].stride:
                    image.forms[symbol] = self.space.box[symbol].low
            if all(symbol in image.forms for symbol in lost) and (moved := fact.substitute(image.forms)):
                facts[moved.key] = moved
        return self._with(image.space, facts, self._round)

    def join(
        self, other: Numbers, loose: Set[Symbol] = _NONE, limits: Mapping[Symbol, Range] | None = None
    ) -> Numbers:
        """Includes both. A symbol that one side lacks is as the other has it. `loose` ones get no bridges.

        A step that is small beside the `limits` of its symbol is worth a bridge, however large it is.
        """
        relational = self.relational or other.relational
        left, right, private = self._comparable(other)
        comparison = Comparison(left, right, loose, relational)
        space = hull(comparison, limits or {})
        if private:
            space.add_rows(private, relational)
        facts = self._facts_true_of(other)
        if other.facts is not self.facts:
            facts = other._facts_true_of(self) | facts
        result = self._with(space, facts, 0)
        for fact in lost_cases(comparison) if relational else ():
            result.record(fact)
        return result

    def widen(
        self,
        newer: Numbers,
        thresholds: Sequence[int],
        limits: Mapping[Symbol, Range],
        loose: Set[Symbol] = _NONE,
    ) -> Numbers:
        """Includes both, and any chain of widenings ends. `limits` bound the symbols that can grow."""
        relational = self.relational or newer.relational
        left, right, private = self._comparable(newer)
        space = widening.widen(left, right, thresholds, limits, loose, relational, self._round)
        facts = self._facts_true_of(newer)
        if self._round == 0 and newer.facts is not self.facts:
            facts = newer._facts_true_of(self) | facts
        result = self._with(space, facts, min(self._round + 1, widening.LAST_ROUND))
        if private and self._round < widening.LAST_ROUND:
            richer = result.copy()
            richer.space.add_rows(private, relational)
            if richer.includes(self) and richer.includes(newer):
                return richer
        if result.includes(newer) and result.includes(self):
            return result
        return result._weakened_for(self, newer)

    def _weakened_for(self, *states: Numbers) -> Numbers:
        """Gives up what is true of the states, but beyond what `includes` can show of them."""
        box = self.space.box
        for state in states:
            for symbol, values in state.space.box.items():
                if not box[symbol].includes(values):
                    box[symbol] = box[symbol].join(state.space.tight_range(of_symbol(symbol)))
        rows = {
            terms: low
            for block in self.space.all_blocks()
            for terms, low in block.key
            if all(state.space.entails(terms, low) for state in states)
        }
        self.space = Space(box, {})
        self.space.settle(rows, True)
        return self

    def includes(self, other: Numbers) -> bool:
        """Whether `other` surely is within this state, for some values of the symbols that it lacks."""
        mine, theirs = self.space, other.space
        private = mine.blocks.keys() - theirs.box.keys()
        extra = dict(rows_about(mine, private)) if private else {}
        rows = {
            terms: low
            for block in mine.all_blocks()
            if theirs.blocks.get(block.symbols[0]) is not block
            for terms, low in block.key
            if terms not in extra
        }
        return (
            widening.includes(mine, theirs, rows)
            and (not extra or len(extensible_rows(mine, theirs, private)) == len(extra))
            and len(self._facts_true_of(other)) == len(self.facts)
        )

    def _comparable(self, other: Numbers) -> tuple[Space, Space, Rows]:
        """Both spaces without rows about symbols that only one has, and those of these rows that can stay."""
        spaces = []
        kept: Rows = {}
        for owner, stranger in ((self, other), (other, self)):
            private = {symbol for symbol in owner.space.blocks if symbol not in stranger.space.box}
            if private:
                kept.update(extensible_rows(owner.space, stranger.space, private))
                space = project(owner.space, private, owner.relational)
                # The witnesses were chosen within these ranges, so projection must not narrow them.
                space.box.update({symbol: owner.space.box[symbol] for symbol in private})
                spaces.append(space)
            else:
                spaces.append(owner.space)
        return spaces[0], spaces[1], kept

    def _facts_true_of(self, other: Numbers) -> dict[Hashable, Fact]:
        if self.facts is other.facts:
            return self.facts
        known = other.space.box.keys()
        return {
            key: fact
            for key, fact in self.facts.items()
            if ((twin := other.facts.get(key)) is not None and twin.identity == fact.identity)
            or (fact.symbols <= known and fact.follows(other))
        }
