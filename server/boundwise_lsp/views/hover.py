"""The hover: a function's contract, a loop's invariant, or an expression's values and checks."""

from __future__ import annotations

from collections.abc import Sequence

from boundwise.ir.checks import OPEN_VERDICTS, Kind, Verdict
from boundwise.report.results import Check, FunctionSummary, LoopInvariant, Observation
from boundwise.report.totals import resources_phrase
from boundwise.source.span import Span
from boundwise_lsp.text import Text
from boundwise_lsp.views import wording
from boundwise_lsp.views.markup import Markup
from boundwise_lsp.worker.messages import Counts, Details
from boundwise_lsp.workspace import Results

_OPEN_LABELS = {Verdict.ERROR: "Always fails", Verdict.UNANALYZED: "Not analysed"}
# These hold on nearly every access, and their reasons would bury the one that the reader came for.
_ROUTINE = frozenset(
    {Kind.NULL_DEREFERENCE, Kind.DANGLING_POINTER, Kind.UNINITIALIZED, Kind.MISALIGNED, Kind.READONLY_WRITE}
)


class HoverView:
    """For results that are current. `certifying` says that certification is on, done or not."""

    def __init__(self, results: Results, page: Markup, certifying: bool) -> None:
        self._results, self._page, self._certifying = results, page, certifying

    def write(self, details: Details, line: int, column: int) -> Span | None:
        """Returns the range that the page speaks of, or None if there is nothing to say."""
        overview, text = self._results.overview, self._results.text
        for function, counts in overview.functions:
            if function.span.contains(line, column):
                self._function(function, counts)
                return function.span
        loop = next((loop for loop in reversed(overview.loops) if loop.span.contains(line, column)), None)
        checks = _innermost_checks([check for check in details.checks if check.span.contains(line, column)])
        seen = [one for one in details.observations if one.span.contains(line, column)]
        value = min(seen, key=lambda one: _size(one.span), default=None)
        callee = self._callee(text, line, column)
        if value and not _ignores_contract(value, checks):
            self._page.paragraph(self._page.code(value.text), self._page.prose(value.values))
        self._checks(checks)
        if loop:
            self._loop(loop)
        elif callee:
            self._function(*callee)
        spans = [item.span for item in (value, *checks, loop) if item]
        if callee and not loop:
            spans.append(_word(text, callee[0].span.file, line, column))
        if not spans and (dead := [span for span in overview.unreachable if span.contains(line, column)]):
            self._unreachable()
            return dead[0]
        return min(spans, key=_size, default=None)

    def _callee(self, text: Text, line: int, column: int) -> tuple[FunctionSummary, Counts] | None:
        word = _word(text, "", line, column)
        before, name, after = _split(text.line(line), word)
        if not after.lstrip().startswith("(") or before.rstrip().endswith((".", "->")):
            return None
        return next((pair for pair in self._results.overview.functions if pair[0].name == name), None)

    def _function(self, function: FunctionSummary, counts: Counts) -> None:
        page = self._page
        tally = (
            wording.tally(counts) if function.reached or counts.keys() - {"unreachable"} else "never called"
        )
        page.paragraph(page.strong(f"{function.name}():"), page.prose(tally))
        clauses = [f"requires {fact}" for fact in function.requires] + [
            f"ensures {fact}" for fact in function.ensures
        ]
        if clauses:
            page.listing(clauses)
        if function.resources and function.reached:
            page.paragraph(page.strong("Memory:"), page.prose(resources_phrase(function.resources)))

    def _loop(self, loop: LoopInvariant) -> None:
        page = self._page
        if loop.chained:
            page.paragraph(page.strong("Loop invariant"))
            page.listing(loop.chained)
        else:
            page.paragraph(page.strong("Loop invariant:"), "nothing is known beyond the types.")

    def _checks(self, checks: Sequence[Check]) -> None:
        if checks and all(check.verdict is Verdict.UNREACHABLE for check in checks):
            self._unreachable()
        proofs = [check for check in checks if check.verdict in (Verdict.PROVED, Verdict.CONDITIONAL)]
        routine = [check for check in proofs if check.kind in _ROUTINE]
        for check in checks:
            if check.verdict in OPEN_VERDICTS:
                self._open(check)
        for check in proofs:
            if check not in routine:
                self._proof(check)
        self._routine(routine, also=len(routine) < len(proofs))
        if any(check.verdict is Verdict.CONDITIONAL for check in proofs):
            self._contract(proofs[0])

    def _unreachable(self) -> None:
        self._page.paragraph(self._page.strong("Unreachable:"), "no execution gets here.")

    def _open(self, check: Check) -> None:
        """Editors show the diagnostic's message beside the hover, so the values stand in for it here."""
        page, label = self._page, _OPEN_LABELS.get(check.verdict, wording.CLAIMS[check.kind].risk)
        page.paragraph(page.strong(f"{label}:"), page.prose("; ".join(check.notes) or check.message))
        if check.guard:
            page.paragraph("Not known to hold:", page.code(" && ".join(check.guard)))
        if check.suppressed is not None:
            page.paragraph("Suppressed:", page.prose(check.suppressed))

    def _proof(self, check: Check) -> None:
        page = self._page
        claim, reason = wording.proof_parts(check)
        page.paragraph(page.strong(claim), page.prose(reason))
        if not self._certifying:
            return
        certified = self._results.certified
        facts = certified.get((check.span, check.kind)) if certified else None
        if certified is None:
            page.paragraph("Not certified yet: the checker is at work.")
        elif facts is None:
            page.paragraph("Not certified: this rests on the analyzer alone.")
        else:
            page.paragraph(
                "Certified by the checker" + (", from " if facts else ".") + ", ".join(map(page.code, facts))
            )

    def _routine(self, checks: Sequence[Check], also: bool) -> None:
        for verdict, label in ((Verdict.PROVED, "proved"), (Verdict.CONDITIONAL, "under the contract")):
            kinds = {check.kind for check in checks if check.verdict is verdict}
            if claims := [claim.safe for kind, claim in wording.CLAIMS.items() if kind in kinds]:
                heading = wording.capitalized(("also " if also else "") + label)
                self._page.paragraph(f"{heading}: {', '.join(claims)}.")

    def _contract(self, check: Check) -> None:
        functions = [function for function, _ in self._results.overview.functions]
        owner = next(
            (one for one in functions if one.extent.contains(check.span.line, check.span.column)), None
        )
        if owner and owner.requires:
            self._page.paragraph(f"The contract of {self._page.code(owner.name + '()')}:")
            self._page.listing(f"requires {fact}" for fact in owner.requires)
        else:
            self._page.paragraph("The contract is that of the functions that call this one.")


