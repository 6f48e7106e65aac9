"""The table of business-cycle statistics, for either kind of model."""

from typing import TYPE_CHECKING

import numpy as np

from growthlab.solvers.cautions import caution
from growthlab.solvers.diagnostics.distribution import (
    stationary_distribution,
)
from growthlab.solvers.diagnostics.equations.sample import simulated_moments
from growthlab.solvers.diagnostics.equations.theory import theoretical_moments
from growthlab.solvers.diagnostics.moments import is_simulated
from growthlab.solvers.diagnostics.paths import draw_shocks, follow
from growthlab.solvers.diagnostics.second_moments import (
    SecondMoments,
    from_autocovariances,
    from_panel,
    lags_needed,
    loggable,
)
from growthlab.solvers.errors import InputError, real_number
from growthlab.solvers.methods.local.taylor_rule import TaylorRule
from growthlab.solvers.solution import Solution, rule_of, step_rule

if TYPE_CHECKING:
    import pandas as pd

_PANEL = (1200, 200)  # periods and paths; the first sixth is dropped
_NEVER = 1e-12  # a probability


def statistics(
    solution: Solution, logs: bool = False, hp_filter: float | None = None
) -> "pd.DataFrame":
    """A row per variable: `mean`, `std`, `autocorrelation`, `corr_x` with each variable x, and
    `share_e`, the percentage of its variance that is due to each shock e.

    `logs` takes the logarithm of the variables that are positive. `hp_filter` is the
    Hodrick-Prescott weight, 1600 for quarters; it leaves the mean alone. Correlated shocks are
    made independent in the order of their declaration. A variable with a unit root has NaN, with a
    `UserWarning`, unless it is filtered. `attrs["basis"]` says how the figures were found:

    - in theory, for unpruned perturbation of order 1 or 2. As in Dynare, order 2 changes only the
      mean;
    - under the stationary distribution, for the growth family;
    - otherwise by a seeded simulation.
    """
    if not isinstance(solution, Solution):
        raise InputError("statistics takes a solution: call solve(model) first.")
    weight = (
        None if hp_filter is None else real_number("hp_filter", hp_filter, 0, 1e7, "[]") or None
    )
    return moments_table(solution, bool(logs), weight)


def moments_table(
    solution: Solution, logs: bool = False, weight: float | None = None, shares: bool = True
) -> "pd.DataFrame":
    import pandas as pd

    if solution.of_equations:
        rule = step_rule(solution)
        if isinstance(rule, TaylorRule) and rule.basis.order <= 2 - rule.pruned:
            found = theoretical_moments(rule, logs, weight)
        else:
            found = simulated_moments(solution, logs, weight, shares)
    else:
        found = _of_planner(solution, logs, weight)
    frame = pd.DataFrame(found.columns(), pd.Index(found.names, name="variable"))
    frame.attrs |= {"basis": found.basis, "logged": found.logged}
    return frame


def _of_planner(solution: Solution, logs: bool, weight: float | None) -> SecondMoments:
    model = solution.model
    names = ["y", "c", "i", "k", "l", "q", "z"] if model.has_prices else ["k"]
    if is_simulated(solution):
        panel = follow(solution, draw_shocks(model, *_PANEL, seed=0))
        caution(panel.warning())
        series = [panel.series("k_next" if name == "k" else name) for name in names]
        return from_panel(names, np.stack(series, axis=1)[_PANEL[0] // 6 :], logs, weight)
    settled = stationary_distribution(solution)
    with np.errstate(all="ignore"):
        policy = rule_of(solution)(settled.k[:, None], settled.z)
    columns = {**vars(policy), "k": policy.k_next, "z": settled.z}
    grids = np.array([np.broadcast_to(columns[name], settled.mass.shape) for name in names])
    seen = settled.mass > _NEVER
    logged = loggable(names, grids[:, seen].min(axis=1), logs, ignored=("z",))
    grids = np.where(seen, grids, 1)
    grids[logged] = np.log(grids[logged])
    mean = (grids * settled.mass * seen).sum(axis=(1, 2)) / settled.mass[seen].sum()
    ahead = (grids - mean[:, None, None]) * seen
    weighted, lagged = (ahead * settled.mass).reshape(len(names), -1), []
    for _ in range(lags_needed(weight)):
        lagged.append(weighted @ ahead.reshape(len(names), -1).T)
        ahead = np.array(
            [settled._transition.expect(grid) if grid.any() else grid for grid in ahead]
        )
    chosen = [name for name, taken in zip(names, logged, strict=True) if taken]
    found = SecondMoments(
        names,
        mean,
        *from_autocovariances(np.array(lagged), weight),
        "stationary distribution",
        chosen,
    )
    return found.at_rest() if not model.process.std and model.has_prices else found
