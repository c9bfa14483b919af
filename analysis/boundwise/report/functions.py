"""What all the contexts of one function have found, free of positions, so that it can be kept."""

from __future__ import annotations

from boundwise.interpreter.bounds import Access
from boundwise.interpreter.catalog import Catalog, Site
from boundwise.interpreter.findings import RETURN_SITE, Bounds, Sample, Seen, either_seen
from boundwise.interpreter.plan import Plan
from boundwise.interpreter.repeats import ALL_KINDS, repeated_checks
from boundwise.interpreter.summary import Summary
from boundwise.interpreter.usage import node_expressions
from boundwise.ir import nodes as ir
from boundwise.ir.checks import Kind
from boundwise.numeric.phrasing import Description
from boundwise.report import reasons


def _accesses(plan: Plan, sites: set[int]) -> dict[int, Access]:
    found = {}
    for node in plan.graph.nodes if sites else ():
        for each in [*node_expressions(node), *node.actions]:
            if isinstance(each, ir.Load | ir.Store) and each.site in sites and each.site not in found:
                found[each.site] = Access(each.site, "")
                plan.expressions.describe(found[each.site], each.address)
    return found


def _samples(summaries: list[Summary]) -> dict[int, list[Sample]]:
    merged: dict[int, list[Sample]] = {}
    for summary in summaries:
        for site, samples in summary.findings.samples.items():
            merged.setdefault(site, []).extend(samples)
    return merged


class FunctionFindings:
    """`visits` counts how often each check was reached, and `certain` how often it surely failed.

    Invariants come from the `earlier` summaries, whose loops are unrolled less and so say more.
    """

    def __init__(
        self, plan: Plan, catalog: Catalog, summaries: list[Summary], earlier: list[Summary], name: str
    ) -> None:
        self._graph = plan.graph
        self._repeats: dict[frozenset[str], dict[int, frozenset[Kind]]] = {}
        self._catalog = catalog
        self._counts: dict[int, int] = {}
        self.certain: dict[Site, int] = {}
        self.relies: set[int] = set()
        self.relies_on_not_null: set[int] = set()
        self.vague: set[int] = set()
        made: set[Site] = set()
        bounds: dict[int, Bounds] = {}
        seen: dict[int, Seen] = {}
        for findings in [summary.findings for summary in summaries]:
            for node, count in findings.visits.items():
                self._counts[node] = self._counts.get(node, 0) + count
            for (function, site, kind), failure in findings.failures.items():
                if function == name and failure.certain:
                    self.certain[site, kind] = self.certain.get((site, kind), 0) + failure.certain
            for site, each in findings.bounds.items():
                if site not in bounds:
                    bounds[site] = Bounds(each.low, each.high, each.fewest, each.most)
                bounds[site].include(each)
            for site, values in findings.seen.items():
                known = seen.setdefault(site, values)
                if known is not values:
                    seen[site] = either_seen(known, values)
            made |= findings.made
            self.relies |= findings.relies
            self.relies_on_not_null |= findings.relies_on_not_null
            self.vague |= findings.vague
        self.checks = [
            *catalog.checks,
            *sorted(
                (each for each in made if each[0] >= 0 and each not in catalog.checks),
                key=lambda each: (each[0], each[1].value),
            ),
        ]
        self.reached = {check for check in self.checks if self.visits(*check)}
        self._bounds, self._accesses = bounds, _accesses(plan, set(bounds))
        self._index_bounds: dict[int, str] = {}
        self._proofs: dict[int, str] = {}
        self.observations = [
            (site, plan.code.texts[site], reasons.observed(values)) for site, values in seen.items()
        ]
        reached = {site for node in plan.graph.nodes if node.index in self._counts for site in node.steps}
        self.unreached = sorted(
            {site for node in plan.graph.nodes for site in node.steps if site >= 0} - reached
        )
        samples = _samples(earlier)
        self.invariants: dict[int, Description] = {}
        for watch in [*(node.watch for node in plan.nodes if node.watch), plan.returns]:
            if watch.site in samples:
                self.invariants[watch.site] = reasons.invariant(
                    samples[watch.site], watch.types, watch.changing
                )
        ensured = self.invariants.pop(RETURN_SITE, None)
        self.ensures = tuple(fact for fact in ensured.facts if "\\result" in fact) if ensured else ()
        self.ensures_chained = (
            tuple(fact for fact in ensured.chained if "\\result" in fact) if ensured else ()
        )

    def visits(self, site: int, kind: Kind) -> int:
        return self._catalog.visits(site, kind, self._counts)

    def repeated(self, site: int, harmless: frozenset[str]) -> frozenset[Kind]:
        """The checks at the site that an earlier access has passed."""
        if harmless not in self._repeats:
            self._repeats = {harmless: repeated_checks(self._graph, harmless)}
        kinds = self._repeats[harmless].get(site, frozenset())
        # One alarm there stands for all the checks.
        return kinds - {Kind.OUT_OF_BOUNDS} if site in self.vague and kinds != ALL_KINDS else kinds

    def index_bounds(self, site: int) -> str:
        """What is known of the index at an access into the caller's memory."""
        if site not in self._index_bounds:
            samples = self._bounds[site].samples if site in self._accesses else None
            self._index_bounds[site] = reasons.related_proof(samples, self._accesses[site]) if samples else ""
        return self._index_bounds[site]

    def proof(self, site: int, kind: Kind) -> str:
        if kind is not Kind.OUT_OF_BOUNDS or site not in self._accesses:
            return reasons.PROVED[kind]
        if site not in self._proofs:
            self._proofs[site] = reasons.in_bounds(self._bounds[site], self._accesses[site])
        return self._proofs[site]
