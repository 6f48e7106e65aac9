"""Moments from a seeded simulation, for rules that have none in closed form."""

import dataclasses

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import collecting
from growthlab.solvers.diagnostics.equations.paths import followed
from growthlab.solvers.diagnostics.equations.theory import theoretical_moments, wandering
from growthlab.solvers.diagnostics.second_moments import SecondMoments, from_panel
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.equations.rules import linear_states
from growthlab.solvers.models.equations.sampling import burn_in
from growthlab.solvers.solution import Solution, step_rule

_PERIODS, _PATHS = 400, 400
_COSTLY_PATHS, _SHARE_PATHS = 4, 40
_ALIKE = 0.9  # a correlation with the linear rule's path, from which its luck is the other's too


def simulated_moments(
    solution: Solution, logs: bool, weight: float | None, shares: bool = True
) -> SecondMoments:
    """Paths come in pairs with opposite shocks, which takes the linear part's noise out of the
    mean, and the linear rule on the same shocks takes it out of the standard deviations. A shock's
    share is from a simulation with it alone, scaled so that the shares sum to 100.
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

    def panel(factor: Array, count: int, spread: float, of: Solution = solution) -> Array:
        shocks = factor @ np.concatenate([draws[..., :count], -draws[..., :count]], axis=2)
        past = home + spread * np.hstack([start[:, :count], -start[:, :count]])
        return followed(of, shocks, dict(zip(keys, past, strict=True)))[wait:, : len(names)]

    own = panel(model.full_factor, pairs, 0.5)
    found = from_panel(names, own, logs, weight)
    if model.factor.size and not model.linear.has_unit_root:
        with collecting():
            linear = solve(model, "perturbation", order=1)
            twin = panel(model.full_factor, pairs, 0.5, linear)
            luck = _luck(own, twin, from_panel(names, twin, False, weight), linear, weight)
        covariance = found.covariance / luck / luck[:, None]
        found = dataclasses.replace(
            found, covariance=covariance, persistence=found.persistence / luck**2
        )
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


def _luck(
    own: Array, twin: Array, sampled: SecondMoments, linear: Solution, weight: float | None
) -> Array:
    """By variable, the linear rule's standard deviation in this sample over its true one."""
    true = theoretical_moments(step_rule(linear), False, weight)  # type: ignore[arg-type]
    with np.errstate(all="ignore"):
        a, b = (np.nan_to_num(x - np.nanmean(x, axis=(0, 2), keepdims=True)) for x in (own, twin))
        alike = (a * b).sum(axis=(0, 2)) / np.sqrt(
            (a**2).sum(axis=(0, 2)) * (b**2).sum(axis=(0, 2))
        )
        ratio = np.sqrt(sampled.covariance.diagonal() / true.covariance.diagonal())
    return np.where((alike > _ALIKE) & (ratio > 0.5) & (ratio < 2), ratio, 1)
