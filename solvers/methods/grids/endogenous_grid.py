"""The endogenous grid iteration (Carroll 2006), used by `egm`, `reference` and the pilot.

The unknown is W(k', z) = log beta E[m(k', z') | z] on a fixed grid of next capital, where
m = u_c (f_k + (1 - delta) q) is the marginal value of capital. One iteration is:

    1. At each (k', z), solve u_c = exp(W) and the resource constraint for the choices and today's
       capital k. These k are the endogenous grid; no expectation is taken in the search.
    2. Interpolate the policy from them back to the fixed grid, linearly in log k. At the floor on
       investment, log q = W((1 - delta) k, z) - log u_c.
    3. Compute m under that policy, and average it over z' for the new W.

Newton's method finds the fixed point of these steps; if it does not settle, Anderson mixing does.
It stops when an iteration's largest change in W, divided by the curvature of utility to read as
consumption, is within the tolerance.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.shared.first_guess import Guess
from growthlab.solvers.methods.shared.formulations import FittedRule, policy_functions
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.protocol import Domain, log_marginal_value
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.numerics.bases import Axis, Indicators, LocalBasis, LocalCubics, Tents
from growthlab.solvers.numerics.chains import gaussian_weights
from growthlab.solvers.numerics.fixed_point import fixed_point
from growthlab.solvers.numerics.krylov import Operator
from growthlab.solvers.numerics.newton_krylov import newton_krylov
from growthlab.solvers.numerics.spaces import LocalSpace
from growthlab.solvers.progress import Budget

MAX_STATES = 5_000_000
_SMALL_GRID = 2000  # nodes; mixing is cheap up to here, so more iterates are kept
_LONG_MEMORY, _SHORT_MEMORY = 40, 12  # iterates mixed: fewer iterations against dearer ones
_INNOVATION_REACH = 6  # standard deviations; the normal has 2e-9 of its mass beyond
_NUDGE = 1e-6  # of the finite differences: truncation against rounding
_CHORD_PARTS = 25  # extrapolate along one such part of the knots: local slope against noise


class EndogenousGrid:
    """Iterates on the expectation at a grid of (k', z), scaled to read as consumption.

    `density` is the number of quadrature nodes per standard deviation of an AR(1) innovation.
    """

    def __init__(
        self, model: GrowthModel, domain: Domain, points: int, shock_points: int, density: float
    ) -> None:
        self.model, self.formulation = model, policy_functions(model)
        process = model.process
        shock: LocalBasis
        if isinstance(process, AR1):
            shock = LocalCubics(np.linspace(domain.z_min, domain.z_max, shock_points))
            self.z_next, self.odds = _lattice(process, shock.nodes, density)
            self.to_next: Array | None = shock.matrix(self.z_next).T
        else:
            shock = Indicators(process.states)
            self.z_next, self.odds, self.to_next = process.states, process.matrix, None
        if points * max(shock.size, len(self.z_next)) > MAX_STATES:
            raise InputError(
                f"{points:,} capital points by {max(shock.size, len(self.z_next))} shocks are more "
                f"than the limit, {MAX_STATES:,}."
            )
        grid = Axis(domain.k_min, domain.k_max, "log").grid(points)
        self.space = LocalSpace(Tents(grid, log=True), shock)
        self.k, self.z, self.log_k = grid[:, None], shock.nodes, np.log(grid)
        self._inverted: tuple[Array, Array] | None = None
        if model.constrained:
            idle = model.from_control(self.k, self.z, np.array(0.0))
            self.idle_price = idle.log_marginal_utility
            self.log_floor = np.log(model.capital_floor(grid))

    def solve(
        self, start: Guess | FittedRule, tolerance: float, budget: Budget, newton: bool = True
    ) -> tuple[FittedRule, str | None]:
        """The rule, and why the iteration failed if it did."""
        if isinstance(start, FittedRule):
            values = start.values(self.k, self.z)
        else:
            values = self.formulation.values_for(self.k, self.z, start(self.k, self.z))
        budget.rule_from = lambda x: FittedRule(
            self.formulation, self.space, self._policy_values(x)
        )
        first = self._expectation(self._log_values(values))
        found = newton_krylov(self._linearised, first, tolerance, budget) if newton else None
        if found is not None:
            return budget.rule_from(found), None
        self._inverted = None
        memory = _LONG_MEMORY if self.k.size * self.z.size <= _SMALL_GRID else _SHORT_MEMORY
        result = fixed_point(lambda x: self._linearised(x)[0], first, tolerance, budget, memory)
        return budget.rule_from(result.x), result.failure

    def _linearised(self, scaled: Array) -> tuple[Array, Callable[[], Operator]]:
        """One iteration, and a function for its derivative."""
        values = self._policy_values(scaled)
        log_values, inverted = self._log_values(values), self._inverted
        moved = self._expectation(log_values)
        return moved, lambda: self._jacobian(scaled, values, log_values, inverted)

    def _jacobian(
        self, scaled: Array, values: Array, log_values: Array, inverted: tuple[Array, Array] | None
    ) -> Operator:
        """A change in W acts only where W is read, so one nudge of it all gives every slope."""
        slopes = (self._policy_values(scaled + _NUDGE) - values) / _NUDGE
        nodes = self.log_k[:, None] + 0 * self.z
        places = [(self.log_k, inverted[0] if inverted else nodes)]
        places += [(self.log_floor, nodes)] if self.model.constrained else []
        readers = [_reader(*place, slope) for place, slope in zip(places, slopes, strict=True)]
        read = sparse.vstack(readers, format="csr")
        worth = np.exp(log_values - log_values.max(axis=1, keepdims=True))
        per_mean = 1 / (self.model.curvature * (worth @ self.odds.T))
        nudges = _NUDGE * np.eye(len(values))[..., None, None]
        changes = np.array([self._log_values(values + nudge) - log_values for nudge in nudges])
        # A step needs three digits, and single precision halves the time of the products.
        effects, odds = _single(changes * (worth / _NUDGE)), _single(self.odds.T)
        to_next = None if self.to_next is None else _single(self.to_next)

        def passed_on(change: Array) -> Array:
            later = (read @ change.ravel()).astype(np.float32).reshape(-1, len(self.z))
            later = (later if to_next is None else later @ to_next).reshape(effects.shape)
            later *= effects
            return (later[0] if len(later) == 1 else later[0] + later[1]) @ odds * per_mean

        return passed_on

    def _policy_values(self, scaled: Array) -> Array:
        """Invert the Euler equation at each k', then interpolate back to the grid."""
        expectation = scaled * self.model.curvature
        log_k, control = self.model.invert_euler(self.k, self.z, expectation, self._inverted)
        self._inverted = (log_k, control) if np.isfinite(control.sum()) else None
        columns = range(len(self.z))
        values = [
            np.array([_interpolate(self.log_k, log_k[:, j], control[:, j]) for j in columns]).T
        ]
        if self.model.constrained:
            at_floor = [
                _interpolate(self.log_floor, self.log_k, expectation[:, j]) for j in columns
            ]
            values.append(np.array(at_floor).T - self.idle_price)
        return np.array(values)

    def _log_values(self, values: Array) -> Array:
        """The log of m, by next capital and next shock."""
        values = values if self.to_next is None else values @ self.to_next
        policy = self.formulation.choices(self.k, self.z_next, values)
        return log_marginal_value(self.model, self.k, self.z_next, policy)

    def _expectation(self, log_values: Array) -> Array:
        model = self.model
        centre = log_values[:, len(self.z_next) // 2, None]
        mean = np.exp(log_values - centre) @ self.odds.T
        return (np.log(model.beta * mean) + centre) / model.curvature


def _lattice(process: AR1, z: Array, density: float) -> tuple[Array, Array]:
    """Evenly spaced values of z' that all of today's `z` share, and their probabilities."""
    if process.sigma < 1e-12:
        return process.rho * z, np.eye(len(z))
    means = process.rho * z / process.sigma
    reach = np.ceil(_INNOVATION_REACH * density)
    nodes = np.unique(np.round(means * density)[:, None] + np.arange(-reach, reach + 1)) / density
    return nodes * process.sigma, gaussian_weights(means, nodes)


def _interpolate(x: Array, knots: Array, values: Array) -> Array:
    """Linear interpolation for ascending `x`, continued beyond the knots.

    The continuation follows a long chord: the last segment's slope would amplify noise.
    """
    result = np.interp(x, knots, values)
    span = max(len(knots) // _CHORD_PARTS, 1)
    if x[0] < knots[0]:
        result += (
            np.minimum(x - knots[0], 0) * (values[span] - values[0]) / (knots[span] - knots[0])
        )
    if x[-1] > knots[-1]:
        slope = (values[-1] - values[-1 - span]) / (knots[-1] - knots[-1 - span])
        result += np.maximum(x - knots[-1], 0) * slope
    return result


def _single(values: Array) -> Any:
    """Without the tiniest entries, whose products would be subnormal and very slow."""
    return np.ascontiguousarray(np.where(np.abs(values) < 1e-12, 0, values), np.float32)


def _reader(x: Array, knots: Array, slopes: Array) -> sparse.csr_array:
    """`_interpolate` as a matrix, for a column of `knots` per shock, with rows times `slopes`."""
    count, shocks = knots.shape
    span, column = max(count // _CHORD_PARTS, 1), np.arange(shocks)
    cell = np.array([np.searchsorted(each, x) for each in knots.T]).T
    left = np.where(cell == count, count - 1 - span, np.maximum(cell - 1, 0))
    right = np.where(cell == 0, span, np.minimum(cell, count - 1))
    share = (x[:, None] - knots[left, column]) / (knots[right, column] - knots[left, column])
    entries = np.stack([slopes * (1 - share), slopes * share], axis=-1)
    places = np.stack([left * shocks + column, right * shocks + column], axis=-1)
    starts = np.arange(0, entries.size + 1, 2)
    return sparse.csr_array((entries.ravel(), places.ravel(), starts), (knots.size, knots.size))
