"""Simulations and impulse responses."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution
from growthlab.solvers.errors import InputError, real_number, unknown_name, whole_number
from growthlab.solvers.models.equations.blocks import blocks_of
from growthlab.solvers.models.equations.given_values import past_states
from growthlab.solvers.models.equations.rules import StepRule, drawn_shocks, scales
from growthlab.solvers.solution import Solution, check_region, step_rule

if TYPE_CHECKING:
    import pandas as pd

MAX_VALUES = 60_000_000  # periods times paths times variables
_EXPLODED = 1e4  # times a variable's scale


def simulated(
    solution: Solution,
    periods: int,
    seed: int,
    paths: int | None,
    previous: Mapping[str, Any] | None,
) -> "pd.DataFrame":
    import pandas as pd

    model = step_rule(solution).model
    count = whole_number("paths", 1 if paths is None else paths, 1, 100_000)
    periods = whole_number("periods", periods, 1, 2_000_000)
    if periods * count * len(model.system.names) > MAX_VALUES:
        raise InputError(f"A simulation is limited to {MAX_VALUES:,} values. Shorten it.")
    rng = np.random.default_rng(whole_number("seed", seed, 0, 2**63 - 1))
    values = followed(solution, drawn_shocks(model, periods, count, rng), previous)
    index = pd.MultiIndex.from_product([range(count), range(periods)], names=["path", "period"])
    frame = pd.DataFrame(
        values.transpose(2, 0, 1).reshape(count * periods, -1)[:, : len(model.variables)],
        pd.RangeIndex(periods, name="period") if paths is None else index,
        list(model.variables),
    )
    frame.attrs["explosive"] = int(np.isnan(values[-1]).all(axis=0).sum())
    return frame


def response(
    solution: Solution,
    shock: str | None,
    size: float | None,
    periods: int,
    previous: Mapping[str, Any] | None,
) -> dict[str, Array]:
    model = step_rule(solution).model
    if not model.shocks:
        raise InputError("This model has no shock to give an impulse to.")
    if shock is None:
        shock = next((name for name, sd in model.shock_sd.items() if sd), model.shocks[0])
        if sum(map(bool, model.shock_sd.values())) > 1:
            caution(f"This is the response to {shock}. Choose another with shock=.")
    if shock not in model.shocks:
        raise unknown_name("shock", shock, model.shocks)
    if size is None and not (size := model.shock_sd[shock]):
        caution(f"The file gives {shock} no size, so the response is zero. Pass size=.")
    if any(np.ndim(x) for x in past_states(model, previous)):
        raise InputError("A response starts from one point: give a number for each variable.")
    shocks = np.zeros((whole_number("periods", periods, 1, 5000), len(model.shocks), 2))
    shocks[0, model.shocks.index(shock), 1] = real_number("size", size)
    gaps = np.diff(followed(solution, shocks, previous))[:, :, 0]
    return dict(zip(model.variables, gaps.T, strict=False))


def followed(solution: Solution, shocks: Array, previous: Mapping[str, Any] | None = None) -> Array:
    """Values by (period, name, path), which are NaN from where a path is lost."""
    rule, paths = step_rule(solution), shocks.shape[2]
    try:
        start = np.array([np.broadcast_to(x, paths) for x in past_states(rule.model, previous)])
    except ValueError as error:
        if isinstance(error, InputError):
            raise
        raise InputError("Each value in previous must be a number, or one for each path.") from None
    values = sane_path(rule, start.reshape(-1, paths), shocks)
    alive = ~np.isnan(values).all(axis=1, keepdims=True)
    if (absent := (np.isnan(values) & alive).any(axis=(0, 2))).any():
        names = ", ".join(np.array(rule.model.system.names)[absent])
        caution(f"In some periods the model gives no value to {names}; nothing depends on that.")
    if lost := int((~alive[-1]).sum()):
        local = solution.options.get("order", 1) > 1 and not solution.options.get("pruning")
        remedy = (
            "Use pruning or a global method." if local else "Use smaller shocks, or another method."
        )
        caution(f"{lost:,} of {paths:,} paths explode or turn infeasible, and end in NaN. {remedy}")
    past = np.concatenate([start.reshape(1, -1, paths), values[:-1, rule.model.system.states]])
    check_region(rule, side_by_side(past), side_by_side(shocks), side_by_side(values), share=0.002)
    return values


def sane_path(rule: StepRule, start: Array, shocks: Array) -> Array:
    model = rule.model
    with np.errstate(all="ignore"):
        values = rule.path(start, shocks)
        reach = np.maximum(scales(model)[:, None], np.abs(values[0] - model.steady[:, None]))
        wild = ~(np.abs(values - model.steady[:, None]) <= _EXPLODED * np.maximum(reach, 1))
    if np.isnan(values).any():
        wild &= ~blocks_of(model.system).only_reported(values.swapaxes(0, 1)).swapaxes(0, 1)
    lost = np.logical_or.accumulate(wild.any(axis=1, keepdims=True))
    return np.where(lost, np.nan, values)


def side_by_side(panel: Array) -> Array:
    """From (period, name, path) to (name, observation)."""
    return panel.swapaxes(0, 1).reshape(panel.shape[1], len(panel) * panel.shape[2])
