"""Names a finding by its code instead of its position, so that the name survives edits elsewhere."""

import os
from typing import NamedTuple

from boundwise.report.excerpts import Sources
from boundwise.report.kinds import category
from boundwise.report.results import Check

_MAX_TEXT = 200


class Fingerprint(NamedTuple):
    """`code` is the operation and `context` its line, both without white space."""

    file: str
    function: str
    kind: str
    code: str
    context: str


def fingerprint(check: Check, sources: Sources, root: str) -> Fingerprint:
    return Fingerprint(
        portable_path(check.span.file, root),
        check.function,
        category(check),
        _squeezed(sources.text(check.span)),
        _squeezed(sources.line(check.span)),
    )


def portable_path(path: str, root: str) -> str:
    """The same on every machine that has a checkout at `root`."""
    try:
        path = os.path.relpath(os.path.realpath(path), os.path.realpath(root))
    except ValueError:  # It is on another drive.
        path = os.path.abspath(path)
    return path.replace(os.sep, "/")


def _squeezed(text: str) -> str:
    return "".join(text.split())[:_MAX_TEXT]
