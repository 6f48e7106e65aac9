"""The quick look at its accuracy that every solution gets before it is handed out."""

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.second_opinion import consumption_gap
from growthlab.solvers.methods.shared.domain import automatic_domain, stays_near
from growthlab.solvers.methods.shared.first_guess import log_linear
from growthlab.solvers.models.euler import checking_grid, errors_of, fine_quadrature
from growthlab.solvers.models.growth.neoclassical import GrowthModel, is_neoclassical
from growthlab.solvers.models.protocol import Model, Rule, tail_shift
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.numerics.quadrature import gauss_hermite
from growthlab.solvers.solution import Outcome

_INACCURATE = 1e-2
_MARGIN = 1e-3  # for the error of the solution that a rule is measured against
_HARMLESS = 2e-3
_SAME_BRANCH = 0.03  # risk and the constraint move consumption this far from the log-linear rule
_POINTS, _STRETCH = 24, 4
_ADVICE = "Refine the method, or use another."


def accuracy_doubts(model: Model, outcome: Outcome) -> list[str]:
    k, z = checking_grid(model, outcome.domain, _POINTS, 4)
    quadrature = fine_quadrature(model) if tail_shift(model) > 1 else gauss_hermite(6)
    errors = errors_of(model, outcome.rule, k, z, quadrature)
    if not np.isfinite(errors).all():
        return [
            "The rule is infeasible on part of its domain: capital, consumption or leisure turns "
            "negative there. Use a global method."
        ]
    if (largest := np.abs(errors).max()) > _INACCURATE:
        span = f"k from {outcome.domain.k_min:.3g} to {outcome.domain.k_max:.3g}"
        size = _percent(largest)
        return [f"Euler errors reach {size} of consumption on the domain ({span}). {_ADVICE}"]
    if is_neoclassical(model) and (total := _accumulated(model, errors)) > 2 * _INACCURATE:
        return [
            "Euler errors are small but of one sign, so they add up over time: consumption may be "
            f"off by about {min(total, 1):.0%} on part of the domain. {_ADVICE}"
        ]
    if not is_neoclassical(model) or _plainly_right(model, outcome.rule, largest):
        return []
    if (gap := consumption_gap(model, outcome.rule)) is None:
        if "max_euler_error" in outcome.details:  # the reference states its own accuracy
            return []
        return [
            "Euler errors are small, but under risk this large that proves little, and no "
            "independent solution was found to check against. Compare it with the reference."
        ]
    if gap > _INACCURATE - _MARGIN:
        return [
            f"Consumption differs by {_percent(gap)} from an independent solution where the "
            "economy lives, although Euler errors are small. Refine the method, widen its domain, "
            "or use another."
        ]
    return []


def _plainly_right(model: GrowthModel, rule: Rule, largest_error: float) -> bool:
    """Spares mild models a second solve: capital stays well inside the domain, the rule is on the
    log-linear rule's branch, and its worst Euler error is harmless even if it always recurs."""
    if not stays_near(model) or largest_error * _memory(model) > _HARMLESS:
        return False
    k, z = np.array([model.steady_state.k]), checking_grid(model, automatic_domain(model), 1, 3)[1]
    z = z[[np.abs(z - model.process.mean).argmin()]]
    linear = model.from_control(k, z, log_linear(model)(k, z))
    return bool(np.abs(rule(k, z).c / linear.c - 1).max() < _SAME_BRANCH)


def _percent(share: float) -> str:
    return f"{100 * share:.2g}%" if share < 0.99 else "100% or more"


def _memory(model: GrowthModel) -> float:
    """The discounted number of periods for which capital remembers an error."""
    return float(1 / (1 - model.beta * log_linear(model).capital_slopes[0]))


def _accumulated(model: GrowthModel, errors: Array) -> float:
    """The error in consumption if one period's error recurs for as long as capital remembers it.

    What recurs is the long-run mean over the shocks, on a stretch of capital where it keeps its
    sign.
    """
    process = model.process
    if isinstance(process, MarkovChain):
        weights = process.probabilities
    else:
        weights = np.array([1, 15, 15, 1]) / 32  # at -3, -1, 1 and 3 standard deviations
    stretches = (errors @ weights).reshape(-1, _STRETCH)
    steady = np.maximum(np.maximum(stretches.min(axis=1), -stretches.max(axis=1)), 0)
    return float(steady.max() * _memory(model))
