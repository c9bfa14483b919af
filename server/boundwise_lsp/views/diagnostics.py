"""A document's diagnostics. Alarms follow unsaved edits; whatever claims a proof needs current results."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path

from lsprotocol import types as lsp

from boundwise.ir.checks import Verdict
from boundwise.report.kinds import severity
from boundwise.report.results import Check, Related
from boundwise.source.span import Problem, Span
from boundwise_lsp.client import Client
from boundwise_lsp.text import Text
from boundwise_lsp.views import wording
from boundwise_lsp.views.explanations import explanation_uri
from boundwise_lsp.worker.messages import Overview
from boundwise_lsp.workspace import Document, Workspace

SOURCE = "boundwise"
_SEVERITIES = {
    "error": lsp.DiagnosticSeverity.Error,
    "warning": lsp.DiagnosticSeverity.Warning,
    "information": lsp.DiagnosticSeverity.Information,
}
_INCLUDE = re.compile(r"""\s*#\s*include\s*([<"]([^>"]+)[>"])""")


class Diagnostics:
    def __init__(self, workspace: Workspace, client: Client, document: Document) -> None:
        self._workspace, self._client, self._document = workspace, client, document
        self._texts: dict[str, tuple[str, Text]] = {document.path: (document.uri, document.text)}

    def all(self, current: bool) -> list[lsp.Diagnostic]:
        if not self._document.results:
            return []
        overview = self._document.results.overview
        found = [*map(self._problem, overview.problems), *map(self.check, overview.checks)]
        return [*filter(None, found), *(self._hints(overview) if current else ())]

    def check(self, check: Check) -> lsp.Diagnostic | None:
        related = [*check.related, *check.calls]
        message = check.message + (f" ({'; '.join(check.notes)})" if check.notes else "")
        diagnostic = self._located(check.span, message, related, [call.span for call in check.calls])
        if diagnostic:
            diagnostic.severity = _SEVERITIES[severity(check) or "information"]
            diagnostic.code = "unanalyzed" if check.verdict is Verdict.UNANALYZED else check.kind.value
            if check.verdict is not Verdict.UNANALYZED and (uri := explanation_uri(check.kind)):
                diagnostic.code_description = lsp.CodeDescription(uri)
        return diagnostic

    def _problem(self, problem: Problem) -> lsp.Diagnostic | None:
        diagnostic = self._located(problem.span, problem.message, [], [])
        if diagnostic:
            diagnostic.severity, diagnostic.code = lsp.DiagnosticSeverity.Error, "problem"
        return diagnostic

    def _located(
        self, span: Span, message: str, related: list[Related], calls: list[Span]
    ) -> lsp.Diagnostic | None:
        """What lies in another file is shown at the call that leads there, or else at the include."""
        if span.file != self._document.path:
            related = [Related(span, "here"), *related]
            message = f"in {os.path.basename(span.file)}:{span.line}: {message}"
            own_calls = [call for call in calls if call.file == self._document.path]
            span = own_calls[0] if own_calls else self._include(span.file)
        moved = self._document.follow(span)
        if not moved:
            return None
        notes = [note for note in map(self._related, related) if note]
        return lsp.Diagnostic(self._range(moved), message, source=SOURCE, related_information=notes or None)

    def _include(self, file: str) -> Span:
        """The directive that names the file, else the first with quotes, else the first line."""
        assert self._document.results
        lines = enumerate(self._document.results.text.lines, 1)
        includes = [(number, match) for number, line in lines if (match := _INCLUDE.match(line))]
        includes.sort(
            key=lambda one: (os.path.basename(one[1][2]) != os.path.basename(file), one[1][1][0] == "<")
        )
        line, (start, end) = (includes[0][0], includes[0][1].span(1)) if includes else (1, (0, 0))
        return Span(self._document.path, line, start + 1, line, end + 1)

    def _related(self, related: Related) -> lsp.DiagnosticRelatedInformation | None:
        span = self._document.follow(related.span)
        if not span or not os.path.isabs(span.file):
            return None
        if span.file not in self._texts:
            opened = self._workspace.document_at(span.file)
            uri = opened.uri if opened else Path(os.path.normpath(span.file)).as_uri()
            self._texts[span.file] = uri, self._workspace.text_of(span.file)
        uri, text = self._texts[span.file]
        return lsp.DiagnosticRelatedInformation(
            lsp.Location(uri, self._client.range(text, span)), related.message
        )

    def _hints(self, overview: Overview) -> Iterator[lsp.Diagnostic]:
        settings = self._workspace.settings_for(self._document)
        if settings.fade_unreachable:
            for span in overview.unreachable:
                yield self._hint(
                    span, "unreachable", "no execution gets here", [lsp.DiagnosticTag.Unnecessary]
                )
        if settings.show_invariants == "diagnostic":
            for loop in overview.loops:
                if loop.chained:
                    yield self._hint(loop.span, "invariant", f"Invariant: {wording.invariant(loop)}")
        if settings.show_proofs == "diagnostic":
            for check in overview.bounds:
                yield self._hint(check.span, "in-bounds", wording.proof(check))

    def _hint(
        self, span: Span, code: str, message: str, tags: list[lsp.DiagnosticTag] | None = None
    ) -> lsp.Diagnostic:
        return lsp.Diagnostic(
            self._range(span), message, lsp.DiagnosticSeverity.Hint, code, source=SOURCE, tags=tags
        )

    def _range(self, span: Span) -> lsp.Range:
        return self._client.range(self._document.text, span)
