"""Finds the root of a project, and lists the C files below a folder."""

import os
from typing import NamedTuple

from boundwise.project.paths import ancestors
from boundwise.source.files import is_settled

_ROOT_MARKS = ("boundwise.toml", "compile_commands.json", "compile_flags.txt", ".git", ".hg", ".svn")
_FOREIGN_FOLDERS = ("node_modules", "CMakeFiles", "__pycache__", "site-packages")


class _Listing(NamedTuple):
    changed: int
    files: list[str]
    folders: list[str]


def project_root(folder: str) -> str | None:
    """The nearest folder, from an absolute one upwards, that looks like the top of a project."""
    home = os.path.expanduser("~")
    for candidate in ancestors(folder):
        if candidate == home:
            break
        if any(os.path.exists(os.path.join(candidate, mark)) for mark in _ROOT_MARKS):
            return candidate
    return None


class Tree:
    """Reads a folder again only when it has changed. Hidden folders and links to folders are left out."""

    def __init__(self) -> None:
        self._listings: dict[str, _Listing] = {}

    def files(self, root: str, max_folders: int | None = None) -> list[str] | None:
        """Sources and headers in sorted order, or None if there are more folders than allowed."""
        files: list[str] = []
        folders = [root]
        for folder in folders:
            listing = self._listing(folder)
            files += listing.files
            folders += listing.folders
            if max_folders is not None and len(folders) > max_folders:
                return None
        return sorted(files)

    def _listing(self, folder: str) -> _Listing:
        try:
            changed = os.stat(folder).st_mtime_ns
            listing = self._listings.get(folder)
            if listing is not None and listing.changed == changed:
                return listing
            listing = _Listing(changed, [], [])
            with os.scandir(folder) as entries:
                for entry in entries:
                    if entry.name.startswith(".") or entry.name in _FOREIGN_FOLDERS:
                        continue
                    if entry.is_dir(follow_symlinks=False):
                        listing.folders.append(entry.path)
                    elif entry.name.endswith((".c", ".h", ".inc", ".def")):
                        listing.files.append(entry.path)
        except OSError:
            return _Listing(0, [], [])
        if is_settled(changed):
            self._listings[folder] = listing
        return listing
