"""Solve the Bellman equation on ever finer grids, and bound the result's errors."""

import dataclasses
from functools import partial
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.domain import automatic_domain, chosen_domain, with_room
from growthlab.solvers.methods.dynamic import grids
from growthlab.solvers.methods.dynamic.bellman import INTERPOLANTS, Bellman, Result, Stop, resampled
from growthlab.solvers.methods.start import first_guess
from growthlab.solvers.models.growth import GrowthModel
from growthlab.solvers.models.protocol import Model, Rule
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.numerics.splines import Cubic, cell_of
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome

MAX_STATES = 4_000_000
_COARSENING = 10
_COARSEST = 100
_GOOD_START = 1e-4  # policy iteration converges so fast that a coarse grid need go no further


def solve_bellman(model: Model, steps: int | None, **options: Any) -> Outcome:
    domain, warnings = chosen_domain(model, options)
    covered = with_room(model, domain) if domain == automatic_domain(model) else domain
    interpolation = options["interpolation"]
    smooth = INTERPOLANTS[interpolation].order > 2
    z, odds = grids.shock_grid(
        model, domain, options["shock_points"], options["discretization"], smooth
    )
    if isinstance(model.process, AR1) and options["discretization"] != "quadrature":
        warnings += model.process.chain(options["shock_points"], options["discretization"]).doubts
    points = options["points"] or grids.automatic_points(model, covered, interpolation, len(z))
    if points * len(z) > MAX_STATES:
        raise InputError(
            f"{points:,} x {len(z)} grid points are more than the limit, {MAX_STATES:,}."
        )
    choose = model.from_next_capital
    if options["maximisation"] == "two-variable" and isinstance(model, GrowthModel):
        choose = model.search_labour

    sizes = [points]
    while options["multigrid"] and sizes[0] > _COARSEST:
        sizes.insert(0, max(sizes[0] // _COARSENING, min(sizes[0] // 3, _COARSEST)))
    budget, result, counts = Budget(options["max_iterations"]), None, list[int]()
    problem: Bellman | None = None
    near: Array | None
    for size in sizes:
        # A coarse grid cannot resolve one period's change in capital, so it chooses continuously.
        kind = interpolation if size == points or interpolation != "discrete" else "linear"
        grid = grids.capital_grid(model, covered, size, options["spacing"], kind == "discrete")
        coarser, problem = problem, Bellman(model, choose, grid, z, odds, kind)
        if coarser is not None and result is not None and result.k_next is not None:
            values = _prolonged(coarser.grid, result.values, grid)
            near = resampled(coarser.grid, result.k_next, grid)
        else:
            values, near = _starting_values(problem, options["start"]), None
        stop = _stop(problem, options)
        if steps is None and size < points and not stop.by_level:
            stop = Stop(max(stop.tolerance, _GOOD_START), by_level=False)
        result = problem.iterate(values, steps, stop, budget, near)
        counts.append(budget.used - sum(counts))
        if result.failure is None and budget.exhausted and size < points:
            result = dataclasses.replace(
                result, failure="It reached max_iterations on a coarse grid."
            )
        if result.failure is not None:
            break
    assert problem is not None
    assert result is not None
    details = {
        "capital_nodes": problem.grid,
        "shock_nodes": z,
        "iterations_per_grid": tuple(counts),
    }
    value = partial(problem.utility, result.values)
    rule = problem.rule(result.values, result.k_next)
    details |= _bounds(problem, result, rule)
    return Outcome(rule, domain, budget.used, result.failure, warnings, details, value=value)


def _starting_values(problem: Bellman, start: str) -> Array:
    model = problem.model
    if start == "guess":
        return problem.guessed_values(first_guess(model))
    shift, log_scale = model.reward_units
    zero = -shift / (1 - model.beta) * np.exp(-log_scale)
    return np.full((len(problem.grid), len(problem.z)), zero)


def _prolonged(coarse: Array, values: Array, fine: Array) -> Array:
    columns = np.arange(values.shape[1])
    return Cubic(coarse, values).value(cell_of(coarse, fine)[:, None], columns, fine[:, None])


def _stop(problem: Bellman, options: dict[str, Any]) -> Stop:
    """Iterating is worth it only until its error falls below the interpolation's."""
    order, grid = INTERPOLANTS[problem.interpolation].order, problem.grid
    if options["stopping"] == "santos":
        shock_step = (
            np.diff(np.exp(problem.z)).max(initial=0)
            if options["discretization"] == "quadrature"
            else 0
        )
        mesh = float(np.hypot(np.diff(grid).max(), shock_step))
        return Stop(options["tolerance"] or max(mesh**order / 5, 1e-13), by_level=True)
    step = float(np.median(np.diff(grid) / grid[1:]))
    automatic = np.clip(0.01 * step ** max(order - 1, 2), 1e-9, 1e-6)
    return Stop(options["tolerance"] or float(automatic), by_level=False)


def _bounds(problem: Bellman, result: Result, rule: Rule) -> dict[str, float]:
    """Santos (1999), Theorem 4.3 and Corollary 4.4, with curvatures measured on the grid."""
    model, grid = problem.model, problem.grid
    scale = float(np.exp(model.reward_units[1]))
    bounds = {"iteration_error_bound": result.bound * scale}
    if problem.interpolation != "linear":
        return bounds
    widths = np.diff(grid)[:, None]
    bend = np.abs(np.diff(np.diff(result.values, axis=0) / widths, axis=0)) * widths[1:]
    interpolation = float(bend.max()) * scale / (2 * (1 - model.beta))
    k = grid[:: max(len(grid) // 100, 1), None]
    k_next, nudge = rule(k, problem.z).k_next, 1e-6 * grid[-1]
    costs = [
        model.from_next_capital(k, problem.z, k_next - dk).log_marginal_utility for dk in (nudge, 0)
    ]
    concavity = float((np.diff(np.exp(costs), axis=0) / nudge).min())
    value = interpolation + bounds["iteration_error_bound"]
    return bounds | {
        "value_error_bound": value,
        "policy_error_bound": float(np.sqrt(4 * value / np.float64(concavity))),
    }
