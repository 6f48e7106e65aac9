"""Perturbation's rule for a model of equations, and its pruned simulation.

Pruning (Kim, Kim, Schaumburg and Sims 2008; Andreasen, Fernández-Villaverde and Rubio-Ramírez 2018)
splits the states into parts of first, second, ... order. Each follows the stable linear rule,
driven by products of lower parts only, so no path can explode.
"""

from dataclasses import dataclass

import numpy as np

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import StepRule
from growthlab.solvers.numerics.monomials import Monomials
from growthlab.solvers.numerics.saddle_path import recursion

_MOST_ENTRIES = 4_000_000  # monomials times points, at a time


@dataclass(frozen=True, eq=False)
class TaylorRule(StepRule):
    """`coefficients` are on the monomials in the states' deviations, the shocks and sigma."""

    model: EquationModel
    basis: Monomials
    coefficients: Array
    logged: Mask
    pruned: bool = False

    def __call__(self, past: Array, shocks: Array) -> Array:
        points = np.vstack([self._deviations(past), shocks, np.ones((1, past.shape[1]))])
        parts = [self.coefficients @ self.basis.at(points[:, at]) for at in self._chunks(points)]
        return self._levels(np.concatenate(parts, axis=1))

    def path(self, start: Array, shocks: Array) -> Array:
        if self.basis.order > 1 and not self.pruned:
            return super().path(start, shocks)
        states, (periods, _, paths) = self.model.system.states, shocks.shape
        slopes = self.coefficients[:, 1 : 1 + len(states)]
        parts: list[Array] = []  # of the arguments, by order
        total = np.zeros((periods, len(slopes), paths))
        for order in range(1, self.basis.order + 1):
            own = np.zeros((self.basis.variables, periods, paths))
            if order == 1:
                own[len(states) : -1], own[-1] = shocks.swapaxes(0, 1), 1
            parts.append(own.reshape(len(own), -1))
            driven = self._of_order(parts).reshape(-1, periods, paths).swapaxes(0, 1)
            first = self._deviations(start) * (order == 1)
            past = recursion(slopes[states], np.concatenate([first[None], driven[:-1, states]]))
            parts[-1][: len(states)] = past.swapaxes(0, 1).reshape(len(states), periods * paths)
            total += driven + slopes @ past
        return self._levels(total)

    def _of_order(self, parts: list[Array]) -> Array:
        """The terms of the order `len(parts)`, if the arguments are the sum of these parts."""
        basis, order, pieces = self.basis, len(parts), []
        for at in self._chunks(parts[0]):
            # products[j]: the part of order j in the monomials of the degree in hand.
            products = {j: part[:, at] for j, part in enumerate(parts, start=1)}
            total = self.coefficients[:, basis.of_degree(1)] @ products[order]
            for degree in range(2, order + 1):
                rows = basis.of_degree(degree)
                parents = basis.parents[rows] - basis.of_degree(degree - 1).start
                last = basis.factors[rows, -1]
                products = {
                    j: sum(
                        (
                            products[i][parents] * parts[j - i - 1][last, at]
                            for i in range(degree - 1, j)
                        ),
                        np.array(0.0),
                    )
                    for j in range(degree, order + 1)
                }
                total += self.coefficients[:, rows] @ products[order]
            pieces.append(total)
        return np.concatenate(pieces, axis=1)

    def _chunks(self, points: Array) -> list[slice]:
        width = max(_MOST_ENTRIES // self.basis.size, 1)
        return [slice(at, at + width) for at in range(0, max(points.shape[1], 1), width)]

    def _deviations(self, past: Array) -> Array:
        states = self.model.system.states
        steady, logged = self.model.steady[states, None], self.logged[states, None]
        return (
            np.where(logged, np.log(past / np.where(logged, steady, np.nan)), past - steady)
            if logged.any()
            else past - steady
        )

    def _levels(self, deviations: Array) -> Array:
        steady, logged = self.model.steady[:, None], self.logged[:, None]
        if not logged.any():
            return steady + deviations
        return np.where(logged, steady * np.exp(deviations), steady + deviations)
