"""Bias and sampling noise over repeated solves, and the 10% standard of Christiano and Fisher."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.batch.cells import Cell, Row
from growthlab.solvers.batch.sweep import Progress, executor_for, run_cells
from growthlab.solvers.diagnostics.moments import STATISTICS, long_run_moments
from growthlab.solvers.errors import InputError, SolveError, whole_number
from growthlab.solvers.methods.choice import MethodChoice, Spelling
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.methods.solve import check_planner
from growthlab.solvers.models.protocol import Model

if TYPE_CHECKING:
    import pandas as pd

STANDARD = 10.0  # percent
MAX_REPLICATIONS = 20_000
# Below this a statistic is zero but for the reference's own error, 1e-6 or 1e-4 percent. The first
# three are in the model's units, which can be of any size; without shocks they are exactly zero.
_NEGLIGIBLE = np.array([0.0] * 3 + [1e-4] * (len(STATISTICS) - 3))


@dataclass(frozen=True)
class Study:
    """The 11 statistics of each solve that succeeded, a row each, and their exact values."""

    choice: MethodChoice
    exact: Array
    draws: Array
    seconds: float  # the fastest solve
    failures: tuple[str, ...]

    @property
    def bias(self) -> Array:
        """In percent of the exact value."""
        return percent_errors(self._mean, self.exact)

    @property
    def standard_error(self) -> Array:
        """Of the bias."""
        return _percent(self._spread / math.sqrt(max(len(self.draws), 1)), self.exact)

    @property
    def variation(self) -> Array:
        """The coefficient of variation, in percent."""
        return _percent(self._spread, self._mean)

    @property
    def worst(self) -> float:
        """The largest bias or coefficient of variation; infinite if any solve failed."""
        sizes = np.abs([self.bias, self.variation])
        return math.inf if self.failures or np.isnan(sizes).any() else float(sizes.max())

    @property
    def _mean(self) -> Array:
        return self.draws.mean(axis=0) if len(self.draws) else np.full(len(self.exact), np.nan)

    @property
    def _spread(self) -> Array:
        if len(self.draws) < 2:
            return np.zeros(len(self.exact))
        with np.errstate(all="ignore"):
            return np.where(np.isnan(self.exact), 0, self.draws.std(axis=0, ddof=1))


def percent_errors(values: Array, exact: Array) -> Array:
    """The errors in the 11 statistics; infinite where one that should have a value has none."""
    undefined = np.isnan(values) & _is_nil(exact)
    errors = _percent(np.where(undefined, 0, values - np.nan_to_num(exact)), exact)
    return np.where(np.isnan(errors), np.inf, errors * np.where(exact < -_NEGLIGIBLE, -1, 1))


@lru_cache(maxsize=32)
def exact_statistics(model: Model) -> Array:
    moments = long_run_moments(solved(model))
    return np.array([moments[name] for name in STATISTICS])


def study(
    model: Model,
    choice: MethodChoice,
    replications: int,
    executor: Executor,
    progress: Progress | None = None,
    first_seed: int = 0,
) -> Study:
    cell, exact = Cell(model, choice, scored=False), exact_statistics(model)
    cells = list(dict.fromkeys(cell.seeded(first_seed + n) for n in range(replications)))
    rows = run_cells(cells, executor, progress=progress)
    good: list[Row] = [row for row in rows if "seconds" in row]
    draws = np.array([[row[name] for name in STATISTICS] for row in good]).reshape(-1, len(exact))
    fastest = min((row["seconds"] for row in good), default=math.nan)
    failures = tuple(row["notes"] for row in rows if "seconds" not in row)
    return Study(choice, exact, draws, fastest, failures)


def search(
    model: Model, candidates: Sequence[MethodChoice], replications: int, executor: Executor
) -> list[Study]:
    """Study the candidates in turn, up to the first that meets the standard."""
    tried = []
    for choice in candidates:
        tried.append(study(model, choice, replications, executor))
        if tried[-1].worst <= STANDARD:
            break
    return tried


def refinements(choice: MethodChoice) -> list[MethodChoice]:
    """The method at ever finer settings, with its other options as they are."""
    if choice.method.refinement is None:
        return [choice]
    option, values = choice.method.refinement
    return [MethodChoice.of((choice.name, choice.options | {option: value})) for value in values]


def monte_carlo(
    model: Model,
    method: Spelling = "pea-conventional",
    replications: int = 50,
    *,
    executor: Executor | None = None,
    workers: int | None = None,
) -> "pd.DataFrame":
    """Solve with seeds 0, 1, ... and compare the 11 statistics with the reference's.

    The columns are `exact`, `bias`, its `standard_error` and the `coefficient_of_variation`; all
    but the first in percent. Failed solves are left out, and counted in `attrs["failures"]`.
    """
    import pandas as pd

    check_planner(model)
    choice, count = MethodChoice.of(method), _checked(replications)
    with executor_for(executor, workers, count) as chosen:
        found = study(model, choice, count, chosen)
    if not len(found.draws):
        raise SolveError(f"No replication succeeded. {found.failures[0]}")
    columns = {"exact": found.exact, "bias": found.bias, "standard_error": found.standard_error}
    table = pd.DataFrame(columns | {"coefficient_of_variation": found.variation}, list(STATISTICS))
    table.attrs["failures"] = len(found.failures)
    return table


def cheapest_settings(
    model: Model,
    method: Spelling | list[Spelling],
    replications: int = 30,
    *,
    executor: Executor | None = None,
    workers: int | None = 1,
) -> "pd.DataFrame":
    """Refine a method until every bias and coefficient of variation is within 10%.

    `method` may also be a list of settings, cheapest first. There is a row per setting tried; the
    last one's `meets_standard` is false if none did.
    """
    import pandas as pd

    check_planner(model)
    if isinstance(method, list):
        candidates = [MethodChoice.of(item) for item in method]
    else:
        candidates = refinements(MethodChoice.of(method))
    if not candidates:
        raise InputError("Name at least one setting to try.")
    count = _checked(replications)
    with executor_for(executor, None if executor else workers, count) as chosen:
        tried = search(model, candidates, count, chosen)
    rows = [
        (str(s.choice), s.seconds, s.worst, s.worst <= STANDARD, "".join(s.failures[:1]))
        for s in tried
    ]
    columns = ["method", "seconds", "worst_percent", "meets_standard", "notes"]
    return pd.DataFrame(rows, columns=columns).set_index("method")


def _checked(replications: int) -> int:
    return whole_number("replications", replications, 1, MAX_REPLICATIONS)


def _percent(size: Array, scale: Array) -> Array:
    """In percent of `scale`; where that is zero no ratio means anything, so in plain points."""
    return size * 100 / np.where(_is_nil(scale), 100, np.abs(scale))


def _is_nil(statistics: Array) -> Mask:
    return ~(np.abs(statistics) > _NEGLIGIBLE)
