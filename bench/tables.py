"""Prints figures as Markdown, under a line that says what they were measured on."""

import os
import platform
from importlib.util import find_spec


def print_conditions() -> None:
    hot_module = find_spec("boundwise.numeric.interval")
    pure = hot_module is None or str(hot_module.origin).endswith(".py")
    print(
        f"{'Pure' if pure else 'Compiled'} build, Python {platform.python_version()}, {platform.machine()}, "
        f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f} at the start.\n"
    )


def print_heading(*titles: str) -> None:
    print_row(*titles)
    print("|---" * len(titles) + "|")


def print_row(*cells: object) -> None:
    print("|", " | ".join(str(cell).replace("|", r"\|") for cell in cells), "|", flush=True)
