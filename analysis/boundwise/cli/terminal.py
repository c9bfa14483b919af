"""What is meant for a person who is watching: colour, problems and the progress bar."""

import os
import sys
from collections.abc import Iterable
from typing import TextIO

from boundwise.report.excerpts import printable
from boundwise.source.span import Problem

_BAR_WIDTH = 24


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def wants_colour(choice: str, stream: TextIO) -> bool:
    return choice == "always" or (choice == "auto" and is_terminal(stream) and not os.environ.get("NO_COLOR"))


def print_problems(problems: Iterable[Problem]) -> None:
    for span, message in problems:
        print(printable(f"{span.file}:{span.line}:{span.column}: error: {message}"), file=sys.stderr)


class Progress:
    """One line that is redrawn in place and wiped at the end. Off a terminal it writes nothing."""

    def __init__(self, total: int, stream: TextIO) -> None:
        self._total = total
        self._stream = stream if is_terminal(stream) else None

    def show(self, done: int, name: str) -> None:
        bar = "#" * (_BAR_WIDTH * done // self._total)
        self._draw(f"[{bar:{_BAR_WIDTH}}] {done}/{self._total} {printable(name)}")

    def close(self) -> None:
        self._draw("")

    def _draw(self, line: str) -> None:
        if self._stream is not None:
            columns = os.get_terminal_size(self._stream.fileno()).columns or 80
            self._stream.write(f"\r{line[: columns - 1]}\x1b[K")
            self._stream.flush()
