"""Nonlinear least squares for y = exp(x'a) + error."""

import numpy as np

from growthlab.solvers.arrays import Array


def exponential_regression(x: Array, log_y: Array, start: Array, relative: bool) -> Array:
    """Gauss-Newton from `start`; NaN if it fails. `relative` divides errors by the fitted value."""
    coefficients = start
    for _ in range(50):
        fitted = x @ coefficients
        errors = np.expm1(log_y - fitted)
        weighted = x.T if relative else x.T * np.exp(2 * (fitted - fitted.max()))
        try:
            step = np.linalg.solve(weighted @ x, weighted @ errors)
        except np.linalg.LinAlgError:
            break
        size = np.abs(x @ step).max()
        coefficients = coefficients + step / max(size, 1)
        if not size > 1e-7:
            return coefficients
    return np.full(start.shape, np.nan)
