"""The seeded source of everything that a program does not decide for itself."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable

from boundwise.ir.reference.arithmetic import rounding, wrap
from boundwise.ir.types import FloatType, IntType

_SPECIAL_FLOATS = (0.0, -0.0, 1.0, -1.0, 1e-30, 3e9, -3e9, 1e30, 1e308, math.inf, -math.inf, math.nan)
_TEXT = b"0123456789  \n\n-abcxyzABC=,.%\xff"


class Inputs:
    """Gives out the `values` first, then random ones that favour small numbers and the ends of types.

    With `hostile`, allocations may fail, volatile objects change, and external functions write what
    they can reach. `stdin` is the text of the standard input, random if None.
    """

    def __init__(
        self, seed: int = 0, values: Iterable[int] = (), *, hostile: bool = False, stdin: bytes | None = None
    ) -> None:
        self.hostile = hostile
        self._random = random.Random(seed)
        self._values = iter(values)
        self._stdin = stdin
        # Each run has a temper of its own: some stay small and go deep, others try the extremes.
        self._wildness = self._random.choice((0.0, 0.05, 0.2, 0.5))
        self._small = self._random.choice((2, 4, 8, 16, 40))

    def integer(self, type: IntType) -> int:
        given = next(self._values, None)
        return wrap(self._draw(type) if given is None else given, type)

    def _draw(self, type: IntType) -> int:
        draw = self._random
        if draw.random() >= self._wildness:
            return draw.randint(-1 if type.signed else 0, self._small)
        match draw.randrange(5):
            case 0:
                return draw.choice((type.low, type.low + 1, type.high - 1, type.high))
            case 1:
                return (1 << draw.randrange(8 * type.size)) + draw.randint(-1, 1)
            case 2:
                return draw.randint(type.low, type.high)
            case 3:
                return draw.randint(-self._small, 0)
            case _:
                return draw.randint(0, 300)

    def floating(self, type: FloatType) -> float:
        draw = self._random
        wild = draw.random() < self._wildness
        value = draw.choice(_SPECIAL_FLOATS) if wild else draw.uniform(-self._small, self._small)
        return rounding(type)(value)

    def misfortune(self, chance: float) -> bool:
        """Whether the environment does its worst this time."""
        return self.hostile and self._random.random() < chance

    def standard_input(self) -> bytes:
        if self._stdin is not None:
            return self._stdin
        return bytes(self._random.choices(_TEXT, k=self._random.randrange(8 * self._small)))
