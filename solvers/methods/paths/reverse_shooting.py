"""Reverse shooting: the rule of a deterministic model as the stable manifold of its steady state.

The Euler equation is a difference equation in capital and the log expectation e,

    q u_c(k, k') = exp(e),    e = log beta + log marginal value of k' under tomorrow's choices.

Forwards in time it throws a path off the optimum at the slightest error. Backwards it draws every
nearby path towards it. So (Santos 1999, section 6):

    1. Start paths at a small `radius` on each side of the steady state, on the rule's tangent. They
       are spread over one period's movement, so that their steps interleave.
    2. Given tomorrow's capital and choices, solve the Euler equation for today's. Where that would
       need negative investment, investment is zero and q < 1.
    3. Repeat until the paths have left the domain, and put a cubic spline of e in log k through
       their points.

The tangent's error is of order radius^2, and each step back shrinks it.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.declaration import Method, Option, growth_models_only, max_iterations
from growthlab.solvers.methods.shared.domain import DOMAIN_OPTIONS, chosen_domain
from growthlab.solvers.methods.shared.first_guess import log_linear
from growthlab.solvers.models.growth.neoclassical import GrowthModel, is_neoclassical
from growthlab.solvers.models.protocol import Model, Policy, log_marginal_value
from growthlab.solvers.numerics.splines import Cubic, cell_of
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome

_GAP = 0.02  # of the distance from the steady state, between the points of automatic paths
_ROOM = 0.3  # in log capital, beyond each end of the domain
_FASTEST = 1e-3  # the least persistence of capital that spaces the starts
_CLOSEST = 1e-9  # in log capital; a spline through closer points would magnify their rounding


@dataclass(frozen=True)
class ManifoldRule:
    """Beyond the last points the expectation goes on straight."""

    model: GrowthModel
    spline: Cubic

    def __call__(self, k: Array, z: Array) -> Policy:
        grid, x = self.spline.grid, np.log(k)
        inside = np.clip(x, grid[0], grid[-1])
        cell = cell_of(grid, inside)
        where = cell, 0 * cell, inside
        expectation = self.spline.value(*where) + self.spline.slope(*where) * (x - inside)
        return self.model.from_expectation(k, z, expectation + 0 * z)


def solve_reverse_shooting(
    model: GrowthModel, paths: int | None, radius: float, max_iterations: int, **bounds: Any
) -> Outcome:
    domain, warnings = chosen_domain(model, bounds)
    tangent, steady, z = log_linear(model), model.steady_state.k, np.array(model.process.mean)
    shrinkage = -math.log(max(tangent.capital_slopes[0], _FASTEST))  # of the distance, per period
    paths = paths or math.ceil(shrinkage / _GAP)
    distances = radius * np.exp(-shrinkage * np.arange(paths) / paths)
    k = steady * np.exp(np.concatenate([-distances, distances]))
    policy = model.from_control(k, z, tangent(k, z))
    low = math.log(min(domain.k_min, steady)) - _ROOM
    high = math.log(max(domain.k_max, steady)) + _ROOM

    points = [np.array([np.log(k), policy.log_marginal_utility + np.log(policy.q)])]
    budget, failure, reach = Budget(max_iterations), None, np.log(k)
    budget.rule_from = lambda steps: _rule(model, points[: int(steps)])
    while (inside := (low < np.log(k)) & (np.log(k) < high)).any():
        if budget.exhausted:
            failure = (
                f"After max_iterations = {budget.limit:,} periods its paths had reached only k "
                f"from {k.min():.4g} to {k.max():.4g}. Raise max_iterations, or the radius."
            )
            break
        expectation = (math.log(model.beta) + log_marginal_value(model, k, z, policy))[inside]
        later, (k, policy) = k[inside], _step_back(model, k[inside], z, expectation)
        # A step can overshoot the domain so far that nothing is left of its digits.
        sound = np.isfinite(policy.log_marginal_utility) & (abs(policy.k_next / later - 1) < 1e-6)
        points.append(np.array([np.log(k), expectation])[:, sound])
        k, reach = np.where(sound, k, np.inf), np.append(reach, points[-1][0])
        reach = np.array([reach.min(), reach.max()])
        uncovered = (max(reach[0] - low, 0) + max(high - reach[1], 0)) / (high - low)
        budget.spend(uncovered, np.array(len(points)))
    if not failure and (reach[0] > math.log(domain.k_min) or reach[1] < math.log(domain.k_max)):
        failure = "Its paths broke down inside the domain. Use more paths, or a narrower domain."
    rule = _rule(model, points)
    details = {"capital_nodes": np.exp(rule.spline.grid), "paths": paths}
    return Outcome(rule, domain, budget.used, failure, warnings, details)


def _step_back(
    model: GrowthModel, later: Array, z: Array, expectation: Array
) -> tuple[Array, Policy]:
    """The capital from which it is optimal to leave `later`, and the choices there."""
    log_k, control = model.invert_euler(later, z, expectation)
    k = np.exp(log_k)
    if model.constrained:
        k = np.where(control > 0, later / (1 - model.delta), k)
    return k, model.from_expectation(k, z, expectation)


def _rule(model: GrowthModel, points: list[Array]) -> ManifoldRule:
    log_k, expectation = np.hstack(points)
    _, kept = np.unique(np.round(log_k / _CLOSEST), return_index=True)
    return ManifoldRule(model, Cubic(log_k[kept], expectation[kept, None]))


def _refusal(model: Model) -> str | None:
    if model.process.std > 0:
        return (
            "It follows single paths out of a steady state, and with shocks the economy has no "
            "such path. Remove the shock, or use egm."
        )
    if is_neoclassical(model) and model.constrained and model.delta == 0:
        return (
            "It needs one steady state, and capital that can neither wear out nor be eaten rests "
            "at any high level. Use egm."
        )
    return growth_models_only(model)


REVERSE_SHOOTING = Method(
    name="reverse-shooting",
    label="Reverse shooting",
    idea="Starts next to the steady state and runs the Euler equation backwards in time, which "
    "traces out the saddle path. It needs no maximisation and no fixed point, but works only "
    "without shocks.",
    source="Santos (1999), section 6",
    options=(
        Option(
            "paths",
            "Paths",
            "Paths on each side of the steady state; automatically enough for points 2% apart in "
            "their distance from it.",
            int,
            None,
            (1, 1000),
        ),
        Option(
            "radius",
            "Radius",
            "How far from the steady state, in log capital, the paths start on the rule's tangent.",
            float,
            1e-4,
            (1e-7, 0.25),
            advanced=True,
        ),
        *DOMAIN_OPTIONS[:2],
        max_iterations(50_000),
    ),
    run=solve_reverse_shooting,
    refusal=_refusal,
    refinement=("paths", (1, 2, 4, 8, 16, 32)),
)
