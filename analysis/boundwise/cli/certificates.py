"""The `certify` and `verify` commands."""

from __future__ import annotations

import argparse
import os
from collections import Counter
from typing import TYPE_CHECKING

from boundwise.cli.arguments import add_compile_arguments, session_from
from boundwise.cli.terminal import print_problems
from boundwise.ir.checks import RESOURCE_KINDS
from boundwise.project.documents import read_document
from boundwise.project.settings import SettingsError
from boundwise.report.totals import counted
from boundwise.source.files import SourceError

if TYPE_CHECKING:
    from boundwise.checker.verify import CheckName, Verification
    from boundwise.ir.program import Program
    from boundwise.source.span import Span


def add_commands(commands: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = commands.add_parser(
        "certify", help="write proofs that can be checked apart", usage="%(prog)s [OPTION...] FILE... -o CERT"
    )
    parser.set_defaults(run=_certify)
    parser.add_argument("paths", nargs="+", metavar="FILE")
    parser.add_argument("-o", dest="output", required=True, metavar="CERT", help="the file to write")
    parser.add_argument(
        "--emit",
        choices=("certificate", "smt", "coq"),
        default="certificate",
        help="write the obligations for an SMT solver or for Coq instead",
    )
    parser.add_argument("--entry", dest="entries", action="append", metavar="NAME", help="start here too")
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write stored reports")
    add_compile_arguments(parser)

    parser = commands.add_parser(
        "verify", help="check a certificate against the sources", usage="%(prog)s [OPTION...] CERT FILE..."
    )
    parser.set_defaults(run=_verify)
    parser.add_argument("certificate", metavar="CERT")
    parser.add_argument("paths", nargs="+", metavar="FILE")
    parser.add_argument("--solver", choices=("z3",), help="decide the obligations without the multipliers")
    add_compile_arguments(parser)


def _certify(arguments: argparse.Namespace) -> int:
    from boundwise.checker.verify import Checker
    from boundwise.project.deep_stack import run_deep
    from boundwise.proof.certify import certify, functions_at, place_of
    from boundwise.proof.coq import to_coq
    from boundwise.proof.smt import to_smt
    from boundwise.proof.writing import to_json

    session = session_from(arguments)
    program = _readable(session.program(arguments.paths))
    _refuse_to_overwrite(arguments.output, program)
    report = session.analyze(arguments.paths)
    reported = [(check.span, check.kind) for check in report.checks if check.kind not in RESOURCE_KINDS]
    entries = functions_at(program, {summary.span for summary in report.functions if summary.entry})
    certification = run_deep(lambda: certify(program, entries=entries, wanted=set(reported)))
    certificate = certification.certificate
    if arguments.emit == "certificate":
        text = to_json(certificate)
    else:
        text = run_deep(
            lambda: (to_smt if arguments.emit == "smt" else to_coq)(Checker(program, certificate))
        )
    try:
        with open(arguments.output, "w", encoding="utf-8") as output:
            output.write(text)
    except OSError as error:
        raise SourceError(f"cannot write '{arguments.output}': {error.strerror}") from None
    certified = {place_of(program, check) for check in certification.certified}
    print(f"certified {sum(place in certified for place in reported)} of {len(reported)} checks")
    return 0


def _verify(arguments: argparse.Namespace) -> int:
    from boundwise.checker.certificate import Rejected, read_certificate
    from boundwise.checker.verify import Checker
    from boundwise.project.deep_stack import run_deep
    from boundwise.proof.smt import SolverMissing, z3_solver

    text = read_document(arguments.certificate)
    try:
        solver = z3_solver() if arguments.solver else None
    except SolverMissing as error:
        raise SettingsError(str(error)) from None
    program = _readable(session_from(arguments).program(arguments.paths))
    try:
        certificate = read_certificate(text)
        verification = run_deep(lambda: Checker(program, certificate).verify(solver))
    except Rejected as reason:
        # A later release may derive other obligations from the same IR, so any reason may be mere age.
        print(
            f"rejected: {reason}\nnothing is established; run 'boundwise certify' again for a new certificate"
        )
        return 1
    print("\n".join(_account(program, verification, arguments.solver or "their multipliers")))
    return 0


def _readable(program: Program) -> Program:
    print_problems(program.problems)
    if program.problems:
        raise SourceError("certificates are for sources without errors")
    return program


def _refuse_to_overwrite(output: str, program: Program) -> None:
    if os.path.realpath(output) in map(os.path.realpath, program.sources):
        raise SourceError(f"'{output}' is one of the sources; name another file after -o")


def _account(program: Program, verification: Verification, means: str) -> list[str]:
    from boundwise.proof.assumptions import assumptions

    def places(checks: list[CheckName]) -> list[tuple[Span, str]]:
        return sorted({(program.functions[name].spans[site], kind.value) for name, site, kind in checks})

    remaining = places(verification.remaining)
    established = sorted(set(places(verification.established)).difference(remaining))
    kinds = Counter(kind for _, kind in established)
    lines = [f"accepted: {verification.obligations} obligations hold, by {means}"]
    lines += [f"established: {counted(len(established), 'check')} cannot be the first to fail"]
    lines += [f"  {count:5} {kind}" for kind, count in sorted(kinds.items())]
    if verification.allocation_bounded:
        lines.append("  no loop or recursion repeats an allocation")
    lines += ["assumed:", *(f"  {assumption}" for assumption in assumptions(verification.survey))]
    lines.append(f"remaining: {counted(len(remaining), 'check')}")
    lines += [f"  {span.file}:{span.line}:{span.column}: {kind}" for span, kind in remaining]
    if not verification.allocation_bounded:
        lines.append("  whether allocation is bounded")
    return lines
