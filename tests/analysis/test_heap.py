"""The count of the heap bytes that no single block accounts for."""

from boundwise.interpreter.allocation import UNBOUNDED
from boundwise.memory.heap import add_to_pool, live_bytes
from boundwise.memory.joining import SIZES, Context
from boundwise.memory.state import State
from boundwise.memory.widening import Head
from boundwise.numeric.interval import Range
from boundwise.numeric.product import Numbers, Supply


def empty_state():
    return State(Numbers(Supply(0), False), {})


def test_the_pool_counts_the_most_that_a_size_may_be():
    state = empty_state()
    add_to_pool(state, 16)
    add_to_pool(state, Range(1, 100))
    add_to_pool(state, state.numbers.fresh(Range(0, 4)))
    assert state.numbers.range_of(live_bytes(state)) == Range(116, 120)


def test_a_full_pool_stays_full_and_counts_as_unbounded():
    state = empty_state()
    for size in (SIZES, SIZES, 1, state.numbers.fresh(Range(0, 4))):
        add_to_pool(state, size)
        assert live_bytes(state) == SIZES.high >= UNBOUNDED


def test_a_loop_that_adds_an_unbounded_pool_settles():
    start = empty_state()
    add_to_pool(start, SIZES)
    head = Head(start, Context({}, frozenset()), (), True)
    changes = []
    for _ in range(6):
        state = head.state.copy()
        add_to_pool(state, SIZES)
        changes.append(head.absorb(state, None, {}))
    assert not changes[-1]
    assert head.state.numbers.range_of(live_bytes(head.state)).high >= UNBOUNDED
