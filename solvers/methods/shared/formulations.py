"""What the unknown function stands for, and the Euler equations that it must satisfy."""

from dataclasses import dataclass

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.protocol import Model, Policy, log_marginal_value
from growthlab.solvers.numerics.roots import falling_root
from growthlab.solvers.numerics.spaces import Curves, Space

_ZERO = np.array(0.0)
_MULTIPLIER_SLOPE = 50  # bounds -log q by the violation: loose, so it acts only next to the kink
_CONTROL_TOLERANCE = 1e-11  # tight, because finite differences are taken through this search


class Formulation:
    """The unknown is the model's control. Subclasses choose other unknowns.

    `values` hold the unknown functions along their first axis. Each function has one equation,
    price = expectation(next capital), in which it alone stands for today's choices.
    """

    def __init__(self, model: Model) -> None:
        self.model = model

    def choices(self, k: Array, z: Array, values: Array) -> Policy:
        return self.model.from_control(k, z, values[0])

    def policy(self, k: Array, z: Array, curves: Curves) -> tuple[Policy, Array]:
        """The choices at (k, z), and the capital at which the functions were read for them."""
        return self.choices(k, z, curves(k)), k

    def equations(self, k: Array, z: Array, values: Array) -> list[tuple[Array, Array]]:
        """Per function: the next capital, and the log price of capital in utility."""
        policy = self.choices(k, z, values)
        return [(policy.k_next, policy.log_marginal_utility + np.log(policy.q))]

    def values_for(self, k: Array, z: Array, control: Array) -> Array:
        """The values that give roughly this control, which ignores the investment floor."""
        return control[None]


class Consumption(Formulation):
    """The unknown is consumption or its log."""

    model: GrowthModel

    def __init__(self, model: GrowthModel, log: bool) -> None:
        super().__init__(model)
        self.log = log

    def choices(self, k: Array, z: Array, values: Array) -> Policy:
        smallest = 1e-9 * self.model.steady_state.c
        log_c = values[0] if self.log else np.log(np.maximum(values[0], smallest))
        return self.model.from_control(k, z, self.model.control_for_consumption(k, z, log_c))

    def values_for(self, k: Array, z: Array, control: Array) -> Array:
        c = self.model.from_control(k, z, control).c
        return (np.log(c) if self.log else c)[None]


class MarcetExpectation(Formulation):
    """The unknown is the expectation, as a function of today's capital."""

    def choices(self, k: Array, z: Array, values: Array) -> Policy:
        return self.model.from_expectation(k, z, values[0])

    def equations(self, k: Array, z: Array, values: Array) -> list[tuple[Array, Array]]:
        return [(self.choices(k, z, values).k_next, values[0])]

    def values_for(self, k: Array, z: Array, control: Array) -> Array:
        return self.model.from_control(k, z, control).log_marginal_utility[None]


class WrightWilliamsExpectation(Formulation):
    """The unknown is the expectation, as a function of tomorrow's capital.

    Today's policy does not enter it, so it is smoother than Marcet's; the price is a root search
    for every choice.
    """

    def policy(self, k: Array, z: Array, curves: Curves) -> tuple[Policy, Array]:
        model = self.model

        def gap(control: Array) -> Array:
            free = model.from_control(k, z, control)
            return (free.log_marginal_utility - curves(free.k_next)[0]) / model.curvature

        start = model.control(model.from_expectation(k, z, curves(k)[0]))
        control = falling_root(gap, start, -1.0, _CONTROL_TOLERANCE)
        k_next = model.from_control(
            k, z, np.minimum(control, 0) if model.constrained else control
        ).k_next
        return model.from_expectation(k, z, curves(k_next)[0]), k_next

    def equations(self, k: Array, z: Array, values: Array) -> list[tuple[Array, Array]]:
        return [(np.broadcast_to(k, values[0].shape), values[0])]

    def values_for(self, k: Array, z: Array, control: Array) -> Array:
        policy = self.model.from_control(k, z, control)
        return log_marginal_value(self.model, k, z, policy)[None] + np.log(self.model.beta)


class Penalised(Formulation):
    """Disinvestment is allowed but fined: log q = -penalty x curvature x log(c / y) where c > y.

    The unknown is the control with its violation magnified by 1 + penalty. That keeps it smooth
    as the penalty grows, so the kink need not fall on the edge of an element. `enforce` removes
    the violation that is left.
    """

    def __init__(self, model: Model, penalty: float, enforce: bool = False) -> None:
        super().__init__(model)
        self.penalty, self.enforce = penalty, enforce

    def choices(self, k: Array, z: Array, values: Array) -> Policy:
        violation = np.maximum(values[0], 0) / (1 + self.penalty)
        control = np.minimum(values[0], 0) + (0 if self.enforce else violation)
        q = np.exp(-self.penalty * self.model.curvature * violation)
        return self.model.from_control(k, z, control).priced(q)


class ControlAndMultiplier(Formulation):
    """Two unknowns: the control that ignores today's floor, and log q at zero investment.

    Each is defined on both sides of the kink and is smooth across it. The policy takes the first
    where it is feasible and the second elsewhere, so no side is assumed to bind.
    """

    def choices(self, k: Array, z: Array, values: Array) -> Policy:
        control, log_q = values
        policy = self.model.from_control(k, z, np.minimum(control, 0))
        # The two functions cross zero at slightly different points. This loose bound, which the
        # true q respects, keeps the policy continuous and complementary slackness exact.
        lowest = -_MULTIPLIER_SLOPE * max(self.model.curvature, 1) * np.maximum(control, 0)
        return policy.priced(np.exp(np.clip(log_q, lowest, 0)))

    def equations(self, k: Array, z: Array, values: Array) -> list[tuple[Array, Array]]:
        free, idle = self.model.from_control(k, z, values[0]), self.model.from_control(k, z, _ZERO)
        return [
            (free.k_next, free.log_marginal_utility),
            (idle.k_next, idle.log_marginal_utility + values[1]),
        ]

    def values_for(self, k: Array, z: Array, control: Array) -> Array:
        free, idle = self.model.from_control(k, z, control), self.model.from_control(k, z, _ZERO)
        return np.array([control, free.log_marginal_utility - idle.log_marginal_utility])


def policy_functions(model: Model) -> Formulation:
    """The control, with a multiplier function if the model needs one."""
    return ControlAndMultiplier(model) if model.constrained else Formulation(model)


@dataclass(frozen=True)
class FittedRule:
    """The policy that some coefficients stand for."""

    formulation: Formulation
    space: Space
    coefficients: Array

    def values(self, k: Array, z: Array) -> Array:
        return self.space.curves(self.coefficients, z)(k)

    def __call__(self, k: Array, z: Array) -> Policy:
        return self.formulation.policy(k, z, self.space.curves(self.coefficients, z))[0]
