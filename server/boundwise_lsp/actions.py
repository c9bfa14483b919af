"""Code actions: picks what lies under the cursor, has the worker plan its fixes, and words them for LSP."""

from __future__ import annotations

from lsprotocol import types as lsp

from boundwise.ir.checks import Verdict
from boundwise.report.results import Check, FunctionSummary, LoopInvariant
from boundwise_lsp.client import Client
from boundwise_lsp.fixes.assertions import is_assertable
from boundwise_lsp.fixes.planner import FIX_ALL_TITLE, Fix, Purpose
from boundwise_lsp.views.diagnostics import Diagnostics
from boundwise_lsp.worker.handle import WorkerHandle
from boundwise_lsp.worker.messages import PlanFixes
from boundwise_lsp.workspace import Document, Workspace

FIX_ALL = "source.fixAll.boundwise"
KINDS = [lsp.CodeActionKind.QuickFix.value, lsp.CodeActionKind.RefactorRewrite.value, FIX_ALL]


class Actions:
    """For the version that the document has when this is made."""

    def __init__(
        self, workspace: Workspace, worker: WorkerHandle, client: Client, document: Document
    ) -> None:
        self._workspace, self._worker, self._client, self._document = workspace, worker, client, document
        self._text, self._version = document.text, document.version
        found = document.results.overview.checks if document.results else ()
        own = [check for check in found if check.span.file == document.path]
        # An old guard, such as one for an array that has since grown, could abort a correct program.
        self._current = workspace.is_current(document)
        self._originals = {
            moved if self._current else moved._replace(guard=()): check
            for check in own
            for moved in document.follow_all([check])
        }
        self._checks = tuple(self._originals)

    async def offered(self, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
        only = params.context.only
        wanted = {kind for kind in KINDS if not only or any(f"{kind}.".startswith(f"{one}.") for one in only)}
        first, last = params.range.start.line + 1, params.range.end.line + 1
        if last > first and params.range.end.character == 0:
            last -= 1
        chosen: list[Check | LoopInvariant | FunctionSummary] = []
        alarms = (
            self._alarms(params.range, first, last) if lsp.CodeActionKind.QuickFix.value in wanted else []
        )
        if lsp.CodeActionKind.RefactorRewrite.value in wanted:
            chosen += self._results_on(first, last)
        fixes = await self._plan((*alarms, *chosen)) if alarms or chosen else []
        # One requirement can settle several alarms, and one comment several of a kind.
        distinct = [
            fix for n, fix in enumerate(fixes) if all(fix.edits != other.edits for other in fixes[:n])
        ]
        distinct.sort(key=lambda fix: fix.purpose.value)
        actions = [self._action(fix) for fix in distinct]
        assertions = sum(fix.purpose in (Purpose.ASSERT, Purpose.REQUIRE) for fix in distinct)
        if assertions:
            actions[0].is_preferred = True
        if assertions and sum(map(is_assertable, self._checks)) > 1:
            actions[assertions:assertions] = await self._fix_all(lsp.CodeActionKind.QuickFix.value)
        # An assertion can abort the program, so "fix all on save" must not add one unasked.
        if only and FIX_ALL in wanted and params.context.trigger_kind != lsp.CodeActionTriggerKind.Automatic:
            actions += await self._fix_all(FIX_ALL)
        return actions

    async def fix_all_edit(self) -> lsp.WorkspaceEdit | None:
        fixes = await self._plan(())
        return self._edit(fixes[0]) if fixes else None

    def _alarms(self, selection: lsp.Range, first: int, last: int) -> list[Check]:
        """Those that the selection touches, or else all on its lines."""
        start, end = (self._client.location(self._text, at) for at in (selection.start, selection.end))
        on_lines = [
            check for check in self._checks if check.span.line <= last and first <= check.span.end_line
        ]
        on_lines = [check for check in on_lines if check.verdict is not Verdict.UNANALYZED]
        return [check for check in on_lines if check.span[1:3] <= end and start <= check.span[3:]] or on_lines

    def _results_on(self, first: int, last: int) -> list[LoopInvariant | FunctionSummary]:
        results = self._document.results
        if not results or not self._current:
            return []
        functions = [
            function for function, _ in results.overview.functions if function.requires or function.ensures
        ]
        items: list[LoopInvariant | FunctionSummary] = [
            *(loop for loop in results.overview.loops if loop.invariant),
            *functions,
        ]
        return [item for item in items if item.span.line <= last and first <= item.span.end_line]

    async def _plan(self, chosen: tuple[Check | LoopInvariant | FunctionSummary, ...]) -> list[Fix]:
        if self._is_overtaken():
            return []
        job = PlanFixes(self._workspace.subject(self._document), self._checks, chosen)
        fixes: list[Fix] = await self._worker.run(job, self._workspace.buffers())
        return [] if self._is_overtaken() else fixes

    def _is_overtaken(self) -> bool:
        edited = self._document.text is not self._text
        return edited or (self._current and not self._workspace.is_current(self._document))

    async def _fix_all(self, kind: str) -> list[lsp.CodeAction]:
        action = lsp.CodeAction(FIX_ALL_TITLE, kind, command=self._recheck())
        if "edit" in (self._client.can("text_document.code_action.resolve_support.properties") or ()):
            action.data = {"uri": self._document.uri}
        else:
            action.edit = await self.fix_all_edit()
        return [action] if action.data or action.edit else []

    def _action(self, fix: Fix) -> lsp.CodeAction:
        action = lsp.CodeAction(fix.title, lsp.CodeActionKind.RefactorRewrite, edit=self._edit(fix))
        action.command = self._recheck()
        if fix.check:
            diagnostic = Diagnostics(self._workspace, self._client, self._document).check(
                self._originals[fix.check]
            )
            action.kind, action.diagnostics = (
                lsp.CodeActionKind.QuickFix,
                [diagnostic] if diagnostic else None,
            )
        return action

    def _recheck(self) -> lsp.Command:
        return lsp.Command("Analyse again", "boundwise.analyze", arguments=[self._document.uri])

    def _edit(self, fix: Fix) -> lsp.WorkspaceEdit:
        positions = [
            self._client.position(self._text, *self._text.location(offset)) for offset, _ in fix.edits
        ]
        edits = [
            lsp.TextEdit(lsp.Range(at, at), text) for at, (_, text) in zip(positions, fix.edits, strict=True)
        ]
        if not self._client.can("workspace.workspace_edit.document_changes"):
            return lsp.WorkspaceEdit(changes={self._document.uri: edits})
        version = lsp.OptionalVersionedTextDocumentIdentifier(self._document.uri, self._version)
        return lsp.WorkspaceEdit(document_changes=[lsp.TextDocumentEdit(version, edits)])
