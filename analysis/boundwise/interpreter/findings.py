"""What a run over some code has found. A loop keeps the findings of its last round only."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from boundwise.ir.checks import Kind
from boundwise.memory.values import Number
from boundwise.numeric.floats import FloatRange
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Terms
from boundwise.numeric.product import Numbers

if TYPE_CHECKING:
    from boundwise.interpreter.summary import Task

Place = tuple[str, int]
"""A function's name and a site in it."""
CheckKey = tuple[str, int, Kind]

RETURN_SITE = -2
_MOST_OBLIGATIONS = 96
_MOST_SAMPLES = 6


def internal_error(error: Exception) -> str:
    how = "run again with BOUNDWISE_DEBUG=1 and report the traceback together with this file"
    return f"boundwise met an internal error ({type(error).__name__}); please {how}"


class Explanation(NamedTuple):
    message: str
    notes: tuple[str, ...] = ()
    guard: tuple[str, ...] = ()
    related: tuple[tuple[Place, str], ...] = ()


class Obligation(NamedTuple):
    """The check holds if `form >= 0` does in `numbers`. A `strict` one may not be left to an argument.

    `explain` and `calls` describe the failure if this is the obligation that cannot be met.
    """

    numbers: Numbers
    form: Form
    strict: bool
    explain: Callable[[], Explanation]
    calls: tuple[Place, ...]


class Failure:
    """A check that may fail, `certain` times for sure. `calls` lead down to it, outermost first.

    Unless it is `open`, it cannot fail if its obligations are met and its `needs` hold. A need says
    that `terms + constant >= 0`, over the activation's input, and whether it is strict.
    `at_calls` are the obligations that callees have passed on. Once settled, it holds the doubtful ones.
    """

    __slots__ = ("at_calls", "calls", "certain", "explain", "needs", "obligations", "open", "stamp")

    def __init__(self, explain: Callable[[], Explanation], calls: tuple[Place, ...] = ()) -> None:
        self.explain = explain
        self.calls = calls
        self.certain = 0
        self.stamp = -1
        self.open = False
        self.obligations: list[Obligation] = []
        self.at_calls: list[Obligation] = []
        self.needs: dict[tuple[Terms, bool], int] = {}

    def explanation(self) -> Explanation:
        """Messages are worded last, where an internal error would otherwise cost the whole report."""
        try:
            return self.explain()
        except Exception as error:
            if os.environ.get("BOUNDWISE_DEBUG"):
                raise
            return Explanation("this check may fail", (internal_error(error),))

    def give_up(self) -> None:
        self.open = True
        self.obligations = []
        self.needs = {}

    def blame(self, cause: Failure | Obligation) -> None:
        """Gives up, and is from now on described as the cause is."""
        self.explain, self.calls = cause.explain, cause.calls
        self.give_up()

    def need(self, terms: Terms, strict: bool, constant: int) -> None:
        self.needs[terms, strict] = min(constant, self.needs.get((terms, strict), constant))

    def oblige(self, obligation: Obligation) -> None:
        self.obligations.append(obligation)
        if len(self.obligations) > _MOST_OBLIGATIONS:
            self.give_up()

    def note_calls(self, obligations: list[Obligation]) -> None:
        self.at_calls += obligations[: _MOST_OBLIGATIONS - len(self.at_calls)]

    def include(self, other: Failure) -> None:
        self.note_calls(other.at_calls)
        self.certain += other.certain
        if other.open and not self.open:
            self.blame(other)
        for (terms, strict), constant in other.needs.items() if not self.open else ():
            self.need(terms, strict, constant)
        for obligation in other.obligations:
            if not self.open:
                self.oblige(obligation)


class Sample(NamedTuple):
    """Named values in one state. `numbers` is None where no value has a symbol."""

    numbers: Numbers | None
    values: dict[str, Number]


def add_sample(samples: list[Sample], sample: Sample) -> None:
    """Past a few samples, the last one holds the ranges of all the others."""
    if len(samples) < _MOST_SAMPLES:
        samples.append(sample)
        return
    last = samples[-1]
    ranges: dict[str, Number] = {
        name: _range_in(last, value).join(_range_in(sample, sample.values[name]))
        for name, value in last.values.items()
        if name in sample.values
    }
    samples[-1] = Sample(None, ranges)


