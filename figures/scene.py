"""The frame in which a model's methods are drawn. This runs in worker processes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from growthlab.figures.sheets import Landmarks, Range, number
from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.diagnostics.distribution import long_run
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.ergodic import Distribution, on_grid
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.solution import Solution, policy_of, rule_of

POINTS = 240
_SHOCK_LEVELS = 25


@dataclass(frozen=True)
class ShockLevels:
    """All that the page's controls need of a scene. `picked` has its automatic choices."""

    shocks: Array
    row: int
    name: str = "z"
    picked: Mapping[str, str] = field(default_factory=dict)


class Scene:
    """The capital range, the shock and the landmarks."""

    def __init__(self, model: Model, shock_level: float | None) -> None:
        self.model, self.guide = model, _guide(model)
        self.stock, self.shock = (model.labels[name] for name in model.states)
        lowest, lower, upper, highest = _long_run(self.guide).quantiles(
            [0.001, 0.025, 0.975, 0.999]
        )
        self.band = (float(lower), float(upper))
        steady, domain = model.steady_state.k, self.guide.domain
        low, high = min(lowest, 0.7 * steady), max(highest, 1.3 * steady)
        self.k = np.linspace(max(low, domain.k_min), min(high, domain.k_max), POINTS)
        self.shocks = _shock_levels(model)
        if shock_level is None:  # show the kink if there is one
            shock_level = 0.5 if not model.constrained else 0.0 if len(self.shocks) < 10 else 1 / 6
        self.row = round(shock_level * (len(self.shocks) - 1))
        self.z = float(self.shocks[self.row])
        self.binding = intervals(self.k, policy_of(self.guide, self.k, self.z).q < 1)

    @cached_property
    def reference(self) -> Solution:
        return solved(self.model)

    @property
    def k_range(self) -> Range:
        return float(self.k[0]), float(self.k[-1])

    @property
    def picked(self) -> ShockLevels:
        return ShockLevels(self.shocks, self.row)

    @property
    def held(self) -> str:
        return f"z = {number(round(self.z, 12), 3)}" if len(self.shocks) > 1 else ""

    @property
    def few_shocks(self) -> Array:
        """As many levels as one plot can show."""
        count = len(self.shocks)
        rows = np.linspace(count // 6, count - 1 - count // 6, 5).round().astype(int)
        return self.shocks if count <= 5 else self.shocks[rows]

    def marks(self, binding: bool = True) -> Landmarks:
        band = self.band if len(self.shocks) > 1 else None
        return Landmarks(self.model.steady_state.k, band, self.binding if binding else ())

    def density(self, solution: Solution) -> tuple[Array, Array]:
        edges = self.k[::2]
        return self.k[1:-1:2], np.diff(long_run(solution).cdf(edges)) / np.diff(edges)


def _guide(model: Model) -> Solution:
    """The reference can take seconds; for placing landmarks a plain grid solution is enough."""
    for method in ("egm", "reference"):
        try:
            return solved(model, method)
        except (InputError, SolveError):
            continue
    return solved(model, "perturbation:order=1,variables=logs")


def _long_run(guide: Solution) -> Distribution:
    """Under a few large shocks, a grid too coarse for moments still places the landmarks."""
    process, domain = guide.model.process, guide.domain
    if isinstance(process, MarkovChain) and len(process.states) <= 5 and process.std > 0.1:
        with np.errstate(all="ignore"):
            return on_grid(rule_of(guide), process, np.geomspace(domain.k_min, domain.k_max, 700))
    return long_run(guide)


def _shock_levels(model: Model) -> Array:
    process = model.process
    if isinstance(process, MarkovChain):
        return np.sort(process.states)
    return np.linspace(-3, 3, _SHOCK_LEVELS) * process.std if process.std else np.zeros(1)


def intervals(k: Array, inside: Mask) -> list[tuple[float, float]]:
    edges = np.flatnonzero(np.diff(np.concatenate([[0], inside, [0]])))
    return [(float(k[first]), float(k[last - 1])) for first, last in edges.reshape(-1, 2)]
