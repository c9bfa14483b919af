"""Arithmetic on congruence classes.

A class is `(residue, modulus)`: the integers `residue + k * modulus`. Modulus 0 means one integer.
"""

from __future__ import annotations

from math import gcd

Congruence = tuple[int, int]


def join(left: Congruence, right: Congruence) -> Congruence:
    return left[0], gcd(left[1], right[1], left[0] - right[0])


def meet(left: Congruence, right: Congruence) -> Congruence | None:
    """The Chinese remainder theorem."""
    steps = solve(left[1], (right[0] - left[0], right[1]))
    if steps is None:
        return None
    return left[0] + left[1] * steps[0], left[1] * steps[1]


def multiply(left: Congruence, right: Congruence) -> Congruence:
    return left[0] * right[0], gcd(left[0] * right[1], left[1] * right[0], left[1] * right[1])


def solve(factor: int, target: Congruence) -> Congruence | None:
    """The integers `x` for which `factor * x` is in `target`."""
    residue, modulus = target
    common = gcd(factor, modulus)
    if common == 0:
        return None if residue else (0, 1)
    if residue % common:
        return None
    if modulus == 0:
        return residue // factor, 0
    modulus //= common
    return residue // common * pow(factor // common, -1, modulus) % modulus, modulus


def round_up(value: int, residue: int, modulus: int) -> int:
    """The least member that is at least `value`; `value` itself for modulus 0."""
    return value + (residue - value) % modulus if modulus > 1 else value
