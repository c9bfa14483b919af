"""How much work one analysis of a function may do. Budgets count steps, so results are reproducible."""

from __future__ import annotations

from typing import NamedTuple

from boundwise.interpreter.options import Effort


class Tuning(NamedTuple):
    """`partitions` states are kept apart at a point, and a loop is unrolled if that takes `unroll` steps.

    Outside loops, up to `paths` states are kept apart while some flag is live.
    Once an activation has spent its `budget`, callees included, it goes on with the next cheaper tuning.
    Recursion is followed call by call to a depth of `recursion`. Up to `heap_blocks` blocks are told apart
    by the calls that allocated them. Where every value is known, a loop may be unrolled for `exact` steps:
    those are cheap, and settle every check.
    """

    relational: bool
    partitions: int
    paths: int
    unroll: int
    budget: int
    recursion: int
    heap_blocks: int
    exact: int = 0

    @property
    def blurs(self) -> bool:
        """Whether arrays of data are passed to callees as unknown, so that more calls share a summary."""
        return self.unroll <= NORMAL.unroll

    def cheaper(self) -> Tuning:
        return NORMAL if self.unroll > NORMAL.unroll else QUICK


QUICK = Tuning(False, 1, 1, 0, 1 << 60, 0, 3)
BRISK = Tuning(True, 2, 1, 100, 20_000, 0, 6)
NORMAL = Tuning(True, 4, 1, 400, 150_000, 0, 10)
CAREFUL = Tuning(True, 8, 8, 10_000, 100_000, 0, 32)
"""Takes the place of the thorough pass where the input is unknown, so that little can be unrolled."""
THOROUGH = Tuning(True, 8, 8, 200_000, 400_000, 40, 32, 1_200_000)
EXHAUSTIVE = Tuning(True, 32, 32, 4_000_000, 8_000_000, 200, 128)

PASSES = {
    Effort.FAST: (BRISK,),
    Effort.NORMAL: (NORMAL, THOROUGH),
    Effort.DEEP: (NORMAL, THOROUGH, EXHAUSTIVE),
}
"""An entry gets the next pass only while some of its checks are open."""
