"""Sets boundwise beside Frama-C's Eva at precision 3: time, memory and alarm lines, from cold.

A file is one program, and so is a folder, with all the C files directly in it.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from statistics import median

import analyzers
from analyzers import Answer
from tables import print_conditions, print_heading, print_row

TOOLS = {"boundwise": analyzers.boundwise, "Eva": analyzers.eva}


def sources(path: Path) -> list[Path]:
    return sorted(path.glob("*.c")) if path.is_dir() else [path] if path.is_file() else []


def cells(answer: Answer) -> list[str]:
    cpu, wall, megabytes = answer.cost
    return [f"{cpu:.2f}", f"{wall:.2f}", f"{megabytes:.0f}", answer.failure or str(answer.alarm_lines)]


def totals(answers: Sequence[Answer]) -> dict[str, float]:
    return {
        "Total CPU, s": sum(answer.cost.cpu for answer in answers),
        "Median CPU, s": median(answer.cost.cpu for answer in answers),
        "Total wall, s": sum(answer.cost.wall for answer in answers),
        "Highest peak, MB": max(answer.cost.megabytes for answer in answers),
        "Alarm lines": sum(answer.alarm_lines for answer in answers),
    }


def print_summary(tools: Sequence[str], programs: Sequence[Sequence[Answer]]) -> None:
    """`programs` holds, for each program, the answer of each tool."""
    print()
    for tool, answers in zip(tools, zip(*programs, strict=True), strict=True):
        print(f"{tool} answered {sum(not answer.failure for answer in answers)} of {len(programs)}.")
    common = [answers for answers in programs if not any(answer.failure for answer in answers)]
    if not common:
        return
    columns = [totals(answers) for answers in zip(*common, strict=True)]
    paired = len(tools) == 2
    print()
    print_heading(f"On the {len(common)} answered{' by both' * paired}", *tools, *["Ratio"] * paired)
    for title in columns[0]:
        figures = [column[title] for column in columns]
        ratio = [f"{figures[0] / figures[1]:.2f}" if figures[1] else "-"] if paired else []
        print_row(title, *(f"{round(figure, 2):g}" for figure in figures), *ratio)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
    parser.add_argument("--limit", type=float, default=60, help="CPU seconds for each run (default: 60)")
    parser.add_argument("--only", choices=list(TOOLS), help="run one tool alone")
    parser.add_argument("--flag", action="append", default=[], help="for both tools, as in --flag=-DNDEBUG")
    arguments = parser.parse_args()
    tools = [arguments.only] if arguments.only else list(TOOLS)
    if "Eva" in tools and not analyzers.has_eva():
        parser.error("frama-c is not on PATH; install it (Debian: frama-c-base), or pass --only boundwise")
    for path in arguments.paths:
        if not sources(path):
            parser.error(f"'{path}' is neither a file nor a folder with C files in it")

    print_conditions()
    titles = (title for tool in tools for title in (f"{tool}: CPU, s", "wall, s", "MB", "alarm lines"))
    print_heading("Program", *titles)
    programs = []
    for path in arguments.paths:
        programs.append([TOOLS[tool](sources(path), arguments.limit, arguments.flag) for tool in tools])
        print_row(path.name, *(cell for answer in programs[-1] for cell in cells(answer)))
    print_summary(tools, programs)


if __name__ == "__main__":
    main()
