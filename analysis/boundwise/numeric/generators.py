"""The exact convex hull of two small polyhedra, by the double description method.

A vector `(c, a1, ..., an)` is the inequality `c + a1 * x1 + ... >= 0`, or else a generator: a vertex with
denominator `c`, or a ray if `c` is 0. One procedure turns either kind into the other.
"""

from __future__ import annotations

from functools import lru_cache
from math import gcd
from operator import mul

Vector = tuple[int, ...]
Vectors = tuple[Vector, ...]

_MOST_RAYS = 48


@lru_cache(maxsize=2048)
def exact_hull(left: Vectors, right: Vectors, dimension: int) -> Vectors:
    """The facets of the closed hull of two systems of inequalities; none if there are too many."""
    positive = (1,) + (0,) * dimension
    first, second = _dual((positive, *left), dimension + 1), _dual((positive, *right), dimension + 1)
    if not first or not second:
        return ()
    return _dual(tuple(dict.fromkeys(first + second)), dimension + 1) or ()


@lru_cache(maxsize=2048)
def _dual(constraints: Vectors, size: int) -> Vectors | None:
    """Rays that generate the cone on which all the constraints are not negative."""
    lines = [tuple([int(row == column) for column in range(size)]) for row in range(size)]
    # Each ray comes with the set of constraints that it meets with equality, as bits.
    rays: list[tuple[Vector, int]] = []
    for index, constraint in enumerate(constraints):
        bit = 1 << index
        crossing = next((line for line in lines if _dot(constraint, line)), None)
        if crossing is None:
            rays = _cut(rays, constraint, bit)
            if len(rays) > _MOST_RAYS:
                return None
            continue
        lines.remove(crossing)
        if _dot(constraint, crossing) < 0:
            crossing = _opposite(crossing)
        lines = [_onto(constraint, crossing, line) for line in lines]
        rays = [(_onto(constraint, crossing, ray), tight | bit) for ray, tight in rays]
        rays.append((crossing, bit - 1))
    return (*lines, *map(_opposite, lines), *[ray for ray, _ in rays])


def _cut(rays: list[tuple[Vector, int]], constraint: Vector, bit: int) -> list[tuple[Vector, int]]:
    inside, outside, result = [], [], []
    for ray, tight in rays:
        side = _dot(constraint, ray)
        if side > 0:
            inside.append((ray, tight))
        elif side < 0:
            outside.append((ray, tight))
        else:
            result.append((ray, tight | bit))
    for inner, inner_tight in inside:
        for outer, outer_tight in outside:
            common = inner_tight & outer_tight
            # Two rays are adjacent if no third lies on every face that they share.
            if sum([tight & common == common for _, tight in rays]) == 2:
                result.append((_onto(constraint, inner, outer), common | bit))
    return inside + result


def _onto(constraint: Vector, inner: Vector, vector: Vector) -> Vector:
    """Moves `vector` along `inner`, on which the constraint is positive, until the constraint is 0."""
    excess = _dot(constraint, vector)
    if not excess:
        return vector
    weight = _dot(constraint, inner)
    moved = [a * weight - b * excess for a, b in zip(vector, inner, strict=True)]
    common = gcd(*moved) or 1
    return tuple([entry // common for entry in moved])


def _dot(left: Vector, right: Vector) -> int:
    return sum(map(mul, left, right))


def _opposite(vector: Vector) -> Vector:
    return tuple([-entry for entry in vector])
