"""The `boundwise-lsp` command."""

from __future__ import annotations

import argparse
import os
import sys
from contextlib import suppress

from boundwise_lsp.worker.process import spawn


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="boundwise-lsp",
        description="The boundwise language server for C. Editors start it, and speak over stdio.",
    )
    parser.add_argument("--stdio", action="store_true", help="accepted for editors that pass it")
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    arguments = parser.parse_args()
    # The worker loads the analyzer while this process loads the protocol; each takes a while.
    worker = None if arguments.version else spawn()
    from importlib.metadata import version

    if worker is None:
        print("boundwise-lsp", version("boundwise"))
        return
    from boundwise_lsp.server import Server

    server = Server(version("boundwise"), worker)
    server.serve()
    with suppress(OSError, ValueError):
        sys.stdout.flush()
    os._exit(server.exit_status)  # A normal exit would wait for the thread that reads our input.
