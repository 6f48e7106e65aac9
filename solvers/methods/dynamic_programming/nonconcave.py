"""The global maximum when the continuation value is not concave.

The value of keeping a poor policy can have cliffs, and a search for a zero slope would stay behind
one. So the search first follows the value's concave hull. Where it ends on a stretch that the hull
bridges, the true maximum is somewhere on that stretch, and its cells are compared.
"""

from collections.abc import Callable

import numpy as np

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.numerics.splines import Linear

Objective = Callable[[Indices, Indices], Array]
"""The most that each of some states can get from its candidate."""

_FEW_CANDIDATES = 20_000  # up to here, one pass over them all is preferred to many small ones


def concave_hull(continuation: Linear, ripple: float) -> tuple[Array, Indices | None]:
    """The hull's slope in each cell, and the first and last cell of its straight stretch there.

    Slopes that rise by less than the share `ripple` count as concave. If all do, there are no
    stretches.
    """
    slopes = continuation.arriving_slopes
    rising = slopes[1:] > (1 + ripple) * np.abs(slopes[:-1])
    if not rising.any():
        return slopes, None
    from scipy.optimize import isotonic_regression  # slow to import, and seldom needed

    slopes, widths = slopes.copy(), continuation.widths[:, 0]
    stretches = np.broadcast_to(np.arange(len(slopes))[:, None], (2, *slopes.shape)).copy()
    for column in np.flatnonzero(rising.any(axis=0)):
        fit = isotonic_regression(continuation.secants[:, column], weights=widths, increasing=False)
        slopes[:, column] = fit.x
        ends = [fit.blocks[:-1], fit.blocks[1:] - 1]
        stretches[:, :, column] = np.repeat(ends, np.diff(fit.blocks), axis=1)
    return slopes, stretches


def best_candidates(
    objective: Objective, states: Indices, column: Indices, span: Indices, monotone: bool
) -> Indices:
    """Each state's best candidate from `span[0]` to `span[1]`. States ascend in capital.

    If the choice is `monotone` in capital, whatever the continuation, two solved states bound those
    between them. Halving their distance then takes n log n evaluations in place of n^2.
    """
    if not monotone or (span[1] - span[0] + 1).sum() <= _FEW_CANDIDATES:
        return _compare_all(objective, states, *span)
    order, count = np.argsort(column, kind="stable"), len(states)
    states, (low, high) = states[order], span[:, order]
    offset = column[order] * (high.max() + 1)  # so that one column does not bound the next
    found = np.full(count + 2, offset[-1] + high.max())  # state i is at i + 1, between two limits
    found[0] = 0
    for level in reversed(range(count.bit_length())):
        stride = 1 << level
        now = np.arange(stride - 1, count, 2 * stride)
        before, after = found[now + 1 - stride], found[np.minimum(now + 1 + stride, count + 1)]
        first = np.clip(before - offset[now], low[now], high[now])
        last = np.clip(after - offset[now], first, high[now])
        found[now + 1] = offset[now] + _compare_all(objective, states[now], first, last)
    return (found[1:-1] - offset)[np.argsort(order)]


def _compare_all(objective: Objective, states: Indices, first: Indices, last: Indices) -> Indices:
    counts = last - first + 1
    starts = np.cumsum(counts) - counts
    candidates = np.arange(counts.sum()) + np.repeat(first - starts, counts)
    totals = objective(np.repeat(states, counts), candidates)
    totals[np.isnan(totals)] = -np.inf
    is_best = totals == np.repeat(np.maximum.reduceat(totals, starts), counts)
    return np.maximum.reduceat(np.where(is_best, candidates, 0), starts)
