"""The `ir` and `explain` commands, which show things and judge nothing."""

from __future__ import annotations

import argparse
import sys

from boundwise.cli.arguments import add_compile_arguments, session_from
from boundwise.cli.terminal import print_problems
from boundwise.ir.checks import Kind
from boundwise.project.settings import SettingsError, suggestion
from boundwise.report.kinds import DESCRIPTIONS, explanation

_WIDTH = 80


def add_commands(commands: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = commands.add_parser("explain", help="say what a kind of check means")
    parser.set_defaults(run=_explain)
    parser.add_argument("kind", nargs="?", metavar="KIND", help="without it, the kinds are listed")

    parser = commands.add_parser(
        "ir", help="print the intermediate form of C files", usage="%(prog)s [OPTION...] FILE..."
    )
    parser.set_defaults(run=_print_ir)
    parser.add_argument("paths", nargs="+", metavar="FILE")
    add_compile_arguments(parser)


def _explain(arguments: argparse.Namespace) -> int:
    from textwrap import fill

    kinds = {kind.value: kind for kind in Kind}
    if arguments.kind is None:
        for name, kind in kinds.items():
            print(f"{name:{max(map(len, kinds))}}  {DESCRIPTIONS[kind].title}")
        return 0
    name = arguments.kind.strip("[]")
    if name not in kinds:
        raise SettingsError(f"'{name}' is not a kind of check; {suggestion(name, kinds)}")
    for paragraph in explanation(kinds[name]).split("\n\n"):
        print(paragraph if paragraph.startswith(" ") else fill(paragraph, _WIDTH), end="\n\n")
    print(f"To accept one finding, end its line with: // boundwise: ignore[{name}] why")
    return 0


def _print_ir(arguments: argparse.Namespace) -> int:
    from boundwise.ir.printer import print_program
    from boundwise.project.deep_stack import run_deep

    program = session_from(arguments).program(arguments.paths)
    sys.stdout.write(run_deep(lambda: print_program(program)))
    print_problems(program.problems)
    if not program.problems:
        return 0
    return 1 if any(function.code for function in program.functions.values()) else 2
