"""Works backward from the checks to the facts and rules that they need, and drops what cannot be proved.

Inference only proposes. A claim that fails is refused, and whatever rested on it is proved again without it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from boundwise.checker.certificate import Claims
from boundwise.checker.linear import Form
from boundwise.checker.obligations import Claim, Fact, Goal, Lemma, Obligation
from boundwise.proof.prover import Prover, used

Support = list[tuple[Form, Claim | None]]
"""The hypotheses that the proofs of a claim cite, each with its origin."""


class Pruner:
    def __init__(self, obligations: Iterable[Obligation], prover: Prover) -> None:
        self._prover = prover
        self._obligations: dict[Claim, list[Obligation]] = {}
        for obligation in obligations:
            self._obligations.setdefault(obligation.claim, []).append(obligation)
        self._supports: dict[Claim, Support] = {}
        self._users: dict[Claim, dict[Claim, None]] = {}
        self._refused: set[Claim | None] = set()

    def proves(self, goal: Goal) -> bool:
        """Settles the goal and all that it rests on. Facts may rest on one another: that is induction."""
        pending: list[Claim] = [goal]
        while pending:
            claim = pending.pop()
            if claim in self._supports or claim in self._refused:
                continue
            support = self._support(claim)
            if support is None:
                self._refused.add(claim)
                for user in self._users.pop(claim, ()):
                    self._supports.pop(user, None)
                    pending.append(user)
                continue
            self._supports[claim] = support
            for _, origin in support:
                if origin is not None:
                    self._users.setdefault(origin, {})[claim] = None
                    pending.append(origin)
        return goal not in self._refused

    def _support(self, claim: Claim) -> Support | None:
        support: Support = []
        for obligation in self._obligations.get(claim, ()):
            proof = self._prover.prove(obligation, self._refused)
            if proof is None:
                return None
            cited = used(proof, len(obligation.hypotheses))
            support += [(obligation.hypotheses[at], obligation.origins[at]) for at in cited]
        return support

    def grounds(self, goal: Goal) -> Support:
        """What a proved goal rests on directly, looking through the rules."""
        grounds = list(self._supports[goal])
        seen = set()
        for _, origin in grounds:
            if isinstance(origin, Lemma) and origin not in seen:
                seen.add(origin)
                grounds += self._supports[origin]
        return [(form, origin) for form, origin in grounds if not isinstance(origin, Lemma)]

    def pruned(self, proposed: Mapping[str, Claims], goals: Iterable[Goal]) -> dict[str, Claims]:
        """Keeps the proved `goals` and no more than they need."""
        pending: list[Claim] = list(goals)
        needed = set(pending)
        while pending:
            for _, origin in self._supports[pending.pop()]:
                if origin is not None and origin not in needed:
                    needed.add(origin)
                    pending.append(origin)
        return {name: _restricted(name, claims, needed) for name, claims in proposed.items()}


def _restricted(name: str, claims: Claims, needed: set[Claim]) -> Claims:
    invariants = {
        point: [fact for position, fact in enumerate(facts) if Fact(name, point, position) in needed]
        for point, facts in claims.invariants.items()
    }
    return Claims(
        {point: facts for point, facts in invariants.items() if facts},
        frozenset(number for number in claims.rules if Lemma(name, number) in needed),
        frozenset(key for key in claims.checks if Goal(name, key) in needed),
    )
