"""Brings in the project's other units that define functions which the analysed files call."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from boundwise.frontend.loader import Frontend
from boundwise.ir.program import Function, Program
from boundwise.project.configuration import Configuration, Unit
from boundwise.project.file_memo import FileMemo
from boundwise.project.outline import exported_functions
from boundwise.project.paths import spelled_like
from boundwise.project.settings import SettingsError

DEFAULT_UNITS = 8

_MAX_FOLLOWED_BYTES = 400_000
_MAX_CANDIDATES = 2_000
_MAX_CANDIDATE_BYTES = 32 << 20


class Followed(NamedTuple):
    """`program` links the units that were asked for with the `extra` ones."""

    program: Program
    extra: tuple[Unit, ...]


class Follower:
    def __init__(self, frontend: Frontend, configuration: Configuration, memo: FileMemo) -> None:
        self._frontend = frontend
        self._configuration = configuration
        self._memo = memo

    def load(self, units: Sequence[Unit]) -> Followed:
        """Direct callees come first. A call that is not followed stays a call to an unknown function."""
        program = self._link(units)
        limit = units[0].context.settings.follow_units
        limit = DEFAULT_UNITS if limit is None else limit
        wanted = _undefined(program)
        if not wanted or not limit:
            return Followed(program, ())
        sizes = self._candidates(units)
        definers = self._definers(sizes)
        whole = "main" in _exports(program)
        extra: list[Unit] = []
        room = _MAX_FOLLOWED_BYTES
        tried = set()
        for function in wanted:
            path, *others = definers.get(function.label) or [""]
            if others or not path or path in tried or sizes[path] > room or len(extra) == limit:
                continue
            tried.add(path)
            if admitted := self._admit(spelled_like(units[0].path, path), function, program, units[0]):
                unit, alone = admitted
                linked = self._link([*units, *extra, unit])
                if len(linked.problems) == len(program.problems):
                    program, room = linked, room - sizes[path]
                    extra.append(unit)
                    wanted += _undefined(alone)
        whole = whole and not any(function.label in definers for function in _undefined(program))
        return Followed(program if whole or not extra else _opened(program, self._link(units)), tuple(extra))

    def _link(self, units: Sequence[Unit]) -> Program:
        return self._frontend.load([(unit.path, unit.options) for unit in units])

    def _candidates(self, units: Sequence[Unit]) -> dict[str, int]:
        """The other units with their sizes; none if there are too many to tell what is unique."""
        context = units[0].context
        if context.database and context.database.units:
            paths = [path for path in context.database.units if not context.excludes(path)]
        else:
            paths = [path for path in self._configuration.project_files(context) if path.endswith(".c")]
        if len(paths) > _MAX_CANDIDATES:
            return {}
        identity = self._memo.files.identity
        loaded = {identity(unit.path) for unit in units}
        sizes = {p: os.path.getsize(p) for p in paths if identity(p) not in loaded and os.path.isfile(p)}
        return sizes if sum(sizes.values()) <= _MAX_CANDIDATE_BYTES else {}

    def _definers(self, candidates: dict[str, int]) -> dict[str, list[str]]:
        definers: dict[str, list[str]] = {}
        for path in candidates:
            names = self._memo.get(exported_functions, path)
            # A unit with a main of its own belongs to another program, or is this one's caller.
            for name in () if "main" in names else names:
                definers.setdefault(name, []).append(path)
        return definers

    def _admit(
        self, path: str, wanted: Function, program: Program, first: Unit
    ) -> tuple[Unit, Program] | None:
        """The unit and what it holds, if it truly defines the function and fits in with the program."""
        try:
            unit = self._configuration.unit(path)
        except SettingsError:
            return None
        if unit.options.target != program.target:
            return None
        alone = self._link([unit])
        found = alone.functions.get(wanted.name)
        if alone.problems or found is None or found.code is None or "weak" in found.attributes:
            return None
        exports = _exports(alone)
        if wanted.name not in exports or "main" in exports or exports & _exports(program):
            return None
        # With no database, only a shared header shows that two files are parts of one program.
        identity = self._memo.files.identity
        listed = first.context.database is not None and bool(first.context.database.units)
        return (unit, alone) if listed or identity(wanted.span.file) in map(identity, alone.sources) else None


def _undefined(program: Program) -> list[Function]:
    declared = (f for f in program.functions.values() if f.code is None and f.broken is None)
    return [function for function in declared if function.exported and not function.in_system_header]


def _exports(program: Program) -> set[str]:
    functions = program.functions.values()
    return {f.name for f in functions if f.exported and f.code is not None and "inline" not in f.attributes}


def _opened(program: Program, own: Program) -> Program:
    """Forgets what the followed units' variables hold: code that we do not see also calls those units."""
    defined = {g.span for g in own.globals.values() if g.initial is not None}
    globals_ = {
        name: g
        if g.readonly or g.initial is None or g.span in defined
        else replace(g, initial=None, exported=True, digest=g.digest + "?")
        for name, g in program.globals.items()
    }
    return replace(program, globals=globals_)
