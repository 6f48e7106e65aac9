"""The stable solution of a linear expectational difference equation, by the QZ decomposition.

For A x + B y + C E y' = 0, where x is last period's y[states], it finds y = G x (Klein 2000).
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import ordqz

from growthlab.solvers.arrays import Array, Indices, Mask

UNIT_ROOT = 1e-6  # a root this close to the unit circle is on it, and counts as stable
_ZERO = 1e-11  # in the balanced system, whose entries are near 1


@dataclass(frozen=True)
class SaddlePath:
    """`roots` are moduli in ascending order, NaN if the equations are not independent.

    `slopes` is G, or None if there is not exactly one stable solution.
    """

    roots: Array
    slopes: Array | None

    @property
    def stable(self) -> int:
        return int((self.roots <= 1 + UNIT_ROOT).sum())


def saddle_path(past: Array, present: Array, future: Array, states: Indices) -> SaddlePath:
    count, size = past.shape[1], len(present)
    rows, columns = balancing(np.maximum(np.abs(present), np.abs(future)), past, states)
    left, right = np.zeros((2, count + size, count + size))
    left[:count, :count] = np.eye(count)
    left[count:, count:] = rows * future * columns
    right[np.arange(count), count + states] = 1
    right[count:] = -rows * np.hstack([past * columns[states], present * columns])
    try:
        *_, top, bottom, _, z = ordqz(right, left, _is_stable, check_finite=False)
    except ValueError:  # LAPACK cannot order the roots of a singular pencil
        return SaddlePath(np.full(count + size, np.nan), None)
    top, bottom = np.abs(top), np.abs(bottom)
    with np.errstate(divide="ignore", invalid="ignore"):
        roots = np.sort(np.where(np.maximum(top, bottom) < _ZERO, np.nan, top / bottom))
    found = SaddlePath(roots, None)
    if found.stable != count or np.isnan(roots[-1]):
        return found
    if count and np.linalg.svd(z[:count, :count], compute_uv=False)[-1] < _ZERO:
        return found
    slopes = np.linalg.solve(z[:count, :count].T, z[count:, :count].T).T
    return SaddlePath(roots, columns[:, None] * slopes / columns[states])


def _is_stable(top: Array, bottom: Array) -> Mask:
    return np.abs(top) <= (1 + UNIT_ROOT) * np.abs(bottom)


def balancing(sizes: Array, past: Array, states: Indices) -> tuple[Array, Array]:
    """Factors for the equations (a column) and the variables that bring entries near 1."""
    sizes[:, states] = np.maximum(sizes[:, states], np.abs(past))
    rows, columns = np.ones((len(sizes), 1)), np.ones(len(sizes))
    for _ in range(12):
        scaled = rows * sizes * columns
        across, down = scaled.max(axis=1, keepdims=True), scaled.max(axis=0)
        across[across == 0], down[down == 0] = 1, 1
        if min(across.min(), down.min()) > 0.1 and across.max() < 10:
            break
        rows, columns = rows / np.sqrt(across), columns / np.sqrt(down)
    return rows, columns


def discounted_sum(left: Array, given: Array, right: Array) -> Array:
    """X = given + left X right, by doubling. The product of the spectral radii must be below 1."""
    total = given
    for _ in range(60):
        more = left @ total @ right
        total = total + more
        if not np.abs(more).max(initial=0) > 1e-17 * np.abs(total).max(initial=0):
            break
        left, right = left @ left, right @ right
    return total


def recursion(matrix: Array, forcing: Array) -> Array:
    """x[0] = forcing[0] and x[t] = matrix x[t - 1] + forcing[t], for (period, row, path)."""
    total = forcing.copy()
    for period in range(1, len(total)):
        total[period] += matrix @ total[period - 1]
    return total
