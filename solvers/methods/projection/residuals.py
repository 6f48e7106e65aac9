"""The weighted Euler residuals of a formulation, and their Jacobian.

With q the price of capital (1 unless the floor on investment binds) and m the marginal value of
capital, u_c (f_k + (1 - delta) q) in the growth model, the residual at a state is

    R(k, z) = (log(u_c q) - log beta E[m(k', z') | z]) / curvature.

The same coefficients give today's choices and tomorrow's. The equations are `weights @ R` over a
grid of states (Judd 1991, section 3).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.methods.shared.formulations import Formulation
from growthlab.solvers.models.protocol import log_marginal_value
from growthlab.solvers.numerics.quadrature import Quadrature, log_mean_exp
from growthlab.solvers.numerics.spaces import Curves, Space

_STEP = 1e-7  # of the finite differences: truncation against rounding


@dataclass(frozen=True)
class ByAxis:
    """The `kept` rows of a Kronecker product. One factor at a time takes far fewer operations."""

    capital: Array
    shock: Array
    kept: Mask | slice

    def __matmul__(self, rows: Array) -> Array:
        along = self.capital @ rows.reshape(self.capital.shape[1], -1)
        both = self.shock @ along.reshape(len(self.capital), self.shock.shape[1], -1)
        return both.reshape(-1, *rows.shape[1:])[self.kept]


@dataclass(frozen=True)
class Conditions:
    """A grid of states, and the matrix that turns the residuals on it into equations."""

    k: Array
    z: Array
    weights: Any = None  # None: each residual is an equation
    tomorrow: tuple[Array, Array] | None = None  # shocks and their odds, in place of quadrature


class EulerSystem:
    """The equations for Newton's method, in the active coefficients of a space.

    The Jacobian follows the chain rule. The model's maps act point by point, so one finite
    difference gives their derivative at every point at once, whatever the number of unknowns;
    the basis supplies the rest.

    The `residual` is a gap in the "logs" of marginal utility, in its "levels", or in the
    "consumption" that gives it (Judd's 4.7). Each is scaled to read as a share of consumption at
    the steady state. They have the same zeros, so they differ only under a weighting.
    """

    def __init__(
        self,
        formulation: Formulation,
        space: Space,
        conditions: Conditions,
        quadrature: Quadrature,
        residual: str = "logs",
    ) -> None:
        self.formulation, self.space, self.weights = formulation, space, conditions.weights
        self.model = model = formulation.model
        self.k, self.z = conditions.k[:, None], conditions.z[None, :]
        self.z_next, self.odds = conditions.tomorrow or model.process.tomorrow(self.z, quadrature)
        self.active = space.active
        self.today = space.on_grid(self.k, self.z)
        self.power = {"logs": 0, "levels": 1, "consumption": -1 / model.curvature}[residual]
        if self.power:
            k, z = np.array(model.steady_state.k), np.array(model.process.mean)
            self.unit = model.from_next_capital(k, z, k).log_marginal_utility

    def pack(self, coefficients: Array) -> Array:
        return coefficients[:, self.active].ravel()

    def unpack(self, unknowns: Array) -> Array:
        rows = unknowns.reshape(-1, self.active.sum())
        coefficients = np.zeros((len(rows), *self.active.shape))
        coefficients[:, self.active] = rows
        return coefficients

    def __call__(self, unknowns: Array) -> tuple[Array, Callable[[], Any]]:
        coefficients = self.unpack(unknowns)
        values = self.today(coefficients)
        tomorrow = self.space.curves(coefficients, self.z_next)
        equations = self.formulation.equations(self.k, self.z, values)
        marginals = [self.marginal_values(k_next, tomorrow) for k_next, _ in equations]
        expectations = [log_mean_exp(log_values, self.odds) for log_values, _ in marginals]
        gaps = [
            self._scaled(price) - self._scaled(expectation)
            for (_, price), expectation in zip(equations, expectations, strict=True)
        ]

        def jacobian() -> Any:
            nudged = self.formulation.equations(self.k, self.z, values + _STEP)
            blocks = []
            for own, (log_values, read_at) in enumerate(marginals):
                row = []
                shares = self.odds * np.exp(log_values - expectations[own][..., None])
                shares *= self._slope(expectations[own])[..., None] / _STEP
                for shift in _STEP * np.eye(len(values)):
                    moved, _ = self.marginal_values(equations[own][0], _shifted(tomorrow, shift))
                    row.append(
                        self.space.sensitivity(read_at, self.z_next, shares * (log_values - moved))
                    )
                direct = (self.gap(*nudged[own], tomorrow) - gaps[own]) / _STEP
                row[own] = row[own] + self.space.sensitivity(
                    self.k[..., None], self.z[..., None], direct[..., None]
                )
                blocks.append([self._weighted(block) for block in row])
            if sparse.issparse(blocks[0][0]):
                return sparse.block_array(blocks)
            columns = self.active.ravel()
            return np.vstack([np.hstack([block[:, columns] for block in row]) for row in blocks])

        return np.concatenate([self._weighted(gap.ravel()) for gap in gaps]), jacobian

    def marginal_values(self, k_next: Array, tomorrow: Curves) -> tuple[Array, Array]:
        """Discounted log marginal values of `k_next` per shock, and where `tomorrow` was read."""
        k = k_next[..., None]
        policy, read_at = self.formulation.policy(k, self.z_next, tomorrow)
        log_values = log_marginal_value(self.model, k, self.z_next, policy)
        return log_values + np.log(self.model.beta), read_at

    def gap(self, k_next: Array, price: Array, tomorrow: Curves) -> Array:
        """The residual of one equation, given tomorrow's functions."""
        expectation = log_mean_exp(self.marginal_values(k_next, tomorrow)[0], self.odds)
        return self._scaled(price) - self._scaled(expectation)

    def _weighted(self, rows: Any) -> Any:
        return rows if self.weights is None else self.weights @ rows

    def _scaled(self, price: Array) -> Array:
        return self._slope(price) / self.power if self.power else price / self.model.curvature

    def _slope(self, price: Array) -> Array:
        growth = np.exp(self.power * (price - self.unit)) if self.power else np.ones(price.shape)
        return growth / self.model.curvature


def _shifted(curves: Curves, shift: Array) -> Curves:
    return lambda k: (curves(k).T + shift).T
