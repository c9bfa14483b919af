"""Restates the checks that a function cannot prove as needs over its input, for its callers to meet."""

from __future__ import annotations

from boundwise.interpreter.activation import Activation
from boundwise.interpreter.findings import Failure, Obligation
from boundwise.ir.nodes import Op
from boundwise.memory.state import State
from boundwise.memory.values import Plain
from boundwise.numeric.linear import Linear, Symbol, Terms, of_symbol, scale
from boundwise.numeric.machine import exact
from boundwise.numeric.product import Numbers

PRODUCT = "\\product"
_MOST_FACTORS = 3
_STEPS_PER_NEED = 20
_MOST_TERMS = 4
_MOST_COMPARED = 40
_LARGEST_FACTOR = 1 << 16


def products(state: State, arguments: list[Plain]) -> list[tuple[Linear, Linear, Linear]]:
    """The products of a few integer arguments. As part of the input they let a need say `rows * columns`."""
    factors = [each for each in arguments if isinstance(each, Linear)][:_MOST_FACTORS]
    pairs = [(left, right) for index, left in enumerate(factors) for right in factors[index:]]
    found = [(left, right, exact(state.numbers, Op.MUL, left, right)) for left, right in pairs]
    return [(left, right, product) for left, right, product in found if isinstance(product, Linear)]


def _leaves_choice(numbers: Numbers, need: Linear) -> bool:
    """Whether the path can meet the need, and not just with one or two of many values."""
    trial = numbers.copy()
    if not trial.assume(need):
        return False
    sizes = [[each.range_of(of_symbol(symbol)) for each in (numbers, trial)] for symbol, _ in need.terms]
    return all(
        after.high - after.low > 2 * after.stride or before.high - before.low <= 16 * before.stride
        for before, after in sizes
    )


def _sufficient(obligation: Obligation, pinned: frozenset[Symbol], string_ends: set[Symbol]) -> Linear | None:
    """A form over the input that is not negative only if the obligation holds.

    It must leave the check reachable: a need that merely keeps callers away from a fault hides it.
    """
    numbers, form, _ = obligation
    if isinstance(form, Linear) and all(symbol in pinned for symbol, _ in form.terms):
        return form
    bounds = [bound for bound in numbers.upper_bounds(scale(form, -1), pinned) if isinstance(bound, Linear)]
    # Where a count bounds the access too, the caller need not pass a string.
    for bound in sorted(bounds, key=lambda each: any(symbol in string_ends for symbol, _ in each.terms)):
        need = scale(bound, -1)
        if isinstance(need, Linear) and len(need.terms) <= _MOST_TERMS:
            factors = [abs(factor) for _, factor in need.terms]
            if max(factors) <= _LARGEST_FACTOR * min(*factors, _LARGEST_FACTOR // 4) and _leaves_choice(
                numbers, need
            ):
                return need
    return None


def _implied(
    obligation: Obligation, need: Linear, others: dict[tuple[Terms, bool], int]
) -> tuple[Terms, bool] | None:
    """Another need that is enough on this path, as `n <= length` is for `1 <= length` in a loop."""
    symbols = {symbol for symbol, _ in need.terms}
    for key, constant in others.items():
        terms, strict = key
        if (
            terms != need.terms
            and strict == obligation.strict
            and len(terms) >= len(need.terms)
            and any(symbol in symbols for symbol, _ in terms)
        ):
            trial = obligation.numbers.copy()
            if trial.assume(Linear(terms, constant)) and trial.proves(obligation.form):
                return key
    return None


def settle_needs(run: Activation) -> None:
    found: list[tuple[Failure, Obligation, Linear]] = []
    ends = [text.nul for block in run.given.blocks.values() for text in block.texts.values()]
    string_ends = {symbol for end in ends if isinstance(end, Linear) for symbol, _ in end.terms}
    for failure in run.findings.failures.values():
        obligations, failure.obligations = failure.obligations, []
        run.spend(sum(_STEPS_PER_NEED + each.numbers.relation_count() for each in obligations))
        needs = (
            [_sufficient(each, run.context.pinned, string_ends) for each in obligations]
            if run.mode.contracts
            else [None]
        )
        if None in needs:
            failure.give_up()
        else:
            found += [
                (failure, each, need)
                for each, need in zip(obligations, needs, strict=True)
                if need is not None
            ]
    general: dict[tuple[Terms, bool], int] = {}
    for failure, obligation, need in sorted(found, key=lambda each: -len(each[2].terms)):
        key = _implied(obligation, need, general) if len(general) <= _MOST_COMPARED else None
        if key is None:
            failure.need(need.terms, obligation.strict, need.constant)
            general[need.terms, obligation.strict] = min(
                need.constant, general.get((need.terms, obligation.strict), need.constant)
            )
        else:
            failure.need(*key, general[key])
