"""The relations that analyses rely on are found, kept and put into plain words."""

import pytest

from boundwise.ir.nodes import Op, Relation
from boundwise.numeric import machine
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import of_symbol
from boundwise.numeric.phrasing import describe, spell, spell_fact
from boundwise.numeric.product import Numbers, Supply

INT = Range(-(2**31), 2**31 - 1)
UNSIGNED = Range(0, 2**32 - 1)
OPERATORS = {
    "add": "+",
    "sub": "-",
    "mul": "*",
    "truediv": "/",
    "mod": "%",
    "and": "&",
    "or": "|",
    "xor": "^",
}
OPERATORS |= {"lshift": "<<", "rshift": ">>"}
RELATIONS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}


class Value:
    """Lets Python's parser read C expressions."""

    def __init__(self, numbers, number):
        self.numbers, self.number = numbers, number


def number_of(value):
    return value.number if isinstance(value, Value) else value


def arithmetic(op, reflected):
    def apply(self, other):
        operands = (self.number, number_of(other))[:: -1 if reflected else 1]
        return Value(self.numbers, machine.exact(self.numbers, op, *operands))

    return apply


for name, sign in OPERATORS.items():
    setattr(Value, f"__{name}__", arithmetic(Op(sign), False))
    setattr(Value, f"__r{name}__", arithmetic(Op(sign), True))
for name, sign in RELATIONS.items():
    setattr(Value, f"__{name}__", lambda a, b, sign=sign: (Relation(sign), a.number, number_of(b)))


class State:
    """Variables over the product, with just enough of an interpreter for branches and loops."""

    def __init__(self, numbers, variables):
        self.numbers, self.variables = numbers, variables

    @classmethod
    def of(cls, names, *guards, values=INT, relational=True):
        numbers = Numbers(Supply(100), relational)
        return cls(numbers, {name: numbers.fresh(values) for name in names.split()}).run(*guards)

    def evaluate(self, text):
        scope = {name: Value(self.numbers, number) for name, number in self.variables.items()}
        scope["truth"] = lambda test: Value(self.numbers, machine.truth(self.numbers, *test))
        for name, type in (("unsigned", UNSIGNED), ("int", INT)):
            scope[name] = lambda value, type=type: Value(
                self.numbers, machine.fit(self.numbers, value.number, type.low, type.high)
            )
        return eval(text, scope)

    def run(self, *steps):
        """A step is an assignment, a guard or a function of states. None stands for no execution."""
        state = State(self.numbers.copy(), dict(self.variables))
        for step in steps:
            if callable(step):
                state = step(state)
            elif " = " in step:
                name, text = step.split(" = ")
                state.variables[name] = number_of(state.evaluate(text))
            elif not machine.assume_relation(state.numbers, *state.evaluate(step)):
                return None
            if state is None:
                return None
        return state

    def proves(self, *texts):
        return all(machine.decide(self.numbers, *self.evaluate(text)) for text in texts)

    def over(self, names):
        numbers = self.numbers.image({index: self.variables[name] for index, name in enumerate(names)}, set())
        return State(numbers, {name: of_symbol(index) for index, name in enumerate(names)})

    def join(self, other):
        names = [name for name in self.variables if name in other.variables]
        left = self.over(names)
        return State(left.numbers.join(other.over(names).numbers), left.variables)

    def invariant(self, *body):
        names = list(self.variables)
        head = self.over(names)
        for round in range(20):
            after = head.run(*body).over(names).numbers
            if head.numbers.includes(after):
                return self.join(head.run(*body))
            wider = head.numbers.widen(after, [-1, 0, 1], dict.fromkeys(range(len(names)), INT))
            head = State(wider if round else head.numbers.join(after), head.variables)
        raise AssertionError("no fixpoint")

    def described(self, focus=None):
        state = self.over(list(self.variables))
        names = dict(enumerate(self.variables))
        focus = list(self.variables).index(focus) if focus else None
        return describe(state.numbers, names, dict.fromkeys(names, INT), focus=focus)


def either(first, second):
    def step(state):
        left, right = state.run(*first), state.run(*second)
        return left.join(right) if left and right else left or right

    return step


