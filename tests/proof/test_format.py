"""Whatever is wrong with a certificate's text, it is rejected with a reason."""

import copy
import json
import random

import pytest

from boundwise.checker.certificate import Rejected, read_certificate
from boundwise.checker.verify import Checker
from boundwise.proof.writing import to_json
from proof.harness import certified, lowered
from support import CASES

SEARCH = CASES / "classic" / "binary_search.c"


def written():
    return to_json(certified(SEARCH)[1].certificate)


def verify(text):
    return Checker(certified(SEARCH)[0], read_certificate(text)).verify()


def test_reading_and_writing_again_changes_nothing():
    assert to_json(read_certificate(written())) == written()


def test_every_truncation_is_rejected():
    text = written().rstrip()
    for length in range(0, len(text), 7):
        with pytest.raises(Rejected, match="malformed or truncated"):
            verify(text[:length])


@pytest.mark.parametrize(
    "text", [b"\xff\xfe\xfd", "[]", "null", "[" * 100_000, '{"version": ' + "9" * 5000 + "}"], ids=range(5)
)
def test_other_files_are_rejected(text):
    with pytest.raises(Rejected, match="malformed"):
        verify(text)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda top: top.update(format="sarif"), "not a boundwise certificate"),
        (lambda top: top.update(version=2), "version 2"),
        (lambda top: top.update(program="0" * 64), "other sources"),
        (lambda top: top.pop("proofs"), "'proofs' is missing"),
        (lambda top: top["proofs"].pop(), "is not proved"),
        (lambda top: top["proofs"].append([]), "proofs for"),
        (lambda top: top["proofs"][0][0].pop(), "no multiplier"),
        (lambda top: top["proofs"][0][0].extend([0, 0.5]), "expected int"),
        (lambda top: top["proofs"][0][0].extend([0, 1 << 3000]), "over 2048 bits"),
        (lambda top: top["proofs"][0].extend([[0, 1]] * 40), "over 32 steps"),
        (lambda top: top["disciplines"].append("no-bugs"), "cannot rely on 'no-bugs'"),
        (lambda top: top["entries"].append("search"), "is not proved"),
        (lambda top: top["functions"].update(absent=top["functions"]["main"]), "'absent'"),
        (lambda top: top["functions"]["main"]["invariants"].update({"999": []}), "does not fit"),
        (lambda top: top["functions"]["main"]["invariants"].update({"0": [{"": -1}]}), "point 0 of 'main'"),
        (lambda top: top["functions"]["main"]["invariants"].update({"0": [{"n'1": 1}]}), "quote"),
        (lambda top: top["functions"]["main"]["checks"].append([9999, "assertion"]), "does not cover"),
        (lambda top: top["functions"]["main"]["checks"].append([1, "bad-luck"]), "bad-luck"),
    ],
)
def test_each_fault_has_its_reason(change, reason):
    top = json.loads(written())
    change(top)
    with pytest.raises(Rejected, match=reason):
        verify(json.dumps(top))


def test_a_value_of_the_wrong_type_anywhere_is_rejected():
    draw, original = random.Random(0), json.loads(written())
    for _ in range(300):
        parent = top = copy.deepcopy(original)
        while True:
            key = draw.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
            if not (isinstance(parent[key], (dict, list)) and parent[key]) or draw.random() < 0.2:
                break
            parent = parent[key]
        parent[key] = draw.choice(
            [junk for junk in (True, 1.5, "x", 3, [], {}) if type(junk) is not type(parent[key])]
        )
        with pytest.raises(Rejected):
            verify(json.dumps(top))


def test_code_that_only_moved_keeps_its_certificate():
    moved = lowered("/* A new comment. */\n\n" + SEARCH.read_text())
    assert Checker(moved, read_certificate(written())).verify().established == verify(written()).established
