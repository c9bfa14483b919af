"""Certifies proofs in a second process, at low priority, and only while nothing is being analysed."""

from __future__ import annotations

import asyncio

from boundwise_lsp.publisher import Publisher
from boundwise_lsp.worker.handle import JobFailed, WorkerHandle, WorkerLost
from boundwise_lsp.worker.messages import Certify
from boundwise_lsp.workspace import Document, Results, Workspace

QUIET_SECONDS = 0.7
PATIENCE_SECONDS = 600


class Certifier:
    def __init__(self, workspace: Workspace, publisher: Publisher) -> None:
        self._workspace, self._publisher = workspace, publisher
        self._worker = WorkerHandle(background=True)
        self._worker.patience = PATIENCE_SECONDS
        self._task: asyncio.Task[None] | None = None

    def resume(self) -> None:
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._run())

    def stand_by(self) -> None:
        """Certifying cannot be interrupted, so a process that is at it is ended."""
        if self._task:
            self._task.cancel()
            self._task = None
        if self._worker.busy:
            self._worker.stop()

    def stop(self) -> None:
        self.stand_by()
        self._worker.stop()

    async def _run(self) -> None:
        await asyncio.sleep(QUIET_SECONDS)
        while waiting := self._next():
            document, results = waiting
            entries = frozenset(function.span for function, _ in results.overview.functions if function.entry)
            job = Certify(self._workspace.subject(document), entries)
            try:
                results.certified = await self._worker.run(job, self._workspace.buffers())
            except (JobFailed, WorkerLost, OSError) as error:
                self._publisher.log(f"certifying {document.path}: {getattr(error, 'trace', '') or error}")
                results.certified = {}

    def _next(self) -> tuple[Document, Results] | None:
        for document in reversed(self._workspace.documents.values()):
            results = document.results
            waiting = results and results.certified is None and results.overview.counts
            wanted = waiting and self._workspace.settings_for(document).certify
            if results and wanted and self._workspace.is_current(document):
                return document, results
        return None
