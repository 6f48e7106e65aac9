"""What methods, diagnostics and views may ask of a model. All the economics sits behind this."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import ClassVar, NamedTuple

import numpy as np

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.models.shocks import AR1, Process
from growthlab.solvers.models.snapshot import PicklesSnapshot


@dataclass(frozen=True)
class Policy:
    """The choices made at some states, and their shadow prices.

    Attributes
    ----------
    c, l, i, y, k_next
        Consumption, labour, gross investment, output and next period's capital.
    q
        Tobin's q, the price of installed capital in consumption: below 1 where i >= 0 binds.
    log_marginal_utility
        Kept in logs because the level overflows at high risk aversion.
    """

    c: Array
    l: Array
    i: Array
    y: Array
    k_next: Array
    q: Array
    log_marginal_utility: Array

    @property
    def multiplier(self) -> Array:
        """The Lagrange multiplier on i >= 0, in units of utility."""
        return (1 - self.q) * np.exp(self.log_marginal_utility)

    def priced(self, q: Array) -> "Policy":
        """The same choices with another q."""
        return Policy(self.c, self.l, self.i, self.y, self.k_next, q, self.log_marginal_utility)

    def _columns(self) -> list[Array]:
        return [getattr(self, field.name) for field in fields(self)]


def broadcast(policy: Policy) -> Policy:
    """`policy` with every field an array of its own, all of one shape (scalars if 0-d)."""
    return Policy(*(np.array(column)[()] for column in np.broadcast_arrays(*policy._columns())))


def select(mask: Mask, chosen: Policy, otherwise: Policy) -> Policy:
    """`chosen` where `mask` holds and `otherwise` elsewhere."""
    pairs = zip(chosen._columns(), otherwise._columns(), strict=True)
    return Policy(*(np.where(mask, a, b) for a, b in pairs))


Rule = Callable[[Array, Array], Policy]
"""Choices as a function of capital and log productivity; the arguments broadcast."""


@dataclass(frozen=True)
class SteadyState:
    """Where the economy rests without shocks, with productivity at its mean."""

    k: float
    c: float
    l: float
    y: float
    i: float


class Label(NamedTuple):
    noun: str
    symbol: str
    unit: str

    @property
    def axis(self) -> str:
        return f"{self.noun} {self.symbol} ({self.unit.lower()})"


class Quantity(NamedTuple):
    title: str
    unit: str
    values: Array


class ClosedForm(NamedTuple):
    rule: Rule
    value: Callable[[Array, Array], Array] | None = None


class Model(PicklesSnapshot, ABC):
    """A planner's problem with one stock and one shock. Instances are immutable and hashable.

    The optimum satisfies q u_c = beta E[u_c' R'], where R is `capital_payoff`. The log of the
    right-hand side is called the *expectation*. The *control* is one number that fixes all of
    today's choices; in a constrained model the constraint is control <= 0.

    The `from_*` methods broadcast their arguments and leave q at 1 unless they say otherwise.
    """

    # What it has. Variables go by the names of `Policy`, and `labels` gives the model's own.

    states: ClassVar[tuple[str, ...]] = ("k", "z")
    labels: ClassVar[Mapping[str, Label]] = {
        "k": Label("Capital", "k", "Goods"),
        "z": Label("Shock", "z", "Log"),
        "y": Label("Output", "y", "Goods"),
        "c": Label("Consumption", "c", "Goods"),
        "l": Label("Labour", "l", "Share of time"),
        "i": Label("Investment", "i", "Goods"),
    }
    neoclassical: ClassVar[bool] = False  # it has the structure that the tuned solvers exploit
    has_prices: ClassVar[bool] = True  # there is a goods market, in which assets have returns
    capital_bounds: ClassVar[tuple[float, float] | None] = None  # None: any positive number
    beta: float

    @property
    def variables(self) -> tuple[str, ...]:
        """Those that are worth following over time."""
        return "y", "k", "c", "i"

    @property
    def constrained(self) -> bool:
        """Whether a floor on investment can bind."""
        return False

    @property
    def remarks(self) -> Mapping[str, str]:
        """What a reader should know about its "policy", "distribution" or "simulation"."""
        return {}

    @property
    def typeset(self) -> Mapping[str, str]:
        """Its equations in TeX, by name."""
        return {}

    @property
    def closed_form(self) -> ClosedForm | None:
        return None

    def quantities(self, rule: Rule, k: Array, z: Array) -> list[Quantity]:
        """The curves that show a rule best."""
        choices = [(self.labels[n], n) for n in self.variables if n not in self.states]
        return [
            Quantity(f"{x.noun} {x.symbol}", x.unit, getattr(rule(k, z), n)) for x, n in choices
        ]

    # Its economics.

    @property
    @abstractmethod
    def process(self) -> Process: ...

    @property
    @abstractmethod
    def steady_state(self) -> SteadyState: ...

    @property
    @abstractmethod
    def curvature(self) -> float:
        """-d log u_c / d log c, which turns gaps in marginal utility into consumption."""

    @abstractmethod
    def control(self, policy: Policy) -> Array: ...

    @abstractmethod
    def from_control(self, k: Array, z: Array, control: Array) -> Policy:
        """The choices that `control` stands for, ignoring the investment floor."""

    @abstractmethod
    def from_next_capital(self, k: Array, z: Array, k_next: Array) -> Policy:
        """The best choices that leave `k_next`, ignoring the investment floor."""

    @abstractmethod
    def from_expectation(self, k: Array, z: Array, expectation: Array) -> Policy:
        """The choices, and q, that meet the Kuhn-Tucker conditions given the expectation."""

    @abstractmethod
    def next_capital_range(self, k: Array, z: Array) -> tuple[Array, Array]:
        """The least and most capital that can be left, ignoring the investment floor."""

    def capital_floor(self, k: Array) -> Array:
        """Next capital at zero investment."""
        return np.zeros_like(k)

    @abstractmethod
    def capital_payoff(self, k: Array, z: Array, policy: Policy) -> Array:
        """What one more unit of today's capital is worth, in consumption."""

    @abstractmethod
    def reward(self, policy: Policy) -> Array:
        """Period utility, shifted and scaled to keep its digits; see `reward_units`."""

    @property
    def reward_units(self) -> tuple[float, float]:
        """(shift, log scale) with utility = shift + exp(log scale) * reward."""
        return 0.0, 0.0


