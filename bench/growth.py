"""Shows how the time and memory of a cold check grow with the length of generated code."""

import argparse
import tempfile
from pathlib import Path

import analyzers
from programs import SHAPES
from tables import print_conditions, print_heading, print_row


def measure(shape: str, sizes: list[int], limit: float, folder: Path) -> None:
    smaller = None
    for size in sizes:
        text = SHAPES[shape](size)
        path = folder / f"{shape}_{size}.c"
        path.write_text(text)
        cost, failure, alarm_lines = analyzers.boundwise([path], limit)
        ratios = ["", ""]
        if smaller is not None and not failure:
            ratios = [f"{cost.cpu / smaller.cpu:.1f}", f"{cost.megabytes / smaller.megabytes:.1f}"]
        figures = f"{cost.cpu:.1f}", f"{cost.megabytes:.0f}", *ratios, failure or alarm_lines
        print_row(shape, f"{len(text.splitlines()):,}", *figures)
        if failure:
            return
        smaller = cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", nargs="+", type=int, default=[1_000, 10_000, 100_000], metavar="N")
    parser.add_argument("--shapes", nargs="+", choices=list(SHAPES), default=["program", "library"])
    parser.add_argument("--limit", type=float, default=300, help="CPU seconds for each run (default: 300)")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="write the programs here, to profile")
    arguments = parser.parse_args()
    if min(arguments.lines) < 50:
        parser.error("a program has at least 50 lines")
    if arguments.keep and not arguments.keep.is_dir():
        parser.error(f"'{arguments.keep}' is not a folder")

    print_conditions()
    print_heading("Shape", "Lines", "CPU, s", "MB", "Time ratio", "Memory ratio", "Alarm lines")
    with tempfile.TemporaryDirectory() as scratch:
        for shape in arguments.shapes:
            measure(shape, sorted(arguments.lines), arguments.limit, arguments.keep or Path(scratch))


if __name__ == "__main__":
    main()
