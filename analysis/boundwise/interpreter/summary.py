"""The analysis of one function on one input, as it is memoised."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from boundwise.interpreter.findings import Explanation, Findings
from boundwise.interpreter.tuning import Tuning
from boundwise.memory.state import State
from boundwise.memory.transfer import Output
from boundwise.numeric.linear import Linear, Symbol


class Mode(NamedTuple):
    """What an entry settles for all the code that it reaches.

    With `contracts`, checks may be left to the entry's caller. With `jumps`, some function calls
    `setjmp`, and with `foreign_jumps` unknown code may know its buffer.
    With `float_steps`, floats are converted to integers, so their bounds matter.
    With `sudden_jumps`, a handler may call `longjmp` at any time.
    With `sudden_frees`, it may free what is shared.
    """

    contracts: bool
    jumps: bool
    foreign_jumps: bool
    float_steps: bool
    sudden_jumps: bool
    sudden_frees: bool
    modes: frozenset[str] = frozenset()
    """The variables and fields on whose values states are kept apart."""
    callbacks: int = 0
    """How many calls that unknown code has made are under way."""


class Unanalyzable(Exception):
    """The function cannot be analysed, for the reason given."""


class TooDeep(Exception):
    """Recursion cannot be followed call by call within the budget."""


class Summary:
    """`outputs` return and `thrown` leave by `longjmp`. `cost` counts steps, callees included.

    `own_cost` leaves those out.
    `height` is the longest chain of recursive calls that was followed one by one. A summary with a
    `trouble` says nothing but why. `hints` are the bounds at which the input's symbols are tested,
    and `wishes` are needs that would help some check but are not enough for it.
    """

    def __init__(self, findings: Findings, trouble: str | None = None) -> None:
        self.findings = findings
        self.trouble = trouble
        self.outputs: list[Output] = []
        self.thrown: list[Output] = []
        self.hints: dict[Symbol, tuple[set[int], set[int]]] = {}
        self.wishes: tuple[Linear, ...] = ()
        self.cost = 1
        self.own_cost = 1
        self.height = 0
        self.too_deep = False
        self._signature: Hashable = None

    def signature(self) -> Hashable:
        """All that a caller's analysis depends on, but for the wording."""
        if self._signature is None:
            failures = self.findings.failures.items()
            self._signature = (
                tuple(
                    tuple(_describe(output) for output in outputs) for outputs in (self.outputs, self.thrown)
                ),
                tuple((key, each.calls, tuple(each.needs.items())) for key, each in failures if each.needs),
                tuple(
                    (symbol, frozenset(lows), frozenset(highs))
                    for symbol, (lows, highs) in self.hints.items()
                ),
                self.wishes,
                (self.cost, self.height, self.too_deep, self.trouble),
            )
        return self._signature

    def serves_as(self, other: Summary) -> bool:
        """Whether a caller finds the same with either. It words the needs that it cannot meet as they do."""
        return self is other or (
            self.signature() == other.signature() and self._explanations() == other._explanations()
        )

    def _explanations(self) -> list[Explanation]:
        return [each.explanation() for each in self.findings.failures.values() if each.needs]


def _describe(output: Output) -> Hashable:
    state = output.state
    memory = (tuple(state.temps.items()), tuple(state.blocks.items()), tuple(output.changed))
    effects = (state.escaped, state.handed, state.freed, state.clobbered, state.doomed, state.pooled)
    return (memory, effects, state.shares_hidden, state.numbers.key())


class Task:
    """A function, an input and a tuning. A task with no `input` is part of the one that calls it.

    The summary holds while the function and all that it calls have the digest `whole`. It also holds
    while the function has the digest `own` and the tasks that it `used` give summaries that serve as before.
    An `unfolded` task follows recursive calls one by one.
    """

    def __init__(
        self, function: str, input: State | None, tuning: Tuning, mode: Mode, unfolded: bool
    ) -> None:
        self.function = function
        self.input = input
        self.tuning = tuning
        self.mode = mode
        self.unfolded = unfolded
        self.summary: Summary | None = None
        self.whole = ""
        self.own = ""
        self.used: dict[Task, Summary] = {}
