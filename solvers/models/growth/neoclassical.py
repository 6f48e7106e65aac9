"""The one-sector stochastic growth model, with optional leisure and irreversible investment."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, TypeGuard

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError, real_number, unknown_name
from growthlab.solvers.models.growth import as_equations, description, static_choice
from growthlab.solvers.models.growth.closed_form import brock_mirman
from growthlab.solvers.models.protocol import (
    ClosedForm,
    Model,
    Policy,
    Quantity,
    Rule,
    SteadyState,
    select,
)
from growthlab.solvers.models.shocks import Process, Shock, as_process
from growthlab.solvers.numerics.roots import climb_to_peak

_ONE = np.array(1.0)
_MARGIN = 1e-9  # keeps capital and consumption strictly positive, as a share of resources

_RANGES = {
    "beta": (0, 1, "()"),
    "gamma": (0, math.inf, "()"),
    "alpha": (0, 1, "()"),
    "delta": (0, 1, "[]"),
    "consumption_share": (0, 1, "(]"),
    "tfp": (0, math.inf, "()"),
}


@dataclass(frozen=True, kw_only=True)
class GrowthModel(Model):
    """The planner's problem

        maximise    E sum beta^t [(c^s (1 - l)^(1 - s))^(1 - gamma) - 1] / (1 - gamma)
        subject to  c + i = y = tfp exp(z) k^alpha l^(1 - alpha),  k' = (1 - delta) k + i

    Parameters
    ----------
    beta, gamma, alpha, delta, tfp
        Discount factor, risk aversion (log utility at 1), capital share, depreciation rate and
        the level of productivity.
    consumption_share
        s above. At 1, labour is fixed at l = 1.
    irreversible
        Whether i >= 0 is imposed.
    shock
        The process of z: None, `AR1`, `TwoState` or `MarkovChain`.

    The solvers' control is log(c / y). It gives labour in closed form, is constant in the
    Brock-Mirman case, and turns i >= 0 into control <= 0.
    """

    beta: float = 0.99
    gamma: float = 2.0
    alpha: float = 0.36
    delta: float = 0.025
    consumption_share: float = 1.0
    tfp: float = 1.0
    irreversible: bool = False
    shock: Shock = None
    neoclassical: ClassVar[bool] = True

    def __post_init__(self) -> None:
        for name, (low, high, ends) in _RANGES.items():
            object.__setattr__(self, name, real_number(name, getattr(self, name), low, high, ends))
        if not isinstance(self.irreversible, bool | np.bool_):
            raise InputError(f"irreversible must be True or False, not {self.irreversible!r}.")
        object.__setattr__(self, "irreversible", bool(self.irreversible))
        if not isinstance(self.shock, Shock):
            raise InputError(
                f"shock must be None, AR1, TwoState or MarkovChain, not {self.shock!r}."
            )
        if abs(self._log_capital_per_hour) > 200:
            raise InputError(
                "Steady-state capital is beyond floating-point range: lower alpha, or bring tfp "
                "closer to 1."
            )

    def replace(self, **changes: Any) -> "GrowthModel":
        """A copy with some parameters changed."""
        known = [field.name for field in dataclasses.fields(self)]
        for name in changes.keys() - known:
            raise unknown_name("parameter", name, known)
        return dataclasses.replace(self, **changes)

    def to_mod(self) -> str:
        """The model as a file that Dynare runs too, and `parse_model` reads.

        A Markov chain becomes the AR(1) with its variance and persistence, with a `UserWarning`.
        """
        return as_equations.model_file(self)

    @cached_property
    def steady_state(self) -> SteadyState:
        rental = 1 / self.beta - 1 + self.delta
        consumed = 1 - self.alpha * self.delta / rental
        l = self._odds / (self._odds + consumed) if self.has_leisure else 1.0
        k = l * math.exp(self._log_capital_per_hour)
        y = rental * k / self.alpha
        return SteadyState(k=k, c=consumed * y, l=l, y=y, i=self.delta * k)

    @cached_property
    def process(self) -> Process:
        return as_process(self.shock)

    @cached_property
    def has_leisure(self) -> bool:
        return self.consumption_share < 1

    @cached_property
    def constrained(self) -> bool:
        return self.irreversible and self.delta < 1

    @property
    def variables(self) -> tuple[str, ...]:
        return "y", "k", "c", "l" if self.has_leisure else "i"

    @property
    def remarks(self) -> dict[str, str]:
        fixed = "Labour is fixed; lower the consumption share to free it."
        return {} if self.has_leisure else {"policy": fixed}

    @property
    def typeset(self) -> dict[str, str]:
        return description.equations(self)

    @property
    def closed_form(self) -> ClosedForm | None:
        return brock_mirman(self)

    def quantities(self, rule: Rule, k: Array, z: Array) -> list[Quantity]:
        return description.quantities(self, rule(k, z), k)

    @cached_property
    def curvature(self) -> float:
        return 1 - self.consumption_share * (1 - self.gamma)

    # Technology and preferences. These also run on Taylor series, for perturbation.

    def output(self, k: Any, z: Any, l: Any) -> Any:
        log_hours = (1 - self.alpha) * np.log(l) if self.has_leisure else 0.0
        return np.exp(self._log_capacity(k, z) + log_hours)

    def log_marginal_utility(self, c: Any, l: Any) -> Any:
        return self._log_marginal_utility(np.log(c), np.log(1 - l) if self.has_leisure else 0.0)

    def log_composite(self, c: Any, l: Any) -> Any:
        """The log of the consumption-leisure bundle that enters utility."""
        share = self.consumption_share
        return share * np.log(c) + ((1 - share) * np.log(1 - l) if self.has_leisure else 0.0)

    def equilibrium_conditions(self, today: tuple, k_next: Any, tomorrow: tuple) -> list:
        """Unit-free residuals without the floor, given (k, z, c, l) and tomorrow's (z, c, l)."""
        (k, z, c, l), (z_next, c_next, l_next) = today, tomorrow
        y = self.output(k, z, l)
        payoff = self.alpha * self.output(k_next, z_next, l_next) / k_next + 1 - self.delta
        growth = self.log_marginal_utility(c_next, l_next) - self.log_marginal_utility(c, l)
        return [
            self.beta * np.exp(growth) * payoff - 1,
            (c + k_next - y - (1 - self.delta) * k) / self.steady_state.k,
            c * l / y - self._odds * (1 - l) if self.has_leisure else l - 1,
        ]

    # The model protocol.

    def control(self, policy: Policy) -> Array:
        return np.log(policy.c / policy.y)

    def from_control(self, k: Array, z: Array, control: Array) -> Policy:
        policy = self._policy(k, z, control)
        ruined = policy.k_next <= _MARGIN * k
        if ruined.any():
            return select(ruined, self.from_next_capital(k, z, _MARGIN * k), policy)
        return policy

    def from_next_capital(self, k: Array, z: Array, k_next: Array) -> Policy:
        capacity = np.exp(self._log_capacity(k, z))
        i = k_next - (1 - self.delta) * k
        if self.has_leisure:
            l = static_choice.labour_for_investment(self.alpha, self._odds, i / capacity)
            y = capacity * l ** (1 - self.alpha)
            c = y * self._odds * (1 - l) / l
        else:
            l, y, c = _ONE, capacity, capacity - i
        return Policy(c, l, i, y, k_next, _ONE, self.log_marginal_utility(c, l))

    def from_expectation(self, k: Array, z: Array, expectation: Array) -> Policy:
        control = self._control_at(self._log_capacity(k, z), expectation)
        if not self.constrained:
            return self.from_control(k, z, control)
        policy = self._policy(k, z, np.minimum(control, 0))
        log_q = np.minimum(expectation - policy.log_marginal_utility, 0) * (control > 0)
        return policy.priced(np.exp(log_q))

    def next_capital_range(self, k: Array, z: Array) -> tuple[Array, Array]:
        return _MARGIN * k, (1 - self.delta) * k + (1 - 1e-6) * np.exp(self._log_capacity(k, z))

    def capital_floor(self, k: Array) -> Array:
        return (1 - self.delta) * k

    def capital_payoff(self, k: Array, z: Array, policy: Policy) -> Array:
        return self.alpha * policy.y / k + (1 - self.delta) * policy.q

    def reward(self, policy: Policy) -> Array:
        return self.utility(policy.c, policy.l)

    def utility(self, c: Any, l: Any) -> Any:
        """In reward units."""
        gain = self.log_composite(c, l) - self._steady_log_composite
        power = 1 - self.gamma
        if power == 0:
            return gain
        # Far from log utility, subtracting 1 would swamp the values at high consumption.
        return (np.expm1 if abs(power) < 0.5 else np.exp)(power * gain) / power

    @property
    def reward_units(self) -> tuple[float, float]:
        power, level = 1 - self.gamma, self._steady_log_composite
        if power == 0:
            return level, 0.0
        return (math.expm1(power * level) if abs(power) < 0.5 else -1) / power, power * level

    # For the methods that need this family's structure.

    def nearest_feasible(self, k: Array, z: Array, k_next: Array) -> Policy:
        """The best choices that leave `k_next`, or what comes closest and is allowed."""
        least, most = self.next_capital_range(k, z)
        least = self.capital_floor(k) if self.constrained else least
        return self.from_next_capital(k, z, np.clip(k_next, least, most))

    def search_labour(self, k: Array, z: Array, k_next: Array) -> Policy:
        """As `from_next_capital`, but labour comes from a search, not a first-order condition."""
        if not self.has_leisure:
            return self.from_next_capital(k, z, k_next)
        capacity, i = np.exp(self._log_capacity(k, z)), k_next - (1 - self.delta) * k
        least = (np.maximum(i, 0) / capacity) ** (1 / (1 - self.alpha))

        def choices(log_odds: Array) -> tuple[Array, Array]:
            l = least + (1 - least) / (1 + np.exp(-log_odds))
            return capacity * l ** (1 - self.alpha) - i, l

        c, l = choices(
            climb_to_peak(lambda x: self.log_composite(*choices(x)), -np.ones(least.shape))
        )
        return Policy(c, l, i, c + i, k_next, _ONE, self.log_marginal_utility(c, l))

    def control_for_consumption(self, k: Array, z: Array, log_c: Array) -> Array:
        """The control that yields this consumption."""
        log_share = log_c - self._log_capacity(k, z)
        if not self.has_leisure:
            return log_share
        log_odds = math.log(self._odds)
        return log_odds - static_choice.labour_odds(self.alpha, 1, log_odds - log_share, log_odds)

    def invert_euler(
        self, k_next: Array, z: Array, expectation: Array, near: tuple[Array, Array] | None = None
    ) -> tuple[Array, Array]:
        """The log capital at which `k_next` is optimal without the floor, and the control there.

        The search starts from `near`, an earlier result.
        """
        alpha, keep = self.alpha, 1 - self.delta
        if not self.has_leisure:
            log_c = -expectation / self.gamma
            log_need = np.log(k_next + np.exp(log_c))
            productivity = self.tfp * np.exp(z)

            def step(log_k: Array) -> Array:
                y, left = productivity * np.exp(alpha * log_k), keep * np.exp(log_k)
                return (np.log(y + left) - log_need) * (y + left) / (alpha * y + left)

            log_k = static_choice.newton(step, near[0] if near else np.log(k_next))
            return log_k, log_c - np.log(productivity) - alpha * log_k

        # Marginal utility and the labour choice together fix output per hour, hence capital.
        log_odds, ratio = math.log(self._odds), self.gamma / self.curvature
        base = (math.log(self.consumption_share) - expectation) / self.curvature - log_odds

        def allocation(odds: Array) -> tuple[Array, Array, Array, Array]:
            log_l, log_leisure = static_choice.log_labour_and_leisure(odds)
            log_y_per_hour = base - ratio * log_leisure
            log_k = log_l + (log_y_per_hour - math.log(self.tfp) - z) / alpha
            y = np.exp(log_y_per_hour + log_l)
            return np.exp(log_l), log_k, y, y * np.exp(log_odds - odds)

        def labour_step(odds: Array) -> Array:
            l, log_k, y, c = allocation(odds)
            left, y_slope = keep * np.exp(log_k), 1 - l + ratio * l
            slope = (y * y_slope + left * (1 - l + ratio * l / alpha)) / (y + left)
            slope -= c * (y_slope - 1) / (c + k_next)
            return np.clip(np.log((y + left) / (c + k_next)) / slope, -2, 2)

        odds = static_choice.newton(labour_step, np.asarray(log_odds - (near[1] if near else 0)))
        return allocation(odds)[1], log_odds - odds

    def _policy(self, k: Array, z: Array, control: Array) -> Policy:
        log_y, l, log_leisure = self._log_capacity(k, z), _ONE, np.array(0.0)
        if self.has_leisure:
            odds = math.log(self._odds) - control
            log_l, log_leisure = static_choice.log_labour_and_leisure(odds)
            log_y, l = log_y + (1 - self.alpha) * log_l, np.exp(log_l)
        y = np.exp(log_y)
        c = y * np.exp(control)
        marginal = self._log_marginal_utility(log_y + control, log_leisure)
        i = y - c
        return Policy(c, l, i, y, (1 - self.delta) * k + i, _ONE, marginal)

    def _control_at(self, log_capacity: Array, log_marginal_utility: Array) -> Array:
        if not self.has_leisure:
            return -log_marginal_utility / self.gamma - log_capacity
        log_odds = math.log(self._odds)
        target = log_marginal_utility - math.log(self.consumption_share)
        target = target + self.curvature * (log_odds + log_capacity)
        powers = self.alpha * self.curvature, self.gamma
        return log_odds - static_choice.labour_odds(*powers, target, log_odds)

    def _log_capacity(self, k: Any, z: Any) -> Any:
        """Log output at full-time work."""
        return self.alpha * np.log(k) + (z + math.log(self.tfp))

    def _log_marginal_utility(self, log_c: Any, log_leisure: Any) -> Any:
        share = self.consumption_share
        leisure_term = math.log(share) + (1 - share) * (1 - self.gamma) * log_leisure
        return leisure_term - self.curvature * log_c

    @cached_property
    def _odds(self) -> float:
        """l / (1 - l) when all output is consumed."""
        return (1 - self.alpha) * self.consumption_share / (1 - self.consumption_share)

    @property
    def _log_capital_per_hour(self) -> float:
        rental = 1 / self.beta - 1 + self.delta
        return (math.log(self.alpha * self.tfp / rental) + self.process.mean) / (1 - self.alpha)

    @cached_property
    def _steady_log_composite(self) -> float:
        return float(self.log_composite(self.steady_state.c, self.steady_state.l))


def is_neoclassical(model: Model) -> TypeGuard[GrowthModel]:
    """`model.neoclassical`, in the form that a type checker follows."""
    return model.neoclassical
