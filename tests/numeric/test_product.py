"""Random programs run on the product and on concrete values side by side: no value may be lost."""

import operator
from dataclasses import dataclass
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from boundwise.ir.nodes import Op, Relation
from boundwise.numeric import machine
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear, add, of_symbol, scale, substitute, subtract
from boundwise.numeric.phrasing import describe
from boundwise.numeric.product import Numbers, Supply

COMPARE = {
    Relation.EQ: operator.eq,
    Relation.NE: operator.ne,
    Relation.LT: operator.lt,
    Relation.LE: operator.le,
    Relation.GT: operator.gt,
    Relation.GE: operator.ge,
}
TYPES = [(0, 7), (-8, 7), (0, 255), (-128, 127), (0, 2**32 - 1), (-(2**31), 2**31 - 1)]
LIMIT = Range(-(2**31), 2**31 - 1)
CONSTANTS = [-8, -4, -2, -1, 0, 0, 1, 1, 1, 2, 2, 3, 4, 7, 8, 15, 32, 252]


def concrete(op, a, b):
    if op in (Op.DIV, Op.REM):
        if b == 0:
            return None
        quotient = abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)
        return quotient if op is Op.DIV else a - b * quotient
    if op in (Op.SHL, Op.SHR) and not 0 <= b < 8:
        return None
    return eval(f"({a}) {op.value} ({b})")


@dataclass
class World:
    """A state, the program's variables in it, and some executions that it must hold."""

    numbers: Numbers
    variables: list
    runs: list

    def copy(self):
        return World(self.numbers.copy(), list(self.variables), [list(run) for run in self.runs])

    def named(self, first=0):
        """The same world with variable `i` in symbol `first + i`."""
        bindings = {first + index: number for index, number in enumerate(self.variables)}
        return World(self.numbers.image(bindings, set()), [of_symbol(s) for s in bindings], self.runs)

    def check(self):
        named = self.named().numbers
        for run in self.runs:
            for index, (number, value) in enumerate(zip(self.variables, run, strict=True)):
                assert self.numbers.tight_range(number).contains(value)
                assert named.range_of(of_symbol(index)).contains(value)
            for block in named.space.all_blocks():
                for terms, low in block.key:
                    assert sum(factor * run[symbol] for symbol, factor in terms) >= low
        for run in self.runs[:3]:
            pinned = self.numbers.copy()
            for number, value in zip(self.variables, run, strict=True):
                assert machine.assume_relation(pinned, Relation.EQ, number, value)


