"""A small LSP client that plays the editor against a real server process."""

import json
import os
import queue
import re
import subprocess
import threading

from support import require

PATIENCE = 120
RICH = {
    "textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "codeAction": {"dataSupport": True, "resolveSupport": {"properties": ["edit"]}},
    },
    "workspace": {
        "configuration": True,
        "workspaceEdit": {"documentChanges": True},
        "didChangeWatchedFiles": {"dynamicRegistration": True},
    },
    "window": {"workDoneProgress": True},
}
_LINES = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]*\Z")


class Editor:
    """`settings` maps a folder's URI, or None, to what `workspace/configuration` answers."""

    def __init__(
        self, root=None, capabilities=None, options=None, settings=None, process_id=None, folders=()
    ):
        self.settings = settings or {}
        self.received = []
        self._inbox, self._last_id = queue.Queue(), 0
        command = [require("boundwise-lsp"), "--stdio"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=root)
        threading.Thread(target=self._read, daemon=True).start()
        params = {
            "processId": process_id or os.getpid(),
            "rootUri": root.as_uri() if root else None,
            "workspaceFolders": [{"uri": folder.as_uri(), "name": folder.name} for folder in folders] or None,
            "capabilities": capabilities or {},
            "initializationOptions": {"certify": False} if options is None else options,
        }
        self.capabilities = self.request("initialize", params)["capabilities"]
        self.encoding = self.capabilities["positionEncoding"]
        self.notify("initialized", {})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.stdin.close()
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()

    def _read(self):
        length = 0
        with self.process.stdout as stream:
            while line := stream.readline():
                if line.lower().startswith(b"content-length"):
                    length = int(line.split(b":")[1])
                elif not line.strip():
                    self._inbox.put(json.loads(stream.read(length)))
        self._inbox.put(None)

    def send(self, message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def notify(self, method, params):
        self.send({"method": method, "params": params})

    def answer(self, method, params):
        self._last_id += 1
        self.send({"id": self._last_id, "method": method, "params": params})
        return self.until(lambda message: "method" not in message and message["id"] == self._last_id)

    def request(self, method, params):
        answer = self.answer(method, params)
        assert "error" not in answer, answer
        return answer.get("result")

    def command(self, name, *arguments):
        return self.request("workspace/executeCommand", {"command": name, "arguments": arguments})

    def until(self, wanted):
        while True:
            message = self._inbox.get(timeout=PATIENCE)
            assert message is not None, "the server stopped"
            self.received.append(message)
            if "method" in message and "id" in message:
                items = (message.get("params") or {}).get("items", ())
                result = [self.settings.get(item.get("scopeUri")) for item in items] or None
                self.send({"id": message["id"], "result": result})
            if wanted(message):
                return message

    def sent(self, method):
        return [message.get("params") for message in self.received if message.get("method") == method]

    def next(self, method, wanted=lambda params: True):
        return self.until(lambda message: message.get("method") == method and wanted(message["params"]))[
            "params"
        ]

    def worker(self):
        """The process id of the first worker."""
        logged = self.sent("window/logMessage") or [self.next("window/logMessage")]
        return int(logged[0]["message"].split()[-1])

    def open(self, path, text=None, wait=True):
        if text is not None:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text.encode())
        file = File(self, path)
        item = {"uri": file.uri, "languageId": "c", "version": 0, "text": file.text}
        self.notify("textDocument/didOpen", {"textDocument": item})
        if wait:
            file.wait()
        return file


class File:
    def __init__(self, editor, path):
        self.editor, self.path, self.uri = editor, path, path.as_uri()
        self.text, self.version = path.read_bytes().decode(), 0
        self.named = {"textDocument": {"uri": self.uri}}

    def wait(self, state="done"):
        wanted = {"uri": self.uri, "version": self.version, "state": state}
        return self.editor.next("boundwise/status", lambda status: wanted.items() <= status.items())

    @property
    def diagnostics(self):
        published = [
            one for one in self.editor.sent("textDocument/publishDiagnostics") if one["uri"] == self.uri
        ]
        assert published[-1]["version"] == self.version
        return published[-1]["diagnostics"]

    def flagged(self):
        """The code and the underlined text of each diagnostic."""
        return [(one["code"], self.between(one["range"])) for one in self.diagnostics]

    def _width(self, text):
        return (
            len(text.encode("utf-8"))
            if self.editor.encoding == "utf-8"
            else len(text.encode("utf-16-le")) // 2
        )

    def position(self, offset):
        lines = re.split(r"\r\n|\r|\n", self.text[:offset])
        return {"line": len(lines) - 1, "character": self._width(lines[-1])}

    def offset(self, position):
        lines = _LINES.findall(self.text)
        line = lines[position["line"]]
        column = next(n for n in range(len(line) + 1) if self._width(line[:n]) == position["character"])
        return sum(map(len, lines[: position["line"]])) + column

    def between(self, span):
        return self.text[self.offset(span["start"]) : self.offset(span["end"])]

    def at(self, marked):
        """The position of the `|` in a piece of the text, or else of its start."""
        return self.position(self.text.index(marked.replace("|", "", 1)) + max(marked.find("|"), 0))

    def change(self, text, changes=None):
        self.text, self.version = text, self.version + 1
        document = {"uri": self.uri, "version": self.version}
        params = {"textDocument": document, "contentChanges": changes or [{"text": text}]}
        self.editor.notify("textDocument/didChange", params)

    def replace(self, old, new):
        """As an incremental edit."""
        start = self.text.index(old)
        span = {"start": self.position(start), "end": self.position(start + len(old))}
        self.change(self.text.replace(old, new, 1), [{"range": span, "text": new}])

    def save(self, wait=True):
        self.path.write_bytes(self.text.encode())
        self.editor.notify("textDocument/didSave", self.named)
        return self.wait() if wait else None

    def close(self):
        self.editor.notify("textDocument/didClose", self.named)

    def hover(self, marked):
        found = self.editor.request("textDocument/hover", {**self.named, "position": self.at(marked)})
        return found["contents"]["value"] if found else None

    def lenses(self):
        return [lens["command"]["title"] for lens in self.editor.request("textDocument/codeLens", self.named)]

    def hints(self):
        everything = {"start": self.position(0), "end": self.position(len(self.text))}
        return self.editor.request("textDocument/inlayHint", {**self.named, "range": everything})

    def actions(self, marked, **context):
        span = {"start": self.at(marked), "end": self.at(marked)}
        params = {**self.named, "range": span, "context": {"diagnostics": [], **context}}
        return {action["title"]: action for action in self.editor.request("textDocument/codeAction", params)}

    def apply(self, action):
        edit = action.get("edit") or self.editor.request("codeAction/resolve", action)["edit"]
        edits = edit["changes"][self.uri] if "changes" in edit else edit["documentChanges"][0]["edits"]
        text = self.text
        for one in reversed(edits):
            start, end = self.offset(one["range"]["start"]), self.offset(one["range"]["end"])
            text = text[:start] + one["newText"] + text[end:]
        self.change(text)
