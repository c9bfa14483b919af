"""Works out, for any file, which settings apply to it and how it is compiled."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatch
from functools import cache
from itertools import islice
from typing import NamedTuple

from boundwise.frontend.host import environment
from boundwise.frontend.options import UnitOptions
from boundwise.ir.target import TARGETS, Target
from boundwise.project.database import Command, Database, database_at, find_database, read_database
from boundwise.project.file_memo import FileMemo
from boundwise.project.flags import Flags
from boundwise.project.header_search import HeaderSearch
from boundwise.project.paths import ancestors, distance, is_within, resolved, spelled_like
from boundwise.project.settings import Settings, SettingsError
from boundwise.project.settings_file import SETTINGS_FILE, read_settings
from boundwise.project.targets import host_target, is_microsoft, program_name, target_named, triple_of
from boundwise.project.tree import Tree, project_root

NO_COMPILER = "none"

_MAX_FOLDERS = 3_000
_MAX_INCLUDERS = 200


class Context(NamedTuple):
    """What surrounds the files of one folder.

    `settings` is the outcome of `layers`, which go from the lowest to the highest and each know their
    `folder`. Paths are absolute. `documents` are the files that all this was read from.
    """

    settings: Settings
    layers: tuple[Settings, ...]
    root: str | None
    database: Database | None
    documents: tuple[str, ...]

    def excludes(self, path: str) -> bool:
        patterns = self.settings.exclude
        return any(fnmatch(part, pattern) for pattern in patterns for part in ancestors(path))


class Unit(NamedTuple):
    """`assumptions` tell what was passed over on the way to `options`; `guessed` lists the folders added."""

    path: str
    options: UnitOptions
    context: Context
    assumptions: tuple[str, ...]
    guessed: tuple[str, ...]
    documents: tuple[str, ...]

    def assumed(self, sources: Sequence[str]) -> Iterator[str]:
        """A guessed folder is worth telling of only if a header was read from it."""
        yield from self.assumptions
        for folder in self.guessed:
            if any(source.startswith(os.path.join(folder, "")) for source in sources):
                yield f"with no compile database, headers are also taken from '{folder}'"


class Configuration:
    """Answers follow the files on disk; only the parsing is remembered."""

    def __init__(self, settings: Settings, memo: FileMemo) -> None:
        self._settings = settings
        self._memo = memo
        self._tree = Tree()

    def context(self, folder: str) -> Context:
        """Raises `SettingsError`."""
        folder = os.path.abspath(folder)
        roots = [root for root in map(os.path.abspath, self._settings.workspace) if is_within(folder, root)]
        workspace = max(roots, key=len, default=None)
        layers = [_anchored(self._settings, self._settings.folder or workspace or os.curdir)]
        candidates = (os.path.join(parent, SETTINGS_FILE) for parent in ancestors(folder))
        documents = list(islice(filter(os.path.isfile, candidates), 1))
        for path in documents:
            layers.insert(0, _anchored(self._memo.get(read_settings, path), os.path.dirname(path)))
        settings = layers[-1].over(layers[0]) if documents else layers[0]
        found = database_at(settings.build_dir) if settings.build_dir else find_database(_searched(folder))
        database = self._memo.get(read_database, found) if found else None
        documents += filter(None, (found, settings.baseline))
        return Context(settings, tuple(layers), workspace or project_root(folder), database, tuple(documents))

    def unit(self, path: str) -> Unit:
        """Raises `SettingsError`."""
        absolute = os.path.abspath(path)
        context = self.context(os.path.dirname(absolute))
        command, lender = self._command(absolute, context)
        flags, compiler = _flags(command, context)
        options, notes = _options(flags, compiler, context.settings)
        if lender is not None:
            notes.append(f"{path} is compiled with the flags of {spelled_like(path, lender)}")
        given = _user_folders(options)
        if command is None:
            project_files = cache(lambda: self.project_files(context))
            options = HeaderSearch(self._memo, absolute, options).completed(project_files)
        guessed = tuple(spelled_like(path, f) for f in _user_folders(options) if f not in given)
        documents = (*context.documents, *flags.response_files)
        return Unit(path, _respelled(options, path), context, tuple(notes), guessed, documents)

    def project_files(self, context: Context) -> list[str]:
        """The sources and headers below the root; none if there is no root, or too much is below it."""
        files = self._tree.files(context.root, _MAX_FOLDERS) if context.root else None
        return [path for path in files or () if not context.excludes(path)]

    def units_in(self, folder: str | None) -> list[str]:
        """What the database lists in the folder, else all its C files. None means the whole database."""
        context = self.context(folder or os.curdir)
        units = sorted(context.database.units) if context.database else []
        if folder is not None or not units:
            top = os.path.abspath(
                folder or (os.path.dirname(context.database.path) if context.database else ".")
            )
            real = os.path.realpath(top)
            units = [unit for unit in units if is_within(unit, top) or is_within(unit, real)]
            units = units or [path for path in self._tree.files(top) or () if path.endswith(".c")]
        return [spelled_like(folder or os.curdir, unit) for unit in units if not context.excludes(unit)]

    def _command(self, path: str, context: Context) -> tuple[Command | None, str | None]:
        """The command for a file, and the unit that lends it if the database does not list the file."""
        database = context.database
        if database is None or not database.units:
            return database and database.shared, None
        if listed := database.listed_as(path):
            return database.units[listed], None
        stem = os.path.splitext(os.path.basename(path))[0] + ".c"
        here = os.path.dirname(path)
        nearest = sorted(
            database.units,
            key=lambda unit: (os.path.basename(unit) != stem, distance(here, os.path.dirname(unit)), unit),
        )
        includers = (unit for unit in nearest[:_MAX_INCLUDERS] if self._includes(unit, path, context))
        lender = nearest[0] if path.endswith(".c") else next(includers, nearest[0])
        return database.units[lender], lender

    def _includes(self, unit: str, header: str, context: Context) -> bool:
        assert context.database is not None
        options, _ = _options(*_flags(context.database.units[unit], context), context.settings)
        identity = self._memo.files.identity
        return identity(header) in map(identity, HeaderSearch(self._memo, unit, options).headers())


def _anchored(settings: Settings, folder: str) -> Settings:
    """The settings with absolute paths."""

    def anchor(path: str | None) -> str | None:
        return resolved(folder, path) if path else path

    literal = re.sub(r"([*?[])", r"[\1]", os.path.abspath(folder))
    return replace(
        settings,
        folder=os.path.abspath(folder),
        build_dir=anchor(settings.build_dir),
        baseline=anchor(settings.baseline),
        compiler=settings.compiler and _program_at(folder, settings.compiler),
        exclude=tuple(os.path.normpath(os.path.join(literal, pattern)) for pattern in settings.exclude),
    )


def _program_at(folder: str, program: str) -> str:
    return resolved(folder, program) if os.path.dirname(program) else program


def _searched(folder: str) -> Iterator[str]:
    """A database above the repository belongs to something else."""
    for parent in ancestors(folder):
        yield parent
        if os.path.isdir(os.path.join(parent, ".git")):
            return


def _flags(command: Command | None, context: Context) -> tuple[Flags, str | None]:
    """All flags for a command, and the compiler that the project names."""
    flags, compiler = Flags(), None
    if command is not None and context.database is not None:
        try:
            compiler, arguments = command.split()
            microsoft = program_name(compiler or "") in ("cl", "clang-cl")
            flags.add(arguments, command.folder, microsoft=microsoft)
        except ValueError as error:
            raise SettingsError(f"a command in '{context.database.path}' is unusable: {error}") from None
        compiler = compiler and _program_at(command.folder, compiler)
    for layer in context.layers:
        flags.add(layer.flags, layer.folder or os.curdir)
    return flags, compiler


def _options(flags: Flags, named: str | None, settings: Settings) -> tuple[UnitOptions, list[str]]:
    notes = [f"the flag {flag} is not modelled: {effect}" for flag, effect in flags.unmodelled.items()]
    if flags.exec_charset not in ("utf8", flags.input_charset):
        notes.append("the flag -fexec-charset is not modelled: strings may hold other bytes")
    if settings.compiler != NO_COMPILER:
        named = settings.compiler or named
    triple = flags.triple or (named and triple_of(named))
    target = _target(flags, triple, settings.target)
    if triple and not settings.target and not target_named(triple):
        notes.append(
            f"'{triple}' is not a known target, so {target.name} stands in; choose one with --target"
        )
    compiler = named if named and settings.allow_compiler else "cc"
    if compiler != named and named and (triple or settings.compiler not in (None, NO_COMPILER)):
        notes.append(f"'{named}' was not asked for its headers and macros; --allow-compiler permits that")
    bare_arm = target.name == "arm32" and "none-eabi" in (triple or "")
    options = UnitOptions(
        target=target,
        include_folders=tuple(
            dict.fromkeys(f for f in flags.include_folders if f not in flags.system_folders)
        ),
        quote_folders=tuple(flags.quote_folders),
        system_folders=tuple(flags.system_folders),
        macros=tuple(flags.macros),
        forced_includes=tuple(flags.forced_includes),
        standard=flags.standard,
        trigraphs=flags.replaces_trigraphs(),
        wrapv=flags.wrapv,
        ms_extensions=flags.ms_extensions,
        converts_to_utf8=flags.converts_to_utf8(),
        short_enums=bare_arm and not flags.triple if flags.short_enums is None else flags.short_enums,
        compiler=None if settings.compiler == NO_COMPILER else compiler,
    )
    if options.compiler not in (None, "cc") and environment(options).compiler is None:
        notes.append(
            f"'{compiler}' is missing or has no C library for {target.name}; the bundled headers serve"
        )
    return options, notes


def _target(flags: Flags, triple: str | None, chosen: str | None) -> Target:
    name = chosen or (triple and target_named(triple)) or host_target()
    if not chosen and flags.narrow is not None and name in ("x86-64", "i386"):
        name = "i386" if flags.narrow else "x86-64"
    target = TARGETS[name]
    if name == "win64" and is_microsoft(triple or ""):
        target = replace(target, long_double=replace(target.double, name="long double"))
    if flags.char_signed is not None:
        target = replace(target, char_signed=flags.char_signed)
    return replace(target, wchar_size=2, wchar_signed=False) if flags.short_wchar else target


def _user_folders(options: UnitOptions) -> tuple[str, ...]:
    return options.quote_folders + options.include_folders


def _respelled(options: UnitOptions, model: str) -> UnitOptions:
    def respell(paths: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(spelled_like(model, path) for path in paths)

    return replace(
        options,
        include_folders=respell(options.include_folders),
        quote_folders=respell(options.quote_folders),
        forced_includes=respell(options.forced_includes),
    )
