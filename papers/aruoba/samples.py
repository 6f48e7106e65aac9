"""The simulations of section 5.2, on which the densities, the test and the integrals all rest."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from growthlab.figures.sheets import Note
from growthlab.papers.aruoba.methods import VALUE, Case
from growthlab.papers.exhibit import Run, inferred, stated
from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import collecting
from growthlab.solvers.diagnostics.den_haan_marcet import ChiSquaredTest, chi_squared_test
from growthlab.solvers.diagnostics.distribution import Histogram, histogram
from growthlab.solvers.diagnostics.paths import Paths, draw_shocks, follow
from growthlab.solvers.diagnostics.second_moments import hp_cycle
from growthlab.solvers.solution import Solution

PERIODS, BURN_IN, THEIR_PATHS = 500, 100, 1000
SETTINGS = (
    stated("paths of 500 periods, with the same shocks for all methods"),
    inferred("every path starts at the steady state"),
)
BURNT_IN = stated("the first 100 periods are dropped")
SERIES = {
    "y": ("output", "Goods"),
    "k": ("capital", "Goods"),
    "l": ("labour", "Share of time"),
    "c": ("consumption", "Goods"),
    "i": ("investment", "Goods"),
}
_BLOCK, _WHOLE = 500, 20  # paths followed at once, and paths kept whole
_POOLED = 300_000  # neighbouring periods are nearly equal, so thinning them loses little
_QUARTERLY = 1600


@dataclass(frozen=True)
class Sample:
    """`pooled` holds observations after the burn-in, and `first` a few whole paths, NaN from where
    they explode. `mean_capital` and `investment_volatility` have a value for each sane path."""

    pooled: Mapping[str, Array]
    first: Mapping[str, Array]
    mean_capital: Array
    investment_volatility: Array
    test: ChiSquaredTest


def paths_in(run: Run) -> int:
    """In full, more than the paper's, so that our own noise is the smaller part."""
    return run.size(1, 4) * THEIR_PATHS


def sample(case: Case, method: str, run: Run) -> Sample:
    return simulated(case.solution(method, run, smooth=True), run)


def simulated(solution: Solution, run: Run) -> Sample:
    return _simulated(solution, paths_in(run), run.seed)


def samples(case: Case, run: Run) -> dict[str, Sample]:
    return {method: sample(case, method, run) for method in case.methods}


def weights(case: Case, run: Run) -> Histogram:
    """Where the economy spends its time under the value function's rule."""
    pooled = sample(case, VALUE, run).pooled
    return histogram(pooled["k"].astype(float), pooled["z"].astype(float), case.chain)


def scope(case: Case, run: Run) -> str:
    return f"{paths_in(run):,} paths (the paper has 1,000). {case.scope(run, smooth=True)}"


def lost_paths(found: Mapping[str, Sample]) -> list[Note]:
    lost = [f"{name}: {x.test.explosive}" for name, x in found.items() if x.test.explosive]
    return [Note("Paths that explode and are left out", f"{'; '.join(lost)}.")] if lost else []


@lru_cache(maxsize=24)
def _simulated(solution: Solution, paths: int, seed: int) -> Sample:
    model = solution.model
    z = draw_shocks(model, PERIODS, paths, seed)
    z -= np.outer(model.process.rho ** np.arange(PERIODS), z[0])
    step = max((PERIODS - BURN_IN) * paths // _POOLED, 1)
    parts: list[dict[str, Array]] = []
    first: dict[str, Array] = {}

    def followed(shocks: Array) -> Paths:
        with collecting():  # the exhibits themselves report the paths that stray
            panel = follow(solution, np.ascontiguousarray(shocks))
        series = {name: panel.series(name) for name in "yklciz"}
        first.update(first or {name: series[name][:, :_WHOLE].copy() for name in "yk"})
        late = {name: x[BURN_IN:, panel.kept] for name, x in series.items()}
        cycle = hp_cycle(late["i"], _QUARTERLY).std(axis=0) / late["i"].mean(axis=0)
        thinned = {name: x[::step].ravel().astype("f") for name, x in late.items()}
        parts.append(thinned | {"mean": late["k"].mean(axis=0), "cycle": cycle})
        return panel

    test = chi_squared_test(map(followed, np.split(z, paths // _BLOCK, axis=1)))
    joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    mean, cycle = joined.pop("mean"), joined.pop("cycle")
    return Sample(joined, first, mean, cycle, test)
