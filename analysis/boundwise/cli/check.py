"""The `check` command: analyses files, folders or a whole build, and reports."""

from __future__ import annotations

import argparse
import math
import os
import sys
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

from boundwise.cli.arguments import add_compile_arguments, settings_from
from boundwise.cli.terminal import Progress, print_problems, wants_colour
from boundwise.interpreter.options import Effort, UnknownEntry
from boundwise.project.settings import Settings, SettingsError
from boundwise.report.excerpts import Sources
from boundwise.report.kinds import fails
from boundwise.report.results import Report
from boundwise.report.totals import casualties, counted
from boundwise.source.files import Files, SourceError

if TYPE_CHECKING:
    from boundwise.project.batch import Job


def add_commands(commands: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = commands.add_parser(
        "check",
        help="analyse C files and report what may fail",
        usage="%(prog)s [OPTION...] PATH...",
        description="Files named together are one program. A folder, or -p alone, means every unit in it.",
        epilog="Exit status: 0, nothing open; 1, alarms, errors or unanalyzed code; 2, no analysis.",
        allow_abbrev=False,
    )
    parser.set_defaults(run=_run)
    parser.add_argument("paths", nargs="*", metavar="PATH", help="a C file, or a folder")
    add_compile_arguments(parser)

    add = parser.add_argument_group("what is analysed").add_argument
    add("--entry", dest="entries", action="append", metavar="NAME", help="start at this function")
    add("--uncalled", action="store_true", default=None, help="also analyse what main never reaches")
    add("--effort", choices=[effort.value for effort in Effort], help="how hard to try (default: normal)")
    add("--pure", action="append", metavar="NAME", help="this external function writes nothing")
    add("--follow-units", type=int, metavar="N", help="follow calls into at most N other units (default: 8)")
    add("--exclude", action="append", metavar="PATTERN", help="leave these files of a folder out")
    add("--each", action="store_true", help="analyse each named file apart, as those of a folder are")
    add(
        "-j", "--jobs", type=_positive, metavar="N", help="analyse N units at once (default: one a processor)"
    )
    add("--time-limit", type=_positive, metavar="SECONDS", help="give up on a unit that takes longer")
    add("--no-cache", action="store_true", help="neither read nor write stored reports")

    add = parser.add_argument_group("what fails").add_argument
    add("--disable", action="append", metavar="KIND", help="suppress a kind of check")
    add("--fail-on", action="append", metavar="KIND", help="fail on memory-leak or unbounded-allocation")
    add("--heap-budget", metavar="BYTES", help="fail unless the live heap stays within BYTES, such as 64K")
    add("--stack-budget", metavar="BYTES", help="the same for the stack, less what the compiler adds")
    add("--baseline", metavar="FILE", help="suppress the findings recorded in FILE")
    add("--write-baseline", metavar="FILE", help="record today's findings in FILE, instead of reporting")

    add = parser.add_argument_group("the report").add_argument
    add("--format", choices=("text", "json", "sarif", "html"), default="text", help="(default: text)")
    add("--all", action="store_true", help="also show proofs, invariants and suppressed checks")
    add("--color", choices=("auto", "always", "never"), default="auto", help="(default: on a terminal)")


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number from 1 up")
    return int(text)


def _run(arguments: argparse.Namespace) -> int:
    if not arguments.paths and arguments.build_dir is None:
        raise SettingsError("name a C file or a folder, or a build folder with -p")
    settings = settings_from(arguments)
    if arguments.write_baseline:
        settings = replace(settings, baseline="")
    one_program = arguments.paths and not arguments.each and not any(map(os.path.isdir, arguments.paths))
    if one_program and not arguments.time_limit:
        from boundwise.project.session import Session

        report = Session(settings, cache=not arguments.no_cache).analyze(arguments.paths)
    else:
        report = _analyze_units(arguments, settings)
    sources = Sources(Files().read)
    nothing_parsed = bool(report.problems) and not report.functions and not report.checks
    if arguments.write_baseline and not nothing_parsed:
        return _write_baseline(arguments.write_baseline, report, sources)
    sys.stdout.write(_rendered(report, sources, arguments))
    if nothing_parsed and arguments.format != "text":
        print_problems(report.problems)  # Such a report goes to a file, which would hide why the run failed.
    return 2 if nothing_parsed else int(bool(report.problems) or any(map(fails, report.checks)))


def _analyze_units(arguments: argparse.Namespace, settings: Settings) -> Report:
    from boundwise.project.batch import analyze_all
    from boundwise.project.tree import project_root
    from boundwise.report.merge import merge

    folders = [os.path.abspath(path) for path in arguments.paths if os.path.isdir(path)]
    folders = folders if arguments.paths else [os.getcwd()]
    settings = replace(settings, workspace=tuple(project_root(folder) or folder for folder in folders))
    jobs = _jobs(arguments.paths, arguments.each, settings)
    with closing(Progress(len(jobs), sys.stderr)) as progress:
        reports = analyze_all(
            jobs,
            settings,
            cache=not arguments.no_cache,
            workers=arguments.jobs or _processors(),
            progress=lambda done, job: progress.show(done, job[0]),
            seconds=arguments.time_limit or math.inf,
        )
    report = merge(reports)
    defined = {function.name for function in report.functions}
    for name in settings.entries:
        if name not in defined and not report.problems:
            raise UnknownEntry(f"no unit defines the entry '{name}'")
    return report


def _jobs(paths: list[str], each: bool, settings: Settings) -> list[Job]:
    from boundwise.project.configuration import Configuration
    from boundwise.project.file_memo import FileMemo

    files = Files()
    configuration = Configuration(settings, FileMemo(files))
    named = tuple(path for path in paths if not os.path.isdir(path))
    for path in named:
        if not os.path.exists(path):
            raise SourceError(f"there is no file or folder '{path}'")
    jobs: list[Job] = [(path,) for path in named] if each or not named else [named]
    for folder in [path for path in paths if path not in named] if paths else [None]:
        units = configuration.units_in(folder)
        if not units:
            raise SourceError(f"there are no C files to check in '{folder or settings.build_dir}'")
        jobs += [(unit,) for unit in units]
    return list({tuple(map(files.identity, job)): job for job in jobs}.values())


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _write_baseline(path: str, report: Report, sources: Sources) -> int:
    from boundwise.project.baseline import write_baseline

    print(f"Recorded {counted(write_baseline(path, report.checks, sources), 'finding')} in {path}.")
    covered = casualties(report.checks)
    uncovered = [problem for problem in report.problems if problem.span not in covered]
    for span, message in uncovered:
        print(f"{span.file}:{span.line}: error, which no baseline covers: {message}", file=sys.stderr)
    return int(bool(uncovered))


def _rendered(report: Report, sources: Sources, arguments: argparse.Namespace) -> str:
    match arguments.format:
        case "json":
            from boundwise.report.json_report import render_json

            return render_json(report)
        case "sarif":
            from boundwise import __version__
            from boundwise.report.sarif import render_sarif

            return render_sarif(report, sources, root=os.curdir, version=__version__)
        case "html":
            from boundwise.report.html_page import render_html

            return render_html(report, sources)
    from boundwise.report.text import render_text

    colour = wants_colour(arguments.color, sys.stdout)
    return render_text(report, sources, colour=colour, everything=arguments.all)
