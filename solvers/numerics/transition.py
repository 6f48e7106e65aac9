"""The Markov chain that a rule for next capital induces on a grid of (k, z)."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, bicgstab, splu

from growthlab.solvers.arrays import Array

_CHEAP_FACTORISATION = 2e8  # states times bandwidth squared


class GridTransition:
    """Capital moves to the two nodes around `k_next`, keeping its mean; then the shock moves.

    Arrays on the grid have shape (capital nodes, shock states).
    """

    def __init__(self, grid: Array, k_next: Array, shock_matrix: Array) -> None:
        self.shape, self.size = k_next.shape, k_next.size
        self.shock_matrix = shock_matrix
        states = self.shape[1]
        left = np.searchsorted(grid[1:-1], k_next, side="right")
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

        mass = self._iterate(LinearOperator((self.size,) * 2, imbalance, dtype=float), start, start)
        if mass is None or mass.min() < -1e-8:
            # Almost undiscounted occupancy: well defined even with several ergodic sets.
            mass = splu(self._resolvent(1 - 1e-13)).solve(start, trans="T")
        mass = np.maximum(mass, 0)
        return (mass / mass.sum()).reshape(self.shape)

    def present_value(self, flow: Array, discount: float, scale: Array) -> Array:
        """The expected discounted sum of `flow`. `scale` is the rough size of the result."""
        size = scale.ravel()

        def net_flow(scaled: Array) -> Array:
            return scaled - discount * self.expect(scaled * size).ravel() / size

        operator = LinearOperator((self.size,) * 2, net_flow, dtype=float)
        target = flow.ravel() / size
        if not (unit := np.abs(target).max()) > 0:
            return flow
        scaled = self._iterate(operator, target / unit, target / unit)
        if scaled is None:
            return splu(self._resolvent(discount)).solve(flow.ravel()).reshape(self.shape)
        return (scaled * size * unit).reshape(self.shape)

    def _iterate(self, operator: LinearOperator, target: Array, start: Array) -> Array | None:
        """A Krylov solution, or None where a sparse factorisation is cheaper or needed."""
        if self._factorise:
            return None
        solved, status = bicgstab(operator, target, x0=start, rtol=1e-10, maxiter=2000)
        return solved if status == 0 and np.isfinite(solved).all() else None

    def _resolvent(self, discount: float) -> sparse.csc_array:
        significant = np.where(self.shock_matrix > 1e-16, self.shock_matrix, 0)
        shocks = sparse.kron(sparse.eye_array(self.shape[0]), sparse.csr_array(significant), "csr")
        return sparse.csc_array(sparse.eye_array(self.size) - discount * (self._lottery @ shocks))
