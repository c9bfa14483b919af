"""Makes the analyzer's formulas fit to run: no repeated side effect, no overflow of their own."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from boundwise.ir.types import IntType
from boundwise_lsp.fixes.tokens import is_name, names, occurs, words
from boundwise_lsp.fixes.trace import Does, Event, Trace

REPEATABLE_CALLS = frozenset({"strlen", "strnlen", "wcslen"})
_WRITES = frozenset({"++", "--", "=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="})
_RELATIONS = frozenset({"<", "<=", "==", "!=", ">=", ">"})
_VARIABLE = r"(?<![\w.>])[A-Za-z_]\w*(?:(?:\.|->)\w+)*"
_POSTFIX = re.compile(rf"({_VARIABLE})\s*(?:\+\+|--)")
_PREFIX = re.compile(rf"(\+\+|--)\s*({_VARIABLE})(?![\w.\[(]|->)")
_HEADERS = {
    "stdint.h": re.compile(r"(U?INT(\d+|PTR|MAX)|SIZE|PTRDIFF)_M(IN|AX)|u?int(\d+|ptr|max)_t"),
    "limits.h": re.compile(r"([SU]?CHAR|U?SHRT|U?INT|U?L?LONG)_M(IN|AX)|CHAR_BIT"),
    "stddef.h": re.compile(r"NULL|size_t|ptrdiff_t"),
    "string.h": re.compile(r"strn?len"),
}


class Condition(NamedTuple):
    """A C expression without side effects, and what its value depends on.

    `stepped` lists the operands of the `++` and `--` that were taken out: it speaks of their old values.
    """

    text: str
    variables: frozenset[str]
    reads_memory: bool
    stepped: frozenset[str]


def runnable(guard: str, statement: Sequence[Event]) -> Condition | None:
    """The guard of an operation, given the events of its statement that lead up to it."""
    stepped = frozenset(match[1] for match in _POSTFIX.finditer(guard))
    text = _POSTFIX.sub(r"\1", guard)
    for match in reversed(list(_PREFIX.finditer(text))):
        if not any(event.wide and event.text == match[2] for event in statement):
            return None
        before, after = text[: match.start()], text[match.end() :]
        alone = re.search(r"(^|[(\[]|[ ](<|>|[<>=!]=) )$", before) and re.match(
            r"$|[)\]]| (<|>|[<>=!]=) ", after
        )
        value = f"{match[2]} {match[1][0]} 1"
        text = before + (value if alone else f"({value})") + after
        stepped |= {match[2]}
    spelled = words(text)
    if "\\" in spelled or _WRITES.intersection(spelled):
        return None
    through_macros = [one for one in statement if one.typed != one.text and occurs(words(one.typed), spelled)]
    repeated = [*through_macros, *(one for one in statement if occurs(words(one.text), spelled))]
    hidden_writes = [one for one in through_macros if one.does in (Does.ASSIGN, Does.STORE)]
    if hidden_writes or any(map(_is_unrepeatable, repeated)):
        return None
    variables = names(spelled) | {event.name for event in repeated if event.does is Does.READ}
    reads_memory = any(event.does in (Does.LOAD, Does.CALL) for event in repeated)
    reads_memory |= not REPEATABLE_CALLS.isdisjoint(variables)
    return Condition(text, frozenset(variables), reads_memory, stepped)


def _is_unrepeatable(event: Event) -> bool:
    if event.does is Does.CALL:
        return event.name not in REPEATABLE_CALLS
    return event.does is Does.VOLATILE


def disturbs(event: Event, condition: Condition) -> bool:
    """Whether the condition may differ before and after the event, or not be needed before it."""
    if event.does is Does.ASSIGN:
        return event.name in condition.variables
    if event.does is Does.CALL and event.name in REPEATABLE_CALLS:
        return False
    if event.does in (Does.STORE, Does.CALL):
        return condition.reads_memory
    return event.does is Does.JUMP


def exact_fact(fact: str, trace: Trace) -> str | None:
    """A fact over mathematical integers as C that computes the same, if it is about private integers."""
    spelled = words(fact)
    found = [trace.integer_type(word) for word in spelled if is_name(word)]
    types = [type_ for type_ in found if type_]
    numbers = [int(word) for word in spelled if word.isdecimal()]
    operators = [word for word in spelled if not is_name(word) and not word.isdecimal()]
    if not types or len(types) < len(found) or len(_RELATIONS.intersection(operators)) != 1:
        return None
    negative_numbers = len(re.findall(r"(?:^|[<>=] )-\d", fact))
    if len(operators) == 1 + negative_numbers and _compare_exactly(types, numbers, negative_numbers > 0):
        return fact
    linear = set(operators) <= _RELATIONS | {"+", "-", "*"} and not re.search(r"[^\d ] *\* *[^\d ]", fact)
    if not linear or any(type_.size > 4 for type_ in types) or len(types) * max([1, *numbers]) >= 1 << 30:
        return None
    return re.sub(r"\b[A-Za-z_]\w*", r"(long long)\g<0>", fact)


def _compare_exactly(types: list[IntType], numbers: list[int], has_negative: bool) -> bool:
    same_sign = len({type_.signed for type_ in types} | ({True} if has_negative else set())) == 1
    return same_sign and all(number < 1 << 63 for number in numbers)


def headers_for(expressions: Iterable[str]) -> list[tuple[str, str]]:
    """Each standard name that the expressions use, with its header."""
    used = sorted({name for expression in expressions for name in names(words(expression))})
    return [
        (name, header) for name in used for header, declares in _HEADERS.items() if declares.fullmatch(name)
    ]
