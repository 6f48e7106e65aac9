"""The nonlinear perfect-foresight path."""

import dataclasses
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution
from growthlab.solvers.errors import InputError, SolveError, whole_number
from growthlab.solvers.methods.solve import check_model
from growthlab.solvers.models.equations.foresight import Foresight
from growthlab.solvers.models.equations.given_values import past_states
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.resting import (
    Rest,
    calibrated,
    rest_at,
    resting_point,
    starting_point,
)
from growthlab.solvers.models.equations.steady_state import SteadyStateSolver
from growthlab.solvers.models.equations.system import System
from growthlab.solvers.models.growth.as_equations import equation_model
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.numerics.saddle_path import UNIT_ROOT

if TYPE_CHECKING:
    import pandas as pd

MAX_UNKNOWNS = 2_000_000
_USUAL_PERIODS, _LONGEST_WAIT = 200, 3000
_SETTLED = 1e-5  # of the first distance; the linear rule that takes over errs by its square


def transition(
    model: Model | EquationModel,
    previous: Mapping[str, float] | None = None,
    periods: int | None = None,
) -> "pd.DataFrame":
    """The path when the future is foreseen, with constraints: a row per period, from 0.

    With `previous`, last period's values, the economy returns from there to the steady state. What
    is left out starts at the steady state. The path is solved until it has settled, however few
    `periods` are returned.

    Without it, the file's own experiment is run, with its initval, endval, histval and dated
    shocks; its period 1 is row 0. As in Dynare, the path must end after `periods`.

    Values are dated at the end of the period: in the growth family too, `k` is the capital that
    the period leaves.
    """
    import pandas as pd

    check_model(model)
    equations = model if isinstance(model, EquationModel) else equation_model(model)
    if periods is None:
        stated = equations.system.contents.options
        text = stated.get("periods", stated.get("simul_periods", ""))
        foreseen = equations.system.contents.command != "stoch_simul" and text.isdigit()
        periods = int(text) if foreseen and int(text) else _USUAL_PERIODS
    periods = whole_number("periods", periods, 1, MAX_UNKNOWNS // len(equations.system.names))
    path = (
        _experiment(equations, periods)
        if previous is None
        else _return(equations, previous, periods)
    )
    frame = pd.DataFrame(
        path[:periods, : len(equations.variables)], columns=list(equations.variables)
    )
    if equations is not model:
        frame = frame.assign(
            **{n: x for n, x in {"l": 1.0, "z": 0.0, "q": 1.0}.items() if n not in frame}
        )
    return frame.rename_axis("period")


def _return(model: EquationModel, previous: Mapping[str, float], periods: int) -> Array:
    start = past_states(model, previous)
    if any(np.ndim(x) for x in start):
        raise InputError("A transition starts from one point: give a number for each variable.")
    return _settling(model, np.array(start), np.tile(model.rest.shocks, (periods, 1)))


def _settling(model: EquationModel, start: Array, shocks: Array) -> Array:
    """It goes on, without shocks, until the linear rule can take over."""
    linear = model.linear
    slowest = linear.roots[linear.roots < 1 - UNIT_ROOT].max(initial=0.5)
    wait = min(math.ceil(math.log(_SETTLED) / math.log(max(slowest, 0.5))), _LONGEST_WAIT)
    moved = int(np.flatnonzero((shocks != model.rest.shocks).any(axis=1)).max(initial=0))
    more = np.tile(model.rest.shocks, (max(moved + wait - len(shocks), 0), 1))
    closing = linear.on_states[model.system.forward]
    return _solved(Foresight(model.rest, start[None], np.vstack([shocks, more])[None], closing))


def _solved(problem: Foresight) -> Array:
    if (path := problem.solve()) is None:
        raise SolveError(
            "No perfect-foresight path was found, even by bringing in the start and the shocks a "
            "little at a time. Try a nearer start, smaller shocks or more periods."
        )
    return path[0]


def _experiment(model: EquationModel, periods: int) -> Array:
    if len(model.system.names) > len(model.variables):
        # The path must end on the variables themselves, not on expected terms of them.
        certain = SteadyStateSolver(System(model.system.contents, certain=True))
        model = EquationModel(certain, model.changes, model.sizes)
    system, values = model.system, model.values
    contents, names = system.contents, list(values)
    history = [name for name in names if name.startswith("histval ")]
    given = any(name.startswith("initval ") for name in names)
    if not (history or contents.changed_at_end or contents.dated_shocks or given):
        raise InputError(
            f"{model.name} has no experiment to run. Give a start, as in previous={{'k': 1}}."
        )
    if "linear_approximation" in contents.options:
        caution("The file asks for a linear approximation, but this is the nonlinear path.")
    before, after = _levels(model, "initval"), _levels(model, model.last_levels)
    start = before.variables[system.states]
    if history:
        start = np.array([_remembered(model, system.names[n]) for n in system.states])
    shocks, surprises = np.tile(after.shocks, (periods, 1)), np.zeros((periods, len(system.shocks)))
    for dated in contents.dated_shocks:
        if dated.shock not in system.shocks or not 1 <= dated.first <= dated.last <= periods:
            raise InputError(
                f"The file shocks {dated.shock} in period {dated.last}. That must be a shock, and "
                f"lie within the {periods} periods."
            )
        place = slice(dated.first - 1, dated.last), system.shocks.index(dated.shock)
        level = values.required(dated.value) * (shocks[place] if dated.multiplies else 1)
        (surprises if dated.surprise else shocks)[place] = level
    if surprises.any():
        return _surprised(model, start, shocks, surprises)
    closing = np.zeros((len(system.forward), len(system.states)))
    path = _solved(Foresight(after, start[None], shocks[None], closing))
    if np.ptp(path, axis=0).max() < 1e-12:
        caution("Nothing moves: the file starts at its steady state. Give a start in `previous`.")
    return path


def _surprised(model: EquationModel, start: Array, shocks: Array, surprises: Array) -> Array:
    """Plans are made again at each surprise."""
    path = np.empty((len(shocks), len(model.system.names)))
    for period in sorted({0, *np.flatnonzero(surprises.any(axis=1)).tolist()}):
        known = shocks[period:].copy()
        known[0] += surprises[period]
        past = path[period - 1, model.system.states] if period else start
        path[period:] = _settling(model, past, known)[: len(known)]
    return path


def _levels(model: EquationModel, role: str) -> Rest:
    """A block's values; or the steady state that follows from them, if the file asks for it."""
    contents = model.system.contents
    raw = any(name.startswith(f"{role} ") for name in model.values) and role not in contents.settled
    if raw and contents.command in ("simul", "perfect_foresight_solver", ""):
        return rest_at(
            model.solver, starting_point(model.system, model.values_for(role), role, block=False)
        )
    if contents.command != "stoch_simul" and role in contents.settled:
        # `steady` used the parameters of its own line, and the path has the last ones.
        values = calibrated(model.system, dict(model.changes), role, contents.settled[role])
        if any(values[x] != model.values[x] for x in model.system.needed):
            for name in model.system.needed:
                values.required(name)
            rest = resting_point(model.solver, dict(model.changes), values, role)
            return dataclasses.replace(rest, parameters=model.rest.parameters)
    if role == model.last_levels:
        return model.rest
    return resting_point(model.solver, dict(model.changes), model.values_for(role), role)


def _remembered(model: EquationModel, state: str) -> float:
    """As in Dynare, what histval leaves out is zero."""
    return model.values.required(f"histval {state}" + "(0)" * (not state.endswith(")")), 0)
