"""The `boundwise` command: picks a subcommand, and turns every way of ending into an exit status."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence

from boundwise import __version__
from boundwise.project.deep_stack import collect_seldom

_IMPOSSIBLE = 2
# What a shell reports for a program that these signals ended.
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def as_process() -> int:
    collect_seldom()
    status = main()
    # Python would otherwise scan and free every summary on its way out.
    gc.freeze()
    return status


def main(argv: Sequence[str] | None = None) -> int:
    if sys.stdout is None:
        return _refuse("standard output is closed")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _dispatch(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        # Python flushes again as it ends, and would complain about the same stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED if isinstance(error, BrokenPipeError) else _refuse(str(error))
    except MemoryError:
        return _refuse("out of memory; try --effort fast, or fewer files at once")
    except Exception:
        import traceback

        traceback.print_exc(limit=-12)
        return _refuse(f"internal error in version {__version__}; please report it, with the input")
    return status


def _dispatch(words: Sequence[str]) -> int:
    from boundwise.cli.arguments import separate_values
    from boundwise.interpreter.options import UnknownEntry
    from boundwise.project.settings import SettingsError
    from boundwise.source.files import SourceError

    parser = _parser(words[0] if words else "")
    arguments, rest = parser.parse_known_args(separate_values(words))
    # As with cc, files may come between options.
    unknown = [word for word in rest if word.startswith("-") or not hasattr(arguments, "paths")]
    if unknown:
        return _refuse(f"unknown argument '{unknown[0]}'; see 'boundwise {words[0]} --help'")
    if rest:
        arguments.paths += rest
    try:
        status: int = arguments.run(arguments)
    except (SettingsError, SourceError, UnknownEntry) as error:
        return _refuse(str(error))
    return status


def _parser(command: str) -> argparse.ArgumentParser:
    from boundwise.cli import check, inspection

    parser = argparse.ArgumentParser(prog="boundwise", description="A sound static analyzer for C.")
    parser.add_argument("--version", action="version", version=f"boundwise {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    check.add_commands(commands)
    inspection.add_commands(commands)
    if command not in commands.choices:
        from boundwise.cli.certificates import add_commands

        add_commands(commands)
    return parser


def _refuse(message: str) -> int:
    print(f"boundwise: error: {message}", file=sys.stderr)
    return _IMPOSSIBLE
