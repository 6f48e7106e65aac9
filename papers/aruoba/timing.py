"""Aruoba et al. (2003), section 5.5: computing times."""

from growthlab.figures.sheets import Sheet, Table, Value, number
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba.methods import BENCHMARK
from growthlab.papers.cells import published
from growthlab.papers.checks import ranking
from growthlab.papers.exhibit import Exhibit, Result, Run, inferred
from growthlab.solvers.methods.solve import solve

_REPEATS = 5


def _seconds(method: str, run: Run) -> float:
    """The least of several, where a single time is short enough to be mostly noise."""
    first = BENCHMARK.solution(method, run)
    if method == afr.VALUE:
        return first.seconds
    return min(solve(first.model, first.method, **first.options).seconds for _ in range(_REPEATS))


def _times(run: Run) -> Result:
    rows: list[list[Value]] = []
    ours = {}
    for row in published("afr-section-5.5"):
        ours[row["method"]] = _seconds(row["method"], run)
        ends = dict.fromkeys(number(row[end]) for end in ("fastest_seconds", "slowest_seconds"))
        rows.append([row["method"], ours[row["method"]], " to ".join(ends)])
    local = [ours[method] for method in (afr.LINEAR, afr.SECOND, afr.FIFTH)]
    slow = ours[afr.ELEMENTS]
    checks = [
        ranking("Perturbation takes longer as its order rises.", local == sorted(local)),
        ranking(
            "It beats finite elements, which beat value iteration.",
            max(local) < slow < ours[afr.VALUE],
        ),
        ranking(
            "Chebyshev lies between the second order and finite elements. (For them it was also "
            "slower than the fifth order; here the two are too close to rank.)",
            ours[afr.SECOND] < ours[afr.CHEBYSHEV] < slow,
        ),
    ]
    table = Table("", ["Method", "Our seconds", "Published seconds (2003)"], rows, digits=2)
    settings = [*BENCHMARK.settings(*ours), inferred("times are for the benchmark calibration")]
    return Result(Sheet(tables=[table]), checks, BENCHMARK.scope(run), settings)


EXHIBITS = [
    Exhibit(
        "afr-section-5.5",
        "computing times",
        "Their times are from a 2003 desktop and two languages, so only the order can be compared. "
        "Dynamic programming is still the slowest by far. Chebyshev collocation has caught up: "
        "here it costs about as much as the fifth order.",
        _times,
        BENCHMARK.setup("compare"),
    )
]
