"""Proves one obligation, from the hypotheses that bear on it."""

from __future__ import annotations

from collections.abc import Container, Sequence

from boundwise.checker.linear import Form, Refutation, Use
from boundwise.checker.obligations import Claim, Fact, Obligation
from boundwise.proof.simplex import refute

# On a long path, all but the invariants and this many of the latest hypotheses are ignored.
_RECENT = 600
_LARGEST_GROUP = 150

_Key = tuple[frozenset[tuple[str, int]], int]


def _key(form: Form) -> _Key:
    return frozenset(form.terms.items()), form.constant


class Prover:
    """Remembers each proof with the hypotheses that it cites, as the same goals come back after pruning."""

    def __init__(self) -> None:
        self._proofs: dict[_Key, list[tuple[list[_Key], Refutation]]] = {}

    def prove(self, obligation: Obligation, refused: Container[Claim | None] = ()) -> Refutation | None:
        """Uses no hypothesis whose origin is `refused`."""
        hypotheses, goal = obligation.hypotheses, obligation.goal
        origins, recent = obligation.origins, len(hypotheses) - _RECENT
        seen = [index for index, origin in enumerate(origins) if index >= recent or type(origin) is Fact]
        usable = [index for index in seen if origins[index] not in refused]
        # What the program itself says comes first: it costs the certificate nothing.
        usable.sort(key=lambda index: origins[index] is not None)
        for index in usable:
            known = hypotheses[index]
            if known.terms == goal.terms and known.constant <= goal.constant:
                return [[Use(0, 1), Use(index + 1, 1)]]
            if known.absurd:
                return [[Use(index + 1, 1)]]
        remembered = self._proofs.setdefault(_key(goal), [])
        indexes = {_key(hypotheses[index]): index for index in reversed(usable)}
        for keys, steps in remembered:
            if all(key in indexes for key in keys):
                return _renumbered(
                    steps, dict(enumerate(map(indexes.__getitem__, keys))), len(hypotheses), len(keys)
                )
        distinct = set(indexes.values())
        for group in _groups(hypotheses, [index for index in usable if index in distinct], goal):
            found = refute([goal * -1 - 1, *(hypotheses[index] for index in group)])
            if found is not None:
                cited = used(found, len(group))
                steps = _renumbered(found, {at: new for new, at in enumerate(cited)}, len(cited), len(group))
                remembered.append(([_key(hypotheses[group[at]]) for at in cited], steps))
                return _renumbered(found, dict(enumerate(group)), len(hypotheses), len(group))
        return None


def used(proof: Refutation, hypotheses: int) -> list[int]:
    """The indexes of the hypotheses that a proof cites, among so many."""
    return sorted({fact - 1 for step in proof for fact, _ in step if 0 < fact <= hypotheses})


def _renumbered(proof: Refutation, moves: dict[int, int], hypotheses: int, formerly: int) -> Refutation:
    """The proof for another list of hypotheses. The results of its steps are numbered after them."""

    def moved(fact: int) -> int:
        return fact and (moves[fact - 1] + 1 if fact <= formerly else fact - formerly + hypotheses)

    return [sorted(Use(moved(fact), weight) for fact, weight in step) for step in proof]


def _groups(hypotheses: Sequence[Form], indexes: list[int], goal: Form) -> list[list[int]]:
    """Those connected with the goal, nearest first; then the others, which may show the path to be dead."""
    names, near, far = set(goal.terms), list[int](), indexes
    while len(near) < _LARGEST_GROUP:
        found = [index for index in far if not names.isdisjoint(hypotheses[index].terms)]
        if not found:
            return [group for group in (near, far) if 0 < len(group) <= _LARGEST_GROUP]
        near += found
        far = [index for index in far if names.isdisjoint(hypotheses[index].terms)]
        names.update(name for index in found for name in hypotheses[index].terms)
    return [near[:_LARGEST_GROUP]]
