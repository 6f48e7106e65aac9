"""The automatic domain: the steady state's neighbourhood together with the ergodic set.

If capital's log-linear spread fits in the neighbourhood, that is the domain. Otherwise the pilot,
a rough global solution, finds the ergodic set:

    1. Solve on a coarse grid, and compute the stationary distribution of capital under that rule.
    2. If an extreme quantile lies near an end of the grid, move that end outwards and repeat.
"""

import dataclasses
import time
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import Option
from growthlab.solvers.methods.grids.endogenous_grid import EndogenousGrid
from growthlab.solvers.methods.grids.expectation_grid import ExpectationGrid, ExpectationRule
from growthlab.solvers.methods.shared.first_guess import Guess, first_guess, log_linear
from growthlab.solvers.models.ergodic import on_grid, usual_states
from growthlab.solvers.models.growth.doubts import never_shrinks
from growthlab.solvers.models.growth.neoclassical import GrowthModel, is_neoclassical
from growthlab.solvers.models.protocol import Domain, Model, Rule, tail_shift
from growthlab.solvers.models.shocks import AR1, MarkovChain
from growthlab.solvers.numerics.bases import Axis
from growthlab.solvers.progress import Budget, recording

NEIGHBOURHOOD = (0.6, 1.5)  # of steady-state capital: always covered, to show transitions
SHOCK_REACH = 4.5  # unconditional standard deviations
_TAIL_MASS = 1e-6  # of the stationary distribution, left out on each side of the ergodic set
_PATIENCE = 700  # iterations of the slow method, over the whole search
_LEAST_Z_MAX = 0.08  # so that the shock's domain keeps a width as risk vanishes
_MARGIN = 0.02  # of the ergodic set's log width, on each side, since the pilot is rough
_EDGE = 0.04  # of the pilot grid's log width: a quantile this near an end may have been cut off
_MOST_WIDENINGS = 8  # grids that the pilot tries: reach against time
_PILOT_STATES = 15  # of the chain that stands for an AR(1): its tails against time
_QUICK_PATIENCE = 600  # iterations of the endogenous grid method, before the slow one takes over
_PILOT_POINTS, _PILOT_SHOCKS = 60, 9  # coarse, since the pilot gives only a range and a start
_QUICK_TOLERANCE, _SLOW_TOLERANCE = 1e-6, 1e-4  # looser where iterations cost more
_LEAK = 0.01  # of the domain's log width: the overshoot that a method may extrapolate over

DOMAIN_OPTIONS = tuple(
    Option(name, label, help, float, None, bounds, advanced=True)
    for name, label, help, bounds in (
        ("k_min", "Lowest capital", "The domain's lower end in capital.", (0, 1e100)),
        ("k_max", "Highest capital", "The domain's upper end in capital.", (0, 1e100)),
        ("z_max", "Highest shock", "An AR(1) shock's domain is -z_max to z_max.", (1e-6, 100)),
    )
)


@dataclass(frozen=True)
class Pilot:
    """A cheap, robust solution: the capital it visits, and its control as a starting value."""

    ergodic: tuple[float, float]
    central: tuple[float, float]  # 99% of the time
    guess: Guess
    rule: Rule | None = None  # None if it did not settle
    usual_states: tuple[Array, Array] | None = None
    iterations: int = 0
    seconds: float = 0.0


@lru_cache(maxsize=64)
def automatic_domain(model: Model) -> Domain:
    process, steady = model.process, model.steady_state.k
    if isinstance(process, MarkovChain):
        z_min, z_max = min(process.values), max(process.values)
    else:
        z_max = max(SHOCK_REACH * process.std, _LEAST_Z_MAX)
        z_min = -z_max
    if model.capital_bounds is not None:
        return Domain(*model.capital_bounds, z_min, z_max)
    k_min, k_max = steady * NEIGHBOURHOOD[0], steady * NEIGHBOURHOOD[1]
    if is_neoclassical(model) and _may_leave_neighbourhood(model):
        low, high = pilot(model).ergodic
        margin = (high / low) ** _MARGIN
        k_min, k_max = min(k_min, low / margin), max(k_max, high * margin)
    return Domain(k_min, k_max, z_min, z_max)


