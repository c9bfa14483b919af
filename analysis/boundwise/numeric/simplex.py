"""Exact linear programming over bounded variables.

The tableau is fraction-free: each line has integer entries over its own denominator. Bland's rule makes
every search end. The vertex of one question is the start of the next, which never changes an answer.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import gcd
from operator import mul

from boundwise.numeric.interval import Range
from boundwise.numeric.linear import Symbol, Terms
from boundwise.numeric.rows import negated


class Simplex:
    """Variables are the symbols, then one for the terms of each row or pair of opposite rows.

    `scales[i] * basic[i] == lines[i] . free`, where each free variable rests at the integer in `values`.
    """

    __slots__ = (
        "basic",
        "feasible",
        "free",
        "highs",
        "lines",
        "lows",
        "of_row",
        "of_symbol",
        "places",
        "scales",
        "values",
    )

    def __init__(self, symbols: Sequence[Symbol], ranges: Sequence[Range], rows: Mapping[Terms, int]) -> None:
        width = len(symbols)
        self.of_symbol = {symbol: index for index, symbol in enumerate(symbols)}
        self.of_row: dict[Terms, tuple[int, int]] = {}
        self.lows: list[int | None] = [values.low for values in ranges]
        self.highs: list[int | None] = [values.high for values in ranges]
        self.values = [values.low for values in ranges]
        self.lines: list[list[int]] = []
        for terms, low in rows.items():
            opposite = self.of_row.get(negated(terms))
            if opposite is not None:
                self.highs[opposite[0]] = -low
                self.of_row[terms] = (opposite[0], -1)
                continue
            line = [0] * width
            for symbol, factor in terms:
                line[self.of_symbol[symbol]] = factor
            self.of_row[terms] = (len(self.lows), 1)
            self.lines.append(line)
            self.lows.append(low)
            self.highs.append(None)
        height = len(self.lines)
        self.scales = [1] * height
        self.free = list(range(width))
        self.basic = list(range(width, width + height))
        # A variable's column if it is free, else the complement of its line.
        self.places = self.free + [~index for index in range(height)]
        crossed = any(
            low is not None and high is not None and low > high
            for low, high in zip(self.lows[width:], self.highs[width:], strict=True)
        )
        self.feasible = not crossed and self._find_vertex()

    def lowest(self, terms: Terms) -> int:
        """The minimum over the rationals, rounded up. The rows must be feasible."""
        goal, scale = self._express([(self.of_symbol[symbol], factor) for symbol, factor in terms])
        goal, scale = self._descend(goal, scale, None) or (goal, scale)
        return -(-sum(map(mul, goal, self.values)) // scale)

    def drop_if_implied(self, terms: Terms, low: int) -> bool:
        """Removes a row if the others imply it."""
        variable, sign = self.of_row[terms]
        self.drop(terms)
        if self._descend(*self._express([(variable, sign)]), low) is not None:
            return True
        (self.lows if sign > 0 else self.highs)[variable] = sign * low
        return False

    def drop(self, terms: Terms) -> None:
        variable, sign = self.of_row[terms]
        (self.lows if sign > 0 else self.highs)[variable] = None

    def _express(self, weights: list[tuple[int, int]]) -> tuple[list[int], int]:
        """A weighted sum of variables as a line over the free ones, with its denominator."""
        goal, scale = [0] * len(self.free), 1
        for variable, weight in weights:
            place = self.places[variable]
            if place >= 0:
                goal[place] += weight * scale
            else:
                own, weight = self.scales[~place], weight * scale
                goal = [a * own + b * weight for a, b in zip(goal, self.lines[~place], strict=False)]
                scale *= own
        return goal, scale

    def _entering(self, line: list[int], sign: int) -> int:
        """The column of the first variable that can move so as to raise `sign * line`, or -1."""
        best, best_variable = -1, len(self.places)
        for column, entry in enumerate(line):
            if entry:
                variable = self.free[column]
                if variable < best_variable:
                    stop = self.highs[variable] if entry * sign > 0 else self.lows[variable]
                    if stop != self.values[column]:
                        best, best_variable = column, variable
        return best

    def _find_vertex(self) -> bool:
        while True:
            broken, broken_variable, sign, target = -1, len(self.places), 0, 0
            for index, variable in enumerate(self.basic):
                if variable < broken_variable:
                    value = sum(map(mul, self.lines[index], self.values))
                    low, high = self.lows[variable], self.highs[variable]
                    if low is not None and value < low * self.scales[index]:
                        broken, broken_variable, sign, target = index, variable, 1, low
                    elif high is not None and value > high * self.scales[index]:
                        broken, broken_variable, sign, target = index, variable, -1, high
            if broken < 0:
                return True
            column = self._entering(self.lines[broken], sign)
            if column < 0:
                return False
            self._pivot(broken, column, target)

    def _descend(self, goal: list[int], scale: int, floor: int | None) -> tuple[list[int], int] | None:
        """Moves to the minimum of `goal`. None, before the step is made, if it would go below `floor`."""
        values, lows, highs, scales = self.values, self.lows, self.highs, self.scales
        while (column := self._entering(goal, -1)) >= 0:
            direction = 1 if goal[column] < 0 else -1
            blocker = self.free[column]
            stop = highs[blocker] if direction > 0 else lows[blocker]
            # The longest step is `room / rate`; a rate of 0 stands for no limit.
            room, rate = (1, 0) if stop is None else (abs(stop - values[column]), 1)
            leaving = -1
            for index, line in enumerate(self.lines):
                speed = line[column] * direction
                if speed:
                    variable = self.basic[index]
                    bound = highs[variable] if speed > 0 else lows[variable]
                    if bound is not None:
                        gap = abs(bound * scales[index] - sum(map(mul, line, values)))
                        order = gap * rate - room * abs(speed)
                        if order < 0 or (order == 0 and variable < blocker):
                            room, rate, leaving, blocker, stop = gap, abs(speed), index, variable, bound
            if stop is None:
                return None
            if floor is not None and (sum(map(mul, goal, values)) - floor * scale) * rate < room * abs(
                goal[column]
            ):
                return None
            if leaving < 0:
                values[column] = stop
            else:
                # The goal rides along as one more line.
                self.lines.append(goal)
                scales.append(scale)
                self._pivot(leaving, column, stop)
                goal, scale = self.lines.pop(), scales.pop()
        return goal, scale

    def _pivot(self, index: int, column: int, value: int) -> None:
        """Frees the variable of a line, to rest at `value`, in exchange for that of a column."""
        lines, scales = self.lines, self.scales
        solved, scale = lines[index], lines[index][column]
        solved[column] = -scales[index]
        if scale > 0:
            solved = [-entry for entry in solved]
        else:
            scale = -scale
        lines[index], scales[index] = solved, scale
        entries = [(place, entry) for place, entry in enumerate(solved) if entry]
        for other, line in enumerate(lines):
            weight = line[column]
            if not weight or other == index:
                continue
            line[column] = 0
            if weight % scale:
                line = lines[other] = [entry * scale for entry in line]
                scales[other] *= scale
            else:
                weight //= scale
            for place, entry in entries:
                line[place] += entry * weight
            if scales[other] > 1 and (common := gcd(scales[other], *line)) > 1:
                lines[other] = [entry // common for entry in line]
                scales[other] //= common
        entering, leaving = self.free[column], self.basic[index]
        self.free[column], self.basic[index] = leaving, entering
        self.places[leaving], self.places[entering] = column, ~index
        self.values[column] = value
