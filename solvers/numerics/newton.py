"""The Newton driver that serves every method."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from growthlab.solvers.arrays import Array
from growthlab.solvers.numerics.krylov import Operator, bicgstab
from growthlab.solvers.progress import Budget

System = Callable[[Array], tuple[Array, Callable[[], Any]]]
"""Gives the residuals at a point, and a function for the dense or sparse Jacobian there."""

ROUNDING = 1e-12  # errors are shares of consumption, and below this they are noise
_KRYLOV = 1e-5, 300  # the share of the residual that an iterated step may leave, and its steps
_CRAWL, _CRAWL_GAIN = 6, 0.95  # so many steps must shrink the residuals to this share


@dataclass(frozen=True)
class Iterate:
    """Where an iteration stopped; `failure` says why if it is not a solution."""

    x: Array
    failure: str | None = None


def out_of_iterations(budget: Budget, error: float) -> str:
    return (
        f"It reached max_iterations = {budget.limit} with an error of {error:.1e}. "
        "Raise max_iterations."
    )


def newton(
    system: System,
    x: Array,
    tolerance: float,
    budget: Budget,
    patience: int = 40,
    halvings: int = 16,
    singular: bool = False,
    preconditioner: Operator | None = None,
) -> Iterate:
    """Newton's method with a backtracking line search, for at most `patience` steps.

    With more residuals than unknowns it is Gauss-Newton, and minimises their sum of squares.
    If the Jacobian may be `singular`, the shortest of the best steps is taken. With a
    `preconditioner`, a rough inverse of it, the steps are found by iteration for as long as that
    works, because a factorisation fills in.
    """
    residual, jacobian = system(x)
    if not np.isfinite(residual).all():
        return Iterate(x, "The residuals at the starting values are not finite.")
    overdetermined = residual.size > x.size
    matrix: Any = None
    sizes: list[float] = []
    cause = f"{patience} steps did not bring it near a root"
    for _ in range(patience):
        error = float(np.abs(residual).max())
        if error <= tolerance:
            return Iterate(x)
        sizes.append(size := float(np.linalg.norm(residual)))
        if not overdetermined and len(sizes) > _CRAWL and size > _CRAWL_GAIN * sizes[-1 - _CRAWL]:
            cause = "its steps gain almost nothing, so the equations have no root nearby"
            break
        if budget.exhausted:
            return Iterate(x, out_of_iterations(budget, error))
        fresh = matrix is None
        matrix = jacobian() if fresh else matrix
        step = preconditioner and _iterated_step(matrix, residual, preconditioner)
        if step is None:
            step, preconditioner = _direction(matrix, residual, singular), None
        if step is None:
            return Iterate(x, "Newton's method met a singular Jacobian.")
        # At a least-squares minimum no step removes any of the residual that is left.
        if overdetermined and np.linalg.norm(matrix @ step) <= max(1e-4 * size, tolerance):
            return Iterate(x)
        budget.spend(error, x)
        for length in 0.5 ** np.arange(halvings):
            trial, trial_jacobian = system(x - length * step)
            if np.linalg.norm(trial) < size:  # false for NaN
                x, residual, jacobian = x - length * step, trial, trial_jacobian
                # A Jacobian that has just gained this much is good for the last step too.
                left = np.abs(trial).max()
                matrix = (
                    matrix
                    if fresh and not overdetermined and 3 * left**2 < tolerance * error
                    else None
                )
                break
        else:
            if fresh:
                cause = "no step reduces it, so the equations have no root nearby"
                break
            matrix = None
    error = float(np.abs(residual).max())
    if error <= tolerance:
        return Iterate(x)
    if error < ROUNDING:
        cause = "that is rounding error, so raise the tolerance"
    return Iterate(x, f"Newton's method stalled with a residual of {error:.1e}: {cause}.")


def _iterated_step(matrix: Any, residual: Array, preconditioner: Operator) -> Any:
    rough, settled = bicgstab(lambda x: matrix @ preconditioner(x), residual, *_KRYLOV)
    return preconditioner(rough) if settled else None


def _direction(matrix: Any, residual: Array, singular: bool) -> Array | None:
    try:
        if not np.isfinite(matrix.data if sparse.issparse(matrix) else matrix).all():
            return None
        if sparse.issparse(matrix):
            step = _sparse_step(sparse.csc_array(matrix), residual, singular)
        elif singular:
            lengths = np.linalg.norm(matrix, axis=0)
            lengths[lengths < ROUNDING * lengths.max()] = np.inf
            step = np.linalg.lstsq(matrix / lengths, residual, ROUNDING)[0] / lengths
        elif matrix.shape[0] > matrix.shape[1]:
            step = np.linalg.lstsq(matrix, residual)[0]
        else:
            step = np.linalg.solve(matrix, residual)
    except (np.linalg.LinAlgError, RuntimeError):  # SuperLU raises the second
        return None
    return step if np.isfinite(step).all() else None


def _sparse_step(matrix: Any, residual: Array, singular: bool) -> Any:
    try:
        return splu(matrix).solve(residual)
    except RuntimeError:
        if not singular:
            raise
    normal = sparse.csc_array(matrix.T @ matrix)
    damping = sparse.diags_array(ROUNDING * normal.diagonal() + 1e-200, format="csc")
    return splu(normal + damping).solve(matrix.T @ residual)
