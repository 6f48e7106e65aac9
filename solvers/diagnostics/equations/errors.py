"""How far a rule misses each equation, free of units."""

from typing import TYPE_CHECKING

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution
from growthlab.solvers.errors import whole_number
from growthlab.solvers.models.equations.rules import residual_errors
from growthlab.solvers.models.equations.sampling import (
    affordable_points,
    checking_quadrature,
    visited_states,
)
from growthlab.solvers.solution import Solution, step_rule

if TYPE_CHECKING:
    import pandas as pd


def equation_errors(solution: Solution, points: int | None = None, seed: int = 0) -> "pd.DataFrame":
    """A row per equation of a model file, with the `mean` and `max` of its error, and its `line`.

    An error is the expected residual over the size of the equation's terms, so it does not depend
    on how the equation is scaled or arranged. The states are a fresh simulation of the solution,
    of 1,000 `points` unless that would be slow, and the quadrature is finer than any method's.
    Where the rule makes an equation undefined, the error counts as 1, with a `UserWarning`.
    """
    import pandas as pd

    rule = step_rule(solution)
    count = whole_number(
        "points", affordable_points(rule, 1000) if points is None else points, 1, 1_000_000
    )
    states = visited_states(rule, count, whole_number("seed", seed, 0, 2**63 - 1))
    errors, system = errors_at(solution, *states), rule.model.system
    lines = [equation.place.line for equation in system.equations]
    columns = {"mean": errors.mean(axis=1), "max": errors.max(axis=1), "line": lines}
    return pd.DataFrame(columns, pd.Index(system.labels, name="equation"))


def errors_at(solution: Solution, past: Array, shocks: Array) -> Array:
    rule = step_rule(solution)
    with np.errstate(all="ignore"):
        errors = residual_errors(rule, past, shocks, checking_quadrature(rule))
    if undefined := int((~np.isfinite(errors)).any(axis=0).sum()):
        caution(
            f"At {undefined:,} of {errors.shape[1]:,} states the rule explodes or leaves a term "
            "undefined, today or after some shock tomorrow. Those errors count as 1."
        )
    return np.where(np.isfinite(errors), errors, 1)
