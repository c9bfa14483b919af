"""Starts a worker process. This is apart from its use so that it can start before the server has loaded."""

import subprocess
import sys


def spawn(*, background: bool = False) -> "subprocess.Popen[bytes]":
    # Editors start us in the workspace, and without -P Python would import modules from there.
    command = [sys.executable, "-P", "-m", "boundwise_lsp.worker", *(["--background"] if background else [])]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
