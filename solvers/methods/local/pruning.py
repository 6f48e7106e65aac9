"""Pruned simulation of a Taylor policy (Kim, Kim, Schaumburg and Sims 2008), to any order.

Capital's deviation is split into parts of first, second, ... order: x = x_1 + ... + x_n. With
z and sigma of order 1, and a the slope of k' in k, each part follows

    x_j(t + 1) = a x_j(t) + the other terms of order j in the polynomial for k'.

Those terms hold only the shock and lower parts, so the parts are found in turn, and since |a| < 1
no path can explode. x_1 starts at the initial deviation and the others at zero. Consumption and
labour likewise keep only their terms up to order n.
"""

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.local.taylor_policy import K, TaylorPolicy
from growthlab.solvers.models.protocol import Policy
from growthlab.solvers.numerics.chains import linear_recursion


def pruned_path(taylor: TaylorPolicy, start: Array, z: Array) -> tuple[Array, Policy]:
    """Capital and choices along the shocks `z`, whose first axis is time."""
    shock, persistence = z - taylor.model.process.mean, taylor.coefficients[K, 1]
    # powers[n][j] is the part of order j in capital's deviation to the power n.
    powers: list[dict[int, Array]] = [{0: np.array(1.0)}, {}]
    totals = np.zeros((3, *z.shape))
    for order in range(1, taylor.basis.order + 1):
        powers.append({})
        for n in range(2, order + 1):
            products = (powers[1][j] * powers[n - 1][order - j] for j in range(1, order - n + 2))
            powers[n][order] = sum(products, np.array(0.0))
        driven = np.zeros(totals.shape)
        for (n, in_z, in_sigma), column in zip(
            taylor.basis.powers, taylor.coefficients.T, strict=True
        ):
            if n <= order and (part := powers[n].get(order - in_z - in_sigma)) is not None:
                driven += np.multiply.outer(column, part * shock**in_z)
        first = taylor.deviation(start) if order == 1 else 0.0
        forcing = np.concatenate([np.broadcast_to(first, z[:1].shape), driven[K, :-1]])
        powers[1][order] = linear_recursion(persistence, forcing)
        totals += driven + np.multiply.outer(taylor.coefficients[:, 1], powers[1][order])
    deviation = sum(powers[1].values(), np.array(0.0))
    k = taylor.model.steady_state.k * (np.exp(deviation) if taylor.logs else 1 + deviation)
    return k, taylor.policy(k, z, totals)
