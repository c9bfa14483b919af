"""Decides what is analysed when: one document at a time, the latest save first."""

from __future__ import annotations

import asyncio
import time
import traceback
from itertools import count

from boundwise.source.span import Problem, Span
from boundwise_lsp.certifier import Certifier
from boundwise_lsp.publisher import Publisher
from boundwise_lsp.text import Text
from boundwise_lsp.worker.handle import JobFailed, WorkerHandle, WorkerLost
from boundwise_lsp.worker.messages import Analyze, Early, Overview, internal_error
from boundwise_lsp.workspace import UNKNOWN_VERSION, Document, Inputs, Results, Workspace


class Scheduler:
    """The first document of the queue is the one that the task is analysing."""

    def __init__(self, workspace: Workspace, worker: WorkerHandle, publisher: Publisher) -> None:
        self._workspace, self._worker, self._publisher = workspace, worker, publisher
        self.certifier = Certifier(workspace, publisher)
        self._queue: list[Document] = []
        self._task: asyncio.Task[None] | None = None
        self._begun_with: Inputs | None = None
        self._revisions = count(1)
        self._finished = asyncio.Event()
        self._loss_reported = False
        worker.on_loss = self._report_loss

    def is_queued(self, document: Document) -> bool:
        return document in self._queue

    def analyze(self, document: Document, *, urgent: bool = True) -> None:
        """An urgent document goes first, and cancels what is running."""
        running = bool(self._queue) and self._queue[0] is document
        if running and self._begun_with in (None, self._workspace.inputs(document)):
            return
        others = [other for other in self._queue if other is not document]
        self._reorder([document, *others] if urgent or running else [*others, document], restart=running)
        if self._publisher.is_shown_as_current(document) and not self._workspace.is_current(document):
            # The old proofs must not stay on show for as long as the analysis takes.
            self._publisher.publish(document, running=True)
        else:
            self._publisher.status(document, "running")

    def analyze_stale(self) -> None:
        """Every document whose results are behind for another reason than its own unsaved edits."""
        for document in self._workspace.documents.values():
            typed_in = document.results and document.results.text.content != document.text.content
            if self.is_queued(document) or not (typed_in or self._workspace.is_current(document)):
                self.analyze(document, urgent=False)

    def forget(self, document: Document) -> None:
        self._reorder([other for other in self._queue if other is not document])

    def cancel_all(self) -> None:
        cancelled = self._queue
        self._reorder([])
        for document in cancelled:
            self._publisher.status(document, "stale")

    def resume_certifying(self) -> None:
        """Or holds it back, while there is something to analyse."""
        if self._queue:
            self.certifier.stand_by()
        else:
            self.certifier.resume()

    async def wait_for(self, document: Document, seconds: float) -> None:
        try:
            async with asyncio.timeout(seconds):
                while self.is_queued(document):
                    await self._finished.wait()
        except TimeoutError:
            return

    def _reorder(self, queue: list[Document], *, restart: bool = False) -> None:
        restart = restart or queue[:1] != self._queue[:1]
        self._queue = queue
        if not restart:
            return
        if self._task:
            self._task.cancel()
        self._begun_with = None
        self._task = asyncio.create_task(self._run(queue[0])) if queue else None
        self._publisher.progress(queue[0] if queue else None)
        self.resume_certifying()
        self._finished.set()
        self._finished.clear()

    async def _run(self, document: Document) -> None:
        text, revision, begun_ns = document.text, next(self._revisions), time.time_ns()
        self._begun_with = inputs = self._workspace.inputs(document)
        overview = await self._overview(document, Analyze(inputs.subject, revision, inputs.list_bounds))
        settled = self._workspace.settle(inputs, overview.sources, begun_ns)
        document.results = Results(text, overview, settled, revision)
        self._task = None
        self._reorder(self._queue[1:])
        try:
            self._publisher.publish(document)
        except Exception as error:
            # Whatever goes wrong, the editor must not be left waiting with its old diagnostics.
            self._publisher.log(traceback.format_exc())
            document.results = Results(text, _refusal(document, internal_error(error)), settled, revision)
            self._publisher.publish(document)
        # Nothing could restart the analysis for this change, as the file was not yet known to be read.
        if UNKNOWN_VERSION in settled.stamps.values():
            self.analyze(document, urgent=False)

    async def _overview(self, document: Document, job: Analyze) -> Overview:
        text, buffers = document.text, self._workspace.buffers()
        self._worker.patience = self._workspace.settings_for(document).timeout
        message = ""
        for _ in range(2):
            try:
                overview: Overview = await self._worker.run(
                    job, buffers, lambda early: self._early(document, text, early)
                )
            except JobFailed as failure:
                self._publisher.log(failure.trace or str(failure))
                return _refusal(document, str(failure))
            except WorkerLost as loss:
                message = f"the analysis process {loss}"
            except OSError as error:
                return _refusal(document, f"the analysis process cannot be started: {error}")
            else:
                self._loss_reported = False
                return overview
        return _refusal(document, f"this file was not analysed: {message}, twice; save to try again")

    def _report_loss(self, reason: str) -> None:
        """Once, until an analysis succeeds again."""
        if not self._loss_reported:
            self._publisher.warn(f"the analysis process {reason}, and is being restarted.")
        self._loss_reported = True

    def _early(self, document: Document, text: Text, early: Early) -> None:
        """Shows the edited function's alarms among the old ones of the others."""
        if text.content != document.text.content:
            return
        old = document.results.overview if document.results else Overview()
        edited = {check.function for check in early.checks}
        kept = document.follow_all(check for check in old.checks if check.function not in edited)
        summaries = [(document.follow_all([function]), counts) for function, counts in old.functions]
        functions = tuple((moved[0], counts) for moved, counts in summaries if moved)
        overview = Overview((*kept, *early.checks), functions=functions, sources=old.sources)
        document.results = Results(text, overview)
        self._publisher.diagnostics(document)


def _refusal(document: Document, message: str) -> Overview:
    return Overview(problems=(Problem(Span(document.path, 1, 1, 1, 1), message),))
