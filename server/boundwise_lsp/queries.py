"""Answers the editor's requests: hovers, lenses, hints, code actions and commands."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable
from typing import TypeVar

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from boundwise_lsp.actions import Actions
from boundwise_lsp.fixes.assertions import is_assertable
from boundwise_lsp.publisher import Publisher
from boundwise_lsp.scheduler import Scheduler
from boundwise_lsp.views import inline
from boundwise_lsp.views.hover import HoverView
from boundwise_lsp.views.markup import Markup
from boundwise_lsp.worker.handle import JobFailed, WorkerHandle, WorkerLost
from boundwise_lsp.worker.messages import Details, Inspect, PrintIr
from boundwise_lsp.workspace import Document, Workspace

Answer = TypeVar("Answer")

HOVER_WAIT_SECONDS = 1.0
ACTION_WAIT_SECONDS = 10.0


class Queries:
    def __init__(
        self, workspace: Workspace, worker: WorkerHandle, scheduler: Scheduler, publisher: Publisher
    ) -> None:
        self._workspace, self._worker, self._scheduler, self._publisher = (
            workspace,
            worker,
            scheduler,
            publisher,
        )

    async def hover(self, params: lsp.HoverParams) -> lsp.Hover | None:
        document, client = self._workspace.documents.get(params.text_document.uri), self._publisher.client
        if not document:
            return None
        text, page = document.text, Markup(client.markdown)
        line, column = client.location(text, params.position)
        if not text.line(line)[column - 1 :].strip() or column <= len(text.indentation(line)):
            return None
        details = await self._details(document, line)
        if details is None:
            # An old proof may be wrong now, and a new one usually takes no longer than a glance.
            self._scheduler.analyze(document)
            await self._scheduler.wait_for(document, HOVER_WAIT_SECONDS)
            details = await self._details(document, line)
        kind = lsp.MarkupKind.Markdown if client.markdown else lsp.MarkupKind.PlainText
        if details is None or not document.results or document.text is not text:
            running = self._scheduler.is_queued(document)
            return (
                lsp.Hover(lsp.MarkupContent(kind, "boundwise is analysing this file…")) if running else None
            )
        certifying = self._workspace.settings_for(document).certify
        span = HoverView(document.results, page, certifying).write(details, line, column)
        return (
            lsp.Hover(lsp.MarkupContent(kind, str(page)), client.range(text, span))
            if span and str(page)
            else None
        )

    async def _details(self, document: Document, line: int) -> Details | None:
        results = document.results
        if not results or not self._workspace.is_current(document):
            return None
        if results.overview.counts is None:
            return Details((), ())  # The analysis was refused, and would be again.
        request = Inspect(document.path, results.revision, line, line)
        details: Details | None = await self._within(HOVER_WAIT_SECONDS, self._worker.ask(request))
        return details if document.results is results and self._workspace.is_current(document) else None

    def code_lenses(self, params: lsp.CodeLensParams) -> list[lsp.CodeLens]:
        document = self._workspace.documents.get(params.text_document.uri)
        if not document or not self._workspace.settings_for(document).code_lens:
            return []
        return inline.lenses(self._publisher.client, document, self._workspace.is_current(document))

    def inlay_hints(self, params: lsp.InlayHintParams) -> list[lsp.InlayHint]:
        document = self._workspace.documents.get(params.text_document.uri)
        if not document or not document.results or not self._workspace.is_current(document):
            return []
        lines = range(params.range.start.line + 1, params.range.end.line + 2)
        return inline.inlay_hints(
            self._publisher.client, document.results, self._workspace.settings_for(document), lines
        )

    async def code_actions(self, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
        document = self._workspace.documents.get(params.text_document.uri)
        if not document:
            return []
        text = document.text
        if params.context.trigger_kind != lsp.CodeActionTriggerKind.Automatic:
            await self._renew_alarms(document)
        await self._scheduler.wait_for(document, HOVER_WAIT_SECONDS)
        if document.text is not text:
            return []
        return await self._within(ACTION_WAIT_SECONDS, self._actions(document).offered(params)) or []

    async def resolve_action(self, action: lsp.CodeAction) -> lsp.CodeAction:
        if isinstance(action.data, dict) and action.edit is None:
            document = self._named(action.data.get("uri"))
            await self._renew_alarms(document)
            action.edit = await self._within(None, self._actions(document).fix_all_edit())
        return action

    async def _renew_alarms(self, document: Document) -> None:
        """Only current alarms get assertions, so a user who asks for fixes gets an analysis first."""
        checks = document.results.overview.checks if document.results else ()
        if any(map(is_assertable, checks)) and not self._workspace.is_current(document):
            self._scheduler.analyze(document)
            await self._scheduler.wait_for(document, ACTION_WAIT_SECONDS)

    def analyze(self, uri: str) -> None:
        self._scheduler.analyze(self._named(uri))

    def analyze_deeper(self, uri: str) -> bool:
        """Switches deep effort on or off for the document, and says which."""
        document = self._named(uri)
        document.deep = not document.deep
        self._scheduler.analyze(document)
        return document.deep

    def toggle_invariants(self, *_: object) -> bool:
        """Shows or hides invariants as inlay hints, until the settings change, and says which."""
        workspace = self._workspace
        shown = workspace.overrides.get("show_invariants", workspace.settings.show_invariants) != "hover"
        workspace.overrides["show_invariants"] = "hover" if shown else "inlay"
        for document in workspace.documents.values():
            self._publisher.publish(document, running=self._scheduler.is_queued(document))
        return not shown

    async def print_ir(self, uri: str) -> str:
        job = PrintIr(self._workspace.subject(self._named(uri)))
        try:
            return str(await self._worker.run(job, self._workspace.buffers()))
        except (JobFailed, WorkerLost) as error:
            raise JsonRpcException(f"no IR: {error}", lsp.LSPErrorCodes.RequestFailed.value) from None

    def _named(self, uri: object) -> Document:
        if not isinstance(uri, str) or uri not in self._workspace.documents:
            raise JsonRpcInvalidParams(f"{uri} is not an open C file")
        return self._workspace.documents[uri]

    def _actions(self, document: Document) -> Actions:
        return Actions(self._workspace, self._worker, self._publisher.client, document)

    async def _within(self, seconds: float | None, question: Awaitable[Answer]) -> Answer | None:
        """Requests come with every move of the cursor, so one that the worker cannot serve stays quiet."""
        try:
            return await asyncio.wait_for(question, seconds)
        except JobFailed as failure:
            self._publisher.log(failure.trace or str(failure))
        except (WorkerLost, TimeoutError):
            pass
        return None
