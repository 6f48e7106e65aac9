"""Paths of a scalar recursion k[t + 1] = step(k[t], z[t]), computed with vectorised calls."""

from collections.abc import Callable

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.numerics.chains import linear_recursion

Step = Callable[[Array, Array], Array]


def march(step: Step, start: float | Array, z: Array) -> Array:
    """One period at a time, all paths (the trailing axes of `z`) at once."""
    k = np.empty(z.shape)
    k[0] = start
    for period in range(len(z) - 1):
        k[period + 1] = step(k[period], z[period])
    return k


def relax(step: Step, guess: Array, z: Array, bounds: tuple[float, float]) -> Array | None:
    """One long path from `guess[0]`, by Newton's method on all periods at once.

    A stable rule needs a handful of calls of `step`, however long the path. Returns None if the
    iteration does not settle within `bounds`, as for an explosive or chaotic rule.
    """
    k = guess
    for _ in range(30):
        moved = step(k[:-1], z[:-1])
        defect = moved - k[1:]
        if not np.isfinite(defect).all():
            return None
        if (np.abs(defect) <= 1e-13 * np.abs(moved)).all():
            return k
        nudge = 1e-7 * k[:-1]
        slope = (step(k[:-1] + nudge, z[:-1]) - moved) / nudge
        k = np.clip(k + linear_recursion(slope, np.concatenate([[0.0], defect])), *bounds)
        if not np.isfinite(k).all():
            return None
    return None
