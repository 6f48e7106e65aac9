"""Marcet's parameterised expectations: simulate the economy, regress, repeat.

The unknown is the vector a in exp(x(k, z) a) = beta E[m' | k, z], where x holds Legendre
polynomials and m is the marginal value of capital (see `pea`). The shocks are drawn once.
For Wright and Williams's expectation, x takes tomorrow's capital in place of today's.

    1. Simulate k_t, taking each period's choices from the expectation exp(x_t a).
    2. Regress beta m_{t+1} on exp(x_t b) by nonlinear least squares, and call the estimate S(a).
    3. Solve a = S(a): by Newton's method on the regression's normal equations, or by the damped
       iteration a <- a + damping (S(a) - a).

It stops when a regression would move consumption by less than the tolerance, as a typical share.
Source: Christiano and Fisher (2000), section 4.2.1, who follow Marcet (1988).
"""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import (
    Method,
    OnEquations,
    Option,
    choice,
    max_iterations,
    tolerance,
)
from growthlab.solvers.methods.expectations.expectation_rule import ExpectationRule
from growthlab.solvers.methods.expectations.pea import EXPECTATION, EXPECTATIONS, with_slope_check
from growthlab.solvers.methods.expectations.pea_sample import Sample, noiseless
from growthlab.solvers.methods.projection import spectral
from growthlab.solvers.methods.shared.correction import Design
from growthlab.solvers.methods.shared.domain import (
    DOMAIN_OPTIONS,
    capital_axis,
    chosen_domain,
    stays_near,
)
from growthlab.solvers.methods.shared.first_guess import Guess
from growthlab.solvers.methods.shared.formulations import FittedRule
from growthlab.solvers.methods.shared.global_solve import global_refusal, solve_globally
from growthlab.solvers.methods.shared.start import START, Start
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.protocol import Domain, Model, Policy
from growthlab.solvers.models.shocks import AR1, MarkovChain
from growthlab.solvers.numerics.bases import Indicators, Tents
from growthlab.solvers.numerics.fixed_point import fixed_point
from growthlab.solvers.numerics.newton import Iterate, newton
from growthlab.solvers.numerics.regression import exponential_regression
from growthlab.solvers.numerics.spaces import LocalSpace, SpectralSpace
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome

_MAX_REGRESSOR_ENTRIES = 2.5e7  # 200 MB for each copy of the regressors
_FEW_VISITS = 1000  # to a state of a chain: with fewer, its own polynomial would fit noise
_REGRESSIONS_BEFORE_NEWTON = (0, 10, 30, 60)  # per attempt: slower each time, but a closer start
NOISELESS_DEGREE = 16  # without shocks there is no sampling noise for a high degree to fit
_NEWTON_STEPS, _HALVINGS = 15, 4  # few, because every trial simulates the whole sample
_TABLE_CAPITAL, _TABLE_SHOCKS = 200, 41  # nodes for the pilot's table, which is only a start
_HELD_SHARE = 1e-3  # of periods at the domain's edge: more may bias the fit, and earns a warning


