"""Generates error-free C programs of any length, from seeded variants of everyday code."""

import random
from collections.abc import Callable, Iterator

_PRELUDE = """\
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static volatile int sensor;
"""

# `@` stands for the part's number, and SIZE and LIMIT for its own constants.
_QUEUE = """\
static uint8_t slots_@[SIZE];
static unsigned head_@;
static void push_@(uint8_t byte)
{
    slots_@[head_@] = byte;
    head_@ = (head_@ + 1) % SIZE;
}
int part_@(int x)
{
    int sum = 0;
    push_@((uint8_t)x);
    for (int i = 0; i < SIZE; i++)
        if (slots_@[i] < LIMIT)
            sum = (sum + slots_@[i]) % 1000;
    return sum;
}
"""
_SEARCH = """\
static int find_@(const int *v, int n, int key)
{
    int low = 0, high = n - 1;
    while (low <= high) {
        int mid = low + (high - low) / 2;
        if (v[mid] == key)
            return mid;
        if (v[mid] < key)
            low = mid + 1;
        else
            high = mid - 1;
    }
    return -1;
}
int part_@(int x)
{
    int table[SIZE];
    for (int i = 0; i < SIZE; i++)
        table[i] = i * LIMIT;
    return find_@(table, SIZE, x);
}
"""
_RECORD = """\
struct record_@ { int id; char name[SIZE]; };
int part_@(int x)
{
    struct record_@ *record = malloc(sizeof *record);
    if (!record)
        return -1;
    memset(record, 0, sizeof *record);
    record->id = x < 0 || x > LIMIT ? 0 : x;
    strcpy(record->name, "part");
    int result = record->id + (int)strlen(record->name);
    free(record);
    return result;
}
"""
_MACHINE = """\
static int state_@;
int part_@(int x)
{
    static const int weights[3] = {1, SIZE, LIMIT};
    switch (state_@) {
    case 0:
        state_@ = x > LIMIT ? 1 : 0;
        break;
    case 1:
        state_@ = x & 1 ? 2 : 0;
        break;
    default:
        state_@ = 0;
    }
    return weights[state_@];
}
"""
_STEP = """\
    int x_@ = sensor;
    if (x_@ >= 0 && x_@ < SIZE)
        table[x_@] = LIMIT;
    for (int i = 0; i < SIZE; i++)
        sum = (sum + table[i] % LIMIT) % 1000;
"""
_CALLS_PER_FUNCTION = 8


def _parts(templates: tuple[str, ...], lines: int) -> list[str]:
    generator = random.Random(0)
    parts: list[str] = []
    while lines > 0:
        text = templates[len(parts) % len(templates)].replace("@", str(len(parts)))
        size, limit = generator.randrange(16, 200), generator.randrange(2, 250)
        parts.append(text.replace("SIZE", str(size)).replace("LIMIT", str(limit)))
        lines -= text.count("\n")
    return parts


def _callers(names: list[str], level: int = 0) -> Iterator[str]:
    """A tree of calls with `main` at its root."""
    groups = [names[at : at + _CALLS_PER_FUNCTION] for at in range(0, len(names), _CALLS_PER_FUNCTION)]
    callers = [f"group_{level}_{index}" for index in range(len(groups))]
    for caller, group in zip(callers, groups, strict=True):
        calls = "".join(f"    bits ^= {name}(sensor);\n" for name in group)
        yield f"static int {caller}(int bits)\n{{\n{calls}    return bits;\n}}\n"
    if len(callers) > 1:
        yield from _callers(callers, level + 1)
    else:
        yield f'int main(void)\n{{\n    printf("%d\\n", {callers[0]}(0));\n    return 0;\n}}\n'


def program(lines: int) -> str:
    """Small functions with static state, all reached from `main`."""
    # The calls take a tenth of the lines.
    parts = _parts((_QUEUE, _SEARCH, _RECORD, _MACHINE), lines * 9 // 10 - _PRELUDE.count("\n"))
    return "".join([_PRELUDE, *parts, *_callers([f"part_{index}" for index in range(len(parts))])])


def library(lines: int) -> str:
    """The same functions with no `main`, so that they may be called in any order."""
    return "".join([_PRELUDE, *_parts((_QUEUE, _SEARCH, _RECORD, _MACHINE), lines)])


def function(lines: int) -> str:
    """One function that holds everything, as code generators write."""
    start = "int main(void)\n{\n    int table[200] = {0}, sum = 0;\n"
    return "".join([_PRELUDE, start, *_parts((_STEP,), lines), "    return sum;\n}\n"])


SHAPES: dict[str, Callable[[int], str]] = {"program": program, "library": library, "function": function}
