"""The methods and the two main calibrations of Aruoba et al. (2003), shared by its exhibits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from growthlab.papers.exhibit import Run, Setup
from growthlab.solvers.arrays import Array
from growthlab.solvers.batch.cells import solved
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.solution import Solution

LINEAR, LOG_LINEAR = "Linear", "Log-Linear"
SECOND, SECOND_LOG, FIFTH = "Perturbation 2", "Perturbation 2 (log)", "Perturbation 5"
ELEMENTS, CHEBYSHEV, VALUE = "Finite Elements", "Chebyshev", "Value Function"
GLOBAL = (ELEMENTS, CHEBYSHEV, VALUE)
BETTER_LOGS = (
    "Our log-linear rule, which is exact in the closed-form case, is several times more accurate "
    "than the one they report. Where the benchmark economy lives, logs beat levels."
)

_GRID = "interpolation=linear,shock_points=40,discretization=tauchen"
_SPELLINGS = {
    LINEAR: "perturbation:order=1",
    LOG_LINEAR: "perturbation:order=1,variables=logs",
    ELEMENTS: "fem-galerkin:points=71,shock_points=31",
    CHEBYSHEV: "chebyshev:degree=10,shock_degree=8",
    SECOND: "perturbation:order=2",
    FIFTH: "perturbation:order=5",
    VALUE: f"modified-policy-iteration:{_GRID},points=1000,steps=60",
    SECOND_LOG: "perturbation:order=2,variables=logs",
}
_FULL_GRID = f"vfi:{_GRID},points=25000"
STYLES = {
    LINEAR: "spare-1",
    LOG_LINEAR: "perturbation",
    ELEMENTS: "fem-galerkin",
    CHEBYSHEV: "chebyshev",
    SECOND: "spare-3",
    FIFTH: "spare-5",
    VALUE: "vfi",
    SECOND_LOG: "spare-6",
}


@dataclass(frozen=True)
class Case:
    preset: str
    name: str
    capital: tuple[float, float]
    methods: Sequence[str]

    @property
    def model(self) -> GrowthModel:
        return growth_preset(self.preset)

    @property
    def k(self) -> Array:
        return np.linspace(*self.capital, 241)

    def solution(self, method: str, run: Run) -> Solution:
        run.report(method)
        return solved(self.model, spelling(method, run))

    def setup(self, view: str, *methods: str) -> Setup:
        chosen = methods or (LINEAR, LOG_LINEAR, SECOND, FIFTH, CHEBYSHEV, ELEMENTS)
        return Setup(self.preset, [_SPELLINGS[method] for method in chosen], view)


def spelling(method: str, run: Run) -> str:
    return _FULL_GRID if method == VALUE and run.full else _SPELLINGS[method]


def grid_setting(run: Run) -> str:
    return run.size(
        "Quick: the value function has 1,000 × 40 points, and policy steps speed it up.",
        "Value iteration on the paper's 25,000 × 40 points.",
    )


_STEADY = growth_preset("afr-benchmark").steady_state.k
BENCHMARK = Case(
    "afr-benchmark", "benchmark", (0.7 * _STEADY, 1.3 * _STEADY), list(_SPELLINGS)[:-1]
)
EXTREME = Case("afr-extreme", "extreme case", (20, 50), list(_SPELLINGS))
