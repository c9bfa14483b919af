"""The checker's obligations in SMT-LIB (quantifier-free linear integer arithmetic), and z3 to decide them."""

from __future__ import annotations

from collections.abc import Callable

from boundwise.checker.linear import Form
from boundwise.checker.obligations import Obligation
from boundwise.checker.verify import Checker

_RESOURCE_LIMIT = 20_000_000


class SolverMissing(Exception):
    pass


def to_smt(checker: Checker) -> str:
    """A script in which every `check-sat` must be answered `unsat`."""
    lines = ["; boundwise obligations, version 1. Each check-sat must answer unsat.", "(set-logic QF_LIA)"]
    for count, obligation in enumerate(checker.obligations(), 1):
        title = " ".join(checker.describe(obligation.claim).split())
        lines += [f"; obligation {count}: {title}", "(push 1)", _query(obligation), "(check-sat)", "(pop 1)"]
    return "\n".join(lines) + "\n"


def z3_solver() -> Callable[[Obligation], bool]:
    """Decides the very text that `to_smt` writes. Its budget counts steps, so results are repeatable."""
    try:
        import z3
    except ImportError:
        raise SolverMissing("--solver z3 needs the z3 extra: pip install 'boundwise[z3]'") from None
    solver = z3.SolverFor("QF_LIA")
    solver.set("rlimit", _RESOURCE_LIMIT)

    def decide(obligation: Obligation) -> bool:
        solver.push()
        solver.add(z3.parse_smt2_string(_query(obligation)))
        answer = solver.check()
        solver.pop()
        return bool(answer == z3.unsat)

    return decide


def _query(obligation: Obligation) -> str:
    """Symbols are numbered, as a name from a certificate could otherwise smuggle in SMT-LIB of its own."""
    names = dict.fromkeys(name for form in (obligation.goal, *obligation.hypotheses) for name in form.terms)
    symbols = {name: f"x{index}" for index, name in enumerate(names)}
    lines = [f"(declare-const {symbol} Int) ; {ascii(name)[1:-1]}" for name, symbol in symbols.items()]
    lines += [f"(assert {_fact(form, symbols)})" for form in obligation.hypotheses]
    return "\n".join([*lines, f"(assert (not {_fact(obligation.goal, symbols)}))"])


def _fact(form: Form, symbols: dict[str, str]) -> str:
    terms = [f"(* {_number(factor)} {symbols[name]})" for name, factor in form.terms.items()]
    total = f"(+ {' '.join(terms)})" if len(terms) > 1 else terms[0] if terms else "0"
    return f"(>= {total} {_number(-form.constant)})"


def _number(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"
