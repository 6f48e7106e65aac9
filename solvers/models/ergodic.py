"""The long-run distribution that a rule induces on a grid of states."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.models.protocol import Rule
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.numerics.transition import GridTransition


@dataclass(frozen=True)
class Distribution:
    """Long-run probabilities on a grid.

    Attributes
    ----------
    k, z
        The grid. An AR(1) shock is put on a fine chain.
    mass
        `mass[i, j]` is the probability of `(k[i], z[j])`.
    escaping
        The probability per period that capital leaves the grid or turns infeasible. Such paths
        are held at the edge. Above about 1e-6 the rule has no true stationary distribution.
    """

    k: Array
    z: Array
    mass: Array
    escaping: float
    _transition: GridTransition

    def quantiles(self, levels: ArrayLike) -> Array:
        """Quantiles of capital."""
        return np.interp(np.asarray(levels, dtype=float), self._cumulative, self.k)

    def cdf(self, k: ArrayLike) -> Array:
        """The probability that capital is below `k`."""
        return np.interp(np.asarray(k, dtype=float), self.k, self._cumulative, 0, 1)

    @property
    def _cumulative(self) -> Array:
        marginal = self.mass.sum(axis=1)
        return np.cumsum(marginal) - marginal / 2

    def mean(self, values: Array | Mask) -> float:
        """The long-run mean of `values` on the grid, ignoring states that are never visited."""
        return float(np.where(self.mass > 1e-14, self.mass * values, 0).sum())


def on_grid(rule: Rule, chain: MarkovChain, k: Array) -> Distribution:
    policy = rule(k[:, None], chain.states)
    feasible = np.isfinite(policy.log_marginal_utility) & np.isfinite(policy.k_next)
    k_next = np.where(feasible, policy.k_next, k[len(k) // 2])
    transition = GridTransition(k, k_next, chain.matrix)
    start = np.zeros(k_next.shape)
    start[len(k) // 3 : -len(k) // 3] = chain.probabilities
    mass = transition.stationary(start / start.sum())
    escaping = mass[~feasible | (k_next < k[0]) | (k_next > k[-1])].sum()
    return Distribution(k, chain.states, mass, float(escaping), transition)


def usual_states(visited: Distribution, share: float) -> tuple[Array, Array]:
    """The central `share` of shocks, as a row; and for each, a column of as much capital."""
    shocks, tail = visited.mass.sum(axis=0), (1 - share) / 2
    below = np.cumsum(shocks)
    usual = np.flatnonzero((below > tail) & (below - shocks < 1 - tail) & (shocks > 1e-12))
    levels = np.linspace(tail, 1 - tail, 39)
    columns = (np.cumsum(visited.mass[:, usual], axis=0) / shocks[usual]).T
    k = np.array([visited.k[np.searchsorted(column, levels)] for column in columns]).T
    return k, visited.z[usual]
