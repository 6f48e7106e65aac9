"""Noticing that an iteration on the Bellman equation has stopped converging, and why."""

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.numerics.splines import Linear

_ROUNDING = 1e-12  # a change below this share of the largest value is taken for noise


class Progress:
    """A contraction shrinks the change in values by beta or more each time.

    The iteration has stalled if, over a whole window, neither that change nor the stopping rule's
    error has fallen at even half this rate.
    """

    def __init__(self, beta: float, window: int) -> None:
        self._window, self._gain = window, max(beta ** (window / 2), 0.9)
        self._records, self._idle = np.full(2, np.inf), 0

    def stalled(self, error: float, change: Array) -> bool:
        sizes = np.array([error, max(change.max(), -change.min())])
        better = (sizes < self._gain * self._records) & ~np.isnan(error)
        self._records[better] = sizes[better]
        self._idle = 0 if better.any() else self._idle + 1
        return self._idle >= self._window


def only_rounding(change: Array, values: Array) -> bool:
    return bool(np.abs(change).max() <= _ROUNDING * np.abs(values).max())


def overshoots(interpolant: Linear) -> bool:
    """Whether a spline falls at a node although the values on both sides of it rise."""
    rising = interpolant.secants > 0
    return bool((interpolant.arriving_slopes[:-1] < 0)[rising[:-1] & rising[1:]].any())


def stall_cause(error: float, tolerance: float, change: Array, values: Array, spline: bool) -> str:
    if np.isnan(error):
        return (
            "The value function spans so many orders of magnitude that its slope is lost in "
            "rounding. Lower gamma or the risk, or use a method that works on the Euler equation."
        )
    stuck = f"The iteration stalled at an error of {error:.1e}"
    if only_rounding(change, values):
        return (
            f"{stuck}: the values change only by rounding, so the tolerance of {tolerance:.1e} "
            "cannot be met. Raise tolerance, or narrow the domain."
        )
    if spline:
        return (
            f"{stuck}: a spline makes the Bellman equation a contraction only on a grid that "
            "resolves the value's curvature. Use more points, spacing in logs, or linear "
            "interpolation."
        )
    return (
        f"{stuck}: its policies no longer improve, and more iterations would not help. Narrow the "
        "domain, or use vfi."
    )