def _ignores_contract(value: Observation, checks: Sequence[Check]) -> bool:
    """Values are those for any caller; beside a proof under the contract, "may be null" would mislead."""
    required = any(c.kind is Kind.NULL_DEREFERENCE and c.verdict is Verdict.CONDITIONAL for c in checks)
    return required and value.values == "may be null" and value.span != checks[0].span


def _innermost_checks(checks: Sequence[Check]) -> list[Check]:
    """Those of the smallest operation. Reading a variable counts as one only if it may fail, or is alone."""

    def is_plain_read(span: Span) -> bool:
        here = [check for check in checks if check.span == span]
        return all(check.kind is Kind.UNINITIALIZED and check.verdict not in OPEN_VERDICTS for check in here)

    spans = sorted(
        {check.span for check in checks}, key=lambda span: (is_plain_read(span), _size(span), span)
    )
    return [check for check in checks if check.span == spans[0]]


def _size(span: Span) -> tuple[int, int]:
    return span.end_line - span.line, span.end_column - span.column


def _word(text: Text, file: str, line: int, column: int) -> Span:
    content, start = text.line(line), column - 1
    end = start
    while start > 0 and f"_{content[start - 1]}".isidentifier():
        start -= 1
    while end < len(content) and f"_{content[end]}".isidentifier():
        end += 1
    return Span(file, line, start + 1, line, end + 1)


def _split(line: str, word: Span) -> tuple[str, str, str]:
    return line[: word.column - 1], line[word.column - 1 : word.end_column - 1], line[word.end_column - 1 :]
