"""The most trustworthy answer: a suitable method, refined until its Euler errors are small.

    1. Solve by Chebyshev collocation of rising degree (`projection.spectral`) or, with a floor on
       investment, on ever finer endogenous grids (`grids.endogenous_grid`).
    2. After each solve, measure the largest Euler error on a checking grid. Stop refining once it
       meets the aim, or when two refinements have failed to cut it by a third.
    3. If the stated accuracy is missed in a growth model, do the same with time iteration on
       splines (`grids.expectation_grid`). Under very large risk, start here.

The result is the attempt with the least error. It carries a warning if that misses the stated
accuracy, and counts as a failure if the error is too large to be of use.
"""

import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np

from growthlab.solvers.methods import equation_reference
from growthlab.solvers.methods.declaration import Method, OnEquations, Option, max_iterations
from growthlab.solvers.methods.grids.endogenous_grid import EndogenousGrid
from growthlab.solvers.methods.grids.expectation_grid import ExpectationGrid
from growthlab.solvers.methods.projection import spectral
from growthlab.solvers.methods.shared.domain import (
    DOMAIN_OPTIONS,
    chosen_domain,
    gap_to_pilot,
    with_room,
)
from growthlab.solvers.methods.shared.first_guess import Guess, first_guess
from growthlab.solvers.methods.shared.formulations import FittedRule, Formulation
from growthlab.solvers.methods.shared.global_solve import REACH, global_refusal
from growthlab.solvers.methods.shared.start import Start
from growthlab.solvers.models.euler import checking_grid, largest_error
from growthlab.solvers.models.growth.neoclassical import GrowthModel, is_neoclassical
from growthlab.solvers.models.protocol import Domain, Model, tail_shift
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome

_DEGREES = ((10, 6), (14, 9), (20, 12), (28, 16), (38, 22))
_CHAIN_POINTS = (250, 3000, 12_000)
_AR1_GRIDS = ((100, 13, 2), (300, 25, 4), (600, 49, 8))
_FINENESS = (0.5, 1, 2, 4, 7, 11, 16)
_MOST_NODES = 600_000
_WORK = 12_000_000  # nodes times iterations on one grid: some ten seconds
_USELESS = 0.05


def stated_accuracy(model: Model) -> float:
    """The bound on Euler errors that is promised. Integrals over a kink limit what is in reach."""
    return 1e-4 if model.constrained and isinstance(model.process, AR1) else 1e-6


def _aim(model: Model) -> float:
    """What the fast methods go on to, where they can."""
    if not model.constrained:
        return 1e-9
    return 1e-5 if isinstance(model.process, AR1) else 1e-6


def solve_reference(
    model: Model, accuracy: float | None, max_iterations: int, **bounds: Any
) -> Outcome:
    aim, accuracy = accuracy or _aim(model), accuracy or stated_accuracy(model)
    (core, warnings), budget = chosen_domain(model, bounds), Budget(max_iterations)
    best, least, start = None, float("inf"), Start(model)
    for refinements, enough in _stages(model, core, aim, accuracy, budget, start):
        if least <= accuracy or budget.exhausted:
            break
        before, stalls = float("inf"), 0
        for outcome in refinements:
            error = np.inf if outcome.failure else largest_error(model, outcome.rule, core, 150)
            if best is None or error < least or (best.failure and not outcome.failure):
                best, least = outcome, error
            before, stalls = min(error, before), stalls + (not error < before / 1.5)
            if least <= enough or stalls == 2 or budget.exhausted:
                break
    assert best is not None
    if best.failure is None and least > _USELESS:
        failure = (
            f"Its best attempt has Euler errors of {least:.1g}. Risk this large may have no "
            "solution in floating point: lower gamma, sigma or rho."
        )
        best = dataclasses.replace(best, failure=failure)
    elif best.failure is None and least > accuracy:
        warnings += (
            f"The reference missed its stated accuracy of {accuracy:.0e}: its largest Euler error "
            f"is {least:.1e}. Trust it only that far.",
        )
    details = {**best.details, "accuracy": accuracy, "max_euler_error": least}
    return start.charged(
        dataclasses.replace(best, iterations=budget.used, warnings=warnings, details=details)
    )


