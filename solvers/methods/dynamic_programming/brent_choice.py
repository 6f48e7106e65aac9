"""The maximisation in the Bellman equation as Santos (1999, sections 4.4 and 7.1) does it.

At each state Brent's method compares values of r(k, z, k') + beta E[V(k', z') | z] over all that is
feasible. With leisure it searches over leisure, which gives consumption and k' in closed form, as
in his (7.2). Otherwise it searches over k'.

It needs no slopes. But it places k' only to about 1e-6, and where an iterate is not concave, as
early in policy iteration, it may stop at a lower peak than the highest.
"""

import numpy as np

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.methods.dynamic_programming.maximisation import ContinuousChoice
from growthlab.solvers.models.growth.neoclassical import is_neoclassical
from growthlab.solvers.models.protocol import Policy
from growthlab.solvers.numerics.brent import brent_peak
from growthlab.solvers.numerics.splines import Linear, cell_of

_TOLERANCE = 1e-8  # relative; rounding would hide any gain from a smaller one


class BrentChoice(ContinuousChoice):
    def best(self, continuation: Linear) -> tuple[Array, Array]:
        model = self.model

        def total(states: Indices, x: Array) -> Array:
            policy = self._policy(states, x)
            where = cell_of(self.grid, policy.k_next), self.column[states], policy.k_next
            return model.reward(policy) + continuation.value(*where)

        ends = self.low, self.high
        if self._by_leisure:
            most, least = (1 - self.choose(self.k, self.z, end).l for end in ends)
            ends = least, most
        found = self._policy(np.arange(len(self.k)), brent_peak(total, *ends, _TOLERANCE))
        # The search never tries an end itself, so a corner would be missed by its tolerance.
        k_next, reward = np.clip(found.k_next, self.low, self.high), model.reward(found)
        for end in self.low, self.high:
            if (near := np.flatnonzero(np.abs(k_next - end) < 1e-6 * self.grid[-1])).size:
                corner = model.reward(self.choose(self.k[near], self.z[near], end[near]))
                at, inside = (
                    continuation.value(cell_of(self.grid, x), self.column[near], x)
                    for x in (end[near], k_next[near])
                )
                better = corner + at > reward[near] + inside
                k_next[near[better]], reward[near[better]] = end[near[better]], corner[better]
        self.cell = cell_of(self.grid, k_next)
        return k_next, reward

    @property
    def _by_leisure(self) -> bool:
        model = self.model
        return (
            is_neoclassical(model) and model.has_leisure and self.choose == model.from_next_capital
        )

    def _policy(self, states: Indices, x: Array) -> Policy:
        k, z, rest = self.k[states], self.z[states], self.model.steady_state
        if not self._by_leisure:
            return self.choose(k, z, x)
        # By the first-order condition for work, c / y is proportional to leisure over work.
        consumed = rest.c / rest.y * rest.l / (1 - rest.l) * x / (1 - x)
        return self.model.from_control(k, z, np.log(consumed))
