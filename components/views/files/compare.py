"""The leaderboard of a model file."""

import dataclasses
import math
from collections.abc import Iterator

from growthlab.components.views.base import Request, Shown
from growthlab.components.views.compare import Leaderboard
from growthlab.components.views.files.base import the_verdict
from growthlab.figures.sheets import Note, Value
from growthlab.solvers.batch.cells import solved
from growthlab.solvers.diagnostics.equations.scores import equation_scores
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.solution import Solution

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
        headline = ""
        for shown in super().results(request):
            headline = headline or the_verdict(request.model)[0]
            yield dataclasses.replace(
                shown, sheet=dataclasses.replace(shown.sheet, headline=headline)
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