def _stages(
    model: Model, core: Domain, aim: float, accuracy: float, budget: Budget, start: Start
) -> Iterator[tuple[Iterator[Outcome], float]]:
    """Ever sturdier methods: each one's refinements, and the error at which it may stop."""
    if not is_neoclassical(model):
        yield _polynomials(model, core, budget, start), aim
        return
    if tail_shift(model) <= 1:
        domain = with_room(model, core)
        yield (
            _grids(model, domain, aim, budget)
            if model.constrained
            else _polynomials(model, domain, budget, start),
            aim,
        )
    yield _splines(model, core, accuracy, budget), accuracy


def _polynomials(model: Model, domain: Domain, budget: Budget, start: Start) -> Iterator[Outcome]:
    formulation, coarser = Formulation(model), None
    for degree, shock_degree in _DEGREES:
        design = spectral.Design(degree, shock_degree, quadrature=shock_degree + 3)
        if coarser is None:
            outcome = spectral.climb(formulation, design.ladder(), domain, budget, start)
        else:
            outcome = spectral.fit(formulation, design, domain, budget, coarser)
        if outcome.failure is None and gap_to_pilot(model, outcome.rule) > 0.01:
            outcome = dataclasses.replace(outcome, failure="It found a path that is not optimal.")
        if outcome.failure is None and isinstance(outcome.rule, FittedRule):
            coarser = outcome.rule
        yield dataclasses.replace(outcome, details={"method": "chebyshev", "degree": degree})


def _grids(
    model: GrowthModel, domain: Domain, accuracy: float, budget: Budget
) -> Iterator[Outcome]:
    start: Guess | FittedRule = first_guess(model)
    if isinstance(model.process, AR1):
        grids = list(_AR1_GRIDS)
    else:
        states = len(model.process.states)
        grids = [(points, 0, 0) for points in _CHAIN_POINTS if points * states <= 700_000]
    for level, (points, shock_points, density) in enumerate(grids):
        grid = EndogenousGrid(model, domain, points, shock_points, density)
        start, failure = grid.solve(start, max(accuracy / 300, 1e-11), budget)
        # Euler errors of one sign add up along a path, so the coarsest grid is only a start.
        if level or failure:
            details = {"method": "egm", "points": points}
            yield Outcome(start, domain, budget.used, failure, details=details)
        if failure:
            return


def _splines(
    model: GrowthModel, core: Domain, accuracy: float, budget: Budget
) -> Iterator[Outcome]:
    rule, capital, unsettled = None, (core.k_min, core.k_max), 0
    for fineness in _FINENESS:
        grid = ExpectationGrid(model, capital, fineness)
        if grid.k.size > _MOST_NODES:
            return
        stage = Budget(min(budget.limit - budget.used, _WORK // grid.k.size, 1000))
        rule, failure = grid.solve(rule, max(accuracy / 30, 1e-10), stage)
        budget.used += stage.used
        if stage.exhausted and not budget.exhausted:
            failure, unsettled = None, unsettled + 1  # the Euler errors will say how far it got
        details = {"method": "time iteration", "points": len(grid.log_k)}
        yield Outcome(rule, core, budget.used, failure, details=details)
        if failure or unsettled == 2:
            return
        reached = rule(*checking_grid(model, core, 50, 12)).k_next
        capital = min(core.k_min, reached.min()) / 1.2, max(core.k_max, reached.max()) * 1.2


REFERENCE = Method(
    name="reference",
    label="Reference",
    idea="Uses Chebyshev collocation on a smooth model and the endogenous grid method on a "
    "constrained one, and refines it until the Euler errors between the nodes meet a stated "
    "accuracy. In a wild calibration it turns to a sturdier time iteration. It warns if it misses.",
    source="GrowthLab",
    options=(
        Option(
            "accuracy",
            "Accuracy",
            "The largest Euler error allowed. Automatically 1e-6, or 1e-4 with both the constraint "
            "and an AR(1); then it goes further where that is cheap, to 1e-9 on a smooth model.",
            float,
            None,
            (1e-13, 0.01),
            advanced=True,
        ),
        *DOMAIN_OPTIONS,
        max_iterations(20_000),
        REACH,
    ),
    on_equations=OnEquations(
        equation_reference.solve_reference, ("accuracy", "reach", "max_iterations"), global_refusal
    ),
    run=solve_reference,
    refinement=("accuracy", (1e-3, 1e-5, 1e-7)),
)
