"""From residuals to errors in policy and value (Santos 1999, Theorems 4.5 and 6.1)."""

from dataclasses import dataclass

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.compare import central_domain
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.dynamic_programming.bellman import Bellman
from growthlab.solvers.methods.dynamic_programming.grids import shock_grid
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.euler import look_ahead
from growthlab.solvers.models.protocol import Model, Policy, Rule, log_marginal_value
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.numerics.quadrature import gauss_hermite, log_mean_exp
from growthlab.solvers.numerics.transition import GridTransition
from growthlab.solvers.solution import (
    Solution,
    check_domain,
    check_same_model,
    planner_only,
    rule_of,
)


@dataclass(frozen=True)
class ErrorBounds:
    """Bounds and actual errors on the central 95% of the states.

    `residual` is the largest Euler residual, in utility per unit of capital. Policy errors are in
    next capital. Value errors are the utility lost by following the rule for ever.
    """

    residual: float
    policy_bound: float
    policy_error: float
    value_bound: float
    value_error: float


@planner_only("equation_errors")
def santos_bounds(solution: Solution, reference: Solution | None = None) -> ErrorBounds:
    """Bound the errors by the residuals alone, and measure them against the reference.

    The theorem's curvatures are measured along the rule. It needs an interior optimum, so a model
    with a constraint raises `InputError`.
    """
    model = solution.model
    check_same_model(solution, reference)
    if model.constrained:
        raise InputError("Santos's bounds need an interior optimum, and i ≥ 0 can bind here.")
    reference = reference or solve(model)
    central, process = central_domain(reference), model.process
    chain = process.chain(9, "tauchen") if isinstance(process, AR1) else process
    grid = np.linspace(central.k_min, central.k_max, 120)
    k, z = grid[:, None], chain.states
    check_domain(solution, k, z)
    exact, unit = rule_of(reference), np.exp(model.reward_units[1])

    def rule(k: Array, z: Array) -> Policy:
        return model.from_next_capital(k, z, rule_of(solution)(k, z).k_next)

    with np.errstate(all="ignore"):
        chosen, best = rule(k, z).k_next, exact(k, z).k_next
        residual = np.abs(net_gain(model, rule, k, z, chosen)).max()
        concavity, bend = curvatures(model, k, z, chosen)
        # The loss of one wrong choice is the area under the net gain, between it and the best.
        nodes = (chosen + best) / 2 + np.multiply.outer([-1, 1], (best - chosen) / 2) / np.sqrt(3)
        loss = np.abs(net_gain(model, exact, k, z, nodes).mean(axis=0) * (best - chosen))
        lost = np.nan
        if np.isfinite(loss).all():
            transition = GridTransition(grid, chosen, chain.matrix)
            lost = transition.present_value(loss, model.beta, np.ones(loss.shape)).max()
        patience = concavity * (1 / np.sqrt(model.beta) - 1) * (1 - np.sqrt(model.beta))
        return ErrorBounds(
            residual=float(residual * unit),
            policy_bound=float(2 * np.sqrt(bend / concavity) * residual / patience),
            policy_error=float(np.abs(chosen - best).max()),
            value_bound=float(2 * bend * (residual / patience) ** 2 * unit),
            value_error=float(lost * unit),
        )


def bellman_residual(solution: Solution) -> float:
    """The most that one exact step, with linear interpolation, would change a grid's values.

    It is the epsilon of Theorem 4.5 for whatever step they rest under, so they are within
    epsilon / (1 - beta) of the exact step's fixed point.
    """
    model, options, grid = solution.model, solution.options, solution.details["capital_nodes"]
    z, odds = shock_grid(
        model, solution.domain, options["shock_points"], options["discretization"], smooth=False
    )
    shift, log_scale = model.reward_units
    utility = solution._outcome.value
    assert utility is not None
    values = (utility(grid[:, None], z) - shift / (1 - model.beta)) / np.exp(log_scale)
    exact = Bellman(model, model.from_next_capital, grid, z, odds, "linear")
    return float(np.abs(exact.applied(values) - values).max() * np.exp(log_scale))


def net_gain(model: Model, tomorrow: Rule, k: Array, z: Array, k_next: Array) -> Array:
    """Santos's Euler residual v_2 + beta E v_1, in reward units, given tomorrow's rule."""
    today = model.from_next_capital(k, z, k_next)
    later_k, later_z, later, odds = look_ahead(model, tomorrow, today, z, gauss_hermite(16))
    benefit = log_mean_exp(log_marginal_value(model, later_k, later_z, later), odds)
    log_unit = model.reward_units[1]
    return model.beta * np.exp(benefit - log_unit) - np.exp(today.log_marginal_utility - log_unit)


def curvatures(model: Model, k: Array, z: Array, k_next: Array) -> tuple[float, float]:
    """Santos's eta and L, in reward units: the return's least concavity in k', and most in k."""

    def slopes(k: Array, k_next: Array) -> Array:
        policy = model.from_next_capital(k, z, k_next)
        logs = [log_marginal_value(model, k, z, policy), policy.log_marginal_utility]
        return np.exp(np.array(logs) - model.reward_units[1]) * np.array([1, -1])[:, None, None]

    step = 1e-5 * model.steady_state.k
    v11, v12 = (slopes(k + step, k_next) - slopes(k - step, k_next)) / (2 * step)
    _, v22 = (slopes(k, k_next + step) - slopes(k, k_next - step)) / (2 * step)
    return float((v12**2 / v11 - v22).min()), float(np.abs(v11).max())
