"""The quick look at its Euler errors that every solution gets before it is handed out."""

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.euler import checking_grid, errors_of, fine_quadrature
from growthlab.solvers.methods.domain import gap_to_pilot
from growthlab.solvers.methods.start import log_linear
from growthlab.solvers.models.growth import GrowthModel
from growthlab.solvers.models.protocol import Model, tilt
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.numerics.quadrature import gauss_hermite
from growthlab.solvers.solution import Outcome

_INACCURATE = 1e-2
_POINTS, _STRETCH = 24, 4
_ADVICE = "Refine the method, or use another."


def accuracy_doubts(model: Model, outcome: Outcome) -> list[str]:
    k, z = checking_grid(model, outcome.domain, _POINTS, 4)
    quadrature = fine_quadrature(model) if tilt(model) > 1 else gauss_hermite(6)
    errors = errors_of(model, outcome.rule, k, z, quadrature)
    if not np.isfinite(errors).all():
        return [
            "The rule is infeasible on part of its domain: capital, consumption or leisure turns "
            "negative there. Use a global method."
        ]
    if (largest := np.abs(errors).max()) > _INACCURATE:
        size = f"{100 * largest:.2g}%" if largest < 0.99 else "100% or more"
        return [f"Euler errors reach {size} of consumption on the domain. {_ADVICE}"]
    if isinstance(model, GrowthModel) and (total := _accumulated(model, errors)) > 2 * _INACCURATE:
        return [
            "Euler errors are small but of one sign, so they add up over time: consumption may be "
            f"off by about {min(total, 1):.0%} on part of the domain. {_ADVICE}"
        ]
    vetted = "max_euler_error" in outcome.details  # the reference makes this check itself
    if not vetted and (gap := gap_to_pilot(model, outcome.rule)) > 0.03:
        return [
            f"Consumption differs by {gap:.0%} from a rough but independent solution, although "
            "Euler errors are small. Compare it with the reference."
        ]
    return []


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
    return float(steady.max() / (1 - model.beta * log_linear(model).capital_slopes[0]))
