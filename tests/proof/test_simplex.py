"""The search for multipliers and the test of them, against enumeration."""

import itertools
import random

import pytest

from boundwise.checker.linear import Form, Use, between, entails, equal, variable
from boundwise.proof.simplex import refute

x, y, z = map(variable, "xyz")
SIDE = range(-3, 4)
BOX = [fact for name in (x, y, z) for fact in between(SIDE[0], name, SIDE[-1])]


def holds(fact, point):
    return fact.constant + sum(factor * point[name] for name, factor in fact.terms.items()) >= 0


def random_fact(draw):
    factors = {name: draw.randint(-4, 4) for name in "xyz"}
    return Form({name: factor for name, factor in factors.items() if factor}, draw.randint(-4, 8))


def test_a_proof_is_found_only_for_what_is_true_and_nearly_always_then():
    draw, true, proved = random.Random(1), 0, 0
    points = [dict(zip("xyz", values, strict=True)) for values in itertools.product(SIDE, repeat=3)]
    for _ in range(400):
        hypotheses, goal = [*BOX, *(random_fact(draw) for _ in range(4))], random_fact(draw)
        is_true = all(holds(goal, at) for at in points if all(holds(fact, at) for fact in hypotheses))
        proof = refute([goal * -1 - 1, *hypotheses])
        true += is_true
        if proof is not None:
            proved += 1
            assert is_true
            assert entails(hypotheses, goal, proof)
    assert 50 < true < 350
    assert proved >= 0.95 * true


def test_a_goal_that_holds_only_over_the_integers_takes_a_cut():
    hypotheses = [x - 1, x - y * 2, *equal(z, x * 4)]
    goal = z - y * 4 - 4
    proof = refute([goal * -1 - 1, *hypotheses])
    assert len(proof) > 1
    assert entails(hypotheses, goal, proof)


@pytest.mark.parametrize(
    "proof",
    [
        [],
        [[]],
        [[Use(0, 1)]],
        [[Use(0, 1), Use(1, -1)]],
        [[Use(2, 1)]],
        [[Use(-1, 1)]],
        [[Use(0, 0), Use(1, 0)]],
    ],
)
def test_no_trick_proves_that_a_negative_number_is_positive(proof):
    assert not entails([x * -1 + 5], x - 7, proof)
    assert not entails([x * -1 - 5], x, proof)
