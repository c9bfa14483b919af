"""Brings in the project's other units that define functions which the analysed files call."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from boundwise.frontend.loader import Frontend
from boundwise.ir.program import Function, Program
from boundwise.project.configuration import Configuration, Unit
from boundwise.project.file_memo import FileMemo
from boundwise.project.header_search import HeaderSearch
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
    def __init__(self, configuration: Configuration, memo: FileMemo) -> None:
        self._configuration = configuration
        self._memo = memo
        # Static names change when a unit is linked with others, and that would empty a shared cache.
        self._frontend = Frontend(memo.files)

    def follow(self, units: Sequence[Unit], own: Program) -> Followed:
        """`own` is the units' program. A call that is not followed stays one to an unknown function."""
        limit = units[0].context.settings.follow_units
        limit = DEFAULT_UNITS if limit is None else limit
        if not limit or not _undefined(own):
            return Followed(own, ())
        sizes = self._candidates(units)
        definers = self._definers(sizes)
        program, extra, room = own, tuple[Unit, ...](), _MAX_FOLLOWED_BYTES
        tried = set()
        # Each round goes one call further, so direct callees get the budget first.
        while True:
            leads: list[tuple[Unit, str]] = []
            for function in _undefined(program):
                path, *others = definers.get(function.label) or [""]
                if others or not path or path in tried or sizes[path] > room:
                    continue
                if len(extra) + len(leads) < limit and (unit := self._lead(path, function, units[0], own)):
                    tried.add(path)
                    leads.append((unit, function.name))
                    room -= sizes[path]
            if not leads:
                break
            program, kept = self._link([*units, *extra], program, leads)
            extra += kept
        if extra and ("main" not in _exports(own) or any(f.label in definers for f in _undefined(program))):
            program = _opened(program, own)
        return Followed(program, extra)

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

    def _lead(self, path: str, wanted: Function, first: Unit, own: Program) -> Unit | None:
        """The unit at `path`, if it seems to be a part of the same program."""
        try:
            unit = self._configuration.unit(spelled_like(first.path, path))
        except SettingsError:
            return None
        if unit.options.target != own.target or _exports(own) & self._memo.get(exported_functions, path):
            return None
        if first.context.database and first.context.database.units:
            return unit
        # With no database, only a shared header shows that two files belong together.
        identity = self._memo.files.identity
        headers = HeaderSearch(self._memo, path, unit.options).headers()
        return unit if identity(wanted.span.file) in map(identity, headers) else None

    def _link(
        self, units: list[Unit], before: Program, leads: list[tuple[Unit, str]]
    ) -> tuple[Program, tuple[Unit, ...]]:
        """Adds each unit that truly defines its function, and brings neither problems nor a main."""
        linked = self._frontend.load([(u.path, u.options) for u in (*units, *(unit for unit, _ in leads))])
        gained = _exports(linked) - _exports(before)
        if (
            len(linked.problems) == len(before.problems)
            and "main" not in gained
            and all(name in gained and "weak" not in linked.functions[name].attributes for _, name in leads)
        ):
            return linked, tuple(unit for unit, _ in leads)
        kept: tuple[Unit, ...] = ()
        for lead in leads if len(leads) > 1 else ():
            before, added = self._link([*units, *kept], before, [lead])
            kept += added
        return before, kept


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
