"""Everything that the server tells the editor unasked: diagnostics, status, progress and messages."""

from __future__ import annotations

import asyncio
import os
from itertools import count
from typing import Literal

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from boundwise.ir.checks import Verdict
from boundwise_lsp.client import Client
from boundwise_lsp.views.diagnostics import Diagnostics
from boundwise_lsp.workspace import Document, Workspace

State = Literal["running", "done", "stale"]

PROGRESS_DELAY_SECONDS = 0.5


class Publisher:
    def __init__(self, connection: LanguageServer, workspace: Workspace) -> None:
        self.client = Client()
        self._connection, self._workspace = connection, workspace
        self._tokens = count(1)
        self._progress: asyncio.Task[None] | None = None
        self._shown_as_current: set[Document] = set()

    def publish(self, document: Document, *, running: bool = False) -> None:
        """All there is to say of the document as it is now."""
        current = self.diagnostics(document)
        self.status(document, "running" if running else "done" if current else "stale")
        if current or document in self._shown_as_current:
            self.refresh()
        (self._shown_as_current.add if current else self._shown_as_current.discard)(document)

    def is_shown_as_current(self, document: Document) -> bool:
        return document in self._shown_as_current

    def diagnostics(self, document: Document) -> bool:
        """Says whether they are current."""
        current = self._workspace.is_current(document)
        found = Diagnostics(self._workspace, self.client, document).all(current)
        self._connection.text_document_publish_diagnostics(
            lsp.PublishDiagnosticsParams(document.uri, found, document.version)
        )
        return current

    def clear(self, document: Document) -> None:
        self._shown_as_current.discard(document)
        self._connection.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(document.uri, []))

    def status(self, document: Document, state: State) -> None:
        overview = document.results.overview if document.results and state == "done" else None
        counts = {verdict.value: 0 for verdict in Verdict} | ((overview and overview.counts) or {})
        status = {"uri": document.uri, "version": document.version, "state": state, "counts": counts}
        status |= {"problems": len(overview.problems) if overview else 0, "deep": document.deep}
        self._connection.protocol.notify("boundwise/status", status)

    def refresh(self) -> None:
        if self.client.can("workspace.code_lens.refresh_support"):
            self._connection.workspace_code_lens_refresh(None)
        if self.client.can("workspace.inlay_hint.refresh_support"):
            self._connection.workspace_inlay_hint_refresh(None)

    def progress(self, document: Document | None) -> None:
        """Names the document that is being analysed, if any. Quick analyses show nothing."""
        if self._progress:
            self._progress.cancel()
        wanted = document and self.client.can("window.work_done_progress")
        self._progress = asyncio.create_task(self._show_progress(document)) if document and wanted else None

    async def _show_progress(self, document: Document) -> None:
        await asyncio.sleep(PROGRESS_DELAY_SECONDS)
        token, connection = f"boundwise-{next(self._tokens)}", self._connection
        await connection.window_work_done_progress_create_async(lsp.WorkDoneProgressCreateParams(token))
        begin = lsp.WorkDoneProgressBegin(
            "boundwise", cancellable=True, message=os.path.basename(document.path)
        )
        connection.progress(lsp.ProgressParams(token, begin))
        try:
            await asyncio.Event().wait()
        finally:
            connection.progress(lsp.ProgressParams(token, lsp.WorkDoneProgressEnd()))

    def warn(self, message: str) -> None:
        self._connection.window_show_message(
            lsp.ShowMessageParams(lsp.MessageType.Warning, f"boundwise: {message}")
        )

    def log(self, message: str) -> None:
        self._connection.window_log_message(lsp.LogMessageParams(lsp.MessageType.Log, message))
