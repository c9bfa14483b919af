"""One run of a function: where its checks are recorded and its steps are counted."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from typing import TYPE_CHECKING

from boundwise.interpreter.findings import CheckKey, Explanation, Failure, Findings, Obligation, Place
from boundwise.interpreter.summary import Mode, Summary, Task
from boundwise.interpreter.tuning import NORMAL, Tuning
from boundwise.ir.checks import Kind
from boundwise.memory.joining import Context
from boundwise.memory.slots import Slot
from boundwise.memory.state import State
from boundwise.memory.values import Number, Pointer, Value
from boundwise.numeric.linear import Form, Linear, Symbol, lowest_terms
from boundwise.numeric.product import Numbers

if TYPE_CHECKING:
    from boundwise.interpreter.engine import Engine
    from boundwise.interpreter.progress import Progress
    from boundwise.interpreter.recursion import Recursion

_FEW_OBLIGATIONS = 3
_MOST_WISHES = 32

Explain = Callable[[Numbers], Explanation]


class Activation:
    """`index` is the last pointer arithmetic done: the pointer, the index and the stride.

    `distance` is how far apart the operands of the last comparison were, if both were known, and
    `progress` keeps it for each loop whose exit test it decided. `depth` counts the recursive calls
    that led here one by one, and `spent_above` their steps.
    Only the first pass `watches` for invariants.
    """

    def __init__(
        self,
        engine: Engine,
        function: str,
        tuning: Tuning,
        mode: Mode,
        slots: Mapping[str, Slot],
        given: State,
    ) -> None:
        self.engine = engine
        self.function = function
        self.tuning = tuning
        self.watches = tuning.unroll <= NORMAL.unroll
        self.mode = mode
        self.given = given
        self.context = Context(slots, frozenset(given.numbers.symbols()))
        self.findings = Findings()
        self.steps = 0
        self.callee_steps = 0
        self.visit = 0  # Numbers the runs of nodes, so that each counts as one certain failure at most.
        self.budget = tuning.budget
        self.reserve = tuning if mode.contracts and tuning == NORMAL else None
        self.hints: dict[Symbol, tuple[set[int], set[int]]] = {}
        self.wishes: dict[Linear, None] = {}
        self.used: dict[Task, Summary] = {}
        self.charged: set[Task] = set()
        self.recursion: Recursion | None = None
        self.thrown: list[State] = []
        self.unfolded: Tuning | None = None
        self.plain_calls: dict[Hashable, tuple[Value, Task] | tuple[()]] = {}
        self.depth = 0
        self.spent_above = 0
        self.height = 0
        self.index: tuple[Pointer, Number, Number] | None = None
        self.distance: int | None = None
        self.progress: dict[int, Progress] = {}

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.budget:
            self.tuning = self.tuning.cheaper()
            self.budget = self.steps + self.tuning.budget

    def allow_exact_work(self) -> None:
        self.budget = max(self.budget, self.tuning.exact + self.tuning.budget)

    def recovers(self) -> bool:
        """Once, what follows a loop that has spent the budget gets relations again, to find requirements."""
        if self.reserve is None or self.tuning.relational:
            return False
        self.tuning, self.budget, self.reserve = self.reserve, self.steps + 4 * self.reserve.budget, None
        return True

    def hold(self, slots: Mapping[str, Slot]) -> None:
        """Allows further temps."""
        self.context.slots = {**self.context.slots, **slots}

    def failure(
        self, key: CheckKey, explain: Callable[[], Explanation], calls: tuple[Place, ...] = ()
    ) -> Failure:
        failure = self.findings.failures.get(key)
        if failure is None:
            failure = self.findings.failures[key] = Failure(explain, calls)
        return failure

    def fail(self, state: State, site: int, kind: Kind, certain: bool, explain: Explain) -> None:
        """Records a failure that no requirement can rule out."""
        failure = self.findings.failures.get((self.function, site, kind))
        if failure is None or not failure.open:
            numbers = state.numbers.copy()
            failure = self.failure((self.function, site, kind), lambda: explain(numbers))
            failure.explain = lambda: explain(numbers)
            failure.give_up()
        if certain:
            state.doomed = True
            if failure.stamp != self.visit:
                failure.stamp = self.visit
                failure.certain += 1

    def retract_certainty(self, site: int) -> None:
        """The operation that has just failed for certain in one of its cases passes in another."""
        for kind in Kind:
            failure = self.findings.failures.get((self.function, site, kind))
            if failure is not None and failure.stamp == self.visit:
                failure.stamp = -1
                failure.certain -= 1

    def oblige(self, key: CheckKey, obligation: Obligation) -> None:
        """The check cannot fail if the obligation is met."""
        failure, form = self.failure(key, obligation.explain, obligation.calls), obligation.form
        if obligation.calls:
            failure.note_calls([obligation])
        if failure.open:
            return
        if not isinstance(form, Linear):
            failure.blame(obligation)
        # The path is kept for the first few, since on it another need may make this one needless.
        elif len(failure.obligations) >= _FEW_OBLIGATIONS and all(
            symbol in self.context.pinned for symbol, _ in form.terms
        ):
            failure.need(form.terms, obligation.strict, form.constant)
        else:
            failure.oblige(obligation)

    def wish(self, need: Linear) -> None:
        """The need is enough for some check on some path, such as a loop's first round, but not on all."""
        is_short = len(need.terms) <= 2 and len(self.wishes) < _MOST_WISHES
        if is_short and all(symbol in self.context.pinned for symbol, _ in need.terms):
            self.wishes[lowest_terms(need)] = None

    def leave_to_caller(
        self, state: State, form: Linear, site: int, kind: Kind, explain: Explain, strict: bool
    ) -> None:
        if state.numbers.proves(form):
            return
        numbers = state.numbers.copy()
        self.oblige(
            (self.function, site, kind), Obligation(numbers, form, strict, lambda: explain(numbers), ())
        )

    def require(
        self, state: State, form: Form, site: int, kind: Kind, explain: Explain, strict: bool | None
    ) -> bool:
        """Checks `form >= 0` and then assumes it. False if it surely fails.

        Unless `strict` is None, an entry's caller may be asked to see to it.
        """
        if state.numbers.proves(form):
            return True
        passing = state.numbers.copy()
        possible = isinstance(form, Linear) and passing.assume(form)
        if possible and isinstance(form, Linear) and strict is not None and self.mode.contracts:
            self.leave_to_caller(state, form, site, kind, explain, strict)
        else:
            self.fail(state, site, kind, not possible, explain)
        if possible:
            state.numbers = passing
        return possible

    def hint(self, difference: Form, is_equality: bool) -> None:
        """A condition tests `difference >= 0`, or `difference == 0`."""
        if not isinstance(difference, Linear):
            return
        # A sum that is tested against a limit, as in `used + size > LIMIT`, often becomes one of its terms.
        is_sum = len(difference.terms) == 2 and difference.terms[0][1] == difference.terms[1][1]
        for symbol, factor in difference.terms if is_sum or len(difference.terms) == 1 else ():
            lows, highs = self.hints.setdefault(symbol, (set(), set()))
            if is_equality:
                below = above = -difference.constant // factor
            elif factor > 0:
                above = -(difference.constant // factor)
                below = above - 1
            else:
                below = difference.constant // -factor
                above = below + 1
            lows.add(below)
            highs.add(above)
