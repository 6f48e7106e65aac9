"""How far a rule's consumption is from an independent solution's, where the economy lives.

Small Euler errors do not settle that. They add up along a path, and they take the rule's own word
for what happens outside its domain.
"""

from functools import lru_cache

import numpy as np

from growthlab.solvers.methods.grids.endogenous_grid import EndogenousGrid
from growthlab.solvers.methods.grids.expectation_grid import ExpectationGrid
from growthlab.solvers.methods.shared.domain import automatic_domain, pilot, with_room
from growthlab.solvers.methods.shared.formulations import FittedRule
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.protocol import Rule
from growthlab.solvers.progress import Budget, recording

_PILOT_AGREES = 5e-3  # the pilot itself can be off by a few tenths of a percent
_WORK = 3_000_000  # nodes times iterations on one grid: a few seconds
_FINENESS = (0.5, 1)  # the coarser grid gives the finer one its start
_REFINED_GRID = (240, 15, 2)  # capital points, shock points, and quadrature nodes per deviation
_TOLERANCE = 1e-5  # well below the gaps that are judged
_MOST_ITERATIONS = 600  # on one grid, however small: waiting against having no opinion


def consumption_gap(model: GrowthModel, rule: Rule) -> float | None:
    """The largest relative gap; None if no independent solution was found.

    The pilot is at hand and clears most rules. A finer solution decides the other cases.
    """
    rough, gap = pilot(model).rule, None
    if rough is not None and (gap := _gap(model, rule, rough)) <= _PILOT_AGREES:
        return gap
    finer = _refined_pilot(model) or _finer_solution(model)
    return gap if finer is None else _gap(model, rule, finer)


def _gap(model: GrowthModel, rule: Rule, other: Rule) -> float:
    states = pilot(model).usual_states
    assert states is not None
    gaps = np.abs(rule(*states).c / other(*states).c - 1)
    return float(np.where(np.isnan(gaps), np.inf, gaps).max())


@lru_cache(maxsize=16)
def _refined_pilot(model: GrowthModel) -> Rule | None:
    """The pilot on a finer grid and another domain, if the two agree. That is the cheaper way."""
    if not isinstance(rough := pilot(model).rule, FittedRule):
        return None
    grid = EndogenousGrid(model, with_room(model, automatic_domain(model)), *_REFINED_GRID)
    with recording(), np.errstate(all="ignore"):
        rule, failure = grid.solve(rough, _TOLERANCE / 100, Budget(_MOST_ITERATIONS))
    return rule if failure is None and _gap(model, rule, rough) <= _PILOT_AGREES else None


@lru_cache(maxsize=16)
def _finer_solution(model: GrowthModel) -> Rule | None:
    """Time iteration on a grid whose tails reach far beyond the domain."""
    domain, rule, failure = automatic_domain(model), None, None
    for fineness in _FINENESS:
        grid = ExpectationGrid(model, (domain.k_min, domain.k_max), fineness)
        with recording(), np.errstate(all="ignore"):  # no part of the method that is being watched
            rule, failure = grid.solve(
                rule, _TOLERANCE, Budget(min(_WORK // grid.k.size, _MOST_ITERATIONS))
            )
    return None if failure else rule
