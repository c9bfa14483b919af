"""Measures certificates: how many checks they cover, what pruning saves, and how cheap verifying is.

Times are CPU seconds, the least of three runs, front end aside. Verifying includes reading the JSON.
"""

import argparse
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from boundwise import Session
from boundwise.checker.certificate import read_certificate
from boundwise.checker.verify import Checker
from boundwise.ir.checks import RESOURCE_KINDS
from boundwise.project.deep_stack import run_deep
from boundwise.proof.certify import place_of, produce
from boundwise.proof.writing import to_json

CLASSIC = Path(__file__).resolve().parent.parent / "tests" / "cases" / "classic"
RUNS = 3


class Figures(NamedTuple):
    certified: float
    checks: float
    inferred: float
    kept: float
    producing: float
    verifying: float
    size: float


def seconds(work: Callable[[], object]) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(RUNS))


def measure(path: str) -> Figures:
    session = Session(cache=False)
    program = session.program(path)
    checks = [
        (check.span, check.kind) for check in session.analyze(path).checks if check.kind not in RESOURCE_KINDS
    ]
    wanted = set(checks)
    certification = produce(program, wanted=wanted)
    text = to_json(certification.certificate)
    certified = {place_of(program, check) for check in certification.certified}
    return Figures(
        sum(check in certified for check in checks),
        len(checks),
        certification.inferred,
        certification.kept,
        seconds(lambda: produce(program, wanted=wanted)),
        seconds(lambda: Checker(program, read_certificate(text)).verify()),
        len(text),
    )


def row(name: str, figures: Figures) -> str:
    certified, checks, inferred, kept, producing, verifying, size = figures
    cells = (
        name,
        f"{certified} of {checks} ({certified / max(checks, 1):.0%})",
        f"{inferred} to {kept} ({inferred / max(kept, 1):.1f}x)",
        f"{producing * 1000:.0f} / {verifying * 1000:.1f} ({producing / verifying:.1f}x)",
        f"{size / 1000:.0f}",
    )
    return f"| {' | '.join(cells)} |"


def measure_all(paths: list[str]) -> None:
    print("| Program | Certified | Constraints, pruned | Produce / verify, ms | kB |\n|---|---|---|---|---|")
    measured = []
    for path in paths:
        measured.append(measure(path))
        print(row(f"`{Path(path).name}`", measured[-1]), flush=True)
    print(row("All", Figures(*map(sum, zip(*measured, strict=True)))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="one program each (default: the classic cases)"
    )
    paths = parser.parse_args().files or sorted(map(str, CLASSIC.glob("*.c")))
    run_deep(lambda: measure_all(paths))


if __name__ == "__main__":
    main()
