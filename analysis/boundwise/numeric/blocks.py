"""Blocks: immutable sets of rows over symbols that no other block mentions."""

from __future__ import annotations

from boundwise.numeric.affine import Span
from boundwise.numeric.box import Box, box_lowest, round_bound
from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Symbol, Terms
from boundwise.numeric.octagon import Octagon
from boundwise.numeric.rows import (
    Row,
    Rows,
    complexity,
    equalities,
    is_hint,
    is_octagonal,
    negated,
    primitive,
)
from boundwise.numeric.simplex import Simplex

# A block beyond either size is an octagon.
POLYHEDRON_SYMBOLS = 20
POLYHEDRON_ROWS = 48
OCTAGON_SYMBOLS = 32
OCTAGON_ROWS = 96
_REMEMBERED_BOXES = 3
# A join keeps two rows for each symbol of a block, and this many more.
_SPARE_ROWS = 6


class _Answers:
    """What has been worked out for a block within one box."""

    __slots__ = ("lowest", "ranges", "simplex")

    def __init__(self, ranges: list[Range]) -> None:
        self.ranges = ranges
        self.lowest: dict[Terms, int] = {}
        self.simplex: Simplex | None = None


class Block:
    """A convex polyhedron, or an octagon if all its rows have that shape. The box bounds its symbols."""

    __slots__ = ("_answers", "_octagon", "key", "octagonal", "rows", "symbols")

    def __init__(self, rows: Rows) -> None:
        self.key: tuple[Row, ...] = tuple(sorted(rows.items()))
        self.rows: Rows = dict(self.key)
        self.symbols: list[Symbol] = symbols_of(rows)
        self.octagonal: bool = all(map(is_octagonal, rows))
        self._octagon: Octagon | None = None
        self._answers: list[_Answers] = []

    def fits_polyhedron(self) -> bool:
        return len(self.symbols) <= POLYHEDRON_SYMBOLS and len(self.rows) <= POLYHEDRON_ROWS

    def fits(self, relational: bool) -> bool:
        if self.octagonal:
            return len(self.symbols) <= OCTAGON_SYMBOLS and len(self.rows) <= OCTAGON_ROWS
        return relational and self.fits_polyhedron()

    def lowest(self, terms: Terms, box: Box) -> int:
        """A lower bound on terms over this block's symbols."""
        answers = self._answers_in(box)
        low = answers.lowest.get(terms)
        if low is None:
            reduced, _ = primitive(terms, 0)
            low = round_bound(box, reduced, self._solve(reduced, box, answers))
            low = answers.lowest[terms] = low * (terms[0][1] // reduced[0][1])
        return low

    def is_feasible(self, box: Box) -> bool:
        """False only if no point of the box satisfies the rows."""
        return not self.fits_polyhedron() or self._simplex(self._answers_in(box)).feasible

    def _solve(self, terms: Terms, box: Box, answers: _Answers) -> int:
        if self.octagonal and (len(terms) == 1 or is_octagonal(terms) or not self.fits_polyhedron()):
            if self._octagon is None:
                self._octagon = Octagon(self.rows)
            return self._octagon.lowest(terms, box)
        simplex = self._simplex(answers)
        if simplex.feasible:
            # An exception must not leave a tableau behind in the middle of a pivot.
            answers.simplex = None
            low = simplex.lowest(terms)
            answers.simplex = simplex
            return low
        low = box_lowest(box, terms)
        return max(low, self.rows.get(terms, low))

    def _simplex(self, answers: _Answers) -> Simplex:
        if answers.simplex is None:
            answers.simplex = Simplex(self.symbols, answers.ranges, self.rows)
        return answers.simplex

    def _answers_in(self, box: Box) -> _Answers:
        ranges = [box[symbol] for symbol in self.symbols]
        for answers in self._answers:
            if answers.ranges == ranges:
                return answers
        answers = _Answers(ranges)
        self._answers = [answers, *self._answers[: _REMEMBERED_BOXES - 1]]
        return answers


def symbols_of(rows: Rows) -> list[Symbol]:
    return sorted({symbol for terms in rows for symbol, _ in terms})


def without_redundancy(rows: Rows, box: Box) -> Rows:
    """The same points with fewer rows.

    Equalities stay explicit, hints stay, and no plain row is given up for a steep one.
    """
    kept: Rows = {}
    binding: Rows = {}
    for terms, low in rows.items():
        if box_lowest(box, terms) < low:
            binding[terms] = low
        elif is_hint(terms, low, box):
            kept[terms] = low
    if len(binding) < 3:
        return kept | binding
    span = Span()
    settled: set[Terms] = set()
    for terms, _ in sorted(equalities(binding), key=lambda row: complexity(row, box)):
        if span.add(terms) is None:
            settled.update((terms, negated(terms)))
        else:
            del binding[terms], binding[negated(terms)]
    uses: dict[tuple[Symbol, bool], int] = {}
    for terms in binding:
        for symbol, factor in terms:
            uses[symbol, factor > 0] = uses.get((symbol, factor > 0), 0) + 1
    # A row that alone pushes some symbol one way is hardly ever implied.
    doubtful = [
        complexity((terms, low), box)
        for terms, low in binding.items()
        if terms not in settled and all(uses[symbol, factor > 0] > 1 for symbol, factor in terms)
    ]
    if doubtful:
        symbols = symbols_of(binding)
        simplex = Simplex(symbols, [box[symbol] for symbol in symbols], binding)
        for steep, _, _, (terms, low) in sorted(doubtful, reverse=True) if simplex.feasible else ():
            if simplex.drop_if_implied(terms, low):
                del binding[terms]
            elif steep:
                simplex.drop(terms)
    return kept | binding


def thinned(rows: Rows, box: Box) -> Rows:
    """The rows that are worth carrying on from a join, with no redundancy among them."""
    if len(rows) < 4:
        return without_redundancy(rows, box)
    equal = {terms for terms, low in rows.items() if rows.get(negated(terms)) == -low}
    # Repeated joins along a curve leave a fan of slopes. Its plainest and its steepest will do.
    fans: dict[tuple[tuple[Symbol, bool], ...], list[Row]] = {}
    for *_, row in sorted([complexity(row, box) for row in rows.items()]):
        fans.setdefault(tuple([(symbol, factor > 0) for symbol, factor in row[0]]), []).append(row)
    spare = {terms for fan in fans.values() for terms, _ in fan[2:-1]} - equal
    rows = without_redundancy({terms: low for terms, low in rows.items() if terms not in spare}, box)
    most = 2 * len(symbols_of(rows)) + _SPARE_ROWS
    if len(rows) <= most:
        return rows
    ranked = sorted([(row[0] not in equal, complexity(row, box)) for row in rows.items()])
    return dict([rank[3] for _, rank in ranked[:most]])
