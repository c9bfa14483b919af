"""The report for a terminal: findings with excerpts, then contracts, assumptions and a count."""

from collections.abc import Iterable, Iterator

from boundwise.report.excerpts import Sources, printable, underlined
from boundwise.report.kinds import is_open
from boundwise.report.results import Report
from boundwise.report.totals import (
    count,
    count_phrase,
    counted,
    headline,
    once_per_cause,
    remarks,
    resources_phrase,
    standing,
)
from boundwise.source.span import Span

_BOLD, _FAINT = "1", "2"
_COLOURS = {
    "error": "1;31", "alarm": "1;33", "unanalyzed": "1;35", "information": "1;36", "suppressed": _FAINT,
    "conditional": "36", "proved": "32", "unreachable": _FAINT, "invariant": "34",
}  # fmt: skip
_LABELS = {"alarm": "warning", "information": "info"}
_BRIEF_ASSUMPTIONS = 6


def render_text(report: Report, sources: Sources, *, colour: bool = False, everything: bool = False) -> str:
    """`everything` adds closed and suppressed checks, loop invariants, and what functions ensure."""
    writer = _Writer(sources, colour, everything)
    sections = [*writer.findings(report), writer.contracts(report), writer.closing(report)]
    return "\n\n".join(filter(None, map("\n".join, sections))) + "\n"


class _Writer:
    def __init__(self, sources: Sources, colour: bool, everything: bool) -> None:
        self._sources = sources
        self._colour = colour
        self._everything = everything

    def findings(self, report: Report) -> Iterator[list[str]]:
        # Problems come first, because they often cause what follows.
        for problem in report.problems:
            yield self._block(problem.span, "error", problem.message)
        checks = once_per_cause(report.checks if self._everything else filter(is_open, report.checks))
        blocks = []
        if self._everything:
            for loop in report.loops:
                if loop.chained:
                    blocks.append((loop.span, self._block(loop.span, "invariant", ", ".join(loop.chained))))
        blocks += [
            (check.span, self._block(check.span, standing(check), headline(check), remarks(check)))
            for check in checks
        ]
        for _, block in sorted(blocks, key=lambda placed: placed[0]):
            yield block

    def contracts(self, report: Report) -> Iterator[str]:
        for function in report.functions:
            clauses = [("requires", clause) for clause in function.requires]
            if self._everything:
                clauses += [("ensures", clause) for clause in function.ensures]
            if clauses:
                yield self._paint(_BOLD, f"{function.span.file}:{function.span.line}: {function.name}()")
            for word, clause in clauses:
                yield f"    {self._paint(_COLOURS['conditional'], word)} {printable(clause)}"

    def closing(self, report: Report) -> Iterator[str]:
        shown = report.assumptions
        if not self._everything and len(shown) > _BRIEF_ASSUMPTIONS + 1:
            rest = len(shown) - _BRIEF_ASSUMPTIONS
            shown = (*shown[:_BRIEF_ASSUMPTIONS], f"and {rest} more, which --all lists")
        if shown:
            yield "Assumptions:"
            yield from (f"    {printable(assumption)}" for assumption in shown)
        if any(function.reached for function in report.functions):
            yield f"Memory: {resources_phrase(report.resources)}."
        counts = count(report.checks)
        parts = [self._paint(_COLOURS[name], count_phrase(name, n)) for name, n in counts.items() if n]
        total = self._paint(_BOLD, counted(len(report.checks), "check"))
        line = f"{total}: {', '.join(parts)}." if parts else f"{total}."
        if report.problems:
            line += (
                f" {self._paint(_COLOURS['error'], counted(len(report.problems), 'problem'))} in the input."
            )
        yield line

    def _block(self, span: Span, standing: str, message: str, notes: Iterable[str] = ()) -> list[str]:
        colour = _COLOURS[standing]
        place = self._paint(_BOLD, f"{span.file}:{span.line}:{span.column}:")
        lines = [f"{place} {self._paint(colour, _LABELS.get(standing, standing) + ':')} {printable(message)}"]
        number = f"{span.line:5}"
        margin = " " * len(number)
        if source := self._sources.line(span):
            text, marks = underlined(source, span)
            lines += [f"{number} | {text}", f"{margin} | {self._paint(colour, marks)}"]
        return lines + [f"{margin} = {printable(note)}" for note in notes]

    def _paint(self, code: str, text: str) -> str:
        return f"\x1b[{code}m{printable(text)}\x1b[0m" if self._colour else printable(text)
