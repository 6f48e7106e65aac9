"""Population moments under the stationary distribution."""

import math
import warnings

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.distribution import Distribution, stationary_distribution
from growthlab.solvers.diagnostics.prices import PERIODS_PER_YEAR, priced
from growthlab.solvers.solution import Solution, rule_of

# The statistics of Christiano and Fisher (2000), Table 3.
STATISTICS = {
    "sd_y": "S.d. of output × 100",
    "sd_c": "S.d. of consumption × 100",
    "sd_i": "S.d. of investment × 100",
    "corr_y_c": "Corr(output, consumption)",
    "corr_y_i": "Corr(output, investment)",
    "mean_equity_return": "Mean return on equity (%)",
    "mean_risk_free_rate": "Mean risk-free rate (%)",
    "equity_premium": "Equity premium (% points)",
    "sd_q": "S.d. of Tobin's q × 100",
    "corr_y_q": "Corr(output, q)",
    "binding_percent": "Time at zero investment (%)",
}
MORE_STATISTICS = {
    "mean_k": "Mean capital",
    "mean_y": "Mean output",
    "mean_c": "Mean consumption",
    "mean_l": "Mean labour",
    "sd_k": "S.d. of capital × 100",
    "sd_l": "S.d. of labour × 100",
}
_ESCAPE_LIMIT = 1e-5


def moments(solution: Solution) -> dict[str, float]:
    """Long-run statistics of the solved economy, by the keys of `STATISTICS` and a few more.

    `sd_*` are 100 times the standard deviation of the level. Returns are in percent over four
    periods. A correlation with a constant is NaN. Issues a `UserWarning` if paths escape.
    """
    if doubt := escape_warning(solution):
        warnings.warn(doubt, stacklevel=2)
    return population_moments(solution)


def escape_warning(solution: Solution) -> str | None:
    escaping = stationary_distribution(solution).escaping
    if escaping <= _ESCAPE_LIMIT:
        return None
    return (
        f"Under this rule capital leaves the domain with probability {escaping:.1e} a period. "
        "Such paths are held at the edge, so the moments are unreliable."
    )


def population_moments(solution: Solution) -> dict[str, float]:
    model, long_run = solution.model, stationary_distribution(solution)
    k, z, expect = long_run.k[:, None], long_run.z, long_run._transition.expect
    with np.errstate(all="ignore"):
        policy = rule_of(solution)(k, z)
        visited = np.isfinite(policy.log_marginal_utility)
        level = np.median(policy.log_marginal_utility[visited]) if visited.any() else 0.0
        marginal = np.where(visited, np.exp(policy.log_marginal_utility - level), 0)
        payoff = np.where(visited, model.capital_payoff(k, z, policy) ** PERIODS_PER_YEAR, 0)
        rates = priced(model, policy, np.log(expect(marginal)) + level, expect(payoff))
        series = {"k": k, "y": policy.y, "c": policy.c, "i": policy.i, "l": policy.l, "q": policy.q}
        found = {f"mean_{name}": long_run.mean(x) for name, x in series.items()}
        centred = {name: _centred(long_run, x) for name, x in series.items()}
        spread = {name: math.sqrt(long_run.mean(x**2)) for name, x in centred.items()}
        found |= {f"sd_{name}": 100 * sd for name, sd in spread.items()}
        for name in "ciq":
            scale = spread["y"] * spread[name]
            covariance = long_run.mean(centred["y"] * centred[name])
            found[f"corr_y_{name}"] = covariance / scale if scale > 0 else math.nan
        found["mean_equity_return"] = long_run.mean(rates.equity)
        found["mean_risk_free_rate"] = long_run.mean(rates.risk_free)
        found["equity_premium"] = long_run.mean(rates.premium)
        found["binding_percent"] = 100 * long_run.mean(policy.i <= 0) if model.constrained else 0.0
    return {name: found[name] for name in STATISTICS | MORE_STATISTICS}


def _centred(long_run: Distribution, values: Array) -> Array:
    """Deviations from the mean; exactly zero for a series that is constant up to rounding."""
    mean = long_run.mean(values)
    deviations = values - mean
    constant = len(long_run.z) == 1 and np.ptp(long_run.k) < 1e-4 * long_run.k[0]
    if constant or long_run.mean(deviations**2) <= (1e-9 * mean) ** 2:
        return np.zeros(1)
    return deviations
