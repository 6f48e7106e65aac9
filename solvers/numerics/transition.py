"""The Markov chain that a rule for next capital induces on a grid of (k, z)."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, bicgstab, splu

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.progress import checkpoint

_COARSE_STATES = 120
_LARGEST_FACTORISED = 300_000  # entries; beyond, fill-in can take gigabytes and many minutes
_SMALL_GRID = 800  # states; above it, a preconditioned iteration beats any factorisation
_CHEAP_FACTORISATION = 2e8  # states times bandwidth squared


class GridTransition:
    """Capital moves to the two nodes around `k_next`, keeping its mean; then the shock moves.

    Arrays on the grid have shape (capital nodes, shock states). `cells` are the intervals that
    hold `k_next`, if they are known. `earlier` is the last step's transition in an iteration at one
    discount; it lends its preconditioner while the rule has hardly moved.
    """

    def __init__(
        self,
        grid: Array,
        k_next: Array,
        shock_matrix: Array,
        cells: Indices | None = None,
        earlier: "GridTransition | None" = None,
    ) -> None:
        self.shape, self.size = k_next.shape, k_next.size
        self.shock_matrix = shock_matrix
        states = self.shape[1]
        left = np.searchsorted(grid[1:-1], k_next, side="right") if cells is None else cells
        self._left = left
        self._lumped: tuple[Indices, Array] | None = None  # cells, and their lumped future
        if earlier and earlier._lumped and np.abs(left - earlier._lumped[0]).mean() < 1:
            self._lumped = earlier._lumped
        share = np.clip((k_next - grid[left]) / np.diff(grid)[left], 0, 1).ravel()
        target = (left * states + np.arange(states)).ravel()
        entries = np.stack([1 - share, share], axis=1).ravel()
        columns = np.stack([target, target + states], axis=1).ravel()
        row_starts = np.arange(0, 2 * self.size + 1, 2)
        self._lottery = sparse.csr_array((entries, columns, row_starts), (self.size, self.size))
        self._lottery.eliminate_zeros()
        jump = np.abs(left - np.arange(len(grid))[:, None]).max() + 1
        self._factorise = self.size * float(jump * states) ** 2 < _CHEAP_FACTORISATION

    def expect(self, values: Array) -> Array:
        """Tomorrow's expected value of `values`, at each of today's states."""
        averaged = values.reshape(self.shape) @ self.shock_matrix.T
        return (self._lottery @ averaged.ravel()).reshape(self.shape)

    def stationary(self, start: Array) -> Array:
        """The distribution that the distribution `start` settles to."""
        start = start.ravel()
        forward = self._lottery.T

        def imbalance(mass: Array) -> Array:
            moved = (forward @ mass).reshape(self.shape) @ self.shock_matrix
            return mass - moved.ravel() + start * mass.sum()

        operator = LinearOperator((self.size,) * 2, imbalance, dtype=float)
        mass = None if self._factorise else self._iterate(operator, start, start)
        if mass is None or mass.min() < -1e-8:
            # Almost undiscounted occupancy: well defined even with several ergodic sets.
            mass = splu(self._resolvent(1 - 1e-13)).solve(start, trans="T")
        mass = np.maximum(mass, 0)
        return (mass / mass.sum()).reshape(self.shape)

    def present_value(self, flow: Array, discount: float, scale: Array) -> Array:
        """The expected discounted sum of `flow`. `scale` is the rough size of the result.

        On a large grid it is right to three digits, which is all that a Newton step needs.
        """
        size, averaging = scale.ravel(), discount * self.shock_matrix.T

        def net_flow(scaled: Array) -> Array:
            later = self._lottery @ ((scaled * size).reshape(self.shape) @ averaging).ravel()
            return scaled - later / size

        target = flow.ravel() / size
        if not (unit := np.abs(target).max()) > 0:
            return flow
        scaled, periods = None, math.ceil(math.log(1e-3) / math.log(discount))  # of a plain sum
        coarse = self._coarse_solver(discount, size)
        if coarse or not self._factorise:
            smooth = coarse or (lambda x: x)
            operator = LinearOperator((self.size,) * 2, lambda x: net_flow(smooth(x)), dtype=float)
            rough = self._iterate(operator, target / unit, None, 1e-3, min(max(periods, 100), 2000))
            scaled = None if rough is None else smooth(rough)
        if scaled is None and self.size * self.shape[1] > _LARGEST_FACTORISED:
            total = term = target
            for period in range(periods):
                checkpoint(period)
                total = total + (term := term - net_flow(term))
            return (total * size).reshape(self.shape)
        if scaled is None:
            return splu(self._resolvent(discount)).solve(flow.ravel()).reshape(self.shape)
        return (scaled * size * unit).reshape(self.shape)

    def _coarse_solver(self, discount: float, size: Array) -> Callable[[Array], Array] | None:
        """A preconditioner: smooth errors die slowly, so they are solved for on lumped nodes."""
        nodes, states = self.shape
        lumps = max(_COARSE_STATES // states, 12)
        if (
            self.size <= _SMALL_GRID
            or size.max() > 1e6 * size.min()
            or lumps * states > 6 * _COARSE_STATES
            or nodes < 4 * lumps
        ):
            return None
        lump = np.arange(nodes) * lumps // nodes
        counts, firsts = np.bincount(lump), np.searchsorted(lump, np.arange(lumps))
        if self._lumped is None:
            sources = (lump[:, None] * states + np.arange(states)) * lumps
            moves = np.bincount((sources + lump[self._left]).ravel(), minlength=lumps**2 * states)
            odds = moves.reshape(lumps, states, lumps, 1) / counts[:, None, None, None]
            coarse = discount * (odds * self.shock_matrix[:, None]).reshape(lumps * states, -1)
            self._lumped = self._left, np.linalg.solve(np.eye(len(coarse)) - coarse, coarse)
        later = self._lumped[1]

        def smooth(x: Array) -> Array:
            means = np.add.reduceat((x * size).reshape(self.shape), firsts) / counts[:, None]
            future = (later @ means.ravel()).reshape(lumps, -1)
            return x + future.take(lump, axis=0).ravel() / size

        return smooth

    def _iterate(
        self,
        operator: LinearOperator,
        target: Array,
        start: Array | None,
        tolerance: float = 1e-10,
        steps: int = 2000,
    ) -> Array | None:
        """A Krylov solution, or None if it fails."""
        solved, status = bicgstab(operator, target, x0=start, rtol=tolerance, maxiter=steps)
        return solved if status == 0 and np.isfinite(solved).all() else None

    def _resolvent(self, discount: float) -> sparse.csc_array:
        states, moves = self.shape[1], self._lottery.tocoo()
        shock = moves.row % states
        entry, later = np.nonzero((self.shock_matrix > 1e-16)[shock])
        odds = moves.data[entry] * self.shock_matrix[shock[entry], later]
        own = np.arange(self.size)
        rows = np.concatenate([own, moves.row[entry]])
        columns = np.concatenate([own, (moves.col - shock)[entry] + later])
        entries = np.concatenate([np.ones(self.size), -discount * odds])
        return sparse.csc_array((entries, (rows, columns)), (self.size, self.size))
