"""A rule for the growth family, from one for its equations."""

from dataclasses import dataclass

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.shared.domain import automatic_domain
from growthlab.solvers.models.equations.rules import StepRule
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.protocol import Policy, Rule
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.solution import Outcome

_BINDS = 1 - 1e-10  # a price of capital below this is not rounding
_CHEAPEST = 1e-3  # a linear price of capital can turn negative


@dataclass(frozen=True)
class FamilyRule:
    """Next capital and its price are the equations'; the other choices follow from them."""

    model: GrowthModel
    rule: StepRule

    def __call__(self, k: Array, z: Array) -> Policy:
        equations, (k, z) = self.rule.model, np.broadcast_arrays(k, z)
        past = np.tile(equations.steady[equations.system.states, None], k.size)
        past[equations.states.index("k")] = k.ravel()
        shocks = (z.ravel() - self.model.process.mean)[None][: len(equations.shocks)]
        now = dict(zip(equations.variables, self.rule(past, shocks), strict=False))
        q = np.reshape(now["q"], k.shape) if "q" in now else np.ones(k.shape)
        k_next = np.where(q < _BINDS, self.model.capital_floor(k), now["k"].reshape(k.shape))
        price = np.where(q < _BINDS, np.maximum(q, _CHEAPEST), 1)
        return self.model.nearest_feasible(k, z, k_next).priced(price)


def family_outcome(model: GrowthModel, rule: Rule) -> Outcome:
    process = model.process
    persistent = isinstance(process, MarkovChain) and len(process.states) > 2 and process.rho != 0
    doubt = "The chain's expected path is taken to be that of an AR(1) with its autocorrelation."
    return Outcome(rule, automatic_domain(model), 1, None, (doubt,) * persistent)