def log_marginal_value(model: Model, k: Array, z: Array, policy: Policy) -> Array:
    """The log of the value function's slope in capital, by the envelope theorem."""
    return policy.log_marginal_utility + np.log(model.capital_payoff(k, z, policy))


def tail_shift(model: Model) -> float:
    """How many standard deviations below its mean the innovation can matter most.

    Marginal utility weights bad shocks by up to exp(-curvature z), which shifts a normal density.
    """
    process = model.process
    return model.curvature * process.sigma if isinstance(process, AR1) else 0.0


def innovation_reach(model: Model) -> tuple[float, float]:
    """The standardised innovations that matter. If rho < 0, a good one foretells a bad one."""
    lean = min(tail_shift(model), 25)
    return -6.5 - lean, 6.5 + lean * max(-model.process.rho, 0)


_SPILL = 1.15  # capital within this factor of the domain counts as near
_SHOCK_SPILL = 0.1  # and so does a shock within this share of the domain's height


@dataclass(frozen=True)
class Domain:
    """The rectangle of states on which a solution is meant to be used."""

    k_min: float
    k_max: float
    z_min: float
    z_max: float

    def is_far_from(self, k: Array, z: Array) -> Mask:
        room = _SHOCK_SPILL * (self.z_max - self.z_min) + 1e-6
        far = (k < self.k_min / _SPILL) | (k > self.k_max * _SPILL)
        return far | (z < self.z_min - room) | (z > self.z_max + room)
