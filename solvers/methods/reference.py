"""The most trustworthy answer: a suitable method, refined until its Euler errors are small."""

import dataclasses
from collections.abc import Iterator

from growthlab.solvers.diagnostics.euler import largest_error
from growthlab.solvers.methods.declaration import Method, Option, max_iterations
from growthlab.solvers.methods.domain import automatic_domain, pilot, with_room
from growthlab.solvers.methods.endogenous_grid import EndogenousGrid
from growthlab.solvers.methods.projection import spectral
from growthlab.solvers.methods.projection.formulations import FittedRule, Formulation
from growthlab.solvers.methods.start import Guess, first_guess
from growthlab.solvers.models.growth import GrowthModel
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Domain, Outcome

_DEGREES = ((10, 6), (14, 9), (20, 12), (28, 16), (38, 22))
_CHAIN_POINTS = (250, 3000, 12_000, 48_000)
_AR1_GRIDS = ((100, 13, 2), (300, 25, 4), (600, 49, 8), (1200, 81, 12))


def stated_accuracy(model: Model) -> float:
    """The default bound on Euler errors. Kinks, and integrals over them, limit what is in reach."""
    if not model.constrained:
        return 1e-9
    return 1e-5 if isinstance(model.process, AR1) else 1e-6


def solve_reference(model: Model, accuracy: float | None, max_iterations: int) -> Outcome:
    accuracy = accuracy or stated_accuracy(model)
    core, budget = automatic_domain(model), Budget(max_iterations)
    best, least = None, float("inf")
    for outcome in _refinements(model, with_room(model, core), accuracy, budget):
        error = largest_error(model, outcome.rule, core, 150) if outcome.failure is None else least
        if best is None or error < least:
            best, least = outcome, error
        if least <= accuracy or budget.exhausted:
            break
    assert best is not None
    warnings = best.warnings
    if best.failure is None and least > accuracy:
        warnings += (
            f"The reference missed its stated accuracy of {accuracy:.0e}: its largest Euler error "
            f"is {least:.1e}. Trust it only that far.",
        )
    details = {**best.details, "accuracy": accuracy, "max_euler_error": least}
    return dataclasses.replace(best, iterations=budget.used, warnings=warnings, details=details)


def _refinements(
    model: Model, domain: Domain, accuracy: float, budget: Budget
) -> Iterator[Outcome]:
    if not model.constrained:
        yield from _polynomials(model, domain, budget)
    if isinstance(model, GrowthModel):
        yield from _grids(model, domain, accuracy, budget)


def _polynomials(model: Model, domain: Domain, budget: Budget) -> Iterator[Outcome]:
    formulation, start = Formulation(model), None
    for degree, shock_degree in _DEGREES:
        design = spectral.Design(degree, shock_degree, quadrature=shock_degree + 3)
        if start is None:
            outcome = spectral.climb(formulation, design.ladder(), domain, budget)
        else:
            outcome = spectral.fit(formulation, design, domain, budget, start)
        if outcome.failure is None and isinstance(outcome.rule, FittedRule):
            start = outcome.rule
        yield dataclasses.replace(outcome, details={"method": "chebyshev", "degree": degree})


def _grids(
    model: GrowthModel, domain: Domain, accuracy: float, budget: Budget
) -> Iterator[Outcome]:
    start: Guess | FittedRule = first_guess(model) if model.constrained else pilot(model).guess
    if isinstance(model.process, AR1):
        grids = list(_AR1_GRIDS)
    else:
        states = len(model.process.states)
        grids = [(points, 0, 0) for points in _CHAIN_POINTS if points * states <= 700_000]
    for level, (points, shock_points, density) in enumerate(grids):
        grid = EndogenousGrid(model, domain, points, shock_points, density)
        start, failure = grid.solve(start, max(accuracy / 300, 1e-11), budget)
        # Euler errors of one sign add up along a path, so the coarsest grid is only a start.
        if level or budget.exhausted:
            details = {"method": "egm", "points": points}
            yield Outcome(start, domain, budget.used, failure, details=details)


REFERENCE = Method(
    name="reference",
    label="Reference",
    idea="Uses Chebyshev collocation on a smooth model and the endogenous grid method on a "
    "constrained one, and refines it until the Euler errors between the nodes meet a stated "
    "accuracy. It warns if they do not.",
    source="GrowthLab",
    options=(
        Option(
            "accuracy",
            "Accuracy",
            "The largest Euler error allowed. Automatically 1e-9; with the constraint, 1e-6 under "
            "a chain and 1e-5 under an AR(1).",
            float,
            None,
            (1e-13, 0.01),
            advanced=True,
        ),
        max_iterations(20_000),
    ),
    run=solve_reference,
    refinement=("accuracy", (1e-3, 1e-5, 1e-7)),
)
