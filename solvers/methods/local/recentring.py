"""A linear rule expanded about the mean of its own simulation.

Start at the steady state. Linearise the equilibrium conditions at the centre, simulate the rule
that solves them, and move the centre to the means of c, l and k. The shocks are the same in every
round, so the rounds converge; they stop when no mean moves by more than 1e-10 of itself.

The variance of the shock enters no linearisation, so the rule stays certainty-equivalent. In levels
only sampling noise moves the centre; in logs, Jensen's inequality does too.
Source: Aruoba, Fernández-Villaverde and Rubio-Ramírez (2003), section 7.1.
"""

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import SolveError
from growthlab.solvers.methods.local.taylor_policy import (
    K,
    TaylorPolicy,
    linear_about,
    steady_centre,
)
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.numerics.chains import linear_recursion
from growthlab.solvers.progress import checkpoint

_TOLERANCE, _MOST_ROUNDS = 1e-10, 200
_ADVICE = "Lengthen the sample, or expand about the steady state."


def recentred(model: GrowthModel, logs: bool, z: Array) -> tuple[TaylorPolicy, int, str | None]:
    """The rule for the path of shocks `z`, the rounds that it took, and why it failed, if so."""
    rule = linear_about(model, logs, steady_centre(model))
    for rounds in range(1, _MOST_ROUNDS + 1):
        c, l, k = means = _simulated_means(rule, z)
        if not (np.isfinite(means).all() and means.min() > 0 and (l < 1 or not model.has_leisure)):
            return rule, rounds, f"The simulated means are not feasible. {_ADVICE}"
        change = float(np.abs(means / rule.centre - 1).max())
        checkpoint(rounds, change)
        if change <= _TOLERANCE:
            return rule, rounds, None
        try:
            rule = linear_about(model, logs, (float(c), float(l), float(k)))
        except SolveError:
            return rule, rounds, f"At the simulated mean no linear rule is stable. {_ADVICE}"
    return rule, _MOST_ROUNDS, f"The mean has not settled in {_MOST_ROUNDS} rounds. {_ADVICE}"


def _simulated_means(rule: TaylorPolicy, z: Array) -> Array:
    """Of c, l and k, along a path that starts at the steady state and ignores any constraint."""
    intercepts, in_k, in_z, _ = rule.coefficients.T
    driven = intercepts[:, None] + np.outer(in_z, z - rule.model.process.mean)
    start = rule.deviation(np.array([rule.model.steady_state.k]))
    capital = linear_recursion(in_k[K], np.concatenate([start, driven[K, :-1]]))
    deviations = np.vstack([driven[:K] + np.outer(in_k[:K], capital), capital])
    ratios = np.exp(deviations) if rule.logs else 1 + deviations
    return np.asarray(ratios.mean(axis=1) * rule.centre)
