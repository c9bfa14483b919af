"""The checker's obligations and their multipliers as one Coq file, which replays them by computation."""

from __future__ import annotations

from importlib import resources

from boundwise.checker.linear import Form, Refutation
from boundwise.checker.obligations import Obligation
from boundwise.checker.verify import Checker

_BATCH = 100
"""Coq's stack does not hold a list literal of any length."""

_CONCLUSION = """
Theorem certificate_is_valid : Forall valid obligations.
Proof. apply check_all_sound. vm_compute. reflexivity. Qed.

Print Assumptions certificate_is_valid.
"""


def to_coq(checker: Checker) -> str:
    lines = [resources.files(__package__).joinpath("Farkas.v").read_text(encoding="utf-8")]
    lines.append("(** * The obligations of one program, version 1 *)\n")
    writer = _Writer(lines)
    pairs = zip(checker.obligations(), checker.certificate.proofs, strict=True)
    names = [writer.obligation(count, *pair) for count, pair in enumerate(pairs, 1)]
    batches = [f"[{'; '.join(names[at : at + _BATCH])}]" for at in range(0, len(names), _BATCH)]
    lines.append(f"Definition obligations : list obligation := concat [{'; '.join(batches)}].")
    return "\n".join(lines) + "\n" + _CONCLUSION


class _Writer:
    """Obligations on one path share their hypotheses, so each list extends one written before."""

    def __init__(self, lines: list[str]) -> None:
        self._lines = lines
        self._variables: dict[str, int] = {}
        self._lists: dict[tuple[int, str], int] = {}

    def obligation(self, count: int, obligation: Obligation, proof: Refutation) -> str:
        known = 0
        for hypothesis in obligation.hypotheses:
            known = self._extended(known, self._form(hypothesis))
        steps = "; ".join(
            "[" + "; ".join(f"({at}%N, {weight})" for at, weight in step) + "]" for step in proof
        )
        parts = f"(rev {_list_name(known)}) {self._form(obligation.goal)} [{steps}]"
        self._lines.append(f"Definition o{count} := Obligation_of {parts}.")
        return f"o{count}"

    def _extended(self, known: int, form: str) -> int:
        if (known, form) not in self._lists:
            self._lists[known, form] = index = len(self._lists) + 1
            self._lines.append(f"Definition h{index} : list form := {form} :: {_list_name(known)}.")
        return self._lists[known, form]

    def _form(self, form: Form) -> str:
        numbers = [self._variables.setdefault(name, len(self._variables) + 1) for name in form.terms]
        terms = [
            f"({at}%positive, {factor})" for at, factor in zip(numbers, form.terms.values(), strict=True)
        ]
        return f"([{'; '.join(terms)}], {form.constant})"


def _list_name(index: int) -> str:
    return f"h{index}" if index else "[]"