def stays_near(model: Model) -> bool:
    return is_neoclassical(model) and not _may_leave_neighbourhood(model)


def _may_leave_neighbourhood(model: GrowthModel) -> bool:
    """Whether capital may leave the neighbourhood, going by its log-linear spread.

    4.3 standard deviations hold all but 1e-5 of it. The margin is wider where that rule is a poor
    guide: with unbounded shocks or strong precautionary saving. A floor that binds hard ratchets
    capital up, which it cannot see at all.
    """
    rule, process = log_linear(model), model.process
    tame = isinstance(process, MarkovChain) and model.curvature <= 2
    if model.constrained and abs(rule.capital_slopes[1]) * process.std > model.delta * (
        1.2 if tame else 0.4
    ):
        return True
    convexity = process.std**2 / (2 * (1 - model.alpha))
    return bool((4.3 if tame else 8) * rule.log_capital_std + convexity > np.log(NEIGHBOURHOOD[1]))


@lru_cache(maxsize=64)
def pilot(model: Model) -> Pilot:
    """Solve on a coarse grid, and widen the grid until the economy stays inside it."""
    if not is_neoclassical(model):
        covered = automatic_domain(model).k_min, automatic_domain(model).k_max
        return Pilot(covered, covered, first_guess(model))
    # CPU time, because the figure is kept and a wait for other threads would stay in it.
    started, process = time.thread_time(), model.process
    chain = process.chain(_PILOT_STATES) if isinstance(process, AR1) else process
    reach = float(np.clip(6 * log_linear(model).log_capital_std, 0.6, 3))
    low, high = model.steady_state.k * np.exp([-reach, reach])
    rule: Any = None
    budget, quick_iterations = Budget(_PATIENCE), 0
    for _ in range(1 if never_shrinks(model) else _MOST_WIDENINGS):
        with recording():  # these iterates are no part of the method that is being watched
            rule = _rough_rule(model, low, high, rule, quick := Budget(_QUICK_PATIENCE), budget)
        quick_iterations += quick.used
        points = min(600, max(3000 // len(chain.states), 100))
        visited = on_grid(rule, chain, Axis(low, high, "log").grid(points))
        bottom, lower, upper, top = visited.quantiles(
            [_TAIL_MASS, 0.005, 0.995, 1 - _TAIL_MASS]
        ).tolist()
        room, stretch = (high / low) ** _EDGE, min((high / low) ** 0.5, 20)
        if budget.exhausted or (bottom > low * room and top < high / room):
            break
        low = low / stretch if bottom <= low * room else low
        high = high * stretch if top >= high / room else high

    def guess(k: Array, z: Array) -> Array:
        return (
            model.control(rule(k, z)) if isinstance(rule, ExpectationRule) else rule.values(k, z)[0]
        )

    cost = quick_iterations + budget.used, time.thread_time() - started
    settled = None if budget.exhausted else rule
    return Pilot((bottom, top), (lower, upper), guess, settled, usual_states(visited, 0.98), *cost)


def gap_to_pilot(model: Model, rule: Rule) -> float:
    """The largest relative gap in consumption where the economy lives; 0 if there is no pilot.

    The Euler equation has other solutions than the optimum, which run capital down or pile it up.
    A method that works on a bounded domain can find one, with tiny errors. The pilot cannot.
    """
    if (
        not (is_neoclassical(model) and _may_leave_neighbourhood(model))
        or (known := pilot(model)).rule is None
    ):
        return 0.0
    process = model.process
    z = (
        np.array([0.0])
        if isinstance(process, AR1)
        else process.states[[process.probabilities.argmax()]]
    )
    k = np.array([known.central[0], np.sqrt(known.central[0] * known.central[1]), known.central[1]])
    return float(np.abs(rule(k, z).c / known.rule(k, z).c - 1).max())


def _rough_rule(
    model: GrowthModel, low: float, high: float, start: Any, quick: Budget, budget: Budget
) -> Rule:
    """By the endogenous grid method or, where that is out of its depth, the sturdier iteration."""
    if tail_shift(model) <= 1 and not isinstance(start, ExpectationRule):
        z_max = max(SHOCK_REACH * model.process.std, _LEAST_Z_MAX)
        grid = EndogenousGrid(
            model, Domain(low, high, -z_max, z_max), _PILOT_POINTS, _PILOT_SHOCKS, 1
        )
        rule, failure = grid.solve(start or first_guess(model), _QUICK_TOLERANCE, quick)
        if failure is None:
            return rule
    start = start if isinstance(start, ExpectationRule) else None
    return ExpectationGrid(model, (low, high), 0.5).solve(start, _SLOW_TOLERANCE, budget)[0]


def with_room(model: Model, domain: Domain) -> Domain:
    """Room around a domain, so that its edges are solved as well as its middle.

    The corners must not send capital far outside, where a method extrapolates or cuts it off.
    """
    if model.capital_bounds is not None:
        return domain
    z = np.array([domain.z_min, domain.z_max]) * (1.15 if isinstance(model.process, AR1) else 1)
    k = np.array([domain.k_min / 1.3, domain.k_max * 1.4])
    if not model.constrained and _overshoots_ends(model, first_guess(model), k, z).any():
        for _ in range(12):
            k = k * np.array([1 / 1.3, 1.3]) ** _overshoots_ends(model, pilot(model).guess, k, z)
    return Domain(*k.tolist(), *z.tolist())


def _overshoots_ends(model: Model, guess: Guess, k: Array, z: Array) -> Mask:
    """Whether next capital overshoots the lower and the upper end of `k` by much."""
    ends = k[:, None]
    growth = np.log(model.from_control(ends, z, guess(ends, z)).k_next / ends)
    return np.array([-growth[0].min(), growth[1].max()]) > _LEAK * np.log(k[1] / k[0])


def chosen_domain(model: Model, options: dict[str, Any]) -> tuple[Domain, tuple[str, ...]]:
    """The automatic domain with the user's bounds, which leave `options`; and any warnings."""
    given = {name: options.pop(name, None) for name in ("k_min", "k_max", "z_max")}
    given = {name: value for name, value in given.items() if value is not None}
    if "z_max" in given:
        if isinstance(model.process, AR1):
            given["z_min"] = -given["z_max"]
        else:
            del given["z_max"]
    domain = dataclasses.replace(automatic_domain(model), **given)
    if not given:
        return domain, ()
    if not domain.k_min < domain.k_max:
        raise InputError(f"k_min ({domain.k_min:g}) must be below k_max ({domain.k_max:g}).")
    if (bounds := model.capital_bounds) is None and domain.k_min <= 0:
        raise InputError("k_min is a level of capital and must be positive.")
    if bounds is not None and (domain.k_min, domain.k_max) != bounds:
        raise InputError(f"This model's domain is fixed: k from {bounds[0]:g} to {bounds[1]:g}.")
    warnings = []
    low, high = _usual_capital(model, domain)
    if low < domain.k_min or high > domain.k_max:
        warnings.append(
            f"The economy leaves the domain: capital lives on about {low:.4g} to {high:.4g}, but "
            f"the domain is {domain.k_min:.4g} to {domain.k_max:.4g}. Widen k_min and k_max."
        )
    if isinstance(model.process, AR1) and domain.z_max < 2.5 * model.process.std:
        warnings.append(
            f"The shock leaves the domain: z_max is {domain.z_max / model.process.std:.2g} "
            "standard deviations. Raise z_max."
        )
    return domain, tuple(warnings)


def _usual_capital(model: Model, domain: Domain) -> tuple[float, float]:
    """Where capital lives. The pilot is spared if a generous estimate already fits the domain."""
    if is_neoclassical(model) and not _may_leave_neighbourhood(model):
        low, high = model.steady_state.k * np.exp(
            np.array([-4, 4]) * log_linear(model).log_capital_std
        )
        if domain.k_min <= low and high <= domain.k_max:
            return low, high
    return pilot(model).central


def capital_axis(model: Model, domain: Domain, log: bool = True) -> Axis:
    """The domain's capital range, in logs if wanted and if capital cannot be zero."""
    return Axis(
        domain.k_min, domain.k_max, "log" if log and model.capital_bounds is None else "linear"
    )
