"""The processes that log productivity can follow."""

import dataclasses
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.errors import InputError, real_number, unknown_name, whole_number
from growthlab.solvers.models.snapshot import PicklesSnapshot
from growthlab.solvers.models.transition_rows import rescaled
from growthlab.solvers.numerics import chains
from growthlab.solvers.numerics.quadrature import Quadrature

MAX_STATES = 201
_LARGEST_Z = 100
_LIKELY_SLIP = 0.0099  # 0.95 and 0.04 may be rounded, or mistyped


@dataclass(frozen=True)
class MarkovChain(PicklesSnapshot):
    """A finite Markov chain for log productivity.

    Parameters
    ----------
    values
        The distinct states, in any order.
    transition
        `transition[i][j]` is the probability of moving from `values[i]` to `values[j]`. A row
        that misses 1 by no more than its rounding, such as three times 0.333, is rescaled.
    """

    values: Sequence[float]
    transition: Sequence[Sequence[float]]
    # The AR(1) and the discretization behind the chain, if any, so that sliders can show them.
    _origin: "tuple[AR1, str] | None" = field(default=None, compare=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        values = _as_floats("values", self.values)
        matrix = _as_floats("transition", self.transition)
        if values.ndim != 1 or not 1 <= values.size <= MAX_STATES:
            raise InputError(f"A chain's values must be a list of 1 to {MAX_STATES} numbers.")
        if matrix.shape != (values.size, values.size):
            raise InputError(
                f"A chain with {values.size} values needs a {values.size} x {values.size} "
                f"transition matrix, not one of shape {matrix.shape}."
            )
        if np.unique(values).size < values.size:
            raise InputError("A chain's values must differ from one another.")
        if np.abs(values).max() > _LARGEST_Z:
            raise InputError(
                f"A chain's values are logs of productivity, and must lie within ±{_LARGEST_Z}."
            )
        given, matrix = matrix, rescaled(matrix)
        if len(chains.closed_classes(matrix)) > 1:
            raise InputError(
                "The chain is reducible: some groups of states never reach each other, so it has "
                "no single stationary distribution."
            )
        object.__setattr__(self, "values", tuple(values.tolist()))
        object.__setattr__(self, "transition", tuple(map(tuple, matrix.tolist())))
        self.__dict__["_given_sums"] = given.sum(axis=1)

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return _repr(self)

    @cached_property
    def _hash(self) -> int:
        """Caches hash a model at every look-up, and a large chain has 40,000 numbers."""
        return hash((self.values, self.transition))

    @cached_property
    def states(self) -> Array:
        return np.array(self.values)

    @cached_property
    def matrix(self) -> Array:
        return np.array(self.transition)

    @cached_property
    def probabilities(self) -> Array:
        """The stationary distribution."""
        return chains.stationary(self.matrix)

    @cached_property
    def mean(self) -> float:
        mean = float(self.probabilities @ self.states)
        return 0.0 if abs(mean) < 1e-14 else mean

    @cached_property
    def std(self) -> float:
        return float(np.sqrt(self.probabilities @ (self.states - self.mean) ** 2))

    @cached_property
    def rho(self) -> float:
        """The first-order autocorrelation."""
        if self.std == 0:
            return 0.0
        centred = self.states - self.mean
        return float((self.probabilities * centred) @ self.matrix @ centred) / self.std**2

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        doubts = []
        if (cycle := chains.period(self.matrix)) > 1:
            doubts.append(
                f"The chain is periodic: it goes round in cycles of {cycle}, so its distribution "
                "never settles. Long-run statistics are averages over the cycle."
            )
        if passing := len(self.states) - len(chains.closed_classes(self.matrix)[0]):
            doubts.append(
                f"The chain is reducible: {passing} of its states are left for ever, and play no "
                "part in long-run statistics."
            )
        if self._origin is not None and 1 - self.rho < 0.1 * (1 - self._origin[0].rho):
            doubts.append(_stuck(self._origin[0], len(self.states), self._origin[1]))
        elif len(self.states) > 1 and self.matrix.diagonal().min() > 1 - 1e-9:
            doubts.append("The chain almost never leaves its state. Check its probabilities.")
        sums = self.__dict__.get("_given_sums", np.ones(1))  # older pickles lack it
        if abs(sums[row := int(np.abs(sums - 1).argmax())] - 1) > _LIKELY_SLIP:
            doubts.append(
                f"Row {row + 1} of the transition matrix summed to {sums[row]:.4g}, and was "
                "rescaled. Check that this is only rounding."
            )
        return tuple(doubts)

    def innovation_moments(self, order: int) -> Array:
        """Unconditional moments 0 to `order` of the residual of z' regressed on z."""
        centred = self.states - self.mean
        residual = centred - self.rho * centred[:, None]
        joint = self.probabilities[:, None] * self.matrix
        return np.array([(joint * residual**power).sum() for power in range(order + 1)])

    def index(self, z: Array) -> Indices:
        """The state nearest to each `z`."""
        return chains.nearest(self.states, z)

    def tomorrow(self, z: Array, quadrature: Quadrature) -> tuple[Array, Array]:
        """Tomorrow's values and their probabilities, along a new last axis."""
        return self.states.reshape((1,) * np.ndim(z) + (-1,)), self.matrix[self.index(z)]

    def draw(self, periods: int, paths: int, rng: np.random.Generator) -> Array:
        """Stationary sample paths, of shape (periods, paths)."""
        return self.states[chains.sample(self.matrix, self.probabilities, periods, paths, rng)]


@dataclass(frozen=True)
class TwoState(PicklesSnapshot):
    """The symmetric chain on z = -sigma, +sigma with autocorrelation `rho`."""

    rho: float
    sigma: float

    def __post_init__(self) -> None:
        _check_rho_and_sigma(self)

    @cached_property
    def chain(self) -> MarkovChain:
        if self.sigma == 0:
            return NO_SHOCK
        stay, leave = (1 + self.rho) / 2, (1 - self.rho) / 2
        return MarkovChain((-self.sigma, self.sigma), ((stay, leave), (leave, stay)))


@dataclass(frozen=True)
class AR1:
    """z' = rho z + e, where e is Gaussian with standard deviation `sigma`."""

    rho: float
    sigma: float

    def __post_init__(self) -> None:
        _check_rho_and_sigma(self)

    @property
    def mean(self) -> float:
        return 0.0

    @property
    def std(self) -> float:
        """The unconditional standard deviation of z."""
        return self.sigma / float(np.sqrt(1 - self.rho**2))

    def discretize(self, states: int, method: str = "rouwenhorst") -> MarkovChain:
        """A chain that approximates this process, with its states in ascending order.

        `method` is "rouwenhorst", "tauchen" (spanning 3 standard deviations each way) or
        "tauchen-hussey" (on the Gauss-Hermite nodes of the innovation).
        """
        chain = self.chain(states, method)
        for doubt in chain.doubts:
            warnings.warn(doubt, stacklevel=2)
        return chain

    def chain(self, states: int, method: str = "rouwenhorst") -> MarkovChain:
        """As `discretize`, for callers that report the chain's `doubts` themselves."""
        if not isinstance(method, str) or method not in chains.DISCRETIZATIONS:
            raise unknown_name("discretization", method, chains.DISCRETIZATIONS)
        states = whole_number("states", states, 2, MAX_STATES)
        if self.sigma == 0:
            return dataclasses.replace(NO_SHOCK, _origin=(self, method))
        values, matrix = chains.DISCRETIZATIONS[method](states, self.rho)
        if len(chains.closed_classes(matrix)) > 1:
            raise InputError(_stuck(self, states, method))
        return MarkovChain((self.sigma * values).tolist(), matrix.tolist(), _origin=(self, method))

    def innovation_moments(self, order: int) -> Array:
        """Moments 0 to `order` of the innovation."""
        moments = np.zeros(order + 1)
        moments[0] = 1.0
        for power in range(2, order + 1, 2):
            moments[power] = moments[power - 2] * (power - 1) * self.sigma**2
        return moments

    def tomorrow(self, z: Array, quadrature: Quadrature) -> tuple[Array, Array]:
        """Tomorrow's values and their quadrature weights, along a new last axis."""
        nodes, weights = quadrature
        return self.rho * np.asarray(z)[..., None] + self.sigma * nodes, weights

    def draw(self, periods: int, paths: int, rng: np.random.Generator) -> Array:
        """Stationary sample paths, of shape (periods, paths)."""
        innovations = self.sigma * rng.standard_normal((periods, paths))
        innovations[0] /= np.sqrt(1 - self.rho**2)
        return chains.linear_recursion(self.rho, innovations)


Shock = AR1 | TwoState | MarkovChain | None
Process = AR1 | MarkovChain


def as_process(shock: Shock) -> Process:
    if shock is None:
        return NO_SHOCK
    return shock.chain if isinstance(shock, TwoState) else shock


@lru_cache(maxsize=8)
def _repr(chain: MarkovChain) -> str:
    return f"MarkovChain(values={chain.values!r}, transition={chain.transition!r})"


def _stuck(process: AR1, states: int, method: str) -> str:
    return (
        f"At rho = {process.rho:g} a {states}-state {method.title()} chain almost never leaves its "
        "state, unlike the AR(1). Use the Rouwenhorst chain."
    )


def _check_rho_and_sigma(shock: AR1 | TwoState) -> None:
    if abs(real_number("rho", shock.rho)) >= 1:
        raise InputError(
            f"rho must lie in (-1, 1), not {shock.rho}: the shock would have no stationary "
            "distribution."
        )
    object.__setattr__(shock, "rho", real_number("rho", shock.rho, -1, 1))
    object.__setattr__(shock, "sigma", real_number("sigma", shock.sigma, 0, 5, "[]"))


def _as_floats(name: str, data: Any) -> Array:
    try:
        array = np.array(data, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"A chain's {name} must be numbers, in rows of equal length.") from None
    if not np.isfinite(array).all():
        raise InputError(f"A chain's {name} must be finite numbers.")
    return array


NO_SHOCK = MarkovChain((0.0,), ((1.0,),))
