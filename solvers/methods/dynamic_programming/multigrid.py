"""Solve the Bellman equation on ever finer grids, and bound the result's errors.

Iterations on a coarse grid are cheap and remove most of the error (Santos 1999, section 5.1):

    1. Iterate on the coarsest grid until the stopping rule holds; `bellman` states how.
    2. Carry V by a spline to a grid with 3 to 10 times the points, and iterate from there.
    3. Repeat step 2 until the grid has the points asked for.

The coarse grids may be named instead, in capital and in the shock. Then each starts from the last
one's own interpolant, as in his section 7.

With linear interpolation and mesh size h, the grid's fixed point is within
max|V''| h^2 / (2 (1 - beta)) of the true V (Theorem 4.3), and the policy's error is of order h
(Corollary 4.4).
"""

import dataclasses
from functools import partial
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.dynamic_programming import grids
from growthlab.solvers.methods.dynamic_programming.bellman import (
    INTERPOLANTS,
    Bellman,
    Result,
    Stop,
    resampled,
)
from growthlab.solvers.methods.dynamic_programming.stalling import overshoots
from growthlab.solvers.methods.shared.domain import automatic_domain, chosen_domain, with_room
from growthlab.solvers.methods.shared.first_guess import first_guess
from growthlab.solvers.models.growth.neoclassical import is_neoclassical
from growthlab.solvers.models.protocol import Model, Rule
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.numerics.splines import Cubic, Linear, Schumaker, cell_of
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome

MAX_STATES = 4_000_000
_COARSENING = 10  # points per coarser point: fewer grids to solve, against a closer start on each
_COARSEST = 100  # a grid of at most this many points is cheap to solve with no coarser one
_GOOD_START = 1e-4  # policy iteration converges so fast that a coarse grid need go no further
_RESHAPED = (
    "The grid is too coarse where the value bends most: a cubic spline swings between its points, "
    "so Schumaker's shape-preserving spline was used. Use more points, or spacing in logs."
)
_SLOPE_TOLERANCES = (1e-9, 1e-6)  # limits on the automatic one: iterations against accuracy


def solve_bellman(model: Model, steps: int | None, **options: Any) -> Outcome:
    free_bottom = options.get("k_min") is None
    domain, warnings = chosen_domain(model, options)
    covered = with_room(model, domain) if domain == automatic_domain(model) else domain
    interpolation = options["interpolation"]
    _check_together(options)
    smooth = INTERPOLANTS[interpolation].order > 2
    shocks = partial(
        grids.shock_grid, model, domain, discretization=options["discretization"], smooth=smooth
    )
    z, odds = shocks(options["shock_points"])
    if isinstance(model.process, AR1) and options["discretization"] != "quadrature":
        warnings += model.process.chain(options["shock_points"], options["discretization"]).doubts
    if free_bottom:
        covered = grids.with_sustainable_bottom(model, covered, z[0])
    points = options["points"] or grids.automatic_points(model, covered, interpolation, len(z))
    if points * len(z) > MAX_STATES:
        raise InputError(
            f"{points:,} x {len(z)} grid points are more than the limit, {MAX_STATES:,}."
        )
    choose = model.from_next_capital
    if options["maximisation"] == "two-variable" and is_neoclassical(model):
        choose = model.search_labour

    budget = Budget(options["max_iterations"])
    problems = []
    for size, states in _chain(points, options):
        # A coarse grid cannot resolve one period's change in capital, so it chooses continuously.
        kind = "linear" if size < points and interpolation == "discrete" else interpolation
        grid = grids.capital_grid(model, covered, size, options["spacing"], kind == "discrete")
        chain = shocks(states) if states else (z, odds)
        problems.append(Bellman(model, choose, grid, *chain, kind, options["search"]))
    problem, result, counts = _refine(problems, steps, options, budget)
    details = {
        "capital_nodes": problem.grid,
        "shock_nodes": z,
        "iterations_per_grid": counts,
    }
    if interpolation == "cubic" and problem.interpolation != "cubic":
        warnings += (_RESHAPED,)
    value = partial(problem.utility, result.values)
    rule = problem.rule(result.values, result.k_next)
    details |= _error_bounds(problem, result, rule)
    return Outcome(rule, domain, budget.used, result.failure, warnings, details, value=value)


def _check_together(options: dict[str, Any]) -> None:
    """Refuse an option that the others would leave without effect."""
    if options["search"] == "brent" and options["interpolation"] == "discrete":
        raise InputError("search=brent chooses between grid points. Use another interpolation.")
    by_mesh = options["stopping"] == "santos" and options["tolerance"] is None
    if not by_mesh and (options["mesh_factor"] or options["mesh_power"]):
        raise InputError("mesh_factor and mesh_power need stopping=santos, and no tolerance.")
    if options["first_points"] and not options["multigrid"]:
        raise InputError("first_points names a coarse grid, so it needs multigrid=true.")
    for name, needed in (
        ("first_shock_points", "first_points"),
        ("second_points", "first_points"),
        ("second_shock_points", "second_points"),
    ):
        if options[name] and not options[needed]:
            raise InputError(f"{name} needs {needed} too.")


