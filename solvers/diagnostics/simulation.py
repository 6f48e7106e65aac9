"""Seeded simulation: one path, a panel of paths, and impulse responses."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.errors import InputError, real_number, whole_number
from growthlab.solvers.models.protocol import Model, Policy, broadcast
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.numerics import paths as recursions
from growthlab.solvers.solution import Solution, checked_states, rule_of

if TYPE_CHECKING:
    import pandas as pd

MAX_PERIODS = 2_000_000
MAX_OBSERVATIONS = 6_000_000
CHOICES = ("c", "l", "i", "y", "k_next", "q", "multiplier")
_EXPLODED = 100  # times the domain's highest capital


@dataclass(frozen=True)
class Paths:
    """Simulated paths. Arrays have a row per period and a column per path.

    `sane` is false from the period in which a path explodes or turns infeasible.
    """

    model: Model
    k: Array
    z: Array
    policy: Policy
    sane: Mask

    @property
    def kept(self) -> Mask:
        """The paths that never explode."""
        return self.sane[-1]

    @property
    def explosive(self) -> int:
        return int((~self.kept).sum())

    def series(self, name: str) -> Array:
        """Capital "k", the shock "z" or a choice; NaN once a path has exploded."""
        if name == "z":
            return self.z
        with np.errstate(all="ignore"):
            return np.where(
                self.sane, self.k if name == "k" else getattr(self.policy, name), np.nan
            )

    def pooled(self, name: str, burn_in: int = 0) -> Array:
        """All observations after the burn-in, without the paths that explode."""
        return self.series(name)[burn_in:, self.kept].ravel()

    def warning(self) -> str | None:
        if not self.explosive:
            return None
        return (
            f"{self.explosive:,} of {len(self.kept):,} simulated paths explode or turn infeasible. "
            "They are left out of the statistics. Use pruning or a global method."
        )


def draw_shocks(model: Model, periods: int, paths: int, seed: int) -> Array:
    """Shocks that depend on the model and the seed alone, so all methods share them."""
    periods = whole_number("periods", periods, 1, MAX_PERIODS)
    paths = whole_number("paths", paths, 1, 100_000)
    if periods * paths > MAX_OBSERVATIONS:
        raise InputError(
            f"{paths:,} paths of {periods:,} periods are more than the limit of "
            f"{MAX_OBSERVATIONS:,} observations."
        )
    rng = np.random.default_rng(whole_number("seed", seed, 0, 2**63 - 1))
    return model.process.draw(periods, paths, rng)


def follow(solution: Solution, z: Array, k0: float | None = None) -> Paths:
    """The economy along the shocks `z`, from `k0` or the steady state."""
    model = solution.model
    start, _ = checked_states(model, model.steady_state.k if k0 is None else k0, z[0, 0])
    with np.errstate(all="ignore"):
        if (own_path := solution._outcome.path) is not None:
            k, policy = own_path(start, z)
        else:
            k = _capital_paths(solution, float(start), z)
            policy = rule_of(solution)(k, z)
        policy = broadcast(policy)
        sane = np.isfinite(policy.log_marginal_utility) & np.isfinite(policy.y) & (k >= 0)
        sane &= k <= _EXPLODED * max(solution.domain.k_max, float(start))
    return Paths(model, k, z, policy, np.logical_and.accumulate(sane))


def densities(samples: Sequence[Array], bins: int = 60) -> tuple[Array, list[Array]]:
    """Histograms on common bins that hold nearly all of each sample: midpoints and heights."""
    finite = [sample[np.isfinite(sample)].astype(float) for sample in samples]
    ends = [np.quantile(sample, [0.002, 0.99]) for sample in finite if sample.size] or [np.zeros(2)]
    low, high = np.min(ends), np.max(ends)
    room = max(0.1 * (high - low), 1e-6 * abs(high), 1e-300)
    edges = np.linspace(low - room, high + room, bins + 1)
    heights = [np.histogram(x, edges)[0] / max(x.size, 1) / np.diff(edges) for x in finite]
    return (edges[1:] + edges[:-1]) / 2, heights


def simulate(
    solution: Solution,
    periods: int = 1000,
    seed: int = 0,
    *,
    k0: float | None = None,
    paths: int | None = None,
) -> "pd.DataFrame":
    """A row per period with k, z, c, l, i, y, k_next, q and multiplier.

    Capital starts at `k0`, by default the steady state, and the shock at a draw from its
    stationary distribution. The same seed gives the same shocks under every method. With `paths`
    the result is a panel, indexed by (path, period). Once a path explodes its rows are NaN; a
    `UserWarning` says so, and `attrs["explosive"]` counts such paths.
    """
    import pandas as pd  # slow to import, and solving does not need it

    z = draw_shocks(solution.model, periods, 1 if paths is None else paths, seed)
    panel = follow(solution, z, k0)
    index = pd.MultiIndex.from_product([range(n) for n in z.T.shape], names=["path", "period"])
    columns = {name: panel.series(name).T.ravel() for name in ("k", "z", *CHOICES)}
    frame = pd.DataFrame(columns, pd.RangeIndex(len(z), name="period") if paths is None else index)
    frame.attrs["explosive"] = panel.explosive
    if doubt := panel.warning():
        if paths is None:
            doubt = f"The path explodes or turns infeasible in period {np.argmin(panel.sane)}."
        warnings.warn(doubt, stacklevel=2)
    return frame


def impulse_response(
    solution: Solution, size: float | None = None, periods: int = 40, *, k0: float | None = None
) -> "pd.DataFrame":
    """The path after a shock in period 0, minus the path without it, in levels.

    `size` is the jump in z, by default one standard deviation of the innovation. An AR(1) then
    decays with no further shocks. A chain jumps from the state nearest its mean (the lower, in a
    tie) to the state nearest that plus `size`, by default the next one up, and the response is
    the mean over 400 seeded continuations that the two paths share.
    """
    import pandas as pd

    columns = responses(solution, size, periods, k0)
    if not np.isfinite(columns["k"]).all():
        warnings.warn("The path explodes or turns infeasible; later rows are NaN.", stacklevel=2)
    return pd.DataFrame(columns).rename_axis("period")


def responses(
    solution: Solution, size: float | None, periods: int, k0: float | None = None
) -> dict[str, Array]:
    periods = whole_number("periods", periods, 1, 5000)
    size = None if size is None else real_number("size", size)
    calm, shocked = (follow(solution, z, k0) for z in _impulse(solution.model, size, periods))
    names = ("k", "z", *CHOICES)
    return {name: (shocked.series(name) - calm.series(name)).mean(axis=1) for name in names}


def _impulse(model: Model, size: float | None, periods: int) -> tuple[Array, Array]:
    process = model.process
    if isinstance(process, AR1) or len(process.states) == 1:
        if size and not isinstance(process, AR1):
            raise InputError("This model has no shock to give an impulse to.")
        jump = getattr(process, "sigma", 0.0) if size is None else size
        calm = np.full((periods, 1), process.mean)
        return calm, calm + jump * process.rho ** np.arange(periods)[:, None]
    order = np.argsort(process.states)
    states, ladder = process.states[order], np.cumsum(process.matrix[np.ix_(order, order)], axis=1)
    before = int(np.argmin(np.abs(states - process.mean).round(12)))
    after = min(before + 1, len(states) - 1)
    if size is not None:
        after = int(np.argmin(np.abs(states - states[before] - size)))
    draws = np.random.default_rng(0).random((periods, 400, 1))
    visited = np.empty((periods, 2, 400), dtype=int)
    visited[0] = [[before], [after]]
    for period in range(1, periods):
        visited[period] = (draws[period] > ladder[visited[period - 1], :-1]).sum(axis=-1)
    return states[visited[:, 0]], states[visited[:, 1]]


def _capital_paths(solution: Solution, start: float, z: Array) -> Array:
    rule, domain, alone = rule_of(solution), solution.domain, z.shape[1] == 1
    shocks = z[:, 0] if alone else z

    def step(k: Array, periods: Any) -> Array:
        return rule(k, shocks[periods]).k_next

    if not alone:
        return recursions.march(step, start, z.shape)
    bounds = min(domain.k_min, start) / 3, max(domain.k_max, start) * 3
    return recursions.long_path(step, np.full(len(z), start), bounds)[:, None]
