"""Brock and Mirman (1972): with log utility and full depreciation, k' = alpha beta y."""

from typing import TYPE_CHECKING

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.models.protocol import ClosedForm, Policy
from growthlab.solvers.models.shocks import AR1

if TYPE_CHECKING:
    from growthlab.solvers.models.growth.neoclassical import GrowthModel


def brock_mirman(model: "GrowthModel") -> ClosedForm | None:
    if model.gamma != 1 or model.delta != 1:
        return None
    rest, process, beta = model.steady_state, model.process, model.beta
    saving = model.alpha * beta

    def rule(k: Array, z: Array) -> Policy:
        return model.from_next_capital(k, z, saving * model.output(k, z, rest.l))

    def value(k: Array, z: Array) -> Array:
        if isinstance(process, AR1):
            luck = (z - process.mean) / (1 - beta * process.rho)
        else:
            discounting = np.eye(len(process.states)) - beta * process.matrix
            luck = np.linalg.solve(discounting, process.states - process.mean)[process.index(z)]
        gain = model.consumption_share * (model.alpha * np.log(k / rest.k) + luck) / (1 - saving)
        return np.asarray(model.reward_units[0] / (1 - beta) + gain)

    return ClosedForm(rule, value)
