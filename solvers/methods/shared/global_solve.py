"""The loop around every global method on a model file.

1. Simulate the pruned second-order rule, and fit a region to it.
2. Solve on the region, and simulate that solution. If it leaves the region, fit the region anew.
3. If a solve fails, reach it from a lower degree, then on a tighter region, then from smaller
shocks.
4. Measure the errors on the solution's own simulation, with a finer quadrature.
"""

import dataclasses
import time
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import Option
from growthlab.solvers.methods.local.perturbation import expand_equations
from growthlab.solvers.methods.shared.correction import USUAL_REACH, Correction, Design, Fit
from growthlab.solvers.methods.shared.region import (
    Cloud,
    Region,
    pilot_cloud,
    without_leads,
)
from growthlab.solvers.methods.shared.shock_size import hardest_equation, huge_shocks, roughness
from growthlab.solvers.models.equations.blocks import blocks_of
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import StepRule, drawn_shocks, residual_errors
from growthlab.solvers.models.equations.sampling import burn_in, checking_quadrature
from growthlab.solvers.numerics.continuation import continuation
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome

REACH = Option(
    "reach",
    "Reach",
    "For a model file: the domain's width, as a multiple of that of a long simulation.",
    float,
    USUAL_REACH,
    (0.3, 10),
    advanced=True,
    files_only=True,
)
INACCURATE, _USELESS = 0.01, 0.05  # a largest error that warns, and a mean error that fails
_ITERATIONS = 5000
_ADRIFT = 0.03  # a share of a simulation outside its region
_ROUNDS = 10  # of fitting the region
_STRAYS, _LOST = 0.004, 0.02  # shares of a simulation that may be outside, and without a solution
_PATHS, _SHORT_RUN, _LONG_RUN = 200, 12, (40, 100)  # paths, and periods
_ROUGH = 1e-4  # a mean error of the pilot above which its ergodic set is not trusted
_PATIENCE = 25  # CPU seconds, after which a failed solve is not tried in yet another way
_CHECK_WORK = 4e7  # terms times tomorrows


class GlobalRule(StepRule):
    correction: Correction
    name: ClassVar[str]
    slow_to_call = True

    @staticmethod
    @abstractmethod
    def arguments(model: EquationModel) -> list[int]:
        """The system's unknowns that the correction takes."""

    @classmethod
    @abstractmethod
    def fitted(
        cls, model: EquationModel, fit: Fit, design: Design, start: Self | None, budget: Budget
    ) -> tuple[Self, str | None]:
        """The solution on these nodes, and why it is none, if so."""

    def outside(self, past: Array, shocks: Array, now: Array, *slack: float) -> Any:
        rows = without_leads(self.model, self.arguments(self.model))
        return self.correction.region.is_far(np.vstack([past, now, shocks])[rows], *slack)


@dataclass(frozen=True)
class Attempt:
    """`cloud` is what the region was fitted to, and `own` the rule's own simulation."""

    rule: GlobalRule
    design: Design
    cloud: Cloud
    own: Cloud
    failure: str | None = None


def global_refusal(model: EquationModel) -> str | None:
    if model.linear.has_unit_root and not model.system.is_linear:
        return (
            "It has a unit root, so the economy wanders without bound and no domain can hold it. "
            "Write the model in stationary variables, such as ratios and growth rates, or use "
            "perturbation, piecewise-linear or extended-path."
        )
    return None


def exact_rule(model: EquationModel) -> Outcome:
    details = {"method": "the model is linear, so its linear rule is exact"}
    return dataclasses.replace(expand_equations(model, 1, "levels", False), details=details)


def solve_globally(
    kind: type[GlobalRule], model: EquationModel, design: Design, max_iterations: int | None
) -> Outcome:
    if model.system.is_linear:
        return exact_rule(model)
    search = Search(kind, model, Budget(max_iterations or _ITERATIONS))
    return search.outcome(search.solve(design))


