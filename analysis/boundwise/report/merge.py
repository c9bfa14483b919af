"""Joins the reports of units that were analysed apart. They overlap in the headers that they share."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import TypeVar

from boundwise.ir.checks import Verdict
from boundwise.report.results import Check, FunctionSummary, LoopInvariant, Report, Resources
from boundwise.report.totals import STANDINGS, standing
from boundwise.source.span import Span

_Item = TypeVar("_Item")


def merge(reports: Sequence[Report]) -> Report:
    """Keeps only claims that hold in every unit. Resources are those of the most demanding unit."""
    if len(reports) == 1:
        return reports[0]
    absolute = cache(os.path.abspath)

    def place(span: Span) -> Span:
        return span._replace(file=absolute(span.file))

    checks = _joined((r.checks for r in reports), lambda c: (place(c.span), c.kind, c.function), _worse)
    loops = _joined((r.loops for r in reports), lambda loop: place(loop.span), _common_invariant)
    functions = _joined((r.functions for r in reports), lambda f: (place(f.span), f.name), _common_contract)
    problems = _joined((r.problems for r in reports), lambda p: (place(p.span), p.message), min)
    readers = Counter(path for r in reports for path in set(map(absolute, r.sources)))
    dead = Counter(span for r in reports for span in set(map(place, r.unreachable)))
    unreachable = _joined((r.unreachable for r in reports), place, min)
    analysed = [r.resources for r in reports if r.functions or r.problems]
    return Report(
        checks=tuple(sorted(checks, key=lambda check: (check.span, check.kind.value))),
        loops=tuple(sorted(loops, key=lambda loop: loop.span)),
        functions=tuple(sorted(functions, key=lambda function: function.span)),
        resources=_largest(analysed),
        assumptions=tuple(sorted({assumption for r in reports for assumption in r.assumptions})),
        problems=tuple(sorted(problems)),
        unreachable=tuple(sorted(s for s in unreachable if dead[place(s)] >= readers[absolute(s.file)])),
        sources=tuple(sorted({path for r in reports for path in r.sources})),
    )


def _joined(
    groups: Iterable[Iterable[_Item]], key: Callable[[_Item], object], join: Callable[[_Item, _Item], _Item]
) -> Iterable[_Item]:
    joined: dict[object, _Item] = {}
    for group in groups:
        # A macro can give one unit several items at one place; those stay apart.
        seen: Counter[object] = Counter()
        for item in group:
            name = key(item)
            seen[name] += 1
            slot = (name, seen[name])
            joined[slot] = join(joined[slot], item) if slot in joined else item
    return joined.values()


def _worse(one: Check, other: Check) -> Check:
    worse, better = sorted((one, other), key=lambda check: STANDINGS.index(standing(check)))
    if worse.verdict is Verdict.ERROR and better.verdict not in (Verdict.ERROR, Verdict.UNREACHABLE):
        return worse._replace(verdict=Verdict.ALARM)
    return worse


def _shared(one: tuple[str, ...], other: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(fact for fact in one if fact in other)


def _common_invariant(one: LoopInvariant, other: LoopInvariant) -> LoopInvariant:
    facts = _shared(one.invariant, other.invariant)
    return one if facts == one.invariant else one._replace(invariant=facts, chained=facts)


def _common_contract(one: FunctionSummary, other: FunctionSummary) -> FunctionSummary:
    if not (one.reached and other.reached):
        return one if one.reached else other
    return one._replace(
        entry=one.entry or other.entry,
        requires=tuple(dict.fromkeys(one.requires + other.requires)),
        ensures=_shared(one.ensures, other.ensures),
        resources=one.resources and other.resources and _largest([one.resources, other.resources]),
    )


def _largest(bounds: Sequence[Resources]) -> Resources:
    def most(figures: list[int | None]) -> int | None:
        return None if None in figures else max(filter(None, figures), default=0)

    return Resources(
        all(bound.allocation_bounded for bound in bounds),
        most([bound.heap_bytes for bound in bounds]),
        most([bound.stack_bytes for bound in bounds]),
    )