class _Regression:
    """The regression on a simulated sample, as a function of the coefficients behind the sample.

    Unknowns are scaled so that a step's length is the typical change it makes to consumption.
    """

    def __init__(self, sample: Sample, relative: bool, start: Policy) -> None:
        self.sample, self.relative = sample, relative
        x = sample.regressors(sample.read_at(start)).reshape(sample.k.size, -1)
        spread, directions = np.linalg.eigh(x.T @ x / len(x))
        if not spread[0] > 1e-15 * spread[-1]:
            raise InputError(
                "The simulated regressors are collinear: the path varies too little, misses a "
                "state of the shock, or is held at the domain's edge. Lower the degrees, raise the "
                "periods, widen the domain, or use pea-modified."
            )
        curvature = sample.model.curvature
        self.scaling = directions / np.sqrt(spread) * curvature
        self.start = (
            self.scaling.T
            @ (x.T @ (start.log_marginal_utility + np.log(start.q)).ravel())
            / (len(x) * curvature**2)
        )

    def update(self, unknowns: Array) -> Array:
        x, realised = self.sample.under(self.scaling @ unknowns)
        return exponential_regression(x @ self.scaling, realised, unknowns, self.relative)

    def normal_equations(self, unknowns: Array) -> tuple[Array, Callable[[], Array]]:
        """Zero where the regression returns the coefficients that it was given."""
        coefficients = self.scaling @ unknowns
        x, realised = self.sample.under(coefficients)
        fitted, scaled = x @ coefficients, x @ self.scaling
        errors = np.expm1(realised - fitted)
        weights = np.ones(len(x)) if self.relative else np.exp(2 * (fitted - fitted.max()))
        weighted = scaled.T * weights
        try:
            inverse = np.linalg.inv(weighted @ scaled)
        except np.linalg.LinAlgError:
            inverse = np.full((len(unknowns),) * 2, np.nan)

        def jacobian() -> Array:
            capital, of_realised, x_slope = self.sample.responses()
            of_fitted = x + (x_slope @ coefficients)[:, None] * capital
            through_fit = (errors + 1) - (0 if self.relative else 2 * errors)
            total = weighted @ (
                (errors + 1)[:, None] * of_realised - through_fit[:, None] * of_fitted
            )
            total += self.scaling.T @ ((x_slope.T * (weights * errors)) @ capital)
            return inverse @ total @ self.scaling

        return inverse @ (weighted @ errors), jacobian


def _regression_fixed_point(
    regression: _Regression, tolerance: float, damping: float, budget: Budget
) -> Iterate:
    """Newton's method needs a close start; damped regressions find their way from further off."""
    x = regression.start
    for steps in _REGRESSIONS_BEFORE_NEWTON:
        for _ in range(min(steps, budget.limit - budget.used)):
            if not np.isfinite(change := regression.update(x) - x).all():
                break
            budget.spend(float(np.abs(change).max()), x)
            x = x + damping / 2 * change
        result = newton(regression.normal_equations, x, tolerance, budget, _NEWTON_STEPS, _HALVINGS)
        if result.failure is None or budget.exhausted:
            return result
    return Iterate(
        result.x,
        "The regressions do not settle. Try relative errors, a lower degree, more periods or "
        "another seed.",
    )


def solve_conventional(model: Model, **options: Any) -> Outcome:
    start, budget = Start(model, options["start"]), Budget(options["max_iterations"])
    attempt = partial(_solve_from, start, options, budget)
    return start.charged(start.solve(attempt, budget, needs_pilot=not stays_near(model)))


def _space(model: Model, domain: Domain, options: dict[str, Any]) -> SpectralSpace:
    """A polynomial per state of a chain; or, if the sample seldom visits some, one for them all."""
    process = model.process
    sparse_chain = (
        isinstance(process, MarkovChain)
        and len(process.states) > (options["shock_degree"] or min(options["degree"] or 4, 6)) + 1
        and process.probabilities.min() * options["periods"] < _FEW_VISITS
    )
    noisy_degree = 4 if isinstance(process, AR1) or sparse_chain else 3
    degree = options["degree"] or (NOISELESS_DEGREE if noiseless(model) else noisy_degree)
    design = spectral.Design(
        degree, options["shock_degree"] or min(degree, 6), basis="complete", polynomials="legendre"
    )
    return design.space(model, domain, across_states=sparse_chain)


def _tabulated(model: Model, domain: Domain, guess: Guess) -> Guess:
    """The pilot may search for every choice, which is too slow for a long simulation."""
    process = model.process
    capital = Tents(capital_axis(model, domain).grid(_TABLE_CAPITAL), log=True)
    shock = (
        Indicators(process.states)
        if isinstance(process, MarkovChain)
        else Tents(np.linspace(domain.z_min, domain.z_max, _TABLE_SHOCKS))
    )
    table = guess(capital.nodes[:, None], shock.nodes)[None]
    space = LocalSpace(capital, shock)
    return lambda k, z: space.curves(table, z)(k)[0]


