"""Remembers what was worked out from a file until the file changes."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from boundwise.source.files import Files

_Result = TypeVar("_Result")


class FileMemo:
    def __init__(self, files: Files) -> None:
        self.files = files
        self._results: dict[tuple[object, str], tuple[Hashable, Any]] = {}

    def get(self, derive: Callable[[Files, str], _Result], path: str) -> _Result:
        """`derive` must depend on that one file only."""
        stamp = self.files.stamp(path)
        known = self._results.get((derive, path))
        if known is None or known[0] != stamp:
            known = self._results[derive, path] = (stamp, derive(self.files, path))
        result: _Result = known[1]
        return result
