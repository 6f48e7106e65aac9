"""Several methods on one model, scored with the same measures."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.diagnostics.distribution import long_run
from growthlab.solvers.diagnostics.equations.scores import SCORES as FILE_SCORES
from growthlab.solvers.diagnostics.equations.scores import equation_scores
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.choice import MethodChoice, Spelling
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.methods.solve import check_model, solve
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.euler import checking_grid
from growthlab.solvers.models.protocol import Domain, Model
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.solution import Solution, policy_of

if TYPE_CHECKING:
    import pandas as pd

SCORES = ("max_euler_error", "mean_euler_error", "max_consumption_error")
_FILE_METHODS = (
    "piecewise-linear",
    "extended-path",
    "chebyshev",
    "pea-collocation",
    "reference",
)
_CLEARLY = 2  # a factor between two scores that is more than a matter of the checking grid


def compare(
    model: Model | EquationModel, methods: Iterable[Spelling] | None = None
) -> "pd.DataFrame":
    """Accuracy and time, a row per method.

    Each of `methods` is a name, a pair (name, options) or text such as "egm:points=50"; the
    default is all methods, or for a model file the usual ones. Errors are fractions of consumption
    over the central 95% of capital, and `max_consumption_error` is the distance from the reference.
    A method that fails or does not apply gets a row with its reason. `notes` also says where the
    scores mislead. Time and iterations include those of the `start`.

    For a model file the states are a simulation of the reference. Errors are those of
    `equation_errors` in each state's worst equation. Distances from the reference are shares of a
    variable's steady state, or of its standard deviation if that is larger; `furthest` names the
    variable whose mean distance is largest. Some methods do their work only when they are used, so
    `seconds_per_1000_states` times that. `seconds` leaves out the first-order solution, which all
    methods share.
    """
    import pandas as pd  # slow to import, and solving does not need it

    chosen = [methods] if isinstance(methods, str) else METHODS if methods is None else methods
    choices = [MethodChoice.of(item) for item in chosen]
    check_model(model)
    is_file = isinstance(model, EquationModel)
    if isinstance(model, EquationModel):
        model.linear  # noqa: B018 (without a saddle path no method has anything to solve)
        if methods is None:
            usual = [MethodChoice("perturbation", (("order", n),)) for n in (1, 2, 3)]
            usual += map(MethodChoice, _FILE_METHODS)
            choices = [x for x in usual if not x.method.reason_against(model)]
    reference: Any = yardstick(model)
    rows, scores = [], {}
    for choice in choices:
        row: dict[str, Any] = {"method": str(choice)}
        try:
            same = choice == MethodChoice("reference") and reference
            solution = same or solve(model, choice.name, **choice.options)
        except (InputError, SolveError) as error:
            status = "failed" if isinstance(error, SolveError) else "does not apply"
            row |= {"status": status, "notes": str(error)}
        else:
            with collecting() as doubts:
                caution(*solution.warnings)
                scores[str(choice)] = (equation_scores if is_file else accuracy)(
                    solution, reference
                )
            row |= {"status": "warning" if doubts else "ok", "notes": " ".join(doubts)}
            row |= {"seconds": solution.seconds, "iterations": solution.iterations}
            row |= {"start": solution.details.get("start", ""), **scores[str(choice)]}
        rows.append(row)
    misleading = {} if is_file else ranking_notes(scores, reference)
    for row in rows:
        row["notes"] = f"{row['notes']} {misleading.get(row['method'], '')}".strip()
    columns = ["method", "status", "seconds", "iterations", *SCORES, "notes", "start"]
    columns = [*columns[:4], *FILE_SCORES, "notes"] if is_file else columns
    return pd.DataFrame(rows, columns=columns).fillna({"start": ""}).set_index("method")


def yardstick(model: Model | EquationModel) -> Solution | None:
    """The reference. A model file that has none can still have its local rules scored."""
    try:
        reference = solve(model)
    except (InputError, SolveError) as error:
        if not isinstance(model, EquationModel):
            raise
        caution(f"There are no distances, and each rule is scored on its own states: {error}")
        return None
    caution(*(f"Distances are from a reference that is in doubt. {x}" for x in reference.warnings))
    return reference


def central_domain(reference: Solution) -> Domain:
    """The central 95% of capital and of an AR(1); without shocks, the steady state ± 30%."""
    domain = reference.domain
    low, high = long_run(reference).quantiles([0.025, 0.975])
    if high - low < 1e-4 * high:
        low, high = 0.7 * low, 1.3 * high
    if isinstance(process := reference.model.process, AR1):
        return Domain(float(low), float(high), -1.96 * process.std, 1.96 * process.std)
    return Domain(float(low), float(high), domain.z_min, domain.z_max)


def accuracy(solution: Solution, reference: Solution) -> dict[str, float]:
    k, z = checking_grid(reference.model, central_domain(reference), 100, 7)
    errors = np.abs(euler_errors(solution, k, z))
    exact = policy_of(reference, k, z).c
    gap = np.abs(policy_of(solution, k, z).c / exact - 1)
    scores = errors.max(), errors.mean(), gap.max()
    return {
        name: float(score) if np.isfinite(score) else math.inf
        for name, score in zip(SCORES, scores, strict=True)
    }


def ranking_notes(scores: Mapping[str, Mapping[str, float]], reference: Solution) -> dict[str, str]:
    """For each rule whose Euler errors and distance from the reference rank it differently, why."""
    largest, distance = SCORES[0], SCORES[2]
    own, notes = accuracy(reference, reference)[largest], {}
    for name, found in scores.items():
        nearer = [
            other
            for other, its in scores.items()
            if its[largest] > _CLEARLY * max(found[largest], 1e-13)
            and found[distance] > _CLEARLY * max(its[distance], 1e-13)
        ]
        if nearer and found[largest] < own:
            notes[name] = (
                "Its Euler errors are below the reference's, so its distance from the reference "
                "may be the reference's own error."
            )
        elif nearer:
            notes[name] = (
                f"It has smaller Euler errors than {nearer[0]}, yet lies further from the "
                "reference. An Euler error is one period's mistake: those of one sign add up, and "
                "those that alternate cancel. Trust the distance."
            )
    return notes
