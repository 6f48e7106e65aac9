"""Recognising a file whose shocks were never meant for a nonlinear solution."""

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.shared.region import local_rule
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import drawn_shocks, linear_states, residual_errors
from growthlab.solvers.numerics.quadrature import normal_rule

_HUGE_SHOCK, _HUGE_ERROR = 0.25, 0.05
_POINTS = 30


def roughness(model: EquationModel) -> float:
    """The log-linear rule's median error where it takes the economy."""
    return float(np.median(_linear_errors(model).max(axis=0)))


def hardest_equation(model: EquationModel) -> str:
    errors, system = np.minimum(_linear_errors(model), 1).mean(axis=1), model.system
    row = int(errors.argmax())
    return (
        f"The model is least linear in {system.labels[row]} ({system.equations[row].place}), which "
        f"the linear rule misses by {errors[row]:.1%} on average."
    )


def _linear_errors(model: EquationModel) -> Array:
    rng, quadrature = np.random.default_rng(0), normal_rule(model.factor.shape[1], 3)
    states = linear_states(model, _POINTS, rng), drawn_shocks(model, 1, _POINTS, rng)[0]
    errors = residual_errors(local_rule(model, 1), *states, quadrature)
    return np.nan_to_num(errors, nan=1)


def smaller_shocks(model: EquationModel) -> dict[str, float]:
    """A hundredth of each shock that is huge."""
    huge = {name: sd for name, sd in model.shock_sd.items() if sd >= _HUGE_SHOCK}
    if not huge or roughness(model) <= _HUGE_ERROR:
        return {}
    return {name: float(f"{sd / 100:.3g}") for name, sd in huge.items()}


def huge_shocks(model: EquationModel) -> list[str]:
    """A sentence that says so and offers smaller ones; or nothing."""
    if not (smaller := smaller_shocks(model)):
        return []
    huge = {name: model.shock_sd[name] for name in smaller}
    return [
        f"The shocks are huge ({', '.join(f'{x} = {sd:g}' for x, sd in huge.items())}): a size of "
        "1 is 100%. That does no harm to the linear rule, which merely scales, but it does to any "
        f"other. If they are percentages, use replace(shock_sd={smaller}), or "
        f"{' '.join(f'--shock-sd {x}={sd:g}' for x, sd in smaller.items())}."
    ]
