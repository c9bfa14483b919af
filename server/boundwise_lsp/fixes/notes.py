"""Edits that write results into the source: invariants, contracts and suppressions."""

from __future__ import annotations

import re
from itertools import takewhile

from boundwise.report.results import Check, FunctionSummary, LoopInvariant
from boundwise_lsp.fixes.assertions import Assertion
from boundwise_lsp.fixes.conditions import exact_fact
from boundwise_lsp.fixes.places import BlockStart, before_statement
from boundwise_lsp.fixes.source import Insertion, Source
from boundwise_lsp.fixes.tokens import names, occurs, words
from boundwise_lsp.fixes.trace import Does, Trace

REASON_PLACEHOLDER = "TODO: say why this is safe"
_LOOP_KEYWORDS = ("for", "while", "do")


def invariant_assertion(source: Source, trace: Trace, loop: LoopInvariant) -> Assertion | None:
    """At the top of the loop's body, with the facts that C can state and the condition leaves alone."""
    header = source.bounds(loop.span)
    if not header or source.word(header[0]) not in _LOOP_KEYWORDS:
        return None
    body = header[1] + 1
    place = BlockStart(body) if source.word(body) == "{" else before_statement(source, body)
    changed = _assigned_by_condition(trace, loop)
    present = source.words(body, source.statement_end(body) or body)
    facts = [exact_fact(fact, trace) for fact in loop.invariant if changed.isdisjoint(names(words(fact)))]
    new = tuple(fact for fact in facts if fact and not _is_asserted(fact, present))
    return Assertion(place, new) if place and new else None


def _is_asserted(fact: str, statement: tuple[str, ...]) -> bool:
    spelled = words(fact)
    return "assert" in statement and any(occurs((*spelled, end), statement) for end in ("&&", ")"))


def _assigned_by_condition(trace: Trace, loop: LoopInvariant) -> set[str]:
    events = iter(trace.events)
    next((event for event in events if event.does is Does.LOOP and event.span == loop.span), None)
    header_end = (loop.span.end_line, loop.span.end_column)
    condition = takewhile(
        lambda e: not (e.does is Does.STEP and e.span and e.span[1:3] >= header_end), events
    )
    return {event.name for event in condition if event.does is Does.ASSIGN}


def invariant_comment(source: Source, loop: LoopInvariant) -> Insertion | None:
    header = source.bounds(loop.span)
    if not header or source.word(header[0]) not in _LOOP_KEYWORDS:
        return None
    return _comment_above(source, header[0], [f"loop invariant {_acsl(fact)};" for fact in loop.invariant])


def contract_comment(source: Source, function: FunctionSummary) -> Insertion | None:
    definition = source.bounds(function.extent)
    clauses = [f"requires {_acsl(fact, old='{}')};" for fact in function.requires]
    clauses += [f"ensures {_acsl(fact)};" for fact in function.ensures]
    return _comment_above(source, definition[0], clauses) if definition else None


def _acsl(fact: str, old: str = "\\at({}, Pre)") -> str:
    argument = r"\(((?:[^()]|\([^()]*\))*)\)"
    fact = re.sub(rf"\\old{argument}", lambda match: old.format(match[1]), fact)
    elements = "(\\block_length({0}) - \\offset({0})) / sizeof(*{0})"
    return re.sub(rf"\\length{argument}", lambda match: elements.format(match[1]), fact)


def _comment_above(source: Source, first: int, clauses: list[str]) -> Insertion | None:
    start = source.tokens[first].start
    gap = (
        source.text.newline + source.text.indentation(source.line(first))
        if source.starts_line(first)
        else " "
    )
    body = (gap + "    " if gap != " " else gap).join(clauses)
    above = source.text.content[source.tokens[first - 1].end if first else 0 : start]
    if not clauses or "/*" in body or "*/" in body or "/*@" in above:
        return None
    return Insertion(start, 0, f"/*@ {body} */{gap}")


def suppression(source: Source, check: Check) -> Insertion | None:
    """At the end of the check's line, or on a line above it where that end is taken."""
    text, line = source.text, check.span.line
    comment = f"// boundwise: ignore[{check.kind.value}] {REASON_PLACEHOLDER}"
    start, end = text.offset(line, 1), text.line_end(line)
    commented = any(one.end == end and one.text.startswith("//") for one in source.comments)
    if not commented and not source.continues_past(end):
        return Insertion(end, 0, f" {comment}")
    if line > 1 and source.continues_past(text.line_end(line - 1)):
        return None
    return Insertion(start, 0, text.indentation(line) + comment + text.newline)
