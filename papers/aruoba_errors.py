"""Aruoba et al. (2003), section 5.4: Euler errors."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy import ndimage

from growthlab.papers import aruoba_methods as afr
from growthlab.papers.aruoba_methods import BENCHMARK, EXTREME, STYLES, Case
from growthlab.papers.checks import Check, finding, published, within_factor
from growthlab.papers.exhibit import Exhibit, Result, Run
from growthlab.solvers.arrays import Array
from growthlab.solvers.batch.cells import solved
from growthlab.solvers.diagnostics.distribution import stationary_distribution
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.diagnostics.norms import integrated_euler_error
from growthlab.solvers.sheets import (
    CAPITAL,
    LOG_ERROR,
    Chart,
    Curve,
    Landmarks,
    Pair,
    Sheet,
    Surface,
    Table,
    error_limits,
    log_size,
)

_Z = np.linspace(-0.065, 0.065, 41)
Claims = Callable[[Array], list[Check]]


def valleys(errors: Array) -> int:
    """How often signed errors cross zero."""
    return int((np.diff(np.sign(errors)) != 0).sum())


def _typical(level: float, why: str = "") -> Claims:
    def claims(errors: Array) -> list[Check]:
        median = float(np.median(log_size(errors)))
        claim = f"The median error, {median:.1f}, is within 1 of the text's {level:g}."
        return [finding(claim.replace("-", "−"), abs(median - level) <= 1, why)]

    return claims


def _below(level: float, why: str = "") -> Claims:
    def claims(errors: Array) -> list[Check]:
        worst = float(log_size(errors).max())
        claim = f"The largest error, {worst:.1f}, is below the text's {level:g}."
        return [finding(claim.replace("-", "−"), worst < level, why)]

    return claims


def _bowl(errors: Array) -> list[Check]:
    sizes = log_size(errors)
    middle = np.median(sizes[50:70, 15:26])
    return [
        finding("The edges are over ten times worse than the centre.", sizes.max() > middle + 1)
    ]


def _two_valleys(errors: Array) -> list[Check]:
    regions = ndimage.label(errors < 0, np.ones((3, 3)))[1]
    return [finding("The error changes sign along two separate valleys.", regions == 2)]


def _worse_far_out(errors: Array, why: str = "") -> list[Check]:
    sizes = np.nan_to_num(log_size(errors[:, len(_Z) // 2]))
    return [
        finding(
            "Errors above k = 45 exceed those below k = 35.",
            sizes[100:].max() > sizes[:60].max(),
            why,
        )
    ]


def _one_sign(errors: Array) -> list[Check]:
    return [finding("The error has one sign everywhere.", abs(np.sign(errors).mean()) == 1)]


def _feasible(errors: Array) -> list[Check]:
    return [finding("The error stays below 0.1% everywhere.", np.abs(errors).max() < 1e-3)]


def _surface(case: Case, method: str, claims: Sequence[Claims], run: Run) -> Result:
    k = case.k[::2]
    errors = euler_errors(case.solution(method, run), k[:, None], _Z)
    sizes, cut = log_size(errors), len(_Z) // 2
    limits = error_limits([sizes])
    section = Chart(
        "Cut at z = 0",
        CAPITAL,
        LOG_ERROR,
        [Curve(method, k, sizes[:, cut], STYLES[method])],
        marks=Landmarks(case.model.steady_state.k),
    )
    sheet = Sheet([Surface(method, k, _Z, sizes, limits, cut), section])
    checks = [check for claim in claims for check in claim(errors)]
    return (
        Result(sheet, checks, afr.grid_setting(run))
        if method == afr.VALUE
        else Result(sheet, checks)
    )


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
        within_factor("Log-linear", [pairs[afr.LOG_LINEAR]], 1.25, _LOGS),
        within_factor("The other methods", others, 2, why),
    ]
    table = Table(
        "",
        ["Method", "Mean |Euler error| × 10,000"],
        [list(row) for row in pairs.items()],
        digits=3,
    )
    return Result(Sheet(tables=[table]), checks, afr.grid_setting(run))


_LOGS = (
    "Our log-linear rule, which is exact in the closed-form case, is several times more accurate "
    "than the one they report. Where the benchmark economy lives, logs beat levels."
)
_VALLEYS = (
    "Our log-linear error has its two valleys at large shocks (Figure 5.4.2). At z = 0 its "
    "parabola comes within 1e-5 of zero but does not cross."
)
_CHAIN = (
    "We judge the rule against the AR(1) itself, so the Tauchen chain's error counts, and linear "
    "interpolation leaves errors of the order of the mesh."
)
_SURFACES: list[tuple[int, Case, str, list[Claims], str]] = [
    (
        1,
        BENCHMARK,
        afr.LINEAR,
        [_bowl],
        "The linear rule is good around the point of expansion. Towards the corners it loses a "
        "dollar in a thousand.",
    ),
    (
        2,
        BENCHMARK,
        afr.LOG_LINEAR,
        [_two_valleys],
        "Two narrow valleys of accuracy cut into the surface. They are only the places where the "
        "error changes sign.",
    ),
    (
        3,
        BENCHMARK,
        afr.ELEMENTS,
        [_typical(-7)],
        "The error is about the same everywhere. Its fine ripples are the elements.",
    ),
    (
        4,
        BENCHMARK,
        afr.CHEBYSHEV,
        [_below(-8)],
        "Ninety-nine coefficients bring the error down to rounding. The speckle is "
        "floating-point noise.",
    ),
    (
        5,
        BENCHMARK,
        afr.SECOND,
        [_bowl],
        "The quadratic terms and the correction for risk gain a digit or more on the linear "
        "rule. They cost almost nothing.",
    ),
    (
        6,
        BENCHMARK,
        afr.FIFTH,
        [
            _bowl,
            _below(
                -7,
                "The fifth order reaches −7 only on the inner part of this range; Dynare's rule, "
                "which ours equals, does no better.",
            ),
        ],
        "Near the steady state the fifth order rivals the global methods. Its error still grows "
        "fast towards the edges.",
    ),
    (
        7,
        BENCHMARK,
        afr.VALUE,
        [_feasible, _typical(-5, _CHAIN)],
        "The error is uniform and rough, following the grid. Even a very fine grid is no match "
        "for a polynomial, so it makes a poor benchmark.",
    ),
    (
        12,
        EXTREME,
        afr.LINEAR,
        [_typical(-3)],
        "With this much risk the linear rule is wrong even at the steady state. It ignores the "
        "precautionary motive everywhere.",
    ),
    (
        13,
        EXTREME,
        afr.LOG_LINEAR,
        [_one_sign, _typical(-2, _LOGS)],
        "Logs do not help, because the missing term is the one for risk. The error is of one "
        "sign and large everywhere.",
    ),
    (
        14,
        EXTREME,
        afr.ELEMENTS,
        [_feasible],
        "A global method keeps its even accuracy. It loses only about a digit against the "
        "benchmark.",
    ),
    (
        15,
        EXTREME,
        afr.CHEBYSHEV,
        [_feasible],
        "The rule is more curved but still smooth. The same polynomials remain very accurate on "
        "a far wider domain.",
    ),
    (
        16,
        EXTREME,
        afr.SECOND,
        [
            _feasible,
            partial(
                _worse_far_out,
                why=(
                    "At shocks this small our second-order rule does not deteriorate by k = 50. "
                    "It does at large shocks, which the integral of Table 5.4.2 picks up."
                ),
            ),
        ],
        "The series is expanded at k = 23, but this economy lives around 44. The correction for "
        "risk still gains a digit on the linear rules.",
    ),
    (
        17,
        EXTREME,
        afr.FIFTH,
        [_worse_far_out],
        "More terms help near the steady state and hurt far from it. Beyond twice the steady "
        "state the series need not converge at all.",
    ),
    (
        18,
        EXTREME,
        afr.VALUE,
        [_feasible, _typical(-5, _CHAIN)],
        "Dynamic programming hardly notices the harder calibration. Its error is set by the grid.",
    ),
    (
        19,
        EXTREME,
        afr.SECOND_LOG,
        [_worse_far_out],
        "The second order in logs has the same weakness as in levels. It too is expanded far "
        "from where capital lives.",
    ),
]

EXHIBITS = [
    *(
        Exhibit(
            f"afr-figure-5.4.{number}",
            f"Euler errors, {method}, {case.name}",
            commentary,
            partial(_surface, case, method, claims),
            case.setup("accuracy", method),
        )
        for number, case, method, claims, commentary in _SURFACES
    ),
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
