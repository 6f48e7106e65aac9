"""The Markov chain that a rule for next capital induces on a grid of (k, z)."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.numerics.krylov import Operator, bicgstab
from growthlab.solvers.progress import checkpoint

_COARSE_STATES = 120
_LARGEST_FACTORISED = 300_000  # entries; beyond, fill-in can take gigabytes and many minutes
_SMALL_GRID = 800  # states; above it, a preconditioned iteration beats any factorisation
_BALANCE, _MOST_STEPS = 1e-9, 2000  # of the start's imbalance, which is about a tenth of the mass
_LASTING = 0.8  # the odds that a shock stays, above which its spells are worth solving for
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
        forward, mass = self._lottery.T, None

        def imbalance(mass: Array) -> Array:
            moved = (forward @ mass.ravel()).reshape(self.shape) @ self.shock_matrix
            return np.subtract(mass, moved, out=moved)

        if not self._factorise or (self.shape[1] > 2 and self.size > _SMALL_GRID):
            # The system is singular, but every step keeps the mass within each ergodic set.
            spell = self._over_a_spell()
            change, settled = bicgstab(
                lambda x: imbalance(spell(x)), imbalance(start), _BALANCE, _MOST_STEPS
            )
            mass = start - spell(change) if settled else None
        if mass is None or not mass.min() > -1e-8:
            # Almost undiscounted occupancy: well defined even with several ergodic sets.
            mass = splu(self._resolvent(1 - 1e-13)).solve(start.ravel(), trans="T")
        mass = np.maximum(mass, 0)
        return (mass / mass.sum()).reshape(self.shape)

    def _over_a_spell(self) -> Operator:
        """A preconditioner for lasting shocks: where mass goes until the shock changes. Capital
        moves one way meanwhile, so the factorisation has no fill."""
        staying = np.diag(self.shock_matrix)
        if not _LASTING < staying.min() <= staying.max() < 1:
            return lambda mass: mass
        stays = self._lottery.T @ sparse.diags_array(np.tile(staying, self.shape[0]))
        net = sparse.csc_array(sparse.eye_array(self.size) - stays)
        factors = splu(net, "NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)
        return lambda mass: factors.solve(mass.ravel()).reshape(self.shape)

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
            steps = min(max(periods, 100), _MOST_STEPS)
            rough, settled = bicgstab(lambda x: net_flow(smooth(x)), target / unit, 1e-3, steps)
            scaled = smooth(rough) if settled else None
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
