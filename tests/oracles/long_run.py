"""Runs the oracles on many programs, for example: python tests/oracles/long_run.py --csmith 500"""

import argparse
import gc
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from oracles.campaign import FAMILIES, Examination, Subject, examine
from oracles.edits import first_difference
from oracles.reduction import reduce
from oracles.soundness import Violation

_EDITS_PER_SEQUENCE = 12


class _TooSlow(BaseException):
    pass


def _give_up(signal_number, frame):
    raise _TooSlow


def _guarded(examination, seconds):
    """Turns a crash, or too much CPU time, into a violation."""
    signal.signal(signal.SIGVTALRM, _give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        return examination()
    except _TooSlow:
        return Examination([Violation("too slow", 0, f"over {seconds} s")], Counter())
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        claim = f"crash in {Path(place.filename).name}:{place.name}"
        return Examination([Violation(claim, 0, f"line {place.lineno}: {error!r}")], Counter())
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def _keep(name, subject, violation, options):
    def refutation(source):
        found = _guarded(lambda: examine(subject._replace(source=source)), options.seconds)
        return next((other for other in found.violations if other.claim == violation.claim), None)

    source = subject.source
    if options.reduce and violation.claim not in ("too slow", "differs from gcc", "rejected"):
        source = reduce(source, refutation)
        violation = refutation(source) or violation
    claim, line, detail = violation
    heading = f"// {claim} at line {line + 1}, {subject.effort.value} effort, {subject.target}: {detail}"
    options.keep.mkdir(parents=True, exist_ok=True)
    (options.keep / f"{name}.c").write_text(f"{heading}\n{source}")


def _examine_program(name, subject, folder, options):
    found = _guarded(lambda: examine(subject, folder), options.seconds)
    if found.violations and options.keep:
        _keep(name, subject, found.violations[0], options)
    return found


def _examine_edits(seed, folder):
    difference = first_difference(seed, folder, _EDITS_PER_SEQUENCE)
    violations = [Violation("incremental differs", 0, difference)] if difference else []
    return Examination(violations, Counter(edits=_EDITS_PER_SEQUENCE))


def _examine(family, item, folder, options):
    if family == "edits":
        return _guarded(lambda: _examine_edits(item, folder), options.seconds * _EDITS_PER_SEQUENCE)
    if family == "files":
        return _examine_program(item.stem, Subject(item.read_text(), runs=200), folder, options)
    return _examine_program(f"{family}-{item}", FAMILIES[family](item, folder), folder, options)


def _campaign(family, items, options):
    """Prints what it finds, and gives the number of programs that failed."""
    started, tally, failed = time.process_time(), Counter(), 0
    for item in items:
        with tempfile.TemporaryDirectory() as folder:
            found = _examine(family, item, Path(folder), options)
        for key, count in found.tally.items():
            tally[key.partition(" of ")[0]] += count
        failed += bool(found.violations)
        for violation in found.violations[:3]:
            print(
                f"{family} {item}: line {violation.line}: {violation.claim}: {violation.detail}", flush=True
            )
    counts = ", ".join(f"{key} {count}" for key, count in sorted(tally.items()) if count)
    print(
        f"{family}: {failed} of {len(items)} failed, in {time.process_time() - started:.0f} s; {counts}",
        flush=True,
    )
    return failed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="C files to examine")
    for family in (*FAMILIES, "edits"):
        parser.add_argument(f"--{family}", dest=family, type=int, default=0, metavar="COUNT")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=60, help="CPU time allowed for one program")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the programs that fail")
    parser.add_argument("--reduce", action="store_true", help="shrink them first")
    options = parser.parse_args()
    gc.set_threshold(100_000)  # Each run compiles its own closures, and they form cycles.
    first = options.first_seed
    work = {family: range(first, first + getattr(options, family)) for family in (*FAMILIES, "edits")}
    work["files"] = options.files
    if not any(work.values()):
        parser.error("name some files, or give a count for a family of programs")
    return int(sum(_campaign(family, items, options) for family, items in work.items() if items) > 0)


if __name__ == "__main__":
    sys.exit(main())
