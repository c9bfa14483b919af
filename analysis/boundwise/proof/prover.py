"""Proves one obligation, from the hypotheses that bear on it."""

from __future__ import annotations

from collections.abc import Container, Sequence

from boundwise.checker.linear import Form, Refutation, Use
from boundwise.checker.obligations import Claim, Obligation
from boundwise.proof.simplex import refute

_Key = tuple[frozenset[tuple[str, int]], int]


def _key(form: Form) -> _Key:
    return frozenset(form.terms.items()), form.constant


class Prover:
    """Remembers what each goal was proved from, as the same goals come back after pruning."""

    def __init__(self) -> None:
        self._supports: dict[_Key, list[frozenset[_Key]]] = {}

    def prove(self, obligation: Obligation, refused: Container[Claim | None] = ()) -> Refutation | None:
        """Uses no hypothesis whose origin is `refused`."""
        hypotheses, goal = obligation.hypotheses, obligation.goal
        usable = [index for index, origin in enumerate(obligation.origins) if origin not in refused]
        # What the program itself says comes first: it costs the certificate nothing.
        usable.sort(key=lambda index: obligation.origins[index] is not None)
        for index in usable:
            known = hypotheses[index]
            if known.terms == goal.terms and known.constant <= goal.constant:
                return [[Use(0, 1), Use(index + 1, 1)]]
            if known.absurd:
                return [[Use(index + 1, 1)]]
        supports = self._supports.setdefault(_key(goal), [])
        indexes = {_key(hypotheses[index]): index for index in reversed(usable)}
        for support in supports:
            if support <= indexes.keys():
                return _refute_with(obligation, sorted(indexes[key] for key in support))
        for group in _groups(hypotheses, sorted(indexes.values(), key=usable.index), goal):
            proof = _refute_with(obligation, group)
            if proof is not None:
                supports.append(frozenset(_key(hypotheses[index]) for index in used(obligation, proof)))
                return proof
        return None


def used(obligation: Obligation, proof: Refutation) -> list[int]:
    """The indexes of the hypotheses that a proof cites."""
    count = len(obligation.hypotheses)
    return sorted({fact - 1 for step in proof for fact, _ in step if 0 < fact <= count})


def _groups(hypotheses: Sequence[Form], indexes: list[int], goal: Form) -> list[list[int]]:
    """Those connected with the goal, nearest first; then the others, which may show the path to be dead."""
    names, near, far = set(goal.terms), list[int](), indexes
    while found := [index for index in far if not names.isdisjoint(hypotheses[index].terms)]:
        near += found
        far = [index for index in far if names.isdisjoint(hypotheses[index].terms)]
        names.update(name for index in found for name in hypotheses[index].terms)
    return [group for group in (near, far) if group]


def _refute_with(obligation: Obligation, indexes: list[int]) -> Refutation | None:
    steps = refute([obligation.goal * -1 - 1, *(obligation.hypotheses[index] for index in indexes)])
    if steps is None:
        return None
    first_cut = len(obligation.hypotheses) + 1
    numbers = [0, *(index + 1 for index in indexes), *range(first_cut, first_cut + len(steps))]
    return [sorted(Use(numbers[fact], weight) for fact, weight in step) for step in steps]
