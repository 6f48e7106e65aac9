"""Aruoba et al. (2003), section 5.4: each method's Euler errors over capital and the shock."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy import ndimage

from growthlab.figures.sheets import (
    CAPITAL,
    LOG_ERROR,
    Chart,
    Curve,
    Landmarks,
    Sheet,
    Surface,
    error_limits,
    log_size,
)
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba.methods import BENCHMARK, EXTREME, STYLES, Case
from growthlab.papers.checks import Check, finding
from growthlab.papers.exhibit import Exhibit, Result, Run
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.euler import euler_errors

_Z = np.linspace(-0.065, 0.065, 41)
Claims = Callable[[Array], list[Check]]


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
        [_one_sign, _typical(-2, afr.BETTER_LOGS)],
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
    Exhibit(
        f"afr-figure-5.4.{number}",
        f"Euler errors, {method}, {case.name}",
        commentary,
        partial(_surface, case, method, claims),
        case.setup("accuracy", method),
    )
    for number, case, method, claims, commentary in _SURFACES
]
