"""Follows `#include` lines through a project: to see what a unit reads, and to find missing folders."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace

from boundwise.frontend.host import environment
from boundwise.frontend.options import UnitOptions
from boundwise.project.file_memo import FileMemo
from boundwise.project.outline import Include, includes
from boundwise.project.paths import distance

_MAX_HEADERS = 2_000
_USUAL_FOLDERS = (".", "include", "inc", "../include", "../inc")


class HeaderSearch:
    """For one unit. All paths are absolute."""

    def __init__(self, memo: FileMemo, unit: str, options: UnitOptions) -> None:
        self._memo = memo
        self._unit = unit
        self._options = options
        self._system = options.system_folders + environment(options).system_folders

    def headers(self, missing: Callable[[Include], str | None] = lambda _: None) -> Iterator[str]:
        """The project's headers that the unit may read. `missing` gets a chance to find the others."""
        pending = [self._unit, *filter(os.path.isabs, self._options.forced_includes)]
        seen = set(pending)
        for path in pending:
            for include in self._memo.get(includes, path):
                found = _first(include.name, self._folders(path, include))
                if found is None and _first(include.name, self._system) is None:
                    found = missing(include)
                if found is not None and found not in seen and len(seen) < _MAX_HEADERS:
                    seen.add(found)
                    pending.append(found)
                    yield found

    def completed(self, project_files: Callable[[], list[str]]) -> UnitOptions:
        """The options, with a folder added for each header that they do not find and the project has."""

        def adopt(include: Include) -> str | None:
            folder = self._nearest_folder(include.name, project_files())
            if folder is None:
                return None
            options = self._options
            if include.quoted:
                self._options = replace(options, quote_folders=(*options.quote_folders, folder))
            elif not self._hides_system_headers(folder):
                self._options = replace(options, include_folders=(*options.include_folders, folder))
            else:
                return None
            return _first(include.name, (folder,))

        for _ in self.headers(adopt):
            pass
        return self._options

    def _folders(self, includer: str, include: Include) -> tuple[str, ...]:
        near = (os.path.dirname(includer), *self._options.quote_folders) if include.quoted else ()
        return near + self._options.include_folders

    def _nearest_folder(self, name: str, project_files: list[str]) -> str | None:
        """None also where two are equally near, as with one config.h for each board."""
        here = os.path.dirname(self._unit)
        ending = os.sep + os.path.normpath(name)
        folders = {path.removesuffix(ending) for path in project_files if path.endswith(ending)}
        usual = (os.path.normpath(os.path.join(here, folder)) for folder in _USUAL_FOLDERS)
        folders.update(folder for folder in usual if _first(name, (folder,)))
        ranked = sorted((distance(here, folder), folder) for folder in folders)
        if not ranked or (len(ranked) > 1 and ranked[0][0] == ranked[1][0]):
            return None
        return ranked[0][1]

    def _hides_system_headers(self, folder: str) -> bool:
        """Such a folder holds stand-ins for another platform."""
        standard = ("stdio.h", "stdlib.h", "string.h", "stdint.h", "stddef.h", "unistd.h")
        return any(_first(name, (folder,)) for name in standard)


def _first(name: str, folders: tuple[str, ...]) -> str | None:
    paths = (os.path.normpath(os.path.join(folder, name)) for folder in folders)
    return next(filter(os.path.isfile, paths), None)
