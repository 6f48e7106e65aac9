"""Moments from a seeded simulation, for rules that have none in closed form."""

import dataclasses

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import collecting
from growthlab.solvers.diagnostics.equations.paths import followed
from growthlab.solvers.diagnostics.equations.theory import wandering
from growthlab.solvers.diagnostics.second_moments import SecondMoments, from_panel
from growthlab.solvers.models.equations.rules import linear_states
from growthlab.solvers.models.equations.sampling import burn_in
from growthlab.solvers.solution import Solution, step_rule

_PERIODS, _PATHS = 400, 400
_COSTLY_PATHS, _SHARE_PATHS = 4, 40


def simulated_moments(
    solution: Solution, logs: bool, weight: float | None, shares: bool = True
) -> SecondMoments:
    """Paths come in pairs with opposite shocks, which takes the linear part's noise out of the
    mean. A shock's share is from a simulation with it alone, scaled so that the shares sum to 100.
    """
    rule = step_rule(solution)
    model, rng = rule.model, np.random.default_rng(0)
    names, wait = model.variables, burn_in(model)
    pairs = (_COSTLY_PATHS if rule.costly else _PATHS) // 2 if model.factor.size else 1
    draws = rng.standard_normal((wait + _PERIODS, len(model.shocks), pairs))
    home = model.steady[model.system.states, None]
    start = (linear_states(model, pairs, rng) - home) * bool(
        model.factor.size and not model.linear.has_unit_root
    )
    keys = [key for key, row in model.system.keys.items() if row in model.system.states]

    def panel(factor: Array, count: int, spread: float) -> Array:
        shocks = factor @ np.concatenate([draws[..., :count], -draws[..., :count]], axis=2)
        past = home + spread * np.hstack([start[:, :count], -start[:, :count]])
        return followed(solution, shocks, dict(zip(keys, past, strict=True)))[wait:, : len(names)]

    found = from_panel(names, panel(model.full_factor, pairs, 0.5), logs, weight)
    active = model.full_factor.any(axis=0)
    by_shock = {
        name: np.full(len(names), 1.0 * on) for name, on in zip(model.shocks, active, strict=True)
    }
    for place in np.flatnonzero(active) if shares and active.sum() > 1 else []:
        with collecting():
            alone = model.full_factor * (np.arange(len(active)) == place)
            part = from_panel(names, panel(alone, min(pairs, _SHARE_PATHS), 0), logs, weight)
        by_shock[model.shocks[place]] = part.covariance.diagonal()
    lost = np.where(wandering(model, "mean" if weight else "moments"), np.nan, 1)
    scale = np.ones(len(names)) if weight else lost
    covariance = found.covariance * scale * scale[:, None]
    return dataclasses.replace(
        found, mean=found.mean * lost, covariance=covariance, by_shock=by_shock if shares else {}
    )
