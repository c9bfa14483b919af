"""Runs each fuzz target, without the fuzzer, on the inputs in `finds/` and on seeded changes of them."""

import random
from pathlib import Path

import pytest

from fuzz import targets

FINDS = sorted((Path(__file__).parent / "finds").glob("*.c"))


@pytest.mark.parametrize("target", [targets.preprocessor, targets.front_end])
@pytest.mark.parametrize("path", FINDS, ids=lambda path: path.stem)
def test_sources(target, path):
    data, draw = path.read_bytes(), random.Random(0)
    # The length picks the standard.
    for padding in range(len(targets.STANDARDS)):
        target(data + b" " * padding)
    for _ in range(5):
        target(targets.mutate_words(data, draw))


def test_certificates():
    data, draw = targets.CERTIFIED.with_suffix(".cert").read_bytes(), random.Random(0)
    outcomes = [targets.certificate(targets.mutate_json(data, draw)) for _ in range(100)]
    assert targets.certificate(data)
    assert set(outcomes) == {True, False}
