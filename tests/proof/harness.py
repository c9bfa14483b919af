"""What the certificate tests share."""

import functools

from boundwise.checker.certificate import read_certificate
from boundwise.checker.verify import Checker
from boundwise.frontend.loader import Frontend
from boundwise.frontend.options import UnitOptions
from boundwise.ir.reference import Inputs, run
from boundwise.proof.certify import certify
from boundwise.proof.writing import to_json
from boundwise.source.files import Files
from support import CASES

CLASSIC = sorted((CASES / "classic").glob("*.c"))

_FILES = Files()
_FRONTEND = Frontend(_FILES)


def lowered(text):
    _FILES.set_buffer("case.c", text)
    return _FRONTEND.load([("case.c", UnitOptions())])


@functools.cache
def certified(path):
    """The program in a file, and its certification."""
    program = lowered(path.read_text())
    assert not program.problems
    return program, certify(program)


def verified(program, certificate, solver=None):
    """Goes through the written form, as a user's certificate does."""
    return Checker(program, read_certificate(to_json(certificate))).verify(solver)


def faults(program, inputs=((),) * 25):
    """The checks that fail in the reference interpreter. Each run draws more inputs when its own run out."""
    found = set()
    for seed, values in enumerate(inputs):
        fault = run(program, inputs=Inputs(seed, values, hostile=True), step_limit=5000).fault
        if fault is not None:
            found.update((fault.function, fault.site, kind) for kind in (fault.kind, *fault.also))
    return found


def by_line(program, checks):
    return {(program.functions[name].spans[site].line, kind.value) for name, site, kind in checks}
