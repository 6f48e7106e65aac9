"""The maximisation in the Bellman equation, at all states at once.

With W(k', z) = beta E[V(k', z') | z], the objective r(k, z, k') + W(k', z) is concave, so the best
k' is where its marginal cost meets the slope of W: u_c(k, z, k') = dW/dk'.

    1. Find the last grid cell at whose left end u_c <= dW/dk', by growing steps, then bisection.
    2. Solve the condition within that cell, or take an end of the cell if it has no root there.
       Discrete choice compares the nodes around the cell instead.

From one iteration to the next few states change their cell, so each keeps the costs and rewards
around its cell and only the others search. `nonconcave` deals with a W that is not concave.
"""

import copy
from collections.abc import Callable, Iterator

import numpy as np

from growthlab.solvers.arrays import Array, Indices, Mask
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.dynamic_programming.nonconcave import best_candidates, concave_hull
from growthlab.solvers.models.protocol import Model, Policy
from growthlab.solvers.numerics.roots import falling_root
from growthlab.solvers.numerics.splines import Linear, cell_of

Choose = Callable[[Array, Array, Array], Policy]
"""The best choices at (k, z) that leave a given next capital."""

_EXACT_RIPPLE = 1e-9  # a rise in slope this small is taken for rounding, even by an exact search
_CELL_TOLERANCE = 1e-8  # of a cell's width; at a maximum the value's error is of second order
_ROUNDING = 1e-12
_CLIFF = 0.01  # a rise in slope, as a share, that is more than a ripple
_UNMOVING = 0.1  # of the least relative step: a smaller drift cannot carry a choice off its window
_BATCH = 4096  # states at a time, so that their arrays stay in the CPU's cache
_WINDOW = np.arange(-2, 4)  # nodes that discrete choice compares, from the cell's left end


