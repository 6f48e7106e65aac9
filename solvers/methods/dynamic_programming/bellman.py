"""The Bellman equation on one grid, and the three ways to iterate on it.

The unknown V, in the model's reward units, has shape (capital nodes, shock states) and solves

    V(k, z) = (T V)(k, z) = max over k' of  r(k, z, k') + beta E[V(k', z') | z],

with V interpolated between nodes. Each iteration finds the maximising policy g. Let T_g be T with
k' = g(k, z), and P_g the transition matrix under g. Then (Santos 1999, sections 4.1, 5.2, 5.3):

    value iteration            V <- T V
    modified policy iteration  V <- T_g^steps V
    policy iteration           V <- V + (I - beta P_g)^-1 (T V - V), the value of keeping g

It stops when the largest change is within the tolerance: the relative change in V's slope, divided
by the curvature of utility to read as consumption, or under Santos's rule the change in V itself.
"""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.methods.dynamic_programming.brent_choice import BrentChoice
from growthlab.solvers.methods.dynamic_programming.maximisation import (
    Choose,
    ContinuousChoice,
    DiscreteChoice,
)
from growthlab.solvers.methods.dynamic_programming.stalling import (
    Progress,
    only_rounding,
    overshoots,
    stall_cause,
)
from growthlab.solvers.methods.shared.first_guess import Guess
from growthlab.solvers.methods.shared.formulations import FittedRule, policy_functions
from growthlab.solvers.models.protocol import Model, log_marginal_value
from growthlab.solvers.numerics.bases import Tents, interpolating_basis
from growthlab.solvers.numerics.newton import out_of_iterations
from growthlab.solvers.numerics.spaces import LocalSpace
from growthlab.solvers.numerics.splines import Cubic, Linear, Schumaker, cell_of
from growthlab.solvers.numerics.transition import GridTransition
from growthlab.solvers.progress import Budget

_VALUE_PATIENCE, _POLICY_PATIENCE = 150, 40  # idle iterations; a policy step should gain more
_SLOPE_PROBES = 40  # more would see the slope in finer detail, but also its ripples

INTERPOLANTS: dict[str, type[Linear]] = {
    "cubic": Cubic,
    "schumaker": Schumaker,
    "linear": Linear,
    "discrete": Linear,
}
_RULE_POINTS = 2000  # the finished rule is piecewise linear, so it needs more nodes than a spline


@dataclass(frozen=True)
class Stop:
    """When to stop: by the change in the value's slope, or in its level (in utility)."""

    tolerance: float
    by_level: bool


@dataclass(frozen=True)
class Result:
    """`bound` is how far `values` can be from this grid's fixed point."""

    values: Array
    bound: float
    failure: str | None
    k_next: Array | None = None
    stalled: bool = False  # or diverged: more iterations would not help
    settled: bool = False  # stalled, but with values that change only by rounding


