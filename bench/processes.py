"""Runs a command and measures its CPU time, wall time and peak memory. POSIX only."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from typing import NamedTuple

MAXRSS_PER_MEGABYTE = 1e6 if sys.platform == "darwin" else 1e6 / 1024


class Cost(NamedTuple):
    """Times are in seconds. CPU time includes the processes that the command waited for."""

    cpu: float
    wall: float
    megabytes: float


class Finished(NamedTuple):
    """`status` is None if the command was stopped at its limit."""

    status: int | None
    output: str
    errors: str
    cost: Cost

    def complaint(self) -> str:
        """The last line that speaks of an error."""
        lines = [line for line in (self.output + self.errors).splitlines() if "error" in line.lower()]
        return lines[-1].strip()[:80] if lines else f"exit status {self.status}"


def run(command: Sequence[str], limit: float) -> Finished:
    """`limit` counts CPU seconds, so that a busy machine gives the same answers as an idle one."""
    limited = ["sh", "-c", f'ulimit -c 0; ulimit -S -t {max(1, round(limit))}; exec "$@"', "sh", *command]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        child = subprocess.Popen(limited, stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
        # A command that hangs uses no CPU.
        watchdog = threading.Timer(20 * limit, child.send_signal, [signal.SIGXCPU])
        watchdog.start()
        try:
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
        finally:
            watchdog.cancel()
            child.kill()
        wall = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        return Finished(
            None if child.returncode == -signal.SIGXCPU else child.returncode,
            output.read().decode(errors="replace"),
            errors.read().decode(errors="replace"),
            Cost(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / MAXRSS_PER_MEGABYTE),
        )
