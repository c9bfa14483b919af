"""Finds the file that an `#include` names."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import NamedTuple

from boundwise.frontend.options import UnitOptions
from boundwise.frontend.preprocess.tokens import STRING, PreprocessorError, Token, spell
from boundwise.source.files import readable

_OVERRIDES = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "overrides")
_OVERRIDDEN = frozenset({"assert.h", "tgmath.h"})


class Header(NamedTuple):
    """`folder` is the position in the search path that `#include_next` goes on from."""

    path: str
    system: bool = False
    folder: int = 0


class HeaderName(NamedTuple):
    name: str
    quoted: bool


def header_name(directive: Token, tokens: list[Token]) -> HeaderName:
    if tokens and tokens[0].kind is STRING and tokens[0].value[0] == '"':
        return HeaderName(readable(tokens[0].value[1:-1]), True)
    values = [token.value for token in tokens]
    if values[:1] == ["<"] and ">" in values:
        return HeaderName(spell(tokens[1 : values.index(">")]), False)
    raise PreprocessorError(directive, 'expected the name of a header, as "file.h" or <file.h>')


class SearchPath:
    def __init__(self, options: UnitOptions, system_folders: tuple[str, ...]) -> None:
        system = options.system_folders + system_folders
        # As in gcc, a system folder that is also given with -I keeps its place and its standing.
        known = {os.path.normpath(folder) for folder in system}
        own = [folder for folder in options.include_folders if os.path.normpath(folder) not in known]
        self._folders = [*options.quote_folders, *own, *dict.fromkeys(system)]
        self._first_bracketed = len(options.quote_folders)
        self._first_system = self._first_bracketed + len(own)

    def candidates(self, wanted: HeaderName, includer: Header, next_one: bool) -> Iterator[Header]:
        name = wanted.name if os.sep != "/" else wanted.name.replace("\\", "/")
        if os.path.isabs(name):
            yield Header(name, includer.system)
            return
        start = 0 if wanted.quoted else self._first_bracketed
        if next_one and includer.folder:
            start = includer.folder
        elif wanted.quoted:
            yield Header(os.path.join(os.path.dirname(includer.path), name), includer.system)
        for position in range(start, len(self._folders)):
            system = position >= self._first_system
            if system and name in _OVERRIDDEN:
                break
            yield Header(os.path.join(self._folders[position], name), system, position + 1)
        if name in _OVERRIDDEN:
            yield Header(os.path.join(_OVERRIDES, name), True)
