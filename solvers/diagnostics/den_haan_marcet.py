"""The accuracy test of den Haan and Marcet (1994), as Aruoba et al. (2003) apply it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtr

from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.simulation import Paths, draw_shocks, follow
from growthlab.solvers.errors import InputError, whole_number
from growthlab.solvers.models.protocol import log_marginal_value
from growthlab.solvers.solution import Solution

_NEWEY_WEST_LAGS = 3
_BLOCK = 250_000  # observations followed at once, which bounds the memory


@dataclass(frozen=True)
class ChiSquaredTest:
    """One statistic per path. An accurate solution has about 5% of them in each tail.

    `explosive` counts the paths that were left out.
    """

    statistics: Array
    p_values: Array
    degrees_of_freedom: int
    explosive: int

    @property
    def lower_tail(self) -> float:
        """The percentage of statistics below the distribution's 5% point."""
        return 100 * float(np.mean(self.p_values > 0.95))

    @property
    def upper_tail(self) -> float:
        """The percentage above its 95% point."""
        return 100 * float(np.mean(self.p_values < 0.05))

    def cdf(self, x: Array) -> Array:
        """The empirical distribution function of the statistics."""
        return np.searchsorted(np.sort(self.statistics), x, side="right") / len(self.statistics)


def den_haan_marcet(
    solution: Solution, paths: int = 1000, periods: int = 500, seed: int = 0
) -> ChiSquaredTest:
    """Test whether the Euler equation's forecast errors can be predicted.

    The instruments are a constant, z, and capital with two of its lags. The variance is Newey and
    West's with three lags.
    """
    whole_number("periods", periods, 30, 100_000)
    z = draw_shocks(solution.model, periods, paths, seed)
    # A step costs much the same for few paths as for a hundred.
    blocks = np.array_split(z, max(min(z.size // _BLOCK, z.shape[1] // 100), 1), axis=1)
    return chi_squared_test(follow(solution, np.ascontiguousarray(block)) for block in blocks)


def chi_squared_test(panels: Iterable[Paths]) -> ChiSquaredTest:
    found, explosive = [], 0
    for panel in panels:
        if panel.model.process.std == 0:
            raise InputError("The test needs a shock: without one there is no forecast error.")
        explosive += panel.explosive
        if panel.kept.any():
            found.append(_statistics(panel))
    if not found:
        raise InputError("Every simulated path explodes, so there is nothing to test.")
    statistics, freedom = np.concatenate(found, axis=1)
    return ChiSquaredTest(statistics, 1 - chdtr(freedom, statistics), int(freedom.max()), explosive)


def _statistics(panel: Paths) -> Array:
    """Two rows: each path's statistic, and its degrees of freedom."""
    model, kept = panel.model, panel.kept
    with np.errstate(all="ignore"):
        price = (panel.policy.log_marginal_utility + np.log(panel.policy.q))[2:-1, kept]
        realised = log_marginal_value(model, panel.k, panel.z, panel.policy)[3:, kept]
    surprise = np.expm1(realised + np.log(model.beta) - price)
    if np.abs(surprise).max() < 1e-7:
        raise InputError(
            "The Euler equation holds in every state of this model, not only on average, so the "
            "forecast errors are rounding noise and the test is not defined."
        )
    errors = (surprise * np.exp(price - price.max(axis=0))).T
    k, z = panel.k[:, kept].T, panel.z[:, kept].T
    instruments = np.stack(
        [np.ones(errors.shape), k[:, 2:-1], k[:, 1:-2], k[:, :-3], z[:, 2:-1]], -1
    )
    # The statistic depends only on the instruments' span, and their lags are nearly collinear.
    scale = np.abs(instruments).max(axis=1, keepdims=True)
    basis, spread, _ = np.linalg.svd(instruments / np.maximum(scale, 1e-300), full_matrices=False)
    independent = spread > 1e-9 * spread[:, :1]
    scores = basis * independent[:, None] * errors[..., None]
    variance = scores.swapaxes(1, 2) @ scores
    for lag in range(1, _NEWEY_WEST_LAGS + 1):
        cross = scores[:, lag:].swapaxes(1, 2) @ scores[:, :-lag]
        variance += (1 - lag / (_NEWEY_WEST_LAGS + 1)) * (cross + cross.swapaxes(1, 2))
    total = scores.sum(axis=1)
    statistics = np.einsum("pi,pij,pj->p", total, np.linalg.pinv(variance, hermitian=True), total)
    return np.array([statistics, independent.sum(axis=1)])
