"""Seeded random C programs, driven by `input()`. Some runs of them fail, and most do not.

Each program uses a random few of the features, so that those meet each other often.
Every statement has a line of its own, which lets the reducer and the mutator work on lines.
"""

import random
from contextlib import contextmanager

from oracles.expressions import INTEGER_TYPES, Expressions

_FEATURES = (
    "arrays", "pointers", "records", "heap", "texts", "lists", "floats", "calls", "jumps", "widths",
    "longjmp",
)  # fmt: skip

_PRELUDE = """\
#include <assert.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
extern int input(void);
union word { unsigned word; short half[2]; unsigned char bytes[4]; };
struct record { int key; char tag; int items[3], count; unsigned small : 3; int sign : 4; union word as; };
struct node { int value; struct node *next; };
static int ascending(const void *a, const void *b) { return *(const int *)a > *(const int *)b; }
static jmp_buf landing;
static int shared;
"""


def generate(seed):
    return _Generator(seed).program()


def generate_library(seed):
    """A file with no `main`, whose functions take pointers, lengths, structs, strings and lists."""
    return _Generator(seed).library()


class _Generator(Expressions):
    def __init__(self, seed):
        source = random.Random(seed)
        super().__init__(source, source.choice((0, 0, 0.02, 0.06)))
        self.features = source.sample(_FEATURES, source.randint(1, 4))
        self.lines = []
        self.depth = 0
        self.serial = 0
        self.functions = []
        self.exits = []

    def emit(self, *lines):
        self.lines += ["    " * self.depth + line for line in lines]

    def fresh(self, stem):
        self.serial += 1
        return f"{stem}{self.serial}"

    @contextmanager
    def block(self, head, tail="}", exits=()):
        outer = self.names, self.exits
        self.names, self.exits = self.names.nested(), [*self.exits, *exits]
        self.emit(f"{head} {{".strip())
        self.depth += 1
        yield
        self.depth -= 1
        self.emit(tail)
        self.names, self.exits = outer

    def uses(self, *features):
        return any(feature in self.features for feature in features)

    def program(self):
        self.names.integers.append("shared")
        self.declarations(self.random.randint(1, 3))
        if self.uses("calls", "longjmp"):
            for _ in range(self.random.randint(1, 3)):
                self.function()
        with self.block("int main(void)"):
            self.declarations(self.random.randint(3, 6))
            if self.uses("longjmp"):
                with self.block("if (setjmp(landing))"):
                    # Automatic variables that changed since setjmp are indeterminate.
                    self.emit("if (shared > 3)", "    return 2;", "return 100 / (shared + 1);")
            self.statements(self.random.randint(4, 9))
            for _ in range(4):
                self.probe()
            self.emit("return 0;")
        return _PRELUDE + "\n".join(self.lines) + "\n"

    def library(self):
        self.features = [feature for feature in self.features if feature != "longjmp"]
        self.names.integers.append("shared")
        self.declarations(self.random.randint(0, 2))
        if self.uses("calls"):
            self.function()
        for _ in range(self.random.randint(1, 3)):
            self.entry()
        return _PRELUDE + "\n".join(self.lines) + "\n"

    def entry(self):
        offers = {
            "int *v, int n": {"arrays": [("v", "n")] * 2, "counters": ["n"]},
            "int *out, unsigned long size": {"arrays": [("out", "size")] * 2, "counters": ["size"]},
            "int *p": {"pointers": ["p"]},
            "struct record *r": {"records": ["r[0]."], "arrays": [("r->items", "3")]},
            "char *text": {"texts": [("text", "8")]},
            "struct node *list": {"lists": ["list"]},
        }
        chosen = self.random.sample(list(offers), self.random.randint(1, 3))
        with self.block(f"int {self.fresh('entry')}(int x, {', '.join(chosen)})", exits=["return -1;"]):
            self.names.integers += ["x", "x"]
            for parameters in chosen:
                for kind, names in offers[parameters].items():
                    getattr(self.names, kind).extend(names)
            self.declarations(self.random.randint(0, 2))
            self.statements(self.random.randint(1, 4))
            self.emit(f"return {self.integer(1)};")

    def function(self):
        name = self.fresh("f")
        with self.block(f"static int {name}(int depth, int x, int *p, int *v, int n)", exits=["return x;"]):
            self.names.counters += ["depth", "n"]
            self.names.integers += ["x", "x"]
            self.names.pointers.append("p")
            self.names.arrays.append(("v", "n"))
            self.declarations(self.random.randint(1, 2))
            self.statements(self.random.randint(0, 2))
            if self.chance(0.35):
                with self.block("if (depth > 0)"):
                    self.call(name, "depth - 1")
            if self.uses("longjmp"):
                self.emit(f"if ({self.condition()})", "    longjmp(landing, 1);")
            self.statements(self.random.randint(1, 2))
            self.emit(f"return {self.integer()};")
        self.functions.append(name)

    # Declarations

    def declarations(self, count):
        for _ in range(count):
            options = [self.declare_integer] * 2
            options += [self.declare_array] * self.uses("arrays", "pointers", "calls")
            options += [self.declare_record] * self.uses("records")
            options += [self.declare_text] * 2 * self.uses("texts")
            options += [self.declare_float] * self.uses("floats")
            options += [self.declare_list] * self.uses("lists")
            options += [self.declare_pointer] * self.uses("pointers")
            options += [self.declare_sized] * (self.uses("heap") and self.depth > 0)
            self.pick(*options)()

    def declare(self, declarator, value):
        if self.depth == 0:
            self.emit(f"static {declarator} = {value};")
        else:
            self.emit(f"{declarator};" if self.risky() else f"{declarator} = {value};")

    def initial(self):
        if self.depth == 0:
            return self.constant()
        return self.pick(self.constant(), self.integer(1), "input() % 8", "input() & 7", "input()")

    def declare_integer(self):
        name = self.fresh("a")
        type = self.pick(*INTEGER_TYPES) if self.chance(0.7 if self.uses("widths") else 0.1) else "int"
        self.declare(f"{type} {name}", self.initial())
        self.names.integers += [name, name]

    def declare_float(self):
        name = self.fresh("d")
        self.declare(f"{self.pick('float', 'double')} {name}", f"({self.initial()}) / 4.0")
        self.names.floats.append(name)

    def declare_array(self):
        name, length = self.fresh("t"), self.pick("2", "3", "4", "8", "20", "70", "300")
        values = ", ".join(self.constant() for _ in range(self.random.randint(1, min(int(length), 5))))
        if self.chance(0.2):
            self.declare(f"int {name}[2][{length}]", f"{{ {{ {values} }}, {{ 7 }} }}")
            self.names.arrays += [(f"{name}[{row}]", length) for row in ("0", "1", "shared & 1")]
            return
        if self.depth > 0 and self.chance(0.3):
            self.emit(f"int {name}[{length}];")
            self.fill(name, length)
        else:
            self.declare(f"int {name}[{length}]", f"{{ {values} }}")
        self.names.arrays.append((name, length))

    def declare_sized(self):
        name, length = self.fresh("h"), self.fresh("n")
        self.emit(f"int {length} = {self.pick('1 + (input() & 7)', '2 + (unsigned)input() % 30', '4')};")
        how = self.pick("malloc", "malloc", "calloc", "stack")
        if how == "stack" and not self.uses("jumps"):
            self.emit(f"int {name}[{length}];")
        else:
            request = (
                f"calloc({length}, sizeof(int))" if how == "calloc" else f"malloc({length} * sizeof(int))"
            )
            self.emit(f"int *{name} = {request};")
            self.require(name)
            name = f"({name})"
        if how != "calloc":
            self.fill(name, length)
        self.names.counters.append(length)
        self.names.arrays.append((name, length))

    def require(self, pointer):
        if not self.risky():
            self.emit(f"if (!{pointer})", "    exit(1);")

    def fill(self, name, length):
        with self.counted_loop(length) as counter:
            if self.risky():
                self.emit(f"if ({self.condition()})", f"    {self.pick('break', 'continue')};")
            self.emit(f"{name}[{counter}] = {self.integer(1)};")

    def declare_pointer(self):
        name = self.fresh("p")
        self.declare(f"int *{name}", self.address() if self.depth else "&shared")
        self.names.pointers.append(name)

    def declare_record(self):
        name = self.fresh("r")
        value = f"{{ {self.initial()}, 'a', {{ 1, {self.constant()} }}, 2 }}"
        if self.chance(0.3):
            length = self.pick(2, 3, 40)
            self.declare(f"struct record {name}[{length}]", f"{{ {value} }}")
            prefixes = [f"{name}[0].", f"{name}[1].", f"{name}[(unsigned){self.variable()} % {length}]."]
        elif self.depth and self.names.records and self.chance(0.5):
            self.declare(
                f"struct record *{name}", f"{self.condition(0)} ? &{self.record()} : &{self.record()}"
            )
            prefixes = [f"{name}[0]."]
        else:
            self.declare(f"struct record {name}", value)
            prefixes = [f"{name}."]
        self.names.records += prefixes
        self.names.arrays.append((f"{self.pick(*prefixes)}items", "3"))

    def record(self):
        return self.pick(*self.names.records).removesuffix(".")

    def literal(self, longest):
        return '"' + "".join(self.random.choices("ab,1", k=self.random.randint(0, min(longest, 9)))) + '"'

    def declare_text(self):
        name, size = self.fresh("s"), self.pick(4, 8, 12, 24, 100)
        if self.depth and self.chance(0.2):
            self.emit(f"char {name}[{size}];", f"strcpy({name}, {self.literal(size - 1)});")
        else:
            self.declare(f"char {name}[{size}]", self.literal(size - 1 + self.risky()))
        self.names.texts.append((name, str(size)))

    def declare_list(self):
        name = self.fresh("l")
        self.declare(f"struct node *{name}", "NULL")
        self.names.lists.append(name)

    # Statements

    def statements(self, count):
        for _ in range(count):
            names, nested = self.names, self.depth < 4
            options = [self.assignment] * 5 + [self.probe, self.leave]
            options += [self.branch, self.branch, self.loop, self.loop, self.inner_block] * nested
            options += [self.jump, self.jump, self.switch] * (nested and self.uses("jumps"))
            options += [self.call] * 3 * bool(self.functions)
            options += [self.array_operation] * 2 * bool(names.arrays)
            options += [self.pointer_operation] * 2 * bool(names.pointers)
            options += [self.record_operation] * 2 * bool(names.records)
            options += [self.text_operation] * 5 * bool(names.texts)
            options += [self.list_operation] * 5 * bool(names.lists)
            options += [self.float_operation] * 4 * bool(names.floats)
            options += [self.heap_operation] * 2 * self.uses("heap")
            self.pick(*options)()

    def body(self):
        self.statements(self.random.randint(1, 3 if self.depth < 3 else 2))

    def assignment(self):
        place = self.place()
        self.emit(
            self.pick(
                f"{place} = {self.integer()};",
                f"{place} = {self.atom()};",
                f"{place} = {self.initial()};",
                f"{place} {self.pick('+', '-', '+', '^', '&')}= {self.integer(1)};",
                f"({place}){self.pick('++', '--')};",
            )
        )

    def probe(self):
        """A branch that is reported unreachable if the analyzer believes a false relation."""
        self.emit(f"if ({self.condition()})", "    putchar('.');")

    def leave(self):
        if self.risky():
            self.emit(f"assert({self.condition()});")
        elif self.exits:
            self.emit(f"if ({self.condition()})", f"    {self.pick(*self.exits)}")

    def branch(self):
        with self.block(f"if ({self.condition()})"):
            self.body()
        if self.chance(0.5):
            with self.block("else"):
                self.body()

    def inner_block(self):
        with self.block(""):
            self.declarations(self.random.randint(1, 2))
            self.body()

    @contextmanager
    def counted_loop(self, limit):
        i = self.fresh("i")
        below = "<=" if self.risky() else "<"
        head = self.pick(
            *[f"int {i} = 0; {i} {below} {limit}; {i}++"] * 4,
            f"unsigned {i} = 0; {i} != {limit}; ++{i}",
            f"int {i} = {limit} - 1; {i} >= 0; {i}--",
            f"unsigned long {i} = {limit}; {i}-- > 0;",
        )
        if self.risky():
            head = f"int {i} = {self.pick(0, 1)}; {i} < {limit}; {i} += {self.pick(1, 2)}"
        with self.block(f"for ({head})", exits=["break;", "continue;"]):
            self.names.counters += [i, i]
            self.names.indexes.append((i, limit))
            yield i

    def loop(self):
        exits = ["break;", "continue;"]
        if self.chance(0.55):
            with self.counted_loop(self.pick("3", "10", *(length for _, length in self.names.arrays))):
                self.body()
        elif self.chance(0.4):
            moving = self.pick(*self.names.integers)
            with self.block(f"while ({moving} < {self.atom()} && input() != 1)", exits=exits):
                self.emit(f"{moving} += {self.pick(1, 1, 2, 3)};")
                self.body()
        else:
            shape = self.pick(("while (input() > 0)", "}"), ("do", "} while (input() & 3);"))
            with self.block(*shape, exits=exits):
                self.body()

    def switch(self):
        with self.block(f"switch ({self.integer(1)})", exits=["break;"]):
            for label in self.random.sample(("case 0", "case 1", "case -1", "case 3 ... 6", "default"), 3):
                self.emit(f"{label}: ;")
                self.statements(1)
                if self.chance(0.6):
                    self.emit("break;")

    def jump(self):
        label, kind = self.fresh("label"), self.pick("out", "back", "into")
        if kind == "out":
            with self.block("", exits=[f"goto {label};"] * 3):
                self.loop()
                self.leave()
                self.body()
            self.emit(f"{label}: ;")
        elif kind == "back":
            self.emit(f"{label}: ;")
            self.body()
            self.emit(f"if ({self.condition()} && input() > 0)", f"    goto {label};")
        else:
            self.emit(f"if ({self.condition()})", f"    goto {label};")
            with self.block(self.pick("while (input() > 1)", f"if ({self.condition()})")):
                self.body()
                self.emit(f"{label}: ;")
                self.body()

    def call(self, name=None, depth=None):
        callee = name or self.pick(*self.functions)
        if name is None and self.chance(0.2):
            callee = f"({self.condition(0)} ? {callee} : {self.pick(*self.functions)})"
        array, length = self.pick(*self.names.arrays, ("&shared", "1"))
        arguments = f"{depth or self.pick(0, 2, 'input() & 3')}, {self.integer(1)}, {self.address()}"
        self.emit(f"{self.pick(*self.names.integers)} = {callee}({arguments}, {array}, {length});")

    def array_operation(self):
        (name, length), (other, other_length) = self.pick(*self.names.arrays), self.pick(*self.names.arrays)
        count = length if self.risky() else f"({length} < {other_length} ? {length} : {other_length})"
        variable, walker = self.variable(), self.fresh("w")
        match self.random.randrange(7):
            case 0:
                self.emit(
                    f"memset({name}, {self.pick(0, 0, 1, 255)}, ({self.index(length)} + 1) * sizeof(int));"
                )
            case 1:
                self.emit(
                    f"memmove({name}, {other}, {count} * {self.pick('sizeof(int)', 'sizeof(int)', 3)});"
                )
            case 2:
                self.emit(f"qsort({name}, {length}, sizeof(int), ascending);")
            case 3:
                with self.block(f"for (int *{walker} = {name}; {walker} < {name} + {length}; {walker}++)"):
                    self.emit(f"*{walker} = {self.integer(1)};", f"{self.place()} = {walker} - {name};")
            case _:
                with self.block(
                    f"if ({variable} >= 0 && {variable} {'<=' if self.risky() else '<'} {length})"
                ):
                    element = f"{name}[{variable}]"
                    self.emit(self.pick(f"{element} = {self.integer(1)};", f"{self.place()} = {element};"))

    def pointer_operation(self):
        pointer = self.pick(*self.names.pointers)
        self.emit(f"{pointer} = {self.address()};")
        if self.chance(0.2):
            self.emit(f"memmove(&{pointer}, &{self.pick(*self.names.pointers)}, sizeof {pointer});")

    def record_operation(self):
        record = self.record()
        self.emit(
            self.pick(
                f"{record} = {self.record()};",
                f"{record} = (struct record){{ .count = {self.integer(1)} }};",
                f"{record}.as = {self.record()}.as;",
                f"memset(&{record}, {self.pick(0, 1)}, {self.pick('sizeof(struct record)', 6)});",
                f"memmove(&{record}, &{self.record()}, {self.pick('sizeof(struct record)', 10)});",
            )
        )

    def text_operation(self):
        name, size = self.pick(*self.names.texts)
        others = [text for text, _ in self.names.texts if text != name]
        source, walker, place = self.pick(self.literal(9), *others), self.fresh("c"), self.place()
        fits = "<=" if self.risky() else "<"
        self.emit(
            *self.pick(
                (f"if (strlen({source}) {fits} {size})", f"    strcpy({name}, {source});"),
                (f"if (strlen({name}) + strlen({source}) {fits} {size})", f"    strcat({name}, {source});"),
                (f"strncpy({name}, {source}, {size});", f"{name}[{size} - 1] = 0;"),
                (f"strncat({name}, {source}, {size} - 1 - strlen({name}));",),
                (f'{place} = snprintf({name}, {size}, "%d%s", (int){self.atom()}, {source});',),
                (f"{name}[{self.index(str(int(size) - 1))}] = {self.pick('0', '120', self.atom())};",),
                (f"memset({name}, {self.pick(0, 120)}, {self.index(size)});",),
                (f"memcpy({name}, {self.literal(3)}, 1);",),
                (f"{place} = strlen({name} + ({name}[0] != 0));",),
                (f"{place} = {self.pick('strcspn', 'strspn', '!strcmp')}({name}, {source});",),
                (
                    f"for (char *{walker} = {name}; *{walker}; {walker}++)",
                    f"    {place} = {walker} - {name};",
                ),
                (
                    f"for (char *{walker} = {name}; ({walker} = strchr({walker}, ',')); )",
                    f"    *{walker} = 0;",
                ),
                (f"if (!fgets({name}, {size}, stdin))", f"    {name}[0] = 0;"),
            )
        )

    def list_operation(self):
        head, node = self.pick(*self.names.lists), self.fresh("e")
        match self.random.randrange(6):
            case 0 | 1 | 2:
                with self.block(self.pick("", "while (input() > 1)", "for (int k = 0; k < 3; k++)")):
                    self.emit(f"struct node *{node} = malloc(sizeof *{node});")
                    self.require(node)
                    self.emit(
                        f"{node}->value = {self.integer(1)};", f"{node}->next = {head};", f"{head} = {node};"
                    )
            case 3:
                with self.block(f"{self.pick('if', 'while')} ({head})"):
                    self.emit(f"struct node *{node} = {head};", f"{head} = {node}->next;", f"free({node});")
            case 4:
                with self.block(f"for (struct node *{node} = {head}; {node}; {node} = {node}->next)"):
                    self.emit(f"{self.place()} = {node}->value;", f"{node}->value = {self.integer(1)};")
            case _:
                with self.block(f"if ({head} && {head}->next)"):
                    self.emit(f"{head}->next->value = {self.atom()};", f"{self.place()} = {head}->value;")

    def float_operation(self):
        name = self.pick(*self.names.floats)
        if self.chance(0.7):
            self.emit(f"{name} {self.pick('=', '=', '+=', '*=')} {self.floating()};")
        else:
            guard = self.pick(f"{name} > -9 && {name} < 9", f"!({name} < 0 || {name} > 100)")
            self.emit(f"if ({guard})", f"    {self.place()} = (int){name};")

    def heap_operation(self):
        owned = [(name, length) for name, length in self.names.arrays if name.startswith("(h")]
        if owned and self.chance(0.6):
            name, length = self.pick(*owned)
            if self.risky():
                self.emit(f"free({name});")
            else:
                self.emit(f"{name} = realloc({name}, ({length} + {self.pick(0, 1, 5)}) * sizeof(int));")
                self.require(name)
            return
        name = self.fresh("m")
        with self.block(""):
            self.emit(f"int *{name} = malloc({self.pick('sizeof(int)', 24, '4 + (input() & 15)')});")
            self.require(name)
            self.emit(f"*{name} = {self.atom()};")
            if self.names.pointers and self.chance(0.5):
                self.emit(f"{self.pick(*self.names.pointers)} = {name};")
            if self.chance(0.5):
                self.assignment()
                self.emit(f"{self.place()} = *{name};", f"free({name});")
