"""The families of programs that the oracles run on, and the examination of one program."""

from collections import Counter
from functools import cache
from typing import NamedTuple

from boundwise.interpreter.options import Effort
from boundwise.ir.checks import Kind
from boundwise.ir.reference import Ending, run
from oracles.callers import audit_callers
from oracles.generator import generate, generate_library
from oracles.memory_generator import generate_memory_program
from oracles.mutation import mutate
from oracles.shape_generator import generate_shape_program
from oracles.soundness import Violation, analyze, audit_runs
from oracles.toolchain import LIBRARIES, PROGRAMS, Loader, csmith, csmith_folder, run_natively
from support import CASES

_EFFORTS = (Effort.NORMAL, Effort.FAST, Effort.NORMAL, Effort.DEEP, Effort.NORMAL)
_TARGETS = ("x86-64", "x86-64", "i386", "x86-64", "aarch64", "x86-64", "msp430")
_LOADER = Loader()


class Subject(NamedTuple):
    """A `closed` program takes no input and is valid C; a `mutated` one need not compile."""

    source: str
    effort: Effort = Effort.NORMAL
    target: str = "x86-64"
    runs: int = 30
    step_limit: int = 3000
    folders: tuple = ()
    closed: bool = False
    mutated: bool = False


class Examination(NamedTuple):
    violations: list
    tally: Counter


@cache
def written_programs():
    """One misdeclares library functions, and the reference interpreter believes declarations."""
    paths = [*PROGRAMS.glob("*.c"), *LIBRARIES.glob("*.c"), *CASES.glob("*/*.c")]
    return sorted(path for path in paths if path.stem != "library_declared_otherwise")


def _effort(seed):
    return _EFFORTS[seed % len(_EFFORTS)]


def _generated(generator, seed, runs=30):
    return Subject(generator(seed), _effort(seed), _TARGETS[seed % len(_TARGETS)], runs)


def _csmith(seed, folder):
    return Subject(csmith(seed, folder), runs=2, step_limit=30_000, folders=(csmith_folder(),), closed=True)


def _csmith_mutant(seed, folder):
    subject = _csmith(seed, folder)
    runtime, marker, rest = subject.source.partition("static long __undefined;")
    source = runtime + marker + mutate(rest, seed, slips=4)
    return subject._replace(source=source, closed=False, mutated=True)


def _mutant(seed, folder):
    paths = written_programs()
    source = mutate(paths[seed % len(paths)].read_text(), seed)
    return Subject(source, _effort(seed), runs=12, step_limit=10_000, mutated=True)


FAMILIES = {
    "generated": lambda seed, folder: _generated(generate, seed),
    "memory": lambda seed, folder: _generated(generate_memory_program, seed, runs=60),
    "shapes": lambda seed, folder: _generated(generate_shape_program, seed),
    "libraries": lambda seed, folder: _generated(generate_library, seed),
    "mutants": _mutant,
    "csmith": _csmith,
    "csmith-mutants": _csmith_mutant,
}


def examine(subject, folder=None):
    """With a `folder` to build in, a closed program is also compared with gcc."""
    program = _LOADER.load(subject.source, subject.folders, subject.target)
    if program.problems:
        problem = program.problems[0]
        rejected = [] if subject.mutated else [Violation("rejected", problem.span.line, problem.message)]
        return Examination(rejected, Counter({"not compiled": 1}))
    report = analyze(program, subject.effort)
    if any(function.label == "main" for function in program.functions.values()):
        audit = audit_runs(program, report, subject.runs, subject.step_limit)
    else:
        audit = audit_callers(program, report, subject.runs)
    if subject.closed and folder is not None:
        outcome = run(program, step_limit=subject.step_limit)
        # Csmith takes the addresses of packed members, which only some processors forgive.
        misaligned = outcome.fault is not None and outcome.fault.kind is Kind.MISALIGNED
        if outcome.ending is not Ending.LIMIT and not misaligned:
            audit.tally["compared with gcc"] += 1
            if (outcome.status, outcome.output) != run_natively(subject.source, folder, subject.folders):
                audit.refute("differs from gcc", None, str(outcome))
    return Examination(audit.violations, audit.tally)
