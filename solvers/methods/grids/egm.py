"""The endogenous grid method.

`endogenous_grid` states the algorithm.
"""

from typing import Any

from growthlab.solvers.methods.declaration import (
    Method,
    Option,
    choice,
    growth_models_only,
    max_iterations,
    tolerance,
)
from growthlab.solvers.methods.grids.endogenous_grid import EndogenousGrid
from growthlab.solvers.methods.shared.domain import DOMAIN_OPTIONS, chosen_domain, stays_near
from growthlab.solvers.methods.shared.first_guess import Guess
from growthlab.solvers.methods.shared.start import START, Start
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome


def solve_egm(model: GrowthModel, **options: Any) -> Outcome:
    domain, warnings = chosen_domain(model, options)
    density = 2 if model.constrained else 1
    grid = EndogenousGrid(model, domain, options["points"], options["shock_points"], density)
    budget = Budget(options["max_iterations"])
    start, details = Start(model, options["start"]), {"capital_nodes": grid.space.capital.nodes}

    def attempt(guess: Guess) -> Outcome:
        rule, failure = grid.solve(
            guess, options["tolerance"], budget, options["solver"] == "newton"
        )
        return Outcome(rule, domain, budget.used, failure, warnings, details)

    return start.charged(start.solve(attempt, budget, needs_pilot=not stays_near(model)))


EGM = Method(
    name="egm",
    label="Endogenous grid",
    idea="Fixes a grid for tomorrow's capital and inverts the Euler equation to find the capital "
    "today that leads there, so the expectation is never inside a root search. The point where "
    "the constraint starts to bind falls out exactly. Newton's method speeds up the iteration.",
    source="Carroll (2006)",
    options=(
        Option(
            "points", "Capital points", "Grid points, evenly spaced in log k.", int, 300, (4, 10**5)
        ),
        Option(
            "shock_points",
            "Shock points",
            "Grid points for an AR(1) shock, with cubic interpolation between them.",
            int,
            15,
            (4, 101),
        ),
        choice(
            "solver",
            "Solver",
            "Find the iteration's fixed point by Newton's method, in a few dear steps, or by "
            "mixing many cheap ones as Anderson does.",
            "newton",
            "anderson",
            advanced=True,
        ),
        tolerance(1e-9, "Stop when an iteration moves consumption by less than this share."),
        START,
        *DOMAIN_OPTIONS,
        max_iterations(5000),
    ),
    run=solve_egm,
    refusal=growth_models_only,
    refinement=("points", (10, 30, 100, 300, 1000, 3000)),
)