class Program:
    def __init__(self, random):
        self.random = random

    def start(self):
        random = self.random
        numbers = Numbers(Supply(100), random.random() < 0.8)
        ranges = []
        for _ in range(random.randint(2, 6)):
            low = random.choice([0, 0, 1, random.randint(-9, 9)])
            small = Range(low, low + random.choice([0, 1, 3, 8, 20]), random.choice([1, 1, 1, 2, 4]))
            ranges.append(small if random.random() < 0.85 else Range(*random.choice(TYPES)))
        runs = [[self.member(values) for values in ranges] for _ in range(40)]
        return World(numbers, [numbers.fresh(values) for values in ranges], runs)

    def member(self, values):
        steps = (values.high - values.low) // (values.stride or 1)
        step = self.random.choice([0, steps, self.random.randint(0, steps), self.random.randint(0, steps)])
        return values.low + step * values.stride

    def operand(self, world):
        random = self.random
        if random.random() < 0.3:
            constant = random.choice(CONSTANTS)
            return constant, [constant] * len(world.runs)
        index = random.randrange(len(world.variables))
        number, values = world.variables[index], [run[index] for run in world.runs]
        if random.random() < 0.3:
            op = random.choice([Op.ADD, Op.SUB])
            other, others = self.operand(world)
            values = [concrete(op, a, b) for a, b in zip(values, others, strict=True)]
            number = machine.exact(world.numbers, op, number, other)
        return number, values

    def store(self, world, number, values):
        index = self.random.randrange(len(world.variables))
        low, high = self.random.choice(TYPES) if self.random.random() < 0.2 else TYPES[-1]
        world.variables[index] = machine.fit(world.numbers, number, low, high)
        for run, value in zip(world.runs, values, strict=True):
            run[index] = None if value is None else (value - low) % (high - low + 1) + low
        world.runs = [run for run in world.runs if run[index] is not None]
        return world if world.runs else None

    def compute(self, world):
        op = self.random.choice([*Op, Op.ADD, Op.ADD, Op.SUB, Op.MUL])
        (a, lefts), (b, rights) = self.operand(world), self.operand(world)
        values = [concrete(op, x, y) for x, y in zip(lefts, rights, strict=True)]
        if all(value is None for value in values):
            return world
        if op in (Op.DIV, Op.REM):
            assert machine.assume_relation(world.numbers, Relation.NE, b, 0)
        elif op in (Op.SHL, Op.SHR):
            assert machine.assume_relation(world.numbers, Relation.GE, b, 0)
            assert machine.assume_relation(world.numbers, Relation.LT, b, 8)
        return self.store(world, machine.exact(world.numbers, op, a, b), values)

    def comparison(self, world):
        relation = self.random.choice(list(Relation))
        (a, lefts), (b, rights) = self.operand(world), self.operand(world)
        outcomes = [COMPARE[relation](x, y) for x, y in zip(lefts, rights, strict=True)]
        verdict = machine.decide(world.numbers, relation, a, b)
        assert verdict is None or set(outcomes) == {verdict}
        return relation, a, b, outcomes

    def flag(self, world):
        relation, a, b, outcomes = self.comparison(world)
        return self.store(world, machine.truth(world.numbers, relation, a, b), [int(x) for x in outcomes])

    def guard(self, world):
        relation, a, b, outcomes = self.comparison(world)
        if any(outcomes):
            assert machine.assume_relation(world.numbers, relation, a, b)
            world.runs = [run for run, holds in zip(world.runs, outcomes, strict=True) if holds]
        return world

    def rename(self, world):
        """Keeps some symbols and binds the other variables, to names that may be in use."""
        kept = {s for s in world.numbers.symbols() if s >= 100 and self.random.random() < 0.5}
        bindings = {}
        for index, number in enumerate(world.variables):
            if not isinstance(number, Linear) or any(symbol not in kept for symbol, _ in number.terms):
                name = len(world.variables) - index
                bindings[name] = number
                world.variables[index] = of_symbol(name)
        loose = {name for name in bindings if self.random.random() < 0.1}
        world.numbers = world.numbers.image(bindings, kept, loose)
        return world

    def call(self, world):
        """Guards a copy under other names, and absorbs it."""
        callee = self.guard(self.guard(world.copy().named(20)))
        forms = {20 + i: n for i, n in enumerate(world.variables) if not isinstance(n, Range)}
        assert world.numbers.absorb(callee.numbers, forms)
        world.runs = callee.runs
        return world

    def branch(self, world):
        left, right = self.block(world.copy(), 3).named(), self.block(world.copy(), 3).named()
        joined = left.numbers.join(right.numbers)
        return World(joined, left.variables, self.sample(left.runs + right.runs))

    def loop(self, world):
        head = world.named()
        seed = self.random.random()
        limits = dict.fromkeys(range(len(head.variables)), LIMIT)
        for _ in range(60):
            body = Program(Random(seed))
            after = head.copy()
            for _ in range(3):
                after = body.random.choice([body.guard, body.compute, body.step, body.step])(after)
            after = after.named()
            if head.numbers.includes(after.numbers):
                return World(head.numbers, head.variables, self.sample(head.runs + after.runs))
            wider = head.numbers.widen(after.numbers, [-1, 0, 10], limits)
            assert wider.includes(head.numbers) and wider.includes(after.numbers)
            head = World(wider, head.variables, self.sample(head.runs + after.runs)).named()
            head.check()
        raise AssertionError("the widening does not end")

    def step(self, world):
        index, step = self.random.randrange(len(world.variables)), self.random.choice([-1, 1, 1, 2])
        number = machine.exact(world.numbers, Op.ADD, world.variables[index], step)
        world.variables[index] = machine.fit(world.numbers, number, LIMIT.low, LIMIT.high)
        for run in world.runs:
            run[index] = (run[index] + step - LIMIT.low) % 2**32 + LIMIT.low
        return world

    def sample(self, runs):
        return self.random.sample(runs, min(len(runs), 40))

    def block(self, world, length, nested=False):
        steps = [self.compute] * 3 + [self.guard] * 3 + [self.step, self.flag, self.rename, self.call]
        for _ in range(length):
            world = self.random.choice(steps + [self.branch, self.branch, self.loop] * nested)(world)
            world.check()
        return world


def random_world(random, length=8):
    program = Program(random)
    return program.block(program.start(), length, nested=True)


