"""The worker process: one thread takes requests and answers the quick ones, the other does the jobs."""

from __future__ import annotations

import gc
import os
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO

from boundwise.interpreter.options import Cancelled, UnknownEntry
from boundwise.project.deep_stack import collect_seldom, run_deep
from boundwise.project.settings import SettingsError
from boundwise.source.files import SourceError
from boundwise_lsp.worker import messages
from boundwise_lsp.worker.jobs import Jobs
from boundwise_lsp.worker.messages import Alive, Analyze, Buffers, Cancel, Certify, Failure, Inspect

HEARTBEAT_SECONDS = 0.25
IDLE_SECONDS = 1.5
_GROWTH = 1.5


class Worker:
    def __init__(self, output: IO[bytes]) -> None:
        self._output, self._sending = output, threading.Lock()
        self._jobs = Jobs()
        self._queue: SimpleQueue[tuple[int, object]] = SimpleQueue()
        self._wanted: set[int] = set()
        self._last_sent = time.monotonic()
        self._blocks_kept = 0

    def listen(self, requests: IO[bytes]) -> None:
        try:
            while received := messages.receive(requests):
                number, request = received
                if isinstance(request, Cancel):
                    self._wanted.discard(request.number)
                elif isinstance(request, Inspect):
                    self._send(number, self._jobs.inspect(request))
                else:
                    self._wanted.add(number)
                    self._queue.put(received)
        except Exception:
            traceback.print_exc()
        os._exit(0)  # The server is gone, so whatever the other thread is doing is of no use.

    def work(self) -> None:
        while True:
            try:
                number, request = self._queue.get(timeout=IDLE_SECONDS if self._jobs.has_chores else None)
            except Empty:
                # Whatever goes wrong here will go wrong again, and be reported, in the next job.
                with suppress(Exception):
                    self._jobs.do_chore(lambda: not self._queue.empty())
                self._collect_if_grown()
                continue
            if isinstance(request, Buffers):
                self._jobs.update(request)
            else:
                self._send(number, self._attempt(number, request))
            self._wanted.discard(number)

    def _collect_if_grown(self) -> None:
        """A full collection stops both threads, for a second on a large file, so it waits for a pause."""
        if not self._blocks_kept:
            self._blocks_kept = sys.getallocatedblocks()
        elif self._queue.empty() and sys.getallocatedblocks() > _GROWTH * self._blocks_kept:
            gc.collect()
            self._blocks_kept = sys.getallocatedblocks()

    def _attempt(self, number: int, job: object) -> object:
        try:
            return Failure() if self._cancelled(number) else run_deep(lambda: self._run(number, job))
        except Cancelled:
            return Failure()
        except (SettingsError, SourceError, UnknownEntry) as error:
            return Failure(str(error))
        except Exception as error:
            return Failure(messages.internal_error(error), traceback.format_exc())

    def _run(self, number: int, job: object) -> object:
        if isinstance(job, Analyze):
            return self._jobs.analyze(
                job, lambda: self._cancelled(number), lambda early: self._send(number, early)
            )
        if isinstance(job, messages.PlanFixes):
            return self._jobs.plan_fixes(job, lambda: self._cancelled(number) or not self._queue.empty())
        if isinstance(job, Certify):
            return self._jobs.certify(job)
        assert isinstance(job, messages.PrintIr)
        return self._jobs.print_ir(job.subject)

    def _cancelled(self, number: int) -> bool:
        if time.monotonic() - self._last_sent > HEARTBEAT_SECONDS:
            self._send(number, Alive())
        return number not in self._wanted

    def _send(self, number: int, message: object) -> None:
        with self._sending:
            self._last_sent = time.monotonic()
            try:
                messages.send(self._output, number, message)
            except OSError:
                os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if "--background" in sys.argv and hasattr(os, "nice"):
        os.nice(19)
    # The pipes move aside, so that neither a stray print nor a child process can touch them.
    requests, output = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    collect_seldom()
    worker = Worker(output)
    threading.Thread(target=worker.listen, args=(requests,), daemon=True).start()
    worker.work()


if __name__ == "__main__":
    main()
