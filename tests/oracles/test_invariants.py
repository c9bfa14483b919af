"""Reported invariants hold when gcc compiles them into the programs as assertions."""

import subprocess
from dataclasses import replace

import pytest

from oracles.instrumentation import REFUTED, instrument
from oracles.soundness import analyze
from oracles.toolchain import Loader, compile_natively
from support import CASES

LOADER = Loader()
IDIOMS = ("fill_then_read", "lockstep_counters", "packet_parser", "pointer_walk", "string_copy", "vla")
PATHS = [*sorted(CASES.glob("classic/*.c")), *(CASES / "idioms" / f"{name}.c" for name in IDIOMS)]


def native_runs(source, report, folder):
    executable = compile_natively(instrument(source, report), folder)
    for seed in range(12):
        yield subprocess.run(
            [executable, str(seed)], capture_output=True, text=True, errors="replace", timeout=60
        )


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_invariants_hold_as_assertions(path, tmp_path):
    source = path.read_text()
    runs = list(native_runs(source, analyze(LOADER.load(source)), tmp_path))
    assert [run.stderr for run in runs if not run.stderr.isdigit()] == []
    assert sum(int(run.stderr) for run in runs) > 0


@pytest.mark.parametrize("loop", ["for (; i < n; i++) ;", "while (i < n) i++;", "do i += 2; while (i <= n);"])
def test_a_false_invariant_stops_the_program(loop, tmp_path):
    source = f"static void count(int n) {{ int i = 0; {loop} }}\nint main(void) {{ count(4); }}\n"
    report = analyze(LOADER.load(source))
    wrong = replace(report, loops=(report.loops[0]._replace(invariant=("i < \\old(n)",)),))
    assert next(native_runs(source, wrong, tmp_path)).returncode == REFUTED
