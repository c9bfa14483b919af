"""The classic programs: what is certified, and that the checker, z3 and Coq all accept it."""

import subprocess

import pytest

from boundwise.checker.certificate import Rejected
from boundwise.checker.linear import Use
from boundwise.checker.verify import Checker
from boundwise.ir.checks import RESOURCE_KINDS, Kind
from boundwise.proof.certify import place_of
from boundwise.proof.coq import to_coq
from boundwise.proof.smt import to_smt, z3_solver
from proof.harness import CLASSIC, certified, verified
from support import CASES, missing, require

SORTS = ["binary_search", "heap_sort", "quick_sort", "insertion_sort", "merge"]
SEARCH = CASES / "classic" / "binary_search.c"
each_program = pytest.mark.parametrize("path", CLASSIC, ids=lambda path: path.stem)


@pytest.fixture
def z3():
    try:
        import z3
    except ImportError:
        missing("z3-solver")
    return z3


def reported(program):
    from boundwise.interpreter.options import AnalysisOptions
    from boundwise.report.build import Analyzer

    checks = Analyzer().analyze(program, AnalysisOptions()).checks
    return [(check.span, check.kind) for check in checks if check.kind not in RESOURCE_KINDS]


def overclaimed():
    """A certificate that lacks the loop invariant of the search."""
    program, certification = certified(SEARCH)
    functions = certification.certificate.functions
    search = functions["search"]
    weakened = search._replace(invariants={0: search.invariants[0]})
    return program, certification.certificate._replace(functions=functions | {"search": weakened})


def coqc(text, folder):
    (folder / "Replay.v").write_text(text)
    return subprocess.run(
        [require("coqc"), "Replay.v"], cwd=folder, capture_output=True, text=True, timeout=300
    )


@pytest.mark.parametrize("name", SORTS)
def test_every_array_bound_is_certified(name):
    program, certification = certified(CASES / "classic" / f"{name}.c")
    verification = verified(program, certification.certificate)
    assert not [check for check in verification.remaining if check[2] is Kind.OUT_OF_BOUNDS]
    bounds = {place for place in reported(program) if place[1] is Kind.OUT_OF_BOUNDS}
    assert len(bounds) >= 4
    assert bounds <= {place_of(program, check) for check in verification.established}


def test_most_of_the_analyzers_checks_are_certified():
    outcomes = []
    for program, certification in map(certified, CLASSIC):
        places = {place_of(program, check) for check in certification.certified}
        outcomes += [place in places for place in reported(program)]
    assert sum(outcomes) >= 0.7 * len(outcomes) > 0


def test_pruning_halves_the_constraints():
    certifications = [certified(path)[1] for path in CLASSIC]
    assert 0 < 2 * sum(own.kept for own in certifications) <= sum(own.inferred for own in certifications)


def test_a_proof_names_the_facts_that_it_rests_on():
    program, certification = certified(SEARCH)
    facts = {
        (program.functions[name].code.texts[site], kind): set(facts)
        for (name, site, kind), facts in certification.certified.items()
    }
    assert facts["a[mid]", Kind.OUT_OF_BOUNDS] == {"0 <= low", "low <= high", "high < n", "n <= \\length(a)"}
    assert facts["a[mid]", Kind.NULL_DEREFERENCE] == {"a != NULL"}


@each_program
def test_z3_accepts_without_the_multipliers(path, z3):
    program, certification = certified(path)
    verification = verified(program, certification.certificate._replace(proofs=[]), z3_solver())
    assert verification.obligations == len(certification.certificate.proofs)


def test_z3_rejects_what_does_not_follow(z3):
    with pytest.raises(Rejected, match="is not proved"):
        verified(*overclaimed(), z3_solver())


def test_the_smt_script_is_unsatisfiable_just_when_the_claims_hold(z3):
    def answers(program, certificate):
        script = to_smt(Checker(program, certificate))
        context = z3.Context()
        return z3.Z3_eval_smtlib2_string(context.ref(), script).split()

    program, certification = certified(SEARCH)
    assert answers(program, certification.certificate) == ["unsat"] * len(certification.certificate.proofs)
    assert set(answers(*overclaimed())) == {"sat", "unsat"}


@each_program
def test_coq_accepts_with_no_axioms(path, tmp_path):
    program, certification = certified(path)
    result = coqc(to_coq(Checker(program, certification.certificate)), tmp_path)
    assert (result.returncode, result.stdout.strip()) == (0, "Closed under the global context"), result.stderr


def test_coq_rejects_a_wrong_multiplier(tmp_path):
    program, certification = certified(SEARCH)
    *proofs, last = certification.certificate.proofs
    (fact, multiplier), *rest = last[-1]
    wrong = [*last[:-1], [Use(fact, multiplier + 1), *rest]]
    result = coqc(
        to_coq(Checker(program, certification.certificate._replace(proofs=[*proofs, wrong]))), tmp_path
    )
    assert result.returncode != 0
    assert "Unable to unify" in result.stderr
