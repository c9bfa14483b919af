"""Keeps whole reports on disk, under a key that covers everything that they depend on.

The key is taken after lowering. So a header that appeared, vanished or now hides another one is noticed
without any record of where includes were looked for.
"""

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from boundwise.frontend.host import environment
from boundwise.frontend.options import UnitOptions
from boundwise.interpreter.options import AnalysisOptions
from boundwise.ir.program import Program
from boundwise.project.file_memo import FileMemo
from boundwise.project.outline import plain_text
from boundwise.report.results import Report
from boundwise.report.storage import from_plain, to_plain
from boundwise.source.cache_folder import key_of, load_entry, store_entry
from boundwise.source.files import Files

FORMAT = 1
MAX_BYTES = 256 << 20

_PART = "reports"


def report_key(
    program: Program, units: Sequence[UnitOptions], options: AnalysisOptions, memo: FileMemo
) -> str:
    return key_of(
        FORMAT,
        _product(),
        (replace(options, pure=frozenset()), sorted(options.pure)),
        [(unit, environment(unit)) for unit in units],
        program.files,
        [(path, memo.get(_content, path)) for path in program.sources],
        [
            (f.name, f.span, f.exported, f.code.digest if f.code else f.type, sorted(f.attributes), f.broken)
            for f in program.functions.values()
        ],
        [(g.name, g.span, g.digest) for g in program.globals.values()],
        program.problems,
    )


def load_report(key: str) -> Report | None:
    return from_plain(load_entry(_PART, key))


def store_report(key: str, report: Report) -> None:
    store_entry(_PART, key, to_plain(report), limit=MAX_BYTES)


def _content(files: Files, path: str) -> str:
    return key_of(plain_text(files, path))


@cache
def _product() -> str:
    """Changes with any file of the package, since a version number does not follow a working copy."""
    stamps = []
    for folder, folders, names in os.walk(os.path.dirname(os.path.dirname(os.path.abspath(__file__)))):
        folders[:] = [name for name in folders if name not in ("__pycache__", "headers")]
        for name in names:
            status = os.stat(os.path.join(folder, name))
            stamps.append((folder, name, status.st_size, status.st_mtime_ns))
    return key_of(sys.version, sorted(stamps))
