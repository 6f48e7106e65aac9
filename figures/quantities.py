"""The four curves of the Policy view and of the Prices view."""

from functools import partial

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.prices import returns
from growthlab.solvers.models.protocol import Quantity
from growthlab.solvers.solution import Solution, policy_of


def policy_quantities(solution: Solution, k: Array, z: float) -> list[Quantity]:
    return solution.model.quantities(partial(policy_of, solution), k, np.array(z))


def price_quantities(solution: Solution, k: Array, z: float) -> list[Quantity]:
    policy, rates = policy_of(solution, k, z), returns(solution, k, z)
    return [
        Quantity("Tobin's q", "Goods per unit", policy.q),
        Quantity("Multiplier on i ≥ 0", "Utility per unit", policy.multiplier),
        Quantity("Risk-free rate", "% per 4 periods", rates.risk_free),
        Quantity("Expected return on equity", "% per 4 periods", rates.equity),
    ]
