"""Which steady state a calibration has: the file's own formulas if they hold, or else a search."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.models.equations.calibration import Values
from growthlab.solvers.models.equations.linearised import linearised
from growthlab.solvers.models.equations.steady_state import SOLVED, SteadyStateSolver
from growthlab.solvers.models.equations.system import System
from growthlab.solvers.numerics.continuation import continuation

_DYNARE_TOLERANCE = 6.1e-6  # the absolute residual that Dynare accepts from steady_state_model
_ROUNDED = 1e-3  # of an equation's terms: such a residual comes from typing few digits


@dataclass(frozen=True)
class Rest:
    """The steady state of every name of the system, and the shocks and parameters behind it."""

    system: System
    variables: Array
    shocks: Array
    parameters: Array
    doubts: tuple[str, ...] = ()

    @cached_property
    def constants(self) -> list[np.float64]:
        return [*self.parameters, *self.variables]

    @property
    def resting_inputs(self) -> list[np.float64]:
        y, system = self.variables, self.system
        return [*y[system.states], *y, *y[system.forward], *self.shocks, *self.constants]


def calibrated(
    system: System, changes: Mapping[str, float], role: str, steps: int | None = None
) -> Values:
    """After the script, or some `steps` of it, and steady_state_model, with `role`'s shocks."""
    values = Values(system.contents, changes)
    values.run(system.contents.script[:steps])
    for name in system.shocks:
        values[f"steady {name}"] = np.float64(values.required(f"{role} {name}", 0))
    values.run(system.contents.steady_block or ())
    return values


def resting_point(
    solver: SteadyStateSolver, changes: Mapping[str, float], values: Values, role: str
) -> Rest:
    system, point = solver.system, starting_point(solver.system, values, role)
    block = system.contents.steady_block
    if not block:
        found = _searched(solver, changes, point, role)
        return rest_at(solver, found, *_arbitrary(solver, point, found))
    overridden = changes.keys() & {step.name for step in block}
    unknown = [x for x in system.variables if not np.isfinite(values.get(f"steady {x}", 0))]
    if unknown and all(step.value is not None for step in block) and not overridden:
        try:
            values.required(f"steady {unknown[0]}")
        except InputError as error:
            raise SolveError(f"There is no steady state. {error}") from None
    with np.errstate(all="ignore"):
        errors, residuals = solver.whole.errors(point), solver.whole.measured(point)[0]
    passes = (errors < SOLVED) | ((np.abs(residuals) < _DYNARE_TOLERANCE) & (errors < _ROUNDED))
    if passes.all() or (not overridden and np.abs(residuals).max() < 1e-12):
        return rest_at(solver, point)
    if overridden or unknown:
        doubt = "steady_state_model calls MATLAB, so the steady state was solved for instead."
        return rest_at(solver, _searched(solver, changes, point, role), *[doubt] * (not overridden))
    if "nocheck" in system.contents.options and np.isfinite(errors).all():
        doubt = "The steady state misses its equations, and is used since the file says nocheck."
        return rest_at(solver, point, doubt)
    missing = [name for name in system.variables if f"steady {name}" not in values]
    advice = "Correct the block, or remove it to have the steady state solved for."
    advice = f"It gives no value to {', '.join(missing[:10])}. {advice}" if missing else advice
    raise solver.failure(point, "The values of steady_state_model are no steady state.", advice)


def _arbitrary(solver: SteadyStateSolver, guess: Array, found: Array) -> list[str]:
    """Among a continuum of steady states, only the file's own guess is no accident."""
    moved = ~np.isclose(guess, found, 1e-6, 1e-9)[: len(solver.system.variables)]
    if not moved.any() or not (free := solver.whole.undetermined(found) & moved).any():
        return []
    names = ", ".join(np.array(solver.system.variables)[free][:8])
    return [
        f"The equations do not pin down the steady state of {names}. This is one of many, and "
        "Dynare may stop at another: choose one in steady_state_model."
    ]


def starting_point(system: System, values: Values, role: str, block: bool = True) -> Array:
    """The variables, shocks and parameters as the file gives them. A bad guess counts as none."""
    guesses = np.array([[values[f"{r} {x}"] for x in system.variables] for r in ("steady", role)])
    guesses = np.where(np.isfinite(guesses[0]) & block, *np.nan_to_num(guesses, posinf=0, neginf=0))
    shocks = [values[f"steady {name}"] for name in system.shocks]
    return np.array([*guesses, *shocks, *(values[name] for name in system.parameters)])


def rest_at(solver: SteadyStateSolver, point: Array, *doubts: str) -> Rest:
    system = solver.system
    count = len(system.variables)
    variables, shocks, parameters = np.split(point, [count, count + len(system.shocks)])
    with np.errstate(all="ignore"):
        variables = np.append(variables, solver.auxiliaries(point))
    return Rest(system, variables, shocks, parameters, doubts)


def _searched(
    solver: SteadyStateSolver, changes: Mapping[str, float], point: Array, role: str
) -> Array:
    """Of several steady states, the first with a saddle path."""
    near = solver.from_nearby(point)
    if near is not None and _is_saddle(solver, near):
        return near
    attempts = [] if near is None else [near]
    if changes and (followed := _from_the_files_values(solver, point, role)) is not None:
        return followed
    if near is not None and point[: len(solver.system.variables)].any():
        return near  # the file's guess has chosen it
    for attempt in solver.search(point):
        if solver.solves(attempt) and _is_saddle(solver, attempt):
            return attempt
        attempts.append(attempt)
    if (solved := next(filter(solver.solves, attempts), None)) is not None:
        return solved
    advice = "Check those, or give better starting values in initval, or steady_state_model."
    raise solver.failure(attempts[0], "No steady state was found.", advice)


def _from_the_files_values(solver: SteadyStateSolver, goal: Array, role: str) -> Array | None:
    """Move the parameters a little at a time, from a calibration that the author could solve."""
    system, count = solver.system, len(solver.system.variables)
    try:
        own = resting_point(solver, {}, calibrated(system, {}, role), role)
    except (InputError, SolveError):
        return None
    start = np.concatenate([own.variables[:count], own.shocks, own.parameters])

    def partway(share: float, near: Array) -> Array | None:
        constants = goal[count:] + (1 - share) * (start[count:] - goal[count:])
        return solver.from_nearby(np.append(near[:count], constants))

    return continuation(partway, start, 1.0)


def _is_saddle(solver: SteadyStateSolver, point: Array) -> bool:
    try:
        linearised(solver.system, rest_at(solver, point).resting_inputs)
    except SolveError:
        return False
    return True
