"""Checks a certificate against a program, believing nothing that it says about that program."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from boundwise.checker.allocation import check_order
from boundwise.checker.certificate import Certificate, Claims, Rejected, digest_of
from boundwise.checker.linear import entails
from boundwise.checker.obligations import Claim, Fact, Lemma, Obligation, obligations
from boundwise.checker.statements import translate
from boundwise.checker.survey import Survey
from boundwise.ir.checks import Kind
from boundwise.ir.program import Program

CheckName = tuple[str, int, Kind]
_NO_CLAIMS = Claims({}, frozenset(), frozenset())


class Verification(NamedTuple):
    """No `established` check fails in an execution that had no earlier run-time error."""

    established: list[CheckName]
    remaining: list[CheckName]
    obligations: int
    allocation_bounded: bool
    survey: Survey


class Checker:
    def __init__(self, program: Program, certificate: Certificate) -> None:
        if certificate.digest != digest_of(program):
            raise Rejected(
                "the certificate was made for other sources, flags or headers, for another target, "
                "or by a release of boundwise that reads them differently"
            )
        self.certificate = certificate
        self.survey = Survey(program, certificate.entries)
        for discipline in sorted(certificate.disciplines - self.survey.disciplines):
            raise Rejected(f"this program cannot rely on '{discipline}'")
        self.graphs = translate(self.survey, certificate.disciplines)
        for name, claims in certificate.functions.items():
            graph = self.graphs.get(name)
            if graph is None or not claims.invariants.keys() <= graph.points:
                raise Rejected(f"what the certificate says of '{name}' does not fit the program")
            if not claims.checks <= graph.checks.keys() - graph.beyond:
                raise Rejected(f"the certificate claims a check in '{name}' that its logic does not cover")
        self.claims = {name: certificate.functions.get(name, _NO_CLAIMS) for name in self.graphs}

    def obligations(self) -> Iterator[Obligation]:
        return obligations(self.graphs, self.survey.roots, self.claims)

    def verify(self, solver: Callable[[Obligation], bool] | None = None) -> Verification:
        """A `solver` decides the obligations in place of the certificate's multipliers."""
        proofs, count = iter(self.certificate.proofs), 0
        for obligation in self.obligations():
            count += 1
            if not (
                solver(obligation)
                if solver
                else entails(obligation.hypotheses, obligation.goal, next(proofs, []))
            ):
                raise Rejected(f"obligation {count} is not proved: {self.describe(obligation.claim)}")
        if solver is None and count != len(self.certificate.proofs):
            raise Rejected(
                f"the certificate has {len(self.certificate.proofs)} proofs for {count} obligations"
            )
        if self.certificate.allocation is not None:
            check_order(self.survey, self.graphs, self.certificate.allocation)
        established, remaining = [], []
        for name, graph in self.graphs.items():
            for key, goals in graph.checks.items():
                if key in self.claims[name].checks:
                    established.append((name, *key))
                elif not all(goal.obvious for goal in goals):
                    remaining.append((name, *key))
        return Verification(
            established, remaining, count, self.certificate.allocation is not None, self.survey
        )

    def describe(self, claim: Claim) -> str:
        function = self.survey.program.functions[claim.function]
        if isinstance(claim, Fact):
            return f"fact {claim.position} at point {claim.point} of '{function.label}'"
        if isinstance(claim, Lemma):
            return f"rule {claim.number} of '{function.label}'"
        if isinstance(claim.key, str):
            return f"'{claim.key}' in '{function.label}'"
        span = function.spans[claim.key[0]]
        return f"the {claim.key[1].value} check at {span.file}:{span.line}:{span.column}"
