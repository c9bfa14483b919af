"""Restates the checks that a function cannot prove as needs over its input, for its callers to meet."""

from __future__ import annotations

from collections.abc import Hashable, Set

from boundwise.interpreter.activation import Activation
from boundwise.interpreter.findings import Failure, Findings, Obligation
from boundwise.ir.nodes import Op
from boundwise.memory.block import Storage
from boundwise.memory.state import State
from boundwise.memory.values import Plain, collect_symbols, pointer_in
from boundwise.numeric.linear import Form, Linear, Symbol, Terms, add, of_symbol, scale, substitute, subtract
from boundwise.numeric.machine import exact
from boundwise.numeric.product import Numbers

PRODUCT = "\\product"
_MOST_FACTORS = 3
_STEPS_PER_NEED = 20
_MOST_TERMS = 4
_SHORT = 4096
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


class Roles:
    """What the symbols of an input stand for.

    `extents` say whether the caller's memory is there and how long it is. `stored` ones are numbers in it.
    `strings` gives, for the length of each block that may hold one, where its string ends.
    `counts` gives, for a length, the number that follows the pointer among the arguments or fields.
    """

    def __init__(self, given: State) -> None:
        self.extents: dict[Symbol, None] = {}
        self.nulls: dict[Symbol, None] = {}
        self.string_ends: dict[Symbol, None] = {}
        self.strings: dict[Terms, Linear] = {}
        self.stored: dict[Symbol, None] = {}
        values = list(given.temps.values())
        for block in given.blocks.values():
            if block.shape.storage == Storage.CALLER:
                collect_symbols(block.size, self.extents)
            for text in block.texts.values():
                collect_symbols(text.nul, self.string_ends)
                if isinstance(block.size, Linear) and isinstance(text.nul, Linear):
                    self.strings[block.size.terms] = text.nul
            for _, (_, value) in sorted(block.cells.items()) if block.symbols() else ():
                values.append(value)
                if isinstance(value, Linear):
                    collect_symbols(value, self.stored)
        self.counts: dict[Symbol, Linear] = {}
        for pointer, following in zip(map(pointer_in, values), [*values[1:], 0], strict=False):
            if pointer is not None:
                collect_symbols(pointer.null, self.nulls)
                lent = (
                    given.blocks.get(pointer.targets[0]) if pointer.targets and pointer.offset == 0 else None
                )
                if lent is not None and isinstance(lent.size, Linear) and isinstance(following, Linear):
                    self.counts.setdefault(lent.size.terms[0][0], following)
        self.extents.update(self.nulls)

    def is_string(self, need: Linear) -> bool:
        """Whether it compares a block's length with the end of its own string."""
        ends = [self.strings.get((term,)) for term in need.terms]
        return any(end is not None and end.terms[0][0] in dict(need.terms) for end in ends)

    def is_scan(self, need: Linear) -> bool:
        return any(symbol in self.string_ends for symbol, _ in need.terms)


def bounds_a_number(run: Activation, findings: Findings) -> bool:
    """Whether some check is left to the caller for more than that its memory is there and long enough."""
    forms = [each.form for failure in findings.failures.values() for each in failure.obligations]
    extents = Roles(run.given).extents.keys() if forms else set()
    return any(isinstance(form, Linear) and extents.isdisjoint(dict(form.terms)) for form in forms)


def _weakest(failing: Numbers, need: Linear) -> Linear:
    """The need that rules out the `failing` states, and as little else as its direction allows."""
    return Linear(need.terms, max(need.constant, -1 - failing.tight_range(Linear(need.terms, 0)).high))


