"""The reference for a model file: a global method, at ever higher degrees.

It is `chebyshev` on a smooth model, and `pea-collocation` on one with constraints or where that
fails. The degree rises until the largest error meets the aim, stops falling, or costs too much.
"""

import dataclasses
import time
from collections.abc import Iterator

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.expectations.expectation_rule import ExpectationRule
from growthlab.solvers.methods.projection.policy_rule import PolicyRule
from growthlab.solvers.methods.shared.correction import Design
from growthlab.solvers.methods.shared.global_solve import Attempt, GlobalRule, Search, exact_rule
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.numerics.monomials import count
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome

STATED = {False: 1e-5, True: 1e-4}  # the mean error that is promised, by whether there are kinks
_AIMS = {2: 1e-9, 4: 1e-7, 8: 1e-6, 12: 1e-5}  # largest errors, for up to so many states
_KINKED_AIM, _LARGE_AIM = 2e-5, 1e-4
_WORK = {
    "cheap": 4e6,
    "needed": 4e8,
}  # nodes times tomorrows times terms, beyond and short of STATED
_ROOM = 10  # a result that only just meets STATED is worth a try of the other method
_HIGHEST_DEGREE, _GRID_STATES = 14, 3


def solve_reference(
    model: EquationModel, accuracy: float | None, reach: float, max_iterations: int
) -> Outcome:
    if model.system.is_linear:
        return exact_rule(model)
    budget, stated = Budget(max_iterations), STATED[model.constrained]
    best: tuple[float, Outcome] | None = None
    started = time.thread_time()
    kinds: list[type[GlobalRule]] = [PolicyRule, ExpectationRule]
    for kind in kinds[model.constrained :]:
        search = Search(kind, model, budget)
        search.started = started
        for found, errors in _attempts(search, Design(reach=reach), accuracy, stated):
            outcome = search.outcome(found, errors)
            score = float("inf") if outcome.failure else outcome.details["mean_error"]
            if best is None or score <= best[0]:  # a later failure says more
                best = (
                    score,
                    dataclasses.replace(outcome, details={"method": kind.name, **outcome.details}),
                )
        assert best is not None
        if best[0] <= stated / _ROOM or budget.exhausted:
            break
    assert best is not None
    outcome, measure = best[1], "max" if accuracy else "mean"
    warnings, bound = outcome.warnings, accuracy or stated
    if outcome.failure is None and (error := outcome.details[f"{measure}_error"]) > bound:
        warnings += (
            f"The reference missed its stated accuracy of {bound:.0e}: its {measure} equation "
            f"error is {error:.1e}, and a higher degree did not help or cost too much. Trust it "
            "only that far.",
        )
    details = {**outcome.details, "accuracy": bound}
    return dataclasses.replace(outcome, iterations=budget.used, warnings=warnings, details=details)


def _attempts(
    search: Search, design: Design, accuracy: float | None, stated: float
) -> Iterator[tuple[Attempt, Array | None]]:
    """Polynomials; and a grid, if few states and a sharp bend make that the better basis."""
    solved, least = None, float("inf")
    for found, errors in _refinements(search, design, accuracy, stated):
        yield found, errors
        if errors is not None and errors.mean() < least:
            solved, least = found, errors.mean()
    if (
        search.model.constrained
        and least > stated
        and found.rule.correction.region.states <= _GRID_STATES
    ):
        grid = Design("grid", reach=design.reach)
        if solved is None or (found := search.refined(solved, grid)).failure:
            found = search.solve(grid)
        yield found, None if found.failure else search.errors(found)


def _refinements(
    search: Search, design: Design, accuracy: float | None, stated: float
) -> Iterator[tuple[Attempt, Array | None]]:
    persist = search.kind is ExpectationRule  # the sturdier of the two
    model, found, least, idle = search.model, search.solve(design, persist), float("inf"), 0
    states = found.rule.correction.region.states
    usual = (
        _KINKED_AIM
        if model.constrained
        else next((x for n, x in _AIMS.items() if states <= n), _LARGE_AIM)
    )
    while found.failure is None:
        errors = search.errors(found)
        yield found, errors
        least, idle = min(least, errors.mean()), 0 if errors.mean() < least / 1.3 else idle + 1
        degree = found.design.degree or 0
        design = dataclasses.replace(found.design, degree=degree + 1 + degree // 3)
        try:
            design.resolved(model, states)
        except InputError:
            return
        work = (
            design.node_count(states)
            * len(design.rule(model)[1])
            * count(states, design.degree or 0)
        )
        limit = _WORK["needed" if accuracy or least > stated / 3 else "cheap"]
        if model.constrained and states <= 2 and least > stated:
            return
        if (
            errors.max() <= (accuracy or usual)
            or idle == 2
            or search.weary
            or work > limit
            or degree >= _HIGHEST_DEGREE
        ):
            return
        found = search.refined(found, design)
    yield found, None
