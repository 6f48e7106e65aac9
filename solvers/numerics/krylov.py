"""BiCGSTAB (van der Vorst 1992), in place, on arrays of any shape and either precision.

SciPy's has the same steps, but on the grids here its temporaries cost as much as the operator.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import get_blas_funcs

Operator = Callable[[Any], Any]


def bicgstab(operator: Operator, target: Any, tolerance: float, steps: int) -> tuple[Any, bool]:
    """The x with operator(x) = target, and whether the residual fell to `tolerance` of `target`."""
    shape, shadow = target.shape, target.ravel()
    add, dot = get_blas_funcs(("axpy", "dot"), (shadow,))  # add(x, y, a=a) adds a x to y
    x, residual, direction = np.zeros_like(shadow), shadow.copy(), shadow.copy()
    rho = dot(shadow, shadow)
    enough = tolerance**2 * rho
    for _ in range(steps):
        image = operator(direction.reshape(shape)).ravel()
        if not abs(along := dot(shadow, image)) > 0:
            break
        add(direction, x, a=rho / along)
        add(image, residual, a=-rho / along)
        if dot(residual, residual) <= enough:
            return x.reshape(shape), True
        again = operator(residual.reshape(shape)).ravel()
        if not abs(overlap := dot(again, residual)) > 0:
            break
        omega = overlap / dot(again, again)
        add(residual, x, a=omega)
        add(again, residual, a=-omega)
        if dot(residual, residual) <= enough:
            return x.reshape(shape), True
        rho = dot(shadow, residual)
        add(image, direction, a=-omega)
        direction *= rho / along / omega
        add(residual, direction)
    return x.reshape(shape), not enough
