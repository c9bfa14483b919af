"""Analyses files again and again, redoing only what their changes call for."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from boundwise.frontend.loader import Frontend
from boundwise.frontend.options import UnitOptions
from boundwise.interpreter.options import AnalysisOptions, Effort
from boundwise.ir.program import Program
from boundwise.project.configuration import Configuration, Unit
from boundwise.project.deep_stack import run_deep
from boundwise.project.file_memo import FileMemo
from boundwise.project.following import Follower
from boundwise.project.policy import apply_policy
from boundwise.project.report_cache import load_report, report_key, store_report
from boundwise.project.settings import Settings, SettingsError
from boundwise.report.results import Report
from boundwise.source.files import Files, SourceError

if TYPE_CHECKING:
    from boundwise.report.build import Analyzer

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
_Result = TypeVar("_Result")


class Session:
    """Every result equals that of a new session on the same files. Calls from several threads take turns."""

    def __init__(self, settings: Settings | None = None, *, cache: bool = True) -> None:
        """`cache` allows reading and writing reports in the user's cache folder, and may be set later."""
        self.settings = settings or Settings()
        self.cache = cache
        self._files = Files()
        self._memo = FileMemo(self._files)
        self._frontend = Frontend(self._files)
        self._configuration = Configuration(self.settings, self._memo)
        self._follower = Follower(self._configuration, self._memo)
        self._analyzer: Analyzer | None = None
        self._digests: dict[tuple[str, ...], tuple[dict[str, str], dict[str, str]]] = {}
        self._buffers: set[str] = set()
        self._turn = threading.RLock()

    def set_buffer(self, path: str | os.PathLike[str], text: str) -> None:
        """From now on `text` stands for the file, which need not exist."""
        with self._turn:
            self._files.set_buffer(os.fspath(path), text)
            self._buffers.add(self._files.identity(os.fspath(path)))

    def drop_buffer(self, path: str | os.PathLike[str]) -> None:
        with self._turn:
            self._files.drop_buffer(os.fspath(path))
            self._buffers.discard(self._files.identity(os.fspath(path)))

    def read(self, path: str) -> str:
        """Not public. The text that an analysis would see. Raises `SourceError`."""
        return self._files.read(path)

    def unit_options(self, path: str) -> UnitOptions:
        """Not public. How the file is compiled, once all settings are applied."""
        return self._in_turn(lambda: self._configuration.unit(path).options)

    def program(self, paths: Paths) -> Program:
        """Not public. The files, lowered and linked, without any other unit of their project."""
        return self._in_turn(lambda: self._load(self._units(paths)))

    def analyze(
        self,
        paths: Paths,
        *,
        cancelled: Callable[[], bool] | None = None,
        early: Callable[[Report], None] | None = None,
    ) -> Report:
        """Analyses the files as one program.

        `cancelled` is asked now and then, and `early` may get the open checks of the function that was
        just edited; both are called from another thread. Raises `SourceError` if a file cannot be read,
        `SettingsError`, `UnknownEntry` and `Cancelled`.
        """
        abandoned = threading.Event()

        def stop() -> bool:
            return abandoned.is_set() or (cancelled is not None and cancelled())

        try:
            return self._in_turn(lambda: self._analyze(self._units(paths), stop, early))
        finally:
            abandoned.set()

    def _in_turn(self, work: Callable[[], _Result]) -> _Result:
        def locked() -> _Result:
            with self._turn:
                return work()

        return run_deep(locked)

    def _load(self, units: list[Unit]) -> Program:
        return self._frontend.load([(unit.path, unit.options) for unit in units])

    def _units(self, paths: Paths) -> list[Unit]:
        names: dict[str, str] = {}
        for given in [paths] if isinstance(paths, str | os.PathLike) else paths:
            path = os.fspath(given)
            self._files.read(path)
            names.setdefault(self._files.identity(path), path)
        if not names:
            raise SourceError("no files were given")
        first, *others = units = [self._configuration.unit(path) for path in names.values()]
        for other in others:
            if other.options.target != first.options.target:
                raise SettingsError(
                    f"'{first.path}' and '{other.path}' are compiled for different targets, or disagree on "
                    "the sign of char, so they cannot be one program; check them apart"
                )
        return units

    def _analyze(
        self, units: list[Unit], cancelled: Callable[[], bool], early: Callable[[Report], None] | None
    ) -> Report:
        settings = units[0].context.settings
        paths = tuple(unit.path for unit in units)
        program, extra = self._follower.follow(units, self._load(units))
        options = AnalysisOptions(
            entries=self._entries(settings, program, [unit.path for unit in extra]),
            uncalled=bool(settings.uncalled),
            effort=settings.effort or Effort.NORMAL,
            pure=frozenset(settings.pure),
            observe=settings.observe,
            files=paths if extra else (),
        )
        first = self._edited_function(paths, program)
        loaded = [*units, *extra]
        key = report_key(program, [u.options for u in loaded], options, self._memo) if self.cache else None
        report = load_report(key) if key else None
        if report is None:

            def provisional(partial: Report) -> None:
                unbudgeted = replace(settings, heap_budget=None, stack_budget=None)
                if early is not None:
                    early(apply_policy(partial, unbudgeted, self._memo, ()))

            report = self._engine().analyze(
                program, options, cancelled=cancelled, first=first, early=provisional if early else None
            )
            if key and self._is_saved(program):
                store_report(key, report)
        notes = [note for unit in units for note in unit.assumed(program.sources)]
        notes += [f"calls are followed into {unit.path}" for unit in extra]
        if settings.entries and not options.entries:
            notes.append(f"where none of {', '.join(settings.entries)} is defined, the usual entries serve")
        documents = [document for unit in loaded for document in unit.documents]
        return replace(
            apply_policy(report, settings, self._memo, paths),
            assumptions=tuple(sorted({*report.assumptions, *notes})),
            sources=tuple(sorted({*report.sources, *documents})),
        )

    def _engine(self) -> Analyzer:
        """Imported late, so that a cached report is not kept waiting for it."""
        if self._analyzer is None:
            from boundwise.report.build import Analyzer

            self._analyzer = Analyzer()
        return self._analyzer

    def _entries(self, settings: Settings, program: Program, followed: list[str]) -> tuple[str, ...]:
        """Entries that were set for a whole project are expected to be missing from most of its files."""
        if self.settings.entries and not self.settings.workspace:
            return settings.entries
        functions = program.functions.values()
        defined = {f.label for f in functions if (f.code or f.broken) and f.span.file not in followed}
        return tuple(name for name in settings.entries if name in defined)

    def _edited_function(self, paths: tuple[str, ...], program: Program) -> str | None:
        functions = program.functions.values()
        now = {f.name: f.code.digest for f in functions if f.code is not None and f.span.file in paths}
        older, before = self._digests.get(paths, (now, now))
        changed = [name for name, digest in now.items() if before.get(name) != digest]
        self._digests[paths] = (before, now) if changed else (older, now)
        # New code is where the author is looking, rather than code that was put back as it had been.
        return min(changed, key=lambda name: older.get(name) == now[name], default=None)

    def _is_saved(self, program: Program) -> bool:
        """A report on unsaved text is of no use after a restart, and storing it would slow typing down."""
        disk = Files()
        buffered = self._buffers.intersection(map(self._files.identity, program.sources))
        try:
            return all(disk.read(path) == self._files.read(path) for path in buffered)
        except SourceError:
            return False


def analyze(paths: Paths, settings: Settings | None = None, *, cache: bool = True) -> Report:
    """Analyses the files as one program, once. It raises what `Session.analyze` does."""
    return Session(settings, cache=cache).analyze(paths)
