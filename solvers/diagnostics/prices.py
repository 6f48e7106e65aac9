"""Asset returns, as in Christiano and Fisher (2000), equation 18."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from growthlab.solvers.arrays import Array
from growthlab.solvers.models.euler import look_ahead
from growthlab.solvers.models.protocol import Model, Policy, innovation_reach, tail_shift
from growthlab.solvers.numerics.quadrature import (
    gauss_hermite,
    leaning_trapezoid,
    log_mean_exp,
    normal_trapezoid,
)
from growthlab.solvers.solution import Solution, planner_only, rule_of, states_in_domain

PERIODS_PER_YEAR = 4


@dataclass(frozen=True)
class Returns:
    """Expected returns in percent, compounded over four periods (a year of quarters)."""

    risk_free: Array
    equity: Array

    @property
    def premium(self) -> Array:
        return self.equity - self.risk_free


@planner_only("step, with the returns as variables")
def returns(solution: Solution, k: ArrayLike, z: ArrayLike = 0.0) -> Returns:
    """The risk-free rate and the expected return on equity at (k, z)."""
    model, rule = solution.model, rule_of(solution)
    k, z = states_in_domain(solution, k, z)
    quadrature = normal_trapezoid(60) if model.constrained else gauss_hermite(16)
    if tail_shift(model) > 1:
        quadrature = leaning_trapezoid(0.2, innovation_reach(model))
    with np.errstate(all="ignore"):
        today = rule(k, z)
        k_next, z_next, tomorrow, odds = look_ahead(model, rule, today, z, quadrature)
        payoff = model.capital_payoff(k_next, z_next, tomorrow) ** PERIODS_PER_YEAR
        marginal_utility = log_mean_exp(tomorrow.log_marginal_utility, odds)
        return priced(model, today, marginal_utility, (payoff * odds).sum(axis=-1))


def priced(model: Model, today: Policy, marginal_utility: Array, payoff: Array) -> Returns:
    """Returns from tomorrow's log mean marginal utility and mean compounded capital payoff."""
    log_gross = today.log_marginal_utility - marginal_utility - np.log(model.beta)
    return Returns(
        risk_free=100 * np.expm1(PERIODS_PER_YEAR * log_gross),
        equity=100 * (payoff / today.q**PERIODS_PER_YEAR - 1),
    )
