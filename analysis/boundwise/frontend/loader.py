"""The front end's entry point: from files to a linked program, reusing what the last loads left."""

from __future__ import annotations

import gc
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from boundwise.frontend import limits
from boundwise.frontend.errors import explain
from boundwise.frontend.features import supports
from boundwise.frontend.host import environment
from boundwise.frontend.linker import Linker
from boundwise.frontend.options import UnitOptions
from boundwise.frontend.preprocess.preprocessor import Preprocessor
from boundwise.frontend.preprocess.scanner import Scanner
from boundwise.frontend.preprocess.tokens import Refusal, spell
from boundwise.frontend.unit import Unit
from boundwise.ir.program import Program
from boundwise.source.files import Files, SourceError
from boundwise.source.span import Problem, Span

_REMEMBERED_UNITS = 16
_CPP_ENDINGS = (".cc", ".cpp", ".cxx", ".c++", ".hh", ".hpp", ".hxx", ".mm")
_CPP_TEXT = re.compile(
    r"\b(?:using namespace \w|namespace \w+ ?\{|template ?<|class \w+ ?[{:]|std::\w)|^extern ?\"C\""
)
_NOT_C = "boundwise reads only C"


class _Reader:
    """The stages of one unit, each with its caches."""

    def __init__(self, scanner: Scanner, options: UnitOptions) -> None:
        self.preprocessor = Preprocessor(scanner, options, environment(options), supports)
        # Statics are named differently in a program of several units, and an editor may ask for both in turn.
        self._units = {alone: Unit(options) for alone in (True, False)}

    def read(self, path: str, alone: bool, sources: dict[str, None]) -> Unit | Problem:
        """The unit, or the reason why nothing of it can be read."""
        start = Span(path, 1, 1, 1, 1)
        sources[path] = None
        if os.path.splitext(path)[1].lower() in _CPP_ENDINGS:
            return Problem(start, f"'{path}' is a C++ file; {_NOT_C}")
        try:
            self._units[alone].read(self.preprocessor.run(path))
        except SourceError as error:
            return Problem(start, str(error))
        except Refusal as error:
            return error.problem
        except Exception as error:
            return Problem(start, explain(error, (0, 0)).message)
        finally:
            sources |= dict.fromkeys(self.preprocessor.sources())
        return self._units[alone]


class Frontend:
    """Not for use by two threads at once."""

    def __init__(self, files: Files) -> None:
        self._scanner = Scanner(files)
        self._readers: dict[tuple[str, UnitOptions], _Reader] = {}

    def load(self, units: Sequence[tuple[str, UnitOptions]]) -> Program:
        """Whatever is wrong with the input, an unreadable file included, is in the program's `problems`."""
        with _room_to_work():
            return self._load(list(dict.fromkeys(units)))

    def _load(self, wanted: list[tuple[str, UnitOptions]]) -> Program:
        self._scanner.refresh()
        target = (wanted[0][1] if wanted else UnitOptions()).target
        sources: dict[str, None] = {}
        problems: list[Problem] = []
        units: dict[str, Unit] = {}
        for path, options in wanted:
            reader = self._readers.pop((path, options), None) or _Reader(self._scanner, options)
            self._readers[path, options] = reader
            unit = reader.read(path, len(wanted) == 1, sources)
            if isinstance(unit, Problem):
                problems.append(unit)
            elif options.target.name != target.name:
                message = f"this unit is for {options.target.name}, so it cannot be linked for {target.name}"
                problems.append(Problem(Span(path, 1, 1, 1, 1), message))
            else:
                units[f"{path}#{len(units)}:" if f"{path}:" in units else f"{path}:"] = unit
        for stale in list(self._readers)[: -max(len(wanted), _REMEMBERED_UNITS)]:
            del self._readers[stale]
        shared = frozenset(name for unit in units.values() for name in unit.own_assertions(exported=True))
        defined = (
            {name for unit in units.values() for name in unit.defined_functions()}
            if len(units) > 1
            else set()
        )
        for prefix, unit in units.items():
            overridden = shared | unit.own_assertions(exported=False) | (defined & unit.aliased_names())
            unit.bind(prefix if len(wanted) > 1 else "", overridden)
        linker = Linker(list(units.values()))
        problems += linker.problems
        if linker.problems:
            problems += [problem for unit in units.values() if (problem := _written_in_cpp(unit))]
        files = list(dict.fromkeys(path for path, _ in wanted))
        return Program(target, linker.functions, linker.globals, files, list(sources), _in_order(problems))


def _written_in_cpp(unit: Unit) -> Problem | None:
    for item in unit.items:
        head = [token for token in item.outline.tokens[:12] if len(token.value) < 40]
        if not item.system and _CPP_TEXT.search(spell(head) + " {" * (item.body is not None)):
            return Problem(Span(item.tokens[0].piece.file, 1, 1, 1, 1), f"this looks like C++; {_NOT_C}")
    return None


def _in_order(problems: list[Problem]) -> list[Problem]:
    ordered = sorted(set(problems))
    if len(ordered) > limits.PROBLEMS:
        more = len(ordered) - limits.PROBLEMS
        ordered[limits.PROBLEMS :] = [
            Problem(ordered[limits.PROBLEMS].span, f"{more:,} more problems follow")
        ]
    return ordered


@contextmanager
def _room_to_work() -> Iterator[None]:
    """Deep code needs a deep stack; and nearly all that is allocated stays, so collecting only costs."""
    collecting = gc.isenabled()
    sys.setrecursionlimit(max(sys.getrecursionlimit(), limits.PYTHON_RECURSION))
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
