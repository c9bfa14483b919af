"""Seeded programs that write parts of two objects in many ways, and then read one part of many.

They test what is known of the contents of memory: values, initialisation, strings and stored pointers.
"""

import random

_PRELUDE = """\
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
extern int input(void);
struct item { char name[4]; int key; short part[2]; unsigned low : 3, high : 9; int *link; };
static int one = 1, pair[2] = { 2, 3 };
static long seen;
"""
_SIZES = {"char": 1, "short": 2, "int": 4, "long": 8, "double": 8, "int *": 8, "struct item": 24}


def generate_memory_program(seed):
    return _MemoryGenerator(seed).program()


class _MemoryGenerator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.type = self.pick("char", "char", "char", "int", "int", "struct item", "struct item", *_SIZES)
        self.count = self.pick(2, 3, 4, 6, 8, 12, 50) + 4 * (self.type == "char")
        self.punning = self.pick(0, 0, 0.3)
        self.helpers = []

    def pick(self, *options):
        return self.random.choice(options)

    def program(self):
        most = self.count
        lines = [
            f"int n = {self.pick(most, f'{most} - (input() & 1)', f'2 + (unsigned)input() % {most - 1}')};",
            "int j = (unsigned)input() % n;",
            f"int k = {self.pick('(unsigned)input() % n', 'input() & 1', 'j / 2')};",
        ]
        lines += self.declaration("a") + self.declaration("b")
        lines += self.operations(self.random.randint(2, 6), 0)
        lines.append("switch (input() & 7) {")
        for case in range(8):
            lines += [f"case {case}:", *(f"    {line}" for line in self.probe()), "    break;"]
        lines += ["}", "return 0;"]
        return _PRELUDE + "\n".join([*self.helpers, *block("int main(void)", lines)]) + "\n"

    def declaration(self, name):
        type, count = self.type, self.count
        request = self.pick(
            f"malloc(n * sizeof *{name})", f"malloc({count} * sizeof *{name})", f"calloc(n, sizeof *{name})"
        )
        allocation = [f"{name} = {request};", f"if (!{name})", "    return 1;"]
        text = '"' + "x" * self.random.randrange(min(count, 7)) + '"' if type == "char" else "{ 0 }"
        kind = self.random.randrange(7)
        if kind < 4:
            storage = ("{} {}[{}];", "{} {}[n];", "static {} {}[{}];", "{} {}[{}] = {};")[kind]
            return [storage.format(type, f"{name}0", count, text), f"{type} *{name} = {name}0;"]
        if kind < 6 or name == "a":
            return [f"{type} *{name};", *allocation]
        # `a` ends up at an older block of the same allocation site.
        again = ["if (b)", "    a = b;", *allocation, *self.operation(2)]
        return [f"{type} *b = NULL;", *block("do", again, "} while (input() & 1);")]

    def index(self, *counters):
        return self.pick("0", "1", "j", "k", "n - 1", "n / 2", "n - 1 - j", *counters * 12)

    def object(self):
        return self.pick("a", "a", "b")

    def place(self, name, index):
        """An lvalue, and its type."""
        if self.random.random() < self.punning:
            view = self.pick(*(type for type, size in _SIZES.items() if size <= min(_SIZES[self.type], 8)))
            return self.pick(f"(({view} *){name})[{index}]", f"*({view} *)&{name}[{index}]"), view
        if self.type != "struct item":
            return f"{name}[{index}]", self.type
        field = self.pick(
            "key", "key", "name[0]", "name[j & 3]", "part[1]", "part[k & 1]", "low", "high", "link"
        )
        return f"{name}[{index}].{field}", "int *" if field == "link" else "int"

    def store(self, name, index, *counters):
        place, type = self.place(name, index)
        if type == "int *":
            return f"{place} = {self.pick('&one', 'pair', 'pair + 1', 'pair + (j & 1)', 'NULL')};"
        return f"{place} = {self.pick(0, 0, 1, 5, -1, 120, 256, 'j', 'k + 1', 'input() & 3', *counters)};"

    def size(self, start):
        """A number of bytes that fits from element `start` on."""
        elements = self.pick(
            f"(n - ({start}))", f"(n - ({start}))", f"(n - 1 - ({start}))", "1", f"(n - ({start})) / 2"
        )
        return f"{elements} * sizeof *a" + (
            self.pick(" / 2", " * 3 / 4") if self.random.random() < 0.15 else ""
        )

    def operations(self, count, depth):
        return [line for _ in range(count) for line in self.operation(depth)]

    def operation(self, depth):
        name, other, start = self.object(), self.pick("a", "b"), self.pick("0", "0", self.index())
        options = [
            lambda: [self.store(name, self.index())],
            lambda: [self.store(name, self.index())],
            lambda: [f"{name}[{self.index()}] = {other}[{self.index()}];"],
            lambda: [f"memset({name} + {start}, {self.pick(0, 0, 1, 120, 'k')}, {self.size(start)});"],
            lambda: [f"memmove({name} + {start}, {other}, {self.size(start)});"],
            lambda: [f"memmove({name}, {other} + {start}, {self.size(start)});"],
            *[lambda: self.fill(name)] * 3,
        ]
        if self.type == "char":
            options += [lambda: self.text_operation(name, start)] * 4
        if depth < 2:
            options += [lambda: self.compound(depth + 1)] * 3
        return self.pick(*options)()

    def fill(self, name):
        first, limit = self.pick(0, 0, 0, 0, 1, "k"), self.pick("n", "n", "n", "n - 1", "j", "j + 1")
        head = self.pick(
            *[f"int i = {first}; i < {limit}; i++"] * 4,
            f"int i = {first}; i < {limit}; i += 2",
            f"int i = {limit} - 1; i >= {first}; i--",
        )
        body = [self.store(name, self.index("i"), "i") for _ in range(self.pick(1, 1, 2, 3))]
        if self.random.random() < 0.2:
            skip = [
                f"if ({self.pick('i == j', 'input() == 2', 'i > 2')})",
                f"    {self.pick('break', 'continue')};",
            ]
            body = self.pick(skip + body, body + skip)
        return block(f"for ({head})", body)

    def text_operation(self, name, start):
        other = "b" if name == "a" else "a"
        source = self.pick('""', '"a"', '"abc"', other, f"{other} + 1")
        return self.pick(
            [f"if (strlen({source}) < n - ({start}))", f"    strcpy({name} + {start}, {source});"],
            [f"if (strlen({name}) + strlen({source}) < n)", f"    strcat({name}, {source});"],
            [f"strncpy({name} + {start}, {source}, {self.size(start)});"],
            [f'snprintf({name}, n, "{self.pick("%d", "a%d", "%c", "%3u")}", {self.pick("j", "input()")});'],
            [f"{name}[{self.pick('n - 1', self.index())}] = 0;"],
            [f"{name}[strlen({name}){self.pick('', ' / 2')}] = {self.pick(0, 120)};"],
            [f"k = strnlen({name}, n - 1);"],
        )

    def compound(self, depth):
        body = self.operations(self.pick(1, 1, 2), depth)
        kind = self.random.randrange(6)
        if kind < 3:
            head = f"if ({self.pick('input() & 1', 'j < k', 'j == 0', 'n > 2')})"
            return block(head, body) + (block("else", self.operation(depth)) if kind else [])
        if kind == 3:
            return block("while (input() & 1)", [*body, self.pick("j = (j + 1) % n;", "k = j;", ";")])
        name = f"helper{len(self.helpers)}"
        self.helpers += block(
            f"static void {name}({self.type} *a, {self.type} *b, int n, int j, int k)", body
        )
        return [f"{name}({self.pick('a, b', 'a, b', 'b, a', 'a, a', 'j ? a : b, b')}, n, j, k);"]

    def probe(self):
        name = self.object()
        if self.type == "char" and self.random.random() < 0.4:
            return [f"seen = strlen({name} + {self.pick('0', '0', self.index())});", *self.comparison()]
        looping = self.random.random() < 0.3
        place, type = self.place(name, "i" if looping else self.index())
        read = [f"seen = {'*' if type == 'int *' else ''}{place};", *self.comparison()]
        return block(f"for (int i = 0; i < {self.pick('n', 'j', 'n - 1')}; i++)", read) if looping else read

    def comparison(self):
        return [f"if (seen {self.pick('<', '==', '>')} {self.pick('j', 'k', 'n - 1')})", "    putchar('.');"]


def block(head, body, tail="}"):
    return [f"{head} {{", *(f"    {line}" for line in body), tail]
