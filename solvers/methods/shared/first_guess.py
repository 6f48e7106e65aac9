"""Starting values: the log-linear rule, and Judd's linear one."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.local.taylor_policy import C, K, L, expand
from growthlab.solvers.models.growth.neoclassical import GrowthModel, is_neoclassical
from growthlab.solvers.models.protocol import Model

Guess = Callable[[Array, Array], Array]
"""The control at (k, z), ignoring the investment floor."""


@dataclass(frozen=True)
class LogLinear:
    """First-order dynamics of a growth model, as slopes in (log k, z)."""

    model: GrowthModel
    capital_slopes: Array
    control_slopes: Array
    seconds: float  # what it took to find

    def __call__(self, k: Array, z: Array) -> Array:
        steady, (in_k, in_z) = self.model.steady_state, self.control_slopes
        level = np.log(steady.c / steady.y)
        return level + in_k * np.log(k / steady.k) + in_z * (z - self.model.process.mean)

    @property
    def log_capital_std(self) -> float:
        (own, impact), process = self.capital_slopes, self.model.process
        joint = own * process.rho
        return float(abs(impact) * process.std * np.sqrt((1 + joint) / (1 - joint) / (1 - own**2)))


@lru_cache(maxsize=64)
def log_linear(model: GrowthModel) -> LogLinear:
    started = time.thread_time()
    slopes = expand(model, 1, logs=True).coefficients[:, 1:3]
    output = np.array([model.alpha, 1]) + (1 - model.alpha) * slopes[L]
    return LogLinear(model, slopes[K], slopes[C] - output, time.thread_time() - started)


def proportional_consumption(model: GrowthModel) -> Guess:
    """Judd's start: consumption on the line from the origin through the steady state."""
    ratio = model.steady_state.c / model.steady_state.k
    return lambda k, z: model.control_for_consumption(k, z, np.log(ratio * k))


def first_guess(model: Model) -> Guess:
    if is_neoclassical(model):
        return log_linear(model)
    steady = np.array(model.steady_state.k)
    resting = model.control(model.from_next_capital(steady, np.array(model.process.mean), steady))
    return lambda k, z: resting + 0 * (k + z)
