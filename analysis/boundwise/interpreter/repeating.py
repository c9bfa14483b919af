"""The fixpoint of a step that may be taken any number of times."""

from __future__ import annotations

from collections.abc import Callable

from boundwise.interpreter.activation import Activation
from boundwise.interpreter.findings import Findings
from boundwise.interpreter.summary import Unanalyzable
from boundwise.memory.joining import join
from boundwise.memory.state import State
from boundwise.memory.widening import Head

MOST_ROUNDS = 60
_FLOAT_STEPS = tuple(sorted({0.0, *(sign * 2.0**power for sign in (-1, 1) for power in (0, 7, 14, 30))}))


def new_head(run: Activation, state: State) -> Head:
    return Head(
        state, run.context, _FLOAT_STEPS if run.mode.float_steps else (0.0,), not run.tuning.relational
    )


def unsettled() -> Unanalyzable:
    return Unanalyzable("a loop did not settle within the analysis budget")


def living(states: list[State]) -> list[State]:
    """Doomed states go on only where no other does."""
    alive = [state for state in states if not state.doomed]
    return alive or states


def weight(state: State) -> int:
    """How many times dearer a step is than one on plain numbers."""
    numbers = state.numbers
    return 1 + (numbers.size() > 0) + numbers.relation_count() // 4


def join_cost(state: State) -> int:
    return (
        15 * weight(state)
        + sum([len(block.cells) + 8 * len(block.tracks) + 4 for block in state.blocks.values()]) // 8
    )


def join_all(run: Activation, states: list[State], live: frozenset[str] | None = None) -> State:
    result = states[0]
    for state in states[1:]:
        result = join(result, state, run.context, live)
        run.spend(join_cost(result))
    return result


def repeat(run: Activation, state: State, step: Callable[[State], list[State]]) -> State:
    head, outer, thrown = new_head(run, state), run.findings, len(run.thrown)
    for _ in range(MOST_ROUNDS):
        run.findings = Findings()
        del run.thrown[thrown:]
        ends = [end for end in step(head.state.copy()) if not end.doomed or head.state.doomed]
        if not ends or not head.absorb(join_all(run, ends), None, run.hints):
            outer.include(run.findings)
            run.findings = outer
            return head.state
    raise unsettled()
