"""What is shown among the code: a lens above each function, and inlay hints."""

from __future__ import annotations

from lsprotocol import types as lsp

from boundwise.report.results import FunctionSummary
from boundwise.report.totals import counted
from boundwise.source.span import Span
from boundwise_lsp.client import Client
from boundwise_lsp.settings import EditorSettings
from boundwise_lsp.views import wording
from boundwise_lsp.worker.messages import Counts
from boundwise_lsp.workspace import Document, Results

LONGEST_REQUIREMENTS = 70


def lenses(client: Client, document: Document, current: bool) -> list[lsp.CodeLens]:
    """Stale lenses stay, without their claims, so that the text does not jump with each edit."""
    found = []
    for function, counts in document.results.overview.functions if document.results else ():
        if span := document.follow(function.span):
            title = _summary(function, counts) if current else "not analysed since the last change"
            command = lsp.Command(title, "boundwise.analyze", arguments=[document.uri])
            found.append(lsp.CodeLens(client.range(document.text, span), command))
    return found


def _summary(function: FunctionSummary, counts: Counts) -> str:
    if not function.reached and not counts.keys() - {"unreachable"}:
        return "never called"
    parts = [wording.tally(counts)]
    if function.requires:
        spelled = " && ".join(function.requires)
        short = len(spelled) <= LONGEST_REQUIREMENTS
        parts.append(f"requires {spelled}" if short else counted(len(function.requires), "requirement"))
    return " · ".join(parts + (wording.memory(function.resources) if function.resources else []))


def inlay_hints(
    client: Client, results: Results, settings: EditorSettings, lines: range
) -> list[lsp.InlayHint]:
    labels: list[tuple[Span, str, str | None]] = []
    if settings.show_invariants == "inlay":
        loops = [loop for loop in results.overview.loops if loop.chained]
        labels += [(loop.span, f"invariant: {wording.invariant(loop)}", None) for loop in loops]
    if settings.show_proofs == "inlay":
        labels += [(one.span, "✓", wording.proof(one)) for one in results.overview.bounds]
    return [
        lsp.InlayHint(
            client.position(results.text, span.end_line, span.end_column),
            label,
            tooltip=tooltip,
            padding_left=tooltip is None,
        )
        for span, label, tooltip in sorted(labels, key=lambda label: label[0][3:])
        if span.end_line in lines
    ]
