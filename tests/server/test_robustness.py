import os
import random
import signal
import subprocess
import sys
import time

import pytest

from server.editor import PATIENCE, RICH, Editor
from server.samples import ALARM, GAINS
from support import CASES, require

needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="stops processes with POSIX signals")

INTACT = "int intact(unsigned k) { static int few[4]; return few[k]; }\n"
HALF_TYPED = [
    "(",
    ")",
    "{",
    "}",
    "[",
    ";",
    '"',
    "'",
    "/*",
    "#",
    "\n#if ",
    "if (",
    "int ",
    "->",
    "\\",
    "é",
    "=",
]


def is_running(process):
    state = subprocess.run(
        [require("ps"), "-o", "stat=", "-p", str(process)], capture_output=True, text=True
    ).stdout
    return bool(state.strip()) and not state.strip().startswith("Z")


def children(parent):
    table = subprocess.run([require("ps"), "-A", "-o", "pid=,ppid="], capture_output=True, text=True).stdout
    return {int(row.split()[0]) for row in table.splitlines() if int(row.split()[1]) == parent}


def wait_until_gone(process):
    for _ in range(PATIENCE * 10):
        if not is_running(process):
            return True
        time.sleep(0.1)
    return False


def garble(text, chance):
    start = chance.randrange(len(text))
    end = start + chance.randrange(40)
    how = chance.randrange(4)
    if how == 0:
        return text[:start]
    middle = ["", chance.choice(HALF_TYPED) + text[start:end], text[start:end][::-1]][how - 1]
    return text[:start] + middle + text[end:]


def test_half_typed_code_leaves_the_intact_functions_analysed(plain, tmp_path):
    chance = random.Random(10)
    sources = [path.read_text() for path in sorted((CASES / "idioms").glob("*.c"))]
    file = plain.open(tmp_path / "typing.c", INTACT)
    for _ in range(60):
        file.change(INTACT + garble(chance.choice(sources), chance))
        file.save()
        assert ("out-of-bounds", "few[k]") in file.flagged(), file.text
        assert not any("internal error" in one["message"] for one in file.diagnostics), file.text
        for offset in chance.sample(range(len(file.text)), 3):
            at = file.position(offset)
            plain.request("textDocument/hover", {**file.named, "position": at})
        everything = {"start": file.position(0), "end": file.position(len(file.text))}
        params = {**file.named, "range": everything, "context": {"diagnostics": []}}
        assert plain.request("textDocument/codeAction", params), file.text
    assert not any("Traceback" in logged["message"] for logged in plain.sent("window/logMessage"))


@pytest.mark.parametrize("typed", ["gains[", "if (offset", "int x = ", "for (;;) {", 'puts("', "offset->"])
def test_a_function_below_a_half_typed_one_is_still_analysed(plain, tmp_path, typed):
    file = plain.open(tmp_path / "typing.c", GAINS.replace("    return", f"    {typed}\n    return") + INTACT)
    assert ("out-of-bounds", "few[k]") in file.flagged()
    assert file.flagged()[0][0] == "problem"


def test_requests_beyond_the_text_or_the_open_files_get_empty_answers(plain, tmp_path):
    file = plain.open(tmp_path / "empty.c", "")
    untitled = {"uri": "untitled:Untitled-1", "languageId": "c", "version": 0, "text": GAINS}
    plain.notify("textDocument/didOpen", {"textDocument": untitled})
    far = {"line": 99, "character": 99}
    for uri in (file.uri, untitled["uri"]):
        params = {"textDocument": {"uri": uri}, "position": far, "range": {"start": far, "end": far}}
        for method in ("hover", "codeLens", "inlayHint", "codeAction"):
            assert not plain.request(f"textDocument/{method}", {**params, "context": {"diagnostics": []}})


@needs_signals
def test_a_crashed_worker_is_restarted_with_one_message(tmp_path):
    with Editor() as editor:
        file = editor.open(tmp_path / "gains.c", GAINS)
        os.kill(editor.worker(), signal.SIGKILL)
        file.replace("static", "\nstatic")
        file.save()
        assert file.flagged() == ALARM
        assert "In bounds" in file.hover("|gains[i]")
        (message,) = editor.sent("window/showMessage")
        assert "crashed" in message["message"]


@needs_signals
def test_a_worker_that_keeps_crashing_is_given_up_on_until_the_next_save(tmp_path):
    with Editor() as editor:
        os.kill(first := editor.worker(), signal.SIGSTOP)
        file = editor.open(tmp_path / "gains.c", GAINS, wait=False)
        file.wait("running")
        os.kill(first, signal.SIGKILL)
        editor.next("window/showMessage")
        while not (others := children(editor.process.pid) - {first}):
            time.sleep(0.005)
        os.kill(others.pop(), signal.SIGKILL)
        file.wait()
        assert "save to try again" in file.diagnostics[0]["message"]
        assert len(editor.sent("window/showMessage")) == 1
        file.save()
        assert file.flagged() == ALARM


@needs_signals
def test_a_stuck_worker_shows_progress_blocks_no_request_and_is_replaced(tmp_path):
    settings = {None: {"certify": False}}
    with Editor(capabilities=RICH, settings=settings) as editor:
        file = editor.open(tmp_path / "gains.c", GAINS)
        os.kill(editor.worker(), signal.SIGSTOP)
        file.replace("static", "\nstatic")
        file.save(wait=False)
        begun = editor.next("$/progress", lambda progress: progress["value"]["kind"] == "begin")
        assert begun["value"]["message"] == "gains.c"
        assert "analysing" in file.hover("|gains[i]")
        assert len(file.lenses()) == 2

        editor.notify("window/workDoneProgress/cancel", {"token": begun["token"]})
        assert editor.next("$/progress") == {"token": begun["token"], "value": {"kind": "end"}}

        settings[None]["timeout"] = 5
        editor.notify("workspace/didChangeConfiguration", {"settings": None})
        file.wait("stale")
        file.save()
        assert file.flagged() == ALARM
        (message,) = editor.sent("window/showMessage")
        assert "no sign of life" in message["message"]
        assert wait_until_gone(editor.worker())


@needs_signals
@pytest.mark.parametrize("ending", ["exit", "closed input", "killed server", "editor gone"])
def test_no_process_outlives_the_editor(ending):
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as parent, Editor(process_id=parent.pid) as editor:
        worker = editor.worker()
        if ending == "exit":
            editor.request("shutdown", None)
            editor.notify("exit", None)
        elif ending == "closed input":
            editor.process.stdin.close()
        elif ending == "killed server":
            editor.process.kill()
        else:
            parent.kill()
            parent.wait()
        assert (editor.process.wait(PATIENCE) == 0) == (ending == "exit")
        assert wait_until_gone(worker)
