"""Measures saves through one `Session`: latency beside the cold time, equality with fresh reports, memory.

Each save puts one new faulty statement at the top of a function picked at random, and takes the last one
out. No text is ever seen twice. The file on disk is left alone.
"""

import argparse
import gc
import random
import re
import resource
import sys
import time
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path
from statistics import median, quantiles
from typing import NamedTuple

import analyzers
from processes import MAXRSS_PER_MEGABYTE
from tables import print_conditions, print_heading, print_row

from boundwise import Report, Session, Settings, SettingsError, SourceError
from boundwise.source.files import split_lines

_MEMORY_SAMPLES = 4


class Timed(NamedTuple):
    """`first` is the wall time until any result, be it provisional."""

    report: Report
    cpu: float
    wall: float
    first: float


def analyze(session: Session, path: str, text: str) -> Timed:
    cpu, start = time.process_time(), time.perf_counter()
    results: list[float] = []
    session.set_buffer(path, text)
    report = session.analyze(path, early=lambda _: results.append(time.perf_counter()))
    results.append(time.perf_counter())
    return Timed(report, time.process_time() - cpu, results[-1] - start, results[0] - start)


def body_starts(lines: list[str], path: str, report: Report) -> list[int]:
    """The index of the line that opens each function's body, where the brace ends the line."""
    starts = []
    for function in report.functions:
        if function.span.file == path and function.reached:
            indexes = range(function.span.line - 1, function.extent.end_line)
            opening = next((index for index in indexes if "{" in lines[index]), None)
            if opening is not None and re.fullmatch(r"[^{]*\{\s*", lines[opening]):
                starts.append(opening)
    return starts


def edits(lines: list[str], starts: list[int], seed: int) -> Iterator[str]:
    generator = random.Random(seed)
    for size in count(2):
        at = generator.choice(starts) + 1
        fault = f"{{ static volatile int at; char probe[{size}]; probe[at] = 0; }}"
        yield "\n".join([*lines[:at], fault, *lines[at:]]) + "\n"


def memory() -> str:
    """The peak alone would hide a slow leak under the cold run's; the count of live blocks shows it."""
    gc.collect()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MAXRSS_PER_MEGABYTE
    return f"peak {peak:.0f} MB, {sys.getallocatedblocks():,} live blocks"


def measure(path: str, settings: Settings, saves: int, fresh: int, seed: int) -> bool:
    """False if an incremental report differs from a fresh one."""
    session = Session(settings, cache=False)
    text = session.read(path)
    cold = analyze(session, path, text)
    lines = split_lines(text)
    starts = body_starts(lines, path, cold.report)
    if not starts:
        raise SourceError(f"'{path}' has no function to edit")

    print_conditions()
    print_heading(f"`{Path(path).name}`, {len(lines):,} lines", "Figure")
    print_row("Cold", f"{cold.cpu:.2f} s CPU, {cold.wall:.2f} s wall")
    print_row("Memory, cold", memory())
    # Fresh reports are made last, so that they do not count towards memory.
    compared = {saves - index * saves // fresh for index in range(fresh)}
    kept, times = [], []
    for number, edited in enumerate(islice(edits(lines, starts, seed), saves), 1):
        save = analyze(session, path, edited)
        times.append((save.cpu, save.wall, save.first))
        if number in compared:
            kept.append((edited, repr(save.report)))
        if number % max(saves // _MEMORY_SAMPLES, 1) == 0:
            print_row(f"Memory, save {number:,}", memory())
    cpu, wall, first = zip(*times, strict=True)
    for title, seconds in (("Save, CPU", cpu), ("Save, wall", wall), ("First results, wall", first)):
        slow = quantiles(seconds, n=10, method="inclusive")[-1]
        print_row(title, f"median {median(seconds) * 1000:.0f} ms, 90th percentile {slow * 1000:.0f} ms")
    print_row("Median save over cold, CPU", f"{median(cpu) / cold.cpu:.3f}")
    equal = sum(repr(analyze(Session(settings, cache=False), path, new).report) == was for new, was in kept)
    print_row("Equal to a fresh report", f"{equal} of {len(kept)}")
    if any(function.name == "main" for function in cold.report.functions) and analyzers.has_eva():
        cost, failure, _ = analyzers.eva([Path(path)], 60, settings.flags)
        print_row("Eva, on every save", f"{cost.cpu:.2f} s CPU" + (f" ({failure})" if failure else ""))
    return equal == len(kept)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--saves", type=int, default=40, help="1000 shows memory best (default: 40)")
    parser.add_argument("--fresh", type=int, default=2, help="saves to compare with a cold run (default: 2)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--flag", action="append", default=[], help="as in --flag=-DNDEBUG")
    arguments = parser.parse_args()
    if arguments.saves < 2 or not 0 <= arguments.fresh <= arguments.saves:
        parser.error("--saves must be at least 2, and --fresh between 0 and --saves")
    try:
        # The editor's settings.
        settings = Settings(flags=tuple(arguments.flag), uncalled=True, observe=True)
        equal = measure(arguments.file, settings, arguments.saves, arguments.fresh, arguments.seed)
    except (SourceError, SettingsError) as error:
        parser.error(str(error))
    sys.exit(0 if equal else 1)


if __name__ == "__main__":
    main()
