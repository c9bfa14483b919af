"""Finds the model of a library function by its name."""

from __future__ import annotations

from boundwise.libc.call import Model
from boundwise.libc.clauses import contract
from boundwise.libc.io import IO
from boundwise.libc.maths import MATHS
from boundwise.libc.stdlib import STDLIB
from boundwise.libc.strings import STRINGS

MODELS: dict[str, Model] = {**STRINGS, **STDLIB, **IO, **MATHS}
_ANY_RESULT = contract()


def model_of(name: str) -> Model | None:
    return _ANY_RESULT if name.startswith("__VERIFIER_nondet_") else MODELS.get(name)
