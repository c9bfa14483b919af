"""Carries out a worker's jobs on its sessions."""

from __future__ import annotations

import json
import time
from collections.abc import Callable
from dataclasses import replace

from boundwise.interpreter.options import Cancelled
from boundwise.ir.program import Program
from boundwise.project.session import Session
from boundwise.project.settings import Settings
from boundwise.report.results import Check, LoopInvariant, Report
from boundwise_lsp.fixes.planner import Fix, Planner
from boundwise_lsp.fixes.trial import tried
from boundwise_lsp.text import Text
from boundwise_lsp.worker import excerpts
from boundwise_lsp.worker.messages import (
    Analyze,
    Buffers,
    Certified,
    Certify,
    Details,
    Early,
    Inspect,
    Overview,
    PlanFixes,
    Subject,
)

TRIAL_SECONDS = 2.0
FILE_TRIAL_SECONDS = 5.0


class Jobs:
    """Files with equal settings share a session. Only `inspect` may be called from a second thread."""

    def __init__(self) -> None:
        self._buffers: dict[str, str] = {}
        self._sessions: dict[str, tuple[Subject, Session]] = {}
        self._reports: dict[str, tuple[int, Report]] = {}
        self._chores: dict[str, bool] = {}

    def update(self, buffers: Buffers) -> None:
        for path, text in buffers.texts.items():
            if text is None:
                self._buffers.pop(path, None)
                self._reports.pop(path, None)
                self._sessions.pop(path, None)
                self._chores.pop(path, None)
            else:
                self._buffers[path] = text
            for session in {session for _, session in self._sessions.values()}:
                if text is None:
                    session.drop_buffer(path)
                else:
                    session.set_buffer(path, text)

    def analyze(
        self, job: Analyze, cancelled: Callable[[], bool], early: Callable[[Early], None]
    ) -> Overview:
        path, session = job.subject.path, self._session(job.subject)
        session.cache = path not in self._reports
        self._chores.pop(path, None)
        report = session.analyze(
            [path],
            cancelled=cancelled,
            early=lambda first: early(Early(excerpts.worth_showing(first.checks, first))),
        )
        self._reports[path] = job.revision, report
        self._chores[path] = not session.cache
        return excerpts.overview(report, path, job.list_bounds)

    @property
    def has_chores(self) -> bool:
        return bool(self._chores)

    def do_chore(self, cancelled: Callable[[], bool]) -> None:
        """Analyses a file once more, doing what its last analysis had no time for.

        A newly opened file may have had its report from the disk, and then the next save would find no
        summaries. A saved one skipped the disk, and then the next restart would find no report.
        """
        path, use_disk = self._chores.popitem()
        session = self._sessions[path][1]
        session.cache = use_disk
        try:
            session.analyze([path], cancelled=cancelled)
        except Cancelled:
            self._chores[path] = use_disk

    def inspect(self, request: Inspect) -> Details | None:
        revision, report = self._reports.get(request.path, (None, Report()))
        if revision != request.revision:
            return None
        return excerpts.details(report, request.path, request.first_line, request.last_line)

    def plan_fixes(self, job: PlanFixes, hurry: Callable[[], bool]) -> list[Fix]:
        """`hurry` ends the trial of assertions, which takes as long as a save does."""
        path, session = job.subject.path, self._session(job.subject)
        ndebug = dict(session.unit_options(path).macros).get("NDEBUG") is not None
        planner = Planner(Text(self._buffers[path]), self._program(job.subject), job.checks, ndebug=ndebug)
        targets = [item for item in job.chosen or job.checks if isinstance(item, Check)]
        deadline = time.monotonic() + (TRIAL_SECONDS if job.chosen else FILE_TRIAL_SECONDS)

        def analyze(text: str) -> Report:
            session.cache, self._chores[path] = False, True
            session.set_buffer(path, text)
            try:
                return session.analyze([path], cancelled=lambda: hurry() or time.monotonic() > deadline)
            finally:
                session.set_buffer(path, self._buffers[path])

        guards = tried(planner, targets, analyze)
        planner = planner.with_guards(guards)
        fixes = [] if job.chosen else planner.for_file()
        for item in job.chosen:
            if isinstance(item, Check):
                found = planner.for_check(item._replace(guard=guards.get(item, ())))
                fixes += [fix._replace(check=item) for fix in found]
            elif isinstance(item, LoopInvariant):
                fixes += planner.for_loop(item)
            else:
                fixes += planner.for_function(item)
        return fixes

    def print_ir(self, subject: Subject) -> str:
        from boundwise.ir.printer import print_program

        return print_program(self._program(subject))

    def certify(self, job: Certify) -> Certified:
        from boundwise.proof.certify import certify, functions_at, place_of

        program = self._program(job.subject)
        certified = certify(program, entries=functions_at(program, job.entries)).certified
        return {place_of(program, check): facts for check, facts in certified.items()}

    def _program(self, subject: Subject) -> Program:
        return self._session(subject).program([subject.path])

    def _session(self, subject: Subject) -> Session:
        alike = (session for other, session in self._sessions.values() if other[1:] == subject[1:])
        session = next(alike, None) or self._new_session(subject)
        self._sessions[subject.path] = subject, session
        if subject.path in self._buffers:
            # Through a link, one file may be open twice, and the session holds one text for both.
            session.set_buffer(subject.path, self._buffers[subject.path])
        return session

    def _new_session(self, subject: Subject) -> Session:
        settings = Settings.from_mapping({"uncalled": True, **json.loads(subject.settings)})
        session = Session(replace(settings, observe=True, workspace=subject.workspace))
        for path, text in self._buffers.items():
            session.set_buffer(path, text)
        return session