class ContinuousChoice:
    """Next capital may lie anywhere between the ends of `grid`. States are flat, k by z.

    The search starts `near` these choices, if given. If `exact`, it heeds even ripples in a
    piecewise linear continuation. `drift` is how far the values' slope has moved, as a share of
    consumption, since the cells were last sought. A caller that asks again must add to it.
    """

    drift = np.inf

    def __init__(
        self,
        model: Model,
        choose: Choose,
        k: Array,
        z: Array,
        grid: Array,
        floor: bool = True,
        near: Array | None = None,
        exact: bool = False,
    ) -> None:
        self._ripple = _EXACT_RIPPLE if exact else _CLIFF
        self.model, self.choose, self.grid = model, choose, grid
        self.k, self.z = np.repeat(k, len(z)), np.tile(z, len(k))
        self.column = np.tile(np.arange(len(z)), len(k))
        low, high = model.next_capital_range(self.k, self.z)
        if floor and model.constrained:
            low = model.capital_floor(self.k)
        self.low, self.high = self._feasible(np.maximum(low, grid[0]), np.minimum(high, grid[-1]))
        if (self.high < self.low).any():
            raise InputError(
                "From some states no point of the capital grid can be reached. Lower k_min, or "
                "use more points."
            )
        self.first, self.last = cell_of(grid, self.low), cell_of(grid, self.high)
        self.cell = np.clip(
            cell_of(grid, self.k if near is None else near.ravel()), self.first, self.last
        )
        self.log_costs = np.empty((2, len(self.k)))  # at the two ends of the cell
        self._end_rewards = np.empty(self.log_costs.shape)
        self._invertible = choose == model.from_next_capital and (floor or not model.constrained)
        self._cache_cell_payoffs(np.arange(len(self.k)))
        self._share = np.full(len(self.k), 0.5)

    def best(self, continuation: Linear) -> tuple[Array, Array]:
        """The best next capital and its reward. `continuation` is discounted."""
        stretches = self._move_to_best_cell(continuation)
        if stretches is not None and type(continuation) is Linear:
            span = np.clip(stretches[:, self.cell, self.column], self.first, self.last)
            if (states := np.flatnonzero(span[1] > span[0])).size:
                self.cell[states] = self._search(continuation, states, span[:, states])
                self._cache_cell_payoffs(states)
        return self._best_in_cell(continuation)

    def _search(self, continuation: Linear, states: Indices, span: Indices) -> Indices:
        return best_candidates(
            lambda who, where: self._objective(continuation, who, where),
            states,
            self.column[states],
            span,
            monotone=self.model.neoclassical,
        )

    def _objective(self, continuation: Linear, states: Indices, cells: Indices) -> Array:
        """The most that each state can get within its cell."""
        trial = copy.copy(self)
        trial.k, trial.z, trial.column = self.k[states], self.z[states], self.column[states]
        trial.low, trial.high, trial.cell = self.low[states], self.high[states], cells
        trial.log_costs, trial._end_rewards = np.empty((2, 2, len(states)))
        trial._share = np.full(len(states), 0.5)
        trial._cache_cell_payoffs(np.arange(len(states)))
        k_next, reward = trial._best_in_cell(continuation)
        return reward + continuation.value(cells, trial.column, k_next)

    def _best_in_cell(self, continuation: Linear) -> tuple[Array, Array]:
        left, right = (self._feasible_node(slice(None), self.cell + end) for end in (0, 1))
        straight = type(continuation) is Linear
        log_slopes = [
            _log(continuation.slope(self.cell, self.column, end))
            for end in (left, right)[: 2 - straight]
        ]
        at_left, at_right = log_slopes[0] - self.log_costs[0], log_slopes[-1] - self.log_costs[1]
        k_next, reward = (
            np.where(at_left > 0, right, left),
            np.where(at_left > 0, *self._end_rewards[::-1]),
        )
        inner = np.flatnonzero((at_left > 0) & (at_right < 0))
        k, z, start, end = self.k[inner], self.z[inner], left[inner], right[inner]
        if straight and self._invertible:  # the slope is known, so the model can name the choice
            policy = self.model.from_expectation(
                k, z, log_slopes[0][inner] + self.model.reward_units[1]
            )
        else:
            cell, column = self.cell[inner], self.column[inner]

            def net_gain(share: Array) -> Array:
                x = start + share * (end - start)
                return _log(continuation.slope(cell, column, x)) - self._log_cost(inner, x)

            chord = (at_right - at_left)[inner]
            self._share[inner] = falling_root(
                net_gain, self._share[inner], chord, _CELL_TOLERANCE, (0, 1)
            )
            policy = self.choose(k, z, start + self._share[inner] * (end - start))
        k_next[inner], reward[inner] = np.clip(policy.k_next, start, end), self.model.reward(policy)
        return k_next, reward

    @property
    def chosen_cells(self) -> Indices:
        return self.cell

    def later(self, continuation: Linear, k_next: Array) -> Array:
        """`continuation` at `k_next`, the last choices."""
        return continuation.value(self.chosen_cells, self.column, k_next)

    def _feasible(self, low: Array, high: Array) -> tuple[Array, Array]:
        return low, high

    def _move_to_best_cell(self, continuation: Linear) -> Indices | None:
        """Move each state to the last cell whose left end is worth reaching on the concave hull.

        Returns the hull's straight stretches.
        """
        ripple = self._ripple if type(continuation) is Linear else _CLIFF
        slopes, stretches = concave_hull(continuation, ripple)
        log_slopes, columns = _log(slopes), continuation.columns
        place = self.cell * columns + self.column
        rising = (self.cell < self.last) & (self.log_costs[1] <= log_slopes.take(place))
        falling = (self.cell > self.first) & (self.log_costs[0] > log_slopes.take(place - columns))
        states = np.flatnonzero(rising | falling)
        if not states.size:
            return stretches
        up, cell = rising[states], self.cell[states]
        worth = np.where(up, cell + 1, self.first[states])
        too_far = np.where(up, self.last[states] + 1, cell)
        stride = 1
        while (open_ := np.flatnonzero(too_far - worth > 1)).size:
            # Short steps first, since the answer is usually near; they turn into bisection.
            below, above = worth[open_], too_far[open_]
            step = np.minimum(stride, (above - below) // 2)
            probe, who = np.where(up[open_], below + step, above - step), states[open_]
            gain = log_slopes.take((probe - 1) * columns + self.column[who])
            pays: Mask = self._log_cost(who, self.grid[probe]) <= gain
            worth[open_], too_far[open_] = (
                np.where(pays, probe, below),
                np.where(pays, above, probe),
            )
            stride = min(4 * stride, len(self.grid))
        self.cell[states] = worth
        self._cache_cell_payoffs(states)
        return stretches

    def _cache_cell_payoffs(self, states: Indices) -> None:
        for end in (0, 1):
            x = self._feasible_node(states, self.cell[states] + end)
            policy = self.choose(self.k[states], self.z[states], x)
            self.log_costs[end, states] = policy.log_marginal_utility - self.model.reward_units[1]
            self._end_rewards[end, states] = self.model.reward(policy)

    def _feasible_node(self, states: Indices | slice, node: Indices) -> Array:
        return np.clip(self.grid.take(node, mode="clip"), self.low[states], self.high[states])

    def _log_cost(self, states: Indices, k_next: Array) -> Array:
        policy = self.choose(self.k[states], self.z[states], k_next)
        return policy.log_marginal_utility - self.model.reward_units[1]


class DiscreteChoice(ContinuousChoice):
    """Next capital is a grid point.

    Values on a grid are concave only up to ripples of one step's size, so the choice is the best
    of a few points around the cell and not merely of its two ends.
    """

    def best(self, continuation: Linear) -> tuple[Array, Array]:
        stretches = None
        if not self.drift < self._unmoving:
            stretches = self._move_to_best_cell(continuation)
            self._cache_windows(np.flatnonzero(self.cell != self._window_cell))
            self.drift = 0.0 if stretches is None else np.inf
        values = continuation.values.ravel()
        best = values.take(self._place) + self._reward_there
        beaten = np.zeros(len(best), dtype=bool)
        for places, rewards in zip(self._places, self._rewards, strict=True):
            totals = values.take(places)
            totals += rewards
            beaten |= totals > best
        states = np.flatnonzero(beaten)
        places, rewards = self._places[:, states], self._rewards[:, states]
        pick = (values.take(places) + rewards).argmax(axis=0), np.arange(len(states))
        self._place[states], self._reward_there[states] = places[pick], rewards[pick]
        reward = self._reward_there.copy()
        self._chosen_place: Indices = self._place if stretches is None else self._place.copy()
        if stretches is not None:
            first, last = stretches[:, self.cell, self.column]
            span = np.clip([first, last + 1], self._lowest, self._highest)
            beyond = (span[0] < self.cell + _WINDOW[0]) | (span[1] > self.cell + _WINDOW[-1])
            if (states := np.flatnonzero(beyond)).size:
                nodes = self._search(continuation, states, span[:, states])
                self._chosen_place[states] = nodes * continuation.columns + self.column[states]
                reward[states] = self._reward(states, nodes)
        return self._grid_by_place.take(self._chosen_place), reward

    def _objective(self, continuation: Linear, states: Indices, cells: Indices) -> Array:
        """The candidates are nodes: the left ends of `cells`."""
        return self._reward(states, cells) + continuation.values[cells, self.column[states]]

    def _reward(self, states: Indices, nodes: Indices) -> Array:
        return self.model.reward(self.choose(self.k[states], self.z[states], self.grid[nodes]))

    @property
    def chosen_cells(self) -> Indices:
        return np.minimum(self._chosen_place // (self.column[-1] + 1), len(self.grid) - 2)

    def _feasible(self, low: Array, high: Array) -> tuple[Array, Array]:
        self._lowest = np.searchsorted(self.grid, low * (1 - _ROUNDING))
        self._highest = np.searchsorted(self.grid, high, side="right") - 1
        # By slot of the window and state; a place is an index into the flattened values.
        self._places = np.empty((len(_WINDOW), len(low)), dtype=np.intp)
        self._rewards = np.empty(self._places.shape)
        self._window_cell = np.full(len(low), -1)
        self._place: Indices = np.full(len(low), -1)
        self._reward_there = np.empty(len(low))
        self._grid_by_place = np.repeat(self.grid, self.column[-1] + 1)
        self._unmoving = _UNMOVING * float((np.diff(self.grid) / self.grid[1:]).min())
        return self.grid[self._lowest], np.where(self._highest < 0, -1, self.grid[self._highest])

    def later(self, continuation: Linear, k_next: Array) -> Array:
        return continuation.values.take(self._chosen_place)

    def _cache_cell_payoffs(self, states: Indices) -> None:
        for some, _, policy in self._around_cells(states, np.arange(2)):
            self.log_costs[:, some] = policy.log_marginal_utility - self.model.reward_units[1]

    def _cache_windows(self, states: Indices) -> None:
        for some, nodes, policy in self._around_cells(states, _WINDOW):
            places, rewards = (
                nodes * (self.column[-1] + 1) + self.column[some],
                self.model.reward(policy),
            )
            self._places[:, some], self._rewards[:, some] = places, rewards
            self._place[some], self._reward_there[some] = places[-_WINDOW[0]], rewards[-_WINDOW[0]]
            self._window_cell[some] = self.cell[some]

    def _around_cells(
        self, states: Indices, offsets: Indices
    ) -> Iterator[tuple[Indices | slice, Indices, Policy]]:
        """A batch of the states at a time: they, their nodes at these offsets, and the choices."""
        for start in range(0, len(states), _BATCH):
            batch = slice(start, start + _BATCH)
            some = batch if len(states) == len(self.k) else states[batch]
            nodes = np.maximum(self.cell[some] + offsets[:, None], self._lowest[some])
            np.minimum(nodes, self._highest[some], out=nodes)
            yield some, nodes, self.choose(self.k[some], self.z[some], self.grid.take(nodes))


def _log(slope: Array) -> Array:
    return np.log(np.maximum(slope, 1e-300))
