"""Random C expressions over the variables in scope, for the program generator."""

from dataclasses import dataclass, field, replace

INTEGER_TYPES = ("unsigned", "signed char", "unsigned char", "short", "long", "unsigned long", "_Bool")
_EDGES = ("127", "128", "255", "256", "65535", "2147483647", "4294967295u", "-128", "1u", "3L", "100")
_RELATIONS = ("<", "<=", ">", ">=", "==", "!=")


@dataclass
class Names:
    """What is in scope. `arrays`, `texts` and `indexes` pair each name with its length or limit."""

    integers: list = field(default_factory=list)
    counters: list = field(default_factory=list)
    indexes: list = field(default_factory=list)
    floats: list = field(default_factory=list)
    arrays: list = field(default_factory=list)
    pointers: list = field(default_factory=list)
    records: list = field(default_factory=list)
    texts: list = field(default_factory=list)
    lists: list = field(default_factory=list)

    def nested(self):
        return replace(self, **{name: list(items) for name, items in vars(self).items()})


class Expressions:
    """`risk` is the chance that an operation goes without the guard that makes it safe."""

    def __init__(self, random, risk):
        self.random = random
        self.risk = risk
        self.names = Names()

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, *options):
        return self.random.choice(options)

    def risky(self):
        return self.chance(self.risk)

    def constant(self):
        return self.pick(*_EDGES) if self.chance(0.06) else str(self.random.randint(-2, 9))

    def variable(self):
        return self.pick(*self.names.integers, *self.names.counters)

    def index(self, length):
        counters = [name for name, limit in self.names.indexes if limit == length]
        if self.risky():
            return self.pick(self.variable(), length, f"{self.pick(*counters, '0')} {self.pick('+', '-')} 1")
        if counters and self.chance(0.8):
            counter = self.pick(*counters)
            return self.pick(counter, counter, counter, f"{length} - 1 - {counter}", f"{counter} / 2")
        fixed = str(self.random.randrange(int(length))) if length.isdigit() else "0"
        return self.pick(fixed, fixed, f"{length} - 1", f"(unsigned){self.variable()} % {length}")

    def element(self):
        name, length = self.pick(*self.names.arrays)
        return f"{name}[{self.index(length)}]"

    def cell(self):
        """An lvalue of type int that has an address."""
        names = self.names
        options = [lambda: "shared"]
        options += [self.element] * 3 * bool(names.arrays)
        options += [lambda: f"*{self.pick(*names.pointers)}"] * 2 * bool(names.pointers)
        options += (
            [lambda: f"{self.pick(*names.records)}{self.pick('key', 'count')}"] * 2 * bool(names.records)
        )
        return self.pick(*options)()

    def place(self):
        """An lvalue of any integer type."""
        names = self.names
        if self.chance(0.55):
            return self.pick(*names.integers)
        if names.records and self.chance(0.25):
            member = self.pick(
                "tag", "small", "sign", "as.word", "as.half[1]", f"as.bytes[{self.index('4')}]"
            )
            return self.pick(*names.records) + member
        if names.pointers and self.chance(0.05):
            return f"((unsigned char *){self.pick(*names.pointers)})[{self.index('4')}]"
        return self.cell()

    def address(self):
        """An expression of type `int *`."""
        if self.risky():
            return "NULL"
        if self.names.pointers and self.chance(0.3):
            return self.pick(*self.names.pointers)
        if self.chance(0.15):
            return f"({self.condition(0)} ? &{self.cell()} : &{self.cell()})"
        return f"&{self.cell()}"

    def atom(self):
        if self.chance(0.25):
            return self.constant()
        if self.names.texts and self.chance(0.2):
            name, length = self.pick(*self.names.texts)
            return self.pick(f"(int)strlen({name})", f"{name}[0]", f"{name}[{self.index(length)}]")
        return self.variable() if self.chance(0.4) else self.place()

    def integer(self, depth=2):
        if depth == 0 or self.chance(0.3):
            return self.atom()
        left, right = self.integer(depth - 1), self.integer(depth - 1)
        small = self.random.randint(1, 7)
        divisor = right if self.risky() else self.pick(small, small, -small - 1, f"({right} | 1)")
        count = right if self.risky() else self.pick(small, f"({right} & 7)")
        return self.pick(
            f"({left} + {right})",
            f"({left} - {right})",
            f"({left} {self.pick('+', '-')} {small})",
            f"({left} * {self.pick(small, -small, right)})",
            f"({left} {self.pick('/', '%')} {divisor})",
            f"({left} {self.pick('&', '|', '^')} {self.pick(small, right)})",
            f"({left} >> {count})" if self.chance(0.5) else f"((unsigned){left} << {count})",
            f"({self.pick('-', '~', '!')} {left})",
            f"({self.pick('int', *INTEGER_TYPES)}){left}",
            f"({self.condition(depth - 1)} ? {left} : {right})",
            f"({self.condition(depth - 1)})",
        )

    def floating(self, depth=2):
        if depth == 0 or self.chance(0.3):
            return self.pick(
                *self.names.floats, *self.names.floats, "0.5", "-1.25f", "0.1", f"(double){self.atom()}"
            )
        left, right = self.floating(depth - 1), self.floating(depth - 1)
        function = self.pick("fabs", "sqrt", "sin", "floor", "exp", "(float)", "-")
        return f"({left} {self.pick(*'+-*/')} {right})" if self.chance(0.75) else f"({function}({left}))"

    def condition(self, depth=1):
        names = self.names
        if depth and self.chance(0.25):
            joined = f"{self.condition(depth - 1)} {self.pick('&&', '||')} {self.condition(depth - 1)}"
            return f"{self.pick('', '', '!')}({joined})"
        if names.floats and self.chance(0.25):
            return f"{self.floating(depth)} {self.pick(*_RELATIONS)} {self.floating(0)}"
        if names.pointers and self.chance(0.1):
            return f"{self.pick(*names.pointers)} {self.pick('==', '!=')} &{self.cell()}"
        if self.chance(0.1):
            return self.pick("", "!") + self.variable()
        return f"{self.integer(depth)} {self.pick(*_RELATIONS)} {self.atom()}"
