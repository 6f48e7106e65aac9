"""The chaotic growth model of Boldrin and Montrucchio (1986), as in Santos (1999), section 7.2."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.models.growth import static_choice
from growthlab.solvers.models.protocol import ClosedForm, Model, Policy, Quantity, Rule, SteadyState
from growthlab.solvers.models.shocks import NO_SHOCK

_ONE = np.array(1.0)
_COST = Polynomial([0, 1.608, 0.32848, -0.17152, 0.08576])
_MARGINAL_COST, _COST_CURVATURE = _COST.deriv(), _COST.deriv(2)
_EQUATIONS = {
    "Maximise": r"\Sigma_t\ \beta^t\, v(k_t, k_{t+1}),\quad 0 \leq k \leq 1,\quad \beta = 0.01072",
    "Return": r"v = 150k - 24k^2 + 4kk'(1-k) - 1.608k' - 0.32848k'^2 + 0.17152k'^3 - 0.08576k'^4",
    "Euler equation": r"v_2(k, k') + \beta\, v_1(k', k'') = 0",
    "Solution": r"k' = 4k\,(1-k)",
}
_REMARKS = {
    "policy": "The optimal rule is the logistic map. Its steady state repels, so capital never "
    "settles.",
    "distribution": "There is no shock, yet chaos spreads capital over its whole range.",
    "simulation": "Chaos doubles any error every period, so the paths soon part.",
}


@dataclass(frozen=True)
class ChaoticModel(Model):
    """Maximise the discounted sum of v(k, k') = 150 k - 24 k^2 + 4 k k' (1 - k) - cost(k').

    Capital lies in [0, 1], and the optimal rule is the logistic map k' = 4 k (1 - k). The period
    return v stands for consumption, and the return given up for one more unit of k' for its
    marginal utility. The control is -k'.
    """

    beta = 0.01072
    variables = ("k",)
    has_prices = False
    capital_bounds = (0.0, 1.0)
    curvature = 1.0
    process = NO_SHOCK
    remarks, typeset = _REMARKS, _EQUATIONS

    @property
    def steady_state(self) -> SteadyState:
        k = np.array(0.75)
        rest = self.from_next_capital(k, np.array(0.0), k)
        return SteadyState(k=0.75, c=float(rest.c), l=1.0, y=float(rest.y), i=0.75)

    @property
    def closed_form(self) -> ClosedForm:
        return ClosedForm(lambda k, z: self.from_next_capital(k, z, 4 * k * (1 - k)))

    def quantities(self, rule: Rule, k: Array, z: Array) -> list[Quantity]:
        now = rule(k, z)
        return [
            Quantity("Next capital k′", "Goods", now.k_next),
            Quantity("Capital two periods on", "Goods", rule(np.clip(now.k_next, 0, 1), z).k_next),
            Quantity("Period return v", "Utility", now.c),
            Quantity("k′ − 4k(1 − k)", "Goods", now.k_next - 4 * k * (1 - k)),
        ]

    def replace(self, **changes: Any) -> "ChaoticModel":
        if changes:
            raise InputError(f"The chaotic model has no parameter to change: {', '.join(changes)}.")
        return self

    def to_mod(self) -> str:
        raise InputError("The chaotic model has no stable steady state, so Dynare cannot solve it.")

    def control(self, policy: Policy) -> Array:
        return -policy.k_next

    def from_control(self, k: Array, z: Array, control: Array) -> Policy:
        return self.from_next_capital(k, z, np.clip(-control, 0, 1))

    def from_next_capital(self, k: Array, z: Array, k_next: Array) -> Policy:
        k = k + 0 * z
        synergy = 4 * k * (1 - k)
        v = 150 * k - 24 * k**2 + synergy * k_next - _COST(k_next)
        return Policy(
            v, _ONE, k_next, v + k_next, k_next, _ONE, np.log(_MARGINAL_COST(k_next) - synergy)
        )

    def from_expectation(self, k: Array, z: Array, expectation: Array) -> Policy:
        target = np.clip(np.exp(expectation) + 4 * k * (1 - k), *_MARGINAL_COST([0, 1]))
        k_next = static_choice.newton(
            lambda x: (_MARGINAL_COST(x) - target) / _COST_CURVATURE(x), np.array(0.5)
        )
        return self.from_control(k, z, -k_next)

    def next_capital_range(self, k: Array, z: Array) -> tuple[Array, Array]:
        return np.zeros_like(k), np.ones_like(k)

    def capital_payoff(self, k: Array, z: Array, policy: Policy) -> Array:
        gain = 150 - 48 * k + 4 * policy.k_next * (1 - 2 * k)
        return gain * np.exp(-policy.log_marginal_utility)

    def reward(self, policy: Policy) -> Array:
        return policy.c
