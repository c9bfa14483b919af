"""Small questions about paths."""

import os
from collections.abc import Iterator
from itertools import takewhile
from operator import eq


def resolved(folder: str, path: str) -> str:
    """The absolute path of `path` as seen from `folder`, where `..` leaves a link as the system would."""
    joined = os.path.join(os.path.abspath(folder), path)
    plain = os.path.normpath(joined)
    if ".." in path and os.path.realpath(joined) != os.path.realpath(plain):
        return os.path.realpath(joined)
    return plain


def ancestors(path: str) -> Iterator[str]:
    """An absolute path, then each folder above it."""
    yield path
    while (parent := os.path.dirname(path)) != path:
        yield parent
        path = parent


def is_within(path: str, folder: str) -> bool:
    """Both are absolute."""
    return os.path.normcase(path + os.sep).startswith(os.path.normcase(folder.rstrip(os.sep) + os.sep))


def shortened(path: str) -> str:
    """Relative, if the path lies in the current folder."""
    return os.path.relpath(path) if os.path.isabs(path) and is_within(path, os.getcwd()) else path


def spelled_like(model: str, path: str) -> str:
    """Whoever names files by relative paths wants to read relative paths."""
    return path if os.path.isabs(model) else shortened(path)


def distance(one: str, other: str) -> tuple[int, int]:
    """How many folders up from `one`, and then how many down, lead to `other`."""
    mine, theirs = one.split(os.sep), other.split(os.sep)
    shared = sum(1 for _ in takewhile(bool, map(eq, mine, theirs)))
    return len(mine) - shared, len(theirs) - shared
