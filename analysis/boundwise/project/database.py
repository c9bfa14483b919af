"""Finds and reads compile_commands.json and compile_flags.txt."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from boundwise.project.commands import split_command
from boundwise.project.documents import read_document, read_json
from boundwise.project.settings import SettingsError
from boundwise.project.targets import program_name
from boundwise.source.files import Files

_COMMANDS = "compile_commands.json"
_FLAGS = "compile_flags.txt"
_BUILD_FOLDERS = ("build", "_build", "out", "cmake-build")
_LAUNCHERS = ("ccache", "sccache", "distcc", "icecc", "env")


class Command(NamedTuple):
    """`line` is split only when it is needed, since a database may hold many thousands."""

    folder: str
    line: str | tuple[str, ...]

    def split(self) -> tuple[str | None, list[str]]:
        """The compiler and its arguments. Raises `ValueError`."""
        words = split_command(self.line) if isinstance(self.line, str) else list(self.line)
        while words and not words[0].startswith("-"):
            word = words.pop(0)
            if program_name(word) not in _LAUNCHERS and "=" not in word:
                return word or None, words
        return None, words


class Database(NamedTuple):
    """`units` maps absolute paths of C files to their commands. `shared` applies to every file."""

    path: str
    units: dict[str, Command]
    shared: Command | None = None

    def listed_as(self, path: str) -> str | None:
        """The key of `units` for an absolute path, also where one of the two goes through a link."""
        if path in self.units:
            return path
        real, name = os.path.realpath(path), os.path.basename(path)
        alike = (unit for unit in self.units if unit.endswith(name))
        return next((unit for unit in alike if os.path.realpath(unit) == real), None)


def find_database(folders: Iterable[str]) -> str | None:
    """The first database in one of the folders, or in a build folder up to two levels below it."""
    for folder in folders:
        if found := _database_in(folder):
            return found
        builds = [path for path in _subfolders(folder) if os.path.basename(path).startswith(_BUILD_FOLDERS)]
        variants = [variant for parent in builds for variant in _subfolders(parent)]
        for build in builds + variants:
            if os.path.isfile(found := os.path.join(build, _COMMANDS)):
                return found
    return None


def database_at(path: str) -> str:
    """What `-p` names: a build folder, or the database itself."""
    found = path if os.path.isfile(path) else _database_in(path)
    if found is None:
        raise SettingsError(
            f"there is no {_COMMANDS} in '{path}'; "
            "CMake writes one with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON, and 'bear -- make' records one"
        )
    return found


def read_database(_: Files, path: str) -> Database:
    """`path` is absolute. Where a file is compiled more than once, its first command counts."""
    if path.endswith(".txt"):
        lines = (line.strip() for line in read_document(path).split("\n"))
        words = [word for line in lines if line and not line.startswith("#") for word in _words_of(line)]
        return Database(path, {}, Command(os.path.dirname(path), ("", *words)))
    entries = read_json(path)
    if not isinstance(entries, list):
        raise SettingsError(f"'{path}' must hold a list of compile commands")
    # A link in the source tree often stands for the database of a build folder.
    home = os.path.dirname(os.path.realpath(path) if os.path.islink(path) else path)
    units: dict[str, Command] = {}
    for number, entry in enumerate(entries, 1):
        file, command = _entry(entry, home) or (None, None)
        if file is None or command is None:
            raise SettingsError(
                f"entry {number} of '{path}' needs the strings 'directory' and 'file', "
                "and either the string 'command' or the list of strings 'arguments'"
            )
        if file.endswith(".c"):
            units.setdefault(file, command)
    return Database(path, units)


def _entry(entry: object, home: str) -> tuple[str, Command] | None:
    line: str | tuple[str, ...]
    match entry:
        case {"arguments": list(arguments)} if all(isinstance(word, str) for word in arguments):
            line = tuple(arguments)
        case {"command": str(command)}:
            line = command
        case _:
            return None
    match entry:
        case {"directory": str(directory), "file": str(file)} if "\0" not in "".join(
            (directory, file, *line)
        ):
            folder = os.path.normpath(os.path.join(home, directory))
            return os.path.normpath(os.path.join(folder, file)), Command(folder, line)
    return None


def _words_of(line: str) -> list[str]:
    """A line is one argument, but people often write a flag and its value on the same one."""
    flag, _, value = line.partition(" ")
    takes_value = flag in ("-I", "-D", "-U", "-isystem", "-iquote", "-idirafter", "-include", "-target")
    return [flag, value.strip()] if takes_value and value else [line]


def _database_in(folder: str) -> str | None:
    paths = (os.path.join(folder, name) for name in (_COMMANDS, _FLAGS))
    return next(filter(os.path.isfile, paths), None)


def _subfolders(folder: str) -> list[str]:
    try:
        with os.scandir(folder) as entries:
            return sorted(entry.path for entry in entries if entry.is_dir())
    except OSError:
        return []
