"""The leaderboard of a model file."""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np

from growthlab.components.views.base import Request, Shown
from growthlab.components.views.compare import Leaderboard
from growthlab.components.views.files.base import the_verdict
from growthlab.figures.sheets import Chart, Note, Value, number
from growthlab.solvers.diagnostics.equations.scores import equation_scores
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.numerics.many_states import terms
from growthlab.solvers.solution import Solution

_MOST_STATES = 12
_DEGREES = "degree", (1, 2, 3, 4, 5)
_LADDERS = {
    "perturbation": ("order", (1, 2, 3, 4, 5)),
    "chebyshev": _DEGREES,
    "pea-collocation": _DEGREES,
    "pea-conventional": _DEGREES,
    "fem-collocation": ("points", (4, 6, 9, 14, 25)),
}


class FileCompareView(Leaderboard):
    columns = (
        *("Method", "Seconds", "Iterations", "Terms", "Max equation error", "Mean equation error"),
        *("From reference", "Furthest in", "Seconds per 1,000 states", "Status"),
    )
    error_name = "equation error"
    caption = (
        "All on one simulation of the reference. An error is the worst equation's residual over "
        "its terms. A distance is the largest, as a share of the variable's steady state or, if "
        "larger, its standard deviation. Some methods work only when they are used, so that is "
        "timed too. Seconds leave out the linear rule, which all share."
    )

    def results(self, request: Request) -> Iterator[Shown]:
        headline, growth = "", _growth_of_bases(request)
        for shown in super().results(request):
            headline = headline or the_verdict(request.model)[0]
            yield dataclasses.replace(
                shown,
                sheet=dataclasses.replace(
                    shown.sheet, plots=[*shown.sheet.plots, *growth], headline=headline
                ),
            )

    def judge(self, request: Request) -> tuple[Solution | None, list[Note]]:
        request.model.linear  # noqa: B018 (without a saddle path no method has anything to solve)
        listed = any(trace.choice.name == "reference" for trace in request.traces)
        notes = the_verdict(request.model)[1] * (not listed)
        try:
            return solved(request.model), notes
        except (InputError, SolveError):
            return None, notes

    def scores(self, scene: Solution | None, solution: Solution) -> list[Value]:
        found = equation_scores(solution, scene)
        errors = found["max_equation_error"], found["mean_equation_error"]
        distance = found.get("max_distance", math.nan), found.get("furthest") or "–"
        return [
            solution.details.get("terms", ""),
            *errors,
            *distance,
            found["seconds_per_1000_states"],
        ]

    def error(self, scene: Solution | None, solution: Solution) -> float:
        return float(equation_scores(solution, scene)["max_equation_error"])

    def ladder(self, scene: Solution | None, choice: MethodChoice) -> list[MethodChoice]:
        if choice.name not in _LADDERS:
            return [choice]
        option, values = _LADDERS[choice.name]
        return [choice.typed({option: value}) for value in values]


def _growth_of_bases(request: Request) -> list[Chart]:
    """For the methods whose degree was typed: the curse of dimensionality."""
    curves, counts = [], np.arange(1, _MOST_STATES + 1)
    for trace in request.chosen:
        degree, basis = trace.choice.options.get("degree", 0), trace.choice.options.get("basis")
        if trace.choice.name in ("chebyshev", "pea-collocation") and degree in range(1, 13):
            kind = basis if basis in ("tensor", "smolyak") else "complete"
            sizes = [terms(kind, int(count), degree) for count in counts]
            texts = {n: f"{number(sizes[n], 3)} " for n in (1, 3, 5, 9)}
            curves.append(
                dataclasses.replace(
                    trace.curve(counts, np.log10(np.array(sizes, float))), texts=texts
                )
            )
    return [
        Chart(
            "Terms, as the states grow", "States", "log₁₀ terms", curves, (0.5, _MOST_STATES + 0.5)
        )
    ] * bool(curves)
