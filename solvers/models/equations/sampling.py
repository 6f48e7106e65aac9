"""The states that a rule visits, and the quadrature with which it is checked there."""

import math

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import StepRule, drawn_shocks, linear_states
from growthlab.solvers.numerics.quadrature import Quadrature, normal_rule
from growthlab.solvers.numerics.saddle_path import UNIT_ROOT

_MOST_PATHS = 250
_COSTLY_POINTS, _CHECK_WORK = 60, 4e6  # the latter in values of variables
_BURN_IN = (10, 300)  # periods


def burn_in(model: EquationModel) -> int:
    """Long enough to forget that the paths start from the linear rule's distribution."""
    roots = model.linear.roots
    slowest = roots[roots < 1 - UNIT_ROOT].max(initial=0)
    return int(np.clip(3.05 / (1 - slowest), *_BURN_IN))


def visited_states(rule: StepRule, count: int, seed: int) -> tuple[Array, Array]:
    """Last period's states and today's shocks. Without shocks, they lie on short transitions."""
    model, rng = rule.model, np.random.default_rng([seed, 1])
    paths = min(count, _MOST_PATHS)
    kept = math.ceil(count / paths)
    if not model.factor.size:
        return linear_states(model, count, rng), np.zeros((len(model.shocks), count))
    wait = 5 if rule.costly else 1 if model.linear.has_unit_root else burn_in(model)
    gap = 1 if rule.costly else 5
    shocks = drawn_shocks(model, wait + gap * (kept - 1) + 1, paths, rng)
    with np.errstate(all="ignore"):
        values = rule.path(linear_states(model, paths, rng), shocks[:-1])
    past = values[wait - 1 :: gap, model.system.states]
    return np.hstack(list(past))[:, :count], np.hstack(list(shocks[wait::gap]))[:, :count]


def affordable_points(rule: StepRule, wanted: int) -> int:
    """How many states can be checked within a second or two."""
    if rule.costly:
        return min(wanted, _COSTLY_POINTS)
    work = len(checking_quadrature(rule)[1]) * len(rule.model.steady)
    return min(wanted, max(int(_CHECK_WORK / work), _COSTLY_POINTS))


def checking_quadrature(rule: StepRule) -> Quadrature:
    shocks, kinked = rule.model.factor.shape[1], rule.model.constrained
    if rule.costly:
        return normal_rule(shocks, 9)
    points = min(161**shocks, 800) if kinked else min(15**shocks, 250)
    return normal_rule(shocks, max(points, 2 * shocks**2 + 1), kinked)
