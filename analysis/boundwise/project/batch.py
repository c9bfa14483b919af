"""Analyses many programs in worker processes. One that fails, or kills its worker, does not stop the rest."""

from __future__ import annotations

import math
import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from boundwise.interpreter.options import UnknownEntry
from boundwise.project.session import Session
from boundwise.project.settings import Settings, SettingsError
from boundwise.report.results import Report
from boundwise.source.files import SourceError
from boundwise.source.span import Problem, Span

Job = tuple[str, ...]
"""The files of one program."""

# A session saves reading the same headers again, but all that it remembers adds up.
_JOBS_PER_SESSION = 16
_LONGEST_WAIT = 3600.0


class _Worker:
    """A process that analyses one job at a time."""

    def __init__(self, settings: Settings, cache: bool) -> None:
        self.pipe, theirs = multiprocessing.Pipe()
        self._process = multiprocessing.Process(target=_serve, args=(theirs, settings, cache), daemon=True)
        self._process.start()
        theirs.close()
        self.alive = True
        self.job: Job = ()
        self.began = 0.0

    def begin(self, job: Job) -> None:
        self.job, self.began = job, time.monotonic()
        with suppress(OSError):  # A dead worker shows when its answer is due.
            self.pipe.send(job)

    def answer(self, seconds: float) -> Report | None:
        """The job's report if it is ready, or a failure if it has taken more than `seconds`."""
        try:
            if self.pipe.poll():
                report: Report = self.pipe.recv()
                return report
        except (EOFError, OSError):
            self.stop()
            reason = f"died with status {self._process.exitcode}, perhaps for lack of memory"
        else:
            if time.monotonic() - self.began <= seconds:
                return None
            self.stop()
            reason = f"was stopped at the time limit of {seconds:g} s; try --effort fast"
        return _failure(self.job, f"the analysis {reason}")

    def stop(self) -> None:
        self.alive = False
        self._process.terminate()
        self._process.join()
        self.pipe.close()


def analyze_all(
    jobs: Sequence[Job],
    settings: Settings,
    *,
    cache: bool,
    workers: int,
    progress: Callable[[int, Job], None],
    seconds: float = math.inf,
) -> list[Report]:
    """The reports in the order of the jobs. A failure becomes a report with one problem.

    `progress` gets the number of jobs done, and the one that has been running longest.
    """
    reports: dict[Job, Report] = {}
    pending = deque(jobs)
    idle: list[_Worker] = []
    busy: list[_Worker] = []
    try:
        while pending or busy:
            while pending and len(busy) < workers:
                busy.append(idle.pop() if idle else _Worker(settings, cache))
                busy[-1].begin(pending.popleft())
            progress(len(reports), busy[0].job)
            left = busy[0].began + seconds - time.monotonic()
            wait([worker.pipe for worker in busy], min(max(left, 0), _LONGEST_WAIT))
            for worker in list(busy):
                if (report := worker.answer(seconds)) is not None:
                    reports[worker.job] = report
                    busy.remove(worker)
                    idle += [worker] if worker.alive else []
    finally:
        for worker in idle + busy:
            worker.stop()
    return [reports[job] for job in jobs]


def _serve(pipe: Connection, settings: Settings, cache: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            session = Session(settings, cache=cache)
            for _ in range(_JOBS_PER_SESSION):
                pipe.send(_attempt(session, pipe.recv()))


def _end_with_parent() -> None:
    """A parent that is killed gets no chance to stop its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _attempt(session: Session, job: Job) -> Report:
    try:
        return session.analyze(job)
    except SettingsError as error:
        return _failure(job, error.message, error.span)
    except (SourceError, UnknownEntry) as error:
        return _failure(job, str(error))
    except Exception as error:
        return _failure(job, f"internal error: {error!r}; please report it, with this file")


def _failure(job: Job, message: str, span: Span | None = None) -> Report:
    return Report(problems=(Problem(span or Span(job[0], 1, 1, 1, 1), message),))
