"""The command as a process: on a terminal, in a pipe, interrupted, and installed from a wheel."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import venv
from contextlib import suppress
from pathlib import Path

import pytest

import support
from project.scratch import FAULTY, write

pty = pytest.importorskip("pty")

CHECK = [sys.executable, "-m", "boundwise", "check"]


def heed_ctrl_c():
    """A shell starts its background jobs with the signal ignored, and their children inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def on_terminal(*arguments, once_busy=None, **environ):
    """The exit status, and all that was written."""
    ours, theirs = pty.openpty()
    environ = os.environ | {"TERM": "xterm", "NO_COLOR": ""} | environ
    command = [*CHECK, *arguments]
    process = subprocess.Popen(
        command, stdout=theirs, stderr=theirs, env=environ, start_new_session=True, preexec_fn=heed_ctrl_c
    )
    os.close(theirs)
    output = ""
    with suppress(OSError):  # Linux reports the end of a terminal as an error.
        while chunk := os.read(ours, 4096):
            output += chunk.decode()
            if once_busy and re.search(r"\] [1-9]\d*/", output):
                once_busy(process.pid)
                once_busy = None
    os.close(ours)
    return process.wait(), output


def test_colour_only_on_a_terminal():
    write({"a.c": FAULTY})
    assert "\x1b[1;33mwarning:" in on_terminal("a.c")[1]
    assert "\x1b" not in on_terminal("a.c", NO_COLOR="1")[1]


def test_a_progress_bar_on_a_terminal():
    write({"a.c": FAULTY, "b.c": FAULTY})
    assert "] 1/2 b.c" in on_terminal(".", "-j1")[1]


@pytest.mark.parametrize("stop", [os.killpg, os.kill], ids=["ctrl-c", "kill"])
def test_being_stopped_is_quiet_and_leaves_no_worker(stop):
    write({f"{number}.c": "#include <stdio.h>\n" + FAULTY for number in range(900)})
    # The terminal ends only when every worker has let go of it.
    number, expected = (signal.SIGINT, 130) if stop is os.killpg else (signal.SIGKILL, -signal.SIGKILL)
    status, output = on_terminal(".", "-j2", "--no-cache", once_busy=lambda pid: stop(pid, number))
    assert status == expected
    assert "Traceback" not in output


def test_a_closed_pipe_is_quiet():
    write({"a.c": FAULTY})
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*CHECK, "a.c"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_an_ascii_stream_gets_escapes():
    write({"a.c": FAULTY.replace("[i];", "[i]; // é")})
    done = subprocess.run(
        [*CHECK, "a.c"], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert b"// \\xe9" in done.stdout


def test_the_wheel_works_outside_the_checkout(here):
    for name in ("analysis", "server"):
        shutil.copytree(
            support.ROOT / name, Path("copy", name), ignore=shutil.ignore_patterns("*.egg-info", "*.so")
        )
    for name in filter(os.path.isfile, support.ROOT.iterdir()):
        shutil.copy(name, "copy")
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    offline = ["--no-deps", "--no-index"]
    pure = os.environ | {"BOUNDWISE_COMPILE": "0"}
    subprocess.run([*pip, "wheel", *offline, "--no-build-isolation", "./copy"], check=True, env=pure)
    shutil.rmtree("copy")
    venv.create("new")
    subprocess.run([*pip, "--python", "new", "install", *offline, *here.glob("*.whl")], check=True)
    # The dependencies are borrowed. A folder named in a .pth file has its own .pth files ignored, and
    # with them the editable install.
    [packages] = here.glob("new/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    def installed(*command):
        # With nothing on PATH, there is no compiler to lend its headers.
        environ = {"PATH": str(here / "new/bin"), "XDG_CACHE_HOME": str(here / "cache")}
        done = subprocess.run(command, capture_output=True, text=True, env=environ)
        assert done.stderr == ""
        return done.stdout

    write({"a.c": FAULTY + "#include <assert.h>\n#include <sys/stat.h>\n"})
    report = json.loads(installed("boundwise", "check", "a.c", "--format", "json"))
    assert (report["problems"], report["counts"]["alarm"]) == ([], 1)
    assert "applyFilters" in installed("boundwise", "check", "a.c", "--format", "html")
    code = "import boundwise, boundwise_lsp.main; print(*boundwise.analyze('a.c').sources)"
    assert str(packages / "boundwise/frontend/headers/sys/stat.h") in installed("python", "-c", code)
