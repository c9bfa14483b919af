"""Writes a report's loop invariants into the C source as assertions, for gcc to compile."""

import re

from boundwise.source.files import split_lines
from oracles.formulas import parse, subtrees

REFUTED = 99

# Operands become 128-bit integers, which stand in for mathematical ones.
_PRELUDE = f"""\
extern int dprintf(int, const char *, ...), rand(void), atoi(const char *);
extern void _Exit(int), srand(unsigned);
static long held;
#define HOLDS(c, text) ((c) ? (void)held++ : (dprintf(2, "refuted: %s", text), _Exit({REFUTED})))
#define WIDE(x) __builtin_choose_expr(__builtin_classify_type(x) <= 4, (__int128)0 + (x), (x))
__attribute__((constructor)) static void sow(int count, char **words) {{ srand(atoi(words[1])); }}
__attribute__((destructor)) static void tell(void) {{ dprintf(2, "%ld", held); }}
int input(void) {{ return rand() % 8 ? rand() % 12 - 1 : rand() % 600 - 200; }}
"""
_UNARY = {"negate": "-", "not": "!"}


def _is_plain_c(tree):
    return all(part[0] != "call" or part[1] == "\\old" for part in subtrees(tree))


def _lvalue(tree, olds):
    match tree:
        case ("name", name):
            return name
        case ("at", operand):
            return f"(*{_spell(operand, olds)})"
        case ("field", record, name):
            return f"{_lvalue(record, olds)}.{name}"


def _spell(tree, olds):
    match tree:
        case ("number", value):
            return f"((__int128){value}u)" if isinstance(value, int) and value >= 0 else f"({value})"
        case ("call", _, operand):
            return olds.setdefault(_spell(operand, olds), f"old_{len(olds)}")
        case ("address", operand):
            return f"(&{_lvalue(operand, olds)})"
        case ("name" | "at" | "field", *_):
            return f"WIDE({_lvalue(tree, olds)})"
        case (operator, operand):
            return f"({_UNARY[operator]}{_spell(operand, olds)})"
        case (operator, left, right):
            return f"({_spell(left, olds)} {operator} {_spell(right, olds)})"


def _before_condition(source, start, assertions):
    """An insertion that evaluates the assertions at the top of the loop that starts there."""
    if source.startswith("while", start):
        return source.index("(", start) + 1, f"{assertions}, "
    if source.startswith("for", start):
        at = source.index(";", start) + 1
        return at, f"{assertions}, " + ("1" if re.match(r"\s*;", source[at:]) else "")
    if source.startswith("do", start):
        return start + len("do"), f" if ({assertions}, 0) ; else"
    return start, ""


def instrument(source, report):
    """The program takes a seed as its argument, and writes to stderr how many assertions held."""
    lines = split_lines(source)

    def offset(span):
        return sum(len(line) + 1 for line in lines[: span.line - 1]) + span.column - 1

    insertions = []
    for function in report.functions:
        olds = {}
        for loop in report.loops:
            formulas = [f for f in loop.invariant if _is_plain_c(parse(f))]
            if loop.function == function.name and formulas:
                calls = (f'HOLDS({_spell(parse(f), olds)}, "line {loop.span.line}")' for f in formulas)
                insertions.append(_before_condition(source, offset(loop.span), ", ".join(calls)))
        saved = "".join(f" __auto_type {name} = {value};" for value, name in olds.items())
        if saved:
            insertions.append((source.index("{", offset(function.span)) + 1, saved))
    for at, text in sorted(insertions, reverse=True):
        source = source[:at] + text + source[at:]
    return _PRELUDE + source
