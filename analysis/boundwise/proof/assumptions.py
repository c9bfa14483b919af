"""Says in words what the checker's logic takes for granted about one program."""

from __future__ import annotations

from collections.abc import Iterable

from boundwise.checker.survey import Survey
from boundwise.ir.program import Function

_MODELLED = ("malloc", "calloc", "free")


def assumptions(survey: Survey) -> list[str]:
    program = survey.program
    roots = [
        function for name, function in program.functions.items() if name in survey.roots and function.code
    ]
    modelled = [function for function in survey.outside if function.label in _MODELLED]
    others = [function for function in survey.outside if function.label not in _MODELLED]
    lines = [
        f"the front end lowers the sources faithfully, for {program.target.name}",
        "there is one thread, and no signal handler frees memory",
        "weak variables exist, a _Bool holds 0 or 1, and no object lies at an end of the address space",
        f"outside code calls no function but: {_labels(roots) or 'none'}",
    ]
    if modelled:
        lines.append(f"these do what the C standard says: {_labels(modelled)}")
    if others:
        lines.append(
            f"these keep to the rules for outside code; faults inside them are not covered: {_labels(others)}"
        )
    return lines


def _labels(functions: Iterable[Function]) -> str:
    return ", ".join(sorted({function.label for function in functions}))
