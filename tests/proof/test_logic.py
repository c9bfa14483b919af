"""What the logic proves and must not prove. The programs are model-labelled, line by line.

`// certified: KIND...` asks that every such check on the line is certified; `// open: KIND` that one is not;
`// fails: KIND` also that the reference interpreter sees it fail; `// inside: KIND` that it sees a fault
in the library there, of which the logic says nothing.
"""

import itertools
import re
from pathlib import Path

import pytest

from proof.harness import by_line, certified, faults, verified
from support import CASES

PROGRAMS = sorted((Path(__file__).parent / "programs").glob("*.c"))
OTHER_CASES = sorted(
    path for folder in ("traps", "idioms", "reported") for path in (CASES / folder).glob("*.c")
)
INPUTS = list(itertools.product(range(13), (0, 1, 2, 3, 4, 7, -1, 150, 2**31 - 1, -(2**31)), (0, 1, -1, 40)))


def labelled(path, label):
    found = [re.search(rf"// {label}: ([a-z -]+)", line) for line in path.read_text().splitlines()]
    return {(line, kind) for line, match in enumerate(found, 1) if match for kind in match[1].split()}


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_labels(path):
    program, certification = certified(path)
    verification = verified(program, certification.certificate)
    assert set(verification.established) == certification.certified.keys()
    remaining = by_line(program, verification.remaining)
    assert labelled(path, "certified") <= by_line(program, verification.established) - remaining
    assert labelled(path, "open") | labelled(path, "fails") <= remaining


@pytest.mark.parametrize(
    "path", [path for path in PROGRAMS if labelled(path, "fails")], ids=lambda path: path.stem
)
def test_labelled_failures_happen_and_no_failure_is_certified(path):
    program, certification = certified(path)
    failed = faults(program, INPUTS)
    assert labelled(path, "fails") | labelled(path, "inside") <= by_line(program, failed)
    assert not failed & certification.certified.keys()


@pytest.mark.parametrize("path", OTHER_CASES, ids=lambda path: path.stem)
def test_no_failure_in_the_labelled_cases_is_certified(path):
    program, certification = certified(path)
    assert not faults(program) & certification.certified.keys()
    verification = verified(program, certification.certificate)
    wholly_certified = by_line(program, verification.established) - by_line(program, verification.remaining)
    assert not labelled(path, "bug") & wholly_certified