def _by_guard(run: Activation, numbers: Numbers, need: Linear, roles: Roles) -> Linear:
    """Where the code keeps a stored index below a count, it is the count that the memory must hold."""
    cursors = [(symbol, factor) for symbol, factor in need.terms if symbol not in roles.extents]
    if len(need.terms) != 2 or len(cursors) != 1 or need.constant >= 0:
        return need
    ((symbol, factor),) = cursors
    for count in numbers.neighbours(of_symbol(symbol)) if symbol in roles.stored and factor < 0 else ():
        assert isinstance(count, Linear)
        room = add(subtract(count, of_symbol(symbol)), need.constant // -factor)
        if (
            count.terms[0][0] in run.context.pinned
            and count.terms[0][0] not in roles.extents
            and numbers.proves(room)
            and not run.given.numbers.proves(room)
        ):
            whole = substitute(Linear(need.terms, 0), {symbol: count})
            return whole if isinstance(whole, Linear) else need
    return need


def _by_string(run: Activation, numbers: Numbers, need: Linear, roles: Roles) -> Linear:
    """Where the code has seen that no earlier character is zero, a shorter string would do as well."""
    end = roles.strings.get(need.terms)
    if end is None or need.constant >= -1:
        return need
    room, whole = add(end, need.constant + 1), add(subtract(Linear(need.terms, 0), end), -1)
    is_scanned = numbers.proves(room) and not run.given.numbers.proves(room)
    return whole if is_scanned and isinstance(whole, Linear) else need


def _is_count(need: Linear) -> bool:
    """Whether it says that some number is at most some other."""
    return len(need.terms) == 2 and need.terms[0][1] == -need.terms[1][1] and need.constant == 0


def _by_count(numbers: Numbers, form: Form, roles: Roles, pinned: Set[Symbol]) -> Linear | None:
    """What callers expect to promise: that the memory is as long as the number that comes with it says."""
    for length, unit in form.terms if isinstance(form, Linear) else ():
        count = roles.counts.get(length)
        if count is not None and unit > 0:
            need = scale(subtract(of_symbol(length), count), unit)
            # At an entry, the memory or the number may be the module's own, of which no caller can speak.
            if (
                isinstance(need, Linear)
                and all(symbol in pinned for symbol, _ in need.terms)
                and numbers.proves(subtract(form, need))
            ):
                return need if _leaves_choice(numbers, need) else None
    return None


def _preference(need: Linear, roles: Roles) -> int:
    """Where a plain count bounds the access too, the caller need not pass a string, or room for one."""
    if roles.is_scan(need):
        return 1 if roles.is_string(need) else 3
    return 0 if _is_count(need) else 2 if len(need.terms) == 2 else 4


def _ranked(numbers: Numbers, needs: list[Linear], roles: Roles) -> list[Linear]:
    """The tightest come first, unless a count, a string or a short fixed length would do."""
    if len(needs) < 2 or roles.extents.keys().isdisjoint(dict(needs[0].terms)):
        return needs
    if any(map(roles.is_scan, needs)):
        return sorted(needs, key=lambda need: _preference(need, roles))
    counts = [need for need in needs if _is_count(need)] if len(needs[0].terms) == 2 else []
    fixed = [
        need
        for need in needs
        if len(need.terms) == 1
        and -need.constant <= _SHORT * need.terms[0][1]
        and not numbers.proves(subtract(needs[0], need))
    ]
    return counts + fixed + needs


def _sufficient(run: Activation, obligation: Obligation, roles: Roles) -> Linear | None:
    """A form over the input that is not negative only if the obligation holds.

    It must leave the check reachable: a need that merely keeps callers away from a fault hides it.
    """
    numbers, form, pinned = obligation.numbers, obligation.form, run.context.pinned
    if isinstance(form, Linear) and all(symbol in pinned for symbol, _ in form.terms):
        if any(symbol in roles.extents for symbol, _ in form.terms):
            return _by_string(run, numbers, _by_guard(run, numbers, form, roles), roles)
        # A test such as `index != -1` has seen to the first value that would fail.
        return Linear(form.terms, form.constant + 1) if numbers.proves_nonzero(add(form, 1)) else form
    counted = _by_count(numbers, form, roles, pinned)
    if counted is not None:
        return counted
    needs = [scale(bound, -1) for bound in numbers.upper_bounds(scale(form, -1), pinned)]
    for need in _ranked(numbers, [need for need in needs if isinstance(need, Linear)], roles):
        if len(need.terms) <= _MOST_TERMS:
            factors = [abs(factor) for _, factor in need.terms]
            if max(factors) <= _LARGEST_FACTOR * min(*factors, _LARGEST_FACTOR // 4) and _leaves_choice(
                numbers, need
            ):
                failing = numbers.copy()
                return _weakest(failing, need) if failing.assume(subtract(-1, form)) else need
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


def _generality(need: Linear, roles: Roles) -> tuple[bool, bool, int]:
    """The needs that are likely to make others needless come first."""
    return not roles.is_string(need), not _is_count(need), -len(need.terms)


def _direction(obligation: Obligation) -> Hashable:
    form = obligation.form
    return obligation.numbers, form.terms if isinstance(form, Linear) else ()


def _constant(obligation: Obligation) -> int:
    form = obligation.form
    return form.constant if isinstance(form, Linear) else form


def settle_needs(run: Activation) -> None:
    _find_needs(run)
    roles = None
    for failure in run.findings.failures.values():
        # Of the obligations that do give a need, an entry may still refuse the strict ones.
        unmet = {each.calls: each for each in failure.at_calls if each.strict}
        for each in failure.at_calls if failure.open and run.mode.contracts else ():
            if each.calls != failure.calls and each.calls not in unmet:
                roles = roles or Roles(run.given)
                if not isinstance(each.form, Linear) or _sufficient(run, each, roles) is None:
                    unmet[each.calls] = each
        failure.at_calls = list(unmet.values())


def _find_needs(run: Activation) -> None:
    found: list[tuple[Failure, Obligation, Linear]] = []
    failures = [failure for failure in run.findings.failures.values() if failure.obligations]
    if not failures:
        return
    roles = Roles(run.given)
    # Obligations from one state that differ only in their constants get the need of the hardest.
    hardest: dict[Hashable, Obligation] = {}
    for each in [each for failure in failures for each in failure.obligations]:
        if _constant(each) < _constant(hardest.setdefault(_direction(each), each)):
            hardest[_direction(each)] = each
    run.spend(sum(_STEPS_PER_NEED + each.numbers.relation_count() for each in hardest.values()))
    known = {key: _sufficient(run, each, roles) for key, each in hardest.items() if run.mode.contracts}
    for failure in failures:
        obligations, failure.obligations = failure.obligations, []
        needs = [known.get(_direction(each)) for each in obligations]
        met = [
            (failure, each, need) for each, need in zip(obligations, needs, strict=True) if need is not None
        ]
        if len(met) == len(needs):
            # If an entry refuses a need, it is a strict one, so that is the call to point at.
            strict = next((each for each in obligations if each.strict), None)
            if strict is not None and strict.calls:
                failure.explain, failure.calls = strict.explain, strict.calls
            found += met
            continue
        for _, _, need in met:
            run.wish(need)
        failure.blame(obligations[needs.index(None)])
    general: dict[tuple[Terms, bool], int] = {}
    for failure, obligation, need in sorted(found, key=lambda each: _generality(each[2], roles)):
        key = _implied(obligation, need, general) if len(general) <= _MOST_COMPARED else None
        if key is None:
            failure.need(need.terms, obligation.strict, need.constant)
            general[need.terms, obligation.strict] = min(
                need.constant, general.get((need.terms, obligation.strict), need.constant)
            )
        else:
            failure.need(*key, general[key])
            if len(need.terms) == 1 and need.terms[0][0] not in roles.extents:
                run.wish(need)
