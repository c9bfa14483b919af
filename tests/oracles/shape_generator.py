"""Seeded programs that link, walk and free nodes, in loops and in recursive functions.

Nodes live on the heap, on the stack and in static storage, and counters follow what is done to them.
"""

import random

from oracles.memory_generator import block

_PRELUDE = """\
#include <stdio.h>
#include <stdlib.h>
extern int input(void);
struct node { struct node *next, *other; int value; float weight; signed char marks[10]; };
static struct node root, *kept;
static int total;
static struct node *make(int value)
{
    struct node *made = calloc(1, sizeof *made);
    if (made)
        made->value = value;
    return made;
}
static struct node *f(struct node *p, struct node *q, int x, int depth);
static struct node *g(struct node *p, struct node *q, int x, int depth);
"""


def generate_shape_program(seed):
    return _ShapeGenerator(seed).program()


class _ShapeGenerator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.frees = self.pick(0, 0, 1, 2)
        self.stacked = self.pick(0, 0, 1, 2)
        self.callees = []
        self.depth_argument = "depth - 1"

    def pick(self, *options):
        return self.random.choice(options)

    def program(self):
        lines = []
        for name, callees in (("f", self.pick("", "f", "f", "fg")), ("g", self.pick("", "f", "g", "fg"))):
            self.callees = callees
            ending = [f"return {self.pick('p', 'q', 'r', 'r')};"]
            head = f"static struct node *{name}(struct node *p, struct node *q, int x, int depth)"
            lines += block(head, [*self.locals(), *self.statements(self.random.randint(2, 5), 1), *ending])
        self.callees, self.depth_argument = "fg", "depth"
        start = ["int x = input() & 3, depth = input() & 7;", "struct node *p = make(1), *q = make(x);"]
        probes = [line for _ in range(6) for line in self.probe()]
        lines += block("int main(void)", [*start, *self.locals(), *self.statements(6, 0), *probes])
        return _PRELUDE + "\n".join(lines) + "\n"

    def locals(self):
        first = self.pick("NULL", "p", "&root", *["&own"] * self.stacked)
        return [f"struct node own = {{ p, NULL, 2 }}, *r = {first};", f"int y = {self.pick(0, 'x')};"]

    def pointer(self):
        return self.pick("p", "p", "q", "q", "r", "r", "kept")

    def target(self):
        pointer = self.pointer()
        link = f"({pointer} ? {pointer}->{self.pick('next', 'next', 'other')} : NULL)"
        return self.pick(pointer, pointer, pointer, link, link, "NULL", "&root", *["&own"] * self.stacked)

    def number(self):
        name = self.pick("x", "y", "y", "total")
        return self.pick(0, 3, 7, name, name, f"{name} + 1", f"{name} - 2", "x + y", "input() & 3", "depth")

    def field(self, pointer):
        return f"{pointer}->{self.pick('value', 'value', 'value', 'weight', 'marks[1]', 'marks[x & 7]')}"

    def condition(self):
        relation = self.pick("<", "==", ">")
        return self.pick(
            "input() & 1",
            self.pick("", "!") + self.pointer(),
            f"{self.pointer()} {self.pick('==', '!=')} {self.target()}",
            f"({self.number()}) {relation} ({self.number()})",
        )

    def statements(self, count, depth):
        return [line for _ in range(count) for line in self.statement(depth)]

    def statement(self, depth):
        pointer, counter = self.pointer(), self.pick("x", "y", "y", "total")
        guarded = (
            f"{pointer}->{self.pick('next', 'next', 'other')} = {self.target()};",
            f"{self.field(pointer)} {self.pick('=', '=', '+=')} {self.number()};",
            f"{counter} = {self.field(pointer)};",
        )
        options = [
            *(lambda line=line: [f"if ({pointer})", f"    {line}"] for line in guarded),
            lambda: [f"{pointer} = {self.target()};"],
            lambda: [f"{counter} {self.pick('=', '+=', '-=')} {self.number()};"],
            lambda: self.push(pointer),
            self.probe,
            *[lambda: [f"free({pointer});", self.pick(f"{pointer} = NULL;", ";")]] * self.frees,
            *[lambda: self.call(pointer)] * 3 * bool(self.callees),
            *[lambda: self.compound(pointer, depth + 1)] * 3 * (depth < 2),
        ]
        return self.pick(*options)()

    def push(self, pointer):
        made = self.pick(f"make({self.number()})", "calloc(1, sizeof *added)")
        link = block(
            "if (added)", [f"added->next = {self.pick(pointer, self.target())};", f"{pointer} = added;"]
        )
        return block("", [f"struct node *added = {made};", *link])

    def call(self, pointer):
        arguments = f"{self.target()}, {self.target()}, {self.number()}, {self.depth_argument}"
        result = self.pick("", f"{pointer} = ")
        return ["if (depth > 0)", f"    {result}{self.pick(*self.callees)}({arguments});"]

    def compound(self, pointer, depth):
        walk = f"for (; {pointer} && input() != 1; {pointer} = {pointer} ? {pointer}->next : NULL)"
        head = self.pick(
            f"if ({self.condition()})", "while (input() > 1)", "for (int i = 0; i < 2; i++)", walk
        )
        return block(head, self.statements(self.random.randint(1, 3), depth))

    def probe(self):
        pointer = self.pointer()
        path = self.pick(pointer, pointer, f"{pointer}->next", "(&root)", "(&own)")
        compared = f"{pointer} && {path} && {self.field(path)} > ({self.number()})"
        return [f"if ({self.pick(compared, compared, self.condition())})", "    putchar('.');"]
