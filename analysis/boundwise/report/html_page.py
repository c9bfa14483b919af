"""The report as one page that needs nothing else: totals, findings, and the source coloured by verdict."""

import json
from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from hashlib import sha256
from html import escape
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from boundwise.ir.checks import OPEN_VERDICTS
from boundwise.report.excerpts import Sources
from boundwise.report.results import Check, FunctionSummary, Report
from boundwise.report.totals import (
    STANDINGS,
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


class _Mark(NamedTuple):
    """A range with something to say on hover. `style` is a standing, "invariant" or "function"."""

    span: Span
    style: str
    kind: str
    lines: Sequence[str]


def render_html(report: Report, sources: Sources) -> str:
    style, script = (Path(__file__).with_name(name).read_text("utf-8") for name in ("page.css", "page.js"))
    # Whatever the source holds, the page may run its own script and nothing else, and fetch nothing.
    policy = f"default-src 'none'; style-src '{_digest(style)}'; script-src '{_digest(script)}'"
    marks = list(_marks(report))
    data = json.dumps([mark[1:] for mark in marks], separators=(",", ":")).replace("<", "\\u003c")
    page = "\n".join(
        (
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>boundwise report</title><style>{style}</style></head><body>",
            *_Page(report, sources, marks).body(),
            '<div id="tip" role="tooltip" hidden></div>',
            f'<script type="application/json" id="marks">{data}</script>',
            f"<script>{script}</script></body></html>\n",
        )
    )
    # The page may be written to a stream of any encoding.
    return page.encode("ascii", "xmlcharrefreplace").decode()


def _digest(text: str) -> str:
    return "sha256-" + b64encode(sha256(text.encode()).digest()).decode()


def _marks(report: Report) -> Iterator[_Mark]:
    for problem in report.problems:
        yield _Mark(problem.span, "error", "", [problem.message])
    for check in report.checks:
        yield _Mark(check.span, standing(check), check.kind.value, [headline(check), *remarks(check)])
    for span in report.unreachable:
        yield _Mark(span, "unreachable", "", ["no execution gets here"])
    for loop in report.loops:
        if loop.chained:
            yield _Mark(loop.span, "invariant", "", [", ".join(loop.chained)])
    for function in report.functions:
        role = "an entry" if function.entry else "called" if function.reached else "never reached"
        yield _Mark(function.span, "function", "", [f"{function.name} is {role}", *_contract(function)])


def _contract(function: FunctionSummary) -> Iterator[str]:
    yield from (f"requires {clause}" for clause in function.requires)
    yield from (f"ensures {clause}" for clause in function.ensures)
    if function.resources:
        yield resources_phrase(function.resources)


class _Page:
    def __init__(self, report: Report, sources: Sources, marks: list[_Mark]) -> None:
        self._report = report
        self._sources = sources
        self._marks = marks
        self._numbers_by_file: dict[str, list[int]] = defaultdict(list)
        for number, mark in enumerate(marks):
            self._numbers_by_file[mark.span.file].append(number)
        self._ids = {path: f"f{n}" for n, path in enumerate(sorted(self._numbers_by_file))}

    def body(self) -> Iterator[str]:
        yield from self._filters()
        yield "<main>"
        yield from self._findings()
        yield from self._totals()
        if self._report.assumptions:
            yield "<h2>Assumptions</h2><ul>"
            yield from (f"<li>{escape(assumption)}</li>" for assumption in self._report.assumptions)
            yield "</ul>"
        for path in self._ids:
            yield from self._source(path)
        yield "</main>"

    def _filters(self) -> Iterator[str]:
        checks = self._report.checks
        counts = count(checks)
        phrases = {name: count_phrase(name, number) for name, number in counts.items() if number}
        if self._report.problems:
            problems = counted(len(self._report.problems), "problem")
            phrases = {"error": ""} | phrases
            phrases["error"] = ", ".join(filter(None, (phrases["error"], problems)))
        yield f"<header><h1>boundwise</h1><span>{counted(len(checks), 'check')}</span>"
        for name, phrase in phrases.items():
            yield f'<label class="{name}"><input type="checkbox" value="{name}" checked> {phrase}</label>'
        yield '<select id="kind" aria-label="Kind of check"><option value="">every kind</option>'
        yield from (f"<option>{kind}</option>" for kind in sorted({check.kind.value for check in checks}))
        yield "</select></header>"

    def _findings(self) -> Iterator[str]:
        checks = [check for check in once_per_cause(self._report) if check.verdict in OPEN_VERDICTS]
        rows = [(problem.span, "error", "", problem.message) for problem in self._report.problems]
        rows += [(check.span, standing(check), check.kind.value, headline(check)) for check in checks]
        yield '<h2>Findings</h2><table id="findings">' if rows else "<h2>No findings</h2><table>"
        for span, style, kind, message in sorted(rows, key=lambda row: STANDINGS.index(row[1])):
            yield (
                f'<tr data-style="{style}" data-kind="{kind}"><td><b class="{style}">{style}</b></td>'
                f"<td>{self._link(span, f'{span.file}:{span.line}')}</td><td>{escape(message)}</td></tr>"
            )
        yield "</table>"

    def _totals(self) -> Iterator[str]:
        report = self._report
        columns = [name for name, number in count(report.checks).items() if number]
        by_file: dict[str, list[Check]] = defaultdict(list)
        by_function: dict[tuple[str, str], list[Check]] = defaultdict(list)
        for check in report.checks:
            by_file[check.span.file].append(check)
            by_function[check.span.file, check.function].append(check)
        functions: dict[str, list[FunctionSummary]] = defaultdict(list)
        for function in report.functions:
            functions[function.span.file].append(function)

        def row(role: str, title: str, checks: Iterable[Check], remark: str = "") -> str:
            counts = count(checks)
            cells = "".join(f"<td>{counts[name] or ''}</td>" for name in columns)
            return f'<tr class="{role}"><th>{title}</th>{cells}<td class="remark">{escape(remark)}</td></tr>'

        heads = "".join(f'<td><b class="{name}">{name}</b></td>' for name in columns)
        yield f'<h2>Totals</h2><table id="totals"><tr><td></td>{heads}<td></td></tr>'
        for path, anchor in self._ids.items():
            yield row("per-file", f'<a href="#{anchor}">{escape(path)}</a>', by_file[path])
            for function in functions[path]:
                needs = "requires " + ", ".join(function.requires) if function.requires else ""
                title = self._link(function.span, function.name)
                yield row("per-function", title, by_function[path, function.name], needs)
        yield "</table>"
        if any(function.reached for function in report.functions):
            yield f"<p>Memory: {resources_phrase(report.resources)}.</p>"

    def _link(self, span: Span, text: str) -> str:
        return f'<a href="#{self._ids[span.file]}-{span.line}">{escape(text)}</a>'

    def _source(self, path: str) -> Iterator[str]:
        lines = self._sources.lines(path)
        lines = lines[:-1] if lines and not lines[-1] else lines
        pieces: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for number in self._numbers_by_file[path]:
            span = self._marks[number].span
            for line in range(max(span.line, 1), min(span.end_line, len(lines)) + 1):
                text = lines[line - 1]
                start = span.column - 1 if line == span.line else len(text) - len(text.lstrip())
                end = min(span.end_column - 1, len(text)) if line == span.end_line else len(text)
                if start < end:
                    pieces[line].append((start, end, number))
        anchor = self._ids[path]
        yield f'<h2 id="{anchor}" class="path">{escape(path)}</h2><div class="source">'
        for line, text in enumerate(lines, 1):
            yield f'<div id="{anchor}-{line}" data-line="{line}">{_marked(text, pieces[line])}</div>'
        yield "</div>"


def _marked(text: str, pieces: list[tuple[int, int, int]]) -> str:
    """Cuts the line wherever a mark starts or ends. Each part lists its marks, the narrowest first."""
    pieces = sorted(pieces, key=lambda piece: piece[1] - piece[0])
    cuts = sorted({0, len(text), *(edge for piece in pieces for edge in piece[:2])})
    parts = []
    for left, right in pairwise(cuts):
        numbers = " ".join(str(number) for start, end, number in pieces if start <= left < end)
        part = escape(text[left:right], quote=False)
        parts.append(f'<span data-marks="{numbers}">{part}</span>' if numbers else part)
    return "".join(parts)
