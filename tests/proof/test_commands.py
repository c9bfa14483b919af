"""`boundwise certify` and `boundwise verify`, as a user runs them."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from boundwise.cli.main import main
from support import CASES, require

SOURCE = """\
extern int input(void);
static int table[SIZE];
static int get(int i) { return table[i]; }
int main(void)
{
    int first = get(input() & 7);
    return table[input()] > first;
}
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("a.c").write_text(SOURCE)

    def run(line):
        status = main(line.split())
        return status, "".join(capsys.readouterr())

    return run


def test_certify_counts_the_checks_that_check_reports_and_verify_accounts_for_them(run):
    checks = json.loads(run("check a.c -DSIZE=8 --format json")[1])["checks"]
    status, text = run("certify a.c -DSIZE=8 -o a.cert")
    certified, total = map(int, re.fullmatch(r"certified (\d+) of (\d+) checks\n", text).groups())
    assert (status, total, certified) == (0, len(checks), total - 1)

    status, text = run("verify a.cert a.c -DSIZE=8")
    assert status == 0
    assert int(re.search(r"established: (\d+) checks", text)[1]) >= certified
    assert "not covered: input\n" in text
    assert text.endswith("remaining: 1 check\n  a.c:7:12: out-of-bounds\n")


def test_other_flags_or_a_damaged_certificate_are_rejected(run):
    run("certify a.c -DSIZE=8 -o a.cert")
    status, text = run("verify a.cert a.c -DSIZE=7")
    assert (status, text.startswith("rejected: the certificate was made for other sources")) == (1, True)
    Path("a.cert").write_text(Path("a.cert").read_text()[:-20])
    status, text = run("verify a.cert a.c -DSIZE=8")
    assert (status, text.startswith("rejected: malformed or truncated")) == (1, True)


@pytest.mark.parametrize(
    "change",
    [
        {"program": "0" * 64},
        {"version": 2},
        {"proofs": []},
        {"functions": {"\ud800": {"invariants": {}, "rules": [], "checks": []}}},
    ],
    ids=["lowering", "format", "obligations", "names"],
)
def test_a_certificate_from_a_release_that_differs_is_rejected_with_advice(run, change):
    run("certify a.c -DSIZE=8 -o a.cert")
    Path("a.cert").write_text(json.dumps(json.loads(Path("a.cert").read_text()) | change))
    status, text = run("verify a.cert a.c -DSIZE=8")
    assert (status, text.startswith("rejected: "), "run 'boundwise certify' again" in text) == (1, True, True)


def test_an_entry_may_be_called_with_anything(run):
    run("certify a.c -DSIZE=8 --entry get -o a.cert")
    assert "a.c:3:32: out-of-bounds" in run("verify a.cert a.c -DSIZE=8")[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("certify a.c -o a.cert", "sources without errors"),
        ("certify a.c -DSIZE=8 -o a.c", "one of the sources"),
        ("certify a.c -DSIZE=8 -o nowhere/a.cert", "cannot write"),
        ("certify absent.c -o a.cert", "absent.c"),
        ("verify absent.cert a.c", "cannot read 'absent.cert'"),
        (f"verify {os.devnull} a.c", "not a regular file"),
        ("verify a.c a.c --solver z3", "boundwise[z3]"),
    ],
)
def test_what_cannot_be_done_is_status_2(run, monkeypatch, line, message):
    monkeypatch.setitem(sys.modules, "z3", None)
    status, text = run(line)
    assert (status, message in text) == (2, True), text
    assert Path("a.c").read_text() == SOURCE


@pytest.mark.parametrize(
    ("form", "mark"), [("smt", "(set-logic QF_LIA)"), ("coq", "Theorem certificate_is_valid")]
)
def test_emit(run, form, mark):
    assert run(f"certify a.c -DSIZE=8 --emit {form} -o out")[0] == 0
    assert mark in Path("out").read_text()


def test_the_certificate_is_the_same_on_every_run(tmp_path):
    for seed in "12":
        command = [require("boundwise"), "certify", CASES / "classic" / "quick_sort.c", "-o", tmp_path / seed]
        subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": seed}, check=True, capture_output=True)
    assert (tmp_path / "1").read_text() == (tmp_path / "2").read_text()
