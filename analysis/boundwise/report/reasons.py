"""Puts invariants, and the reasons for proofs, into words."""

from __future__ import annotations

from collections.abc import Mapping, Set

from boundwise.interpreter.bounds import INDEX, LENGTH, Access
from boundwise.interpreter.findings import Bounds, Sample, Seen
from boundwise.interpreter.wording import compared, count_of, operand, values_of
from boundwise.ir.checks import Kind
from boundwise.memory.values import Number
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear, of_symbol, subtract
from boundwise.numeric.phrasing import Description, describe
from boundwise.numeric.product import Numbers, Supply

PROVED = {
    Kind.OUT_OF_BOUNDS: "the access stays inside its object",
    Kind.NULL_DEREFERENCE: "the pointer is not null",
    Kind.DANGLING_POINTER: "the object is alive",
    Kind.INVALID_FREE: "the pointer is null, or the start of a live allocation",
    Kind.UNINITIALIZED: "the value is initialized",
    Kind.DIVISION_BY_ZERO: "the divisor is not zero",
    Kind.SIGNED_OVERFLOW: "the result fits its type",
    Kind.INVALID_SHIFT: "the shift is defined",
    Kind.FLOAT_CONVERSION: "the value fits the integer type",
    Kind.MISALIGNED: "the address is aligned",
    Kind.INVALID_POINTER_OPERATION: "both pointers point into one object",
    Kind.INVALID_CALL: "the function is called as it expects",
    Kind.READONLY_WRITE: "the object is writable",
    Kind.ASSERTION: "the assertion holds",
}

_ANYTHING = Range(-(1 << 63), (1 << 63) - 1)
_MOST_JOINED = 8
_MOST_BESIDE_INDEX = 4


def _hull(samples: list[Sample], names: list[str]) -> Numbers:
    """A state that includes each sample, where symbol `k` is the value of `names[k]`."""
    result: Numbers | None = None
    for count, (numbers, values) in enumerate(samples):
        source = numbers or Numbers(Supply(0), True)
        bindings: dict[int, Number] = {symbol: values[name] for symbol, name in enumerate(names)}
        if len(samples) > _MOST_JOINED and count:
            bindings = {symbol: source.range_of(value) for symbol, value in bindings.items()}
        image = source.image(bindings, frozenset())
        image.supply = Supply(len(names))
        result = image if result is None else result.join(image)
    assert result is not None
    return result


def _common_names(samples: list[Sample]) -> list[str]:
    return [name for name in samples[0].values if all(name in sample.values for sample in samples)]


def invariant(samples: list[Sample], types: Mapping[str, Range], changing: Set[str]) -> Description:
    """The facts about the variables that change, and about those that bound them."""
    names = [
        name
        for name in _common_names(samples)
        if name in changing
        or name not in types
        or any(isinstance(sample.values[name], Linear) for sample in samples)
    ]
    numbers = _hull(samples, names)
    moving = [symbol for symbol, name in enumerate(names) if name in changing or name not in types]
    shown = {
        symbol: name
        for symbol, name in enumerate(names)
        if symbol in moving or any(_are_related(numbers, symbol, each) for each in moving)
    }
    # The bounds of a variable that does not change are known from before, and say nothing new.
    given = {
        symbol: types.get(name, _ANYTHING) if symbol in moving else numbers.range_of(of_symbol(symbol))
        for symbol, name in shown.items()
    }
    return describe(numbers, shown, given)


def _are_related(numbers: Numbers, one: int, other: int) -> bool:
    """Whether more is known of the two together than of each alone."""
    for form in (
        subtract(of_symbol(one), of_symbol(other)),
        Linear(((min(one, other), 1), (max(one, other), 1)), 0),
    ):
        tight, apart = numbers.tight_range(form), numbers.range_of(form)
        ranges = [numbers.range_of(of_symbol(symbol)) for symbol in (one, other)]
        if tight != apart or tight.high - tight.low < sum(each.high - each.low for each in ranges):
            return True
    return False


def related_proof(samples: list[Sample], access: Access) -> str:
    names = _common_names(samples)
    index = next((name for name in names[2:] if name == access.index), INDEX)
    length = next(
        (name for name in names[2:] if all(each.values[name] == each.values[LENGTH] for each in samples)),
        LENGTH,
    )
    beside = [
        name
        for name in names[2:]
        if name not in (index, length) and all(isinstance(each.values[name], Linear) for each in samples)
    ]
    names = [index, length, *beside[: 2 * _MOST_BESIDE_INDEX]]
    numbers = _hull(samples, names)
    spelled = {INDEX: operand(access.index), LENGTH: f"\\length({access.base})"}
    shown = {
        symbol: spelled.get(name, name)
        for symbol, name in enumerate(names)
        if symbol < 2 or (index != INDEX and _bounds_index(numbers, symbol))
    }
    # Only the lower bound of the others is telling: it is what keeps the index from being negative.
    given = {symbol: Range(_ANYTHING.low, numbers.range_of(of_symbol(symbol)).high) for symbol in shown}
    chains = describe(numbers, shown, given, focus=0).chained
    whole = [chain for chain in chains if chain.startswith("0 <=") and chain.endswith(shown[1])]
    facts = ", ".join(whole[:1] or chains[:2])
    return f"{facts}, and {access.base} has {length} elements" if length != LENGTH and facts else facts


def _bounds_index(numbers: Numbers, symbol: int) -> bool:
    """Whether the symbol lies on one side of the index, and not merely by their ranges."""
    difference = subtract(of_symbol(0), of_symbol(symbol))
    values = numbers.tight_range(difference)
    return (
        (values.low >= 0 or values.high <= 0)
        and values.low != values.high
        and _are_related(numbers, 0, symbol)
    )


def in_bounds(bounds: Bounds, access: Access) -> str:
    """Why an indexed access is in bounds."""
    subject = access.base or "the array"
    if bounds.samples:
        proof = related_proof(bounds.samples, access)
        if proof:
            return proof
    index = compared(access.index)
    facts = (
        f"{bounds.low} <= {index} <= {bounds.high}"
        if bounds.low < bounds.high
        else f"{index} is {bounds.low}"
    )
    if bounds.high >= bounds.fewest:
        return f"{facts}, and each time {subject} has more elements than that"
    counts = count_of(Range(bounds.fewest, max(bounds.fewest, bounds.most)), "element")
    return f"{subject} has {counts}" if index == str(bounds.low) else f"{facts}, and {subject} has {counts}"


def observed(seen: Seen) -> str:
    if seen is None or isinstance(seen, bool):
        return "may be null" if seen is None else "is null" if seen else "is not null"
    return values_of(seen)
