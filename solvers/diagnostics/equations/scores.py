"""Solutions of one model file, scored on the same states."""

import time
from functools import lru_cache
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.equations.errors import errors_at
from growthlab.solvers.models.equations.rules import scales
from growthlab.solvers.models.equations.sampling import affordable_points, visited_states
from growthlab.solvers.solution import Solution, step_rule

SCORES = (
    "seconds_per_1000_states",
    "max_equation_error",
    "mean_equation_error",
    "max_distance",
    "mean_distance",
    "furthest",
)
_STATES = 500
_NEVER_MOVES = 1e-9


@lru_cache(maxsize=8)
def common_states(guide: Solution) -> tuple[Array, Array, Array]:
    """From a fresh simulation of `guide`: last period's states, the shocks, and its choices."""
    rule = step_rule(guide)
    past, shocks = visited_states(rule, affordable_points(rule, _STATES), seed=0)
    with np.errstate(all="ignore"):
        now = rule(past, shocks)
    sane = np.isfinite(now).all(axis=0)
    sane |= ~sane.any()
    return past[:, sane], shocks[:, sane], now[:, sane]


def units_of(reference: Solution) -> Array:
    """Each variable's steady state or, if that is smaller, its standard deviation."""
    model, now = step_rule(reference).model, common_states(reference)[2]
    sizes = np.maximum(np.abs(model.steady), now.std(axis=1))
    return np.where(sizes > _NEVER_MOVES, sizes, scales(model))[: len(model.variables), None]


def distances(solution: Solution, reference: Solution) -> Array:
    """Signed, by (variable, state), in `units_of` the reference."""
    rule, (past, shocks, exact) = step_rule(solution), common_states(reference)
    count, shown = affordable_points(rule, past.shape[1]), len(rule.model.variables)
    with np.errstate(all="ignore"):
        gaps = (rule(past[:, :count], shocks[:, :count]) - exact[:, :count])[:shown]
    return np.asarray(gaps / units_of(reference))


def equation_scores(solution: Solution, reference: Solution | None) -> dict[str, Any]:
    """Errors are those of each state's worst equation, and distances those of the variable that
    is `furthest` from the reference on average."""
    past, shocks, _ = common_states(reference or solution)
    count = affordable_points(step_rule(solution), past.shape[1])
    states, started = (past[:, :count], shocks[:, :count]), time.perf_counter()
    with np.errstate(all="ignore"):
        step_rule(solution)(*states)
    pace = 1000 * (time.perf_counter() - started) / count
    errors = errors_at(solution, *states).max(axis=0)
    scores: list[Any] = [pace, float(errors.max()), float(errors.mean())]
    if reference is not None:
        gaps = np.nan_to_num(np.abs(distances(solution, reference)), nan=np.inf, posinf=np.inf)
        worst = int(gaps.mean(axis=1).argmax())
        furthest = step_rule(solution).model.variables[worst] if gaps.any() else ""
        scores += [float(gaps.max()), float(gaps[worst].mean()), furthest]
    return dict(zip(SCORES, scores, strict=False))
