"""The quick look at its accuracy that every solution of a model file gets."""

import numpy as np

from growthlab.solvers.methods.shared.global_solve import INACCURATE
from growthlab.solvers.methods.shared.shock_size import huge_shocks
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import drawn_shocks, linear_states, residual_errors
from growthlab.solvers.numerics.quadrature import normal_rule
from growthlab.solvers.solution import Outcome

_POINTS = 24


def equation_doubts(model: EquationModel, outcome: Outcome) -> list[str]:
    """A global method has measured its own errors, on its own simulation."""
    if model.system.is_linear or "max_error" in outcome.details:
        return []
    rng, rule = np.random.default_rng(0), outcome.rule
    count = _POINTS // 3 if rule.costly else _POINTS
    states = linear_states(model, count, rng), drawn_shocks(model, 1, count, rng)[0]
    worst = residual_errors(rule, *states, normal_rule(model.factor.shape[1], 3)).max(axis=1)
    if worst.max() <= INACCURATE:
        return []
    row = int(worst.argmax())
    where = f"{model.system.labels[row]} ({model.system.equations[row].place})"
    miss = f"misses {where} by {min(worst[row], 1):.1%} of its terms or more"
    fault = miss if np.isfinite(worst[row]) else f"makes {where} undefined"
    doubt = f"At states that the economy visits, this rule {fault}. Compare it with the reference."
    return [doubt, *huge_shocks(model)]
