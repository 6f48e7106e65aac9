"""Aruoba et al. (2003), section 5.4: all methods' Euler errors along capital."""

import dataclasses
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from growthlab.figures.sheets import (
    CAPITAL,
    LOG_ERROR,
    Chart,
    Curve,
    Landmarks,
    Sheet,
    Table,
    log_size,
)
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba.methods import BENCHMARK, EXTREME, Case
from growthlab.papers.aruoba.prose import MUCH, level, much_above, similar
from growthlab.papers.cells import FACTOR, Printed, log_of_size
from growthlab.papers.checks import Check, finding, in_the_text
from growthlab.papers.exhibit import Exhibit, Result, Run, Setting, inferred
from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import collecting
from growthlab.solvers.diagnostics.distribution import stationary_distribution
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.methods.remembered import solved

THEIRS, TRUE = "On the Tauchen chain", "Under the AR(1)"
CUT = "z ≈ 0"
_PROJECTIONS = afr.ELEMENTS, afr.CHEBYSHEV
_MIDDLE = inferred("z = 0 is the chain's nearest state, as 40 states have no middle one")
Cuts = Mapping[str, Array]


def errors_of(
    case: Case, method: str, run: Run, k: ArrayLike, z: ArrayLike, true: bool = False
) -> Array:
    """On the paper's chain, or else the `true` ones."""
    solution = case.solution(method, run)
    with collecting():  # the benchmark's elements are meant to be extended beyond their domain
        return euler_errors(solution, k, z, chain=None if true else case.chain)


def crossings(errors: Array) -> int:
    """How often they change sign."""
    return int((np.diff(np.sign(errors)) != 0).sum())


