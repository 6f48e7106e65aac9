"""Long-run moments: under the stationary distribution, or by simulation if the rule has none."""

import math
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.diagnostics.distribution import (
    ESCAPE_LIMIT,
    long_run,
    stationary_distribution,
)
from growthlab.solvers.diagnostics.paths import Paths, draw_shocks, follow
from growthlab.solvers.diagnostics.prices import PERIODS_PER_YEAR, Returns, priced, returns
from growthlab.solvers.models.protocol import Model, tail_shift
from growthlab.solvers.solution import Solution, planner_only, rule_of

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
_RETURNS = ("mean_equity_return", "mean_risk_free_rate", "equity_premium")
_NEVER_BINDS = 1e-6  # percent of the time: less than the grid can resolve
_PANEL = (900, 300)  # periods and paths; the first third is dropped
_BATCHES = (5000, 500, 60)  # periods kept and dropped, and paths: standard errors to about 9%
_computed: "WeakKeyDictionary[Solution, tuple[dict[str, float], list[str]]]" = WeakKeyDictionary()
Mean = Callable[[Any], float]


@planner_only("statistics")
def moments(solution: Solution) -> dict[str, float]:
    """Long-run statistics of the solved economy, by the keys of `STATISTICS` and a few more.

    `sd_*` are 100 times the standard deviation of the level. Returns are in percent over four
    periods. A correlation with a constant is not defined, and is NaN.

    They are population values, with no sampling noise. But a pruned rule, or one under which
    capital escapes, is simulated instead: 300 seeded paths of 900 periods. Paths that explode are
    left out and counted in `explosive_paths`, and a `UserWarning` says so.
    """
    caution(moments_warning(solution))
    return long_run_moments(solution)


def moments_warning(solution: Solution) -> str | None:
    return " ".join(_measured(solution)[1]) or None


def long_run_moments(solution: Solution) -> dict[str, float]:
    return dict(_measured(solution)[0])


def _measured(solution: Solution) -> tuple[dict[str, float], list[str]]:
    if solution not in _computed:
        with np.errstate(all="ignore"), collecting() as doubts:
            _computed[solution] = _measure(solution), doubts
    return _computed[solution]


def is_simulated(solution: Solution) -> bool:
    """Whether its moments come from a simulation, since it has no stationary distribution here."""
    return bool(solution.options.get("pruning")) or not long_run(solution).escaping <= ESCAPE_LIMIT


def _measure(solution: Solution) -> dict[str, float]:
    model, pruned = solution.model, bool(solution.options.get("pruning"))
    if not is_simulated(solution):
        if tail_shift(model) > 2:
            caution(
                "With this much risk aversion the risk-free rate rests on shocks too rare for the "
                "stationary distribution's grid. Use returns() at chosen states."
            )
        return _population(solution) | {"explosive_paths": 0}
    panel = follow(solution, draw_shocks(model, *_PANEL, seed=0))
    if not pruned:
        caution(
            "Under this rule capital leaves the domain with probability "
            f"{long_run(solution).escaping:.1g} a period, so the moments come from simulation."
        )
    caution(panel.warning())
    return _sampled(solution, panel) | {"explosive_paths": panel.explosive}


def _population(solution: Solution) -> dict[str, float]:
    model, settled = solution.model, stationary_distribution(solution)
    k, z, expect = settled.k[:, None], settled.z, settled._transition.expect
    policy = rule_of(solution)(k, z)
    visited = np.isfinite(policy.log_marginal_utility)
    level = np.median(policy.log_marginal_utility[visited]) if visited.any() else 0.0
    marginal = np.where(visited, np.exp(policy.log_marginal_utility - level), 0)
    payoff = np.where(visited, model.capital_payoff(k, z, policy) ** PERIODS_PER_YEAR, 0)
    rates = priced(model, policy, np.log(expect(marginal)) + level, expect(payoff))
    series = {"k": k, **{name: getattr(policy, name) for name in "ycilq"}}
    return _statistics(model, settled.mean, series, rates)


def _sampled(solution: Solution, panel: Paths) -> dict[str, float]:
    if not panel.kept.any():
        return dict.fromkeys(STATISTICS | MORE_STATISTICS, math.nan)
    series = {name: panel.pooled(name, _PANEL[0] // 3) for name in "kzycilq"}
    some = slice(None, None, 23)  # each needs an integral, and neighbours add little
    with collecting():  # the paths have been checked against the domain, with their weights
        rates = returns(solution, series["k"][some], series.pop("z")[some])
    return _statistics(solution.model, _finite_mean, series, rates)


def sampling_errors(solution: Solution, periods: int) -> dict[str, float]:
    """The standard error of each statistic in one simulation of this length, by batch means."""
    length, burn_in, count = _BATCHES
    panel = follow(solution, draw_shocks(solution.model, burn_in + length, count, seed=0))
    batches = []
    with np.errstate(all="ignore"), collecting():
        for path in range(count):
            series = {name: panel.series(name)[burn_in:, path] for name in "kzycilq"}
            rates = returns(solution, series["k"], series.pop("z"))
            batches.append(_statistics(solution.model, _finite_mean, series, rates))
    scale = math.sqrt(length / periods)
    return {n: scale * float(np.std([batch[n] for batch in batches], ddof=1)) for n in STATISTICS}


def _finite_mean(values: Array) -> float:
    finite = np.asarray(values, dtype=float)[np.isfinite(values)]
    return float(finite.mean()) if finite.size else math.nan


def _statistics(
    model: Model, mean: Mean, series: dict[str, Array], rates: Returns
) -> dict[str, float]:
    found = {f"mean_{name}": mean(x) for name, x in series.items()}
    centred = {name: x - found[f"mean_{name}"] for name, x in series.items()}
    spread = {name: math.sqrt(mean(x**2)) for name, x in centred.items()}
    binding = 100 * mean(series["i"] <= 0) if model.constrained else 0.0
    found["binding_percent"] = binding if binding > _NEVER_BINDS else 0.0
    spread["q"] *= binding > _NEVER_BINDS
    resting = model.process.std == 0 and spread["k"] < 1e-4 * found["mean_k"]
    for name, size in spread.items():
        if resting or size <= 1e-9 * abs(found[f"mean_{name}"]):  # constant but for rounding
            spread[name] = 0.0
        found[f"sd_{name}"] = 100 * spread[name]
    for name in "ciq":
        scale = spread["y"] * spread[name]
        found[f"corr_y_{name}"] = mean(centred["y"] * centred[name]) / scale if scale else math.nan
    for name, rate in zip(_RETURNS, (rates.equity, rates.risk_free, rates.premium), strict=True):
        found[name] = mean(rate) if model.has_prices else math.nan
    return {name: found[name] for name in STATISTICS | MORE_STATISTICS}