def seeded(examples):
    def decorate(test):
        cases = given(st.randoms(use_true_random=True))(test)
        return settings(max_examples=examples, deadline=None, derandomize=True, database=None)(cases)

    return decorate


@seeded(250)
def test_no_execution_is_lost(random):
    random_world(random, 12).check()


@seeded(300)
def test_operations_that_share_an_operand(random):
    program = Program(random)
    world = program.guard(program.guard(program.start()))
    shared = program.operand(world)
    for op in random.choice([[Op.MUL] * 3, [Op.DIV, Op.REM, Op.SHR, Op.AND]]):
        other = program.operand(world) if op is Op.MUL else None
        constant = {Op.SHR: 2, Op.AND: 3}.get(op, 4)
        (a, lefts), (b, rights) = shared, other or (constant, [constant] * len(world.runs))
        world.variables.append(machine.exact(world.numbers, op, a, b))
        for run, x, y in zip(world.runs, lefts, rights, strict=True):
            run.append(concrete(op, x, y))
    for _ in range(3):
        world.check()
        world = program.guard(world)


@seeded(300)
def test_quotients_beside_products(random):
    program = Program(random)
    numbers = Numbers(Supply(100), True)
    ranges = [Range(random.randint(-2, 1), 5), Range(random.randint(-1, 1), 5), Range(1, 4), Range(-1, 20)]
    runs = [[program.member(values) for values in ranges] for _ in range(300)]
    world = program.guard(World(numbers, [numbers.fresh(values) for values in ranges], runs))
    first, last = random.sample([(Op.MUL, 0, 2), (Op.DIV, 3, 2)], 2)
    for op, a, b in random.choice([[first, last], [(Op.MUL, 0, 1), (Op.DIV, 4, 2)]]):
        world.variables.append(machine.exact(numbers, op, world.variables[a], world.variables[b]))
        for run in world.runs:
            run.append(concrete(op, run[a], run[b]))
        for _ in range(2):
            x, y = random.sample(range(len(world.variables)), 2)
            gap = random.choice([0, 1])
            if passing := [run for run in world.runs if run[x] - run[y] >= gap]:
                assert numbers.assume(add(subtract(world.variables[x], world.variables[y]), -gap))
                world.runs = passing
    world.check()


@seeded(100)
def test_upper_bounds_hold(random):
    world = random_world(random).named()
    form = add(scale(world.variables[0], random.choice([1, 4, -1])), random.randint(-2, 4))
    over = set(range(1, len(world.variables)))
    bounds = world.numbers.upper_bounds(form, over)
    assert isinstance(bounds[-1], int)
    for bound in bounds:
        assert isinstance(bound, int) or {symbol for symbol, _ in bound.terms} <= over
        for run in world.runs:
            assert substitute(subtract(bound, form), dict(enumerate(run))) >= 0


@seeded(100)
def test_descriptions_hold(random):
    world = random_world(random).named()
    names = dict(zip(range(len(world.variables)), "abcdef", strict=False))
    description = describe(world.numbers, names, dict.fromkeys(names, LIMIT), focus=random.choice([None, 0]))
    for text in description.facts + description.chained:
        for run in world.runs:
            assert eval(text, dict(zip("abcdef", run, strict=False))), text


@seeded(100)
def test_a_side_that_lacks_a_symbol_has_some_value_for_it(random):
    program = Program(random)
    start = program.start()
    full, partial = (program.block(start.copy(), 4).named() for _ in range(2))
    lacking = partial.numbers.image({}, set(range(1, len(partial.variables))))
    limits = dict.fromkeys(range(len(full.variables)), LIMIT)
    widened = [full.numbers.widen(lacking, [], limits), lacking.widen(full.numbers, [], limits)]
    assert all(state.includes(full.numbers) and state.includes(lacking) for state in widened)
    assert not lacking.includes(full.numbers)
    covering = [full.numbers] if full.numbers.includes(lacking) else []
    for state in [full.numbers.join(lacking), lacking.join(full.numbers), *widened, *covering]:
        World(state, full.variables, full.runs).check()
        World(state, [*partial.variables[1:]], [run[1:] for run in partial.runs]).check()


@seeded(40)
def test_equal_constructions_have_equal_keys(random):
    seed = random.random()
    first, second = (random_world(Random(seed), 5).numbers for _ in range(2))
    assert first.key() == second.key() == first.copy().key()
    assert first.includes(second)
    first.fresh(Range(0, 1))
    assert first.key() != second.key()
