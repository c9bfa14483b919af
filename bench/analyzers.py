"""Runs boundwise or Frama-C's Eva on one program, from cold, and gives their answers one shape."""

import csv
import json
import shlex
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from processes import Cost, run

# Eva has no counterpart to these.
_RESOURCE_KINDS = ("memory-leak", "unbounded-allocation")
_EVA_SETUP = (
    "-c11", "-machdep", "gcc_x86_64",
    # Infinities and casts of pointers to integers are not errors to boundwise.
    "-warn-special-float", "none", "-no-warn-pointer-downcast",
    "-eva", "-eva-precision", "3", "-eva-unroll-recursive-calls", "12", "-eva-no-print", "-eva-verbose", "0",
)  # fmt: skip


class Answer(NamedTuple):
    """`failure` says why there is no answer, and is empty if there is one."""

    cost: Cost
    failure: str = ""
    alarm_lines: int = 0


def boundwise(files: Sequence[Path], limit: float, flags: Sequence[str] = ()) -> Answer:
    """Runs the package that this Python imports, so the choice of Python picks the build."""
    check = [sys.executable, "-P", "-m", "boundwise", "check", "--format", "json", "--no-cache"]
    done = run([*check, *flags, *map(str, files)], limit)
    if done.status is None:
        return Answer(done.cost, "time limit")
    if done.status not in (0, 1) or not done.output:
        return Answer(done.cost, done.complaint())
    report = json.loads(done.output)
    for gap in report["problems"] + [check for check in report["checks"] if check["verdict"] == "unanalyzed"]:
        return Answer(done.cost, f"line {gap['line']}: {gap['message'][:80]}")
    lines = {
        (check["file"], check["line"])
        for check in report["checks"]
        if check["verdict"] in ("alarm", "error") and check["kind"] not in _RESOURCE_KINDS
    }
    return Answer(done.cost, alarm_lines=len(lines))


def has_eva() -> bool:
    return shutil.which("frama-c") is not None


def eva(files: Sequence[Path], limit: float, flags: Sequence[str] = ()) -> Answer:
    # Frama-C rejects some uses of _Pragma, which has no bearing on run-time errors.
    preprocessing = shlex.join(["-w", "-D_Pragma(x)=", *flags])
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "properties.csv")
        command = ["frama-c", f"-cpp-extra-args={preprocessing}", *map(str, files), *_EVA_SETUP]
        done = run([*command, "-then", "-report-csv", str(table)], limit)
        if done.status is None:
            return Answer(done.cost, "time limit")
        if "Eva stopped" in done.output or not table.exists():
            return Answer(done.cost, done.complaint())
        text = table.read_text(errors="replace")
    properties = csv.DictReader(text.splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE)
    lines = {(row["directory"], row["file"], row["line"]) for row in properties if _is_alarm(row)}
    return Answer(done.cost, alarm_lines=len(lines))


def _is_alarm(row: dict[str, str]) -> bool:
    """Leaves out Frama-C's own library, and the contracts it makes up for functions with no body."""
    foreign = row["directory"].startswith("FRAMAC_SHARE") or row["property kind"].endswith("clause")
    return row["status"].startswith(("Unknown", "Invalid")) and not foreign
