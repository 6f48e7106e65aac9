"""Aruoba et al. (2003), section 5.4: all methods' Euler errors, in cuts and integrals."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from growthlab.figures.sheets import (
    CAPITAL,
    LOG_ERROR,
    Chart,
    Curve,
    Landmarks,
    Pair,
    Sheet,
    Table,
    log_size,
)
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba.methods import BENCHMARK, EXTREME, STYLES, Case
from growthlab.papers.checks import finding, published, within_factor
from growthlab.papers.exhibit import Exhibit, Result, Run
from growthlab.solvers.arrays import Array
from growthlab.solvers.batch.cells import solved
from growthlab.solvers.diagnostics.distribution import stationary_distribution
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.diagnostics.norms import integrated_euler_error


def valleys(errors: Array) -> int:
    """How often signed errors cross zero."""
    return int((np.diff(np.sign(errors)) != 0).sum())


def _cuts(case: Case, methods: Sequence[str], run: Run) -> dict[str, Array]:
    return {m: euler_errors(case.solution(m, run), case.k, 0) for m in methods}


def _cut_chart(case: Case, cuts: dict[str, Array], unit: str, logs: bool) -> Chart:
    curves = [
        Curve(m, case.k, log_size(y) if logs else 1e6 * y, STYLES[m]) for m, y in cuts.items()
    ]
    return Chart(
        "Euler errors at z = 0", CAPITAL, unit, curves, marks=Landmarks(case.model.steady_state.k)
    )


def _log_cut(case: Case, run: Run) -> Result:
    cuts = _cuts(case, case.methods, run)
    typical = {method: np.nanmedian(np.abs(errors)) for method, errors in cuts.items()}
    straight = min(typical[afr.LINEAR], typical[afr.LOG_LINEAR])
    better = max(typical[afr.ELEMENTS], typical[afr.CHEBYSHEV]) < straight / 30
    checks = [
        finding(
            "Finite elements and Chebyshev are over 30 times better than the linear rules.", better
        )
    ]
    if case is BENCHMARK:
        checks += [
            finding("The cut meets two valleys.", valleys(cuts[afr.LOG_LINEAR]) == 2, _VALLEYS),
            finding(
                "Over the whole cut, levels beat logs.",
                typical[afr.LINEAR] < typical[afr.LOG_LINEAR],
            ),
        ]
    return Result(Sheet([_cut_chart(case, cuts, LOG_ERROR, True)]), checks, afr.grid_setting(run))


def _signed_cut(methods: Sequence[str], run: Run) -> Result:
    cuts = _cuts(BENCHMARK, methods, run)
    if afr.LOG_LINEAR in cuts:
        linear, logs = cuts[afr.LINEAR], cuts[afr.LOG_LINEAR]
        flatter = linear.min() > 0 and np.ptp(linear) < np.ptp(logs)
        checks = [
            finding("The linear rule's parabola is positive, and the flatter.", flatter),
            finding("The log-linear parabola crosses zero twice.", valleys(logs) == 2, _VALLEYS),
        ]
    else:
        smooth = max(np.abs(cuts[m]).max() for m in (afr.ELEMENTS, afr.CHEBYSHEV, afr.FIFTH))
        claim = "Finite elements, Chebyshev and order 5 stay below order 2."
        checks = [finding(claim, smooth < np.abs(cuts[afr.SECOND]).max())]
    chart = _cut_chart(BENCHMARK, cuts, "Millionths of consumption", False)
    return Result(Sheet([chart]), checks, afr.grid_setting(run))


def _density_and_errors(run: Run) -> Result:
    k, cuts = BENCHMARK.k, _cuts(BENCHMARK, BENCHMARK.methods, run)
    long_run = stationary_distribution(solved(BENCHMARK.model))
    mass = long_run.mass[:, np.abs(long_run.z).argmin()]
    density = np.interp(k, long_run.k, mass / mass.sum() / np.gradient(long_run.k), 0, 0)
    chart = Chart(
        "Density of capital at z = 0", CAPITAL, "Density", [Curve("", k, density, "reference")]
    )
    linear = np.abs(cuts[afr.LINEAR])
    easier = np.average(linear, weights=density) < linear.mean() / 5
    check = finding(
        "Weighting by the density cuts the linear rule's mean error over fivefold.", easier
    )
    sheet = Sheet([_cut_chart(BENCHMARK, cuts, LOG_ERROR, True), chart], rows=[1, 1])
    return Result(sheet, [check], afr.grid_setting(run))


def _integrals(case: Case, number: str, run: Run) -> Result:
    pairs, reference = {}, solved(case.model)
    for row in published(f"afr-table-{number}"):
        error = integrated_euler_error(case.solution(row["method"], run), reference)
        pairs[row["method"]] = Pair(1e4 * error, row["integral"])
    others = [pair for method, pair in pairs.items() if method not in (afr.LINEAR, afr.LOG_LINEAR)]
    why = (
        "Their accurate methods all stop near one value, which points to a floor in their "
        "measurement; we find no such floor. We also integrate over the tails, where a Taylor "
        "series can be far off."
    )
    checks = [
        within_factor("Linear", [pairs[afr.LINEAR]], 1.25),
        within_factor("Log-linear", [pairs[afr.LOG_LINEAR]], 1.25, afr.BETTER_LOGS),
        within_factor("The other methods", others, 2, why),
    ]
    table = Table(
        "",
        ["Method", "Mean |Euler error| × 10,000"],
        [list(row) for row in pairs.items()],
        digits=3,
    )
    return Result(Sheet(tables=[table]), checks, afr.grid_setting(run))


_VALLEYS = (
    "Our log-linear error has its two valleys at large shocks (Figure 5.4.2). At z = 0 its "
    "parabola comes within 1e-5 of zero but does not cross."
)

EXHIBITS = [
    Exhibit(
        "afr-figure-5.4.8",
        "all Euler errors at z = 0, benchmark",
        "The local methods make a V around the steady state, steeper with each order; the global "
        "ones are flat. The sharp dips are changes of sign.",
        partial(_log_cut, BENCHMARK),
        BENCHMARK.setup("accuracy"),
    ),
    Exhibit(
        "afr-figure-5.4.9",
        "signed Euler errors, benchmark",
        "Without the logarithm the linear rules' errors are parabolas. Where one nears or "
        "crosses zero, the logarithmic plot shows a valley.",
        partial(_signed_cut, BENCHMARK.methods),
        BENCHMARK.setup("accuracy"),
    ),
    Exhibit(
        "afr-figure-5.4.10",
        "signed Euler errors of the nonlinear methods",
        "With the linear rules gone, the second order's cubic error and the grid's ripples come "
        "into view. The other three are flat even at this scale.",
        partial(_signed_cut, BENCHMARK.methods[2:]),
        BENCHMARK.setup("accuracy", *BENCHMARK.methods[2:]),
    ),
    Exhibit(
        "afr-figure-5.4.11",
        "Euler errors beside the density of capital",
        "Capital seldom strays more than a tenth from the steady state. That is why large errors "
        "at the edges leave the simulations untouched.",
        _density_and_errors,
        BENCHMARK.setup("accuracy"),
    ),
    Exhibit(
        "afr-figure-5.4.20",
        "all Euler errors at z = 0, extreme case",
        "The linear rules are poor everywhere, and the higher orders lose ground as capital rises. "
        "Chebyshev collocation leads by about four digits.",
        partial(_log_cut, EXTREME),
        EXTREME.setup("accuracy"),
    ),
    *(
        Exhibit(
            f"afr-table-{number}",
            f"integrated Euler errors, {case.name}",
            f"Each error is weighted by how often the economy meets it. {more}",
            partial(_integrals, case, number),
            case.setup("tests"),
        )
        for number, case, more in [
            ("5.4.1", BENCHMARK, "Even the linear rules lose only cents in a thousand dollars."),
            (
                "5.4.2",
                EXTREME,
                "The projection methods win clearly, and higher orders do not help.",
            ),
        ]
    ),
]
