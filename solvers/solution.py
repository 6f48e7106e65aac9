"""The one solution type that every method returns."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.models.protocol import Model, Policy, Rule, broadcast
from growthlab.solvers.models.shocks import MarkovChain

_SPILL = 1.15  # capital within this factor of the domain counts as near


@dataclass(frozen=True)
class Domain:
    """The rectangle of states on which a solution is meant to be used."""

    k_min: float
    k_max: float
    z_min: float
    z_max: float


@dataclass(frozen=True)
class Outcome:
    """What a method hands back. `failure` says why, if it found no solution.

    `value` is the value function, if the method has one. `path` gives capital and choices from
    a start along given shocks, if simulation is more than applying the rule.
    """

    rule: Rule
    domain: Domain
    iterations: int
    failure: str | None = None
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    value: Callable[[Array, Array], Array] | None = None
    path: Callable[[Array, Array], tuple[Array, Policy]] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A solved model.

    Attributes
    ----------
    model, method, options
        What was solved and how, with the defaults filled in.
    converged
        False only for the last iterate of a failed solve with `strict=False`.
    warnings
        Sentences that say what is doubtful about the result.
    iterations, seconds
        The method's own effort. The search for the domain, which all methods share, is left out.
    domain
        Where the solution is meant to be used; beyond it, `policy` extrapolates.
    details
        Figures particular to the method, such as its coefficients.
    """

    model: Model
    method: str
    options: Mapping[str, Any]
    converged: bool
    warnings: tuple[str, ...]
    iterations: int
    seconds: float
    domain: Domain
    details: Mapping[str, Any]
    _outcome: Outcome

    def policy(self, k: ArrayLike, z: ArrayLike = 0.0) -> Policy:
        """The choices at capital `k` (a level) and log productivity `z`; arrays broadcast.

        Issues a `UserWarning` for states far outside the domain, or where the rule is infeasible.
        """
        policy = policy_of(self, k, z)
        self._check_domain(k, z)
        if not (np.isfinite(policy.log_marginal_utility).all() and np.all(policy.k_next >= 0)):
            warnings.warn(
                "The rule is infeasible at some of these states: capital, consumption or leisure "
                "is negative. Use a global method.",
                stacklevel=2,
            )
        return policy

    def value(self, k: ArrayLike, z: ArrayLike = 0.0) -> Array:
        """Expected lifetime utility at (k, z). Only the dynamic-programming methods compute it."""
        if self._outcome.value is None:
            raise InputError(
                f"{self.method} computes no value function. Use vfi or policy-iteration."
            )
        states = checked_states(self.model, k, z)
        self._check_domain(*states)
        with np.errstate(all="ignore"):
            return self._outcome.value(*states)[()]

    def _check_domain(self, k: ArrayLike, z: ArrayLike) -> None:
        domain, k, z = self.domain, np.asarray(k, dtype=float), np.asarray(z, dtype=float)
        room = 0.1 * (domain.z_max - domain.z_min) + 1e-6
        outside = (k < domain.k_min / _SPILL) | (k > domain.k_max * _SPILL)
        if (outside | (z < domain.z_min - room) | (z > domain.z_max + room)).any():
            warnings.warn(
                f"Some states lie far outside the domain (k from {domain.k_min:.4g} to "
                f"{domain.k_max:.4g}, z from {domain.z_min:.3g} to {domain.z_max:.3g}), where the "
                "rule only extrapolates. Solve with k_min, k_max or z_max to cover them.",
                stacklevel=3,
            )

    def plot(self) -> Any:
        """The policy rules as a Matplotlib figure, which a notebook shows and `savefig` saves."""
        return plotters[-1](self)

    def __repr__(self) -> str:
        status = "converged" if self.converged else "NOT converged"
        notes = "".join(f"\n  warning: {warning}" for warning in self.warnings)
        return (
            f"<Solution by {self.method}: {status} after {self.iterations} iterations in "
            f"{self.seconds:.3g} s, k from {self.domain.k_min:.4g} to {self.domain.k_max:.4g}"
            f"{notes}>"
        )


# The solvers do not import the plotting code; the package's front door puts it here.
plotters: list[Callable[[Solution], Any]] = []


def rule_of(solution: Solution) -> Rule:
    """The policy without input checks, for diagnostics whose next states may be infeasible."""
    return solution._outcome.rule


def policy_of(solution: Solution, k: ArrayLike, z: ArrayLike = 0.0) -> Policy:
    """`solution.policy` without its warnings, for callers that show the errors themselves."""
    states = checked_states(solution.model, k, z)
    with np.errstate(all="ignore"):
        return broadcast(solution._outcome.rule(*states))


def checked_states(model: Model, k: ArrayLike, z: ArrayLike) -> tuple[Array, Array]:
    """`k` and `z` as float arrays that are states of the model."""
    try:
        k, z = np.asarray(k, dtype=float), np.asarray(z, dtype=float)
        np.broadcast_shapes(k.shape, z.shape)
    except (TypeError, ValueError) as error:
        raise InputError(f"k and z must be numbers or arrays that broadcast: {error}") from None
    if not (np.isfinite(k).all() and np.isfinite(z).all()):
        raise InputError("k and z must be finite.")
    if (bounds := model.capital_bounds) is None:
        if (k <= 0).any():
            raise InputError(f"k is the level of capital and must be positive, not {k.min():g}.")
    elif (k < bounds[0]).any() or (k > bounds[1]).any():
        raise InputError(f"In this model k lies between {bounds[0]:g} and {bounds[1]:g}.")
    process = model.process
    if not isinstance(process, MarkovChain):
        return k, z
    nearest = np.asarray(process.states[process.index(z)])
    if (stray := np.abs(nearest - z) > 1e-6).any():
        values = ", ".join(f"{value:.7g}" for value in process.states)
        raise InputError(f"z = {z[stray][0]:g} is not a state of the shock. Its states: {values}.")
    return k, nearest
