"""Octagons and polyhedra against z3."""

import math
from fractions import Fraction

import z3
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from boundwise.numeric import blocks
from boundwise.numeric.blocks import without_redundancy
from boundwise.numeric.generators import exact_hull
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Linear, of_symbol, subtract
from boundwise.numeric.octagon import Octagon
from boundwise.numeric.product import Numbers, Supply
from boundwise.numeric.rows import factor_of, primitive
from boundwise.numeric.simplex import Simplex

SYMBOLS = range(4)
UNIT = st.sampled_from([-1, 1])
SMALL = st.sampled_from([-3, -2, -1, -1, 1, 1, 2, 3])


def directions(factors, least=2, most=4):
    chosen = st.dictionaries(st.sampled_from(SYMBOLS), factors, min_size=least, max_size=most)
    return chosen.map(lambda terms: primitive(tuple(sorted(terms.items())), 0)[0])


def systems(terms):
    return st.dictionaries(terms, st.integers(-12, 4), min_size=1, max_size=7)


ends = st.tuples(st.sampled_from([-(2**31), -7, 0, 1]), st.sampled_from([2, 9, 2**31 - 1]))
boxes = st.lists(ends, min_size=4, max_size=4).map(lambda pairs: dict(enumerate(Range(*p) for p in pairs)))
polyhedra = systems(directions(SMALL))
octagons = systems(directions(UNIT, most=2))


def total(terms, sort):
    return z3.Sum([factor * sort(f"x{symbol}") for symbol, factor in terms])


def formula(box, rows, sort=z3.Int):
    bounds = [z3.And(r.low <= sort(f"x{s}"), sort(f"x{s}") <= r.high) for s, r in box.items()]
    strides = [(sort(f"x{s}") - r.low) % r.stride == 0 for s, r in box.items() if r.stride > 1]
    return z3.And(bounds + strides + [total(terms, sort) >= low for terms, low in rows.items()])


def meaning(numbers):
    return formula(numbers.space.box, {t: low for b in numbers.space.all_blocks() for t, low in b.key})


def satisfiable(*formulas):
    solver = z3.SimpleSolver()
    solver.add(*formulas)
    verdict = solver.check()
    assert verdict != z3.unknown
    return verdict == z3.sat


def implies(premise, conclusion):
    return not satisfiable(premise, z3.Not(conclusion))


def minimum(box, rows, terms):
    optimizer = z3.Optimize()
    optimizer.add(formula(box, rows, z3.Real))
    goal = optimizer.minimize(total(terms, z3.Real))
    return math.ceil(Fraction(str(goal.value()))) if optimizer.check() == z3.sat else None


def state(box, rows, relational=True):
    numbers = Numbers(Supply(0), relational)
    for values in box.values():
        numbers.fresh(values)
    if not all(numbers.assume(Linear(terms, -low)) for terms, low in rows.items()):
        assert not satisfiable(formula(box, rows))
        assume(False)
    return numbers


@given(boxes, polyhedra, st.lists(directions(SMALL, least=1), min_size=1, max_size=3))
def test_the_simplex_finds_the_minimum(box, rows, goals):
    simplex = Simplex(list(box), list(box.values()), rows)
    for terms in goals:
        assert (simplex.lowest(terms) if simplex.feasible else None) == minimum(box, rows, terms)


@given(boxes, octagons, directions(UNIT, 1, 2), directions(SMALL))
def test_the_octagon_is_closed(box, rows, octagonal, other):
    assume(satisfiable(formula(box, rows)))
    octagon = Octagon(rows)
    assert octagon.lowest(octagonal, box) >= minimum(box, rows, octagonal)
    for terms in (octagonal, other):
        assert implies(formula(box, rows), total(terms, z3.Int) >= octagon.lowest(terms, box))


@given(boxes, polyhedra)
def test_removing_redundancy_keeps_the_points(box, rows):
    fewer = without_redundancy(rows, box)
    assert fewer.items() <= rows.items()
    assert implies(formula(box, fewer), formula(box, rows))


def test_an_implied_row_is_removed():
    box = dict.fromkeys(SYMBOLS, Range(0, 100))
    chain = {((0, -1), (1, 1)): 0, ((1, -1), (2, 1)): 1}
    assert without_redundancy(chain | {((0, -1), (2, 1)): 1}, box) == chain


@given(boxes, polyhedra, st.booleans())
def test_assumptions_are_exact(box, rows, relational):
    numbers = state(box, rows, relational)
    assert implies(formula(box, rows), meaning(numbers))
    assert not relational or implies(meaning(numbers), formula(box, rows))


@given(boxes | st.just(dict.fromkeys(SYMBOLS, Range(-3, 5))), polyhedra, directions(UNIT, 1, 3))
def test_projection_is_sound_and_keeps_the_bounds(box, rows, terms):
    numbers = state(box, rows)
    assume(satisfiable(meaning(numbers)))
    projected = numbers.image({}, {symbol for symbol, _ in terms})
    assert implies(meaning(numbers), meaning(projected))
    # What follows only from the limits of types is given up on purpose.
    if all(values.high - values.low < 20 for values in box.values()):
        assert projected.tight_range(Linear(terms, 0)).low >= minimum(box, rows, terms)


@settings(max_examples=60)
@given(boxes, polyhedra | octagons, boxes, polyhedra | octagons, st.booleans())
def test_joins_include_both(box, rows, other_box, other_rows, relational):
    left, right = state(box, rows, relational), state(other_box, other_rows, relational)
    either = z3.Or(meaning(left), meaning(right))
    assert implies(either, meaning(left.join(right)))
    wider = left.widen(right, [0, 5], dict.fromkeys(SYMBOLS, Range(-(2**31), 2**31 - 1)))
    assert implies(either, meaning(wider))
    assert wider.includes(left) and wider.includes(right)
    assert not left.includes(right) or implies(meaning(right), meaning(left))


@settings(max_examples=40)
@given(polyhedra, polyhedra, directions(SMALL, least=1))
def test_the_exact_hull_touches_one_side_in_every_direction(left, right, terms):
    box = dict.fromkeys(SYMBOLS, Range(0, 1))
    ends = {((symbol, sign),): min(sign, 0) for symbol in SYMBOLS for sign in (1, -1)}
    sides = [{t: low // 4 for t, low in list(rows.items())[:2]} for rows in (left, right)]
    lows = [minimum(box, rows, terms) for rows in sides]
    assume(None not in lows)
    vectors = [
        tuple((-low, *(factor_of(t, symbol) for symbol in SYMBOLS)) for t, low in (ends | rows).items())
        for rows in sides
    ]
    facets = exact_hull(*vectors, len(SYMBOLS))
    assume(facets)
    rows = {tuple(enumerate(factors)): -constant for constant, *factors in facets}
    assert minimum({}, rows, terms) == min(lows)


def test_a_block_that_outgrows_a_polyhedron_goes_on_as_an_octagon():
    numbers = Numbers(Supply(0), True)
    count = blocks.POLYHEDRON_SYMBOLS + 5
    forms = [numbers.fresh(Range(0, 1000)) for _ in range(count)]
    for index in range(count - 1):
        assert numbers.assume(subtract(forms[index + 1], forms[index]))
    assert numbers.assume(Linear(((0, -2), (1, -1), (2, 1)), -1))
    assert all(block.octagonal for block in numbers.space.all_blocks())
    assert numbers.proves(Linear(((1, -1), (count - 1, 1)), -1))
    assert not numbers.proves(subtract(of_symbol(3), of_symbol(count - 1)))
