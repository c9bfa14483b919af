"""Calls that are analysed without relations, where blocks are merged and their numbers hidden."""

import pytest

from analysis.expectations import analyze
from boundwise.interpreter import tuning
from boundwise.interpreter.options import Effort
from boundwise.ir.checks import OPEN_VERDICTS, RESOURCE_KINDS
from boundwise.memory import transfer
from support import CASES

OVERWRITTEN_END = """\
#include <stdlib.h>
#include <string.h>
static void mark(char **names, int at) { *names[at] = 'x'; }
int main(int argc, char **argv) {
    char own[8];
    strcpy(own, "abc");
    char *both[2] = { argv[0], own };
    mark(both, rand() & 1);
    return strlen(argv[0]) > 3; // bug: out-of-bounds
}
"""


@pytest.fixture(autouse=True)
def crowded(monkeypatch):
    monkeypatch.setitem(tuning.PASSES, Effort.NORMAL, (tuning.QUICK,))
    monkeypatch.setattr(transfer, "_FEW_HEAP_BLOCKS", -1)


def missed_bugs(path):
    bugs = {number for number, line in enumerate(path.read_text().split("\n"), 1) if "// bug" in line}
    checks = [check for check in analyze(path).checks if check.kind not in RESOURCE_KINDS]
    return bugs - {check.span.line for check in checks if check.verdict in OPEN_VERDICTS}


def test_a_string_that_was_merged_with_another_can_lose_its_end(tmp_path):
    source = tmp_path / "merged.c"
    source.write_text(OVERWRITTEN_END)
    assert missed_bugs(source) == set()


@pytest.mark.parametrize("path", sorted(CASES.glob("traps/*.c"))[1::3], ids=lambda path: path.stem)
def test_no_bug_is_missed(path):
    assert missed_bugs(path) == set()
