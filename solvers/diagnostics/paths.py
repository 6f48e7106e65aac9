"""Following a rule along given shocks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.errors import InputError, whole_number
from growthlab.solvers.models.protocol import Model, Policy, broadcast
from growthlab.solvers.models.shocks import Process
from growthlab.solvers.numerics import paths as recursions
from growthlab.solvers.solution import Solution, check_domain, checked_states, rule_of

MAX_PERIODS = 2_000_000
MAX_OBSERVATIONS = 6_000_000
_KEPT_DRAWS = 300_000  # panels up to this size are remembered
_EXPLODED = 100  # times the domain's highest capital


@dataclass(frozen=True)
class Paths:
    """Simulated paths. Arrays have a row per period and a column per path.

    `sane` is false from the period in which a path explodes or turns infeasible, and `remedy`
    says what to do about it.
    """

    model: Model
    k: Array
    z: Array
    policy: Policy
    sane: Mask
    remedy: str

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
        if len(self.kept) == 1:
            period = np.argmin(self.sane)
            return f"The path explodes or turns infeasible in period {period}. {self.remedy}"
        return (
            f"{self.explosive:,} of {len(self.kept):,} simulated paths explode or turn infeasible. "
            f"They are left out of the statistics. {self.remedy}"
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
    draw = _drawn if periods * paths <= _KEPT_DRAWS else _drawn.__wrapped__
    return draw(model.process, periods, paths, whole_number("seed", seed, 0, 2**63 - 1)).copy()


@lru_cache(maxsize=4)
def _drawn(process: Process, periods: int, paths: int, seed: int) -> Array:
    return process.draw(periods, paths, np.random.default_rng(seed))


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
    sane = np.logical_and.accumulate(sane)
    check_domain(solution, start, z[0])
    check_domain(solution, k, z, (sane & sane[-1]) / sane.size)
    return Paths(model, k, z, policy, sane, _remedy(solution))


def densities(samples: Sequence[Array], bins: int = 60) -> tuple[Array, list[Array]]:
    """Histograms on common bins that hold nearly all of each sample: midpoints and heights."""
    finite = [sample[np.isfinite(sample)].astype(float) for sample in samples]
    ends = [np.quantile(sample, [0.002, 0.99]) for sample in finite if sample.size] or [np.zeros(2)]
    low, high = np.min(ends), np.max(ends)
    room = max(0.1 * (high - low), 1e-6 * abs(high), 1e-300)
    edges = np.linspace(low - room, high + room, bins + 1)
    heights = [np.histogram(x, edges)[0] / max(x.size, 1) / np.diff(edges) for x in finite]
    return (edges[1:] + edges[:-1]) / 2, heights


def _capital_paths(solution: Solution, start: float, z: Array) -> Array:
    rule, domain, alone = rule_of(solution), solution.domain, z.shape[1] == 1
    shocks = z[:, 0] if alone else z

    def step(k: Array, periods: Any) -> Array:
        return rule(k, shocks[periods]).k_next

    if not alone:
        return recursions.march(step, start, z.shape)
    bounds = min(domain.k_min, start) / 3, max(domain.k_max, start) * 3
    return recursions.long_path(step, np.full(len(z), start), bounds)[:, None]


def _remedy(solution: Solution) -> str:
    options = solution.options
    if "k_min" in options:
        return "Refine the method, widen its domain or use the reference."
    if options.get("order", 1) > 1 and not (options["pruning"] or solution.model.constrained):
        return "Use pruning or a global method."
    if options.get("variables") == "levels":
        return "A rule in levels can turn negative: use variables=logs or a global method."
    return "Use a global method."