def _range_in(sample: Sample, value: Number) -> Range:
    if sample.numbers is not None:
        return sample.numbers.range_of(value)
    assert isinstance(value, int | Range)
    return Range(value, value) if isinstance(value, int) else value


class Bounds:
    """The indexes at which an access was in bounds, and the fewest and most elements that it had."""

    __slots__ = ("fewest", "high", "low", "most", "samples")

    def __init__(self, low: int, high: int, fewest: int, most: int) -> None:
        self.low, self.high, self.fewest, self.most = low, high, fewest, most
        self.samples: list[Sample] | None = []

    def extend(self, low: int, high: int, fewest: int, most: int) -> None:
        if low < self.low:
            self.low = low
        if high > self.high:
            self.high = high
        if fewest < self.fewest:
            self.fewest = fewest
        if most > self.most:
            self.most = most

    def include(self, other: Bounds) -> None:
        self.extend(other.low, other.high, other.fewest, other.most)
        if self.samples is None or other.samples is None:
            self.samples = None
        else:
            for sample in other.samples:
                add_sample(self.samples, sample)


Seen = Range | FloatRange | bool | None
"""The values of an expression. For a pointer: True if it is null, False if it is not, else None."""


def either_seen(left: Seen, right: Seen) -> Seen:
    if isinstance(left, Range) and isinstance(right, Range):
        return left.join(right)
    if isinstance(left, FloatRange) and isinstance(right, FloatRange):
        return left.join(right)
    return left if left == right else None


class Findings:
    """`visits` counts the runs of each node. `made` holds the checks of library calls.

    The checks at a site in `relies` rest on the caller's memory being valid. At a site in `vague` the
    address was unknown, so that one alarm stands for all its checks. `calls` maps each call that was
    made to the bytes on the heap and on the stack, beyond the frame, at that moment.
    """

    __slots__ = (
        "assumptions",
        "bounds",
        "calls",
        "failures",
        "heap",
        "made",
        "relies",
        "relies_on_not_null",
        "runs_broken_code",
        "samples",
        "seen",
        "stack",
        "vague",
        "visits",
    )

    def __init__(self) -> None:
        self.visits: dict[int, int] = {}
        self.failures: dict[CheckKey, Failure] = {}
        self.made: set[tuple[int, Kind]] = set()
        self.relies: set[int] = set()
        self.relies_on_not_null: set[int] = set()
        self.vague: set[int] = set()
        self.bounds: dict[int, Bounds] = {}
        self.samples: dict[int, list[Sample]] = {}
        self.seen: dict[int, Seen] = {}
        self.calls: dict[tuple[int, Task], tuple[int, int]] = {}
        self.assumptions: set[str] = set()
        self.runs_broken_code = False
        self.heap = 0
        self.stack = 0

    def see(self, site: int, seen: Seen) -> None:
        self.seen[site] = either_seen(self.seen[site], seen) if site in self.seen else seen

    def sample(self, site: int, sample: Sample) -> None:
        add_sample(self.samples.setdefault(site, []), sample)

    def called(self, site: int, task: Task, heap: int, stack: int) -> None:
        known = self.calls.get((site, task), (0, 0))
        self.calls[site, task] = (max(heap, known[0]), max(stack, known[1]))

    def include(self, other: Findings) -> None:
        """Takes over the other's parts, which is of no use afterwards."""
        for node, count in other.visits.items():
            self.visits[node] = self.visits.get(node, 0) + count
        for key, failure in other.failures.items():
            if self.failures.setdefault(key, failure) is not failure:
                self.failures[key].include(failure)
        for site, bounds in other.bounds.items():
            if self.bounds.setdefault(site, bounds) is not bounds:
                self.bounds[site].include(bounds)
        for site, samples in other.samples.items():
            for sample in samples:
                self.sample(site, sample)
        for site, seen in other.seen.items():
            self.see(site, seen)
        for (site, task), (heap, stack) in other.calls.items():
            self.called(site, task, heap, stack)
        self.made |= other.made
        self.relies |= other.relies
        self.relies_on_not_null |= other.relies_on_not_null
        self.vague |= other.vague
        self.assumptions |= other.assumptions
        self.runs_broken_code |= other.runs_broken_code
        self.heap = max(self.heap, other.heap)
        self.stack = max(self.stack, other.stack)
