"""Holds a report against concrete runs, and lists each claim of the report that a run refutes."""

import math
import re
from collections import Counter, defaultdict
from typing import NamedTuple

from boundwise.interpreter.options import AnalysisOptions, Effort
from boundwise.ir import nodes
from boundwise.ir.checks import OPEN_VERDICTS, Kind, Verdict
from boundwise.ir.reference import Inputs, Observer, run
from boundwise.report.build import Analyzer
from oracles.formulas import Unreadable
from oracles.valuation import Valuation

STEP_LIMIT = 3000
_VISITS_CHECKED = 300
_NUMBER = r"(-?(?:inf|\d[\d.]*(?:e[-+]?\d+)?))"
_VALUES = re.compile(
    rf"is (?:in \[{_NUMBER}, {_NUMBER}\](?:, in steps of (\d+))?|{_NUMBER}(?: or {_NUMBER})?)(?: or NaN)?"
)


class Violation(NamedTuple):
    claim: str
    line: int
    detail: str


def analyze(program, effort=Effort.NORMAL):
    return Analyzer().analyze(program, AnalysisOptions(observe=True, effort=effort))


def audit_runs(program, report, runs, step_limit=STEP_LIMIT):
    audit = Audit(program, report)
    for seed in range(runs):
        audit.run(Inputs(seed, hostile=seed % 2 == 1), step_limit)
    return audit


