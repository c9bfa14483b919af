"""Turns what an entry needs of its input into requirements that a person can read and meet."""

from __future__ import annotations

from collections.abc import Hashable

from boundwise.interpreter.findings import Failure, Findings
from boundwise.interpreter.inputs import Inputs
from boundwise.numeric.linear import Linear, Terms, lowest_terms
from boundwise.numeric.phrasing import spell_fact
from boundwise.numeric.product import Numbers


def _is_acceptable(need: Linear, strict: bool, inputs: Inputs) -> bool:
    symbols = [symbol for symbol, _ in need.terms]
    if any(symbol in inputs.nulls for symbol in symbols):
        return need == Linear(((symbols[0], -1),), 0)
    # An argument that indexes the module's own objects, divides or shifts must be validated.
    return not strict or inputs.arguments.isdisjoint(symbols)


def spell_need(need: Linear, inputs: Inputs) -> str:
    pointer = inputs.nulls.get(need.terms[0][0])
    return f"{pointer} != NULL" if pointer else spell_fact(need, inputs.names)


def accept_needs(
    findings: Findings, inputs: Inputs, start: Numbers, supposed: list[Linear]
) -> tuple[list[str], dict[Failure, list[str]]]:
    """The entry's requirements, and those of each failure. The failures that have none become open."""
    together = start.copy()
    accepted = dict.fromkeys([need for need in supposed if together.assume(need)])
    reasons: dict[Failure, list[str]] = {}
    # Many checks have the same needs, and the answer to each set of them stands.
    answers: dict[Hashable, list[str] | None] = {}
    for failure in findings.failures.values():
        key = tuple(failure.needs.items())
        if not failure.open and key not in answers:
            needs = [(lowest_terms(Linear(terms, constant)), strict) for (terms, strict), constant in key]
            trial, answers[key] = together.copy(), None
            if all(_is_acceptable(need, strict, inputs) and trial.assume(need) for need, strict in needs):
                together = trial
                accepted.update(dict.fromkeys(need for need, _ in needs))
                answers[key] = [spell_need(need, inputs) for need, _ in needs]
        answer = None if failure.open else answers[key]
        if answer is None:
            failure.give_up()
        else:
            reasons[failure] = answer
    tightest: dict[Terms, int] = {}
    for need in accepted:
        tightest[need.terms] = min(need.constant, tightest.get(need.terms, need.constant))
    kept = [Linear(terms, constant) for terms, constant in sorted(tightest.items())]
    for need in kept[::-1]:
        others = start.copy()
        related = [
            other
            for other in kept
            if other is not need and not {s for s, _ in other.terms}.isdisjoint(s for s, _ in need.terms)
        ]
        if all(others.assume(other) for other in related) and others.proves(need):
            kept.remove(need)
    return [spell_need(need, inputs) for need in kept], reasons
