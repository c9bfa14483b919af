"""The report for a terminal: findings with excerpts, then contracts, assumptions and a count."""

from collections.abc import Iterable, Iterator

from boundwise.ir.checks import OPEN_VERDICTS
from boundwise.report.excerpts import Sources, printable, underlined
from boundwise.report.kinds import is_open
from boundwise.report.results import Report
from boundwise.report.totals import (
    casualties,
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
_CLAUSES_WIDTH = 85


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
        lost = casualties(report.checks)
        for span, message in report.problems:
            notes = [f"{lost[span].function}() is not analysed"] if span in lost else []
            yield self._block(span, [("error", message)], notes)
        blocks = []
        brief: dict[Span, list[tuple[str, str]]] = {}
        for loop in report.loops if self._everything else ():
            if loop.chained:
                brief.setdefault(loop.span, []).append(("invariant", ", ".join(loop.chained)))
        for check in once_per_cause(report):
            if is_open(check) or self._everything:
                head = (standing(check), headline(check))
                if check.verdict in OPEN_VERDICTS or remarks(check):
                    blocks.append((check.span, self._block(check.span, [head], remarks(check))))
                else:
                    brief.setdefault(check.span, []).append(head)
        blocks += [(span, self._block(span, heads, ())) for span, heads in brief.items()]
        for _, block in sorted(blocks, key=lambda placed: placed[0]):
            yield block

    def contracts(self, report: Report) -> Iterator[str]:
        for function in report.functions:
            parts = {"requires": function.requires, "ensures": function.ensures if self._everything else ()}
            if any(parts.values()):
                yield self._paint(_BOLD, f"{function.span.file}:{function.span.line}: {function.name}()")
            for word, clauses in parts.items():
                for line in _packed(clauses):
                    yield f"    {self._paint(_COLOURS['conditional'], word)} {printable(line)}"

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

    def _block(self, span: Span, heads: list[tuple[str, str]], notes: Iterable[str]) -> list[str]:
        """Each head is a standing and its message. They share one excerpt."""
        place = self._paint(_BOLD, f"{span.file}:{span.line}:{span.column}:")
        lines = [
            f"{place} {self._paint(_COLOURS[name], _LABELS.get(name, name) + ':')} {printable(message)}"
            for name, message in heads
        ]
        number = f"{span.line:5}"
        margin = " " * len(number)
        if source := self._sources.line(span):
            text, marks = underlined(source, span)
            lines += [f"{number} | {text}", f"{margin} | {self._paint(_COLOURS[heads[0][0]], marks)}"]
        return lines + [f"{margin} = {printable(note)}" for note in notes]

    def _paint(self, code: str, text: str) -> str:
        return f"\x1b[{code}m{printable(text)}\x1b[0m" if self._colour else printable(text)


def _packed(clauses: Iterable[str]) -> list[str]:
    lines: list[str] = []
    for clause in clauses:
        if lines and len(lines[-1]) + len(clause) < _CLAUSES_WIDTH:
            lines[-1] += f"; {clause}"
        else:
            lines.append(clause)
    return lines