def loop(guard, exit, *body):
    return lambda state: state.invariant(guard, *body).run(exit)


@pytest.mark.parametrize(
    ("guards", "claims"),
    [
        ("i < n", "i + 1 <= 2147483647"),
        ("0 <= i; i <= n; k = i + (n - i) / 2", "i <= k; k <= n"),
        ("0 <= i; i < n; k = (i + n) >> 1", "i <= k; k < n"),
        ("n >= 1; k = n / 2 - 1", "2 * k + 1 < n; k >= -1"),
        ("k = n / 2; n >= 1", "k < n"),
        ("i >= 0; n > 0", "i % n < n; i % n >= 0; i % n <= i"),
        ("k = i % n; n > 0", "k < n"),
        ("i >= 0", "(i & 255) <= i; (i & 0x55) <= i; (i >> 3) * 8 <= i; (i & -8) + 7 >= i; (i & -8) <= i"),
        ("n > 0", "(i & (n - 1)) < n; (i & (n - 1)) >= 0"),
        ("i >= 0; i <= 255", "(i ^ -1) == -1 - i; (i ^ 255) == 255 - i; (i << 1 | 1) == 2 * i + 1"),
        ("k = k", "4 * (k / 4) + k % 4 == k; (4 * n) / 4 == n; k * k >= 0; i * n == n * i"),
        ("i % 2 == 0; i >= 0; i < 10", "i <= 8"),
        ("0 <= i; i < n; 0 <= j; j < m; k = n * m", "i * m + j < k; i * m + j >= 0"),
        ("0 <= i; i < n; 0 <= j; j < m; k = i * m + j", "8 * k + 8 <= 8 * n * m"),
        ("k = n * m; j = i * m; m > 0; i < n", "j + m <= k"),
        ("m > 0; 0 <= k; k < n * m", "k / m < n"),
        ("m > 0; n >= 0; i < n / m; j < m", "m * i + j < n"),
        ("m > 0; 0 <= i; i < n", "i * m / n < m"),
        ("i >= 1; i * i <= n", "i <= n"),
        ("i != n; i <= n", "i < n"),
        ("i != n", "n - i != 0"),
        ("k = truth(i < n); j = truth(i == m); k != 0; j == 0", "i < n; i != m"),
        ("k = truth(i < n); k == 0", "i >= n"),
        ("n >= 0; unsigned(i) < n", "i >= 0; i < n"),
        ("k = unsigned(n); n > 0", "k == n"),
        ("k = k", "int(unsigned(i)) == i; unsigned(i + n) == unsigned(n + i)"),
        ("2 * i < 2 * n + 1; i >= n", "i == n"),
    ],
)
def test_straight_line_code(guards, claims):
    state = State.of("i j k n m", *guards.split("; "))
    for claim in claims.split("; "):
        assert state.proves(claim), claim


def test_data_stays_out_of_the_rows():
    state = State.of("x y", values=UNSIGNED)
    before = state.numbers.size()
    state = state.run("z = (x ^ y) | (x & y)")
    assert state.numbers.size() == before
    assert not state.run("z = unsigned(x << 7) | (x >> 25)", "z = x & 255").numbers.space.blocks


SEARCH = ("low <= high", "mid = low + (high - low) / 2")
SEARCH_STEP = either(["low = mid + 1"], ["high = mid - 1"])


def test_binary_search():
    head = State.of("n", "n >= 0", "low = 0", "high = n - 1").invariant(*SEARCH, SEARCH_STEP)
    assert head.described().chained == ("0 <= low <= high + 1 <= n",)
    assert head.run(*SEARCH).described("mid").chained == ("0 <= low <= mid <= high < n",)
    result = head.run(either([*SEARCH, "r = mid"], ["low > high", "r = -1"])).over(["n", "r"])
    assert result.described().chained == ("-1 <= r < n",)


