"""Many small systems of equations at once, one for each point."""

from collections.abc import Callable

import numpy as np

from growthlab.solvers.arrays import Array, Indices, Mask

Evaluate = Callable[[Array, Indices], Array]
"""At these unknowns, a column per point, for the points with these numbers."""

_CHEAP_GAIN = 0.3  # a step with the shared Jacobian must cut the residual to this share
_STEPS, _LENIENT_STEPS, _HALVINGS = 20, 8, 6
_MOST_ENTRIES = 6_000_000  # of Jacobians at a time


def solve_pointwise(
    residuals: Evaluate,
    jacobians: Evaluate,
    inverse: Array,
    x: Array,
    tolerance: float,
    kinked: bool,
) -> tuple[Array, Mask]:
    """The unknowns, and where they solve the equations. `x` is changed in place.

    Steps use `inverse`, that of a typical Jacobian, for as long as it serves a point, and then
    Newton's method. Across a kink a good step may raise the residual, so at first that is let pass.
    """
    left = np.arange(x.shape[1])
    r = residuals(x, left)
    size = _norms(r)
    left = np.flatnonzero((size > tolerance) & (size < np.inf))
    while left.size:
        trial = x[:, left] - inverse @ r[:, left]
        new = residuals(trial, left)
        gain = _norms(new) / size[left]
        taken = left[better := gain < 1]
        x[:, taken], r[:, taken] = trial[:, better], new[:, better]
        size[taken] *= gain[better]
        left = left[(gain < _CHEAP_GAIN) & (size[left] > tolerance)]
    hard = np.flatnonzero((size > tolerance) & (size < np.inf))
    width = max(_MOST_ENTRIES // len(x) ** 2, 1)
    for left in (hard[at : at + width] for at in range(0, len(hard), width)):
        for step in range(_STEPS):
            direction = solved_each(jacobians(x[:, left], left), r[:, left].T[..., None])[..., 0].T
            allowed = (1e3 if kinked else 2) if step < _LENIENT_STEPS else 1
            waiting = np.arange(len(left))
            for halving in range(_HALVINGS):
                trial = x[:, left[waiting]] - direction[:, waiting] / 2**halving
                new = residuals(trial, left[waiting])
                reached = _norms(new)
                taken = left[waiting[better := reached < allowed * size[left[waiting]]]]
                x[:, taken], r[:, taken], size[taken] = (
                    trial[:, better],
                    new[:, better],
                    reached[better],
                )
                if not (waiting := waiting[~better]).size:
                    break
            left = np.delete(left, waiting)
            if not (left := left[size[left] > tolerance]).size:
                break
    return x, size <= max(tolerance, 1e-9)  # far from the steady state, rounding is larger


def solved_each(matrices: Array, right: Array) -> Array:
    """As `np.linalg.solve`, with NaN for a singular matrix instead of an error."""
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:
        singular = (np.linalg.slogdet(matrices).sign == 0)[:, None, None]
        usable = np.where(singular, np.eye(matrices.shape[-1]), matrices)
        return np.where(singular, np.nan, np.linalg.solve(usable, right))


def _norms(residuals: Array) -> Array:
    largest = np.abs(residuals).max(axis=0, initial=0)
    largest[np.isnan(largest)] = np.inf
    return np.asarray(largest)
