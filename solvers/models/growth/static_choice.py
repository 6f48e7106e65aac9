"""The growth model's within-period equations that have no closed form.

Each is solved by Newton's method in a variable that makes it monotone and convex or concave, so
that the iteration converges from the start given.
"""

from collections.abc import Callable

import numpy as np

from growthlab.solvers.arrays import Array


def log_labour_and_leisure(log_odds: Array) -> tuple[Array, Array]:
    """log l and log(1 - l) from log(l / (1 - l))."""
    log_leisure = -np.maximum(log_odds, 0) - np.log1p(np.exp(-np.abs(log_odds)))
    return log_odds + log_leisure, log_leisure


def labour_odds(labour_power: float, leisure_power: float, target: Array, start: float) -> Array:
    """The log odds of the l with labour_power log l - leisure_power log(1 - l) = target."""

    def step(log_odds: Array) -> Array:
        log_l, log_leisure = log_labour_and_leisure(log_odds)
        slope = labour_power + (leisure_power - labour_power) * np.exp(log_l)
        return (labour_power * log_l - leisure_power * log_leisure - target) / slope

    return newton(step, np.asarray(start))


def labour_for_investment(alpha: float, odds: float, investment: Array) -> Array:
    """The l with (1 + odds) l - odds = investment l^alpha.

    `investment` is a share of full-time output; `odds` is l / (1 - l) at zero investment.
    """

    def step(log_l: Array) -> Array:
        work, saved = (1 + odds) * np.exp(log_l), investment * np.exp(alpha * log_l)
        return (work - saved - odds) / (work - alpha * saved)

    above_root = np.log((odds + np.maximum(investment, 0)) / (1 + odds))
    return np.exp(newton(step, above_root))


def newton(step: Callable[[Array], Array], x: Array) -> Array:
    for _ in range(100):
        change = step(x)
        x = x - change
        # Convergence is quadratic, so the error after a step this small is at rounding level.
        if not (np.abs(change) > 3e-8).any():
            break
    return x