@pytest.mark.parametrize(
    ("steps", "claims"),
    [
        (["i = 0", "k = 0", loop("i < n", "i >= n", "i = i + 1", "k = k + 2")], "k == 2 * n"),
        (["i = 0", loop("i != n", "i == i", "i = i + 1")], "i <= n"),
        (
            ["i = 0", "k = 0", loop("i < n", "i >= n", "i = i + 1", either(["k = k + 255"], []))],
            "k <= 255 * n",
        ),
        (["i = n", "k = 0", loop("i > 0", "i <= 0", "i = i - 1", "k = k + 4")], "k == 4 * n"),
        (
            [
                *("i = 0", "j = 0", "k = 0"),
                loop("i < n", "i == i", "j < m", "k = k + 1", either(["i = i + 1"], ["j = j + 1"])),
                loop("i < n", "i >= n", "k = k + 1", "i = i + 1"),
                loop("j < m", "j >= m", "k = k + 1", "j = j + 1"),
            ],
            "k == n + m",
        ),
        (
            [
                "i = 0",
                loop(
                    "2 * i + 1 < n", "i == i", "k = 2 * i + 1", either(["k + 1 < n", "i = k + 1"], ["i = k"])
                ),
            ],
            "i < n; i >= 0",
        ),
        (
            [
                *("i = 0", "k = 0"),
                loop(
                    "i < n",
                    "i >= n",
                    "j = i",
                    loop("j < n", "j >= n", either(["k = j"], []), "j = j + 1"),
                    "i = i + 1",
                ),
            ],
            "k < n; i == n",
        ),
        (["i <= n", "j <= n", either(["k = i"], ["k = j"])], "k <= n"),
        ([either(["i = 0", "j >= 0", "j <= n"], ["j = 0", "i >= 0", "i <= n"])], "i + j <= n"),
        ([either(["i == j", "k = 0"], ["i == k", "j = 0"])], "i == j + k"),
        (["k = truth(i < n)", either(["j > 0"], ["k = 0"]), "k != 0"], "i < n"),
    ],
)
def test_joins_and_loops(steps, claims):
    state = State.of("i j k n m", "n >= 1", "m >= 1", "n <= 100000", "m <= 100000").run(*steps)
    for claim in claims.split("; "):
        assert state.proves(claim), claim


def test_what_holds_only_if_a_loop_ran_comes_back_when_it_did():
    state = State.of("n last", "i = 0").run(loop("i < n", "i >= n", "last = i", "i = i + 1"))
    assert not state.proves("last < n")
    assert state.run("n > 0").proves("last < n", "last >= 0", "i == n")


def test_octagons_alone_bound_a_counter():
    state = State.of("n", "n >= 0", "i = 0", relational=False).run(loop("i < n", "i >= n", "i = i + 1"))
    assert state.proves("i == n")


def test_a_symbol_of_one_side_keeps_its_relation():
    start = State.of("n k", "n >= 1")
    owner, stranger = start.run("k >= 0", "k < n").over(["n", "k"]), start.over(["n"])
    assert State(stranger.numbers.join(owner.numbers), owner.variables).proves("k < n", "k >= 0")


def test_upper_bounds_come_best_first():
    state = State.of("n m i", "i >= 0", "i < n", "n < m", "n <= 100").over(["n", "m", "i"])
    bounds = state.numbers.upper_bounds(state.evaluate("4 * i + 4").number, {0, 1})
    assert spell(bounds[0], {0: "n", 1: "m"}) == "4 * n"
    assert bounds[-1] == 400


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        ("n - i - 1", "i < n"),
        ("i", "0 <= i"),
        ("9 - i", "i <= 9"),
        ("4 * n - 4 * i + 4", "i <= n + 1"),
        ("n - 2 * i - 2", "2 * i + 2 <= n"),
    ],
)
def test_spelling(text, spelled):
    assert spell_fact(State.of("i n").evaluate(text).number, {100: "i", 101: "n"}) == spelled


def test_descriptions_leave_out_what_is_implied():
    state = State.of("n i", "n <= 50", "0 <= i", "i < n", "out = 2 * i", "k = 7")
    assert set(state.described().facts) == {"0 <= i", "i < n", "n <= 50", "out == 2 * i", "k == 7"}
