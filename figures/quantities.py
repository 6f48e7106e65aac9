"""The four curves of the Policy view and of the Prices view."""

from dataclasses import dataclass

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.prices import returns
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.solution import Solution, policy_of


@dataclass(frozen=True)
class Quantity:
    title: str
    unit: str
    values: Array


def policy_quantities(solution: Solution, k: Array, z: float) -> list[Quantity]:
    model, policy = solution.model, policy_of(solution, k, z)
    if not isinstance(model, GrowthModel):
        later = policy_of(solution, np.clip(policy.k_next, 0, 1), z).k_next
        return [
            Quantity("Next capital k′", "Goods", policy.k_next),
            Quantity("Capital two periods on", "Goods", later),
            Quantity("Period return v", "Utility", policy.c),
            Quantity("k′ − 4k(1 − k)", "Goods", policy.k_next - 4 * k * (1 - k)),
        ]
    if model.has_leisure:
        last = Quantity("Labour l", "Share of time", policy.l)
    elif model.constrained:
        last = Quantity("Tobin's q", "Goods per unit", policy.q)
    else:
        last = Quantity("Saving rate i / y", "Share of output", policy.i / policy.y)
    return [
        Quantity("Consumption c", "Goods", policy.c),
        Quantity("Investment i", "Goods", policy.i),
        Quantity("Next capital, as k′ − k", "Goods", policy.k_next - k),
        last,
    ]


def price_quantities(solution: Solution, k: Array, z: float) -> list[Quantity]:
    policy, rates = policy_of(solution, k, z), returns(solution, k, z)
    return [
        Quantity("Tobin's q", "Goods per unit", policy.q),
        Quantity("Multiplier on i ≥ 0", "Utility per unit", policy.multiplier),
        Quantity("Risk-free rate", "% per 4 periods", rates.risk_free),
        Quantity("Expected return on equity", "% per 4 periods", rates.equity),
    ]
