"""Many scalar equations, or maximisations, at once."""

from collections.abc import Callable

import numpy as np

from growthlab.solvers.arrays import Array


def falling_root(
    function: Callable[[Array], Array],
    x: Array,
    slope: Array | float,
    tolerance: float,
    bracket: tuple[float, float] = (-np.inf, np.inf),
    steps: int = 80,
) -> Array:
    """Where each element of a decreasing function is zero, from a rough `slope` at `x`.

    Secant steps, kept inside the bracket that the values seen so far imply. NaN counts as negative.
    """
    low, high = np.array(bracket)
    value = function(x)
    for _ in range(steps):
        positive = value > 0
        low, high = np.where(positive, x, low), np.where(positive, high, x)
        moved = x - np.clip(value / slope, -1, 1)
        astray = ~((low <= moved) & (moved <= high))
        if astray.any():
            moved = np.where(astray, (np.maximum(low, x - 1) + np.minimum(high, x + 1)) / 2, moved)
        unsettled = np.abs(moved - x) > tolerance
        if not unsettled.any():
            return moved
        new_value = function(moved)
        secant = (new_value - value) / (moved - x)
        x, value, slope = moved, new_value, np.where(unsettled & (secant < 0), secant, slope)
    return x


def climb_to_peak(function: Callable[[Array], Array], x: Array) -> Array:
    """Where each element of a single-peaked function is highest, from its values alone."""
    nudge = 1e-4
    for _ in range(60):
        left, middle, right = function(x - nudge), function(x), function(x + nudge)
        bend = np.maximum(2 * middle - left - right, 1e-6 * nudge**2)
        step = np.clip(nudge * (right - left) / (2 * bend), -1, 1)
        x = x + step
        if not (np.abs(step) > 1e-5).any():
            break
    return x
