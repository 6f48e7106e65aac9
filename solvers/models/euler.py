"""A rule's residuals in its model's Euler equation."""

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.models.protocol import (
    Domain,
    Model,
    Policy,
    Rule,
    innovation_reach,
    log_marginal_value,
    tail_shift,
)
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.numerics.bases import Axis
from growthlab.solvers.numerics.quadrature import (
    Quadrature,
    gauss_hermite,
    leaning_trapezoid,
    log_mean_exp,
    normal_trapezoid,
)


def fine_quadrature(model: Model) -> Quadrature:
    """A finer rule than any method's default, on other nodes."""
    if tail_shift(model) > 1:
        return leaning_trapezoid(0.047 if model.constrained else 0.23, innovation_reach(model))
    return normal_trapezoid(200) if model.constrained else gauss_hermite(30)


def look_ahead(
    model: Model, rule: Rule, today: Policy, z: Array, quadrature: Quadrature
) -> tuple[Array, Array, Policy, Array]:
    """Tomorrow's capital, shocks, choices and probabilities, along a new last axis."""
    z_next, odds = model.process.tomorrow(z, quadrature)
    k_next = np.asarray(today.k_next)[..., None]
    return k_next, z_next, rule(k_next, z_next), odds


def errors_of(model: Model, rule: Rule, k: Array, z: Array, quadrature: Quadrature) -> Array:
    today = rule(k, z)
    k_next, z_next, tomorrow, odds = look_ahead(model, rule, today, z, quadrature)
    expectation = log_mean_exp(log_marginal_value(model, k_next, z_next, tomorrow), odds)
    gap = today.log_marginal_utility + np.log(today.q / model.beta) - expectation
    return np.asarray(-np.expm1(gap / model.curvature))


def checking_grid(model: Model, domain: Domain, points: int, shocks: int) -> tuple[Array, Array]:
    """States across the domain that avoid every method's nodes: a column of k, a row of z.

    An AR(1) shock is covered to three standard deviations each way; or to the domain's edge, where
    that has been put far beyond the shock's own range.
    """
    axis = Axis(domain.k_min, domain.k_max, "log" if domain.k_min > 0 else "linear")
    k = axis.from_unit((np.arange(points) + 0.382) * 2 / points - 1)
    process = model.process
    if isinstance(process, MarkovChain):
        return k[:, None], process.states
    widened = domain.z_max > max(6 * process.std, 0.1)
    reach = domain.z_max if widened else min(3 * process.std, domain.z_max)
    return k[:, None], np.linspace(-reach, reach, shocks)


def largest_error(model: Model, rule: Rule, domain: Domain, points: int) -> float:
    """The largest absolute error on the checking grid; infinite if the rule is infeasible."""
    (k, z), quadrature = checking_grid(model, domain, points, 12), fine_quadrature(model)
    errors = np.abs(errors_of(model, rule, k, z, quadrature))
    return float(errors.max()) if np.isfinite(errors).all() else np.inf