def _solve_from(start: Start, options: dict[str, Any], budget: Budget, guess: Guess) -> Outcome:
    model = start.model
    domain, warnings = chosen_domain(model, dict(options))
    guess = _tabulated(model, domain, guess) if start.is_pilot else guess
    space, periods = _space(model, domain, options), options["periods"]
    if periods * space.active.sum() > _MAX_REGRESSOR_ENTRIES:
        raise InputError(f"{periods:,} periods by {space.active.sum()} regressors are too many.")
    formulation = EXPECTATIONS[options["expectation"]](model)
    patient = options["solver"] == "damping"
    sample = Sample(formulation, space, periods, options["seed"], patient)
    regression = _Regression(sample, options["regression"] == "relative", sample.under_guess(guess))

    def rule(unknowns: Array) -> FittedRule:
        coefficients = np.zeros((1, *space.active.shape))
        coefficients[0, space.active] = regression.scaling @ unknowns
        return FittedRule(formulation, space, coefficients)

    budget.rule_from, tolerance = rule, options["tolerance"]
    if options["solver"] == "damping":
        result = fixed_point(
            regression.update, regression.start, tolerance, budget, 0, options["damping"]
        )
    else:
        result = _regression_fixed_point(regression, tolerance, options["damping"], budget)
    held = np.isin(sample.k, sample.bounds).mean()
    if held > _HELD_SHARE and not noiseless(model):
        warnings += (
            f"The simulation spends {held:.1%} of its time held at the domain's edge. Raise the "
            "periods, or try another seed.",
        )
    details = {"coefficients": rule(result.x).coefficients}
    outcome = Outcome(rule(result.x), domain, budget.used, result.failure, warnings, details)
    return with_slope_check(outcome)


SEED = Option(
    "seed",
    "Seed",
    "Another seed draws other shocks and gives another solution.",
    int,
    0,
    (0, 2**32 - 1),
)
SOLVER = (
    choice(
        "solver",
        "Solver",
        "Find the fixed point of the regression by a root finder, or by damped iteration.",
        "root",
        "damping",
        advanced=True,
    ),
    Option(
        "damping",
        "Damping",
        "The weight on each new regression.",
        float,
        0.7,
        (0.001, 1),
        advanced=True,
    ),
)


def solve_equations(model: EquationModel, max_iterations: int, **design: Any) -> Outcome:
    """As Judd, Maliar and Maliar (2011): with quadrature, and a regression that drops what the
    simulated states cannot identify."""
    return solve_globally(ExpectationRule, model, Design("sample", **design), max_iterations)


PEA_CONVENTIONAL = Method(
    name="pea-conventional",
    label="Conventional PEA",
    idea="Simulates the economy under a guess for the expectation, regresses what then happened "
    "on Legendre polynomials of the state, and repeats until guess and regression agree. The fit "
    "is good where the economy often goes, poor in the tails, and depends on the draw.",
    source="Marcet (1988); Christiano and Fisher (2000), section 4.2.1",
    options=(
        *spectral.degrees(),
        Option(
            "periods", "Periods", "The length of the simulation, M.", int, 100_000, (100, 2_000_000)
        ),
        SEED,
        dataclasses.replace(EXPECTATION, advanced=True),
        *SOLVER,
        choice(
            "regression",
            "Regression errors",
            "Square the errors relative to the fitted value, or in levels as the paper does. "
            "Levels let a few poor periods decide the fit when risk aversion is high.",
            "relative",
            "levels",
            advanced=True,
        ),
        tolerance(1e-6, "Stop when a regression moves consumption by less than this share."),
        START,
        *DOMAIN_OPTIONS,
        max_iterations(1000),
    ),
    on_equations=OnEquations(
        solve_equations, ("degree", "periods", "seed", "max_iterations"), global_refusal
    ),
    run=solve_conventional,
    refinement=("periods", (1000, 3000, 10_000, 30_000, 100_000)),
)