class Search:
    def __init__(self, kind: type[GlobalRule], model: EquationModel, budget: Budget) -> None:
        self.kind, self.model, self.budget = kind, model, budget
        self.pilot = pilot_cloud(model)
        self.roughness = roughness(model)
        self.huge = huge_shocks(model)
        self.started = time.thread_time()

    @property
    def weary(self) -> bool:
        return self.budget.exhausted or time.thread_time() - self.started > _PATIENCE

    def solve(self, design: Design, persist: bool = True) -> Attempt:
        first = self.settled(self.model, design, self.pilot, None)
        if first.failure is None or self.budget.exhausted or self.huge or not persist:
            return first
        low = dataclasses.replace(design, degree=3 if design.basis != "grid" else None)
        for reach in (design.reach, 0.8 * design.reach, 0.6 * design.reach):
            if self.weary:
                break
            tighter = dataclasses.replace(low, reach=reach)
            if (found := self.settled(self.model, tighter, self.pilot, None)).failure is None:
                return self.raised(found, dataclasses.replace(design, reach=reach))
        return self._from_smaller_shocks(low, design, first)

    def raised(self, found: Attempt, design: Design) -> Attempt:
        """To the design's degree, by steps."""
        goal = design.resolved(self.model, found.rule.correction.region.states).degree or 0
        while found.failure is None and (degree := found.design.degree or 0) != goal:
            step = dataclasses.replace(design, degree=min(degree + 1 + degree // 2, goal))
            found = self.refined(found, step)
        return found

    def refined(self, found: Attempt, design: Design) -> Attempt:
        rule, design, failure = self._fitted(self.model, design, found.cloud, found.rule)
        return Attempt(rule, design, found.cloud, found.own, failure)

    def settled(
        self, model: EquationModel, design: Design, cloud: Cloud, rule: GlobalRule | None
    ) -> Attempt:
        """A solution whose own simulation stays in its region."""
        own, trial, rounds = cloud, design, 0
        while True:
            rule, resolved, failure = self._fitted(model, trial, cloud, rule)
            if failure is not None:
                return Attempt(rule, resolved, cloud, own, failure)
            own, lost = self._simulated(rule, own, design)
            if lost > _LOST:
                failure = f"{lost:.0%} of its simulated paths reach states without a solution."
                return Attempt(rule, resolved, cloud, cloud, failure)
            past, now, shocks = own.split(model)
            strays = rule.outside(past, shocks, now, max(1.05, 1.2 / design.reach)).mean()
            rounds += 1
            done = strays <= _STRAYS and (rounds > 1 or design.basis != "sample")
            if trial is design and (done or rounds >= _ROUNDS):
                return Attempt(rule, resolved, cloud, own)
            # While the region is far off, only a low degree extrapolates safely.
            degree = (
                1 if strays > _ADRIFT else 3 if trial.degree == 1 and trial is not design else None
            )
            rough = degree is not None and rounds < _ROUNDS - 1 and design.degree != degree
            cloud = own.loosened(3 if strays > _ADRIFT else 1) if model.constrained else own
            trial = Design(degree=degree, reach=design.reach) if rough else design

    def errors(self, found: Attempt) -> Array:
        """The largest of the equations' errors at each of some states of the simulation."""
        quadrature, space = checking_quadrature(found.rule), found.rule.correction.space
        work = len(quadrature[1]) * (min(space.size, 1000) + 20 * len(self.model.system.names))
        count = int(np.clip(_CHECK_WORK / work / (4 if self.model.constrained else 1), 30, 300))
        picks = np.random.default_rng(1).permutation(found.own.rows.shape[1])[:count]
        past, _, shocks = found.own.part(picks).split(self.model)
        return np.nan_to_num(residual_errors(found.rule, past, shocks, quadrature), nan=1).max(
            axis=0
        )

    def outcome(self, found: Attempt, errors: Array | None = None) -> Outcome:
        rule, failure, warnings = found.rule, found.failure, []
        details: dict[str, Any] = {
            "states": rule.correction.region.states,
            "terms": rule.correction.space.size,
        }
        details["points" if found.design.basis == "grid" else "degree"] = found.design.degree
        if failure is None:
            errors = self.errors(found) if errors is None else errors
            details |= {"max_error": float(errors.max()), "mean_error": float(errors.mean())}
            if errors.mean() > _USELESS:
                failure = (
                    f"Its best attempt misses the equations by {errors.mean():.0%} on average."
                )
            elif errors.max() > INACCURATE:
                warnings.append(
                    f"Equation errors reach {min(errors.max(), 1):.1%} of the terms where the "
                    "economy lives. Refine the method, or use another."
                )
            past, now, shocks = found.own.split(self.model)
            if (strays := rule.outside(past, shocks, now).mean()) > 5 * _STRAYS:
                warnings.append(
                    f"The economy spends {strays:.0%} of its time outside the domain that could be "
                    "solved."
                )
        warnings += self.huge
        return Outcome(rule, None, self.budget.used, failure, tuple(warnings), details)

    def _fitted(
        self, model: EquationModel, design: Design, cloud: Cloud, start: GlobalRule | None
    ) -> tuple[GlobalRule, Design, str | None]:
        rows = without_leads(model, self.kind.arguments(model))
        if not np.isfinite(cloud.rows).all():
            raise InputError("The shocks are too large for floating point. Make them smaller.")
        region = Region.around(model, cloud, rows, design.reach)
        design = design.resolved(model, region.states)
        fit = Fit(design, region, cloud.rows[rows], model.constrained)
        rule, failure = self.kind.fitted(model, fit, design, start, self.budget)
        return rule, design, failure

    def _simulated(self, rule: GlobalRule, cloud: Cloud, design: Design) -> tuple[Cloud, float]:
        """From where `cloud` is, and the share of paths that were lost."""
        model, rng = rule.model, np.random.default_rng([design.seed, 2])
        if not model.factor.size:
            past, _, shocks = cloud.split(model)
            own = Cloud(np.vstack([past, rule(past, shocks), shocks]))
        else:
            mild = not model.constrained and self.roughness**1.5 < _ROUGH
            periods = _SHORT_RUN if mild else int(np.clip(burn_in(model), *_LONG_RUN))
            paths = max(design.periods // periods, 1) if design.periods else _PATHS
            start = cloud.split(model)[0][:, rng.integers(cloud.rows.shape[1], size=paths)]
            kept = slice(periods // 4, None, max(periods * paths // 12_000, 1))
            own = Cloud.along(rule, start, drawn_shocks(model, periods, paths, rng), kept)
        now = own.split(model)[1]
        absent = blocks_of(model.system).only_reported(now)
        now[absent] = np.broadcast_to(model.steady[:, None], now.shape)[absent]
        sane = np.isfinite(own.rows).all(axis=0)
        return own.part(sane), 1 - float(sane.mean())

    def _from_smaller_shocks(self, low: Design, design: Design, first: Attempt) -> Attempt:
        model, reached = self.model, [0.0]

        def partway(share: float, near: Attempt | None) -> Attempt | None:
            if self.weary or share - reached[-1] < 0.02:
                return None
            scaled = model.replace(shock_sd={x: share * sd for x, sd in model.shock_sd.items()})
            cloud, rule = (near.own, near.rule) if near else (pilot_cloud(scaled), None)
            found = self.settled(model if share == 1 else scaled, low, cloud, rule)
            reached.extend([] if found.failure else [share])
            return None if found.failure else found

        if model.factor.size and (found := continuation(partway, None, 0.4)) is not None:
            return self.raised(found, design)
        cause = f"{first.failure} {hardest_equation(model)}"
        if reached[-1]:
            cause += (
                f" It does solve the model with shocks of up to {reached[-1]:.0%} of their size."
            )
        if model.constrained:
            cause += (
                " With a floor such as the zero bound, there is no solution at all once shocks are "
                "too large or too persistent."
            )
        advice = "Make the shocks smaller, or use perturbation or piecewise-linear."
        return dataclasses.replace(first, failure=f"{cause} {advice}")