@dataclass(frozen=True)
class Bellman:
    model: Model
    choose: Choose
    grid: Array
    z: Array
    odds: Array
    interpolation: str
    search: str = "first-order"

    def guessed_values(self, guess: Guess) -> Array:
        """Values whose slope is the marginal value under `guess`."""
        model, k = self.model, self.grid[:, None]
        policy = model.from_control(k, self.z, guess(k, self.z))
        slope = np.exp(log_marginal_value(model, k, self.z, policy) - model.reward_units[1])
        rises = (slope[1:] + slope[:-1]) / 2 * np.diff(k, axis=0)
        return np.vstack([-np.cumsum(rises[::-1], axis=0)[::-1], np.zeros(len(self.z))])

    def iterate(
        self, values: Array, steps: int | None, stop: Stop, budget: Budget, near: Array | None
    ) -> Result:
        """Improve the policy, then follow it for `steps` periods, or for ever if that is None."""
        chooser, beta = self._chooser(self.grid, True, near, steps != 1), self.model.beta
        progress = Progress(beta, _VALUE_PATIENCE if steps == 1 else _POLICY_PATIENCE)
        budget.rule_from, budget.value_from, transition = self.rule, self.utility, None
        while True:
            continuation = self._continuation(values)
            k_next, reward = chooser.best(continuation)
            updated = (reward + chooser.later(continuation, k_next)).reshape(values.shape)
            change = updated - values
            if steps is None:
                choices = k_next.reshape(values.shape)
                cells = chooser.chosen_cells.reshape(values.shape).copy()
                transition = GridTransition(self.grid, choices, self.odds, cells, transition)
                followed = values + transition.present_value(
                    change, beta, self._value_scale(values)
                )
            else:
                followed = updated
                for _ in range(steps - 1):
                    if not np.isfinite(followed).all():
                        break
                    later = chooser.later(self._continuation(followed), k_next)
                    followed = (reward + later).reshape(values.shape)
            error = self._distance(followed, values, stop)
            chooser.drift += np.inf if stop.by_level else error
            budget.spend(error, values)
            if not np.isfinite(followed).all():
                failure = "The iteration produced non-finite values."
                return Result(values, np.inf, failure, stalled=True)
            if error <= stop.tolerance:
                result = self._with_error_bound(updated, change, followed, stop)
                return dataclasses.replace(result, k_next=k_next.reshape(values.shape))
            if progress.stalled(error, change):
                spline = type(continuation) is not Linear
                cause = stall_cause(error, stop.tolerance, change, values, spline)
                return Result(followed, np.inf, cause, None, True, only_rounding(change, values))
            if budget.exhausted:
                return Result(followed, np.inf, out_of_iterations(budget, error))
            values = followed

    def applied(self, values: Array) -> Array:
        """T V."""
        chooser, continuation = (
            self._chooser(self.grid, True, None, True),
            self._continuation(values),
        )
        k_next, reward = chooser.best(continuation)
        return (reward + chooser.later(continuation, k_next)).reshape(values.shape)

    def overshoots(self, values: Array) -> bool:
        return overshoots(self._continuation(values))

    def rule(self, values: Array, near: Array | None = None) -> FittedRule:
        """The best policy given `values`, with the multiplier imputed from their slope.

        `near` is the converged choice at the nodes, if it is known.
        """
        model, k, continuation = self.model, self.grid, self._continuation(values)
        if self.interpolation != "discrete" and (parts := _RULE_POINTS // len(k)) > 1:
            k = np.interp(np.arange((len(k) - 1) * parts + 1) / parts, np.arange(len(k)), k)

        near = None if near is None else resampled(self.grid, near, k)

        def best(rows: Indices | slice, floor: bool) -> Array:
            chooser = self._chooser(k[rows], floor, None if near is None else near[rows])
            return chooser.best(continuation)[0].reshape(-1, len(self.z))

        if near is not None and self.interpolation == "discrete":
            k_next = near
        else:
            k_next = best(slice(None), floor=True)
        control = model.control(self.choose(k[:, None], self.z, k_next))
        multiplier = []
        if model.constrained:
            floor = model.capital_floor(k)
            binds = k_next <= floor[:, None] * (1 + 1e-11)
            slopes = np.gradient(continuation.values, self.grid, axis=0, edge_order=2)
            log_slopes = np.log(np.maximum(slopes, 1e-300)) + model.reward_units[1]
            price = np.array([np.interp(floor, self.grid, column) for column in log_slopes.T]).T
            idle = model.from_control(k[:, None], self.z, np.array(0.0))
            if (rows := np.flatnonzero(binds.any(axis=1))).size:
                free = self.choose(k[rows, None], self.z, best(rows, floor=False))
                unconstrained = np.maximum(model.control(free), 0)
                control[rows] = np.where(binds[rows], unconstrained, control[rows])
            multiplier = [price - idle.log_marginal_utility]
        space = LocalSpace(Tents(k, log=model.capital_bounds is None), interpolating_basis(self.z))
        return FittedRule(policy_functions(model), space, np.array([control, *multiplier]))

    def utility(self, values: Array, k: Array, z: Array) -> Array:
        """`values` at any states, as expected lifetime utility."""
        interpolant, cell = (
            INTERPOLANTS[self.interpolation](self.grid, values),
            cell_of(self.grid, k),
        )
        first, weights = interpolating_basis(self.z).stencil(z)
        total = sum(w * interpolant.value(cell, first + j, k) for j, w in enumerate(weights))
        shift, log_scale = self.model.reward_units
        return np.asarray(shift / (1 - self.model.beta) + np.exp(log_scale) * total)

    def _chooser(
        self, k: Array, floor: bool, near: Array | None, exact: bool = False
    ) -> ContinuousChoice:
        continuous = BrentChoice if self.search == "brent" else ContinuousChoice
        kind = DiscreteChoice if self.interpolation == "discrete" else continuous
        return kind(self.model, self.choose, k, self.z, self.grid, floor, near, exact)

    def _continuation(self, values: Array) -> Linear:
        return INTERPOLANTS[self.interpolation](self.grid, values @ (self.model.beta * self.odds.T))

    def _distance(self, new: Array, old: Array, stop: Stop) -> float:
        if stop.by_level:
            return float(np.abs(new - old).max() * np.exp(self.model.reward_units[1]))
        # Slopes set the policy, and their relative change reads as one in consumption even
        # where risk aversion spreads the values over many orders of magnitude.
        rise, old_rise = (
            np.diff(new[self._slope_nodes], axis=0),
            np.diff(old[self._slope_nodes], axis=0),
        )
        return float(np.abs(1 - old_rise / rise).max() / self.model.curvature)

    def _value_scale(self, values: Array) -> Array:
        rises = np.abs(np.gradient(values, axis=0)) * len(values)
        return rises if (rises > 0).all() else np.ones(values.shape)

    def _with_error_bound(
        self, updated: Array, change: Array, followed: Array, stop: Stop
    ) -> Result:
        beta = self.model.beta
        if stop.by_level:
            bound = np.abs(change).max() * beta / (1 - beta) + np.abs(followed - updated).max()
            return Result(followed, float(bound), None)
        # What is left of the change hardly varies with capital, so its future sum is known.
        drift, discounted = change[len(change) // 2], beta * self.odds
        future = discounted @ np.linalg.solve(np.eye(len(drift)) - discounted, drift)
        return Result(
            updated + future, float(np.abs(change - drift).max()) * beta / (1 - beta), None
        )

    @cached_property
    def _slope_nodes(self) -> Indices:
        """Nodes far enough apart that the ripples of discrete choice do not hide the slope."""
        return np.unique(np.linspace(0, len(self.grid) - 1, _SLOPE_PROBES).round().astype(int))


def resampled(grid: Array, table: Array, points: Array) -> Array:
    return np.array([np.interp(points, grid, column) for column in table.T]).T
