"""The server's end of a worker: requests become awaitable, and a dead or silent process is replaced."""

from __future__ import annotations

import asyncio
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import count
from queue import SimpleQueue
from subprocess import Popen
from typing import IO, Any, NamedTuple

from boundwise_lsp.worker import messages
from boundwise_lsp.worker.messages import Alive, Buffers, Cancel, Early, Failure, Inspect, Job, Request
from boundwise_lsp.worker.process import spawn

Outbox = SimpleQueue[tuple[int, Request] | None]


class WorkerLost(Exception):
    """The process died or fell silent. The next request starts another."""


class JobFailed(Exception):
    def __init__(self, failure: Failure) -> None:
        super().__init__(failure.message)
        self.trace = failure.trace


class _Pending(NamedTuple):
    answer: asyncio.Future[Any]
    early: Callable[[Early], None] | None


class WorkerHandle:
    """Threads do all reading and writing, so a stuck worker never blocks the server.

    `patience` is how many seconds the worker may stay silent while it owes an answer; None is for ever.
    """

    def __init__(self, started: Popen[bytes] | None = None, *, background: bool = False) -> None:
        self.patience: float | None = None
        self.on_loss: Callable[[str], None] = lambda reason: None
        self._background = background
        self._process = started
        self._outbox: Outbox | None = None
        self._numbers = count(1)
        self._pending: dict[int, _Pending] = {}
        self._buffers: Mapping[str, str] = {}
        self._last_heard = 0.0
        self._watchdog: asyncio.TimerHandle | None = None

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    @property
    def busy(self) -> bool:
        return bool(self._pending)

    async def run(
        self, job: Job, buffers: Mapping[str, str], early: Callable[[Early], None] | None = None
    ) -> Any:
        """Raises `JobFailed` or `WorkerLost`. Cancelling the caller cancels the job."""
        changed: dict[str, str | None] = {path: None for path in self._buffers if path not in buffers}
        changed |= {path: text for path, text in buffers.items() if self._buffers.get(path) != text}
        if changed:
            self._post(Buffers(changed))
            self._buffers = buffers
        return await self.ask(job, early)

    async def ask(self, request: Job | Inspect, early: Callable[[Early], None] | None = None) -> Any:
        answer = asyncio.get_running_loop().create_future()
        if not self._pending:
            self._last_heard = time.monotonic()
        number = self._post(request)
        self._pending[number] = _Pending(answer, early)
        self._watch()
        try:
            return await answer
        except asyncio.CancelledError:
            if number in self._pending:
                self._post(Cancel(number))
            raise

    def stop(self, reason: str = "was stopped") -> None:
        process, pending = self._process, self._pending
        if self._outbox:
            self._outbox.put(None)
        self._process, self._outbox, self._pending, self._buffers = None, None, {}, {}
        if process:
            process.kill()
        for answer, _ in pending.values():
            if not answer.done():
                answer.set_exception(WorkerLost(reason))

    def _post(self, request: Request) -> int:
        if self._outbox is None:
            self._process = process = self._process or spawn(background=self._background)
            self._outbox = SimpleQueue()
            loop = asyncio.get_running_loop()
            threading.Thread(target=_write, args=(process.stdin, self._outbox), daemon=True).start()
            threading.Thread(target=self._read, args=(process, loop), daemon=True).start()
        number = next(self._numbers)
        self._outbox.put((number, request))
        return number

    def _read(self, process: Popen[bytes], loop: asyncio.AbstractEventLoop) -> None:
        assert process.stdout
        with suppress(RuntimeError), process.stdout:  # The loop closes when the server exits.
            while received := messages.receive(process.stdout):
                loop.call_soon_threadsafe(self._heard, *received)
            process.kill()
            process.wait()
            loop.call_soon_threadsafe(self._ended, process)

    def _heard(self, number: int, message: object) -> None:
        self._last_heard = time.monotonic()
        if number not in self._pending or isinstance(message, Alive):
            return
        answer, early = self._pending[number]
        if isinstance(message, Early):
            if early and not answer.done():
                early(message)
            return
        del self._pending[number]
        if answer.done():
            return
        if isinstance(message, Failure):
            answer.set_exception(JobFailed(message))
        else:
            answer.set_result(message)

    def _ended(self, process: Popen[bytes]) -> None:
        if process is self._process:
            self._lose(f"crashed (exit status {process.returncode})")

    def _lose(self, reason: str) -> None:
        self.on_loss(reason)
        self.stop(reason)

    def _watch(self) -> None:
        if self._watchdog:
            self._watchdog.cancel()
        if self.patience is None or not self._pending:
            return
        left = self._last_heard + self.patience - time.monotonic()
        if left > 0:
            self._watchdog = asyncio.get_running_loop().call_later(left, self._watch)
        else:
            self._lose(f"gave no sign of life for {self.patience:g} s (the setting 'timeout')")


def _write(stream: IO[bytes], outbox: Outbox) -> None:
    with suppress(OSError), stream:
        while item := outbox.get():
            messages.send(stream, *item)
