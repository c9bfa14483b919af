"""Restates the checks that a function cannot prove as needs over its input, for its callers to meet."""

from __future__ import annotations

from boundwise.interpreter.activation import Activation
from boundwise.interpreter.findings import Obligation
from boundwise.numeric.linear import Linear, Symbol, scale

_MOST_TERMS = 4
_LARGEST_FACTOR = 1 << 16


def _sufficient(obligation: Obligation, pinned: frozenset[Symbol]) -> Linear | None:
    """A form over the input that is not negative only if the obligation holds.

    It must leave the check reachable: a need that merely keeps callers away from a fault hides it.
    """
    numbers, form, _ = obligation
    for bound in numbers.upper_bounds(scale(form, -1), pinned):
        need = scale(bound, -1)
        if isinstance(need, Linear) and len(need.terms) <= _MOST_TERMS:
            factors = [abs(factor) for _, factor in need.terms]
            if max(factors) <= _LARGEST_FACTOR * min(factors) and numbers.copy().assume(need):
                return need
    return None


def settle_needs(run: Activation) -> None:
    for failure in run.findings.failures.values():
        obligations, failure.obligations = failure.obligations, []
        for obligation in obligations:
            need = _sufficient(obligation, run.context.pinned) if run.mode.contracts else None
            if need is None:
                failure.give_up()
                break
            failure.need(need.terms, obligation.strict, need.constant)
        if not run.mode.contracts:
            failure.give_up()
