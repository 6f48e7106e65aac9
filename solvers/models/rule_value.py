"""The value of following a rule for ever: V = u + beta E V(k', z'), on a fine grid."""

from collections.abc import Callable

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.models.protocol import Domain, Model, Rule
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.numerics.bases import interpolating_basis
from growthlab.solvers.numerics.splines import Cubic, cell_of
from growthlab.solvers.numerics.transition import GridTransition

_POINTS, _SHOCKS = 300, 21
_CORRECTIONS = 6  # each solves with straight lines for what the spline leaves over


def value_of_rule(model: Model, rule: Rule, domain: Domain) -> Callable[[Array, Array], Array]:
    """Consumption is what the rule's next capital leaves, so that no goods come from nowhere.
    Where that would be infeasible or off the domain, the nearest feasible choice stands in."""
    process = model.process
    chain = process.chain(_SHOCKS, "rouwenhorst") if isinstance(process, AR1) else process
    order = np.argsort(chain.states)
    z, odds = chain.states[order], chain.matrix[np.ix_(order, order)]
    spacing = np.geomspace if domain.k_min > 0 else np.linspace
    grid = spacing(domain.k_min, domain.k_max, _POINTS)
    k, columns = grid[:, None] + 0 * z, np.arange(len(z))
    low, high = model.next_capital_range(k, z)
    low = np.maximum(low, model.capital_floor(k)) if model.constrained else low
    high = high if model.capital_bounds else high - 1e-3 * (high - low)
    chosen = np.nan_to_num(rule(k, np.clip(z, domain.z_min, domain.z_max)).k_next, nan=grid[0])
    k_next = np.clip(np.clip(chosen, grid[0], grid[-1]), low, high)
    reward, values = model.reward(model.from_next_capital(k, z, k_next)), np.zeros(k.shape)
    transition, cells = GridTransition(grid, k_next, odds), cell_of(grid, k_next)
    for _ in range(_CORRECTIONS):
        later = Cubic(grid, values @ odds.T).value(cells, columns, k_next)
        missing = reward + model.beta * later - values
        values = values + transition.present_value(missing, model.beta, np.ones(k.shape))
    spline, (shift, log_scale) = Cubic(grid, values), model.reward_units

    def value(capital: Array, shock: Array) -> Array:
        first, weights = interpolating_basis(z).stencil(shock)
        cell = cell_of(grid, capital)
        total = sum(w * spline.value(cell, first + j, capital) for j, w in enumerate(weights))
        return np.asarray(shift / (1 - model.beta) + np.exp(log_scale) * total)

    return value
