"""The numbers behind the views. This runs on worker threads and touches no widget."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from growthlab.components.palette import Style
from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.diagnostics.distribution import stationary_distribution
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.solution import Solution
from growthlab.solvers.solve import solve

_POINTS = 240
_SHOCK_LEVELS = 25


@lru_cache(maxsize=128)
def solved(model: Model, choice: MethodChoice) -> Solution:
    """Solutions are immutable, so all pages share them."""
    return solve(model, choice.name, **choice.options)


@dataclass(frozen=True)
class Trace:
    """One method's part in a view: what the view measured, or why there is nothing."""

    label: str
    style: Style
    data: Any = None
    solution: Solution | None = None
    warnings: tuple[str, ...] = ()
    failure: str | None = None


class Scene:
    """The frame that all methods are drawn in: the capital range, the shock and the landmarks."""

    def __init__(self, model: Model, shock_level: float | None) -> None:
        self.model = model
        # The reference can take seconds; for placing landmarks a plain grid solution is enough.
        self.guide = solved(model, MethodChoice("egm"))
        self.long_run = stationary_distribution(self.guide)
        lowest, lower, upper, highest = self.long_run.quantiles([0.001, 0.025, 0.975, 0.999])
        self.band = (float(lower), float(upper))
        steady, domain = model.steady_state.k, self.guide.domain
        low, high = min(lowest, 0.7 * steady), max(highest, 1.3 * steady)
        self.k = np.linspace(max(low, domain.k_min), min(high, domain.k_max), _POINTS)
        self.shocks = _shock_levels(model)
        if shock_level is None:  # show the kink if there is one
            shock_level = 0.5 if not model.constrained else 0.0 if len(self.shocks) < 10 else 1 / 6
        self.row = round(shock_level * (len(self.shocks) - 1))
        self.z = float(self.shocks[self.row])
        self.binding = _intervals(self.k, self.guide.policy(self.k, self.z).q < 1)

    @cached_property
    def reference(self) -> Solution:
        return solved(self.model, MethodChoice("reference"))


def _shock_levels(model: Model) -> Array:
    process = model.process
    if isinstance(process, MarkovChain):
        return np.sort(process.states)
    return np.linspace(-3, 3, _SHOCK_LEVELS) * process.std if process.std else np.zeros(1)


def _intervals(k: Array, inside: Mask) -> list[tuple[float, float]]:
    edges = np.flatnonzero(np.diff(np.concatenate([[0], inside, [0]])))
    return [(float(k[first]), float(k[last - 1])) for first, last in edges.reshape(-1, 2)]
