"""Analyses many programs in worker processes. One that fails, or kills its worker, does not stop the rest."""

from __future__ import annotations

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import Connection, wait
from typing import NamedTuple

from boundwise.project.session import Session
from boundwise.project.settings import Settings, SettingsError
from boundwise.report.results import Report
from boundwise.source.files import SourceError
from boundwise.source.span import Problem, Span

Job = tuple[str, ...]
"""The files of one program."""

# A session saves reading the same headers again, but all that it remembers adds up.
_JOBS_PER_SESSION = 16


class _Worker(NamedTuple):
    process: multiprocessing.Process
    pipe: Connection


def analyze_all(
    jobs: Sequence[Job], settings: Settings, *, cache: bool, workers: int, done: Callable[[Job], None]
) -> list[Report]:
    """The reports in the order of the jobs. A failure becomes a report with one problem."""
    reports: dict[Job, Report] = {}
    for job, report in _in_parallel(deque(jobs), settings, cache, workers):
        reports[job] = report
        done(job)
    return [reports[job] for job in jobs]


def _in_parallel(
    pending: deque[Job], settings: Settings, cache: bool, limit: int
) -> Iterator[tuple[Job, Report]]:
    idle: list[_Worker] = []
    busy: dict[object, tuple[_Worker, Job]] = {}
    try:
        while pending or busy:
            while pending and len(busy) < limit:
                worker, job = idle.pop() if idle else _start(settings, cache), pending.popleft()
                busy[worker.pipe] = (worker, job)
                worker.pipe.send(job)
            for pipe in wait([worker.pipe for worker, _ in busy.values()]):
                worker, job = busy[pipe]
                try:
                    report = worker.pipe.recv()
                    idle.append(worker)
                except (EOFError, OSError):
                    _stop(worker)
                    status = worker.process.exitcode
                    report = _failure(
                        job, f"the analysis died with status {status}, perhaps for lack of memory"
                    )
                del busy[pipe]
                yield job, report
    finally:
        for worker in (*idle, *(worker for worker, _ in busy.values())):
            _stop(worker)


def _start(settings: Settings, cache: bool) -> _Worker:
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=_serve, args=(theirs, ours, settings, cache), daemon=True)
    process.start()
    theirs.close()
    return _Worker(process, ours)  # type: ignore[arg-type, unused-ignore]


def _stop(worker: _Worker) -> None:
    worker.process.terminate()
    worker.process.join()
    worker.pipe.close()


def _serve(pipe: Connection, parents_end: Connection, settings: Settings, cache: bool) -> None:
    # Without our copy of its end, the pipe closes when the parent dies, and we stop too.
    parents_end.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        while True:
            session = Session(settings, cache=cache)
            for _ in range(_JOBS_PER_SESSION):
                pipe.send(_attempt(session, pipe.recv()))
    except (EOFError, OSError):
        return


def _attempt(session: Session, job: Job) -> Report:
    try:
        return session.analyze(job)
    except SettingsError as error:
        return _failure(job, error.message, error.span)
    except SourceError as error:
        return _failure(job, str(error))
    except Exception as error:
        return _failure(job, f"internal error: {error!r}; please report it, with this file")


def _failure(job: Job, message: str, span: Span | None = None) -> Report:
    return Report(problems=(Problem(span or Span(job[0], 1, 1, 1, 1), message),))
