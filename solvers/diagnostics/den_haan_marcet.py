"""The accuracy test of den Haan and Marcet (1994), as Aruoba et al. (2003) apply it."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import bdtrc, chdtr

from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.diagnostics.paths import Paths, draw_shocks, follow
from growthlab.solvers.errors import InputError, SolveError, whole_number
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.protocol import Model, log_marginal_value
from growthlab.solvers.solution import Solution, planner_only

_NEWEY_WEST_LAGS = 3
_BLOCK = 250_000  # observations followed at once, which bounds the memory
_TOLERABLE_SIZE = 0.10  # χ² fails if the reference is rejected twice as often as the nominal 5%
_EVIDENCE = 0.01  # the chance of so many rejections at that size, below which it is said to fail


@dataclass(frozen=True)
class ChiSquaredTest:
    """One statistic per path. In long samples an exact rule's follow the χ² distribution.

    `explosive` counts the paths that were left out. `reference` is the same test of the reference
    solution, on the same shocks: the yardstick that holds at any sample length.
    """

    statistics: Array
    p_values: Array
    degrees_of_freedom: int
    explosive: int
    reference: "ChiSquaredTest | None" = None

    @property
    def lower_tail(self) -> float:
        """The percentage of statistics below the distribution's 5% point."""
        return 100 * float(np.mean(self.p_values > 0.95))

    @property
    def upper_tail(self) -> float:
        """The percentage above its 95% point."""
        return 100 * float(np.mean(self.p_values < 0.05))

    @property
    def distance(self) -> float:
        """The largest gap to the reference's distribution, in percent: 0 for an exact rule."""
        if self.reference is None:
            return np.nan
        x = np.concatenate([self.statistics, self.reference.statistics])
        return 100 * float(np.abs(self.cdf(x) - self.reference.cdf(x)).max())

    def cdf(self, x: Array) -> Array:
        """The empirical distribution function of the statistics."""
        return np.searchsorted(np.sort(self.statistics), x, side="right") / len(self.statistics)


@planner_only("equation_errors")
def den_haan_marcet(
    solution: Solution, paths: int = 1000, periods: int = 500, seed: int = 0
) -> ChiSquaredTest:
    """Test whether the Euler equation's forecast errors can be predicted.

    The instruments are a constant, z, and capital with two of its lags. The variance is Newey and
    West's with three lags. Issues a `UserWarning` where the reference itself does not follow χ².
    """
    test = own_test(solution, paths, periods, seed)
    return beside_the_reference(test, solution.model, paths, periods, seed)


def own_test(solution: Solution, paths: int, periods: int, seed: int) -> ChiSquaredTest:
    whole_number("periods", periods, 30, 100_000)
    test = _tested(solution, paths, periods, seed)
    if test.explosive:
        caution(
            f"{test.explosive:,} of {paths:,} paths explode or turn infeasible. The test leaves "
            "them out, which flatters the rule."
        )
    return test


def beside_the_reference(
    test: ChiSquaredTest, model: Model, paths: int, periods: int, seed: int
) -> ChiSquaredTest:
    yardstick = _of_reference(model, paths, periods, seed)
    if isinstance(yardstick, str):
        caution(yardstick)
        return test
    count = len(yardstick.statistics)
    rejected = round(max(yardstick.lower_tail, yardstick.upper_tail) * count / 100)
    if rejected and bdtrc(rejected - 1, count, _TOLERABLE_SIZE) < _EVIDENCE:
        caution(
            f"χ² does not hold here in {periods:,} periods: the reference itself has "
            f"{yardstick.lower_tail:.0f}% in the lower tail and {yardstick.upper_tail:.0f}% in the "
            "upper, so a worse rule can score better. Judge by the distance from the reference's "
            "distribution."
        )
    return dataclasses.replace(test, reference=yardstick)


@lru_cache(maxsize=8)
def _of_reference(model: Model, paths: int, periods: int, seed: int) -> ChiSquaredTest | str:
    """The reference's test, or why there is none."""
    try:
        with collecting():
            return _tested(solved(model), paths, periods, seed)
    except SolveError:
        return "There is no reference solution to show whether χ² holds in this model."
    except InputError:
        return (
            "An exact rule has no forecast errors in this model, so the test rejects any error, "
            "however small. It cannot rank the methods here."
        )


def _tested(solution: Solution, paths: int, periods: int, seed: int) -> ChiSquaredTest:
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
        [np.ones(errors.shape), k[:, 2:-1], k[:, 1:-2], k[:, :-3], z[:, 2:-1]], axis=1
    )
    # The statistic depends only on the instruments' span, and their lags are nearly collinear.
    instruments /= np.maximum(np.abs(instruments).max(axis=2, keepdims=True), 1e-300)
    _, spread, directions = np.linalg.svd(np.linalg.qr(instruments.swapaxes(1, 2), mode="r"))
    independent = spread > 1e-9 * spread[:, :1]
    to_basis = directions / np.where(independent, spread, np.inf)[..., None]
    scores = to_basis @ instruments * errors[:, None]
    variance = scores @ scores.swapaxes(1, 2)
    for lag in range(1, _NEWEY_WEST_LAGS + 1):
        cross = scores[..., lag:] @ scores[..., :-lag].swapaxes(1, 2)
        variance += (1 - lag / (_NEWEY_WEST_LAGS + 1)) * (cross + cross.swapaxes(1, 2))
    total = scores.sum(axis=2)
    statistics = np.einsum("pi,pij,pj->p", total, np.linalg.pinv(variance, hermitian=True), total)
    return np.array([statistics, independent.sum(axis=1)])
