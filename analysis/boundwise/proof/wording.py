"""Spells the facts that a proof rests on as C, over the user's names."""

from __future__ import annotations

import re
from collections.abc import Iterable

from boundwise.checker.linear import Form, combine, variable
from boundwise.checker.pointers import EVERYTHING, RESULT
from boundwise.ir import nodes as ir
from boundwise.ir.program import Code
from boundwise.ir.types import PointerType
from boundwise.ir.walk import all_statements
from boundwise.numeric.linear import from_factors
from boundwise.numeric.phrasing import spell_fact

_PART = re.compile(r"(\w+)\((.*)\)")
# A bound from here on only repeats what a type says.
_TYPE_LIMIT = (1 << 31) - 2
_GUARANTEES = {
    "block": "{} != NULL",
    "until": "\\live({})",
    "rights": "\\writable({})",
    "align": "\\aligned({})",
    "set": "\\initialized({})",
}
_MEASURES = {"offset": "\\offset", "start": "\\start", "end": "\\end", "filled": "\\filled", "old": "\\old"}


def _says_where_the_block_begins(fact: Form) -> bool:
    """True of nearly every pointer, and `\\length` implies it."""
    return not fact.constant and len(fact.terms) == 1 and min(fact.terms).startswith(("offset(", "start("))


class Wording:
    """The names of one function."""

    def __init__(self, code: Code) -> None:
        scopes = [stmt for stmt in all_statements(code.body) if isinstance(stmt, ir.Scope)]
        variables = [*code.parameters, *(own for scope in scopes for own in scope.variables)]
        self._labels = {own.name: own.label for own in variables if own.label} | {RESULT: "\\result"}
        self._strides = {
            own.name: own.type.target.size
            for own in variables
            if isinstance(own, ir.Temp) and isinstance(own.type, PointerType) and own.type.target.size
        }

    def spell(self, fact: Form, beside: Iterable[Form]) -> str | None:
        """None for a fact about things that the user did not name. The facts `beside` it hold too."""
        if not fact.terms or _says_where_the_block_begins(fact):
            return None
        names = [name for name in fact.terms if name != "frees()"]
        match = _PART.fullmatch(names[0]) if len(names) == 1 else None
        if match and match[2] in self._labels and fact.terms[names[0]] > 0:
            part, label = match[1], self._labels[match[2]]
            if part in _GUARANTEES:
                return _GUARANTEES[part].format(label)
            if part.startswith("field"):
                return "\\initialized({}, {}, {})".format(label, *part.removeprefix("field").split("_"))
            if part == "filled" and -fact.constant >= EVERYTHING.constant:
                return f"\\initialized(*{label})"
        if abs(fact.constant) >= _TYPE_LIMIT:
            return None
        fact = self._with_lengths(fact, beside)
        texts = [self._name(name) for name in fact.terms]
        if None in texts:
            return None
        form = from_factors(dict(enumerate(fact.terms.values())), fact.constant)
        return spell_fact(form, {index: text or "" for index, text in enumerate(texts)})

    def _with_lengths(self, fact: Form, beside: Iterable[Form]) -> Form:
        """Counts what lies between a pointer and its end in elements, where the fact is about just that."""
        for owner, stride in self._strides.items():
            end, offset = f"end({owner})", f"offset({owner})"
            factor = fact.terms.get(end, 0)
            at_start = any(other.terms == {offset: -1} and other.constant == 0 for other in beside)
            if factor > 0 and (fact.terms.get(offset) == -factor or (at_start and offset not in fact.terms)):
                rest = Form(
                    {name: own for name, own in fact.terms.items() if name not in (end, offset)},
                    fact.constant,
                )
                if all(own % (factor * stride) == 0 for own in (*rest.terms.values(), rest.constant)):
                    return combine([(rest, 1), (variable(f"length({owner})"), factor * stride)])
        return fact

    def _name(self, name: str) -> str | None:
        if name in self._labels:
            return self._labels[name]
        match = _PART.fullmatch(name)
        function = match and (_MEASURES | {"length": "\\length"}).get(match[1])
        inner = match and self._name(match[2])
        return f"{function}({inner})" if function and inner else None
