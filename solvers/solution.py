"""The one solution type that every method returns."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import wraps
from types import MappingProxyType
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution
from growthlab.solvers.errors import InputError, shortened
from growthlab.solvers.models.equations.given_values import past_states, shock_values
from growthlab.solvers.models.equations.rules import StepRule
from growthlab.solvers.models.named_values import NamedValues
from growthlab.solvers.models.protocol import (
    Domain,
    Model,
    Policy,
    Rule,
    broadcast,
)
from growthlab.solvers.models.rule_value import value_of_rule
from growthlab.solvers.models.shocks import MarkovChain

P = ParamSpec("P")
T = TypeVar("T")
_RARE = 1e-4  # a share of time outside the domain that no statistic can feel


def planner_only(instead: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Marks a function of a solution that needs capital and one shock."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def checked(*args: P.args, **kwargs: P.kwargs) -> T:
            solution = args[0] if args else kwargs.get("solution", kwargs.get("self"))
            if not isinstance(solution, Solution):
                raise InputError(f"Expected a solution from solve(), not {shortened(solution)}.")
            if solution.of_equations:
                raise InputError(
                    f"{function.__name__} is for the growth family. For a model file use {instead}."
                )
            return function(*args, **kwargs)

        return checked

    return decorate


@dataclass(frozen=True)
class Outcome:
    """What a method hands back. `failure` says why, if it found no solution.

    `value` is the value function, if the method has one. `path` gives capital and choices from
    a start along given shocks, if simulation is more than applying the rule.
    """

    rule: Any  # a `Rule`; or a `StepRule`, for a model of equations
    domain: Any  # a `Domain`; or None, for a model of equations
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
    _busy_seconds: float = 0.0  # `seconds` without the time in which other work had the core

    @planner_only("step")
    def policy(self, k: ArrayLike, z: ArrayLike = 0.0) -> Policy:
        """The choices at capital `k` (a level) and log productivity `z`; arrays broadcast.

        Issues a `UserWarning` for states far outside the domain, or where the rule is infeasible.
        """
        policy = policy_of(self, k, z)
        if not (np.isfinite(policy.log_marginal_utility).all() and np.all(policy.k_next >= 0)):
            caution(
                "The rule is infeasible at some of these states: capital, consumption or leisure "
                "is negative. Use a global method."
            )
        return policy

    @planner_only("a variable that holds the value")
    def value(self, k: ArrayLike, z: ArrayLike = 0.0, *, follow: bool = False) -> Array:
        """Expected lifetime utility at (k, z). Only the dynamic-programming methods compute it.

        With `follow`, any other method gives the value of following its rule for ever.
        """
        if self._outcome.value is None and not follow:
            raise InputError(
                f"{self.method} computes no value function. Use vfi or policy-iteration, or pass "
                "follow=True for the value of its rule."
            )
        states = states_in_domain(self, k, z)
        with np.errstate(all="ignore"):
            value = self._outcome.value or value_of_rule(self.model, rule_of(self), self.domain)
            return value(*states)[()]

    def step(
        self,
        previous: Mapping[str, ArrayLike] | None = None,
        shocks: Mapping[str, ArrayLike] | None = None,
    ) -> Mapping[str, Array]:
        """For a model file: this period's values, from last period's and this period's shocks.

        What is left out is at the steady state, or zero. Arrays broadcast. The result is a valid
        `previous`; in it a deeper lag is keyed "x(-1)", and a shock that matters later by its name.
        Under perturbation it is the unpruned rule.
        """
        rule = step_rule(self)
        given = [*past_states(rule.model, previous), *shock_values(rule.model, shocks)]
        try:
            shape = np.broadcast_shapes(*map(np.shape, given))
        except ValueError as error:
            raise InputError(f"The arrays do not broadcast: {error}") from None
        rows = np.array([np.broadcast_to(x, shape) for x in given]).reshape(-1, math.prod(shape))
        past, today = np.split(rows, [len(rule.model.system.states)])
        with np.errstate(all="ignore"):
            now = rule(past, today)
        check_region(rule, past, today, now)
        if not np.isfinite(now).all():
            caution("At some of these states the rule has no value, and gives NaN.")
        values = {key: now[row].reshape(shape)[()] for key, row in rule.model.system.keys.items()}
        return NamedValues("variable", values)

    @property
    def of_equations(self) -> bool:
        return isinstance(self._outcome.rule, StepRule)

    def plot(self) -> Any:
        """The policy rules as a Matplotlib figure, which a notebook shows and `savefig` saves."""
        from growthlab.figures.export.solution_figure import policy_figure  # loads Matplotlib

        return policy_figure(self)

    def __getstate__(self) -> dict[str, Any]:
        """Read-only mappings do not pickle."""
        return vars(self) | {"options": dict(self.options), "details": dict(self.details)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state | {n: MappingProxyType(state[n]) for n in ("options", "details")})

    def __repr__(self) -> str:
        status = "converged" if self.converged else "NOT converged"
        notes = "".join(f"\n  warning: {warning}" for warning in self.warnings)
        span = self.domain and f", k from {self.domain.k_min:.4g} to {self.domain.k_max:.4g}"
        return (
            f"<Solution by {self.method}: {status} after {self.iterations} iterations in "
            f"{self.seconds:.3g} s{span or ''}{notes}>"
        )


def rule_of(solution: Solution) -> Rule:
    """The policy without input checks, for diagnostics whose next states may be infeasible."""
    return solution._outcome.rule  # type: ignore[no-any-return]


def step_rule(solution: Solution) -> StepRule:
    if not isinstance(solution, Solution):
        raise InputError(f"Expected a solution from solve(), not {shortened(solution)}.")
    if not solution.of_equations:
        raise InputError(
            "This needs a model file. For the growth family use policy() and euler_errors(), or "
            "solve parse_model(model.to_mod())."
        )
    return solution._outcome.rule  # type: ignore[no-any-return]


def check_region(rule: StepRule, past: Array, shocks: Array, now: Array, share: float = 0) -> None:
    """As `check_domain`, for a model of equations. Of many points, this `share` may pass."""
    with np.errstate(all="ignore"):
        far = rule.outside(past, shocks, now)
    if far.sum() > share * len(far) * (len(far) > 1000):
        caution(
            f"{far.sum():,} of {len(far):,} states lie far outside the domain, which is fitted to "
            "where the economy lives. There the rule only extrapolates. Solve with more `reach`."
        )


def policy_of(solution: Solution, k: ArrayLike, z: ArrayLike = 0.0) -> Policy:
    """`solution.policy` for callers that show infeasible choices themselves."""
    states = states_in_domain(solution, k, z)
    with np.errstate(all="ignore"):
        return broadcast(solution._outcome.rule(*states))


def states_in_domain(solution: Solution, k: ArrayLike, z: ArrayLike) -> tuple[Array, Array]:
    """The states at which a caller wants the rule, checked against the model and the domain."""
    states = checked_states(solution.model, k, z)
    check_domain(solution, *states)
    return states


def check_domain(solution: Solution, k: Array, z: Array, mass: Array | None = None) -> None:
    """Caution if the rule is used far outside its domain. Every use of a rule passes through here.

    With `mass`, the share of time spent at each state, rare visits are let pass.
    """
    domain = solution.domain
    far = domain.is_far_from(k, z)
    if not (far.any() if mass is None else (far * mass).sum() > _RARE):
        return
    advice = "Solve with k_min, k_max or z_max to cover them."
    caution(
        f"Some states lie far outside the domain (k from {domain.k_min:.4g} to "
        f"{domain.k_max:.4g}, z from {domain.z_min:.3g} to {domain.z_max:.3g}), where the rule "
        f"only extrapolates. {advice if 'k_min' in solution.options else 'Use a global method.'}"
    )


def check_same_model(solution: Solution, yardstick: Solution | None) -> None:
    if yardstick is not None and yardstick.model != solution.model:
        raise InputError(
            "The two solutions are of different models, so one cannot judge the other."
        )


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
