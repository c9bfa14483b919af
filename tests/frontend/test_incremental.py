"""A reused result equals a fresh one, and an edit lowers again only what it changed."""

import random
import re

import pytest

from boundwise.frontend.loader import Frontend
from boundwise.frontend.options import UnitOptions
from boundwise.ir.validator import validate
from boundwise.source.files import Files
from frontend.loading import snapshot

SOURCES = {
    "ring.h": """#pragma once
#include <stddef.h>
#define SLOTS 8
#define AT(r, i) ((r)->slots[(i) % SLOTS])
typedef unsigned char byte;
enum state { IDLE, BUSY = 4 };
struct ring {
    byte slots[SLOTS];
    size_t head;
    struct ring *next;
};
static inline int first(struct ring *r)
{
    return AT(r, 0) + __LINE__;
}
int push(struct ring *r, int value);
""",
    "main.c": """#include "ring.h"
#include <assert.h>
static const int limit = 3;
int table[] = { 1, 2, BUSY };

static long scale(long x)
{
    static int calls = 1;
    return x * limit + calls++;
}

long (*hook)(long) = scale;
__typeof__(scale) declared;

int count(struct ring *r)
{
#if SLOTS > 4
    assert(r->head < sizeof table);
#else
    declared(1);
#endif
    return first(r) + later(__COUNTER__);
}

int later(int n)
{
    struct ring r = { "ab", 1 };
    return push(&r, scale(n)) + __LINE__;
}
""",
    "other.c": """#include "ring.h"
extern int table[];

static int scale(int x)
{
    return x << 1;
}

int push(struct ring *r, int value)
{
    AT(r, r->head++) = scale(value);
    return table[IDLE];
}
""",
}
NEW_LINES = [
    "",
    "/* a\n comment */",
    "#pragma pack(1)",
    "#undef SLOTS\n#define SLOTS 2",
    '#include "late.h"',
    "typedef long later;",
    "int later(int);",
    "void assume(int x)\n{\n}",
    "short declared(void)\n{\n    return 2;\n}",
    "    assume(1);",
    "}",
    "    {",
]
SWAPS = [("int", "long"), ("long", "short"), ("static ", ""), ("const ", ""), ("scale", "later"), (";", "")]


def edit(rng, text):
    lines = text.split("\n")
    at = rng.randrange(len(lines))
    choice = rng.randrange(6)
    if choice == 0:
        del lines[at]
    elif choice == 1:
        lines[at] = re.sub(r"\b\d+\b", str(rng.randint(1, 9)), " " + lines[at])
    elif choice == 2:
        lines[at] = lines[at].replace(*rng.choice(SWAPS))
    elif choice == 3:
        blocks = text.split("\n\n")
        blocks.insert(rng.randrange(len(blocks)), blocks.pop(rng.randrange(len(blocks))))
        return "\n\n".join(blocks)
    else:
        lines.insert(at, rng.choice(NEW_LINES))
    return "\n".join(lines)


def workspace():
    files = Files()
    for path, text in SOURCES.items():
        files.set_buffer(path, text)
    return files, Frontend(files)


@pytest.mark.parametrize("seed", range(4))
def test_random_edits_give_what_a_fresh_load_gives(seed):
    rng = random.Random(seed)
    files, frontend = workspace()
    texts = dict(SOURCES)
    for _ in range(150):
        path = rng.choice([*SOURCES, "main.c", "main.c"])
        texts[path] = SOURCES[path] if rng.random() < 0.3 else edit(rng, texts[path])
        files.set_buffer(path, texts[path])
        if rng.random() < 0.1:
            files.set_buffer("late.h", rng.choice(["#define limit 5\n", "struct ring;\n"]))
        elif rng.random() < 0.1:
            files.drop_buffer("late.h")
        options = UnitOptions(wrapv=rng.random() < 0.1, compiler=None)
        units = [(name, options) for name in ("main.c", "other.c")[: rng.choice([1, 2, 2, 2])]]
        program = frontend.load(units)
        assert snapshot(program) == snapshot(Frontend(files).load(units)), texts
        assert validate(program) == []
        assert "internal error" not in str(program.problems)


def reload(path, old, new):
    files, frontend = workspace()
    units = [("main.c", UnitOptions())]
    before = frontend.load(units)
    assert before.problems == []
    assert old in SOURCES[path]
    files.set_buffer(path, SOURCES[path].replace(old, new))
    return before.functions, frontend.load(units).functions


def test_an_edit_in_one_function_keeps_the_code_of_the_others_and_moves_their_spans():
    before, after = reload("main.c", "    return x * limit", "    x--;\n    return x * limit")
    assert after["scale"].code.digest != before["scale"].code.digest
    assert after["first"].code is before["first"].code
    assert after["count"].code.digest == before["count"].code.digest
    assert [span.line - 1 for span in after["count"].spans] == [span.line for span in before["count"].spans]


def test_a_comment_changes_no_digest():
    before, after = reload("main.c", "x * limit", "x /* grows */   * limit")
    assert after["scale"].code.digest == before["scale"].code.digest


def test_a_change_of_layout_changes_the_digest_of_what_depends_on_it():
    before, after = reload("ring.h", "struct ring *next;", "struct ring *next; int more;")
    changed = {
        name for name, each in after.items() if each.code and each.code.digest != before[name].code.digest
    }
    assert changed == {"first", "count", "later"}
