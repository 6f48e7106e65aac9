"""Seeded simulation."""

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import whole_number
from growthlab.solvers.models.protocol import broadcast
from growthlab.solvers.numerics import paths
from growthlab.solvers.solution import Solution, checked_states, rule_of

if TYPE_CHECKING:
    import pandas as pd

MAX_PERIODS = 2_000_000


def simulate(
    solution: Solution, periods: int = 1000, seed: int = 0, *, k0: float | None = None
) -> "pd.DataFrame":
    """One path of the economy: a row per period with k, z, c, l, i, y, k_next, q and multiplier.

    Capital starts at `k0`, by default the steady state, and the shock at a draw from its
    stationary distribution. The same seed gives the same shocks under every method. If the path
    explodes, the rows from there on are NaN and a `UserWarning` says so.
    """
    import pandas as pd  # slow to import, and solving does not need it

    model = solution.model
    periods = whole_number("periods", periods, 1, MAX_PERIODS)
    rng = np.random.default_rng(whole_number("seed", seed, 0, 2**63 - 1))
    z = model.process.draw(periods, 1, rng)[:, 0]
    start, _ = checked_states(model, model.steady_state.k if k0 is None else k0, z[0])
    with np.errstate(all="ignore"):
        k = _capital_path(solution, float(start), z)
        policy = broadcast(rule_of(solution)(k, z))
        names = ("c", "l", "i", "y", "k_next", "q", "multiplier")
        frame = pd.DataFrame({"k": k, "z": z} | {name: getattr(policy, name) for name in names})
    sane = np.isfinite(policy.log_marginal_utility) & (k <= 1e3 * max(solution.domain.k_max, k[0]))
    if not sane.all():
        first = int(np.argmin(sane))
        frame.loc[first:, frame.columns != "z"] = np.nan
        warnings.warn(f"The path explodes or turns infeasible in period {first}.", stacklevel=2)
    return frame.rename_axis("period")


def _capital_path(solution: Solution, start: float, z: Array) -> Array:
    rule, domain = rule_of(solution), solution.domain

    def step(k: Array, periods: Any) -> Array:
        return rule(k, z[periods]).k_next

    bounds = min(domain.k_min, start) / 3, max(domain.k_max, start) * 3
    return paths.long_path(step, np.full(len(z), start), bounds)
