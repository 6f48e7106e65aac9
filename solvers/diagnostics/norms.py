"""Euler errors summed up in a few numbers."""

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.diagnostics.distribution import Histogram, stationary_distribution
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.methods.shared.domain import chosen_domain
from growthlab.solvers.models.ergodic import Distribution
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.solution import Solution, check_domain, check_same_model, planner_only

AT_REST = (
    "Without shocks the economy rests at the steady state, where even a linear rule is exact. "
    "Long-run means and moments cannot rank the methods here; the largest errors can."
)
_QUANTILES = 150


@planner_only("equation_errors")
def euler_norms(solution: Solution) -> dict[str, float]:
    """The norms of Judd (1991), as log10: "max", "l2" and "l1", and the same as "inner_*".

    They cover the domain that was asked for, by default the same for all methods, with 50 x 30
    points, evenly spaced in the levels of capital and productivity. The inner rectangle reaches
    halfway from the steady state to each edge. A chain keeps all its states in both. A state where
    the rule is infeasible counts as an error of 1, all of consumption.

    Corners that the economy seldom visits decide the whole norms, so `integrated_euler_error` may
    rank rules otherwise.
    """
    model = solution.model
    domain, _ = chosen_domain(model, dict(solution.options))
    k = np.linspace(domain.k_min, domain.k_max, 50)[:, None]
    inner_k = (k + np.clip(model.steady_state.k, domain.k_min, domain.k_max)) / 2
    if isinstance(model.process, MarkovChain):
        z = inner_z = model.process.states
    else:
        levels = np.linspace(np.exp(domain.z_min), np.exp(domain.z_max), 30)
        z, inner_z = np.log(levels), np.log((levels + 1) / 2)
    inner = log_norms(euler_errors(solution, inner_k, inner_z))
    return log_norms(euler_errors(solution, k, z)) | {f"inner_{n}": x for n, x in inner.items()}


@planner_only("equation_errors")
def integrated_euler_error(
    solution: Solution,
    weights_from: Solution | Histogram | None = None,
    *,
    chain: MarkovChain | None = None,
) -> float:
    """The mean absolute Euler error under a stationary distribution, by default its own.

    Pass the same `weights_from`, such as the reference, to compare methods on equal terms. An
    error counts for at most 1, all of consumption, as does a state where the rule is infeasible.
    With a `chain`, both the expectation and the weights are the chain's; see `euler_errors`.
    A sample's `Histogram` can stand in for the stationary distribution.
    """
    long_run: Histogram | Distribution
    if isinstance(weights_from, Histogram):
        long_run = weights_from
    else:
        check_same_model(solution, weights_from)
        long_run = stationary_distribution(weights_from or solution, chain=chain)
    shocks = long_run.mass.sum(axis=0)
    visited = np.flatnonzero(shocks > 1e-8)
    levels = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    cumulative = (np.cumsum(long_run.mass, axis=0) - long_run.mass / 2)[:, visited] / shocks[
        visited
    ]
    # Quantiles that crowd towards the tails, where the errors are largest.
    spread, weights = (1 - np.cos(np.pi * levels)) / 2, np.sin(np.pi * levels)
    k = np.array([np.interp(spread, column, long_run.k) for column in cumulative.T]).T
    mass = np.outer(weights / weights.sum(), shocks[visited])
    check_domain(solution, k, long_run.z[visited], mass)
    with collecting():
        errors = np.abs(euler_errors(solution, k, long_run.z[visited], chain=chain))
    if np.ptp(k) < 1e-4 * k.max():
        caution(AT_REST)
    return float((mass * np.fmin(errors, 1)).sum())


def log_norms(errors: Array) -> dict[str, float]:
    size = np.where(np.isnan(errors), 1, np.abs(errors))
    norms = {"max": size.max(), "l2": np.sqrt(np.mean(size**2)), "l1": size.mean()}
    return {name: float(np.log10(norm + 1e-17)) for name, norm in norms.items()}
