"""The language server's life cycle, and its reactions to changes in documents, files and settings."""

from __future__ import annotations

import asyncio
import os
import sys
from collections.abc import Callable, Coroutine
from subprocess import Popen
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from boundwise_lsp import actions
from boundwise_lsp.client import Client
from boundwise_lsp.publisher import Publisher
from boundwise_lsp.queries import Queries
from boundwise_lsp.scheduler import Scheduler
from boundwise_lsp.settings import SECTION, EditorSettings, read_settings
from boundwise_lsp.text import Text
from boundwise_lsp.worker.handle import WorkerHandle
from boundwise_lsp.workspace import Document, Workspace

TYPING_PAUSE_SECONDS = 0.3
FOLLOW_DELAY_SECONDS = 0.1
EDITOR_POLL_SECONDS = 2.0
CONFIGURATION_FILES = ("boundwise.toml", "compile_commands.json", "compile_flags.txt")


class Server:
    def __init__(self, version: str, worker: Popen[bytes]) -> None:
        self.exit_status = 1
        self._connection = LanguageServer("boundwise", version)
        self._workspace, self._worker = Workspace(), WorkerHandle(worker)
        self._publisher = Publisher(self._connection, self._workspace)
        self._scheduler = Scheduler(self._workspace, self._worker, self._publisher)
        self._after_typing: dict[Document, asyncio.TimerHandle] = {}
        self._tasks: set[asyncio.Task[None]] = set()
        self._pushed_settings: object = None
        self._complaints: set[str] = set()
        self._register(Queries(self._workspace, self._worker, self._scheduler, self._publisher))

    def serve(self) -> None:
        """Until the editor says exit, or closes our input."""
        try:
            self._connection.start_io()
        finally:
            self._stop_workers()

    def _register(self, queries: Queries) -> None:
        features: list[tuple[str, Callable[..., Any], object]] = [
            (lsp.INITIALIZE, self._initialize, None),
            (lsp.INITIALIZED, self._initialized, None),
            (lsp.SHUTDOWN, self._shutdown, None),
            (lsp.TEXT_DOCUMENT_DID_OPEN, self._did_open, None),
            (lsp.TEXT_DOCUMENT_DID_CHANGE, self._did_change, None),
            (lsp.TEXT_DOCUMENT_DID_SAVE, self._did_save, None),
            (lsp.TEXT_DOCUMENT_DID_CLOSE, self._did_close, None),
            (lsp.WORKSPACE_DID_CHANGE_CONFIGURATION, self._did_change_configuration, None),
            (lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, self._did_change_files, None),
            (lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, self._did_change_folders, None),
            (lsp.WINDOW_WORK_DONE_PROGRESS_CANCEL, lambda _: self._scheduler.cancel_all(), None),
            (lsp.TEXT_DOCUMENT_HOVER, queries.hover, None),
            (lsp.TEXT_DOCUMENT_CODE_LENS, queries.code_lenses, None),
            (lsp.TEXT_DOCUMENT_INLAY_HINT, queries.inlay_hints, None),
            (lsp.TEXT_DOCUMENT_CODE_ACTION, queries.code_actions, lsp.CodeActionOptions(actions.KINDS)),
            (lsp.CODE_ACTION_RESOLVE, queries.resolve_action, None),
        ]
        manager = self._connection.protocol.fm
        for method, handler, options in features:
            manager.features[method] = handler
            if options:
                manager.feature_options[method] = options
            # pygls would keep its own copy of each document, and splits lines at form feeds.
            if method.startswith(("textDocument/did", "window/")):
                manager.builtin_features.pop(method, None)
        manager.commands["boundwise.analyze"] = queries.analyze
        manager.commands["boundwise.analyzeDeeper"] = queries.analyze_deeper
        manager.commands["boundwise.toggleInvariants"] = queries.toggle_invariants
        manager.commands["boundwise.printIr"] = queries.print_ir

    def _initialize(self, params: lsp.InitializeParams) -> None:
        encoding = lsp.PositionEncodingKind(self._connection.workspace.position_encoding or "utf-16")
        self._publisher.client = Client(params.capabilities, encoding.value)
        roots = [folder.uri for folder in params.workspace_folders or ()] or [params.root_uri or ""]
        self._workspace.folders = {uri: path for uri in roots if (path := path_of(uri))}
        self._pushed_settings = params.initialization_options
        self._workspace.settings = self._read(self._pushed_settings)
        if params.process_id and _is_alive(params.process_id):
            self._start(self._exit_with(params.process_id))

    def _initialized(self, _: lsp.InitializedParams) -> None:
        self._publisher.log(f"the analysis runs in process {self._worker.pid}")
        registrations = []
        if self._publisher.client.can("workspace.did_change_watched_files.dynamic_registration"):
            patterns = ["**/*.{c,h,inc,def}", *(f"**/{name}" for name in CONFIGURATION_FILES)]
            options = {"watchers": [{"globPattern": pattern} for pattern in patterns]}
            registrations.append(lsp.Registration("files", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, options))
        if self._publisher.client.can("workspace.did_change_configuration.dynamic_registration"):
            registrations.append(
                lsp.Registration("settings", lsp.WORKSPACE_DID_CHANGE_CONFIGURATION, {"section": SECTION})
            )
        if registrations:
            self._connection.client_register_capability(lsp.RegistrationParams(registrations))
        self._start(self._load_settings())

    def _shutdown(self, *_: object) -> None:
        self.exit_status = 0
        self._scheduler.cancel_all()
        self._stop_workers()

    def _stop_workers(self) -> None:
        self._scheduler.certifier.stop()
        self._worker.stop()

    async def _exit_with(self, editor: int) -> None:
        """An editor that crashes may leave our input open in one of its children."""
        while _is_alive(editor):
            await asyncio.sleep(EDITOR_POLL_SECONDS)
        self._stop_workers()
        os._exit(1)

    def _did_open(self, params: lsp.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        self._did_close(params)
        if path := path_of(item.uri):
            document = Document(item.uri, path, item.version, Text(item.text))
            self._workspace.documents[item.uri] = document
            self._scheduler.analyze(document)
            self._scheduler.analyze_stale()

    def _did_change(self, params: lsp.DidChangeTextDocumentParams) -> None:
        if not (document := self._workspace.documents.get(params.text_document.uri)):
            return
        for change in params.content_changes:
            document.text = self._publisher.client.changed(document.text, change)
        document.version = params.text_document.version
        self._later(document, FOLLOW_DELAY_SECONDS, self._follow_edit)

    def _follow_edit(self, document: Document) -> None:
        for other in self._workspace.documents.values():
            if other is document or (
                self._publisher.is_shown_as_current(other) and not self._workspace.is_current(other)
            ):
                self._publisher.publish(other, running=self._scheduler.is_queued(other))
        if self._workspace.settings_for(document).analyze_while_typing:
            self._later(document, TYPING_PAUSE_SECONDS - FOLLOW_DELAY_SECONDS, self._analyze_with_dependents)

    def _did_save(self, params: lsp.DidSaveTextDocumentParams) -> None:
        if document := self._workspace.documents.get(params.text_document.uri):
            self._later(document, None)
            self._analyze_with_dependents(document)

    def _analyze_with_dependents(self, document: Document) -> None:
        self._scheduler.analyze(document)
        self._scheduler.analyze_stale()

    def _did_close(self, params: lsp.DidCloseTextDocumentParams | lsp.DidOpenTextDocumentParams) -> None:
        if document := self._workspace.documents.pop(params.text_document.uri, None):
            self._later(document, None)
            self._scheduler.forget(document)
            self._publisher.clear(document)
            self._scheduler.analyze_stale()

    def _later(
        self, document: Document, seconds: float | None, action: Callable[[Document], None] | None = None
    ) -> None:
        """Replaces what was to be done for the document once typing pauses."""
        if timer := self._after_typing.pop(document, None):
            timer.cancel()
        if seconds is not None and action:
            self._after_typing[document] = asyncio.get_running_loop().call_later(seconds, action, document)

    def _did_change_files(self, params: lsp.DidChangeWatchedFilesParams) -> None:
        for change in params.changes:
            path = path_of(change.uri) or ""
            # A new file may be a header that was missing, or one that hides another.
            created = change.type == lsp.FileChangeType.Created and not self._workspace.document_at(path)
            if created or os.path.basename(path) in CONFIGURATION_FILES:
                self._workspace.configuration += 1
        self._scheduler.analyze_stale()

    def _did_change_folders(self, params: lsp.DidChangeWorkspaceFoldersParams) -> None:
        for folder in params.event.removed:
            self._workspace.folders.pop(folder.uri, None)
        self._workspace.folders |= {one.uri: path for one in params.event.added if (path := path_of(one.uri))}
        self._start(self._load_settings())

    def _did_change_configuration(self, params: lsp.DidChangeConfigurationParams) -> None:
        if isinstance(params.settings, dict) and SECTION in params.settings:
            self._pushed_settings = params.settings
        self._workspace.overrides.clear()
        self._start(self._load_settings())

    async def _load_settings(self) -> None:
        """Asks for the settings of each folder, where the editor can be asked."""
        workspace, folders = self._workspace, dict(self._workspace.folders)
        sections: list[Any] = []
        if self._publisher.client.can("workspace.configuration"):
            items = [lsp.ConfigurationItem(uri, SECTION) for uri in (None, *folders)]
            try:
                sections = list(
                    await self._connection.workspace_configuration_async(lsp.ConfigurationParams(items)) or ()
                )
            except JsonRpcException as error:
                self._publisher.log(f"the editor gave no settings: {error}")
        settings = [self._read(section or self._pushed_settings) for section in sections or [None]]
        by_folder = dict(zip(folders.values(), settings[1:], strict=False))
        before = [workspace.settings_for(document) for document in workspace.documents.values()]
        workspace.settings, workspace.folder_settings = settings[0], by_folder
        self._scheduler.analyze_stale()
        for document, old in zip(workspace.documents.values(), before, strict=True):
            if document.results and old != workspace.settings_for(document):
                self._publisher.publish(document, running=self._scheduler.is_queued(document))
                self._scheduler.resume_certifying()

    def _read(self, section: object) -> EditorSettings:
        settings, complaints = read_settings(section)
        for complaint in complaints:
            if complaint not in self._complaints:
                self._complaints.add(complaint)
                self._publisher.warn(complaint)
        return settings

    def _start(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)


def path_of(uri: str) -> str | None:
    """None for what is not a file, such as an untitled buffer or one side of a diff."""
    parts = urlsplit(uri)
    if parts.scheme != "file":
        return None
    host = f"//{parts.netloc}" if parts.netloc not in ("", "localhost") else ""
    return os.path.normpath(url2pathname(host + parts.path.replace("%3A", ":").replace("%3a", ":")))


def _is_alive(process: int) -> bool:
    """False on Windows, where the probe would end the process; closing our input does the job there."""
    if sys.platform == "win32":
        return False
    try:
        os.kill(process, 0)
    except PermissionError:
        return True
    except (OSError, OverflowError):
        return False
    return True