def _chain(points: int, options: dict[str, Any]) -> list[tuple[int, int | None]]:
    """Each grid's points in capital and, unless as on the finest, in the shock."""
    if not options["first_points"]:
        sizes = [points]
        while options["multigrid"] and sizes[0] > _COARSEST:
            sizes.insert(0, max(sizes[0] // _COARSENING, min(sizes[0] // 3, _COARSEST)))
        return [(size, None) for size in sizes]
    named = [
        (options[f"{place}_points"], options[f"{place}_shock_points"])
        for place in ("first", "second")
        if options[f"{place}_points"]
    ]
    sizes = [size for size, _ in named] + [points]
    if sizes != sorted(set(sizes)):
        listed = ", ".join(map(str, sizes))
        raise InputError(f"Each grid needs more points than the one before, not {listed}.")
    if any((states or 0) > options["shock_points"] for _, states in named):
        raise InputError("A coarse grid cannot have more shock points than the finest.")
    return [*named, (points, None)]


def _refine(
    problems: list[Bellman], steps: int | None, options: dict[str, Any], budget: Budget
) -> tuple[Bellman, Result, tuple[int, ...]]:
    """Solve each problem from the one before: the last one reached, its result, and all counts."""
    counts = list[int]()
    solved: tuple[Bellman, Result] | None = None
    for problem in problems:
        coarse = problem is not problems[-1]
        result = _solve_on_grid(problem, solved, steps, coarse, options, budget)
        cubic = problem.interpolation == "cubic"
        if cubic and not budget.exhausted and _spline_lost_shape(problem, result):
            problem = dataclasses.replace(problem, interpolation="schumaker")
            result = _solve_on_grid(problem, solved, steps, coarse, options, budget)
        counts.append(budget.used - sum(counts))
        if coarse and result.stalled and not budget.exhausted:
            continue  # a coarse grid only offers a start, and a finer one may do without
        if result.failure is None and budget.exhausted and coarse:
            result = dataclasses.replace(
                result, failure="It reached max_iterations on a coarse grid."
            )
        if result.failure is not None:
            break
        solved = problem, result
    return problem, result, tuple(counts)


def _solve_on_grid(
    problem: Bellman,
    solved: tuple[Bellman, Result] | None,
    steps: int | None,
    coarse: bool,
    options: dict[str, Any],
    budget: Budget,
) -> Result:
    """Iterate on one grid, from the solution on a coarser one if there is any."""
    if solved is None:
        values, near = _starting_values(problem, options["start"]), None
    else:
        coarser, result = solved
        assert result.k_next is not None
        own = INTERPOLANTS[coarser.interpolation] if options["first_points"] else Cubic
        values = _prolonged(own, coarser.grid, result.values, problem.grid)
        near = resampled(coarser.grid, result.k_next, problem.grid)
        if len(coarser.z) != len(problem.z):
            smooth = own.order > 2
            weights = grids.shock_weights(np.exp(coarser.z), np.exp(problem.z), smooth).T
            values, near = values @ weights, near @ weights
    stop = _stopping_rule(problem, options)
    if steps is None and coarse and not stop.by_level:
        stop = Stop(max(stop.tolerance, _GOOD_START), by_level=False)
    return problem.iterate(values, steps, stop, budget, near)


def _spline_lost_shape(problem: Bellman, result: Result) -> bool:
    """Whether a cubic spline has failed for want of keeping the values' shape."""
    return (result.stalled and not result.settled) or problem.overshoots(result.values)


def _starting_values(problem: Bellman, start: str) -> Array:
    model = problem.model
    if start == "guess":
        return problem.guessed_values(first_guess(model))
    shift, log_scale = model.reward_units
    zero = -shift / (1 - model.beta) * np.exp(-log_scale)
    return np.full((len(problem.grid), len(problem.z)), zero)


def _prolonged(kind: type[Linear], coarse: Array, values: Array, fine: Array) -> Array:
    columns = np.arange(values.shape[1])
    spline = kind(coarse, values)
    if kind is Cubic and overshoots(spline):
        spline = Schumaker(coarse, values)
    return spline.value(cell_of(coarse, fine)[:, None], columns, fine[:, None])


def _stopping_rule(problem: Bellman, options: dict[str, Any]) -> Stop:
    """Iterating is worth it only until its error falls below the interpolation's."""
    order, grid = INTERPOLANTS[problem.interpolation].order, problem.grid
    if options["stopping"] == "santos":
        # The states of a chain are not interpolated between, so they add nothing to the mesh.
        between = problem.z if options["discretization"] == "quadrature" else problem.z[:1]
        scale = grids.mesh_size(grid, between) ** (options["mesh_power"] or order)
        by_mesh = options["mesh_factor"] * scale if options["mesh_factor"] else scale / 5
        return Stop(options["tolerance"] or max(by_mesh, 1e-13), by_level=True)
    step = float(np.median(np.diff(grid) / grid[1:]))
    automatic = np.clip(0.01 * step ** max(order - 1, 2), *_SLOPE_TOLERANCES)
    return Stop(options["tolerance"] or float(automatic), by_level=False)


def _error_bounds(problem: Bellman, result: Result, rule: Rule) -> dict[str, float]:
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
