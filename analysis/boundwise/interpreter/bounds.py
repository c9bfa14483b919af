"""Why an access is in bounds, or why it may not be."""

from __future__ import annotations

from collections.abc import Mapping

from boundwise.interpreter.activation import Activation, Explain
from boundwise.interpreter.findings import Bounds, Explanation, Sample, add_sample
from boundwise.interpreter.wording import compared, count_of, quoted, values_of
from boundwise.memory.state import State
from boundwise.memory.values import NO_WINDOW, Number, Pointer, Value
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Form, Linear, add, floor_divided, subtract
from boundwise.numeric.product import Numbers

INDEX = "\\index"
LENGTH = "\\length"


class Access:
    """What the source says about an access: the texts of its `base` pointer and `index`, if any.

    `root` is the text, and `temp` the variable, that the address starts from.
    `names` maps the function's integer temps to the user's names for them.
    """

    def __init__(self, site: int, base: str, align: int = 1, writes: bool = False) -> None:
        self.site = site
        self.base = base
        self.align = align
        self.writes = writes
        self.index = ""
        self.root = ""
        self.temp = ""
        self.library = ""
        self.size_text = ""
        self.null_tested = False
        self.is_array = False
        self.names: Mapping[str, str] = {}

    def copy(self) -> Access:
        other = Access(self.site, self.base, self.align, self.writes)
        other.index, other.root, other.temp, other.names = self.index, self.root, self.temp, self.names
        other.library, other.size_text = self.library, self.size_text
        other.null_tested, other.is_array = self.null_tested, self.is_array
        return other


def _elements(numbers: Numbers, room: Number, stride: int) -> Number:
    """How many whole elements fit."""
    count = None if isinstance(room, Range) else floor_divided(room, stride)
    if count is not None:
        return count
    sizes = numbers.range_of(room)
    return Range(sizes.low // stride, sizes.high // stride)


def _less(numbers: Numbers, left: Number, right: Number) -> Number:
    if isinstance(left, Range) or isinstance(right, Range):
        return numbers.range_of(left).add(numbers.range_of(right).negate())
    return subtract(left, right)


def _room(numbers: Numbers, base: Pointer, limit: Number, is_window: bool) -> Number:
    room = _less(numbers, limit, base.offset)
    return room if is_window else _less(numbers, room, base.origin)


def _name_for(count: Number, temps: Mapping[str, Value], names: Mapping[str, str]) -> str:
    if isinstance(count, int):
        return str(count)
    return next((label for name, label in names.items() if temps.get(name) == count), "")


def explain_bounds(
    run: Activation, state: State, access: Access, start: Form, size: Form, limit: Number, is_window: bool
) -> Explain:
    """`start..start + size` may not lie in `0..limit`."""
    step = run.index if access.index else None
    temps = state.temps.copy()

    def explain(numbers: Numbers) -> Explanation:
        overshoot = numbers.tight_range(_less(numbers, add(start, size), limit))
        starts = numbers.tight_range(start)
        before, past = starts.low < 0, overshoot.high > 0
        certain = starts.high < 0 or overshoot.low > 0
        where = "outside" if before and past else "before the start of" if before else "past the end of"
        subject = quoted(access.base, "the object")
        if step is None or not isinstance(step[2], int) or step[2] <= 0:
            room = numbers.tight_range(_less(numbers, limit, start))
            return _explain_bytes(
                numbers, access, size, room, (where, certain), temps, _less(numbers, limit, start)
            )
        base, index, stride = step[0], step[1], step[2]
        count = _elements(numbers, _room(numbers, base, limit, is_window), stride)
        indexes, counts = numbers.tight_range(index), numbers.tight_range(count)
        has = "has" if access.is_array else "points to"
        notes = [f"{subject} {has} {count_of(Range(max(counts.low, 0), max(counts.high, 0)), 'element')}"]
        if not isinstance(index, int) or access.index != str(index):
            notes.insert(0, f"'{access.index}' {values_of(indexes)}")
        bound, text = _name_for(count, temps, access.names), compared(access.index)
        guard = ([f"{text} >= 0"] if before else []) + ([f"{text} < {bound}"] if past else [])
        usable = not certain and (bound or not past) and (indexes.low < 0 or not before)
        message = f"index {'is' if certain else 'may be'} {where} {subject}"
        return Explanation(message, ("; ".join(notes),), tuple(guard) if usable else ())

    return explain


def _explain_bytes(
    numbers: Numbers,
    access: Access,
    size: Form,
    room: Range,
    fault: tuple[str, bool],
    temps: Mapping[str, Value],
    exact_room: Number,
) -> Explanation:
    where, certain = fault
    verb = "write" if access.writes else "read"
    actor = f"{access.library}()" if access.library else "this"
    subject = f"the object that '{access.base}' points to" if access.base else "the object"
    if access.is_array:
        subject = f"'{access.base}'"
    message = f"{actor} {f'{verb}s' if certain else f'may {verb}'} {where} {subject}"
    left = Range(max(room.low, 0), max(room.high, 0))
    sizes = count_of(numbers.tight_range(size), "byte")
    note = f"it {verb}s {sizes}; there is room for {count_of(left, 'byte')}"
    bound = _name_for(exact_room, temps, access.names)
    usable = access.size_text and bound and where == "past the end of" and not certain
    guard = (f"{compared(access.size_text)} <= {bound}",) if usable else ()
    return Explanation(message, () if where == "before the start of" else (note,), guard)


def note_index(run: Activation, site: int, low: int, high: int, fewest: int, most: int) -> Bounds:
    bounds = run.findings.bounds.get(site)
    if bounds is None:
        bounds = run.findings.bounds[site] = Bounds(low, high, fewest, most)
    else:
        bounds.extend(low, high, fewest, most)
    return bounds


def record_bounds(
    run: Activation, state: State, access: Access, pointer: Pointer, sizes: list[Number]
) -> None:
    """Keeps what a hover needs to say why an indexed access is in bounds."""
    numbers = state.numbers
    assert run.index is not None
    base, index, stride = run.index
    if not isinstance(stride, int) or stride <= 0:
        return
    is_window = pointer.window != NO_WINDOW
    limit = pointer.window if is_window else sizes[0]
    for size in sizes[1:] if not is_window else ():
        limit = numbers.range_of(limit).join(numbers.range_of(size))
    count = _elements(numbers, _room(numbers, base, limit, is_window), stride)
    indexes, counts = numbers.range_of(index), numbers.range_of(count)
    low = max(indexes.low, 0) if base.offset == 0 else indexes.low
    bounds = note_index(run, access.site, low, min(indexes.high, counts.high - 1), counts.low, counts.high)
    if not isinstance(count, Linear):
        bounds.samples = None
    elif bounds.samples is not None:
        values: dict[str, Number] = {INDEX: index, LENGTH: count}
        for name, label in access.names.items():
            value = state.temps.get(name)
            if isinstance(value, Linear | int):
                values[label] = value
        add_sample(bounds.samples, Sample(numbers.copy(), values))
