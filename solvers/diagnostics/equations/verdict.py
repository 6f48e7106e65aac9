"""One sentence on how far the linear rule is from the global one."""

import numpy as np

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.diagnostics.equations.scores import common_states, distances, units_of
from growthlab.solvers.models.equations.blocks import blocks_of
from growthlab.solvers.models.equations.coordinates import binding, coordinates, described
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.solution import Solution, step_rule

_ROUNDING = 1e-10
_UNUSUAL = 1.0  # standard deviations from the mean
_WORST = 0.02  # the share of the states that tell where the gap is widest


def verdict(linear: Solution, reference: Solution) -> str:
    """On a simulation of the reference. The variable is the furthest on average, of those that the
    economy chooses and the linear rule moves: it holds a slack multiplier at zero, which says
    nothing new."""
    model = (rule := step_rule(reference)).model
    if model.system.is_linear:
        return "The model is linear, so its linear rule is exact."
    gaps = np.abs(distances(linear, reference))
    moves = model.spread[1][: len(gaps)] > _ROUNDING * units_of(reference)[:, 0]
    moves &= ~np.isin(np.arange(len(gaps)), blocks_of(model.system).exogenous.variables)
    row = int(np.where(moves | ~moves.any(), np.nan_to_num(gaps).mean(axis=1), -1).argmax())
    if not (gap := np.nan_to_num(gaps[row])).max() > _ROUNDING:
        return "The linear rule agrees with the global one to ten digits."
    past, shocks, _ = common_states(reference)
    worst = np.argsort(-gap)[: max(int(_WORST * len(gap)), 1)]
    where = _place(model, np.vstack([past, shocks]), worst)
    if model.constrained and binding(rule, past[:, worst], shocks[:, worst]).mean() > 0.5:
        where += " and a constraint binds"
    name = model.variables[row]
    level = abs(model.steady[row]) >= units_of(reference)[row, 0]
    return (
        f"The linear rule is furthest from the global one in {described(model, name)}: by "
        f"{_percent(gap.mean())} of its {'steady state' if level else 'standard deviation'} on "
        f"average, and by up to {_percent(gap.max())} {where}."
    )


def _place(model: EquationModel, cloud: Array, worst: Indices) -> str:
    """The state or shock that is most unusual at the worst points."""
    sizes = cloud.std(axis=1, keepdims=True)
    scores = (cloud - cloud.mean(axis=1, keepdims=True)) / np.where(sizes > 0, sizes, np.inf)
    known = coordinates(model)
    name = max(known, key=lambda x: np.abs(scores[known[x], worst]).mean(), default="")
    if not name or np.abs(found := scores[known[name], worst]).mean() < _UNUSUAL:
        return "at ordinary states"
    side = "high" if found.min() > 0 else "low" if found.max() < 0 else "far from its mean"
    return f"where {name} is {side}"


def _percent(share: float) -> str:
    return np.format_float_positional(100 * share, 2, fractional=False, trim="-") + "%"
