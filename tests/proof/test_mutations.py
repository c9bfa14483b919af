"""Certificates and sources are changed at random; none is accepted for a check that fails when it is run."""

import random

import pytest

from boundwise.checker.certificate import Rejected, digest_of
from boundwise.checker.linear import Use
from boundwise.checker.obligations import obligations
from boundwise.checker.verify import Checker
from boundwise.proof.certify import certify
from boundwise.proof.prover import Prover
from oracles.generator import generate
from oracles.memory_generator import generate_memory_program
from oracles.mutation import mutate
from proof.harness import CLASSIC, certified, faults, lowered, verified
from support import CASES

SORTS = [path for path in CLASSIC if path.stem.endswith(("_sort", "_search", "merge"))]
SMALL_INPUTS = [(size, size % 3 + 1) for size in (1, 2, 3, 4, 5, 8)] * 2


def accepted(program, certificate):
    """The checks that the certificate establishes once its hash is made to match, or None."""
    try:
        return set(verified(program, certificate._replace(digest=digest_of(program))).established)
    except Rejected:
        return None


def with_a_multiplier_changed(certificate, draw):
    proofs = [[list(step) for step in proof] for proof in certificate.proofs]
    step = draw.choice(proofs)[-1]
    at = draw.randrange(len(step))
    fact, multiplier = step[at]
    step[at] = draw.choice(
        (Use(fact, multiplier + 1), Use(fact, -multiplier), Use(fact, 0), Use(fact + 1, multiplier))
    )
    return certificate._replace(proofs=proofs)


def with_an_invariant_changed(certificate, draw):
    name = draw.choice([name for name, claims in certificate.functions.items() if claims.invariants])
    claims = certificate.functions[name]
    point = draw.choice(list(claims.invariants))
    facts = list(claims.invariants[point])
    at = draw.randrange(len(facts))
    facts[at] = draw.choice((facts[at] - 1, facts[at] + 1, facts[at] - 4, facts[at] * -1, facts[at] * 0 - 1))
    changed = claims._replace(invariants=claims.invariants | {point: facts})
    return certificate._replace(functions=certificate.functions | {name: changed})


def with_new_multipliers(program, certificate):
    """The best that can be done for the claims as they stand."""
    try:
        checker = Checker(program, certificate._replace(digest=digest_of(program)))
    except Rejected:
        return certificate
    prover, proofs = Prover(), []
    for obligation in obligations(checker.graphs, checker.survey.roots, checker.claims):
        proofs.append(prover.prove(obligation) or [])
        if not proofs[-1]:
            break
    return certificate._replace(proofs=proofs)


@pytest.mark.parametrize("path", SORTS, ids=lambda path: path.stem)
def test_changed_sources(path):
    original = certified(path)[1].certificate
    failing = survivors = 0
    for seed in range(20):
        draw = random.Random(seed)
        program = lowered(mutate(path.read_text(), seed))
        if program.problems:
            continue
        failed = faults(program, SMALL_INPUTS)
        failing += bool(failed)
        forgeries = [
            original,
            with_a_multiplier_changed(original, draw),
            with_an_invariant_changed(original, draw),
            with_new_multipliers(program, original),
            with_new_multipliers(program, with_an_invariant_changed(original, draw)),
        ]
        for certificate in forgeries:
            established = accepted(program, certificate)
            survivors += established is not None
            assert not failed & (established or set()), f"seed {seed}"
    assert failing >= 3
    assert survivors >= 3


def test_a_failing_check_cannot_be_added_to_an_honest_certificate():
    tried = 0
    for seed in range(40):
        program = lowered(mutate(SORTS[seed % len(SORTS)].read_text(), seed))
        for name, site, kind in () if program.problems else faults(program, SMALL_INPUTS):
            honest = certify(program).certificate
            assert (site, kind) not in honest.functions[name].checks
            claims = honest.functions[name]._replace(checks=honest.functions[name].checks | {(site, kind)})
            forged = honest._replace(functions=honest.functions | {name: claims})
            assert accepted(program, with_new_multipliers(program, forged)) is None, f"seed {seed}"
            tried += 1
    assert tried >= 5


def test_nearly_every_changed_multiplier_or_invariant_is_noticed():
    program, certification = certified(CASES / "classic" / "binary_search.c")
    draw = random.Random(0)
    for change in (with_a_multiplier_changed, with_an_invariant_changed):
        outcomes = [accepted(program, change(certification.certificate, draw)) for _ in range(50)]
        assert outcomes.count(None) >= 40


@pytest.mark.parametrize("generator", [generate, generate_memory_program])
def test_no_failure_in_a_generated_program_is_certified(generator):
    failures = 0
    for seed in range(12):
        program = lowered(generator(seed))
        failed = faults(program, [()] * 10)
        failures += len(failed)
        assert not failed & certify(program).certified.keys(), f"seed {seed}"
    assert failures
