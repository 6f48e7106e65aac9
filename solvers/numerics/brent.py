"""Brent's (1973) search for a maximum, on many intervals at once.

It uses the function's values alone. A step goes to the peak of the parabola through the three best
points, if that lies in the bracket and is less than half the step before last. Otherwise it is a
golden-section step into the longer side. The peak found is a local one. A smooth peak is flat to
rounding over about the square root of the rounding error, and cannot be placed more closely.
"""

from collections.abc import Callable

import numpy as np

from growthlab.solvers.arrays import Array, Indices

_GOLDEN = (3 - 5**0.5) / 2
_LEAST_STEP = 1e-10  # for a peak at zero, where a relative tolerance is none
_MOST_STEPS = 200  # golden sections alone narrow a bracket by a factor of 1e41 in as many


def brent_peak(
    function: Callable[[Indices, Array], Array], low: Array, high: Array, tolerance: float
) -> Array:
    """A peak of each function, to a relative `tolerance`, searched from its interval's middle.

    `function(which, x)` gives the values of those still open. NaN counts as the lowest.
    """

    def height(which: Indices, x: Array) -> Array:
        values = function(which, x)
        return np.where(np.isnan(values), -np.inf, values)

    which, peaks = np.arange(len(low)), (low + high) / 2
    x = w = v = peaks.copy()  # the best point, the second best, and the second best before that
    fx = fw = fv = height(which, x)
    step = earlier = np.zeros(len(low))
    for _ in range(_MOST_STEPS):
        least = tolerance * np.abs(x) + _LEAST_STEP
        if not (open_ := np.maximum(x - low, high - x) > 2 * least).all():
            peaks[which] = x
            which, low, high, least = which[open_], low[open_], high[open_], least[open_]
            x, w, v, fx, fw, fv, step, earlier = (
                each[open_] for each in (x, w, v, fx, fw, fv, step, earlier)
            )
        if not which.size:
            break
        longer = np.where(2 * x >= low + high, low, high) - x
        with np.errstate(divide="ignore", invalid="ignore"):  # no parabola is not trusted below
            r, q = (x - w) * (fx - fv), (x - v) * (fx - fw)
            jump = ((x - w) * r - (x - v) * q) / (2 * (q - r))
        trusted = (np.abs(earlier) > np.maximum(least, 2 * np.abs(jump))) & (
            (room := np.minimum(x + jump - low, high - x - jump)) > 0
        )
        jump = np.where(room < 2 * least, np.copysign(least, longer), jump)
        step, earlier = np.where(trusted, jump, _GOLDEN * longer), np.where(trusted, step, longer)
        u = x + np.copysign(np.maximum(np.abs(step), least), step)
        fu = height(which, u)

        best = fu >= fx
        second = ~best & ((fu >= fw) | (w == x))
        third = (fu >= fv) | (v == x) | (v == w)
        end, is_low = np.where(best, x, u), best == (u > x)
        low, high = np.where(is_low, end, low), np.where(is_low, high, end)
        v, fv = (
            np.where(best | second, above, np.where(third, new, old))
            for above, new, old in ((w, u, v), (fw, fu, fv))
        )
        w, fw = (
            np.where(best, x, np.where(second, u, w)),
            np.where(best, fx, np.where(second, fu, fw)),
        )
        x, fx = np.where(best, u, x), np.where(best, fu, fx)
    peaks[which] = x
    return peaks
