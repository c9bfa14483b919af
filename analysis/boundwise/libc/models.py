"""Finds the model of a library function by its name, or by that of a pointer which stands in for it."""

from __future__ import annotations

import re

from boundwise.ir.types import FunctionType, IntType, PointerType, Type, VoidType
from boundwise.libc.call import Call, Model
from boundwise.libc.clauses import contract
from boundwise.libc.io import IO
from boundwise.libc.maths import MATHS
from boundwise.libc.stdlib import STDLIB
from boundwise.libc.strings import STRINGS


def _as_declared(model: Model) -> Model:
    def apply(call: Call) -> None:
        call.with_real_types(model)

    return apply


MODELS: dict[str, Model] = {
    name: _as_declared(model) for name, model in {**STRINGS, **STDLIB, **IO, **MATHS}.items()
}
_ANY_RESULT = contract()
_HOOKS = {
    "pn": ("malloc", "alloc"),
    "pnn": ("calloc", "calloc"),
    "ppn": ("realloc", "realloc"),
    "vp": ("free", "free|dealloc"),
}
"""For each outline of a signature, result first: the function, and what the pointer's name must hold."""


def model_of(name: str) -> Model | None:
    return _ANY_RESULT if name.startswith("__VERIFIER_nondet_") else MODELS.get(name)


def _outline(type: Type) -> str:
    if isinstance(type, PointerType) and isinstance(type.target, VoidType):
        return "p"
    return "v" if isinstance(type, VoidType) else "n" if isinstance(type, IntType) else "?"


def allocator_hook(text: str, signature: FunctionType) -> str | None:
    """The function that a pointer such as `hooks->allocate` stands in for, by its name and its type."""
    function, words = _HOOKS.get("".join(map(_outline, (signature.result, *signature.parameters))), ("", ""))
    return function if function and re.search(rf"({words})\w*\W*$", text.lower()) else None
