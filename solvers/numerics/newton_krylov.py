"""A fixed point by Newton's method, with each step from a Krylov solver.

An iteration x <- T(x) passes an error d on as J d, and is slow where J forgets slowly. If J costs
far less to apply than T, the step (I - J)^-1 (T(x) - x) does the work of hundreds of iterations at
the price of a few. It is to time iteration what Howard's improvement is to value iteration.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.numerics.krylov import Operator, bicgstab
from growthlab.solvers.progress import Budget

_MOST_STEPS, _KRYLOV_STEPS = 25, 150
_LONGEST_STEP = 0.3  # as a share of consumption: the linearisation is not trusted further
_GROWTH = 10  # an error this far above the least so far shows that the steps do harm
_MOST_SETBACKS = 4  # steps that fail to halve the error
_LOOSEST, _TIGHTEST = 0.03, 1e-3  # shares of the residual that a step may leave


def newton_krylov(
    linearised: Callable[[Array], tuple[Array, Callable[[], Operator]]],
    x: Array,
    tolerance: float,
    budget: Budget,
) -> Array | None:
    """`linearised` gives T(x), and a function for J there. None if the steps do not settle."""
    least, setbacks = np.inf, 0
    for _ in range(min(_MOST_STEPS, (budget.limit - budget.used) // 2)):
        moved, jacobian = linearised(x)
        budget.spend(error := float(np.abs(moved - x).max()), x)
        if error <= tolerance:
            return moved
        setbacks += not error < least / 2
        if not error < _GROWTH * least or setbacks > _MOST_SETBACKS:
            return None
        least, passed_on = min(least, error), jacobian()
        aim = max(min(_LOOSEST, 30 * error), _TIGHTEST, 0.2 * tolerance / error)
        # At unit size, so that J may work in single precision.
        step = (
            error * bicgstab(partial(_net, passed_on), (moved - x) / error, aim, _KRYLOV_STEPS)[0]
        )
        x = x + step * min(1, _LONGEST_STEP / np.abs(step).max())
    return None


def _net(passed_on: Operator, change: Array) -> Array:
    return change - passed_on(change)