def _cuts(case: Case, run: Run, true: bool = False) -> dict[str, Array]:
    z = case.z[len(case.z) // 2]
    return {method: errors_of(case, method, run, case.k, z, true) for method in case.methods}


def _chart(case: Case, title: str, unit: str, values: Cuts) -> Chart:
    curves, marks = afr.curves(case.k, values, rough=True), Landmarks(case.model.steady_state.k)
    return Chart(title, CAPITAL, unit, curves, marks=marks, linked=True)


def _log_chart(case: Case, title: str, cuts: Cuts) -> Chart:
    sizes = {method: log_size(errors) for method, errors in cuts.items()}
    return _chart(case, f"{title}, {CUT}", LOG_ERROR, sizes)


def _both(case: Case, cuts: Cuts, run: Run, tables: Sequence[Table] = ()) -> Sheet:
    charts = [_log_chart(case, THEIRS, cuts), _log_chart(case, TRUE, _cuts(case, run, true=True))]
    return Sheet(charts, tables, rows=[1, 1])


def _result(case: Case, run: Run, sheet: Sheet, checks: list[Check], *more: Setting) -> Result:
    return Result(sheet, checks, case.scope(run), [*case.settings(), afr.CHAIN, _MIDDLE, *more])


def _mild_cut(run: Run) -> Result:
    cuts = _cuts(BENCHMARK, run)
    near = np.abs(BENCHMARK.k / BENCHMARK.model.steady_state.k - 1) < 0.02
    linear = np.mean([level(cuts[method][near]) for method in afr.STRAIGHT])
    tables, checks = in_the_text(
        {
            f"Orders of magnitude gained at the steady state, {method}": log_of_size(
                linear - level(cuts[method][near]), Printed("3")
            )
            for method in _PROJECTIONS
        }
    )
    lead = np.abs(cuts[afr.LOG_LINEAR]) - np.abs(cuts[afr.LINEAR])
    valleys = lead[0] > 0 and crossings(lead) == 2 * crossings(cuts[afr.LOG_LINEAR]) == 4
    checks.append(finding("Logs are worse than levels, except in their two valleys.", valleys))
    gain = inferred("gains are within 2% of the steady state, on the two linear rules' mean level")
    return _result(BENCHMARK, run, _both(BENCHMARK, cuts, run, tables), checks, gain)


def _extreme_cut(run: Run) -> Result:
    cuts = _cuts(EXTREME, run)
    second = afr.SECOND, afr.SECOND_LOG
    behind = all(much_above(cuts[m], cuts[other]) for m in second for other in _PROJECTIONS)
    high = EXTREME.k > 40
    late = all(much_above(cuts[afr.FIFTH][high], cuts[other][high]) for other in _PROJECTIONS)
    checks = [
        finding("The second order is much worse than the projection methods.", behind),
        finding("So is the fifth, beyond k = 40.", late),
    ]
    return _result(EXTREME, run, _both(EXTREME, cuts, run), checks, MUCH)


def _signed_chart(cuts: Cuts, methods: Sequence[str]) -> Chart:
    values = {method: 1e6 * cuts[method] for method in methods}
    return _chart(BENCHMARK, f"Euler errors at {CUT}", "Millionths of consumption", values)


def _signed(run: Run) -> Result:
    cuts = _cuts(BENCHMARK, run)
    linear, logs = (cuts[method] for method in afr.STRAIGHT)
    biased = np.interp(BENCHMARK.model.steady_state.k, BENCHMARK.k, logs) < 0
    checks = [
        finding("The log-linear error is negative at the steady state.", biased),
        finding("Its parabola crosses zero twice.", crossings(logs) == 2),
        finding("The linear rule's parabola is always positive.", linear.min() > 0),
        finding("It is also much flatter.", FACTOR * np.ptp(linear) < np.ptp(logs)),
    ]
    return _result(BENCHMARK, run, Sheet([_signed_chart(cuts, BENCHMARK.methods)]), checks, MUCH)


def _signed_nonlinear(run: Run) -> Result:
    cuts, others = _cuts(BENCHMARK, run), BENCHMARK.nonlinear
    judged = [m for m in others if run.full or m != afr.VALUE]  # a coarser grid has larger errors
    smaller = all(much_above(cuts[m], cuts[other]) for m in afr.STRAIGHT for other in judged)
    check = finding("These errors are all much smaller than the linear rules'.", smaller)
    result = _result(BENCHMARK, run, Sheet([_signed_chart(cuts, others)]), [check], MUCH)
    return dataclasses.replace(result, partial=not run.full)


def _with_density(run: Run) -> Result:
    k, cuts = BENCHMARK.k, _cuts(BENCHMARK, run)
    long_run = stationary_distribution(BENCHMARK.solution(afr.CHEBYSHEV, run))
    mass = long_run.mass[:, np.abs(long_run.z).argmin()]
    density = np.interp(k, long_run.k, mass / mass.sum() / np.gradient(long_run.k), 0, 0)
    chart = Chart(
        "Density of capital at z = 0",
        CAPITAL,
        "Density",
        [Curve("", k, density, "reference")],
        marks=Landmarks(BENCHMARK.model.steady_state.k),
        linked=True,
    )
    certain = BENCHMARK.model.replace(shock=None)
    calm = {
        method: euler_errors(solved(certain, BENCHMARK.spelling(method, run)), k)
        for method in (*afr.STRAIGHT, afr.SECOND, afr.FIFTH, afr.CHEBYSHEV)
    }
    table = Table(
        "Typical error along the cut, log₁₀",
        ["Method", "With shocks", "Without shocks"],
        [[method, level(cuts[method]), level(errors)] for method, errors in calm.items()],
        digits=3,
    )
    curved = [errors for method, errors in calm.items() if method not in afr.STRAIGHT]
    checks = [
        finding(
            "The linear rules' errors come from curvature, not risk: they stay without shocks.",
            all(similar(calm[method], cuts[method]) for method in afr.STRAIGHT),
        ),
        finding(
            "Without shocks, too, they are much larger than those of nonlinear methods.",
            all(much_above(calm[method], other) for method in afr.STRAIGHT for other in curved),
        ),
    ]
    sheet = Sheet([_log_chart(BENCHMARK, THEIRS, cuts), chart], [table], rows=[1, 1])
    exact = inferred("the density is the exact long-run one, not an estimate from the paths")
    return _result(BENCHMARK, run, sheet, checks, MUCH, exact)


EXHIBITS = [
    Exhibit(
        "afr-figure-5.4.8",
        "all Euler errors at z = 0, benchmark",
        "The local methods make a V around the steady state, steeper with each order, and sharp "
        "dips are changes of sign. The chain cannot measure below about −8, which hides how far "
        "ahead Chebyshev is. Table 5.4.1 shows why logs seem to lose to levels. The gain of finite "
        "elements only just rounds to three.",
        _mild_cut,
        BENCHMARK.setup("accuracy"),
    ),
    Exhibit(
        "afr-figure-5.4.9",
        "signed Euler errors, benchmark",
        "Without the logarithm the linear rules' errors are parabolas. The log-linear one dips "
        "just below zero, and its two crossings are the valleys of the logarithmic plots.",
        _signed,
        BENCHMARK.setup("accuracy"),
    ),
    Exhibit(
        "afr-figure-5.4.10",
        "signed Euler errors of the nonlinear methods",
        "With the linear rules gone, the second order's cubic error and the grid's ripples come "
        "into view. The other three are nearly flat even at this scale.",
        _signed_nonlinear,
        BENCHMARK.setup("accuracy", afr.ELEMENTS, afr.CHEBYSHEV, afr.SECOND, afr.FIFTH),
    ),
    Exhibit(
        "afr-figure-5.4.11",
        "Euler errors beside the density of capital",
        "Capital seldom strays more than a tenth from the steady state, so large errors at the "
        "edges leave the simulations untouched. The table checks the remark that follows the "
        "figure, on the model without shocks.",
        _with_density,
        BENCHMARK.setup("accuracy"),
    ),
    Exhibit(
        "afr-figure-5.4.20",
        "all Euler errors at z = 0, extreme case",
        "The linear rules are poor everywhere, and the higher orders lose ground as capital rises. "
        "On the chain the global methods look alike; in truth Chebyshev leads by four digits.",
        _extreme_cut,
        EXTREME.setup("accuracy"),
    ),
]
