"""Euler equation errors."""

import numpy as np
from numpy.typing import ArrayLike

from growthlab.solvers.arrays import Array
from growthlab.solvers.models.euler import (
    errors_of,
    fine_quadrature,
)
from growthlab.solvers.solution import Solution, planner_only, rule_of, states_in_domain

_CHUNK = 2000  # states at a time; each has up to 201 tomorrows


@planner_only("equation_errors")
def euler_errors(solution: Solution, k: ArrayLike, z: ArrayLike = 0.0) -> Array:
    """Signed Euler errors at (k, z), as a fraction of consumption.

    The error is 1 - c~ / c, where c~ solves q u_c(c~, l) = beta E[u_c' (f_k' + (1 - delta) q')]
    with the solution's own q, l and k'. Since q = 1 - multiplier / u_c, this is the Kuhn-Tucker
    condition where i = 0. The expectation uses the model's own shock process. The error is NaN
    where the rule is infeasible.
    """
    model, rule = solution.model, rule_of(solution)
    states = states_in_domain(solution, k, z)
    quadrature = fine_quadrature(model)
    with np.errstate(all="ignore"):
        if np.broadcast(*states).size <= 4 * _CHUNK:
            return errors_of(model, rule, *states, quadrature)[()]
        k, z = np.broadcast_arrays(*states)
        pieces = np.array_split(np.stack([k.ravel(), z.ravel()]), k.size // _CHUNK, axis=1)
        errors = [errors_of(model, rule, piece[0], piece[1], quadrature) for piece in pieces]
    return np.concatenate(errors).reshape(k.shape)
