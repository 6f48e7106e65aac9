"""Interpolants of a value function in capital, one per column of values.

`cell` is the interval that holds x, and `column` says which function is meant.
"""

from functools import cached_property

import numpy as np

from growthlab.solvers.arrays import Array, Indices


class Linear:
    order = 2  # of convergence in the mesh size

    def __init__(self, grid: Array, values: Array) -> None:
        self.grid, self.values, self.columns = grid, values, values.shape[1]

    @cached_property
    def widths(self) -> Array:
        return np.diff(self.grid)[:, None]

    @cached_property
    def secants(self) -> Array:
        return np.diff(self.values, axis=0) / self.widths

    @property
    def arriving_slopes(self) -> Array:
        """The slope at the right end of each cell."""
        return self.secants

    def value(self, cell: Indices, column: Indices, x: Array) -> Array:
        place = cell * self.columns + column
        return self.values.take(place) + self._rise(place, x - self.grid.take(cell))

    def slope(self, cell: Indices, column: Indices, x: Array) -> Array:
        return self._slope(cell * self.columns + column, x - self.grid.take(cell))

    def _rise(self, place: Indices, run: Array) -> Array:
        return self.secants.take(place) * run

    def _slope(self, place: Indices, run: Array) -> Array:
        return self.secants.take(place)


class Cubic(Linear):
    """The not-a-knot cubic spline."""

    order = 4

    def __init__(self, grid: Array, values: Array) -> None:
        from scipy.interpolate import CubicSpline  # slow to import, and few methods need it

        super().__init__(grid, values)
        self._terms = np.ascontiguousarray(CubicSpline(grid, values).c[:3])

    @property
    def arriving_slopes(self) -> Array:
        cubic, square, linear = self._terms
        return linear + self.widths * (2 * square + 3 * self.widths * cubic)

    def _rise(self, place: Indices, run: Array) -> Array:
        cubic, square, linear = (term.take(place) for term in self._terms)
        return run * (linear + run * (square + run * cubic))

    def _slope(self, place: Indices, run: Array) -> Array:
        cubic, square, linear = (term.take(place) for term in self._terms)
        return linear + run * (2 * square + 3 * run * cubic)


class Schumaker(Linear):
    """Schumaker (1983): two parabolas per cell, which keep the data monotone and concave."""

    order = 3

    def __init__(self, grid: Array, values: Array) -> None:
        super().__init__(grid, values)
        secants, widths = self.secants, self.widths
        inner = (secants[:-1] * widths[1:] + secants[1:] * widths[:-1]) / (widths[1:] + widths[:-1])
        inner = np.where(secants[:-1] * secants[1:] > 0, inner, 0)
        ends = 2 * secants[[0, -1]] - inner[[0, -1]]
        ends = np.where(ends * secants[[0, -1]] > 0, ends, 0)
        self._left, self._right = np.vstack([ends[:1], inner]), np.vstack([inner, ends[1:]])
        above, below = self._left - secants, secants - self._right
        bends_one_way = above * below > 0
        share = np.where(bends_one_way, below / np.where(bends_one_way, above + below, 1), 0.5)
        share = np.clip(share, 1e-9, 1 - 1e-9)
        middle = 2 * secants - share * self._left - (1 - share) * self._right
        self._knot = share * widths
        self._first_bend = (middle - self._left) / self._knot
        self._second_bend = (self._right - middle) / (widths - self._knot)

    @property
    def arriving_slopes(self) -> Array:
        return self._right

    def _rise(self, place: Indices, run: Array) -> Array:
        before = np.minimum(run, self._knot.take(place))
        after = run - before
        first = self._first_bend.take(place) * before * (before / 2 + after)
        return self._left.take(place) * run + first + self._second_bend.take(place) * after**2 / 2

    def _slope(self, place: Indices, run: Array) -> Array:
        before = np.minimum(run, self._knot.take(place))
        bend = self._first_bend.take(place) * before + self._second_bend.take(place) * (
            run - before
        )
        return self._left.take(place) + bend


def cell_of(grid: Array, x: Array) -> Indices:
    return np.searchsorted(grid[1:-1], x, side="right")
