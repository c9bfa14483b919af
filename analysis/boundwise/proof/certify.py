"""Produces a certificate: infers invariants, prunes them to what the checks need, and proves the rest."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from boundwise.checker.certificate import Certificate, Claims, digest_of
from boundwise.checker.graph import Graph
from boundwise.checker.obligations import Fact, Goal, obligations
from boundwise.checker.statements import translate
from boundwise.checker.survey import Survey
from boundwise.checker.verify import Checker, CheckName
from boundwise.ir.checks import Kind
from boundwise.ir.program import Program
from boundwise.proof.inference import infer
from boundwise.proof.prover import Prover
from boundwise.proof.pruning import Pruner, Support
from boundwise.proof.ranking import find_order
from boundwise.proof.wording import Wording
from boundwise.source.span import Span

Place = tuple[Span, Kind]
"""A check as the user sees it. Within a macro call, several checks may have one place."""


class Certification(NamedTuple):
    """`certified` gives the facts that each check's proof rests on, as C text.

    `inferred` and `kept` count the constraints of all invariants and contracts, before and after pruning.
    """

    certificate: Certificate
    certified: Mapping[CheckName, tuple[str, ...]]
    inferred: int
    kept: int


class _Attempt(NamedTuple):
    disciplines: frozenset[str]
    graphs: dict[str, Graph]
    proposed: dict[str, Claims]
    pruner: Pruner


def certify(
    program: Program, *, entries: Sequence[str] = (), wanted: Container[Place] | None = None
) -> Certification:
    """What this gives has passed the checker.

    `entries` names further functions that may be called with any arguments. A check that is not `wanted`
    is left out if it holds on its face.
    """
    certification = produce(program, entries=entries, wanted=wanted)
    Checker(program, certification.certificate).verify()
    return certification


def produce(
    program: Program, *, entries: Sequence[str] = (), wanted: Container[Place] | None = None
) -> Certification:
    survey, prover = Survey(program, entries), Prover()
    disciplines, graphs, proposed, pruner = _attempt(survey, prover)
    proved: list[CheckName] = []
    doubtful = {
        place_of(program, (name, *key))
        for name, graph in graphs.items()
        for key in graph.beyond
        if key[0] >= 0
    }
    for name, graph in graphs.items():
        for key, goals in graph.checks.items():
            place = place_of(program, (name, *key))
            if wanted is not None and place not in wanted and all(goal.obvious for goal in goals):
                continue
            if place not in doubtful and pruner.proves(Goal(name, key)):
                proved.append((name, *key))
            else:
                doubtful.add(place)
    proved = [check for check in proved if place_of(program, check) not in doubtful]
    goals_of = {(name, site, kind): Goal(name, (site, kind)) for name, site, kind in proved}
    upheld = [Goal(name, discipline) for name in graphs for discipline in disciplines]
    claims = pruner.pruned(proposed, [*upheld, *goals_of.values()])
    proofs = [prover.prove(obligation) or [] for obligation in obligations(graphs, survey.roots, claims)]
    order = find_order(survey, graphs)
    certificate = Certificate(digest_of(program), sorted(entries), disciplines, claims, proofs, order)
    words = {name: Wording(function.code) for name, function in program.functions.items() if function.code}
    certified = {
        check: _spelled(words[check[0]], proposed, check[0], pruner.grounds(goal))
        for check, goal in goals_of.items()
    }
    return Certification(
        certificate, certified, _constraints(proposed.values()), _constraints(claims.values())
    )


def functions_at(program: Program, spans: Container[Span]) -> list[str]:
    """The program's names for functions that a report knows by their places."""
    return [name for name, function in program.functions.items() if function.span in spans]


def place_of(program: Program, check: CheckName) -> Place:
    name, site, kind = check
    return program.functions[name].spans[site], kind


def _attempt(survey: Survey, prover: Prover) -> _Attempt:
    """Relies on every discipline at first, and starts again without those that the program breaks."""
    disciplines = frozenset(survey.disciplines)
    while True:
        graphs = translate(survey, disciplines)
        proposed = infer(survey, graphs)
        pruner = Pruner(obligations(graphs, survey.roots, proposed), prover)
        kept = [own for own in sorted(disciplines) if all(pruner.proves(Goal(name, own)) for name in graphs)]
        if len(kept) == len(disciplines):
            return _Attempt(disciplines, graphs, proposed, pruner)
        disciplines = frozenset(kept)


def _spelled(
    words: Wording, proposed: Mapping[str, Claims], function: str, grounds: Support
) -> tuple[str, ...]:
    """The invariant's facts and the conditions on the way, as they read at the point before the check."""
    texts = []
    for fact, origin in grounds:
        own = isinstance(origin, Fact) and origin.function == function
        beside = proposed[function].invariants[origin.point] if isinstance(origin, Fact) and own else []
        texts.append(words.spell(fact, beside))
    return tuple(dict.fromkeys(text for text in texts if text))


def _constraints(claims: Iterable[Claims]) -> int:
    return sum(len(facts) for own in claims for facts in own.invariants.values())
