"""The open documents, their latest results, and whether those still speak of what the user sees."""

from __future__ import annotations

import json
import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import TypeVar

from boundwise.report.results import Check, FunctionSummary, LoopInvariant
from boundwise.source.files import Files, SourceError
from boundwise.source.span import Span
from boundwise_lsp.settings import EditorSettings
from boundwise_lsp.text import LineMap, Text
from boundwise_lsp.worker.messages import Certified, Overview, Subject

Located = TypeVar("Located", Check, LoopInvariant, FunctionSummary)

UNKNOWN_VERSION = object()
"""The stamp of a file that changed while an analysis may have been reading it."""


@dataclass(frozen=True, slots=True)
class Inputs:
    """All that an analysis depends on. `stamps` has one for each file that it read."""

    subject: Subject
    list_bounds: bool
    configuration: int
    stamps: dict[str, Hashable]


@dataclass(eq=False, slots=True)
class Results:
    """`inputs` is None for provisional results, which are never current. `certified` comes later."""

    text: Text
    overview: Overview
    inputs: Inputs | None = None
    revision: int = 0
    certified: Certified | None = None


@dataclass(eq=False)
class Document:
    uri: str
    path: str
    version: int
    text: Text
    deep: bool = False
    results: Results | None = None
    _moved: tuple[Text, Text, LineMap] | None = field(default=None, repr=False)

    def follow(self, span: Span) -> Span | None:
        """Where a span of the results is now, or None if its lines were edited."""
        old = self.results.text if self.results else self.text
        if span.file != self.path or old.content == self.text.content:
            return span
        if not self._moved or self._moved[0] is not old or self._moved[1] is not self.text:
            self._moved = old, self.text, LineMap(old, self.text)
        return self._moved[2].follow(span)

    def follow_all(self, items: Iterable[Located]) -> list[Located]:
        moved = ((item, self.follow(item.span)) for item in items)
        return [item if span is item.span else item._replace(span=span) for item, span in moved if span]


class Workspace:
    """`configuration` counts the changes to boundwise.toml and its like."""

    def __init__(self) -> None:
        self.documents: dict[str, Document] = {}
        self.folders: dict[str, str] = {}
        self.settings = EditorSettings()
        self.folder_settings: dict[str, EditorSettings] = {}
        self.overrides: dict[str, str] = {}
        self.configuration = 0
        self._files = Files()

    def buffers(self) -> dict[str, str]:
        return {document.path: document.text.content for document in self.documents.values()}

    def document_at(self, path: str) -> Document | None:
        identity = self._files.identity(path)
        return next(
            (one for one in self.documents.values() if self._files.identity(one.path) == identity), None
        )

    def text_of(self, path: str) -> Text:
        if document := self.document_at(path):
            return document.text
        try:
            return Text(self._files.read(path))
        except SourceError:
            return Text("")

    def settings_for(self, document: Document) -> EditorSettings:
        holders = [path for path in self.folder_settings if document.path.startswith(os.path.join(path, ""))]
        settings = self.folder_settings[max(holders, key=len)] if holders else self.settings
        return replace(settings, **self.overrides) if self.overrides else settings  # type: ignore[arg-type]

    def subject(self, document: Document) -> Subject:
        analysis = self.settings_for(document).analysis
        if document.deep:
            analysis = json.dumps({**json.loads(analysis), "effort": "deep"}, sort_keys=True)
        return Subject(document.path, analysis, tuple(self.folders.values()))

    def inputs(self, document: Document) -> Inputs:
        """What the document's analysis would read now, as far as its last one tells."""
        sources = document.results.overview.sources if document.results else ()
        stamps = self.stamps([*sources, *self.buffers()])
        return Inputs(
            self.subject(document), self.settings_for(document).lists_bounds, self.configuration, stamps
        )

    def stamps(self, paths: Iterable[str]) -> dict[str, Hashable]:
        texts = {self._files.identity(path): text for path, text in self.buffers().items()}
        found = ((path, texts.get(self._files.identity(path))) for path in paths)
        return {path: _stamp_on_disk(path) if text is None else text for path, text in found}

    def is_current(self, document: Document) -> bool:
        """A proof may rest on any line of any file that was read, so any change at all retires it."""
        inputs = document.results.inputs if document.results else None
        if not inputs or not document.results or document.results.text.content != document.text.content:
            return False
        list_bounds = self.settings_for(document).lists_bounds
        return inputs == Inputs(
            self.subject(document), list_bounds, self.configuration, self.stamps(inputs.stamps)
        )

    def settle(self, before: Inputs, sources: Iterable[str], begun_ns: int) -> Inputs:
        """The inputs of a finished analysis, such that a change made since it began shows."""
        known = {self._files.identity(path): stamp for path, stamp in before.stamps.items()}
        found = ((path, self._files.identity(path)) for path in sources)
        stamps = {path: known[real] if real in known else _stamp_from(begun_ns, path) for path, real in found}
        return replace(before, stamps=stamps)


def _stamp_on_disk(path: str) -> tuple[int, int, int, int] | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _stamp_from(time_ns: int, path: str) -> Hashable:
    """The stamp that the file had at an earlier time, if it has kept that."""
    stamp = _stamp_on_disk(path)
    return UNKNOWN_VERSION if stamp and max(stamp[2:]) >= time_ns else stamp