class Audit(Observer):
    """`violations` has the first refutation of each claim; `tally` counts what was put to the test."""

    def __init__(self, program, report):
        self.program = program
        self.report = report
        self.machine = None
        self.tally = Counter()
        self._found = {}
        self._checks = defaultdict(list)
        for check in report.checks:
            self._checks[check.span].append(check)
        self._unanalyzed = {c.function for c in report.checks if c.verdict is Verdict.UNANALYZED}
        self.tally["unanalyzed functions"] = len(self._unanalyzed)
        # A breach of a requirement is reported at the call, and points at the check.
        self._blamed = {
            (at.span, c.kind) for c in report.checks if c.verdict is Verdict.ALARM for at in c.related
        }
        for check in report.checks:
            if check.verdict is Verdict.UNANALYZED and "internal error" in check.message:
                self.refute("internal error", check.span, check.message)
        self._loops = {loop.span: loop.invariant for loop in report.loops}
        self.summaries = {summary.span: summary for summary in report.functions}
        self._observations = {observation.span: observation for observation in report.observations}
        self._statements, self._passed, self._values = set(), set(), defaultdict(set)
        self._old = {}
        self._visits = Counter()

    @property
    def violations(self):
        return list(self._found.values())

    def refute(self, claim, span, detail):
        self._found.setdefault((claim, span), Violation(claim, span.line if span else 0, detail))

    def run(self, inputs, step_limit):
        self.conclude(run(self.program, inputs=inputs, step_limit=step_limit, observer=self))

    # During a run

    def started(self, machine):
        self.machine = machine
        self._visits.clear()

    def statement(self, function, site):
        self._statements.add(function.spans[site])

    def passed(self, function, site, kinds):
        self._passed.add((function, site, kinds))

    def value(self, function, site, node, value):
        if not isinstance(value, tuple):
            self._values[function, site, type(node)].add(value)

    def entered(self, function, variables):
        summary = self.summaries.get(function.span)
        if summary is not None and not summary.reached:
            self.refute("function not reached", function.span, function.label)
        formulas = [*(summary.ensures if summary else ())]
        formulas += [f for span in function.spans for f in self._loops.get(span, ())] if self._loops else []
        try:
            self._old[id(variables.call)] = Valuation(self.machine, function, variables).snapshot(formulas)
        except Unreadable as error:
            self.refute("unreadable formula", function.span, f"{formulas}: {error}")
            self._old[id(variables.call)] = defaultdict(lambda: None)

    def loop_head(self, function, site, variables):
        span = function.spans[site]
        self._test("invariant", span, self._loops.get(span, ()), function, variables)

    def returned(self, function, variables, result):
        if function.span in self.summaries:
            self._test(
                "ensures", function.span, self.summaries[function.span].ensures, function, variables, result
            )

    def _test(self, claim, span, formulas, function, variables, result=None):
        self._visits[span] += 1
        if self._visits[span] > _VISITS_CHECKED and self._visits[span].bit_count() > 2:
            return
        valuation = Valuation(self.machine, function, variables, self._old[id(variables.call)], result)
        for formula in formulas:
            try:
                holds = valuation.holds(formula)
            except Unreadable as error:
                self.refute("unreadable formula", span, f"{formula}: {error}")
                continue
            self.tally["formulas"] += holds is not None
            if holds is False and self.machine.exact:
                self.refute(claim, span, formula)

    # After a run

    def conclude(self, outcome, whole_program=True):
        self.tally[outcome.ending.value] += 1
        if outcome.exact:
            self._check_reached()
            self._check_values()
            if outcome.fault is not None:
                self._check_fault(outcome.fault)
        if whole_program:
            self._check_resources(outcome)
        for seen in (self._statements, self._passed, self._values):
            seen.clear()

    def _check_reached(self):
        for span in self._statements.intersection(self.report.unreachable):
            self.refute("unreachable statement", span, "it ran")
        for function, site, kinds in self._passed:
            span = function.spans[site]
            # The checks of one macro call share its range, and cannot be told apart.
            if function.spans.count(span) > 1:
                continue
            for check in self._checks.get(span, ()):
                self.tally["checks"] += 1
                if check.kind in kinds and check.verdict in (Verdict.UNREACHABLE, Verdict.ERROR):
                    self.refute(
                        check.verdict.value, span, f"{check.kind.value} passed: {function.code.texts[site]}"
                    )

    def _check_values(self):
        for (function, site, node_type), values in self._values.items():
            span = function.spans[site]
            observation = self._observations.get(span)
            if observation is None or function.spans.count(span) > 1 or node_type not in _OBSERVED:
                continue
            # In `x += 1` the range of `x` speaks of the value that is read.
            if node_type in _WRITES and any((function, site, read) in self._values for read in _READS):
                continue
            self.tally["values"] += len(values)
            for value in values:
                if not admits(observation.values, value):
                    self.refute(
                        "observation", span, f"{observation.text} {observation.values}, but was {value}"
                    )

    def _check_fault(self, fault):
        function = self.program.functions[fault.function]
        if fault.site == nodes.NO_SITE:
            self.refute("fault without a site", function.span, fault.kind.value)
            return
        span = function.spans[fault.site]
        checks = [c for c in self._checks.get(span, ()) if c.kind in (fault.kind, *fault.also)]
        # Where nothing is known of an address, one alarm stands for the checks that are left out.
        checks = checks or [c for c in self._checks.get(span, ()) if c.kind is Kind.OUT_OF_BOUNDS]
        if function.label in self._unanalyzed:
            self.tally["faults in unanalyzed code"] += 1
        elif not any(check.verdict in OPEN_VERDICTS or self._is_blamed(check) for check in checks):
            verdict = checks[0].verdict.value if checks else "missing"
            self.refute(
                "missed fault", span, f"{fault.kind.value} is {verdict}: {function.code.texts[fault.site]}"
            )

    def _is_blamed(self, check):
        return check.verdict is Verdict.CONDITIONAL and (check.span, check.kind) in self._blamed

    def _check_resources(self, outcome):
        bounds = self.report.resources
        for name, bound, peak in (
            ("heap", bounds.heap_bytes, outcome.peak_heap),
            ("stack", bounds.stack_bytes, outcome.peak_stack),
        ):
            self.tally["bounds"] += bound is not None
            if bound is not None and bound < peak:
                self.refute(f"{name} bound", None, f"{bound} bytes, but a run used {peak}")


_READS = (nodes.Read, nodes.Load)
_WRITES = (nodes.Assign, nodes.Store)
_OBSERVED = (*_READS, *_WRITES, nodes.Binary, nodes.Call, nodes.Select)


def admits(description, value):
    """Whether a number fits a description such as "is in [0, 9]"."""
    if math.isnan(value) or description == "is NaN":
        return math.isnan(value) and description.endswith("NaN")
    found = _VALUES.fullmatch(description)
    if found is None:
        return False
    low, high, step, *choices = (text and _number(text) for text in found.groups())
    return (
        value in choices if low is None else low <= value <= high and (not step or (value - low) % step == 0)
    )


def _number(text):
    return int(text) if text.lstrip("-").isdigit() else float(text)
