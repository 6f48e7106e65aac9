"""Paths of a scalar recursion k[t + 1] = step(k[t], t), computed with vectorised calls."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.numerics.chains import linear_recursion
from growthlab.solvers.progress import checkpoint

Step = Callable[[Array, Any], Array]
"""Next capital, given capital in the periods that an index or a slice picks."""


def march(step: Step, start: float | Array, shape: tuple[int, ...]) -> Array:
    """One period at a time, all paths (the trailing axes) at once."""
    k = np.empty(shape)
    k[0] = start
    for period in range(len(k) - 1):
        k[period + 1] = step(k[period], period)
        if not period % 256:
            checkpoint()
            if not np.isfinite(k[period + 1]).any():
                k[period + 1 :] = np.nan
                break
    return k


def long_path(
    step: Step, guess: Array, bounds: tuple[float, float], tolerance: float = 1e-13
) -> Array:
    """One path from `guess[0]`, the same as marching would give but in far fewer calls."""
    relaxed = relax(step, guess, bounds, tolerance) if len(guess) > 50 else None
    return _march_in_blocks(step, guess, tolerance) if relaxed is None else relaxed


def relax(step: Step, k: Array, bounds: tuple[float, float], tolerance: float) -> Array | None:
    """Newton's method on all periods at once; None if the rule is too wild for it."""
    periods, elasticity, before = slice(None), None, np.inf
    for _ in range(25):
        checkpoint()
        moved = step(k, periods)[:-1]
        defect = np.log(moved / k[1:])
        if (size := np.abs(defect).max()) <= tolerance:
            return k
        if elasticity is None or not size < min(1e-4, before / 30):  # else the old slopes will do
            elasticity = np.minimum((step(k * (1 + 1e-7), periods)[:-1] / moved - 1) / 1e-7, 1.001)
        before, change = size, linear_recursion(elasticity, np.concatenate([[0.0], defect]))
        k = np.clip(k * np.exp(change), *bounds)
        if not np.isfinite(k).all():
            break
    return None


def _march_in_blocks(step: Step, guess: Array, tolerance: float) -> Array:
    """March many stretches side by side, each from where the last pass left the one before.

    The first is right after one pass, and a stable rule soon forgets the others' wrong starts.
    """
    length = max(math.isqrt(len(guess)), 200)
    k = np.append(guess, np.nan)  # the spare period takes the last stretch's overrun
    all_starts = np.arange(0, len(guess) - 1, length)
    marched_from = np.full(len(all_starts), np.inf)
    while True:
        stale = ~(np.abs(k[all_starts] - marched_from) <= tolerance * np.abs(k[all_starts]))
        starts = all_starts[stale]
        if not starts.size:
            return k[:-1]
        marched_from[stale] = current = k[starts]
        if not np.isfinite(current[0]):
            k[starts[0] + 1 :] = np.nan
            return k[:-1]
        for offset in range(min(length, len(guess) - 1 - starts[0])):
            periods = np.minimum(starts + offset, len(guess) - 1)
            k[periods + 1] = current = step(current, periods)
        checkpoint()
